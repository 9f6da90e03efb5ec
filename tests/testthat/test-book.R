all_days <- weekdays_from("2020-01-01", 621)
prices <- data.frame(date = all_days, unclass(EuStockMarkets)[1101:1721, ])
prices$EUR <- withr::with_seed(1, 1.1 * exp(cumsum(rnorm(621, 0, 0.007))))
returns <- log_returns(prices)
returns$yield <- withr::with_seed(2, rnorm(620, 0, 5) + 2 * returns$DAX)
early <- returns[1:600, ]
later <- returns[601:620, ]
holdings <- data.frame(
  series = c("DAX", "DAX", "FTSE", "CAC", NA, NA, "yield", "SMI"), quantity = c(100, NA, -90, NA, 2e5, NA, NA, NA),
  value = c(NA, 3e5, NA, 2e5, NA, 1e5, NA, 0), sensitivity = c(rep(NA, 6), -400, NA),
  fx = c("EUR", "", "", "EUR", "EUR", "", "EUR", ""), group = c("a", "a", "b", "a", "c", "c", NA, "b")
)
book <- positions(holdings, prices[1:601, ], "USD")

# The profit of those holdings from summed returns, by revaluing each at the prices of a row.
revalued <- function(sums, row = 601) {
  now <- prices[row, ]
  sums <- as.data.frame(sums)
  up <- exp(sums / 100)
  100 * now$DAX * now$EUR * (up$DAX * up$EUR - 1) + 3e5 * (up$DAX - 1) - 90 * now$FTSE * (up$FTSE - 1) +
    2e5 * (up$CAC * up$EUR - 1) + 2e5 * now$EUR * (up$EUR - 1) - 400 * sums$yield * up$EUR
}

blanked <- function(table, column, rows) {
  table[rows, column] <- NA
  table
}

simulated_sums <- function(fit, count, days) {
  paths <- withr::with_seed(3, simulate(fit, count, n = days, continue = TRUE))
  t(vapply(paths, colSums, numeric(ncol(fit$series$values))))
}

fit <- suppressWarnings(portfolio_fit(early, market = TRUE, betas = "moving", components = 2, prior = "typical"))

test_that("a book's risk is that of simulating prices and revaluing the holdings", {
  skip_on_cran()
  for (model in list(fit, baseline_fit(early, "ewma"), suppressWarnings(regime_fit(early, starts = 2)))) {
    for (days in c(1, 5)) {
      profits <- revalued(simulated_sums(model, if (days == 1) 60000 else 15000, days))
      limit <- quantile(profits, 0.025)
      risk <- withr::with_seed(4, tail_risk(model, 0.025, days, TRUE, weights = book))[days, ]
      expect_near(c(risk$var, risk$es) / c(limit, mean(profits[profits < limit])), 1, if (days == 1) 0.025 else 0.045)
      moments <- withr::with_seed(4, predict(model, days, cumulative = TRUE, weights = book))[days, ]
      expect_near(c(moments$mean, moments$sd), c(mean(profits), sd(profits)), 0.035 * sd(profits))
    }
  }
})

test_that("large moves are revalued to a small part of what a weighted sum would miss", {
  wild <- baseline_fit(4 * as.matrix(early[c("DAX", "FTSE", "CAC")]), "ewma")
  sums <- withr::with_seed(5, matrix(rnorm(3e6), ncol = 3) %*% chol(forecast_covariance(wild)))
  for (values in list(c(DAX = 1e6, FTSE = 5e5, CAC = 5e5), c(DAX = -1e6, FTSE = -5e5, CAC = 2e5))) {
    profits <- expm1(rbind(sums, -sums) / 100) %*% values
    limit <- quantile(profits, 0.01)
    risk <- tail_risk(wild, 0.01, weights = positions(values))
    expect_near(c(risk$var, risk$es) / c(limit, mean(profits[profits < limit])), 1, 0.004)
    expect_gt(abs(tail_risk(wild, 0.01, weights = values / 1e4)$var * 100 / limit - 1), 0.04)
  }
})

