# Realized measures, regressors in the log-variance, seasons and rounded zeros, all at once.

seasons <- c(season_Mon = 0.4, season_Tue = -0.3, season_Wed = 0, season_Thu = -0.2, season_Fri = 0.1)
truth <- c(
  beta0 = 0.05, mu = -0.2, phi = 0.95, sigma = 0.25, nu = 8, rho = -0.5, xi = -0.3, omega = 0.45, tau1 = -0.1,
  tau2 = 0.15, vol_news = 0.7, seasons
)
days <- withr::with_seed(1, local({
  date <- weekdays_from("2018-01-01", 640)
  news <- cbind(news = rbinom(640, 1, 0.15))
  weekday <- factor(weekday_names[as.POSIXlt(date)$wday], weekday_names[1:5])
  path <- svm_simulate(640, truth, "t", vreg = news, season = weekday)
  y <- replace(0.3 * round(path$y / 0.3), c(9, 605), NA)
  data.frame(date, y, measure = replace(path$realized, c(3, 20, 608), NA), news, weekday, h = path$h)
}))
rounded <- svm_control(zeros = "rounded", tick = 0.3)

fit_on <- function(rows, family = "t", ..., data = days, fitter = svm_fit, mean = "constant", leverage = TRUE) {
  fitter(
    data[rows, c("date", "y")], family, mean, leverage, control = rounded, realized = data[c("date", "measure")],
    vreg = data[c("date", "news")], season = "weekday", ...
  )
}

on_new <- function(verb, fit, rows, ..., data = days) {
  verb(fit, data[rows, 1:2], ..., newrealized = data[c("date", "measure")], newvreg = data[c("date", "news")])
}

fit <- fit_on(1:600)

test_that("the reference likelihoods are matched, and reached by the fits", {
  # The row with a tick has intervals for its zeros alone. The dense filter checks those of all returns.
  for (row in Filter(function(row) is.na(row$tick), reference_rows("extended.csv"))) {
    prices <- read.csv(shared_file("data", row$file))
    prices <- prices[prices$date >= row$from & prices$date <= row$to, ]
    y <- log_returns(prices[c("date", "close")])
    measure <- if (grepl("range", row$case)) range_variance(prices) else if (!is.na(row$omega)) prices$rv[-1]
    if (grepl("every_3rd", row$case)) {
      measure[seq(3, length(measure), 3)] <- NA
    }
    params <- na.omit(unlist(row[7:17]))
    known <- expect_no_warning(svm_fit(
      y, row$family, "constant", !is.na(row$rho), fixed = params, realized = measure,
      vreg = if (!is.na(row$vol_vix)) cbind(vix = log(head(prices$vix, -1)^2 / 252))
    ))
    expect_near(c(logLik(known), compare_fits(known)$logLik), c(row$loglik, row$loglik_returns), 1e-4)
    expect_gte(logLik(expect_no_warning(update(known, fixed = NULL))), row$loglik - 1e-5)
  }
})

test_that("with a measure, the second half of the S&P 500 is forecast as well as promised", {
  realized <- read.csv(shared_file("data", "sp500_realized.csv"))
  bars <- suppressMessages(read_prices(shared_file("data", "sp500_ohlc.csv"), ohlc = TRUE))
  for (case in list(list(realized[1:2], realized[-2], -2971), list(bars, range_variance(bars), -3016))) {
    y <- log_returns(case[[1]])
    first <- seq_len(nrow(y) %/% 2)
    half <- svm_fit(y[first, ], "t", "constant", TRUE, realized = case[[2]])
    expect_gte(expect_no_warning(backtest(half, y[-first, ], newrealized = case[[2]]))$log_score, case[[3]])
  }
  expect_doubt(range_variance(bars, "garman_klass"), "opens", "From 1999-01-04")
})

test_that("every family agrees with a dense filter", {
  part <- days[1:30, ]
  for (family in c("normal", "t", "slash", "skew_t")) {
    p <- c(truth[names(truth) != "nu"], beta1 = 0, beta2 = -0.1, shapes[[family]])
    known <- fit_on(1:30, family, mean = "in_mean", fixed = p)
    dense <- dense_extended(
      replace(part$y, 1, NA), p, family, 0.7 * part$news + seasons[part$weekday], part$measure, 0.3
    )
    expect_near(logLik(known), dense$loglik, 1e-4)
    expect_equal(daily_scores(known)$terms, dense$terms, tolerance = 1e-4)
    expect_near(decode(known, "filtered")$h, dense$g, 1e-4)
    expect_equal(unname(residuals(known, "realized")), dense$residuals, tolerance = 1e-4)
  }
})

