# extend_fit() with data that overlap the fit's own.
closes <- data.frame(date = weekdays_from("2021-01-04", 501), unclass(EuStockMarkets)[1:501, ])
y <- log_returns(closes)
one <- y[c("date", "DAX")]
single <- svm_fit(one[1:450, ], "t", "constant")
panel <- suppressWarnings(auto_fit(y[1:450, 1:4]))

quietly <- function(fit, ...) suppressMessages(extend_fit(fit, ...))

# The fit of `returns` at the parameters of `single`, by another route.
refiltered <- function(returns) svm_fit(returns, "t", "constant", fixed = coef(single))

expect_same_forecast <- function(fit, other, within = 1e-5, ...) {
  expect_near(withr::with_seed(1, tail_risk(fit, ...))$var, withr::with_seed(1, tail_risk(other, ...))$var, within)
}

test_that("the whole history, or any stretch that reaches the fit, gives what the new days alone do", {
  expected <- refiltered(one)
  for (rows in list(1:500, 440:500, 450:500, 500:1)) {
    despite("dates", expect_message(fit <- extend_fit(single, one[rows, ]), "50 new days and 0 corrected days"))
    expect_near(logLik(fit), logLik(expected), 1e-4)
    expect_same_forecast(fit, expected)
  }
  expect_same_forecast(quietly(panel, y[1:4]), extend_fit(panel, y[451:500, 1:4]), 1e-10, weights = 1:3)
})

test_that("a second run, a holiday and an old stretch change nothing", {
  for (fit in list(single, panel, baseline_fit(y[1:450, 1:4], "ewma"))) {
    history <- y[seq_len(ncol(fit$series$values) + 1)]
    once <- quietly(fit, history)
    expect_message(twice <- extend_fit(once, history), "0 new days and 0 corrected days")
    expect_identical(twice, once)
    expect_identical(quietly(once, history[100:200, ]), once)
  }
})

test_that("a corrected price changes its two returns, at the stored parameters", {
  corrected <- log_returns(with_cells(closes, "DAX", 449, closes$DAX[449] * 0.97))
  expect_message(fit <- extend_fit(single, corrected[1:451, 1:2]), "1 new day and 2 corrected days")
  expect_identical(coef(fit), coef(single))
  expect_near(logLik(fit), logLik(refiltered(corrected[1:451, 1:2])), 1e-4)
  expect_same_forecast(fit, refiltered(corrected[1:451, 1:2]))
  early <- suppressWarnings(auto_fit(y[1:440, 1:4]))
  mended <- quietly(extend_fit(early, y[441:450, 1:4]), corrected[1:450, 1:4])
  expect_same_forecast(mended, extend_fit(early, corrected[441:450, 1:4]), 1e-4, weights = c(1, 0, 0))
})

test_that("an adjusted history that was rescaled and rounded again is no correction", {
  adjusted <- transform(closes, DAX = round(DAX * 0.0987, 2))
  expect_message(fit <- extend_fit(single, log_returns(adjusted)[1:450, 1:2]), "0 new days and 0 corrected days")
  expect_identical(fit, single)
  adjusted$DAX[300] <- adjusted$DAX[300] * 1.02
  expect_message(extend_fit(single, log_returns(adjusted)[1:450, 1:2]), "2 corrected days")
})

test_that("a day that was put into the history, or taken out of it, is a correction", {
  skipped <- log_returns(closes[-445, 1:2])[1:449, ]
  short <- refiltered(skipped)
  expect_message(fit <- extend_fit(short, one[1:450, ]), "1 new day and 1 corrected day")
  expect_same_forecast(fit, single)
  expect_identical(nobs(fit), 450L)
  fit <- quietly(single, skipped)
  expect_identical(nobs(fit), 449L)
  expect_near(sum(fit$series$values, na.rm = TRUE), sum(one$DAX[1:450]), 1e-9)
})