test_that("a position in one series is an exact transform of its return, for a pool too", {
  single <- auto_fit(early[c("date", "DAX")])
  return <- forecast_distribution(single)
  for (value in c(1e6, -1e6)) {
    own <- positions(c(DAX = value))
    risk <- tail_risk(single, 0.01, weights = own)
    limit <- return$quantile(if (value > 0) 0.01 else 0.99)
    expect_near(risk$var, value * expm1(limit / 100), 0.01)
    beyond <- function(y) value * expm1(pmin(y / 100, log(10))) * return$density(y)
    expect_near(risk$es / abs(integrate(beyond, limit, -sign(value) * 200)$value / 0.01), -1, 2e-4)
    profit <- forecast_distribution(single, weights = own)
    expect_near(profit$cdf(risk$var), 0.01, 1e-8)
    expect_near(profit$density(risk$var) * abs(value) * exp(limit / 100) / 100, return$density(limit), 1e-7)
    expect_near(backtest(single, later[c("date", "DAX")], weights = own)$forecasts$var_0.01[1], risk$var, 0.1)
  }
  ten <- withr::with_seed(6, tail_risk(single, 0.01, 10, TRUE, tail = "upper"))$var[10]
  short <- withr::with_seed(6, tail_risk(single, 0.01, 10, TRUE, weights = own))$var[10]
  expect_near(short / (-1e6 * expm1(ten / 100)), 1, 0.03)
})

test_that("a short position loses at most nine times its value, and a close hedge keeps its second-order risk", {
  heavy <- filter_at(dax, c(mu = 8, phi = 0.5, sigma = 0.1, nu = 3), "t")
  short <- positions(c(DAX = -100))
  expect_near(despite("recent", despite("units", tail_risk(heavy, 1e-4, weights = short)))$es, -900, 1)
  hedge <- positions(data.frame(series = "DAX", value = c(-1e6, NA), sensitivity = c(NA, 1e4)))
  normal <- baseline_fit(dax, "ewma")
  y <- qnorm(ppoints(1e5), 0, predict(normal)$sd)
  risk <- withr::with_seed(7, tail_risk(normal, 0.05, weights = hedge))
  expect_near(risk$var / quantile(1e4 * y - 1e6 * expm1(y / 100), 0.05), 1, 0.03)
})

test_that("historical simulation revalues the book on each past day", {
  risk <- tail_risk(baseline_fit(early, "historical"), 0.02, weights = book)
  expect_near(risk$var, quantile(revalued(early[351:600, -1]), 0.02, type = 1), 1e-6)
})

test_that("in a backtest quantities drift with prices, whether or not the book has those", {
  model <- baseline_fit(early, "ewma")
  expected <- vapply(1:20, function(day) revalued(later[day, -1], 600 + day), 1)
  for (known in list(prices, prices[1:601, ], prices[615:621, ])) {
    result <- backtest(model, later, weights = positions(holdings, known))
    expect_near(result$forecasts$y, expected, 1e-6)
  }
  expect_near(result$forecasts$var_0.01[1], tail_risk(model, 0.01, weights = book)$var, 1e-6)
  plain <- baseline_fit(as.matrix(early[-1]), "ewma")
  for (known in list(prices[-1], prices[1:601, -1])) {
    expect_near(backtest(plain, as.matrix(later[-1]), weights = positions(holdings, known))$forecasts$y, expected, 1e-6)
  }
  windows <- backtest(model, later, weights = book, n_ahead = 5, n_sim = 200)$forecasts
  expect_near(windows$y[3], revalued(t(colSums(later[3:7, -1])), 603), 1e-6)
  expect_near(tail(sigma(extend_fit(model, later[1, ]), weights = book), 1), predict(model, weights = book)$sd, 1e-6)
})

