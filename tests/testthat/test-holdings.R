# Made-up prices of two shares, an index, a share in pence, one in yen, a note in per cent of par, and two currencies.
market <- withr::with_seed(1, {
  moves <- matrix(rnorm(400 * 8), 400) + rnorm(400)
  sizes <- c(ALFA = 1.5, `BRK.B` = 1, ESZ = 0.8, LOND = 1.2, TOKY = 1.5, NOTE = 0.3, GBPUSD = 1, USDJPY = -2) / 100
  paths <- exp(apply(t(t(moves) * sizes), 2, function(own) cumsum(own) - sum(own)))
  levels <- t(t(paths) * c(50, 120, 5000, 240, 3000, 98, 1.25, 150))
  colnames(levels) <- names(sizes)
  data.frame(date = weekdays_from("2023-01-02", 400), levels, Y10 = round(0.2 + cumsum(rnorm(400, 0, 0.06)), 2))
})
returns <- log_returns(market, changes = "Y10")
ewma <- baseline_fit(returns, "ewma")

book_of <- function(..., prices = market, home = "USD") {
  suppressMessages(positions(data.frame(...), prices, home))
}

# Checks a book's risk and its backtest against a function that gives its profit from the prices before and after.
expect_revalued <- function(book, profit, held = profit) {
  now <- market[400, -1]
  sums <- withr::with_seed(2, matrix(rnorm(9 * 2e5), ncol = 9) %*% chol(forecast_covariance(ewma)))
  for (days in c(1, 4)) {
    moves <- sqrt(days) * rbind(sums, -sums)
    then <- as.data.frame(t(t(exp(moves / 100)) * unlist(now)))
    then$Y10 <- now$Y10 + moves[, "Y10"]
    profits <- profit(now, then)
    limit <- quantile(profits, 0.025)
    risk <- withr::with_seed(3, tail_risk(ewma, 0.025, days, TRUE, weights = book))[days, ]
    expect_near(c(risk$var, risk$es) / c(limit, mean(profits[profits < limit])), 1, if (days == 1) 0.005 else 0.03)
  }
  tested <- backtest(baseline_fit(returns[1:394, ], "ewma"), returns[395:399, ], weights = book)
  expect_equal(tested$forecasts$y, held(market[395:399, -1], market[396:400, -1]))
}

test_that("a multiplier and a delta scale a quantity, and a side turns it", {
  book <- book_of(
    series = c("ESZ", "NOTE", "ALFA", "BRK.B"), quantity = c(2, 50000, 10, -100), multiplier = c(50, 0.01, 100, NA),
    delta = c(NA, NA, -0.4, NA), side = c("Short", "buy", "long", "SELL")
  )
  expect_equal(book$holdings$value, c(-5e5, 49000, -20000, -12000))
  expect_revalued(book, function(now, then) {
    moves <- Map(`-`, then, now)
    -100 * moves$ESZ + 500 * moves$NOTE - 400 * moves$ALFA - 100 * moves$BRK.B
  })
  option <- data.frame(series = "ALFA", quantity = 1, delta = 0.5)
  expect_message(positions(option, market), "row 1: `delta` gives the risk to first order")
})

test_that("pence and yen are converted by the pairs among the prices", {
  book <- book_of(series = c("LOND", "TOKY", NA), quantity = c(1e4, 1000, 2e6), currency = c("GBp", "jpy", "JPY"))
  expect_equal(book$holdings$value, c(30000, 20000, 2e6 / 150))
  expect_identical(book$holdings$fx, c("GBPUSD", "1/USDJPY", "1/USDJPY"))
  worth <- function(p) 100 * p$LOND * p$GBPUSD + (1000 * p$TOKY + 2e6) / p$USDJPY
  expect_revalued(book, function(now, then) worth(then) - worth(now))
})

test_that("an exchange rate may be inverted by hand, and a pair is turned upright", {
  renamed <- function(name) setNames(market, sub("USDJPY", name, names(market)))
  worth <- function(fx, name, ...) book_of(series = "TOKY", quantity = 1000, fx = fx, prices = renamed(name), ...)
  for (name in c("USDJPY", "USD/JPY", "USDJPY=X", "USDJPY Curncy")) {
    expect_equal(worth(name, name)$holdings$value, 20000)
    expect_equal(worth(paste0("1/", name), name)$holdings$value, 20000)
  }
  expect_equal(worth("1/yen", "yen", home = NULL)$holdings$value, 20000)
  expect_equal(book_of(series = "ALFA", quantity = 1, fx = "USDJPY", home = "JPY")$holdings$value, 7500)
  expect_message(positions(data.frame(series = "TOKY", quantity = 1, fx = "USDJPY"), market), "book is in JPY")
  mixed <- data.frame(series = c("ALFA", "TOKY"), quantity = 1, currency = c("USD", "JPY"))
  expect_warning(positions(mixed, market), "in USD and JPY, and are added up", class = "latentvol_holdings_warning")
  expect_warning(positions(mixed, market[1:6], "USD"), "row 2.*no pair such as JPYUSD")
  expect_warning(positions(cbind(mixed, fx = c(NA, "GBPUSD")), market, "USD"), "row 2: `fx` is \"GBPUSD\"")
})

