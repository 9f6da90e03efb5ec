say("## Simulation studies")

section("Stochastic volatility in mean with t errors: 300 series of 2,500 returns", {
  truth <- c(beta0 = 0.2, beta1 = 0.07, beta2 = -0.18, mu = 0.1, phi = 0.98, sigma = 0.1, nu = 10)
  fits <- svm_fit_many(replicate(300, svm_simulate(2500, truth, "t")$y), "t")
  estimates <- vapply(fits, coef, truth)
  say(
    "Table 2, for its finest grid: the mean, and the mean absolute deviation over the true value. Its column of mean",
    "squared errors contradicts these two, and is left out. Its `nu` scatters less than ours, as it would if",
    "its searches stopped early, like those behind its Tables 4 and 5."
  )
  printed <- cbind(
    c(0.1963, 0.0694, -0.1759, 0.1039, 0.9812, 0.0965, 10.5141),
    c(0.2535, 0.2473, 0.2577, 0.9058, 0.0063, 0.1629, 0.1620)
  )
  rownames(printed) <- names(truth)
  beside(printed, cbind(mean = rowMeans(estimates), deviation = rowMeans(abs(estimates / truth - 1))), 4)
  say("The share of our 95% intervals that hold the true value.", sum(glance(fits)$converged), "searches converged.")
  table <- tidy(fits, conf.int = TRUE)
  held <- table$conf.low < truth & truth < table$conf.high
  show_table(rbind(round(tapply(held, table$term, mean, na.rm = TRUE)[names(truth)], 3)))
})
