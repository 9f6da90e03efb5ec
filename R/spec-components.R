#' Two components of volatility
#'
#' After a shock, volatility falls back quickly at first and then lingers for months. One autoregression cannot do both,
#' so `components = 2` in [svm_fit()] or [svm_bayes()] gives the log-variance a fast part `f` and a slow part `s`:
#' \deqn{h_t = \mu + f_t + s_t}{h[t] = mu + f[t] + s[t]}
#' \deqn{f_{t+1} = \phi f_t + \sigma (\rho q_t + \sqrt{1 - \rho^2} e_t)}{
#'   f[t+1] = phi f[t] + sigma (rho q[t] + sqrt(1 - rho^2) e[t])}
#' `q` is the normal score of the day's error, and `e` is standard normal. `s` follows the same equation with a shock of
#' its own, and with `phi_slow`, `sigma_slow` and `rho_slow`. `phi` is below `phi_slow`, without leverage both `rho` are
#' zero, and the pair starts from its stationary distribution.
#'
#' The data seldom pin down both components, and by maximum likelihood two forecast worse than one. Use them with the
#' [typical-prior], as [auto_fit()] does.
#'
#' All [side-inputs] apply. In a measure's equation, `mu + kappa (g[t] - mu)` takes the place of `g[t]`. There is no
#' spline family, quick estimator, grid of your own or Viterbi path. [decode()] adds the level of the slow component,
#' which `plot()` draws, and [summary()][summary.latentvol_fit] has both half-lives.
#'
#' @section Accuracy:
#' Unlike that of one component, this filter is approximate. It keeps the two components normal from day to day, and
#' updates their means and covariances by each day's exact likelihood. With t errors, its log-likelihood of the S&P 500
#' lies within 0.4 of the exact one for each 1,000 days. Normal errors through a crash such as that of October 1987 miss
#' by about 1. Forecasts, bands and drawn paths rest on the same approximation. Simulation is exact.
#'
#' @references Engle, R. F. and Lee, G. G. J. (1999). A long-run and short-run component model of stock return
#'   volatility. In Cointegration, Causality, and Forecasting, 475-497. Oxford University Press.
#' @name two-components
#' @family fitting
#' @examples
#' y <- log_returns(EuStockMarkets[, "DAX"])
#' fit <- svm_fit(y, "skew_t", "constant", leverage = TRUE, components = 2, prior = "typical")
#' summary(fit)
#' plot(fit, "volatility")
NULL

# The parameters that only a model with two components has.
slow_names <- c("phi_slow", "sigma_slow", "rho_slow", "kappa")

has_two_components <- function(model) {
  !is.null(model[["components"]])
}

# The entries that `components` adds to a model.
component_parts <- function(components, family, control) {
  if (!is_number(components) || !components %in% 1:2) {
    abort("`components` must be 1 or 2, not ", describe(components), ".")
  }
  if (components == 1) {
    return(list())
  }
  if (is_spline(family)) {
    abort("The spline family has one component. Drop `components`, or use `family = \"skew_t\"`.")
  }
  if (!is.null(control[["m"]])) {
    abort("Two components are not filtered on a grid of your own. Drop `m` and `range` from `control`.")
  }
  list(components = 2)
}

check_component_order <- function(values, model, name) {
  if (has_two_components(model) && is_random_walk(values)) {
    abort("A random walk has one component. Drop `phi = 1` from `", name, "`, or use `components = 1`.")
  }
  if (has_two_components(model) && isTRUE(values["phi"] >= values["phi_slow"])) {
    abort(
      "In `", name, "`, `phi` must be below `phi_slow`, but they are ", values[["phi"]], " and ", values[["phi_slow"]],
      ". Swap the two components' parameters."
    )
  }
}

# The parameters of the components that are in the model.
dynamic_names <- function(fit) {
  intersect(c("phi", "sigma", "rho", if (has_two_components(fit$model)) slow_names), names(fit$coefficients))
}
