# Studies that the tests run small, and the reproduction report runs large.

# The longest studies run in CI, and wherever LATENTVOL_STUDIES is set. A quick test guards the code of each.
runs_studies <- function() {
  nzchar(Sys.getenv("LATENTVOL_STUDIES"))
}

skip_unless_studies <- function() {
  testthat::skip_if_not(runs_studies(), "LATENTVOL_STUDIES is not set")
}

# One series of the sweep over families, lengths, units and parameters.
sweep_draw <- function() {
  family <- sample(c("normal", "t", "gt", "slash", "vg", "skew_t"), 1)
  mean <- sample(c("zero", "constant", "ar1", "in_mean"), 1)
  days <- round(exp(runif(1, log(50), log(3000))))
  unit <- 10^runif(1, -8, 8)
  phi <- if (runif(1) < 0.8) 1 - 10^runif(1, -2.7, -0.7) else runif(1, -0.9, 0.8)
  nu <- exp(runif(1, log(3), log(40))) / if (family == "slash") 2.5 else 1
  truth <- c(
    c(beta0 = rnorm(1, 0, 0.1) * unit, beta1 = runif(1, -0.3, 0.3), beta2 = rnorm(1, 0, 0.05) / unit)[
      seq_len(match(mean, c("constant", "ar1", "in_mean"), 0))
    ],
    mu = 2 * log(unit), phi = phi, sigma = runif(1, 0.1, 1.5) * sqrt(1 - phi^2),
    nu = if (family != "normal") nu, skew = if (family == "skew_t") exp(rnorm(1, 0, 0.2)),
    rho = if (runif(1) < 0.2) runif(1, -0.8, 0.4)
  )
  list(y = svm_simulate(days, truth, family)$y, family = family, mean = mean, truth = truth)
}

# How far its fit falls short of the true parameters' log-likelihood.
sweep_case <- function(seed) {
  set.seed(seed)
  case <- sweep_draw()
  fit <- suppressWarnings(svm_fit(case$y, case$family, case$mean, "rho" %in% names(case$truth)))
  data.frame(
    seed, family = case$family, days = length(case$y),
    shortfall = suppressWarnings(svm_loglik(case$y, case$truth, case$family)) - fit$loglik,
    warned = length(fit$warnings) > 0, converged = fit$converged,
    finite = all(is.finite(c(coef(fit), fit$loglik, diag(fit$covariance)[fit$status == "estimated"])))
  )
}

# Draws parameters from a prior and a series from them. Gives the rank of each true value among the
# posterior's draws, between 0 and 1.
calibration_ranks <- function(days, draws) {
  prior <- svm_prior(
    beta0 = prior_normal(0.1, 0.2), mu = prior_normal(0, 1), phi = prior_beta(20, 1.5),
    sigma = prior_inverse_gamma(4, 0.3), nu = prior_exponential(0.1, shift = 2), rho = prior_beta(4, 4)
  )
  truth <- c(
    beta0 = rnorm(1, 0.1, 0.2), mu = rnorm(1), phi = 2 * rbeta(1, 20, 1.5) - 1,
    sigma = sqrt(1 / rgamma(1, 4, 0.3)), nu = 2 + rexp(1, 0.1), rho = 2 * rbeta(1, 4, 4) - 1
  )
  y <- svm_simulate(days, truth, "t")$y
  fit <- suppressWarnings(svm_bayes(y, "t", "constant", TRUE, prior = prior, draws = draws))
  (rowSums(t(as.matrix(fit)) < truth) + runif(6)) / (draws + 1)
}

# The same for the multivariate model of two series.
msv_calibration_ranks <- function(days, draws) {
  prior <- svm_prior(mu = prior_normal(0, 1), phi = prior_beta(20, 1.5), sigma = prior_inverse_gamma(4, 0.3))
  truth <- c(rnorm(2), 2 * rbeta(2, 20, 1.5) - 1, sqrt(1 / rgamma(2, 4, 0.3)), runif(2, -1, 1))
  fit <- suppressWarnings(msv_fit(msv_series(truth, days), "zero", method = "bayes", draws = draws, prior = prior))
  (rowSums(t(as.matrix(fit)) < truth) + runif(8)) / (draws + 1)
}

# Two series, simulated in plain R from values in the order of coef().
msv_series <- function(values, days) {
  pair <- function(correlation) matrix(rnorm(2 * days), days) %*% chol(matrix(c(1, correlation, correlation, 1), 2))
  h <- t(t(pair(values[8])) * values[5:6])
  first <- values[5:6] %o% values[5:6] * (values[8] + diag(1 - values[8], 2)) / (1 - values[3:4] %o% values[3:4])
  h[1, ] <- rnorm(2) %*% chol(first)
  h <- vapply(1:2, function(i) values[i] + c(stats::filter(h[, i], values[2 + i], "recursive")), numeric(days))
  exp(h / 2) * pair(values[7])
}

