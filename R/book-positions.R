#' A book in money
#'
#' Turns a table of holdings into a book, which goes wherever `weights` goes: in [tail_risk()], [backtest()],
#' [stress()], [risk_contributions()], [risk_report()] and the rest, and for a fit of one series too. Results are then
#' profit in money, so a loss is negative.
#'
#' `holdings` has a column `series`, with the fit's names. A `series` of `NA` is cash. Each row has one of these, which
#' is negative for a short position:
#' * `value`: what the holding is worth, in the book's currency.
#' * `quantity`: the number held, at the last of `prices`. For cash it is an amount of its currency.
#' * `sensitivity`: the book's currency gained for each unit that the series moves, as a bond's to its yield. That
#'   series must hold changes, not log returns.
#'
#' A name may have several rows. These columns are optional:
#' * `fx`: the series of the price of the holding's currency, in the book's. For a German share in a dollar book, that
#'   is dollars to the euro.
#' * `group`: a label, by which [risk_contributions()] can add up.
#' * `date`: the day from which a row holds in a backtest. The rows of one date are the whole book until the next date,
#'   with those that have none. Other verbs take the last date's.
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
#' @param prices For rows with a `quantity`: the prices of their series and currencies, in any form that [log_returns()]
#'   takes. A price that the last five rows all lack is stale, and is refused. A forecast warns if the prices have days
#'   that the fit lacks.
#' @param currency A label for the book's currency, such as `"USD"`.
#' @param scale That of the fit's returns, as in [log_returns()].
#' @return A list of class `positions`. Its `holdings` have each row's `series`, `value`, `quantity`, `sensitivity`,
#'   `fx`, `group` and `date`, with the `value` of a quantity filled in.
#' @family forecasting
#' @export
#' @examples
#' prices <- EuStockMarkets[1300:1860, ]
#' holdings <- data.frame(
#'   series = c("DAX", "FTSE", NA), quantity = c(200, NA, NA), value = c(NA, -5e5, 1e5)
#' )
#' book <- positions(holdings, prices, currency = "DEM")
#' book
#' set.seed(1)
#' tail_risk(regime_fit(log_returns(prices)), weights = book)
positions <- function(holdings, prices = NULL, currency = NULL, scale = 100) {
  check_scale(scale)
  if (!is.null(currency) && (!is.character(currency) || length(currency) != 1 || is.na(currency))) {
    abort("`currency` must be one label, such as \"USD\", not ", describe(currency), ".")
  }
  lots <- holdings_table(holdings)
  positions <- structure(list(holdings = lots, currency = currency, scale = scale), class = "positions")
  positions$prices <- book_prices(prices, lots)
  counted <- !is.na(lots$quantity)
  check_last_prices(positions, which(counted & is_current(lots)))
  positions$holdings$value[counted] <- lots$quantity[counted] * unit_prices(lots[counted, ], last_prices(positions$prices))
  inform_of_sales(lots)
  positions
}

is_positions <- function(x) {
  inherits(x, "positions")
}

amount_names <- c("value", "quantity", "sensitivity")

refuse_rows <- function(rows, ...) {
  if (length(rows) > 0) {
    abort("In `holdings`, row", if (length(rows) > 1) "s", " ", enumerate(rows), ": ", ...)
  }
}