test_that("a future bears currency risk on its profit alone, and adds nothing to the net value", {
  book <- book_of(
    series = c("TOKY", NA), quantity = c(-3, 100), multiplier = c(1000, NA), type = c("Futures", NA),
    fx = c("USDJPY", NA)
  )
  expect_equal(book$holdings$value, c(-60000, 100))
  expect_output(print(book), "Net value 100: long 0, short 0, cash 100\n.*exposure of -60,000")
  expect_revalued(book, function(now, then) -3000 * (then$TOKY - now$TOKY) / then$USDJPY)
})

test_that("a bond's value counts in the net value and bears its currency's risk", {
  book <- book_of(series = "Y10", value = 1e6, sensitivity = -80000, fx = "GBPUSD")
  expect_output(print(book), "Net value 1,000,000")
  profit <- function(now, then) (1e6 - 80000 * (then$Y10 - now$Y10)) * then$GBPUSD / now$GBPUSD - 1e6
  expect_revalued(book, profit)
  short <- book_of(series = "Y10", value = 1e6, sensitivity = -80000, fx = "GBPUSD", side = "short")
  expect_equal(stress(ewma, c(Y10 = 0.1), short, others = "unchanged")$pnl, 8000)
  two <- book_of(series = "Y10", value = c(1e6, 2e6), sensitivity = c(-80000, -20000))
  shares <- withr::with_seed(1, risk_contributions(ewma, two))
  expect_equal(shares$var / sum(shares$var), c(0.8, 0.2))
})

test_that("a valuation far from the stated one warns and names the row", {
  stated <- function(...) positions(data.frame(series = c("ALFA", "NOTE"), quantity = c(100, 50000), ...), market)
  expect_warning(
    stated(`Market Value` = c(5100, 49000)), "row 2: \"NOTE\" is valued at 4,900,000 against a stated 49,000"
  )
  expect_silent(stated(stated_value = c(5100, 49000), multiplier = c(1, 0.01)))
  expect_warning(stated(stated_value = c(-5000, 4.9e6)), "row 1")
  expect_silent(stated(stated_value = c(5000, 4.9e6), side = "short"))
  expect_warning(stated(type = c("Equity", "Bond")), "row 2: a bond has no `multiplier`")
  expect_warning(stated(type = c("Future", "Bond fund")), "row 1: a contract has no `multiplier`")
  expect_warning(stated(type = c("Call option", NA), multiplier = 100), "row 1: an option has no `delta`")
  local <- data.frame(series = "TOKY", quantity = 1000, currency = "JPY", stated_value = 3e6)
  expect_length(book_of(local)$warnings, 0)
})

test_that("no column is passed over in silence, and the usual spellings count", {
  table <- data.frame(Ticker = "ESZ", Qty = 2, Contract.Size = 50, L.S = "S", Broker = "x", Cost = 1)
  expect_message(
    book <- positions(table, market), "not used: \"Broker\" and \"Cost\"", class = "latentvol_columns_message"
  )
  expect_equal(book$holdings$value, -5e5)
  expect_equal(book_of(series = "ALFA", value = 7, shares = 100)$holdings$value, 7)
  expect_equal(book_of(series = "ALFA", value = 7, position = "Short")$holdings$value, -7)
  expect_message(
    positions(data.frame(series = "ALFA", value = 7, multiplier = 50)), "row 1: `multiplier` and `delta` are not"
  )
})

test_that("bad cells are refused by row, with a remedy", {
  two <- function(...) book_of(series = c("ALFA", "ESZ"), quantity = 1, ...)
  expect_refusal(two(side = c("long", "left")), "row 2: `side` is \"left\". Write")
  expect_refusal(two(multiplier = c("1", "fifty")), "row 2: `multiplier` is \"fifty\"")
  expect_refusal(two(multiplier = c(1, 0)), "row 2: `multiplier` must be positive")
  expect_refusal(two(delta = c(Inf, 1)), "row 1: `delta`")
  expect_refusal(two(value = c(NA, 1)), "row 2: there is more than one amount.*`stated_value`")
})

