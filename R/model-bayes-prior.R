#' Priors for a Bayesian fit
#'
#' `svm_prior()` collects a prior for each parameter. The `prior_*()` functions make them. [svm_bayes()] samples the
#' posterior, and [svm_fit()] finds its mode.
#'
#' | Prior | Is the distribution of | For |
#' | --- | --- | --- |
#' | `prior_normal()` | the parameter itself | betas, lags, regressors, seasons, `mu`, `slant`, `xi`, `tau1`, `tau2` |
#' | | `log((1 + x) / (1 - x))` | `phi`, `rho` |
#' | | `log(x)`; for `"skew_t"`, `log(nu - 1)` | `sigma`, `nu`, `skew`, `omega` |
#' | `prior_beta()` | `(x + 1) / 2` | `phi`, `rho` |
#' | `prior_gamma()`, `prior_inverse_gamma()` | `sigma^2` | `sigma` |
#' | `prior_exponential()` | `nu - shift` | `nu` |
#'
#' @section Defaults:
#' These are the diffuse normal priors of the method's paper, with standard deviation 10: centred on 4.5 for `phi`, on
#' -1.5 for `sigma`, and on 2.5 for `nu` (0.7 for `"slash"`). So that the units of the data do not matter, `mu` is
#' centred on their log-variance, and the betas and regressors on zero with ten times their natural size. `skew` has
#' `prior_normal(0, 1)`, `slant` `prior_normal(0, 2)` and `rho` `prior_normal(0, 1.5)`. Those of the [side-inputs] are
#' as diffuse, and a fit lists all in `$prior`. The last season follows from the others, so its own prior is not used.
#'
#' So diffuse a prior gives real weight to normal tails and to constant volatility. If the data
#' cannot rule those out, the fit warns, and a prior with some information will serve better. The first example
#' has the prior for `phi` of Kim, Shephard and Chib (1998).
#'
#' A prior is cut off, without being rescaled, at the limits that [svm_fit()] lists, except that
#' `sigma` may be as small and `nu` as large as they like. On a grid of your own, `sigma` is cut off
#' too: see [svm_control()].
#'
#' @section Repeating an analysis from stochvol:
#' The second example gives stochvol's default priors. Its t errors have unit variance, so its `mu`
#' is `mu + log(nu / (nu - 2))` here.
#'
#' @param beta0,beta1,beta2,mu,phi,sigma,nu,skew,slant,rho,xi,omega,tau1,tau2 A prior, or `NULL` for the default. One
#'   for a parameter that the model lacks, or holds fixed, is not used.
#' @param phi_slow,sigma_slow,rho_slow,kappa The same for [two-components]. The first three take the priors of their
#'   fast twins. By default they have `prior_normal(6, 2)`, `prior_normal(-2.8, 1)` and that of `rho`, and `kappa` has
#'   `prior_normal(1, 0.5)`. The joint prior is cut off where `phi` passes `phi_slow`.
#' @param xreg,vreg,season One prior for all their coefficients, or a list named after the columns or levels.
#' @param ar One prior for all the further `lags`, or a list named `ar2`, `ar3` and so on.
#' @param mean,sd The mean and standard deviation.
#' @param shape1,shape2,shape,rate,scale The distribution's parameters, as in base R.
#' @param shift The lowest value of `nu`.
#' @return A list of class `svm_prior`, or one prior.
#' @references Kim, S., Shephard, N. and Chib, S. (1998). Stochastic volatility: likelihood inference and comparison
#'   with ARCH models. Review of Economic Studies 65, 361-393.
#' @family Bayesian inference
#' @export
#' @examples
#' svm_prior(phi = prior_beta(20, 1.5), sigma = prior_inverse_gamma(2.5, 0.025))
#'
#' svm_prior(
#'   mu = prior_normal(0, 100), phi = prior_beta(5, 1.5), sigma = prior_gamma(0.5, 0.5),
#'   nu = prior_exponential(0.1, shift = 2), rho = prior_beta(4, 4)
#' )
svm_prior <- function(mu = NULL, phi = NULL, sigma = NULL, nu = NULL, skew = NULL, rho = NULL,
                      beta0 = NULL, beta1 = NULL, beta2 = NULL, xreg = NULL,
                      xi = NULL, omega = NULL, tau1 = NULL, tau2 = NULL, vreg = NULL, season = NULL,
                      phi_slow = NULL, sigma_slow = NULL, rho_slow = NULL, kappa = NULL, slant = NULL, ar = NULL) {
  priors <- Filter(Negate(is.null), mget(names(formals())))
  for (name in names(priors)) {
    own <- priors[[name]]
    several <- name %in% names(prior_groups()) && is_plain_list(own) && !is.null(names(own))
    lapply(if (several) own else list(own), check_prior_kind, name)
  }
  structure(priors, class = "svm_prior")
}

# The arguments that stand for several parameters, and what the names of those begin with.
prior_groups <- function() {
  c(vapply(input_kinds()[input_names("prefix")], `[[`, "", "prefix"), ar = "")
}

