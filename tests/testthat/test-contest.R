# The contest's scripts are in the repository, but not in the tarball.

# The cells of the report's first table row below `heading` that starts with `start`.
report_row <- function(lines, heading, start) {
  rows <- lapply(strsplit(lines[-seq_len(match(heading, lines))], "|", fixed = TRUE), function(row) trimws(row[-1]))
  rows <- Filter(length, rows)
  stats::setNames(Find(function(row) identical(row[seq_along(start)], start), rows), rows[[1]])
}

later <- 301:600

# Each later day's log score and 5% value at risk, for GARCH or APARCH. Only the estimates come from the package.
garch_forecasts <- function(y, model) {
  fit <- suppressWarnings(baseline_fit(y[-later], model))
  p <- utils::modifyList(list(gamma = 0, delta = 2), as.list(coef(fit)))
  e <- y - p$mean
  news <- p$omega + p$alpha * (abs(e) - p$gamma * e)^p$delta
  power <- stats::filter(news, p$beta, "recursive", init = mean(e[-later]^2)^(p$delta / 2))[later - 1]
  scale <- power^(1 / p$delta) * sqrt((p$nu - 2) / p$nu)
  list(score = dt(e[later] / scale, p$nu, log = TRUE) - log(scale), var = p$mean + scale * qt(0.05, p$nu))
}

sv_scores <- function(y) {
  p <- as.list(coef(suppressWarnings(svm_fit(y[-later], "t", "constant"))))
  h <- p$mu + seq(-6, 6, by = 0.05)
  moves <- outer(h, h, function(from, to) dnorm(to, p$mu + p$phi * (from - p$mu), p$sigma))
  state <- dnorm(h, p$mu, p$sigma / sqrt(1 - p$phi^2))
  score <- numeric(600)
  for (t in 1:600) {
    joint <- state / sum(state) * dt((y[t] - p$beta0) / exp(h / 2), p$nu) / exp(h / 2)
    score[t] <- log(sum(joint))
    state <- drop(joint %*% moves)
  }
  score[later]
}

# The gains for each 1,000 days, and the ratio of the losses at 5%. The pool's own forecasts are tested elsewhere.
contest_figures <- function(y) {
  auto <- backtest(auto_fit(y[-later]), y[later], 0.05)$forecasts
  garch <- garch_forecasts(y, "garch")
  loss <- function(var) sum((y[later] - var) * (0.05 - (y[later] < var)))
  c(
    gain = 1000 * mean(auto$log_score - garch$score), loss = loss(auto$var_0.05) / loss(garch$var),
    sv_gain = 1000 * mean(sv_scores(y) - garch_forecasts(y, "aparch")$score),
    hits = sum(y[201:450] < backtest(auto_fit(y[1:200]), y[201:450], 0.01)$forecasts$var_0.01)
  )
}

contest_root <- function() {
  skip_on_cran()
  root <- test_path("..", "..")
  skip_if_not(file.exists(file.path(root, "contest", "run.R")), "not in a clone")
  root
}

# The bars of 601 days, with the returns `y` that lead to them.
simulated_bars <- function() {
  path <- svm_simulate(600, c(beta0 = 0.05, mu = 0, phi = 0.95, sigma = 0.3, nu = 8, rho = -0.5), "t")
  close <- 100 * exp(cumsum(c(0, path$y)) / 100)
  open <- c(100, close[-601])
  wick <- function() exp(stats::rexp(601) * exp(c(0, path$h) / 2) / 200)
  date <- seq(as.Date("2020-01-01"), by = "day", length.out = 601)
  data.frame(date, open, high = pmax(open, close) * wick(), low = pmin(open, close) / wick(), close)
}

test_that("the contest gives each symbol of a long file its own returns and measure", {
  contest <- new.env()
  sys.source(file.path(contest_root(), "contest", "cases.R"), contest)
  set.seed(1)
  folder <- withr::local_tempdir()
  bars <- rbind(cbind(symbol = "A", simulated_bars()), cbind(symbol = "B", simulated_bars()[-(1:20), ]))
  utils::write.csv(bars, file.path(folder, "bars.csv"), row.names = FALSE)
  days <- data.frame(bars[c("date", "symbol")], return = rnorm(nrow(bars)), rv = rexp(nrow(bars)))
  utils::write.csv(days, file.path(folder, "days.csv"), row.names = FALSE)
  found <- contest$read_folder(folder)$series
  b <- bars$symbol == "B"
  expect_equal(found$`bars: B`$y, 100 * diff(log(bars$close[b])))
  expect_equal(found$`bars: B`$measure, 1e4 * log(bars$high / bars$low)[b][-1]^2 / (4 * log(2)))
  expect_equal(found$`days: B`[c("y", "measure")], list(y = days$return[b], measure = days$rv[b]))
})

test_that("the contest reports the gains and losses that base R finds", {
  root <- contest_root()
  set.seed(1)
  folder <- withr::local_tempdir()
  out <- withr::local_tempdir()
  bars <- simulated_bars()
  dir.create(file.path(folder, "recent"))
  utils::write.csv(bars, file.path(folder, "recent", "bars.csv"), row.names = FALSE)
  panel <- copula_series(600, 2, 0.03, 0.95, 8)
  pair <- data.frame(date = bars$date, 100 * exp(apply(rbind(0, panel), 2, cumsum) / 100))
  utils::write.csv(pair, file.path(folder, "pair.csv"), row.names = FALSE)

  run <- callr::rscript("contest/run.R", paste0(c("--data=", "--out="), c(folder, out)), wd = root, show = FALSE)
  lines <- unlist(lapply(list.files(out, full.names = TRUE), readLines))
  # Failures and skipped files are the only bullets.
  expect_identical(grep("^[*] ", lines, value = TRUE), character())
  expect_no_match(run$stdout, "Skipped")
  figure <- function(heading, start, column) as.numeric(report_row(lines, paste("##", heading), start)[[column]])
  expect_identical(figure("Portfolios: the gains of portfolio", "pair", "Days"), 300)
  expect_near(figure("Books, against their own fits", "panel", "Loss at 5%"), 1, 0.1)
  expect_identical(figure("Returns alone, recent series", "GJR", "Series"), 1)
  expect_identical(figure("With a measure, recent series", "realized GARCH", "Series"), 1)

  older <- rowMeans(apply(panel, 2, contest_figures))
  expect_near(figure("Returns alone, older series", "GARCH", "Median gain"), older[["gain"]], 0.051)
  expect_near(figure("Returns alone, older series", "GARCH", "Loss at 5%"), older[["loss"]], 0.00051)
  expect_near(figure("Ingredients, older series", "SV", "Median gain"), older[["sv_gain"]], 0.051)
  y <- 100 * diff(log(bars$close))
  expect_equal(figure("Exceptions at 1%", c("From 200 returns", "auto"), "Exceptions"), contest_figures(y)[["hits"]])

  x <- 1e4 * log(bars$high / bars$low)[-1]^2 / (4 * log(2))
  qlike <- function(fit) {
    forecast <- backtest(fit, y[later], 0.05, newrealized = x[later])$forecasts$realized
    mean(x[later] / forecast - log(x[later] / forecast) - 1)
  }
  ratio <- qlike(auto_fit(y[-later], x[-later])) / qlike(baseline_fit(y[-later], "har", realized = x[-later]))
  expect_near(figure("Longer horizons", c("QLIKE", "1"), "Median ratio"), ratio, 0.00051)
})
