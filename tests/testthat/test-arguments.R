# No method swallows an argument, and none gives other numbers than it was asked for.

fit <- svm_fit(dax, "t", "constant", fixed = c(beta0 = 0.05))

test_that("tidy() gives the errors and intervals that it is asked for", {
  robust <- vcov(fit, type = "sandwich")
  expect_gt(max(abs(diag(robust) / diag(vcov(fit)) - 1)), 0.1)
  forms <- list(list(type = "sandwich"), list(vcov = robust[4:1, 4:1]), list(vcov = unname(robust)))
  for (form in c(forms, list(list(vcov = function(fit) robust)))) {
    table <- do.call(tidy, c(list(fit, conf.int = TRUE), form))
    expect_equal(table$std.error, unname(c(NA, sqrt(diag(robust)))))
    expect_near(as.matrix(table[-1, 4:5]), confint(fit, type = "sandwich"), 1e-10)
  }
  many <- svm_fit_many(list(dax = dax), "t", "constant", fixed = c(beta0 = 0.05))
  expect_near(tidy(many, type = "sandwich")$std.error[-1], sqrt(diag(robust)), 1e-4)
  expect_refusal(tidy(fit, vcov = robust[1:2, 1:2]), "`vcov` must be")
  expect_refusal(tidy(fit, type = "HC3"), "`type` must be")
  expect_refusal(tidy(regime_fit(dax), type = "sandwich"), "A sandwich covariance needs")
})

test_that("every method checks its dots, or hands them on", {
  methods <- mget(getNamespaceInfo("latentvol", "S3methods")[, 3], asNamespace("latentvol"))
  swallows <- function(f) "..." %in% names(formals(f)) && !any(c("...", "NextMethod") %in% all.names(body(f)))
  # These two only refuse what is no fit.
  expect_setequal(names(Filter(swallows, methods)), c("decode.default", "model_moments.default"))
  for (method in c(tidy, glance, augment, coef, logLik, nobs)) {
    expect_doubt(method(fit, newdata = dax), "argument", "Unused argument: `newdata`")
  }
  expect_no_warning(c(nobs(fit, use.fallback = TRUE), data.frame(backtest(fit, 1:2))))
})

test_that("lrtest() takes only likelihoods of one kind, and of the same data", {
  skip_if_not_installed("lmtest")
  normal <- update(fit, family = "normal")
  expect_near(lmtest::lrtest(normal, fit)$Chisq[2], 2 * (fit$loglik - normal$loglik), 1e-9)
  moved <- dax[dax != 0]
  exact <- svm_fit(moved, "t", "zero")
  expect_refusal(lmtest::lrtest(svm_fit(moved, mean = "zero", method = "qml"), exact), "quasi-likelihood")
  expect_refusal(lmtest::lrtest(svm_fit(moved / 100, mean = "zero"), exact), "different data")
  # Only the measure's presence matters. One that the returns nearly determine would need a very fine grid.
  noisy <- withr::with_seed(1, sigma(exact)^2 * exp(rnorm(length(moved), 0, 0.5)))
  measured <- suppressWarnings(update(exact, realized = noisy))
  expect_refusal(lmtest::lrtest(exact, measured), "realized measure")
})
