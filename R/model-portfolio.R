#' Fit a model of a portfolio
#'
#' A stochastic volatility model for each of up to 500 series, tied by a t copula whose correlation moves. It gives
#' [covariance forecasts][forecast_covariance], and the risk of any `weights` in [tail_risk()], [backtest()] and
#' [risk_contributions()]. [auto_fit()] chooses the settings that forecast best.
#'
#' @section The model:
#' Each series has the model of [svm_fit()] with a constant mean. With `u[t]` their one-step probability transforms,
#' `x[t] = qt(u[t], df)` is a multivariate t with the correlations of
#' \deqn{Q_{t+1} = (1 - a - b) S + a z_t z_t' + b Q_t}{Q[t+1] = (1 - a - b) S + a z[t] z[t]' + b Q[t]}
#' where `z` is `x` scaled to unit variance, and `S` is its covariance. This is the recursion of Engle (2002).
#'
#' With a market, the same model describes the equal-weight return and each series' least-squares residual on it. Only
#' the market has leverage then. Every result is still about the series themselves; a series' `volatility` combines the
#' market's with its own.
#'
#' The residuals add up to zero, so the largest is left out of the copula, the likelihood and the joint score. The sum
#' of the others can misjudge its spread by a factor of two. So it gets a margin too, and forecasts and decoding scale
#' that sum to match. Only simulations that do not continue the data leave it unscaled.
#'
#' A moving beta is an exponential average, with a weight of 0.99, of `y f / (v + f^2 / 8)` over the days before. There
#' `f` is the market's return and `v` its forecast variance. The betas start from the least-squares ones, are scaled to
#' average one, and stay as they are over a forecast's horizon. Under the typical prior the residuals have no mean.
#'
#' With a market, its measure is the mean of all the measures, each over its series' long-run variance. A residual has
#' its series' measure times the residuals' recent share of the measures, and a rise in all the measures at once counts
#' by its square root. `logLik()` is that of the returns alone. The model does not say how the measures move together,
#' so simulations have none, and there is no bootstrap.
#'
#' @section A common volatility:
#' Each margin learns of a crisis alone, and the correlations follow slowly, so a diversified book's forecast lags. With
#' `common_volatility = TRUE`, the first principal component of the correlations, `f = m'y`, gets the pool of
#' [auto_fit()], with a measure if any series has one. Each day's forecast `x`, with covariance `C`, is then stretched
#' until `f` has the pool's variance `v`:
#' \deqn{y = x + (k - 1) b\, m'x, \quad b = C m / (m'C m), \quad k^2 = v / (m'C m)}{
#'   y = x + (k - 1) b m'x,   b = C m / (m'C m),   k^2 = v / (m'C m)}
#' So volatilities and correlations rise together, and what is uncorrelated with `f` stays as it was. The margins and
#' the copula are fitted and filtered without the stretch, and `logLik()` has it. A single series' forecast takes the
#' stretched variance and keeps its shape. A path is stretched on each step by what is expected for that step. Smoothed
#' and filtered volatilities, [model_moments()], and simulations that do not continue the data are not stretched.
#'
#' @section Close pairs:
#' A hedge between two classes of a share, or two neighbouring yields, would take in every small error in their two
#' variances and their correlation. With `close_pairs = TRUE`, a series whose correlation with another is beyond 0.9 is
#' modelled as its least-squares residual on that one, its leader. The hedge then has a volatility of its own. The
#' closest pairs are linked first, and a leader must have nine tenths of its follower's days. A follower's measure is
#' not used.
#'
#' @section The fit:
#' The margins are fitted first, on Java's threads, and then `a`, `b` and `df`. Their standard errors
#' take the margins, the betas and `S` as known, so they are too small, and a margin's own leave out the other series.
#' [bootstrap_fit()] repeats both steps. Beyond 36 series, the second step maximises the sum of the likelihoods of
#' blocks of at most that size: a composite likelihood, as in Pakel et al. (2021).
#'
#' @section Real panels:
#' * Series may start late, stop early and have gaps. Each day counts with the series that it has.
#' * On a day with gaps, the market's return is its best linear estimate from the series that traded, under their
#'   long-run covariance, stretched to the market's own variance. So is each residual. A series thus says as much about
#'   the market as its beta and its own noise allow. If they explain under half of its variance, the market is missing.
#' * A series that is constant, pegged, a copy or a combination of others, or that cannot be fitted, is left out with a
#'   warning. The rest are fitted. Of copies, the one that is alive, and then the longer, is kept.
#' * `weights` may still name a copy, a combination or a constant such as cash. It counts as its regression on the
#'   series that it follows, and new days that contradict this get a warning.
#' * If a series has under ten days for each series in the fit, `S` is shrunk towards equal correlations, with a
#'   message. The weight is adapted from Ledoit and Wolf (2004).
#'
#' @section Simulation:
#' The copula ties forecasts, not hidden states, so a simulated path carries a filter for each series, which is normal
#' after the first day. The paths behind a cumulative forecast follow the expected correlations. Under a market,
#' [model_moments()] come from a long path.
#'
#' @param y Returns of several series: a matrix, `ts`, `zoo` or `xts` object, or a data frame with
#'   perhaps a date column. It may be long, with a date, a symbol and a return in each row.
#' @param family The error distribution of the margins: any of [svm_fit()] but the spline.
#' @param leverage Whether the margins have leverage.
#' @param market `TRUE`, `FALSE`, or `"auto"` to fit both and keep the one with the lower BIC, allowing for any
#'   shrinkage of the correlations. A scaled market must instead raise the log-likelihood by two for each series.
#' @param correlation `"dynamic"`, or `"constant"`, which sets `a` and `b` to zero.
#' @param control Settings from [svm_control()].
#' @param persistence `"own"`, or `"common"` to fit the margins again with `phi` at the median of their own estimates.
#'   A series whose sample happened to be calm gets a low `phi`, and then clings to its old level when the market
#'   changes. So `"common"` usually forecasts better, for series of one kind. A market keeps its own.
#' @param betas With a market: `"constant"`, or `"moving"`, which forgets a crisis and usually forecasts better.
#' @param mean `"constant"`, `"zero"`, or `"auto"`. Over a few days a mean adds little but the noise of its estimate. So
#'   `"auto"` keeps a series' sample mean only beyond three standard errors, or two if the data are slower than daily.
#' @param realized Each day's realized variance or range, with a column named after each series that has one, as from
#'   [range_variance()]. It may be long.
#' @param components,prior Those of each margin, as in [svm_fit()]. `prior` is `NULL` or `"typical"`.
#' @param common_volatility,close_pairs Whether the model has these. See their sections.
#' @param market_weights `"equal"`, or `"scaled"` to divide each series by its standard deviation first, so that no
#'   series' units matter. Of `n` series, the one that moves most with the others then counts `sqrt(n - 1)` times, which
#'   keeps the residual that is left out from being lost in the others' errors. The `margins` are those of the scaled
#'   series.
#' @param events,implied What is [known-in-advance].
#' @return A list of class `portfolio_fit`, for every verb. Its coefficients are `a`, `b` and `df`. Beside the fields of
#'   [svm_fit()] it has:
#'   * `market`: whether there is one. `betas` then has each series' slope on it for the coming day, and `left_out`
#'     names one.
#'   * `margins`: a named list of fits, of the series or else of `market` and the residuals.
#'   * `target`: the matrix `S`, and `shrinkage`, the weight of equal correlations in it.
#'   * `dropped`: for each series that was left out, the reason. `replicas` has the `loadings` and the `constant` of
#'     those that `weights` may name.
#'   * `pairs`: each follower's `series`, `leader` and `slope`. `means`: those that `mean = "auto"` kept.
#'   * `factor`: with a common volatility, its `weights` and its `pool`.
#' @references Demarta, S. and McNeil, A. J. (2005). The t copula and related copulas. International Statistical Review
#'   73, 111-129.
#'
#'   Engle, R. (2002). Dynamic conditional correlation: A simple class of multivariate generalized autoregressive
#'   conditional heteroskedasticity models. Journal of Business and Economic Statistics 20, 339-350.
#'
#'   Ledoit, O. and Wolf, M. (2004). Honey, I shrunk the sample covariance matrix. Journal of Portfolio Management
#'   30(4), 110-119.
#'
#'   Pakel, C., Shephard, N., Sheppard, K. and Engle, R. F. (2021). Fitting vast dimensional time-varying covariance
#'   models. Journal of Business and Economic Statistics 39, 652-668.
#' @family regimes and several series
#' @export
#' @examples
#' y <- log_returns(EuStockMarkets[1:800, ])
#' fit <- portfolio_fit(y, market = FALSE, prior = "typical")
#' fit
#' set.seed(1)
#' tail_risk(fit, weights = c(DAX = 0.6, FTSE = 0.4))
#' plot(fit)
portfolio_fit <- function(y, family = "t", leverage = TRUE, market = "auto", correlation = "dynamic",
                          control = svm_control(), persistence = "own", betas = "constant", mean = "constant",
                          realized = NULL, components = 1, prior = NULL, common_volatility = FALSE,
                          market_weights = "equal", close_pairs = FALSE, events = NULL, implied = NULL) {
  if (is_spline(family)) {
    abort("`portfolio_fit()` does not take the spline family. Use `family = \"skew_t\"`.")
  }
  if (!identical(market, "auto") && !isTRUE(market) && !isFALSE(market)) {
    abort("`market` must be TRUE, FALSE or \"auto\", not ", describe(market), ".")
  }
  if (!is.null(prior) && !is_typical(prior)) {
    abort("For a portfolio, `prior` must be NULL or \"typical\", but it is ", describe(prior), ".")
  }
  control <- refuse_rounded(check_control(control), "portfolio_fit")
  data <- panel_data(as_panel(y, limits$portfolio_series), realized)
  model <- c(component_parts(components, family, control), list(
    kind = "portfolio", family = check_family(family), leverage = check_flag(leverage, "leverage"), market = market,
    correlation = check_choice(correlation, c("dynamic", "constant"), "correlation"),
    persistence = check_choice(persistence, c("own", "common"), "persistence"), columns = colnames(data$series$values),
    beta_rule = check_choice(betas, c("constant", "moving"), "betas"),
    mean = check_choice(mean, c("constant", "zero", "auto"), "mean"),
    common_volatility = check_flag(common_volatility, "common_volatility"),
    market_weights = check_choice(market_weights, c("equal", "scaled"), "market_weights"),
    close_pairs = check_flag(close_pairs, "close_pairs"), clear_mean = if (mean == "auto") clear_mean(data$series)
  ))
  task <- new_task(
    c("portfolio_fit", "latentvol_panel"), model = model, method = "ml", control = control, series = data$series
  )
  task$realized <- data[["realized"]]
  task$prior <- prior
  task$penalty <- if (!is.null(prior)) typical_penalty(task$series)
  check_data_size(task)
  check_not_prices(task$series, control)
  task <- with_dated_inputs(with_usable_series(task), given_dated())
  warn_each(dated_warnings(task, 1))
  fit <- best_portfolio(task)
  fit <- unscaled_fit(if (common_volatility) with_common_volatility(fit) else fit)
  if (fit$shrinkage > 0) {
    inform(shrinkage_text(fit), kind = "shrinkage")
  }
  doubts <- c(dropped_warning(fit$dropped), panel_warnings(fit$series, control), data$warnings)
  fit$warnings <- c(doubts, portfolio_warnings(fit))
  fit$margins <- lapply(fit$margins, without_kinds)
  fit$call <- match.call()
  raise_warnings(fit)
}

