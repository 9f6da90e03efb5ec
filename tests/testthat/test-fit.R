test_that("every reference maximum is met, with its standard errors", {
  for (row in reference_rows("maxima.csv")) {
    estimates <- reference_values(row)
    se <- reference_values(row, "se_")
    fit <- expect_no_warning(svm_fit(reference_returns(row), row$family, row$mean, "rho" %in% names(se)))
    expect_true(fit$converged)
    expect_named(coef(fit), names(estimates))
    expect_near(logLik(fit), row$loglik, 0.001)
    expect_near(coef(fit), estimates, 0.03 * se)
    expect_near(sqrt(diag(vcov(fit))), se, 0.013 * se)
  }
})

test_that("the covariance is the inverse of base R's Hessian", {
  skip_on_cran()
  fit <- svm_fit(dax, "skew_t", "constant", leverage = TRUE)
  se <- sqrt(diag(vcov(fit)))
  hessian <- optimHess(coef(fit), function(p) -svm_loglik(dax, p, "skew_t"), control = list(ndeps = se / 50))
  expect_near(se, sqrt(diag(solve(hessian))), 0.02 * se)
})

test_that("standard errors hold where pruning jumps, and where nu is nearly flat", {
  skip_on_cran()
  flat <- withr::with_seed(25, sweep_draw())
  for (case in list(list(y = dax, family = "t", mean = "zero"), flat)) {
    fit <- suppressWarnings(svm_fit(case$y, case$family, case$mean))
    se <- sqrt(diag(vcov(fit)))
    hessian <- optimHess(
      coef(fit) / se, function(p) -svm_loglik(case$y, p * se, case$family), control = list(ndeps = 0 * se + 0.002)
    )
    expect_near(sqrt(diag(solve(hessian))), 1, 0.015)
  }
})

test_that("gt reaches the maximum of t", {
  t <- svm_fit(dax, "t")
  gt <- svm_fit(dax, "gt")
  expect_near(logLik(gt), logLik(t), 1e-4)
  expect_near(coef(gt)[["mu"]], coef(t)[["mu"]] + log(coef(t)[["nu"]]), 0.005)
})

test_that("units change nothing but the scale", {
  fit <- svm_fit(dax, "t")
  for (unit in c(1e-8, 0.01, 100, 1e8)) {
    other <- svm_fit(unit * dax, "t")
    factor <- c(unit, 1, 1 / unit, 1, 1, 1, 1)
    expect_near(coef(other) / factor - c(0, 0, 0, 2 * log(unit), 0, 0, 0), coef(fit), 1e-5)
    expect_near(sqrt(diag(vcov(other)) / diag(vcov(fit))) / factor, 1, 1e-3)
    expect_near(logLik(other) + nobs(fit) * log(unit), logLik(fit), 1e-5)
  }
})

test_that("each mean has its parameters and counts its observations", {
  y <- replace(dax, c(5, 700:710, 1859), NA)
  for (mean in c("in_mean", "ar1", "constant", "zero")) {
    fit <- svm_fit(y, mean = mean)
    betas <- match(mean, c("zero", "constant", "ar1", "in_mean")) - 1
    expect_length(coef(fit), 3 + betas)
    expect_equal(nobs(fit), 1846 - (betas >= 2))
    expect_equal(BIC(fit), -2 * svm_loglik(y, coef(fit)) + (3 + betas) * log(nobs(fit)))
  }
})

test_that("fixed parameters stay, and the rest are maximised", {
  fit <- svm_fit(dax, "t", "zero", fixed = list(nu = 5, phi = 0.95))
  best <- optim(c(mu = 0, sigma = 0.2), function(p) -svm_loglik(dax, c(p, nu = 5, phi = 0.95), "t"))
  expect_identical(coef(fit)[c("phi", "nu")], c(phi = 0.95, nu = 5))
  expect_near(logLik(fit), -best$value, 1e-3)
  expect_identical(rownames(vcov(fit)), c("mu", "sigma"))
  expect_identical(attr(logLik(fit), "df"), 2L)
  filtered <- svm_fit(dax, "t", "zero", fixed = coef(fit))
  expect_identical(dim(vcov(filtered)), c(0L, 0L))
  expect_output(print(summary(filtered)), "fixed parameters")
})

test_that("poor starting values reach the same maximum", {
  best <- logLik(svm_fit(dax, "t"))
  for (start in list(c(phi = 0, sigma = 1, nu = 100), c(mu = 6, phi = 0.999, sigma = 0.01, beta2 = 0.5))) {
    expect_near(logLik(svm_fit(dax, "t", start = start)), best, 1e-3)
  }
})

