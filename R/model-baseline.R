#' Fit one of the usual risk models
#'
#' The models that risk desks run, as yardsticks. They answer the same forecasting verbs as any fit here, so
#' [backtest()] and [compare_fits()] can set them beside an SV model. They have no hidden state to [decode()].
#'
#' @section Models:
#' The return is `mean + sd[t] * z[t]`, where `z` has a variance of one. `e` is the return less its mean, `x` the
#' realized measure, and `u` standard normal. Parameters are estimated by maximum likelihood, unless there is a `prior`.
#'
#' * `"historical"`: historical simulation. A coming return is one of the last `window`, all equally likely. The value
#'   at risk is their `quantile(type = 1)`, and a sum over days is drawn from them independently. It has no density,
#'   and any `alpha` below `1 / window` gives the worst of them.
#' * `"ewma"`: RiskMetrics, `sd[t+1]^2 = lambda sd[t]^2 + (1 - lambda) y[t]^2`, without a mean. The variance stays where
#'   it is over a forecast's horizon, which is the square-root-of-time rule.
#' * `"garch"`: `sd[t+1]^2 = omega + alpha e[t]^2 + beta sd[t]^2`.
#' * `"gjr"`: the same, with `alpha + gamma` in place of `alpha` after a fall.
#' * `"aparch"`: `sd[t+1]^delta = omega + alpha (|e[t]| - gamma e[t])^delta + beta sd[t]^delta`.
#' * `"realized_garch"`: `log sd[t+1]^2 = omega + alpha log x[t] + beta log sd[t]^2`, and
#'   `log x[t] = xi + kappa log sd[t]^2 + tau1 z[t] + tau2 (z[t]^2 - 1) + sigma_u u[t]`.
#' * `"har"`: `log x[t] = m[t] + sigma_u u[t]`, and `log sd[t]^2 = m[t] - xi`. `m[t]` is `omega` plus multiples of
#'   the means over the last 1, 5 and 22 days of `log x` (`beta_day` and so on) and of the fall (`gamma_day` and so on).
#'   A day's fall is `-y / sd`, kept between 0 and 4.
#'
#' A recursion starts from the sample's variance. On a missing day, what is missing is replaced by its expected
#' value. A persistence of one or more is allowed, with a warning. Such a fit has no stationary distribution, and nor
#' have the first two models, so `simulate()` always continues their data.
#'
#' @section Beyond one day:
#' Later steps are simulated, except those of the first two models. The standard deviations of `"garch"` and `"gjr"` are
#' exact, and the others are means over the paths. Where realized GARCH forecasts or simulates its measure, `z` counts
#' as at most 4 in size: under t errors the measure would otherwise have no mean.
#'
#' @section Several series:
#' `"historical"` and `"ewma"` take several series, and then `weights` in [tail_risk()] and [backtest()]. Neither has a
#' joint likelihood, and EWMA's errors are normal.
#'
#' A series that is halted, or not yet listed, follows its regression on an index of the others. In historical
#' simulation it does so in gaps of more than six days, with its own residuals added. A shorter gap is a holiday and
#' counts as zero, and a day on which no holding has a return is left out. In EWMA the regression keeps up the series'
#' correlations, and its variance stands still.
#'
#' @param y Returns, in any form that [svm_fit()] takes. The first two models also take several series.
#' @param model `"historical"`, `"ewma"`, `"garch"`, `"gjr"`, `"aparch"`, `"realized_garch"` or `"har"`.
#' @param family `"normal"`, `"t"` or `"skew_t"`. EWMA has normal errors, as in RiskMetrics, unless this is given.
#' @param realized For `"realized_garch"` and `"har"`: each day's realized variance or range, as in [side-inputs].
#' @param window For `"historical"`: the number of past days.
#' @param lambda For `"ewma"`: the weight of the last variance.
#' @param prior `NULL` for maximum likelihood, or `"typical"` for the posterior mode under the [typical-prior].
#' @param control Settings from [svm_control()]: `zeros`, `threads` and `max_iter`.
#' @return A list of class `baseline_fit`, for the [usual methods][svm_fit-methods] and the forecasting verbs. Beside
#'   the fields of [svm_fit()], a GARCH or HAR fit has its `persistence`: the share of a shock to the variance that is
#'   left a day later. `plot()` draws the one-step standard deviation.
#' @references Pritsker, M. (2001). The hidden dangers of historical simulation. Working paper, Federal Reserve Board.
#'
#'   J.P. Morgan/Reuters (1996). RiskMetrics - Technical Document. Fourth edition.
#'
#'   Bollerslev, T. (1986). Generalized autoregressive conditional heteroskedasticity. Journal of Econometrics 31,
#'   307-327.
#'
#'   Glosten, L. R., Jagannathan, R. and Runkle, D. E. (1993). On the relation between the expected value and the
#'   volatility of the nominal excess return on stocks. The Journal of Finance 48, 1779-1801.
#'
#'   Ding, Z., Granger, C. W. J. and Engle, R. F. (1993). A long memory property of stock market returns and a new
#'   model. Journal of Empirical Finance 1, 83-106.
#'
#'   Hansen, P. R., Huang, Z. and Shek, H. H. (2012). Realized GARCH: a joint model for returns and realized measures of
#'   volatility. Journal of Applied Econometrics 27, 877-906.
#'
#'   Corsi, F. and Reno, R. (2012). Discrete-time volatility forecasting with persistent leverage effect and the link
#'   with continuous-time volatility modeling. Journal of Business & Economic Statistics 30, 368-380.
#' @family fitting
#' @export
#' @examples
#' y <- log_returns(EuStockMarkets)
#' fit <- baseline_fit(y[, "DAX"], "gjr")
#' fit
#' tail_risk(fit)
#' tail_risk(baseline_fit(y, "historical"), weights = c(DAX = 0.6, FTSE = 0.4))
baseline_fit <- function(y, model = "gjr", family = "t", realized = NULL, window = 250, lambda = 0.94, prior = NULL,
                         control = svm_control()) {
  task <- baseline_task(
    y, model, if (!missing(family)) family, realized, if (!missing(window)) window, if (!missing(lambda)) lambda, prior,
    control
  )
  fit <- new_baseline_fit(task, engine_call("fit", task_request(task), "Fitting"))
  fit$call <- match.call()
  raise_warnings(fit)
}
attr(baseline_fit, "fitter") <- "baseline"

