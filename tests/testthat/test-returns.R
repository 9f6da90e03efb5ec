days <- as.Date("2024-01-01") + 0:4

test_that("log_returns() keeps the container and the dates", {
  price <- c(100, 102, 101, 105, 104)
  expected <- 100 * diff(log(price))
  expect_equal(log_returns(price), expected)
  expect_equal(log_returns(price, scale = 1), expected / 100)
  expect_equal(log_returns(EuStockMarkets), 100 * diff(log(EuStockMarkets)))
  expect_equal(
    log_returns(data.frame(day = days, close = price)[5:1, ]), data.frame(date = days[-1], return = expected)
  )
  skip_if_not_installed("xts")
  expect_equal(log_returns(xts::xts(price, days)), xts::xts(expected, days[-1]))
})

test_that("a missing price loses no movement", {
  expect_equal(log_returns(c(NA, 100, NA, NA, 110, 99), 1), c(NA, NA, NA, log(1.1), log(0.9)))
})

test_that("a price that is not positive is refused by its date", {
  expect_refusal(log_returns(data.frame(days, p = c(1, 2, 0, 3, 4))), "2024-01-03")
  expect_refusal(log_returns(c(1, -2, 3)), "row 2")
  expect_refusal(log_returns(5), "two rows")
})

test_that("the situation report describes a working engine", {
  expect_output(report <- latentvol_sitrep(), "Java:.*Heap:.*Threads:.*Kernel:")
  expect_true(report$ok)
})
