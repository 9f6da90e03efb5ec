# Likelihood-ratio tests of nested fits.

y <- dax[1:700]
y[c(1, 50)] <- NA
normal <- svm_fit(y, mean = "constant")
heavy <- update(normal, family = "t")
lagged <- update(heavy, mean = "ar1")

ratio <- function(small, large) 2 * (large$loglik - small$loglik)
upper <- function(statistic, df) pchisq(statistic, df, lower.tail = FALSE)
heading <- function(table) gsub(" +", " ", paste(attr(table, "heading"), collapse = " "))

# Stands for a fit that has other parameters, where only its description matters.
posing <- function(fit, family = fit$model$family, free = NULL, held = NULL, gain = 0) {
  fit$model$family <- family
  fit$coefficients[c(names(free), names(held))] <- c(free, held)
  fit$status[c(names(free), names(held))] <- rep(c("estimated", "fixed"), c(length(free), length(held)))
  replace(fit, c("df", "loglik"), list(sum(fit$status != "fixed"), fit$loglik + gain))
}

test_that("a lag is tested on the days that both fits score, at both maxima", {
  table <- anova(lagged, heavy)
  expect_identical(rownames(table), c("heavy", "lagged"))
  expect_identical(attr(table, "nobs"), 697L)
  restricted <- svm_fit(y, "t", "ar1", fixed = c(beta1 = 0))
  expect_near(table$logLik, c(restricted$loglik, lagged$loglik), 2e-4)
  expect_near(unlist(table[2, 3:5]), c(ratio(restricted, lagged), 1, upper(ratio(restricted, lagged), 1)), 1e-3)
  expect_match(heading(table), "tests beta1 = 0, by chi-squared.1.*shared days: heavy")
  # Scoring the shared days at the old estimates would be far off here.
  wild <- replace(y, 2, 9)
  expect_near(
    anova(update(normal, y = wild), svm_fit(wild, mean = "ar1"))$logLik[1],
    svm_fit(wild, mean = "ar1", fixed = c(beta1 = 0))$loglik, 2e-4
  )
  expect_equal(anova(a = heavy, b = lagged, test = "Chisq")$Chisq, table$Chisq)
  expect_near(anova(restricted, update(heavy, leverage = TRUE))$Df[2], 1, 1e-9)
})

test_that("the days are shared with side inputs too", {
  extra <- withr::with_seed(1, list(x = cbind(x = rnorm(300)), noise = exp(rnorm(300, 0, 0.4))))
  short <- dax[1501:1800]
  measure <- extra$noise * c(stats::filter(0.2 * short^2, 0.8, "recursive", init = 1))
  large <- suppressWarnings(svm_fit(short, mean = "ar1", xreg = extra$x, season = 3, realized = measure))
  pair <- suppressWarnings(list(update(large, mean = "constant"), update(large, fixed = c(beta1 = 0))))
  expect_near(anova(pair[[1]], large)$logLik[1], pair[[2]]$loglik, 1e-3)
})

test_that("normal tails are tested on the boundary", {
  short <- withr::with_seed(3, svm_simulate(300, c(mu = 0, phi = 0.95, sigma = 0.2, nu = 5), "t")$y)
  plain <- svm_fit(short, mean = "zero", fixed = c(phi = 0.95))
  for (family in c("t", "gt", "slash", "vg")) {
    other <- suppressWarnings(update(plain, family = family))
    expect_equal(anova(plain, other)[2, 5], upper(ratio(plain, other), 1) / 2)
  }
  skewed <- suppressWarnings(update(plain, family = "skew_t"))
  expect_equal(anova(plain, skewed)[2, 5], mean(upper(ratio(plain, skewed), 1:2)))
  held <- update(heavy, fixed = c(nu = 12))
  expect_equal(anova(held, heavy)[2, 5], upper(ratio(held, heavy), 1))
  expect_near(unlist(anova(normal, posing(normal, "t", c(nu = 1e4), gain = -0.02))[2, 3:5]), c(0, 1, 1), 1e-12)
})

test_that("the skew-normal mixtures nest their symmetric families and the skew normal", {
  sn <- posing(normal, "sn", c(slant = 1), gain = 1)
  expect_equal(anova(normal, sn)[2, 5], upper(2, 1))
  for (family in c("t", "slash", "vg")) {
    mixture <- posing(normal, paste0("sn_", family), c(nu = 5, slant = 1), gain = 3)
    expect_equal(anova(posing(normal, family, c(nu = 5), gain = 1), mixture)[2, 5], upper(4, 1))
    expect_equal(anova(sn, mixture)[2, 5], upper(4, 1) / 2)
    expect_equal(anova(normal, mixture)[2, 5], mean(upper(6, 1:2)))
  }
  expect_refusal(anova(heavy, mixture), "different tails")
  expect_refusal(anova(sn, posing(heavy, "skew_t", c(skew = 1))), "only the first estimates `slant`")
})

test_that("regressors are matched by their values, and seasons by their days", {
  x <- withr::with_seed(1, cbind(a = rnorm(700), b = rnorm(700), c = rnorm(700)))
  one <- update(normal, xreg = cbind(renamed = x[, "b"]), season = 2)
  more <- update(normal, xreg = x[, 1:2], vreg = x[, "c", drop = FALSE], season = 4)
  table <- anova(normal, one, more)
  expect_equal(table$Df, c(NA, 2, 4))
  expect_equal(table[2:3, 5], upper(c(ratio(normal, one), ratio(one, more)), c(2, 4)))
  expect_match(heading(table), "tests a = 0, vol_c = 0 and fewer seasons")
  expect_refusal(anova(update(normal, xreg = cbind(a = x[, "c"])), more), "has the values of `a`")
  expect_refusal(anova(update(normal, season = 3), more), "seasons are not made up")
})

