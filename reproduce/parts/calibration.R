say("## Calibration")

section("Calibration of the posterior: 400 series of 300 returns, each from its own draw of the prior", {
  ranks <- replicate(400, calibration_ranks(300, 400))
  say("The true value's rank among the draws should be uniform: its counts by fifths, and a Kolmogorov-Smirnov test.")
  show_table(t(apply(ranks, 1, function(u) c(table(cut(u, 0:5 / 5)), p = round(ks.test(u, "punif")$p.value, 3)))))
})

section("The same for the multivariate posterior: 300 pairs of 200 returns", {
  ranks <- replicate(300, msv_calibration_ranks(200, 200))
  show_table(t(apply(ranks, 1, function(u) c(table(cut(u, 0:5 / 5)), p = round(ks.test(u, "punif")$p.value, 3)))))
})

section("The interval of `mu` beside a unit root: 600 draws, 40 seeds, against quadrature", {
  y <- MASS::SP500[1:2280]
  others <- expand.grid(sigma = exp(seq(-3.3, -2.1, by = 0.3)), nu = exp(seq(1.6, 2.35, by = 0.25)))
  others$log_prior <- dnorm(log(others$sigma), -1.5, 10, log = TRUE) + dnorm(log(others$nu), 2.5, 10, log = TRUE)
  below <- level_distribution(y, others, 10, log(mean(y^2)), "t")
  exact <- vapply(c(0.025, 0.975), function(p) uniroot(function(mu) below(mu) - p, c(-30, 30))$root, 1)
  ends <- replicate(40, c(confint(svm_bayes(y, "t", "zero", draws = 600), "mu")))
  show_table(round(cbind(quadrature = exact, mean = rowMeans(ends), sd = apply(ends, 1, sd)), 1))
})
