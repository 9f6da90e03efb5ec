#' Forecast returns and volatility
#'
#' The distribution of each coming return, given all the data: at the fitted parameters, or
#' averaged over the draws from a posterior.
#'
#' @section Exact and simulated steps:
#' The first step needs no simulation, nor does any step of a model without lags. Otherwise a return
#' depends on returns not yet seen, as a cumulative return always does. Then `n_sim` paths are
#' simulated up to the day before, following [set.seed()], and each adds its exact distribution
#' for the last day. The columns ending in `_se` give the standard error that this leaves; they
#' are zero for an exact step. Means and volatilities are always exact. In a standard deviation
#' only the covariances of a return's mean with the returns before it are simulated. [baseline_fit()]
#' says how its models differ.
#'
#' A weighted sum of several series may be simulated on the first step too. Paths times series are at most 5 million.
#'
#' A moment that does not exist is never a number: the mean is `NA`, and the standard deviation and the
#' expected shortfall are infinite.
#'
#' No step from a posterior is exact, and the `_se` columns include the Monte Carlo error of its draws. Up to
#' 4,000 are used, and fewer beyond ten steps. A diffuse prior leaves a few draws whose moments are huge or
#' infinite. So that these do not decide a mean, a standard deviation or a shortfall, a draw counts as at most four
#' times as far beyond the draws' 5% or 95% point as that lies from their median.
#'
#' @section Days on which a series is closed:
#' A step is a row of the data. If a series has no returns in some rows of every week, as a share beside a coin has none
#' at weekends, it adds nothing on those steps to a cumulative return, a portfolio or a simulated path. Its own forecast
#' for such a step is that of a return if it traded, and a last column, `trades`, is `FALSE` there. Holidays are not
#' foreseen.
#'
#' @inheritSection svm_fit_many Forecasts of many series
#' @inheritParams tail_risk
#' @param object A fit, or a result of [svm_fit_many()].
#' @param n_ahead The number of steps.
#' @param level The probability that the interval holds the return.
#' @param newxreg For a fit with regressors, their values: a row for each step. If it has dates, the rows
#'   after the end of the data are used.
#' @param newvreg,newseason The same for a fit with these [side-inputs].
#' @param n_sim The number of paths, where a step needs simulation.
#' @param annualise Whether to annualise `sd` and `volatility`, as in [decode()]. The mean and the interval stay those
#'   of one step's return.
#' @param cumulative Whether step `k` means the sum of the next `k` returns. With `annualise`, `sd` is then the term
#'   structure of volatility: the yearly rate over each horizon.
#' @param type For [msv_fit()]: `"returns"`, or `"covariance"` for an array of series by series by step.
#' @param ... Not used.
#' @return A data frame with a row for each `step`: the return's `mean` and `sd`, the equal-tailed
#'   interval from `lower` to `upper`, the `volatility` as in [decode()], and `lower_se` and
#'   `upper_se`. Its `plot()` method draws a [fan chart][plot.svm_forecast]. Several series stand one after another,
#'   with a column `series`. A fit of one series with a realized measure adds `realized`, the measure's expected value,
#'   which is never annualised.
#'
#'   For regimes, `volatility` is the expected standard deviation of the state, and `prob_1`, `prob_2` and so on are
#'   the states' probabilities. For zeros and ones, `mean` is the probability of a one.
#' @family forecasting
#' @export
#' @examples
#' fit <- svm_fit(log_returns(EuStockMarkets[, "DAX"]), family = "t", mean = "constant")
#' forecast <- predict(fit, n_ahead = 20)
#' head(forecast)
#' plot(forecast)
predict.latentvol_fit <- function(object, n_ahead = 1, level = 0.95, newxreg = NULL, n_sim = 20000,
                                  newvreg = NULL, newseason = NULL, annualise = FALSE, cumulative = FALSE,
                                  weights = NULL, ...) {
  check_dots_empty(...)
  given <- given_inputs("new")
  forecast <- function(fit, given) {
    prediction_job(current_format(fit), n_ahead, level, given, n_sim, annualise, cumulative, weights)
  }
  if (is_fit_list(object)) stack_forecasts(run_each(object, forecast, given)) else run_job(forecast(object, given))
}