# A series whose margin fails is left out. Under "auto", such a failure among the residuals only rules out the market.
best_portfolio <- function(unscaled) {
  task <- scaled_view(unscaled)
  market <- task$model$market
  first <- fit_margins(task, isTRUE(market))
  failures <- margin_failures(first$margins)
  index <- intersect(names(first$margins)[first$map$position], names(failures))
  if (length(index) > 0) {
    abort("The market's return cannot be fitted: ", failures[[index]], " Use `market = FALSE`.")
  }
  if (length(failures) > 0) {
    return(best_portfolio(with_dated_inputs(without_series(unscaled, failures))))
  }
  fit <- join_margins(task, first)
  second <- if (identical(market, "auto")) fit_margins(task, TRUE)
  if (is.null(second) || length(margin_failures(second$margins)) > 0) {
    return(fit)
  }
  factored <- join_margins(task, second)
  if (market_criterion(factored) < market_criterion(fit)) factored else fit
}

# What `market = "auto"` minimises. Each free correlation flatters the log-likelihood of the fitted days by about one,
# against that of new days. Shrinking gives that up. A market leaves little correlation, so its fit is shrunk more, and
# would lose unfairly without an allowance.
market_criterion <- function(fit) {
  size <- length(fit$model$series)
  # BIC rewards a market for the leverage that its residuals lack, and so can choose one for unrelated series. A scaled
  # market instead pays for each series' beta and scale.
  criterion <- if (fit$model$market_weights == "scaled") -2 * (fit$loglik - 2 * size * fit$market) else stats::BIC(fit)
  criterion - 2 * fit$shrinkage * choose(size, 2)
}

