fit <- svm_fit(dax[1:1200], "t", "constant")
days <- weekdays_from("2001-01-01", length(dax))
dated <- data.frame(date = days, y = dax)
held <- c(beta0 = 0.05, mu = -0.3, phi = 0.97, sigma = 0.15)

test_that("new data in other units get a warning, which can be silenced alone", {
  expect_doubt(backtest(fit, dax[1201:1400] / 100), "units", "times smaller")
  expect_doubt(extend_fit(fit, 1320.64), "units", "times larger.*prices")
  expect_doubt(extend_fit(svm_fit(dax[1:1200] / 100), dax[1201:1230]), "units")
  expect_doubt(filter_at(c(dax[1:600], dax[601:1200] / 100), held), "units", "near row 60[0-9]")
  expect_no_warning(despite("units", extend_fit(fit, 1320.64)))
  expect_no_warning(extend_fit(fit, -20))
  expect_refusal(extend_fit(fit, EuStockMarkets[1:100, 1]), "looks like prices")
})

test_that("days given twice are noticed, with dates of any kind or none", {
  expect_doubt(extend_fit(fit, dax[1101:1200]), "overlap", "repeats [0-9]+ of")
  expect_doubt(backtest(fit, dax[1199:1300]), "overlap")
  old <- filter_at(dated[1:300, ], held)
  later <- transform(dated[301:320, ], date = as.POSIXct(format(date), tz = "Asia/Tokyo"))
  expect_identical(decode(expect_no_warning(extend_fit(old, later)))$time, days[1:320])
  expect_doubt(extend_fit(old, transform(later, date = date - 5 * 86400)), "overlap", "data run to")
  expect_refusal(backtest(old, dated[300:310, ]), "data run to")
})

test_that("a gap is named, and a ts keeps its dates across one", {
  old <- filter_at(ts(dax[1:120], start = 1990, frequency = 12), held)
  expect_doubt(whole <- extend_fit(old, ts(dax[121:132], start = 2005, frequency = 12)), "gap", "60 periods")
  expect_equal(range(decode(whole)$time), c(1990, 2005 + 11 / 12))
  expect_near(logLik(whole), svm_loglik(c(dax[1:120], rep(NA, 60), dax[121:132]), held), 1e-6)
  expect_doubt(extend_fit(old, ts(dax[121:132], start = 2000, frequency = 4)), "dates", "frequency")
  expect_doubt(extend_fit(filter_at(dated[1:300, ], held), dated[401:420, ]), "gap", format(days[401]))
  expect_doubt(filter_at(dated[-(301:400), ], held), "gap", format(days[300]))
})

test_that("a confidence level in place of a tail probability gets a warning", {
  expect_doubt(tail_risk(fit, 0.99), "alpha", "`alpha = 0.01`.*upper")
  expect_doubt(backtest(fit, dax[1201:1210], 0.95), "alpha")
  expect_doubt(predict(fit, level = 0.05), "alpha", "`level = 0.95`")
})

test_that("a wrong price and a code for a gap are named by their rows", {
  prices <- data.frame(date = days, close = EuStockMarkets[-1, 1])
  prices$close[700] <- 100 * prices$close[700]
  expect_doubt(returns <- log_returns(prices), "bad_print", paste(days[700], "and", days[701]))
  expect_doubt(filter_at(returns, held), "bad_print", format(days[700]))
  coded <- replace(dax, 500, -99.99)
  expect_doubt(svm_loglik(coded, c(held, nu = 5), "t"), "bad_print", "row 500: -99.99")
  expect_doubt(regime_fit(cbind(a = rev(dax), b = coded), 1), "bad_print", "`b`.*row 500")
  expect_doubt(extend_fit(fit, c(dax[1201:1210], -99.99)), "bad_print", "row 11")
  expect_doubt(svm_fit_many(list(a = dax, b = coded), "t"), "bad_print", "`b`")
})

test_that("nights in intraday data are mentioned, unless their returns are missing", {
  time <- as.POSIXct("2024-01-08 09:30", tz = "America/New_York") + c(outer(300 * 1:78, 86400 * 0:4, "+"))
  bars <- data.frame(time, y = dax[1:390])
  expect_doubt(filter_at(bars, held), "overnight", "4 gaps")
  bars$y[78 * 1:4 + 1] <- NA
  expect_no_warning(filter_at(bars, held))
  expect_no_warning(filter_at(data.frame(time = time[1] + 3600 * 1:390, y = dax[1:390]), held))
})

test_that("prices are noticed beside regressors too, and the check can be switched off", {
  prices <- as.numeric(EuStockMarkets[1:300, 1])
  params <- c(held, x = 1)
  x <- cbind(x = dax[1:300])
  expect_match(capture_warnings(svm_loglik(prices, c(params, nu = 3), "t", xreg = x)), "looks like prices", all = FALSE)
  expect_no_warning(svm_loglik(prices + dax[1:300], params, xreg = cbind(x = prices)))
  level <- 50 + as.numeric(filter(dax[1:300], 0.9, "recursive"))
  expect_refusal(svm_fit(level, mean = "ar1"), "check_prices = FALSE")
  fit <- suppressWarnings(svm_fit(level, mean = "ar1", control = svm_control(check_prices = FALSE)))
  expect_near(coef(fit)[["beta1"]], 0.9, 0.06)
})

