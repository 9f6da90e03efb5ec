test_that("models that count different days are scored on those they share", {
  zero <- svm_fit(dax, "t", "zero")
  ar1 <- svm_fit(dax, mean = "ar1")
  table <- compare_fits(ar1, plain = zero)
  expect_identical(table$model, c("plain", "ar1"))
  expect_near(table$logLik, c(logLik(zero) - svm_loglik(dax[1], coef(zero), "t"), logLik(ar1)), 1e-5)
  expect_near(table$BIC[2], BIC(ar1), 1e-5)
  expect_identical(compare_fits(list(ar1 = ar1, plain = zero)), table)
  expect_refusal(compare_fits(zero, svm_fit(dax / 100)), "different data")
  expect_refusal(compare_fits(zero, dax), "`dax` is not a fit")
})

test_that("fGarch fits are scored by their own likelihood", {
  skip_on_cran()
  skip_if_not_installed("fGarch")
  zero <- svm_fit(dax, "t", "zero")
  for (errors in c("norm", "sstd")) {
    garch <- fGarch::garchFit(~ garch(1, 1), dax, cond.dist = errors, trace = FALSE)
    table <- compare_fits(garch, zero)
    expect_near(table$logLik[table$model == "garch"], -garch@fit$llh, 1e-4)
  }
  expect_identical(
    compare_fits(zero, fGarch::garchFit(~ arma(1, 0) + garch(1, 1), dax, trace = FALSE))$nobs, c(1858L, 1858L)
  )
})

test_that("implied moments have their closed forms", {
  moments <- model_moments(filter_at(dax, c(typical[4:6], nu = 7), "t"), 20)
  spread <- 0.04 / (1 - 0.96^2)
  kurtosis <- 5 * exp(spread)
  expect_near(moments$moments$model, c(0, 7 / 5 * exp(spread / 2), kurtosis), 1e-8)
  expect_near(moments$acf$model, (exp(spread * 0.96^(1:20)) - 1) / (kurtosis - 1), 1e-8)
  expect_equal(moments$acf$sample, acf(dax^2, 20, plot = FALSE)$acf[-1])
  leverage <- model_moments(filter_at(dax, c(typical[4:6], rho = -0.8)), 5)$acf$model
  product <- exp(spread * 0.96^(1:5)) * (1 + (0.8 * 0.2 * 0.96^(0:4))^2)
  expect_near(leverage, (product - 1) / (3 * exp(spread) - 1), 1e-6)
  heavy <- model_moments(filter_at(dax, c(typical, nu = 3), "t"))
  expect_identical(c(heavy$moments$model[3], heavy$acf$model[1]), c(Inf, NA))
  expect_text(drawn(plot(heavy)), "Model: no fourth moment")
  expect_line(drawn(plot(heavy)), heavy$acf$sample)
})

test_that("implied moments of the full model agree with a long simulation", {
  skip_on_cran()
  set.seed(1)
  params <- c(beta0 = 0.3, beta1 = 0.4, beta2 = -0.4, mu = 0, phi = 0.8, sigma = 0.3, nu = 6, rho = -0.6)
  moments <- model_moments(filter_at(dax, params, "vg"), 3)
  y <- svm_simulate(2e6, params, "vg")$y
  expect_near(moments$moments$model, sample_moments(y), c(0.005, 0.015, 0.1))
  expect_near(moments$acf$model, autocorrelations(y^2, 3), 0.01)
})

test_that("the sandwich raises the information by what Bartlett's sums of the daily scores show beyond it", {
  y <- dax[1400:1859]
  fit <- svm_fit(y, mean = "constant")
  scores <- vapply(1:4, FUN.VALUE = y, function(k) {
    step <- replace(numeric(4), k, 1e-5)
    (dense_filter(y, coef(fit) + step)$terms - dense_filter(y, coef(fit) - step)$terms) / 2e-5
  })
  meat <- solve(vcov(fit))
  for (window in ceiling(c(1, length(y)^(1 / 3), length(y) / 8))) {
    weights <- pmax(1 - abs(outer(seq_along(y), seq_along(y), "-")) / window, 0)
    share <- window / length(y)
    relative <- eigen(solve(meat, t(scores) %*% weights %*% scores / (1 - share + share^2 / 3)))
    excess <- pmax(0, relative$values - 1)
    raised <- 1 + excess^3 / (excess^2 + 4 * 4 / 3 * share)
    meat <- meat %*% relative$vectors %*% (raised * solve(relative$vectors))
  }
  expect_equal(vcov(fit, type = "sandwich"), vcov(fit) %*% meat %*% vcov(fit), tolerance = 1e-3)
})

