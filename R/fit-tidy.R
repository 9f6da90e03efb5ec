#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

# nolint start: object_name_linter.

#' Fits as tidy tables
#'
#' Methods for the generics of the package generics. Through them, modelsummary and texreg take these fits: see
#' `vignette("paper")`.
#'
#' @section Tests of single coefficients:
#' `p.value` is the two-sided p-value of `statistic`, from the normal distribution. They are given where zero switches a
#' part of the model off:
#' * the betas, `rho`, `rho_slow`, `slant`, `tau1`, `tau2`, and the coefficients of regressors and seasons;
#' * a baseline's `mean`, `gamma`, `tau1` and `tau2`, and the slopes of HAR;
#' * the means, correlations and `trend` of regimes, unless the fit warns that the data show no clear regimes;
#' * the correlations of returns in [msv_fit()]. A test of those of volatilities would reject too often.
#'
#' `statistic` is the estimate over its standard error, except where that ratio would reject too often.
#' * `rho` and `rho_slow` are tested on the scale `atanh()`, as their intervals are made. Near 1 or -1 that test is
#'   weak, and [anova()][anova.latentvol_fit] has more power.
#' * `slant` has the signed root of the likelihood ratio against symmetric errors, which takes one more fit. Other
#'   standard errors than the Hessian's scale it, as they do its [interval][intervals].
#'
#' They are `NA` for the rest, such as `mu`, `phi`, `sigma`, `nu`, `skew` and GARCH's `alpha` and `beta`. They are also
#' `NA` in a posterior or a fit with a prior, and for a parameter that is fixed. Only `slant` has a test if it is
#' undetermined or at a boundary. [anova()][anova.latentvol_fit] tests other values and several parameters at once.
#'
#' `lmtest::coeftest()` gives the same tests.
#'
#' @param x A fit.
#' @param conf.int Whether to add intervals.
#' @param conf.level Their level.
#' @param type The kind of standard errors and intervals, as in [vcov()][intervals].
#' @param vcov In place of `type`, a covariance matrix of the estimates, or a function of the fit that gives one.
#' @param annualise As in [decode()], for `.volatility` and `.sd`.
#' @param ... Not used. An argument here gets a warning.
#' @return A data frame.
#'   * `tidy()`: a row for each parameter, with `term`, `estimate` and `std.error`, perhaps
#'     `conf.low` and `conf.high`, and then `statistic` and `p.value`.
#'   * `glance()`: one row, with `logLik`, `AIC`, `BIC`, `df`, `nobs` and `converged`.
#'   * `augment()`: a row for each day, with `time`, `y`, `.fitted`, `.resid` (the pseudo-residual)
#'     and the smoothed `.h` and `.volatility`, or `.state`, and `.sd`, as in [decode()]. Several series stand one after
#'     another.
#' @name tidiers
#' @family results
#' @examples
#' fit <- svm_fit(log_returns(EuStockMarkets[, "DAX"]))
#' tidy(fit, conf.int = TRUE)
#' glance(fit)
#' head(augment(fit))
NULL

#' @rdname tidiers
#' @export
tidy.latentvol_fit <- function(x, conf.int = FALSE, conf.level = 0.95, ..., type = "hessian", vcov = NULL) {
  warn_dots_unused(...)
  fit <- current_format(x)
  if (!is.null(vcov) && !missing(type)) {
    abort("Give `type` or `vcov`, not both.")
  }
  estimate <- fit$coefficients
  se <- if (is.null(vcov)) standard_errors(fit, type) else sqrt(diag(given_covariance(vcov, fit)))
  table <- data.frame(term = names(estimate), estimate = unname(estimate), std.error = unname(se))
  if (check_flag(conf.int, "conf.int")) {
    own <- is.null(vcov) && type == "hessian"
    table[c("conf.low", "conf.high")] <- as.data.frame(table_intervals(fit, se, conf.level, own))
  }
  table$statistic <- unname(zero_statistics(fit, se))
  table$p.value <- 2 * stats::pnorm(-abs(table$statistic))
  table
}

# nolint end

# The covariance of all coefficients, from that of the free ones or of all, or from a function that makes one.
given_covariance <- function(vcov, fit) {
  covariance <- if (is.function(vcov)) vcov(fit) else vcov
  all <- names(fit$coefficients)
  free <- all[fit$status != "fixed"]
  square <- is.matrix(covariance) && is.numeric(covariance) && nrow(covariance) == ncol(covariance)
  terms <- if (square) rownames(covariance) %||% if (nrow(covariance) == length(all)) all else free
  complete <- square && length(terms) == nrow(covariance) && all(free %in% terms)
  if (!complete || any(diag(covariance) < 0, na.rm = TRUE)) {
    abort("`vcov` must be a covariance matrix of ", ticked(free, most = 20), ", such as `vcov(fit, \"sandwich\")`.")
  }
  rows <- match(replace(all, fit$status == "fixed", NA), terms)
  matrix(covariance[rows, rows], length(all), dimnames = list(all, all))
}

#' @rdname tidiers
#' @export
glance.latentvol_fit <- function(x, ...) {
  warn_dots_unused(...)
  x <- current_format(x)
  data.frame(
    logLik = x$loglik, AIC = stats::AIC(x), BIC = stats::BIC(x), df = x$df, nobs = x$nobs,
    converged = x$converged
  )
}

#' @rdname tidiers
#' @export
augment.latentvol_fit <- function(x, annualise = FALSE, ...) {
  warn_dots_unused(...)
  fit <- current_format(x)
  forecasts <- in_sample(fit)
  path <- if (traits(fit)$hidden == "none") {
    list(sd = rep(sqrt(annual_periods(annualise, fit)), each = length(fit$series$time)) * forecasts$sd)
  } else {
    decode(fit, annualise = annualise)
  }
  days <- data.frame(
    time = fit$series$time, y = c(fit$series$values), .fitted = forecasts$mean, .resid = forecasts$residual
  )
  hidden <- intersect(c("h", "volatility", "state"), names(path))
  days[paste0(".", hidden)] <- lapply(path[hidden], rep_len, nrow(days))
  days$.sd <- unlist(path[startsWith(names(path), "sd")], use.names = FALSE)
  label_series(fit, days)
}
