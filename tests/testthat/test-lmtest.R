# The package lmtest gets the answers of anova() and tidy().

skip_if_not_installed("lmtest")

y <- dax[901:1600]
x <- withr::with_seed(1, cbind(a = rnorm(700), b = rnorm(700)))
normal <- svm_fit(y, mean = "constant")
heavy <- update(normal, family = "t")
upper <- function(statistic, df) pchisq(statistic, df, lower.tail = FALSE)

expect_no_p_value <- function(code, pattern) {
  expect_warning(table <- code, pattern, class = "latentvol_warning")
  expect_identical(table[2, ncol(table)], NA_real_)
}

test_that("lrtest() keeps lmtest's table where that is right", {
  moved <- update(normal, xreg = x)
  for (pair in list(list(normal, moved), list(moved, normal))) {
    ours <- expect_no_warning(do.call(lmtest::lrtest, pair))
    theirs <- do.call(lmtest::lrtest.default, pair)
    expect_equal(ours, theirs, ignore_attr = "heading")
    expect_identical(attr(ours, "heading")[1:2], attr(theirs, "heading"))
  }
  expect_output(print(lmtest::lrtest(normal, moved, name = function(fit) "mine")), "Model 2: mine")
})

test_that("lrtest() halves the p-value on a boundary, and shares the days", {
  expect_equal(lmtest::lrtest(heavy, normal)[2, 5], upper(2 * (heavy$loglik - normal$loglik), 1) / 2)
  lagged <- update(heavy, mean = "ar1")
  held <- update(lagged, fixed = c(beta1 = 0))
  table <- lmtest::lrtest(normal, heavy, lagged)
  expect_near(table[3, 5], upper(2 * (lagged$loglik - held$loglik), 1), 1e-3)
  expect_equal(table[, 5], anova(normal, heavy, lagged)[, 5])
})

test_that("lrtest() warns, and gives no p-value, where anova() has none", {
  garch <- baseline_fit(y, "garch")
  expect_no_p_value(lmtest::lrtest(garch, update(heavy, leverage = TRUE)), "not nested")
  expect_no_p_value(lmtest::lrtest(heavy, update(normal, xreg = x)), "not nested")
  expect_no_p_value(lmtest::lrtest(normal, suppressWarnings(update(normal, components = 2))), "no chi-squared")
  expect_no_p_value(lmtest::lrtest(regime_fit(y, 1), regime_fit(y, starts = 2)), "no chi-squared")
  expect_no_p_value(lmtest::lrtest(update(normal, fixed = c(phi = 1)), normal), "unit root")
  expect_no_p_value(lmtest::lrtest(normal, lm(y ~ 1)), "not a fit")
  expect_warning(table <- lmtest::lrtest(garch, normal, heavy), "row 2")
  expect_equal(table[, 5], c(NA, NA, anova(normal, heavy)[2, 5]))
})

test_that("terms and formulas are refused, with the remedy", {
  for (test in c(lmtest::lrtest, lmtest::waldtest)) {
    for (dropped in list(list(), list("beta0"), list(1), list(. ~ 1))) {
      expect_refusal(do.call(test, c(list(normal), dropped)), "`update\\(\\)`")
    }
  }
})

test_that("waldtest() tests coefficients jointly, beside fixed ones and seasons", {
  moved <- update(normal, xreg = x)
  for (test in c("Chisq", "F")) {
    expect_equal(lmtest::waldtest(moved, normal, test = test), lmtest::waldtest.default(moved, normal, test = test))
  }
  small <- update(normal, fixed = c(beta0 = 0))
  large <- update(small, xreg = x, season = 3)
  terms <- c("a", "b", "season_1", "season_2")
  for (covariance in list(vcov(large), vcov(large, "sandwich"))) {
    expected <- drop(coef(large)[terms] %*% solve(covariance[terms, terms], coef(large)[terms]))
    table <- lmtest::waldtest(small, large, vcov = covariance)
    expect_near(unlist(table[2, 2:4]), c(4, expected, upper(expected, 4)), 1e-6)
  }
  expect_no_p_value(lmtest::waldtest(update(large, season = NULL, xreg = x[700:1, ]), large), "not nested")
})

test_that("waldtest() gives no p-value where zero is not the null, or the curvature misleads", {
  expect_no_p_value(lmtest::waldtest(normal, heavy), "nu = Inf.*`anova\\(\\)`")
  expect_no_p_value(lmtest::waldtest(heavy, update(heavy, family = "skew_t")), "skew = 1")
  expect_no_p_value(lmtest::waldtest(normal, update(normal, family = "sn")), "slant = 0")
  expect_no_p_value(lmtest::waldtest(normal, update(normal, xreg = x, prior = "typical")), "No Wald test")
})

test_that("coeftest() has the tests of tidy(), and coefci() its interval of a slant", {
  fit <- update(normal, family = "sn", leverage = TRUE, fixed = c(phi = 0.97))
  for (covariance in list(NULL, 4 * vcov(fit))) {
    table <- subset(tidy(fit, TRUE, vcov = covariance), term != "phi")
    expect_equal(unname(lmtest::coeftest(fit, covariance)[, 3:4]), cbind(table$statistic, table$p.value))
    expect_near(lmtest::coefci(fit, "slant", vcov. = covariance), unlist(table[table$term == "slant", 4:5]), 1e-6)
  }
  expect_equal(lmtest::coeftest(fit, df = 9)["beta0", ], lmtest::coeftest.default(fit, df = 9)["beta0", ])
})
