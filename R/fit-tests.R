# The tests that single coefficients are zero: see ?tidiers.

# Which coefficients have a test. A prior pulls an estimate and narrows its spread, so their ratio is no test.
tested_coefficients <- function(fit) {
  # A pool has no prior of its own, and asks each member.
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

# The standard error of a correlation shrinks as its estimate leaves zero, so their ratio rejects too often. On
# Fisher's scale, atanh(), it stays nearly the same.
wald_statistics <- function(fit, se) {
  estimates <- fit$coefficients
  named <- grepl("(^|[.])(rho$|rho_slow$|cor_)", names(estimates))
  correlations <- named & fit$ranges[names(estimates), "lower"] == -1
  r <- estimates[correlations]
  replace(estimates, correlations, atanh(r) * (1 - r^2)) / se
}

# The signed root of the likelihood ratio against symmetric errors, on the days that the estimates came from.
slant_statistic <- function(fit) {
  request <- estimation_request(fit, "The test of `slant`")
  highest <- function(held) {
    engine_call("fit", c(request, list(fixed = held, start = held)), "Fitting", fit_work(fit$estimated_rows))$loglik
  }
  gain <- highest(fit$coefficients) - highest(replace(request$fixed, "slant", 0))
  sign(fit$coefficients[["slant"]]) * sqrt(2 * max(0, gain))
}
