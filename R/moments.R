#' The moments that a model implies
#'
#' The stationary mean, variance and kurtosis of returns, and the autocorrelations of their
#' squares, beside those of the data. They are computed, not simulated. A moment that does not
#' exist is `Inf` or `NA`.
#'
#' A [regime_fit()] of several series has a column `series`, and one of zeros and ones has the
#' autocorrelations of the values themselves. Under a trend, the moments are averages over the sample.
#'
#' Regressors are held at their means, and their effect about those means is taken out of the data.
#'
#' @param fit A fit.
#' @param lags The number of autocorrelations.
#' @param x A result of `model_moments()`.
#' @param ... For `plot()`, graphical arguments. Otherwise not used.
#' @return A list of class `model_moments`, with two data frames that have the columns `model` and
#'   `sample`: `moments`, with a row for each `moment`, and `acf`, with a row for each `lag`.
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
  check_fit(fit, setdiff(fit_classes, "msv_fit"))
}

#' @export
model_moments.svm_fit <- function(fit, lags = 50, ...) {
  check_dots_empty(...)
  fit <- current_format(fit)
  lags <- check_steps(lags, "lags")
  beta <- c(point_values(fit), beta0 = 0, beta1 = 0)
  y <- engine_returns(fit$series, fit$control)
  effect <- 0
  if (!is.null(fit$xreg)) {
    effect <- drop(complete_regressors(fit$xreg) %*% fit$coefficients[fit$model$regressors])
    y <- y - as.numeric(stats::filter(effect - mean(effect), beta[["beta1"]], "recursive"))
  }
  request <- c(stationary_request(fit), list(drift = beta[["beta0"]] + mean(effect), lags = lags))
  reply <- engine_call("moments", request)
  new_model_moments(moment_tables(reply, y, y^2), "Autocorrelations of squared returns")
}

#' @export
model_moments.regime_fit <- function(fit, lags = 50, ...) {
  check_dots_empty(...)
  fit <- current_format(fit)
  power <- if (is_binary(fit)) 1 else 2
  replies <- panel_call(fit, "moments", list(power = power, lags = check_steps(lags, "lags")))
  values <- engine_values(fit$series, fit$control)
  tables <- lapply(seq_along(replies), function(s) moment_tables(replies[[s]], values[, s], values[, s]^power))
  new_model_moments(
    lapply(c(moments = "moments", acf = "acf"), function(part) stack_series(fit, lapply(tables, `[[`, part))),
    if (is_binary(fit)) "Autocorrelations" else "Autocorrelations of squared returns"
  )
}

moment_tables <- function(reply, y, powers) {
  lags <- length(reply$acf)
  list(
    moments = data.frame(moment = moment_names, model = reply$moments, sample = sample_moments(y)),
    acf = data.frame(lag = seq_len(lags), model = reply$acf, sample = autocorrelations(powers, lags))
  )
}

new_model_moments <- function(tables, title) {
  structure(c(tables, title = title), class = "model_moments")
}

moment_names <- c("mean", "variance", "kurtosis")

sample_moments <- function(y) {
  y <- y[!is.na(y)]
  c(mean(y), stats::var(y), standardised_moment(y, 4))
}

#' @rdname model_moments
#' @export
print.model_moments <- function(x, ...) {
  print(x$moments, digits = 4, row.names = FALSE)
  writeLines(c("", paste0(x$title, ":")))
  print(x$acf[x$acf$lag %in% c(1, 2, 5, 10, 20, 50, 100), ], digits = 3, row.names = FALSE)
  invisible(x)
}

#' @rdname model_moments
#' @export
plot.model_moments <- function(x, ...) {
  tables <- split_by_series(x$acf, x$title)
  with_panels(panel_grid(length(tables)), for (name in names(tables)) implied_acf_panel(tables[[name]], name, ...))
  invisible(x)
}

implied_acf_panel <- function(table, title, ...) {
  open_panel(
    table$lag, 1.1 * c(0, table$model, table$sample),
    list(main = title, xlab = "Lag", ylab = "Autocorrelation"), ...
  )
  graphics::abline(h = 0, col = ink$guide)
  graphics::lines(table$lag, table$sample, type = "h", lwd = 3, lend = 1, col = ink$data)
  graphics::lines(table$lag, table$model, lwd = 2, col = ink$model)
  draw_legend(
    c("Sample", if (all(is.na(table$model))) "Model: no fourth moment" else "Model"),
    col = c(ink$data, ink$model), lwd = c(3, 2), where = "topright"
  )
}
