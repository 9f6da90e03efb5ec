# The book of a result of positions().

money_book <- function(positions, fit, new) {
  rows <- if (is.null(new)) which(is_current(positions$holdings)) else seq_len(nrow(positions$holdings))
  holdings <- positions$holdings[rows, ]
  holdings$kind <- kinds_of(holdings)
  loadings <- money_loadings(holdings, rows, fit)
  returns <- named_returns(fit, loadings[priced_names(holdings), , drop = FALSE])
  if (is.null(new)) {
    check_prices_current(positions, fit, rows)
  }
  amounts <- if (is.null(new)) t(stated_amounts(holdings)) else daily_amounts(positions, fit, returns, new)
  book <- new_book(holdings, amounts, loadings, fit, positions$scale)
  book$money <- list(currency = positions$currency)
  book$warnings <- c(
    price_units_warning(positions, fit, returns), if (is.null(new)) lacking_days_warning(positions, fit, returns)
  )
  book
}

# A row for each name that is held: its loadings on the fit's series, and a constant. `rows` are the holdings' rows in
# the user's table, for messages.
money_loadings <- function(holdings, rows, fit) {
  named <- unique(stats::na.omit(c(holdings$series, holdings$fx)))
  own <- colnames(fit$series$values)
  known <- if (has_several(fit)) c(own, names(fit[["replicas"]])) else if (is_nameless(own)) named[1] else own
  for (names in holdings[c("series", "fx")]) {
    unknown <- which(!is.na(names) & !names %in% known)
    reason <- c(fit[["dropped"]], character())[names[unknown[1]]]
    refuse_rows(
      rows[unknown], "the fit has no series ", quoted(unique(names[unknown])), ". ",
      if (!is.na(reason)) paste0("It was left out: ", reason, " "),
      if (has_several(fit)) paste0("It has ", quoted(own, most = 30), ".") else "It is of one other series."
    )
  }
  if (length(named) == 0) {
    abort("The book holds nothing but cash in its own currency, so it has no risk. Check its column `series`.")
  }
  if (has_several(fit)) replica_loadings(named, fit) else matrix(c(1, 0), 1, dimnames = list(named, NULL))
}

# The fit's returns of each name that has a row of `loadings`. They are NA where none of its series has one.
named_returns <- function(fit, loadings) {
  values <- engine_values(fit$series, fit$control)
  slopes <- t(loadings[, -ncol(loadings), drop = FALSE])
  constants <- rep(loadings[, ncol(loadings)], each = nrow(values))
  returns <- replace(values, is.na(values), 0) %*% slopes + constants
  if (anyNA(values)) {
    sources_known <- (!is.na(values)) %*% (slopes != 0)
    returns[sources_known == 0] <- NA
  }
  returns
}

# Each holding's money on each of the `new` days, which are the fit's last.
daily_amounts <- function(positions, fit, returns, new) {
  holdings <- positions$holdings
  days <- nrow(new$values)
  amounts <- matrix(stated_amounts(holdings), days, nrow(holdings), byrow = TRUE)
  counted <- !is.na(holdings$quantity)
  priced <- unique(stats::na.omit(c(holdings$series[counted], holdings$fx[counted])))
  if (length(priced) > 0) {
    prices <- matrix(daily_prices(positions, fit, returns[, priced, drop = FALSE], days), days)
    # A holding without a series, or without a currency, has a price of one there.
    price_of <- function(names) cbind(prices, 1)[, match(names, priced, length(priced) + 1), drop = FALSE]
    quantities <- rep(holdings$quantity[counted], each = days)
    amounts[, counted] <- quantities * price_of(holdings$series[counted]) * price_of(holdings$fx[counted])
  }
  amounts * in_force(holdings$date, new)
}

# Whether each holding is held on each new day, given the holdings' `dates`. A dated one is held from its date until the
# next date in the table, and an undated one always.
in_force <- function(dates, new) {
  starts <- sort(unique(dates))
  if (length(starts) <= 1 && !has_dates(new) || length(starts) == 0) {
    return(TRUE)
  }
  if (!has_dates(new)) {
    abort("The book has rows for several dates, but `newdata` has no dates. Give it with its dates.")
  }
  stretch <- findInterval(calendar_days(new$time), starts)
  refuse_rows(
    if (stretch[1] == 0) which(dates == starts[1]), "the book starts at ", format(starts[1]), ", but `newdata` at ",
    format(new$time[1]), ". Add the rows that were held then, drop `date`, or start `newdata` later."
  )
  outer(stretch, match(dates, starts), function(day, row) is.na(row) | day == row)
}
