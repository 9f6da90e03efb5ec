# Returns as the models take them, and the checks that they can be fitted.

# The series of returns that every fitting function takes.
as_returns <- function(y, name = "y", several = FALSE) {
  series <- as_table(y, name)
  values <- series$values
  bars <- if (!inherits(y, "latentvol_series")) bars_text(colnames(values), name)
  if (!is.null(bars)) {
    if (several) warn(bars, kind = "bars") else abort(bars)
  }
  if (!several && ncol(values) != 1) {
    abort(
      "`", name, "` has ", ncol(values), " numeric columns",
      if (!is.null(colnames(values))) paste0(" (", ticked(colnames(values)), ")"),
      ", but one series is needed. Select its column, or fit them all with `svm_fit_many()`."
    )
  }
  if (length(values) == 0) {
    abort("`", name, "` is empty. Give at least one return.")
  }
  huge <- which(rowSums(abs(values) > 1e100, na.rm = TRUE) > 0)
  if (length(huge) > 0) {
    abort(
      "`", name, "` is infinite, or beyond 1e100, at ", row_labels(series, huge),
      ". A price of zero causes that. Correct it, or set the return to NA."
    )
  }
  series
}

# Stops if the returns look like prices. With `xreg` it only gives a warning's text, and none if the regressors explain
# why the values wander.
check_not_prices <- function(series, control, name = "y", xreg = NULL) {
  for (column in seq_len(if (isFALSE(control$check_prices)) 0 else ncol(series$values))) {
    known <- !is.na(series$values[, column])
    values <- series$values[known, column]
    if (looks_like_prices(values)) {
      text <- paste0(
        "`", name, "` looks like prices: all ", count_text(length(values)), " values are positive and each is close ",
        "to the one before. Use `log_returns(", name, ")`. If they are not prices, fit with ",
        "`control = svm_control(check_prices = FALSE)`."
      )
      if (is.null(xreg)) {
        abort(text)
      }
      unexplained <- qr.resid(qr(cbind(1, xreg[known, , drop = FALSE])), values)
      return(if (wanders(unexplained)) c(prices = text))
    }
  }
}

fewest_returns <- 20

# The test has a tolerance, since the log returns of a price that grows at a fixed rate agree to only about ten digits.
is_constant <- function(y) {
  diff(range(y)) <= 1e-9 * max(abs(y), 1e-88)
}

check_estimable <- function(y, parameters, name = "y", zeros = 0) {
  needed <- max(fewest_returns, 2 * parameters)
  if (length(y) < needed) {
    abort(
      "`", name, "` is too short: it has ", length(y), " usable returns",
      if (zeros > length(y)) paste(" beside", zeros, "exact zeros"), ", and this model needs ",
      "at least ", needed, ". Use a longer series; a few hundred returns give useful estimates."
    )
  }
  if (is_constant(y)) {
    abort(
      "`", name, "` is constant: every return is ", format(y[1]), if (y[1] == 0) " (all zeros)",
      ", so there is no volatility to model. Check that it is the right column."
    )
  }
}

check_binary <- function(series, control, name) {
  other <- which(rowSums(series$values != 0 & series$values != 1, na.rm = TRUE) > 0)
  if (length(other) > 0) {
    abort(
      "`family = \"bernoulli\"` needs zeros and ones, but `", name, "` has other values at ",
      row_labels(series, other), ". For days with a price change, use `", name, " != 0`."
    )
  }
  if (control$zeros == "missing") {
    abort("`zeros = \"missing\"` would leave only ones. Drop it from `svm_control()`.")
  }
}
