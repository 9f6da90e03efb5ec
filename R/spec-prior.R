#' The typical prior
#'
#' Maximum likelihood takes each accident of a sample for a fact about the future. `prior = "typical"` adds what daily
#' returns are usually like, and the estimate is the mode of the posterior. That is the largest single gain in
#' forecasts that this package offers, and it helps a GARCH model in [baseline_fit()] as much as an SV model.
#'
#' The prior is for returns divided by their sample's standard deviation, so units do not matter. It is normal on each
#' of these scales, with the mean and (standard deviation) shown, and the mode is taken on the same scales.
#'
#' | SV model | One component | Two components |
#' | --- | --- | --- |
#' | `beta0` | 0.02 (0.015) | the same |
#' | `mu` | -0.6 (0.6) | the same |
#' | `atanh(phi)` | 2.44 (0.3) | 1.66 (0.3) |
#' | `log(sigma)` | log 0.13 (0.3) | log 0.18 (0.3) |
#' | `atanh(rho)` | -0.4 (0.4) | -0.5 (0.5) |
#' | `log(nu - 2)` | log 7 (0.6) | log 8 (0.6) |
#' | `log(skew)` | -0.03 (0.04) | the same |
#' | `atanh(phi_slow)` | | 3.1 (0.25) |
#' | `log(sigma_slow)` | | log 0.06 (0.25) |
#' | `atanh(rho_slow)` | | -0.25 (0.3) |
#' | `kappa` | | 1 (0.15) |
#'
#' Other parameters have the diffuse defaults of [svm_prior()], as has `beta0` beside `xreg`. With regressors in the
#' log-variance, the prior of `mu` is for the level at their means. Errors that are not t move it by the log of their
#' variance over 1.25. The slash has log 2 (0.4) for `log(nu - 1)`, and the variance gamma log 4 (0.6).
#'
#' | Baselines | |
#' | --- | --- |
#' | All | `mean` and `skew` as above; `log(nu - 2)`: log 5 (0.6) |
#' | APARCH | log of the long-run sd: 0 (0.3); `log(alpha)`: log 0.075 (0.3); `atanh(gamma)`: 0.35 (0.4) |
#' | | logit of the persistence: logit 0.988 (0.6); `delta`: 1.2 (0.3) |
#' | GARCH and GJR | as APARCH with a `delta` of 2 |
#' | Realized GARCH | mean log-variance: -0.3 (0.6); `log(alpha)`: log 0.25 (0.6); `kappa`: 1 (0.2) |
#' | | logit of the persistence: logit 0.975 (0.6); `tau1`: -0.05 (0.15); `tau2`: 0.1 (0.15) |
#' | HAR | `beta_day`: 0.2 (0.15); `beta_week`: 0.4 (0.15); logit of the betas' sum: logit 0.92 (0.6) |
#' | | the gammas: 0.1, 0.15 and 0.1 (0.15) |
#'
#' The last two take the level of their measure from the data, and their noise has a wide prior.
#'
#' @section Series that are not typical:
#' Beyond three standard deviations, each density falls only as the ninth power of the distance. So data that clearly
#' disagree, such as a money-market fund's steady gains, overrule the prior.
#'
#' The dates, or the frequency of a `ts`, give the length of a period. Half-lives and long-run
#' spreads then stay the same in calendar time, the mean grows with the root of that length, and the other standard
#' deviations widen: by 1.4 for weeks, 1.8 for months and 2.1 for five minutes. **Returns without dates count as
#' daily.**
#'
#' @section What changes in a fit:
#' Standard errors come from the posterior's curvature. `logLik()` is the likelihood at the mode, without the prior. Its
#' `df` is the effective number of parameters, which is less by what the prior decides, and so [AIC()] and
#' [compare_fits()] rank the fit fairly. Likelihood-ratio tests do not apply. Refits, the bootstrap and [update()] keep
#' the prior, scaled to their own sample.
#'
#' @name typical-prior
#' @family fitting
#' @examples
#' y <- log_returns(EuStockMarkets[1:250, "DAX"])
#' svm_fit(y, "t", "constant", leverage = TRUE, prior = "typical")
#' baseline_fit(y, "aparch", "skew_t", prior = "typical")
NULL

# A task or a fit with a prior has it in `penalty`, in the form that the engine takes.
has_prior <- function(x) {
  !is.null(x[["penalty"]])
}

is_typical <- function(prior) {
  identical(prior, "typical")
}

# The length of a series' period, in trading days. A market that never closes still has days.
typical_penalty <- function(series) {
  periods <- stated_periods(series)
  list(typical = if (period_name(periods) == "day") 1 else 252 / periods)
}

with_mode_fields <- function(fit, task, reply) {
  fit$prior <- task[["prior"]]
  fit$df <- if (has_prior(task)) reply$df else fit$df
  fit
}

mode_text <- function(fit) {
  paste("Posterior mode under", if (is_typical(fit$prior)) "the typical" else "your", "prior, not maximum likelihood")
}
