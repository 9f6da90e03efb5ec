# The backtest in a risk report: the user's, if it is this fit's own, or else one that is made for it.

# Refuses a backtest whose traffic light would say nothing about the fit. It gives warnings where that is in doubt.
check_report_backtest <- function(backtest, fit, book) {
  if (is.null(backtest)) {
    return(NULL)
  }
  if (!inherits(backtest, "svm_backtest") || !has_risks(backtest)) {
    abort(
      "`backtest` must be a result of `backtest()` or `as_backtest()`, not ", describe(backtest), ". Or leave it out."
    )
  }
  refuse <- function(...) abort("`backtest` is of ", ..., ". Give that of this fit, or leave it out.")
  tested <- unique(c(backtest$forecasts[["series"]], colnames(backtest[["weights"]])))
  if (length(tested) > 1 - has_several(fit) && !all(tested %in% fit$model[["series"]])) {
    refuse("other series than `fit`: ", quoted(tested))
  }
  if (tail_sign(backtest) < 0) {
    refuse("the upper tail, but the report is about the lower")
  }
  if (is_external(backtest)) {
    return(NULL)
  }
  if (is.null(backtest[["data"]])) {
    return(c(backtest = paste(
      "The backtest was stored by an earlier version, and does not say which data and weights it had. Make sure that",
      "it is this fit's, or run it again."
    )))
  }
  if (is.null(tested_rows(backtest$data, fit$series))) {
    refuse("other returns than `fit`: another series, other units, or a period that does not reach the fit's")
  }
  if (!identical(backtest$title, fit_title(fit)[1])) {
    refuse("another model than `fit`: ", quoted(backtest$title))
  }
  if (!has_several(fit)) {
    check_same_side(backtest[["weights"]] %||% 1, book$slopes %||% 1)
  } else if (!is.null(backtest[["weights"]])) {
    check_same_weights(backtest$weights, book$slopes[1, ], any(!is.na(book$holdings[["quantity"]])))
  }
}

# For one series, a traffic light depends only on whether the position is long or short, so only that must agree.
check_same_side <- function(tested, weight) {
  sides <- ifelse(c(utils::tail(tested[tested != 0], 1), weight) > 0, "long", "short")
  if (sides[1] != sides[2]) {
    abort(
      "`backtest` is of a ", sides[1], " position, but the report of a ", sides[2], " one. Give both the same ",
      "`weights`, or leave it out."
    )
  }
}

# Checks that a backtest's last weights are the report's, up to their size, on which a traffic light does not depend. If
# the weights changed during the backtest they may have moved since, so a difference of up to a quarter of the holdings
# only gets a warning. Quantities are `drifting` with their prices, so for those a small difference gets none.
check_same_weights <- function(tested, weights, drifting) {
  risky <- tested[rowSums(tested != 0) > 0, , drop = FALSE]
  last <- replace(0 * weights, colnames(tested), risky[nrow(risky), ])
  turnover <- sum(abs(last / sum(abs(last)) - weights / sum(abs(weights)))) / 2
  allowed <- if (nrow(unique(risky)) > 1) 0.25 else 1e-4
  if (!isTRUE(turnover <= allowed)) {
    abort(
      "`backtest` is of other weights than the report: it ends with ",
      enumerate(paste(names(last), "=", signif(last, 3))[last != 0]), ". Give both the same `weights`, or leave it out."
    )
  }
  if (turnover > if (drifting) 0.05 else 1e-4) {
    c(backtest = paste0(
      "The backtest is of weights that changed on the way. Its last differ from the report's by ",
      percent(signif(turnover, 2)), " of the holdings."
    ))
  }
}

