# What people read: annualised figures, tables of estimates, and plots of awkward series.

params <- c(mu = -0.2, phi = 0.96, sigma = 0.2, nu = 6)
y <- dax[101:700]
dated <- function(dates) filter_at(data.frame(date = dates, return = y[seq_along(dates)]), params, "t")
periods_of <- function(fit) (decode(fit, annualise = TRUE)$sd[1] / decode(fit)$sd[1])^2

test_that("the periods in a year come from the dates", {
  from <- function(by, count = 600) seq(as.Date("2001-01-01"), by = by, length.out = count)
  weekdays <- weekdays_from("2001-01-01", 630)
  bars <- c(outer(1800 * 1:13, as.numeric(as.POSIXct(weekdays[1:20])) + 9 * 3600, "+"))
  cases <- list(
    `365` = from("day"), `52` = from("week"), `12` = from("month"), `4` = from("quarter", 80), `261` = weekdays[1:600],
    `252` = weekdays[-seq(10, 630, 29)][1:600], `252` = weekdays[1:20], `3276` = .POSIXct(bars, "UTC"),
    `365` = from("day") + 2000 * (1:600 > 300), `8760` = .POSIXct(3600 * 0:599, "UTC")
  )
  found <- vapply(cases, function(dates) periods_of(suppressWarnings(dated(dates))), 1)
  expect_near(found, as.numeric(names(cases)), 1.001)
  expect_equal(periods_of(filter_at(ts(y, 1950, frequency = 12), params, "t")), 12)
  for (undated in list(y, ts(y), ts(y, frequency = 5))) {
    expect_refusal(periods_of(filter_at(undated, params, "t")), "annualise = 252")
  }
  for (bad in list(0, -1, NA, "yes", c(12, 52), Inf)) {
    expect_refusal(decode(filter_at(y, params, "t"), annualise = bad), "`annualise` must be")
  }
})

test_that("annualising scales the standard deviations and nothing else", {
  fit <- filter_at(y, params, "t")
  ratios <- function(verb, columns) unlist(verb(fit, annualise = 100)[1, columns] / verb(fit)[1, columns])
  expect_near(ratios(decode, c("volatility", "lower", "upper", "sd", "h", "h_sd")), c(10, 10, 10, 10, 1, 1), 1e-12)
  expect_near(ratios(predict, c("sd", "volatility", "lower", "upper")), c(10, 10, 1, 1), 1e-12)
  expect_near(ratios(augment, c(".sd", ".volatility", ".resid")), c(10, 10, 1), 1e-12)
  expect_identical(c(tail(names(decode(fit)), 1), tail(names(augment(fit)), 1)), c("sd", ".sd"))
  expect_equal(decode(fit, "viterbi")$sd, sqrt(1.5) * decode(fit, "viterbi")$volatility)
  expect_near(decode(fit, "predicted")$sd, sigma(fit), 1e-6)
})

test_that("the standard deviation of regimes is that of their states", {
  fit <- regime_fit(cbind(a = y, b = dax[701:1300]))
  path <- decode(fit, annualise = 4)
  expect_equal(path$sd_b, 2 * sqrt(path$prob_1 * fit$sd[1, "b"]^2 + path$prob_2 * fit$sd[2, "b"]^2))
  expect_equal(augment(fit)$.sd, c(path$sd_a, path$sd_b) / 2)
  expect_equal(decode(fit, "viterbi")$sd_a, unname(fit$sd[decode(fit, "viterbi")$state, "a"]))
  expect_near(summary(fit)$half_life, log(0.5) / log(sum(diag(fit$transition)) - 1), 1e-8)
})

test_that("a summary has the half-life and the long-run volatility", {
  brief <- summary(dated(seq(as.Date("1950-01-01"), by = "month", length.out = 600)))
  expect_equal(0.96^brief$half_life, 0.5)
  expect_near(brief$long_run_sd, sqrt(exp(-0.2 + 0.02 / (1 - 0.96^2)) * 6 / 4), 1e-6)
  expect_output(print(brief), "volatility: 17 months.*1.26 a month, 4.36 a year\n\nForecast")
  expect_output(print(summary(filter_at(y, replace(params, "phi", 0.99), "t"))), "rough guess")
})

