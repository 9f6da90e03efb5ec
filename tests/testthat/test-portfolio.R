europe <- unclass(log_returns(EuStockMarkets))[1001:1720, ]
past <- europe[1:700, ]
later <- europe[701:720, ]
fits <- lapply(c(plain = FALSE, market = TRUE), function(m) suppressWarnings(portfolio_fit(past, market = m)))
several <- c(fits, list(regimes = regime_fit(past), msv = suppressWarnings(msv_fit(past))))
weights <- c(DAX = 0.7, SMI = 0.5, FTSE = -0.4)
whole_weights <- c(0.7, 0.5, 0, -0.4)

joined <- function(fit) fit$margins[!names(fit$margins) %in% fit$left_out]
transforms <- function(fit) pnorm(vapply(joined(fit), function(margin) c(residuals(margin)), numeric(nobs(fit))))
margins_loglik <- function(fit) sum(vapply(joined(fit), function(margin) margin$loglik, 1))

test_that("the likelihood is that of the margins and of a copula in plain R, at its maximum", {
  fit <- fits$plain
  expect_near(coef(fit$margins$CAC), coef(suppressWarnings(svm_fit(past[, "CAC"], "t", "constant", TRUE))), 1e-6)
  copula <- function(values) sum(do.call(plain_copula, c(list(transforms(fit)), values)))
  expect_near(logLik(fit), margins_loglik(fit) + copula(coef(fit)), 0.002)
  for (k in 1:3) {
    step <- replace(numeric(3), k, 0.02 * sqrt(vcov(fit)[k, k]))
    expect_near((copula(coef(fit) + step) - copula(coef(fit) - step)) / 0.04, 0, 0.03)
  }
  constant <- suppressWarnings(update(fit, correlation = "constant"))
  expect_identical(unname(coef(constant)[1:2]), c(0, 0))
  copula <- plain_copula(transforms(constant), 0, 0, coef(constant)[["df"]])
  expect_near(logLik(constant), margins_loglik(constant) + sum(copula), 0.002)
})

test_that("under a market it is that of the market and the residuals, with the map's determinant", {
  fit <- fits$market
  regression <- lm(past ~ rowMeans(past))
  expect_near(fit$betas, coef(regression)[2, ], 1e-10)
  kept <- -which.max(apply(residuals(regression), 2, var))
  map <- cbind(market = 0.25, (diag(4) - outer(rep(0.25, 4), fit$betas))[, kept])
  expect_near(vapply(joined(fit), function(margin) c(margin$series$values), numeric(700)), past %*% map, 1e-10)
  expect_identical(unname(vapply(fit$margins, function(margin) margin$model$leverage, NA)), 1:5 == 1)
  copula <- sum(do.call(plain_copula, c(list(transforms(fit)), coef(fit))))
  expect_near(logLik(fit), margins_loglik(fit) + copula + 700 * log(abs(det(map))), 0.002)
  expect_identical(suppressWarnings(portfolio_fit(past))$market, BIC(fit) < BIC(fits$plain))
  expect_gt(cor(subset(decode(fit), series == "DAX")$h, decode(fits$plain$margins$DAX)$h), 0.9)
})

test_that("a day with gaps scores the series that it has", {
  fit <- fits$plain
  day <- replace(later[1, ], 2, NA)
  own <- backtest(fit, day)
  u <- rbind(transforms(fit), pnorm(own$forecasts$residual))
  copula <- do.call(plain_copula, c(list(u), coef(fit), list(fit$target)))[701]
  expect_near(own$log_score, sum(own$forecasts$log_score, na.rm = TRUE) + copula, 1e-4)
})

test_that("a, b and df are recovered, also by blocks of many series", {
  skip_on_cran()
  withr::local_seed(1)
  truth <- c(a = 0.02, b = 0.96, df = 8)
  for (shape in list(c(3000, 5), c(1500, 40))) {
    y <- copula_series(shape[1], shape[2], 0.02, 0.96, 8)
    fit <- suppressWarnings(portfolio_fit(y, leverage = FALSE, market = FALSE))
    expect_near(coef(fit), truth, c(0.005, 0.012, 1.3))
  }
  expect_lte(length(capture.output(print(fit))), 24)
})

test_that("a common persistence is the median of the margins' own", {
  fit <- suppressWarnings(update(fits$plain, persistence = "common"))
  phi <- function(fit) vapply(fit$margins, function(margin) coef(margin)[["phi"]], 1)
  expect_near(phi(fit), rep(median(phi(fits$plain)), 4), 1e-12)
  expect_identical(fit$df, fits$plain$df - 3)
  factored <- suppressWarnings(update(fits$market, persistence = "common"))
  expect_near(phi(factored), c(phi(fits$market)[1], rep(median(phi(fits$market)[-1]), 4)), 1e-12)
})

