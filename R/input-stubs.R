# Stub bars: a measure that covers a small part of its day, as in a download just after the open, or in the Saturday
# bars that some vendors give currencies. It would pass for a very calm day, so it counts as missing.

# The square root of a stub is at least `day` times below the usual one. The calmest real half days of large funds reach
# 5.2. A weekend's bars are judged together, by the lower limit `weekend`: a cryptocurrency's real ones are only about
# 1.5 times below its weekdays'.
stub_limits <- list(day = 6, weekend = 2.5)

# The `values` of some measures without their stubs, and `warnings`. Any `fit` supplies the earlier days to compare
# with. A `seasonal` model explains calm weekends itself, so they are not taken for stubs.
without_stubs <- function(measures, series, name, seasonal = FALSE, fit = NULL) {
  past <- if (!is.null(fit)) utils::tail(fit$realized, 500)
  weekdays <- c(daily_weekdays(fit$series, NROW(past)), daily_weekdays(series, nrow(measures)))
  stubs <- lapply(seq_len(ncol(measures)), function(column) {
    rows <- stub_rows(c(past[, column], measures[, column]), if (!seasonal) weekdays) - NROW(past)
    rows[rows > 0]
  })
  found <- which(lengths(stubs) > 0)
  measures[cbind(unlist(stubs), rep(seq_along(stubs), lengths(stubs)))] <- NA
  places <- vapply(stubs[found], row_labels, "", series = series)
  owners <- if (!identical(colnames(measures), "variance")) paste0(" in `", colnames(measures)[found], "`")
  list(values = measures, warnings = c(stub_days = if (length(found) > 0) {
    paste0(
      "`", name, "` is far below that of the days before at ", enumerate(paste0(places, owners)), ", and counts as ",
      "missing there. That looks like a bar of a few minutes, such as one downloaded just after the open. Download ",
      "it again after the close, or drop its row. If it is whole, check its units."
    )
  }))
}

# The weekday of each of a series' last rows, or NA unless they are dated days.
daily_weekdays <- function(series, count) {
  time <- utils::tail(series$time, count)
  if (has_calendar(time) && !is_intraday(time)) weekday_of(time) else rep(NA, count)
}

# The rows of a measure that are stubs. Each day is compared with the 21 before it, so that a later day cannot change a
# forecast. The first 21 days are compared with each other.
stub_rows <- function(measure, weekdays) {
  known <- which(measure > 0)
  if (length(known) < 21) {
    return(integer())
  }
  sizes <- log(measure[known]) / 2
  usual <- stats::runmed(sizes, 21, "constant")[pmax(11, seq_along(known) - 11)]
  gaps <- sizes - usual
  weekend <- logical(length(known))
  for (day in intersect(6:7, weekdays[known])) {
    own <- weekdays[known] %in% day
    weekend[own] <- stats::median(gaps[own]) < -log(stub_limits$weekend)
  }
  # A share that seldom trades has many tiny ranges of its own, which widen the limit.
  spread <- min(-2.2 * stats::quantile(gaps[!weekend], 0.02), 5.5 * stats::mad(gaps[!weekend]))
  # If the day before was small too, the volatility itself has collapsed, as under a peg or a takeover bid.
  sudden <- diff(c(Inf, sizes)) < -log(stub_limits$day / 2)
  known[which(weekend | (sudden & gaps < -max(log(stub_limits$day), spread)))]
}
