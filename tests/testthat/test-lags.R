# Further lags in the mean.

truth <- c(
  beta0 = 0.3, beta1 = 0.45, ar2 = -0.1, ar3 = 0.35, beta2 = 0.15, mu = -0.5, phi = 0.9, sigma = 0.3, rho = 0.4
)
slopes <- truth[2:4]
y <- withr::with_seed(1, svm_simulate(900, truth)$y)
held <- function(y, params = truth, ...) svm_fit(y, "normal", "in_mean", TRUE, fixed = params, lags = 3, ...)
lagged <- function(y) `colnames<-`(embed(y, 4)[, 2:4], c("x1", "x2", "x3"))
fit <- svm_fit(y[1:800], leverage = TRUE, lags = 3)

test_that("the likelihood is that of the dense filter, given the first returns", {
  gappy <- replace(y[1:150], c(2, 60), NA)
  offset <- drop(embed(c(0, 0, 0, replace(gappy, is.na(gappy), 0)), 4)[, -1] %*% slopes)
  expected <- dense_filter(replace(gappy, 1:4, NA), truth[-(2:4)], offset = offset)$loglik
  expect_near(svm_loglik(gappy, truth), expected, 1e-4)
  expect_identical(nobs(held(gappy)), 145L)
})

test_that("the estimates are those of the lags as regressors, and recover the truth", {
  same <- svm_fit(y[4:800], mean = "in_mean", leverage = TRUE, xreg = lagged(y[1:800])[, 2:3])
  expect_named(coef(fit), names(truth))
  expect_near(coef(fit)[c("ar2", "ar3")], coef(same)[c("x2", "x3")], 0.003)
  expect_near(coef(fit), truth, 3 * sqrt(diag(vcov(fit))))
  expect_output(print(fit), "AR\\(3\\) mean")
  expect_false(anyNA(subset(tidy(fit), term %in% c("ar2", "ar3"))$p.value))
})

test_that("with constant volatility the forecasts are those of arima()", {
  params <- c(truth[1:4], mu = 0, phi = 0.5, sigma = 1e-3)
  still <- svm_fit(y, mean = "ar1", fixed = params, lags = 3)
  base <- arima(y, c(3, 0, 0), fixed = c(slopes, 0.3 / (1 - sum(slopes))), transform.pars = FALSE)
  expected <- predict(base, 8)
  forecast <- withr::with_seed(1, predict(still, 8))
  expect_near(forecast$mean, expected$pred, 1e-8)
  expect_near(forecast$sd, expected$se / sqrt(base$sigma2), 1e-4)
  expect_near(forecast$lower, forecast$mean + qnorm(0.025) * forecast$sd, 0.03)
  psi <- c(1, ARMAtoMA(slopes, lag.max = 500))
  expect_near(withr::with_seed(1, predict(still, 8, cumulative = TRUE))$sd[8] / sqrt(sum(cumsum(psi[1:8])^2)), 1, 0.02)
  moments <- model_moments(still, 3)
  expect_near(moments$moments$model, c(0.3 / (1 - sum(slopes)), sum(psi^2), 3), c(1e-5, 1e-4, 0.05))
})

test_that("with volatility in the mean and leverage, forecasts and moments agree with simulated paths", {
  exact <- held(y)
  paths <- as.matrix(simulate(exact, 40000, seed = 1, n = 6, continue = TRUE))
  forecast <- withr::with_seed(2, predict(exact, 6))
  expect_near(forecast$mean, rowMeans(paths), 0.02)
  expect_near(forecast$sd / apply(paths, 1, sd), 1, 0.015)
  long <- withr::with_seed(3, svm_simulate(4e5, truth)$y)
  expect_near(model_moments(exact, 2)$moments$model / c(mean(long), var(long), standardised_moment(long, 4)), 1, 0.06)
})

