#' Methods for backtests
#'
#' @param x,object A result of [backtest()] or [as_backtest()].
#' @param alpha Those of its tail probabilities to draw.
#' @param series Names or positions of the series to draw. The default is the first six.
#' @param lags The number of lags in the Ljung-Box tests.
#' @param by `"year"`, `"quarter"`, or a factor with a value for each day, to have the tests for each period.
#' @param which `"exceptions"` draws the returns and their value at risk. `"traffic_light"` draws the number of
#'   exceptions in the last 250 tested days against the Basel zones, at the smallest `alpha`.
#' @param row.names,optional As in [as.data.frame()].
#' @param ... For `plot()`, graphical arguments. Otherwise not used.
#' @return
#'   * `as.data.frame()` gives the `forecasts`.
#'   * `tidy()` gives the `tests`, with the mean `quantile_loss`, which is lower for a better value at risk.
#'   * `glance()` gives one row: the numbers of `days`, `refits` and `failures`, the `log_score`, and its mean.
#'   * `summary()` gives a list of those two, as `tests` and `overall`, `residual_tests` as in
#'     [summary()][summary.latentvol_fit], and the `exceptions`. With `by`, `tests` has a first column `period`.
#' @name backtest-methods
#' @family forecasting
#' @examples
#' y <- log_returns(EuStockMarkets[, 1:2])
#' result <- backtest(regime_fit(y[1:1300, ]), y[-(1:1300), ])
#' summary(result)
#' tidy(result)
#' plot(result, which = "traffic_light")
NULL

has_risks <- function(x) {
  nrow(x$tests) > 0
}

# 1 for the lower tail, and -1 for the upper.
tail_sign <- function(x) {
  if (identical(x[["tail"]], "upper")) -1 else 1
}

exceptions <- function(x, y, value_at_risk) {
  which(tail_sign(x) * (y - value_at_risk) < 0)
}

# The number of days in a forecast's span. A backtest that an earlier version stored lacks the field, and is of single
# days.
horizon <- function(x) {
  x[["n_ahead"]] %||% 1
}

is_external <- function(x) {
  isTRUE(x[["external"]])
}

# Which rows are tested. A model gives no residual on a day without risk, and forecasts from elsewhere may have gaps.
is_tested <- function(x, days) {
  needed <- if (is_external(x)) startsWith(names(days), "var_") else names(days) == "residual"
  stats::complete.cases(days[needed | names(days) == "y"])
}

refit_count <- function(x) {
  nrow(x$parameters) - max(1L, length(unique(x$parameters[["series"]])))
}

# Each day's joint log score.
daily_log_scores <- function(x) {
  x[["log_scores"]] %||% x$forecasts$log_score
}

tested_days <- function(x) {
  length(unique(x$forecasts$time[is_tested(x, x$forecasts)]))
}

# "250 days" or "241 windows of 10 days".
rows_text <- function(x, count) {
  unit <- x[["unit"]] %||% "day"
  plural <- if (count != 1) "s"
  noun <- if (horizon(x) == 1) paste0(unit, plural) else paste0("window", plural, " of ", horizon(x), " ", unit, "s")
  paste(count_text(count), noun)
}

# "250 days, 243 tested".
tested_text <- function(x) {
  stale <- sum(x[["stale"]] > 0)
  paste0(
    rows_text(x, length(daily_log_scores(x))), ", ", count_text(tested_days(x)), " tested",
    if (stale > 0) paste0(" (", count_text(stale), " with a stale price)")
  )
}

# nolint start: object_name_linter.

#' @rdname backtest-methods
#' @export
as.data.frame.svm_backtest <- function(x, row.names = NULL, optional = FALSE, ...) {
  warn_dots_unused(...)
  as.data.frame(x$forecasts, row.names = row.names)
}

#' @rdname backtest-methods
#' @export
tidy.svm_backtest <- function(x, ...) {
  warn_dots_unused(...)
  with_quantile_loss(x, x$tests, x$forecasts)
}

