#' Fit one model to many series
#'
#' Fits each series as [svm_fit()] would. A series that cannot be fitted gets its error in place of
#' a fit, and costs no other series its fit. One warning names those, and others the doubtful fits,
#' one for each kind of doubt.
#'
#' @section Forecasts of many series:
#' [tail_risk()], [predict()][predict.latentvol_fit], [extend_fit()] and [backtest()] take a result of `svm_fit_many()`,
#' and work on its series in parallel. Tables get a column `series`. `newdata` has a part for each series, in any form
#' that `svm_fit_many()` takes; one day may be a named vector. The other new inputs may have a part for each too.
#'
#' A series that fails is left out, with a warning, and costs no other its result. `extend_fit()` leaves such a fit as
#' it was, and adds the reason to its warnings.
#' @inheritSection bootstrap_fit Parallel work
#' @param series A list of series, or a matrix, time series or data frame with one in each column.
#'   A data frame may also have a date column, or be long: a date, a symbol and a return in each row.
#' @param ... Arguments of [svm_fit()]. The [side-inputs] and `xreg` may be lists with a part for each
#'   series, and `realized` may have a column for each. For `tidy()`, those of [tidiers].
#' @param fitter [svm_fit()], [auto_fit()] or [baseline_fit()], whose arguments `...` then has.
#' @param x A result of `svm_fit_many()`.
#' @return A named list of fits and errors, of class `svm_fit_list`. `tidy()` and `glance()` give
#'   one table with a column `series`; `glance()` has a row, and the `error`, for a failed one too. Its column
#'   `warnings` has each fit's doubts: a search can converge to a fit that is not to be trusted.
#' @family fitting
#' @export
#' @examples
#' fits <- svm_fit_many(log_returns(EuStockMarkets), family = "t", mean = "constant")
#' fits
#' subset(tidy(fits), term == "phi")
svm_fit_many <- function(series, ..., fitter = svm_fit) {
  series <- split_series(series)
  steps <- fitter_steps(fitter)
  control <- steps$check(...)
  arguments <- own_arguments(list(...), names(series))
  results <- Map(series, arguments, f = function(y, own) {
    tryCatch(do.call(steps$task, c(list(y), own)), latentvol_error = identity)
  })
  ready <- !is_failure(results)
  if (any(ready)) {
    replies <- run_batch("fit", list(), lapply(results[ready], task_request), control, "Fitting")
    results[ready] <- Map(results[ready], replies, f = function(task, reply) {
      tryCatch(steps$finish(task, unless_failed(reply)), latentvol_error = identity)
    })
  }
  warn_each(batch_warnings(results))
  structure(lapply(results, without_kinds), class = "svm_fit_list")
}

# How a fitting function checks the arguments that all series share, makes a task, and makes a fit of the reply. Each
# function names its own steps, in its attribute `fitter`.
fitter_steps <- function(fitter) {
  quiet_baseline_task <- function(...) suppressWarnings(baseline_task(...), classes = "latentvol_argument_warning")
  switch(c(attr(fitter, "fitter"), "none")[1],
    sv = list(check = check_shared_arguments, task = function(...) prepare_task(fit_task(...)), finish = new_svm_fit),
    baseline = list(check = check_baseline_arguments, task = quiet_baseline_task, finish = new_baseline_fit),
    auto = list(check = check_auto_arguments, task = auto_task, finish = new_auto_fit),
    abort("`fitter` must be the function `svm_fit`, `auto_fit` or `baseline_fit`.")
  )
}

is_fit_list <- function(x) {
  inherits(x, "svm_fit_list")
}

is_failure <- function(results) {
  vapply(results, inherits, NA, "error")
}

unless_failed <- function(reply) {
  if (is.null(reply[["failure"]])) reply else abort(failure_text(reply))
}

# The arguments for each series. An input that is a list, or a measure with several columns, has a part for each.
own_arguments <- function(arguments, names, prefix = "") {
  each <- rep(list(arguments), length(names))
  for (input in intersect(input_names("argument"), names(arguments))) {
    given <- arguments[[input]]
    parts <- if (is_plain_list(given) || (input == "realized" && has_several_measures(given))) split_series(given)
    unnamed <- identical(names(parts), series_names(NULL, length(names)))
    rows <- if (unnamed) seq_along(names) else match(names, names(parts))
    if (!is.null(parts) && anyNA(rows)) {
      abort("`", prefix, input, "` has no part for ", ticked(names[is.na(rows)]), ". Name its parts after the series.")
    }
    for (k in seq_along(names)[!is.null(parts)]) {
      each[[k]][input] <- list(parts[[rows[k]]])
    }
  }
  each
}

is_plain_list <- function(x) {
  identical(class(x), "list")
}

