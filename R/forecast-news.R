#' The news impact curve
#'
#' Tomorrow's standard deviation, for each return that today may have. Today is the day after the fit's data, so each
#' point is what [predict()][predict.latentvol_fit] gives after [extend_fit()] with that one return. A posterior is
#' averaged over 100 of its draws, so its curve can be a per cent or two off that.
#'
#' The curve's height depends on the volatility at the end of the data, and its shape on the model. A curve that is
#' higher on the left shows leverage. With heavy tails, an SV model takes a very large return for an outlier, and its
#' curve levels off where that of GARCH goes on rising.
#'
#' The return is all the news. Today's realized measure counts as missing, and so do the returns of a fit's other
#' series: each series has the curve of its own standard deviation against its own return.
#'
#' @param fit A fit, or a named list of fits, whose curves then share their returns and their plot.
#' @param returns Today's returns, in the units of the data. The default is 41 values, to four sample standard
#'   deviations on each side of zero. A zero is a return even under `zeros = "missing"`. Only
#'   [msv_fit()] takes it as missing, so its default leaves it out.
#' @param series For a fit of several series, their names or positions. The default is the first six.
#' @param annualise Whether to annualise `sd`, as in [decode()].
#' @param newxreg,newvreg,newseason For a fit with regressors or seasons, their values today and tomorrow: two rows. By
#'   default a regressor keeps its last value, and so does a season that does not follow from the calendar.
#' @param x,object A result of `news_impact()`.
#' @param ... For `plot()`, graphical arguments, such as `main`. Otherwise not used.
#' @return A data frame of class `news_impact`, with `return` and `sd`. Several series stand one after another, with a
#'   column `series`, and so do several fits, with a column `model`. `sd` is infinite if the errors have no variance.
#' @references Engle, R. F. and Ng, V. K. (1993). Measuring and testing the impact of news on volatility. The Journal of
#'   Finance 48, 1749-1778.
#' @family forecasting
#' @export
#' @examples
#' y <- log_returns(EuStockMarkets[1201:1860, "DAX"])
#' fit <- svm_fit(y, "t", "constant", leverage = TRUE)
#' news_impact(fit, c(-3, 0, 3))
#' plot(news_impact(list(SV = fit, GJR = baseline_fit(y)), -8:8))
news_impact <- function(fit, returns = NULL, series = NULL, annualise = FALSE, newxreg = NULL, newvreg = NULL,
                        newseason = NULL) {
  listed <- is.list(fit) && length(fit) > 0 && (!is.object(fit) || is_fit_list(fit))
  fits <- if (listed) labelled_fits(list(fit), quote(list(fit)), "news_impact") else list(fit)
  fits <- lapply(fits, check_fit)
  if (any(vapply(fits, is_binary, NA))) {
    abort("A model of zeros and ones has no news impact curve. `predict()` gives the probability of a one.")
  }
  if (!is.null(returns) && !(is.numeric(returns) && length(returns) > 0 && isTRUE(all(abs(returns) <= 1e100)))) {
    abort("`returns` must be finite numbers, such as `seq(-5, 5, 0.5)`, not ", describe(returns), ".")
  }
  several <- vapply(fits, has_several, NA)
  if (varies(several)) {
    abort("Only some of the fits are of several series. Call `news_impact()` on those apart.")
  }
  given <- given_inputs("new")
  # In a list, an input goes to the fits that have it. If none has, they refuse it.
  taken <- unlist(lapply(fits, function(one) names(side_inputs(one))))
  periods <- lapply(fits, annual_periods, annualise = annualise)
  tables <- Map(fits, periods, f = function(one, yearly) {
    wanted <- names(given) %in% names(side_inputs(one)) | !names(given) %in% taken
    inputs <- news_inputs(one, given[wanted])
    curves <- lapply(shown_columns(one, series), function(column) {
      news <- if (is.null(returns)) default_news(fits, one, column) else plain_numbers(returns)
      data.frame(return = news, sd = sqrt(yearly[column]) * sds_after_news(news, one, column, inputs))
    })
    if (has_several(one)) stack_tables(curves) else curves[[1]]
  })
  table <- do.call(rbind, unname(tables))
  if (listed) {
    table <- cbind(model = rep(names(fits), vapply(tables, nrow, 1L)), table)
  }
  labels <- list(sd = annual_label("Standard deviation", unlist(periods)), unit = period_unit(fits[[1]]$series))
  structure(table, labels = labels, class = c("news_impact", "data.frame"))
}

# The positions of the chosen series, named if the fit has several.
shown_columns <- function(fit, series) {
  if (!has_several(fit)) {
    return(series_position(fit, series))
  }
  names <- colnames(fit$series$values)
  chosen <- unique(select_series(names, series))
  stats::setNames(match(chosen, names), chosen)
}

# The default returns of a curve, which are the same for every fit of a series. Zero is left out if a fit of several
# series has a quasi-likelihood: zero has no log square, so the engine would take it as missing.
default_news <- function(fits, fit, column) {
  spreads <- vapply(fits, FUN.VALUE = 1, function(other) {
    own <- if (has_several(fit)) match(colnames(fit$series$values)[column], colnames(other$series$values)) else 1
    stats::sd(other$series$values[, own], na.rm = TRUE)
  })
  if (!any(spreads > 0, na.rm = TRUE)) {
    abort("The fit's returns do not vary, so they give the curve no scale. Give `returns`.")
  }
  skipped <- vapply(fits, function(other) has_several(other) && traits(other)$likelihood == "quasi", NA)
  setdiff(-20:20, if (any(skipped)) 0) / 5 * max(spreads, na.rm = TRUE)
}

# The fit's inputs for today and tomorrow.
news_inputs <- function(fit, given) {
  by_rule <- !is.null(fit$model[["season_rule"]]$by)
  lasting <- setdiff(names(side_inputs(fit, "prefix")), c(names(given), if (by_rule) "season"))
  kept <- lapply(side_inputs(fit)[lasting], function(table) {
    last_known <- max(which(stats::complete.cases(table)))
    table[rep(last_known, 2), , drop = FALSE]
  })
  c(kept, coming_inputs(fit[setdiff(names(fit), lasting)], 2, given))
}

# The number of a posterior's draws behind its curve. It is small, since each point filters the data once for every
# draw.
news_draws <- 100

# Tomorrow's standard deviation, for each of the `news` as today's return. Two days are added to the data, and a
# backtest of those forecasts the second in one pass.
sds_after_news <- function(news, fit, column, inputs) {
  known <- nrow(fit$series$values)
  fit$series <- with_rows(fit$series, matrix(NA_real_, 2, ncol(fit$series$values)), NULL)
  fit <- with_input_rows(fit, inputs)
  request <- new_request(
    fit_request(fit, news_draws),
    alpha = numeric(), lower = TRUE, known = known, period = 2, afresh = FALSE, moving = FALSE, horizon = 1
  )
  vapply(news, FUN.VALUE = 1, function(value) {
    y <- replace(request$y, cbind(known + 1, column), value)
    engine_call("backtest", changed_request(request, y = y), "Forecasting")$sd[2 * column]
  })
}
