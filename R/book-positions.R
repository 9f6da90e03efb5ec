#' A book in money
#'
#' Turns a table of holdings into a book, which goes wherever `weights` goes: in [tail_risk()], [backtest()],
#' [stress()], [risk_contributions()], [risk_report()] and the rest, and for a fit of one series too. Results are then
#' profit in money, so a loss is negative. [read_holdings()] reads such a table from a broker's file.
#'
#' `holdings` has a column `series`, with the fit's names. A name may differ in case or punctuation, as `brk-b` does
#' from `BRK.B`, and may have several rows. A `series` of `NA` is cash. Each row has one of these, which is negative for
#' a short position:
#' * `value`: what the holding is worth, in the book's currency.
#' * `quantity`: the number held, at the last of `prices`. For cash it is an amount of its currency.
#' * `sensitivity`: the book's currency gained for each unit that the series moves, as a bond's to its yield. That
#'   series must hold changes: see `changes` in [log_returns()]. A bond may have a `value` too, which counts in the net
#'   value and bears the risk of its currency.
#'
#' These columns are optional. Most have other spellings too, and a message names any column that is not used.
#'
#' | Column | Means |
#' | --- | --- |
#' | `multiplier` | Multiplies a quantity's value: 50 for a contract, or 0.01 for a price in per cent of par |
#' | `delta` | The same for an option, whose `series` is its underlying |
#' | `side` | `"short"` or `"sell"` turns the sign of a positive amount, and that of a bond's sensitivity with it |
#' | `type` | A `"future"` has its exposure as `value`. It adds nothing to the net value |
#' | `currency` | That of the price. `GBp` and `GBX` are pence. Without `fx`, its pair is looked for in `prices` |
#' | `fx` | The series of the currency's price in the book's, such as `"EURUSD"`, or its inverse, `"1/USDJPY"` |
#' | `stated_value` | The market value in your file. A valuation that differs by over a quarter gets a warning |
#' | `proxy` | The series whose risk stands in while the fit lacks the row's own, as for a new listing |
#' | `group` | A label, by which [risk_contributions()] can add up |
#' | `date` | The day from which a row holds in a backtest |
#'
#' An `fx` that spells a pair with the book's currency is turned the right way up. The rows of one `date` are the whole
#' book until the next date, with those that have none. Verbs other than [backtest()] take the last date's.
#'
#' @section Futures and options:
#' A future bears the risk of its currency on its profit alone. An option is held to first order, as a future of its
#' delta. That leaves out gamma, vega, time decay and the premium's part in the net value. So it understates the risk of
#' a sold option, most of all in [stress()] and over long horizons, and a straddle shows none. A bond's sensitivity
#' likewise leaves out its convexity and its coupon.
#'
#' @section Profit:
#' Nothing is traded over a horizon, and a holding gains its value times its simple return. No price rises more than
#' tenfold: under t errors a short position would otherwise have no expected shortfall. In a backtest a `value` stays as
#' it is from day to day, and a `quantity` is valued at the prices of the day before. Beyond the ends of `prices`, those
#' follow the returns.
#'
#' One day's forecast is exact for one series. For several it transforms the forecast of the first-order profit, which
#' errs by about 0.1%. If that would not do, as for a close hedge, the book is revalued on simulated days, as it always
#' is for longer horizons.
#'
#' @section What if:
#' Give a holding that you are thinking of a `value` of 0: [risk_contributions()] then has its `marginal_var`, the
#' change in the value at risk for each unit of money added. For a large trade, call [set.seed()] with one number before
#' each book. Both then meet the same paths, and their difference has little of either's simulation error.
#'
#' @param holdings A data frame, or a named vector of values.
#' @param prices For rows with a `quantity` or a `currency`: the prices of their series and currencies, in any form that
#'   [log_returns()] takes. A price that the last five rows all lack is stale, and is refused. A forecast warns if the
#'   prices have days that the fit lacks.
#' @param currency The book's currency, such as `"USD"`.
#' @param scale That of the fit's returns, as in [log_returns()].
#' @param splits Those of [log_returns()], if `prices` and any dated quantities are as they were at the time. They are
#'   then all restated in today's shares.
#' @return A list of class `positions`. Its `holdings` have each row's `series`, `value`, `quantity`, `sensitivity`,
#'   `fx`, `group` and `date`, with the `value` of a quantity filled in, and then any other columns above but `side`.
#'   Its `warnings` are shown again in a report.
#' @family forecasting
#' @export
#' @examples
#' prices <- EuStockMarkets[1300:1860, ]
#' holdings <- data.frame(
#'   series = c("DAX", "FTSE", NA), quantity = c(200, -10, NA), value = c(NA, NA, 1e5),
#'   type = c("share", "future", "cash"), multiplier = c(1, 10, NA)
#' )
#' book <- positions(holdings, prices, currency = "DEM")
#' book
#' set.seed(1)
#' tail_risk(regime_fit(log_returns(prices)), weights = book)
positions <- function(holdings, prices = NULL, currency = NULL, scale = 100, splits = NULL) {
  check_scale(scale)
  if (!is.null(currency) && (!is.character(currency) || length(currency) != 1 || is.na(currency))) {
    abort("`currency` must be one label, such as \"USD\", not ", describe(currency), ".")
  }
  gathered <- gather_warnings(valued_positions(holdings_table(holdings), prices, currency, scale, splits))
  raise_warnings(replace(gathered$value, "warnings", list(gathered$warnings)))
}