test_that("all parts are recovered together, and the seasons add up to zero", {
  expect_near(coef(fit), truth, 3.5 * sqrt(diag(vcov(fit))))
  expect_near(sum(coef(fit)[names(seasons)]), 0, 1e-12)
  expect_near(sum(vcov(fit)[names(seasons), names(seasons)]), 0, 1e-12)
  expect_identical(attr(logLik(fit), "df"), length(truth) - 1L)
  expect_near(log(diag(vcov(fit, "sandwich")) / diag(vcov(fit))), 0, 1.8)
  expect_near(confint(fit, "season_Fri", method = "profile"), confint(fit, "season_Fri"), 0.005)
  held <- update(fit, fixed = c(season_Fri = 0.3))
  expect_near(c(coef(held)[["season_Fri"]], sum(coef(held)[names(seasons)])), c(0.3, 0), 1e-12)
  expect_near(logLik(update(fit, fixed = coef(fit)[-14])), logLik(fit), 1e-6)
  expect_near(logLik(update(fit, family = "gt")), logLik(fit), 1e-4)
  expect_near(coef(update(fit, y = days[600:1, 1:2])), coef(fit), 1e-9)
  expect_gt(cor(decode(fit)$h, days$h[1:600]), 0.9)
  expect_near(decode(fit, "viterbi")$h, decode(fit)$h, 0.3)
  expect_near(rowMeans(withr::with_seed(1, draw_paths(fit, 200))), decode(fit)$h, 0.15)
  expect_line(drawn(plot(fit, "realized")), residuals(fit, "realized"))
})

test_that("the verbs agree with each other, for a point fit, a spline and a posterior", {
  skip_on_cran()
  fits <- withr::with_seed(2, list(
    fit, fit_on(1:600, svm_spline(6, 4096), leverage = FALSE),
    fit_on(301:600, "normal", fitter = svm_bayes, draws = 100)
  ))
  for (one in fits) {
    result <- on_new(backtest, one, 601:612)$forecasts
    whole <- on_new(extend_fit, one, 601:611)
    expect_equal(Reduce(function(so_far, t) on_new(extend_fit, so_far, t), 601:611, one), whole, tolerance = 1e-4)
    expect_near(result$var_0.01[1], tail_risk(one, 0.01, newvreg = days$news[601])$var, 1e-5)
    expect_near(result$es_0.05[12], tail_risk(whole, 0.05, newvreg = days[c("date", "news")])$es, 1e-4)
    forecast <- predict(whole, 6, newvreg = days$news[612:617])
    paths <- withr::with_seed(3, simulate(whole, 5000, continue = TRUE, newvreg = days$news[612:617]))
    expect_near(exp(rowMeans(attr(paths, "h")) / 2), forecast$volatility, 0.025 * forecast$volatility)
    # The forecast is of the move before it is rounded, which lies anywhere within half a tick.
    expect_near(rowMeans(punif(forecast$lower - as.matrix(paths), -0.15, 0.15)), 0.025, 0.009)
    expect_near(unlist(paths) / 0.3, round(unlist(paths) / 0.3), 1e-9)
  }
  expect_near(coef(fits[[3]])[names(seasons)], seasons, 0.2)
})

test_that("a forecast uses its own day's regressors and season, and only earlier measures", {
  skip_on_cran()
  forecasts <- function(data) on_new(backtest, fit, 601:620, refit_every = 8, data = data)$forecasts
  plain <- forecasts(days)
  later <- forecasts(transform(days, measure = replace(measure, 612:640, 9), news = replace(news, 613:640, 1)))
  # The column `measure` is what was observed, and no forecast.
  expect_identical(later[1:12, names(later) != "measure"], plain[1:12, names(plain) != "measure"])
  expect_gt(later$sd[13], 1.3 * plain$sd[13])
  own <- forecasts(transform(days, news = replace(news, 603, 1 - news[603])))
  expect_near(abs(log(own$sd[3] / plain$sd[3])), coef(fit)[["vol_news"]] / 2, 1e-8)
  expect_near(plain$sd[9], predict(fit_on(1:608), newvreg = days$news[609])$sd, 0.002)
})

test_that("the bootstrap, the moments and many series carry the inputs", {
  skip_on_cran()
  replicates <- withr::with_seed(4, bootstrap_fit(fit, 24))
  wanted <- c("xi", "omega", "tau2", "vol_news", "season_Fri")
  expect_near(replicates$se[wanted] / sqrt(diag(vcov(fit)))[wanted], 1, 0.45)
  expect_near(with(model_moments(fit)$moments, log(model[2] / sample[2])), 0, 0.3)
  pair <- data.frame(date = days$date, a = days$y, b = 2 * days$y)[1:600, ]
  many <- svm_fit_many(
    pair, "t", "constant", TRUE, control = svm_control(zeros = "rounded"), vreg = days[c("date", "news")],
    season = "weekday", realized = data.frame(date = days$date, b = 4 * days$measure, a = days$measure)
  )
  expect_near(coef(many$b)[wanted], coef(many$a)[wanted], 1e-3)
  expect_near(coef(many$a)[wanted], coef(fit)[wanted], 0.01)
})

