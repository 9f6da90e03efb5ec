#' Fit a stochastic volatility model
#'
#' Fits a stochastic volatility model by exact maximum likelihood, with standard errors. For the best forecasts with
#' nothing to choose, use [auto_fit()].
#'
#' @section The model:
#' \deqn{y_t = \beta_0 + \beta_1 y_{t-1} + \beta_2 e^{h_t} + x_t'b + e^{h_t/2} \epsilon_t}{
#'   y[t] = beta0 + beta1 y[t-1] + beta2 exp(h[t]) + x[t]'b + exp(h[t] / 2) eps[t]}
#' \deqn{h_{t+1} = \mu + \phi (h_t - \mu) + \sigma \eta_t}{
#'   h[t+1] = mu + phi (h[t] - mu) + sigma eta[t]}
#' The shock `eta` is standard normal, and the first `h` comes from the stationary distribution.
#' The error `eps` has unit scale, not unit variance: see [dsmn()]. Every result is in the units
#' of `y`.
#'
#' With leverage, `eps[t]` and the shock that makes `h[t+1]` are tied by a Gaussian copula with
#' correlation `rho`. For normal errors they are simply bivariate normal.
#'
#' A missing return adds nothing to the likelihood, the volatility moves on without leverage, and
#' as a lag it counts as zero. For each of its lags, a model conditions on one of the first returns that are not
#' missing, so [nobs()] is that much less.
#'
#' @section A random walk:
#' `fixed = c(phi = 1)` makes the log-variance a random walk, by maximum likelihood or QML. The first log-variance is
#' then `N(mu, sigma^2)`, so `mu` is where the walk starts. There is no long-run level: [model_moments()] refuses, and
#' the forecast variance grows with the horizon.
#'
#' @section Doubtful fits:
#' The fit warns, and repeats the warning when printed, if the search did not converge, if a
#' parameter ended at the edge of its range, or if the data cannot determine one. Such a parameter
#' has no standard error. The search keeps `sigma` between 0.0001 and 4, `nu` below 10,000, `skew`
#' between 0.1 and 10, `slant` between -20 and 20, `phi` between -0.998 and 0.999999, and `rho` between -0.995 and
#' 0.995.
#'
#' An exact zero among returns with mean zero makes the likelihood unbounded as `sigma` grows. The
#' fit is then the interior maximum. If over 3% of the returns are zeros, the search keeps `sigma` below
#' 1.5. From 10%, or ten in a row, the fit warns. From 25%, or 25 in a row, it stops. A search that runs
#' towards the infinite likelihood is cut short, and warns; a spline fit or a posterior then stops. If the zeros
#' are days without trade, use `svm_control(zeros = "missing")`. If they come from rounded prices, use
#' `zeros = "rounded"`, to which none of this applies.
#'
#' The data are checked for common mistakes, such as a wrong price or a gap. [latentvol-package] lists those warnings.
#'
#' @param y Returns: a numeric vector, a one-column matrix, a `ts`, `zoo` or `xts` object, or a
#'   data frame with one numeric column and perhaps a date column. Rows are sorted by date. `NA`
#'   is allowed anywhere. [log_returns()] makes returns from prices.
#' @param family The error distribution: `"normal"`, `"t"`, `"gt"`, `"slash"`, `"vg"`, `"skew_t"`, or the
#'   skew normal `"sn"` and its mixtures `"sn_t"`, `"sn_slash"` and `"sn_vg"` (see [dsmn()]); or
#'   `"spline"`, or [svm_spline()], to estimate it from the data.
#' @param mean The mean equation. `"in_mean"` has all three betas, `"ar1"` drops `beta2`,
#'   `"constant"` keeps `beta0` alone, and `"zero"` has none.
#' @param leverage Whether to estimate `rho`.
#' @param xreg Regressors in the mean: a vector, matrix, time series or data frame. If it and `y` both have
#'   dates or an index, they are matched by those, and it may have more rows. Otherwise they are paired row by row.
#'   A factor gives a dummy for each level but the first. The coefficients take the columns' names.
#' @param fixed Named values of parameters to hold. With all of them held, the model only filters.
#' @param start Named starting values for any of the parameters.
#' @param method `"ml"` is exact maximum likelihood. `"qml"` and `"gmm"` are the [quick-estimators].
#' @param control Settings from [svm_control()].
#' @param realized Each day's realized variance or range, as from [range_variance()]. For this and the next two, see
#'   [side-inputs].
#' @param vreg Regressors in the log-variance, in the forms that `xreg` takes. Each row must be known the day before.
#' @param season A factor with a value for each return, a period such as 12, `"weekday"`, `"month"` or `"time_of_day"`.
#' @param components 1, or 2 for a fast and a slow component of the log-variance: see [two-components].
#' @param prior `NULL` for maximum likelihood. `"typical"`, the [typical-prior], or priors from [svm_prior()] give the
#'   posterior mode. The typical prior forecasts better, most of all from a short series.
#' @param lags With `mean = "ar1"` or `"in_mean"`, the number of past returns in the mean, up to 100. The first has the
#'   coefficient `beta1`, and the further ones `ar2`, `ar3` and so on. Monthly inflation often needs 12.
#' @return A list of class `svm_fit`. It holds no Java object, so [saveRDS()] keeps it whole. Read
#'   it through its [methods][svm_fit-methods] and these fields:
#'   * `converged`: whether the search reached a maximum.
#'   * `status`: for each parameter `"estimated"`, `"fixed"`, `"lower"` or `"upper"` (it ended at
#'     that limit), or `"flat"` (the data cannot determine it).
#'   * `warnings`: the text of each warning that the fit gave.
#' * `prior`: the argument of that name, if it was given.
#'   * `format_version`: the version of the list's layout.
#' @references Abanto-Valle, C. A., Langrock, R., Chen, M.-H. and Cardoso, M. V. Stochastic volatility in mean models
#'   with heavy-tailed distributions: a maximum likelihood approach using structured hidden Markov models. Manuscript.
#'
#'   Zucchini, W. and MacDonald, I. L. (2009). Hidden Markov Models for Time Series: An Introduction Using R, chapter
#'   13. Chapman and Hall/CRC.
#' @family fitting
#' @export
#' @examples
#' y <- log_returns(EuStockMarkets[, "DAX"])
#' fit <- svm_fit(y, family = "t")
#' summary(fit)
#' plot(fit)
svm_fit <- function(y, family = "normal", mean = "in_mean", leverage = FALSE, xreg = NULL,
                    fixed = NULL, start = NULL, method = "ml", control = svm_control(),
                    realized = NULL, vreg = NULL, season = NULL, components = 1, prior = NULL, lags = 1) {
  task <- prepare_task(fit_task(
    y, family, mean, leverage, xreg, fixed, start, method, control, realized, vreg, season, components, prior, lags
  ))
  fit <- new_svm_fit(task, engine_call("fit", task_request(task), "Fitting", fit_work(nrow(task$series$values))))
  fit$call <- match.call()
  raise_warnings(fit)
}
attr(svm_fit, "fitter") <- "sv"

