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
  holdings <- holdings_table(holdings)
  positions <- structure(list(holdings = holdings, currency = currency, scale = scale), class = "positions")
  positions$prices <- book_prices(prices, holdings)
  counted <- !is.na(holdings$quantity)
  check_last_prices(positions, which(counted & is_current(holdings)))
  worth <- unit_prices(holdings[counted, ], last_prices(positions$prices))
  positions$holdings$value[counted] <- holdings$quantity[counted] * worth
  inform_of_sales(holdings)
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
  table <- data.frame(series = labels("series"), amounts, fx = labels("fx"), group = labels("group"))
  table$date <- holding_dates(given[["date"]], labels("date"))
  counts <- rowSums(!is.na(table[amount_names]))
  refuse_rows(which(counts > 1), "there is more than one amount. Keep one of ", ticked(amount_names, "or"), ".")
  refuse_rows(which(counts == 0), "there is no amount. Give ", ticked(amount_names, "or"), ", or drop the row.")
  refuse_rows(which(is.na(table$series) & !is.na(table$sensitivity)), "a `sensitivity` needs a `series`. Name it.")
  table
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

# Which holdings are held now: those of the latest date, and those without a date.
is_current <- function(holdings) {
  is.na(holdings$date) | holdings$date == max(holdings$date, as.Date("0001-01-01"), na.rm = TRUE)
}

# Each date must list all the holdings, so one that is absent counts as sold. A table of trades lists only what changed,
# and would be misread, so the user is told of the first sale.
inform_of_sales <- function(holdings) {
  held <- split(holdings$series, holdings$date)
  sold <- Map(setdiff, held[-length(held)], held[-1])
  first <- which(lengths(sold) > 0)[1]
  if (!is.na(first)) {
    inform(
      "The rows of ", names(held)[first + 1], " have no ", ticked(replace(sold[[first]], is.na(sold[[first]]), "cash")),
      ", which is taken to be sold. Each date must list the whole book.", kind = "missing"
    )
  }
}

#' @export
print.positions <- function(x, ...) {
  warn_dots_unused(...)
  holdings <- x$holdings[is_current(x$holdings), ]
  values <- holdings$value[!is.na(holdings$series)]
  cash <- holdings$value[is.na(holdings$series)]
  parts <- list(net = holdings$value, long = pmax(0, values), short = pmin(0, values), cash = cash)
  totals <- money_text(vapply(parts, sum, 1, na.rm = TRUE))
  priced <- !is.null(x[["prices"]]) && has_dates(x$prices)
  writeLines(c(
    paste0(
      "Book of ", count_text(nrow(holdings)), " holding", if (nrow(holdings) > 1) "s", sprintf(", in %s", x$currency),
      if (priced) paste(", at the prices of", format(max(x$prices$time)))
    ),
    paste0(
      "Net value ", totals[1], ": long ", totals[2], ", short ", totals[3],
      if (length(cash) > 0) paste(", cash", totals[4])
    ), ""
  ))
  shown <- utils::head(holdings[colSums(!is.na(holdings)) > 0 | names(holdings) == "series"], 20)
  shown$series[is.na(shown$series)] <- "cash"
  shown[] <- lapply(shown, function(own) if (is.numeric(own)) money_text(own) else replace(format(own), is.na(own), ""))
  print(shown, row.names = FALSE)
  if (nrow(holdings) > 20) {
    writeLines("`$holdings` has them all.")
  }
  invisible(x)
}