# The row of `series` for each row of `tested`, or NULL unless the two overlap and agree there. Adjusted prices change a
# little with each download, and some get corrected, so nine returns in ten must agree to 2% of their usual size.
tested_rows <- function(tested, series) {
  columns <- if (ncol(series$values) > 1) match(colnames(tested$values), colnames(series$values)) else 1
  if (anyNA(columns) || length(columns) != ncol(tested$values)) {
    return(NULL)
  }
  own <- series$values[, columns, drop = FALSE]
  agreeing <- function(rows) {
    inside <- replace(rows, rows < 1 | rows > nrow(own), NA)
    gaps <- abs(tested$values - own[inside, , drop = FALSE])
    close <- t(gaps) <= colMeans(abs(own), na.rm = TRUE) / 50
    if (sum(!is.na(close)) >= min(5, nrow(own)) && all(rowMeans(close, na.rm = TRUE) >= 0.9, na.rm = TRUE)) rows
  }
  times <- common_times(tested, series)
  if (!is.null(times) && has_dates(tested) && has_dates(series)) {
    return(agreeing(match(times[[1]], times[[2]])))
  }
  # Without dates, the rows are first paired by number. If that fails, they are shifted so that equal returns meet.
  fullest <- which.max(colSums(!is.na(tested$values)))
  place <- seq_len(nrow(tested$values))
  shifts <- table(match(tested$values[, fullest], own[, fullest], incomparables = c(0, NA)) - place)
  agreeing(tested$rows) %||% if (length(shifts) > 0) agreeing(place + as.numeric(names(which.max(shifts))))
}

# The report's own backtest of the fit's last days, or a text that says why there is none. `y` are the returns that it
# tests.
recent_backtest <- function(fit, weights, y, alpha) {
  rows <- utils::tail(seq_along(y), max(1, min(250, length(y) %/% 3)))
  if (all(is.na(y[rows]))) {
    return(paste("There is none, since the last", length(rows), "returns are missing."))
  }
  new <- renumbered(series_rows(fit$series, rows))
  effort <- backtest_effort(fit, weights, alpha[1])
  test <- function(afresh) {
    tryCatch(
      run_job(backtest_job(fit, new, backtest_settings(fit, alpha), weights, afresh, effort)),
      latentvol_error = function(e) paste("There is none, since a fit to the earlier data failed:", conditionMessage(e))
    )
  }
  result <- test(afresh = TRUE)
  young <- young_series(fit, min(rows))
  # Some models cannot be estimated without days of every series.
  in_sample <- !is.list(result) && length(young) > 0
  result <- if (in_sample) test(afresh = FALSE) else result
  if (is.list(result)) replace(result, "method", estimation_text(young, in_sample)) else result
}

# The number of draws that gives a day's value at risk a simulation error of 0.2%, judged by the coming day. A portfolio
# of many series that are all long, or all short, needs few, which saves most of the backtest's time.
backtest_effort <- function(fit, weights, alpha) {
  if (!has_several(fit)) {
    return(risk_effort)
  }
  risk <- with_seed(1, suppressMessages(gather_warnings(tail_risk(fit, alpha, weights = weights))))$value
  needed <- risk_effort * (risk$var_se / risk$var / 0.002)^2
  if (isTRUE(needed > 0)) min(risk_effort, max(risk_effort / 8, needed)) else risk_effort
}

estimation_text <- function(young, in_sample) {
  late <- paste0(ticked(young), " had too few returns before these, so ")
  if (in_sample) {
    return(paste0(late, "the parameters are those from all the data, which flatters the model a little."))
  }
  paste0(
    "The parameters were estimated again on the data before these.",
    if (length(young) > 0) paste0(" But ", late, "its own are from all the data, and it is held from its listing on.")
  )
}

# The series that have too few returns before a `row` to be fitted.
young_series <- function(fit, row) {
  early <- engine_values(series_rows(fit$series, seq_len(row - 1)), fit$control)
  colnames(early)[has_several(fit) & colSums(!is.na(early)) < fewest_returns]
}

later_days_warning <- function(fit, backtest) {
  last <- if (is.list(backtest)) max(backtest$forecasts$time)
  end <- max(fit$series$time)
  if (!is.null(last) && identical(oldClass(last), oldClass(end)) && as.numeric(last) > as.numeric(end) + 1e-6) {
    paste(
      "The backtest has days after the fit's last, which the forecasts here have not seen.",
      "`extend_fit()` brings the fit up to date."
    )
  }
}
