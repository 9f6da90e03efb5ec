#' What a shock, or a stretch of history, would cost
#'
#' Given one day's moves in some series, the others move as the fitted dependence implies. The book is revalued at those
#' moves, and its risk is forecast for the day after, when volatility and correlations have reacted.
#'
#' A shock is a log return, as the fit's are: in per cent, -20 is a fall of 18.1%. With `simple = TRUE` it is a fall of
#' 20%, and -100 is a total loss, which the model takes for a fall of 99% in all but the profit. The print has both
#' readings. A shock to a series of changes, such as a yield, is in that series' own units either way.
#'
#' A series that is not shocked gets its mean return, given the shocks. For a [portfolio_fit()] that is the mean under
#' its copula, in which series fall together more in a crash than on a usual day. A large fall of one series may also be
#' its own affair, and then moves the others less. Any other model gives the regression on its forecast covariance. Days
#' with just those means are calmer than most real ones, so the risk after a shock is rather low than high. The
#' dependence says little of a shock far beyond the data. So there is a warning if one is over 1.5 times its series'
#' largest move, and the moves that it implies make up over half of the result.
#'
#' Two dates replay the fit's own returns from the first to the second, both included, on today's book.
#' Regressors keep their last values. A holiday adds nothing, since its move is in the next return. On other days
#' without a price, as before a listing or in a halt, a series gets its regression on the others, with a message. If the
#' return after a halt spans it, as in [log_returns()], that move is not counted twice.
#'
#' @param fit A fit.
#' @param shocks One day's returns, named after their series and in the fit's units, such as `c(SPX = -7)`. Or two
#'   dates.
#' @param weights A book from [positions()], or weights as in [tail_risk()]. For one series the default is its return.
#' @param alpha The tail probability of the value at risk.
#' @param simple Whether a shock to a price is its plain change, and not its log return. It does not bear on a replay.
#' @param others `"follow"`, or `"unchanged"` to hold the series that are not shocked still. Nor does this.
#' @return A list of class `stress_test`:
#'   * `moves`: the return of every series, summed over the days of a replay. `shocked` names those that were given.
#'   * `pnl`: the book's profit. `path` has it as it builds up, for each `time` of a replay.
#'   * `holdings`: a row for each, with its `series`, `weight` and `pnl`, and any `fx` and `group`.
#'     `as.data.frame()` gives it.
#'   * `var`, `es`: the value at risk and expected shortfall of the day after, of the book as the moves leave it.
#'   * `changes`: the `moves` as plain changes, where -0.2 is a fall of 20%. A series that is no price has `NA`.
#'   * `pnl_alone`: after shocks, the profit if no other series moves.
#' @family forecasting
#' @export
#' @examples
#' y <- log_returns(EuStockMarkets[1300:1860, ])
#' fit <- portfolio_fit(y, market = FALSE, prior = "typical")
#' book <- positions(c(DAX = 6e5, CAC = 3e5, FTSE = -2e5))
#' set.seed(1)
#' stress(fit, c(DAX = -7), book)
#' stress(fit, c(CAC = -20), book, simple = TRUE, others = "unchanged")$pnl
stress <- function(fit, shocks, weights, alpha = 0.01, simple = FALSE, others = "follow") {
  weights <- if (!missing(weights)) weights
  fit <- check_fit(fit, joint = is_fit(fit) && has_several(fit))
  check_has_risk(fit)
  alpha <- check_alpha(check_probability(alpha, "alpha"))
  simple <- check_flag(simple, "simple")
  others <- check_choice(others, c("follow", "unchanged"), "others")
  book <- checked_book(weights %||% if (has_several(fit)) refuse_no_weights(), fit)
  replayed <- !is.numeric(shocks) || is.object(shocks)
  scenario <- if (replayed) replayed_days(fit, shocks) else shocked_day(fit, shocks, book, simple, others)
  check_against_recent(fit, book)
  sums <- matrix(apply(replace(scenario$days, is.na(scenario$days), 0), 2, cumsum), nrow(scenario$days))
  moves <- stats::setNames(sums[nrow(sums), ], colnames(fit$series$values))
  outcome <- revalued_book(book, sums)
  risk <- risk_after(fit, survivable(scenario$days, scenario[["scale"]] %||% 1), outcome$book, alpha)
  result <- structure(class = "stress_test", list(
    moves = moves, pnl = outcome$path[nrow(sums)], var = risk$quantile, es = risk$shortfall, alpha = alpha,
    shocked = scenario[["shocked"]], money = book[["money"]], holdings = outcome[["table"]],
    path = if (replayed) data.frame(time = scenario$time, pnl = outcome$path),
    changes = replace(expm1(moves / returns_scale(fit, book)), !price_series(fit, book), NA),
    pnl_alone = if (!replayed) revalued_book(book, scenario$alone)$path
  ))
  if (!replayed) {
    check_implied_moves(fit, scenario, result)
  }
  result
}