has_several_measures <- function(x) {
  length(dim(x)) == 2 && !identical(names(x), c("date", "return", "variance")) && length(split_series(x)) > 1
}

without_kinds <- function(result) {
  if (!inherits(result, "error")) {
    result$warnings <- as.character(result$warnings)
  }
  result
}

split_series <- function(series, name = "series") {
  parts <- if (is.data.frame(series) || has_date_column(series)) {
    split_columns(split_frame(as.data.frame(series), name))
  } else if (length(dim(series)) == 2) {
    stats::setNames(lapply(seq_len(ncol(series)), function(column) series[, column]), colnames(series))
  } else if (is.list(series)) {
    series
  }
  if (length(parts) == 0) {
    abort("`", name, "` must be a list, matrix or data frame that holds series, but it is ", describe(series), ".")
  }
  warn_each(of_kind("bars", bars_text(names(parts), name)))
  stats::setNames(parts, series_names(names(parts), length(parts)))
}

# A data frame for each column, or for each symbol with just its own rows.
split_columns <- function(frame) {
  dates <- if (!is.null(frame$time)) list(date = frame$time)
  if (is.null(frame$symbol)) {
    return(lapply(frame$columns, function(column) list2DF(c(dates, list(y = column)))))
  }
  split(list2DF(c(dates, list(y = long_values(frame, "series")))), factor(frame$symbol, unique(frame$symbol)))
}

batch_warnings <- function(results) {
  c(
    failures_warning(results, "could not be fitted"),
    gathered_warnings(lapply(results, `[[`, "warnings"), "Doubtful fits: ", ". Print one to see why. The first: ")
  )
}

failures_warning <- function(results, outcome) {
  failed <- is_failure(results)
  if (any(failed)) {
    paste0(ticked(names(results)[failed]), " ", outcome, ". The first error: ", conditionMessage(results[failed][[1]]))
  }
}

# One warning for each kind, from a list with the warnings of each series. It names them, and quotes the first.
gathered_warnings <- function(warnings, before, after) {
  texts <- unlist(unname(warnings))
  owners <- rep(names(warnings), lengths(warnings))
  kinds <- names(texts) %||% rep("", length(texts))
  vapply(unique(kinds), FUN.VALUE = "", function(kind) {
    paste0(before, ticked(unique(owners[kinds == kind])), after, texts[kinds == kind][[1]])
  })
}

#' @export
`[.svm_fit_list` <- function(x, i) {
  structure(unclass(x)[i], class = class(x))
}

#' @rdname svm_fit_many
#' @export
tidy.svm_fit_list <- function(x, ...) {
  fitted <- !is_failure(x)
  none <- data.frame(series = character(), term = character())
  none[c("estimate", "std.error", "statistic", "p.value")] <- list(numeric())
  if (any(fitted)) stack_tables(lapply(x[fitted], tidy, ...)) else none
}

#' @rdname svm_fit_many
#' @export
glance.svm_fit_list <- function(x, ...) {
  warn_dots_unused(...)
  stack_tables(lapply(x, function(result) {
    if (!inherits(result, "error")) {
      doubts <- if (length(result$warnings) > 0) paste(result$warnings, collapse = " ") else NA_character_
      return(cbind(glance(result), error = NA_character_, warnings = doubts))
    }
    data.frame(
      logLik = NA_real_, AIC = NA_real_, BIC = NA_real_, df = NA_integer_, nobs = NA_integer_,
      converged = FALSE, error = conditionMessage(result), warnings = NA_character_
    )
  }))
}

# The tables of several series, one after another. A column that one lacks is filled with its entry in `absent`, or NA.
stack_tables <- function(tables, absent = list(trades = TRUE)) {
  columns <- unique(unlist(lapply(tables, names)))
  filled <- lapply(unname(tables), function(table) {
    for (name in setdiff(columns, names(table))) {
      table[[name]] <- rep(absent[[name]] %||% NA, nrow(table))
    }
    table[columns]
  })
  cbind(series = rep(names(tables), vapply(tables, nrow, 1L)), do.call(rbind, filled))
}

#' @export
print.svm_fit_list <- function(x, ...) {
  warn_dots_unused(...)
  table <- glance(x)
  noun <- c(lapply(x[!is_failure(x)], function(fit) traits(fit)$noun), "Fits")[[1]]
  writeLines(paste(noun, "of", length(x), "series"))
  table$warnings <- lengths(lapply(x, `[[`, "warnings"))
  print(utils::head(table[names(table) != "error"], 20), row.names = FALSE)
  if (length(x) > 20) {
    writeLines("`glance()` gives them all.")
  }
  print_warnings(batch_warnings(x))
  invisible(x)
}
