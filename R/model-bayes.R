#' Bayesian inference for a stochastic volatility model
#'
#' Samples the posterior of the parameters of [svm_fit()]'s model. The volatility is integrated out
#' exactly, so only a few dimensions remain. Results follow [set.seed()], on any number of threads.
#'
#' @section Samplers:
#' * `"importance"` starts from the posterior mode and its curvature, adapts a heavy-tailed mixture
#'   proposal over several rounds, and Pareto-smooths the weights. It goes on until half of `draws`
#'   are effective, and a sixth or 250 in each parameter's tails, for up to four times `draws`.
#' * `"mcmc"` runs Metropolis-Hastings chains that mix proposals from that mixture with random-walk
#'   steps. They are lengthened, and thinned, until R-hat is below 1.01.
#' * `"auto"` takes the first, and moves to the second if `pareto_k` is above its limit or under a
#'   quarter of `draws` are effective.
#'
#' A diffuse prior can leave much mass next to `phi = 1`, where the data say little about `mu`. Those draws decide
#' the interval of `mu`, so both samplers look for that region first, and keep a share of their proposals for it.
#'
#' Draws are weighed on a cheaper grid, which is checked against the full one on some of them and
#' given up if its error varies by more than 0.03 in the log-likelihood.
#'
#' @section Criteria:
#' Let `D` be minus twice the log-likelihood, `p` the number of parameters and `n` that of returns.
#' * `DIC` is twice the mean of `D`, less `D` at the `centre`.
#' * `EAIC` is the mean of `D` plus `2 p`, and `EBIC` the same plus `p log(n)`.
#' * `LPS` is `D` at the `centre` over `2 n`. For all four, lower is better.
#' * `WAIC` is Watanabe's criterion, on the scale of `D`, with each day's one-step predictive density as its term.
#'   Beyond 10 million days times draws, it and `cpo` use fewer draws.
#' * `LPML` is the sum of the logarithms of `cpo`. It reduces to the harmonic mean of the likelihood, and is as
#'   unstable: prefer the next.
#' * `log_marginal` is the log marginal likelihood, with the Monte Carlo error `log_marginal_se`.
#'   Between models with different parameters it depends on how diffuse their priors are.
#'
#' @inheritParams svm_fit
#' @param prior Priors from [svm_prior()], or `"typical"` for the [typical-prior].
#' @param draws The number of draws to return, rounded up to fill each chain.
#' @param sampler `"auto"`, `"importance"` or `"mcmc"`.
#' @param chains The number of Markov chains.
#' @return A list of class `svm_bayes`, with [methods of its own][svm_bayes-methods]. Decoding, forecasts and
#'   simulations average over the posterior, and [extend_fit()] and [backtest()] reweight its draws.
#'   * `sampler`: the one that gave the draws.
#'   * `ess`: the effective sample size; for chains, that of the worst parameter.
#'   * `ess_tail`: that of the 5% and 95% quantiles, for the worst parameter.
#'   * `pareto_k`: the tail shape of the importance weights, whose logarithms are `log_weights`. With `S`
#'     weights, `pareto_k_limit` is `1 - 1 / log10(S)`, and at most 0.7, as in the package loo.
#'   * `rhat`: for chains, each parameter's rank-normalised split R-hat: the larger of that of the draws and
#'     that of their distances from the median, as in the package posterior.
#'   * `coef_type`: for each free parameter, whether [coef()] gives its `"mean"` or its `"median"`.
#'   * `mode`: the parameters at the posterior mode of the transformed parameters.
#'   * `centre`: those at their posterior mean. [logLik()], [residuals()], [fitted()] and
#'     [model_moments()] are taken there.
#'   * `mcse`: the Monte Carlo error of each of those means or medians.
#'   * `criteria`: see below.
#'   * `cpo`: each day's conditional predictive ordinate, in its prequential form: the density of its return given
#'     the earlier days. A small one marks a surprise. Those of the first days rest on few draws.
#'   * `prior`: the prior of each parameter.
#'   * `converged`: whether the sampler's diagnostics are good. If not, the fit warns.
#' @references Gelfand, A. E., Dey, D. K. and Chang, H. (1992). Model determination using predictive distributions with
#'   implementation via sampling-based methods. Bayesian Statistics 4, 147-167.
#'
#'   Spiegelhalter, D. J., Best, N. G., Carlin, B. P. and van der Linde, A. (2002). Bayesian measures of model
#'   complexity and fit. Journal of the Royal Statistical Society B 64, 583-639.
#'
#'   Vehtari, A., Gelman, A., Simpson, D., Carpenter, B. and Burkner, P.-C. (2021). Rank-normalization, folding, and
#'   localization: An improved R-hat for assessing convergence of MCMC (with discussion). Bayesian Analysis 16, 667-718.
#'
#'   Vehtari, A., Simpson, D., Gelman, A., Yao, Y. and Gabry, J. (2019). Pareto smoothed importance sampling.
#'   arXiv:1507.02646.
#'
#'   Watanabe, S. (2010). Asymptotic equivalence of Bayes cross validation and widely applicable information criterion
#'   in singular learning theory. Journal of Machine Learning Research 11, 3571-3594.
#' @family Bayesian inference
#' @export
#' @examples
#' y <- log_returns(EuStockMarkets[, "DAX"])
#' set.seed(1)
#' posterior <- svm_bayes(y, family = "t", mean = "constant", draws = 500)
#' summary(posterior)
#' plot(posterior)
svm_bayes <- function(y, family = "normal", mean = "in_mean", leverage = FALSE, xreg = NULL,
                      fixed = NULL, start = NULL, control = svm_control(), prior = svm_prior(),
                      draws = 2000, sampler = "auto", chains = 4, realized = NULL, vreg = NULL, season = NULL,
                      components = 1, lags = 1) {
  if (is_spline(family)) {
    abort("`svm_bayes()` does not take the spline family. Use `svm_fit()`, and `bootstrap_fit()` for intervals.")
  }
  task <- fit_task(
    y, family, mean, leverage, xreg, fixed, start, "ml", control, realized, vreg, season, components, lags = lags
  )
  if (is_random_walk(task$fixed)) {
    abort("`svm_bayes()` does not take a random walk. Use `svm_fit()`, or leave `phi` free.")
  }
  task$method <- "bayes"
  task$penalty <- if (is_typical(prior)) typical_penalty(task$series)
  if (!anyNA(task$fixed)) {
    abort("Every parameter is fixed, so there is no posterior. Free one, or use `svm_fit()`.")
  }
  settings <- list(
    prior = prior, draws = check_count(draws, "draws", least = 100, most = limits$draws),
    sampler = check_choice(sampler, c("auto", "importance", "mcmc"), "sampler"),
    chains = check_count(chains, "chains", most = draws %/% 10)
  )
  priors <- if (is_typical(prior)) typical_priors(task) else resolve_priors(prior, task)
  request <- changed_request(task_request(task), sampler_request(task$model, priors, settings), seed = draw_seed())
  reply <- engine_call("fit", request, "Sampling", as.numeric(settings$draws) * nrow(task$series$values))
  fit <- new_svm_bayes(task, reply, priors, settings)
  fit$call <- match.call()
  raise_warnings(fit)
}

