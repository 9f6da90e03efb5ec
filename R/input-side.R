#' More data for each day
#'
#' [svm_fit()] and [svm_bayes()] can learn each day's variance from more than its return. These inputs work together,
#' with every error family, and in every verb.
#' \deqn{g_t = h_t + v_t'c + s_t}{g[t] = h[t] + v[t]'c + season[t]}
#' \deqn{\log m_t = \xi + g_t + \tau_1 q_t + \tau_2 (q_t^2 - 1) + \omega u_t}{
#'   log measure[t] = xi + g[t] + tau1 q[t] + tau2 (q[t]^2 - 1) + omega u[t]}
#' The log-variance `g` takes the place of `h` in the return's equation, and is what [decode()] reports. `q` is the
#' normal score of the day's error, and `u` is standard normal.
#'
#' An input with dates is matched to the returns by date, and all but a measure must have a row for each. Monthly rows
#' are matched by calendar month, whatever their day, and quarters and years likewise. Without dates, rows are paired in
#' order. Every verb checks the inputs of further days in the same way: it warns if their dates skip
#' a week of trading days or have another frequency, and if a regressor leaps far outside the fit's values.
#'
#' @section A realized measure:
#' `realized` is a realized variance or a range, in the units of the returns squared: see [range_variance()] and
#' [realized_variance()]. `xi` takes up its bias, such as the hours when the market is closed. A day's measure
#' informs the forecasts of later days only. The model is that of Takahashi, Omori and Watanabe (2009), with the
#' quadratic leverage terms of Hansen, Huang and Shek (2012).
#'
#' A day without a measure, or with one of zero, has its return alone. A day without a return is wholly missing.
#' A measure that is over 225 times that of the days around it, as a wrong high or low makes it, gets a warning. One that
#' is suddenly under a 36th of the days' before it is taken for a stub, such as a bar downloaded just after the open. So
#' are a weekend's bars if they are mostly under a sixth, unless there is a `season`. A stub counts as missing, with a
#' warning that names its day.
#'
#' The forecast of a measure takes `tau2` as at most 0.25. Beyond that, days that never occur would decide its mean.
#' [logLik()] is that of the returns and the log measures together; [compare_fits()] and [backtest()] score the returns
#' alone. `residuals(fit, type = "realized")` and `plot(fit, "realized")` check the measure's own equation.
#'
#' @section Regressors in the log-variance:
#' **A row of `vreg` must be known by the end of the day before**, since that day's forecast uses it. Give yesterday's
#' VIX, not today's: nothing is lagged for you. A scheduled announcement is known in advance. The coefficients are
#' called `vol_` and the column's name. They shift one day, and do not pass through the autoregression.
#'
#' @section Seasons:
#' `season` is a factor with a value for each return, a period such as 12, or `"weekday"`, `"month"` or `"time_of_day"`,
#' which are read from the dates in their own time zone. Each level has a coefficient, such as `season_Mon`, and these
#' add up to zero. Only a factor needs `newseason` for further days. A forecast knows no holidays: it takes the coming
#' days to be the next ones on the weekdays that the data have.
#'
#' @section Rounded prices:
#' With `svm_control(zeros = "rounded")`, every return stands for any move within half a `tick` of it, and simulated
#' returns are whole ticks. Unless it is given, the tick is estimated in stretches of about 500 days, from the smallest
#' returns that are not zero. The fit has it as `$tick`, and further days take the last one.
#'
#' @references Hansen, P. R., Huang, Z. and Shek, H. H. (2012). Realized GARCH: a joint model for returns and realized
#'   measures of volatility. Journal of Applied Econometrics 27, 877-906.
#'
#'   Takahashi, M., Omori, Y. and Watanabe, T. (2009). Estimating stochastic volatility models using daily returns and
#'   realized volatility simultaneously. Computational Statistics and Data Analysis 53, 2404-2426.
#' @name side-inputs
#' @family fitting
#' @examples
#' set.seed(1)
#' truth <- c(mu = 0, phi = 0.97, sigma = 0.2, xi = -0.3, omega = 0.5, tau1 = -0.1, tau2 = 0.1)
#' path <- svm_simulate(1000, c(truth, season_1 = 0.3, season_2 = -0.3), season = 2)
#' fit <- svm_fit(path$y, mean = "zero", realized = path$realized, season = 2)
#' fit
#' tail_risk(extend_fit(fit, -2.1, newrealized = 3.2))
NULL