holdings_table <- function(holdings) {
  if (is.numeric(holdings) && is.null(dim(holdings)) && !is.null(names(holdings))) {
    holdings <- data.frame(series = names(holdings), value = plain_numbers(holdings))
  }
  given <- if (is.data.frame(holdings)) stats::setNames(as.list(holdings), ascii_lower(trimws(names(holdings))))
  if (!"series" %in% names(given) || !any(amount_names %in% names(given)) || nrow(holdings) == 0) {
    abort(
      "`holdings` must be a data frame with rows, a column `series` and one of ", ticked(amount_names, "or"), ", but ",
      if (is.data.frame(holdings)) paste("it has", quoted(names(holdings))) else paste("it is", describe(holdings)), "."
    )
  }
  labels <- function(name) {
    text <- trimws(as.character(given[[name]] %||% rep(NA, nrow(holdings))))
    replace(text, text %in% "", NA)
  }
  amounts <- sapply(amount_names, simplify = FALSE, function(name) holding_amounts(given[[name]], labels(name), name))
  lots <- data.frame(series = labels("series"), amounts, fx = labels("fx"), group = labels("group"))
  lots$date <- holding_dates(given[["date"]], labels("date"))
  counts <- rowSums(!is.na(lots[amount_names]))
  refuse_rows(which(counts > 1), "there is more than one amount. Keep one of ", ticked(amount_names, "or"), ".")
  refuse_rows(which(counts == 0), "there is no amount. Give ", ticked(amount_names, "or"), ", or drop the row.")
  refuse_rows(which(is.na(lots$series) & !is.na(lots$sensitivity)), "a `sensitivity` needs a `series`. Name it.")
  lots
}

holding_amounts <- function(given, text, name) {
  amounts <- if (is.numeric(given)) plain_numbers(given) else suppressWarnings(as.numeric(text))
  bad <- which(!is.na(text) & !is.finite(amounts))
  refuse_rows(bad, "`", name, "` is ", quoted(text[bad]), ". Give a finite number, without separators or units.")
  amounts
}

holding_dates <- function(given, text) {
  dates <- if (inherits(given, "POSIXt")) calendar_days(as.POSIXct(given)) else as.Date(text, "%Y-%m-%d")
  bad <- which(!is.na(text) & !(grepl("^[0-9]{4}-", text) & !is.na(dates)))
  refuse_rows(bad, "`date` is ", quoted(text[bad]), ". Write it as 2024-12-31, or convert it with `as.Date()`.")
  dates
}

# The rows that make up the book now.
is_current <- function(lots) {
  is.na(lots$date) | lots$date == max(lots$date, as.Date("0001-01-01"), na.rm = TRUE)
}

# A table of trades, in which a date has only what changed, would be taken for a sale of all the rest.
inform_of_sales <- function(lots) {
  held <- split(lots$series, lots$date)
  sold <- Map(setdiff, held[-length(held)], held[-1])
  first <- which(lengths(sold) > 0)[1]
  if (!is.na(first)) {
    inform(
      "The rows of ", names(held)[first + 1], " have no ", ticked(replace(sold[[first]], is.na(sold[[first]]), "cash")),
      ", which is taken to be sold. Each date must list the whole book.", kind = "missing"
    )
  }
}

# Money with separators, to the unit unless it is small.
money_text <- function(x) {
  decimals <- if (max(0, abs(x[is.finite(x)])) < 1000) 2 else 0
  replace(formatC(x + 0, format = "f", digits = decimals, big.mark = ",", decimal.mark = "."), is.na(x), "")
}

#' @export
print.positions <- function(x, ...) {
  warn_dots_unused(...)
  lots <- x$holdings[is_current(x$holdings), ]
  values <- lots$value[!is.na(lots$series)]
  cash <- lots$value[is.na(lots$series)]
  totals <- money_text(vapply(list(lots$value, pmax(0, values), pmin(0, values), cash), sum, 1, na.rm = TRUE))
  priced <- !is.null(x[["prices"]]) && has_dates(x$prices)
  writeLines(c(
    paste0(
      "Book of ", count_text(nrow(lots)), " holding", if (nrow(lots) > 1) "s", sprintf(", in %s", x$currency),
      if (priced) paste(", at the prices of", format(max(x$prices$time)))
    ),
    paste0(
      "Net value ", totals[1], ": long ", totals[2], ", short ", totals[3],
      if (length(cash) > 0) paste(", cash", totals[4])
    ), ""
  ))
  shown <- utils::head(lots[colSums(!is.na(lots)) > 0 | names(lots) == "series"], 20)
  shown$series[is.na(shown$series)] <- "cash"
  shown[] <- lapply(shown, function(own) if (is.numeric(own)) money_text(own) else replace(format(own), is.na(own), ""))
  print(shown, row.names = FALSE)
  if (nrow(lots) > 20) {
    writeLines("`$holdings` has them all.")
  }
  invisible(x)
}
