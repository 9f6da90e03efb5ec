# Tests that pseudo-residuals are independent and standard normal: a row for each test and column.
# Those of zeros and ones cannot be normal, so only their autocorrelation is tested.
residual_tests <- function(residuals, lags, binary = FALSE) {
  residuals <- as.matrix(residuals)
  rows <- lapply(seq_len(ncol(residuals)), function(column) {
    z <- as.numeric(residuals[, column])
    z <- z[!is.na(z)]
    used <- min(lags, length(z) - 1)
    if (length(z) >= 4) {
      names <- c("Jarque-Bera", "Ljung-Box", "Ljung-Box, squares")
      data.frame(
        test = paste0(if (ncol(residuals) > 1) paste0(colnames(residuals)[column], ": "), names),
        statistic = c(jarque_bera(z), ljung_box(z, used), ljung_box(z^2, used)),
        df = c(2, used, used)
      )[if (binary) 2 else 1:3, ]
    }
  })
  none <- data.frame(test = character(), statistic = numeric(), df = numeric())
  tests <- do.call(rbind, c(list(none), rows))
  tests$p_value <- chi_square_p(tests$statistic, tests$df)
  tests
}

ljung_box <- function(z, lags) {
  unname(stats::Box.test(z, lag = lags, type = "Ljung-Box")$statistic)
}

print_residual_tests <- function(tests) {
  if (nrow(tests) > 0) {
    writeLines(c("", "Forecast pseudo-residuals:"))
    table <- cbind(
      Statistic = sprintf("%.2f", tests$statistic), df = tests$df,
      `p-value` = vapply(tests$p_value, format.pval, "", digits = 2, eps = 1e-4)
    )
    rownames(table) <- tests$test
    print(table, quote = FALSE, right = TRUE)
  }
}
