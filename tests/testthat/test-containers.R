y <- dax[1301:1700]
days <- as.Date("2020-01-01") + cumsum(rep(c(1, 1, 1, 1, 3), 80))
plain <- svm_fit(y, mean = "ar1")

containers <- function(values, time) {
  for (package in c("xts", "tibble")) {
    skip_if_not_installed(package)
  }
  frame <- data.frame(when = time, values)
  list(
    frame, frame[rev(seq_along(time)), ], tibble::as_tibble(frame), data.table::as.data.table(frame),
    zoo::zoo(values, time), xts::xts(values, time)
  )
}

test_that("every container gives the same numbers, and keeps its dates", {
  for (held in list(ts(y, start = 2000, frequency = 250), cbind(y), data.frame(y))) {
    expect_identical(coef(svm_fit(held, mean = "ar1")), coef(plain))
  }
  for (held in containers(y, days)) {
    fit <- svm_fit(held, mean = "ar1")
    expect_identical(coef(fit), coef(plain))
    expect_equal(decode(fit), transform(decode(plain), time = days))
    expect_identical(format(as_table(residuals(fit), "z")$time), format(days))
  }
})

test_that("every fitting function takes them", {
  skip_on_cran()
  pair <- cbind(a = y, b = dax[901:1300] + y)
  fitters <- list(
    function(x) regime_fit(x, starts = 2), function(x) suppressWarnings(msv_fit(x)), function(x) svm_fit_many(x)$a
  )
  for (fitter in fitters) {
    expected <- coef(fitter(pair))
    for (held in containers(pair, days)[c(2, 4, 6)]) {
      fit <- fitter(held)
      expect_identical(coef(fit), expected)
      expect_equal(unique(decode(fit)$time), days)
    }
  }
})

test_that("times keep their zone in decoding, backtests and plots", {
  times <- as.POSIXct("2024-03-09 09:30", tz = "America/New_York") + 600 * seq_along(y)
  early <- containers(y[1:350], times[1:350])
  late <- containers(y[351:400], times[351:400])
  for (i in c(2, 6)) {
    fit <- svm_fit(early[[i]], mean = "zero")
    expect_identical(format(decode(fit)$time, usetz = TRUE), format(times[1:350], usetz = TRUE))
    expect_identical(
      format(backtest(fit, late[[i]])$forecasts$time, usetz = TRUE), format(times[351:400], usetz = TRUE)
    )
  }
  withr::local_pdf(NULL)
  plot(fit, "volatility")
  expect_near(mean(par("usr")[1:2]), mean(times[1:350]), 1)
})

test_that("the leading NA of diff() on an xts series changes nothing", {
  skip_if_not_installed("xts")
  padded <- diff(xts::xts(cumsum(c(0, y)), c(days[1] - 1, days)))
  fit <- svm_fit(padded, mean = "ar1")
  expect_near(c(coef(fit), logLik(fit), nobs(fit)), c(coef(plain), logLik(plain), nobs(plain)), 1e-4)
  expect_near(logLik(regime_fit(padded, starts = 4)), logLik(regime_fit(y, starts = 4)), 1e-5)
})

test_that("prices, several columns and repeated dates are noticed everywhere", {
  for (fitter in c(svm_fit, svm_bayes, regime_fit)) {
    expect_refusal(fitter(EuStockMarkets[, 1]), "looks like prices.*log_returns")
    expect_refusal(fitter(data.frame(days[c(1, 1:399)], y)), "repeated dates: 2020-01-02")
  }
  expect_refusal(msv_fit(EuStockMarkets), "looks like prices")
  expect_refusal(svm_fit(data.frame(days, a = y, b = y)), "`a` and `b`.*svm_fit_many")
})

test_that("names are only ever text", {
  names <- c("{stop('run')} %s %d", "a`b\\ (")
  pair <- structure(cbind(y, dax[901:1300]), dimnames = list(NULL, names))
  expect_output(print(summary(regime_fit(pair, starts = 2))), names[1], fixed = TRUE)
  expect_output(print(summary(svm_fit(dax[1:400], xreg = pair))), names[1], fixed = TRUE)
  expect_warning(svm_fit_many(pair * rep(0:1, each = 400)), names[1], fixed = TRUE)
  expect_error(svm_fit(pair), names[2], fixed = TRUE)
})
