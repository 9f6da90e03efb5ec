# A book is all that a portfolio holds, in the one form that the verbs and the engine take. Plain `weights` and the
# result of positions() both become one. The engine computes every profit.
# * `holdings`: a data frame with each one's `series`, `fx`, `kind`, `amount` on the last day, and `line`.
# * `lines`: the distinct combinations of `kind`, `series`, `fx` and a bond's `unit_sensitivity`.
#   Holdings of one line add up.
# * `loadings`: for each name that is held, a row of loadings on the fit's series, and last a constant.
# * `amounts`: each line's, with a row for each day or one for all.
# * `slopes`, `held`: for the same rows, the profit's slope on each of the fit's series, and whether that bears risk.
# * `unit`: the amount that the engine sees as one.
# * `money`: a list with the `currency`, or NULL for plain weights.

# The default `n_sim` of tail_risk(), which backtests and contributions share so that they agree with it.
risk_effort <- 50000

# The book of the argument `weights`, with its `warnings`, for the coming days or for each of the returns `new`.
as_book <- function(weights, fit, new = NULL) {
  if (is.null(weights)) {
    return(NULL)
  }
  in_money <- is_positions(weights) && (traits(fit)$joint || !has_several(fit)) && !is_binary(fit)
  book <- if (in_money) money_book(weights, fit, new) else weights_book(weights, fit, new)
  book$warnings <- c(holdings_warnings(fit, book$held[nrow(book$held), ]), book$warnings)
  book
}

# The same for the coming days, with the warnings raised.
checked_book <- function(weights, fit) {
  book <- as_book(weights, fit)
  warn_each(book$warnings)
  book
}

# `amounts` has a column for each of the `holdings`. `scale` is that of the fit's log returns.
new_book <- function(holdings, amounts, loadings, fit, scale = 1) {
  identity <- c("kind", "series", "fx", "unit_sensitivity")
  keys <- do.call(paste, lapply(holdings[identity], function(labels) match(labels, labels)))
  holdings$line <- match(keys, unique(keys))
  holdings$amount <- amounts[nrow(amounts), ]
  book <- list(
    holdings = holdings, lines = holdings[!duplicated(keys), identity], loadings = loadings, scale = scale,
    amounts = unname(t(rowsum(t(amounts), holdings$line))), unit = amount_unit(amounts)
  )
  exposures <- engine_call("exposures", list(book = book_entry(book)))
  series <- list(NULL, colnames(fit$series$values))
  book$slopes <- book$unit * matrix(exposures$slopes, nrow(amounts), byrow = TRUE, dimnames = series)
  book$held <- matrix(exposures$held != 0, nrow(amounts), byrow = TRUE)
  book
}

# The engine gets amounts of about one, so that no square overflows. A power of two changes no digit.
amount_unit <- function(amounts) {
  if (all(amounts == 0)) 1 else 2^floor(log2(max(abs(amounts))))
}

# The book as an entry of a request. A holding without a series or a currency points to a last row of zeros.
book_entry <- function(book, effort = risk_effort) {
  row_of <- function(names) match(names, rownames(book$loadings), nrow(book$loadings) + 1)
  list(
    size = ncol(book$loadings) - 1, loadings = t(rbind(book$loadings, 0)), scale = book$scale,
    kinds = book$lines$kind, series = row_of(book$lines$series), fx = row_of(book$lines$fx),
    sensitivities = book$lines$unit_sensitivity, amounts = t(book$amounts) / book$unit, open = book[["open"]],
    effort = effort
  )
}

# A request about a book's profit, or about each series if the `book` is NULL. A book draws the request's seed anew.
with_book <- function(request, book, effort = risk_effort) {
  if (is.null(book)) {
    return(request)
  }
  changed_request(new_request(request, book = book_entry(book, effort), unit = book$unit), seed = draw_seed())
}

# The engine's forecasts in the size of the book that their `request` had.
in_book_units <- function(reply, request) {
  unit <- request[["unit"]] %||% 1
  amounts <- c("mean", "sd", "quantile", "shortfall", "quantile_error", "shortfall_error")
  for (field in intersect(amounts, names(reply))) {
    reply[[field]] <- unit * reply[[field]]
  }
  # These are logarithms: of the variance, and of densities.
  powers <- c(h = 2, log_score = -1, joint_score = -1)
  for (field in intersect(names(powers), names(reply))) {
    reply[[field]] <- reply[[field]] + powers[[field]] * log(unit)
  }
  reply
}

# The `total` profit of each row of `sums`, which has the series' returns over so many `periods`. It is NA if the book
# is at risk and none of its series has a return. Of the last row, also each line's `unit` profit and `growth`.
book_profits <- function(book, sums, periods = 1) {
  reply <- engine_call("profits", list(book = book_entry(book), sums = t(sums), periods = rep_len(periods, nrow(sums))))
  replace(reply, "total", list(book$unit * reply$total))
}

# What is forecast of some rows of returns: a column with the book's profit or, without a book, the returns themselves.
outcomes_of <- function(book, sums, periods = 1) {
  if (is.null(book)) sums else cbind(book_profits(book, sums, periods)$total)
}

# The book on some days, where a series that is closed bears no risk. `trading` has a row for each, or is NULL.
while_trading <- function(book, trading) {
  if (!is.null(book) && !is.null(trading)) {
    book[c("held", "open")] <- list(daily_rows(book$held, nrow(trading)) & trading, trading)
  }
  book
}

# For each row of the book, whether anything in it can move.
has_risk <- function(book) {
  rowSums(book$held) > 0
}

# A table that has a row for each day, or one for all, with a row for each of so many `days`.
daily_rows <- function(table, days) {
  table[rep_len(seq_len(nrow(table)), days), , drop = FALSE]
}

# The user's view of the holdings: each one's `series`, its `weight` and, if any has them, its `fx` and `group`.
holding_rows <- function(book) {
  holdings <- book$holdings
  table <- data.frame(series = replace(holdings$series, is.na(holdings$series), "cash"), weight = holdings$amount)
  labels <- Filter(function(column) !all(is.na(column)), holdings[intersect(c("fx", "group"), names(holdings))])
  cbind(table, labels, row.names = NULL)
}

# The label of a portfolio's result.
outcome_name <- function(money, otherwise = "Return") {
  if (is.null(money)) otherwise else paste0("Profit", sprintf(", %s", money$currency))
}

refuse_no_weights <- function() {
  abort("`weights` must be given: a book from `positions()`, or numbers such as c(AAPL = 0.6, XOM = 0.4).")
}
