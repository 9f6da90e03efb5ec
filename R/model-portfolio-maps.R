# The two linear maps that may lie between a portfolio's series and its margins: see ?portfolio_fit.
# * `series_map` is fixed. It has each series' `leaders` (or 0), `slopes`, `centres` and `scales`, for the engine.
# * The stretch changes each day. A fit that has it keeps the common `factor`: its `weights` on the mapped series, their
#   `covariance` unless the market has that, and the `pool` that was fitted to it.

is_mapped <- function(model) {
  model$common_volatility || model$close_pairs || model$mean == "auto" || model$market_weights == "scaled"
}

# The number of standard errors beyond which `mean = "auto"` keeps a mean. Over days a mean matters little beside the
# noise of its estimate. Over a year of weeks or months it matters much.
clear_mean <- function(series) {
  if (typical_penalty(series)$typical > 1) 2 else 3
}

# The task with that map, and with what users are shown of it.
with_series_map <- function(task, map) {
  if (is.null(map)) {
    return(task)
  }
  names <- task$model$series
  followers <- map$leaders > 0
  task$series_map <- map
  task$pairs <- data.frame(series = names[followers], leader = names[map$leaders], slope = map$slopes[followers])
  task$means <- stats::setNames(map$centres, names)[map$centres != 0]
  task
}

# The fit with the stretch. Its margins and its copula stay as they are.
with_common_volatility <- function(fit) {
  reply <- engine_call("common_factor", data_request(fit))
  data <- list(series = replace(fit$series, "values", list(cbind(factor = reply$returns))))
  if (any(reply$measure > 0, na.rm = TRUE)) {
    data[c("realized", "parts")] <- list(cbind(variance = reply$measure), list(measured = TRUE))
  }
  pool <- tryCatch(gather_warnings(factor_pool(data, fit$control))$value, latentvol_error = function(e) {
    abort("The common factor cannot be fitted, so use `common_volatility = FALSE`. ", conditionMessage(e))
  })
  fit$factor <- list(weights = reply$weights, covariance = if (!fit$market) reply$covariance, pool = pool)
  fit$df <- fit$df + pool$df
  with_terms(fit, extension(fit, 0))
}

# The pool of auto_fit() for the `data` of a factor, which the checks of the series have covered.
factor_pool <- function(data, control) {
  control[c("m", "range", "transition")] <- list(NULL, NULL, "density")
  fitted_auto(recipe_task(data, auto_recipe(!is.null(data[["realized"]]), FALSE), control))
}

# The factor for the engine, which makes its returns from those of the series.
factor_request <- function(factor) {
  if (!is.null(factor)) {
    pool <- fit_request(factor$pool)
    list(weights = factor$weights, covariance = factor$covariance, pool = pool[!names(pool) %in% c("y", "inputs")])
  }
}

# The lines of a print that say what the maps do.
map_lines <- function(fit) {
  pairs <- fit[["pairs"]]
  c(
    if (NROW(pairs) > 0) {
      paste0("Modelled as residuals: ", enumerate(paste0("`", pairs$series, "` on `", pairs$leader, "`")), ".")
    },
    if (fit$market && fit$model$market_weights == "scaled") "The margins are those of the scaled series.",
    if (length(fit[["means"]]) > 0) paste0("A mean is kept for ", ticked(names(fit$means)), ".")
  )
}