test_that("seasons follow from a period or from the calendar", {
  p <- c(mu = 0, phi = 0.5, sigma = 0.1)
  steps <- function(y, season, levels, count) {
    shifts <- stats::setNames(seq_along(levels), paste0("season_", levels))
    known <- svm_fit(y, mean = "zero", season = season, fixed = c(p, shifts))
    round(2 * log(predict(known, count + 8)$volatility))[-(1:8)]
  }
  expect_equal(steps(dax[1:31], 3, 1:3, 3), c(1, 2, 3))
  expect_equal(steps(ts(dax[1:30], c(2000, 3), frequency = 4), 4, 1:4, 2), c(1, 2))
  expect_equal(steps(ts(dax[1:30], c(2000, 3), frequency = 12), "month", month.abb, 2), c(5, 6))
  expect_equal(steps(days[1:28, 1:2], "weekday", weekday_names[1:5], 5), c(2, 3, 4, 5, 1))
  expect_equal(steps(days[1:294, 1:2], "month", month.abb, 4), c(2, 2, 3, 3))
  hours <- as.POSIXct("2024-03-04 10:00", "America/New_York") + c(outer(3600 * 0:2, 86400 * 0:4, "+"))
  y <- data.frame(hours, y = dax[1:15])[1:14, ]
  expect_equal(despite("overnight", steps(y, "time_of_day", c("10:00", "11:00", "12:00"), 3)), c(2, 3, 1))
  by_factor <- svm_fit(days$y[1:600], "t", season = days$weekday[1:600], control = rounded)
  expect_refusal(predict(by_factor), "`newseason` must give one of \"Mon\"")
  expect_refusal(predict(by_factor, newseason = "Sun"), "\"Sun\", which the fit never saw")
  expect_gt(predict(by_factor, newseason = "Mon")$sd, predict(by_factor, newseason = "Tue")$sd)
  expect_refusal(svm_fit(dax, season = "weekday"), "needs returns with dates")
  expect_refusal(svm_fit(dax, season = rep(c("a", "b"), c(1857, 2))), "\"b\" has under 5 returns")
  expect_refusal(on_new(extend_fit, fit, 601, data = transform(days, date = date + 5)), "\"Sat\", which the fit never")
})

test_that("rounded zeros are no longer refused, and their tick is found", {
  p <- c(mu = 0, phi = 0.97, sigma = 0.17, nu = 10)
  y <- round(withr::with_seed(1, svm_simulate(3000, p, "t"))$y)
  expect_refusal(svm_fit(y, "t", "zero"), "zeros = \"rounded\"")
  found <- expect_no_warning(svm_fit(y, "t", "zero", control = svm_control(zeros = "rounded")))
  expect_identical(unique(c(found$tick)), 1)
  expect_near(coef(found), p, 3 * sqrt(diag(vcov(found))))
  expect_doubt(svm_loglik(y, p, "t", svm_control(zeros = "rounded", tick = 0.01)), "units", "`tick` is about 100 times")
  expect_refusal(svm_control(tick = 1), "only to `zeros")
  expect_refusal(svm_fit(y, control = svm_control(zeros = "rounded", tick = 1:2)), "2 values")
  expect_refusal(regime_fit(y, control = rounded), "cannot model rounded zeros")
  ticks <- seq(0.2, 0.4, length.out = 600)
  with_ticks <- function(rows) svm_loglik(days[rows, 1:2], p, "t", svm_control(zeros = "rounded", tick = ticks[rows]))
  expect_identical(with_ticks(600:1), with_ticks(1:600))
})

test_that("coarse ticks do not bias a fit, since every return stands for its interval", {
  skip_on_cran()
  p <- c(mu = 0, phi = 0.97, sigma = 0.17, nu = 10)
  y <- withr::with_seed(3, svm_simulate(5000, p, "t"))$y
  coarse <- svm_control(zeros = "rounded", tick = 1)
  found <- svm_fit(round(y), "t", "zero", control = coarse)
  expect_near(coef(found), coef(svm_fit(y, "t", "zero")), sqrt(diag(vcov(found))))
  expect_near(unlist(simulate(found, seed = 1)) %% 1, 0, 1e-12)
  dense <- dense_extended(round(y[1:60]), p, "t", numeric(60), rep(NA, 60), 1)
  expect_near(svm_loglik(round(y[1:60]), p, "t", coarse), dense$loglik, 1e-4)
  for (tick in c(1e-3, 1e-14)) {
    expect_near(svm_loglik(y, p, "t", svm_control(zeros = "rounded", tick = tick)), svm_loglik(y, p, "t"), 1e-3)
  }
  expect_doubt(svm_loglik(y, p, "t", coarse), "units", "`tick` is too large")
})