# The profit's `path`, from the series' running `sums`. With a book, also the `table` of its holdings' profits, and the
# `book` as the moves leave it.
revalued_book <- function(book, sums) {
  if (is.null(book)) {
    return(list(path = c(sums)))
  }
  # A price that has fallen this far is zero to double precision.
  profits <- book_profits(book, replace(sums, sums == -Inf, -800 * book$scale), seq_len(nrow(sums)))
  table <- holding_rows(book)
  table$pnl <- table$weight * profits$unit[book$holdings$line]
  book$amounts <- book$amounts * profits$growth
  list(path = profits$total, table = table, book = book)
}

# The value at risk and the shortfall once the fit has taken in some further days.
risk_after <- function(fit, days, book, alpha) {
  known <- nrow(fit$series$values)
  fit <- with_input_rows(fit, held_inputs(fit, nrow(days)))
  fit$series <- with_rows(fit$series, days, NULL)
  run_forecast(with_book(next_request(take_in_days(fit, known)$fit), book), alpha, shortfall = TRUE)
}

stress_amounts <- function(values, result, digits = 4) {
  if (is.null(result[["money"]])) format(signif(values, digits)) else money_text(values)
}

#' @export
print.stress_test <- function(x, digits = 4, ...) {
  warn_dots_unused(...)
  digits <- shown_digits(digits, missing(digits))
  amounts <- function(values) stress_amounts(values, x, digits)
  unit <- paste0("", sprintf(" %s", x$money$currency))
  writeLines(c(
    if (is.null(x$path)) {
      paste("Stress test:", enumerate(shock_texts(x, digits)))
    } else {
      paste("Replay of", format(x$path$time[1]), "to", format(x$path$time[nrow(x$path)]))
    },
    paste0(
      if (is.null(x$money)) "Return" else "Profit", ": ", amounts(x$pnl), unit,
      if (isTRUE(x[["pnl_alone"]] != x$pnl)) paste0(", or ", amounts(x$pnl_alone), unit, " if nothing else moves")
    ),
    paste0(
      "The day after: ", percent(x$alpha), " value at risk ", amounts(x$var), unit, ", expected shortfall ",
      amounts(x$es), unit
    )
  ))
  rows <- x$holdings[x$holdings$weight != 0, ]
  if (NROW(rows) > 1) {
    rows <- utils::head(rows[order(-abs(rows$pnl)), ], 10)
    moves <- unname(x$moves[rows$series])
    writeLines(c("", if (sum(x$holdings$weight != 0) > 10) "The ten largest parts:"))
    print(row.names = FALSE, data.frame(
      series = rows$series, weight = amounts(rows$weight),
      move = replace(format(signif(moves, digits - 1)), is.na(moves), ""),
      change = percentages(unname(x[["changes"]][rows$series] %||% NA)), pnl = amounts(rows$pnl)
    ))
  }
  invisible(x)
}

#' @export
as.data.frame.stress_test <- function(x, ...) {
  alone <- list(series = names(x$moves) %||% "series1", weight = 1, pnl = x$pnl)
  as.data.frame(x[["holdings"]] %||% alone, ...)
}
