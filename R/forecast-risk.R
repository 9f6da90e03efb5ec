#' Value at risk and expected shortfall
#'
#' The value at risk is the `alpha` quantile of a coming return, and the expected shortfall is the
#' return's mean below it. Both are returns, in the units of the data: a loss is negative.
#'
#' @inheritSection predict.latentvol_fit Exact and simulated steps
#' @inheritSection predict.latentvol_fit Days on which a series is closed
#' @inheritSection svm_fit_many Forecasts of many series
#' @inheritParams predict.latentvol_fit
#' @param fit A fit, or a result of [svm_fit_many()].
#' @param alpha Tail probabilities: 0.01 gives what is also called the 99% value at risk.
#' @param tail `"lower"`, or `"upper"` for the risk of a short position: the return that is exceeded with
#'   probability `alpha`, and the mean above it.
#' @param weights A book in money from [positions()], which makes every result its profit. Or, for a fit of several
#'   series, the weights of a portfolio, whose return is the weighted sum of the series' log returns. That is close to
#'   the log return of the whole over short spans. Weights are matched by name; a series that is not named has none.
#'   They may be negative, and are not rescaled. They may also name a series that [portfolio_fit()] left out as a copy,
#'   a combination or a constant. Holding a series that has ended gets a warning. So does a forecast whose standard
#'   deviation is 2.5 times above or below that of the same holdings over their last days and weeks.
#' @param cumulative Whether step `k` means the sum of the next `k` returns, as in a ten-day value
#'   at risk, or the `k`th return alone.
#' @return A data frame with a row for each `step` and `alpha`: `var`, `es`, `var_se` and `es_se`.
#'   Fits of several series add a column `series`, unless there are `weights`.
#' @references Acerbi, C. and Tasche, D. (2002). On the coherence of expected shortfall. Journal of Banking & Finance
#'   26, 1487-1503.
#' @family forecasting
#' @export
#' @examples
#' fit <- svm_fit(log_returns(EuStockMarkets[, "DAX"]), family = "t")
#' tail_risk(fit)
#' set.seed(1)
#' tail_risk(fit, alpha = 0.01, n_ahead = 10, cumulative = TRUE, n_sim = 10000)[10, ]
tail_risk <- function(fit, alpha = c(0.01, 0.05), n_ahead = 1, cumulative = FALSE, newxreg = NULL,
                      n_sim = 50000, tail = "lower", weights = NULL, newvreg = NULL, newseason = NULL) {
  given <- given_inputs("new")
  risk <- function(fit, given) risk_job(check_fit(fit), alpha, n_ahead, cumulative, given, n_sim, tail, weights)
  if (is_fit_list(fit)) stack_tables(run_each(fit, risk, given)) else run_job(risk(fit, given))
}

risk_job <- function(fit, alpha, n_ahead, cumulative, given, n_sim, tail, weights) {
  check_has_risk(fit)
  alpha <- check_alpha(alpha)
  lower <- is_lower_tail(tail)
  request <- forecast_request(fit, check_steps(n_ahead, "n_ahead"), cumulative, given, n_sim)
  book <- checked_book(weights, fit)
  trading <- request[["trading"]]
  inform_of_closures(fit, trading, book, cumulative)
  forecast_job(with_book(request, book, n_sim), alpha, shortfall = TRUE, lower = lower, function(reply) {
    check_against_recent(fit, book, reply$sd[1])
    step <- rep_len(rep(seq_len(n_ahead), each = length(alpha)), length(reply$quantile))
    table <- list2DF(list(
      step = step, alpha = rep_len(alpha, length(step)), var = reply$quantile, es = reply$shortfall,
      var_se = reply$quantile_error, es_se = reply$shortfall_error
    ))
    if (!is.null(book)) {
      return(table)
    }
    table$trades <- rep(c(trading), each = length(alpha))
    label_series(fit, table)
  })
}

# A book's risk is low on a day when some of its markets are closed, which may not be the day that the user means.
inform_of_closures <- function(fit, trading, book, cumulative) {
  text <- if (!is.null(book) || cumulative) closure_text(fit, trading, book)
  if (!is.null(text) && nrow(trading) == 1) {
    inform(text, " `n_ahead` with `cumulative = TRUE` reaches the next session.", kind = "closed")
  }
}

closure_text <- function(fit, trading, book) {
  closed <- if (!is.null(trading)) !trading[1, ] & (if (is.null(book)) TRUE else book$held[1, ])
  if (any(closed)) {
    paste0(
      "The coming step falls on a ", weekday_names[weekday_of(coming_times(fit$series$time, 1))], ", and there is no ",
      "trading then", if (has_several(fit)) paste(" in", ticked(fit$model$series[closed])), ", so that adds no risk."
    )
  }
}

check_has_risk <- function(fit) {
  if (is_binary(fit)) {
    abort("A series of zeros and ones has no value at risk. `predict()` gives the probability of a one.")
  }
}
