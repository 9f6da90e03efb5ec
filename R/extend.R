#' Filter new returns into a fit
#'
#' Adds returns to the end of a fit's data without changing its parameters. Decoding, residuals,
#' forecasts and the log-likelihood are then those of the whole series at these parameters.
#' Standard errors and intervals still belong to the data that gave the estimates.
#'
#' @param fit A fit.
#' @param newdata The returns that follow the fit's data, in any form that [svm_fit()] takes. Their
#'   dates must come after the fit's. If only one of the two has dates, rows are numbered.
#' @param newxreg For a fit with regressors, their values: a row for each new return.
#' @return A fit.
#' @family forecasting
#' @export
#' @examples
#' y <- as.numeric(log_returns(EuStockMarkets[, "DAX"]))
#' fit <- svm_fit(y, family = "t")
#' tail_risk(extend_fit(fit, -4.2))
extend_fit <- function(fit, newdata, newxreg = NULL) {
  fit <- check_point_fit(fit, "extend_fit")
  new <- as_returns(newdata, "newdata", may_trend = !is.null(newxreg))
  whole <- append_data(fit, new, newxreg)
  if ((has_dates(fit$series) || has_dates(new)) && !has_dates(whole$series)) {
    warn(
      "The fit and `newdata` do not have the same kind of dates, so the extended fit numbers its ",
      "rows. Give both with dates to keep them."
    )
  }
  whole$fixed <- whole$start <- point_values(fit)
  reply <- engine_call("fit", task_request(whole), "Filtering")
  fit[c("series", "xreg")] <- list(whole$series, whole$xreg)
  fit$loglik <- reply$loglik
  fit$state <- reply$state
  fit$nobs <- sum(scored_rows(fit))
  fresh <- c(accuracy_warning(reply), grid_warnings(reply))
  raise_warnings(list(warnings = fresh))
  fit$warnings <- union(fit$warnings, fresh)
  fit
}

# The fit with new rows on its series and regressors. Nothing else in it is brought up to date.
append_data <- function(fit, new, newxreg) {
  fit["xreg"] <- list(rbind(fit$xreg, as_new_regressors(newxreg, fit$model, nrow(new$values), new)))
  fit$series <- append_series(fit$series, new)
  fit
}

append_series <- function(old, new) {
  last <- old$time[length(old$time)]
  comparable <- identical(class(old$time), class(new$time)) && new$container != "plain"
  if (comparable && old$container != "plain" && new$time[1] <= last) {
    abort(
      "`newdata` starts at ", format(new$time[1]), ", but the fit's data run to ", format(last),
      ". Give only the returns that come after them."
    )
  }
  whole <- old
  whole$values <- rbind(old$values, new$values)
  whole$rows <- seq_len(nrow(whole$values))
  if (old$container == "ts" && !has_dates(new)) {
    whole$time <- c(old$time, last + seq_along(new$time) / old$frequency)
  } else if (comparable && old$container != "plain") {
    whole$time[length(old$time) + seq_along(new$time)] <- new$time
  } else {
    whole[c("time", "container")] <- list(whole$rows, "plain")
  }
  whole
}

# The fit's data as they were before extend_fit().
original_fit <- function(fit) {
  rows <- seq_len(fit$estimated_rows)
  fit$series[c("values", "time", "rows")] <- list(fit$series$values[rows, , drop = FALSE], fit$series$time[rows], rows)
  fit["xreg"] <- list(fit$xreg[rows, , drop = FALSE])
  fit
}
