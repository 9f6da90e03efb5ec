#' The quick estimators
#'
#' `svm_fit(method = "qml")` and `svm_fit(method = "gmm")` are consistent, but less precise than
#' maximum likelihood. They serve as cross-checks, and to repeat older work.
#'
#' Both take normal or t errors and any mean without `beta2`, but none of the [side-inputs]. Least squares estimates the
#' mean first, with White's standard errors. The rest is estimated from the residuals.
#'
#' Both can mistake heavy tails for short-lived volatility. So a GMM fit, and a QML fit whose `phi` is below 0.9,
#' are compared with the exact fit with t errors, and warn if that happened.
#'
#' @section Quasi-maximum likelihood:
#' The log squared residuals are the log-variance plus noise. The Kalman filter treats that noise as
#' normal. Leverage takes the form of Harvey and Shephard, which conditions on the residuals' signs.
#'
#' * A return of exactly zero has no logarithm. It is treated as missing, and [nobs()] omits it.
#' * A random walk, `fixed = c(phi = 1)`, starts diffuse. The first log square then adds nothing to the likelihood, and
#'   `mu` is the first day's smoothed log-variance.
#' * Standard errors are of the sandwich kind, and allow for autocorrelated scores.
#' * [decode()] gives the Kalman filter and smoother. Every forecast comes from the exact filter at these
#'   estimates, and so do [residuals()], [fitted()], [draw_paths()] and `decode(type = "predicted")`.
#' * [logLik()] is the normal log-likelihood of the log squares. [compare_fits()], [AIC()] and
#'   [BIC()] refuse to rank it against a likelihood of the returns.
#'
#' @section Generalised method of moments:
#' Twelve moments are matched: the mean absolute and squared residual, products of absolute residuals
#' at lags 1, 2, 4 and so on up to 128, and of squares at lags 3 and 24. A short series drops the longest
#' lags. The weights are the inverse of the moments' Newey-West covariance, with a bandwidth of 1.2 times
#' the cube root of the length. The sandwich standard errors use one that spans the volatility's memory.
#'
#' * `$j_test` has Hansen's J `statistic`, its `df` and its `p_value`. A small one rejects the model.
#' * The standard errors and the test need errors with a fourth moment, so `nu` above 4. In
#'   simulations the 95% interval of `mu` covers only about 85%; [bootstrap_fit()] gives another.
#' * All other results come from the exact filter at these estimates. So does [logLik()], which is
#'   not a maximum, and is not ranked.
#'
#' @references Hansen, L. P. (1982). Large sample properties of generalized method of moments estimators. Econometrica
#'   50, 1029-1054.
#'
#'   Harvey, A. C. and Shephard, N. (1996). Estimation of an asymmetric stochastic volatility model for asset returns.
#'   Journal of Business and Economic Statistics 14, 429-434.
#'
#'   Harvey, A. C., Ruiz, E. and Shephard, N. (1994). Multivariate stochastic variance models. Review of Economic
#'   Studies 61, 247-264.
#'
#'   Melino, A. and Turnbull, S. M. (1990). Pricing foreign currency options with stochastic volatility. Journal of
#'   Econometrics 45, 239-265.
#'
#'   Newey, W. K. and West, K. D. (1987). A simple, positive semi-definite, heteroskedasticity and autocorrelation
#'   consistent covariance matrix. Econometrica 55, 703-708.
#'
#'   White, H. (1982). Maximum likelihood estimation of misspecified models. Econometrica 50, 1-25.
#' @name quick-estimators
#' @family fitting
#' @examples
#' y <- log_returns(EuStockMarkets[, "DAX"])
#' svm_fit(y, mean = "constant", leverage = TRUE, method = "qml")
#' svm_fit(y, mean = "constant", method = "gmm")
NULL

check_method <- function(method, model) {
  if (check_choice(method, names(method_names), "method") == "ml") {
    return(method)
  }
  obstacle <- if (!model$family %in% c("normal", "t")) {
    c(paste0("`family = \"", model$family, "\"`"), "`family = \"normal\"` or `\"t\"`")
  } else if ("beta2" %in% model$betas) {
    c("the volatility in the mean (`mean = \"in_mean\"`)", "`mean = \"ar1\"`, `\"constant\"` or `\"zero\"`")
  } else if (any(model_inputs(model) != "xreg")) {
    others <- paste0("`", c("realized", input_names("shifts")), "`")
    c(paste("a model with", enumerate(c(others, "rounded zeros"), "or")), "the returns alone")
  } else if (has_two_components(model)) {
    c("two components", "`components = 1`")
  } else if (model$leverage && method == "gmm") {
    c("leverage", "`method = \"qml\"`")
  }
  if (!is.null(obstacle)) {
    abort(
      "`method = \"", method, "\"` cannot estimate ", obstacle[1], ". `method = \"ml\"` can. ",
      "For a quick estimate, use ", obstacle[2], "."
    )
  }
  method
}

j_test <- function(reply) {
  test <- reply$j_test
  if (!is.null(test)) c(statistic = test[1], df = test[2], p_value = chi_square_p(test[1], test[2]))
}

# Both quick estimators take heavy tails for volatility that does not last, and the moments behind GMM may not
# even have a variance. The exact fit with t errors shows whether that happened.
heavy_tails_warning <- function(fit) {
  estimates <- fit$coefficients
  moments <- fit$method == "gmm"
  if (fit$status[["phi"]] == "fixed" || !(moments || (fit$method == "qml" && estimates[["phi"]] < 0.9))) {
    return(moment_warning(fit, estimates[tail_index()]))
  }
  exact <- exact_t_estimates(fit)
  if (isTRUE(exact[[tail_index()]] < 10 && 1 - estimates[["phi"]] > 4 * (1 - exact[["phi"]]))) {
    return(c(heavy_tails = sprintf(
      paste(
        "These returns have heavy tails, which `method = \"%s\"` mistakes for short-lived volatility: it finds `phi` =",
        "%.3f, where maximum likelihood with t errors finds %.3f, and `nu` = %.1f. Use `method = \"ml\"` with",
        "`family = \"t\"`."
      ),
      fit$method, estimates[["phi"]], exact[["phi"]], exact[[tail_index()]]
    )))
  }
  moment_warning(fit, min(Inf, exact[[tail_index()]], estimates[tail_index()], na.rm = TRUE))
}

# The maximum likelihood estimates with t errors, or NAs if that fit fails or finds no clustering. The last 10,000
# returns suffice for a cross-check. Zeros are left out, so that they cannot stop the search.
exact_t_estimates <- function(fit) {
  y <- fit$series$values[, 1]
  y <- utils::tail(y[which(y != 0)], 10000)
  model <- new_model("t", "constant", FALSE)
  open <- check_parameters(NULL, model, "fixed")
  control <- control_request(svm_control(threads = fit$control$threads))
  request <- new_request(model_request(model), control, y = y, fixed = open, start = open)
  reply <- tryCatch(engine_call("fit", request), latentvol_error = identity)
  if (isTRUE(reply[["clustered"]] == 1)) stats::setNames(reply$values, names(open)) else open
}

moment_warning <- function(fit, nu) {
  if (fit$method == "gmm" && isTRUE(nu <= 4)) {
    c(heavy_tails = paste(
      "These returns have heavy tails. With `nu` at 4 or below the moments have no variance, so the estimates, their",
      "standard errors and the J test are not to be trusted. Use `method = \"ml\"` with `family = \"t\"`."
    ))
  }
}
