# The prices behind a book's quantities: today's, and those of each day of a backtest.

# A price is stale if this many of the last rows lack it. Few markets close for a whole week.
stale_prices <- 5

# The user's prices as a table, or NULL if there are none. A lone column without a name is that of the holdings.
book_prices <- function(prices, holdings) {
  if (is.null(prices)) {
    return(NULL)
  }
  named <- unique(stats::na.omit(c(holdings$series, uninverted(holdings$fx))))
  table <- price_table(prices, named)
  if (ncol(table$values) == 1 && is_nameless(colnames(table$values)) && length(named) == 1) {
    colnames(table$values) <- named
  }
  table
}

# The positions with the `prices` that they need from that `table`, in today's shares. `levels` has the last rows of
# all the series that are held, which may be yields.
with_prices <- function(positions, table, splits) {
  holdings <- positions$holdings
  if (!is.null(splits)) {
    if (is.null(table)) {
      abort("`splits` restates the prices, but there are none. Give `prices`, or drop `splits`.")
    }
    restated <- restated_shares(table, splits, holdings$series, holdings$date)
    table <- restated$table
    positions$holdings$quantity <- holdings$quantity * restated$shares
  }
  if (is.null(table)) {
    return(positions)
  }
  columns <- function(names) {
    names <- names[uninverted(names) %in% colnames(table$values)]
    values <- structure(table$values[, uninverted(names), drop = FALSE], dimnames = list(NULL, names))
    values[, is_inverse(names)] <- 1 / values[, is_inverse(names)]
    replace(table, "values", list(values))
  }
  counted <- !is.na(holdings$quantity)
  check_prices(columns(unique(c(holdings$series[counted], holdings$fx[counted]))))
  positive <- colnames(table$values)[colSums(table$values <= 0, na.rm = TRUE) == 0]
  priced <- priced_names(holdings)
  positions$prices <- columns(priced[uninverted(priced) %in% positive])
  positions$levels <- last_rows(columns(unique(holdings$series)), 100)
  positions
}

# Each column's last price that is not missing.
last_prices <- function(table) {
  if (!is.null(table)) apply(table$values, 2, function(own) rev(c(NA, own[!is.na(own)]))[1])
}

check_last_prices <- function(positions, rows) {
  holdings <- positions$holdings
  values <- positions[["prices"]]$values
  counted <- which(!is.na(holdings$quantity))
  for (names in holdings[c("series", "fx")]) {
    last <- c(last_prices(positions[["prices"]]), NA)[names[counted]]
    unknown <- counted[!is.na(names[counted]) & is.na(last)]
    refuse_rows(
      unknown, "a `quantity` needs the price of ", quoted(unique(names[unknown])), ", which `prices` does not have. ",
      "Add it, correct the name, or give a `value`."
    )
    recent <- colSums(!is.na(utils::tail(values %||% matrix(0), stale_prices)))
    stale <- rows[recent[names[rows]] %in% 0 & holdings$quantity[rows] != 0]
    refuse_rows(
      stale, "the price of ", quoted(unique(names[stale])), " is stale: the last ", stale_prices, " rows of `prices` ",
      "lack it. Bring it up to date, or give a `value`."
    )
  }
}

# A forecast from quantities needs prices that are about as new as the fit.
check_prices_current <- function(positions, fit, rows) {
  if (!is.null(positions[["prices"]]) && has_dates(positions$prices) && has_dates(fit$series)) {
    times <- common_times(positions$prices, fit$series)
    priced <- rows[!is.na(positions$holdings$quantity[rows]) & !is.na(positions$holdings$series[rows])]
    refuse_rows(
      if (sum(times[[2]] > max(times[[1]])) >= stale_prices) priced, "the price is stale: `prices` ends at ",
      format(max(positions$prices$time)), ", but the fit at ", format(max(fit$series$time)),
      ". Call `positions()` with the latest prices."
    )
  }
}

# Warns if the book's prices have days that the fit has not seen. `returns` are the fit's, of the series that are held.
lacking_days_warning <- function(positions, fit, returns) {
  priced <- intersect(colnames(returns), colnames(positions[["prices"]]$values))
  priced <- setdiff(priced, proxied_names(positions$holdings, fit))
  if (length(priced) == 0) {
    return(NULL)
  }
  prices <- positions$prices
  prices$values <- prices$values[, priced, drop = FALSE]
  dated <- !is.null(common_times(prices, fit$series))
  rows <- if (dated) unseen_times(prices, fit$series) else unseen_rows(prices, returns[, priced[1]] / positions$scale)
  # A row that only repeats the prices before it, as some files do at weekends, has no news.
  before <- carried_forward(prices$values)[pmax(1, rows - 1), , drop = FALSE]
  moved <- prices$values[rows, , drop = FALSE] != before
  rows <- rows[rowSums(moved, na.rm = TRUE) > 0]
  if (length(rows) > 0) {
    c(stale = paste0(
      "The book's prices have ", count_text(length(rows)), " row", if (length(rows) > 1) "s", " that the fit lacks: ",
      row_labels(prices, rows), ". The forecast knows nothing of those moves. Add the latest returns with ",
      "`extend_fit()`, or fit again if a day was skipped."
    ))
  }
}

