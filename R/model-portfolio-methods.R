# How a portfolio prints, and how it answers the generics of R/generics.R.

#' @export
print.portfolio_fit <- function(x, digits = 4, ...) {
  warn_dots_unused(...)
  fit <- current_format(x)
  digits <- shown_digits(digits, missing(digits))
  writeLines(c(fit_title(fit), ""))
  print_estimates(cbind(Estimate = fit$coefficients, `Std. Error` = standard_errors(fit)), fit$status, digits)
  names <- unique(unlist(lapply(fit$margins, function(margin) names(margin$coefficients))))
  each <- t(vapply(fit$margins, function(margin) unname(margin$coefficients[names]), numeric(length(names))))
  colnames(each) <- names
  table <- apply(if (fit$market) each[-1, , drop = FALSE] else each, 2, stats::quantile, 0:2 / 2, na.rm = TRUE)
  rownames(table) <- c("Lowest", "Median", "Highest")
  if (fit$market) {
    table <- rbind(Market = each[1, ], table)
  }
  writeLines(c("", paste0("Margins", if (fit$market) ", of the market and of the residuals", ":")))
  print(signif(table, digits - 1), na.print = "")
  writeLines(c("", criteria_line(fit), strwrap(map_lines(fit)), if (fit$shrinkage > 0) strwrap(shrinkage_text(fit))))
  writeLines(strwrap(coming_events_text(fit, 10)))
  brief <- utils::head(fit$warnings, 2)
  print_warnings(ifelse(nchar(brief) > 200, paste0(substr(brief, 1, 190), "..."), brief))
  if (length(fit$warnings) > 0) {
    writeLines("`$warnings` has every warning in full.")
  }
  invisible(x)
}

engine_margins <- function(fit) {
  fit[["margins"]][intersect(component_names(fit$model$series, fit[["map"]]), names(fit[["margins"]]))]
}

# nolint start: object_name_linter.

#' @export
fit_title.portfolio_fit <- function(fit) {
  model <- fit$model
  c(
    paste0(
      "Portfolio of ", length(model$series), " series, ", model$family, " errors", if (model$leverage) ", leverage",
      if (has_two_components(model)) ", two components", if (model$mean == "zero") ", zero mean",
      if (!is.null(fit[["realized"]])) ", realized measures", if (model$persistence == "common") ", common phi",
      if (fit$market) ", market factor", if (fit$market && model$beta_rule == "moving") ", moving betas",
      if (model$common_volatility) ", common volatility", ", ", model$correlation, " t copula",
      dated_title(fit)
    ),
    paste0(if (has_prior(fit)) mode_text(fit) else "Maximum likelihood in two steps", ", ", periods_text(fit))
  )
}

#' @export
refit_arguments.portfolio_fit <- function(fit, changes) {
  # The fit keeps no returns of its replicas, so they travel with the data.
  y <- replace(fit$series, "replicas", list(fit$replicas))
  kept <- c(
    "family", "leverage", "market", "correlation", "persistence", "mean", "common_volatility", "market_weights",
    "close_pairs"
  )
  c(fit$model[kept], list(
    y = y, control = fit$control, betas = fit$model$beta_rule, components = fit$model[["components"]] %||% 1,
    realized = stored_input(fit, "realized", changes[["y"]] %||% y), prior = fit[["prior"]]
  ), fit[["dated"]])
}

#' @export
traits.portfolio_fit <- function(x) {
  new_traits(
    "log_variance", joint = TRUE, values_per_day = c("The table of returns" = ncol(x$series$values)),
    maximal = !has_prior(x), stationary = !is_scaled(x)
  )
}

# `filtered_days` is how many days the state has seen.
#' @export
data_request.portfolio_fit <- function(x) {
  new_request(
    NextMethod(),
    margins = lapply(unname(engine_margins(x)), `[[`, "coefficients"), map = x[["map"]], target = x[["target"]],
    filtered_days = length(x[["terms"]]), filtered_state = x[["state"]],
    measured = match(colnames(x[["realized"]]), x$model$series), series_map = x[["series_map"]],
    common = factor_request(x[["factor"]])
  )
}

# The engine filters only the new days, so their components are appended to the days that each margin already has.
#' @export
filter_new_days.portfolio_fit <- function(fit, known, reply = NULL) {
  reply <- reply %||% extension(fit, known)
  components <- matrix(reply$components, ncol = length(fit$margins))
  measures <- matrix(reply$measures, ncol = length(fit$margins))
  margins <- engine_margins(fit)
  margins <- Map(margins, seq_along(margins), f = function(margin, k) {
    series <- fit$series
    series$values <- rbind(margin$series$values[seq_len(known), , drop = FALSE], components[, k, drop = FALSE])
    margin[c("series", "state", "loglik")] <- list(series, NULL, (known > 0) * margin$loglik + reply$gains[k])
    margin$realized <- if (!is.null(margin[["realized"]])) {
      rbind(margin$realized[seq_len(known), , drop = FALSE], cbind(measures[, k]))
    }
    margin$nobs <- sum(scored_rows(margin))
    margin
  })
  fit$margins <- margins[names(fit$margins)]
  if (fit$market) {
    fit$betas[] <- reply$betas
  }
  list(fit = with_terms(fit, list(terms = c(fit$terms[seq_len(known)], reply$terms), state = reply$state)))
}

#' @export
decay_rates.portfolio_fit <- function(fit) {
  vapply(fit$margins, function(margin) unname(utils::tail(decay_rates(margin), 1)), 1)
}

# nolint end
