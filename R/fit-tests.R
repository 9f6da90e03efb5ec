# The tests that single coefficients are zero: see ?tidiers.

# Which coefficients have a test. A prior pulls an estimate and narrows its spread, so their ratio is no test.
tested_coefficients <- function(fit) {
  # A pool has no prior of its own. Its zero_is_null() asks each member.
  believed <- is.null(fit[["members"]]) && (traits(fit)$random || has_prior(fit))
  # The likelihood ratio of a slant needs no standard error.
  measured <- fit$status == "estimated" | names(fit$coefficients) %in% names(slant_owners(fit))
  zero_is_null(fit) & measured & !believed
}

# For each coefficient, a statistic that is standard normal if it is zero, or NA. `se` are all their standard errors.
zero_statistics <- function(fit, se) {
  tested <- tested_coefficients(fit)
  statistics <- replace(wald_statistics(fit, se), !tested, NA)
  owners <- slant_owners(fit)
  for (term in intersect(names(owners), names(fit$coefficients)[tested])) {
    statistics[[term]] <- slant_statistic(owners[[term]]) / ratio_inflation(fit, se[term])
  }
  statistics
}

# Returns say little about leverage, so its estimate strays far from zero by chance. Its standard error shrinks there,
# so their plain ratio would reject too often. Leverage is therefore tested on the scale atanh(), where the standard
# error stays nearly constant.
wald_statistics <- function(fit, se) {
  estimates <- fit$coefficients
  # In a pool, the member's name comes before "rho". A regressor may be called so too, but its range is unbounded.
  leverage <- grepl("(^|[.])rho(_slow)?$", names(estimates)) & fit$ranges[names(estimates), "lower"] == -1
  rho <- estimates[leverage]
  replace(estimates, leverage, atanh(rho) * (1 - rho^2)) / se
}

# The signed root of the likelihood ratio against symmetric errors, on the days that the estimates came from.
slant_statistic <- function(fit) {
  request <- estimation_request(fit, "The test of `slant`")
  highest <- function(held) {
    restricted <- changed_request(request, fixed = held, start = held)
    engine_call("fit", restricted, "Fitting", fit_work(fit$estimated_rows))$loglik
  }
  gain <- highest(fit$coefficients) - highest(replace(request$fixed, "slant", 0))
  sign(fit$coefficients[["slant"]]) * sqrt(2 * max(0, gain))
}
