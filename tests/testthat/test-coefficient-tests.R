# The tests and intervals of coefficients whose standard errors mislead.

plain <- c(mu = 0, phi = 0.97, sigma = 0.15)
y <- withr::with_seed(1, svm_simulate(600, plain)$y)
fit <- svm_fit(y, "sn", "constant")
row_of <- function(table, term = "slant") table[table$term == term, ]
ratio_at <- function(fit, slant) 2 * (fit$loglik - update(fit, fixed = c(slant = slant))$loglik)

test_that("a slant is tested by the likelihood ratio, where its standard error finds skewness that is not there", {
  slant <- row_of(tidy(fit))
  expect_gt(abs(slant$estimate / slant$std.error), 2)
  ratio <- 2 * (fit$loglik - svm_fit(y, mean = "constant")$loglik)
  expect_near(slant$p.value, pchisq(ratio, 1, lower.tail = FALSE), 1e-3)
  expect_gt(slant$p.value, 0.1)
  expect_identical(sign(slant$statistic), sign(slant$estimate))
})

test_that("every table has the slant's profile interval", {
  ends <- c(confint(fit, "slant"))
  expect_near(vapply(ends, ratio_at, 1, fit = fit), qchisq(0.95, 1), 0.01)
  expect_equal(unname(summary(fit)$coefficients["slant", 3:4]), ends)
  expect_output(print(summary(fit)), "Its interval is from the\\slikelihood ratio")
  expect_output(print(fit), "standard error of a slant is a poor guide")
  own <- unlist(row_of(tidy(fit, TRUE))[-1])
  expect_near(own[3:4], ends, 1e-9)
  expect_near(unlist(row_of(tidy(svm_fit_many(list(y), "sn", "constant"), TRUE))[-(1:2)]), own, 0.01)
  expect_near(unlist(row_of(tidy(pool_fits(a = fit, b = baseline_fit(y)), TRUE), "a.slant")[-1]), own, 1e-6)
  expect_near(unlist(row_of(tidy(extend_fit(fit, -abs(y[1:100])), TRUE))[-1]), own, 1e-6)
})

test_that("other standard errors scale the likelihood ratio", {
  slant <- row_of(tidy(fit, TRUE, vcov = 2 * vcov(fit)))
  expect_near(slant$statistic^2, ratio_at(fit, 0) / 2, 1e-3)
  expect_near(ratio_at(fit, slant$conf.low), 2 * qchisq(0.95, 1), 0.02)
  robust <- confint(fit, "slant", method = "profile", type = "sandwich")
  expect_near(summary(fit, type = "sandwich")$coefficients["slant", 3:4], robust, 1e-9)
})

test_that("a slant needs no standard error, but a test of it needs a maximum of the likelihood", {
  flat <- fit
  flat$status[["slant"]] <- "flat"
  flat$covariance["slant", ] <- flat$covariance[, "slant"] <- NA
  expect_near(unlist(row_of(tidy(flat, TRUE))[4:7]), unlist(row_of(tidy(fit, TRUE))[4:7]), 0.005)
  mode <- update(fit, prior = "typical")
  slant <- row_of(tidy(mode, TRUE))
  expect_identical(slant$p.value, NA_real_)
  expect_near(c(slant$conf.low, slant$conf.high), confint(mode, "slant", method = "profile"), 1e-9)
  expect_identical(row_of(tidy(update(fit, fixed = c(slant = 1)), TRUE))$p.value, NA_real_)
  named <- row_of(tidy(svm_fit(y, mean = "zero", xreg = cbind(slant = sin(1:600)))))
  expect_equal(named$statistic, named$estimate / named$std.error)
})

test_that("leverage is significant exactly when its interval leaves out zero", {
  exact <- svm_fit(y, mean = "zero", leverage = TRUE)
  fits <- list(rho = exact, rho = update(exact, method = "qml"), a.rho = pool_fits(a = exact, b = fit))
  for (k in seq_along(fits)) {
    p <- row_of(tidy(fits[[k]]), names(fits)[k])$p.value
    expect_near(min(abs(confint(fits[[k]], names(fits)[k], 1 - p))), 0, 1e-6)
  }
  # APARCH's gamma has the same range, but is often near its end, where that test has no power.
  gamma <- row_of(tidy(baseline_fit(dax, "aparch")), "gamma")
  expect_equal(gamma$statistic, gamma$estimate / gamma$std.error)
})

test_that("there is no test of chance regimes, nor of a correlation of volatilities", {
  expect_warning(chance <- regime_fit(withr::with_seed(1, rnorm(300)), starts = 4), "no clear regimes")
  expect_true(all(is.na(tidy(chance)$p.value)))
  several <- tidy(suppressWarnings(msv_fit(log_returns(EuStockMarkets[, c("DAX", "FTSE")]))))
  expect_false(is.na(row_of(several, "cor_volatility_DAX_FTSE")$std.error))
  expect_identical(several$term[!is.na(several$p.value)], "cor_returns_DAX_FTSE")
})

test_that("a spline's regressors have sandwich errors, since its Hessian understates theirs", {
  x <- cbind(x = sin(1:600))
  spline <- suppressWarnings(svm_fit(y, svm_spline(8, 16), "constant", xreg = x))
  expect_identical(vcov(spline), vcov(spline, "sandwich"))
  expect_gt(row_of(tidy(spline), "x")$std.error, 1.05 * sqrt(spline$covariance["x", "x"]))
  expect_identical(row_of(tidy(pool_fits(a = spline, b = fit)), "a.x")$p.value, NA_real_)
})
