#' Methods for posteriors
#'
#' [coef()] gives the posterior means and [vcov()] the posterior covariance.
#'
#' Under a diffuse prior a few far draws can decide a mean, as for `nu` when the tails may be normal. Such a
#' parameter has its median in place of the mean, and its median absolute deviation, [stats::mad()], in place of
#' the standard deviation. `$coef_type` and the printed table say which those are. That happens when the standard
#' deviation is over three times the deviation, the mean lies further than that from the median, or its Monte Carlo
#' error is over a third of it.
#'
#' @param x,object A result of [svm_bayes()].
#' @param parm Names or positions of parameters.
#' @param level The probability of the equal-tailed credible intervals.
#' @param which The plot: `"density"` (each prior against its posterior), `"pairs"`, `"trace"`, or
#'   the panels of [plot.svm_fit()].
#' @param digits The number of significant digits to print. The default follows `options(digits)`, less 3.
#' @param ... For `plot()`, graphical arguments. Otherwise not used.
#' @return `as.matrix()` gives the draws of the free parameters, which have equal weights; those of
#'   Markov chains stand chain after chain. `posterior::as_draws_df()` gives them with their chains.
#'   `summary()` gives a list whose `coefficients` has each parameter's mode, mean, median, standard
#'   deviation, interval and the Monte Carlo error of its mean. Its `half_life` and `long_run_sd` are those of
#'   [summary.latentvol_fit()], at the posterior's `centre`.
#' @name svm_bayes-methods
#' @family Bayesian inference
#' @examples
#' set.seed(1)
#' posterior <- svm_bayes(MASS::SP500[1:1500], mean = "zero", draws = 500)
#' confint(posterior)
#' cor(as.matrix(posterior))
#' plot(posterior, "pairs")
NULL

#' @rdname svm_bayes-methods
#' @export
as.matrix.svm_bayes <- function(x, ...) {
  warn_dots_unused(...)
  current_format(x)$draws[, x$status != "fixed", drop = FALSE]
}

# nolint start: object_name_linter.

#' @exportS3Method posterior::as_draws
as_draws.svm_bayes <- function(x, ...) {
  warn_dots_unused(...)
  draws <- as.matrix(x)
  posterior::as_draws_array(array(
    draws, c(nrow(draws) / x$chains, x$chains, ncol(draws)), list(NULL, NULL, colnames(draws))
  ))
}

#' @exportS3Method posterior::as_draws_df
as_draws_df.svm_bayes <- function(x, ...) {
  posterior::as_draws_df(posterior::as_draws(x, ...))
}

# nolint end

#' @rdname svm_bayes-methods
#' @export
confint.svm_bayes <- function(object, parm, level = 0.95, ...) {
  check_dots_empty(...)
  parm <- select_parameters(current_format(object), if (!missing(parm)) parm)
  percentile_intervals(object$draws[, parm, drop = FALSE], level)
}

#' @rdname svm_bayes-methods
#' @export
summary.svm_bayes <- function(object, level = 0.95, ...) {
  check_dots_empty(...)
  object <- current_format(object)
  result <- posterior_summary(object, level)
  structure(c(result, persistence(object)), class = class(result))
}

posterior_summary <- function(object, level) {
  names <- names(object$coefficients)
  table <- cbind(
    Mode = object$mode, Mean = replace(object$coefficients, names(which(object$coef_type == "median")), NA),
    Median = apply(object$draws, 2, stats::median),
    SD = standard_errors(object), confint(object, names, level), MCSE = unname(object$mcse[names])
  )
  structure(
    c(list(title = fit_title(object), coefficients = table), object[c("status", "criteria", "warnings", "coef_type")]),
    class = "summary.svm_bayes"
  )
}

#' @export
print.summary.svm_bayes <- function(x, digits = 4, ...) {
  warn_dots_unused(...)
  writeLines(c(x$title, ""))
  digits <- shown_digits(digits, missing(digits))
  print_estimates(x$coefficients, x$status, digits, by = "Median")
  medians <- names(which(x[["coef_type"]] == "median"))
  if (length(medians) > 0) {
    writeLines(strwrap(paste0(
      "A few far draws decide the mean of ", ticked(medians), ", so coef() gives the median, and SD is the median ",
      "absolute deviation."
    )))
  }
  shown <- x$criteria[intersect(c("DIC", "WAIC", "EAIC", "EBIC", "LPML", "LPS"), names(stats::na.omit(x$criteria)))]
  error <- x$criteria[["log_marginal_se"]]
  writeLines(c(
    "", if (length(shown) > 0) toString(
      sprintf(ifelse(names(shown) == "LPS", "%s %.4f", "%s %.1f"), names(shown), shown)
    ),
    paste0(
      sprintf("Log marginal likelihood %.2f", x$criteria[["log_marginal"]]),
      if (!is.na(error)) sprintf(", with error %.2f", error)
    )
  ))
  print_persistence(x, digits)
  print_warnings(x$warnings)
  invisible(x)
}

#' @rdname svm_bayes-methods
#' @export
print.svm_bayes <- function(x, digits = 4, ...) {
  warn_dots_unused(...)
  brief <- posterior_summary(current_format(x), 0.95)
  brief$coefficients <- brief$coefficients[, 2:6, drop = FALSE]
  print(brief, digits = shown_digits(digits, missing(digits)))
  invisible(x)
}

sampler_text <- function(fit) {
  diagnostic <- if (fit$sampler == "mcmc") {
    sprintf("%d Markov chains, R-hat at most %.3f", fit$chains, max(fit$rhat))
  } else {
    sprintf("importance sampling, Pareto k %.2f", fit$pareto_k)
  }
  paste0(count_text(nrow(fit$draws)), " draws, ", count_text(fit$ess), " effective, by ", diagnostic)
}

#' @export
glance.svm_bayes <- function(x, ...) {
  fit <- current_format(x)
  later <- names(fit$criteria) == "WAIC"
  cbind(
    NextMethod(), t(fit$criteria[!later]), ess = fit$ess, pareto_k = fit$pareto_k, ess_tail = fit$ess_tail,
    t(fit$criteria[later])
  )
}
