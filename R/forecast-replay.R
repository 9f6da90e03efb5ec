# The days that stress() replays, and what stands in for the prices that they lack.

# The `days` of the fit's own returns between two dates, and their `time`. A day on which a series is closed stays NA.
replayed_days <- function(fit, dates) {
  ends <- if (is.character(dates)) iso_times(dates) else if (inherits(dates, c("Date", "POSIXct"))) dates
  if (length(ends) != 2 || anyNA(ends)) {
    abort(
      "`shocks` must be named returns, such as c(SPX = -7), or two dates, such as c(\"2008-09-15\", \"2008-10-10\"), ",
      "not ", describe(dates), "."
    )
  }
  if (!has_dates(fit$series)) {
    abort("A replay needs a fit of returns with dates. Fit those, or give `shocks` as named returns.")
  }
  time <- if (inherits(ends, "Date")) calendar_days(fit$series$time) else as.POSIXct(fit$series$time)
  rows <- which(time >= min(ends) & time <= max(ends))
  # A weekend or a holiday may lie between an end and the data.
  outside <- c(difftime(time[1], min(ends), units = "days"), difftime(max(ends), time[length(time)], units = "days"))
  if (length(rows) == 0 || any(outside > 4)) {
    abort(
      "The fit has no returns for all of ", format(min(ends)), " to ", format(max(ends)), ": its data run from ",
      format(time[1]), " to ", format(time[length(time)]), ". Fit a longer history, or choose other dates."
    )
  }
  list(days = without_gaps(fit, rows), time = fit$series$time[rows])
}

# A gap of up to `always` trading days is a holiday. So is one of up to `at_most` days, if the return that ends it is
# replayed and holds the whole move since the last price.
holiday_lengths <- list(always = 2, at_most = 6)

# The returns of these `rows`, with the gaps filled. A series that has no price, and is not on holiday, gets the return
# that the others imply.
without_gaps <- function(fit, rows) {
  known <- engine_values(fit$series, fit$control)
  if (all(is.na(known[rows, ]))) {
    abort("Every return between those dates is missing. Choose other dates.")
  }
  gaps <- price_gaps(fit, known, rows)
  if (length(gaps) == 0) {
    return(known[rows, , drop = FALSE])
  }
  expected <- expected_returns(known, gaps, fit)
  filled <- known
  for (gap in gaps) {
    filled[, gap$column] <- filled_gap(filled[, gap$column], gap, expected)
  }
  filled <- filled[rows, , drop = FALSE]
  inform_of_gaps(is.na(known[rows, , drop = FALSE]) & !is.na(filled))
  lost <- unlist(lapply(gaps, function(gap) if (length(gap$after) == 0) gap$rows))
  lost <- intersect(rows[rowSums(!is.na(filled)) == 0], lost)
  if (length(lost) > 0) {
    warn(
      "There are no returns at ", row_labels(fit$series, lost), ", so the replay misses those days' moves. Add their ",
      "prices, or choose other dates.", kind = "gap"
    )
  }
  filled
}

# The gaps that bear on a replay of some `rows`, and are too long to be surely holidays. Each is a list:
# * `column`: its series. `rows`: the trading days that it lacks, as far as they matter to the replay.
# * `after`: the row of the return that ends it, if that is replayed and has a price to start from.
# * `short`: whether it could be a holiday whose move is in that return.
price_gaps <- function(fit, known, rows) {
  nearby <- max(1, min(rows) - 4):max(rows)
  columns <- which(colSums(is.na(known[nearby, , drop = FALSE])) > 0)
  trading <- if (length(columns) > 0) known_trading(fit, fit$series)
  unlist(recursive = FALSE, lapply(unname(columns), function(column) {
    days <- if (is.null(trading)) seq_len(nrow(known)) else which(trading[, column])
    runs <- rle(is.na(known[days, column]))
    ends <- cumsum(runs$lengths)
    unlisted <- seq_along(ends) == 1
    long <- which(runs$values & (runs$lengths > holiday_lengths$always | unlisted))
    Filter(function(gap) length(gap$rows) > 0, lapply(long, function(run) {
      lacking <- days[ends[run] - runs$lengths[run] + seq_len(runs$lengths[run])]
      after <- if (!unlisted[run]) intersect(days[ends[run] + 1], rows)
      list(
        column = column, rows = if (length(after) > 0) lacking else intersect(lacking, rows), after = after,
        short = length(lacking) <= holiday_lengths$at_most
      )
    }))
  }))
}

# Matrices in the shape of `known`. In the rows of the gaps, they have the `mean` and the `variance` of each missing
# return, given the day's others. The return that ends a gap may span many days, so it counts as missing too.
expected_returns <- function(known, gaps, fit) {
  for (gap in gaps) {
    known[gap$after, gap$column] <- NA
  }
  covariance <- if (has_several(fit)) forecast_covariance(fit) else stats::var(known, na.rm = TRUE)
  rows <- unique(unlist(lapply(gaps, function(gap) c(gap$rows, gap$after))))
  patterns <- apply(is.na(known[rows, , drop = FALSE]), 1, function(lacks) paste(which(lacks), collapse = " "))
  mean <- variance <- NA * known
  for (alike in split(rows, patterns)) {
    absent <- is.na(known[alike[1], ])
    shared <- covariance[!absent, absent, drop = FALSE]
    slopes <- if (all(absent)) shared else qr.coef(qr(covariance[!absent, !absent, drop = FALSE]), shared)
    slopes[is.na(slopes)] <- 0
    mean[alike, absent] <- if (all(absent)) NA else known[alike, !absent, drop = FALSE] %*% slopes
    # A covariance from few days can seem to explain a series wholly, so a hundredth of its variance always remains.
    own <- diag(covariance)[absent]
    unexplained <- pmax(own - colSums(slopes * shared), own / 100)
    variance[alike, absent] <- rep(unexplained, each = length(alike))
  }
  list(mean = mean, variance = variance)
}

# One series' `returns` with a gap filled. A day on which there are no others to follow stays missing.
filled_gap <- function(returns, gap, expected) {
  means <- expected$mean[gap$rows, gap$column]
  spanned <- length(gap$after) > 0 && spans_gap(returns[gap$after], gap, expected)
  if (!(spanned && gap$short)) {
    returns[gap$rows] <- means
    returns[gap$after] <- returns[gap$after] - spanned * sum(means, na.rm = TRUE)
  }
  returns
}

# Whether the return that ends a gap is measured from the last price before it. Those of log_returns() are, but others
# may be one day's move. It is taken for one day's move only if it is a hundred times as likely that way.
spans_gap <- function(return, gap, expected) {
  log_density <- function(rows) {
    mean <- sum(expected$mean[rows, gap$column], na.rm = TRUE)
    stats::dnorm(return, mean, sqrt(sum(expected$variance[rows, gap$column])), log = TRUE)
  }
  !isTRUE(log_density(gap$after) - log_density(c(gap$rows, gap$after)) > log(100))
}

inform_of_gaps <- function(filled) {
  counts <- colSums(filled)
  if (any(counts > 0)) {
    days <- ifelse(counts == nrow(filled), "then", paste("on", counts, "of those days"))
    inform(
      enumerate(paste0("`", colnames(filled), "` has no returns ", days)[counts > 0]), ". There a series moves with ",
      "the others.", kind = "missing"
    )
  }
}
