y <- dax[1101:1600]
later <- dax[1601:1640]
measure <- withr::with_seed(2, c(stats::filter(c(y, later)^2, 0.8, "r")) / 5 * exp(rnorm(540, 0, 0.4)))
members <- list(sv = svm_fit(y, "t", "constant", TRUE, prior = "typical"), gjr = baseline_fit(y, prior = "typical"))
pool <- pool_fits(members, weights = c(gjr = 1, sv = 3))
mixed <- function(each) drop(vapply(members, each, each(members[[1]])) %*% c(0.75, 0.25))

test_that("a pool's forecast is the mixture of its members', with weights that stay as they are", {
  expect_identical(pool$weights, c(sv = 0.75, gjr = 0.25))
  risk <- tail_risk(pool, 0.01)
  expect_near(mixed(function(fit) forecast_distribution(fit)$cdf(risk$var)), 0.01, 1e-9)
  beyond <- function(fit) integrate(function(x) x * forecast_distribution(fit)$density(x), -Inf, risk$var)$value
  expect_near(risk$es, mixed(beyond) / 0.01, 1e-4)
  expect_near(predict(pool)$sd^2, mixed(function(fit) sum(predict(fit)[2:3]^2)) - predict(pool)$mean^2, 1e-9)
  expect_near(exp(backtest(pool, later)$log_scores), mixed(function(fit) exp(backtest(fit, later)$log_scores)), 1e-9)
  expect_near(logLik(pool), sum(log(mixed(function(fit) exp(daily_scores(fit)$terms)))), 1e-6)
  expect_near(compare_fits(pool)$df, mixed(function(fit) fit$df), 1e-12)
  sum_below <- function(fit) withr::with_seed(1, forecast_distribution(fit, 10, TRUE, n_sim = 20000))$cdf(-8)
  expect_near(sum_below(pool), mixed(sum_below), 0.003)
})

test_that("a pool decodes its own sd beside its SV member's path", {
  path <- decode(pool)
  expect_identical(path[names(path) != "sd"], decode(members$sv)[names(path) != "sd"])
  expect_identical(path$sd, sigma(pool))
  expect_true(all(is.na(decode(pool_fits(members$gjr))$h)))
  expect_refusal(model_moments(pool), "`\\$members`")
  expect_refusal(bootstrap_fit(pool, 2), "`\\$members`")
})

test_that("each member gets its own inputs, in forecasts, windows and extensions", {
  x <- cbind(a = sin(1:540), b = cos(1:540 / 5))
  old <- 1:500
  members <- list(
    a = svm_fit(y, mean = "zero", vreg = x[old, "a", drop = FALSE], prior = "typical"),
    b = svm_fit(y, mean = "zero", vreg = x[old, "b", drop = FALSE], season = 2, prior = "typical"),
    har = baseline_fit(y, "har", realized = measure[old], prior = "typical")
  )
  pool <- pool_fits(members)
  whole <- extend_fit(pool, later, newvreg = x[-old, 2:1], newrealized = measure[-old])
  expect_equal(whole$members$b, extend_fit(pool$members$b, later, newvreg = x[-old, "b", drop = FALSE]))
  expect_equal(whole$members$har, extend_fit(pool$members$har, later, newrealized = measure[-old]))
  windows <- function(fit, ...) backtest(fit, later[1:5], n_ahead = 5, n_sim = 9000, ...)$forecasts
  withr::local_seed(3)
  own <- list(
    windows(members$a, newvreg = x[501:505, "a"]), windows(members$b, newvreg = x[501:505, "b"]),
    windows(members$har, newrealized = measure[501:505])
  )
  found <- windows(pool, newvreg = x[501:505, ], newrealized = measure[501:505])
  expect_near(found$sd^2 / mean(vapply(own, function(one) one$sd^2, 1)), 1, 0.02)
  expect_near(found$realized / own[[3]]$realized, 1, 0.02)
  expect_output(print(pool), "`newvreg` must give")
  expect_refusal(pool_fits(members$har, update(members$har, realized = 2 * measure[old])), "another `realized`")
})

