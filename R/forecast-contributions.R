#' Where a portfolio's risk comes from
#'
#' Splits the value at risk and expected shortfall among the holdings. Each share is the holding's expected
#' result given that the portfolio is at its value at risk, or beyond it. A hedge has a share of the other sign.
#'
#' The shares come from simulated days, and follow [set.seed()]. With the same seed, they add up to the result of
#' [tail_risk()]. Historical simulation uses its own days for one step, so its shares of the shortfall are exact.
#'
#' The shares of the value at risk, and `marginal_var`, are smoothed: they are means over the days whose results lie
#' between the quantiles at 0.4 and 1.6 times `alpha`. In historical simulation the value at risk is a single day, so a
#' tiny trade changes it by that day's return instead.
#'
#' @inheritSection positions What if
#' @inheritParams tail_risk
#' @param fit A fit of several series or, with a book from [positions()], of one.
#' @param n_ahead The number of days over which the result is summed.
#' @param by `"group"` adds up a book's groups, and `"series"` the holdings of each name.
#' @param alpha One tail probability, at least 0.0005.
#' @param x A result of `risk_contributions()`.
#' @param ... Graphical arguments, such as `main`.
#' @return A data frame with a row for each `series`, or for each row of a book: its `weight`, `var` and `es`, and
#'   `marginal_var`, the change in the value at risk for each unit more of it. A book's `weight` is its value, a
#'   future's exposure or else its sensitivity, and it keeps any `fx` and `group`. A holding that stands for others,
#'   such as a copy, comes after the fit's own series. With `by`, the first column has that name, and there is no
#'   `marginal_var`. `plot()` draws the 20 largest.
#'
#'   The last column, `standalone_var`, is the value at risk of the row's holdings if nothing else were held.
#' @references Tasche, D. (2007). Capital allocation to business units and sub-portfolios: the Euler principle.
#'   arXiv:0708.2542.
#' @family regimes and several series
#' @export
#' @examples
#' set.seed(1)
#' fit <- regime_fit(log_returns(EuStockMarkets))
#' shares <- risk_contributions(fit, c(DAX = 0.5, SMI = 0.7, FTSE = -0.2))
#' shares
#' plot(shares)
risk_contributions <- function(fit, weights, alpha = 0.01, n_ahead = 1, by = NULL, newxreg = NULL, newvreg = NULL,
                               newseason = NULL) {
  if (missing(weights) || is.null(weights)) {
    refuse_no_weights()
  }
  fit <- check_fit(fit, joint = !is_positions(weights))
  check_has_risk(fit)
  alpha <- check_alpha(check_probability(alpha, "alpha"))
  if (alpha < 5e-4) {
    abort("`alpha` must be at least 0.0005, since too few simulated days would lie beyond ", alpha, ".")
  }
  n_ahead <- check_steps(n_ahead, "n_ahead")
  book <- checked_book(weights, fit)
  check_grouping(by, holding_rows(book))
  given <- given_inputs("new")
  request <- contributions_request(fit, book, n_ahead, given)
  table <- contributions_table(book, request, alpha)
  check_against_recent(fit, book)
  parts <- if (is.null(by)) seq_len(nrow(table)) else group_labels(table, by)
  table <- if (is.null(by)) table else grouped_rows(table, book, by, c("var", "es"))
  table$standalone_var <- standalone_risks(book, request, alpha, outer(unique(parts), parts, "=="))
  structure(table, class = c("risk_contributions", "data.frame"), money = book[["money"]])
}

# The request for a book's profit over some `steps`, with its seed.
contributions_request <- function(fit, book, steps, given) {
  request <- forecast_request(fit, steps, steps > 1, given, risk_effort)
  inform_of_closures(fit, if (steps == 1) request[["trading"]], book, FALSE)
  with_book(request, book)
}

contributions_table <- function(book, request, alpha) {
  table <- holding_rows(book)
  marginal <- marginal_risks(book, request, alpha)
  table[c("var", "es")] <- lapply(marginal, function(own) ifelse(table$weight == 0, 0, table$weight * own))
  table$marginal_var <- marginal$var
  table[union(c("series", "weight", "var", "es", "marginal_var"), names(table))]
}

# The value at risk of each part of a book alone. `parts` has a row for each, which says what holdings it has.
standalone_risks <- function(book, request, alpha, parts) {
  book$amounts <- unname(t(rowsum(t(parts) * book$holdings$amount, book$holdings$line)))
  request <- changed_request(request, book = book_entry(book), alpha = alpha)
  book$unit * engine_call("standalone", request, "Simulating")$var
}

group_labels <- function(table, by) {
  replace(table[[by]], is.na(table[[by]]), "other")
}

check_grouping <- function(by, table) {
  if (!is.null(by) && !check_choice(by, c("group", "series"), "by") %in% names(table)) {
    abort("`by = \"group\"` needs a book from `positions()` whose holdings have a column `group`.")
  }
}

# The sums of some `columns` for each label in the column `by`. An amount that is no value is left out of the
# `weight`.
grouped_rows <- function(table, book, by, columns) {
  table$weight[!is_valued(book)] <- 0
  sums <- rowsum(table[c("weight", columns)], group_labels(table, by), reorder = FALSE)
  cbind(stats::setNames(data.frame(rownames(sums)), by), sums, row.names = NULL)
}

# The value at risk and the shortfall that one unit of each holding adds.
marginal_risks <- function(book, request, alpha) {
  steps <- request$ahead
  trading <- if (steps == 1) request[["trading"]]
  series <- ncol(book$held)
  draws <- max(200 / alpha, min(2000 / alpha, 4e5, 1e7 / series))
  request <- new_request(request, alpha = alpha, draws = draws)
  if (has_risk(while_trading(book, trading))) {
    reply <- engine_call("contributions", request, "Simulating")
  } else {
    steady <- book_profits(book, matrix(0, 1, series), steps)$unit
    reply <- list(var = steady, es = steady)
  }
  lapply(reply[c("var", "es")], `[`, book$holdings$line)
}
