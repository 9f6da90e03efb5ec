#' What a shock, or a stretch of history, would cost
#'
#' Given one day's moves in some series, the others move as the fitted dependence implies. The book is revalued at those
#' moves, and its risk is forecast for the day after, when volatility and correlations have reacted.
#'
#' A series that is not shocked gets its mean return, given the shocks. For a [portfolio_fit()] that is the mean under
#' its copula, in which series fall together more in a crash than on a usual day. A large fall of one series may also be
#' its own affair, and then moves the others less. Any other model gives the regression on its forecast covariance. Days
#' with just those means are calmer than most real ones, so the risk after a shock is rather low than high.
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
#' @return A list of class `stress_test`:
#'   * `moves`: the return of every series, summed over the days of a replay. `shocked` names those that were given.
#'   * `pnl`: the book's profit. `path` has it as it builds up, for each `time` of a replay.
#'   * `holdings`: a row for each, with its `series`, `weight` and `pnl`, and any `fx` and `group`.
#'   * `var`, `es`: the value at risk and expected shortfall of the day after, of the book as the moves leave it.
#' @family forecasting
#' @export
#' @examples
#' y <- log_returns(EuStockMarkets[1300:1860, ])
#' fit <- portfolio_fit(y, market = FALSE, prior = "typical")
#' book <- positions(c(DAX = 6e5, CAC = 3e5, FTSE = -2e5))
#' set.seed(1)
#' stress(fit, c(DAX = -7), book)
stress <- function(fit, shocks, weights, alpha = 0.01) {
  weights <- if (!missing(weights)) weights
  fit <- check_fit(fit, joint = is_fit(fit) && has_several(fit))
  check_has_risk(fit)
  alpha <- check_alpha(check_probability(alpha, "alpha"))
  book <- checked_book(weights %||% if (has_several(fit)) refuse_no_weights(), fit)
  scenario <- if (is.numeric(shocks) && !is.object(shocks)) shocked_day(fit, shocks) else replayed_days(fit, shocks)
  check_against_recent(fit, book)
  moves <- replace(scenario$days, is.na(scenario$days), 0)
  sums <- matrix(apply(moves, 2, cumsum), nrow(moves))
  path <- c(sums)
  table <- NULL
  if (!is.null(book)) {
    profits <- book_profits(book, sums, seq_len(nrow(sums)))
    path <- profits$total
    table <- holding_rows(book)
    table$pnl <- table$weight * profits$unit[book$holdings$line]
    book$amounts <- book$amounts * profits$growth
  }
  risk <- risk_after(fit, scenario$days, book, alpha)
  structure(class = "stress_test", list(
    moves = stats::setNames(sums[nrow(sums), ], colnames(fit$series$values)), pnl = path[length(path)],
    var = risk$quantile, es = risk$shortfall, alpha = alpha, shocked = scenario[["shocked"]],
    money = book[["money"]], holdings = table,
    path = if (!is.null(scenario[["time"]])) data.frame(time = scenario$time, pnl = path)
  ))
}

# The `days` of a scenario, as a row of returns, and the series that were `shocked`.
shocked_day <- function(fit, shocks) {
  names <- colnames(fit$series$values)
  alone <- !has_several(fit) && length(shocks) == 1 && (is.null(names(shocks)) || is_nameless(names))
  columns <- if (alone) 1 else match(names(shocks), names)
  if (length(columns) == 0 || anyNA(columns) || anyDuplicated(columns) || !all(is.finite(shocks))) {
    abort(
      "`shocks` must be finite returns, each with the name of a different series of the fit, but it is ",
      enumerate(paste(names(shocks) %||% "?", "=", shocks)), ". The fit has ", quoted(names %||% "one", most = 30), "."
    )
  }
  check_shock_size(shocks, fit$series$values[, columns, drop = FALSE])
  moves <- replace(rep(NA_real_, ncol(fit$series$values)), columns, shocks)
  if (anyNA(moves)) {
    reply <- engine_call("stress", new_request(next_request(fit), shocks = moves), "Forecasting")
    moves <- replace(reply$moves, columns, shocks)
  }
  if (!all(is.finite(moves))) {
    abort("The fit gives no mean return after such a shock. Check the units of `shocks`, and the fit's warnings.")
  }
  list(days = t(moves), shocked = names[columns])
}

# Limits on the size of a shock, in standard deviations. One below `small` or above `large` suggests wrong units. Beyond
# `largest`, the forecasts overflow.
shock_sizes <- list(small = 0.3, large = 100, largest = 1e8)

check_shock_size <- function(shocks, returns) {
  size <- max(abs(shocks) / apply(returns, 2, stats::sd, na.rm = TRUE))
  text <- paste0(
    "The largest of `shocks` is ", signif(size, 2), " standard deviations of its series. Give them in the units of ",
    "the fit's returns: in per cent, a fall of 7% is about -7."
  )
  if (size > shock_sizes$largest) {
    abort(text)
  }
  if (size > 0 && (size < shock_sizes$small || size > shock_sizes$large)) {
    warn(text, kind = "units")
  }
}

# The value at risk and the shortfall once the fit has taken in some further days.
risk_after <- function(fit, days, book, alpha) {
  known <- nrow(fit$series$values)
  fit <- with_input_rows(fit, held_inputs(fit, nrow(days)))
  fit$series <- with_rows(fit$series, days, NULL)
  run_forecast(with_book(next_request(filter_new_days(fit, known)$fit), book), alpha, shortfall = TRUE)
}

#' @export
print.stress_test <- function(x, digits = 4, ...) {
  warn_dots_unused(...)
  digits <- shown_digits(digits, missing(digits))
  amounts <- function(values) if (is.null(x$money)) format(signif(values, digits)) else money_text(values)
  unit <- paste0("", sprintf(" %s", x$money$currency))
  shocks <- if (length(x$moves) == 1) x$moves else x$moves[x$shocked]
  writeLines(c(
    if (is.null(x$path)) {
      paste("Stress test:", enumerate(trimws(paste(x$shocked, signif(shocks, digits)))))
    } else {
      paste("Replay of", format(x$path$time[1]), "to", format(x$path$time[nrow(x$path)]))
    },
    paste0(if (is.null(x$money)) "Return" else "Profit", ": ", amounts(x$pnl), unit),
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
      move = replace(format(signif(moves, digits - 1)), is.na(moves), ""), pnl = amounts(rows$pnl)
    ))
  }
  invisible(x)
}
