# An implied volatility: see ?"known-in-advance". It is kept as a data frame of `date` and `value`.

# No implied volatility has leapt by this factor from one quote to the next. The VIX's record is 2.2.
implied_leap <- 5

# The `known` quotes, which may be NULL, with the user's.
read_implied <- function(implied, known, series) {
  table <- as_table(implied, "implied")
  column <- if (ncol(table$values) == 1) 1 else grep("^price$|close$", ascii_lower(colnames(table$values)))[1]
  if (!has_dates(table) || !has_calendar(table$time) || anyDuplicated(calendar_days(table$time))) {
    abort("`implied` must have dates, with one value a day, such as the VIX from `read_prices()`. Give it so.")
  }
  if (is.na(column)) {
    abort("`implied` must be one series, but it has ", ticked(colnames(table$values)), ". Select one, with its dates.")
  }
  values <- table$values[, column]
  bad <- which(values <= 0 | is.infinite(values))
  if (length(bad) > 0) {
    abort(
      "`implied` must be positive, as it is quoted, but it is ", values[bad[1]], " at ", row_labels(table, bad),
      ". Give it without a logarithm, and NA where it is missing."
    )
  }
  quotes <- data.frame(date = .Date(as.numeric(calendar_days(table$time))), value = values)[!is.na(values), ]
  quotes <- rbind(in_known_units(quotes, known), known[!known$date %in% quotes$date, ])
  quotes <- data.frame(quotes[order(quotes$date), ], row.names = NULL)
  if (is.null(known)) {
    check_implied_overlap(quotes, series)
  }
  leaps <- which(abs(diff(log(quotes$value))) > log(implied_leap)) + 1
  leaps <- leaps[quotes$date[leaps] %in% calendar_days(table$time)]
  if (length(leaps) > 0) {
    warn(
      "`implied` leaps from ", signif(quotes$value[leaps[1] - 1], 4), " to ", signif(quotes$value[leaps[1]], 4), " at ",
      format(quotes$date[leaps[1]]), ". Correct that value, or give all in the same units.", kind = "units"
    )
  }
  quotes
}

# New quotes that overlap the known ones show their own units.
in_known_units <- function(quotes, known) {
  ratio <- if (!is.null(known)) stats::median(known$value[match(quotes$date, known$date)] / quotes$value, na.rm = TRUE)
  if (isTRUE(abs(log(ratio %||% 1)) > log(implied_leap))) replace(quotes, "value", quotes$value * ratio) else quotes
}

check_implied_overlap <- function(quotes, series) {
  days <- calendar_days(series$time)
  shared <- quotes$value[quotes$date >= days[1] & quotes$date < days[length(days)]]
  if (length(shared) < 50 || !varies(shared)) {
    abort(
      "`implied` has ", length(unique(shared)), " different values between ", format(days[1]), " and ",
      format(days[length(days)]), ", the dates of the returns, and needs 50. Check its dates and its column."
    )
  }
}

# The log of the implied variance at each close of the `series`. The engine lags it, and forecasts its coming `steps`.
implied_table <- function(quotes, series, steps) {
  rows <- if (steps > 0) integer(steps) else findInterval(calendar_days(series$time), quotes$date)
  cbind(implied = 2 * log(c(NA, quotes$value)[rows + 1]))
}

# Warns if the last quote is carried over more than five rows.
stale_implied_warning <- function(quotes, series, steps) {
  days <- calendar_days(last_rows(series, 6)$time)
  last <- quotes$date[max(1, findInterval(days[length(days)], quotes$date))]
  if (last < days[1]) {
    c(stale = paste0(
      "`implied` ends at ", format(last), ", but the returns at ", format(days[length(days)]),
      ", so the forecasts rest on an old value. Give `extend_fit()` or `backtest()` the later `implied`."
    ))
  }
}
