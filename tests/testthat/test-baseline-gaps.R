# Historical simulation and EWMA of series with gaps, and the shares of their risk.

y <- withr::with_seed(1, 0.8 * rnorm(400) * rep(c(1, 2.5, 1), c(200, 40, 160)) + matrix(0.6 * rnorm(1600), 400))
colnames(y) <- c("a", "b", "c", "d")
lacking <- function(rows) replace(y, cbind(rows, 4), NA)
risk <- function(fit, weights, alpha = 0.05) despite("stale", tail_risk(fit, alpha, weights = weights))

test_that("historical simulation of a young share alone uses its own days", {
  expect_doubt(young <- baseline_fit(lacking(1:274), "historical"), "stale", "124 of `d`")
  own <- unname(quantile(y[275:400, "d"], 0.05, type = 1))
  expect_doubt(alone <- tail_risk(young, 0.05, weights = c(d = 1)), "stale", "124 of `d`")
  expect_near(alone$var, own, 1e-12)
  expect_near(risk(young, positions(c(d = 100)))$var, 100 * expm1(own / 100), 1e-9)
  expect_no_warning(tail_risk(young, weights = c(a = 1)))
})

test_that("in a sum it follows the others before its listing, through their crisis too", {
  young <- despite("stale", baseline_fit(lacking(1:274), "historical"))
  spread <- function(weights) despite("stale", predict(young, weights = weights)$sd)
  expect_near(spread(c(a = 1, d = 3)) / sd(y[151:400, c("a", "d")] %*% c(1, 3)), 1, 0.15)
  expect_near(spread(c(a = 1, d = -1)) / sd(y[151:400, "a"] - y[151:400, "d"]), 1, 0.1)
})

test_that("EWMA keeps a halted share's correlations", {
  twins <- cbind(y, e = y[, "d"] + withr::with_seed(2, rnorm(400, 0, 0.1)))
  correlations <- function(y) cov2cor(forecast_covariance(despite("stale", baseline_fit(y, "ewma"))))["d", ]
  before <- correlations(twins[1:360, ])
  halted <- replace(twins, cbind(361:400, 4), NA)
  expect_near(correlations(halted)[["e"]], before[["e"]], 0.005)
  expect_near(correlations(halted[, 1:4])[1:3], before[1:3], 0.15)
  expect_gt(min(eigen(forecast_covariance(despite("stale", baseline_fit(halted, "ewma"))))$values), 0)
})

weights <- c(a = 0.5, b = 0.5, c = -0.4, d = 0.4)

test_that("historical shares of the shortfall are the holdings' means over the worst days", {
  fit <- baseline_fit(y, "historical")
  worst <- 150 + order(y[151:400, ] %*% weights)[1:3]
  expect_near(risk_contributions(fit, weights)$es, weights * colSums(y[worst, ] * c(1, 1, 0.5)) / 2.5, 1e-10)
  profits <- expm1(y[151:400, ] / 100) %*% diag(1e4 * weights)
  worst <- order(rowSums(profits))[1:5]
  expect_near(risk_contributions(fit, positions(1e4 * weights), 0.02)$es, colMeans(profits[worst, ]), 1e-8)
})

test_that("a pool's shares add up to its risk under the same seed", {
  pool <- pool_fits(portfolio_fit(y, market = FALSE, prior = "typical"), baseline_fit(y, "historical"))
  for (held in list(weights, positions(1e4 * weights))) {
    shares <- withr::with_seed(1, risk_contributions(pool, held))
    expect_near(colSums(shares[c("var", "es")]) / unlist(withr::with_seed(1, risk(pool, held, 0.01))[3:4]), 1, 1e-9)
  }
})

test_that("contributions and the report take the coming inputs of a fit that has some", {
  params <- c(mu = 0, phi = 0.9, sigma = 0.2, vol_x = 1)
  fit <- filter_at(dax[1:300], params, vreg = cbind(x = sin(1:300)))
  book <- positions(data.frame(series = "DAX", value = c(2e5, 1e5)))
  shares <- risk_contributions(fit, book, newvreg = 0.5)
  expect_near(shares$var, c(2, 1) / 3 * tail_risk(fit, 0.01, weights = book, newvreg = 0.5)$var, 1e-6)
  facts <- report_facts(fit, NULL, book, list(vreg = c(0.5, 0, 0)), report_settings(fit, n_ahead = c(1, 3)))
  expect_near(facts$shares$var, shares$var, 1e-6)
})

test_that("a share that was listed this year leaves the report its backtest, and the baselines theirs", {
  young <- lacking(1:300)
  young[, "d"] <- 2 * young[, "d"]
  for (fit in list(portfolio_fit(young, market = TRUE, prior = "typical"), regime_fit(young, 1))) {
    for (held in list(c(a = 1, b = 1), c(a = 1, d = 1))) {
      facts <- report_facts(fit, NULL, held, list(), report_settings(fit, n_ahead = 1))
      expect_identical(facts$backtest$tests$n[1], 133L)
      expect_match(facts$backtest$method, "`d` had too few returns")
      expect_true(all(vapply(facts$baselines, is.list, NA)))
      expect_identical(sum(facts$backtest$stale), 0L)
    }
  }
})
