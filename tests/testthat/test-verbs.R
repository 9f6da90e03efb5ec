# Every verb on every kind of fit, and their agreement with each other.

both <- unclass(log_returns(EuStockMarkets[, c("DAX", "FTSE")]))[1101:1720, ]
both[c(5, 603), 1] <- both[607, ] <- NA
one <- both[, 1, drop = FALSE]

informed <- svm_prior(mu = prior_normal(0, 2), phi = prior_beta(20, 1.5), sigma = prior_gamma(2, 30))

# A made-up realized variance for some of those returns.
measures <- withr::with_seed(7, {
  squares <- replace(c(one)^2, is.na(one), 1)
  c(stats::filter(0.15 * squares, 0.85, "recursive", init = 1)) * exp(rnorm(620, 0, 0.4))
})
measure_for <- function(y) {
  measures[match(y[1], one) - 1 + seq_along(y)]
}

# A kind of fit: its data, how to fit them, and what it must be able to do. The tests take their branches from this
# table and never from the fit, which could else excuse itself from a check.
# * `hidden` to `density` are the expected traits().
# * `pooled`, `measured`: whether it is a pool, and whether it takes a realized measure.
# * `long_run`: how its long-run variance is found, which is "exact", "simulated" or "none".
kind_of <- function(data, fitter, hidden = "log_variance", likelihood = "exact", joint = ncol(data) > 1, binary = FALSE,
                    random = FALSE, stationary = TRUE, density = TRUE, pooled = FALSE, measured = FALSE,
                    long_run = if (stationary && !pooled) "exact" else "none") {
  mget(names(formals(kind_of)))
}
stated_traits <- c("hidden", "likelihood", "joint", "binary", "random", "stationary", "density")

baseline_of <- function(data, fitter, ...) {
  kind_of(data, fitter, hidden = "none", ...)
}
regimes_of <- function(data, fitter, ...) {
  kind_of(data, fitter, hidden = "regime", joint = TRUE, ...)
}

