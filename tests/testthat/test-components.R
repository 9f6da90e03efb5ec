pair_truth <- c(
  beta0 = 0.05, mu = -0.2, phi = 0.85, sigma = 0.3, nu = 8, rho = -0.6, phi_slow = 0.99, sigma_slow = 0.1,
  rho_slow = -0.3
)

pair_at <- function(y, params = pair_truth, family = "t", ...) {
  filter_at(y, params, family, components = 2, ...)
}

# The exact filter and smoother, on a plain grid in two dimensions.
dense_pair <- function(y, p) {
  p <- as.list(p)
  states <- expand.grid(f = seq(-2.8, 2.8, 0.2), s = seq(-2.88, 2.88, 0.08))
  axes <- lapply(states, unique)
  h <- p$mu + states$f + states$s
  shared <- p$sigma * p$rho * p$sigma_slow * p$rho_slow / (1 - p$phi * p$phi_slow)
  covariance <- matrix(c(p$sigma^2 / (1 - p$phi^2), shared, shared, p$sigma_slow^2 / (1 - p$phi_slow^2)), 2)
  predicted <- list(proportions(exp(-mahalanobis(states, 0, covariance) / 2)))
  filtered <- moves <- list()
  for (t in seq_along(y)) {
    error <- (y[t] - p$beta0) * exp(-h / 2)
    q <- qnorm(pt(error, p$nu))
    kernel <- function(x, axis, phi, sigma, rho) {
      proportions(dnorm(outer(phi * x + sigma * rho * q, axis, "-"), 0, sigma * sqrt(1 - rho^2)), 1)
    }
    filtered[[t]] <- proportions(predicted[[t]] * dt(error, p$nu) * exp(-h / 2))
    moves[[t]] <- list(
      kernel(states$f, axes$f, p$phi, p$sigma, p$rho), kernel(states$s, axes$s, p$phi_slow, p$sigma_slow, p$rho_slow)
    )
    predicted[[t + 1]] <- c(crossprod(moves[[t]][[1]] * filtered[[t]], moves[[t]][[2]]))
  }
  smoothed <- filtered
  for (t in rev(seq_along(y))[-1]) {
    ratio <- matrix(smoothed[[t + 1]] / pmax(1e-300, predicted[[t + 1]]), length(axes$f))
    smoothed[[t]] <- filtered[[t]] * rowSums((moves[[t]][[1]] %*% ratio) * moves[[t]][[2]])
  }
  lapply(list(predicted = predicted[seq_along(y)], filtered = filtered, smoothed = smoothed), function(days) {
    mean_of <- function(x) vapply(days, function(day) sum(day * x), 1)
    list(h = mean_of(h), h_sd = sqrt(mean_of(h^2) - mean_of(h)^2), slow = p$mu + mean_of(states$s))
  })
}

test_that("the log-likelihood of two components is within 0.4 of the exact one for each 1,000 days", {
  for (row in reference_rows("two_components.csv")) {
    y <- shared_returns(row$file, row$from, row$to)
    measure <- if (row$case == "realized") {
      days <- utils::read.csv(shared_file("data", row$file))
      days$rv[days$date >= row$from & days$date <= row$to][-1]
    }
    params <- Filter(Negate(is.na), unlist(row[6:20]))
    expect_near(svm_loglik(y, params, row$family, realized = measure), row$loglik, 0.4 * length(y) / 1000)
  }
})

test_that("two components are decoded as a filter in two dimensions decodes them", {
  y <- withr::with_seed(1, svm_simulate(80, pair_truth, "t")$y)
  exact <- dense_pair(y, pair_truth)
  for (type in names(exact)) {
    path <- decode(pair_at(y), type)
    expect_near(path$h, exact[[type]]$h, 0.06)
    expect_near(path$h_sd, exact[[type]]$h_sd, 0.04)
    expect_near(2 * log(path$slow), exact[[type]]$slow, 0.04)
  }
  expect_refusal(decode(pair_at(y), "viterbi"), "two components has no Viterbi path")
})

test_that("missing days move the pair on by its own autoregressions", {
  ahead <- predict(pair_at(dax[1:300]), 30)
  gap <- decode(despite("stale", pair_at(c(dax[1:300], rep(NA, 30)))), "predicted")
  expect_near(ahead$sd, gap$sd[301:330], 1e-8)
})