test_that("dated rows hold until the next date, and the last are today's book", {
  model <- baseline_fit(early, "ewma")
  dated <- data.frame(date = format(later$date[c(1, 1, 11)]), series = c("DAX", "CAC", "DAX"), quantity = c(10, 5, -20))
  expect_message(moving <- positions(dated, prices), "no `CAC`, which is taken to be sold")
  change <- diff(as.matrix(prices[601:621, c("DAX", "CAC")]))
  profits <- c(change[1:10, ] %*% c(10, 5), -20 * change[11:20, 1])
  expect_near(backtest(model, later, weights = moving)$forecasts$y, profits, 1e-6)
  now <- extend_fit(model, later)
  expect_identical(tail_risk(now, weights = moving), tail_risk(now, weights = positions(dated[3, -1], prices)))
  expect_refusal(backtest(model, later, weights = positions(dated[3, ], prices)), "row 1: the book starts at")
})

test_that("contributions add up over days and groups, and the marginal VaR is the slope of the VaR", {
  skip_on_cran()
  larger <- positions(replace(holdings, "value", list(replace(holdings$value, 8, 2e4))), prices[1:601, ])
  for (days in c(1, 5)) {
    shares <- withr::with_seed(8, risk_contributions(fit, book, n_ahead = days))
    risk <- function(own) withr::with_seed(8, tail_risk(fit, 0.01, days, TRUE, weights = own))[days, ]
    whole <- risk(book)
    expect_near(colSums(shares[c("var", "es")]), c(whole$var, whole$es), 1e-4)
    expect_near((risk(larger)$var - whole$var) / (2e4 * shares$marginal_var[8]), 1, 0.15)
    groups <- withr::with_seed(8, risk_contributions(fit, book, n_ahead = days, by = "group"))
    expect_identical(groups$group, c("a", "b", "c", "other"))
    expect_near(groups$es[1], sum(shares$es[c(1, 2, 4)]), 1e-6)
  }
  expect_refusal(risk_contributions(fit, c(DAX = 1), by = "group"), "column `group`")
})

test_that("plain weights go to sigma(), quantile() and forecast_distribution(), and warn if they look like money", {
  model <- baseline_fit(early, "ewma")
  weights <- c(DAX = 3, CAC = -1)
  sd <- predict(model, weights = weights)$sd
  expect_near(forecast_distribution(model, weights = weights)$density(1:2), dnorm(1:2, 0, sd), 1e-9)
  expect_near(quantile(model, 0.05, weights = weights), qnorm(0.05) * sigma(model, weights = weights), 1e-7)
  sum_of_four <- withr::with_seed(9, forecast_distribution(model, 4, TRUE, weights = weights))
  expect_near(sum_of_four$density(c(0, 2 * sd)) / dnorm(c(0, 2 * sd), 0, 2 * sd), 1, 0.08)
  expect_doubt(tail_risk(model, weights = c(DAX = 25000)), "money", "`weights = positions")
})

test_that("a mistake in the holdings is refused with its row, and the wrong scale gets a warning", {
  changed <- function(column, row, value, known = prices) {
    holdings[[column]][row] <- value
    positions(holdings, known)
  }
  expect_refusal(changed("value", 3, 1), "row 3: there is more than one amount")
  expect_refusal(changed("value", 2, NA), "row 2: there is no amount")
  expect_refusal(changed("value", 4, "1,000"), "row 4: `value` is \"1,000\"")
  expect_refusal(changed("series", 3, "FTSI"), "row 3: a `quantity` needs the price of \"FTSI\"")
  expect_refusal(positions(holdings), "rows 1 and 3: a `quantity` needs the price")
  expect_refusal(positions(holdings, blanked(prices, "FTSE", 615:621)), "row 3: the price of \"FTSE\" is stale")
  expect_identical(positions(holdings, blanked(prices, "FTSE", 621))$holdings$value[3], -90 * prices$FTSE[620])
  expect_refusal(tail_risk(fit, weights = changed("series", 4, "CAQ")), "row 4: the fit has no series \"CAQ\"")
  expect_refusal(tail_risk(fit, weights = positions(holdings, prices[1:500, ])), "rows 1 and 3: the price is stale")
  expect_refusal(positions(data.frame(what = "DAX", value = 1)), "a column `series`")
  fractions <- baseline_fit(log_returns(prices, 1), "ewma")
  expect_doubt(tail_risk(fractions, weights = positions(c(DAX = 1e6))), "units", "`scale`")
  expect_doubt(tail_risk(fractions, weights = positions(holdings[1, ], prices)), "units", "does not match `prices`")
  expect_no_warning(tail_risk(fractions, weights = positions(holdings[1, ], prices[621:1, ], scale = 1)))
  expect_output(print(book), "8 holdings, in USD.*300,000")
  expect_output(print(positions(data.frame(series = c("DAX", NA), value = c(-500, 700)))), "-500.*cash 700")
  expect_refusal(tail_risk(fit, weights = holdings), "`weights = positions\\(")
  expect_refusal(stress(fit, c(DAX = -7)), "`weights` must be given")
})

