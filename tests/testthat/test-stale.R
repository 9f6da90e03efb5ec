# Stale data: stub bars, padded prices, series that have ended, and a fit that lags its book.

days <- weekdays_from("2001-01-01", 500)
prices <- data.frame(date = days, unclass(EuStockMarkets)[1301:1800, ])
y <- log_returns(prices)
bars <- suppressMessages(read_prices(system.file("extdata", "simulated_ohlc.csv", package = "latentvol"), ohlc = TRUE))
returns <- log_returns(bars)[1:300, ]
ranges <- range_variance(bars)[1:300, ]
measured <- function(ranges, rows = 1:300, y = returns, ...) {
  params <- c(mu = -0.3, phi = 0.97, sigma = 0.15, xi = -0.3, omega = 0.7, tau1 = 0, tau2 = 0.1)
  filter_at(y[rows, ], params, realized = ranges, ...)
}
changed <- function(row, factor) transform(ranges, variance = replace(variance, row, factor * variance[row]))

test_that("a stub bar is named, and counts as missing, in every kind of fit", {
  for (row in c(150, 300)) {
    stub <- changed(row, 1e-3)
    day <- format(ranges$date[row])
    expect_doubt(fit <- measured(stub), "stub_days", day)
    expect_identical(tail_risk(fit), tail_risk(measured(changed(row, NA))))
    expect_doubt(later <- extend_fit(measured(stub, 1:149), returns[150:300, ], NULL, stub), "stub_days", day)
    expect_identical(later$realized, fit$realized)
  }
  expect_match(suppressWarnings(baseline_fit(returns, "har", realized = stub))$warnings, day, all = FALSE)
  expect_match(auto_task(returns, stub)$warnings, day)
  both <- data.frame(date = stub$date, a = ranges$variance, b = stub$variance)
  panel <- panel_data(as_panel(data.frame(date = stub$date, a = returns$return, b = returns$return), 2), both)
  expect_match(panel$warnings, paste(day, "in `b`"))
  expect_identical(which(is.na(panel$realized)), 600L)
})

test_that("a vendor's Saturday bars are stubs, but a coin's are not", {
  week <- as.Date("2001-01-01") + 0:349
  week <- week[format(week, "%u") != "7"]
  saturdays <- which(format(week, "%u") == "6")
  dated <- function(table) transform(table, date = week)
  expect_doubt(fit <- measured(dated(changed(saturdays, 0.05)), y = dated(returns)), "stub_days", "2001-01-06")
  expect_identical(which(is.na(fit$realized)), saturdays)
  expect_no_warning(measured(dated(changed(saturdays, 0.4)), y = dated(returns)))
})

padded <- log_returns(with_cells(prices, "SMI", 494:500, prices$SMI[493]))

test_that("a padded price is named by every model, and by the forecast of whoever holds it", {
  pattern <- paste("`SMI` from", days[494])
  expect_doubt(fit <- portfolio_fit(padded, market = TRUE, prior = "typical"), "stale", pattern)
  expect_doubt(tail_risk(fit, weights = c(SMI = 1)), "stale", pattern)
  expect_no_warning(tail_risk(fit, weights = c(DAX = 1)))
  for (model in c("ewma", "historical")) {
    expect_doubt(baseline_fit(padded, model), "stale", pattern)
    expect_doubt(baseline_fit(padded[c("date", "SMI")], model), "stale", format(days[494]))
  }
  expect_doubt(extend_fit(baseline_fit(padded[1:497, ], "ewma"), padded[498, ]), "stale", pattern)
  expect_no_warning(baseline_fit(padded, "ewma", control = svm_control(zeros = "missing")))
})

test_that("an old halt shows in a panel with a market", {
  halted <- log_returns(with_cells(prices, "SMI", 101:115, prices$SMI[100]))
  expect_doubt(portfolio_fit(halted, market = TRUE, prior = "typical"), "zeros", "`SMI`.*15 in a row")
})

test_that("a series that has ended is named by the fit, and by the update in which it ends", {
  ended <- with_cells(y, "CAC", 440:499)
  expect_doubt(portfolio_fit(ended, market = TRUE, prior = "typical"), "stale", "returns of CAC are missing")
  expect_doubt(fit <- extend_fit(baseline_fit(ended[1:445, ], "ewma"), ended[446:460, ]), "stale", "CAC")
  expect_no_warning(extend_fit(fit, ended[461, ]))
})

test_that("a forecast warns if the book's prices have days that the fit lacks", {
  holdings <- data.frame(series = c("DAX", "CAC"), quantity = 100)
  # Two of the last 20 rows are holidays, which repeat the prices.
  book <- positions(holdings, prices)
  risk <- function(y, book) tail_risk(baseline_fit(y, "ewma"), weights = book)
  expect_no_warning(risk(y, book))
  expect_doubt(risk(y[1:498, ], book), "stale", paste("1 row .*", days[500], ".*extend_fit", sep = ".*"))
  expect_doubt(risk(y[-490, ], book), "stale", format(days[491]))
  expect_doubt(stress(baseline_fit(y[1:479, ], "ewma"), c(DAX = -5), book), "stale", "18 rows")
  undated <- positions(holdings, prices[-1])
  expect_no_warning(risk(y[-1], undated))
  expect_doubt(risk(y[1:479, -1], undated), "stale", "18 rows")
  expect_no_warning(risk(log_returns(prices[seq(2, 497, 5), ]), book))
  weekend <- rbind(prices, transform(prices[500, ], date = date + 1))
  expect_no_warning(risk(y, positions(holdings, weekend)))
})