#' @rdname backtest-methods
#' @export
glance.svm_backtest <- function(x, ...) {
  warn_dots_unused(...)
  days <- tested_days(x)
  data.frame(
    days = days, refits = refit_count(x), failures = nrow(x$failures), log_score = x$log_score,
    mean_log_score = x$log_score / days
  )
}

# nolint end

with_quantile_loss <- function(x, tests, days) {
  days <- split_by_series(days, "")
  owners <- match(tests[["series"]] %||% rep("", nrow(tests)), names(days))
  losses <- vapply(seq_along(owners), FUN.VALUE = 1, function(i) {
    mean(quantile_losses(x, days[[owners[i]]], tests$alpha[i]), na.rm = TRUE)
  })
  last <- names(tests) %in% c("dq_p", "es_p")
  cbind(tests[!last], quantile_loss = losses, tests[last])
}

#' @rdname backtest-methods
#' @export
summary.svm_backtest <- function(object, lags = 10, by = NULL, ...) {
  check_dots_empty(...)
  if (is.null(by) && (is.character(lags) || is.factor(lags))) {
    abort("`lags` must be a number, not ", describe(lags), ". For the tests of each period, name the argument `by`.")
  }
  lags <- check_count(lags, "lags")
  days <- split_by_series(object$forecasts, "")
  residuals <- lapply(days, function(own) separate_spans(object, own$residual))
  residuals <- do.call(cbind, lapply(residuals, `length<-`, max(lengths(residuals))))
  structure(class = "summary.svm_backtest", list(
    tests = if (is.null(by)) tidy(object) else period_tests(object, by), overall = glance(object), backtest = object,
    residual_tests = residual_tests(residuals, lags, !has_risks(object)), exceptions = exception_table(object)
  ))
}

period_tests <- function(x, by) {
  if (!has_risks(x)) {
    abort("A backtest of zeros and ones has no exceptions to test by period. Drop `by`.")
  }
  tables <- lapply(split(x$forecasts, period_labels(x, by), drop = TRUE), function(days) {
    with_quantile_loss(x, backtest_tests(x, unique(x$tests$alpha), days), days)
  })
  table <- cbind(period = rep(names(tables), vapply(tables, nrow, 1L)), do.call(rbind, unname(tables)))
  rownames(table) <- NULL
  table
}

# The period of each row of the forecasts.
period_labels <- function(x, by) {
  time <- x$forecasts$time
  if (is.character(by) && length(by) == 1) {
    return(years_or_quarters(time, check_choice(by, c("year", "quarter"), "by")))
  }
  days <- sort(unique(time))
  if (!is.atomic(by) || !length(by) %in% c(length(time), length(days), length(days) + horizon(x) - 1)) {
    abort(
      "`by` must be \"year\", \"quarter\" or have a value for each of the ", count_text(length(days)), " days, not ",
      describe(by), "."
    )
  }
  factor(if (length(by) == length(time)) by else by[match(time, days)])
}

years_or_quarters <- function(time, by) {
  months <- if (has_calendar(time)) {
    12 * 1900 + month_numbers(time)
  } else if (is.double(time) && all(as.numeric(time) > 1600 & as.numeric(time) < 2200)) {
    floor(12 * as.numeric(time) + 1e-6)
  } else {
    abort("The backtest has no dates, so `by` cannot be \"", by, "\". Give a factor with a value for each day.")
  }
  factor(paste0(months %/% 12, if (by == "quarter") paste0(" Q", months %% 12 %/% 3 + 1)))
}

#' @export
print.summary.svm_backtest <- function(x, ...) {
  warn_dots_unused(...)
  print_backtest(x$backtest, x$tests)
  print_exceptions(x$backtest, x[["exceptions"]])
  print_residual_tests(x$residual_tests)
  print_warnings(x$backtest[["warnings"]] %||% refit_warning(x$backtest))
  invisible(x)
}

