# The posterior of the multivariate model: see ?msv_fit.

msv_posterior <- function(task, fixed, draws, prior) {
  free <- is.na(fixed)
  if (!any(free)) {
    abort("With every parameter in `fixed` there is no posterior. Free at least one, or use `method = \"qml\"`.")
  }
  check_prior(prior)
  task$settings <- list(draws = check_count(draws, "draws", least = 100, most = limits$draws), prior = prior)
  defaults <- describe_parameters(task$model, data_request(task))
  own <- seq_len(3 * length(task$model$series))
  named <- defaults$names[own]
  task$prior <- Map(named, defaults$prior_mean[own], defaults$prior_sd[own], f = function(name, mean, sd) {
    prior[[sub("_.*", "", name)]] %||% prior_normal(mean, sd)
  })
  reply <- engine_call("fit", new_request(data_request(task), fixed = fixed, seed = draw_seed()), "Sampling")
  names <- defaults$names
  sample <- matrix(reply$draws, ncol = length(names), byrow = TRUE, dimnames = list(NULL, names))
  covariance <- replace(stats::cov(sample), !outer(free, free, "&"), NA)
  reply[c("covariance", "status", "converged")] <- list(covariance, ifelse(free, "estimated", "fixed"), 1)
  fit <- new_fit(task, reply)
  fit[c("draws", "sampler", "chains", "ess", "ess_tail", "rhat", "mcse")] <- list(
    sample, "mcmc", as.integer(reply$chains), min(reply$bulk_sizes), min(reply$tail_sizes),
    stats::setNames(reply$rhat, names[free]), stats::setNames(reply$mean_errors, names[free])
  )
  fit$warnings <- as.character(chain_warning(fit))
  fit$converged <- length(fit$warnings) == 0
  fit
}

#' @export
as.matrix.msv_fit <- function(x, ...) {
  if (current_format(x)$method == "bayes") as.matrix.svm_bayes(x, ...) else NextMethod()
}

#' @export
confint.msv_fit <- function(object, ...) {
  if (current_format(object)$method == "bayes") confint.svm_bayes(object, ...) else NextMethod()
}

# nolint start: object_name_linter.

#' @exportS3Method posterior::as_draws
as_draws.msv_fit <- function(x, ...) {
  if (current_format(x)$method != "bayes") {
    abort("This fit has no draws. Use `msv_fit(method = \"bayes\")`.")
  }
  as_draws.svm_bayes(x, ...)
}

#' @exportS3Method posterior::as_draws_df
as_draws_df.msv_fit <- as_draws_df.svm_bayes

# nolint end