# The priors by their parameters' names. A prior for a whole group goes to its `members`.
spread_priors <- function(prior, members) {
  grouped <- lapply(intersect(names(prior_groups()), names(prior)), function(group) {
    own <- prior[[group]]
    own <- if (is.object(own)) stats::setNames(rep(list(own), length(members[[group]])), members[[group]]) else own
    stats::setNames(own, sprintf("%s%s", prior_groups()[[group]], names(own)))
  })
  c(prior[!names(prior) %in% names(prior_groups())], unlist(grouped, recursive = FALSE))
}

check_prior_kind <- function(prior, name) {
  allowed <- c("normal", switch(sub("_slow$", "", name),
    phi = "beta", rho = "beta", sigma = c("gamma", "inverse_gamma"), nu = "exponential"
  ))
  if (!inherits(prior, "latentvol_prior") || !prior$kind %in% allowed) {
    abort(
      "The prior of `", name, "` must come from ", ticked(paste0("prior_", allowed, "()"), "or"),
      ", but it is ", if (inherits(prior, "latentvol_prior")) format(prior) else describe(prior), "."
    )
  }
}

new_prior <- function(kind, ...) {
  values <- list(...)
  for (name in names(values)) {
    least <- switch(name, mean = -Inf, shift = -.Machine$double.xmin, 0)
    if (!is_number(values[[name]]) || !is.finite(values[[name]]) || values[[name]] <= least) {
      abort(
        "`", name, "` must be one finite number", switch(name, mean = "", shift = ", 0 or more", " above 0"),
        ", not ", describe(values[[name]]), "."
      )
    }
  }
  structure(list(kind = kind, values = vapply(values, as.double, 1)), class = "latentvol_prior")
}

#' @rdname svm_prior
#' @export
prior_normal <- function(mean, sd) {
  new_prior("normal", mean = mean, sd = sd)
}

#' @rdname svm_prior
#' @export
prior_beta <- function(shape1, shape2) {
  new_prior("beta", shape1 = shape1, shape2 = shape2)
}

#' @rdname svm_prior
#' @export
prior_gamma <- function(shape, rate) {
  new_prior("gamma", shape = shape, rate = rate)
}

#' @rdname svm_prior
#' @export
prior_inverse_gamma <- function(shape, scale) {
  new_prior("inverse_gamma", shape = shape, scale = scale)
}

#' @rdname svm_prior
#' @export
prior_exponential <- function(rate, shift = 0) {
  new_prior("exponential", rate = rate, shift = shift)
}

#' @export
format.latentvol_prior <- function(x, ...) {
  warn_dots_unused(...)
  name <- paste0(if (x$kind != "typical") "prior_", x$kind)
  paste0(name, "(", paste(names(x$values), "=", signif(x$values, 4), collapse = ", "), ")")
}

#' @export
print.latentvol_prior <- function(x, ...) {
  warn_dots_unused(...)
  writeLines(format(x))
  invisible(x)
}

#' @export
print.svm_prior <- function(x, ...) {
  warn_dots_unused(...)
  priors <- spread_priors(x, list(xreg = "xreg", vreg = "*", season = "*", ar = "ar*"))
  writeLines(c(
    if (length(priors) > 0) paste0(format(names(priors)), "  ", vapply(priors, format, "")),
    "Any other parameter has its default prior."
  ))
  invisible(x)
}

check_prior <- function(prior) {
  if (!inherits(prior, "svm_prior")) {
    abort("`prior` must come from `svm_prior()`, but it is ", describe(prior), ".")
  }
}

# The prior of each free parameter, with the defaults filled in.
resolve_priors <- function(prior, task) {
  check_prior(prior)
  names <- names(task$fixed)
  defaults <- describe_parameters(task$model, data_request(task))
  priors <- stats::setNames(Map(prior_normal, defaults$prior_mean, defaults$prior_sd), names)
  model <- task$model
  members <- sapply(input_names("prefix"), input_labels, model = model, simplify = FALSE)
  chosen <- spread_priors(prior, c(members, list(ar = lag_names(lag_count(model))[-1])))
  unknown <- setdiff(names(chosen), c(names, names(formals(svm_prior)), lag_names(limits$lags)))
  if (length(unknown) > 0) {
    abort("`prior` names the regressor ", ticked(unknown), ", which the model does not have.")
  }
  used <- intersect(names(chosen), names)
  priors[used] <- chosen[used]
  priors[is.na(task$fixed)]
}

# The typical prior of each free parameter. One whose range begins above the parameter's own has that as its `shift`.
typical_priors <- function(task) {
  priors <- lapply(engine_call("typical_prior", data_request(task)), function(reply) {
    values <- stats::setNames(reply$values, c("mean", "sd", "shift"))
    structure(list(kind = reply$kind, values = values[is.finite(values)]), class = "latentvol_prior")
  })
  stats::setNames(priors, names(task$fixed))[is.na(task$fixed)]
}

prior_requests <- function(priors, model) {
  unname(Map(prior_request, priors, parameter_ranges(model)[names(priors), "lower"]))
}

# A prior as the engine takes it. An exponential is a gamma of shape 1. It is memoryless, so shifting it is the same as
# cutting it off below the shift.
prior_request <- function(prior, lower) {
  values <- unname(prior$values)
  if (prior$kind == "exponential") {
    return(list(kind = "gamma", a = 1, b = values[1], power = 1, lower = max(lower, values[2])))
  }
  list(kind = prior$kind, a = values[1], b = values[2], power = 2, lower = max(lower, values[3], na.rm = TRUE))
}