test_that("a history of another series, in other units or out of step is refused", {
  expect_refusal(extend_fit(single, setNames(y[c("date", "CAC")], names(one))), "differs from the fit's own data")
  expect_refusal(despite("units", extend_fit(single, transform(one, DAX = DAX / 100))), "other units")
  expect_refusal(extend_fit(single, data.frame(date = one$date[-1], DAX = one$DAX[-500])), "out of step")
})

test_that("measures come with the history, and are corrected as its returns are", {
  example <- system.file("extdata", "simulated_ohlc.csv", package = "latentvol")
  prices <- suppressMessages(read_prices(example, ohlc = TRUE))[1:401, ]
  returns <- log_returns(prices)
  measure <- range_variance(prices)
  fit <- svm_fit(returns[1:350, ], "t", "constant", realized = measure)
  at_its_values <- function(measure) svm_fit(returns, "t", "constant", realized = measure, fixed = coef(fit))
  whole <- quietly(fit, returns, newrealized = measure)
  expect_same_forecast(whole, at_its_values(measure))
  measure[nrow(measure), 2] <- 4 * measure[nrow(measure), 2]
  expect_message(mended <- extend_fit(whole, returns, newrealized = measure), "0 new days and 1 corrected day")
  expect_same_forecast(mended, at_its_values(measure))
  expect_lt(tail_risk(mended)$var[1], tail_risk(whole)$var[1])
})

test_that("a new series is added, and the others' forecasts stay as they were", {
  vix <- data.frame(date = y$date, vix = 15 + 3 * sqrt(stats::filter(y$DAX^2, 0.9, "recursive")))
  fits <- list(
    panel, portfolio_fit(y[1:450, 1:4], leverage = FALSE, market = FALSE), baseline_fit(y[1:450, 1:4], "ewma"),
    suppressWarnings(auto_fit(y[1:450, 1:4], implied = vix))
  )
  for (fit in fits) {
    expect_message(grown <- extend_fit(fit, y), "added `FTSE`")
    expect_near(predict(grown)$sd[1:3] / predict(quietly(fit, y[1:4]))$sd, 1, 0.01)
    # A beta and a correlation that were left out would show in the hedge.
    hedge <- tail(c(as.matrix(y[-1]) %*% c(0, 0, -0.6, 1)), 400)
    expect_near(mean(tail(sigma(grown, weights = c(0, 0, -0.6, 1)), 400)) / sd(hedge), 1, 0.12)
    expect_identical(quietly(grown, y), grown)
  }
})

test_that("a new series that is too short, or that repeats another, is left out with the reason", {
  expect_message(
    expect_message(fit <- extend_fit(panel, with_cells(y, "FTSE", 1:495)), "`FTSE` is not added"), "Took in"
  )
  expect_identical(colnames(fit$series$values), c("DAX", "SMI", "CAC"))
  expect_match(capture_messages(extend_fit(panel, transform(y, FTSE = DAX))), "only repeats `DAX`", all = FALSE)
})

test_that("a series that has gone stays, and holding it warns once it is stale", {
  expect_match(capture_messages(fit <- extend_fit(panel, y[1:452, 1:3])), "no column for `CAC`", all = FALSE)
  expect_identical(fit$series$values[1:450, ], panel$series$values)
  expect_no_warning(tail_risk(fit, weights = 1:3))
  expect_warning(later <- quietly(fit, y[1:3]), "CAC")
  expect_warning(tail_risk(later, weights = 1:3), "CAC")
  expect_no_warning(tail_risk(later, weights = c(1, 1, 0)))
})

test_that("parameters that are over a year old are mentioned", {
  early <- svm_fit(one[1:200, ], mean = "zero")
  expect_no_message(extend_fit(early, one[201:450, ]))
  expect_message(extend_fit(early, one[201:470, ]), paste("over a year old.*", one$date[200]))
})

test_that("a posterior takes the whole history, but no correction", {
  posterior <- withr::with_seed(1, svm_bayes(one[1:200, ], mean = "zero", draws = 200))
  expect_same_forecast(quietly(posterior, one[1:202, ]), extend_fit(posterior, one[201:202, ]), 1e-10)
  expect_refusal(extend_fit(posterior, with_cells(one[1:202, ], "DAX", 150, 5)), "only take in later days")
})
