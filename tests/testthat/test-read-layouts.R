# Made-up files whose symbols, numbers, dates or headings are easily misread.

pair <- data.frame(date = quotes$date, ALFA = quotes$close, BETA = quotes$other)
volume <- round(1e6 * exp(dax[101:130]))

wide_lines <- function(headings, ...) {
  table_lines(headings, pair$date, ...)
}

test_that("Unix time is found in any column and unit, whatever the symbols are headed", {
  symbols <- rep(c("ALFA", "BETA"), each = 30)
  for (unit in 1000^(0:3)) {
    stamps <- sprintf("%.0f", unit * (86400 * as.numeric(pair$date) + 5 * 3600))
    lines <- table_lines("T,volume,window_start,close,n", symbols, volume, stamps, c(pair$ALFA, pair$BETA), 7)
    expect_equal(read_text(lines), pair)
  }
  grouped <- gsub("(?=(\\d{3})+$)\\B", " ", stamps, perl = TRUE)
  expect_equal(read_text(table_lines("T,n,start,close", symbols, volume, grouped, c(pair$ALFA, pair$BETA))), pair)
  shuffled <- lines[c(1, 1 + order(c(volume, -volume)))]
  expect_equal(read_text(shuffled)[names(pair)], pair)
  expect_named(read_text(table_lines("open,total,close", pair$BETA, 1500000001 + 1e6 * 1:30, pair$ALFA)), "price")
  returns <- log_returns(read.csv(text = lines)[c("T", "window_start", "close")])
  expect_equal(returns$BETA, 100 * diff(log(pair$BETA)))
})

test_that("a column of symbols is never passed over", {
  symbols <- rep(c("ALFA", "BETA"), each = 30)
  prices <- c(pair$ALFA, pair$BETA)
  for (headings in list("ticker,close", "what,close", NULL)) {
    expect_refusal(read_text(table_lines(headings, symbols, prices)), "\"ALFA\" and \"BETA\", but no column has dates")
  }
  expect_equal(read_text(table_lines("what,close", symbols, prices), symbol = "BETA")$price, pair$BETA)
  expect_refusal(returns_in(table_lines("Company,ret", symbols, round(dax[1:60], 2))), "no column has dates")
  later <- c(pair$date, pair$date + 91)
  expect_doubt(read_text(table_lines("date,what,close", later, symbols, prices)), "symbols", "share no date")
  ticks <- read_text(table_lines("time,what,price", paste0("2021-01-04 10:00:", 0:59 %/% 10, 0:9), symbols, prices))
  expect_equal(ticks$BETA[31:60], pair$BETA)
  expect_equal(read_text(table_lines("side,close", c("B", "S"), pair$ALFA))$price, pair$ALFA)
})

test_that("32nds are read in each spelling, and Swiss thousands stay thousands", {
  halves <- 112 * 64 + cumsum(round(15 * dax[1:30]))
  points <- halves %/% 64
  ticks <- halves %% 64 %/% 2
  half <- halves %% 2
  prices <- function(text, ...) read_text(wide_lines("Date,Close", text), ...)$price
  spelt <- function(mark, ends) sprintf("%d%s%02d%s", points, mark, ticks, ends[half + 1])
  for (ends in list(c("0", "5"), c(".0", ".5"), c("", "+"), c("", " 1/2"), c("", "\u00bd"), c("0", "4"))) {
    expect_equal(prices(spelt("-", ends)), halves / 64)
  }
  expect_equal(prices(spelt("'", c("0", "5"))), halves / 64)
  expect_equal(prices(spelt("'", c("2", "7"))), halves / 64 + 1 / 128)
  expect_equal(prices(spelt("-", c("2", "6"))), halves / 64 + 1 / 128)
  expect_equal(prices(spelt("'", c("0.50", "5.50"))), 1000 * points + 10 * ticks + 5 * half + 0.5)
  expect_equal(expect_no_warning(prices(sprintf("%d'%03d", points, volume %% 1000))), 1000 * points + volume %% 1000)
  expect_refusal(prices(replace(spelt("'", c("0", "5")), 9, "112'450")), "Line 10 .*32nds")
  expect_refusal(prices(sprintf("%d'%d", points, ticks %/% 4)), "32nds")
  short <- c("Date,Close", rows(days, c("112'030", "112'250", "113'000")))
  expect_doubt(read_text(short), "decimal", "32nds")
  expect_equal(expect_no_warning(read_text(short, decimal = "."))$price, c(112030, 112250, 113000))
})

