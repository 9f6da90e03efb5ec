skip_if_not_installed("htmltools")
skip_if_not_installed("base64enc")

example <- function(name) system.file("extdata", name, package = "latentvol")
closes <- suppressMessages(read_prices(example("simulated_closes.csv"), column = 2:7))[1:451, ]
y <- log_returns(closes)
holdings <- read.csv(example("simulated_holdings.csv"))
book <- positions(holdings, closes, "USD")
model_of <- function(y) suppressWarnings(portfolio_fit(y, "normal", FALSE, market = FALSE, correlation = "constant"))
earlier <- model_of(y[1:400, ])
fit <- extend_fit(earlier, y[401:450, ])
seeded <- function(code) withr::with_seed(1, code)
tested <- seeded(backtest(earlier, y[401:450, ], 0.25, weights = book))
scenarios <- list(`Crash <b>` = c(INDEX = -7), March = c("2022-03-01", "2022-03-10"))
page <- expect_no_warning(report_of(fit, tested, book, NULL, NULL, NULL, "Desk <1>", 0.05, c(3, 1), earlier, scenarios))
row_of <- function(first, row = 1) numbers_of(cells_of(page, first)[row, -1])

test_that("a book's report has its title, its date, and the figures of tail_risk() in money", {
  expect_match(page, "<h1>Desk &lt;1&gt;</h1>.*As of 2023-09-25.*Amounts are in USD. A loss is negative")
  day <- seeded(tail_risk(fit, c(0.025, 0.05), weights = book))
  expect_near(row_of("One day"), c(5, day$var[2], day$es[2]), 0.51)
  expect_near(row_of("Three days")[2:3], unlist(seeded(tail_risk(fit, 0.05, 3, TRUE, weights = book))[3, 3:4]), 0.51)
  expect_match(page, paste0("97.5% ES, one day</span>\\s*<strong>", format(round(day$es[1]), big.mark = ",")))
})

test_that("the change is that of today's book under the earlier fit, and is zero if nothing has changed", {
  then <- seeded(despite("stale", tail_risk(earlier, 0.05, 3, TRUE, weights = book)))$var[3]
  now <- row_of("Three days")[2]
  expect_near(row_of("5% VaR, three days"), c(then, now, now - then, 100 * (now / then - 1)), 1.01)
  facts <- report_facts(fit, tested, book, list(), report_settings(fit, n_ahead = 2, previous = fit))
  expect_identical(facts$before$risk, facts$risk)
  expect_near(sum(facts$shares$es), facts$risk$es[1], 0.01)
})

test_that("contributions by holding and by group are those of risk_contributions(), and add up", {
  shares <- seeded(risk_contributions(fit, book, 0.05))
  expect_near(row_of("INDEX")[1:3], unlist(shares[5, c("weight", "var", "es")]), 0.51)
  expect_near(row_of("INDEX")[5], shares$marginal_var[5], 5.1e-5)
  domestic <- cells_of(section_of(page, "Contributions"), "Domestic")
  expect_near(numbers_of(domestic[2:4]), colSums(shares[1:3, c("weight", "var", "es")]), 0.51)
  total <- c("Total", money_text(sum(shares$weight)), cells_of(page, "One day")[3:4])
  expect_match(page, paste0("<td>", total, "</td>", collapse = "\\s*"))
})

test_that("scenarios are those of stress()", {
  crash <- seeded(stress(fit, scenarios[[1]], book, 0.05))
  expect_near(row_of("Crash &lt;b&gt;"), unlist(crash[c("pnl", "var", "es")]), 0.51)
  expect_near(row_of("March")[1], stress(fit, scenarios$March, book)$pnl, 0.51)
  worst <- crash$holdings[which.min(crash$holdings$pnl), ]
  expect_match(page, "a move of INDEX -7 (a fall of 6.76%)", fixed = TRUE)
  expect_match(page, paste0("The largest parts are ", worst$series, " (", money_text(worst$pnl), ")"), fixed = TRUE)
})

test_that("each exception is listed, and the baselines have the backtest's days and holdings", {
  expect_gt(nrow(tested$exceptions), 0)
  rows <- vapply(format(tested$exceptions$time), row_of, numeric(4))
  expect_near(t(rows), with(tested$exceptions, cbind(y, var, y - var, es)), 0.51)
  labels <- c(historical = "Historical, 250 days", ewma = "EWMA")
  for (model in names(labels)) {
    own <- seeded(backtest(baseline_fit(y[1:400, ], model), y[401:450, ], 0.25, weights = book))
    cells <- numbers_of(cells_of(page, labels[[model]])[c(2, 4, 5)])
    expect_near(cells[1:2], c(own$tests$hits, mean(own$forecasts$var_0.25)), 0.51)
    expect_near(cells[3], tidy(own)$quantile_loss / tidy(tested)$quantile_loss, 0.0051)
  }
  doubled <- positions(transform(holdings, quantity = 2 * quantity, value = 2 * value), closes)
  expect_match(baseline_backtests(fit, tested, doubled, identity)$EWMA, "holdings that the report's `weights` do not")
})