# The checked arguments of a fit.
fit_task <- function(y, family = "normal", mean = "in_mean", leverage = FALSE, xreg = NULL,
                     fixed = NULL, start = NULL, method = "ml", control = svm_control(),
                     realized = NULL, vreg = NULL, season = NULL, components = 1, prior = NULL, lags = 1) {
  control <- check_control(control)
  given <- given_inputs()
  data <- model_data(y, given, control)
  model <- new_model(family, mean, leverage, c(data$parts, component_parts(components, family, control)), lags)
  data$warnings <- c(data$warnings, short_memory_warning(data, lag_count(model)))
  sv_task(data, model, control, prior, method, fixed, start)
}

# The same, from the result of model_data().
sv_task <- function(data, model, control, prior, method = "ml", fixed = NULL, start = NULL) {
  series <- data$series
  task <- new_task(
    "svm_fit", series = series, model = model, control = control, warnings = data$warnings,
    method = check_method(method, model), fixed = check_parameters(fixed, model, "fixed"),
    start = check_parameters(start, model, "start")
  )
  task[names(side_inputs(data))] <- side_inputs(data)
  if (task$method == "gmm" && is_random_walk(task$fixed)) {
    abort("With `phi` = 1 there are no stationary moments to match. Use `method = \"ml\"` or `\"qml\"`.")
  }
  returns <- engine_returns(series, control)
  free <- names(which(is.na(task$fixed)))
  if (length(free) > 0 || model$family == "spline") {
    check_estimable(returns[scored_rows(task)], length(free), zeros = sum(series$values == 0, na.rm = TRUE))
    check_spline_size(model$spline, sum(scored_days(returns, model)))
    check_inputs_estimable(task, free)
  } else if (all(is.na(returns))) {
    abort("Every return in `y` is missing. Check that it is the right column.")
  }
  with_prior(task, prior)
}

prepare_task <- function(task) {
  if (task$model$family == "spline") prepare_spline(task) else task
}

