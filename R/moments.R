#' The moments that a model implies
#'
#' The stationary mean, variance and kurtosis of returns, and the autocorrelations of their
#' squares, beside those of the data. They are computed, not simulated. A moment that does not
#' exist is `Inf` or `NA`.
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
  check_fit(fit)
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
  structure(
    list(
      moments = data.frame(moment = moment_names, model = reply$moments, sample = sample_moments(y)),
      acf = data.frame(lag = seq_len(lags), model = reply$acf, sample = autocorrelations(y^2, lags))
    ),
    class = "model_moments"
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
  print(x$moments, digits = 4, row.names = FALSE)
  writeLines(c("", "Autocorrelations of squared returns:"))
  print(x$acf[x$acf$lag %in% c(1, 2, 5, 10, 20, 50, 100), ], digits = 3, row.names = FALSE)
  invisible(x)
}

#' @rdname model_moments
#' @export
plot.model_moments <- function(x, ...) {
  with_panels(1, implied_acf_panel(x$acf, "Autocorrelations of squared returns", ...))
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
