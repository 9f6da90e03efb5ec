# How each kind of fit answers zero_is_null() and slant_owners(), two generics of R/generics.R. A coefficient can be
# tested if zero lies inside its range and switches its term off.

# nolint start: object_name_linter.

#' @export
zero_is_null.svm_fit <- function(fit) {
  switches <- c(fit$model$betas, input_coefficients(fit$model), "slant", "rho", "rho_slow", "tau1", "tau2")
  names(fit$coefficients) %in% switches
}

# A weight of zero in a GARCH equation is on the boundary, and can leave the other weight without a meaning.
#' @export
zero_is_null.baseline_fit <- function(fit) {
  grepl("^(mean|gamma|tau[12]|(beta|gamma)_(day|week|month))$", names(fit$coefficients))
}

# If the states are not clearly distinct, nothing is tested. A spurious state holds whichever days look alike, so its
# mean or correlation often seems significant.
#' @export
zero_is_null.regime_fit <- function(fit) {
  grepl("^(mean_|cor_|trend$)", names(fit$coefficients)) & is.null(distinctness_warning(fit))
}

# The standard error of a correlation of volatilities is too noisy for a test.
#' @export
zero_is_null.msv_fit <- function(fit) {
  startsWith(names(fit$coefficients), "cor_returns_")
}

# A pool has only its members' Hessian errors, so a member that needs sandwich errors is not tested.
#' @export
zero_is_null.pool_fit <- function(fit) {
  as.logical(unlist(lapply(fit$members, function(member) tested_coefficients(member) & !needs_sandwich(member))))
}

# A regressor may be called "slant" too.
#' @export
slant_owners.svm_fit <- function(fit) {
  slanted <- "slant" %in% setdiff(names(which(fit$status != "fixed")), fit$model$regressors)
  if (slanted && fit$method == "ml") list(slant = fit) else list()
}

#' @export
slant_owners.pool_fit <- function(fit) {
  do.call(c, lapply(fit$members, function(member) slant_owners(member)))
}

# nolint end
