past <- dax[1:120]

test_that("the first step agrees with the dense filter, and VaR and ES with integration", {
  for (family in names(shapes)) {
    params <- c(typical, shapes[[family]], if (family %in% c("normal", "skew_t")) c(rho = -0.5))
    fit <- filter_at(past, params, family)
    dense <- dense_filter(past, params, family, m = 120, range = c(-6, 6))
    centre <- 0.1 - 0.05 * past[120] - 0.06 * exp(dense$h)
    scale <- exp(dense$h / 2)
    density <- Vectorize(function(y) sum(dense$last * base_density((y - centre) / scale, family, params) / scale))
    moment <- function(k, upper = Inf) integrate(function(y) y^k * density(y), -Inf, upper, rel.tol = 1e-9)$value

    step <- predict(fit, level = 0.9)
    expect_near(c(step$mean, step$sd), c(moment(1), sqrt(moment(2) - moment(1)^2)), 1e-5)
    expect_near(c(moment(0, step$lower), moment(0, step$upper)), c(0.05, 0.95), 1e-6)
    expect_near(step$volatility, exp(sum(dense$last * dense$h) / 2), 1e-6)
    risk <- tail_risk(fit, 0.01)
    expect_near(c(moment(0, risk$var), moment(1, risk$var) / 0.01), c(0.01, risk$es), c(1e-7, 1e-5))
    whole <- forecast_distribution(fit)
    expect_near(whole$density(c(-3, 0.4)), density(c(-3, 0.4)), 1e-6)
    expect_equal(whole$cdf(c(whole$quantile(c(0, 0.3, 0.999, 1)), NA)), c(0, 0.3, 0.999, 1, NA))
  }
})

test_that("later steps without a lag are exact, and settle at the stationary distribution", {
  params <- c(typical[4:6], nu = 7, rho = -0.5)
  fit <- filter_at(past, params, "t")
  steps <- predict(fit, 400)
  padded <- decode(filter_at(c(past, rep(NA, 5)), params, "t"), "predicted")
  expect_near(steps$volatility[1:5], padded$volatility[121:125], 1e-7)
  expect_near(steps$sd[400]^2, 7 / 5 * exp(0.5 * 0.04 / (1 - 0.96^2)), 1e-6)
  expect_true(all(steps$lower_se == 0))
})

test_that("simulated steps agree with plain simulation, within their stated errors", {
  skip_on_cran()
  params <- c(beta0 = 0.1, beta1 = 0.5, beta2 = -0.3, typical[4:6], nu = 9, rho = -0.7)
  fit <- filter_at(past, params, "t")
  set.seed(1)
  dense <- dense_filter(past, params, "t", m = 120, range = c(-6, 6))
  h <- sample(dense$h, 4e5, TRUE, dense$last)
  y <- past[120]
  total <- 0
  for (step in 1:4) {
    error <- rt(4e5, 9)
    y <- 0.1 + 0.5 * y - 0.3 * exp(h) + exp(h / 2) * error
    total <- total + y
    h <- 0.96 * h + 0.2 * (-0.7 * qnorm(pt(error, 9)) + sqrt(0.51) * rnorm(4e5))
  }
  step <- predict(fit, 4)[4, ]
  expect_near(c(step$mean, step$sd, step$lower), c(mean(y), sd(y), quantile(y, 0.025)), c(0.005, 0.005, 0.025))
  risks <- replicate(25, unlist(tail_risk(fit, 0.05, 4, cumulative = TRUE, n_sim = 4000)[4, 3:6]))
  cut <- quantile(total, 0.05)
  expect_near(rowMeans(risks[1:2, ]), c(cut, mean(total[total < cut])), c(0.06, 0.09))
  expect_near(apply(risks[1:2, ], 1, sd) / rowMeans(risks[3:4, ]), 1, 0.4)
  expect_near(quantile(colSums(simulate(fit, 20000, n = 4, continue = TRUE)), 0.05), cut, 0.15)
  expect_identical(withr::with_seed(2, predict(fit, 3)), withr::with_seed(2, predict(fit, 3)))
})

test_that("a moment that does not exist is not a number", {
  heavy <- predict(filter_at(past, c(typical, nu = 1.8), "t"), 2, n_sim = 500)
  expect_true(all(heavy$sd == Inf & is.finite(heavy$mean) & is.finite(heavy$lower)))
  wild <- filter_at(past, c(typical, nu = 0.45), "slash")
  expect_identical(predict(wild, 2, n_sim = 500)$mean, c(NA_real_, NA_real_))
  expect_identical(tail_risk(wild, 0.01, 2, n_sim = 500)$es, c(-Inf, -Inf))
})