# The names of the margins in the engine's order. With a market, "market" takes the place of the series that the copula
# leaves out, and that series comes last.
component_names <- function(series, map) {
  c(replace(series, map$position, utils::tail(make.unique(c(series, "market")), 1)), series[map$position])
}

# The first step: the `map`, which is NULL without a market, and the `margins`, a fit or an error for each component.
fit_margins <- function(task, with_market) {
  request <- new_request(data_request(task), with_market = with_market)
  reply <- engine_call("margins", request, "Fitting", fit_work(length(task$series$values)))
  components <- matrix(reply$components, nrow(task$series$values))
  colnames(components) <- component_names(task$model$series, reply[["map"]])[seq_len(ncol(components))]
  measures <- matrix(reply$measures, nrow(components))
  margins <- Map(colnames(components), seq_along(reply$fits), f = function(name, k) {
    tryCatch(
      new_margin(task, unless_failed(reply$fits[[k]]), components[, k, drop = FALSE], measures[, k]),
      latentvol_error = identity
    )
  })
  list(map = reply[["map"]], margins = margins, series_map = if (is_mapped(task$model)) reply$series_map)
}

# A margin as a fit of its own.
new_margin <- function(task, reply, returns, measure) {
  parts <- c(task$model[names(task$model) == "components"], if (reply$measured == 1) list(measured = TRUE))
  model <- new_model(task$model$family, if (reply$mean == 1) "constant" else "zero", reply$leverage == 1, parts)
  margin <- new_task(
    "svm_fit", series = replace(task$series, "values", list(returns)), model = model, control = task$control,
    method = "ml", fixed = stats::setNames(replace(reply$values, reply$status != "fixed", NA), parameter_names(model))
  )
  margin$realized <- if (reply$measured == 1) cbind(variance = measure)
  margin$prior <- task[["prior"]]
  margin$penalty <- task[["penalty"]]
  new_svm_fit(margin, reply)
}