test_that("one series has GJR among its baselines, with the backtest's refits, with or without dates", {
  for (bank in list(y[c("date", "BANK")], y["BANK"])) {
    part <- function(rows) bank[rows, , drop = FALSE]
    early <- suppressWarnings(baseline_fit(part(1:200), "garch"))
    result <- backtest(early, part(201:300), refit_every = 40)
    expected <- backtest(suppressWarnings(baseline_fit(part(1:200))), part(201:300), refit_every = 40)$forecasts
    for (own in list(early, extend_fit(early, part(201:350)))) {
      baselines <- baseline_backtests(own, result, NULL, identity)
      expect_named(baselines, c("Historical, 200 days", "EWMA", "GJR-GARCH"))
      expect_near(baselines$`GJR-GARCH`$forecasts$var_0.01, expected$var_0.01, 1e-6)
    }
  }
})

test_that("a short position in one series gets a report, and refuses the backtest of a long one", {
  early <- baseline_fit(y$BANK[1:400], "ewma")
  short <- positions(data.frame(series = "BANK", value = -1e6, date = "2030-01-01"))
  own <- report_of(early, weights = short, n_ahead = 1)
  rise <- tail_risk(early, 0.01, tail = "upper")$var
  expect_near(numbers_of(cells_of(own, "One day")[1, 3]), -1e6 * expm1(rise / 100), 1)
  expect_length(c(cells_of(own, "Historical, 250 days"), cells_of(own, "GJR-GARCH")), 10)
  file <- withr::local_tempfile()
  expect_refusal(risk_report(early, file, backtest(early, y$BANK[401:450]), short), "of a long position")
  result <- backtest(early, y$BANK[401:450], weights = short)
  expect_null(check_report_backtest(result, early, as_book(short, early)))
})

test_that("a bad argument is refused before any simulation, and leaves the file as it was", {
  file <- withr::local_tempfile(fileext = ".html", lines = "yesterday's")
  refused <- function(text, ...) {
    untouched <- seeded(stats::runif(1))
    seeded({
      expect_refusal(risk_report(fit, file, weights = book, ...), text)
      expect_identical(stats::runif(1), untouched)
    })
  }
  for (alpha in list(0.99, 1e-5, NA_real_, "1%", numeric())) refused("`alpha` must.*use 0.01", alpha = alpha)
  for (steps in list(0, 1.5, c(1, NA), "10", NULL, Inf)) refused("`n_ahead` must.*such as", n_ahead = steps)
  for (title in list(1, c("a", "b"), NA_character_, " ")) refused("`title` must", title = title)
  refused("`previous` is no fit.*readRDS", previous = "fit.rds")
  refused("of other series", previous = baseline_fit(setNames(y, c("date", letters[1:6])), "ewma"))
  refused("other returns", previous = baseline_fit(cbind(y[1], y[-1] / 100), "ewma"))
  expect_refusal(risk_report(earlier, file, previous = fit), "later than `fit`")
  for (bad in list(c(INDEX = -7), list(c(INDEX = -7)), list(a = 1, a = 2))) refused("`scenarios` must", scenarios = bad)
  refused("In `scenarios`, \"B\".*The fit has", scenarios = list(B = c(SPX = -7)))
  refused("\"Lehman\".*its data run from", scenarios = list(Lehman = c("2008-09-15", "2008-10-10")))
  expect_identical(readLines(file), "yesterday's")
})

test_that("a book's backtest prints money", {
  expect_output(print(summary(tested)), "Of a book's profit, in USD.*loss +[0-9]+,[0-9]{3}\n.* -[0-9]{3},[0-9]{3} ")
})

# The texts that a plot draws.
drawn_texts <- function(code) {
  file <- withr::local_tempfile()
  withr::with_pdf(file, code, compress = FALSE, useKerning = FALSE)
  lines <- readLines(file, warn = FALSE, encoding = "latin1")
  sub(".* Tm [(](.*)[)] Tj$", "\\1", grep(" Tj$", lines, value = TRUE))
}

test_that("axes have no exponents, and contributions keep their sign", {
  expect_identical(axis_text(c(-2e7, 0, 5e3, 1.5e6, 3e9, NA)), c("-20M", "0", "5k", "1.5M", "3bn", NA))
  expect_identical(axis_text(c(0, 5e-4, 1e-3)), c("0.0000", "0.0005", "0.0010"))
  expect_identical(axis_text(c(1995, 2000)), c("1995", "2000"))
  large <- positions(data.frame(series = c("BANK", "BANK", "TECH"), value = 2e9))
  shares <- risk_contributions(fit, large, 0.05)
  results <- list(shares, backtest(earlier, y[401:420, ], weights = large), predict(fit, weights = large))
  draws <- c(plot, if (requireNamespace("ggplot2", quietly = TRUE)) function(x) print(ggplot2::autoplot(x)))
  for (draw in draws) {
    for (result in results) {
      texts <- drawn_texts(draw(result))
      expect_match(texts, "^-[0-9]+M$", all = FALSE)
      expect_no_match(texts, "e[+]")
    }
  }
})

test_that("names that would be shortened alike keep what differs", {
  withr::local_pdf(NULL, width = 4)
  names <- paste("Consolidated International Holdings", c("North", "South"), "Preferred Class A")
  expect_identical(fitted_names(c(names, "BANK"), 1), c("...North ...", "...South ...", "BANK"))
})