kinds <- list(
  ml = kind_of(one, function(y) svm_fit(y, "t", leverage = TRUE)),
  two = kind_of(one, function(y) svm_fit(y, "skew_t", "constant", TRUE, components = 2, prior = "typical")),
  lags = kind_of(one, function(y) svm_fit(y, lags = 3)),
  walk = kind_of(one, function(y) svm_fit(y, "sn", "constant", TRUE, fixed = c(phi = 1)), long_run = "none"),
  auto = kind_of(one, function(y) auto_fit(y, measure_for(y)), hidden = "none", pooled = TRUE, measured = TRUE),
  pools = kind_of(
    both, function(y) pool_fits(regime_fit(y), portfolio_fit(y, market = FALSE)), hidden = "none", pooled = TRUE
  ),
  spline = kind_of(one, function(y) svm_fit(y, svm_spline(8, 4096), "constant")),
  qml = kind_of(one, function(y) svm_fit(y, mean = "constant", method = "qml"), likelihood = "quasi"),
  gmm = kind_of(
    one, function(y) svm_fit(y, mean = "zero", method = "gmm", fixed = c(phi = 0.98)), likelihood = "unmaximised"
  ),
  posterior = kind_of(one, function(y) svm_bayes(y, mean = "constant", draws = 100, prior = informed), random = TRUE),
  regime = regimes_of(one, regime_fit),
  regimes = regimes_of(both, regime_fit),
  msv = kind_of(both, msv_fit, likelihood = "quasi"),
  msv_fixed = kind_of(
    both, function(y) msv_fit(y, fixed = c(phi_FTSE = 0.98, cor_volatility = 0.8)), likelihood = "quasi"
  ),
  msv_posterior = kind_of(
    both, function(y) msv_fit(y, method = "bayes", draws = 100, prior = informed), likelihood = "quasi", random = TRUE
  ),
  portfolio = kind_of(both, function(y) portfolio_fit(y, market = FALSE, persistence = "common")),
  market = kind_of(both, function(y) portfolio_fit(y, market = TRUE), long_run = "simulated"),
  moving = kind_of(
    both, function(y) portfolio_fit(y, market = TRUE, betas = "moving", components = 2, prior = "typical"),
    long_run = "simulated"
  ),
  stretched = kind_of(both, auto_fit, long_run = "simulated"),
  paired = kind_of(
    cbind(one, FTSE = ifelse(is.na(both[, 1]), both[, 2], both[, 1]) + withr::with_seed(3, rnorm(620, 0.05, 0.1))),
    auto_fit, long_run = "simulated"
  ),
  garch = baseline_of(one, function(y) baseline_fit(y, "garch", "normal", prior = "typical")),
  # On these days, the next two estimate a persistence of at least one.
  gjr = baseline_of(one, function(y) baseline_fit(y, "gjr", "skew_t"), stationary = FALSE),
  aparch = baseline_of(one, function(y) baseline_fit(y, "aparch"), stationary = FALSE),
  realized_garch = baseline_of(
    one, function(y) baseline_fit(y, "realized_garch", realized = measure_for(y)),
    measured = TRUE, long_run = "simulated"
  ),
  har = baseline_of(
    one, function(y) baseline_fit(y, "har", realized = measure_for(y)), measured = TRUE, long_run = "simulated"
  ),
  ewma = baseline_of(one, function(y) baseline_fit(y, "ewma", "t"), stationary = FALSE),
  ewmas = baseline_of(both, function(y) baseline_fit(y, "ewma"), likelihood = "none", stationary = FALSE),
  historical = baseline_of(
    one, function(y) baseline_fit(y, "historical"), likelihood = "none", stationary = FALSE, density = FALSE
  ),
  histories = baseline_of(
    both, function(y) baseline_fit(y, "historical"), likelihood = "none", stationary = FALSE, density = FALSE
  ),
  wet = regimes_of(abs(both) > 0.5, function(y) regime_fit(y, 2, "bernoulli", trend = TRUE), binary = TRUE),
  chain = regimes_of(abs(one) > 0.5, function(y) regime_fit(y, 1, "bernoulli", order = 2), binary = TRUE)
)

# Each series' forecast standard deviation so far ahead that under a thousandth of today's shock is left.
distant_sd <- function(fit, half_lives, paths = 100) {
  steps <- ceiling(10 * max(half_lives))
  sds <- withr::with_seed(8, predict(fit, steps, n_sim = paths))$sd
  sds[seq(steps, length(sds), by = steps)]
}