# Table 2 of the course notes, which prints no levels.
merval_ypf <- c(0, 0, 0.9302, 0.9689, sqrt(0.1627), sqrt(0.0476), 0.8354, 0.5272)

# Returns whose shocks have a t copula with moving correlation, simulated in plain R. Each variance is a GARCH process
# of its own past, so the copula ties the one-step forecasts.
copula_series <- function(days, size, a, b, df) {
  loadings <- runif(size, 0.4, 0.8)
  target <- q <- loadings %o% loadings + diag(1 - loadings^2)
  y <- matrix(0, days, size, dimnames = list(NULL, paste0("s", seq_len(size))))
  variance <- rep(1, size)
  for (t in seq_len(days)) {
    x <- drop(rnorm(size) %*% chol(cov2cor(q))) / sqrt(rchisq(1, df) / df)
    q <- (1 - a - b) * target + a * (df - 2) / df * x %o% x + b * q
    y[t, ] <- sqrt(variance * 0.75) * qt(pt(x, df), 8)
    variance <- 0.02 + 0.06 * y[t, ]^2 + 0.92 * variance
  }
  y
}

# Three markets in plain R. Each moves a vector of standard deviations on by a day, and gives that day's returns too.
study_markets <- list(
  normal = function(sd) list(y = rnorm(length(sd), 0, sd), sd = sd),
  gjr = function(sd) {
    y <- sd * rt(length(sd), 7) * sqrt(5 / 7)
    list(y = y, sd = sqrt(0.02 + (0.02 + 0.12 * (y < 0)) * y^2 + 0.9 * sd^2))
  },
  sv = function(sd) {
    z <- rnorm(length(sd))
    shock <- 0.17 * (0.8 * rnorm(length(sd)) - 0.6 * z)
    list(y = sd * z / sqrt(rchisq(length(sd), 12) / 12), sd = exp(0.98 * log(sd) + shock / 2))
  }
)

# The right forecasts of a market's sum over some days, as functions of today's standard deviation.
right_forecasts <- function(market, steps, alpha, paths) {
  grid <- exp(seq(-1.6, 2, by = 0.3))
  sums <- lapply(grid, function(start) {
    state <- list(sd = rep(start, paths))
    total <- 0
    for (day in seq_len(steps)) {
      state <- market(state$sd)
      total <- total + state$y
    }
    sort(total / start)
  })
  tails <- function(f) {
    curves <- lapply(alpha, function(level) {
      stats::approxfun(log(grid), vapply(sums, function(sorted) f(sorted[seq_len(level * paths)]), 1), rule = 2)
    })
    function(sd) sd * vapply(curves, function(curve) curve(log(sd)), sd)
  }
  probability <- function(y, sd) {
    at <- pmin(length(grid) - 1e-9, pmax(1, 1 + (log(sd) + 1.6) / 0.3))
    shares <- vapply(sums, function(sorted) (findInterval(y / sd, sorted) + 0.5) / (paths + 1), y)
    rowSums(shares * pmax(0, 1 - abs(outer(at, seq_along(grid), "-"))))
  }
  list(var = tails(max), es = tails(mean), probability = probability)
}

# How often each test rejects right forecasts at the 5% level, and how often the traffic light is not green.
# The ranking tests get three forecasts with equally large errors.
test_sizes <- function(market, steps, windows, replicates, alpha = c(0.01, 0.05), paths = 4e5) {
  right <- right_forecasts(market, steps, alpha, paths)
  state <- list(sd = rep(1, replicates))
  y <- sd <- matrix(0, windows + steps - 1, replicates)
  for (t in -100:nrow(y)) {
    sd[max(1, t), ] <- state$sd
    state <- market(state$sd)
    y[max(1, t), ] <- state$y
  }
  inside <- asNamespace("latentvol")
  settings <- inside$external_settings(alpha, "lower", steps)
  rejections <- vapply(seq_len(replicates), FUN.VALUE = matrix(NA, length(alpha), 9), function(k) {
    sums <- rowSums(stats::embed(y[, k], steps))
    own <- sd[seq_len(windows), k]
    data <- list(series = inside$as_returns(sums), var = right$var(own), es = right$es(own))
    data$residual <- qnorm(right$probability(sums, own))
    tests <- inside$external_backtest(data, settings, "")$tests
    errors <- replicate(3, exp(stats::filter(rnorm(windows, 0, 0.1), 0.5, "recursive")))
    ranking <- vapply(seq_along(alpha), FUN.VALUE = c(dm_p = 1, mcs_p = 1), function(i) {
      gaps <- sums - data$var[, i] * errors
      losses <- gaps * (alpha[i] - (gaps < 0))
      c(inside$diebold_mariano_p(losses[, 1] - losses[, 2], steps), min(inside$confidence_set_p(losses, steps)))
    })
    p <- tests[c("kupiec_p", "independence_p", "christoffersen_p", "shortfall_p", "dq_p", "es_p")]
    cbind(cbind(as.matrix(p), t(ranking)) < 0.05, not_green = tests$traffic_light != "green")
  })
  apply(rejections, 1:2, mean)
}
