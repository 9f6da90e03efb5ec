# Bars as quantmod and tidyquant give them. The adjusted close moves unlike the close, to tell the two apart.
bars <- with(quotes, cbind(Open = open, High = high, Low = low, Close = close, Volume = 0:29, Adjusted = other))
adjusted_returns <- 100 * diff(log(quotes$other))
close_returns <- 100 * diff(log(quotes$close))

quantmod_bars <- function(symbol) {
  xts::xts(structure(bars, dimnames = list(NULL, paste0(symbol, ".", colnames(bars)))), quotes$date)
}

tidy_bars <- function(symbol) {
  data.frame(symbol, date = quotes$date, stats::setNames(as.data.frame(bars), tolower(colnames(bars))))
}

test_that("quantmod's bars give one series for each symbol", {
  skip_if_not_installed("xts")
  returns <- function(prices) zoo::coredata(expect_silent(log_returns(prices)))
  expect_equal(returns(quantmod_bars("LOW")), cbind(LOW = adjusted_returns))
  expect_equal(returns(quantmod_bars("A")[, 4:5]), cbind(A = close_returns))
  expect_equal(
    returns(merge(quantmod_bars("A"), quantmod_bars("BRK.B")[, 1:5], quantmod_bars("VIX")[, 4])),
    cbind(A = adjusted_returns, BRK.B = close_returns, VIX.Close = close_returns)
  )
})

test_that("tidyquant's bars give one series for each symbol", {
  expect_equal(log_returns(tidy_bars("A")), data.frame(date = quotes$date[-1], return = adjusted_returns))
  long <- rbind(tidy_bars("A"), tidy_bars("B"))
  expect_equal(log_returns(long[c("symbol", "date", "close", "volume")])$B, close_returns)
  expect_message(log_returns(cbind(tidy_bars("A"), vwap = 1)), "`vwap` is left out")
  expect_refusal(auto_fit(long), "holds bars.*log_returns")
})

test_that("intraday bars give the realized variance of their closes", {
  minutes <- data.frame(time = as.POSIXct("2021-01-04 10:00", "UTC") + 300 * 0:29, bars[, 1:5])
  expect_equal(realized_variance(minutes)$variance, sum(close_returns^2))
})

test_that("series that are only named like the parts of a bar are all kept", {
  for (names in list(c("AAPL", "LOW", "SON"), c("Low", "Value", "High"))) {
    prices <- structure(bars[, 1:3], dimnames = list(NULL, names))
    expect_identical(colnames(expect_silent(log_returns(prices))), names)
  }
  expect_doubt(log_returns(cbind(ALFA = quotes$close, Volume = 101:130)), "bars", "Volume")
})

test_that("a fit says when it is given bars", {
  expect_refusal(svm_fit(tidy_bars("A")), "holds bars.*log_returns")
  moves <- 100 * diff(log(bars[, -5]))
  expect_doubt(baseline_fit(moves, "ewma"), "bars", "`Open`")
  expect_doubt(split_series(moves), "bars", "`Open`")
})

test_that("a holding may name one column of the bars", {
  book <- positions(data.frame(series = "Close", quantity = 2), bars[, 1:4], "USD")
  expect_equal(book$holdings$value, 2 * quotes$close[30])
})