for (kind in names(several)) {
  fit <- several[[kind]]

  test_that(paste(kind, "has the covariances, risk and contributions of its simulated days"), {
    skip_on_cran()
    withr::local_seed(2)
    paths <- simplify2array(lapply(simulate(fit, 12000, n = 3, continue = TRUE), as.matrix))
    for (steps in list(1, 3, 1:3)) {
      covariance <- forecast_covariance(fit, max(steps), cumulative = length(steps) > 1)
      expect_identical(dimnames(covariance), rep(list(colnames(past)), 2))
      expect_gt(min(eigen(covariance)$values), 0)
      sampled <- cov(t(colSums(paths[steps, , , drop = FALSE])))
      expect_near(covariance, sampled, 0.07 * sqrt(diag(sampled) %o% diag(sampled)))
    }
    expect_near(sqrt(diag(forecast_covariance(fit))), predict(fit)$sd, 1e-6)
    parts <- t(paths[1, , ] * whole_weights)
    sums <- cbind(rowSums(parts), apply(paths, 3, function(path) sum(path %*% whole_weights)))
    risk <- tail_risk(fit, 0.05, 3, TRUE, weights = weights)[c(1, 3), ]
    points <- apply(sums, 2, quantile, 0.05)
    expect_near(risk$var, points, 0.08 * apply(sums, 2, sd))
    expect_near(risk$es, c(mean(sums[sums[, 1] < points[1], 1]), mean(sums[sums[, 2] < points[2], 2])), -0.06 * risk$es)
    shares <- withr::with_seed(3, risk_contributions(fit, weights, 0.05))
    expect_near(shares$es, colMeans(parts[sums[, 1] < points[1], ]), -0.05 * risk$es[1])
    expect_near(shares$var, colMeans(parts[abs(rank(sums[, 1]) - 600) < 300, ]), -0.08 * risk$var[1])
    total <- withr::with_seed(3, tail_risk(fit, 0.05, weights = weights))
    expect_near(colSums(shares[c("var", "es")]), c(total$var, total$es), 1e-8)
  })

  test_that(paste(kind, "matches weights by name, and backtests what it forecasts"), {
    risk <- function(weights, ...) withr::with_seed(4, tail_risk(fit, 0.01, weights = weights, ...))
    expect_identical(risk(rev(weights)), risk(whole_weights))
    own <- subset(tail_risk(fit, 0.01), series == "SMI")
    expect_near(risk(c(SMI = 2))$var, 2 * own$var, -0.02 * own$var)
    expect_near(risk(c(SMI = -1), tail = "upper")$es, -own$es, -0.02 * own$es)
    result <- withr::with_seed(4, backtest(fit, later, 0.01, weights = weights))
    expect_near(result$forecasts$var_0.01[1], risk(weights)$var, 1e-5)
    expect_near(result$forecasts$y, later %*% whole_weights, 1e-12)
    daily <- (1:20) %o% weights
    scaled <- withr::with_seed(4, backtest(fit, later, 0.01, weights = daily))
    expect_near(scaled$forecasts$var_0.01, 1:20 * result$forecasts$var_0.01, 1e-5)
  })
}

test_that("the reported Monte Carlo error is that between seeds", {
  skip_on_cran()
  withr::local_seed(5)
  runs <- replicate(40, {
    as.matrix(tail_risk(fits$plain, 0.01, 2, TRUE, n_sim = 4000, weights = weights)[c("var", "var_se")])
  })
  expect_near(log(apply(runs[, 1, ], 1, sd) / rowMeans(runs[, 2, ])), c(0, 0), 0.4)
})

test_that("a report's backtest samples less only where that leaves its value at risk precise", {
  skip_on_cran()
  y <- unclass(log_returns(EuStockMarkets))[1001:1360, ]
  fit <- suppressWarnings(portfolio_fit(y, market = FALSE))
  early <- suppressWarnings(portfolio_fit(y[1:240, ], market = FALSE))
  scatter <- function(run) {
    vars <- vapply(1:6, function(seed) withr::with_seed(seed, run())$forecasts$var_0.01, numeric(120))
    list(mean = rowMeans(vars), error = sqrt(mean(apply(vars, 1, var) / rowMeans(vars)^2)))
  }
  for (held in list(rep(0.25, 4), c(1, -1, 1, -1))) {
    thrifty <- scatter(function() recent_backtest(fit, held, c(y %*% held), 0.01))
    plain <- scatter(function() backtest(early, y[241:360, ], 0.01, weights = held))
    expect_lt(thrifty$error, max(0.002, 1.5 * plain$error))
    expect_near(mean(thrifty$mean / plain$mean), 1, 0.003)
  }
})

test_that("mistaken weights are named", {
  fit <- fits$plain
  expect_refusal(tail_risk(fit, weights = c(DAX = 1, NIKKEI = 1)), "names \"NIKKEI\". The fit has")
  expect_refusal(tail_risk(fit, weights = c(DAX = 1, DAX = 1)), "twice")
  expect_refusal(tail_risk(fit, weights = c(1, 1)), "2 values for 4 series")
  expect_refusal(tail_risk(fit, weights = c(DAX = NA_real_)), "finite")
  expect_refusal(tail_risk(fit$margins$DAX, weights = 1), "several series")
  expect_refusal(backtest(fit, later, weights = (1:19) %o% weights), "`weights`.*19")
  expect_refusal(risk_contributions(fit), "`weights` must be")
  expect_refusal(forecast_covariance(fit$margins$DAX), "portfolio_fit")
})

