# The baselines, against fGarch, plain R and the reference scores.

early <- dax[1:1200]

# A recursion of the power family in plain R: each day's standard deviation, and the next.
plain_power <- function(y, p, start = mean((y - mean(y))^2)) {
  p <- as.list(c(p, gamma = 0, delta = 2))
  e <- y - p$mean
  news <- p$omega + p$alpha * (abs(e) - p$gamma * e)^p$delta
  c(start^(p$delta / 2), stats::filter(news, p$beta, "recursive", init = start^(p$delta / 2)))^(1 / p$delta)
}

unit_t <- function(z, nu) {
  dt(z * sqrt(nu / (nu - 2)), nu, log = TRUE) + log(nu / (nu - 2)) / 2
}

test_that("GARCH, GJR and APARCH agree with fGarch in their estimates, likelihoods and forecasts", {
  skip_if_not_installed("fGarch")
  y <- dax[300:1859]
  peer <- function(formula, ...) suppressWarnings(fGarch::garchFit(formula, y, trace = FALSE, ...))
  cases <- list(
    list(baseline_fit(y, "garch", "normal"), peer(~ garch(1, 1))),
    list(baseline_fit(y, "garch", "skew_t"), peer(~ garch(1, 1), cond.dist = "sstd")),
    list(baseline_fit(y, "gjr"), peer(~ aparch(1, 1), cond.dist = "std", delta = 2, include.delta = FALSE)),
    list(baseline_fit(y, "aparch"), peer(~ aparch(1, 1), cond.dist = "std"))
  )
  for (case in cases) {
    ours <- case[[1]]
    theirs <- case[[2]]
    expect_true(ours$converged)
    # The recursions start differently, which moves the first days' terms.
    expect_near(ours$loglik, -theirs@fit$llh, 0.5)
    expect_near(diff(compare_fits(ours, theirs)$logLik), 0, 0.5)
    expect_near(coef(ours)[c("mean", "beta")], theirs@fit$coef[c("mu", "beta1")], 0.01)
    expect_near(tail(sigma(ours), 1000) / tail(theirs@sigma.t, 1000), 1, 0.025)
    ahead <- withr::with_seed(1, predict(ours, 10))$sd
    expect_near(ahead / fGarch::predict(theirs, n.ahead = 10)$standardDeviation, 1, 0.025)
  }
  expect_near(sqrt(diag(vcov(cases[[1]][[1]]))) / cases[[1]][[2]]@fit$se.coef, 1, 0.1)
})

test_that("the likelihood is that of a plain recursion, and at its maximum", {
  fit <- baseline_fit(early, "aparch")
  loglik <- function(p) {
    sd <- head(plain_power(early, p), -1)
    sum(unit_t((early - p[["mean"]]) / sd, p[["nu"]]) - log(sd))
  }
  expect_near(fit$loglik, loglik(coef(fit)), 1e-8)
  climbed <- optim(coef(fit), function(p) suppressWarnings(-loglik(p)), control = list(maxit = 400))
  expect_lt(-climbed$value - fit$loglik, 0.02)
  tomorrow <- tail(plain_power(early, coef(fit)), 1)
  nu <- coef(fit)[["nu"]]
  expect_near(tail_risk(fit, 0.01)$var, coef(fit)[["mean"]] + tomorrow * qt(0.01, nu) * sqrt(1 - 2 / nu), 1e-7)
})

test_that("a fit does not depend on the units, and a missing day is a step of its forecast", {
  for (model in c("gjr", "aparch")) {
    fit <- baseline_fit(replace(early, c(40, 41, 700), NA), model)
    small <- baseline_fit(replace(early, c(40, 41, 700), NA) * 1e-6, model)
    expect_near(1e6 * sigma(small) / sigma(fit), 1, 2e-3)
    expect_identical(nobs(fit), 1197L)
  }
  fit <- baseline_fit(early)
  p <- as.list(coef(fit))
  variances <- predict(fit, 3)$sd^2
  expect_near(variances[-1], p$omega + (p$alpha + p$gamma / 2 + p$beta) * variances[-3], 1e-9)
  expect_near(predict(extend_fit(fit, c(NA, NA)))$sd^2, variances[3], 1e-9)
  expect_near(predict(fit, 3, cumulative = TRUE, annualise = 250)$sd^2, 250 * cumsum(variances) / 1:3, 1e-8)
})

