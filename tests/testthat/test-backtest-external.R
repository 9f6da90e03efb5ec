# Backtests of forecasts that were made elsewhere.

days <- weekdays_from("2015-01-01", 1000)
y <- dax[860:1859]
sds <- sqrt(c(stats::filter(0.06 * dax^2, 0.94, "recursive", init = 1)))[859:1858]
var <- qnorm(0.01) * sds
es <- -dnorm(qnorm(0.01)) / 0.01 * sds

test_that("it gives the tests of the same forecasts made here", {
  ours <- backtest(baseline_fit(dax[1:859], "ewma"), y, 0.01)
  theirs <- expect_silent(as_backtest(y, var, 0.01, es, sds))
  shared <- setdiff(names(tidy(ours)), c("shortfall_p", "jarque_bera_p"))
  expect_equal(tidy(theirs)[shared], tidy(ours)[shared], tolerance = 1e-6)
  expect_identical(theirs$exceptions$time, which(y < var))
  expect_true(all(is.na(c(theirs$log_score, theirs$tests$shortfall_p, as_backtest(y, var, 0.01)$tests$es_p))))
  expect_identical(as_backtest(-y, -var, 0.01, -es, tail = "upper")$tests, theirs$tests)
  expect_output(print(summary(theirs)), "worst exceptions at 1%")
  expect_line(drawn(plot(theirs)), var)
})

test_that("dated forecasts are matched by date, in any order and with gaps", {
  returns <- data.frame(days, y)
  plain <- as_backtest(y[101:1000], var[101:1000], 0.01)
  expect_identical(as_backtest(returns, data.frame(days, var)[1000:101, ], 0.01)$tests, plain$tests)
  expect_doubt(gappy <- as_backtest(returns, data.frame(days, var)[-(5:7), ], 0.01), "alignment", "2015-01-07")
  expect_identical(gappy$tests$n, 997L)
  expect_identical(as_backtest(y, replace(var, 1:10, NA), 0.01)$tests$n, 990L)
  expect_identical(as_backtest(y, c(-3, -2), c(0.01, 0.05))$tests$hits, c(sum(y < -3), sum(y < -2)))
  late <- as_backtest(returns, data.frame(days, var)[101:1000, ], 0.01)
  expect_message(league <- compare_fits(whole = as_backtest(returns, var, 0.01), late), "the 900 they share")
  expect_near(league$quantile_loss_0.01, tidy(plain)$quantile_loss, 1e-12)
  expect_refusal(as_backtest(returns, data.frame(days = days + 5000, var), 0.01), "share no date")
})

test_that("the usual slips are noticed", {
  expect_doubt(flipped <- as_backtest(y, -var, 0.01, -es), "sign", "`var` and `es`")
  expect_identical(flipped$tests, as_backtest(y, var, 0.01, es)$tests)
  expect_doubt(as_backtest(y, var / 100, 0.01), "units", "smaller")
  expect_doubt(as_backtest(y, var, 0.01, sd = sds * sqrt(252)), "units", "`sd`")
  expect_doubt(as_backtest(y[-1000], var[-1], 0.01), "alignment", "1 day early")
  expect_doubt(as_backtest(y[-1], var[-1000], 0.01), "alignment", "1 day late")
  expect_doubt(as_backtest(rev(y), rev(var), 0.01), "alignment", "newest row seems to come first")
  historical <- vapply(860:1860, function(t) quantile(dax[t - 1:250], 0.01), 1)
  expect_silent(as_backtest(y, historical[-1001], 0.01))
  expect_doubt(as_backtest(y, historical[-1], 0.01), "alignment", "1 day early")
  sums <- rowSums(embed(y, 10))
  expect_silent(as_backtest(sums, sqrt(10) * var[1:991], 0.01, n_ahead = 10))
  expect_doubt(as_backtest(sums, sqrt(10) * var[1:991], 0.01), "alignment", "overlapping windows")
  expect_doubt(as_backtest(y, sqrt(10) * var, 0.01, n_ahead = 10), "alignment", "window's sum")
  expect_refusal(as_backtest(y, var, 0.99), "alpha = 0.01")
  expect_refusal(as_backtest(y, var), "`alpha`")
  expect_refusal(as_backtest(y, var[-1], 0.01), "999")
  expect_refusal(as_backtest(y, es, 0.01, var), "swapped")
  expect_refusal(as_backtest(y, cbind(var / 2, var), c(0.01, 0.05)), "order of `alpha`")
  expect_refusal(as_backtest(y, var, c(0.01, 0.05)), "one for each `alpha`")
})

