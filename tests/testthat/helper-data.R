dax <- as.numeric(100 * diff(log(datasets::EuStockMarkets[, "DAX"])))

typical <- c(beta0 = 0.1, beta1 = -0.05, beta2 = -0.06, mu = 0, phi = 0.96, sigma = 0.2)

shapes <- list(
  normal = NULL, t = c(nu = 7), gt = c(nu = 6), slash = c(nu = 2.5), vg = c(nu = 5),
  skew_t = c(nu = 7, skew = 0.8)
)

# A fit that only filters.
filter_at <- function(y, params, family = "normal", ...) {
  mean <- c("zero", "constant", "ar1", "in_mean")[1 + sum(startsWith(names(params), "beta"))]
  svm_fit(y, family, mean, leverage = "rho" %in% names(params), fixed = params, ...)
}

# Every number must be there, and be compared: NULL, NA and text all fail.
expect_near <- function(actual, expected, within) {
  label <- deparse1(substitute(actual))
  sizes <- lengths(list(actual, expected, within))
  if (any(sizes == 0) || any(sizes[1] %% sizes != 0)) {
    return(testthat::fail(paste0(label, ": the lengths ", toString(sizes), " do not match.")))
  }
  worst <- max(abs(as.numeric(actual) - as.numeric(expected)) / within)
  testthat::expect(isTRUE(worst <= 1), sprintf("%s is off by %.3g times the tolerance.", label, worst))
}

expect_refusal <- function(code, pattern) {
  testthat::expect_error(code, pattern, class = "latentvol_error")
}

expect_doubt <- function(code, kind, pattern = NULL) {
  testthat::expect_warning(code, pattern, class = paste0("latentvol_", kind, "_warning"))
}

# For data that are odd on purpose.
despite <- function(kind, code) {
  suppressWarnings(code, classes = paste0("latentvol_", kind, "_warning"))
}

weekdays_from <- function(first, count) {
  days <- as.Date(first) + seq_len(2 * count) - 1
  days[as.POSIXlt(days)$wday %in% 1:5][seq_len(count)]
}

# A table with a `value` in some `rows` of a `column`.
with_cells <- function(table, column, rows, value = NA) {
  table[rows, column] <- value
  table
}