for (kind in names(kinds)) {
  expected <- kinds[[kind]]
  data <- expected$data
  new <- data[601:620, , drop = FALSE]
  size <- ncol(data)
  binary <- expected$binary
  hidden <- expected$hidden != "none"
  states <- expected$hidden == "regime"
  dense <- expected$density
  first_rows <- function(table, day) table[seq(day, nrow(table), by = nrow(table) / size), ]
  # A fit with a measure gets its values on the same new days.
  with_new <- function(verb, so_far, rows, ...) {
    days <- if (length(rows) == 1) new[rows, ] else new[rows, , drop = FALSE]
    verb(so_far, days, newrealized = if (expected$measured) measures[600 + rows], ...)
  }

  # An error outside a test would end the file. Inside one, it costs only the other tests of this kind.
  fit <- result <- NULL
  test_that(paste(kind, "fits, with the traits that the table states, and can be backtested"), {
    fit <<- withr::with_seed(1, suppressWarnings(expected$fitter(data[1:600, , drop = FALSE])))
    expect_identical(traits(fit)[stated_traits], expected[stated_traits])
    result <<- with_new(backtest, fit, 1:20)
  })
  if (is.null(result)) {
    next
  }

  test_that(paste(kind, "gives one forecast through every verb"), {
    forecast <- predict(fit, 3, level = 0.9)
    expect_identical(unique(forecast[["series"]]), if (size > 1) colnames(data))
    expect_identical(unique(result$forecasts[["series"]]), if (size > 1) colnames(data))
    today <- first_rows(result$forecasts, 1)
    moments <- c("mean", "sd", "volatility")
    expect_near(unlist(today[moments]), unlist(first_rows(forecast, 1)[moments]), 1e-5)
    tomorrow <- forecast_distribution(fit, series = if (size > 1) "FTSE")
    if (dense) {
      expect_near(log(tomorrow$density(new[1, size] + 0)), today$log_score[size], 1e-5)
    } else {
      expect_refusal(tomorrow$density(0), "no density")
      expect_identical(result$log_score, NA_real_)
    }
    expect_near(tomorrow$quantile(0.05), first_rows(forecast, 1)$lower[size], 1e-8)
    if (binary) {
      expect_refusal(tail_risk(fit), "zeros and ones has no value at risk")
      expect_refusal(backtest(fit, new, 0.01), "zeros and ones has no value at risk")
    } else {
      risk <- tail_risk(fit, 0.05)
      expect_near(c(today$var_0.05, today$es_0.05), c(risk$var, risk$es), 1e-5)
      expect_near(tomorrow$cdf(new[1, size]), pnorm(today$residual[size]), 1e-5)
      expect_identical(result$tests[["series"]], if (size > 1) rep(colnames(data), each = 2))
    }
  })

  test_that(paste(kind, "extends day by day as it does at once, and as its backtest does"), {
    whole <- with_new(extend_fit, fit, 1:12)
    # Days 3 and 7 have gaps, so the single steps go on until the day after those.
    stepped <- Reduce(function(so_far, rows) with_new(extend_fit, so_far, rows), c(as.list(1:8), list(9:12)), fit)
    # The windows of states may end a negligible state apart, so the states are compared through their forecasts.
    expect_equal(replace(stepped, "state", NULL), replace(whole, "state", NULL), tolerance = 1e-4)
    expect_equal(c(predict(stepped)), c(predict(whole)), tolerance = 1e-4)
    expect_near(first_rows(result$forecasts, 13)$sd, predict(whole)$sd, 1e-4)
    expect_identical(nrow(if (hidden) decode(whole) else augment(whole)), 612L * if (states) 1L else size)
    gain <- if (kind == "posterior") diff(vapply(list(fit, whole), function(x) x$criteria[["log_marginal"]], 1))
    if (expected$likelihood %in% c("exact", "unmaximised") && !expected$measured && kind != "chain") {
      expect_near(sum(result$log_scores[1:12], na.rm = TRUE), gain %||% (whole$loglik - fit$loglik), 1e-4)
    }
    if (kind != "posterior") {
      last <- function(values) as.matrix(values)[612, ]
      day <- first_rows(result$forecasts, 12)
      expect_near(c(last(fitted(whole)), last(sigma(whole))), c(day$mean, day$sd), 1e-5)
      expect_near(last(residuals(whole)), day$residual, 1e-5)
      expect_near(last(quantile(whole, 0.05)), day$var_0.05 %||% 0, 1e-5)
    }
  })

  test_that(paste(kind, "simulates what it forecasts"), {
    withr::local_seed(2)
    paths <- simulate(fit, 4000, n = 5, continue = TRUE)
    sums <- vapply(paths, function(path) sum(as.matrix(path)[, size]), 1)
    total <- forecast_distribution(fit, 5, TRUE, n_sim = 4000, series = size)
    points <- quantile(sums, c(0.1, 0.5, 0.9), type = 1)
    expect_near(total$cdf(points), ecdf(sums)(points), 0.035)
    if (!binary) {
      risk <- tail_risk(fit, 0.1, 5, TRUE, n_sim = 4000)[5 * size, ]
      expect_near(c(risk$var, risk$es), c(points[1], mean(sums[sums < points[1]])), 0.12 * sd(sums))
      expect_gt(risk$var_se, 0)
    }
    term <- predict(fit, 5, cumulative = TRUE, n_sim = 4000)[5 * size, ]
    expect_near(c(term$mean, term$sd), c(mean(sums), sd(sums)), 0.06 * sd(sums))
    windows <- with_new(backtest, fit, 8:13, n_ahead = 5, n_sim = 2000)$forecasts
    expect_near(windows$y[2 * size], sum(new[9:13, size]), 1e-10)
    expect_near(c(windows$mean, windows$sd)[c(-1, 2 * size - 1) + 2 * size], c(term$mean, term$sd), 0.04 * term$sd)
    if (!binary) {
      expect_near(windows$var_0.05[2 * size - 1], quantile(sums, 0.05), 0.2 * term$sd)
    }
    expect_identical(dim(as.matrix(simulate(fit, n = 600)[[1]])), c(600L, size))
  })

  if (expected$long_run != "none") {
    test_that(paste(kind, "has the long-run variance that its forecasts tend to"), {
      variances <- model_moments(fit, 3)$moments[3 * seq_len(size) - 1, ]
      expect_near(variances$sample, apply(data[1:600, , drop = FALSE], 2, var, na.rm = TRUE), 1e-12)
      digest <- summary(fit)
      if (binary) {
        # A fit of zeros and ones reproduces their frequency, and so their variance.
        expect_near(variances$model / variances$sample, 1, 0.01)
        expect_null(digest$half_life)
      } else {
        expect_output(print(digest), "Half-life")
        # A posterior reports the moments at its centre.
        point <- if (kind == "posterior") filter_at(data[1:600], fit$centre) else fit
        # The moments are those of the margins and the copula. A common factor's pool has a long run of its own.
        point <- if (is.null(fit[["factor"]])) point else suppressWarnings(update(fit, common_volatility = FALSE))
        simulated <- expected$long_run == "simulated"
        within <- if (simulated) 0.04 else 0.001
        distant <- distant_sd(point, digest$half_life, if (simulated && size == 1) 2000 else 100)
        expect_near(sqrt(variances$model) / distant, 1, within)
        if (kind %in% c("market", "moving", "stretched", "paired")) {
          # The summary describes the margins, which here are not the series themselves.
          expect_near(digest$long_run_sd / vapply(fit$margins, distant_sd, 1, digest$half_life), 1, 0.001)
        } else {
          expect_near(digest$long_run_sd / distant, 1, within)
        }
      }
    })
  }

  test_that(paste(kind, "draws the paths that it decodes, and plots them"), {
    path <- if (hidden) decode(fit) else list(sd = c(sigma(fit)))
    paths <- if (hidden) withr::with_seed(3, draw_paths(fit, 200))
    if (!hidden) {
      if (expected$pooled) {
        expect_identical(decode(fit)$sd, path$sd)
      } else {
        expect_refusal(decode(fit), "no hidden state")
      }
      expect_line(drawn(plot(fit)), tail(path$sd, 600))
    } else if (states) {
      expect_near(rowMeans(paths == 1), path$prob_1, 0.16)
      expect_line(drawn(plot(fit, "states", series = 1)), data[1:600, 1])
    } else {
      stacked <- if (is.list(paths)) do.call(rbind, paths) else paths
      expect_near(rowMeans(stacked), path$h, if (kind == "qml") 1.2 else 0.35 * path$h_sd)
      expect_near(mean(apply(stacked, 1, sd) / path$h_sd), 1, if (kind == "qml") 0.4 else 0.05)
      ahead <- first_rows(decode(extend_fit(fit, new[1, ]), "predicted"), 601)$sd
      expect_near(ahead / predict(fit)$sd, 1, if (grepl("^(msv|market|moving)", kind)) 0.03 else 0.005)
      expect_line(
        drawn(if (inherits(fit, "msv_fit")) plot(fit) else plot(fit, "volatility")), tail(path$sd, 600)
      )
    }
    if (!states) {
      expect_equal(augment(fit)$.sd, path$sd)
    }
    forecast <- predict(fit, 2)
    expect_line(drawn(plot(forecast)), tail(forecast$mean, 2))
    expect_line(drawn(plot(result)), tail(result$forecasts[[if (binary) "mean" else "var_0.01"]], 20))
    expect_output(print(summary(result)), "Ljung-Box")
    skip_if_not_installed("ggplot2")
    shown <- if (states) data[1:600, ] else path$sd
    traded <- if (inherits(fit, "portfolio_fit")) log10(shown + 0 * c(data[1:600, ]))
    expect_line(layers_of(ggplot2::autoplot(fit)), traded %||% shown)
    expect_line(layers_of(ggplot2::autoplot(forecast)), tail(data[1:600, , drop = FALSE], 60))
    expect_line(layers_of(ggplot2::autoplot(result)), new)
  })

  test_that(paste(kind, "has a report, unless it is of zeros and ones"), {
    skip_on_cran()
    file <- withr::local_tempfile(fileext = ".html")
    if (binary) {
      expect_refusal(risk_report(fit, file), "zeros and ones")
    } else {
      # One level and two short horizons take the same routes as the defaults, with far less simulation.
      settings <- report_settings(fit, alpha = 0.05, n_ahead = 1:2)
      facts <- withr::with_seed(6, report_facts(fit, NULL, NULL, list(), settings))
      expect_identical(facts$backtest$forecasts$time, 401:600)
      ratio <- mean(facts$past_sd, na.rm = !dense) / sd(facts$y, na.rm = TRUE)
      expect_near(c(sd(facts$residuals, na.rm = TRUE), ratio), 1, if (dense) 0.2 else 0.3)
    }
  })

  test_that(paste(kind, "refits in a backtest as it would on that window"), {
    skip_on_cran()
    moving <- withr::with_seed(4, with_new(backtest, fit, 1:20, refit_every = 12, window = "moving"))
    window <- c(list(y = data[13:612, , drop = FALSE]), if (expected$measured) list(realized = measures[13:612]))
    again <- withr::with_seed(4, suppressWarnings(do.call(update, c(list(fit), window))))
    loose <- expected$random || kind == "spline"
    expect_identical(nrow(moving$failures), 0L)
    expect_near(first_rows(moving$forecasts, 13)$sd, predict(again)$sd, if (loose) 0.1 else 0.002)
    expect_identical(max(abs(moving$forecasts$sd - result$forecasts$sd)) > 1e-4, !grepl("^(ewma|histor)", kind))
    expect_identical(first_rows(moving$forecasts, 12)$sd, first_rows(result$forecasts, 12)$sd)
  })
}