test_that("the sandwich stays near the Hessian under the true model, and follows autocorrelated errors", {
  withr::local_seed(1)
  ratios <- function(memory) {
    replicate(12, {
      errors <- sqrt(1 - memory^2) * c(stats::filter(rnorm(1000), memory, "recursive"))
      y <- exp(svm_simulate(1000, c(mu = 0, phi = 0.95, sigma = 0.2))$h / 2) * errors
      fit <- despite("autocorrelation", svm_fit(y, mean = "constant"))
      sqrt(diag(vcov(fit, "sandwich")) / diag(vcov(fit)))
    })
  }
  right <- ratios(0)
  expect_gt(min(right), 0.999)
  expect_lt(median(right), 1.1)
  # The mean of an autoregression has (1 + memory) / (1 - memory) times the variance.
  expect_near(mean(ratios(0.5)["beta0", ]), sqrt(3), 0.2)
})

test_that("under the wrong errors, sandwich intervals still cover", {
  skip_unless_studies()
  set.seed(1)
  series <- replicate(150, svm_simulate(2500, c(mu = 0, phi = 0.98, sigma = 0.2, nu = 5), "t")$y)
  fits <- suppressWarnings(svm_fit_many(series, mean = "zero"))
  middle <- median(vapply(fits, function(fit) coef(fit)[["mu"]], 1))
  ends <- vapply(fits, confint, c(1, 1), "mu", type = "sandwich")
  expect_gt(mean(ends[1, ] < middle & middle < ends[2, ]), 0.86)
})

test_that("under the wrong errors, a sandwich widens intervals of both kinds alike", {
  skip_on_cran()
  set.seed(1)
  y <- svm_simulate(2500, c(mu = 0, phi = 0.98, sigma = 0.2, nu = 5), "t")$y
  wrong <- suppressWarnings(svm_fit(y, mean = "zero"))
  width <- function(...) diff(c(confint(wrong, "mu", ...)))
  inflation <- width(type = "sandwich") / width()
  expect_gt(inflation, 1.2)
  expect_near(width(method = "profile", type = "sandwich") / width(method = "profile"), inflation, 0.1)
})

test_that("a profile interval ends where the likelihood ratio test starts to reject", {
  fit <- svm_fit(dax, "t", "constant")
  bounds <- confint(fit, c("beta0", "phi", "nu"), method = "profile")
  for (name in rownames(bounds)) {
    for (end in bounds[name, ]) {
      held <- svm_fit(dax, "t", "constant", fixed = setNames(end, name))
      expect_near(2 * (logLik(fit) - logLik(held)), qchisq(0.95, 1), 0.01)
    }
  }
  nikkei <- svm_fit(shared_returns("nikkei.csv", "1998-01-05", "2011-06-30"), "t")
  expect_identical(confint(nikkei, "nu", method = "profile")[2], Inf)
})

test_that("regressors are estimated, and bad ones are named", {
  set.seed(2)
  x <- data.frame(`a {b}` = rnorm(1859), year = 2000 + 1:1859 / 260, check.names = FALSE)
  fit <- svm_fit(dax + 0.5 * x[[1]], "t", xreg = x)
  shift <- coef(fit) - coef(svm_fit(dax, "t", xreg = x))
  expect_near(shift[c("a {b}", "year")], c(0.5, 0), sqrt(diag(vcov(fit)))[4:5])
  centred <- svm_fit(dax + 0.5 * x[[1]], "t", xreg = scale(x, scale = FALSE))
  expect_near(sqrt(diag(vcov(fit)) / diag(vcov(centred)))[-1], 1, 0.02)
  expect_refusal(svm_fit(dax, xreg = cbind(x, twice = 2 * x[[1]])), "`twice` is a combination of `a \\{b\\}`")
  expect_refusal(svm_fit(dax, xreg = cbind(one = rep(1, 1859))), "`one`.*intercept")
  expect_refusal(svm_fit(dax, xreg = x[-1, ]), "`year`.*1858 rows")
  expect_refusal(svm_fit(dax, xreg = cbind(phi = x[[1]])), "`phi`")
  expect_refusal(svm_fit(dax, xreg = cbind(gap = c(1, NA, x[[1]][-(1:2)]))), "`gap` is missing.*row 2")
  day <- as.Date("2000-01-01") + 1:1859
  expect_refusal(svm_fit(data.frame(day, dax), xreg = data.frame(day = day + 1, v = x[[1]])), "dates.*`v`")
})

test_that("tidy tables and ggplot2 pictures agree with the fit", {
  skip_on_cran()
  fit <- svm_fit(dax, "t", "constant")
  expect_equal(tidy(fit, conf.int = TRUE)$conf.low, unname(confint(fit)[, 1]))
  expect_equal(glance(fit)$BIC, BIC(fit))
  expect_equal(augment(fit)$.resid, residuals(fit))
  skip_if_not_installed("ggplot2")
  expect_line(layers_of(ggplot2::autoplot(model_moments(fit))), model_moments(fit)$acf$model)
})
