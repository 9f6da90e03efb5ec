skip_if_not_installed("htmltools")
skip_if_not_installed("base64enc")

example <- system.file("extdata", "simulated_ohlc.csv", package = "latentvol")
prices <- suppressMessages(read_prices(example, ohlc = TRUE))
returns <- log_returns(prices)[1:900, ]
fit <- svm_fit(returns, "t", "constant", TRUE, realized = range_variance(prices))

test_that("a report has the figures of the verbs, and needs no other file", {
  grDevices::pdf(NULL)
  withr::defer(grDevices::dev.off())
  device <- grDevices::dev.cur()
  page <- report_of(fit)
  expect_identical(grDevices::dev.cur(), device)
  risk <- withr::with_seed(1, tail_risk(fit, c(0.01, 0.025, 0.05), 10, TRUE))
  table <- rbind(cells_of(page, "One day"), cells_of(page, "Ten days"))
  expect_near(table[, 3:4], unlist(risk[risk$step %in% c(1, 10), c("var", "es")]), 0.0051)
  expect_match(page, sprintf("<strong>%.1f</strong>", predict(fit, annualise = TRUE)$sd))
  expect_match(page, paste("900 returns from", returns$date[1], "to", returns$date[900]))
  expect_match(page, sprintf("above that of %.0f%% ", 100 * mean(sigma(fit) < predict(fit)$sd)))
  expect_near(cells_of(page, "Jarque-Bera")[2], summary(fit)$tests$statistic[1], 0.0051)
  addresses <- regmatches(page, gregexpr("(src|srcset|href)=\"[^,]*,.{5}", page))[[1]]
  expect_identical(sub("^[a-z]+", "", addresses), rep("=\"data:image/png;base64,iVBOR", 6))
  expect_false(grepl("<script|<link|https?:|url[(]|Warnings", page))
})

test_that("its own backtest is that of a fit that never saw those days", {
  measure <- range_variance(prices)
  earlier <- svm_fit(returns[1:650, ], "t", "constant", TRUE, realized = measure)
  expected <- backtest(earlier, returns[651:900, ], newrealized = measure)
  own <- recent_backtest(fit, NULL, returns$return, 0.01)
  expect_identical(own$forecasts$time, expected$forecasts$time)
  expect_near(own$forecasts$var_0.01, expected$forecasts$var_0.01, 0.005)
  expect_gt(max(abs(own$forecasts$var_0.01 - tail(quantile(fit, 0.01), 250))), 0.05)
})

test_that("a given backtest is shown with its light, and with a warning if the fit is behind it", {
  plain <- svm_fit(returns[1:650, ], "t", "constant")
  later <- transform(returns[651:900, ], return = replace(return, seq(10, 250, 20), -6))
  result <- backtest(plain, later)
  page <- report_of(plain, result)
  expect_identical(cells_of(page, "Traffic light")[2], "red")
  expect_identical(cells_of(page, "Exceptions")[-1], as.character(result$tests$hits))
  expect_match(page, "days after the fit's last")
  expect_false(grepl("days after", report_of(extend_fit(plain, later), result)))
})

test_that("a portfolio's contributions add up, and its names stay text", {
  y <- unclass(log_returns(EuStockMarkets))[1201:1700, 1:3]
  colnames(y) <- c("<script>alert(1)</script>", "A&P \"x\"", "Soci\u00e9t\u00e9")
  book <- suppressWarnings(portfolio_fit(y, "normal", FALSE, market = FALSE))
  book$warnings <- "<img src=x> is odd"
  weights <- setNames(c(2, -1, 1), colnames(y))
  page <- report_of(book, weights = weights)
  expect_false(grepl("<script|<img src=x", page))
  expect_match(page, "<li>&lt;img src=x&gt; is odd</li>")
  labels <- c("&lt;script&gt;alert(1)&lt;/script&gt;", "A&amp;P \"x\"", "Soci\u00e9t\u00e9")
  rows <- do.call(rbind, lapply(labels, cells_of, page = page))
  expect_near(rows[, 2], weights, 1e-9)
  expect_near(rows[, 4], withr::with_seed(1, risk_contributions(book, weights))$es, 0.0051)
  expect_near(colSums(matrix(as.numeric(rows[, 3:4]), 3)), cells_of(page, "One day")[1, 3:4], 0.07)
  facts <- report_facts(book, NULL, weights, list())
  expect_near(facts$sd, sqrt(weights %*% forecast_covariance(book) %*% weights), 1e-6)
  expect_length(facts$past_sd, 500)
})

test_that("a series too short for a backtest still gets its report", {
  page <- report_of(suppressWarnings(svm_fit(ts(dax[1:24], 2000, frequency = 12), mean = "zero")))
  expect_match(page, "There is none, since a fit")
  expect_match(page, "Ten months")
})

test_that("a holding that has stopped is named", {
  y <- unclass(log_returns(EuStockMarkets))[1:450, 1:2]
  y[280:450, "SMI"] <- NA
  expect_doubt(regimes <- regime_fit(y), "stale", "SMI")
  expect_doubt(page <- report_of(regimes), "stale")
  expect_match(page, "returns of SMI are missing.*On 150 of the 150 tested days, a holding has no return")
  expect_match(recent_backtest(regimes, c(SMI = 1), y[, "SMI"], 0.01), "the last 150 returns are missing")
  expect_length(report_facts(regimes, NULL, c(DAX = 1), list())$warnings, 0)
})