test_that("no published series gets a warning about its data", {
  for (file in setdiff(list.files(shared_file("data"), "csv$"), "pound_dollar.csv")) {
    table <- utils::read.csv(shared_file("data", file))
    returns <- expect_no_warning(log_returns(table[names(table) != "rv"]))
    expect_null(data_warnings(as_returns(returns, several = TRUE)))
  }
  crash <- shared_returns("sp500.csv", "1985-01-01", "1987-10-19")
  expect_no_warning(extend_fit(filter_at(head(crash, -1), held), tail(crash, 1)))
})

# Every verb that takes the regressors of further days.
further_verbs <- function(fit, ...) {
  new <- dated[301, ]
  list(
    function() predict(fit, ...), function() tail_risk(fit, ...), function() forecast_distribution(fit, ...),
    function() simulate(fit, n = 1, continue = TRUE, ...), function() extend_fit(fit, new, ...),
    function() backtest(fit, new, ...)
  )
}

test_that("a regressor on another scale is noticed by every verb", {
  vix <- 20 * exp(0.4 * sin(1:301 / 20) + 0.05 * dax[1:301])
  scales <- list(vix, log(vix^2 / 252), vix / 100)
  for (own in 1:2) {
    x <- cbind(x = scales[[own]][1:300])
    for (input in c("newvreg", "newxreg")) {
      known <- if (input == "newvreg") {
        filter_at(dated[1:300, ], c(held, vol_x = 0.05), vreg = x)
      } else {
        filter_at(dated[1:300, ], c(held, x = 0.01), xreg = x)
      }
      verbs <- function(value) do.call(further_verbs, setNames(list(known, value), c("fit", input)))
      lapply(verbs(1.2 * scales[[own]][301]), function(verb) expect_no_warning(verb()))
      for (other in if (own == 1) 2:3 else 1) {
        lapply(verbs(scales[[other]][301]), function(verb) expect_doubt(verb(), "units", input))
      }
    }
  }
})

test_that("the dates of a forecast's inputs are checked", {
  x <- data.frame(date = days, x = sin(seq_along(days)))
  known <- filter_at(dated[1:300, ], c(held, vol_x = 0.5), vreg = x)
  expect_doubt(predict(known, newvreg = x[380:390, ]), "alignment", paste("no row between", days[300]))
  expect_doubt(tail_risk(known, n_ahead = 3, newvreg = x[c(301, 302, 310), ]), "alignment", format(days[310]))
  expect_doubt(predict(known, newvreg = x[seq(301, 400, 5), ]), "dates", "hours apart")
  expect_no_warning(predict(known, newvreg = x[302:310, ]))
  weekend <- rbind(x, data.frame(date = days[300] + 1:2, x = 0.9))
  expect_identical(predict(known, 2, newvreg = weekend)$sd, predict(known, 2, newvreg = x$x[301:302])$sd)
  monthly <- filter_at(ts(dax[1:120], 1990, frequency = 12), c(held, xreg = 1), xreg = x$x[1:120])
  expect_no_warning(predict(monthly, newxreg = ts(0:1, 2000, frequency = 12)))
  expect_doubt(predict(monthly, newxreg = ts(0:1, c(2000, 2), frequency = 12)), "alignment")
})

test_that("an update that skips a week or a period warns, unless the market closes then every year", {
  old <- filter_at(dated[1:300, ], held)
  expect_doubt(extend_fit(old, dated[306, ]), "gap", paste(days[300], "and", days[306]))
  expect_doubt(backtest(old, dated[c(301:310, 316:320), ]), "gap", format(days[316]))
  expect_no_warning(extend_fit(old, dated[304, ]))
  weekly <- dated[seq(5, 600, 5), ]
  expect_doubt(extend_fit(filter_at(weekly[1:100, ], held), weekly[102, ]), "gap")
  expect_output(print(backtest(filter_at(weekly[1:100, ], held), weekly[101:120, ])), "20 weeks, 20 tested")
  expect_text(drawn(plot(predict(filter_at(weekly, held)))), "Weeks from the end of the data")
  china <- dated[!format(days, "%m%d") %in% 1001:1007, ]
  split <- china$date < "2005-10-01"
  expect_no_warning(extend_fit(filter_at(china[split, ], held), china[!split, ]))
})

test_that("later days count towards the limits", {
  skip_on_cran()
  expect_refusal(extend_fit(fit, rep(NA_real_, 5e6)), "5,001,200 rows, but the limit")
  pair <- suppressWarnings(msv_fit(cbind(dax, rev(dax))[1:300, ]))
  expect_refusal(backtest(pair, matrix(NA_real_, 2.5e6, 2)), "covariances would hold")
})
