window <- dax[1101:1700]
informed <- svm_prior(mu = prior_normal(0, 2), phi = prior_beta(20, 1.5), sigma = prior_gamma(2, 30))

test_that("both samplers agree with brute-force quadrature", {
  skip_on_cran()
  grid <- expand.grid(
    mu = seq(-5, 4, length.out = 37), psi = seq(2.2, 10, length.out = 14), omega = seq(-3.3, -1, length.out = 13)
  )
  natural <- cbind(mu = grid$mu, phi = tanh(grid$psi / 2), sigma = exp(grid$omega))
  items <- lapply(seq_len(nrow(grid)), function(i) list(fixed = natural[i, ], start = natural[i, ]))
  request <- data_request(fit_task(window, mean = "zero"))
  loglik <- vapply(run_batch("fit", request, items, svm_control(), "Grid"), `[[`, 1, "loglik")
  share <- plogis(grid$psi)
  prior <- dnorm(grid$mu, 0, 2) * dbeta(share, 20, 1.5) * share * (1 - share) *
    dgamma(natural[, 3]^2, 2, 30) * 2 * natural[, 3]^2
  mass <- prior * exp(loglik - max(loglik))
  marginal <- max(loglik) + log(sum(mass) * 0.25 * 0.6 * 2.3 / 12)
  for (sampler in c("importance", "mcmc")) {
    set.seed(1)
    fit <- expect_no_warning(svm_bayes(window, mean = "zero", prior = informed, draws = 4000, sampler = sampler))
    expect_identical(fit$sampler, sampler)
    expect_near(coef(fit), colSums(natural * mass) / sum(mass), 4 * fit$mcse)
    expect_near(colMeans(as.matrix(fit)), coef(fit), 4 * fit$mcse)
    expect_near(fit$criteria[["log_marginal"]], marginal, 4 * fit$criteria[["log_marginal_se"]] + 0.01)
    expect_near(fit$criteria[["EAIC"]] - 6, -2 * sum(loglik * mass) / sum(mass), 0.25)
  }
})

test_that("a few draws find the long tails that a unit root gives mu", {
  skip_on_cran()
  y <- withr::with_seed(2, svm_simulate(500, c(mu = 0, phi = 0.98, sigma = 0.15))$y)
  for (level_sd in c(10, 100)) {
    prior <- svm_prior(mu = prior_normal(0, level_sd))
    below <- level_distribution(y, data.frame(sigma = 0.15, log_prior = 0), level_sd)
    fits <- lapply(1:6, function(seed) {
      withr::with_seed(seed, svm_bayes(y, mean = "zero", fixed = c(sigma = 0.15), prior = prior, draws = 600))
    })
    ends <- vapply(fits, confint, c(1, 1), "mu")
    expect_near(below(ends), c(0.025, 0.975), 0.015)
    expect_gt(min(vapply(fits, `[[`, 1, "ess_tail")), 250)
  }
})

test_that("ranks of draws from the prior are uniform", {
  skip_unless_studies()
  set.seed(2)
  ranks <- replicate(60, calibration_ranks(60, 200))
  expect_gt(min(apply(ranks, 1, function(u) ks.test(u, "punif")$p.value)), 0.002)
})

test_that("the paper's modes and criteria are reproduced on its grid and priors", {
  y <- shared_returns("sp500.csv", "1990-01-05", "2012-12-31")
  printed <- rbind(
    normal = c(-0.2018, 5.2672, -2.0195, NA, 15705.3, 15708.4, 15728.3),
    t = c(-0.3757, 5.6073, -2.2071, 2.3947, 15663.2, 15667.3, 15694.0),
    slash = c(-0.6110, 5.5271, -2.1592, 1.0477, 15672.4, 15676.5, 15703.2),
    vg = c(-0.1699, 5.6711, -2.2427, 1.9977, 15656.0, 15660.1, 15686.8)
  )
  set.seed(3)
  fits <- sapply(rownames(printed), simplify = FALSE, function(family) {
    prior <- svm_prior(mu = prior_normal(0, 10))
    suppressWarnings(svm_bayes(y, family, "zero", control = svm_control(100, c(-3, 3)), prior = prior, draws = 500))
  })
  for (family in names(fits)) {
    mode <- fits[[family]]$mode
    expect_near(c(mode[1], 2 * atanh(mode[2]), log(mode[-(1:2)])), printed[family, seq_along(mode)], 0.05)
    expect_near(fits[[family]]$criteria[c("DIC", "EAIC", "EBIC")], printed[family, 5:7], 5)
  }
  expect_identical(compare_fits(fits)$model, c("vg", "t", "slash", "normal"))
})

