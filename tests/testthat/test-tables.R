# The summary table of returns, and the tests in a table of coefficients.

test_that("describe_returns() agrees with base R", {
  table <- describe_returns(log_returns(EuStockMarkets), lags = 5)
  expect_identical(table$series, colnames(EuStockMarkets))
  e <- dax - mean(dax)
  shape <- c(mean(e^3) / mean(e^2)^1.5, mean(e^4) / mean(e^2)^2)
  expect_near(unlist(table[1, 2:8]), c(1859, mean(dax), sd(dax), range(dax), shape), 1e-10)
  expect_near(unlist(table[1, c("missing", "zeros")]), c(0, sum(dax == 0)), 1e-10)
  calm <- dax[1001:1200]
  z <- (calm - mean(calm)) / sqrt(mean((calm - mean(calm))^2))
  expect_near(unlist(describe_returns(calm, 5)[9:11]), within = 1e-10, c(
    exp(-100 * (mean(z^3)^2 / 6 + (mean(z^4) - 3)^2 / 24)), Box.test(z, 5, "Ljung")$p.value,
    Box.test(z^2, 5, "Ljung")$p.value
  ))
})

test_that("describe_returns() repeats Table 3 of the maximum-likelihood paper", {
  files <- c(sp500 = "sp500.csv", nikkei = "nikkei.csv")
  table <- describe_returns(lapply(files, shared_returns, "1998-01-05", "2011-06-30"))
  # The paper does not count the first return.
  expect_identical(table$n, c(3393L, 3310L) + 1L)
  expect_near(unlist(table[1, 3:8]), c(0.0089, 1.3385, -9.4695, 10.9572, -0.1494, 10.2474), 1e-4)
  expect_near(unlist(table[2, 3:8]), c(-0.0127, 1.6010, -12.1110, 13.2346, -0.3206, 9.0383), 1e-4)
})

test_that("describe_returns() takes every container, with gaps", {
  values <- cbind(a = dax[1:200], b = replace(dax[201:400], c(1, 7:9), NA))
  date <- weekdays_from("2020-01-01", 200)
  table <- describe_returns(values)
  expect_identical(c(table$n, table$missing), c(200L, 196L, 0L, 4L))
  expect_equal(table[2, 3:9], describe_returns(na.omit(values[, 2]))[3:9], ignore_attr = TRUE)
  long <- na.omit(data.frame(date, symbol = rep(c("a", "b"), each = 200), value = c(values)))
  for (form in list(ts(values), data.frame(date, values)[c(101:200, 1:100), ], long, as.list(data.frame(values)))) {
    expect_equal(describe_returns(form), table)
  }
  odd <- expect_no_warning(describe_returns(list(none = c(NA, NA), one = 1, flat = rep(0, 30))))
  expect_identical(c(odd$mean, odd$sd, odd$kurtosis, odd$ljung_box_p), c(NA, 1, 0, NA, NA, 0, rep(NA, 6)))
  expect_doubt(describe_returns(EuStockMarkets), "prices", "log_returns")
  expect_refusal(describe_returns(list(a = 1:3, b = c(1, Inf))), "`y\\$b` is infinite")
  expect_refusal(describe_returns(letters), "must be numeric")
  skip_if_not_installed("xts")
  expect_equal(describe_returns(xts::xts(values, date)), table)
  expect_equal(describe_returns(zoo::zoo(values, date)), table)
})

test_that("the Ljung-Box test keeps its size when half the returns are missing", {
  noise <- withr::with_seed(1, matrix(ifelse(runif(9e4) < 0.5, NA, rnorm(9e4)), 300))
  expect_near(mean(apply(noise, 2, gapped_ljung_box_p, 10) < 0.1), 0.1, 0.05)
})

x <- withr::with_seed(2, cbind(omega = rnorm(900), v = rnorm(900)))
fit <- svm_fit(
  dax[901:1800], "skew_t", "ar1", TRUE, x[, 1, drop = FALSE], c(beta1 = 0), vreg = x[, 2, drop = FALSE], season = 2
)
tested <- function(fit, ...) with(tidy(fit, ...), term[!is.na(p.value)])

test_that("tidy() tests the coefficients for which zero is a null, in its last columns", {
  expect_identical(tested(fit), c("beta0", "omega", "rho", "vol_v", "season_1", "season_2"))
  table <- tidy(fit, conf.int = TRUE, type = "sandwich")
  expect_named(table, c("term", "estimate", "std.error", "conf.low", "conf.high", "statistic", "p.value"))
  rho <- coef(fit)[["rho"]]
  wald <- replace(coef(fit), "rho", atanh(rho) * (1 - rho^2))[tested(fit)]^2 / diag(vcov(fit, "sandwich"))[tested(fit)]
  expect_equal(c(na.omit(table$p.value)), pchisq(unname(wald), 1, lower.tail = FALSE))
  expect_identical(is.na(table$statistic), is.na(table$p.value))
  fit$status[["rho"]] <- "lower"
  expect_false("rho" %in% tested(fit, vcov = vcov(fit)))
})

test_that("tidy() tests other kinds of fit, but none with a prior", {
  gjr <- baseline_fit(dax)
  mode <- svm_fit(dax, mean = "constant", prior = "typical")
  expect_identical(tested(gjr), c("mean", "gamma"))
  expect_identical(tested(regime_fit(dax, starts = 2)), c("mean_1", "mean_2"))
  expect_identical(tested(mode), character())
  expect_identical(tested(replace(fit, "method", "bayes")), character())
  expect_identical(tested(pool_fits(mode, gjr)), c("gjr.mean", "gjr.gamma"))
  # texreg selects these columns, and takes all of glance() for numbers.
  expect_named(tidy(baseline_fit(dax, "historical")), c("term", "estimate", "std.error", "statistic", "p.value"))
  expect_identical(dim(tidy(baseline_fit(dax, "historical"), conf.int = TRUE)), c(0L, 7L))
  expect_false(anyNA(as.numeric(glance(gjr))))
})

test_that("summary() gives sandwich errors, and says so", {
  robust <- summary(fit, type = "sandwich")
  free <- rownames(vcov(fit))
  expect_equal(robust$coefficients[free, 2], sqrt(diag(vcov(fit, "sandwich"))))
  expect_equal(robust$coefficients[free, 3:4], confint(fit, type = "sandwich"))
  expect_output(print(robust), "of the sandwich kind")
  expect_false(any(grepl("sandwich", capture.output(summary(fit)))))
  expect_refusal(summary(fit, type = "HC3"), "`type` must be")
  expect_refusal(summary(regime_fit(dax), type = "sandwich"), "A sandwich covariance needs")
})
