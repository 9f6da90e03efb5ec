# The trading calendar that the data's own times show: which trading day a time belongs to, when each series trades,
# which times come next, and how many periods make a year. No list of holidays is used.

weekday_names <- c("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

has_calendar <- function(time) {
  inherits(time, c("Date", "POSIXt"))
}

# The calendar day of a time, in its own zone.
calendar_days <- function(time) {
  if (inherits(time, "POSIXt")) as.Date(as.POSIXlt(time)) else time
}

# The hours from each row to the next, or NULL without a calendar.
step_hours <- function(time) {
  if (inherits(time, "Date")) {
    24 * diff(as.numeric(time))
  } else if (inherits(time, "POSIXct")) {
    diff(as.numeric(time)) / 3600
  } else if (inherits(time, c("yearmon", "yearqtr"))) {
    24 * 365.25 * diff(as.numeric(time))
  }
}

# The usual step between rows is the lower quartile, since nights and weekends lengthen some steps but not the shortest.
usual_step <- function(steps) {
  sort(steps, partial = ceiling(length(steps) / 4))[ceiling(length(steps) / 4)]
}

# Steps that no weekend or holiday explains.
is_break <- function(steps, usual) {
  steps > max(3.5 * usual, 21 * 24)
}

# Rows that are at most about a day apart.
is_daily_or_finer <- function(time) {
  has_calendar(time) && length(time) > 1 && usual_step(step_hours(utils::tail(time, 250))) < 30
}

# The seconds since midnight, in the time's own zone.
clock_time <- function(time) {
  clock <- as.POSIXlt(time)
  3600 * clock$hour + 60 * clock$min + clock$sec
}

# Such as "09:30", with the seconds if there are any.
clock_text_of <- function(time) {
  sub(":00$", "", format(time, "%H:%M:%S"))
}

# 1 for Monday, up to 7 for Sunday.
weekday_of <- function(time) {
  # Day zero, 1970-01-01, was a Thursday.
  (floor(as.numeric(calendar_days(time))) + 3) %% 7 + 1
}

# The trading day of each of some increasing times. A time after `day_ends`, in seconds from midnight, counts to the
# next day. A price at exactly `day_ends` closes the day, unless it is nearer to the next price than to the one before:
# then it opens the next day.
trading_days <- function(time, day_ends) {
  clock <- clock_time(time)
  steps <- diff(as.numeric(time))
  opens <- c(Inf, steps) > c(steps, Inf)
  if (day_ends == 86400) {
    return(calendar_days(time) - (clock == 0 & !opens))
  }
  calendar_days(time) + (clock > day_ends | (clock == day_ends & opens))
}

# The weekdays on which these times usually fall. Under two weeks of data may not show them all, so a week of five or
# seven days is assumed.
trading_weekdays <- function(time) {
  days <- unique(calendar_days(utils::tail(time, 5000)))
  counts <- tabulate(weekday_of(days), 7)
  if (diff(as.numeric(range(days))) >= 14) {
    which(counts >= 0.5 * max(counts))
  } else if (all(counts[6:7] > 0)) {
    1:7
  } else {
    1:5
  }
}

# Which of some times fall on a weekday when the series of the `past` trades.
on_trading_weekdays <- function(time, past) {
  if (!has_calendar(time) || !is_daily_or_finer(past)) {
    return(rep(TRUE, length(time)))
  }
  weekday_of(time) %in% trading_weekdays(past)
}

# Each time's place in the week, in seconds from Monday. In daily data that is the start of its weekday.
week_slots <- function(time, intraday) {
  86400 * (weekday_of(time) - 1) + if (intraday) floor(clock_time(time)) else 0
}

is_intraday <- function(time) {
  anyDuplicated(calendar_days(utils::tail(time, 5000))) > 0
}

# The dates or times that follow, on the weekdays and at the times of day that recent rows have. They are clock times,
# labelled as UTC.
coming_times <- function(time, count) {
  recent <- utils::tail(time, 5000)
  days <- calendar_days(recent)
  last <- days[length(days)]
  spacing <- stats::median(diff(as.numeric(unique(days))))
  if (isTRUE(spacing >= 28)) {
    first <- last - as.POSIXlt(last)$mday + 1
    return(seq(first, by = paste(round(spacing / 30.4), "months"), length.out = count + 1)[-1])
  }
  slots <- week_slots(recent, is_intraday(recent))
  distinct <- sort(unique(slots))
  counts <- tabulate(match(slots, distinct))
  # Rare slots of the week are left out as exceptions. Under two weeks of data may not show every slot, so then each of
  # their weekdays gets each of their times of day.
  usual <- distinct[counts >= 0.2 * max(counts)]
  if (last - days[1] < 14) {
    usual <- sort(outer(86400 * unique(slots %/% 86400), unique(slots %% 86400), "+"))
  }
  position <- findInterval(slots[length(slots)], usual) + seq_len(count) - 1
  monday <- as.numeric(last) - weekday_of(last) + 1
  weeks <- position %/% length(usual)
  slot <- usual[position %% length(usual) + 1]
  .POSIXct(86400 * (monday + 7 * weeks) + slot, "UTC")
}

# The slots of the week in which the data have rows but a series does not trade, such as the weekends of a share beside
# a cryptocurrency. A list with those of each series, or NULL if there are none.
closed_slots <- function(series) {
  rows <- utils::tail(seq_along(series$time), 5000)
  if (!anyNA(series$values[rows, ]) || !is_daily_or_finer(series$time)) {
    return(NULL)
  }
  intraday <- is_intraday(series$time)
  slots <- week_slots(series$time[rows], intraday)
  distinct <- unique(slots)
  slots <- match(slots, distinct)
  traded <- !is.na(series$values[rows, , drop = FALSE])
  # An intraday slot that is NA in all series holds the overnight returns, which users set to NA. It does not mean that
  # a market is closed.
  used <- !intraday | tabulate(slots[rowSums(traded) > 0], length(distinct)) > 0
  closed <- lapply(seq_len(ncol(traded)), function(column) {
    alive <- cumsum(traded[, column]) > 0 & rev(cumsum(rev(traded[, column]))) > 0
    chances <- tabulate(slots[alive], length(distinct))
    rates <- tabulate(slots[traded[, column]], length(distinct)) / pmax(1, chances)
    distinct[chances >= 3 & rates < 0.2 * max(rates) & max(rates) > 0.5 & used]
  })
  if (any(lengths(closed) > 0)) closed
}

# Whether each series of a fit trades at each of some times: a matrix with a row for each. NULL if all always do.
trading_at <- function(fit, time) {
  closed <- closed_slots(traded_series(fit))
  if (!is.null(closed) && has_calendar(time)) {
    slots <- week_slots(time, is_intraday(fit$series$time))
    matrix(!unlist(lapply(closed, function(own) slots %in% own)), length(slots))
  }
}

# The same for the steps after the end of its data.
coming_trading <- function(fit, steps) {
  trading_at(fit, coming_times(fit$series$time, steps))
}

# The fit's series, with any zeros that count as missing taken out.
traded_series <- function(fit) {
  replace(fit$series, "values", list(engine_values(fit$series, fit$control)))
}

# The number of rows in a year, or NULL if the times do not tell. The frequency of a ts is used only if its times look
# like years.
periods_a_year <- function(series) {
  time <- series$time
  if (series$container == "ts") {
    return(if (all(range(time) > 1600 & range(time) < 2200)) series$frequency)
  }
  steps <- if (has_dates(series)) step_hours(time)
  if (length(steps) == 0) {
    NULL
  } else if (usual_step(steps) < 20) {
    days <- unique(calendar_days(time))
    round(length(time) / length(days) * calendar_periods(days))
  } else {
    calendar_periods(time)
  }
}

# The same for each series of a fit. One that is closed in a part of the week counts its own rows.
own_periods_a_year <- function(fit) {
  whole <- periods_a_year(fit$series)
  series <- traded_series(fit)
  closed <- lengths(closed_slots(series))
  if (is.null(whole) || length(closed) == 0) {
    return(whole)
  }
  own <- function(column) periods_a_year(series_rows(series, !is.na(series$values[, column])))
  replace(rep(whole, length(closed)), closed > 0, vapply(which(closed > 0), own, 1))
}

# The periods in a year, for daily or slower times. Weekends and holidays count as time, but a long break does not.
# Under 60 days cannot show the holidays, so they get the usual count for a week of five, six or seven days.
calendar_periods <- function(time) {
  steps <- step_hours(time)
  if (sum(steps) < 24 * 60 && (length(steps) == 0 || usual_step(steps) < 30)) {
    return(c(252, 304, 365)[max(1, length(trading_weekdays(time)) - 4)])
  }
  periods <- 24 * 365.25 / mean(steps[!is_break(steps, usual_step(steps))])
  if (periods > 0.9) round(periods) else periods
}

# The months since January 1900.
month_numbers <- function(time) {
  parts <- as.POSIXlt(time)
  12 * parts$year + parts$mon
}

# 1, 3 or 12 for a dated series of months, quarters or years, and else NULL. A few new rows carry their fit's `months`.
months_a_row <- function(series) {
  if (!is.null(series[["months"]]) || !has_calendar(series$time) || length(series$time) < 2) {
    return(series[["months"]])
  }
  days <- usual_step(step_hours(utils::tail(series$time, 250))) / 24
  if (days >= 26) intersect(round(days / 30.4), c(1, 3, 12))
}

# Which series trade on days whose returns are known. One that has a return on a day traded then, even if it is usually
# closed.
known_trading <- function(fit, days) {
  usual <- trading_at(fit, days$time)
  if (!is.null(usual)) usual | !is.na(engine_values(days, fit$control))
}

# Like known_trading(), for `new` days that end the fit's data, but a series does not trade before its first return.
listed_trading <- function(fit, new) {
  trading <- known_trading(fit, new)
  firsts <- apply(!is.na(fit$series$values), 2, which.max)
  rows <- nrow(fit$series$values) - nrow(new$values) + seq_len(nrow(new$values))
  listed <- outer(rows, firsts, ">=")
  if (all(listed)) trading else listed & (trading %||% TRUE)
}

# The periods in a year. A `ts` of weeks, months or quarters says so even if its times are not years.
stated_periods <- function(series) {
  periods_a_year(series) %||% if (isTRUE(series$frequency %in% c(4, 12, 52))) series$frequency
}
