notes <- c(
  mu_a = 0.5, mu_b = -0.2, phi_a = 0.9302, phi_b = 0.9689, sigma_a = sqrt(0.1627), sigma_b = sqrt(0.0476),
  cor_returns_a_b = 0.8354, cor_volatility_a_b = 0.5272
)

# The model, simulated in plain R.
bivariate <- function(days, p) {
  pair <- function(r) matrix(rnorm(2 * days), days) %*% chol(matrix(c(1, r, r, 1), 2))
  shocks <- pair(p[[8]])
  h <- vapply(1:2, function(i) p[[i]] + c(stats::filter(p[[4 + i]] * shocks[, i], p[[2 + i]], "recursive")), 1:days + 0)
  structure(exp(h / 2) * pair(p[[7]]), dimnames = list(NULL, c("a", "b")))
}

test_that("the likelihood and the smoother are those of one large normal vector", {
  y <- replace(withr::with_seed(1, bivariate(12, notes)), c(3, 7, 19), c(NA, 0, NA))
  fit <- msv_fit(y, "zero", fixed = notes)
  lag <- outer(1:12, 1:12, "-")
  block <- function(i, j) {
    phi <- notes[3:4]
    prod(notes[4 + c(i, j)], if (i != j) notes[8]) / (1 - phi[i] * phi[j]) * ifelse(lag > 0, phi[i]^lag, phi[j]^-lag)
  }
  states <- rbind(cbind(block(1, 1), block(1, 2)), cbind(block(2, 1), block(2, 2)))
  # The notes' series for the covariance of two log squares.
  n <- 1:150
  cross <- sum(exp(lgamma(n) + lgamma(0.5) - lgamma(n + 0.5)) / n * 0.8354^(2 * n))
  total <- states + matrix(c(pi^2 / 2, cross, cross, pi^2 / 2), 2) %x% diag(12)
  known <- which(y != 0)
  w <- (log(c(y)^2) - rep(notes[1:2], each = 12) - digamma(0.5) - log(2))[known]
  weights <- solve(total[known, known], w)
  expect_near(logLik(fit), -(determinant(2 * pi * total[known, known])$modulus + sum(w * weights)) / 2, 1e-9)
  expect_near(decode(fit)$h, rep(notes[1:2], each = 12) + states[, known] %*% weights, 1e-9)
})

test_that("the notes' model is recovered, and so are negative and zero correlations", {
  skip_on_cran()
  set.seed(2)
  for (correlations in list(c(0.8354, 0.5272), c(-0.4, -0.6), c(0, 0.5))) {
    params <- replace(notes, 7:8, correlations)
    fit <- expect_no_warning(msv_fit(bivariate(8000, params)))
    expect_near(coef(fit), params, 3.5 * sqrt(diag(vcov(fit))))
    expect_near(c(fit$cor_returns[2], fit$cor_volatility[2]), correlations, c(0.05, 0.2))
  }
})

test_that("covariance forecasts agree with simulation", {
  skip_on_cran()
  fit <- msv_fit(withr::with_seed(3, bivariate(50, notes)) + 1, fixed = notes)
  third <- t(vapply(simulate(fit, 40000, 4, n = 3, continue = TRUE), function(path) path[3, ], c(1, 1)))
  expect_near(cov(third) / predict(fit, 3, type = "covariance")[, , 3], 1, 0.04)
  forecast <- predict(fit, 3, 0.9)[6, ]
  expect_near(c(forecast$mean, forecast$sd), c(mean(third[, 2]), sd(third[, 2])), 0.03)
  expect_near(mean(third[, 2] < forecast$lower), 0.05, 0.004)
})

test_that("four indices give valid correlation matrices, and flipping one flips its signs", {
  y <- log_returns(EuStockMarkets)
  fit <- expect_no_warning(msv_fit(y))
  expect_gt(min(eigen(fit$cor_returns)$values, eigen(fit$cor_volatility)$values), 0)
  expect_near(fit$cor_returns, cor(y), 0.05)
  expect_false(anyNA(vcov(fit)))
  signs <- c(1, -1, 1, 1)
  flipped <- update(fit, y = y * rep(signs / 100, each = nrow(y)))
  expect_near(flipped$cor_returns, fit$cor_returns * signs %o% signs, 1e-3)
  expect_near(flipped$cor_volatility, fit$cor_volatility, 5e-3)
  expect_near(apply(residuals(fit), 2, sd, na.rm = TRUE), 1, 0.08)
  expect_identical(tsp(fitted(fit)), tsp(y))
  expect_output(print(summary(fit)), "cor_volatility_CAC_FTSE")
  expect_line(drawn(plot(fit, "FTSE")), with(decode(fit, annualise = 260), sd[series == "FTSE"]))
})

