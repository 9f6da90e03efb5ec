#' Backtest forecasts that were made elsewhere
#'
#' Makes a backtest of a value at risk that another system or package produced. It has the same tests and methods as a
#' result of [backtest()], and [compare_fits()] ranks it beside those.
#'
#' Each row of `var` is the forecast for the return in the same row, or with the same date. Like every value at risk
#' here, it is a return: a loss is negative. Days without a forecast are not tested.
#'
#' The usual slips get a warning. A value at risk that is given as a positive loss has its sign changed. One that seems
#' to be in other units than the returns, or a day out of step with them, is tested as it is.
#'
#' A `uGARCHroll` from rugarch brings its own returns, dates and levels. With normal, t or skewed t errors it gets
#' shortfalls and log scores too, at any `alpha`. Its `VaR.alpha = 0.99` is `alpha = 0.01` with `tail = "upper"`. A roll
#' with levels in both tails gives those of `tail`.
#'
#' @inheritSection backtest-tests Tests
#' @param y The returns or profits that happened, in any form that [svm_fit()] takes. With `n_ahead`, their sums over
#'   each span, dated by its first day. Or a result of `rugarch::ugarchroll()`.
#' @param var The value at risk, in such a form too, with a column for each `alpha`. A single number for each
#'   holds on every day.
#' @param alpha Its tail probabilities: 0.01 for what is also called the 99% value at risk.
#' @param es The expected shortfall, in the same form as `var`, or `NULL`.
#' @param sd The forecast standard deviation, or `NULL`.
#' @param tail `"lower"`, or `"upper"` if the forecasts are of the upper tail.
#' @param n_ahead The number of days in each span, if a span starts on every day. For spans that do not overlap,
#'   leave it at 1.
#' @return A backtest, as from [backtest()]. What the forecasts do not give, such as the log score, is `NA`.
#' @inherit backtest-tests references
#' @family forecasting
#' @export
#' @examples
#' y <- as.numeric(log_returns(EuStockMarkets[, "DAX"]))
#' days <- 1001:1859
#' var <- vapply(days, function(t) qnorm(0.01) * sd(y[t - 1:60]), 1)
#' theirs <- as_backtest(y[days], var, alpha = 0.01)
#' theirs
#' compare_fits(theirs, gjr = backtest(baseline_fit(y[-days]), y[days]))
as_backtest <- function(y, var, alpha, es = NULL, sd = NULL, tail = "lower", n_ahead = 1) {
  UseMethod("as_backtest")
}

#' @export
as_backtest.default <- function(y, var, alpha, es = NULL, sd = NULL, tail = "lower", n_ahead = 1) {
  if (missing(var) || missing(alpha)) {
    abort("Give the value at risk as `var`, and its tail probability as `alpha`, such as 0.01.")
  }
  settings <- external_settings(alpha, tail, n_ahead)
  given <- Filter(Negate(is.null), list(var = var, es = es, sd = sd))
  series <- as_returns(y)
  tables <- Map(forecast_columns, given, names(given), list(settings$alpha), length(series$time))
  data <- aligned_forecasts(series, tables)
  signed <- with_signs(data[intersect(c("var", "es"), names(data))], tail)
  data[names(signed$risks)] <- signed$risks
  check_risk_order(data, settings)
  result <- external_backtest(data, settings, "Forecasts made elsewhere")
  result$warnings <- c(data$warnings, signed$warnings, external_warnings(data, settings))
  raise_warnings(result)
}

external_settings <- function(alpha, tail, n_ahead) {
  if (is.numeric(alpha) && any(alpha > 0.5, na.rm = TRUE)) {
    abort(
      "`alpha` is the probability of the tail, but it is ", max(alpha, na.rm = TRUE), ". For a 99% value at risk, use ",
      "`alpha = 0.01`", if (is_lower_tail(tail)) ". For the upper tail, add `tail = \"upper\"`." else " in either tail."
    )
  }
  if (anyDuplicated(check_probability(alpha, "alpha", several = TRUE))) {
    abort("`alpha` has a level twice. Give one for each column of `var`.")
  }
  is_lower_tail(tail)
  list(alpha = as.numeric(alpha), tail = tail, n_ahead = check_steps(n_ahead, "n_ahead"), window = "expanding")
}

forecast_columns <- function(x, name, alpha, days) {
  wanted <- if (name == "sd") 1 else length(alpha)
  constant <- is.vector(x, "numeric") && length(x) == wanted && is.null(iso_times(names(x)))
  table <- as_table(if (constant) matrix(x, days, wanted, byrow = TRUE) else x, name)
  if (ncol(table$values) != wanted) {
    abort(
      "`", name, "` has ", ncol(table$values), " numeric columns, but needs ",
      if (name == "sd") "one" else paste(wanted, "(one for each `alpha`)"), ". Select them."
    )
  }
  invalid <- if (name == "sd") table$values < 0 else name == "var" & is.infinite(table$values)
  bad <- which(rowSums(invalid, na.rm = TRUE) > 0)
  if (length(bad) > 0) {
    abort(
      "`", name, "` is ", if (name == "sd") "negative" else "infinite", " at ", row_labels(table, bad),
      ". Correct it, or set it to NA."
    )
  }
  table
}

# Lines up the returns with the forecasts. It gives the `series` of returns between the first and the last value at
# risk, a matrix for each of the `tables`, and `warnings`.
aligned_forecasts <- function(series, tables) {
  times <- if (has_dates(tables$var) && has_dates(series)) common_times(tables$var, series)
  if (!is.null(times)) {
    series <- series_rows(series, times[[2]] >= min(times[[1]]) & times[[2]] <= max(times[[1]]))
    if (!any(times[[1]] %in% times[[2]])) {
      abort("`var` and `y` share no date. Give each forecast the date of the return that it is for.")
    }
    series$rows <- rank(series$rows)
  }
  data <- list()
  for (name in names(tables)) {
    matched <- match_rows(tables[[name]], series, name, optional = TRUE)
    series <- matched$series
    data[[name]] <- tables[[name]]$values[matched$rows, , drop = FALSE]
    lacking <- which(is.na(matched$rows) & !is.na(series$values[, 1]))
    doubt <- matched[["warnings"]]
    if (length(lacking) > 0) {
      doubt <- c(alignment = paste0(
        "`", name, "` has no row for ", row_labels(series, lacking), ", where it counts as missing. Check that each ",
        "forecast has the date of the return that it is for."
      ))
    }
    data$warnings <- c(data[["warnings"]], doubt)
  }
  if (!any(stats::complete.cases(series$values, data$var))) {
    abort("No day has both a return and a value at risk, so there is nothing to test.")
  }
  c(data, list(series = series))
}

# `data` has the `series`, its `var`, and any of `es`, `sd`, `mean`, `residual` and `log_score`.
external_backtest <- function(data, settings, title) {
  series <- data$series
  known <- function(name) c(data[[name]] %||% rep(NA_real_, length(series$time)))
  reply <- list(
    quantile = data$var, shortfall = data[["es"]] %||% (NA * data$var), mean = known("mean"), sd = known("sd"),
    h = 2 * log(known("sd")), residual = known("residual"), log_score = known("log_score")
  )
  forecasts <- forecast_table(unname(series$time), c(series$values), reply, settings$alpha)
  new_backtest(
    forecasts, reply$log_score, series, settings, title, parameters = forecasts[1, "time", drop = FALSE],
    failures = data.frame(time = forecasts$time[0], reason = character()), unit = period_unit(series), external = TRUE
  )
}
