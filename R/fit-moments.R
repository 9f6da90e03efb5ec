#' The moments that a model implies
#'
#' The stationary mean, variance and kurtosis of returns, and the autocorrelations of their
#' squares, beside those of the data. They are computed, not simulated. A moment that does not
#' exist is `Inf` or `NA`.
#'
#' A fit of several series has a column `series`, and one of zeros and ones has the
#' autocorrelations of the values themselves. Under a trend, the moments are averages over the sample.
#'
#' A [regime_fit()] also has the autocorrelations of the returns themselves, which come from its states' different
#' means, and the correlations between its series on the same day.
#'
#' For [baseline_fit()], those of `"garch"` and `"gjr"` are of the returns less their mean. The other models' come from
#' half a million simulated days. Beside those of an SV fit, they show which model can have the data's high kurtosis
#' together with its low first autocorrelation.
#'
#' With `lags` above 1 in [svm_fit()], the kurtosis and the autocorrelations come from a million simulated days.
#'
#' Regressors and seasons are held at their means, and their effect about those means is taken out of the data.
#'
#' @param fit A fit.
#' @param lags The number of autocorrelations.
#' @param x A result of `model_moments()`.
#' @param ... For `plot()`, graphical arguments. Otherwise not used.
#' @return A list of class `model_moments`, with two data frames that have the columns `model` and
#'   `sample`: `moments`, with a row for each `moment`, and `acf`, with a row for each `lag`. That of a regime model has
#'   up to two more, with the same two columns:
#'   * `acf_returns`: the autocorrelations of the returns, with a row for each `lag`. Zeros and ones have no need of it.
#'   * `correlations`: for several series, a row for each pair of a `series` and an `other`. The sample's are from the
#'     days that the pair shares.
#' @references Zucchini, W. and MacDonald, I. L. (2009). Hidden Markov Models for Time Series: An Introduction Using R,
#'   section 13.2. Chapman and Hall/CRC.
#' @family comparison
#' @export
#' @examples
#' moments <- model_moments(svm_fit(log_returns(EuStockMarkets[, "DAX"]), family = "t"))
#' moments
#' plot(moments)
model_moments <- function(fit, lags = 50, ...) {
  UseMethod("model_moments")
}

#' @export
model_moments.default <- function(fit, lags = 50, ...) {
  check_fit(fit)
}

#' @export
model_moments.latentvol_fit <- function(fit, lags = 50, ...) {
  check_dots_empty(...)
  fit <- current_format(fit)
  replies <- implied_moments(fit, check_steps(lags, "lags"))
  values <- without_inputs(scaled_view(fit))
  power <- if (is_binary(fit)) 1 else 2
  tables <- lapply(seq_along(replies), function(s) moment_tables(replies[[s]], values[, s], values[, s]^power))
  stacked <- function(part) label_series(fit, do.call(rbind, lapply(tables, `[[`, part)))
  structure(class = "model_moments", list(
    moments = stacked("moments"), acf = stacked("acf"),
    title = if (is_binary(fit)) "Autocorrelations" else "Autocorrelations of squared returns"
  ))
}

implied_moments <- function(fit, lags) {
  fit["xreg"] <- list(complete_regressors(fit[["xreg"]]))
  engine_call("moments", new_request(point_request(fit), lags = lags))
}

# The returns as they would have been with every side input at its mean.
without_inputs <- function(fit) {
  values <- engine_values(fit$series, fit$control)
  if (!is.null(fit[["xreg"]])) {
    effect <- drop(complete_regressors(fit$xreg) %*% fit$coefficients[fit$model$regressors])
    slopes <- c(point_values(fit)[lag_names(lag_count(fit$model))], 0)
    values <- values - as.numeric(stats::filter(effect - mean(effect), slopes, "recursive"))
  }
  shifting <- side_inputs(fit, "shifts")
  if (length(shifting) > 0) {
    designs <- Map(function(table, kind) kind$design(table, fit$model), shifting, input_kinds()[names(shifting)])
    coefficients <- fit$coefficients[input_coefficients(fit$model, names(shifting))]
    offsets <- drop(do.call(cbind, designs) %*% coefficients)
    centre <- mean(values, na.rm = TRUE)
    values <- centre + (values - centre) * exp((mean(offsets) - offsets) / 2)
  }
  values
}

moment_tables <- function(reply, y, powers) {
  lags <- length(reply$acf)
  list(
    moments = data.frame(moment = moment_names, model = reply$moments, sample = sample_moments(y)),
    acf = data.frame(lag = seq_len(lags), model = reply$acf, sample = autocorrelations(powers, lags))
  )
}

moment_names <- c("mean", "variance", "kurtosis")

sample_moments <- function(y) {
  y <- y[!is.na(y)]
  c(mean(y), stats::var(y), standardised_moment(y, 4))
}

#' @rdname model_moments
#' @export
print.model_moments <- function(x, ...) {
  warn_dots_unused(...)
  print(x$moments, digits = shown_digits(4, TRUE), row.names = FALSE)
  print_correlations(x$acf, x$title)
  if (!is.null(x[["acf_returns"]])) {
    # The model's autocorrelations die away so fast that significant digits would turn the column into powers of ten.
    columns <- lapply(x$acf_returns[c("model", "sample")], function(r) format(round(r, 4), scientific = FALSE))
    print_correlations(replace(x$acf_returns, names(columns), columns), "Autocorrelations of returns")
  }
  if (!is.null(x[["correlations"]])) {
    print_correlations(x$correlations, "Correlations between the series")
  }
  invisible(x)
}

print_correlations <- function(table, title) {
  shown <- if (is.null(table[["lag"]])) TRUE else table$lag %in% c(1, 2, 5, 10, 20, 50, 100)
  writeLines(c("", paste0(title, ":")))
  print(table[shown, ], digits = shown_digits(3, TRUE), row.names = FALSE)
}
