# A series whose mean can be forecast from its past, such as inflation, given to a model with too few lags.

# The `size` above which a rank autocorrelation is suspect, and the number of `lags` to check. Daily returns reach 0.5
# in funds of bills, through the weekend's interest, and monthly inflation has 0.3 or more. Without dates the data may
# be either.
autocorrelation_limits <- function(series) {
  periods <- stated_periods(series)
  if (is.null(periods)) {
    list(size = 0.4, lags = 1)
  } else if (periods > 200) {
    list(size = 0.6, lags = 1)
  } else {
    list(size = 0.3, lags = 12)
  }
}

# For each series, its strongest `correlation` and that one's `lag`, if it is suspect and beyond chance. Ranks keep a
# few wild days from deciding it. The series are first regressed on any `xreg`.
strong_autocorrelations <- function(series, xreg = NULL) {
  limit <- autocorrelation_limits(series)
  values <- series$values
  rows <- max(1, nrow(values) - 2499):nrow(values)
  found <- lapply(seq_len(ncol(values)), function(column) {
    y <- values[rows, column]
    known <- !is.na(y)
    if (sum(known) < 50) {
      return(NULL)
    }
    if (!is.null(xreg)) {
      design <- cbind(1, xreg[rows[known], , drop = FALSE])
      y[known] <- qr.resid(qr(design), y[known])
    }
    each <- autocorrelations(rank(y, na.last = "keep"), limit$lags)
    lag <- which.max(abs(each))
    threshold <- max(limit$size, 4.5 / sqrt(sum(known)))
    if (isTRUE(abs(each[lag]) > threshold)) list(correlation = each[lag], lag = lag)
  })
  Filter(length, stats::setNames(found, if (ncol(values) > 1) colnames(values) else "y"))
}

autocorrelation_warning <- function(series, xreg = NULL, remedy = "`svm_fit(y, mean = \"ar1\"%s)`") {
  found <- strong_autocorrelations(series, xreg)
  if (length(found) > 0) {
    lag <- found[[1]]$lag
    c(autocorrelation = paste0(
      "The residuals of ", ticked(names(found)), " are autocorrelated, ", if (length(found) > 1) "the first ",
      "with a rank correlation of ", round(found[[1]]$correlation, 2), " at lag ", lag, ". This model's mean misses ",
      "that, so it forecasts the wrong level and takes the rest for volatility. Use ",
      sub("%s", if (lag > 1) paste(", lags =", lag) else "", remedy, fixed = TRUE),
      if (ncol(series$values) > 1) " for each such series", "."
    ))
  }
}
