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
#' Earnings dates and an implied volatility are easier to give to [auto_fit()]: see [known-in-advance].
#'
#' @section A realized measure:
#' `realized` is a realized variance or a range, in the units of the returns squared: see [range_variance()] and
#' [realized_variance()]. `xi` takes up its bias, such as the hours when the market is closed. A day's measure
#' informs the forecasts of later days only. The model is that of Takahashi, Omori and Watanabe (2009), with the
#' quadratic leverage terms of Hansen, Huang and Shek (2012).
#'
#' A day without a measure, or with one of zero, has its return alone. A day without a return is wholly missing. A
#' measure that is over 225 times that of the days around it, as a wrong high or low makes it, gets a warning. One that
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
#' VIX, not today's: nothing is lagged for you. The coefficients are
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

# The side inputs. A task or a fit keeps each under its name, as a matrix with a row for each day. Code that handles
# them all reads these properties:
# * `what`: its name in a sentence.
# * `entries`: the names of the entries that it adds to the model. The first entry holds the input's labels, which are
#   its columns or levels. If the input has no `prefix`, that entry is just TRUE.
# * `prefix`: what the name of each label's coefficient begins with.
# * `argument`: whether users give it, under its own name and, for further days, with "new" before that.
# * `columns`: whether it is a table of regressors. Those have names, and must be given for further days.
# * `shifts`: whether it shifts the log-variance. `design` then gives a column for each of its coefficients.
# * `optional`: whether a day with a return may lack it. `carried`: whether a gap takes the last value.
# * `held`: whether its last value stands in on a day for which the user can give none, as in a stress test. Otherwise
#   it is missing there.
# * `assumed`: for an input that is not known ahead, a function that gives each day's stand-in for the days after it,
#   from the days up to that one.
# * `read`: the function that makes a table of the argument. `check` checks its values once they are matched to the
#   returns.
# * `further`: the function that gives its `values` on further days, and any `warnings`.
# * `dated`: whether it is a table by date that the fit keeps, and that every function takes under its own name. Then
#   `read` adds the argument to that table, `table` gives its rows for some days, and `check` warns if it falls short.
input_kinds <- function() {
  # The table is made on first use, once the functions that it names exist.
  registry$input_kinds <- registry$input_kinds %||% list(
    xreg = input_kind(
      "regressors", c("regressors", "levels"), prefix = "", columns = TRUE, held = TRUE, assumed = running_means,
      read = read_regressors, further = further_regressors
    ),
    vreg = input_kind(
      "volatility regressors", c("vregressors", "vlevels"), prefix = "vol_", columns = TRUE, shifts = TRUE,
      design = function(table, model) table, carried = TRUE, held = TRUE, assumed = identity,
      read = read_regressors, further = further_regressors
    ),
    season = input_kind(
      "seasons", c("seasons", "season_rule"), prefix = "season_", shifts = TRUE, design = season_dummies,
      read = read_seasons, further = further_seasons
    ),
    realized = input_kind(
      "realized measure", "measured", optional = TRUE, read = read_measures, check = check_measure,
      further = further_measures
    ),
    tick = input_kind(
      "rounded returns", "rounded", argument = FALSE, carried = TRUE, held = TRUE, assumed = identity,
      further = further_ticks
    ),
    events = input_kind(
      "events", character(), argument = FALSE, dated = TRUE, read = read_events, table = event_table,
      check = overdue_warning, further = further_dated
    ),
    implied = input_kind(
      "implied volatility", character(), argument = FALSE, dated = TRUE, read = read_implied, table = implied_table,
      check = stale_implied_warning, further = further_dated
    )
  )
  registry$input_kinds
}

input_kind <- function(what, entries, prefix = NULL, argument = TRUE, columns = FALSE, shifts = FALSE, design = NULL,
                       optional = FALSE, carried = FALSE, held = FALSE, assumed = NULL, read = NULL,
                       check = check_finite, further = NULL, dated = FALSE, table = NULL) {
  as.list(environment())
}

# The names of the inputs that have all these properties.
input_names <- function(...) {
  registry$input_properties <- registry$input_properties %||% sapply(input_kinds(), function(kind) {
    vapply(kind, function(value) !is.null(value) && !isFALSE(value), NA)
  })
  names(which(colSums(!registry$input_properties[c(...), , drop = FALSE]) == 0))
}

# The inputs that a task or a fit has, among those with any given properties.
side_inputs <- function(x, ...) {
  inputs <- unclass(x)[intersect(input_names(...), names(x))]
  inputs[!vapply(inputs, is.null, NA)]
}

# A task or a fit with only some of its days. Nothing else in it is brought up to date.
with_days <- function(x, rows) {
  x$series <- series_rows(x$series, rows)
  inputs <- lapply(side_inputs(x), function(table) table[rows, , drop = FALSE])
  x[names(inputs)] <- inputs
  x
}

# The inputs among the arguments of the calling function, whose names begin with `prefix`.
given_inputs <- function(prefix = "") {
  names <- input_names("argument")
  given <- mget(paste0(prefix, names), parent.frame(), ifnotfound = list(NULL))
  Filter(Negate(is.null), stats::setNames(given, names))
}

# The names of an input's columns or levels in a model.
input_labels <- function(model, input) {
  entries <- input_kinds()[[input]]$entries
  if (length(entries) > 0) model[[entries[1]]]
}

# The names of the coefficients that belong to the labels of these inputs.
input_coefficients <- function(model, inputs = input_names("prefix")) {
  unlist(lapply(inputs, function(input) sprintf("%s%s", input_kinds()[[input]]$prefix, input_labels(model, input))))
}

# The inputs that a model uses.
model_inputs <- function(model) {
  Filter(function(input) length(input_labels(model, input)) > 0, input_names())
}
