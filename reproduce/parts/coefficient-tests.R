# How often the tests of tidy() reject a true null, and how often sandwich intervals miss.

plain <- c(mu = 0, phi = 0.97, sigma = 0.15)
sv_returns <- function(..., family = "normal") svm_simulate(1000, c(plain, ...), family)$y
persistent <- function(name, memory = 0.8) {
  matrix(stats::arima.sim(list(ar = memory), 1000) * sqrt(1 - memory^2), dimnames = list(NULL, name))
}
garch_returns <- function() {
  y <- stats::rt(1100, 8) * sqrt(6 / 8)
  variance <- 1
  for (t in seq_along(y)) {
    y[t] <- sqrt(variance) * y[t]
    variance <- 0.02 + 0.08 * y[t]^2 + 0.9 * variance
  }
  utils::tail(y, 1000)
}
# Returns and a measure whose log-variance follows the last day's measure alone.
measured_returns <- function(memory = 0.8) {
  measure <- c(stats::arima.sim(list(ar = memory), 1001, sd = 0.5))
  list(y = exp(memory * measure[-1001] / 2) * stats::rnorm(1000), realized = exp(measure[-1]))
}
two_states <- function() {
  cumsum(stats::runif(1000) < 0.03) %% 2
}

# Each fits one series, of 1,000 days unless it says otherwise. The coefficients that tidy() tests are zero in the
# model behind it, but for HAR's `beta_day`.
null_fits <- list(
  "Skew normal" = function() svm_fit(sv_returns(), "sn", "constant"),
  "Skew-normal t" = function() svm_fit(sv_returns(nu = 8, family = "t"), "sn_t", "constant"),
  "Leverage, 300 days" = function() svm_fit(sv_returns()[1:300], mean = "constant", leverage = TRUE),
  "SV in mean, with leverage" = function() svm_fit(sv_returns(nu = 8, family = "t"), "t", leverage = TRUE),
  "Regressors and seasons" = function() {
    svm_fit(sv_returns(), mean = "constant", xreg = persistent("x"), vreg = persistent("v"), season = 3)
  },
  "A measure" = function() {
    path <- svm_simulate(1000, c(plain, xi = 0, omega = 0.5, tau1 = 0, tau2 = 0))
    svm_fit(path$y, mean = "constant", leverage = TRUE, realized = path$realized)
  },
  "Two components" = function() {
    y <- svm_simulate(1000, c(mu = 0, phi = 0.8, sigma = 0.3, phi_slow = 0.99, sigma_slow = 0.1))$y
    svm_fit(y, mean = "constant", leverage = TRUE, components = 2)
  },
  QML = function() svm_fit(sv_returns(), mean = "ar1", leverage = TRUE, xreg = persistent("x"), method = "qml"),
  GMM = function() svm_fit(sv_returns(), mean = "ar1", xreg = persistent("x"), method = "gmm"),
  GJR = function() baseline_fit(garch_returns(), "gjr"),
  APARCH = function() baseline_fit(garch_returns(), "aparch"),
  "Realized GARCH" = function() with(measured_returns(), baseline_fit(y, "realized_garch", "normal", realized)),
  HAR = function() with(measured_returns(), baseline_fit(y, "har", "normal", realized)),
  Regimes = function() regime_fit(matrix(stats::rnorm(2000), 1000) * (1 + two_states()), starts = 4),
  "Regimes of zeros and ones" = function() {
    regime_fit(stats::runif(1000) < 0.2 + 0.6 * two_states(), 2, "bernoulli", trend = TRUE, starts = 4)
  },
  Multivariate = function() msv_fit(cbind(a = sv_returns(), b = sv_returns())),
  Spline = function() {
    svm_fit(sv_returns(nu = 8, family = "t"), svm_spline(lambda = 1024), "ar1", xreg = persistent("x"))
  }
)

null_sizes <- function(name, replicates) {
  tables <- replicate(replicates, tidy(null_fits[[name]]()), simplify = FALSE)
  p <- sapply(tables, function(table) stats::setNames(table$p.value, table$term))
  p <- p[rowSums(!is.na(p)) > 0 & rownames(p) != "beta_day", , drop = FALSE]
  data.frame(
    model = name, term = rownames(p), tests = rowSums(!is.na(p)),
    rejected = round(100 * rowMeans(p < 0.05, na.rm = TRUE), 1), row.names = NULL
  )
}

volatile <- function(errors) exp(svm_simulate(1000, plain)$h / 2) * c(errors)
sandwich_fits <- list(
  "The true model" = function() {
    svm_fit(sv_returns(nu = 8, rho = -0.4, family = "t"), "t", "constant", TRUE, persistent("x"))
  },
  "Normal errors for t(5)" = function() svm_fit(sv_returns(nu = 5, family = "t"), mean = "constant"),
  "AR(0.5) errors" = function() svm_fit(volatile(persistent("e", 0.5)), mean = "constant", xreg = persistent("x")),
  "A slow regressor left out" = function() {
    svm_fit(sv_returns() + 0.3 * c(persistent("z", 0.95)), mean = "constant", xreg = persistent("x", 0.95))
  }
)

# Under a wrong model, the median estimate stands for the value that a parameter of the volatility tends to.
sandwich_misses <- function(name, replicates) {
  fits <- replicate(replicates, sandwich_fits[[name]](), simplify = FALSE)
  estimates <- sapply(fits, coef)
  truth <- c(beta0 = 0, x = 0, plain, nu = 8, rho = -0.4)[rownames(estimates)]
  if (name != "The true model") {
    truth[names(plain)] <- apply(estimates[names(plain), ], 1, stats::median)
  }
  missed <- function(type) {
    outside <- sapply(fits, function(fit) rowSums(confint(fit, type = type) > truth) != 1)
    shares <- 100 * rowMeans(outside, na.rm = TRUE)
    round(c(shares, all = mean(shares)), 1)
  }
  hessian <- missed("hessian")
  data.frame(model = name, term = names(hessian), hessian, sandwich = missed("sandwich"), row.names = NULL)
}

say("## Tests of coefficients")
section("The per cent of 400 series in which `tidy()` rejects a true null at the 5% level", {
  show_table(do.call(rbind, lapply(names(null_fits), null_sizes, 400)))
})
section("The per cent of 300 series in which a 95% interval misses", {
  show_table(do.call(rbind, lapply(names(sandwich_fits), sandwich_misses, 300)))
})