#' @export
predict.svm_fit_list <- predict.latentvol_fit

prediction_job <- function(fit, n_ahead, level, given, n_sim, annualise, cumulative, weights) {
  periods <- annual_periods(annualise, fit)
  tails <- interval_tails(level)
  request <- forecast_request(fit, check_steps(n_ahead, "n_ahead"), cumulative, given, n_sim)
  book <- checked_book(weights, fit)
  inform_of_closures(fit, request[["trading"]], book, cumulative)
  request <- new_request(with_book(request, book, n_sim), summed = if (cumulative) TRUE)
  forecast_job(request, tails, joint = has_states(fit), function(reply) {
    check_against_recent(fit, book, reply$sd[1])
    table <- prediction_table(reply, request$ahead, step_rates(periods, request, book))
    if (has_states(fit)) {
      table <- cbind(table[1:6], state_columns(reply$states, fit)[table$step, , drop = FALSE], table[-(1:6)])
    }
    table$trades <- if (is.null(book)) c(request[["trading"]])
    table$realized <- if (forecasts_measure(fit, book)) reply$measure
    history <- last_rows(fit$series, 250)$values
    label <- outcome_name(book[["money"]], value_label(fit))
    label <- if (cumulative) paste0("Cumulative ", ascii_lower(substr(label, 1, 1)), substring(label, 2)) else label
    fan <- list(request = request, history = outcomes_of(book, history), label = label)
    fan$unit <- period_unit(fit$series)
    table <- if (is.null(book)) label_series(fit, table) else table
    structure(table, class = c("svm_forecast", "data.frame"), fan = fan)
  })
}

forecasts_measure <- function(fit, book) {
  !is.null(fit[["realized"]]) && !has_several(fit) && is.null(book)
}

# What turns each step's variance into a yearly one. `periods` is 1 where none is wanted.
step_rates <- function(periods, request, book) {
  periods <- rep(if (is.null(book)) periods else max(periods), each = request$ahead)
  if (!request$cumulative || all(periods == 1)) {
    return(periods)
  }
  open <- if (is.null(book)) request[["trading"]]
  steps_summed <- if (is.null(open)) seq_len(request$ahead) else c(apply(open, 2, cumsum))
  periods / pmax(1, steps_summed)
}

prediction_table <- function(reply, steps, rates) {
  ends <- matrix(reply$quantile, 2)
  errors <- matrix(reply$quantile_error, 2)
  data.frame(
    step = rep_len(seq_len(steps), length(reply$mean)), mean = reply$mean, sd = sqrt(rates) * reply$sd,
    lower = ends[1, ], upper = ends[2, ], volatility = sqrt(rates) * exp(reply$h / 2),
    lower_se = errors[1, ], upper_se = errors[2, ]
  )
}

#' @rdname predict.latentvol_fit
#' @export
predict.msv_fit <- function(object, n_ahead = 1, level = 0.95, type = "returns", annualise = FALSE, ...) {
  if (check_choice(type, c("returns", "covariance"), "type") == "returns") {
    return(predict.latentvol_fit(object, n_ahead, level, ..., annualise = annualise))
  }
  check_dots_empty(...)
  fit <- current_format(object)
  request <- forecast_request(fit, check_steps(n_ahead, "n_ahead"), FALSE, list(), 100)
  names <- fit$model$series
  roots <- sqrt(annual_periods(annualise, fit))
  covariance <- c(roots %o% roots) * run_forecast(request, numeric(), joint = TRUE)$covariance
  array(covariance, c(length(names), length(names), n_ahead), list(names, names, NULL))
}