test_that("day counts get the origin that gives weekdays, or a warning", {
  counted <- function(counts, headings = "date,close") read_text(table_lines(headings, counts, pair$ALFA))$date
  # 4 January 2021 in Excel, Stata, R, Matlab, Python, and as a Julian date.
  for (first in c(44200, 22284, 18631, 738160, 737794, 2459218.5)) {
    counts <- first + as.numeric(pair$date - pair$date[1])
    expect_equal(expect_no_warning(counted(counts)), pair$date)
  }
  expect_equal(counted(as.numeric(pair$date), NULL), pair$date)
  expect_equal(counted(as.numeric(pair$date - 7 * 1600)), pair$date - 7 * 1600)
  sixties <- pair$date - 7 * 3000
  expect_equal(expect_no_warning(counted(as.numeric(sixties - as.Date("1899-12-30")))), sixties)
  expect_equal(counted(format(pair$date - 7 * 2500, "%y%m%d")), pair$date - 7 * 2500)
  expect_doubt(counted(18631 + 0:29), "dates", "2021-01-04 .counting from 1970")
  expect_doubt(counted(as.numeric(pair$date - as.Date("1904-01-01"))), "dates", "1904")
  expect_no_warning(counted(44200 + 0:29))
  expect_refusal(read_text(table_lines("date,close", as.numeric(pair$date), "")), "not clear")
})

test_that("of several rows of headings, one names the series", {
  layouts <- list(
    datastream = c("Start,04/01/2021,", "Frequency,D,", "Name,ALFA,BETA", "Code,901(P),902(P)", "CURRENCY,U$,U$"),
    currencies = c("Name,ALFA,BETA", "Code,901(P),902(P)", "CURRENCY,U$,E"),
    bloomberg = c("Security,ALFA,BETA", "Currency,USD,EUR", ",Last Price,Last Price", "Dates,PX_LAST,PX_LAST"),
    yfinance = c("Price,Close,Close", "Ticker,ALFA,BETA", "Date,,"),
    refinitiv = c(",ALFA,BETA", "Timestamp,TRDPRC_1,TRDPRC_1")
  )
  for (headings in layouts) {
    lines <- wide_lines(headings, pair$ALFA, pair$BETA)
    expect_equal(read_text(lines), pair)
    expect_equal(read_text(lines, 2:3), pair)
  }
  expect_named(returns_in(wide_lines(layouts$datastream, round(dax[1:30], 2), round(dax[31:60], 2))), names(pair))
  lines <- wide_lines(layouts$yfinance[1:2], pair$ALFA, pair$BETA)
  expect_named(read_text(lines, c("Close ALFA", "Close BETA")), c("date", "Close ALFA", "Close BETA"))
})

test_that("a merged heading belongs to every column under it", {
  tickers <- c(",ALFA,,BETA,", "Dates,PX_VOLUME,PX_LAST,PX_VOLUME,PX_LAST")
  expect_equal(read_text(wide_lines(tickers, volume, pair$ALFA, volume, pair$BETA)), pair)
  fields <- c("Price,Close,,Volume,", "Ticker,ALFA,BETA,ALFA,BETA")
  expect_equal(read_text(wide_lines(fields, pair$ALFA, pair$BETA, volume, volume)), pair)
})

test_that("a wide file needs no column, whatever its series are called", {
  named <- function(headings) read_text(wide_lines(paste0("Date,", headings), pair$ALFA, pair$BETA, quotes$open))
  expect_equal(named("ALFA,BETA,GAMMA"), cbind(pair, GAMMA = quotes$open))
  for (names in list(c("A", "LOW", "SON"), c("Gold price", "First Solar", "Mid Cap"), c("1301", "7203", "6758"))) {
    expect_named(named(toString(names)), c("date", names))
  }
  expect_named(named("A.Close,LOW.Close,BRK.B.Close"), c("date", "A", "LOW", "BRK.B"))
  lines <- wide_lines("Date,ALFA,ALFA Volume,BETA", pair$ALFA, volume, pair$BETA)
  expect_message(expect_equal(read_prices(write_file(lines)), pair), "Left out.*ALFA Volume")
})

test_that("the fields of one series are not taken for a wide file", {
  expect_refusal(read_text(wide_lines("Date,Bid price,Ask price", quotes$low, quotes$high)), "not clear")
  expect_refusal(read_text(wide_lines("Date,a,b,c,d", quotes$open, quotes$high, quotes$low, quotes$close)), "not clear")
  expect_refusal(read_text(wide_lines("Date,ALFA,Deals", pair$ALFA, volume)), "not clear")
  expect_equal(read_text(wide_lines("DATE,MIN,MAX,AVG", quotes$low, quotes$high, quotes$close)), closes)
})

test_that("a binary file gets a short refusal", {
  path <- withr::local_tempfile()
  for (values in list(dax, seq_len(500), as.raw(round(1000 * dax) %% 256), as.raw(c(73, 73, 42, 0, rep(255, 99))))) {
    writeBin(values, path)
    expect_refusal(read_prices(path), "^The file is binary[ -~]*$")
  }
  for (ascii in c(FALSE, TRUE)) {
    saveRDS(dax, path, ascii = ascii)
    expect_refusal(read_returns(path), "readRDS")
  }
  save(dax, file = path)
  expect_refusal(read_prices(path), "RData")
})
