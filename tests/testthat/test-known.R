# Scheduled events and an implied volatility, on returns that are made from them.

days <- weekdays_from("2016-01-04", 1310)
announced <- seq(30, 1310, by = 63)
made <- withr::with_seed(1, {
  x <- stats::filter(rnorm(1310, 0, 0.14), 0.98, "recursive")
  z <- matrix(rnorm(1310 * 3), 1310, dimnames = list(NULL, c("A", "B", "C"))) + rnorm(1310)
  scales <- exp(c(0, x[-1310]) %o% c(0.9, 0.9, 0) / 2)
  # A reports before the open, and B after the close of the same day.
  scales[announced, 1] <- 5 * scales[announced, 1]
  scales[announced + 1, 2] <- 4 * scales[announced + 1, 2]
  list(y = data.frame(date = days, z * scales), vix = data.frame(date = days, vix = 18 * exp(c(x) / 2)))
})
y <- made$y
vix <- made$vix
calendar <- data.frame(series = rep(c("A", "B"), each = length(announced)), date = days[announced], kind = "earnings")
# The next events fall on the third step after these rows.
known <- 1:1224
later <- 1225:1300
one <- y[c("date", "A")]
single <- auto_fit(one[known, ], events = calendar, implied = vix)
panel <- auto_fit(y[known, ], events = calendar, implied = vix)

seeded <- function(code) withr::with_seed(2, code)

test_that("sizes, hours and elasticities are recovered", {
  expect_identical(panel$event_sizes$series, c("A", "B"))
  expect_near(log(panel$event_sizes$size), log(c(5, 4)), 0.35)
  expect_near(panel$event_sizes$after_close, c(0, 1), 0.06)
  expect_near(panel$elasticities, c(0.9, 0.9, 0), 0.22)
  expect_equal(single$event_sizes, panel$event_sizes[1, ])
})

test_that("the fit is the plain one of the scaled returns, with their Jacobian", {
  sure <- data.frame(date = days[announced], after_close = FALSE)
  fit <- auto_fit(one[known, ], events = sure, implied = vix)
  scaled <- fit$members$sv$series$values[, 1]
  scales <- one$A[known] / scaled
  level <- 2 * log(vix$vix[known])
  implied <- exp(fit$elasticities * c(0, level[-1224] - mean(level)) / 2)
  expect_equal(scales[-announced], implied[-announced])
  # The first event has the prior's size: the root of the mean square under its two normals, on their grid.
  grid <- 0:24 / 10
  prior <- 0.9 * proportions(dnorm(grid, log(3), 0.35)) + 0.1 * proportions(dnorm(grid, log(1.2), 0.2))
  expect_equal(scales[30] / implied[30], sqrt(sum(prior * exp(2 * grid))), ignore_attr = TRUE)
  plain <- auto_fit(data.frame(date = days[known], scaled))
  expect_equal(sigma(fit), sigma(plain) * scales)
  expect_equal(residuals(fit), residuals(plain), tolerance = 1e-6)
  expect_equal(c(logLik(fit)), c(logLik(plain)) - sum(log(scales)))
  expect_equal(decode(fit)$h, decode(plain)$h + 2 * log(scales))
  expect_equal(seeded(draw_paths(fit, 2)), seeded(draw_paths(plain, 2)) + 2 * log(scales))
})

test_that("an event widens its own day, and not those after it as a surprise would", {
  sds <- seeded(predict(single, 5))$sd
  expect_near(sds[3] / sds[2], single$event_sizes$size, 0.2)
  expect_near(sds[5] / sds[2], 1, 0.05)
  moves <- data.frame(date = days[1225:1228], A = sds[1] * c(0.8, -0.8, -5, 0.8))
  rise <- function(fit) predict(extend_fit(fit, moves))$sd / predict(extend_fit(fit, moves[1, ]))$sd
  expect_lt(rise(auto_fit(one[known, ], events = calendar)), 1.08)
  expect_gt(rise(auto_fit(one[known, ], events = calendar[calendar$date != days[1227], ])), 1.15)
})

test_that("the hour and closed days decide which day an event moves", {
  roles <- function(..., series = as_table(one[1:10, ], "y"), steps = 0) {
    c(event_table(read_events(data.frame(...), NULL, series), series, steps))
  }
  at <- function(...) replace(numeric(10), c(...), 1)
  expect_identical(roles(date = days[3], after_close = FALSE), at(3))
  expect_identical(roles(date = days[5], after_close = TRUE), at(6))
  expect_identical(roles(date = days[5]), replace(numeric(10), 5:6, 2:3))
  expect_identical(roles(date = days[5] + 1, after_close = TRUE), at(6))
  expect_identical(roles(date = days[3], series = as_table(transform(one[1:10, ], A = replace(A, 3, NA)), "y")), at(4))
  expect_identical(roles(date = days[c(10, 14)], after_close = "AMC", steps = 10), at(1, 5))
  expect_identical(roles(date = days[1] - 2), numeric(10))
})

