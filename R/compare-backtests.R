#' A league table of backtests
#'
#' [compare_fits()] ranks backtests of the same days, best first. If all have a density, they are ranked by the log
#' score. Otherwise they are ranked by the quantile loss at the smallest `alpha` that they share. If one is from
#' [as_backtest()] and all have dates, they are compared on the dates that they share.
#'
#' Each column covers the days that all the backtests with that column have tested. It is `NA` for a backtest that
#' lacks what it needs. A lower loss is better.
#' * `log_score`, and `delta_log_score`, its gap to the highest.
#' * `dm_p`: the two-sided p-value of Diebold and Mariano's test that a model is as good as the first, in the loss that
#'   ranks them. The lags within the horizon count in full, and then Bartlett's weights fall over the cube root of the
#'   number of days.
#' * `quantile_loss_0.01` and so on: the mean loss of the value at risk, for each shared `alpha`.
#' * `fz_loss_0.01` and so on: the mean joint loss of the value at risk and the expected shortfall, in the form that
#'   Patton, Ziegel and Chen call FZ0.
#' * `qlike`: the mean of `log(f) + x / f`, for a forecast `f` of the variance and a proxy `x`. If all the backtests
#'   have the same realized measure, those are its forecast and its value. If only some have one, `f` is the variance of
#'   the return, and `x` is the measure, scaled to the mean of the squared returns. Otherwise `x` is the squared return.
#' * `mcs_p`: the p-value in the model confidence set, for the loss that ranks them. The models at 0.1 or above form a
#'   set that holds the best with a confidence of 90%. It uses the range statistic, with the covariances of `dm_p` and a
#'   fixed seed in place of a bootstrap.
#'
#' `plot()` draws each model's loss less that of the first, added up over the days. It shows whether a lead was won
#' steadily, or on a few days.
#' @param x A result of [compare_fits()] on backtests.
#' @param ... For `plot()`, graphical arguments. For `print()`, any argument prints the plain data frame.
#' @return `x`, invisibly. It is a data frame of class `backtest_league`.
#' @references Diebold, F. X. and Mariano, R. S. (1995). Comparing predictive accuracy. Journal of Business & Economic
#'   Statistics 13, 253-263.
#'
#'   Fissler, T. and Ziegel, J. F. (2016). Higher order elicitability and Osband's principle. The Annals of Statistics
#'   44, 1680-1707.
#'
#'   Patton, A. J., Ziegel, J. F. and Chen, R. (2019). Dynamic semiparametric models for expected shortfall (and
#'   Value-at-Risk). Journal of Econometrics 211, 388-413.
#'
#'   Patton, A. J. (2011). Volatility forecast comparison using imperfect volatility proxies. Journal of Econometrics
#'   160, 246-256.
#'
#'   Hansen, P. R., Lunde, A. and Nason, J. M. (2011). The model confidence set. Econometrica 79, 453-497.
#' @name backtest-league
#' @family comparison
#' @examples
#' y <- as.numeric(log_returns(EuStockMarkets[, "DAX"]))
#' models <- c(gjr = "gjr", ewma = "ewma", historical = "historical")
#' fits <- lapply(models, baseline_fit, y = y[1:1000])
#' league <- compare_fits(lapply(fits, backtest, y[-(1:1000)]))
#' league
#' plot(league)
NULL