test_that("new days of several series are matched by name, and refused if they cannot be", {
  fit <- regime_fit(both[1:600, ])
  new <- both[601:620, ]
  expect_identical(extend_fit(fit, cbind(SMI = 1, new[, 2:1])), extend_fit(fit, unname(new)))
  expect_refusal(extend_fit(fit, cbind(DAX = 1, CAC = 2)), "none for `FTSE`")
  expect_doubt(extend_fit(fit, sweep(new, 2, c(1, 0.01), "*")), "units", "FTSE")
  expect_refusal(forecast_distribution(fit), "`series` must be one of \"DAX\" or \"FTSE\"")
  expect_refusal(extend_fit(regime_fit(one > 0, 1, "bernoulli"), 0.5), "`newdata` has other values")
})

test_that("a regime model's joint score and two-day sum are those of enumeration", {
  fit <- regime_fit(both[1:600, ])
  coming <- unlist(predict(fit)[1, c("prob_1", "prob_2")])
  densities <- vapply(1:2, FUN.VALUE = 1, function(i) {
    covariance <- fit$correlation[[i]] * fit$sd[i, ] %o% fit$sd[i, ]
    exp(-mahalanobis(both[601, ], fit$mean[i, ], covariance) / 2) / (2 * pi * sqrt(det(covariance)))
  })
  expect_near(backtest(fit, both[601, ])$log_score, log(sum(coming * densities)), 1e-10)
  risk <- withr::with_seed(1, tail_risk(fit, 0.01, 2, TRUE))[4, ]
  below <- pnorm(risk$var, outer(fit$mean[, 2], fit$mean[, 2], "+"), sqrt(outer(fit$sd[, 2]^2, fit$sd[, 2]^2, "+")))
  expect_near(sum(coming * fit$transition * below), 0.01, 0.001)
})

