# A book as the verbs take it: the fields of as_holdings(), where `weights` are the profit's slopes, and these:
# * `lots`: the book's rows that count, each with its `amount` on the last day and its `line`.
# * `lines`: the distinct kinds of holding. `growth` has the log return of each one's price, and `move` the change of
#   its series, as loadings on the fit's series and a constant. A line that is `sensitive` gains its move.
# * `amounts`: each line's money, with a row for each day, or one for all. `gross` is like `weights`, before netting.
# * `money`: a list with the `currency`.
book_holdings <- function(book, fit, new) {
  rows <- if (is.null(new)) which(is_current(book$holdings)) else seq_len(nrow(book$holdings))
  lots <- book$holdings[rows, ]
  loadings <- book_loadings(lots, rows, fit)
  of <- function(names) rbind(loadings, 0)[match(names, rownames(loadings), nrow(loadings) + 1), , drop = FALSE]
  sensitive <- !is.na(lots$sensitivity)
  key <- paste(match(lots$series, lots$series), match(lots$fx, lots$fx), sensitive)
  first <- !duplicated(key)
  lots$line <- match(key, key[first])
  lines <- list(
    growth = ((1 - sensitive[first]) * of(lots$series[first]) + of(lots$fx[first])) / book$scale,
    move = of(lots$series[first]), sensitive = sensitive[first]
  )
  priced <- unique(stats::na.omit(c(lots$series[!sensitive], lots$fx)))
  returns <- linear_sums(engine_values(fit$series, fit$control), loadings[priced, , drop = FALSE], NA)
  if (is.null(new)) {
    check_prices_current(book, fit, rows)
  }
  each <- if (is.null(new)) t(stated_amounts(lots)) else daily_amounts(book, fit, returns, new)
  lots$amount <- each[nrow(each), ]
  holdings <- with_amounts(list(lots = lots, lines = lines), t(rowsum(t(each), lots$line)))
  colnames(holdings$weights) <- colnames(fit$series$values)
  warnings <- c(
    holdings_warnings(fit, holdings$gross[nrow(each), ] > 0), price_units_warning(book, fit, returns),
    if (is.null(new)) lacking_days_warning(book, fit, returns)
  )
  c(holdings, list(money = list(currency = book$currency), warnings = warnings))
}

stated_amounts <- function(lots) {
  ifelse(is.na(lots$sensitivity), lots$value, lots$sensitivity)
}

with_amounts <- function(holdings, amounts) {
  slopes <- holdings$lines$growth
  slopes[holdings$lines$sensitive, ] <- holdings$lines$move[holdings$lines$sensitive, ]
  slopes <- slopes[, -ncol(slopes), drop = FALSE]
  holdings[c("amounts", "weights", "gross", "constant", "size")] <- list(
    unname(amounts), unname(amounts %*% slopes), abs(amounts) %*% abs(slopes),
    numeric(nrow(amounts)), rep(1, nrow(amounts))
  )
  holdings
}

# A row for each series that the lots name: its loadings on the fit's series, and a constant. `rows` number the lots.
book_loadings <- function(lots, rows, fit) {
  named <- unique(stats::na.omit(c(lots$series, lots$fx)))
  own <- colnames(fit$series$values)
  known <- if (has_several(fit)) c(own, names(fit[["replicas"]])) else if (is_nameless(own)) named[1] else own
  for (names in lots[c("series", "fx")]) {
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
  parts <- if (has_several(fit)) replica_loadings(named, fit) else list(loadings = 1, constants = 0)
  matrix(c(parts$loadings, parts$constants), length(named), dimnames = list(named, NULL))
}

# For each row of `loadings`, the sum over the columns of `values`, with its constant for each of the `periods`. A
# missing value counts as zero, and a sum of nothing but missing ones as `unknown`.
linear_sums <- function(values, loadings, unknown = 0, periods = 1) {
  slopes <- t(loadings[, -ncol(loadings), drop = FALSE])
  sums <- replace(values, is.na(values), 0) %*% slopes + rep(periods * loadings[, ncol(loadings)], each = nrow(values))
  if (is.na(unknown) && anyNA(values)) replace(sums, (!is.na(values)) %*% (slopes != 0) == 0, NA) else sums
}

# Each lot's money on each of the `new` days, which are the fit's last.
daily_amounts <- function(book, fit, returns, new) {
  lots <- book$holdings
  days <- nrow(new$values)
  amounts <- matrix(stated_amounts(lots), days, nrow(lots), byrow = TRUE)
  counted <- !is.na(lots$quantity)
  priced <- unique(stats::na.omit(c(lots$series[counted], lots$fx[counted])))
  if (length(priced) > 0) {
    prices <- matrix(daily_prices(book, fit, returns[, priced, drop = FALSE], days), days)
    of <- function(names) cbind(prices, 1)[, match(names, priced, length(priced) + 1), drop = FALSE]
    amounts[, counted] <- rep(lots$quantity[counted], each = days) * of(lots$series[counted]) * of(lots$fx[counted])
  }
  amounts * in_force(lots$date, new)
}

# Whether each row holds on each new day.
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

# No price rises more than tenfold, as in the engine.
largest_growth <- log(10)

# For each row of returns or of their sums: the factor by which each line's price grows, and the `profits` of a unit.
unit_profits <- function(values, holdings) {
  lines <- holdings$lines
  periods <- holdings[["periods"]] %||% 1
  factors <- exp(pmin(linear_sums(values, lines$growth, periods = periods), largest_growth))
  profits <- factors - 1
  profits[, lines$sensitive] <- (factors * linear_sums(values, lines$move, periods = periods))[, lines$sensitive]
  list(factors = factors, profits = profits)
}

book_request <- function(holdings) {
  lines <- holdings$lines
  list(
    holdings = t(holdings$amounts),
    book = list(growth = t(lines$growth), move = t(lines$move), sensitive = lines$sensitive, open = holdings[["open"]])
  )
}

# The label of a portfolio's result.
outcome_name <- function(money, otherwise = "Return") {
  if (is.null(money)) otherwise else paste0("Profit", sprintf(", %s", money$currency))
}