sampler_request <- function(model, priors, settings) {
  list(
    kind = "posterior", priors = prior_requests(priors, model),
    count = settings$draws, sampler = settings$sampler, chains = settings$chains
  )
}

new_svm_bayes <- function(task, reply, priors, settings) {
  names <- names(task$fixed)
  free <- is.na(task$fixed)
  draws <- matrix(reply$draws, ncol = length(names), byrow = TRUE, dimnames = list(NULL, names))
  chained <- reply$sampler == "mcmc"
  fit <- fit_fields(
    task,
    coefficients = replace(task$fixed, free, reply$means), status = ifelse(free, "estimated", "fixed"),
    loglik = reply$loglik, draws = draws,
    mode = stats::setNames(reply$mode, names), centre = stats::setNames(reply$centre, names),
    mcse = stats::setNames(reply$mean_errors, names[free]), sampler = reply$sampler,
    ess = min(reply$bulk_sizes), ess_tail = min(reply$tail_sizes), pareto_k = reply$pareto_k,
    pareto_k_limit = reply$pareto_k_limit, log_weights = reply$log_weights,
    rhat = if (chained) stats::setNames(reply$rhat, names[free]),
    chains = if (chained) settings$chains else 1L, prior = priors, settings = settings
  )
  fit <- with_usable_centres(structure(fit, class = c("svm_bayes", "svm_fit", "latentvol_fit")))
  fit$criteria <- bayes_criteria(reply, fit$df, fit$nobs)
  fit$cpo <- replace(reply$cpo, !scored_rows(task), NA)
  distrust <- if (chained) chain_warning(fit) else weights_warning(fit)
  fit$converged <- is.null(distrust)
  fit$warnings <- c(
    task$warnings, zeros_warning(fit), distrust, mode_warning(reply), plateau_warnings(fit), grid_warnings(reply)
  )
  fit
}

