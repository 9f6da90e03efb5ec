days <- weekdays_from("2001-01-01", 600)
x <- withr::with_seed(1, rnorm(600))
table <- data.frame(date = days, ret = dax[1:600] + x, x = x)
slope <- function(y, xreg) unname(coef(svm_fit(y, mean = "constant", xreg = xreg))[2])
right <- slope(table$ret, x)

test_that("dated regressors are matched by date, and may have more rows", {
  expect_near(right, 1, 0.08)
  expect_identical(slope(table[c("date", "ret")], table[600:1, c("date", "x")]), right)
  part <- table[101:500, ]
  expect_identical(slope(part[c("date", "ret")], table[c("date", "x")]), slope(part$ret, part$x))
  expect_refusal(slope(table[c("date", "ret")], table[-7, c("date", "x")]), format(days[7]))
})

test_that("undated returns stay beside their regressors when those are sorted", {
  reversed <- table[600:1, ]
  expect_doubt(found <- slope(reversed$ret, reversed[c("date", "x")]), "alignment", "not in date order")
  expect_identical(found, right)
})

test_that("the index of an undated zoo keeps a lag", {
  skip_if_not_installed("zoo")
  y <- zoo::zoo(dax[1:600] + c(0, x[-600]))
  lagged <- stats::lag(zoo::zoo(c(x, 0)), -1)
  expect_doubt(found <- slope(y, lagged), "alignment", "matched by index")
  expect_near(found, 1, 0.08)
})

test_that("a regressor may be missing on a day without a return", {
  y <- replace(table$ret, 9, NA)
  for (method in c("ml", "qml", "gmm")) {
    fits <- lapply(c(NA, 0), function(value) {
      suppressWarnings(svm_fit(y, "t", "constant", xreg = replace(x, 9, value), method = method))
    })
    expect_equal(fits[[1]]$covariance, fits[[2]]$covariance, tolerance = 1e-3)
  }
})

test_that("a forecast takes the dated rows that follow the data", {
  fit <- svm_fit(table[1:500, c("date", "ret")], mean = "constant", xreg = table[c("date", "x")])
  expect_identical(predict(fit, 2, newxreg = table[c("date", "x")])$mean, predict(fit, 2, newxreg = x[501:502])$mean)
  new <- table[501:520, c("date", "ret")]
  expect_identical(backtest(fit, new, newxreg = table[600:1, c("date", "x")]), backtest(fit, new, newxreg = x[501:520]))
})

test_that("a factor becomes the dummies of lm(), also in forecasts", {
  day <- factor(c("Mon", "Tue", "Wed", "Thu", "Fri")[as.POSIXlt(days)$wday])
  fit <- svm_fit(dax[1:600], mean = "constant", xreg = data.frame(day))
  expect_identical(coef(fit), coef(svm_fit(dax[1:600], mean = "constant", xreg = model.matrix(~day)[, -1])))
  expect_equal(predict(fit, newxreg = data.frame(day = "Tue"))$mean, sum(coef(fit)[c("beta0", "dayTue")]))
  expect_refusal(predict(fit, newxreg = data.frame(day = "Sun")), "never saw")
})

test_that("whole numbers such as 20210104 are dates", {
  prices <- data.frame(date = c(20210106L, 20210105L, 20210104L), close = c(99, 110, 100))
  expect_equal(log_returns(prices, 1), data.frame(date = as.Date("2021-01-05") + 0:1, return = log(c(1.1, 0.9))))
})

test_that("a 64-bit integer is read as its value", {
  skip_if_not_installed("bit64")
  whole <- c(3e9, 4e9, NA, 5e9, -7)
  expect_identical(plain_numbers(bit64::as.integer64(whole)), whole)
  prices <- data.frame(date = days[1:4], close = bit64::as.integer64(whole[1:4]))
  expect_equal(log_returns(prices)$return, log_returns(whole[1:4]))
})

test_that("a long table is as good as a wide one", {
  wide <- data.frame(date = days, EuStockMarkets[1:600, 1:2])
  long <- data.frame(date = days, symbol = rep(c("DAX", "SMI"), each = 600), price = c(wide$DAX, wide$SMI))
  returns <- log_returns(wide)
  expect_equal(log_returns(long[order(long$date, decreasing = TRUE), ]), returns)
  stacked <- data.frame(date = days[-1], symbol = rep(c("DAX", "SMI"), each = 599), value = c(returns$DAX, returns$SMI))
  for (fitter in c(msv_fit, function(y) regime_fit(y, 1), function(y) svm_fit_many(y, mean = "zero"))) {
    expect_identical(tidy(suppressWarnings(fitter(stacked))), tidy(suppressWarnings(fitter(returns))))
  }
  expect_refusal(log_returns(long[c(1:1200, 5), ]), paste("DAX on", days[5]))
})

test_that("monthly and quarterly rows match whatever their day of the month", {
  params <- c(beta0 = 0, x = 0.5, mu = 0, phi = 0.9, sigma = 0.2)
  for (months in c(1, 3)) {
    starts <- seq(as.Date("1990-01-01"), by = paste(months, "months"), length.out = 64)
    y <- data.frame(date = starts[-1] - 1, y = dax[1:63])
    x <- data.frame(date = starts[-64], x = sin(1:63))
    fit <- filter_at(y[2:60, ], params, xreg = x)
    plain <- filter_at(dax[2:60], params, xreg = x[2:60, "x", drop = FALSE])
    expect_identical(logLik(fit), logLik(plain))
    expect_identical(expect_no_warning(predict(fit, 2, newxreg = x))$mean, 0.5 * sin(61:62))
    expect_identical(logLik(extend_fit(fit, y[61, ], x[61, ])), logLik(extend_fit(plain, dax[61], sin(61))))
    expect_refusal(filter_at(y, params, xreg = x[-10, ]), paste("lacks", y$date[10]))
  }
})
