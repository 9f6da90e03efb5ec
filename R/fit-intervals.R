#' Covariances and confidence intervals
#'
#' The covariance is the inverse of the observed information. Wald intervals are symmetric on the
#' scale on which a parameter is unbounded (logit for `phi` and `rho`, logarithm for `sigma`, `nu`
#' and `skew`), so they never leave its range. The [quick-estimators] and [msv_fit()] always give a
#' sandwich covariance. So does a [spline][svm_spline] fit whose mean has more than a constant, since its Hessian
#' understates the errors of those coefficients.
#'
#' @section The slant:
#' The skewness of the skew normal grows as the cube of `slant`, so the likelihood is level at zero and its curvature
#' misleads. The interval of `slant` is therefore always the profile one, here and in [summary()] and [tidy()], which
#' takes some tens of fits. With a prior it is the profile of the posterior density. `vcov()` has only the curvature.
#'
#' @section The sandwich:
#' If the model is wrong, the daily scores have another variance than the information, and are correlated. Their
#' covariances are summed with Bartlett's weights at three bandwidths: one day; the cube root of the length; and that
#' plus `15 / (1 - phi)` days, but at most an eighth of the length, or four times its root.
#'
#' Such sums are noisy, and a test that trusts a low one rejects too often. So the sandwich starts from the information,
#' and each bandwidth raises it only in the directions in which it shows more, discounted by what chance would show. **A
#' sandwich standard error is thus never below the Hessian's**, and is too large if the scores are negatively
#' correlated. A profile interval scales the likelihood ratio by the ratio of the two variances.
#'
#' The [quick-estimators] and [msv_fit()] have no information to start from, and use the widest bandwidth alone.
#'
#' A [baseline_fit()] has the usual robust errors of GARCH, those of Bollerslev and Wooldridge (1992), as fGarch gives
#' with `cond.dist = "QMLE"`. They allow for a wrong error distribution, but not for autocorrelation.
#'
#' @param object A fit.
#' @param parm Names or positions in `coef(object)`. The default is all that were estimated.
#' @param level The confidence level.
#' @param type `"hessian"`, or `"sandwich"`, which stays valid when the error distribution is wrong or the errors are
#'   autocorrelated.
#' @param method `"wald"`, or `"profile"`: the values that a likelihood ratio test does not reject.
#'   Where the likelihood never falls far enough, a profile interval runs to the end of the range.
#' @param ... Not used.
#' @return A matrix with a row for each parameter, `NA` where it has no standard error.
#' @references Bollerslev, T. and Wooldridge, J. M. (1992). Quasi-maximum likelihood estimation and inference in dynamic
#'   models with time-varying covariances. Econometric Reviews 11, 143-172.
#'
#'   Newey, W. K. and West, K. D. (1987). A simple, positive semi-definite, heteroskedasticity and
#'   autocorrelation consistent covariance matrix. Econometrica 55, 703-708.
#'
#'   White, H. (1982). Maximum likelihood estimation of misspecified models. Econometrica 50, 1-25.
#' @name intervals
#' @family fitting
#' @examples
#' fit <- svm_fit(log_returns(EuStockMarkets[, "DAX"]), mean = "zero")
#' sqrt(diag(vcov(fit)))
#' sqrt(diag(vcov(fit, type = "sandwich")))
#' confint(fit, "phi", method = "profile")
NULL

#' @rdname intervals
#' @export
vcov.latentvol_fit <- function(object, type = "hessian", ...) {
  check_dots_empty(...)
  object <- current_format(object)
  free <- object$status != "fixed"
  covariance_of(object, type)[free, free, drop = FALSE]
}

covariance_of <- function(fit, type) {
  plain <- check_choice(type, c("hessian", "sandwich"), "type") == "hessian" && !needs_sandwich(fit)
  if (plain || traits(fit)$sandwich == "built in" || !any(fit$status == "estimated")) {
    return(fit$covariance)
  }
  covariance <- with_all_parameters(fit)$covariance
  used <- with_all_parameters(fit)$status == "estimated"
  request <- estimation_request(fit, "A sandwich covariance", traits(fit)$sandwich == "available", "`baseline_fit()`")
  # Along the columns of a root of the covariance, the information is the identity.
  root <- covariance_root(covariance[used, used, drop = FALSE])
  request$directions <- matrix(0, length(used), ncol(root))
  request$directions[used, ] <- root
  middle <- matrix(engine_call("score_covariance", request)$covariance, ncol(root))
  sandwich <- root %*% middle %*% t(root)
  covariance[used, used] <- (sandwich + t(sandwich)) / 2
  covariance[names(fit$status), names(fit$status)]
}