test_that("hard cases work or warn", {
  skip_on_cran()
  set.seed(4)
  expect_warning(flat <- svm_bayes(rnorm(200), mean = "zero", draws = 500), "barely show volatility clustering")
  expect_true(flat$converged)
  walk <- rnorm(600) * exp(cumsum(rnorm(600, 0, 0.15)) / 2)
  expect_gt(confint(svm_bayes(walk, mean = "zero", draws = 500), "phi")[2], 0.999)
  nikkei <- shared_returns("nikkei.csv", "1998-01-05", "2011-06-30")
  expect_warning(svm_bayes(nikkei, "t", draws = 500), "barely identify `nu`")
  sound <- list(pareto_k = 0.6, pareto_k_limit = 0.67, rhat = 1, ess = 900, ess_tail = 500, draws = matrix(0, 1000))
  expect_null(c(weights_warning(sound), chain_warning(sound)))
  expect_match(weights_warning(replace(sound, "pareto_k", 0.68)), "mcmc")
  expect_match(chain_warning(replace(sound, "rhat", 1.2)), "not mixed")
  expect_match(chain_warning(replace(sound, "ess_tail", 50)), "50 in the tails")
})

test_that("where far draws decide a mean, the median stands in and is named", {
  skip_on_cran()
  set.seed(1)
  y <- svm_simulate(1000, c(mu = 0, phi = 0.97, sigma = 0.2))$y
  fit <- suppressWarnings(svm_bayes(y, "t", "zero", draws = 500))
  expect_identical(fit$coef_type[c("phi", "nu")], c(phi = "mean", nu = "median"))
  expect_equal(coef(fit)[["nu"]], median(fit$draws[, "nu"]))
  expect_equal(sqrt(vcov(fit)["nu", "nu"]), mad(fit$draws[, "nu"]))
  expect_output(print(fit), "mean of `nu`, so coef\\(\\) gives the median")
})

test_that("a posterior's forecasts vary between seeds by the error that they report", {
  skip_on_cran()
  y <- shared_returns("sp500.csv", "1998-01-05", "2011-06-30")[2200:2720]
  runs <- do.call(rbind, lapply(1:8, function(seed) {
    fit <- withr::with_seed(seed, suppressWarnings(svm_bayes(y, "t", "constant", draws = 1000)))
    cbind(tail_risk(fit, 0.01), sd = predict(fit)$sd)
  }))
  expect_near(log(c(sd(runs$var) / mean(runs$var_se), sd(runs$es) / mean(runs$es_se))), 0, log(2))
  expect_lt(max(runs$var_se), 0.05)
  expect_lt(sd(runs$sd) / mean(runs$sd), 0.01)
})

test_that("diagnostics agree with the packages loo and posterior", {
  skip_on_cran()
  skip_if_not_installed("loo")
  skip_if_not_installed("posterior")
  set.seed(5)
  weighted <- svm_bayes(window, mean = "zero", prior = informed, draws = 1000)
  smoothed <- suppressWarnings(loo::psis(pmax(weighted$log_weights, -1e5), r_eff = 1))
  expect_near(c(weighted$pareto_k, weighted$ess), unlist(smoothed$diagnostics[c("pareto_k", "n_eff")]), c(1e-3, 1))
  chained <- update(weighted, sampler = "mcmc")
  draws <- posterior::as_draws_df(chained)
  expect_identical(posterior::nchains(draws), 4L)
  table <- posterior::summarise_draws(draws, "rhat", "ess_bulk", "ess_tail")
  expect_near(chained$rhat, table$rhat, 1e-6)
  expect_near(c(chained$ess / min(table$ess_bulk), chained$ess_tail / min(table$ess_tail)), 1, 0.02)
  expect_equal(weighted$pareto_k_limit, min(0.7, 1 - 1 / log10(length(weighted$log_weights))))
})

