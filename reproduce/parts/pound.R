say("## The pound against the dollar, 1981 to 1985")

# Each cell is "printed / ours". `digits` is recycled over the columns.
beside <- function(printed, ours, digits) {
  places <- rep_len(digits, ncol(printed))[col(printed)]
  cells <- sub("^NA / ", "- / ", sprintf("%.*f / %.*f", places, printed, places, ours))
  array(cells, dim(printed), list(rownames(printed), colnames(ours)))
}

section("The series of Harvey, Ruiz and Shephard, less its mean", {
  y <- suppressMessages(read_returns(data_file("pound_dollar.csv")))$return
  show_table(round(describe_returns(y)[2:8], 4))
  y <- y - mean(y)
  say("The maximum with normal errors, beside that of a plain dense filter.")
  fit <- svm_fit(y, mean = "zero")
  dense <- rbind(c(-0.9193, 0.97413, 0.17148, -918.6526))
  show_table(beside(dense, rbind(c(coef(fit), logLik = fit$loglik)), c(4, 5, 5, 4)))
  say("That model against one with t errors, and one with leverage.")
  larger <- list(t = update(fit, family = "t"), leverage = update(fit, leverage = TRUE))
  show_table(t(sapply(larger, function(other) signif(unlist(anova(fit, other)[2, c("Chisq", "Df", "Pr(>Chisq)")]), 3))))
  say(
    "The posterior means that Kim, Shephard and Chib (1998) print, beside ours. The priors are the usual ones for this",
    "series: N(0, 10) for `mu`, Beta(20, 1.5) for (1 + `phi`) / 2, and an inverse gamma of 2.5 and 0.025 for `sigma`",
    "squared. The mean of `beta` rests on the few draws with `phi` next to 1, so its median is given too."
  )
  prior <- svm_prior(mu = prior_normal(0, sqrt(10)), phi = prior_beta(20, 1.5), sigma = prior_inverse_gamma(2.5, 0.025))
  draws <- as.matrix(svm_bayes(y, mean = "zero", prior = prior, draws = 20000))
  draws <- cbind(draws[, c("phi", "sigma")], beta = exp(draws[, "mu"] / 2))
  printed <- rbind(mean = c(0.97779, 0.1585, 0.64733), median = NA)
  show_table(beside(printed, rbind(colMeans(draws), apply(draws, 2, median)), 5))
})
