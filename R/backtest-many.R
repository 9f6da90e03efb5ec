# The backtest of a list of fits.

# One backtest of several series that were forecast apart. A day's log score is the sum of theirs.
stack_backtests <- function(backtests) {
  result <- backtests[[1]]
  if (length(unique(lapply(backtests, function(x) oldClass(x$forecasts$time)))) > 1) {
    backtests <- lapply(backtests, with_numbered_days)
  }
  for (part in c("forecasts", "tests", "parameters", "failures", "exceptions")) {
    result[[part]] <- stack_tables(lapply(backtests, `[[`, part))
  }
  result$log_scores <- daily_totals(result$forecasts$log_score, result$forecasts$time)
  result$log_score <- total_score(result$log_scores)
  texts <- lapply(backtests, `[[`, "warnings")
  result$warnings <- sprintf("In `%s`: %s", rep(names(texts), lengths(texts)), unlist(texts))
  result["data"] <- list(NULL)
  result
}

# A backtest with row numbers in place of its times. Times of different kinds, such as dates and years, cannot share a
# column when backtests are stacked.
with_numbered_days <- function(x) {
  times <- x$forecasts$time
  for (part in c("forecasts", "parameters", "failures", "exceptions")) {
    x[[part]]$time <- match(x[[part]]$time, times)
  }
  x
}
