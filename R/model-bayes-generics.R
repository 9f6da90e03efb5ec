# How a posterior answers the generics of R/generics.R.

# nolint start: object_name_linter.

#' @export
fit_title.svm_bayes <- function(fit) {
  c(model_title(fit$model), paste0("Posterior from ", sample_text(fit), grid_text(fit$control)), sampler_text(fit))
}

#' @export
refit_arguments.svm_bayes <- function(fit, changes) {
  c(model_arguments(fit, changes), fit$settings)
}

#' @export
fit_request.svm_bayes <- function(fit, most = forecast_draws, merge = TRUE) {
  sampler <- sampler_request(fit$model, fit$prior, fit$settings)
  changed_request(point_request(fit), sampler, weighted_draws(fit, most, merge))
}

#' @export
filter_new_days.svm_bayes <- function(fit, known, reply = NULL) {
  request <- fit_request(fit, Inf)
  reply <- reply %||% extension(fit, known, request)
  fit <- reweight_posterior(with_likelihood(fit, reply), reply, request$merged)
  list(fit = fit, warnings = c(accuracy_warning(reply), grid_warnings(reply), fit$sampled$warning))
}

# nolint end
