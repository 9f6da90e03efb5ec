markets <- 100 * diff(log(EuStockMarkets))

test_that("bootstrap errors and correlations are near the asymptotic ones", {
  skip_on_cran()
  set.seed(1)
  fit <- svm_fit(svm_simulate(3000, c(beta0 = 0.1, mu = 0, phi = 0.9, sigma = 0.45))$y, mean = "constant")
  replicates <- bootstrap_fit(fit, 150)
  expect_identical(replicates$failed, 0L)
  expect_near(replicates$se / sqrt(diag(vcov(fit))), 1, 0.25)
  expect_near(replicates$correlation, cov2cor(vcov(fit)), 0.25)
  expect_near(replicates$bias / replicates$se, 0, 0.5)
  expect_equal(
    confint(replicates, "phi", 0.8)[1, ], quantile(as.matrix(replicates)[, "phi"], c(0.1, 0.9)), ignore_attr = TRUE
  )
  expect_output(print(replicates), "150 replicates, 0 failed.*Correlations")
})

test_that("failed replicates are counted and reported", {
  fit <- svm_fit(dax[1401:1700], "t", "zero", fixed = c(nu = 8))
  fit$control$max_iter <- 2
  set.seed(2)
  expect_warning(replicates <- bootstrap_fit(fit, 30), "of 30 replicates failed")
  expect_identical(nrow(as.matrix(replicates)) + nrow(replicates$failures), 30L)
})

test_that("one bad series costs no other its fit", {
  table <- data.frame(date = as.Date("1991-01-01") + 1:1859, markets[, 1:2], flat = 0, text = "x")
  expect_warning(fits <- svm_fit_many(table, "t"), "`flat` and `text` could not be fitted")
  expect_identical(coef(fits$SMI), coef(svm_fit(markets[, 2], "t")))
  expect_identical(decode(fits$DAX)$time, table$date)
  expect_s3_class(fits$flat, "latentvol_error")
  expect_identical(tidy(fits)$series, rep(c("DAX", "SMI"), each = 7))
  expect_identical(is.na(glance(fits)$error), c(TRUE, TRUE, FALSE, FALSE))
  expect_output(print(fits), "4 series")
  expect_named(svm_fit_many(list(dax, b = dax[1:900])), c("series1", "b"))
  expect_refusal(svm_fit_many(markets, "cauchy"), "`family`")
  expect_refusal(svm_fit_many(dax), "list, matrix or data frame")
})

test_that("results are the same on one thread, two threads and a cluster", {
  skip_on_cran()
  skip_if_not_installed("future.apply")
  run <- function(threads) {
    control <- svm_control(threads = threads)
    fits <- svm_fit_many(markets, mean = "zero", control = control)
    set.seed(3)
    list(tidy(fits), as.matrix(bootstrap_fit(fits$DAX, 20)), runif(1))
  }
  alone <- run(1)
  expect_identical(run(2), alone)
  withr::defer(future::plan("sequential"))
  future::plan("multisession", workers = 2)
  expect_identical(run(NULL), alone)
  expect_true(future::value(future::future("rJava" %in% loadedNamespaces())))
})

test_that("Wald intervals cover as they should in the paper's simulation design", {
  skip_unless_studies()
  set.seed(4)
  truth <- c(beta0 = 0.2, beta1 = 0.07, beta2 = -0.18, mu = 0.1, phi = 0.98, sigma = 0.1, nu = 10)
  fits <- suppressWarnings(svm_fit_many(replicate(100, svm_simulate(2500, truth, "t")$y), "t"))
  table <- tidy(fits, conf.int = TRUE)
  expect_near(tapply(table$conf.low < truth & truth < table$conf.high, table$term, mean, na.rm = TRUE), 0.95, 0.075)
})
