
truth <- c(mu = 0.3, phi = 0.95, sigma = 0.3)

test_that("the Kalman likelihood and smoother are those of base R", {
  y <- replace(dax, 50:60, NA)
  fit <- svm_fit(y, mean = "zero", method = "qml")
  p <- as.list(coef(fit))
  w <- ifelse(y == 0, NA, log(y^2)) - p$mu - digamma(0.5) - log(2)
  first <- matrix(p$sigma^2 / (1 - p$phi^2))
  model <- list(T = matrix(p$phi), Z = 1, h = pi^2 / 2, V = matrix(p$sigma^2), a = 0, P = first, Pn = first)
  base <- KalmanLike(w, model, update = TRUE)
  expect_identical(nobs(fit), sum(!is.na(w)))
  expect_near(logLik(fit), -nobs(fit) * (base$Lik + (base$s2 - log(base$s2) + log(2 * pi)) / 2), 1e-7)
  smooth <- KalmanSmooth(w, model)
  expect_near(c(decode(fit)$h - p$mu, decode(fit)$h_sd^2), c(smooth$smooth, smooth$var), 1e-8)
})

test_that("a quick fit has one forecast: that of the exact filter at its estimates", {
  for (method in c("qml", "gmm")) {
    fit <- svm_fit(dax[1:1500], mean = "zero", method = method)
    exact <- filter_at(dax[1:1500], coef(fit))
    day <- backtest(fit, dax[1501])$forecasts
    expect_near(tail_risk(fit, 0.01)$var, c(day$var_0.01), 1e-5)
    expect_near(tail_risk(fit, n_ahead = 3)$es, tail_risk(exact, n_ahead = 3)$es, 1e-5)
    expect_near(decode(extend_fit(fit, dax[1501]), "predicted")$volatility[1501], predict(fit)$volatility, 1e-5)
  }
})

test_that("GMM says when heavy tails mislead it, and only then", {
  skip_on_cran()
  for (seed in 1:5) {
    set.seed(seed)
    heavy <- svm_simulate(2500, c(mu = 0, phi = 0.99, sigma = 0.1, nu = 4), "t")$y
    expect_doubt(fit <- svm_fit(heavy, mean = "zero", method = "gmm"), "heavy_tails", "heavy tails.*\"t\"")
    expect_lt(coef(fit)[["phi"]], 0.5)
    expect_no_warning(svm_fit(svm_simulate(2500, truth)$y, mean = "zero", method = "gmm"))
  }
})

test_that("with t errors the quasi-likelihood's maximum is that of an ARMA(1, 1)", {
  moving <- withr::with_seed(1, svm_simulate(3000, c(truth, nu = 3), "t")$y)
  fit <- despite("split", svm_fit(moving, "t", "zero", method = "qml"))
  arma <- arima(log(moving^2), c(1, 0, 1), method = "ML", optim.control = list(reltol = 1e-12))
  expect_near(c(logLik(fit), coef(fit)[["phi"]]), c(logLik(arma), coef(arma)[["ar1"]]), c(0.002, 3e-4))
})

test_that("both estimators are consistent, and maximum likelihood has the smallest error", {
  skip_unless_studies()
  set.seed(1)
  errors <- function(series, method) {
    fits <- suppressWarnings(svm_fit_many(series, mean = "zero", method = method))
    c(sqrt(rowMeans((vapply(fits, coef, truth) - truth)^2))[2:3], mean(vapply(fits, function(fit) {
      mean(abs(coef(fit) - truth) < 1.96 * sqrt(diag(vcov(fit))), na.rm = TRUE)
    }, 1)))
  }
  few <- replicate(40, svm_simulate(1500, truth)$y)
  many <- replicate(20, svm_simulate(24000, truth)$y)
  best <- errors(few, "ml")
  for (method in c("qml", "gmm")) {
    early <- errors(few, method)
    late <- errors(many, method)
    expect_true(all(best[1:2] < early[1:2], late[1:2] < 0.45 * early[1:2], late[3] > 0.85))
  }
})

