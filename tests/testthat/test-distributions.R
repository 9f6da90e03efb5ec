test_that("densities and distribution functions agree with base R", {
  z <- c(-9, -2.5, -0.4, 0, 0.1, 1.7, 6)
  for (family in names(shapes)) {
    p <- shapes[[family]]
    call <- function(f, x, ...) do.call(f, c(list(x, family), as.list(p), list(...)))
    expect_near(call(dsmn, z) / base_density(z, family, p), 1, 1e-9)
    expect_near(call(psmn, z), base_cdf(z, family, p), 1e-10)
    expect_near(call(qsmn, call(psmn, z, lower.tail = FALSE, log.p = TRUE), lower.tail = FALSE, log.p = TRUE), z, 1e-8)
    set.seed(4)
    expect_gt(ks.test(call(psmn, call(rsmn, 3000)), "punif")$p.value, 0.001)
  }
})

test_that("the t agrees with base R far into the tails and for any nu", {
  z <- c(-1e200, -1e5, -45, -29, -3, -1e-6, 2)
  for (nu in c(0.3, 1, 4.5, 300, 1e5, 1e9)) {
    expect_near(psmn(z, "t", nu, log.p = TRUE) / pt(z, nu, log.p = TRUE), 1, 1e-8)
    expect_near(dsmn(z, "t", nu, log = TRUE) / dt(z, nu, log = TRUE), 1, 1e-10)
  }
})

test_that("they follow R's conventions", {
  expect_equal(dsmn(c(a = 1, b = NA, c = Inf), "t", 3), dt(c(a = 1, b = NA, c = Inf), 3))
  expect_equal(psmn(1, "t", 2:4), pt(1, 2:4))
  expect_equal(psmn(matrix(c(-Inf, NA, 1, Inf), 2), "t", 2:3), pt(matrix(c(-Inf, NA, 1, Inf), 2), 2:3))
  expect_identical(qsmn(c(0, 0.5, 1), "slash", 2), c(-Inf, 0, Inf))
  expect_warning(expect_identical(qsmn(2), NaN), "NaN")
  expect_identical(dsmn(numeric(), "vg", 3), numeric())
  expect_length(rsmn(c(5, 6, 7), "t", 4), 3)
  expect_length(rsmn(0), 0)
  expect_refusal(dsmn(1, "t"), "needs `nu`")
  expect_refusal(rsmn(1, "skew_t", 1), "above 1")
  expect_refusal(dsmn("1"), "numeric")
})

test_that("simulated paths follow the model's equations", {
  set.seed(5)
  path <- svm_simulate(40000, c(typical, nu = 5, rho = -0.6), "t")
  error <- with(path, (y - 0.1 + 0.05 * c(0, y[-40000]) + 0.06 * exp(h)) * exp(-h / 2))
  shock <- (path$h[-1] - 0.96 * path$h[-40000]) / 0.2
  expect_gt(ks.test(error, "pt", 5)$p.value, 0.01)
  expect_gt(ks.test(shock, "pnorm")$p.value, 0.01)
  expect_near(cor(shock, qnorm(pt(error[-40000], 5))), -0.6, 0.012)
})

test_that("simulation follows set.seed(), and a seed argument leaves the generator alone", {
  draw <- function(seed) withr::with_seed(seed, svm_simulate(5, typical))
  expect_identical(draw(1), draw(1))
  expect_false(identical(draw(1), draw(2)))
  fit <- filter_at(dax[1:40], typical)
  set.seed(6)
  before <- .Random.seed
  paths <- simulate(fit, 3, seed = 9)
  expect_identical(.Random.seed, before)
  expect_identical(paths, simulate(fit, 3, seed = 9))
  expect_identical(dim(paths), c(40L, 3L))
})
