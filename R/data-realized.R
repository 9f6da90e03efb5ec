#' Each day's return and variance, from intraday prices
#'
#' The realized variance is the sum of the day's squared log returns, between the last prices at or before each mark of
#' the clock, from its first price to its last. The night is left out. Without `day_ends`, a day is a calendar day
#' in the time zone that the prices carry.
#'
#' A market that opens on Sunday evening, or whose session spans midnight in that zone, then has a stub of a day in
#' every week. Its small variance would ruin a fit, so it gets a warning.
#'
#' @param prices One series of prices with their times: a data frame, or a `zoo`, `xts` or `timeSeries` object. Of
#'   prices that share a time, the last counts.
#' @param every The time between marks, such as `"5 min"`, `"30 sec"` or `"1 hour"`, or a `difftime`. Sampling much more
#'   often than prices change picks up the bounce between bid and ask.
#' @param day_ends The time at which a trading day ends, such as `"17:00"`, on the prices' own clock. Later prices count
#'   to the next day. One at just that time goes with the nearer of its neighbours.
#' @inheritParams log_returns
#' @return A data frame with a row for each `date`: the `return` from the last price of the day before, and the
#'   `variance`. The first day has no return, and a day with one price no variance.
#' @references Andersen, T. G., Bollerslev, T., Diebold, F. X. and Labys, P. (2003). Modeling and forecasting realized
#'   volatility. Econometrica 71, 579-625.
#' @family data
#' @export
#' @examples
#' set.seed(1)
#' opening <- as.POSIXct("2024-01-02 09:30", "America/New_York")
#' minutes <- opening + c(outer(60 * 0:390, 86400 * 0:3, "+"))
#' price <- 100 * exp(cumsum(rnorm(length(minutes), 0, 5e-4)))
#' days <- realized_variance(data.frame(minutes, price))
#' days
#' # svm_fit(days[c("date", "return")], realized = days) would fit a longer series.
realized_variance <- function(prices, every = "5 min", scale = 100, day_ends = NULL) {
  check_scale(scale)
  interval <- interval_seconds(every)
  table <- without_bars(prices, repeats = TRUE)
  if (!inherits(table$time, "POSIXct") || ncol(table$values) != 1) {
    abort(
      "`prices` must be one series with times of day, but it has ",
      if (ncol(table$values) != 1) paste(ncol(table$values), "numeric columns. Select one.") else
        "none. For daily bars, use `range_variance()`."
    )
  }
  table <- series_rows(table, !is.na(table$values[, 1]))
  check_prices(table)
  # Of rows that share a time the latest is kept. They stand in the order of the input, which may be newest first.
  backwards <- table$rows[1] > table$rows[length(table$rows)]
  table <- series_rows(table, !duplicated(as.numeric(table$time), fromLast = !backwards))
  day <- if (is.null(day_ends)) calendar_days(table$time) else trading_days(table$time, check_day_ends(day_ends))
  mark <- ceiling(round(clock_time(table$time) / interval, 9))
  # Midnight is the last mark of the day before. A clock that is set back repeats its marks, so rows that lie a whole
  # interval apart also count as being at different marks.
  mark <- replace(mark, mark == 0, ceiling(round(86400 / interval, 9)))
  apart <- diff(mark) != 0 | diff(as.numeric(table$time)) >= interval
  last <- c(diff(day) != 0, TRUE)
  first <- c(TRUE, last[-length(last)])
  if (all(last)) {
    abort("`prices` has one price a day, so it gives no realized variance. For daily bars, use `range_variance()`.")
  }
  kept <- first | last | c(apart, TRUE)
  moves <- replace(c(0, diff(log(table$values[kept, 1]))), first[kept], 0)
  returns <- series_rows(table, kept)
  returns$values <- cbind(scale * moves)
  warn_each(size_warnings(returns, "prices", breaks = FALSE))
  warn_each(stub_session_warning(table$time[first], table$time[last], day[last]))
  variance <- replace(c(rowsum((scale * moves)^2, as.numeric(day[kept]))), first[last], NA)
  data.frame(date = day[last], return = c(NA, scale * diff(log(table$values[last, 1]))), variance = variance)
}

interval_seconds <- function(every) {
  seconds <- if (inherits(every, "difftime")) {
    as.numeric(every, units = "secs")
  } else if (is.character(every) && length(every) == 1) {
    parts <- captures(every, "^\\s*(\\d*\\.?\\d*)\\s*(s|m|h)(?:ec(?:ond)?s?|in(?:ute)?s?|ours?|rs?)?\\s*$")
    suppressWarnings(as.numeric(sub("^$", "1", parts[1]))) * c(s = 1, m = 60, h = 3600)[ascii_lower(parts[2])]
  }
  if (!is_number(seconds) || seconds <= 0 || seconds > 86400) {
    abort("`every` must be a time of at most a day, such as \"5 min\" or \"30 sec\", not ", describe(every), ".")
  }
  unname(seconds)
}

# The end of the day in seconds after midnight. "00:00" becomes 86400, since it ends the day before.
check_day_ends <- function(day_ends) {
  valid <- is.character(day_ends) && length(day_ends) == 1 && matches(day_ends, "^\\d\\d?:[0-5]\\d(:[0-5]\\d)?$")
  seconds <- if (valid) read_clock(day_ends)$seconds
  if (!isTRUE(seconds <= 86400)) {
    abort("`day_ends` must be a time of day, such as \"17:00\", not ", describe(day_ends), ".")
  }
  if (seconds == 0) 86400 else seconds
}

# A stub is a piece of a session that was cut off as a day of its own. It has under 40% of the usual hours, and falls on
# a weekday that is often so short, which a half day before a holiday does not. The data may begin and end in the middle
# of a day, so those two days do not count.
stub_session_warning <- function(opens, closes, days) {
  hours <- as.numeric(closes - opens, units = "hours")
  short <- hours < 0.4 * stats::median(hours)
  inner <- seq_along(days)[-c(1, length(days))]
  shares <- vapply(1:7, function(weekday) mean(short[inner][weekday_of(days[inner]) == weekday]), 1)
  rule <- which(shares > 0.25 & (shares > 0.75 | 1:7 > 5))
  stubs <- inner[short[inner] & weekday_of(days[inner]) %in% rule]
  if (length(stubs) < 2 && !any(weekday_of(days[stubs]) > 5)) {
    return(NULL)
  }
  # The stub belongs to the neighbour that it nearly touches, so its other end is the market's opening or its close.
  first <- stubs[1]
  leads <- as.numeric(opens[first + 1]) - as.numeric(closes[first]) <
    as.numeric(opens[first]) - as.numeric(closes[first - 1])
  c(stub_days = paste0(
    count_text(length(stubs)), " days are stubs, such as ", weekday_names[weekday_of(days[first])], " ", days[first],
    " with prices from ", clock_text_of(opens[first]), " to ", clock_text_of(closes[first]), ". Their small variances ",
    "would ruin a fit. Say when the trading day ends on the prices' clock, as in `day_ends = \"",
    clock_text_of(if (leads) opens[first] else closes[first]), "\"`",
    ". If that moves with summer time, give the prices in the market's own zone."
  ))
}