test_that("realized GARCH and HAR follow their equations, and forecast the measure that they simulate", {
  withr::local_seed(1)
  truth <- c(beta0 = 0, mu = 0, phi = 0.97, sigma = 0.2, xi = -0.3, omega = 0.4, tau1 = -0.1, tau2 = 0.1)
  data <- svm_simulate(900, truth)
  y <- data$y
  x <- log(data$realized)
  fit <- baseline_fit(y, "realized_garch", "normal", realized = data$realized)
  p <- as.list(coef(fit))
  first <- log(mean((y - mean(y))^2))
  h <- c(first, stats::filter(p$omega + p$alpha * x, p$beta, "recursive", init = first))[1:900]
  z <- (y - p$mean) * exp(-h / 2)
  returns <- sum(dnorm(z, log = TRUE) - h / 2)
  measures <- sum(dnorm(x, p$xi + p$kappa * h + p$tau1 * z + p$tau2 * (z^2 - 1), p$sigma_u, log = TRUE))
  expect_near(c(fit$loglik, compare_fits(fit)$logLik), c(returns + measures, returns), 1e-7)

  har <- baseline_fit(y, "har", "normal", realized = data$realized)
  p <- coef(har)
  lags <- function(values) sapply(c(1, 5, 22), function(k) stats::filter(values, rep(1 / k, k), sides = 1)[22:899])
  design <- cbind(1, lags(x), lags(pmin(4, pmax(0, -y / sigma(har)))))
  expect_near(2 * log(sigma(har)[23:900]), design %*% p[2:8] - p[["xi"]], 1e-8)
  # The returns have a say in the estimate too, so it is only near that of least squares.
  expect_lt(sd(design %*% (p[2:8] - qr.solve(design, x[23:900]))), 0.05)

  sv <- svm_fit(y, mean = "zero", realized = data$realized, fixed = truth[-1])
  for (model in list(fit, har, sv)) {
    drawn <- attr(simulate(model, 20000, n = 5, continue = TRUE), "realized")
    expect_near(predict(model, 5)$realized / rowMeans(drawn), 1, 0.025)
    expect_near(predict(model, 5, cumulative = TRUE)$realized / cumsum(rowMeans(drawn)), 1, 0.025)
  }
})

test_that("historical simulation and EWMA are what a spreadsheet gives, also for a book", {
  y <- unclass(log_returns(EuStockMarkets))[1:700, ]
  w <- c(DAX = 2, SMI = -1, CAC = 0, FTSE = 0.5)
  book <- drop(y %*% w)
  result <- backtest(baseline_fit(y[1:600, ], "historical", window = 250), y[601:700, ], 0.01, weights = w)
  windows <- lapply(601:700, function(t) sort(book[t - 1:250]))
  expect_near(result$forecasts$var_0.01, vapply(windows, quantile, 1, 0.01, type = 1), 1e-12)
  expect_near(result$forecasts$es_0.01, vapply(windows, function(x) sum(x[1:3] * c(1, 1, 0.5)) / 2.5, 1), 1e-12)
  gappy <- baseline_fit(replace(book, 650:655, NA), "historical")
  expect_identical(tail_risk(gappy), tail_risk(baseline_fit(book[-(650:655)], "historical")))
  expect_identical(which(is.na(sigma(baseline_fit(book, "historical", window = 30)))), 1:30)

  variance <- Reduce(function(v, r) 0.97 * v + 0.03 * r^2, book, mean(book^2))
  for (risk in list(
    withr::with_seed(1, tail_risk(baseline_fit(book, "ewma", lambda = 0.97), 0.01, 10, TRUE)),
    withr::with_seed(1, tail_risk(baseline_fit(y, "ewma", lambda = 0.97), 0.01, 10, TRUE, weights = w))
  )) {
    expect_near(risk$var[1], qnorm(0.01) * sqrt(variance), 1e-8)
    expect_near(risk$var / risk$var[1] / sqrt(1:10), 1, 0.025)
  }
  y[sample(length(y), 400)] <- NA
  expect_gt(min(eigen(forecast_covariance(baseline_fit(y, "ewma")))$values), 0)
})

test_that("a GARCH fit's moments are those of the textbook and of a long simulation", {
  fit <- baseline_fit(dax[300:1400], "garch", "normal")
  p <- as.list(coef(fit))
  sum <- p$alpha + p$beta
  moments <- model_moments(fit, 3)
  expect_near(moments$moments$model[2:3], c(p$omega / (1 - sum), 3 * (1 - sum^2) / (1 - sum^2 - 2 * p$alpha^2)), 1e-7)
  expect_near(moments$acf$model, p$alpha * (1 - p$beta * sum) / (1 - sum^2 + p$alpha^2) * sum^(0:2), 1e-7)
  gjr <- baseline_fit(dax[300:1400], "gjr", "normal")
  e <- simulate(gjr, n = 1e6, seed = 1)[[1]] - coef(gjr)[["mean"]]
  moments <- model_moments(gjr, 1)
  sample <- c(mean(e^2), mean(e^4) / mean(e^2)^2, cor(e[-1]^2, e[-1e6]^2))
  expect_near(c(moments$moments$model[2:3], moments$acf$model) / sample, 1, c(0.01, 0.02, 0.06))
  skip_if_not_installed("fGarch")
  skewed <- baseline_fit(early, "gjr", "skew_t")
  p <- as.list(coef(skewed))
  falls <- integrate(function(z) z^2 * fGarch::dsstd(z, nu = p$nu, xi = p$skew), -Inf, 0)$value
  expect_near(skewed$persistence, p$alpha + p$gamma * falls + p$beta, 1e-5)
})

