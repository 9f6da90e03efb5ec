# A backtest over spans of several days: see "Longer horizons" in ?backtest.

# A posterior's spans are simulated from this many of its draws.
span_draws <- 400

# What a backtest of spans tests, in the same form as tested_days_of() gives for single days.
tested_spans <- function(fit, new, wanted, settings) {
  steps <- settings$n_ahead
  returns <- engine_values(new, fit$control)
  if (nrow(returns) < steps) {
    abort("`newdata` has ", nrow(returns), " rows, but one window needs `n_ahead = ", steps, "`. Give more returns.")
  }
  trading <- known_trading(fit, new)
  missing <- is.na(returns) & (trading %||% TRUE)
  sums <- span_sums(replace(returns, is.na(returns), 0), steps)
  sums[span_sums(!is.na(returns), steps) == 0] <- NA
  book <- first_days_of(wanted, nrow(sums))
  # A book counts a missing series at its last price, so it has a gap only on a day without any return.
  gaps <- if (is.null(book)) missing else cbind(rowSums(missing) > 0 & rowSums(!is.na(returns)) == 0)
  y <- replace(outcomes_of(book, sums, steps), span_sums(gaps, steps) > 0, NA)
  request <- fit_request(fit, span_draws)
  request$inputs <- c(request$inputs, assumed_inputs(fit))
  paths <- min(settings$n_sim, limits$values %/% (20 * ncol(returns)))
  closed <- is.na(returns) & !missing
  list(
    y = y, book = book, daily = while_trading(wanted, trading),
    measure = if (forecasts_measure(fit, wanted)) span_measures(fit, closed, steps),
    request = new_request(request, paths = paths, span_trading = trading, observed = y / (book$unit %||% 1))
  )
}

# The sums of each column over `steps` rows, for each row at which a whole span starts.
span_sums <- function(values, steps) {
  starts <- seq_len(nrow(values) - steps + 1)
  Reduce(function(sums, step) sums + values[starts + step, , drop = FALSE], seq_len(steps) - 1, 0)
}

# The book cut down to the days on which a span starts. A span holds throughout what was held on its first day.
first_days_of <- function(book, days) {
  for (table in if (!is.null(book)) c("amounts", "held")) {
    book[[table]] <- utils::head(book[[table]], days)
  }
  book
}

# The sum of the realized measure over each span. A day on which the series is `closed` adds nothing.
span_measures <- function(fit, closed, steps) {
  measures <- utils::tail(fit$realized, nrow(closed))
  c(span_sums(replace(measures, closed, 0), steps))
}
