# Three symbols on 30 days: AAPL has them all, LOW is listed late, and BRK.B has a holiday.
panel <- local({
  own <- list(AAPL = 1:30, LOW = 6:30, BRK.B = (1:30)[-12])
  do.call(rbind, lapply(1:3, function(k) {
    close <- round(50 * k * exp(cumsum(dax[100 * k + 1:30]) / 100), 2)
    open <- round(c(50 * k, close[-30]) + 0.03, 2)
    high <- round(pmax(open, close) + 0.1 * k, 2)
    low <- round(pmin(open, close) - 0.3, 2)
    data.frame(date = quotes$date, symbol = names(own)[k], open, high, low, close)[own[[k]], ]
  }))
})
rownames(panel) <- NULL
symbols <- unique(panel$symbol)
adjusted <- transform(panel, price = round(close * ifelse(date < quotes$date[20], 0.98, 1), 2))
fields <- c(open = "Open", high = "High", low = "Low", close = "Close")

# A column for each symbol: `use` of its own rows, on all 30 days.
by_symbol <- function(bars, use) {
  columns <- lapply(split(bars, bars$symbol)[symbols], function(own) use(own)[match(quotes$date, own$date)])
  data.frame(date = quotes$date, columns)
}

after_first <- function(frame) list2DF(lapply(frame, `[`, -1))

side_by_side <- function(bars, fields, heading = function(symbol, field) paste(symbol, field, sep = ".")) {
  parts <- lapply(names(fields), function(part) by_symbol(bars, function(own) own[[part]])[-1])
  stats::setNames(data.frame(quotes$date, parts), c("Date", outer(symbols, fields, heading)))
}

csv_lines <- function(frame) utils::capture.output(utils::write.csv(frame, row.names = FALSE, na = "", quote = FALSE))

two_rows <- function(bars, fields) {
  c(
    paste(c("Price", rep(fields, each = 3)), collapse = ","),
    paste(c("Ticker", rep(symbols, length(fields))), collapse = ","),
    paste0("Date", strrep(",", 3 * length(fields))), csv_lines(side_by_side(bars, fields))[-1]
  )
}

layouts <- function(bars, fields) {
  list(
    long = csv_lines(stats::setNames(bars, c("Date", "Ticker", fields))), two_rows = two_rows(bars, fields),
    joined = csv_lines(side_by_side(bars, fields)),
    trailing = csv_lines(side_by_side(bars, fields, function(symbol, field) paste(field, symbol, sep = "_")))
  )
}

rows_of <- function(bars, wanted) {
  list2DF(as.list(bars[unlist(lapply(wanted, function(symbol) which(bars$symbol == symbol))), ]))
}

test_that("every layout of several series gives one long frame of bars", {
  for (lines in layouts(panel, fields)) {
    expect_identical(read_text(lines, ohlc = TRUE), panel, info = lines[1])
    expect_identical(read_text(lines, symbol = c("LOW", "AAPL"), ohlc = TRUE), rows_of(panel, c("LOW", "AAPL")))
    one <- stats::na.omit(read_text(lines, symbol = "LOW", ohlc = TRUE))
    expect_equal(as.list(one[-2]), as.list(rows_of(panel, "LOW")[-2]))
    expect_refusal(read_text(lines, symbol = c("AAPL", "IBM"), ohlc = TRUE), "no symbol|not clear")
    expect_message(read_prices(write_file(lines), ohlc = TRUE), "Read 84 prices of 3 series")
  }
  newest <- csv_lines(panel[order(panel$date, decreasing = TRUE), ])
  expect_identical(read_text(newest, ohlc = TRUE), panel)
})

test_that("series with their own dates give a panel", {
  a <- rows_of(panel, "AAPL")[1:25, -2]
  b <- rows_of(panel, "LOW")[-2]
  lines <- c("AAPL,,,,,LOW,,,,", csv_lines(cbind(a, b)))
  wanted <- list2DF(as.list(panel[c(1:25, 31:55), ]))
  expect_identical(read_text(lines, ohlc = TRUE), wanted)
  expect_identical(read_text(lines[-1], column = c(5, 10), ohlc = TRUE)[-2], wanted[-2])
})

test_that("an adjusted close comes as the price, and gives the returns but not the range", {
  wanted <- after_first(by_symbol(adjusted, function(own) c(NA, 100 * diff(log(own$price)))))
  for (lines in layouts(adjusted, c(fields, price = "Adj Close"))) {
    expect_identical(read_text(lines, ohlc = TRUE), adjusted, info = lines[1])
  }
  expect_identical(read_text(two_rows(adjusted, c(fields, price = "Adj Close")), "Close", ohlc = TRUE), panel)
  expect_equal(log_returns(adjusted), wanted)
  own <- data.frame(panel, volume = 1e6, adjusted = adjusted$price)
  expect_equal(log_returns(own), wanted)
  expect_identical(range_variance(own, "garman_klass"), range_variance(panel, "garman_klass"))
})

test_that("a date or a symbol without any bar keeps its place", {
  holed <- panel
  holed[holed$date == quotes$date[20], 3:6] <- NA
  for (lines in layouts(holed, fields)[1:2]) {
    expect_identical(log_returns(read_text(lines, ohlc = TRUE)), log_returns(read_text(lines)))
  }
  holed[holed$symbol == "LOW", 3:6] <- NA
  expect_identical(range_variance(holed, "garman_klass")$LOW, rep(NA_real_, 29))
})