test_that("fits of several series pool their books and covariances", {
  both <- log_returns(EuStockMarkets[1101:1600, c("DAX", "FTSE")])
  members <- list(regime_fit(both), baseline_fit(both, "ewma"))
  pool <- pool_fits(members)
  expect_near(forecast_covariance(pool), Reduce(`+`, lapply(members, forecast_covariance)) / 2, 0.01)
  book <- c(DAX = 1, FTSE = -0.5)
  sums <- vapply(withr::with_seed(4, simulate(pool, 10000, continue = TRUE)), function(day) sum(day * book), 1)
  expect_near(mean(sums < tail_risk(pool, 0.05, weights = book)$var), 0.05, 0.007)
})

test_that("what cannot be pooled is refused, and a pool within a pool adds its members", {
  expect_refusal(pool_fits(members$sv, baseline_fit(y[-1], "ewma")), "different data.*cannot be pooled")
  expect_refusal(pool_fits(members$sv, members$gjr, c(0.5, 0.5)), "as `weights =`")
  expect_refusal(pool_fits(members, weights = c(1, -1)), "none negative")
  expect_refusal(pool_fits(members, weights = c(sv = 1, garch = 1)), "the fits are `sv` and `gjr`")
  dated <- lapply(0:1, function(lag) baseline_fit(data.frame(as.Date("2001-01-01") + lag + 1:500, y), "ewma"))
  expect_refusal(pool_fits(dated), "on different dates")
  expect_identical(pool_fits(inner = pool, ewma = dated[[1]])$weights, c(inner.sv = 3, inner.gjr = 1, ewma = 4) / 8)
})

test_that("auto_fit() is the pool of its members' own fits, and prints the coming risk", {
  fit <- expect_no_warning(auto_fit(y))
  expect_equal(coef(fit$members$sv), coef(svm_fit(y, "skew_t", "constant", TRUE, components = 2, prior = "typical")))
  expect_equal(coef(fit$members$aparch), coef(baseline_fit(y, "aparch", "skew_t", prior = "typical")))
  expect_equal(logLik(fit), logLik(pool_fits(fit$members)))
  expect_output(print(fit), paste0("today: ", signif(predict(fit)$sd, 3), ".*risk: ", signif(tail_risk(fit)$var[1], 3)))
  expect_identical(auto_fit(y, season = 5)$weights, c(sv = 0.8, aparch = 0.2))
  expect_refusal(auto_fit(y[1:99]), "`auto_fit\\(\\)` needs 100")
  many <- svm_fit_many(list(a = y, b = dax[601:800]), fitter = auto_fit)
  expect_equal(tail_risk(extend_fit(many, c(a = -2, b = 1)))[1:2, -1], tail_risk(extend_fit(fit, -2)))
})

test_that("a stored automatic fit keeps its own recipe", {
  fit <- update(auto_fit(y), weights = c(aparch = 0.9, sv = 0.1))
  expect_identical(update(fit, y = dax[1:300])$weights, c(sv = 0.1, aparch = 0.9))
  expect_named(update(fit, realized = measure[1:500])$members, c("sv", "har", "realized_garch", "aparch"))
})

test_that("a member that fails is left out, or keeps its parameters in a refit, and that is said", {
  stale <- replace(dax[501:1600], 301:326, 0)
  warnings <- capture_warnings(fit <- auto_fit(stale))
  expect_match(warnings, "`sv` could not be fitted, so the pool goes on.*exact zeros", all = FALSE)
  expect_identical(fit$weights, c(aparch = 1))
  expect_equal(tail_risk(fit), tail_risk(fit$members$aparch))
  halted <- c(rep(0, 30), later)
  expect_warning(result <- despite("stale", backtest(pool, halted, refit_every = 40)), "in member 1.*exact zeros")
  expect_identical(diff(result$parameters$sv.phi) == 0 & diff(result$parameters$gjr.beta) != 0, TRUE)
})