# An object with the slots that rugarch fills.
roll <- function(distribution, ..., levels = c(0.01, 0.025), index = c(days[1] - 3:1, days)) {
  with_slots <- function(class, ...) structure(list(), ..., class = class)
  spec <- with_slots("uGARCHspec", model = list(modeldesc = list(vmodel = "sGARCH", distribution = distribution)))
  density <- data.frame(Mu = 0.05, Sigma = sds, Skew = 0.9, Shape = rep(6:7, each = 500), Realized = y)
  asS4(with_slots(
    "uGARCHroll", model = list(spec = asS4(spec), VaR.alpha = levels, index = index, ...),
    forecast = list(density = density, VaR = data.frame(var, 0.8 * var, realized = y))
  ))
}

test_that("a uGARCHroll gives its own quantiles and densities", {
  skip_if_not_installed("fGarch")
  result <- as_backtest(roll("sstd"))$forecasts
  expect_identical(result$time, days)
  expect_near(result$var_0.025[501:1000], 0.05 + sds[501:1000] * fGarch::qsstd(0.025, nu = 7, xi = 0.9), 1e-7)
  expect_near(result$log_score[1:500], log(fGarch::dsstd(y, 0.05, sds, 6, 0.9))[1:500], 1e-8)
  shortfall <- integrate(function(p) fGarch::qsstd(p, 0.05, sds[1], 6, 0.9), 0, 0.01)$value / 0.01
  expect_near(result$es_0.01[1], shortfall, 1e-3)
  expect_near(as_backtest(roll("norm"), alpha = 0.1, tail = "upper")$forecasts$var_0.1, qnorm(0.9, 0.05, sds), 1e-7)
  expect_identical(as_backtest(roll("ged"))$forecasts$var_0.025, 0.8 * var)
  expect_refusal(as_backtest(roll("ged"), alpha = 0.05), "no value at risk at that")
  expect_refusal(as_backtest(roll("std", noncidx = 2)), "did not converge")
})

test_that("a uGARCHroll has dates only if its series had, in any zone", {
  for (zone in c("America/New_York", "Asia/Tokyo")) {
    withr::local_timezone(zone)
    times <- function(index) as_backtest(roll("norm", index = index))$forecasts$time
    expect_equal(times(.POSIXct(86400 * 1:1003)), 1:1000)
    expect_equal(times(seq(as.Date("0001-01-01"), by = "year", length.out = 1003)), 1:1000)
    expect_equal(times(as.POSIXct(format(days))), days)
    expect_equal(times(.POSIXct(86400 * as.numeric(days))), days)
  }
})

test_that("a backtest with dates and one with a time on each day are compared by date", {
  closing <- as.POSIXct(paste(days, "16:00"), "America/New_York")
  timed <- as_backtest(roll("norm", index = closing))
  dated <- as_backtest(data.frame(days, y)[-(1:100), ], var[-(1:100)], 0.01)
  expect_message(compare_fits(timed, dated), "the 900 they share")
})

test_that("a VaR.alpha above one half is a level of the upper tail", {
  expect_message(upper <- as_backtest(roll("norm", levels = 0.99)), "upper tail")
  expect_near(upper$forecasts$var_0.01, qnorm(0.99, 0.05, sds), 1e-7)
  both <- roll("ged", levels = c(0.01, 0.95))
  expect_identical(as_backtest(both)$tests$alpha, 0.01)
  expect_identical(as_backtest(both, tail = "upper")$forecasts$var_0.05, 0.8 * var)
  expect_refusal(as_backtest(both, alpha = 0.95, tail = "upper"), "`alpha = 0.01` in either tail")
})

test_that("the confidence set does not depend on the kind of generator, and leaves it alone", {
  losses <- matrix(abs(dax[1:1500]), ncol = 3)
  usual <- confidence_set_p(losses, 1)
  withr::local_seed(2, .rng_kind = "L'Ecuyer-CMRG", .rng_normal_kind = "Box-Muller")
  before <- .Random.seed
  expect_identical(confidence_set_p(losses, 1), usual)
  expect_identical(.Random.seed, before)
})