# Each model's title, and the arguments that it uses.
baselines <- list(
  historical = list(title = "Historical simulation", uses = "window"),
  ewma = list(title = "EWMA", uses = c("family", "lambda")),
  garch = list(title = "GARCH(1, 1)", uses = "family"),
  gjr = list(title = "GJR-GARCH(1, 1)", uses = "family"),
  aparch = list(title = "APARCH(1, 1)", uses = "family"),
  realized_garch = list(title = "Realized GARCH(1, 1)", uses = c("family", "realized")),
  har = list(title = "HAR on logs with leverage", uses = c("family", "realized"))
)

# The checked arguments of a fit. One that the user did not give is NULL.
baseline_task <- function(y, model = "gjr", family = NULL, realized = NULL, window = NULL, lambda = NULL, prior = NULL,
                          control = svm_control()) {
  control <- refuse_rounded(check_control(control), "baseline_fit")
  model <- baseline_model(model, list(family = family, realized = realized, window = window, lambda = lambda), prior)
  series <- as_returns(y, several = model$name %in% c("historical", "ewma"))
  if (model$name == "historical" || ncol(series$values) > 1) {
    return(window_task(as_panel(series, limits$portfolio_series), model, control))
  }
  data <- model_data(series, list(realized = realized), control)
  data$warnings <- c(data$warnings, autocorrelation_warning(data$series))
  recursion_task(data, model, control, prior)
}

# The same for a model of one series, from the result of model_data().
recursion_task <- function(data, model, control, prior) {
  series <- data$series
  task <- new_task(
    "baseline_fit", model = model, method = "ml", control = control, series = series, warnings = data$warnings
  )
  if (!is.null(prior) && !(model$name == "ewma" && model$family == "normal")) {
    task[c("prior", "penalty")] <- list(prior, typical_penalty(series))
  }
  task$realized <- if ("realized" %in% baselines[[model$name]]$uses) data$realized
  returns <- engine_returns(task$series, control)
  check_estimable(returns[!is.na(returns)], length(parameter_names(model)), zeros = sum(series$values %in% 0))
  check_inputs_estimable(task, "omega")
  task
}