test_that("auto_fit() is silent on short clean series of many kinds", {
  skip_on_cran()
  withr::local_seed(5)
  for (k in 1:15) {
    truth <- c(beta0 = rnorm(1, 0, 0.1), mu = 0, phi = runif(1, 0.7, 0.99), sigma = runif(1, 0.01, 0.25))
    path <- svm_simulate(sample(100:400, 1), c(truth, nu = runif(1, 6, 40), rho = runif(1, -0.7, 0.3)), "t")
    measure <- if (k %% 2 == 0) exp(path$h + rnorm(nrow(path), 0, 0.6))
    expect_no_warning(auto_fit(path$y, measure))
  }
})

test_that("auto_fit() beats APARCH and realized GARCH on the recent series, and covers from 200 returns", {
  skip_unless_studies()
  rivals <- utils::read.csv(shared_file("reference", "rivals.csv"))
  early <- 1:2000
  results <- vapply(recent_series()[rivals$series], FUN.VALUE = numeric(3), function(own) {
    score <- function(measure) {
      fit <- suppressWarnings(auto_fit(own$y[early], measure[early]))
      suppressWarnings(extend_fit(fit, own$y[-early], newrealized = measure[-early]))$loglik - fit$loglik
    }
    short <- suppressWarnings(backtest(auto_fit(own$y[1801:2000]), own$y[2001:2250], 0.01))
    c(score(NULL), score(own$measure), short$tests$hits / 250)
  })
  for (gains in list((results[1, ] - rivals$aparch) / 2, (results[2, ] - rivals$realized_garch) / 2)) {
    expect_gte(sum(gains > 0), 19)
    expect_gte(median(gains), 2.5)
    expect_gte(min(gains), -4)
  }
  expect_lte(mean(results[3, ]), 0.016)
})

test_that("auto_fit() stays sane in a crisis, after a peg breaks, with a large mean and on long periods", {
  skip_on_cran()
  withr::local_seed(6)
  h <- seq(0, 3, length.out = 100)
  rising <- auto_fit(exp(h / 2) * rnorm(100), exp(h + rnorm(100, 0, 0.3)))
  expect_lt(rising$members$har$persistence, 1)
  expect_lt(tail_risk(suppressWarnings(auto_fit(c(rnorm(400, 0, 0.02), -15))), 0.01)$var, -1)
  shifted <- auto_fit(y + 100, control = svm_control(check_prices = FALSE))
  expect_near(predict(shifted)$sd / predict(auto_fit(y))$sd, 1, 0.05)
  expect_no_warning(auto_fit(ts(rnorm(120, 7, 18), start = 1900)))
  expect_output(print(auto_fit(ts(y[1:150], frequency = 12))), "The next month's")
})

test_that("auto_fit() refuses what would give nonsense", {
  expect_refusal(auto_fit(y, y^2), "just the squared return")
  expect_refusal(auto_fit(replace(y, withr::with_seed(7, sample(500, 350)), 0)), "No member.*exact zeros")
  expect_no_warning(auto_fit(round(2 * y) / 2, control = svm_control(zeros = "rounded", tick = 0.5)))
})

test_that("a pool that is mostly historical simulation has quantiles", {
  pool <- pool_fits(baseline_fit(y, "historical", window = 100), members$gjr, weights = c(9, 1))
  expect_near(mean(y < quantile(pool, 0.05), na.rm = TRUE), 0.05, 0.03)
  expect_identical(logLik(update(pool, weights = 0:1)), logLik(pool_fits(members$gjr)))
})

test_that("a pool does not change what its members make of zeros or regressors", {
  skipping <- update(members$gjr, control = svm_control(zeros = "missing"))
  expect_refusal(pool_fits(members$sv, skipping), "Only one of .* has `zeros")
  x <- cbind(a = sin(1:500), b = cos(1:500))
  pool <- pool_fits(update(members$sv, xreg = x), update(members$sv, xreg = x[, "b", drop = FALSE]))
  expect_refusal(update(pool, xreg = x), "different columns")
})
