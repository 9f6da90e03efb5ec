#' Forecast a covariance matrix
#'
#' The covariances of the coming returns of several series. The matrix is positive definite, unless it is of a
#' sum over steps on all of which a series is [closed][predict.latentvol_fit].
#'
#' For [portfolio_fit()] the variances of the margins are exact, and their covariances come from a two-term expansion of
#' the copula, at the expected correlations.
#'
#' @param fit A result of [portfolio_fit()], [msv_fit()] or [regime_fit()], or a [baseline_fit()] of several series.
#' @param n_ahead The step.
#' @param cumulative Whether to give the covariances of the sums of the returns up to that step.
#' @return A matrix with the series' names.
#' @family regimes and several series
#' @export
#' @examples
#' fit <- regime_fit(log_returns(EuStockMarkets[1:500, 1:3]))
#' forecast_covariance(fit, n_ahead = 10, cumulative = TRUE)
forecast_covariance <- function(fit, n_ahead = 1, cumulative = FALSE) {
  fit <- check_fit(fit, joint = TRUE)
  n_ahead <- check_steps(n_ahead, "n_ahead")
  request <- origin_request(fit, n_ahead, coming_inputs(fit, n_ahead, list()))
  cumulative <- check_flag(cumulative, "cumulative")
  request <- new_request(request, cumulative = cumulative, trading = coming_trading(fit, n_ahead))
  reply <- engine_call("covariance", request, "Forecasting")
  if (!all(is.finite(reply$covariance))) {
    heavy <- Filter(function(margin) !is.finite(predict(margin)$sd), fit[["margins"]])
    abort(
      "The tails of ", ticked(names(heavy)), " are so heavy that there is no variance. Check the returns for errors. ",
      "`tail_risk()` needs none."
    )
  }
  matrix(reply$covariance, length(fit$model$series), dimnames = rep(list(fit$model$series), 2))
}