# A task or a fit keeps each input as a matrix with a row for each day. Its model then has:
# * `regressors` and `vregressors`, the columns' names, and `levels` and `vlevels`, those of their factors;
# * `seasons`, the levels' names, and `season_rule` (see R/input-seasons.R);
# * `measured` and `rounded`, if there is a measure or a tick.

# The `series` of returns and its inputs, with the `parts` of the model that they bring, and `warnings`.
model_data <- function(y, given, control) {
  series <- as_returns(y)
  season <- as_season(given[["season"]])
  tables <- input_tables(replace(given, "season", list(season$table)), "", list())
  data <- match_inputs(tables, series, "")
  series <- data$series
  season <- fit_seasons(season, data[["season"]], series, control)
  data[c("season", "tick")] <- list(season$codes, fit_ticks(series, control))
  data$vreg <- if (!is.null(data[["vreg"]])) carried_forward(data$vreg)
  data$parts <- input_parts(data, tables, season)
  if (!is.null(data[["realized"]]) && all(is.na(data$realized + engine_returns(series, control)))) {
    abort("`realized` is missing or zero on every day that has a return. Check that it is the right column.")
  }
  stubs <- if (!is.null(data[["realized"]])) without_stubs(data$realized, series, "realized", !is.null(season))
  data$realized <- stubs$values
  data$warnings <- c(
    check_not_prices(series, control, xreg = data[["xreg"]]), data$warnings,
    data_warnings(series, seasonal = !is.null(season)), stale_warnings(series, control), stubs$warnings,
    measure_spike_warning(measure_spikes(c(data[["realized"]]), c(series$values)), series, "`realized`"),
    measure_warnings(data[["realized"]], series$values, "realized"), tick_warning(data[["tick"]], series, control)
  )
  data
}

input_parts <- function(data, tables, season) {
  Filter(length, list(
    regressors = colnames(data[["xreg"]]), levels = tables[["xreg"]]$levels,
    vregressors = colnames(data[["vreg"]]), vlevels = tables[["vreg"]]$levels,
    seasons = season$levels, season_rule = season$rule,
    measured = if (!is.null(data[["realized"]])) TRUE, rounded = if (!is.null(data[["tick"]])) TRUE
  ))
}

# The given inputs as tables. Their arguments' names begin with `prefix`. A season is a table already.
input_tables <- function(given, prefix, model, rows = NA) {
  given <- Filter(Negate(is.null), given)
  panel <- model[["columns"]]
  Map(given, names(given), f = function(x, input) {
    name <- paste0(prefix, input)
    several <- length(model[[if (input == "xreg") "regressors" else "vregressors"]]) > 1
    switch(input,
      season = x, realized = if (is.null(panel)) measure_table(x, name) else panel_measure_table(x, name, panel),
      regressor_table(
        if (several && isTRUE(rows == 1) && is.vector(x, "numeric")) t(x) else x, name,
        model[[if (input == "xreg") "levels" else "vlevels"]]
      )
    )
  })
}

# Gives each return its inputs. The `series` comes back too, since an input may put it in order.
match_inputs <- function(tables, series, prefix) {
  warnings <- NULL
  for (input in names(tables)) {
    matched <- match_rows(tables[[input]], series, paste0(prefix, input), optional = input == "realized")
    series <- matched$series
    warnings <- c(warnings, matched$warnings)
  }
  values <- Map(tables, names(tables), f = function(table, input) {
    name <- paste0(prefix, input)
    rows <- if (length(tables) == 1) matched$rows else match_rows(table, series, name, input == "realized")$rows
    values <- table$values[rows, , drop = FALSE]
    if (input == "realized") {
      return(check_measure(values, rows, series, name))
    }
    finite_regressors(values, series, name, is.na(series$values[, 1]))
  })
  c(values, list(series = series, warnings = warnings))
}