test_that("draws follow set.seed() on any number of threads, and in any units", {
  skip_on_cran()
  draw <- function(threads, unit = 1, sampler = "auto") {
    control <- svm_control(threads = threads)
    withr::with_seed(6, svm_bayes(unit * window, control = control, draws = 200, sampler = sampler))$draws
  }
  expect_identical(draw(1), draw(2))
  expect_identical(draw(1, sampler = "mcmc"), draw(2, sampler = "mcmc"))
  expect_near(draw(2, 0.01)[, "mu"] + 2 * log(100), draw(2)[, "mu"], 1e-3)
})

test_that("decoding and forecasts average over the posterior", {
  skip_on_cran()
  set.seed(7)
  x <- cbind(x = rnorm(150))
  fit <- svm_bayes(window[1:150], "skew_t", "constant", TRUE, x, fixed = c(nu = 8), prior = informed, draws = 100)
  each <- lapply(1:100, function(i) filter_at(window[1:150], fit$draws[i, ], "skew_t", xreg = x))
  risk <- tail_risk(fit, 0.05, newxreg = 1)$var
  expect_near(mean(vapply(each, function(one) forecast_distribution(one, newxreg = 1)$cdf(risk), 1)), 0.05, 1e-5)
  path <- decode(fit)
  expect_near(path$h, rowMeans(vapply(each, function(one) decode(one)$h, path$h)), 1e-4)
  paths <- draw_paths(fit, 3000)
  expect_near(rowMeans(paths), path$h, 5 * path$h_sd / sqrt(3000))
  expect_near(mean(paths > 2 * log(path$upper)), 0.025, 0.005)
  expect_identical(dim(simulate(fit, 3, continue = TRUE, newxreg = 1:2)), c(2L, 3L))
  picture <- drawn(plot(fit))
  expect_text(picture, c(colnames(as.matrix(fit)), "Prior"))
  ends <- quantile(fit$draws[, "mu"], c(0.001, 0.999), names = FALSE)
  curves <- Filter(function(y) length(y) == 512, picture$y)
  expect_near(curves[[6]][c(1, 512)], dnorm(ends, 0, 2), 0.02)
  expect_line(drawn(plot(fit, "pairs")), fit$draws[, "phi"])
  expect_line(drawn(plot(fit, "trace")), fit$draws[, "rho"])
  expect_line(drawn(plot(fit, "volatility")), path$sd)
  expect_output(print(fit), "DIC.*WAIC")
  expect_refusal(bootstrap_fit(fit), "point estimate")
})

test_that("drawn paths have the joint law of the dense smoother", {
  skip_on_cran()
  params <- c(typical, rho = -0.6)
  dense <- dense_filter(dax[1:40], params, m = 120, range = c(-6, 6))
  ratio <- dense_smoother(dense)[36, ] / pmax(dense$predicted[36, ], 1e-300)
  joint <- dense$filtered[35, ] * dense$transition(35) * rep(ratio, each = 120)
  paths <- withr::with_seed(8, draw_paths(filter_at(dax[1:40], params), 4000))
  expect_near(mean((paths[36, ] - paths[35, ])^2) / sum(joint * outer(dense$h, dense$h, "-")^2), 1, 0.08)
})

test_that("priors have their densities, and unsuitable ones are refused", {
  x <- c(0.2, 0.9)
  density <- function(prior, lower, upper = Inf, at = x) prior_density(prior, c(lower = lower, upper = upper), at)
  expect_equal(density(prior_beta(5, 1.5), -1, 1), dbeta((x + 1) / 2, 5, 1.5) / 2)
  expect_equal(density(prior_inverse_gamma(3, 0.1), 0), dgamma(1 / x^2, 3, 0.1) * 2 / x^3)
  expect_equal(density(prior_exponential(0.1, 2), 0, at = 2 + x), dexp(x, 0.1))
  expect_equal(density(prior_normal(1, 2), 0), dlnorm(x, 1, 2))
  expect_refusal(svm_prior(mu = prior_beta(1, 1)), "`mu` must come from `prior_normal")
  expect_refusal(prior_gamma(1, -1), "`rate`")
  expect_refusal(svm_bayes(dax, prior = svm_prior(xreg = list(z = prior_normal(0, 1)))), "`z`")
  expect_refusal(svm_bayes(dax, fixed = typical), "fixed")
})
