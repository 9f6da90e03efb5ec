#' Fit a multivariate stochastic volatility model
#'
#' The model of Harvey, Ruiz and Shephard, by quasi-maximum likelihood or from its exact posterior. Each series has its
#' own log-variance, as in [svm_fit()] with normal errors. The errors of the series are correlated, and so
#' are the shocks to their log-variances.
#'
#' The Kalman filter runs on the log squared returns, less their means. Squares lose the sign of a
#' correlation and say little about a small one. So the quasi-likelihood has a second part, for how
#' often each pair of returns has the same sign. Half the log-determinant of `cor_volatility` is added
#' too, since noise alone would often make that matrix singular. [logLik()] reports the Kalman part alone.
#'
#' Standard errors are of the sandwich kind. Any value may be missing, and an exact zero counts as missing.
#'
#' @section Fixed parameters:
#' `fixed` holds any of the parameters, under either method. They have no standard errors, do not count as degrees of
#' freedom, and stay fixed in [update()], in the refits of [backtest()] and in [bootstrap_fit()]. With all of them
#' fixed, the model only filters.
#'
#' A `phi` of 1 makes that log-variance a random walk. It starts one shock away from `mu`, which is then the first
#' day's level and not a long-run mean. There are no stationary moments, so [model_moments()] refuses, and the half-life
#' and long-run volatility in [summary()] are infinite.
#'
#' @section The posterior:
#' `method = "bayes"` samples the parameters together with every log-variance, with no approximation, in four Markov
#' chains. They are lengthened, up to eightfold, until a fifth of the draws are effective, and follow [set.seed()].
#' That takes seconds for two series, and far longer for many.
#'
#' By default `mu` has the series' log-variance as its prior mean, and a standard deviation of 3; `phi` has
#' `prior_normal(4, 1.5)`, and `sigma` `prior_normal(-1.6, 1)`. Every correlation matrix is equally likely, among
#' those that have any fixed correlations.
#'
#' [coef()] gives the posterior means, [confint()] credible intervals and [as.matrix()] the draws. `ess`, `ess_tail`,
#' `rhat` and `mcse` are as in [svm_bayes()]. Everything else, forecasts included, comes from the Kalman filter at those
#' means, and [extend_fit()] leaves the draws as they are.
#'
#' @param y Returns of two to ten series: a matrix, `ts`, `zoo` or `xts` object, or a data frame with
#'   perhaps a date column. It may be long, with a date, a symbol and a value in each row.
#' @param mean `"constant"` takes each series' sample mean out first, and `"zero"` does not.
#' @param fixed Values to hold, named as [coef()] names them, such as `c(phi_DAX = 0.98)`. The names `mu`, `phi`,
#'   `sigma`, `cor_returns` and `cor_volatility` stand for all of that kind that are not named.
#' @param control Settings from [svm_control()]: `threads` and `max_iter`.
#' @param method `"qml"` or `"bayes"`.
#' @param draws For `"bayes"`, the number of draws to return.
#' @param prior For `"bayes"`, the priors of every series' `mu`, `phi` and `sigma`, from [svm_prior()].
#' @return A list of class `msv_fit`, for the [usual methods][svm_fit-methods], [decode()],
#'   [predict()][predict.latentvol_fit] and [bootstrap_fit()]. Its coefficients have names such as `phi_DAX`
#'   and `cor_returns_DAX_SMI`. Beside the fields of [svm_fit()] it has:
#'   * `parameters`: a matrix of each series' `mu`, `phi` and `sigma`.
#'   * `cor_returns`, `cor_volatility`: the correlation matrices of the errors and of the shocks.
#'   * `mean`: the means that were taken out.
#' @references Harvey, A. C., Ruiz, E. and Shephard, N. (1994). Multivariate stochastic variance models. Review of
#'   Economic Studies 61, 247-264.
#'
#'   Vehtari, A., Gelman, A., Simpson, D., Carpenter, B. and Burkner, P.-C. (2021). Rank-normalization, folding, and
#'   localization: An improved R-hat for assessing convergence of MCMC (with discussion). Bayesian Analysis 16, 667-718.
#' @family regimes and several series
#' @export
#' @examples
#' fit <- msv_fit(log_returns(EuStockMarkets[, c("DAX", "FTSE")]))
#' fit
#' fit$cor_returns
#' plot(fit)
#' update(fit, fixed = c(phi = 1))$parameters
msv_fit <- function(y, mean = "constant", fixed = NULL, control = svm_control(), method = "qml", draws = 2000,
                    prior = svm_prior()) {
  series <- as_panel(y, limits$msv_series)
  values <- series$values
  if (ncol(values) < 2) {
    abort("`y` has one series, but `msv_fit()` needs two to ten. For one, use `svm_fit()`.")
  }
  task <- new_task(
    c("msv_fit", "latentvol_panel"),
    model = list(kind = "msv", mean = check_choice(mean, c("constant", "zero"), "mean"), series = colnames(values)),
    method = check_choice(method, c("qml", "bayes"), "method"),
    control = refuse_rounded(check_control(control), "msv_fit"), series = series
  )
  check_data_size(task)
  doubts <- c(check_not_prices(series, control), panel_warnings(series, control))
  task$mean <- colMeans(engine_values(series, control), na.rm = TRUE) * (mean == "constant")
  fixed <- check_msv_fixed(fixed, task$model)
  if (anyNA(fixed)) {
    known <- replace(values, !scored_cells(task), NA)
    check_panel_estimable(known, sum(is.na(fixed)), colSums(values == 0, na.rm = TRUE))
  }
  if (method == "bayes") {
    fit <- msv_posterior(task, fixed, draws, prior)
  } else {
    reply <- engine_call("fit", new_request(data_request(task), fixed = fixed), "Fitting")
    fit <- new_fit(task, reply)
    fit$warnings <- msv_warnings(fit, colnames(values)[reply$unclustered + 1])
  }
  fit[c("parameters", "cor_returns", "cor_volatility")] <- msv_parameters(fit$coefficients, colnames(values))
  fit$warnings <- c(doubts, fit$warnings)
  fit$call <- match.call()
  raise_warnings(fit)
}

