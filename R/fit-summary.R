#' Summarise a fit
#'
#' The estimates with their standard errors and intervals, and tests of the forecast
#' pseudo-residuals. Jarque-Bera tests their normality. Ljung-Box tests for autocorrelation in
#' them and in their squares, where it points to volatility that the model has missed.
#'
#' @param object A fit.
#' @param x A summary.
#' @param level The confidence level.
#' @param lags The number of lags in the Ljung-Box tests.
#' @param digits The number of significant digits to print. The default follows `options(digits)`, less 3.
#' @param ... Not used.
#' @param type `"hessian"` or `"sandwich"`: the kind of standard errors and intervals, as in [vcov()][intervals].
#' @return A list with `coefficients` (a matrix), `tests` (a data frame of `test`, `statistic`,
#'   `df` and `p_value`), `loglik`, `aic`, `bic`, `nobs` and `type`. `profiled` names any slant, whose
#'   [interval][intervals] is from the likelihood ratio. For a spline, `error_moments` has the
#'   density's mean, standard deviation, skewness and kurtosis.
#'
#'   `half_life` is the number of periods in which a shock to the log-variance halves, `log(0.5) / log(abs(phi))`.
#'   [Two components][two-components] have a `fast` and a `slow` one. For regimes, the second largest eigenvalue of the
#'   transition matrix stands for `phi`. `long_run_sd` is the standard deviation that a period's return has in the long
#'   run, as in [model_moments()]. The printed summary annualises it where there are dates, with `periods` a year.
#'   Several series have a value each, and a portfolio one for each of its `margins`. `long_run_known` says whether the
#'   data span ten half-lives; with fewer, the long-run level can be far off.
#' @references Jarque, C. M. and Bera, A. K. (1987). A test for normality of observations and regression residuals.
#'   International Statistical Review 55, 163-172.
#'
#'   Ljung, G. M. and Box, G. E. P. (1978). On a measure of lack of fit in time series models. Biometrika 65, 297-303.
#' @family fitting
#' @export
#' @examples
#' summary(svm_fit(log_returns(EuStockMarkets[, "DAX"]), family = "t"))
summary.latentvol_fit <- function(object, level = 0.95, lags = 10, ..., type = "hessian") {
  check_dots_empty(...)
  object <- current_format(object)
  robust <- check_choice(type, c("hessian", "sandwich"), "type") == "sandwich"
  if (robust && traits(object)$random) {
    abort("A posterior has no sandwich standard errors. Drop `type`.")
  }
  se <- standard_errors(object, type)
  intervals <- table_intervals(object, se, level, own = !robust)
  structure(
    c(list(
      title = fit_title(object),
      coefficients = cbind(Estimate = object$coefficients, `Std. Error` = se, intervals),
      status = object$status, criteria = c(spline_lines(object), criteria_line(object)),
      error_moments = object[["spline"]]$moments,
      loglik = object$loglik, aic = stats::AIC(object), bic = stats::BIC(object),
      nobs = object$nobs,
      tests = residual_tests(residuals(object), check_count(lags, "lags"), is_binary(object)),
      warnings = object$warnings
    ), persistence(object), list(type = type, profiled = names(slant_owners(object)))),
    class = "summary.latentvol_fit"
  )
}

#' @rdname summary.latentvol_fit
#' @export
print.summary.latentvol_fit <- function(x, digits = 4, ...) {
  warn_dots_unused(...)
  writeLines(c(x$title, ""))
  digits <- shown_digits(digits, missing(digits))
  print_estimates(x$coefficients, x$status, digits)
  writeLines(c(
    if (identical(x[["type"]], "sandwich")) "Standard errors and intervals are of the sandwich kind.",
    slant_note(x[["profiled"]], "Its interval is from the likelihood ratio."), ""
  ))
  writeLines(as.character(x$criteria))
  print_persistence(x, digits)
  print_residual_tests(x$tests)
  print_warnings(x$warnings)
  invisible(x)
}

#' @rdname svm_fit-methods
#' @export
print.latentvol_fit <- function(x, digits = 4, ...) {
  warn_dots_unused(...)
  fit <- current_format(x)
  writeLines(c(fit_title(fit), ""))
  table <- cbind(Estimate = fit$coefficients, `Std. Error` = standard_errors(fit))
  print_estimates(table, fit$status, shown_digits(digits, missing(digits)))
  note <- slant_note(names(slant_owners(fit)), "`summary()` has its interval.")
  writeLines(c(note, "", spline_lines(fit), criteria_line(fit)))
  print_warnings(fit$warnings)
  invisible(x)
}

