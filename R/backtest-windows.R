# A backtest over windows of several days: see "Longer horizons" in ?backtest.

# A posterior's windows are simulated from this many of its draws.
window_draws <- 400

# What such a backtest tests, in the form of tested_days_of().
tested_windows <- function(fit, new, wanted, settings) {
  steps <- settings$n_ahead
  returns <- engine_values(new, fit$control)
  if (nrow(returns) < steps) {
    abort("`newdata` has ", nrow(returns), " rows, but one window needs `n_ahead = ", steps, "`. Give more returns.")
  }
  trading <- known_trading(fit, new)
  missing <- is.na(returns) & (trading %||% TRUE)
  sums <- window_sums(replace(returns, is.na(returns), 0), steps)
  sums[window_sums(!is.na(returns), steps) == 0] <- NA
  book <- first_days_of(wanted, nrow(sums))
  gaps <- if (is.null(book)) missing else cbind(rowSums(missing) > 0 & rowSums(!is.na(returns)) == 0)
  y <- replace(outcomes_of(book, sums, steps), window_sums(gaps, steps) > 0, NA)
  request <- fit_request(fit, window_draws)
  request$inputs <- c(request$inputs, assumed_inputs(fit))
  list(
    y = y, book = book, daily = while_trading(wanted, trading),
    measure = if (forecasts_measure(fit, wanted)) window_measures(fit, is.na(returns) & !missing, steps),
    request = new_request(
      request,
      paths = min(settings$n_sim, limits$values %/% (20 * ncol(returns))), window_trading = trading,
      observed = y / (book$unit %||% 1)
    )
  )
}

# The sums of each column over `steps` rows, for each row at which a whole window starts.
window_sums <- function(values, steps) {
  starts <- seq_len(nrow(values) - steps + 1)
  Reduce(function(sums, step) sums + values[starts + step, , drop = FALSE], seq_len(steps) - 1, 0)
}

# The book on its first days alone. Each window holds what its first day held.
first_days_of <- function(book, days) {
  for (table in if (!is.null(book)) c("amounts", "held")) {
    book[[table]] <- utils::head(book[[table]], days)
  }
  book
}

window_measures <- function(fit, closed, steps) {
  c(window_sums(replace(utils::tail(fit$realized, nrow(closed)), closed, 0), steps))
}
