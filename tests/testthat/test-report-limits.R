skip_if_not_installed("htmltools")
skip_if_not_installed("base64enc")

closes <- desk_closes()
y <- log_returns(closes)
model_of <- function(y) suppressWarnings(portfolio_fit(y, "normal", FALSE, market = FALSE))
fit <- model_of(y)
holdings <- transform(desk_holdings(), fx = c("EURUSD", NA, "EURUSD"))
book_of <- function(rows) positions(holdings[rows, ], closes, currency = "USD")
var_of <- function(book, ...) withr::with_seed(1, tail_risk(fit, 0.01, weights = book, ...))$var
tested <- backtest(model_of(y[1:300, ]), y[301:400, ], weights = book_of(1:3))
page_with <- function(...) report_of(fit, tested, book_of(1:3), alpha = 0.01, n_ahead = 1, ...)

test_that("each group's standalone risk is that of a book of its own, and currency risk that of cash abroad", {
  page <- page_with(limits = c(total = 1e6, core = -1e5))
  row <- function(name) numbers_of(cells_of(section_of(page, "Limits"), name)[2:5])
  abroad <- sum(c(100, 200) * closes[401, c("DAX", "CAC")]) * closes$EURUSD[401]
  cash <- positions(c(EURUSD = abroad), currency = "USD")
  expected <- c(var_of(book_of(1:3)), var_of(book_of(c(1, 3))), var_of(book_of(2)), var_of(cash))
  rows <- rbind(row("Total"), row("Core"), row("Hedge"), row("Currency risk"))
  expect_near(rows[, 2] / expected, 1, 0.015)
  expect_near(rows[c(2, 4), 1], abroad, 1)
  expect_near(rows[1:2, 4], -100 * rows[1:2, 2] / c(1e6, 1e5), 0.51)
  expect_match(page, sprintf("%.2f%% of net value", -100 * rows[1, 2] / rows[1, 1]))
})

test_that("a breach warns, and stands in the report", {
  expect_doubt(page <- page_with(limits = c(Hedge = 100)), "limit", "\"Hedge\" uses")
  expect_match(page, "light red")
  expect_match(page, "<li>The value at risk is beyond a limit")
})

test_that("limits without names, or of an unknown group, are refused", {
  for (limits in list(5e5, c(total = NA), c(total = 0), c(total = "5e5"), c(total = 1, total = 2))) {
    expect_refusal(page_with(limits = limits), "`limits` must be amounts")
  }
  expect_refusal(page_with(limits = c(Equity = 1e5)), "\"Equity\", but each must be one of \"total\", \"Core\" or")
})

test_that("a contribution's standalone risk is that of its holding alone, over one day or several", {
  for (steps in c(1, 5)) {
    table <- withr::with_seed(1, risk_contributions(fit, book_of(1:3), n_ahead = steps))
    alone <- vapply(1:3, function(row) tail(var_of(book_of(row), n_ahead = steps, cumulative = TRUE), 1), 1)
    expect_near(table$standalone_var[1:3] / alone, 1, 0.04)
  }
})

test_that("the report takes a backtest of forecasts that were made elsewhere", {
  days <- tested$forecasts
  external <- as_backtest(data.frame(date = days$time, pnl = days$y), var = days$var_0.01 / 4, alpha = 0.01)
  page <- report_of(fit, external, book_of(1:3), alpha = 0.01, n_ahead = 1)
  expect_identical(cells_of(page, "Exceptions")[1, 2], format(sum(days$y < days$var_0.01 / 4)))
  expect_match(page, paste("Profit of", closes$date[401]))
})

test_that("`previous` may lack a series that has been added since, or have another order", {
  earlier <- model_of(y[1:399, c(1, 5, 3, 2)])
  page <- page_with(previous = earlier)
  yesterday <- suppressMessages(extend_fit(earlier, y[1:399, ]))
  expected <- withr::with_seed(1, despite("stale", tail_risk(yesterday, 0.01, weights = book_of(1:3))))$var
  expect_near(numbers_of(cells_of(page, "1% VaR, one day")[2]), expected, 1)
})
