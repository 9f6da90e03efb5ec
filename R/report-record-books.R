# A day's book as a record keeps it, and its profit on the days after.

# The rows of holdings.csv for one day. One series without a book is held with a weight of one.
recorded_holdings <- function(book, fit, date, alpha) {
  holdings <- book$holdings %||% data.frame(
    series = colnames(fit$series$values) %||% "return", kind = "weight", amount = 1
  )
  given <- function(name, missing) holdings[[name]] %||% missing
  data.frame(
    date = date, series = holdings$series, group = given("group", NA_character_), kind = holdings$kind,
    quantity = given("quantity", NA_real_), value = given("value", holdings$amount),
    sensitivity = given("sensitivity", NA_real_), fx = given("fx", NA_character_),
    proxy = given("proxy", NA_character_),
    book_currency = book[["money"]]$currency %||% NA_character_, alpha = alpha
  )
}

# Recorded rows without those whose series the fit no longer has. The user hears of that if they are the `latest`.
usable_holdings <- function(rows, fit, latest) {
  known <- c(ticker_keys(holdable_names(rows, fit)), NA)
  has <- function(names) ticker_keys(names) %in% known
  usable <- (has(rows$series) | (!is.na(rows$proxy) & has(rows$proxy))) & has(uninverted(rows$fx))
  if (latest && !all(usable)) {
    warn(
      "The record's book of ", format(rows$date[1]), " holds ", quoted(unique(rows$series[!usable])),
      ", which the fit lacks, so the profit and the market's effect leave that out. Keep a series in the fit while ",
      "it is held.", kind = "record"
    )
  }
  rows[usable, ]
}

# The `weights` that some recorded rows stand for, or NA if they have no risk. `book` is today's.
recorded_weights <- function(rows, fit, book) {
  if (all(is.na(rows$series) & is.na(rows$fx))) {
    return(NA)
  }
  if (is.null(book[["money"]])) {
    return(
      if (has_several(fit)) stats::setNames(
        rows$value, suppressMessages(known_spellings(rows$series, holdable_names(rows, fit), ""))
      )
    )
  }
  holdings <- data.frame(
    rows[c("series", "value", "sensitivity", "fx", "proxy")], quantity = NA_real_, date = .Date(NA),
    type = ifelse(rows$kind == "exposure", "future", "")
  )
  structure(list(holdings = holdings, currency = book$money$currency, scale = book$scale), class = "positions")
}

# The `profits` of recorded holdings on some `days` of the fit, and those holdings as they are then `held`. As in a
# backtest, a quantity's value follows its price, and any other amount stays as it is.
profits_held <- function(held, fit, book, days) {
  returns <- engine_values(series_rows(fit$series, days), fit$control)
  profits <- numeric(length(days))
  for (day in seq_along(days)) {
    weights <- recorded_weights(held, fit, book)
    if (is.null(weights)) {
      profits[day] <- returns[day, 1]
    } else if (!identical(weights, NA)) {
      own <- suppressMessages(
        if (is_positions(weights)) current_book(weights, fit) else weights_book(weights, fit, NULL)
      )
      outcome <- book_profits(own, returns[day, , drop = FALSE])
      profits[day] <- outcome$total
      counted <- which(!is.na(held$quantity))
      held$value[counted] <- held$value[counted] * outcome$growth[own$holdings$line[counted]]
    }
  }
  list(profits = profits, held = held)
}

# Whether two days' rows hold the same risk, but for the rounding of a spreadsheet. Cash has none.
are_same_holdings <- function(one, other) {
  sums <- lapply(list(one, other), function(rows) {
    rows <- rows[!is.na(rows$series) | !is.na(rows$fx), ]
    amounts <- as.matrix(rows[c("value", "sensitivity")])
    rowsum(replace(amounts, is.na(amounts), 0), paste(rows$series, rows$fx, rows$kind, rows$proxy))
  })
  identical(rownames(sums[[1]]), rownames(sums[[2]])) && all(abs(sums[[1]] - sums[[2]]) <= 1e-7 * abs(sums[[2]]))
}

# The record's last year up to today, as a backtest. NULL if no day has both a profit and a forecast.
record_backtest <- function(record, book, alpha) {
  figures <- utils::tail(record$figures[record$figures$date <= record$today, ], basel_days + 1)
  before <- figures[-nrow(figures), ]
  if (!any(!is.na(figures$pnl[-1] + before$var))) {
    return(NULL)
  }
  series <- as_table(data.frame(date = figures$date[-1], pnl = figures$pnl[-1]), "record")
  data <- list(series = series, var = cbind(before$var), es = cbind(before$es))
  result <- external_backtest(data, external_settings(alpha, "lower", 1), "The record")
  result$money <- book[["money"]]
  published <- sum(before$published & !is.na(figures$pnl[-1]), na.rm = TRUE)
  replace(result, "method", paste0(
    "These are the record's own, with each day's book. ", count_text(published), " of the forecasts ",
    if (published == 1) "was" else "were", " published, and any others filled in from the model."
  ))
}