test_that("a ticker is found in another spelling if there is just one", {
  expect_message(book <- positions(data.frame(series = "brk-b", quantity = 1), market), "\"brk-b\" as \"BRK.B\"")
  expect_equal(book$holdings$value, 120)
  expect_message(risk <- tail_risk(ewma, weights = positions(c(alfa = 1))), "Found in the fit")
  expect_identical(risk, tail_risk(ewma, weights = positions(c(ALFA = 1))))
  coded <- setNames(market[1:5], c("date", "600000", "X000001", "Ab", "aB"))
  expect_equal(book_of(series = c(600000, 1), quantity = 1, prices = coded)$holdings$value, c(50, 120))
  expect_refusal(book_of(series = "AB", quantity = 1, prices = coded), "needs the price of \"AB\"")
})

test_that("rows that may not be cash, lots and grouped thousands are not taken in silence", {
  named <- data.frame(
    series = c(NA, "ALFA", NA), name = c("Northern Alliance", "Alfa", "Cash at bank"), value = 1:3 * 10 + 1
  )
  expect_warning(
    positions(named), "row 1: there is no `series` beside \"Northern Alliance\", so that is taken for cash"
  )
  expect_warning(positions(data.frame(series = c("A", "B", ""), value = c(5, 7, 12))), "row 3.*total of the rows above")
  lots <- data.frame(series = "ALFA", date = c("2023-02-01", "2023-06-15"), value = 1:2)
  expect_message(positions(lots), "last date, 2023-06-15. If the rows are lots")
  expect_warning(positions(data.frame(series = "A", value = "1.500")), "\"1.500\", which is read as 1.5")
})

test_that("changes are differenced as they are, and may be negative", {
  expect_lt(min(market$Y10), 0)
  expect_equal(returns$Y10, diff(market$Y10))
  expect_equal(returns$ALFA, 100 * diff(log(market$ALFA)))
  expect_equal(c(log_returns(c(1, NA, -1, 0), changes = TRUE)), c(NA, -2, 1))
  expect_silent(log_returns(c(rep(c(1, 1.01), 20), rep(c(0.317, 0.327), 20)), scale = 1, changes = TRUE))
  expect_refusal(log_returns(market), "\\(Y10\\).*`changes`")
  expect_refusal(log_returns(market, changes = "Y2"), "`changes` must be TRUE, or name some")
  expect_equal(book_of(series = "ALFA", quantity = 1)$holdings$value, 50)
})

test_that("a sensitivity to log returns warns, and so does a value in changes", {
  levels <- transform(market[c("date", "ALFA", "Y10")], Y10 = Y10 + 4)
  logged <- baseline_fit(log_returns(levels), "ewma")
  by_hand <- baseline_fit(transform(log_returns(levels), Y10 = 100 * diff(levels$Y10)), "ewma")
  for (prices in list(levels, NULL)) {
    bond <- positions(data.frame(series = "Y10", sensitivity = -800), prices)
    expect_warning(tail_risk(logged, weights = bond), "changes = \"Y10\"", class = "latentvol_changes_warning")
    expect_silent(tail_risk(by_hand, weights = bond))
    expect_warning(tail_risk(ewma, weights = positions(c(Y10 = 1), prices)), "Give the holding a `sensitivity`")
  }
  expect_warning(tail_risk(by_hand, weights = positions(c(Y10 = 1), levels)), class = "latentvol_changes_warning")
})

test_that("splits restate the prices and the dated quantities of a backtest", {
  raw <- transform(market, ALFA = ALFA * rep(c(4, 1), c(389, 11)))
  splits <- data.frame(date = raw$date[390], ratio = 4, series = "ALFA")
  profits <- function(table, ...) {
    book <- suppressMessages(positions(table, raw, ...))
    backtest(baseline_fit(returns[1:379, ], "ewma"), returns[380:399, ], weights = book)$forecasts$y
  }
  right <- 400 * diff(market$ALFA)[380:399]
  today <- data.frame(series = "ALFA", quantity = 400)
  expect_equal(profits(today, splits = splits), right)
  expect_equal(
    profits(data.frame(series = "ALFA", quantity = c(100, 400), date = raw$date[c(1, 395)]), splits = splits), right
  )
  expect_equal(
    profits(data.frame(series = "ALFA", quantity = c(100, 400), date = raw$date[c(1, 390)]), splits = splits), right
  )
  expect_warning(profits(today), paste("`ALFA` at", raw$date[390]), class = "latentvol_split_warning")
})