# The inputs of days after the fit's own: of the returns `new`, or else of a number of steps. `given` has the user's
# arguments, by the names of the inputs. The result also has the `series` and `warnings`.
further_inputs <- function(fit, given, rows, new = NULL) {
  check_further_arguments(fit, given)
  season <- if (!is.null(given[["season"]])) as_new_season(given[["season"]], fit)
  tables <- input_tables(replace(given, "season", list(season)), "new", fit$model, rows)
  data <- if (is.null(new)) step_inputs(tables, fit$series, rows, "new") else match_inputs(tables, new, "new")
  for (input in intersect(c("xreg", "vreg"), names(tables))) {
    own <- conform_regressors(data[[input]], tables[[input]]$unnamed, fit[[input]], paste0("new", input))
    data[c(input, "warnings")] <- list(own$values, c(data$warnings, own$warnings))
  }
  if (!is.null(fit[["season"]])) {
    data$season <- data[["season"]] %||% further_seasons(fit, rows, data[["series"]])
  }
  if (!is.null(fit[["realized"]])) {
    own <- further_measures(data[["realized"]], if (!is.null(new)) data$series, fit, rows)
    data[c("realized", "warnings")] <- list(own$values, c(data$warnings, own$warnings))
  }
  data$tick <- if (!is.null(fit[["tick"]])) matrix(fit$tick[length(fit$tick)], rows)
  data
}

check_further_arguments <- function(fit, given) {
  what <- c(xreg = "regressors", vreg = "volatility regressors", season = "seasons", realized = "realized measure")
  for (input in names(what)) {
    if (!is.null(given[[input]]) && is.null(fit[[input]])) {
      abort("`new", input, "` was given, but the fit has no ", what[[input]], ". Drop it, or refit with `", input, "`.")
    }
    if (input %in% c("xreg", "vreg") && is.null(given[[input]]) && !is.null(fit[[input]])) {
      abort(
        "The fit has ", what[[input]], ", so `new", input, "` must give ", ticked(colnames(fit[[input]])),
        " for each new day."
      )
    }
  }
}

# Inputs for a number of steps, which may follow a `series`.
step_inputs <- function(tables, series, rows, prefix) {
  data <- list()
  for (input in names(tables)) {
    name <- paste0(prefix, input)
    table <- if (is.null(series)) tables[[input]] else coming_rows(tables[[input]], series, rows, name)
    check_regressor_rows(table, rows, name, "step")
    values <- finite_regressors(table$values, table, name)
    data[c(input, "warnings")] <- list(values, c(data[["warnings"]], table[["warnings"]]))
  }
  data
}

coming_inputs <- function(fit, steps, given) {
  data <- further_inputs(fit, given, steps)
  warn_each(data[["warnings"]])
  side_inputs(data)
}

# A fit's own input, as an argument for another fit of the returns `y`.
stored_input <- function(fit, input, y) {
  rule <- fit$model[["season_rule"]]
  if (is.null(fit[[input]]) || (input == "season" && !is.null(rule$by))) {
    return(if (input == "season") rule$by)
  }
  table <- fit$series
  levels <- switch(input, xreg = fit$model[["levels"]], vreg = fit$model[["vlevels"]], season = fit$model$seasons)
  table[c("values", "levels")] <- list(fit[[input]], levels)
  times <- common_times(table, as_returns(y, several = TRUE))
  if (is.null(times) || !all(times[[2]] %in% times[[1]])) {
    table <- series_rows(table, if (identical(y, fit$series)) order(table$rows) else TRUE)
    table[c("time", "rows", "container")] <- list(seq_along(table$rows), seq_along(table$rows), "plain")
  }
  table
}
