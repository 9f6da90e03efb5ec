#' Scheduled events and implied volatility
#'
#' [auto_fit()] and [portfolio_fit()] can use what is known in advance. Each gives a day's return a scale, and the model
#' describes the returns divided by that. The fit keeps both tables, so no verb asks for their future values.
#' [extend_fit()] and [backtest()] take more of them, and add that by date. The returns must have dates.
#'
#' @section Events:
#' `events` is a data frame, or just the dates. It may run into the future, and needs daily returns.
#'
#' | Column | Has |
#' | --- | --- |
#' | `date` | The day of the announcement. An event on a closed day moves to the next trading day |
#' | `series` | Optional: whose event it is. A row without one is for all the series |
#' | `kind` | Optional: a label such as `"earnings"` or `"FOMC"` |
#' | `after_close` | Optional: `TRUE` if it moves the next day's return. Where it is `NA`, that is learnt |
#'
#' An event multiplies the scale of its day's return by `k`. The volatility takes in the return over `k`, so the event
#' does not raise later forecasts as a surprise would. A realized measure has a factor of its own.
#'
#' For each series and kind, `k` and the hour are learnt from the earlier events alone, one by one, so new days teach
#' them without a refit. A firm's own events start from a `k` of about 3, and those for all the series from 1.2. The
#' former are the rows that name a series, those whose kind says "earnings", and for one series those without a kind.
#' While the hour is unclear, both days get a share of the variance. The fit's `event_sizes` has the latest `size` and
#' the probability of `after_close`.
#'
#' In a portfolio, a firm's own news is independent of the rest, so its correlations that day are divided by `k`. Two
#' series of a close pair count as one firm. [logLik()] and the joint log score leave the correlations as they are.
#'
#' A newly given event replaces a stored future one of its series and kind that lies within a quarter of their usual
#' spacing, so a rescheduled date is not counted twice. There is a warning once a regular calendar is overdue for its
#' next event. Holidays are not foreseen, so one within the horizon puts later events a step late. The days of
#' [stress()] have no events.
#'
#' @section Implied volatility:
#' `implied` is one dated series as it is quoted at each close, such as the VIX, in any units. Do not lag it. A return
#' is forecast from the last value at or before the close that precedes it, which is carried over any gap. It may run
#' beyond the returns: a backtest then uses it day by day, and the estimate does not. There is a warning if it ends
#' over five rows before them.
#'
#' A series' scale is the implied volatility to the power of its entry in the fit's `elasticities`. That is estimated
#' first, beside a quick filter of the volatility, with a normal prior of mean 0.7 and standard deviation 0.25. Over a
#' horizon, the log of the implied volatility follows an autoregression whose shocks move with the returns.
#'
#' @section What stays scaled:
#' A pool's `members`, a portfolio's `margins` and its [model_moments()] are those of the scaled returns. [simulate()]
#' always continues the data.
#' @references Harvey, A. C. (2013). Dynamic Models for Volatility and Heavy Tails. Cambridge University Press.
#' @name known-in-advance
#' @family fitting
#' @examples
#' closes <- read_prices(system.file("extdata", "simulated_closes.csv", package = "latentvol"))
#' y <- log_returns(closes[c("date", "TECH")])
#' earnings <- data.frame(date = as.Date("2022-02-24") + 91 * 0:12, kind = "earnings")
#' fit <- auto_fit(y, events = earnings)
#' fit
#' predict(fit, 5)$sd
NULL

# The inputs that are `dated` in input_kinds(). A task or a fit keeps each as the user gave it, in its list `dated`, and
# beside that as a table with a row for each day.

# The dated inputs among the arguments of the calling function.
given_dated <- function() {
  Filter(Negate(is.null), mget(input_names("dated"), parent.frame()))
}

# The dated inputs among those that are `given` to a verb. The fit must have each.
own_dated <- function(fit, given) {
  dated <- given[names(given) %in% input_names("dated")]
  unknown <- setdiff(names(dated), names(fit[["dated"]]))
  if (length(unknown) > 0) {
    what <- input_kinds()[[unknown[1]]]$what
    abort("`", unknown[1], "` was given, but the fit has no ", what, ". Drop it, or refit with it.")
  }
  dated
}

# A task or a fit with the `given` inputs added to those that it has, and with their tables made anew for its days.
with_dated_inputs <- function(x, given = list()) {
  kinds <- input_kinds()
  for (input in union(names(x[["dated"]]), names(given))) {
    if (!has_dates(x$series) || !has_calendar(x$series$time) || is_intraday(x$series$time)) {
      abort("`", input, "` is matched by date, so the returns need dates, with at most one a day. Give them so.")
    }
    if (!is.null(given[[input]])) {
      x$dated[[input]] <- kinds[[input]]$read(given[[input]], x$dated[[input]], x$series)
    }
    x[[input]] <- kinds[[input]]$table(x$dated[[input]], x$series, 0)
  }
  x
}

# Warns of the inputs that fall short of the fit's end, or of so many `steps` after it. More of the input mends that, so
# a fit does not keep these warnings.
dated_warnings <- function(x, steps) {
  unlist(unname(Map(x[["dated"]], input_kinds()[names(x[["dated"]])], f = function(source, kind) {
    kind$check(source, x$series, steps)
  })))
}

# A dated input's rows on the coming steps. Those of new returns are made once the series has them.
further_dated <- function(fit, days) {
  if (!is.null(days[["new"]])) {
    return(list(values = fit[[days$input]][rep(NA_integer_, days$rows), , drop = FALSE]))
  }
  kind <- input_kinds()[[days$input]]
  source <- fit$dated[[days$input]]
  table <- kind$table(source, fit$series, days$rows)
  list(values = table, warnings = kind$check(source, fit$series, days$rows))
}