test_that("a proxy stands in for a new listing, and only while the fit lacks it", {
  listed <- cbind(market[1:4], NEW = c(rep(NA, 395), 20:24))
  fit <- suppressWarnings(portfolio_fit(log_returns(listed), market = FALSE, prior = "typical"))
  held <- data.frame(series = c("NEW", "ESZ"), quantity = c(1000, 1))
  expect_refusal(tail_risk(fit, weights = positions(held, listed)), "row 1.*\"NEW\".*too short.*`proxy`")
  risk <- function(book) withr::with_seed(1, tail_risk(fit, weights = book))
  expect_message(proxied <- risk(positions(cbind(held, proxy = "ALFA"), listed)), "\"ALFA\" for \"NEW\"")
  expect_equal(proxied, risk(positions(c(ALFA = 24000, ESZ = 5000))))
  expect_warning(past <- baseline_fit(log_returns(listed), "historical"), "`NEW` is left out")
  expect_equal(
    suppressMessages(sigma(past, weights = positions(cbind(held, proxy = "ALFA"), listed))),
    sigma(past, weights = positions(c(ALFA = 24000, ESZ = 5000)))
  )
  index <- baseline_fit(returns[c("date", "ESZ")], "ewma")
  shares <- positions(data.frame(series = c("A", "B"), value = 1:2, proxy = "ESZ"))
  expect_equal(suppressMessages(tail_risk(index, weights = shares)), tail_risk(index, weights = positions(c(ESZ = 3))))
})

test_that("a shock can be a plain change, and the others can stay still", {
  book <- book_of(series = c("ALFA", "ESZ", "Y10"), value = c(5e6, 1e6, NA), sensitivity = c(NA, NA, -80000))
  still <- function(shocks, ...) stress(ewma, shocks, book, others = "unchanged", ...)
  expect_equal(still(c(ALFA = -20))$pnl, 5e6 * expm1(-0.2))
  expect_equal(still(c(ALFA = -20, Y10 = 1), simple = TRUE)$pnl, -1e6 - 80000)
  gone <- still(c(ALFA = -100), simple = TRUE)
  expect_identical(c(gone$pnl, gone$changes[["ALFA"]]), c(-5e6, -1))
  expect_true(is.finite(gone$var))
  expect_refusal(still(c(ALFA = -101), simple = TRUE), "-100 is a total loss")
  expect_refusal(stress(ewma, c(ALFA = -100), c(ALFA = 1), simple = TRUE), "needs a book in money")
  followed <- stress(ewma, c(ALFA = -5), book, simple = TRUE)
  expect_equal(followed$moves, stress(ewma, c(ALFA = 100 * log(0.95)), book)$moves)
  expect_equal(followed$pnl_alone, -250000)
  expect_output(print(followed), "ALFA -5.129 \\(a fall of 5%\\)\nProfit: .*, or -250,000 USD if nothing else moves")
  expect_identical(as.data.frame(followed), followed$holdings)
})

test_that("a result that rests on moves implied far outside the data warns", {
  book <- book_of(series = c("ALFA", "Y10"), value = c(5e6, NA), sensitivity = c(NA, -8000))
  expect_warning(
    stress(ewma, c(Y10 = 1), book), "`Y10` is 1\\d standard.*it is -8,000", class = "latentvol_scenario_warning"
  )
  expect_silent(stress(ewma, c(Y10 = 1), book, others = "unchanged"))
  expect_silent(stress(ewma, c(Y10 = 0.2), book))
  expect_silent(stress(ewma, c(ALFA = -30), book))
})

test_that("the report has both readings of a shock and the book's doubts, and its names stay text", {
  skip_if_not_installed("htmltools")
  skip_if_not_installed("base64enc")
  table <- data.frame(
    series = c("ALFA", "<b>new</b>"), value = c(5e6, 1e6), stated_value = c(1, NA), proxy = "ESZ", group = "<i>"
  )
  book <- suppressWarnings(positions(table))
  file <- withr::local_tempfile(fileext = ".html")
  scenarios <- list(Fall = list(c(ALFA = -20), simple = TRUE, others = "unchanged"), Log = c(ALFA = -20))
  suppressMessages(risk_report(ewma, file, weights = book, n_ahead = 1, scenarios = scenarios))
  page <- paste(readLines(file), collapse = " ")
  for (text in c("-22.31 (a fall of 20%)", "-20 (a fall of 18.1%)", "against a stated", "&lt;b&gt;new")) {
    expect_match(page, text, fixed = TRUE)
  }
  expect_false(grepl("<b>|<i>", page))
})