valued_positions <- function(holdings, prices, currency, scale, splits) {
  table <- book_prices(prices, holdings)
  known <- as.character(colnames(table$values))
  holdings$series <- known_spellings(holdings$series, known, "`prices`")
  holdings <- with_exchange_rates(holdings, currency, known)
  doubt_rows(
    which(holdings$only_stated & !is.na(holdings$fx)), "there is only a `stated_value`, which is taken to be in the ",
    "book's currency. If it is, make it the `value`. If not, convert it."
  )
  holdings$only_stated <- NULL
  positions <- structure(list(holdings = holdings, currency = currency, scale = scale), class = "positions")
  positions <- with_prices(positions, table, splits)
  holdings <- positions$holdings
  counted <- !is.na(holdings$quantity)
  check_last_prices(positions, which(counted & is_current(holdings)))
  last <- last_prices(positions[["prices"]])
  price <- function(names) ifelse(is.na(names), 1, c(last, NA)[names])
  holdings$value[counted] <- (units_held(positions) * (price(holdings$series) * price(holdings$fx)))[counted]
  check_contracts(holdings)
  check_stated_values(holdings, holdings$value / ifelse(counted, price(holdings$fx), 1))
  inform_of_dates(holdings)
  replace(positions, "holdings", list(holdings))
}

# For each quantity, how many times its price it is worth before that is converted.
units_held <- function(positions) {
  holdings <- positions$holdings
  subunits <- currency_units(column_or(holdings, "currency", "")) / currency_units(positions$currency %||% "")
  subunits[is.na(column_or(holdings, "currency", NA_character_))] <- 1
  holdings$quantity * column_or(holdings, "multiplier", 1) * column_or(holdings, "delta", 1) * subunits
}

is_positions <- function(x) {
  inherits(x, "positions")
}

#' @export
print.positions <- function(x, ...) {
  warn_dots_unused(...)
  holdings <- x$holdings[is_current(x$holdings), ]
  derivative <- is_derivative(holdings)
  totals <- money_text(c(book_values(holdings), sum(holdings$value[derivative], na.rm = TRUE)))
  priced <- !is.null(x[["prices"]]) && has_dates(x$prices)
  writeLines(c(
    paste0(
      "Book of ", count_text(nrow(holdings)), " holding", if (nrow(holdings) > 1) "s", sprintf(", in %s", x$currency),
      if (priced) paste(", at the prices of", format(max(x$prices$time)))
    ),
    paste0(
      "Net value ", totals[1], ": long ", totals[2], ", short ", totals[3],
      if (anyNA(holdings$series)) paste(", cash", totals[4])
    ),
    if (any(derivative)) paste("Beside that, futures and options have a net exposure of", totals[5]), ""
  ))
  filled <- colSums(!is.na(holdings)) > 0 | names(holdings) == "series"
  shown <- utils::head(holdings[filled & names(holdings) != "stated_value"], 20)
  shown$series[is.na(shown$series)] <- "cash"
  shown[] <- Map(shown, names(shown), f = function(own, name) {
    if (name %in% amount_names) money_text(own) else replace(format(own, drop0trailing = TRUE), is.na(own), "")
  })
  print(shown, row.names = FALSE)
  if (nrow(holdings) > 20) {
    writeLines("`$holdings` has them all.")
  }
  invisible(x)
}