baseline_model <- function(name, given, prior) {
  uses <- baselines[[check_choice(name, names(baselines), "model")]]$uses
  if (!is.null(prior) && !is_typical(prior)) {
    abort("For a baseline, `prior` must be NULL or \"typical\", but it is ", describe(prior), ".")
  }
  if (is.null(given$realized) == ("realized" %in% uses)) {
    abort("`model = \"", name, "\"` ", if (is.null(given$realized)) {
      "needs `realized`: give each day's realized variance, or `range_variance()` of its prices."
    } else {
      "uses returns alone. Drop `realized`, or use \"realized_garch\" or \"har\"."
    })
  }
  estimates <- name != "historical" && (name != "ewma" || !is.null(given$family))
  unused <- c(setdiff(names(Filter(Negate(is.null), given)), uses), if (!is.null(prior) && !estimates) "prior")
  if (length(unused) > 0) {
    warn("`model = \"", name, "\"` does not use ", ticked(unused), ". Drop it.", kind = "argument")
  }
  if (name == "historical") {
    days <- check_count(given$window %||% 250, "window", least = fewest_returns)
    return(list(kind = "window", name = name, family = "empirical", days = days))
  }
  family <- given$family %||% if (name == "ewma") "normal" else "t"
  model <- list(kind = "recursion", name = name, family = check_choice(family, c("normal", "t", "skew_t"), "family"))
  model$decay <- if (name == "ewma") check_decay(given$lambda %||% 0.94)
  model
}

check_decay <- function(lambda) {
  if (check_probability(lambda, "lambda") < 0.5) {
    warn(
      "`lambda` is the weight of the last variance, but it is only ", lambda, ". You may mean `lambda = ", 1 - lambda,
      "`.", kind = "argument"
    )
  }
  as.numeric(lambda)
}

# The models that estimate nothing, and take any number of series.
window_task <- function(series, model, control) {
  if (model$name == "ewma" && model$family != "normal") {
    abort("EWMA of several series has normal errors. Drop `family`, or fit each with `svm_fit_many()`.")
  }
  dropped <- new_listings(series, control)
  model$columns <- if (length(dropped) > 0) colnames(series$values)
  series$values <- series$values[, !colnames(series$values) %in% names(dropped), drop = FALSE]
  model[c("kind", "series")] <- list("window", colnames(series$values))
  doubts <- c(dropped_warning(dropped), check_not_prices(series, control), panel_warnings(series, control))
  known <- engine_values(series, control)
  check_panel_estimable(known, 0, colSums(is.na(known) & !is.na(series$values)), correlated = FALSE)
  days <- sum(rowSums(!is.na(known)) > 0)
  if (isTRUE(days < model[["days"]])) {
    abort("`window` is ", model$days, " days, but `y` has only ", days, ". Lower `window`, or give more returns.")
  }
  task <- new_task("baseline_fit", model = model, method = "ml", control = control, series = series, warnings = doubts)
  task$dropped <- dropped
  task
}

# The reason to leave out each series that has too few returns, if at least two others remain.
new_listings <- function(series, control) {
  counts <- colSums(!is.na(engine_values(series, control)))
  short <- counts < fewest_returns
  if (any(short) && sum(!short) > 1) {
    stats::setNames(paste("It is too short: it has", counts, "usable returns."), names(counts))[short]
  }
}

new_baseline_fit <- function(task, reply) {
  fit <- with_mode_fields(new_fit(task, reply), task, reply)
  fit$presample <- reply$presample
  fit$persistence <- if (fit$model$name != "ewma") reply[["persistence"]]
  own <- if (fit$df > 0) pointing_to_auto(baseline_warnings(fit), fit)
  fit$warnings <- c(task$warnings, own, gaps_warning(fit, TRUE))
  fit
}

