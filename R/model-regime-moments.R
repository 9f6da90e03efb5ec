# The further tables that model_moments() has for a regime model.

#' @export
model_moments.regime_fit <- function(fit, lags = 50, ...) { # nolint: object_name_linter.
  result <- NextMethod()
  fit <- current_format(fit)
  lags <- max(result$acf$lag)
  values <- engine_values(fit$series, fit$control)
  reply <- engine_call("regime_correlations", new_request(point_request(fit), lags = lags))
  if (!is_binary(fit)) {
    result$acf_returns <- label_series(fit, data.frame(
      lag = seq_len(lags), model = reply$acf, sample = c(apply(values, 2, autocorrelations, lags))
    ))
  }
  if (has_several(fit)) {
    pairs <- which(lower.tri(diag(ncol(values))), arr.ind = TRUE)
    # A series that never moves has no sample correlation. The NA says so, without cor()'s warning.
    sample <- suppressWarnings(stats::cor(values, use = "pairwise.complete.obs"))
    result$correlations <- data.frame(
      series = fit$model$series[pairs[, 2]], other = fit$model$series[pairs[, 1]],
      model = matrix(reply$correlations, ncol(values))[pairs], sample = sample[pairs]
    )
  }
  result
}
