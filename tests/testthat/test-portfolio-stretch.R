# The common volatility, against its formula worked in R from a fit without it.

y <- log_returns(EuStockMarkets[1:700, 1:3])[, ]
stretched <- portfolio_fit(y, market = FALSE, mean = "zero", prior = "typical", common_volatility = TRUE)
book <- c(DAX = 0.5, SMI = 0.3, CAC = 0.2)

# The matrix that turns a draw of the `plain` fit into one of the stretched.
stretch_of <- function(plain, y, step = 1) {
  m <- eigen(cor(y))$vectors[, 1] / apply(y, 2, sd)
  m <- m * sign(sum(m))
  covariance <- forecast_covariance(plain, step)
  variance <- c(m %*% covariance %*% m)
  ratio <- predict(auto_fit(c(y %*% m)), step)$sd[step] / sqrt(variance)
  diag(ncol(y)) + (ratio - 1) * covariance %*% m %*% t(m) / variance
}

crashed <- function(fit) despite("bad_print", extend_fit(fit, rbind(c(-4, -4, -4), c(3, 3, 3), c(-4, -4, -4))))

test_that("the covariance and the joint score are those of the formula, with or without a market", {
  for (market in c(FALSE, TRUE)) {
    fit <- update(stretched, market = market)
    plain <- update(fit, common_volatility = FALSE)
    stretch <- stretch_of(plain, y)
    expect_gt(abs(det(stretch) - 1), 0.01)
    expect_near(forecast_covariance(fit), stretch %*% forecast_covariance(plain) %*% t(stretch), 0.01)
    day <- c(-2, -1, -2.5)
    score <- function(fit, day) backtest(fit, t(day))$log_score
    expect_near(score(fit, day), score(plain, c(solve(stretch, day))) - log(det(stretch)), 0.005)
    set.seed(1)
    risk <- tail_risk(fit, weights = book)
    set.seed(1)
    expect_near(risk$var, tail_risk(plain, weights = c(book %*% stretch))$var, 0.01)
  }
})

test_that("a crash moves a book's forecast as it moves that of the book's own return", {
  fit <- crashed(stretched)
  own <- extend_fit(auto_fit(c(y %*% book)), c(-4, 3, -4))
  expect_near(predict(fit, weights = book)$sd / predict(own)$sd, 1, 0.03)
  set.seed(1)
  ten <- predict(fit, 10, weights = book, cumulative = TRUE)$sd[10]
  expect_near(ten / predict(own, 10, cumulative = TRUE)$sd[10], 1, 0.04)
  expect_near(ten / sqrt(c(book %*% forecast_covariance(fit, 10, cumulative = TRUE) %*% book)), 1, 0.03)
})

test_that("paths, single series, contributions and a stress test agree with the stretched covariance", {
  fit <- crashed(stretched)
  covariance <- forecast_covariance(fit)
  expect_near(predict(fit)$sd, sqrt(diag(covariance)), 1e-8)
  set.seed(1)
  paths <- tail_risk(fit, 0.05, 2, cumulative = TRUE, weights = book)
  parts <- risk_contributions(fit, book, 0.05)
  expect_near(sum(parts$var) / paths$var[1], 1, 0.02)
  expect_near(parts$var / sum(parts$var), book * covariance %*% book / c(book %*% covariance %*% book), 0.02)
  expect_near(predict(fit)$lower[1] / predict(fit, weights = c(DAX = 1))$lower, 1, 0.03)
  moves <- stress(fit, c(DAX = -3), book)$moves
  expect_near(moves / (-3 * covariance[, 1] / covariance[1, 1]), rep(1, 3), 0.1)
})

test_that("a day with gaps is scored by the stretched forecast of the series that it has", {
  fit <- crashed(stretched)
  score <- backtest(fit, t(c(-2, NA, NA)))$log_score
  expect_near(score, log(forecast_distribution(fit, series = "DAX")$density(-2)), 1e-3)
})

test_that("extending in steps gives what one step does, and the terms are the joint scores", {
  new <- log_returns(EuStockMarkets[700:730, 1:3])[, ]
  new[c(4, 35)] <- NA
  whole <- extend_fit(stretched, new)
  stepwise <- extend_fit(extend_fit(stretched, new[1:9, ]), new[-(1:9), ])
  expect_near(forecast_covariance(stepwise), forecast_covariance(whole), 1e-6)
  scores <- backtest(stretched, new)$log_score
  expect_near(sum(scores), as.numeric(logLik(whole) - logLik(stretched)), 1e-6)
})

test_that("a refit in a backtest is the fit of those days", {
  new <- log_returns(EuStockMarkets[700:800, 1:3])[, ]
  tested <- backtest(stretched, new, weights = book, refit_every = 50)$forecasts
  again <- update(stretched, y = rbind(y, new[1:50, ]))
  expect_near(tested$sd[51] / predict(again, weights = book)$sd, 1, 0.005)
})

test_that("the common factor has a measure if the series have", {
  set.seed(1)
  variance <- exp(svm_simulate(400, c(mu = 0, phi = 0.95, sigma = 0.3))$h)
  y <- sqrt(variance / 2) * (matrix(rnorm(1200), 400, dimnames = list(NULL, names(book))) + rnorm(400))
  measures <- variance * exp(matrix(rnorm(800, 0, 0.3), 400, dimnames = list(NULL, names(book)[1:2])))
  fit <- update(stretched, y = y, realized = measures)
  expect_setequal(names(fit$factor$pool$members), names(auto_fit(y[, 1], measures[, 1])$members))
  after <- function(measure) {
    predict(extend_fit(fit, t(c(1, 1, 1)), newrealized = cbind(DAX = measure, SMI = measure)), weights = c(CAC = 1))$sd
  }
  expect_gt(after(4) / after(1), 1.05)
})
