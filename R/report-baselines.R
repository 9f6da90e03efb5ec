# The baselines that a report sets beside its backtest, on the same days and holdings.

# A named list with each baseline's backtest, or the reason why it has none. Or one reason for them all.
baseline_backtests <- function(fit, result, weights, repeated) {
  if (!is.null(result$tests[["series"]]) || is.null(result[["data"]])) {
    return("Baselines are compared only with a backtest of one series or one portfolio that has kept its data.")
  }
  whole <- with_history(result$data, fit$series)
  days <- nrow(result$forecasts) + horizon(result) - 1
  early <- renumbered(series_rows(whole, seq_len(nrow(whole$values) - days)))
  new <- renumbered(series_rows(whole, nrow(early$values) + seq_len(days)))
  control <- without_rounding(fit$control)
  window <- min(basel_days, sum(rowSums(!is.na(engine_values(early, control))) > 0))
  models <- list(list(model = "historical", window = window), list(model = "ewma"), list(model = "gjr"))
  names(models) <- c(paste0("Historical, ", window, " ", period_unit(fit$series), "s"), "EWMA", "GJR-GARCH")
  weights <- if (is.null(result[["money"]])) result[["weights"]] else if (is_positions(weights)) weights
  lapply(models[seq_len(if (has_several(fit)) 2 else 3)], function(model) {
    tryCatch(latentvol_error = conditionMessage, suppressMessages(gather_warnings({
      # Baselines of several series estimate nothing. Fitted to all the days, they take a series that was listed late.
      baseline <- do.call(baseline_fit, c(list(if (has_several(fit)) whole else early, control = control), model))
      baseline$replicas <- fit[["replicas"]]
      tested <- if (has_several(fit)) baseline else append_data(baseline, new, list())$fit
      repeated(matching_backtest(tested, new, weights, result))
    })$value))
  })
}

# The `tested` returns, after those of the fit's `series` that came before them.
with_history <- function(tested, series) {
  dated <- has_dates(tested) && has_dates(series) && identical(oldClass(tested$time), oldClass(series$time))
  rows <- tested_rows(tested, series)
  first <- which(rows >= 1)[1]
  count <- if (dated) sum(series$time < tested$time[1]) else max(0, rows[first] - first)
  history <- series_rows(series, seq_len(count))
  values <- if (ncol(series$values) > 1) tested$values[, colnames(series$values), drop = FALSE] else tested$values
  with_rows(history, values, if (dated) c(history$time, tested$time))
}

# A baseline's backtest on its last days, `new`, with the levels, the horizon and the refits of `result`.
matching_backtest <- function(baseline, new, weights, result) {
  refit <- match(result$parameters$time[2], result$forecasts$time) - 1
  period <- if (is.na(refit) || baseline$df == 0) Inf else refit
  settings <- backtest_settings(baseline, unique(result$tests$alpha), period, result$window, n_ahead = horizon(result))
  own <- run_job(backtest_job(baseline, new, settings, weights))
  gaps <- abs(own$forecasts$y - result$forecasts$y)
  if (any(gaps > 1e-3 * stats::sd(result$forecasts$y, na.rm = TRUE), na.rm = TRUE)) {
    abort("The backtest had holdings that the report's `weights` do not repeat.")
  }
  own
}
