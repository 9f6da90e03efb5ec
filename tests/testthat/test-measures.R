bars <- quotes[1:5]

test_that("each range estimator is its formula, from any container", {
  ratios <- lapply(bars[-1, 3:5], function(price) 100 * log(price / bars$open[-1]))
  wanted <- with(ratios, list(
    parkinson = (high - low)^2 / log(16), garman_klass = (high - low)^2 / 2 - (log(4) - 1) * close^2,
    rogers_satchell = high * (high - close) + low * (low - close)
  ))
  for (method in names(wanted)) {
    expect_equal(range_variance(bars[30:1, ], method), data.frame(date = bars$date[-1], variance = wanted[[method]]))
  }
  expect_equal(range_variance(cbind(bars, price = 1), "garman_klass", 1)$variance, wanted$garman_klass / 1e4)
  expect_equal(range_variance(as.matrix(bars[3:4])), data.frame(variance = wanted$parkinson))
  skip_if_not_installed("xts")
  series <- xts::xts(cbind(bars[-1], 1e6, bars$close / 2), bars$date)
  colnames(series) <- paste0("LOW.", c("Open", "High", "Low", "Close", "Volume", "Adjusted"))
  expect_equal(range_variance(series, "rogers_satchell"), range_variance(bars, "rogers_satchell"))
})

test_that("the ranges of a Brownian motion estimate its variance", {
  walks <- withr::with_seed(1, exp(apply(matrix(rnorm(2e6, 0, 0.01 / sqrt(2000)), 2000), 2, cumsum)))
  days <- data.frame(
    open = 1, high = pmax(1, apply(walks, 2, max)), low = pmin(1, apply(walks, 2, min)), close = walks[2000, ]
  )
  for (method in c("parkinson", "garman_klass", "rogers_satchell")) {
    expect_near(mean(suppressMessages(range_variance(days, method))$variance, na.rm = TRUE), 0.97, 0.06)
  }
})

test_that("bad bars are named", {
  expect_refusal(range_variance(transform(bars, high = replace(high, 3, 1))), "below the low at 2021-01-06")
  expect_refusal(range_variance(transform(bars, low = replace(low, 3, -1))), "positive.*2021-01-06")
  expect_refusal(range_variance(closes), "high and low.*ohlc = TRUE")
  expect_message(flat <- range_variance(transform(bars, high = replace(high, 3, low[3]))), "zero at 2021-01-06")
  expect_identical(which(is.na(flat$variance)), 2L)
  stale <- transform(bars, open = c(100, close[-30]))
  expect_no_warning(range_variance(stale))
  expect_doubt(range_variance(stale, "garman_klass"), "opens", "repeat the last close")
  expect_doubt(range_variance(transform(bars, close = close / 2), "garman_klass"), "opens", "outside")
})

test_that("realized variance samples the clock, in the prices' own time zone", {
  # These sessions span midnight in UTC.
  time <- as.POSIXct("2024-01-08 10:00", "Australia/Sydney") + c(outer(60 * 0:120, 86400 * 0:2, "+"))
  prices <- data.frame(time, price = 100 * exp(cumsum(dax[1:363]) / 1000))
  logs <- matrix(100 * log(prices$price), 121)
  wanted <- data.frame(
    date = as.Date("2024-01-08") + 0:2, return = c(NA, diff(logs[121, ])),
    variance = colSums(diff(logs[seq(1, 121, 5), ])^2)
  )
  expect_equal(realized_variance(prices), wanted)
  expect_equal(realized_variance(prices[363:1, ], as.difftime(300, units = "secs")), wanted)
  expect_equal(realized_variance(prices[-c(2:5, 8), ], "5 minutes"), wanted)
  expect_equal(realized_variance(prices[-6, ])$variance[1], sum(diff(logs[c(1, 5, seq(11, 121, 5)), 1])^2))
  expect_equal(realized_variance(rbind(transform(prices[6, ], price = 1), prices)), wanted)
  expect_equal(realized_variance(prices, "1 hour")$variance, colSums(diff(logs[c(1, 61, 121), ])^2))
  expect_refusal(realized_variance(prices, 5), "`every`")
  expect_refusal(realized_variance(closes), "range_variance")
  skip_if_not_installed("xts")
  expect_equal(realized_variance(xts::xts(prices$price, time)), wanted)
})

test_that("the mean forecast of a range is right for a share that trades a few times a day", {
  path <- withr::with_seed(1, {
    scales <- exp(c(arima.sim(list(ar = 0.97), 1500, sd = 0.08)))
    t(apply(matrix(rnorm(6000), 1500) * scales / 2, 1, cumsum))
  })
  range <- (pmax(0, apply(path, 1, max)) - pmin(0, apply(path, 1, min)))^2 / (4 * log(2))
  y <- path[, 4]
  fits <- list(
    svm_fit(y[1:500], mean = "zero", fixed = c(omega = 0.3), realized = range[1:500]),
    baseline_fit(y[1:500], "realized_garch", realized = range[1:500], prior = "typical")
  )
  for (fit in fits) {
    expect_gt(coef(fit)[["tau2"]], 0.35)
    forecasts <- backtest(fit, y[-(1:500)], newrealized = range[-(1:500)])$forecasts
    expect_near(mean(forecasts$realized) / mean(range[-(1:500)]), 1, 0.25)
  }
})