test_that("GARCH lies in GJR, and that in APARCH", {
  fits <- Map(baseline_fit, list(dax), c("garch", "gjr", "aparch"), c("normal", "t", "t"))
  table <- do.call(anova, fits)
  expect_equal(table$Df, c(NA, 2, 1))
  expected <- c(mean(upper(ratio(fits[[1]], fits[[2]]), 1:2)), upper(ratio(fits[[2]], fits[[3]]), 1))
  expect_equal(log(table[2:3, 5]), log(expected))
  thin <- withr::with_seed(1, runif(1859, -1.7, 1.7)) * sigma(fits[[1]])
  pair <- suppressWarnings(Map(baseline_fit, list(thin), "garch", c("normal", "t")))
  expect_lt(ratio(pair[[1]], pair[[2]]), -1)
  expect_identical(do.call(anova, pair)[2, 5], 1)
  expect_refusal(anova(baseline_fit(dax, "garch", "skew_t"), fits[[3]]), "only the first estimates `skew`")
  expect_refusal(anova(baseline_fit(dax, "ewma"), fits[[1]]), "unit root")
  expect_refusal(anova(baseline_fit(dax, "ewma"), baseline_fit(dax, "ewma", "t", lambda = 0.9)), "hold `lambda`")
  expect_refusal(anova(normal, baseline_fit(y)), "come from `svm_fit\\(\\)` and `baseline_fit\\(\\)`")
})

test_that("the orders of Markov chains are tested as in a logistic regression", {
  wet <- abs(y) > 0.5
  table <- do.call(anova, lapply(0:2, function(order) regime_fit(wet, 1, "bernoulli", order = order)))
  days <- na.omit(as.data.frame(embed(wet, 3)))
  logits <- lapply(c(V1 ~ 1, V1 ~ V2, V1 ~ V2 * V3), glm, binomial, days)
  expect_near(table$logLik, vapply(logits, logLik, 1), 1e-4)
  expect_equal(table$Df, c(NA, 1, 2))
})

test_that("a null that leaves parameters without a meaning has no p-value", {
  two <- suppressWarnings(update(heavy, components = 2))
  for (table in list(anova(heavy, two), anova(regime_fit(y, 1), regime_fit(y, starts = 4)))) {
    expect_identical(is.na(unlist(table[2, 3:5], use.names = FALSE)), c(FALSE, FALSE, TRUE))
    expect_match(heading(table), "no chi-squared p-value")
  }
  expect_true(is.na(anova(posing(heavy, held = c(sigma = 1e-4), gain = -9), heavy)[2, 5]))
  expect_refusal(anova(posing(heavy, held = c(phi = 1)), heavy), "unit root")
  walks <- lapply(list(normal, heavy), posing, held = c(phi = 1))
  expect_equal(do.call(anova, walks)$Df[2], 1)
})

test_that("what is not nested, or no maximum, is refused", {
  expect_refusal(anova(heavy), "two or more.*`tidy\\(\\)`")
  expect_refusal(anova(heavy, y), "`y` is not a fit")
  expect_refusal(anova(heavy, posing(heavy, "gt")), "the same model")
  expect_refusal(anova(heavy, posing(lagged, "slash")), "different tails.*`compare_fits\\(\\)`")
  expect_refusal(anova(update(normal, leverage = TRUE), lagged), "only the first estimates `rho`")
  expect_refusal(anova(posing(normal, held = c(phi = 0.9)), posing(heavy, held = c(phi = 0.8))), "hold `phi` at diff")
  expect_refusal(anova(posing(normal, held = c(mu = 0)), posing(heavy, "gt")), "another scale")
  expect_refusal(anova(update(normal, y = y / 100), heavy), "different data")
  expect_refusal(anova(update(normal, control = svm_control(zeros = "missing")), heavy), "same `control`")
  expect_refusal(anova(update(normal, control = svm_control(100, c(-5, 5))), heavy), "same `control`")
  expect_refusal(anova(normal, replace(heavy, "realized", list(cbind(y^2)))), "same realized measure")
  expect_refusal(anova(suppressWarnings(update(normal, method = "qml")), heavy), "`method = \"ml\"`")
  expect_refusal(anova(normal, update(heavy, prior = "typical")), "`prior = NULL`")
  expect_refusal(anova(normal, replace(heavy, "method", "bayes")), "is a posterior")
  expect_refusal(anova(normal, replace(heavy, "spline", list(list()))), "spline's penalty")
  expect_refusal(anova(normal, pool_fits(normal, heavy)), "is a pool")
  expect_refusal(anova(extend_fit(normal, 1), extend_fit(heavy, 1)), "was extended")
  expect_refusal(anova(baseline_fit(y, "historical"), heavy), "has no likelihood")
})

test_that("a search that missed its maximum gives a warning, and no p-value", {
  expect_warning(table <- anova(heavy, posing(heavy, free = c(rho = 0), gain = -1)), "missed the maximum")
  expect_true(is.na(table[2, 5]))
  expect_warning(anova(normal, replace(heavy, "converged", FALSE)), "did not converge")
})
