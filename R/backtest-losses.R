# The losses by which forecasts are ranked, for each row of a backtest. Lower is better. See ?`backtest-league`.

quantile_losses <- function(x, days, alpha) {
  gap <- tail_sign(x) * (days$y - days[[risk_column("var", alpha)]])
  replace(gap * (alpha - (gap < 0)), !is_tested(x, days), NA)
}

# Fissler and Ziegel's joint loss of the value at risk and the shortfall. It is defined only where the shortfall is a
# loss.
fissler_ziegel_losses <- function(x, days, alpha) {
  var <- tail_sign(x) * days[[risk_column("var", alpha)]]
  es <- tail_sign(x) * days[[risk_column("es", alpha)]]
  es[which(es >= 0)] <- NA
  losses <- (var - pmax(0, var - tail_sign(x) * days$y) / alpha) / es + log(-es) - 1
  replace(losses, !is_tested(x, days), NA)
}

# A list of each backtest's `losses`, and the name of the `proxy` that stands for the true variance.
qlike_losses <- function(tests) {
  days <- lapply(tests, `[[`, "forecasts")
  measures <- Filter(function(values) any(values > 0, na.rm = TRUE), lapply(days, `[[`, "measure"))
  shared <- length(measures) == length(days) && length(unique(measures)) == 1
  proxy <- days[[1]]$y^2
  if (length(measures) > 0) {
    proxy <- if (shared) measures[[1]] else scaled_measure(measures[[1]], proxy, days[[1]][["series"]] %||% "")
  }
  losses <- Map(tests, days, f = function(x, own) {
    forecast <- if (shared) own$realized else (own[["sd"]] %||% NA)^2
    replace(log(forecast) + proxy / forecast, !is_tested(x, own) | !has_risks(x), NA)
  })
  list(losses = losses, proxy = if (length(measures) > 0) "the measure" else "squared returns")
}

# A measure misses the hours when the market is closed. This gives it the mean of each series' squared returns.
scaled_measure <- function(measure, squares, series) {
  unknown <- is.na(measure + squares)
  total <- function(values) stats::ave(replace(values, unknown, 0), rep_len(series, length(values)), FUN = sum)
  measure * total(squares) / total(measure)
}

# The sum over the series of each day, in the order of time. NA where none is known.
daily_totals <- function(values, time) {
  day <- match(time, sort(unique(time)))
  known <- !is.na(values)
  replace(c(rowsum(replace(values, !known, 0), day)), rowsum(as.numeric(known), day) == 0, NA)
}