test_that("a backtest that is not the fit's own is refused", {
  check <- function(result, fit, weights = NULL) check_report_backtest(result, fit, as_book(weights, fit))
  panel <- data.frame(date = weekdays_from("2020-01-06", 600), unclass(log_returns(EuStockMarkets))[1:600, 1:2])
  for (y in list(panel, panel[-1])) {
    part <- function(rows, name) y[rows, setdiff(names(y), setdiff(c("DAX", "SMI"), name)), drop = FALSE]
    early <- filter_at(part(1:500, "DAX"), typical)
    result <- backtest(early, part(501:600, "DAX"))
    for (rows in list(1:500, 1:600, 201:600, 301:520)) {
      expect_null(check(result, filter_at(part(rows, "DAX"), typical)))
      expect_refusal(check(result, filter_at(part(rows, "SMI"), typical)), "other returns")
    }
    expect_refusal(check(result, filter_at(part(1:300, "DAX"), typical)), "other returns")
    whole <- extend_fit(early, part(501:600, "DAX"))
    expect_refusal(check(backtest(early, part(501:600, "SMI")), whole), "other returns")
    expect_refusal(check(backtest(early, part(501:600, "DAX"), tail = "upper"), whole), "upper tail")
    expect_refusal(check(result, filter_at(part(1:600, "DAX"), c(typical, nu = 5), "t")), "another model")
  }
  expect_match(check(replace(result, "data", list(NULL)), whole), "earlier version")
  pair <- regime_fit(panel[1:500, ])
  result <- backtest(pair, panel[501:600, ], weights = c(DAX = 1, SMI = 2))
  expect_null(check(result, pair, c(SMI = 4, DAX = 2)))
  for (other in list(NULL, c(DAX = -1, SMI = -2), c(DAX = 1, SMI = 1.9))) {
    expect_refusal(risk_report(pair, withr::local_tempfile(), result, other), "other weights.*DAX = 1 and SMI = 2")
  }
  moving <- backtest(pair, panel[501:600, ], weights = cbind(DAX = 1, SMI = 1:100 / 50))
  expect_match(check(moving, pair, c(DAX = 1, SMI = 1.9)), "changed on the way")
  expect_refusal(check(moving, pair, c(DAX = 1)), "other weights")
})

test_that("a doubt about the coming inputs is raised once, and stands in the report", {
  with_vix <- svm_fit(dax[1:500], mean = "zero", vreg = cbind(vix = sin(1:500 / 9)))
  expect_length(capture_warnings(page <- report_of(with_vix, newvreg = rep(4, 10))), 1)
  expect_match(page, "<li>In `newvreg`, `vix` is 4")
})

test_that("a report that is replaced keeps its permissions and its link", {
  skip_on_os("windows")
  withr::local_dir(withr::local_tempdir())
  dir.create("store")
  file.symlink("store/today.html", "latest.html")
  write_whole(c(latest.html = "first"))
  Sys.chmod("store/today.html", "600")
  write_whole(c(latest.html = "second\n"))
  expect_identical(Sys.readlink("latest.html"), "store/today.html")
  expect_identical(readLines("store/today.html"), "second")
  expect_identical(format(file.mode("store/today.html")), "600")
  file.create("prices.csv")
  file.symlink(c("prices.csv", "loop.html"), c("prices.html", "loop.html"))
  expect_refusal(risk_report(fit, "prices.html"), "prices.csv.*is not replaced")
  expect_refusal(risk_report(fit, "loop.html"), "circle")
})

test_that("the pictures take whichever PNG device opens", {
  skip_if_not(capabilities("cairo"))
  picture <- function() png_address(plot.new, 3, 3)
  expect_match(withr::with_envvar(c(DISPLAY = ""), withr::with_options(list(bitmapType = "Xlib"), picture())), "iVBOR")
  outcomes <- in_fresh_r({
    real <- grDevices::png
    unlockBinding("png", asNamespace("grDevices"))
    unlockBinding("capabilities", baseenv())
    assign("capabilities", function(what, ...) what != "png", baseenv())
    lapply(c("quartz", "none"), function(working) {
      fake <- function(..., type = "cairo") if (type == working) real(..., type = "cairo") else warning("no device")
      assign("png", fake, asNamespace("grDevices"))
      tryCatch(asNamespace("latentvol")$png_address(plot.new, 3, 3), latentvol_error = conditionMessage)
    })
  })
  expect_match(outcomes[[1]], "iVBOR")
  expect_match(outcomes[[2]], "cannot draw PNG")
})

test_that("a mistake is refused before anything is written", {
  folder <- withr::local_tempdir()
  data <- file.path(folder, "prices.csv")
  writeLines("precious", data)
  file <- file.path(folder, "report.html")
  expect_refusal(risk_report(fit, data), "is not replaced")
  expect_refusal(risk_report(fit), "`file` must be one path")
  expect_refusal(risk_report(fit, folder), "is the folder")
  expect_refusal(risk_report(fit, file.path(folder, "no", "report.html")), "does not exist")
  expect_refusal(risk_report(fit, file, returns), "result of `backtest")
  expect_refusal(risk_report(fit, file, weights = 1), "several series")
  pair <- log_returns(EuStockMarkets[1:400, 1:2])
  expect_refusal(risk_report(fit, file, backtest(regime_fit(pair[1:300, ]), pair[301:399, ])), "other series")
  with_vix <- svm_fit(dax[1:500], mean = "zero", vreg = cbind(vix = sin(1:500)))
  expect_refusal(risk_report(with_vix, file), "newvreg")
  expect_identical(c(list.files(folder), readLines(data)), c("prices.csv", "precious"))
  expect_match(report_of(with_vix, newvreg = cbind(vix = sin(501:510))), "vol_vix")
})