test_that("no forecast uses its own day or a later one, with refits and spans", {
  altered <- function(table, rows, factor) {
    table[rows, -1] <- table[rows, -1] * factor
    table
  }
  for (data in list(one, y)) {
    fit <- if (ncol(data) == 2) single else panel
    for (steps in c(1, 5)) {
      tested <- function(returns, implied) {
        weights <- if (ncol(data) > 2) c(A = 1, B = 1, C = -1)
        seeded(backtest(
          fit, returns[1225:1236, ], 0.05, refit_every = 2 * ncol(data), window = "moving", weights = weights,
          n_ahead = steps, n_sim = 200, implied = implied
        ))$forecasts$var_0.05
      }
      usual <- tested(data, vix)
      # The third day has the events. Its return and its close may bear on the fourth.
      for (other in list(tested(altered(data, 1227:1236, -1.7), vix), tested(data, altered(vix, 1227:1310, 1.6)))) {
        expect_identical(other[1:3], usual[1:3])
        expect_true(other[4] != usual[4])
      }
    }
  }
  expect_identical(coef(auto_fit(one[known, ], events = calendar, implied = vix[known, ])), coef(single))
})

test_that("a backtest, an extension and a stored fit agree", {
  for (fit in list(single, panel)) {
    data <- y[c("date", colnames(fit$series$values))]
    file <- withr::local_tempfile()
    saveRDS(extend_fit(fit, data[1225:1226, ]), file)
    extended <- extend_fit(readRDS(file), data[1227, ])
    tested <- backtest(fit, data[1225:1228, ], 0.01)
    expect_equal(
      tail_risk(extended, 0.01)$var, tested$forecasts$var_0.01[tested$forecasts$time == days[1228]], tolerance = 1e-4
    )
    expect_equal(extended$loglik - fit$loglik, sum(tested$log_scores[1:3]), tolerance = 1e-5)
    expect_equal(update(fit)$loglik, fit$loglik)
  }
})

test_that("inputs that come later are added by date", {
  for (fit in list(single, panel)) {
    data <- y[c("date", colnames(fit$series$values))]
    short <- update(fit, events = calendar[calendar$date < days[1224], ], implied = vix[known, ])
    added <- extend_fit(short, data[later, ], events = calendar, implied = transform(vix[1220:1310, ], vix = vix / 100))
    expect_equal(tail_risk(added), tail_risk(extend_fit(fit, data[later, ])))
    # An event in the past changes the known days, which are filtered again.
    meetings <- data.frame(date = days[c(1200, 1222)], kind = "meeting", after_close = FALSE)
    revised <- extend_fit(fit, data[1225, ], events = meetings)
    rows <- backtest(revised, data[1226, ])$forecasts
    expect_equal(predict(revised)$sd, rows$sd, tolerance = 1e-5)
    expect_equal(sum(revised$terms), sum(engine_call("pointwise", fit_request(revised))$terms), tolerance = 1e-6)
    expect_false(isTRUE(all.equal(revised$terms[1222], fit$terms[1222])))
  }
  moved <- extend_fit(single, one[1225, ], events = data.frame(series = "A", date = days[1231], kind = "earnings"))
  expect_identical(which.max(seeded(predict(moved, 10))$sd), 6L)
  expect_false(days[1227] %in% moved$dated$events$date)
})

test_that("units, order and gaps of the implied volatility change nothing", {
  risk <- function(implied) {
    seeded(tail_risk(auto_fit(one[known, ], implied = implied), n_ahead = 3, cumulative = TRUE, n_sim = 500))
  }
  expect_equal(risk(transform(vix, vix = vix / 100)[1310:1, ]), risk(vix), tolerance = 1e-6)
  expect_identical(risk(vix[-(1201:1203), ]), risk(transform(vix, vix = replace(vix, 1201:1203, vix[1200]))))
})

test_that("forecasts over a horizon are those of simulated paths", {
  skip_on_cran()
  sums <- colSums(simulate(single, 20000, seed = 1, n = 10, continue = TRUE))
  risk <- seeded(tail_risk(single, 0.025, 10, TRUE))[10, ]
  expect_near(
    c(risk$var / quantile(sums, 0.025), seeded(predict(single, 10, cumulative = TRUE))$sd[10] / sd(sums)), 1, 0.04
  )
  eve <- extend_fit(panel, y[1225:1226, ])
  draws <- t(vapply(simulate(eve, 30000, seed = 1, n = 1, continue = TRUE), c, numeric(3)))
  expect_near(cov2cor(forecast_covariance(eve)), cor(draws), 0.025)
  usual <- cov2cor(forecast_covariance(eve, 4))
  expect_near(cov2cor(forecast_covariance(eve))["A", "C"] * panel$event_sizes$size[1], usual["A", "C"], 0.05)
  for (weights in list(c(1, 0, 0), c(0.2, 1, 1), c(1, 0, -3))) {
    expect_near(seeded(tail_risk(eve, 0.025, weights = weights))$var / quantile(draws %*% weights, 0.025), 1, 0.05)
  }
})