test_that("bad input is refused, and a series without clustering is named", {
  expect_refusal(msv_fit(dax), "two to ten")
  expect_refusal(msv_fit(matrix(dax[1:1100], 100)), "limit is 10")
  expect_refusal(msv_fit(cbind(a = dax, b = dax)), "collinear")
  expect_refusal(msv_fit(cbind(a = c(dax[1:99], rep(NA, 99)), b = c(rep(NA, 99), dax[1:99]))), "share only 0")
  expect_warning(msv_fit(cbind(dax, noise = withr::with_seed(5, runif(1859, -1, 1)))[1:900, ]), "`noise`")
})

test_that("the exact posterior of a few days is the prior, weighted by the likelihood of simulated paths", {
  skip_on_cran()
  withr::local_seed(1)
  # Few calm days and a narrow prior leave many paths with weight.
  y <- msv_series(c(0.3, -0.3, 0.8, 0.8, 0.1, 0.1, 0.3, 0), 30)
  count <- 1e5
  pairs <- function(draw, ...) matrix(draw(2 * count, ...), count)
  mu <- pairs(rnorm, 0, 0.4)
  phi <- 2 * pairs(rbeta, 20, 1.5) - 1
  sigma <- 1 / sqrt(pairs(rgamma, 4, 0.1))
  cor_returns <- runif(count, -1, 1)
  cor_volatility <- runif(count, -1, 1)
  correlated <- function(r) {
    z <- pairs(rnorm)
    cbind(z[, 1], r * z[, 1] + sqrt(1 - r^2) * z[, 2])
  }
  # Each path starts from the stationary distribution of its own parameters.
  kept <- sqrt(1 - phi^2)
  state <- sigma / kept * correlated(cor_volatility * kept[, 1] * kept[, 2] / (1 - phi[, 1] * phi[, 2]))
  loglik <- 0
  for (t in seq_len(nrow(y))) {
    h <- mu + state
    e <- exp(-h / 2) * rep(y[t, ], each = count)
    distance <- (rowSums(e^2) - 2 * cor_returns * e[, 1] * e[, 2]) / (1 - cor_returns^2)
    loglik <- loglik - (distance + rowSums(h) + log(1 - cor_returns^2)) / 2
    state <- phi * state + sigma * correlated(cor_volatility)
  }
  weights <- proportions(exp(loglik - max(loglik)))
  values <- cbind(mu, phi, sigma, cor_returns, cor_volatility)
  means <- colSums(weights * values)
  sds <- sqrt(colSums(weights * sweep(values, 2, means)^2))

  prior <- svm_prior(mu = prior_normal(0, 0.4), phi = prior_beta(20, 1.5), sigma = prior_inverse_gamma(4, 0.1))
  draws <- as.matrix(suppressWarnings(msv_fit(y, "zero", method = "bayes", draws = 2000, prior = prior)))
  expect_near(colMeans(draws), means, 0.2 * sds)
  expect_near(apply(draws, 2, sd) / sds, 1, 0.2)
})

test_that("ranks of draws from the prior are uniform in the exact posterior", {
  skip_unless_studies()
  ranks <- withr::with_seed(1, replicate(24, msv_calibration_ranks(60, 100)))
  expect_gt(min(apply(ranks, 1, function(u) ks.test(u, "punif")$p.value)), 0.002)
  expect_near(sd(ranks), sqrt(1 / 12), 0.03)
})

test_that("the exact posterior recovers the course notes' values, more sharply than QML", {
  skip_on_cran()
  withr::local_seed(2)
  y <- msv_series(merval_ypf, 1200)
  fit <- msv_fit(y, "zero", method = "bayes")
  quasi <- msv_fit(y, "zero")
  errors <- sqrt(diag(vcov(fit)))
  expect_identical(colnames(as.matrix(fit)), names(coef(quasi)))
  expect_near(coef(fit), merval_ypf, 3 * errors)
  expect_lt(median(errors / sqrt(diag(vcov(quasi)))), 0.8)
  expect_near(confint(fit)[8, ], quantile(as.matrix(fit)[, 8], c(0.025, 0.975)), 1e-12)
  skip_if_not_installed("posterior")
  expect_near(fit$ess / min(posterior::summarise_draws(posterior::as_draws(fit))$ess_bulk), 1, 0.05)
})