compare_backtests <- function(tests) {
  other <- !vapply(tests, inherits, NA, "svm_backtest")
  if (any(other)) {
    abort(ticked(names(tests)[other]), " is no backtest. Compare backtests with each other, or fits with each other.")
  }
  tests <- on_shared_dates(tests)
  check_same_days(tests)
  first <- tests[[1]]
  same_tail <- !varies(vapply(tests, tail_sign, 1))
  alpha <- if (same_tail) Reduce(intersect, lapply(tests, function(x) unique(x$tests$alpha)))
  losses_at <- function(loss, level) shared_rows(lapply(tests, function(x) loss(x, x$forecasts, level)))
  scores <- shared_rows(lapply(tests, daily_log_scores))
  shared_days <- max(colSums(!is.na(scores)))
  totals <- column_means(scores) * shared_days
  ranking <- if (!anyNA(totals)) {
    list(name = "log score", losses = -scores)
  } else if (length(alpha) > 0) {
    daily <- apply(losses_at(quantile_losses, min(alpha)), 2, daily_totals, first$forecasts$time)
    list(name = paste("quantile loss at", percent(min(alpha))), losses = matrix(daily, ncol = length(tests)))
  } else {
    abort("Not all these backtests have a density, and they share no `alpha` and `tail`. Run them with the same ones.")
  }
  known <- stats::complete.cases(ranking$losses)
  losses <- ranking$losses[known, , drop = FALSE]
  if (nrow(losses) == 0) {
    abort("These backtests have tested no day in common. Check their missing values.")
  }
  ranks <- order(colSums(losses))
  table <- data.frame(
    model = names(tests), log_score = totals, delta_log_score = totals - max(totals, -Inf, na.rm = TRUE),
    dm_p = apply(losses - losses[, ranks[1]], 2, diebold_mariano_p, horizon(first))
  )
  mean_losses <- function(loss) lapply(alpha, function(level) column_means(losses_at(loss, level)))
  table[risk_column("quantile_loss", alpha)] <- mean_losses(quantile_losses)
  table[risk_column("fz_loss", alpha)] <- mean_losses(fissler_ziegel_losses)
  qlike <- qlike_losses(tests)
  table$qlike <- column_means(shared_rows(qlike$losses))
  table$mcs_p <- confidence_set_p(losses, horizon(first))
  colnames(losses) <- names(tests)
  structure(table[ranks, ], row.names = seq_along(ranks), class = c("backtest_league", "data.frame"), league = list(
    loss = ranking$name, losses = losses, time = sort(unique(first$forecasts$time))[known], alpha = alpha,
    time_label = first$time_label, sample = rows_text(first, nrow(losses)), proxy = qlike$proxy,
    tests = lapply(tests, `[[`, "tests")
  ))
}

# A matrix with a column for each model. A row is NA unless every model that has any values has that one.
shared_rows <- function(columns) {
  values <- unname(do.call(cbind, columns))
  present <- colSums(!is.na(values)) > 0
  values[rowSums(is.na(values[, present, drop = FALSE])) > 0, ] <- NA
  values
}

column_means <- function(values) {
  replace(colMeans(values, na.rm = TRUE), colSums(!is.na(values)) == 0, NA)
}

# Forecasts from elsewhere often cover other dates than a user's own backtest. They are compared where they overlap.
on_shared_dates <- function(tests) {
  times <- lapply(tests, function(x) x$forecasts$time)
  # One source may give a day as a date, and another as a time on that day in its own zone.
  days <- lapply(times, calendar_days)
  if (varies(lapply(times, oldClass)) && all(vapply(days, anyDuplicated, 1L) == 0)) {
    times <- days
  }
  dated <- length(unique(lapply(times, oldClass))) == 1 && is.object(times[[1]])
  if (!dated || !any(vapply(tests, is_external, NA)) || any(vapply(times, anyDuplicated, 1L) > 0)) {
    return(tests)
  }
  shared <- Reduce(intersect, lapply(times, as.numeric))
  if (length(shared) == 0 || all(lengths(times) == length(shared))) {
    return(tests)
  }
  inform("The backtests cover different dates. They are compared on the ", count_text(length(shared)), " they share.")
  Map(tests, times, f = function(x, time) {
    rows <- as.numeric(time) %in% shared
    x[c("forecasts", "log_scores")] <- list(x$forecasts[rows, ], daily_log_scores(x)[rows])
    replace(x, "tests", list(backtest_tests(x, unique(x$tests$alpha))))
  })
}

check_same_days <- function(tests) {
  for (i in seq_along(tests)[-1]) {
    pair <- tests[c(1, i)]
    if (horizon(pair[[1]]) != horizon(pair[[2]])) {
      abort(ticked(names(pair)), " are backtests of different horizons. Give both the same `n_ahead`.")
    }
    if (!have_same_returns(pair[[1]], pair[[2]])) {
      abort(
        ticked(names(pair)), " are backtests of different days or returns, so their scores cannot be compared. ",
        "Give both the same ", if (any(vapply(pair, is_external, NA))) "returns" else "`newdata`",
        ", in the same units."
      )
    }
  }
}

# Returns from elsewhere may have been rounded. With `zeros = "missing"`, one has no return where another has a zero.
have_same_returns <- function(one, other) {
  y <- list(one$forecasts$y, other$forecasts$y)
  if (length(y[[1]]) != length(y[[2]]) || !identical(one$forecasts[["series"]], other$forecasts[["series"]])) {
    return(FALSE)
  }
  if (is_external(one) || is_external(other) || horizon(one) > 1) {
    largest_gap <- max(abs(y[[1]] - y[[2]]), 0, na.rm = TRUE)
    return(isTRUE(largest_gap <= 0.02 * mean(abs(y[[1]]), na.rm = TRUE)))
  }
  isTRUE(all.equal(replace(y[[1]], is.na(y[[1]]), 0), replace(y[[2]], is.na(y[[2]]), 0), tolerance = 1e-10))
}