#' The whole distribution of a coming return
#'
#' The predictive density, distribution function and quantile function of one step. Where the step
#' needs simulation, all three use the same paths, so they agree with each other.
#'
#' @inheritSection predict.latentvol_fit Exact and simulated steps
#' @inheritParams tail_risk
#' @param fit A fit.
#' @param step How many steps ahead.
#' @param series For a fit of several series, the name or the position of one.
#' @return A list of three vectorised functions: `density`, `cdf` and `quantile`. For zeros and ones, `density`
#'   gives probabilities.
#' @family forecasting
#' @export
#' @examples
#' fit <- svm_fit(log_returns(EuStockMarkets[, "DAX"]), family = "t")
#' tomorrow <- forecast_distribution(fit)
#' tomorrow$cdf(-3)
#' curve(tomorrow$density(x), -8, 8)
forecast_distribution <- function(fit, step = 1, cumulative = FALSE, newxreg = NULL, n_sim = 50000, series = NULL,
                                  newvreg = NULL, newseason = NULL, weights = NULL) {
  fit <- check_fit(fit)
  if (!is.null(series) && !is.null(weights)) {
    abort("Give `series` or `weights`, not both.")
  }
  book <- checked_book(weights, fit)
  column <- if (is.null(book)) series_position(fit, series) else 1
  given <- given_inputs("new")
  request <- forecast_request(fit, check_steps(step, "step"), cumulative, given, n_sim)
  request <- with_book(new_request(request, column = column - 1), book, n_sim)
  if (cumulative && is.null(book) && !any(request[["trading"]][, column] %||% TRUE)) {
    abort("The series does not trade in these ", step, " steps, so their sum is zero. Use a later `step`.")
  }
  check_against_recent(fit, book)
  unit <- request[["unit"]] %||% 1
  evaluate <- function(what, x) {
    storage.mode(x) <- "double"
    known <- !is.na(x)
    at <- if (what == "quantile") x[known] else x[known] / unit
    values <- engine_call("forecast_distribution", new_request(request, what = what, x = at))$values
    replace(x, known, switch(what, quantile = unit * values, density = values / unit, values))
  }
  list(
    density = function(x) {
      if (!traits(fit)$density) {
        abort("This model's forecast is a set of past returns, and has no density. Use `cdf` or `quantile`.")
      }
      evaluate("density", check_values(x, "x"))
    },
    cdf = function(q) evaluate("probability", check_values(q, "q")),
    quantile = function(p) evaluate("quantile", as_probabilities(p))
  )
}

forecast_request <- function(fit, steps, cumulative, given, n_sim) {
  n_sim <- check_count(n_sim, "n_sim", least = 100, most = limits$paths)
  simulated <- (check_flag(cumulative, "cumulative") || needs_paths(fit)) && steps > 1
  n_sim <- min(n_sim, limits$values %/% (2 * ncol(fit$series$values)))
  inputs <- coming_inputs(fit, steps, given)
  # A posterior uses fewer of its draws beyond ten steps, so that the work stays about the same.
  draws <- max(200, min(forecast_draws, (10 * forecast_draws) %/% steps))
  new_request(
    origin_request(fit, steps, inputs, draws),
    cumulative = cumulative, paths = if (simulated) n_sim else 0, seed = if (simulated) draw_seed(),
    trading = coming_trading(fit, steps)
  )
}

# The request for the next step alone, where the user gives no inputs.
next_request <- function(fit) {
  new_request(origin_request(fit, 1, held_inputs(fit, 1)), cumulative = FALSE, paths = 0)
}

forecast_job <- function(request, probabilities, finish, shortfall = FALSE, lower = TRUE, joint = FALSE) {
  request <- new_request(request, p = probabilities, shortfall = shortfall, lower = lower, joint = joint)
  new_job("forecast", request, function(reply) finish(in_book_units(reply, request)), "Forecasting")
}

run_forecast <- function(request, probabilities, ...) {
  run_job(forecast_job(request, probabilities, identity, ...))
}

stack_forecasts <- function(forecasts) {
  fans <- lapply(forecasts, attr, "fan")
  structure(
    stack_tables(lapply(forecasts, as.data.frame)), class = class(forecasts[[1]]),
    fan = c(fans[[1]][c("label", "unit")], list(parts = fans))
  )
}
