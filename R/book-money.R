# The book of a result of positions().

money_book <- function(positions, fit, new) {
  rows <- if (is.null(new)) which(is_current(positions$holdings)) else seq_len(nrow(positions$holdings))
  holdings <- positions$holdings[rows, ]
  holdings <- with_kinds(holdings)
  loadings <- money_loadings(holdings, rows, fit)
  returns <- named_returns(fit, loadings)
  if (is.null(new)) {
    check_prices_current(positions, fit, rows)
  }
  amounts <- if (is.null(new)) t(stated_amounts(holdings)) else daily_amounts(positions, fit, returns, new)
  book <- new_book(holdings, amounts, loadings, fit, positions$scale)
  book$money <- list(currency = positions$currency)
  book$warnings <- c(
    changes_warnings(positions, holdings, fit, returns) %||% price_units_warning(positions, fit, returns),
    if (is.null(new)) lacking_days_warning(positions, fit, returns),
    if (!is.null(new)) splits_warning(positions, fit, returns, nrow(new$values))
  )
  book
}

with_kinds <- function(holdings) {
  replace(holdings, c("kind", "unit_sensitivity"), list(kinds_of(holdings), unit_sensitivities(holdings)))
}

# The book of positions that have no dates, without any check of the fit or the prices.
current_book <- function(positions, fit) {
  holdings <- with_kinds(positions$holdings)
  loadings <- money_loadings(holdings, seq_len(nrow(holdings)), fit)
  new_book(holdings, t(stated_amounts(holdings)), loadings, fit, positions$scale)
}

# The names that a book may hold under a fit. One series without a name of its own takes the book's first.
holdable_names <- function(holdings, fit) {
  own <- colnames(fit$series$values)
  if (has_several(fit)) {
    return(c(own, names(fit[["replicas"]])))
  }
  if (is_nameless(own)) stats::na.omit(c(holdings[["proxy"]], holdings$series, uninverted(holdings$fx)))[1] else own
}

# The series for which a proxy stands in.
proxied_names <- function(holdings, fit) {
  lacking <- !ticker_keys(holdings$series) %in% ticker_keys(holdable_names(holdings, fit))
  unique(holdings$series[lacking & !is.na(column_or(holdings, "proxy", NA_character_)) & !is.na(holdings$series)])
}

# A row for each name that is held: its loadings on the fit's series, and a constant. `rows` are the holdings' rows in
# the user's table, for messages.
money_loadings <- function(holdings, rows, fit) {
  known <- holdable_names(holdings, fit)
  held <- c(holdings$series, holdings$fx)
  sources <- c(with_proxies(holdings, rows, proxied_names(holdings, fit)), uninverted(holdings$fx))
  sources <- known_spellings(sources, known, "the fit")
  unknown <- which(!is.na(sources) & !sources %in% known)
  reason <- c(fit[["dropped"]], character())[sources[unknown[1]]]
  refuse_rows(
    unique(c(rows, rows)[unknown]), "the fit has no series ", quoted(unique(sources[unknown])), ". ",
    if (!is.na(reason)) paste0("It was left out: ", reason, " "),
    "Correct the name, or give the row a `proxy`: a series whose risk stands in for its own. ",
    if (has_several(fit)) paste0("The fit has ", quoted(known, most = 30), ".") else "The fit is of one other series."
  )
  first <- !is.na(held) & !duplicated(held)
  if (!any(first)) {
    abort("The book holds nothing but cash in its own currency, so it has no risk. Check its column `series`.")
  }
  loadings <- if (has_several(fit)) replica_loadings(sources[first], fit) else cbind(rep(1, sum(first)), 0)
  structure(loadings * ifelse(is_inverse(held[first]), -1, 1), dimnames = list(held[first], NULL))
}

# Each holding's series or, if that is among the `proxied`, its proxy.
with_proxies <- function(holdings, rows, proxied) {
  if (length(proxied) == 0) {
    return(holdings$series)
  }
  given <- holdings[!is.na(holdings$proxy), ]
  proxies <- ifelse(holdings$series %in% proxied, given$proxy[match(holdings$series, given$series)], NA)
  refuse_rows(rows[which(proxies != holdings$proxy)], "`proxy` differs from an earlier row's of that series. Give one.")
  pairs <- unique(paste0("\"", proxies, "\" for \"", holdings$series, "\"")[!is.na(proxies)])
  inform("The fit lacks some series, so their proxies stand in: ", enumerate(pairs), ".", kind = "proxy")
  ifelse(is.na(proxies), holdings$series, proxies)
}

# The fit's returns of each name that has a row of `loadings`. They are NA where none of its series has one.
named_returns <- function(fit, loadings) {
  values <- engine_values(fit$series, fit$control)
  slopes <- t(loadings[, -ncol(loadings), drop = FALSE])
  constants <- rep(loadings[, ncol(loadings)], each = nrow(values))
  # Nearly every name is one of the fit's own series, which needs no product.
  if (all(colSums(slopes != 0) == 1 & colSums(slopes) == 1) && all(constants == 0)) {
    return(structure(values[, max.col(t(slopes), "first"), drop = FALSE], dimnames = list(NULL, rownames(loadings))))
  }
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
    quantities <- rep(units_held(positions)[counted], each = days)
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
