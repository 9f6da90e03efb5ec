# Portfolios whose markets keep different holidays.

# Four shares with a common volatility, which ends in a storm, and two rates that move only with each other.
book <- withr::with_seed(1, local({
  level <- exp(as.numeric(arima.sim(list(ar = 0.98), 800, sd = 0.15)) / 2) * rep(c(1, 3), c(785, 15))
  noise <- matrix(rnorm(800 * 8), 800)
  y <- cbind(level * noise[, 7] + noise[, 1:4] %*% diag(c(0.5, 0.6, 0.7, 1.5)), 0.5 * noise[, 8] + 0.2 * noise[, 5:6])
  colnames(y) <- c("A", "B", "C", "D", "EUR", "GBP")
  data.frame(date = weekdays_from("2015-01-05", 800), 100 * exp(apply(y, 2, cumsum) / 100))
}))
shares <- c(A = 0.25, B = 0.25, C = 0.25, D = 0.25)
holidays <- seq(10, 780, 25)
book[holidays, names(shares)] <- NA
returns <- log_returns(book)
with_market <- function(y) suppressWarnings(portfolio_fit(y, "normal", market = TRUE, correlation = "constant"))
fit <- with_market(returns)
calm <- with_market(returns[1:700, ])

risk <- function(fit, weights = shares) withr::with_seed(1, tail_risk(fit, 0.01, weights = weights))$var
only <- function(...) {
  replace(transform(returns[701, ], A = NA, B = NA, C = NA, D = NA, EUR = NA, GBP = NA), ...names(), list(...))
}

test_that("holidays left as NA give the risk of dropping their rows", {
  expect_near(risk(fit) / risk(with_market(log_returns(na.omit(book)))), 1, 0.1)
  expect_gt(risk(fit) / risk(calm), 1.5)
  expect_identical(which(is.na(fit$margins$market$series$values)), as.integer(holidays - 1))
})

test_that("a series says about the market only what its beta and its noise allow", {
  closed <- risk(extend_fit(calm, only()))
  for (day in list(only(EUR = -1.5), only(EUR = -1.5, GBP = -1.5), only(D = -1))) {
    expect_near(risk(extend_fit(calm, day)) / closed, 1, 0.05)
  }
  crash <- only(A = -4, B = -4, C = -4, D = -4)
  whole <- risk(extend_fit(calm, transform(crash, EUR = 0, GBP = 0)))
  expect_near(risk(extend_fit(calm, crash)) / whole, 1, 0.05)
  expect_gt(whole / closed, 1.2)
})

test_that("a day with gaps has the components and the density of a regression in base R", {
  covariance <- matrix(calm$map$covariance, 6)
  expect_near(covariance, cov(returns[1:700, -1], use = "complete"), 0.06)
  loadings <- rbind(market = rep(1 / 6, 6), diag(6) - calm$betas %o% rep(1 / 6, 6))
  rownames(loadings) <- c("market", names(returns)[-1])
  expect_identical(calm$left_out, "D")
  cases <- list(
    list(only(A = 1, B = 2, D = -1, EUR = 0.3), c("market", "A", "B", "EUR")),
    list(only(A = 1, B = 2, C = 0.5), c("market", "A", "B", "C")),
    list(only(EUR = 0.4, GBP = -0.1), c("EUR", "GBP")), list(only(EUR = 0.4), "EUR")
  )
  for (case in cases) {
    y <- unlist(case[[1]][-1])
    known <- !is.na(y)
    slopes <- loadings %*% covariance[, known] %*% solve(covariance[known, known])
    variances <- function(map, within) rowSums(map %*% within * map)
    map <- slopes * sqrt(variances(loadings, covariance) / variances(slopes, covariance[known, known]))
    margins <- extend_fit(calm, case[[1]])$margins[case[[2]]]
    last <- function(of) vapply(margins, function(margin) tail(c(of(margin)), 1), 1)
    expect_near(last(function(margin) margin$series$values), map[case[[2]], , drop = FALSE] %*% y[known], 1e-3)
    # One component is implied by the others, and which is the engine's choice.
    scores <- apply(combn(case[[2]], sum(known)), 2, function(kept) {
      u <- rbind(pnorm(last(residuals)[kept])[colnames(calm$target)])
      copula <- plain_copula(u, 0, 0, coef(calm)[["df"]], calm$target)
      sum(last(function(margin) daily_scores(margin)$terms)[kept]) + copula + log(abs(det(map[kept, , drop = FALSE])))
    })
    expect_near(min(abs(scores - backtest(calm, case[[1]])$log_score)), 0, 2e-3)
  }
})

test_that("the others' filters go on when the series that is left out stops", {
  expect_doubt(later <- extend_fit(calm, transform(returns[701:760, ], D = NA)), "stale", "returns of D")
  for (name in c("market", "A", "B", "C")) {
    expect_identical(later$margins[[name]]$nobs - calm$margins[[name]]$nobs, sum(!is.na(returns$A[701:760])))
  }
})

test_that("the density of a lone return adds up to one", {
  skip_on_cran()
  pair <- with_market(returns[1:700, c("date", "A", "EUR")])
  triple <- with_market(transform(returns[1:700, c("date", "A", "B", "EUR")], EUR = 2.5 * EUR))
  for (case in list(list(pair, "A"), list(pair, "EUR"), list(triple, "EUR"))) {
    points <- seq(-7, 7, 0.35)
    densities <- vapply(points, FUN.VALUE = 1, function(y) {
      exp(despite("units", backtest(case[[1]], replace(only(), case[[2]], y), 0.05))$log_score)
    })
    expect_near(0.35 * sum(densities), 1, 0.01)
  }
})

test_that("a missing price erases no exception, and the print counts the days", {
  held <- c(shares, EUR = 1e-6)
  later <- returns[701:799, ]
  whole <- backtest(calm, later, 0.01, weights = held)
  bad <- which(whole$forecasts$y < whole$forecasts$var_0.01)
  expect_gt(length(bad), 0)
  stale <- backtest(calm, transform(later, EUR = replace(EUR, bad, NA)), 0.01, weights = held)
  expect_identical(stale$tests$hits, length(bad))
  expect_near(stale$forecasts$y[bad], as.matrix(later[bad, names(shares)]) %*% shares, 1e-12)
  expect_output(print(stale), paste0("99 days, 99 tested \\(", length(bad) + 3, " with a stale price"))
  expect_output(print(backtest(calm, later, weights = shares)), "99 days, 96 tested, no refits")
  rarely <- transform(later, A = replace(A, seq(1, 99, 2), NA))
  expect_doubt(backtest(calm, rarely, weights = shares), "stale", "of the 96 tested days")
})

test_that("a halt is not called rounding", {
  y <- unclass(log_returns(EuStockMarkets))[601:1800, 1:3]
  y <- y[rowSums(y == 0) == 0, ]
  # Prices in cents leave a few zeros, and a hole around them.
  y[, "DAX"] <- round(y[, "DAX"] / 0.03) * 0.03
  y[nrow(y) - 0:29, "DAX"] <- 0
  expect_doubt(portfolio_fit(y, "normal", FALSE, FALSE, "constant"), "dropped", "halt in trading.*zeros = \"missing\"")
  kept <- suppressWarnings(portfolio_fit(y, market = FALSE, control = svm_control(zeros = "missing")))
  expect_doubt(tail_risk(kept, weights = c(DAX = 1)), "stale", "returns of DAX are missing")
  expect_no_warning(tail_risk(kept, weights = c(SMI = 1)))
  expect_refusal(svm_fit(c(round(dax / 0.5), numeric(60))), "Set the days of that run to NA.*rounded")
})