test_that("forecasts are in the units of the data", {
  percent <- tail_risk(svm_fit(dax, "t"))
  expect_near(100 * unlist(tail_risk(svm_fit(dax / 100, "t"))[c("var", "es")]), c(percent$var, percent$es), 1e-5)
})

test_that("a regressor's value for a step moves that step", {
  set.seed(3)
  x <- cbind(a = rnorm(120), b = rnorm(120))
  for (used in list("a", c("a", "b"))) {
    params <- c(beta0 = 0.1, c(a = 2, b = -3)[used], typical[4:6])
    fit <- filter_at(past, params, xreg = x[, used, drop = FALSE])
    flat <- matrix(0, 3, length(used), dimnames = list(NULL, used))
    bumped <- flat
    bumped[2, ] <- 1
    shift <- c(0, sum(params[used]), 0)
    change <- predict(fit, 3, newxreg = bumped[, rev(used), drop = FALSE]) - predict(fit, 3, newxreg = flat)
    expect_near(c(change$mean, change$lower), shift, 1e-9)
    expect_near(
      tail_risk(fit, 0.01, 3, newxreg = unname(bumped))$es - tail_risk(fit, 0.01, 3, newxreg = flat)$es, shift, 1e-9
    )
  }
  expect_equal(predict(fit, newxreg = c(b = 1, a = 0))$mean, -2.9)
  expect_refusal(predict(fit), "`newxreg` must give `a` and `b`")
  expect_refusal(predict(fit, 2, newxreg = flat), "3 rows, but 2")
  expect_refusal(predict(fit, newxreg = cbind(a = 1, c = 2)), "needs `a` and `b`")
  expect_refusal(predict(fit, n.ahead = 2), "`n.ahead`")
})

test_that("extend_fit() gives the fit of the whole series at the same parameters", {
  fit <- svm_fit(dax[1:1000], "t", leverage = TRUE)
  new <- c(dax[1001:1010], NA, -25, dax[1011:1020])
  extended <- extend_fit(extend_fit(fit, new[1]), new[-1])
  whole <- filter_at(c(dax[1:1000], new), coef(fit), "t")
  expect_identical(c(logLik(extended), nobs(extended)), c(logLik(whole), nobs(whole)))
  expect_identical(tail_risk(extended), tail_risk(whole))
  expect_identical(decode(extended), decode(whole))
  expect_identical(vcov(extended, "sandwich"), vcov(fit, "sandwich"))
})

test_that("extend_fit() keeps dates, also if some are not new", {
  table <- data.frame(date = as.Date("2020-01-01") + 1:120, y = past)
  fit <- filter_at(table[1:100, ], typical)
  expect_identical(decode(extend_fit(fit, table[101:120, ]))$time, table$date)
  expect_identical(decode(suppressMessages(extend_fit(fit, table[100:120, ])))$time, table$date)
  expect_warning(extend_fit(fit, 0.3), "numbers its rows")
})

test_that("forecasts plot as a fan", {
  fit <- filter_at(past, typical[4:6])
  forecast <- predict(fit, 5, level = 0.8)
  picture <- drawn(plot(forecast, history = 7))
  expect_band(picture, forecast$lower[c(1, 1:5, 5)], forecast$upper[c(1, 1:5, 5)])
  expect_line(picture, tail(past, 7))
  expect_length(drawn(plot(predict(fit), levels = 0.9, history = 0))$polygons, 1)
})

test_that("a long series is extended from its end, with the results of the whole", {
  set.seed(1)
  truth <- c(beta0 = 0.1, beta1 = 0.1, mu = 0, phi = 0.97, sigma = 0.2, nu = 8, rho = -0.5)
  y <- replace(svm_simulate(17003, truth, "t")$y, c(9001, 17002), NA)
  # The second model remembers more days than are sent at first.
  for (values in list(truth, replace(truth, c("phi", "sigma"), c(0.9999, 0.004)))) {
    held <- function(y) svm_fit(y, "t", "ar1", TRUE, fixed = values)
    longer <- extend_fit(held(y[1:17000]), y[17001:17003])
    whole <- held(y)
    expect_identical(is.null(extend_recent(whole, 17000)), values[["phi"]] > 0.99)
    expect_near(logLik(longer), logLik(whole), 1e-4)
    expect_identical(nobs(longer), nobs(whole))
    expect_near(tail_risk(longer)$var, tail_risk(whole)$var, 1e-6)
  }
})