msv_parameters <- function(values, series) {
  own <- seq_len(3 * length(series))
  pairs <- matrix(values[-own], ncol = 2)
  list(
    matrix(values[own], ncol = 3, dimnames = list(series, c("mu", "phi", "sigma"))),
    correlation_matrix(pairs[, 1], series), correlation_matrix(pairs[, 2], series)
  )
}

msv_warnings <- function(fit, unclustered) {
  as.character(c(
    convergence_warning(fit),
    if (length(unclustered) > 0) {
      paste0(
        ticked(unclustered), " shows little or no volatility clustering, so its `phi`, `sigma` and volatility ",
        "correlations are not determined and have no standard errors. Drop it, or use a longer series."
      )
    },
    limit_warnings(fit), if (length(unclustered) == 0) flat_warning(fit)
  ))
}

# nolint start: object_name_linter.

#' @export
fit_title.msv_fit <- function(fit) {
  c(
    paste("Multivariate stochastic volatility,", length(fit$mean), "series"),
    paste0(method_text(fit), ", ", periods_text(fit)), if (fit$method == "bayes") sampler_text(fit)
  )
}

#' @export
refit_arguments.msv_fit <- function(fit, changes) {
  c(fit[["settings"]], list(
    y = fit$series, mean = fit$model$mean, fixed = fit$coefficients[fit$status == "fixed"], control = fit$control,
    method = fit$method
  ))
}

#' @export
traits.msv_fit <- function(x) {
  new_traits(
    "log_variance", "quasi", joint = TRUE, random = x$method == "bayes", sandwich = "built in",
    values_per_day = c("The filter's covariances" = ncol(x$series$values)^2)
  )
}

#' @export
data_request.msv_fit <- function(x) {
  sampling <- if (!is.null(x[["prior"]])) sampler_request(x$model, x$prior, x$settings)[c("priors", "count")]
  new_request(NextMethod(), means = x$mean, sampling)
}

#' @export
scored_cells.msv_fit <- function(x) {
  NextMethod() & x$series$values != 0
}

#' @export
decay_rates.msv_fit <- function(fit) {
  fit$parameters[, "phi"]
}

# nolint end