test_that("leverage, tails and the mean are recovered", {
  skip_on_cran()
  set.seed(2)
  x <- cbind(x = rnorm(1e5))
  params <- c(beta0 = 0.2, beta1 = 0.1, x = -0.5, truth, nu = 6, rho = -0.6)
  y <- svm_simulate(1e5, params, "t", x)$y
  quasi <- svm_fit(y, "t", "ar1", TRUE, x, method = "qml")
  expect_near(coef(quasi), params, 3.5 * sqrt(diag(vcov(quasi))))
  expect_near(coef(quasi)[1:3], coef(lm(y[-1] ~ y[-1e5] + x[-1])), 1e-10)
  normal <- svm_fit(svm_simulate(1e5, c(truth, rho = -0.6))$y, "normal", "zero", TRUE, method = "qml")
  expect_near(coef(normal), c(truth, -0.6), 3.5 * sqrt(diag(vcov(normal))))
})

test_that("the J test rejects a wrong model, and not the right one", {
  set.seed(3)
  y <- svm_simulate(40000, c(truth, nu = 6), "t")$y
  expect_lt(svm_fit(y, mean = "zero", method = "gmm")$j_test[["p_value"]], 0.001)
  fit <- svm_fit(y, "t", "zero", method = "gmm")
  expect_gt(fit$j_test[["p_value"]], 0.01)
  expect_output(print(fit), "J statistic.* on 8 degrees")
})

test_that("quick fits work in any units, and with the other functions", {
  for (method in c("qml", "gmm")) {
    fit <- svm_fit(dax, mean = "constant", method = method)
    expect_near(coef(update(fit, y = dax / 100))[3:4], coef(fit)[3:4], 1e-5)
    whole <- update(fit, y = c(dax, -3, 0), fixed = coef(fit))
    expect_equal(tail_risk(extend_fit(fit, c(-3, 0))), tail_risk(whole))
    expect_identical(backtest(fit, dax[20:1], refit_every = 20)$tests$n, c(20L, 20L))
    expect_near(sd(residuals(fit)), 1, 0.06)
    expect_identical(dim(confint(withr::with_seed(4, bootstrap_fit(fit, 5)))), c(4L, 2L))
    expect_identical(update(fit, method = "ml")$method, "ml")
  }
})

test_that("a method says what it cannot estimate, and is not ranked against a likelihood", {
  expect_refusal(svm_fit(dax, method = "qml"), "in the mean.*\"ml\"` can")
  expect_refusal(svm_fit(dax, "slash", "zero", method = "gmm"), "slash.*\"ml\"` can")
  expect_refusal(svm_fit(dax, "t", "zero", TRUE, method = "gmm"), "leverage.*qml")
  exact <- svm_fit(dax, mean = "zero")
  quasi <- update(exact, method = "qml")
  expect_refusal(compare_fits(exact, quasi), "`quasi` has a quasi-likelihood")
  expect_refusal(AIC(exact, quasi), "quasi-likelihood")
  expect_refusal(compare_fits(exact, update(exact, method = "gmm")), "maximises no likelihood")
  expect_refusal(compare_fits(quasi, update(quasi, mean = "ar1")), "different means")
  expect_equal(compare_fits(quasi, quasi)$logLik[1], quasi$loglik)
  expect_identical(rownames(AIC(exact, update(exact, family = "t")))[1], "exact")
})

test_that("a search with phi held near 1 leaves the floor of sigma", {
  for (method in c("qml", "ml")) {
    y <- withr::with_seed(c(qml = 3, ml = 7)[[method]], exp(cumsum(rnorm(900, 0, 0.07)) / 2) * rnorm(900))
    held <- function(...) svm_fit(y, mean = "zero", method = method, fixed = c(phi = 0.999999, ...))
    best <- max(vapply(seq(0.02, 0.14, 0.02), function(sigma) logLik(held(sigma = sigma)), 1))
    expect_gte(logLik(held()), best)
  }
})