slant_note <- function(terms, remedy) {
  if (length(terms) > 0) strwrap(paste("The standard error of a slant is a poor guide.", remedy))
}

method_text <- function(fit) {
  if (!is.null(fit[["spline"]])) {
    "Penalised maximum likelihood"
  } else if (has_prior(fit) && fit$method == "ml") {
    mode_text(fit)
  } else if (all(fit$status == "fixed")) {
    "Filtered at fixed parameters"
  } else {
    c(method_names, bayes = "Posterior means")[[fit$method]]
  }
}

sample_text <- function(fit, unit = "returns") {
  ends <- if (has_dates(fit$series)) format(range(fit$series$time))
  paste0(count_text(fit$nobs), " ", unit, if (!is.null(ends)) paste(" from", ends[1], "to", ends[2]))
}

periods_text <- function(fit) {
  sample_text(fit, paste0(period_unit(fit$series), "s"))
}

criteria_line <- function(fit) {
  test <- fit[["j_test"]]
  if (!is.null(test)) {
    sprintf("J statistic %.2f on %d degrees of freedom, p-value %.3f", test[1], as.integer(test[2]), test[3])
  } else if (traits(fit)$likelihood == "quasi") {
    sprintf("Quasi-log-likelihood of the log squares %.2f", fit$loglik)
  } else if (traits(fit)$likelihood != "none") {
    sprintf("Log-likelihood %.2f, AIC %.2f, BIC %.2f", fit$loglik, AIC(fit), BIC(fit))
  }
}

# The significant digits to print. A method's default suits options(digits = 7), and moves up or down with that option.
shown_digits <- function(digits, by_default) {
  if (by_default || is.null(digits)) {
    return(max(2, (digits %||% 4) + getOption("digits") - 7))
  }
  if (!(is.numeric(digits) || is.logical(digits)) || is.na(digits[1])) {
    abort("`digits` must be a number, such as 4.")
  }
  min(22, max(1, floor(digits[1])))
}

print_estimates <- function(table, ...) {
  if (nrow(table) == 0) {
    return(writeLines("It has no parameters."))
  }
  print(estimates_text(table, ...), quote = FALSE, right = TRUE)
}

# All entries have the same decimals: enough for the largest entry of each row to show `digits`.
estimates_text <- function(table, status, digits, by = colnames(table)) {
  sizes <- abs(table[, c(by, intersect("2.5 %", colnames(table))), drop = FALSE])
  leading <- floor(log10(apply(sizes, 1, function(row) max(row[is.finite(row)], 0))))
  tiny <- is.finite(leading) & leading < -5
  decimals <- digits - 1 - min(0, leading[is.finite(leading) & !tiny])
  text <- table
  text[] <- ifelse(
    tiny | abs(table) > 1e8, formatC(table, digits = digits - 1, format = "e"),
    formatC(table, digits = decimals, format = "f")
  )
  text[is.na(table)] <- ""
  notes <- c(fixed = "fixed", lower = "at boundary", upper = "at boundary", flat = "undetermined")
  if (any(status %in% names(notes))) {
    text <- cbind(text, ` ` = ifelse(status %in% names(notes), notes[status], ""))
  }
  text
}

print_warnings <- function(warnings) {
  for (text in warnings) {
    writeLines(c("", strwrap(paste("Warning:", text), exdent = 2)))
  }
}

spline_lines <- function(fit) {
  spline <- fit[["spline"]]
  if (!is.null(spline)) {
    moments <- as.list(unname(spline$moments))
    c(
      paste0(
        2 * spline$k + 1, " splines", placement_text(spline), ", lambda ", format(spline$lambda),
        if (!is.null(spline$cv)) " by cross-validation", sprintf(", %.1f effective parameters in all", fit$df)
      ),
      do.call(sprintf, c("Error density: mean %.3f, sd %.3f, skewness %.2f, kurtosis %.2f", moments))
    )
  }
}

method_names <- c(
  ml = "Maximum likelihood", qml = "Quasi-maximum likelihood", gmm = "Generalised method of moments"
)