test_that("two components with one persistence have the moments of one component", {
  for (betas in list(c(beta0 = 0.1), c(beta0 = 0.1, beta1 = -0.2, beta2 = -0.05))) {
    shape <- c(betas, mu = -0.2, nu = 9, skew = 0.9)
    slopes <- c(0.2 * -0.6, 0.1 * -0.3)
    sigma <- sqrt(0.2^2 + 0.1^2 + 2 * prod(slopes))
    one <- filter_at(dax, c(shape, phi = 0.9, sigma = sigma, rho = sum(slopes) / sigma), "skew_t")
    pair <- c(phi = 0.9, sigma = 0.2, rho = -0.6, phi_slow = 0.9 + 1e-9, sigma_slow = 0.1, rho_slow = -0.3)
    moments <- lapply(list(one, pair_at(dax, c(shape, pair), "skew_t")), model_moments, 4)
    expect_near(moments[[2]]$moments$model, moments[[1]]$moments$model, 1e-4)
    expect_near(moments[[2]]$acf$model, moments[[1]]$acf$model, 1e-5)
  }
})

test_that("a long simulation has the moments, and gives back the parameters, of two components with a measure", {
  skip_on_cran()
  truth <- c(pair_truth, xi = -0.3, omega = 0.4, tau1 = -0.1, tau2 = 0.1, kappa = 0.85)
  path <- withr::with_seed(2, svm_simulate(20000, truth, "t"))
  fit <- svm_fit(path$y, "t", "constant", TRUE, realized = path$realized, components = 2)
  expect_near(coef(fit)[names(truth)], truth, 3.5 * sqrt(diag(vcov(fit)))[names(truth)])
  expect_near(sd(residuals(fit, "realized")), 1, 0.02)
  expect_near(summary(fit)$half_life, log(0.5) / log(coef(fit)[c("phi", "phi_slow")]), 1e-9)
  expect_named(summary(fit)$half_life, c("fast", "slow"))

  start <- pair_at(path$y[1:50], truth, realized = path$realized[1:50])
  drawn <- withr::with_seed(3, simulate(start, 20000, n = 5, continue = TRUE))
  expect_near(rowMeans(attr(drawn, "realized")) / predict(start, 5)$realized, 1, 0.03)
  light <- replace(pair_truth, c("nu", "sigma_slow"), c(50, 0.05))
  long <- withr::with_seed(4, svm_simulate(1e6, light, "t")$y)
  implied <- model_moments(pair_at(long, light), 20)
  expect_near(implied$moments$model / implied$moments$sample, 1, c(0.1, 0.02, 0.05))
  expect_near(implied$acf$model, implied$acf$sample, 0.012)
})

test_that("the search finds a maximum with the slow component as the more persistent, from either start", {
  skip_on_cran()
  y <- withr::with_seed(5, svm_simulate(4000, pair_truth, "t")$y)
  fit <- svm_fit(y, "t", "constant", components = 2)
  crossed <- svm_fit(y, "t", "constant", components = 2, start = c(phi = 0.95, phi_slow = 0.96, sigma = 0.05))
  expect_near(coef(crossed), coef(fit), 0.05 * sqrt(diag(vcov(fit))))
  steps <- diag(0.2 * sqrt(diag(vcov(fit))))
  expect_lt(max(apply(rbind(steps, -steps), 1, function(step) svm_loglik(y, coef(fit) + step, "t"))), fit$loglik)
  held <- suppressWarnings(update(fit, fixed = c(phi_slow = 0.6)))
  expect_lte(coef(held)[["phi"]], 0.6)
})

test_that("a second component that is not there, or cannot be had, is said to be so", {
  y <- withr::with_seed(6, svm_simulate(1500, c(mu = 0, phi = 0.6, sigma = 0.7))$y)
  expect_warning(svm_fit(y, mean = "zero", components = 2), "do not tell two components apart")
  expect_refusal(svm_fit(y, components = 3), "`components` must be 1 or 2")
  expect_refusal(svm_fit(y, "spline", components = 2), "spline family has one component")
  expect_refusal(svm_fit(y, mean = "zero", method = "qml", components = 2), "cannot estimate two components")
  expect_refusal(svm_fit(y, components = 2, control = svm_control(50, c(-3, 3))), "grid of your own")
  expect_refusal(svm_loglik(y, replace(pair_truth, "phi", 0.995), "t"), "`phi` must be below `phi_slow`")
  expect_refusal(svm_fit(y, fixed = c(phi_slow = 0.99)), "Check `components`")
  expect_identical(names(coef(svm_fit(y, mean = "zero", xreg = cbind(kappa = sin(1:1500)))))[1], "kappa")
})

test_that("the plot has the slow level", {
  fit <- pair_at(dax[1:300])
  expect_line(drawn(plot(fit, "volatility")), decode(fit)$slow * sqrt(8 / 6))
})
