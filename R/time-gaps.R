# Signs that rows are not the periods that a model takes them for: gaps, another frequency, stubs of days, and markets
# that close at different hours.

# The last of the `past` times, and then the `new` ones, all of one kind.
joined_times <- function(past, new) {
  last <- past[length(past)]
  if (identical(class(last), class(new))) {
    c(last, new)
  } else if (has_calendar(last) && has_calendar(new)) {
    c(calendar_days(last), calendar_days(new))
  } else {
    new
  }
}

# For each step from one time to the next, the number of days between them that fall on these weekdays.
days_skipped <- function(time, weekdays) {
  # Day zero, 1970-01-01, was a Thursday, so adding 3 counts the days from a Monday.
  days <- as.numeric(calendar_days(time)) + 3
  up_to <- function(day) day %/% 7 * length(weekdays) + cumsum(1:7 %in% weekdays)[day %% 7 + 1]
  pmax(0, up_to(days[-1] - 1) - up_to(days[-length(days)]))
}

# For each step, whether it passes over rows that the series of the `past` would have had: a week of trading days or,
# in weekly and slower data, a whole period.
skips_periods <- function(time, past) {
  steps <- step_hours(time)
  if (length(past) < 5 || is.null(step_hours(utils::tail(past, 2))) || is.null(steps)) {
    return(FALSE)
  }
  if (!is_daily_or_finer(past)) {
    return(steps > max(9 * 24, 1.75 * stats::median(step_hours(utils::tail(past, 250)))))
  }
  weekdays <- trading_weekdays(past)
  skipped <- days_skipped(time, weekdays)
  long <- skipped >= length(weekdays)
  long[long] <- !vapply(which(long), function(i) is_yearly_closure(time[i], skipped[i], past, weekdays), NA)
  long
}

# Some markets close for a week at about the same time in most years, as China's do in October and at the lunar new
# year, which moves by up to a month.
is_yearly_closure <- function(start, skipped, past, weekdays) {
  past <- unique(calendar_days(past))
  past <- past[past > max(past) - 3650]
  closures <- days_skipped(past, weekdays)
  apart <- (as.numeric(past[-length(past)]) - as.numeric(calendar_days(start))) %% 365.25
  alike <- closures[closures >= 3 & pmin(apart, 365.25 - apart) <= 31]
  length(alike) >= max(1, diff(as.numeric(range(past))) / 365.25 / 2) && skipped <= max(alike) + 2
}

spacing_warning <- function(past, time, name) {
  steps <- list(step_hours(utils::tail(past, 250)), step_hours(time))
  if (min(lengths(steps)) < 4) {
    return(NULL)
  }
  usual <- vapply(steps, usual_step, 1)
  if (abs(log(usual[2] / usual[1])) > log(3.5)) {
    c(dates = paste0(
      "The rows of `", name, "` are about ", signif(usual[2], 2), " hours apart, but the fit's are ",
      signif(usual[1], 2), ". Give rows of the same frequency."
    ))
  }
}

# The model moves one step from row to row, however much time lies between them. `usual` is in hours.
gap_warnings <- function(time, values, name, usual = NULL) {
  steps <- step_hours(time)
  if (length(steps) < if (is.null(usual)) 4 else 1) {
    return(NULL)
  }
  usual <- usual %||% usual_step(steps)
  long <- is_break(steps, usual)
  overnight <- usual < 20 & steps > max(3 * usual, 1) & !long & rowSums(!is.na(values))[-1] > 0
  c(
    overnight = if (any(overnight)) {
      paste0(
        "`", name, "` is intraday data with ", count_text(sum(overnight)), " gaps, such as overnight or over a ",
        "weekend; the first ends at ", format(time[which.max(overnight) + 1]), ". Each is taken as one ordinary step, ",
        "so a return that spans one looks like a burst of volatility. Set those returns to NA."
      )
    },
    gap = if (any(long)) {
      first <- which.max(long)
      paste0(
        "`", name, "` has a gap from ", format(time[first]), " to ", format(time[first + 1]),
        if (sum(long) > 1) paste(", and", sum(long) - 1, "more"), ", which is taken as one ordinary step. ",
        "Add the missing rows, with NA for their returns."
      )
    }
  )
}

# Daily bars that are cut at midnight give a market that opens on Sunday evening a sixth row, which barely moves. The
# same holds for Saturday in the east.
stub_rows_warning <- function(series, name) {
  if (!is_daily_or_finer(series$time) || is_intraday(series$time)) {
    return(NULL)
  }
  weekend <- intersect(trading_weekdays(series$time), 6:7)
  if (length(weekend) != 1) {
    return(NULL)
  }
  stub <- weekday_of(series$time) == weekend
  sizes <- lapply(split(rowMeans(abs(series$values), na.rm = TRUE), stub), stats::na.omit)
  if (min(lengths(sizes)) >= 20 && stats::median(sizes[["TRUE"]]) < 0.5 * stats::median(sizes[["FALSE"]])) {
    c(stub_days = paste0(
      "`", name, "` has a row for every ", weekday_names[weekend], " that barely moves, as the stub of a session ",
      "does. As a whole day it distorts the fit. Drop those rows from the prices, or give `season = \"weekday\"`."
    ))
  }
}

# Warns of markets that close at different hours: the earlier one shows the other's late move only on its next day. The
# signs of the returns are compared, since their correlation has the standard error 1 / sqrt(days) however wild the
# volatility. Weekly and monthly data are not checked, since a few hours make no difference there. A lead counts if:
# * it is significant at the level 0.001 over all pairs;
# * as a correlation of normal returns, it is still 0.15 after the opposite lead and the follower's own autocorrelation
#   are deducted, since a series that is just slow to react follows its own past too;
# * and the two series do not move against each other.
closing_hours_warning <- function(series) {
  values <- utils::tail(series$values, 2500)
  count <- ncol(values)
  if (count < 2 || nrow(values) < 50 || isTRUE(stated_periods(series) < 200)) {
    return(NULL)
  }
  signs <- sign(sweep(values, 2, apply(values, 2, stats::median, na.rm = TRUE)))
  signs[is.na(signs)] <- 0
  lagged <- function(x) crossprod(x[-nrow(x), , drop = FALSE], x[-1, , drop = FALSE])
  days <- pmax(1, if (anyNA(values)) lagged(!is.na(values)) else nrow(values) - 1)
  agreement <- lagged(signs) / days
  leads <- sin(pi / 2 * agreement)
  clear <- agreement * sqrt(days) > stats::qnorm(0.001 / (count * (count - 1)), lower.tail = FALSE)
  unexplained <- leads - pmax(0, t(leads)) - rep(pmax(0, diag(leads)), each = count)
  opposed <- crossprod(signs) / days < -0.1
  leads[!clear | unexplained < 0.15 | opposed] <- 0
  if (any(leads > 0)) {
    pair <- series_names(colnames(values), count)[which(leads == max(leads), arr.ind = TRUE)[1, ]]
    c(closing_hours = paste0(
      "The return of `", pair[2], "` follows that of `", pair[1], "` a row later, with a correlation of about ",
      round(max(leads), 2), ", as when markets close at different hours",
      if (sum(leads > 0) > 1) paste0("; so do ", count_text(sum(leads > 0) - 1), " more pairs"),
      ". The model sees only what moves together within a row, so it understates their correlation, and the risk over ",
      "several days. Use prices taken at the same hour, or weekly prices."
    ))
  }
}
