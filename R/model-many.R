#' Fit one model to many series
#'
#' Fits each series as [svm_fit()] would. A series that cannot be fitted gets its error in place of
#' a fit, and costs no other series its fit. One warning names those, and others the doubtful fits,
#' one for each kind of doubt.
#'
#' @section Forecasts of many series:
#' [tail_risk()], [predict()][predict.latentvol_fit], [extend_fit()] and [backtest()] take a result of `svm_fit_many()`,
#' and work on its series in parallel. Tables get a column `series`. `newdata` has a part for each series, in any form
#' that `svm_fit_many()` takes; one day may be a named vector. The other new inputs may have a part for each too.
#'
#' A series that fails is left out, with a warning, and costs no other its result. `extend_fit()` leaves such a fit as
#' it was, and adds the reason to its warnings.
#' @inheritSection bootstrap_fit Parallel work
#' @param series A list of series, or a matrix, time series or data frame with one in each column.
#'   A data frame may also have a date column, or be long: a date, a symbol and a return in each row.
#' @param ... Arguments of [svm_fit()]. The [side-inputs] and `xreg` may be lists with a part for each
#'   series, and `realized` may have a column for each. For `tidy()`, those of [tidiers].
#' @param fitter [svm_fit()], [auto_fit()] or [baseline_fit()], whose arguments `...` then has.
#' @param x A result of `svm_fit_many()`.
#' @return A named list of fits and errors, of class `svm_fit_list`. `tidy()` and `glance()` give
#'   one table with a column `series`; `glance()` has a row, and the `error`, for a failed one too. Its column
#'   `warnings` has each fit's doubts: a search can converge to a fit that is not to be trusted.
#' @family fitting
#' @order 1
#' @export
#' @examples
#' fits <- svm_fit_many(log_returns(EuStockMarkets), family = "t", mean = "constant")
#' fits
#' subset(tidy(fits), term == "phi")
svm_fit_many <- function(series, ..., fitter = svm_fit) {
  series <- split_series(series)
  steps <- fitter_steps(fitter)
  control <- steps$check(...)
  arguments <- own_arguments(list(...), names(series))
  results <- Map(series, arguments, f = function(y, own) {
    tryCatch(do.call(steps$task, c(list(y), own)), latentvol_error = identity)
  })
  ready <- !is_failure(results)
  if (any(ready)) {
    replies <- run_batch("fit", list(), lapply(results[ready], task_request), control, "Fitting")
    results[ready] <- Map(results[ready], replies, f = function(task, reply) {
      tryCatch(steps$finish(task, unless_failed(reply)), latentvol_error = identity)
    })
  }
  warn_each(batch_warnings(results))
  structure(lapply(results, without_kinds), class = "svm_fit_list")
}

# How a fitting function checks the arguments that all series share, makes a task, and makes a fit of the reply. Each
# function names its own steps, in its attribute `fitter`.
fitter_steps <- function(fitter) {
  quiet_baseline_task <- function(...) suppressWarnings(baseline_task(...), classes = "latentvol_argument_warning")
  switch(c(attr(fitter, "fitter"), "none")[1],
    sv = list(check = check_shared_arguments, task = function(...) prepare_task(fit_task(...)), finish = new_svm_fit),
    baseline = list(check = check_baseline_arguments, task = quiet_baseline_task, finish = new_baseline_fit),
    auto = list(check = check_auto_arguments, task = auto_task, finish = new_auto_fit),
    abort("`fitter` must be the function `svm_fit`, `auto_fit` or `baseline_fit`.")
  )
}
