section("Calibration of the posterior: 400 series of 300 returns, each from its own draw of the prior", {
  prior <- svm_prior(
    beta0 = prior_normal(0.1, 0.2), mu = prior_normal(0, 1), phi = prior_beta(20, 1.5),
    sigma = prior_inverse_gamma(4, 0.3), nu = prior_exponential(0.1, shift = 2), rho = prior_beta(4, 4)
  )
  ranks <- replicate(400, {
    truth <- c(
      beta0 = rnorm(1, 0.1, 0.2), mu = rnorm(1), phi = 2 * rbeta(1, 20, 1.5) - 1,
      sigma = sqrt(1 / rgamma(1, 4, 0.3)), nu = 2 + rexp(1, 0.1), rho = 2 * rbeta(1, 4, 4) - 1
    )
    draws <- as.matrix(svm_bayes(svm_simulate(300, truth, "t")$y, "t", "constant", TRUE, prior = prior, draws = 400))
    (rowSums(t(draws) < truth) + runif(6)) / 401
  })
  say("The true value's rank among the draws should be uniform: its counts by fifths, and a Kolmogorov-Smirnov test.")
  show_table(t(apply(ranks, 1, function(u) c(table(cut(u, 0:5 / 5)), p = round(ks.test(u, "punif")$p.value, 3)))))
})