test_that("a measure has a factor of its own", {
  measure <- withr::with_seed(
    3, data.frame(date = days, m = exp(rnorm(1310, 0, 0.3)) * replace(rep(1, 1310), announced, 6))
  )
  fit <- suppressWarnings(auto_fit(one[known, ], measure, events = calendar))
  forecast <- seeded(predict(fit, 3))$realized
  expect_near(forecast[3] / forecast[2], 6, 1.2)
  expect_near(mean(fit$members$har$realized[tail(announced[announced < 1224], 10)]), 1.1, 0.3)
})

test_that("the print and the report name the coming events, and the other verbs work", {
  expect_output(print(single), paste0("events, implied volatility.*Scheduled up to .*: earnings on ", days[1227]))
  expect_output(print(panel), "earnings\\sof\\sB")
  book <- positions(c(A = 1e6, C = 5e5))
  eve <- extend_fit(panel, y[1225:1226, ])
  expect_silent(shares <- seeded(risk_contributions(eve, book)))
  expect_gt(shares$var[1] / sum(shares$var), 0.9)
  calm <- stress(panel, c(C = -1), book)
  expect_lt(stress(panel, c(C = -4), book)$var, calm$var)
  expect_identical(dim(news_impact(single, c(-3, 3))), c(2L, 2L))
  expect_identical(dim(expect_silent(simulate(single))), c(1224L, 1L))
  expect_s3_class(summary(single), "summary.latentvol_fit")
  expect_true(all(is.finite(model_moments(panel)$moments$model)))
  expect_near(median(decode(panel)$sd[announced[1:19]] / decode(panel)$sd[announced[1:19] - 1]), 4, 1.5)
  pool <- pool_fits(single, gjr = baseline_fit(one[known, ]))
  members <- lapply(list(single, pool$members$gjr), function(fit) backtest(fit, one[later, ])$log_scores)
  expect_equal(backtest(pool, one[later, ])$log_scores, log(rowMeans(exp(simplify2array(members)))))
  expect_equal(extend_fit(pool, one[later, ])$members$single$loglik, extend_fit(single, one[later, ])$loglik)
  many <- svm_fit_many(y[known, ], events = calendar, implied = vix, fitter = auto_fit)
  expect_equal(tail_risk(extend_fit(many, y[later, ]))[1:2, -1], tail_risk(extend_fit(single, one[later, ])))
  skip_if_not_installed("htmltools")
  file <- withr::local_tempfile(fileext = ".html")
  risk_report(panel, file, weights = book)
  expect_match(paste(readLines(file), collapse = ""), paste0(": earnings of A on ", days[1227], "[.]"))
})

test_that("inputs that fall short warn, and wrong ones are refused", {
  expect_warning(
    old <- auto_fit(one[known, ], events = calendar[calendar$date < days[1100], ]), "run out.*\"earnings\" was on",
    class = "latentvol_events_warning"
  )
  expect_warning(tail_risk(old), class = "latentvol_events_warning")
  expect_silent(tail_risk(extend_fit(old, one[1225, ], events = calendar)))
  expect_warning(
    auto_fit(one[known, ], implied = vix[1:1200, ]), "`implied` ends at", class = "latentvol_stale_warning"
  )
  expect_warning(auto_fit(one[known, ], events = transform(calendar, series = "Z")), "Correct the names")
  leaping <- transform(vix, vix = vix * rep(c(1, 100), c(1300, 10)))
  expect_warning(auto_fit(one[known, ], implied = leaping), "leaps from", class = "latentvol_units_warning")
  expect_refusal(auto_fit(one$A, events = calendar[1:3, ]), "the returns need dates")
  expect_refusal(auto_fit(one, events = c("2020-01-02", "03/04/2020")), "the date of row 2")
  expect_refusal(auto_fit(one, events = cbind(calendar, after_close = "late")), "`after_close` is \"late\" in row 1")
  expect_refusal(auto_fit(setNames(one, c("date", "return")), events = calendar), "do not say which they are")
  expect_refusal(auto_fit(one, implied = vix$vix), "`implied` must have dates")
  expect_refusal(auto_fit(one, implied = transform(vix, vix = log(vix / 18))), "must be positive")
  expect_refusal(auto_fit(one, implied = transform(vix, date = date + 5000)), "Check its dates")
  expect_refusal(extend_fit(old, one[1225, ], implied = vix), "the fit has no implied volatility")
})
