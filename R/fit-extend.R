#' Bring a fit up to date
#'
#' Takes new returns into a fit without changing its parameters. Decoding, residuals, forecasts and the log-likelihood
#' are then those of the whole series at these parameters. Standard errors and intervals still belong to the data that
#' gave the estimates. A message says when those ended over a year ago.
#'
#' A posterior does change: each draw is reweighted by its likelihood of the new days. That uses up effective draws,
#' and the call warns when under 100, and under half, are left; [update()] then samples afresh. Its `mode` and its
#' `criteria`, but for the marginal likelihood, become `NA`.
#'
#' @section The whole history:
#' Dated `newdata` may be the whole history, or any stretch of it, so a daily script can pass all that it has. A message
#' says how many days were new, and how many corrected. With nothing new, the fit comes back as it was.
#'
#' * A known day takes a return or a measure that differs, and the fit is then filtered again. The small changes that
#'   come of rescaling and rounding adjusted prices do not count. A series that differs on most days is refused.
#' * Days before the fit's first are ignored. The regressors of known days stay as they are.
#' * A series that `newdata` lacks stays in the fit, without new returns. Once it is stale, holding it gets a warning.
#' * A [portfolio_fit()] or a [baseline_fit()] of several series adds a new one that has 20 returns, if `newdata`
#'   overlaps its days. In a portfolio only that series' margin and correlations are estimated. Until the next fit it
#'   has no measure, and no part in the market or the common volatility.
#' * A posterior takes no corrections.
#'
#' @inheritSection svm_fit_many Forecasts of many series
#' @param fit A fit, or a result of [svm_fit_many()].
#' @param newdata Returns, in any form that the fit takes. Several series are matched by name, or else by position.
#'   Without dates they follow the fit's data, and if only one of the two has dates, rows are numbered. Returns that
#'   seem to be in other units, to repeat the fit's or to leave a gap get a warning. In a `ts`, a gap becomes missing
#'   returns.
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
  revision <- split_revisions(fit, given)
  added <- added_days(revision$fit, revision$given)
  grown <- with_other_series(added$fit, revision[["others"]], given)
  whole <- grown$fit
  inform_of_extension(whole, revision[["counts"]], grown[["names"]])
  known <- if (revision$revised || length(grown[["names"]]) > 0) 0 else nrow(fit$series$values)
  new_job("extend", if (batched) extension_request(whole, known), label = "Filtering", function(reply = NULL) {
    filtered <- if (identical(whole, fit)) list(fit = fit) else take_in_days(whole, known, reply)
    ended <- ended_warning(whole$series, fit$control, were_alive(fit, colnames(whole$series$values)))
    fresh <- c(added$warnings, ended, filtered[["warnings"]])
    warn_each(c(fresh, dated_warnings(whole, 1)))
    if (length(fresh) > 0) {
      filtered$fit$warnings <- union(filtered$fit$warnings, fresh)
    }
    filtered$fit
  })
}

# For each of some series, whether it had not yet ended in the fit. Only such a series' end is news.
were_alive <- function(fit, names) {
  if (!has_several(fit)) {
    return(is.null(ended_warning(fit$series, fit$control)))
  }
  !names %in% names(which(has_ended(engine_values(last_rows(fit$series, stale_rows), fit$control))))
}

# The result of append_data(), where there may be no new day.
added_days <- function(fit, given) {
  inputs <- given[names(given) != "data"]
  if (is.null(given[["data"]])) {
    return(list(fit = with_dated_inputs(fit, own_dated(fit, inputs))))
  }
  added <- append_data(fit, given$data, inputs)
  lost_dates <- (has_dates(fit$series) || has_dates(added$new)) && !has_dates(added$fit$series)
  if (lost_dates && is.null(added$warnings)) {
    warn(
      "The fit and `newdata` do not have the same kind of dates, so the extended fit numbers its ",
      "rows. Give both with dates to keep them.", kind = "dates"
    )
  }
  added
}

# The `fit` with those of some `others` that it can take, and their `names`. Its days are not yet filtered again.
with_other_series <- function(fit, others, given) {
  before <- colnames(fit$series$values)
  reasons <- NULL
  for (name in colnames(others$values)) {
    values <- others$values[match(fit$series$time, others$time), name, drop = FALSE]
    grown <- tryCatch(latentvol_error = conditionMessage, {
      check_estimable(values[!is.na(values)], 0, name)
      with_series(fit, values, own_dated(fit, given), name %in% others[["changes"]])
    })
    if (is_fit(grown)) {
      fit <- grown
      fit$dropped <- if (!is.null(fit[["dropped"]])) fit$dropped[names(fit$dropped) != name]
    } else if (!name %in% names(fit[["dropped"]])) {
      reasons[name] <- grown
    }
  }
  if (length(reasons) > 0) {
    inform(ticked(names(reasons), most = 20), " is not added to the fit. ", reasons[[1]], kind = "missing")
  }
  list(fit = fit, names = setdiff(colnames(fit$series$values), before))
}

inform_of_extension <- function(fit, counts, added) {
  if (!is.null(counts)) {
    days <- paste0(count_text(counts), " ", names(counts), " ", period_unit(fit$series), ifelse(counts == 1, "", "s"))
    inform(
      "Took in ", enumerate(days), if (length(added) > 0) paste0(", and added ", ticked(added, most = 20)), ".",
      kind = "extension"
    )
  }
  text <- old_parameters_text(fit)
  if (!is.null(text)) {
    inform(text, kind = "old")
  }
}

# Says so if the estimates come from data that ended over a year before the fit's.
old_parameters_text <- function(fit) {
  times <- fit$series$time
  ends <- if (has_calendar(times)) calendar_days(times[c(fit$estimated_rows, length(times))])
  if (fit$df > 0 && isTRUE(diff(as.numeric(ends)) > 366)) {
    paste0(
      "The parameters are over a year old: their data end at ", format(ends[1]), ". `update(fit)` estimates them again."
    )
  }
}

# The fit's data as they were before extend_fit().
original_fit <- function(fit) {
  with_days(fit, seq_len(fit$estimated_rows))
}