test_that("further highs and lows of one series make no panel, and unclear bars are refused", {
  one <- quotes[1:5]
  for (prefixes in list(c("", "Bid "), c("PX_", "52W_"), c("X.", "X.Adj."), c("X.", "Year "))) {
    both <- cbind(one, one[3:4] + 1)
    names(both)[-1] <- c(paste0(prefixes[1], fields), paste0(prefixes[2], fields[2:3]))
    expect_identical(read_text(csv_lines(both), ohlc = TRUE), cbind(closes, one[-1]))
    expect_identical(range_variance(both), range_variance(one))
  }
  lifetime <- stats::setNames(both, c("Date", paste0("X.", fields), "Contract High", "Contract Low"))
  expect_identical(read_text(csv_lines(lifetime), ohlc = TRUE), cbind(closes, one[-1]))
  lacking <- side_by_side(panel, fields)[-9]
  expect_refusal(read_text(csv_lines(lacking), ohlc = TRUE), "low of \"LOW\"")
  expect_refusal(range_variance(lacking), "low of \"LOW\"")
  expect_refusal(read_text(csv_lines(one), column = c("open", "close"), ohlc = TRUE), "one `column`")
  expect_refusal(read_text(csv_lines(side_by_side(panel, fields)[6:11, -1]), ohlc = TRUE), "no dates")
})

test_that("a panel of bars has the returns of its closes", {
  expect_equal(log_returns(panel), after_first(by_symbol(panel, function(own) c(NA, 100 * diff(log(own$close))))))
  halved <- panel
  later <- panel$symbol == "LOW" & panel$date >= quotes$date[15]
  halved[later, 3:6] <- panel[later, 3:6] / 2
  splits <- data.frame(date = quotes$date[15], ratio = 2, series = "LOW")
  expect_equal(log_returns(halved, splits = splits), log_returns(panel))
  wide <- by_symbol(panel, function(own) own$close)
  for (prices in list(panel, panel[c(1, 2, 6)], wide)) {
    expect_identical(price_table(prices)$values, as.matrix(wide[-1]))
    expect_identical(price_table(prices)$time, quotes$date)
  }
  expect_refusal(log_returns(transform(panel, close = replace(close, 32, 0))), "2021-01-12 \\(LOW\\)")
})

test_that("each symbol of a panel gets its formula, on the days that it has a return", {
  formulas <- list(
    parkinson = function(h, l, c) (h - l)^2 / log(16),
    garman_klass = function(h, l, c) (h - l)^2 / 2 - (log(4) - 1) * c^2,
    rogers_satchell = function(h, l, c) h * (h - c) + l * (l - c)
  )
  shuffled <- panel[withr::with_seed(1, sample(nrow(panel))), ]
  for (method in names(formulas)) {
    wanted <- after_first(by_symbol(panel, function(own) {
      c(NA, do.call(formulas[[method]], unname(100 * log(own[4:6] / own$open)))[-1])
    }))
    expect_equal(range_variance(panel, method), wanted)
    expect_equal(range_variance(utils::read.csv(text = csv_lines(shuffled)), method)[names(wanted)], wanted)
    expect_equal(range_variance(side_by_side(panel, fields)[30:1, ], method), wanted)
  }
  expect_identical(range_variance(side_by_side(panel, fields[2:3])), range_variance(panel))
  expect_identical(range_variance(panel[c(1, 2, 4, 5)]), range_variance(panel))
  odd <- transform(panel, symbol = sub("AAPL", "variance", symbol), close = replace(close, c(9, 31), NA))
  expect_identical(is.na(range_variance(odd)), is.na(log_returns(odd)))
})

test_that("a doubt about many symbols comes once, and names symbols and days", {
  many <- data.frame(symbol = rep(paste0("S", 1:50), each = 30), quotes[rep(1:30, 50), 1:5])
  third <- many$date == quotes$date[3] & many$symbol != "S1"
  said <- function(bars, pattern, method = "parkinson") {
    result <- evaluate_promise(range_variance(bars, method))
    expect_length(c(result$warnings, result$messages), 1)
    expect_match(c(result$warnings, result$messages), pattern)
  }
  named <- "2021-01-06 \\(S2\\), 2021-01-06 \\(S3\\).* 44 more"
  said(transform(many, low = ifelse(third, 0, low)), paste("price is zero at", named))
  said(transform(many, low = ifelse(third, high, low)), paste("range is zero at", named))
  said(transform(many, low = ifelse(third, low / 10, low)), "\\(S2\\).* at 2021-01-06.*2021-01-06 \\(S3\\)")
  said(transform(many, open = ifelse(third, high + 1, open)), paste("outside.*", named), "garman_klass")
  expect_refusal(range_variance(transform(many, high = ifelse(third, 1, high))), paste("below the low at", named))
  expect_refusal(range_variance(transform(many, low = ifelse(third, -1, low))), paste("positive.*", named))
  expect_refusal(range_variance(many[c(1:60, 33), ]), "S2 on 2021-01-06")
  # S2 trades only on every other day, so its last close is not in the row before.
  sparse <- many[c(1:30, seq(31, 60, 2)), ]
  sparse$open[32:45] <- sparse$close[31:44]
  sparse <- transform(sparse, high = pmax(high, open), low = pmin(low, open))
  said(sparse, "From 2021-01-04 to 2021-02-11 \\(S2\\) the opens", "rogers_satchell")
})

test_that("the funds' file gives the closes and ranges that base R finds in it", {
  file <- shared_file("data", "recent", "funds_ohlc.csv")
  funds <- transform(utils::read.csv(file), date = as.Date(date))
  bars <- read_file(file, ohlc = TRUE)
  expect_equal(bars, funds)
  ranges <- expect_no_warning(suppressMessages(range_variance(bars)))
  own <- funds[funds$symbol == "SPY", ][-1, ]
  expect_equal(ranges$SPY[match(own$date, ranges$date)], 1e4 * log(own$high / own$low)^2 / log(16))
})