# Whether a fit needs sandwich errors even by default. A spline follows chance ripples in the errors, and the Hessian
# takes those for information about the mean's slopes.
needs_sandwich <- function(fit) {
  slopes <- setdiff(c(fit$model$betas, fit$model$regressors), "beta0")
  !is.null(fit[["spline"]]) && any(fit$status[slopes] == "estimated")
}

# A matrix R with R R' = covariance. Seasons add up to zero, so the covariance may be singular, and R then has fewer
# columns.
covariance_root <- function(covariance) {
  parts <- eigen(stats::cov2cor(covariance), symmetric = TRUE)
  kept <- parts$values > 1e-13 * parts$values[1]
  sqrt(diag(covariance)) * parts$vectors[, kept, drop = FALSE] %*% diag(sqrt(parts$values[kept]), sum(kept))
}

# The request for the days from which the parameters were estimated, without those that extend_fit() added. Unless the
# `purpose` is `possible` for this fit, it stops, and names the fits that would do: the SV model's by maximum
# likelihood, and those of any `other` function.
estimation_request <- function(fit, purpose, possible = traits(fit)$profile, other = NULL) {
  if (!possible) {
    abort(
      purpose, " needs a fit by ", enumerate(c("`svm_fit(method = \"ml\")`", other), "or"), ". Use the default, or ",
      if (is.null(fit[["members"]])) "`bootstrap_fit()`." else "ask one of the `$members`."
    )
  }
  point_request(original_fit(fit))
}

#' @rdname intervals
#' @export
confint.latentvol_fit <- function(object, parm, level = 0.95, method = "wald", type = "hessian", ...) {
  check_dots_empty(...)
  object <- current_format(object)
  parm <- select_parameters(object, if (!missing(parm)) parm)
  tails <- interval_tails(level)
  se <- standard_errors(object, type)[parm]
  bounds <- if (check_choice(method, c("wald", "profile"), "method") == "wald") usual_bounds else profile_bounds
  label_intervals(bounds(object, se, tails), parm, tails)
}

# The intervals that a table shows beside the standard errors `se`. If those are the fit's `own`, the intervals are
# those of confint(), which for a posterior are quantiles.
table_intervals <- function(fit, se, level, own) {
  terms <- names(fit$coefficients)
  tails <- interval_tails(level)
  if (own) confint(fit, terms, level) else label_intervals(usual_bounds(fit, se, tails), terms, tails)
}

# The intervals of the coefficients that have these standard errors. They are Wald's, except that a slant has its
# profile interval.
usual_bounds <- function(fit, se, tails) {
  terms <- names(se)
  bounds <- matrix(wald_bounds(fit$coefficients[terms], se, fit$ranges[terms, , drop = FALSE], tails), ncol = 2)
  owners <- slant_owners(fit)
  for (term in intersect(terms, names(owners))) {
    rows <- terms == term
    slant_se <- stats::setNames(se[rows], rep("slant", sum(rows)))
    bounds[rows, ] <- profile_bounds(owners[[term]], slant_se, tails)
  }
  bounds
}

# Under a wrong model the signed root of the likelihood ratio is too large, by as much as the standard errors `se`
# exceed the Hessian's.
ratio_inflation <- function(fit, se) {
  inflation <- se / sqrt(diag(fit$covariance))[names(se)]
  ifelse(is.na(inflation), 1, inflation)
}

profile_bounds <- function(fit, se, tails) {
  free <- fit$status[names(se)] != "fixed"
  request <- new_request(
    estimation_request(fit, "A profile interval"),
    indices = match(names(se), names(point_values(fit)))[free] - 1, se = sqrt(diag(fit$covariance))[names(se)][free],
    z = stats::qnorm(tails[2]) * ratio_inflation(fit, se)[free]
  )
  bounds <- matrix(NA_real_, length(se), 2)
  bounds[free, ] <- matrix(engine_call("profile", request, "Profiling")$ends, ncol = 2, byrow = TRUE)
  bounds
}

standard_errors <- function(fit, type = "hessian") {
  stats::setNames(sqrt(diag(covariance_of(current_format(fit), type))), names(fit$coefficients))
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
  tail <- (1 - check_level(level)) / 2
  c(tail, 1 - tail)
}

label_intervals <- function(bounds, parm, tails) {
  labels <- paste(format(100 * tails, trim = TRUE, scientific = FALSE, digits = 3), "%")
  matrix(bounds, ncol = 2, dimnames = list(parm, labels))
}

wald_bounds <- function(estimate, se, ranges, tails) {
  request <- list(estimates = estimate, se = se, lower = ranges[, "lower"], upper = ranges[, "upper"])
  engine_call("wald", new_request(request, z = stats::qnorm(tails[2])))$ends
}

percentile_intervals <- function(draws, level) {
  tails <- interval_tails(level)
  label_intervals(t(apply(draws, 2, stats::quantile, tails, names = FALSE)), colnames(draws), tails)
}