# The doubts about an estimated baseline. In equity indices only falls raise the variance, which puts the weight of a
# rise at its limit. That is usual, so `alpha` and `gamma` get no warning there.
baseline_warnings <- function(fit) {
  values <- as.list(fit$coefficients)
  weights <- c(values[["alpha"]], if (fit$model$name == "gjr") values$alpha + values$gamma)
  constant <- length(weights) > 0 && max(weights) < 1e-6
  explained <- c(if (constant) c("omega", "beta", "delta"), "alpha", "gamma")
  lasting <- isTRUE(fit[["persistence"]] >= 1)
  c(
    zeros_warning(fit),
    if (!fit$converged) {
      "The search did not converge, so these estimates may not be the maximum. Check the returns, or try \"garch\"."
    },
    if (constant) "The returns show no volatility clustering: past days get no weight, so `beta` is not determined.",
    if (lasting) {
      paste0(
        "The persistence is ", sprintf("%.4f", fit$persistence), ", so shocks to the variance never die out, and ",
        "distant forecasts mean little. Check the returns for a break or an outlier, or use a longer series."
      )
    },
    limit_warnings(fit, explained), flat_warning(fit, explained)
  )
}

# nolint start: object_name_linter.

#' @export
fit_title.baseline_fit <- function(fit) {
  model <- fit$model
  what <- c(
    baselines[[model$name]]$title, if (model$name == "ewma") paste("lambda", model$decay),
    if (model$name == "historical") paste("window of", count_text(model$days)) else paste(model$family, "errors"),
    if (has_several(fit)) paste(ncol(fit$series$values), "series")
  )
  how <- if (fit$df > 0) paste0(method_text(fit), ", ")
  c(paste(what, collapse = ", "), paste0(how, if (has_several(fit)) periods_text(fit) else sample_text(fit)))
}

#' @export
refit_arguments.baseline_fit <- function(fit, changes) {
  model <- fit$model
  name <- check_choice(changes[["model"]] %||% model$name, names(baselines), "model")
  own <- list(
    family = if ("family" %in% baselines[[model$name]]$uses) model$family, window = model[["days"]],
    lambda = model[["decay"]], realized = stored_input(fit, "realized", changes[["y"]] %||% fit$series)
  )
  shared <- list(y = fit$series, model = name, control = fit$control, prior = if (name != "historical") fit[["prior"]])
  c(shared, Filter(length, own[baselines[[name]]$uses]))
}

#' @export
traits.baseline_fit <- function(x) {
  new_traits(
    likelihood = if (x$model$kind == "window") "none" else "exact", joint = has_several(x),
    stationary = isTRUE(x[["persistence"]] < 1), density = x$model$name != "historical",
    warm_up = x$model[["days"]] %||% 0, maximal = !has_prior(x), noun = "Baseline fits",
    sandwich = if (x$model$kind == "recursion") "available" else "none"
  )
}

# The engine fills the gaps of more than six days. They matter once they make up a tenth of the window.
#' @export
gaps_warning.baseline_fit <- function(fit, held) {
  if (fit$model$name != "historical" || !has_several(fit) || !anyNA(fit$state)) {
    return(NULL)
  }
  filled <- apply(matrix(is.na(fit$state), ncol(fit$series$values)), 1, function(missing) {
    runs <- rle(missing)
    sum(runs$lengths[runs$values & runs$lengths > 6])
  })
  thin <- held & filled >= fit$model$days / 10
  if (any(thin)) {
    c(stale = paste0(
      "The window of ", fit$model$days, " days lacks ", enumerate(paste0(filled, " of `", fit$model$series, "`")[thin]),
      ". In a sum, a series follows the others on those days, or adds no risk if it lacks them all. Fill in the ",
      "prices, or use a shorter `window`."
    ))
  }
}

#' @export
data_request.baseline_fit <- function(x) {
  new_request(NextMethod(), presample = x[["presample"]])
}

#' @export
with_series.baseline_fit <- function(fit, values, dated, changes) {
  fit <- with_column(fit, values, changes)
  fit$presample <- engine_call("fit", data_request(fit), "Fitting")$presample
  fit
}

#' @export
decay_rates.baseline_fit <- function(fit) {
  if (!is.null(fit[["persistence"]])) min(1, fit$persistence)
}

#' @export
daily_scores.baseline_fit <- function(fit, label) {
  if (is.null(fit[["realized"]])) NextMethod() else return_scores(current_format(fit))
}

# nolint end

check_baseline_arguments <- function(model = "gjr", family = NULL, realized = NULL, window = NULL, lambda = NULL,
                                     prior = NULL, control = svm_control(), ...) {
  check_dots_empty(...)
  baseline_model(model, list(family = family, realized = realized, window = window, lambda = lambda), prior)
  check_control(control)
}