test_that("a fit on the user's grid maximises that grid's likelihood", {
  control <- svm_control(30, c(-1.5, 1.5))
  expect_warning(fit <- svm_fit(dax[1:600], mean = "zero", control = control), "too narrow")
  best <- optim(
    coef(fit), function(p) -dense_filter(dax[1:600], p, m = 30, range = c(-1.5, 1.5))$loglik,
    method = "L-BFGS-B", lower = c(-1, 0, 0.1), upper = c(1, 0.99, 1)
  )
  expect_near(logLik(fit), -best$value, 1e-4)
})

test_that("a search that is cut short warns", {
  expect_warning(fit <- svm_fit(dax, "t", control = svm_control(max_iter = 1)), "did not converge")
  expect_false(fit$converged)
  expect_output(print(fit), "did not converge")
})

test_that("intervals stay inside the parameters' ranges", {
  fit <- svm_fit(dax, "t")
  bounds <- confint(fit, level = 0.999999)
  expect_lt(bounds["phi", 2], 1)
  expect_true(all(bounds[c("sigma", "nu"), 1] > 0))
  expect_equal(confint(fit, "mu"), confint.default(fit, "mu"))
  narrow <- despite("alpha", confint(fit, level = 0.01))
  expect_near(narrow, confint.default(fit, level = 0.01), 0.001 * sqrt(diag(vcov(fit))))
})

test_that("update() uses the stored data and drops fixed values that lose their meaning", {
  fit <- local({
    gone <- dax
    svm_fit(gone, "t", fixed = c(nu = 8, beta1 = 0))
  })
  expect_identical(coef(update(fit, family = "normal")), coef(svm_fit(dax, fixed = c(beta1 = 0))))
  expect_refusal(update(fit, famly = "t"), "famly")
})

test_that("the number of threads changes no digit", {
  fits <- lapply(1:2, function(threads) svm_fit(dax, "t", control = svm_control(threads = threads)))
  expect_identical(fits[[1]][c("coefficients", "covariance")], fits[[2]][c("coefficients", "covariance")])
})

test_that("bad input is refused with its cause", {
  expect_refusal(svm_fit(as.character(dax)), "text")
  expect_refusal(svm_fit(replace(dax, 7, Inf)), "infinite.*row 7")
  expect_refusal(svm_fit(rep(0.5, 100)), "constant")
  expect_refusal(svm_fit(dax[1:5]), "too short")
  expect_refusal(svm_fit(rep(NA, 100)), "too short")
  expect_refusal(svm_fit(NULL), "numeric")
  expect_refusal(svm_fit(dax, "cauchy"), "`family` must be .*slash")
  expect_refusal(svm_fit(dax, mean = "arma"), "`mean`")
  expect_refusal(svm_fit(dax, fixed = c(theta = 1)), "`theta`")
  expect_refusal(svm_fit(dax, fixed = 0.9), "names")
  expect_refusal(svm_fit(dax, start = c(phi = 1)), "`phi` must be strictly between")
  expect_refusal(svm_fit(dax, fixed = c(sigma = NA_real_)), "`sigma`")
  expect_refusal(svm_loglik(dax, typical, "t"), "lacks `nu`")
  expect_refusal(svm_fit(dax, control = list(m = 3)), "svm_control")
  expect_refusal(svm_control(m = 100), "both")
  expect_refusal(svm_control(100, c(4, -4)), "increasing")
  expect_refusal(svm_control(maxit = 3), "`maxit`")
})

test_that("a grid that is too coarse does not draw sigma to zero", {
  y <- withr::with_seed(1, svm_simulate(1500, c(mu = 0.1, phi = 0.98, sigma = 0.1))$y)
  said <- capture_warnings(coarse <- svm_fit(y, mean = "zero", control = svm_control(50, c(-4, 4))))
  expect_match(said, "too coarse")
  fine <- svm_fit(y, mean = "zero")
  expect_near(c(coef(coarse), logLik(coarse)), c(coef(fine), logLik(fine)), c(0.1, 0.02, 0.04, 4))
})

test_that("gt reaches the maximum of t where nu has no bound, and its errors are those of its own search", {
  y <- withr::with_seed(2, runif(600, -1, 1) * exp(svm_simulate(600, typical)$h / 2))
  fits <- lapply(c("t", "gt"), function(family) suppressWarnings(svm_fit(y, family)))
  expect_true(fits[[2]]$converged)
  expect_near(svm_loglik(y, coef(fits[[2]]), "gt"), logLik(fits[[1]]), 1e-4)
  converted <- svm_fit(dax, "gt")
  direct <- svm_fit(dax, "gt", control = svm_control(200, c(-3, 6)))
  expect_near(sqrt(diag(vcov(converted)) / diag(vcov(direct))), 1, 0.02)
  expect_near(tail_risk(converted)$var, tail_risk(direct)$var, 1e-3)
})