test_that("every observation of a ragged panel is used", {
  ragged <- past
  ragged[1:300, "SMI"] <- ragged[601:700, "CAC"] <- ragged[seq(7, 700, 41), "FTSE"] <- NA
  for (market in c(FALSE, TRUE)) {
    fit <- suppressWarnings(portfolio_fit(cbind(ragged, other = dax[1:700]), market = market))
    expect_identical(fit$margins$SMI$nobs, 400L)
    expect_identical(is.na(unname(residuals(fit)[, 1:4])), is.na(unname(ragged)))
    expect_near(cov2cor(forecast_covariance(fit))[1:4, 1:4], cov2cor(forecast_covariance(fits$plain)), 0.25)
  }
  whole <- complete.cases(ragged)
  expect_near(fit$margins$market$series$values[whole], rowMeans(cbind(past, dax[1:700]))[whole], 1e-12)
})

test_that("series that cannot be used are named, and the others keep their fits", {
  pegged <- replace(numeric(700), seq(5, 700, 50), c(0.01, -0.01))
  bad <- cbind(past, flat = 0, peg = pegged, copy = past[, 1], cross = past[, 1] - past[, 2], young = NA)
  bad[698:700, "young"] <- 1:3
  expect_doubt(fit <- despite("fit", portfolio_fit(bad, market = FALSE)), "dropped", "`flat`, `peg`")
  expect_setequal(names(fit$dropped), c("flat", "peg", "copy", "cross", "young"))
  expect_match(fit$dropped[["copy"]], "repeats `DAX`")
  expect_identical(coef(fit), coef(fits$plain))
  expect_refusal(tail_risk(fit, weights = c(DAX = 1, peg = 1)), "which the fit left out")
  expect_identical(extend_fit(fit, bad[1:2, ])$loglik, extend_fit(fits$plain, past[1:2, ])$loglik)
  expect_refusal(portfolio_fit(bad[, c("DAX", "flat")]), "at least two series.*`flat`")
  expect_refusal(portfolio_fit(unclass(EuStockMarkets)), "looks like prices")
  expect_refusal(portfolio_fit(matrix(dax[1:501], 30, 501)), "500")
})

test_that("with fewer days than series the correlations are shrunk, and stay positive definite", {
  skip_on_cran()
  y <- withr::with_seed(6, copula_series(50, 60, 0, 0, 10))
  expect_message(fit <- suppressWarnings(portfolio_fit(y, "normal", FALSE, FALSE)), "shrunk by")
  expect_gt(min(eigen(cov2cor(forecast_covariance(fit)))$values), 0.05)
})

test_that("a market is not passed over because its correlations are shrunk more, nor chosen where there is none", {
  skip_on_cran()
  withr::local_seed(1)
  draw <- function() svm_simulate(200, c(mu = 0, phi = 0.97, sigma = 0.15))$y
  own <- replicate(36, draw())
  has_market <- function(y) suppressMessages(portfolio_fit(y, "normal", FALSE, prior = "typical"))$market
  expect_true(has_market(own + draw() %o% runif(36, 0.5, 1.5)))
  expect_false(has_market(own))
})

test_that("the plots show the volatilities, correlations and contributions", {
  skip_on_cran()
  fit <- fits$market
  picture <- drawn(plot(fit, weights = weights))
  expect_line(picture, subset(decode(fit), series == "CAC")$sd)
  expect_text(picture, c("Mean correlation", "Next day's correlations", "Contributions to risk", colnames(past)))
  shares <- risk_contributions(fit, weights)
  expect_true(has_values(unlist(drawn(plot(shares))$rects, FALSE), sort(shares$es[-3], TRUE)))
})

test_that("the published panels reach their scores, with the market where it helps", {
  panel <- function(file) as.matrix(log_returns(read.csv(shared_file("data", file)))[-1])
  later_fit <- function(y, ...) {
    extend_fit(suppressWarnings(portfolio_fit(y[1:2000, ], ...)), y[-(1:2000), ])
  }
  score <- function(fit) sum(fit$terms[-(1:2000)])
  shares <- panel("dow_shares.csv")
  dow <- later_fit(shares[, colnames(shares) != "V"])
  euro <- later_fit(panel("euro_rates.csv"))
  expect_identical(c(dow$market, euro$market), c(TRUE, FALSE))
  expect_gte(score(dow), -83750)
  expect_gte(score(euro), -10850)
  expect_gt(score(later_fit(panel("euro_rates.csv"), market = FALSE, persistence = "common")), -10744)
  # The share that is left out has its own volatility, not twice that.
  own <- suppressWarnings(svm_fit(shares[, dow$left_out], "t", "constant", TRUE))
  expect_near(log(subset(predict(dow), series == dow$left_out)$sd / predict(own)$sd), 0, 0.25)
  # Later its beta fell from 1.5 to 1, which a fit that is only extended cannot know.
  gap <- subset(decode(dow), series == dow$left_out)$h - decode(own)$h
  expect_near(mean(gap[1:2000]), 0, 0.15)
})
