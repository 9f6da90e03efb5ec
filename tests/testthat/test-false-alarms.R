# Warnings that must come for the series that they are meant for, and for no other.

kinds <- function(y) names(panel_warnings(as_panel(y, 10), svm_control()))
daily <- function(y) data.frame(date = weekdays_from("2001-01-01", NROW(y)), y)

test_that("an autocorrelated series is sent to a model with a lag", {
  truth <- c(beta0 = 0.6, beta1 = 0.8, mu = 0, phi = 0.95, sigma = 0.2)
  inflation <- ts(withr::with_seed(2, svm_simulate(300, truth)$y), start = 1970, frequency = 12)
  advice <- "autocorrelated.* 0.[78].* at lag 1.*Use `svm_fit\\(y, mean = \"ar1\"\\)`"
  expect_match(capture_warnings(auto_fit(inflation)), advice, all = FALSE)
  expect_match(capture_warnings(baseline_fit(c(inflation), "ewma")), advice)
  expect_doubt(filter_at(inflation, truth[-2]), "autocorrelation", "Use `mean = \"ar1\"`")
  expect_no_warning(filter_at(inflation, truth))
  expect_true("autocorrelation" %in% kinds(cbind(a = dax[1:300], b = c(inflation))))
  doubtful <- suppressWarnings(svm_fit(inflation, mean = "ar1", control = svm_control(max_iter = 1)))
  expect_match(doubtful$warnings, "did not converge", all = FALSE)
  expect_false(any(grepl("auto_fit", doubtful$warnings)))
})

test_that("a fund of bills has neither a change of units, nor splits, nor wrong prices", {
  rates <- rep(c(0.2, 2.7, 5), c(400, 300, 300))
  accrued <- cumsum(rates / 252 * rep(c(3, 1, 1, 1, 1), 200) / 1.4)
  noise <- withr::with_seed(1, rnorm(1000, 0, 0.002))
  paid <- accrued[pmax(1, 21 * (1:1000 %/% 21))]
  adjusted <- round(91.5 * exp((accrued + noise) / 100), 2)
  quoted <- round(91.5 * exp((accrued - paid + noise) / 100), 2)
  for (prices in list(adjusted, quoted, quoted[700:1000], 100 * exp(accrued[401:700] / 100 + noise[401:700] / 1e4))) {
    expect_null(data_warnings(as_returns(expect_no_warning(log_returns(daily(prices))))))
  }
  expect_named(data_warnings(as_returns(dax * rep(c(1, 0.01), c(900, 959)))), "units")
})

test_that("a coin's crash is no split", {
  coin <- 3 * dax[301:900]
  expect_named(data_warnings(as_returns(replace(coin, 300, -41))), "split")
  expect_null(data_warnings(as_returns(replace(coin, 300:305, c(-41, 11, -7, 4, -7, 6)))))
  expect_null(data_warnings(as_returns(replace(coin, c(50, 120, 300, 500), c(33, -49, -41, 55)))))
})

test_that("a series that is only slow to react does not close at another hour", {
  news <- withr::with_seed(1, matrix(rnorm(4000), 2000))
  slow <- cbind(index = news[, 1], fund = c(stats::filter(0.9 * news[, 1] + news[, 2], 0.3, "recursive")))
  expect_null(kinds(daily(slow)))
  late <- cbind(west = news[-1, 1], east = 0.5 * news[-2000, 1] + news[-1, 2])
  expect_identical(kinds(daily(late)), "closing_hours")
  expect_null(kinds(ts(late, start = 1850, frequency = 12)))
})

test_that("no published daily series or panel gets a doubt about its data", {
  files <- c(shared_file("books", "shares.csv"), shared_file("data", c("dow_shares.csv", "euro_rates.csv")))
  funds <- read.csv(shared_file("data", "recent", "funds_ohlc.csv"))[c("date", "symbol", "close")]
  for (prices in c(lapply(files, read.csv), list(funds))) {
    y <- expect_no_warning(log_returns(prices))
    for (rows in list(seq_len(nrow(y)), nrow(y) - 499:0, nrow(y) - 1249:0)) {
      expect_null(panel_warnings(as_panel(y[rows, ], 30), svm_control()))
    }
  }
})

test_that("the advice on rounded prices suits the function that gives it", {
  said <- tryCatch(svm_fit(round(dax / 1.5)), error = conditionMessage)
  expect_match(said, "zeros = \"rounded\"")
  expect_false(grepl("svm_fit", said))
})