test_that("the multivariate model's joint score is that of quadrature, also on a crash", {
  fit <- msv_fit(both[1:600, ])
  state <- fit$state
  nodes <- as.matrix(expand.grid(seq(-12, 12, 0.1), seq(-12, 12, 0.1)))
  h <- t(fit$parameters[, "mu"] + state[1:2] + t(nodes %*% chol(matrix(state[3:6], 2))))
  for (y in list(c(0.3, -0.8), c(-9, -7))) {
    errors <- t(y - fit$mean)[rep(1, nrow(h)), ] * exp(-h / 2)
    logs <- -(mahalanobis(errors, 0, fit$cor_returns) + rowSums(h) + rowSums(nodes^2)) / 2
    expect_near(backtest(fit, y)$log_score, log(sum(exp(logs)) * 0.01 / (2 * pi)^2 / sqrt(det(fit$cor_returns))), 0.02)
  }
})

test_that("a posterior's WAIC, ordinates and new weights follow from each draw's own filter", {
  skip_on_cran()
  y <- dax[1401:1700]
  posterior <- withr::with_seed(5, svm_bayes(y[1:250], mean = "zero", draws = 100, prior = informed))
  terms <- apply(posterior$draws, 1, function(draw) daily_scores(filter_at(y, draw))$terms)
  own <- terms[1:250, ]
  expect_near(posterior$criteria[["WAIC"]], 2 * sum(0.99 * apply(own, 1, var) - log(rowMeans(exp(own)))), 0.05)
  harmonic <- rev(c(0, log(rowMeans(exp(-apply(own[250:1, ], 2, cumsum))))))
  expect_near(log(posterior$cpo), diff(harmonic), 0.005)
  expect_near(sum(log(posterior$cpo)), posterior$criteria[["LPML"]], 0.05)
  weights <- proportions(exp(colSums(terms[251:300, ])))
  extended <- extend_fit(posterior, y[251:300])
  expect_near(coef(extended), colSums(weights * posterior$draws), 1e-4)
  expect_near(colMeans(as.matrix(extended)), coef(extended), 0.2 * sqrt(diag(vcov(extended))))
  expect_near(extended$ess, posterior$ess / (100 * sum(weights^2)), 0.01)
  wild <- y[251:300] * c(5, 0.05, 0.05, 0.05, 0.05)
  expect_doubt(extend_fit(posterior, wild), "draws", "few effective draws")
  expect_doubt(backtest(posterior, wild), "draws", "`refit_every`")
})

test_that("a generalised t model refits through the t model", {
  tests <- lapply(c("t", "gt"), function(family) backtest(svm_fit(dax[1:900], family), dax[901:960], refit_every = 20))
  expect_near(tests[[2]]$parameters$mu, with(tests[[1]]$parameters, mu + log(nu)), 1e-9)
})

test_that("expect_near() fails on what is not there", {
  for (actual in list(NULL, NA, numeric(), c(1, 1, 1))) {
    expect_failure(expect_near(actual, c(1, 1), 0.1))
  }
})