test_that("APARCH and realized GARCH score as the reference's do", {
  skip_on_cran()
  rivals <- utils::read.csv(shared_file("reference", "rivals.csv"))
  gaps <- mapply(recent_series()[rivals$series], seq_len(nrow(rivals)), FUN = function(data, i) {
    score <- function(model, measure = NULL) {
      fit <- baseline_fit(data$y[1:2000], model, realized = measure[1:2000])
      backtest(fit, data$y[2001:4000], 0.05, newrealized = measure[2001:4000])$log_score - rivals[[model]][i]
    }
    c(score("aparch"), score("realized_garch", data$measure)) / 2
  })
  expect_lt(max(apply(abs(gaps), 1, median)), 1)
})

test_that("a doubtful baseline warns, and a mistake is named", {
  expect_warning(baseline_fit(early, control = svm_control(max_iter = 1)), "did not converge")
  growing <- early[1:400] * exp(seq(0, 6, length.out = 400))
  expect_match(suppressWarnings(baseline_fit(growing, "garch"))$warnings, "never die out", all = FALSE)
  calm <- rep(c(2, -0.1, -2, 0.1), 100)
  expect_match(suppressWarnings(baseline_fit(calm, "garch", "normal"))$warnings, "no volatility clus", all = FALSE)
  expect_refusal(baseline_fit(early, "egarch"), "`model` must be")
  expect_refusal(baseline_fit(early, "har"), "needs `realized`")
  expect_refusal(baseline_fit(early, "gjr", realized = early^2), "uses returns alone")
  expect_refusal(baseline_fit(early, family = "slash"), "`family` must be")
  expect_refusal(baseline_fit(early, prior = "flat"), "`prior` must be NULL")
  expect_refusal(baseline_fit(early[1:100], "historical"), "has only 100")
  expect_refusal(baseline_fit(EuStockMarkets[, 1], "historical"), "looks like prices")
  expect_refusal(baseline_fit(log_returns(EuStockMarkets)), "one series is needed")
  expect_refusal(baseline_fit(log_returns(EuStockMarkets), "ewma", "t"), "normal errors")
  expect_doubt(baseline_fit(early, "garch", window = 100), "argument", "does not use `window`")
  expect_doubt(baseline_fit(early, "ewma", lambda = 0.06), "argument", "0.94")
  ended <- cbind(a = early, b = replace(rev(early), 1000:1200, NA))
  expect_match(capture_warnings(baseline_fit(ended, "historical")), "201 of `b`", all = FALSE)
  expect_refusal(compare_fits(baseline_fit(early), baseline_fit(early, "historical")), "no likelihood")
  expect_identical(coef(update(baseline_fit(early, "historical"), model = "gjr")), coef(baseline_fit(early)))
})

test_that("a baseline's sandwich errors are those of fGarch's quasi-maximum likelihood", {
  skip_if_not_installed("fGarch")
  y <- dax[-(1:50)]
  theirs <- fGarch::garchFit(~ garch(1, 1), y, cond.dist = "QMLE", trace = FALSE)@fit$se.coef
  fit <- baseline_fit(y, "garch", "normal")
  expect_near(sqrt(diag(vcov(fit, "sandwich"))) / theirs, 1, 0.05)
  expect_gt(max(theirs / sqrt(diag(vcov(fit)))), 1.2)
  expect_identical(tidy(fit, type = "sandwich")$std.error, unname(sqrt(diag(vcov(fit, "sandwich")))))
  expect_refusal(confint(fit, method = "profile"), "needs a fit by `svm_fit")
})

test_that("under the true model they are about the Hessian's, with a prior too", {
  y <- simulate(baseline_fit(dax, "gjr"), seed = 1, n = 6000)[[1]]
  for (prior in list(NULL, "typical")) {
    fit <- baseline_fit(y, "gjr", prior = prior)
    expect_near(sqrt(diag(vcov(fit, "sandwich")) / diag(vcov(fit))), 1, 0.15)
  }
})

test_that("standardized residuals are those of fGarch, and need a variance", {
  skip_if_not_installed("fGarch")
  theirs <- fGarch::residuals(fGarch::garchFit(~ garch(1, 1), dax, trace = FALSE), standardize = TRUE)
  expect_near(residuals(baseline_fit(dax, "garch", "normal"), "standardized")[-(1:50)], theirs[-(1:50)], 0.005)
  z <- residuals(filter_at(dax, c(typical, nu = 8), "t"), "standardized")
  expect_identical(which(is.na(z)), 1L)
  expect_refusal(residuals(filter_at(dax, c(typical, nu = 1.8), "t"), "standardized"), "no variance")
})