test_that("a regressor that explains all the clustering keeps its standard error", {
  x <- cbind(x = sin(1:1500 / 40))
  y <- withr::with_seed(2, exp(x[, 1] / 2) * rnorm(1500))
  expect_warning(known <- svm_fit(y, mean = "zero", vreg = x), "clustering beyond that of `vreg`.*moves with `vreg`")
  expect_near(sqrt(vcov(known)["vol_x", "vol_x"]), sqrt(2 / sum((x - mean(x))^2)), 0.004)
})

test_that("a measure that is not what it should be is named", {
  path <- withr::with_seed(5, svm_simulate(1500, c(mu = 0, phi = 0.98, sigma = 0.2, truth[7:10])))
  check <- function(measure) svm_loglik(path$y, c(mu = 0, phi = 0.98, sigma = 0.2, truth[7:10]), realized = measure)
  m <- path$realized
  expect_no_warning(check(m))
  expect_doubt(check(sqrt(m)), "realized", "standard deviation")
  expect_doubt(check(252 * m), "units", "times larger")
  expect_doubt(check(c(m[-1], 1)), "alignment", "day after")
  expect_doubt(check(c(1, m[-1500])), "alignment", "day before")
  expect_refusal(check(replace(m, c(4, 9), -1)), "negative or infinite at row 4 and row 9")
  expect_refusal(check(c(1, m)), "one row fewer than prices")
  expect_message(expect_identical(check(replace(m, 7, 0)), check(replace(m, 7, NA))), "zero at row 7")
  expect_refusal(svm_fit(days[1:2], vreg = days[-5, c(1, 4)]), "lacks 2018-01-05")
  expect_doubt(extend_fit(fit, days[601, 1:2], newvreg = 0), "realized", "`newrealized` was not given")
  expect_doubt(extend_fit(fit, days[601, 1:2], newrealized = 1e-4, newvreg = 0), "stub_days", "check its units")
  expect_doubt(despite("stub_days", extend_fit(fit, days[601:603, 1:2], NULL, rep(1e-4, 3), numeric(3))), "units")
  expect_refusal(extend_fit(filter_at(dax, typical), 1, newrealized = 1), "no realized measure")
  expect_refusal(
    svm_fit(path$y, mean = "zero", method = "qml", realized = m), "cannot estimate a model with `realized`"
  )
  expect_refusal(svm_fit(path$y, xreg = cbind(omega = m), realized = m), "`omega` is the name of a parameter")
})

test_that("a constant or collinear regressor of the variance is named", {
  x <- sin(seq_along(dax))
  expect_refusal(svm_fit(dax, vreg = cbind(a = x, b = 3)), "`b` is constant.*`mu`.*`vreg`")
  expect_refusal(svm_fit(dax, vreg = cbind(a = x, b = 2 * x + 1)), "`b` is a combination of `mu` and `a`")
  expect_refusal(svm_fit(dax, vreg = seq_along(dax) %% 2, season = 2), "`vreg` is a combination of `season`")
  expect_refusal(predict(fit), "`newvreg` must give `news`")
  far <- svm_fit(days$y, "t", "zero", vreg = 2000 + days$news, control = rounded)
  expect_near(logLik(far), logLik(update(far, vreg = days$news)), 1e-4)
})

test_that("fits are ranked on the returns alone, and backtests with a test", {
  plain <- update(fit, realized = NULL, leverage = FALSE)
  table <- compare_fits(plain, fit)
  expect_identical(table$model, c("fit", "plain"))
  expect_near(table$logLik[2], logLik(plain), 1e-4)
  expect_refusal(AIC(plain, fit), "`compare_fits\\(\\)` ranks them")
  a <- on_new(backtest, fit, 601:640)
  b <- backtest(plain, days[601:640, 1:2], newvreg = days$news[601:640], alpha = 0.05)
  table <- compare_fits(a, b)
  expect_named(table[1:5], c("model", "log_score", "delta_log_score", "dm_p", "quantile_loss_0.05"))
  gaps <- na.omit(a$forecasts$log_score - b$forecasts$log_score)
  centred <- gaps - mean(gaps)
  variance <- sum(pmax(0, 1 - abs(outer(1:39, 1:39, "-")) / 4) * centred %o% centred)
  expect_near(table$dm_p[2], 2 * pt(-abs(sum(gaps)) / sqrt(variance), 38), 1e-12)
  expect_near(table$delta_log_score, c(0, -abs(sum(gaps))), 1e-10)
  expect_near(table$quantile_loss_0.05[table$model == "b"], tidy(b)$quantile_loss, 1e-12)
  expect_refusal(compare_fits(a, on_new(backtest, fit, 601:639)), "different days")
  expect_refusal(compare_fits(a, fit), "`fit` is no backtest")
})
