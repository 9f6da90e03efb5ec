#' Backtest a model's forecasts
#'
#' Forecasts each day of `newdata` from the days before it, and tests the forecasts. Nothing
#' about a later day reaches an earlier forecast.
#'
#' A refit holds what the fit held fixed, a spline's knots and `lambda`, and whether a portfolio has a market. If it
#' fails, the last good parameters stay in use and the backtest warns.
#'
#' A posterior's draws are reweighted as the days arrive, as in [extend_fit()], and a refit samples it again.
#' Zeros and ones have no value at risk, so their backtest has just the forecasts and the log score.
#'
#' @section Longer horizons:
#' With `n_ahead` above 1, a row is the sum of the returns over a span of that many days, forecast before its first. A
#' span starts on every day, so they overlap. Printed output and messages call them windows. A portfolio holds the
#' weights of the first day throughout.
#'
#' Seasons and events are known in advance, and an implied volatility follows its own model. Other inputs are not known:
#' on a span's later days, a regressor in the log-variance stays at the first day's value, and one in the mean is at its
#' average so far. A span with a missing day is not tested, unless the series is closed on that day of every week.
#'
#' The forecasts are simulated, and follow [set.seed()]. With the default `n_sim`, a span's 1% value at risk has an
#' error of about 4%, which averages out over the spans. That is too coarse for a density, so there is no log score.
#'
#' @inheritSection backtest-tests Tests
#' @inheritSection svm_fit_many Forecasts of many series
#' @inheritParams extend_fit
#' @inheritParams tail_risk
#' @param weights The holdings of a portfolio, as in [tail_risk()], or a table of them with a row for each new day, held
#'   over that day. A row with a date holds from that day until the next row, so the rebalancing dates suffice. A
#'   single row holds throughout. The forecasts and the log score are then those of the portfolio's return. A book from
#'   [positions()] gives its profit in money.
#'
#'   A holding without a return counts at its last price, as in a desk's profit. If that happens on over a tenth of the
#'   days, the backtest warns. A holding that is closed on that day of every week has no weight in the forecast either.
#' @param refit_every The number of days between refits. The fit's own parameters serve until the
#'   first.
#' @param window `"expanding"` refits on all earlier days, and `"moving"` on as many as the fit had.
#' @param n_ahead The number of days in a forecast's span.
#' @param n_sim With `n_ahead` above 1, the number of paths for each span.
#' @return A list of class `svm_backtest`, with [methods of its own][backtest-methods]:
#'   * `forecasts`: a row for each day, with its `time`, its return `y`, the forecast `mean` and
#'     `volatility`, columns such as `var_0.01` and `es_0.01` for each `alpha`, the pseudo-`residual`,
#'     the `log_score` and the forecast's `sd`. Several series stand one after another, with a column `series`.
#'     A fit with a realized measure adds its forecast, `realized`, and the observed `measure`, both summed over the
#'     span. A span's `time` is that of its first day.
#'   * `tests`: a row for each series and `alpha`, with `n`, `hits`, `expected` and the tests below.
#'   * `log_score`: the sum of the log predictive densities, which `log_scores` has by day. For several series they
#'     are joint densities. Those of [msv_fit()] are sampled, with a fixed seed and an error of about 0.005 a day.
#'     It is `NA` where there is no density.
#'   * `parameters`: a row for each stretch, with the `time` of its first day.
#'   * `failures`: the `time` and `reason` of each failed refit.
#'   * `weights`, `stale`: for a portfolio, its weights on the fit's series, and each day's number of holdings that
#'     count at their last price.
#'   * `money`: for a book, a list with its `currency`. Its `weights` are then the slopes of its profit.
#'   * `exceptions`: a row for each exception, with its `time`, `alpha`, `y`, `var` and `es`.
#' @inherit backtest-tests references
#' @family forecasting
#' @export
#' @examples
#' y <- as.numeric(log_returns(EuStockMarkets[, "DAX"]))
#' fit <- svm_fit(y[1:1300], family = "t", mean = "constant")
#' result <- backtest(fit, y[1301:1600], refit_every = 250)
#' result
#' plot(result)
#' set.seed(1)
#' backtest(fit, y[1301:1330], alpha = 0.05, n_ahead = 5, n_sim = 200)
backtest <- function(fit, newdata, alpha = c(0.01, 0.05), refit_every = Inf, window = "expanding",
                     newxreg = NULL, tail = "lower", weights = NULL,
                     newrealized = NULL, newvreg = NULL, newseason = NULL, n_ahead = 1, n_sim = 3000,
                     events = NULL, implied = NULL) {
  given <- c(list(data = newdata), given_inputs("new"), given_dated())
  asked <- !missing(alpha)
  test <- function(fit, given) {
    fit <- check_fit(fit)
    if (asked) {
      check_has_risk(fit)
    }
    settings <- backtest_settings(fit, alpha, refit_every, window, tail, n_ahead, n_sim)
    added <- append_data(fit, given$data, given[names(given) != "data"])
    warn_each(c(added$warnings, dated_warnings(added$fit, 0)))
    job <- backtest_job(added$fit, added$new, settings, weights)
    replace(job, "finish", list(function(reply) raise_warnings(job$finish(reply))))
  }
  if (is_fit_list(fit)) stack_backtests(run_each(fit, test, given)) else run_job(test(fit, given))
}

