# Close pairs, kept means and scaled series, against the values that made the data.

y <- log_returns(EuStockMarkets[1:400, ])[, ]
set.seed(1)
twins <- cbind(y, DAX_B = y[, "DAX"] + rnorm(399, 0, 0.05))
hedge <- c(DAX = 1, DAX_B = -1)

test_that("a close hedge has the risk of its spread, also beside a late listing", {
  late <- twins
  late[1:360, "FTSE"] <- NA
  for (panel in list(twins, late)) {
    fit <- suppressMessages(auto_fit(panel))
    expect_identical(unlist(fit$pairs[1:2]), c(series = "DAX_B", leader = "DAX"))
    expect_near(fit$pairs$slope, coef(lm(DAX_B ~ DAX, as.data.frame(twins)))[[2]], 1e-10)
    expect_near(expect_silent(tail_risk(fit, 0.01, weights = hedge))$var / (0.05 * qnorm(0.01)), 1, 0.25)
  }
  expect_output(print(fit), "`DAX_B` on `DAX`")
  correlations <- drawn_paths(auto_fit(twins), "smoothed", 0.95, FALSE)$correlation
  expect_near(mean(correlations), mean(cor(twins)[lower.tri(diag(5))]), 0.1)
  expect_near(stress(fit, c(DAX_B = -5), hedge)$moves[["DAX"]], -5, 0.1)
})

test_that("a follower goes on learning once its leader has ended", {
  fit <- auto_fit(twins)
  after <- function(size) {
    new <- matrix(NA_real_, 4, 5, dimnames = list(NULL, colnames(twins)))
    new[, "DAX_B"] <- size * c(-1, 1)
    predict(suppressWarnings(extend_fit(fit, new)), weights = c(DAX_B = 1))$sd
  }
  expect_gt(after(3) / after(0.3), 1.2)
})

test_that("a mean is kept only where it is clear", {
  set.seed(2)
  bill <- rnorm(399, 0.02, 0.01)
  fit <- auto_fit(cbind(y, bill))
  expect_equal(fit$means, c(bill = mean(bill)))
  expect_equal(predict(fit)$mean, c(0, 0, 0, 0, mean(bill)))
  expect_near(predict(fit, weights = c(bill = 1))$sd, 0.01, 0.002)
  expect_near(predict(fit, 10, weights = c(bill = 1), cumulative = TRUE)$mean[10], 10 * mean(bill), 0.002)
})

test_that("no series' units change any result of auto_fit()", {
  units <- c(1, 100, 0.01, 1, 50)
  results <- lapply(list(rep(1, 5), units), function(unit) {
    fit <- update(auto_fit(sweep(twins, 2, unit, "*")), market = TRUE)
    set.seed(1)
    c(
      forecast_covariance(fit, 5) / outer(unit, unit), logLik(fit) + 399 * sum(log(unit)),
      tail_risk(fit, n_ahead = 2, cumulative = TRUE, weights = c(1, -1, 2, 1, 1) / unit, n_sim = 2000)$var
    )
  })
  expect_near(results[[2]], results[[1]], 1e-3)
})

test_that("unrelated series get no market", {
  set.seed(1)
  apart <- replicate(2, svm_simulate(900, c(beta0 = 0.7, mu = 2.5, phi = 0.9, sigma = 0.2))$y)
  expect_false(auto_fit(ts(apart, frequency = 12))$market)
})

test_that("a forecast far from the holdings' recent profits gets a warning with both figures", {
  set.seed(1)
  with_bill <- cbind(y[, 1:2], bill = rnorm(399, 0.2, 0.01))
  forced <- portfolio_fit(with_bill, mean = "zero", market = FALSE, prior = "typical")
  bill <- c(bill = 1)
  recent <- signif(sd(tail(forced$series$values[, "bill"], 20)), 2)
  text <- paste0("deviation of 0.2.*20 days.* ", recent, ".*much lower")
  expect_doubt(tail_risk(forced, weights = bill), "recent", text)
  expect_doubt(predict(forced, weights = bill), "recent")
  expect_doubt(forecast_distribution(forced, weights = bill), "recent")
  expect_doubt(risk_contributions(forced, bill), "recent")
  expect_doubt(stress(forced, c(DAX = -3), bill), "recent")
  expect_no_warning(tail_risk(forced, weights = c(DAX = 1)))
  still <- despite("bad_print", baseline_fit(rbind(y[100:399, ] / 20, y[300:320, ]), "ewma", lambda = 0.999))
  expect_doubt(tail_risk(still, weights = c(DAX = 1)), "recent", "much higher")
})