test_that("a shock moves the others as simulated days with that move do, with and without a market", {
  skip_on_cran()
  for (model in list(fit, suppressWarnings(update(fit, market = FALSE)))) {
    days <- simulated_sums(model, 60000, 1)
    for (name in c("DAX", "yield")) {
      tail <- days[rank(days[, name]) %in% 300:900, ]
      moves <- stress(model, stats::setNames(mean(tail[, name]), name), book)$moves
      expect_near(moves, colMeans(tail), 4 * apply(days, 2, sd) / sqrt(600))
    }
  }
})

test_that("a stress test revalues the book, and forecasts the day after as an extended fit does", {
  result <- withr::with_seed(10, stress(fit, c(DAX = -7), book))
  expect_near(c(result$pnl, sum(result$holdings$pnl)), revalued(t(result$moves)), 1e-6)
  expect_lt(result$moves[["CAC"]], -3)
  shocked <- rbind(prices[1:601, ], prices[602, ])
  shocked[602, -1] <- shocked[601, -1] * exp(result$moves[1:5] / 100)
  grown <- exp((result$moves[c("DAX", "CAC")] + c(0, result$moves[["EUR"]])) / 100)
  after <- holdings
  after$value[c(2, 4)] <- after$value[c(2, 4)] * grown
  after$sensitivity <- after$sensitivity * exp(result$moves[["EUR"]] / 100)
  extended <- extend_fit(fit, data.frame(date = later$date[1], t(result$moves)))
  risk <- withr::with_seed(10, tail_risk(extended, 0.01, weights = positions(after, shocked)))
  expect_near(c(result$var, result$es), c(risk$var, risk$es), 0.01)
  expect_lt(result$var, 1.05 * tail_risk(fit, 0.01, weights = book)$var)
  expect_output(print(result), "DAX -7.*Profit: -[0-9]+,[0-9]{3} USD")
  expect_refusal(stress(fit, c(SPX = -7), book), "SPX = -7.*The fit has")
  expect_doubt(stress(fit, c(DAX = -0.07), book), "units")
})

test_that("a replay is the book revalued at the returns of those days", {
  result <- stress(fit, early$date[c(101, 110)], book)
  expect_near(result$path$pnl[c(1, 10)], revalued(rbind(early[101, -1], colSums(early[101:110, -1]))), 1e-6)
  expect_identical(stress(fit, format(early$date[c(110, 101)]), book)$pnl, result$pnl)
  expect_refusal(stress(fit, c("2008-09-15", "2008-10-10"), book), "its data run from 2020-01-02")
  late <- baseline_fit(blanked(early, "CAC", 1:200), "ewma")
  expect_message(filled <- stress(late, early$date[c(101, 110)], c(CAC = 1)), "`CAC` has no returns then")
  slopes <- solve(forecast_covariance(late)[-3, -3], forecast_covariance(late)[-3, 3])
  expect_near(filled$pnl, sum(slopes * colSums(early[101:110, -c(1, 4)])), 1e-8)
})

test_that("a book may name the one series of any fit whose series has no name", {
  y <- withr::with_seed(1, rnorm(300))
  risk <- tail_risk(baseline_fit(y, "historical"), 0.05, weights = positions(c(A = 1e6)))
  expect_near(risk$var, 1e6 * expm1(tail_risk(baseline_fit(y, "historical"), 0.05)$var / 100), 1e-6)
})
