# Replays of stretches in which a series lacks prices.

days <- as.Date("2020-01-06") + 0:599
pair <- withr::with_seed(1, local({
  market <- replace(rnorm(600), 101:120, rnorm(20, -2, 0.5))
  data.frame(date = days, A = market + rnorm(600, 0, 0.3), B = market + rnorm(600, 0, 0.3))
}))
prices <- data.frame(date = c(days[1] - 1, days), 100 * exp(apply(rbind(0, pair[-1]), 2, cumsum) / 100))
replay <- function(y, rows = c(101, 120)) despite("stale", stress(baseline_fit(y, "ewma"), days[rows], c(B = 1)))
crash <- sum(pair$B[101:120])

test_that("a share that lists, halts or ends in the crash follows the others", {
  for (lacking in list(1:119, 1:110, 105:114, 111:130, 90:110, 108:111, 106:600)) {
    expect_message(result <- replay(with_cells(pair, "B", lacking)), "`B` has no returns on [0-9]+ of those days")
    # The true slope on the other share is 0.92, and EWMA's own is 0.87.
    expect_near(result$pnl / crash, 1, 0.2)
  }
})

test_that("the return after a halt is not counted twice, nor are the days before the replay", {
  halted <- function(rows) log_returns(with_cells(prices, "B", rows + 1))
  expect_near(suppressMessages(replay(halted(105:114)))$pnl, crash, 1e-8)
  expect_near(suppressMessages(replay(halted(101:112), c(111, 120)))$pnl / sum(pair$B[111:120]), 1, 0.2)
})

test_that("a holiday adds nothing, and gets no message", {
  for (holiday in list(107, 107:108, 107:111)) {
    expect_silent(result <- replay(log_returns(with_cells(prices, "B", holiday + 1))))
    expect_near(result$pnl, crash, 1e-8)
    expect_identical(result$path$pnl[7], result$path$pnl[6])
  }
  expect_silent(result <- replay(with_cells(pair, "B", 120)))
  expect_near(result$pnl, sum(pair$B[101:119]), 1e-8)
})

test_that("a replay warns of days for which there is nothing to follow", {
  alone <- baseline_fit(with_cells(pair, "B", 1:110)[c("date", "B")], "ewma")
  expect_doubt(stress(alone, days[c(101, 120)]), "gap", "no returns at 2020-04-15.*misses")
})

test_that("the day after a replay is forecast as by a fit that is extended with its closed days", {
  mixed <- with_cells(pair, "A", format(pair$date, "%u") > "5")
  fit <- baseline_fit(mixed, "ewma")
  variance <- predict(fit)$sd[1]^2
  for (y in na.omit(mixed$A[99:124])) variance <- 0.94 * variance + 0.06 * y^2
  expect_silent(result <- stress(fit, days[c(99, 124)], c(A = 1)))
  expect_near(result$var, qnorm(0.01) * sqrt(variance), 1e-4)
})

test_that("a shock beyond any forecast is refused", {
  for (shock in c(-1e160, 1e30)) {
    expect_refusal(stress(baseline_fit(pair, "ewma"), c(A = shock), c(B = 1)), "standard deviations.*units")
    expect_refusal(stress(filter_at(dax, typical), shock), "standard deviations.*units")
  }
})