backtest_settings <- function(fit, alpha, refit_every = Inf, window = "expanding", tail = "lower", n_ahead = 1,
                              n_sim = 3000) {
  is_lower_tail(tail)
  list(
    alpha = if (is_binary(fit)) numeric() else unique(check_alpha(alpha)), tail = tail,
    window = check_choice(window, c("expanding", "moving"), "window"),
    period = if (identical(refit_every, Inf)) Inf else check_count(refit_every, "refit_every"),
    n_ahead = check_steps(n_ahead, "n_ahead"), n_sim = check_count(n_sim, "n_sim", least = 100, most = limits$paths)
  )
}

# The job that backtests the `new` days, which are the last of the fit's series. If the parameters were estimated on
# those days too, `afresh` estimates them again without. A book's forecasts are as precise as `effort` plain draws.
backtest_job <- function(fit, new, settings, weights = NULL, afresh = FALSE, effort = risk_effort) {
  known <- nrow(fit$series$values) - nrow(new$values)
  wanted <- as_book(weights, fit, new)
  tested <- if (settings$n_ahead == 1) tested_days_of(fit, new, wanted) else tested_spans(fit, new, wanted, settings)
  if (all(is.na(tested$y))) {
    single <- settings$n_ahead == 1
    cause <- if (single) "Every return in `newdata` is missing" else "Every window of `newdata` has a missing return"
    abort(cause, ", so there is nothing to test.")
  }
  rows <- nrow(tested$y)
  period <- min(rows, settings$period)
  refitted <- afresh || period < rows
  sampled <- settings$n_ahead > 1 || (traits(fit)$random && refitted)
  # with_book() draws the seed of a book's request.
  needs_seed <- sampled && is.null(wanted)
  request <- new_request(
    with_book(tested$request, tested$book, effort),
    alpha = settings$alpha, lower = settings$tail == "lower", known = known, period = period, afresh = afresh,
    seed = if (needs_seed) draw_seed(), moving = settings$window == "moving", horizon = settings$n_ahead
  )
  new_job("backtest", request, label = "Backtesting", work = fit_work(rows / period * known) / 5, function(reply) {
    new <- with_own_times(new, fit$series)
    reply <- without_riskless_days(in_book_units(reply, request), tested$book)
    result <- model_backtest(fit, new, reply, tested, settings)
    stale <- stale_counts(engine_values(new, fit$control), tested$daily)[seq_len(rows)]
    result[c("weights", "stale")] <- list(wanted$slopes, stale)
    result$money <- wanted[["money"]]
    result$data <- last_rows(fit$series, nrow(new$values) + witness_rows)
    remedy <- "Give `refit_every`, or a smaller one, to sample again on the way."
    few <- few_draws_warning(sampled_draws(fit)$ess, min(reply$efficiency), remedy)
    result$warnings <- c(refit_warning(result), few, wanted$warnings, stale_days_warning(result))
    result
  })
}

# What a one-day backtest tests. `y` has the outcomes, `measure` any realized measure, and `request` the fit. `book` is
# what each row holds and `daily` what each day holds, which differ only in tested_spans().
tested_days_of <- function(fit, new, wanted) {
  book <- while_trading(wanted, if (!is.null(wanted)) listed_trading(fit, new))
  list(
    y = outcomes_of(book, engine_values(new, fit$control)), book = book, daily = book,
    measure = if (forecasts_measure(fit, wanted)) utils::tail(c(fit$realized), nrow(new$values)),
    request = fit_request(fit)
  )
}