margin_failures <- function(margins) {
  unlist(lapply(margins, function(fit) {
    if (inherits(fit, "error")) {
      conditionMessage(fit)
    } else if (!fit$converged && "zeros" %in% names(fit$warnings)) {
      fit$warnings[["zeros"]]
    }
  }))
}

# The second step, from the result of the `first`, whose margins are in the engine's order.
join_margins <- function(task, first) {
  names <- task$model$series
  margins <- first$margins
  map <- first$map
  joined <- margins[seq_along(names)]
  margins <- margins[order(match(names(margins), names, 0))]
  task[c("margins", "map", "market", "left_out")] <- list(margins, map, !is.null(map), names[map$position])
  task <- with_series_map(task, first$series_map)
  reply <- engine_call("fit", data_request(task), "Fitting the copula")
  fit <- new_fit(task, reply)
  fit$target <- matrix(reply$target, length(names), dimnames = rep(list(names(joined)), 2))
  fit[c("shrinkage", "betas")] <- list(reply$shrinkage, if (fit$market) stats::setNames(reply$betas, names))
  # The betas add no degrees of freedom: they make the market's correlations with the residuals zero, and are counted in
  # their place.
  common <- task$model$persistence == "common"
  fit$df <- fit$df + sum(vapply(joined, `[[`, 1, "df")) + choose(length(names), 2) + common + length(fit[["means"]])
  fit
}