# The fields that every fit of the one-series model has. `...` holds the estimates.
fit_fields <- function(task, ...) {
  fields <- list(
    format_version = format_version,
    model = task$model, method = task$method, control = task$control,
    series = task$series, xreg = task[["xreg"]], ranges = parameter_ranges(task$model),
    df = sum(is.na(task$fixed)) - anyNA(task$fixed[season_names(task$model)]),
    nobs = sum(scored_rows(task)),
    estimated_rows = nrow(task$series$values),
    ...
  )
  c(fields, side_inputs(task[names(task) != "xreg"]), Filter(length, list(penalty = task[["penalty"]])))
}

# The filter state before the day after the last, or NULL if the engine sent none.
kept_state <- function(reply) {
  if (length(reply$state) > 0) reply$state
}

new_svm_fit <- function(task, reply) {
  fit <- structure(
    c(fit_fields(task, loglik = reply$loglik, state = kept_state(reply)), estimate_fields(reply, names(task$fixed))),
    class = c("svm_fit", "latentvol_fit")
  )
  fit$j_test <- j_test(reply)
  fit <- with_mode_fields(fit, task, reply)
  if (fit$model$family == "spline") {
    fit <- finish_spline(fit, reply)
  }
  fit$warnings <- c(task$warnings, pointing_to_auto(fit_warnings(fit, reply), fit))
  fit
}

#' The log-likelihood at given parameters
#'
#' The exact log-likelihood of the model of [svm_fit()].
#'
#' @inheritParams svm_fit
#' @param params Named parameters. `mu`, `phi`, `sigma` and the family's own are required. Each of
#'   `beta0`, `beta1`, `beta2` and `rho` switches its part of the model on, as `phi_slow` does the second of
#'   [two-components], and `ar2`, `ar3` and so on the further `lags`. Each column of `xreg`
#'   needs a coefficient of its name, and the [side-inputs] need theirs.
#' @return One number.
#' @inherit svm_fit references
#' @family fitting
#' @export
#' @examples
#' y <- log_returns(EuStockMarkets[, "DAX"])
#' svm_loglik(y, c(mu = -0.3, phi = 0.98, sigma = 0.1, nu = 8), family = "t")
svm_loglik <- function(y, params, family = "normal", control = svm_control(), xreg = NULL,
                       realized = NULL, vreg = NULL, season = NULL) {
  given <- given_inputs()
  data <- model_data(y, given, check_control(control))
  model <- model_of_parameters(params, family, data$parts, control)
  params <- check_parameters(params, model, "params", complete = TRUE)
  data[c("model", "control", "fixed", "start")] <- list(model, control, params, params)
  reply <- engine_call("fit", task_request(structure(data, class = class(new_task("svm_fit")))))
  warn_each(c(data$warnings, accuracy_warning(reply), grid_warnings(reply)))
  reply$loglik
}

# Checks the arguments that svm_fit_many() gives to every series, so that a mistake in one stops the call at once.
check_shared_arguments <- function(family = "normal", mean = "in_mean", leverage = FALSE, xreg = NULL,
                                   fixed = NULL, start = NULL, method = "ml", control = svm_control(),
                                   realized = NULL, vreg = NULL, season = NULL, components = 1, prior = NULL,
                                   lags = 1, ...) {
  check_dots_empty(...)
  model <- new_model(family, mean, leverage, component_parts(components, family, check_control(control)), lags)
  check_mode_prior(prior, model, check_method(method, model))
  # The parameters of the other inputs may differ from series to series.
  if (!is_plain_list(xreg) && is.null(realized %||% vreg %||% season)) {
    model$regressors <- if (!is.null(xreg)) colnames(regressor_table(xreg, "xreg")$values)
    check_parameters(fixed, model, "fixed")
    check_parameters(start, model, "start")
  }
  check_control(control)
}

check_mode_prior <- function(prior, model, method) {
  if (is.null(prior)) {
    return(invisible())
  }
  if (!is_typical(prior) && !inherits(prior, "svm_prior")) {
    abort("`prior` must be NULL, \"typical\" or from `svm_prior()`, but it is ", describe(prior), ".")
  }
  if (model$family == "spline") {
    abort("The spline family has a penalty of its own, and takes no prior. Use `prior = NULL`, or another `family`.")
  }
  if (method != "ml") {
    abort("`method = \"", method, "\"` takes no prior. Use `prior = NULL`, or `method = \"ml\"`.")
  }
}

# The task of an SV fit, for the posterior mode if there is a prior.
with_prior <- function(task, prior) {
  check_mode_prior(prior, task$model, task$method)
  task$prior <- prior
  if (!is.null(prior) && anyNA(task$fixed)) {
    task$penalty <- if (is_typical(prior)) {
      typical_penalty(task$series)
    } else {
      list(priors = prior_requests(resolve_priors(prior, task), task$model))
    }
  }
  task
}
