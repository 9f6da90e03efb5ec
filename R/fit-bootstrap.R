#' The parametric bootstrap
#'
#' Simulates series from a fit, with its gaps and regressors, and estimates the model again on each.
#' A replicate that fails is counted, reported and left out. One that ends at a boundary is kept.
#'
#' @section Parallel work:
#' The work runs on Java threads. If you have set a [future::plan()], such as `"multisession"` or a
#' cluster, it runs on that plan's workers through future.apply, with one thread each unless
#' [svm_control()] says otherwise. Under a plan that forks, such as `"multicore"`, it stays on threads and
#' says so. Results follow [set.seed()], and are the same either way.
#'
#' @param fit A fit.
#' @param n The number of replicates.
#' @param object,x A result of `bootstrap_fit()`.
#' @param parm Names or positions of parameters.
#' @param level The level of the percentile intervals.
#' @param digits The number of significant digits to print. The default follows `options(digits)`, less 3.
#' @param ... For `plot()`, graphical arguments. Otherwise not used.
#' @return A list of class `svm_bootstrap`, for [confint()], [vcov()] and [as.matrix()].
#'   * `estimate`, `se`, `bias`: the fit's estimates, and their standard errors and biases.
#'   * `correlation`: the estimators' correlations.
#'   * `replicates`: a row for each that succeeded.
#'   * `n`, `failed`: the numbers tried and failed. `failures` has the reasons.
#'   * `density`: for a spline, the error density at points `x`: its `estimate` and a pointwise 95%
#'     band from `lower` to `upper`. `plot()` draws it, and otherwise the replicates.
#' @references Zucchini, W. and MacDonald, I. L. (2009). Hidden Markov Models for Time Series: An Introduction Using R,
#'   section 13.3.4. Chapman and Hall/CRC.
#' @family fitting
#' @export
#' @examples
#' fit <- svm_fit(log_returns(EuStockMarkets[1001:1860, "DAX"]), mean = "zero")
#' set.seed(1)
#' replicates <- bootstrap_fit(fit, n = 10) # A study needs hundreds
#' replicates
#' confint(replicates, level = 0.9)
bootstrap_fit <- function(fit, n = 500) {
  fit <- check_fit(fit)
  if (traits(fit)$random) {
    abort("`bootstrap_fit()` needs a point estimate, not a posterior, whose draws show its uncertainty.")
  }
  if (!is.null(fit[["members"]])) {
    abort("A pool is no single model from which to simulate and refit. Bootstrap one of its `$members`.")
  }
  n <- check_count(n, "n", least = 2, most = limits$draws)
  free <- fit$status != "fixed"
  if (!any(free)) {
    abort("Every parameter of this fit is fixed, so there is nothing to bootstrap. Free at least one.")
  }
  original <- original_fit(fit)
  original["xreg"] <- list(complete_regressors(original[["xreg"]]))
  request <- new_request(point_request(original), seed = draw_seed())
  items <- lapply(seq_len(n), function(i) list(replicate = i))
  replies <- run_batch("replicate", request, items, fit$control, "Bootstrapping")
  failed <- vapply(replies, function(reply) !is.null(reply[["failure"]]), NA)
  failures <- data.frame(replicate = which(failed), reason = vapply(replies[failed], failure_text, ""))
  if (sum(!failed) < 2) {
    abort(sum(failed), " of ", n, " replicates failed (", failures$reason[1], "). Check the fit's own warnings.")
  }
  values <- do.call(rbind, lapply(replies[!failed], `[[`, "values"))
  colnames(values) <- names(point_values(fit))
  replicates <- values[, names(fit$coefficients)[free], drop = FALSE]
  covariance <- stats::cov(replicates)
  result <- structure(
    list(
      format_version = format_version, title = fit_title(fit)[1], estimate = fit$coefficients[free],
      se = sqrt(diag(covariance)), bias = colMeans(replicates) - fit$coefficients[free],
      correlation = covariance / sqrt(diag(covariance) %o% diag(covariance)),
      replicates = replicates, n = n, failed = sum(failed), failures = failures,
      density = if (!is.null(fit[["spline"]])) density_band(fit$spline, values)
    ),
    class = "svm_bootstrap"
  )
  result$warnings <- as.character(c(replicate_warning(result), if (has_prior(fit)) shrunk_replicates_text))
  raise_warnings(result)
}

shrunk_replicates_text <- paste(
  "The prior draws every replicate to the same centre, so their spread is that of the estimator, and understates the",
  "uncertainty about the parameters. For that, use `confint()` of the fit."
)

replicate_warning <- function(result) {
  if (result$failed > 0) {
    paste0(
      result$failed, " of ", result$n, " replicates failed and are left out (",
      result$failures$reason[1], "). If many fail, the intervals are too narrow. See `$failures`."
    )
  }
}

#' @rdname bootstrap_fit
#' @export
confint.svm_bootstrap <- function(object, parm, level = 0.95, ...) {
  check_dots_empty(...)
  shape <- list(coefficients = object$estimate, status = "estimated")
  percentile_intervals(as.matrix(object)[, select_parameters(shape, if (!missing(parm)) parm), drop = FALSE], level)
}

#' @rdname bootstrap_fit
#' @export
vcov.svm_bootstrap <- function(object, ...) {
  warn_dots_unused(...)
  stats::cov(as.matrix(object))
}

#' @rdname bootstrap_fit
#' @export
as.matrix.svm_bootstrap <- function(x, ...) {
  warn_dots_unused(...)
  current_format(x)$replicates
}

#' @export
coef.svm_bootstrap <- function(object, ...) {
  warn_dots_unused(...)
  current_format(object)$estimate
}

#' @export
summary.svm_bootstrap <- function(object, ...) {
  warn_dots_unused(...)
  object
}

#' @rdname bootstrap_fit
#' @export
print.svm_bootstrap <- function(x, digits = 4, ...) {
  warn_dots_unused(...)
  writeLines(c(x$title, paste0("Parametric bootstrap: ", x$n, " replicates, ", x$failed, " failed"), ""))
  table <- cbind(Estimate = x$estimate, Bias = x$bias, `Std. Error` = x$se, confint(x))
  print_estimates(table, "estimated", shown_digits(digits, missing(digits)))
  if (length(x$estimate) <= 10) {
    writeLines(c("", "Correlations:"))
    print(round(x$correlation, 2))
  }
  print_warnings(x$warnings)
  invisible(x)
}

# The pointwise band of the densities in `values`, which has a row for each replicate.
density_band <- function(spline, values) {
  x <- density_points(spline)
  densities <- apply(values, 1, function(row) dsmn(x, with_weights(spline, row)))
  ends <- apply(densities, 1, stats::quantile, c(0.025, 0.975))
  data.frame(x = x, estimate = dsmn(x, spline), lower = ends[1, ], upper = ends[2, ])
}
