without_zeros <- svm_control(zeros = "missing")

# The fit, whose warnings must be those that it keeps.
quietly <- function(code) {
  said <- capture_warnings(fit <- code)
  expect_identical(said, fit$warnings)
  fit
}

test_that("a few zeros change nothing", {
  fit <- expect_no_warning(svm_fit(dax, mean = "zero"))
  nudged <- svm_fit(dax + 1e-6 * (dax == 0), mean = "zero")
  expect_near(coef(fit), coef(nudged), 1e-5)
  ticks <- shared_returns("radioshack.csv", "1900-01-01", "2100-01-01")
  expect_true(expect_no_warning(svm_fit(ticks, "t", "zero"))$converged)
})

test_that("many zeros are named, with the remedy, by every estimator", {
  skip_on_cran()
  set.seed(1)
  some <- replace(dax[1:700], sample(700, 110), 0)
  for (fit in list(
    quietly(svm_fit(some, mean = "zero")), quietly(svm_fit(some, "t")), quietly(regime_fit(some, 1)),
    quietly(svm_fit(some, mean = "zero", method = "gmm"))
  )) {
    expect_match(fit$warnings[1], "exact zeros.*zeros = \"missing\"")
  }
  for (y in list(replace(dax, sample(1859, 1100), 0), c(numeric(300), dax))) {
    for (fitter in c(svm_fit, svm_bayes, function(y) svm_fit(y, "spline"))) {
      expect_refusal(fitter(y), "exact zeros.*zeros = \"missing\"")
    }
    expect_identical(coef(svm_fit(y, control = without_zeros)), coef(svm_fit(replace(y, y == 0, NA))))
  }
})

test_that("a search that follows rounded zeros is cut short, and they are not called missing", {
  skip_on_cran()
  set.seed(2)
  r <- svm_simulate(1700, c(mu = 1, phi = 0.95, sigma = 0.6, nu = 5), "t")$y
  z <- despite("split", log_returns(round(4 * exp(cumsum(r - mean(r)) / 100), 2)))
  for (family in c("normal", "t", "vg")) {
    expect_doubt(
      fit <- despite("split", svm_fit(z, family, leverage = TRUE)), "zeros", "375 of the 1,699.*stopped.*rounded"
    )
    expect_false(fit$converged || any(grepl("\"missing\"", fit$warnings)))
  }
  expect_refusal(svm_bayes(z, "t"), "exact zeros")
  expect_refusal(svm_fit(z, "spline"), "exact zeros")
})

test_that("the progress of a single search shows its evaluations, but not in a log file", {
  said <- in_fresh_r({
    lapply(c(terminal = TRUE, log = FALSE), function(dynamic) {
      options(cli.progress_show_after = 0, cli.dynamic = dynamic)
      lines <- character()
      withCallingHandlers(latentvol::svm_fit(rep(y, 20), "t", leverage = TRUE), message = function(m) {
        lines <<- c(lines, conditionMessage(m))
      })
      lines
    })
  })
  expect_match(said$terminal, "[1-9][0-9]* evaluations", all = FALSE)
  expect_identical(said$log, character())
})

test_that("crashes, gaps, short series and extreme units give finite results", {
  skip_on_cran()
  series <- list(
    replace(dax, 900, 100 * log(0.6)), replace(dax, 900, 50 * sd(dax)), replace(dax, c(100:900, 1200:1700), NA),
    dax[101:150]
  )
  for (y in series) {
    for (fit in list(quietly(svm_fit(y)), quietly(svm_fit(y, "t")), quietly(svm_fit(y, "t", "zero", method = "qml")))) {
      expect_true(fit$converged || length(y) == 50)
      expect_true(all(is.finite(c(decode(fit)$upper, tail_risk(fit)$var, residuals(fit)[-1][!is.na(y[-1])]))))
    }
  }
  for (unit in c(1e-8, 1e8)) {
    expect_near(tail_risk(svm_fit(dax * unit, "t"))$es / unit, tail_risk(svm_fit(dax, "t"))$es, 1e-4)
  }
})

test_that("a fit at a boundary says so, and gives no meaningless standard error", {
  skip_on_cran()
  set.seed(2)
  flat <- quietly(svm_fit(runif(1000, -1, 1), mean = "zero"))
  expect_match(flat$warnings, "no volatility clustering")
  expect_identical(is.na(diag(vcov(flat))), c(mu = FALSE, phi = TRUE, sigma = TRUE))
  light <- quietly(svm_fit(runif(2000, -1, 1) * exp(svm_simulate(2000, typical)$h / 2), "t", "zero"))
  expect_match(light$warnings, "`nu`.*normal")
  expect_identical(is.na(diag(vcov(light))), c(mu = FALSE, phi = FALSE, sigma = FALSE, nu = TRUE))
  drifting <- quietly(svm_fit(rnorm(3000) * exp(seq(-4, 4, length.out = 3000)), mean = "zero"))
  expect_match(drifting$warnings, "`phi`.*random walk")
  expect_true(all(is.na(diag(vcov(drifting))[c("mu", "phi")])))
})

test_that("simulated series are fitted at least as well as by their true parameters", {
  skip_on_cran()
  cases <- do.call(rbind, lapply(seq_len(if (runs_studies()) 60 else 20), sweep_case))
  expect_true(all(cases$finite))
  expect_lt(max(cases$shortfall), 1e-3)
})

test_that("sizes past a limit are refused at once", {
  expect_refusal(svm_fit(numeric(5e6 + 1)), "limit is 5,000,000")
  expect_refusal(svm_control(5001, c(-1, 1)), "limit is 5,000")
  expect_refusal(svm_bayes(dax, draws = 1e6), "limit is 100,000")
  expect_refusal(simulate(filter_at(dax, typical), 1e5), "limit")
  expect_refusal(regime_fit(matrix(dax[1:1800], ncol = 20), 10), "limit is 1,000")
})