# Prints the five exceptions that went furthest beyond the value at risk of the rarest level.
print_exceptions <- function(x, table) {
  if (NROW(table) > 0) {
    table <- table[table$alpha == min(table$alpha), ]
    writeLines(c("", paste0("The worst exceptions at ", percent(table$alpha[1]), " (`$exceptions` has all):")))
    headroom <- tail_sign(x) * (table$y - table$var)
    worst <- utils::head(table[order(headroom), names(table) != "alpha"], 5)
    worst$time <- format(worst$time)
    if (!is.null(x[["money"]])) {
      worst[c("y", "var", "es")] <- split(money_text(c(worst$y, worst$var, worst$es)), rep(1:3, each = nrow(worst)))
    }
    print(Filter(function(column) !all(is.na(column)), worst), digits = 3, row.names = FALSE)
  }
}

#' @rdname backtest-methods
#' @export
print.svm_backtest <- function(x, ...) {
  warn_dots_unused(...)
  print_backtest(x, x$tests)
  print_warnings(x[["warnings"]] %||% refit_warning(x))
  invisible(x)
}

print_backtest <- function(x, tests) {
  refits <- refit_count(x)
  writeLines(c(x$title, paste0(
    "Backtest of ", tested_text(x),
    if (refits > 0) paste0(", ", count_text(refits), " refits, ", x$window, " window"),
    if (refits == 0 && !is_external(x)) ", no refits"
  )))
  if (!is.null(x[["money"]])) {
    writeLines(paste0("Of a book's profit", sprintf(", in %s", x$money$currency)))
  }
  if (has_risks(x)) {
    writeLines("")
    print_coverage(tests, paste0(percent(tests$alpha), if (tail_sign(x) < 0) " upper", " VaR"), x[["money"]])
  }
  if (!is.na(x$log_score)) {
    joint <- !is.null(x$forecasts[["series"]]) && is.null(x$parameters[["series"]])
    writeLines(c("", sprintf("%s %.2f", if (joint) "Joint log score" else "Log score", x$log_score)))
  }
}

# One series has a column for each alpha. Several series or periods have a row for each, with the main tests.
print_coverage <- function(tests, labels, money = NULL) {
  titles <- c(
    hits = "Exceptions", expected = "Expected", kupiec_p = "Kupiec p", independence_p = "Independence p",
    christoffersen_p = "Conditional coverage p", dq_p = "Dynamic quantile p", shortfall_p = "Shortfall p",
    es_p = "Shortfall too small p", jarque_bera_p = "Jarque-Bera p", traffic_light = "Traffic light",
    quantile_loss = "Quantile loss"
  )
  one_decimal <- function(values) decimals(values, 1)
  formats <- c(count_text, one_decimal, rep(list(p_values), 7), identity, if (is.null(money)) loss_text else money_text)
  several <- any(c("series", "period") %in% names(tests))
  known <- names(Filter(function(column) !all(is.na(column)), tests))
  main <- c("hits", "expected", "kupiec_p", if ("shortfall_p" %in% known) "shortfall_p" else "es_p", "traffic_light")
  wanted <- if (several) intersect(known, c(main, "quantile_loss")) else known
  shown <- which(names(titles) %in% wanted)
  rows <- Map(function(format, column) format(column), formats[shown], tests[names(titles)[shown]])
  table <- do.call(rbind, rows)
  owners <- do.call(paste, c(tests[intersect(c("period", "series"), names(tests))], list(labels)))
  dimnames(table) <- list(unname(titles[shown]), owners)
  most <- if (is.null(tests[["period"]])) 16 else 80
  print(if (several) utils::head(t(table), most) else table, quote = FALSE, right = TRUE)
  if (several && nrow(tests) > most) {
    writeLines(if (is.null(tests[["period"]])) "`tidy()` gives them all." else "`$tests` has them all.")
  }
}

# Losses have the same decimals: those that give the largest four digits.
loss_text <- function(losses) {
  decimals(losses, max(0, min(12, 3 - floor(log10(max(losses, 1e-12, na.rm = TRUE))))))
}
