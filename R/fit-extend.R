#' Filter new returns into a fit
#'
#' Adds returns to the end of a fit's data without changing its parameters. Decoding, residuals,
#' forecasts and the log-likelihood are then those of the whole series at these parameters.
#' Standard errors and intervals still belong to the data that gave the estimates.
#'
#' A posterior does change: each draw is reweighted by its likelihood of the new days. That uses up effective draws,
#' and the call warns when under 100, and under half, are left; [update()] then samples afresh. Its `mode` and its
#' `criteria`, but for the marginal likelihood, become `NA`.
#'
#' @inheritSection svm_fit_many Forecasts of many series
#' @param fit A fit, or a result of [svm_fit_many()].
#' @param newdata The returns that follow the fit's data, in any form that it takes. Several series are matched by
#'   name, or else by position. Their dates must come after the fit's. If only one of the two has dates, rows are
#'   numbered. Returns that seem to be in other units, to repeat the fit's or to leave a gap get a warning. In a `ts`, a
#'   gap becomes missing returns.
#' @param newxreg For a fit with regressors, their values on the new days, matched as in [svm_fit()].
#' @param newrealized,newvreg,newseason For a fit with [side-inputs], their values on the new days.
#' @param events,implied For a fit that has what is [known-in-advance], more of it. It is added by date, and may repeat
#'   or correct what the fit has.
#' @return A fit, or a list of them.
#' @family forecasting
#' @export
#' @examples
#' y <- as.numeric(log_returns(EuStockMarkets[, "DAX"]))
#' fit <- svm_fit(y, family = "t")
#' tail_risk(extend_fit(fit, -4.2))
extend_fit <- function(fit, newdata, newxreg = NULL, newrealized = NULL, newvreg = NULL, newseason = NULL,
                       events = NULL, implied = NULL) {
  given <- c(list(data = newdata), given_inputs("new"), given_dated())
  if (is_fit_list(fit)) {
    return(extend_each(fit, given))
  }
  extension_job(check_fit(fit), given)$finish()
}

# The job that extends a fit. Unless it is `batched` it has no request, and its `finish` calls the engine itself.
extension_job <- function(fit, given, batched = FALSE) {
  added <- append_data(fit, given$data, given[names(given) != "data"])
  whole <- added$fit
  lost_dates <- (has_dates(fit$series) || has_dates(added$new)) && !has_dates(whole$series)
  if (lost_dates && is.null(added$warnings)) {
    warn(
      "The fit and `newdata` do not have the same kind of dates, so the extended fit numbers its ",
      "rows. Give both with dates to keep them.", kind = "dates"
    )
  }
  known <- nrow(fit$series$values)
  new_job("extend", if (batched) extension_request(whole, known), label = "Filtering", function(reply = NULL) {
    filtered <- take_in_days(whole, known, reply)
    was_alive <- !has_ended(engine_values(last_rows(fit$series, stale_rows), fit$control))
    fresh <- c(added$warnings, ended_warning(whole$series, fit$control, was_alive), filtered[["warnings"]])
    warn_each(c(fresh, dated_warnings(whole, 1)))
    replace(filtered$fit, "warnings", list(union(filtered$fit$warnings, fresh)))
  })
}

# The fit's data as they were before extend_fit().
original_fit <- function(fit) {
  with_days(fit, seq_len(fit$estimated_rows))
}