# The rows of `prices` whose times the `series` lacks, within its last 250 rows or after them. If the series is coarser,
# as weekly returns beside daily prices are, only prices that lie a whole period or more after its end count.
unseen_times <- function(prices, series) {
  times <- common_times(prices, last_rows(series, 250))
  steps <- vapply(times, function(time) stats::median(diff(unique(time))), 1)
  if (isTRUE(steps[2] > 1.5 * steps[1])) {
    return(which(times[[1]] >= max(times[[2]]) + steps[2]))
  }
  which(times[[1]] > times[[2]][1] & !times[[1]] %in% times[[2]])
}

# The same where there are no dates. It finds the fit's last three `returns`, as fractions, among the moves of the
# prices, and gives the rows after them.
unseen_rows <- function(prices, returns) {
  own <- diff(log(prices$values[, 1]))
  last <- rev(utils::tail(returns, 3))
  if (length(own) < 3 || length(last) < 3) {
    return(integer())
  }
  misfits <- colSums(abs(t(stats::embed(own, 3)) - last))
  matches <- which(misfits < 1e-4 * sum(abs(last))) + 3
  which(seq_len(nrow(prices$values)) > max(matches, if (length(matches) == 0) Inf))
}

# For each row of the prices, the number of the fit's returns that lead up to it. Without dates, the prices are taken to
# end on the fit's last day if their last moves match its last returns, and otherwise just before the `new` days.
returns_before <- function(positions, fit, returns, new) {
  prices <- positions$prices
  times <- if (has_dates(prices) && has_dates(fit$series)) common_times(prices, fit$series)
  if (!is.null(times)) {
    return(findInterval(times[[1]], times[[2]]))
  }
  count <- nrow(prices$values)
  last <- utils::tail(positions$scale * diff(log(prices$values[, colnames(returns), drop = FALSE])), 3)
  gaps <- last - utils::tail(returns, nrow(last))
  repeats <- isTRUE(mean(abs(gaps), na.rm = TRUE) < 0.05 * mean(abs(last), na.rm = TRUE))
  nrow(returns) - (if (repeats) 0 else new) - count + seq_len(count)
}

# The prices before each of the fit's last `new` days, given the `returns` of the priced series on all its days. Each is
# the nearest known price, moved by the returns in between.
daily_prices <- function(positions, fit, returns, new) {
  counts <- returns_before(positions, fit, returns, new)
  before <- nrow(returns) - new + seq_len(new) - 1
  vapply(colnames(returns), FUN.VALUE = numeric(new), function(name) {
    levels <- cumsum(c(0, replace(returns[, name], is.na(returns[, name]), 0))) / positions$scale
    known <- which(!is.na(positions$prices$values[, name]))
    # Of several prices after the fit's last day, the first is the nearest.
    known <- known[!(duplicated(counts[known]) & counts[known] == nrow(returns))]
    nearest <- known[pmax(1, findInterval(before, counts[known]))]
    moves <- levels[before + 1] - levels[pmax(0, counts[nearest]) + 1]
    positions$prices$values[nearest, name] * exp(moves)
  })
}

# Warns if the `scale` of the positions does not suit the fit's `returns` of the series that are held. Every profit
# would then be out by that factor.
price_units_warning <- function(positions, fit, returns) {
  returns <- returns[, colnames(returns) %in% priced_names(positions$holdings), drop = FALSE]
  size <- function(values) apply(abs(values), 2, function(own) stats::median(own[own > 0], na.rm = TRUE))
  moves <- size(utils::tail(returns, 500)) / positions$scale
  priced <- intersect(colnames(returns), colnames(positions[["prices"]]$values))
  own <- if (length(priced) > 0) size(diff(log(utils::tail(positions$prices$values[, priced, drop = FALSE], 501))))
  ratio <- stats::median(moves[priced] / own, na.rm = TRUE)
  # No series but a peg has a typical day as small as 0.04%, or one as large as 20%.
  daily <- stats::median(moves, na.rm = TRUE) / sqrt(typical_penalty(fit$series)$typical)
  suspect <- if (is.na(ratio)) isTRUE(daily < 4e-4 || daily > 0.2) else abs(log(ratio)) > log(15)
  if (suspect) {
    typical <- percent(signif(stats::median(moves), 2))
    c(units = paste0(
      "With `scale = ", positions$scale, "`, a typical return of the holdings is ", typical,
      ", which ", if (is.na(ratio)) "is unlikely" else "does not match `prices`", ". Give `positions()` the ",
      "`scale` of the fit's returns: 100 for per cent, and 1 for fractions."
    ))
  }
}
