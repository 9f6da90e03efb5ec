# Adding a series to a fitted portfolio. The others keep their parameters, and the market and the common factor keep
# their members, so the forecasts of the others stay as they were.

#' @export
with_series.portfolio_fit <- function(fit, values, dated, changes) { # nolint: object_name_linter.
  name <- colnames(values)
  reason <- unusable_reason(stats::na.omit(engine_values(list(values = values), fit$control))[, 1], name)
  if (!is.null(reason) || name %in% names(fit$margins)) {
    abort(reason %||% "Its name is that of a margin. Rename it.")
  }
  fit <- with_scaled_series(with_column(fit, values, changes), name, dated)
  returns <- engine_values(scaled_view(fit)$series, fit$control)
  fit$series_map <- extended_map(fit, returns)
  fit <- with_series_map(fit, fit[["series_map"]])
  mapped <- mapped_returns(returns, fit[["series_map"]])
  own <- mapped[, name]
  if (fit$market) {
    market <- engine_margins(fit)[[fit$map$position]]$series
    index <- c(mapped[, -ncol(mapped)] %*% proportions(fit$map$members))
    index[is.na(index)] <- market$values[match(fit$series$time, market$time)][is.na(index)]
    beta <- slope_on(own, index)
    fit$map$covariance <- bordered_by_factor(fit$map$covariance, proportions(fit$map$members), own, index)
    fit$map[c("betas", "members")] <- list(c(fit$map$betas, beta), c(fit$map$members, 0))
    fit$betas <- c(fit$betas, stats::setNames(beta, name))
    own <- own - beta * index
  }
  if (!is.null(fit[["factor"]])) {
    factor <- fit$factor
    fit$factor$weights <- c(factor$weights, 0)
    fit$factor$covariance <- if (!fit$market) {
      bordered_by_factor(factor$covariance, factor$weights, own, c(mapped[, -ncol(mapped)] %*% factor$weights))
    }
  }
  margin <- added_margin(fit, own, name)
  fit$target <- bordered_target(fit, margin, name)
  fit$margins[[name]] <- margin
  fit$df <- fit$df + margin$df + ncol(returns) - 1
  fit
}

# The fit, whose last series is new, with that one's events and its response to the implied volatility.
with_scaled_series <- function(fit, name, dated) {
  if (!is_scaled(fit)) {
    return(fit)
  }
  calendar <- fit$dated[["events"]]
  if (!is.null(calendar)) {
    shared <- calendar[!calendar$own & calendar$series == fit$model$series[1], ]
    fit$dated$events <- rbind(calendar, replace(shared, "series", list(rep(name, nrow(shared)))))
  }
  fit <- suppressMessages(with_dated_inputs(fit, dated))
  alone <- list(series = fit$series, control = fit$control, dated = fit$dated)
  alone$series$values <- fit$series$values[, name, drop = FALSE]
  own <- scaled_view(with_dated_inputs(alone))$unscaled$scaling$implied
  fit$scaling$implied$elasticities <- c(fit$scaling$implied$elasticities, own$elasticities)
  fit$scaling$implied$loadings <- c(fit$scaling$implied$loadings, 0)
  fit
}

# That of a regression through the origin, on the days that have both.
slope_on <- function(response, regressor) {
  both <- !is.na(response + regressor)
  if (sum(both) < fewest_returns) {
    abort("It shares under ", fewest_returns, " days with the other series. Check its dates.")
  }
  sum(response[both] * regressor[both]) / sum(regressor[both]^2)
}

# The correlation beyond which two series are a close pair, as in the engine's `ClosePairs`.
close_correlation <- 0.9

# The fit's `series_map` with an entry for the last of the `returns`.
extended_map <- function(fit, returns) {
  if (is.null(fit[["series_map"]])) {
    return(NULL)
  }
  own <- returns[, ncol(returns)]
  others <- returns[, -ncol(returns), drop = FALSE]
  covered <- colMeans(!is.na(others[!is.na(own), , drop = FALSE])) >= 0.9
  closeness <- abs(suppressWarnings(stats::cor(others, own, use = "pairwise"))) * covered * fit$model$close_pairs
  leader <- if (isTRUE(max(0, closeness, na.rm = TRUE) > close_correlation)) which.max(closeness) else 0
  slope <- if (leader > 0) slope_on(own, others[, leader]) else 0
  rest <- stats::na.omit(if (leader > 0) own - slope * others[, leader] else own)
  if (!isTRUE(stats::sd(rest) > 1e-6 * stats::sd(own, na.rm = TRUE))) {
    abort("It only repeats `", colnames(others)[leader], "`. Give its holdings that one as their `proxy`.")
  }
  clear <- abs(mean(rest)) > (fit$model[["clear_mean"]] %||% Inf) * stats::sd(rest) / sqrt(length(rest))
  scaled <- fit$market && fit$model$market_weights == "scaled"
  entry <- list(
    leaders = leader, slopes = slope, centres = clear * mean(rest), scales = if (scaled) stats::sd(rest) else 1
  )
  Map(c, fit$series_map[names(entry)], entry)
}

mapped_returns <- function(returns, map) {
  if (is.null(map)) {
    return(returns)
  }
  led <- cbind(0, returns)[, map$leaders + 1]
  t((t(returns) - map$slopes * t(led) - map$centres) / map$scales)
}

# A flat `covariance` with a further series, `own`, which moves with the others only through their `factor`. That is
# their sum with these `weights`.
bordered_by_factor <- function(covariance, weights, own, factor) {
  covariance <- matrix(covariance, length(weights))
  beta <- slope_on(own, factor)
  shared <- beta * drop(covariance %*% weights)
  variance <- beta * sum(weights * shared) + mean((own - beta * factor)^2, na.rm = TRUE)
  c(rbind(cbind(covariance, shared), c(shared, variance)))
}

# The margin of a new component, with the settings of the others. It has no measure.
added_margin <- function(fit, values, name) {
  model <- engine_margins(fit)[[if (identical(fit[["map"]]$position, 1)) 2 else 1]]$model
  series <- replace(fit$series, "values", list(matrix(values, dimnames = list(NULL, name))))
  model <- new_model(model$family, model$mean, model$leverage, fit$model[names(fit$model) == "components"])
  task <- sv_task(list(series = series), model, fit$control, fit[["prior"]])
  without_kinds(new_svm_fit(task, engine_call("fit", task_request(task), "Fitting")))
}

# The copula's `target` with the correlations of a new `margin`. Those of a short series are mostly noise, so they are
# shrunk towards what the others' first principal component implies, and kept small enough for a positive definite
# whole.
bordered_target <- function(fit, margin, name) {
  scores <- function(one) in_sample(one)$residual[match(margin$series$time, one$series$time)]
  own <- scores(margin)
  others <- vapply(engine_margins(fit)[colnames(fit$target)], scores, own)
  seen <- drop(suppressWarnings(stats::cor(others, own, use = "pairwise")))
  seen[colSums(!is.na(others + own)) < 10 | is.na(seen)] <- 0
  correlation <- stats::cov2cor(fit$target)
  direction <- eigen(correlation, symmetric = TRUE)$vectors[, 1]
  implied <- direction * sum(direction * seen)
  weight <- sum(!is.na(own)) / (sum(!is.na(own)) + ncol(others))
  row <- implied + weight * (seen - implied)
  row <- row * sqrt(min(1, 0.95 / sum(row * solve(correlation, row)))) * sqrt(diag(fit$target))
  structure(rbind(cbind(fit$target, row), c(row, 1)), dimnames = rep(list(c(colnames(fit$target), name)), 2))
}
