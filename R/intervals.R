#' Covariances and confidence intervals
#'
#' The covariance is the inverse of the observed information. Wald intervals are symmetric on the
#' scale on which a parameter is unbounded (logit for `phi` and `rho`, logarithm for `sigma`, `nu`
#' and `skew`), so they never leave its range.
#'
#' @param object A fit.
#' @param parm Names or positions in `coef(object)`. The default is all that were estimated.
#' @param level The confidence level.
#' @param ... Not used.
#' @return A matrix with a row for each parameter, `NA` where it has no standard error.
#' @name intervals
#' @family fitting
#' @examples
#' fit <- svm_fit(log_returns(EuStockMarkets[, "DAX"]), mean = "zero")
#' sqrt(diag(vcov(fit)))
#' confint(fit, "phi", level = 0.99)
NULL

#' @rdname intervals
#' @export
vcov.latentvol_fit <- function(object, ...) {
  check_dots_empty(...)
  free <- current_format(object)$status != "fixed"
  object$covariance[free, free, drop = FALSE]
}

#' @rdname intervals
#' @export
confint.latentvol_fit <- function(object, parm, level = 0.95, ...) {
  check_dots_empty(...)
  object <- current_format(object)
  parm <- select_parameters(object, if (!missing(parm)) parm)
  tails <- interval_tails(level)
  bounds <- wald_bounds(
    object$coefficients[parm], standard_errors(object)[parm],
    object$ranges[parm, , drop = FALSE], tails
  )
  label_intervals(bounds, parm, tails)
}

standard_errors <- function(fit) {
  stats::setNames(sqrt(diag(fit$covariance)), names(fit$coefficients))
}

select_parameters <- function(fit, parm) {
  known <- names(fit$coefficients)
  chosen <- if (is.numeric(parm)) known[parm] else parm %||% known[fit$status != "fixed"]
  if (!is.character(chosen) || !all(chosen %in% known)) {
    abort("`parm` must pick from ", ticked(known, most = 20), ", but it is ", describe(parm), ".")
  }
  chosen
}

interval_tails <- function(level) {
  tail <- (1 - check_probability(level, "level")) / 2
  c(tail, 1 - tail)
}

label_intervals <- function(bounds, parm, tails) {
  labels <- paste(format(100 * tails, trim = TRUE, scientific = FALSE, digits = 3), "%")
  matrix(bounds, ncol = 2, dimnames = list(parm, labels))
}

wald_bounds <- function(estimate, se, ranges, tails) {
  lower <- ranges[, "lower"]
  width <- ranges[, "upper"] - lower
  above <- estimate - lower
  vapply(stats::qnorm(tails), FUN.VALUE = estimate, function(z) {
    share <- above / width
    logit <- log(share / (1 - share)) + z * se / (above * (1 - share))
    ifelse(
      is.finite(width), lower + width * stats::plogis(logit),
      ifelse(is.finite(lower), lower + above * exp(z * se / above), estimate + z * se)
    )
  })
}