test_that("new days, backtests and refits keep the lags", {
  result <- backtest(fit, y[801:900], refit_every = 50, window = "moving")
  extended <- Reduce(extend_fit, y[801:802], fit)
  expect_near(unlist(result$forecasts[3, c("mean", "sd")]), unlist(predict(extended)[c("mean", "sd")]), 1e-5)
  again <- update(fit, y = y[51:850])
  expect_near(unlist(result$parameters[2, -1]), coef(again), 0.01)
  expect_near(result$forecasts$mean[51], predict(again)$mean, 0.005)
  windows <- withr::with_seed(1, backtest(fit, y[801:810], n_ahead = 4))$forecasts
  expect_near(windows$mean[3], predict(extended, 4, cumulative = TRUE)$mean[4], 1e-4)
  pool <- pool_fits(fit, suppressWarnings(regime_fit(y[1:800])), suppressWarnings(baseline_fit(y[1:800], "garch")))
  expect_near(predict(pool, 3)$mean, rowMeans(sapply(pool$members, function(one) predict(one, 3)$mean)), 1e-6)
  expect_named(coef(update(fit, lags = 2)), names(truth)[-4])
  expect_named(coef(despite("autocorrelation", update(fit, mean = "constant"))), names(truth)[-(2:5)])
})

test_that("anova() tests further lags on the days that both models score", {
  short <- update(fit, lags = 1)
  restricted <- update(fit, fixed = c(ar2 = 0, ar3 = 0))
  table <- anova(short, fit)
  expect_near(table$Chisq[2], 2 * (logLik(fit) - logLik(restricted)), 0.002)
  expect_identical(table$Df[2], 2)
})

test_that("a posterior has the lags, and they and a slant take priors", {
  prior <- svm_prior(ar = prior_normal(0, 0.001), phi = prior_beta(20, 1.5), sigma = prior_gamma(2, 30))
  posterior <- withr::with_seed(1, svm_bayes(y[1:300], mean = "ar1", lags = 3, prior = prior, draws = 200))
  expect_near(coef(posterior)[c("ar2", "ar3")], 0, 0.002)
  expect_length(predict(posterior, 3, n_sim = 1000)$sd, 3)
  mode <- svm_fit(y[1:300], "sn", "ar1", lags = 3, prior = svm_prior(
    slant = prior_normal(1.5, 0.001), ar = list(ar3 = prior_normal(0.2, 0.001))
  ))
  expect_near(coef(mode)[c("slant", "ar3")], c(1.5, 0.2), 0.002)
})

test_that("a monthly series with too few lags is told so, and mistakes are named", {
  seasonal <- c(beta1 = 0.1, stats::setNames(c(numeric(10), 0.6), paste0("ar", 2:12)), truth[c("mu", "phi", "sigma")])
  monthly <- ts(withr::with_seed(1, svm_simulate(600, seasonal)$y), start = 1970, frequency = 12)
  expect_doubt(svm_fit(monthly, mean = "ar1"), "autocorrelation", "lag 12.*more `lags`")
  expect_doubt(baseline_fit(monthly, "ewma"), "autocorrelation", "mean = \"ar1\", lags = 12")
  expect_no_warning(svm_fit(monthly, mean = "ar1", lags = 12))
  expect_refusal(svm_fit(y, mean = "constant", lags = 2), "has no lag")
  expect_refusal(svm_fit(y, lags = 0), "`lags` must be")
  expect_refusal(svm_fit(y, lags = 101), "limit is 100")
  expect_refusal(svm_loglik(y, truth[-3]), "lacks `ar2`")
  expect_refusal(svm_fit(y, fixed = c(ar2 = 0)), "Check `lags`")
  expect_refusal(svm_fit(y[-(1:3)], lags = 2, xreg = cbind(ar2 = lagged(y)[, 2])), "name of a parameter")
  expect_named(coef(svm_fit(y[-(1:3)], mean = "ar1", xreg = cbind(ar2 = lagged(y)[, 2])))[3], "ar2")
})