model_backtest <- function(fit, new, reply, tested, settings) {
  time <- new$time[seq_len(nrow(tested$y))]
  starts <- time[seq(1, length(time), by = min(length(time), settings$period))]
  failed <- nzchar(reply$failures)
  values <- matrix(reply$values, length(starts), byrow = TRUE, dimnames = list(NULL, names(point_values(fit))))
  forecasts <- forecast_table(time, c(tested$y), reply, settings$alpha)
  if (!is.null(tested[["measure"]])) {
    forecasts[c("realized", "measure")] <- list(reply$measure, tested$measure)
  }
  new_backtest(
    if (is.null(tested[["book"]])) label_series(fit, forecasts) else forecasts,
    replace(reply$joint_score, rowSums(!is.na(tested$y)) == 0, NA), new, settings, fit_title(fit)[1],
    parameters = data.frame(time = starts, values[, names(fit$coefficients), drop = FALSE], check.names = FALSE),
    failures = data.frame(time = starts[failed], reason = reply$failures[failed]), unit = period_unit(fit$series)
  )
}

# `...` has the fields that say where the forecasts come from.
new_backtest <- function(forecasts, scores, series, settings, title, ...) {
  result <- structure(class = "svm_backtest", list(
    forecasts = forecasts, tests = NULL, log_score = total_score(scores), title = title, window = settings$window,
    time_label = time_label(series), tail = settings$tail, log_scores = scores, n_ahead = settings$n_ahead, ...
  ))
  result$tests <- backtest_tests(result, settings$alpha)
  result$exceptions <- exception_table(result)
  result
}

total_score <- function(scores) {
  if (all(is.na(scores))) NA_real_ else sum(scores, na.rm = TRUE)
}

forecast_table <- function(time, y, reply, alpha) {
  risks <- matrix(c(reply$quantile, reply$shortfall), length(y))
  colnames(risks) <- c(risk_column("var", alpha), risk_column("es", alpha))
  data.frame(
    time = time, y = y, mean = reply$mean, volatility = exp(reply$h / 2), risks,
    residual = reply$residual, log_score = reply$log_score, sd = reply$sd, check.names = FALSE
  )
}

# A backtest keeps this many of the returns that precede its own, so that risk_report() can check that it belongs to the
# fit.
witness_rows <- 50

# A day without risk tests nothing, so it has neither a residual nor a score.
without_riskless_days <- function(reply, book) {
  for (field in if (!is.null(book)) c("residual", "log_score", "joint_score")) {
    reply[[field]][!has_risk(book)] <- NA
  }
  reply
}

# For each day, the number of holdings that count at their last price.
stale_counts <- function(returns, book) {
  if (!is.null(book)) {
    held <- daily_rows(book$held, nrow(returns))
    tested <- rowSums(held & !is.na(returns)) > 0
    as.integer(rowSums(held & is.na(returns)) * tested)
  }
}

# Warns if a holding lacks its return on over a tenth of the tested days, and on more than two. In most books holidays
# stay below that, and so few days cannot move a test.
stale_days_warning <- function(result) {
  stale <- sum(result[["stale"]] > 0)
  if (stale > max(2, 0.1 * tested_days(result))) {
    c(stale = paste0(
      "On ", count_text(stale), " of the ", count_text(tested_days(result)), " tested ", result$unit, "s, a holding ",
      "has no return and counts at its last price. The value at risk allows for its moves, so exceptions may be too ",
      "rare. Fill in its prices, or drop those rows from the prices."
    ))
  }
}

# New returns without times of their own carry on from those of the `whole` series.
with_own_times <- function(new, whole) {
  if (new$container == "plain") {
    rows <- nrow(whole$values) - nrow(new$values) + seq_len(nrow(new$values))
    new[c("container", "time")] <- if (whole$container == "ts") list("ts", whole$time[rows]) else list("plain", rows)
  }
  new
}

risk_column <- function(measure, alpha) {
  sprintf("%s_%.10g", measure, alpha)
}

refit_warning <- function(result) {
  failures <- result$failures
  if (nrow(failures) > 0) {
    paste0(
      nrow(failures), " of ", refit_count(result), " refits failed, the first at ",
      format(failures$time[1]), " (", failures$reason[1], "). The last good parameters were kept. ",
      "See `$failures`."
    )
  }
}