criteria_names <- c("DIC", "EAIC", "EBIC", "LPML", "LPS", "log_marginal", "log_marginal_se", "WAIC")

bayes_criteria <- function(reply, df, nobs) {
  deviance <- -2 * reply$mean_loglik
  stats::setNames(nm = criteria_names, object = c(
    2 * deviance + 2 * reply$loglik, deviance + 2 * df, deviance + log(nobs) * df, reply$lpml,
    -reply$loglik / nobs, reply$log_marginal, reply$waic
  ))
}

too_few_effective <- function(fit) {
  min(fit$ess, 2 * fit$ess_tail) < min(400, nrow(fit$draws) / 5)
}

effective_text <- function(fit) {
  paste0(round(fit$ess), " draws are effective, ", round(fit$ess_tail), " in the tails")
}

weights_warning <- function(fit) {
  if (fit$pareto_k > fit$pareto_k_limit || too_few_effective(fit)) {
    paste0(
      "The importance weights cannot be trusted: Pareto k is ", round(fit$pareto_k, 2), ", against a limit of ",
      round(fit$pareto_k_limit, 2), ", and ", effective_text(fit),
      ". Use `sampler = \"mcmc\"`, or priors with more information."
    )
  }
}

chain_warning <- function(fit) {
  if (max(fit$rhat) > 1.05 || too_few_effective(fit)) {
    paste0(
      "The chains have not mixed: R-hat is up to ", round(max(fit$rhat), 2), " and ", effective_text(fit),
      ". Use more `draws`, priors with more information, or a simpler model."
    )
  }
}

mode_warning <- function(reply) {
  if (reply$mode_found == 0) {
    "The search for the posterior mode did not converge, so `$mode` is doubtful. Try other values in `start`."
  }
}

plateau_warnings <- function(fit) {
  draws <- as.data.frame(fit$draws)
  normal <- if (tail_index() %in% names(fit$prior)) mean(draws[[tail_index()]] > 1000) else 0
  lone <- "sigma" %in% names(fit$prior) && !has_two_components(fit$model)
  constant <- if (lone) mean(draws$sigma / sqrt(1 - draws$phi^2) < 0.02) else 0
  c(
    if (normal > 0) {
      paste0(
        "The data barely identify `nu`: ", percent(signif(normal, 2)), " of its posterior lies above ",
        "1000, where the tails are normal and only the prior speaks. `coef()` gives its ",
        fit$coef_type[[tail_index()]], ". For a sharper answer, use `svm_prior(nu = prior_exponential(0.1))`."
      )
    },
    if (constant > 0.05) {
      paste0(
        "The data barely show volatility clustering", beyond_inputs_text(fit), ": ", percent(signif(constant, 2)),
        " of the posterior has a constant `h`, where only the prior speaks of `phi`. ",
        "Use a longer series, or priors with more information for `phi` and `sigma`."
      )
    }
  )
}