test_that("estimates have their decimal points in line, and follow options(digits)", {
  decimals <- function(x, ...) {
    rows <- grep("^(beta|mu|phi|sigma|nu)", capture.output(print(x, ...)), value = TRUE)
    expect_length(unique(lapply(gregexpr(".", rows, fixed = TRUE), c)), 1)
    unique(nchar(unlist(regmatches(rows, gregexpr("(?<=[.])[0-9]+", rows, perl = TRUE)))))
  }
  local_reproducible_output(width = 200)
  fit <- svm_fit(dax, "t")
  for (x in list(fit, summary(fit))) {
    expect_identical(decimals(x), 5L)
    expect_identical(withr::with_options(list(digits = 10), decimals(x)), 8L)
    expect_identical(withr::with_options(list(digits = 10), decimals(x, digits = 2)), 3L)
    expect_identical(decimals(x, digits = 0), 2L)
    expect_identical(decimals(x, digits = 2.5), 3L)
    expect_identical(decimals(x, digits = 30), 23L)
    expect_identical(decimals(x, digits = NULL), 5L)
  }
  expect_output(print(svm_fit(dax / 100, "t", "constant")), "beta0 +0.0007[0-9]{3} ")
})

test_that("plots show the annualised standard deviation where there are dates, and say so", {
  fit <- dated(weekdays_from("2001-01-01", 600))
  path <- decode(fit, annualise = TRUE)
  picture <- drawn(plot(fit))
  expect_line(picture, path$sd)
  expect_band(picture, sqrt(1.5) * path$lower, sqrt(1.5) * path$upper)
  expect_text(picture, "Annualised standard deviation")
  plain <- drawn(plot(fit, annualise = FALSE))
  expect_line(plain, decode(fit)$sd)
  expect_false(any(grepl("Annualised", c(plain$text, drawn(plot(filter_at(y, params, "t")))$text))))
  wild <- filter_at(y, replace(params, "nu", 1.8), "t")
  expect_identical(unique(decode(wild)$sd), Inf)
  expect_text(drawn(plot(wild)), "Scale (no variance)")
  skip_if_not_installed("ggplot2")
  expect_identical(ggplot2::autoplot(fit)$labels$y, "Annualised standard deviation")
})

test_that("one outlier does not flatten a plot, and is marked with its value", {
  fit <- filter_at(replace(y, 580, -27), params, "t")
  result <- backtest(filter_at(y[1:300], params, "t"), replace(y, 580, -27)[-(1:300)])
  shown <- list(fit, result, predict(fit, 5))
  for (x in shown) {
    picture <- drawn(if (inherits(x, "svm_fit")) plot(x, "volatility") else plot(x))
    expect_lt(max(abs(unlist(picture$y)), na.rm = TRUE), 12)
    expect_match(picture$text, "^-?27$", all = FALSE)
  }
  expect_line(drawn(plot(fit, "volatility", ylim = c(0, 30))), abs(fit$series$values))
  skip_if_not_installed("ggplot2")
  for (x in shown) {
    expect_lt(diff(ggplot2::layer_scales(ggplot2::autoplot(x))$y$range$range), 20)
  }
})

test_that("ggplot2 draws in the package's own colours", {
  skip_if_not_installed("ggplot2")
  regimes <- regime_fit(y)
  for (x in list(regimes, backtest(regimes, dax[701:800]), predict(regimes, 3))) {
    layers <- layers_of(ggplot2::autoplot(x))$y
    used <- stats::na.omit(unlist(layers[names(layers) %in% c("colour", "fill")]))
    expect_identical(setdiff(used, c(unlist(ink), state_shades(2), fan_shades(4))), character())
  }
})

test_that("the key of a narrow regime plot is shortened, not clipped", {
  fit <- regime_fit(cbind(a = y, b = dax[701:1300]), 3, starts = 2)
  expect_match(drawn(plot(fit, "states", "a"))$text, "State 3: sd", all = FALSE)
  narrow <- drawn(plot(fit, 1:3))$text
  expect_false(any(grepl("State 3: sd", narrow)))
  expect_match(narrow, "^(State )?3$", all = FALSE)
})
