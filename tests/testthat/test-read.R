test_that("every vendor's download reads as its index says", {
  index <- read.delim(shared_file("data", "downloads", "index.tsv"), encoding = "UTF-8")
  for (row in split(index, index$file)) {
    file <- shared_file("data", "downloads", row$file)
    expect_message(prices <- read_prices(file, if (row$file == "ecb.csv") "USD"), row$price_column, fixed = TRUE)
    expect_identical(sum(!is.na(prices$price)), row$n_prices)
    expect_identical(format(prices$date[c(1, nrow(prices))]), c(row$first_date, row$last_date))
    expect_equal(prices$price[c(1, nrow(prices))], c(row$first_price, row$last_price))
  }
  rates <- read_file(shared_file("data", "downloads", "ecb.csv"))
  expect_identical(names(rates)[1:3], c("date", "USD", "JPY"))
})

for (folder in c("cases", "cases/exports")) {
  test_that(paste("every file in", folder, "reads as its index says"), {
    index <- utils::read.delim(shared_file(folder, "index.tsv"), quote = "")
    for (row in split(index, index$file)) {
      read <- function() suppressMessages(eval(str2lang(row$call), list(file = shared_file(folder, row$file))))
      if (nzchar(row$error_matches)) {
        expect_refusal(read(), row$error_matches)
        next
      }
      frame <- read()
      values <- frame[[row$column]]
      expect_identical(c(length(values), sum(is.na(values))), c(row$rows, row$missing), info = row$file)
      expect_equal(c(values[row$rows], sum(values, na.rm = TRUE)), c(row$last_value, row$sum), info = row$file)
      ends <- if (is.null(frame$date)) c("", "") else format(frame$date[c(1, row$rows)], "%Y-%m-%d")
      expect_identical(ends, c(row$first_date, row$last_date), info = row$file)
    }
  })
}

test_that("encodings and line ends change nothing, in any locale", {
  french <- c("Date;Ouverture;Cl\u00f4ture", rows(c("12 janv. 2024", "15 janv. 2024", "1 f\u00e9vr. 2024"), c(
    "1;1\u00a0204,10 \u20ac", "1;1\u00a0198,75 \u20ac", "1;987,50 \u20ac"
  ), ";"))
  russian <- c("\u0414\u0430\u0442\u0430,x,\u0417\u0430\u043a\u0440\u044b\u0442\u0438\u0435", rows(paste0(days, ",5")))
  japanese <- c("\u65e5\u4ed8,x,\u7d42\u5024", rows(format(days, "%Y/%m/%d,5")))
  files <- c(
    write_file(french), write_file(french, mark = c(239, 187, 191), end = "\r\n"),
    write_file(french, "CP1252", end = "\r"),
    write_file(french, "UTF-16LE", c(255, 254)), write_file(french, "UTF-16BE"), write_file(russian, "CP1251"),
    write_file(japanese, "CP932")
  )
  for (locale in c(Sys.getlocale("LC_CTYPE"), "C")) {
    withr::local_locale(c(LC_CTYPE = locale))
    for (file in files) {
      expect_identical(suppressMessages(read_prices(file)), expected)
    }
  }
})

test_that("layouts change nothing", {
  layouts <- list(
    rows(), rev(rows(sep = "\t")), c("DATE|CLOSE", rows(sep = " | ")), c("Date       Adj Close", rows(sep = "   ")),
    c(
      "sep=;", "Closing prices, \"ACME; 2024", "As of;2024-02-02", "", "date;close;", rows(sep = ";"), ";;",
      "Source: us"
    ),
    c("Price,Open,Close", "Ticker,A,A", "Date,,", rows(paste0(days, ",1"))),
    c("\"Date\",\"Adj\nClose\",Close", paste0(rows(), ",3"), "Average,1130,3"),
    c("Open,Close", rows(paste0(days, ",1"))), c(",Date,A", paste0(0:2, ",", rows())),
    paste0("\"", c("Date,Close", rows()), "\""), c("Date,Close", rows()[1], "", "Date,Close", rows()[2:3]),
    c("Year,Month,Day,Close", rows(format(days, "%Y,%m,%d"))), c("Date,Close", rows(as.numeric(days) + 25569)),
    c("time,close", rows(86400000 * as.numeric(days))),
    c("Date,Close", rows(prices = sprintf("=\"%s\"", expected$price)))
  )
  for (lines in layouts) {
    expect_identical(read_text(lines), expected, info = lines[1])
  }
})

test_that("dates and numbers may be spelt in any usual way", {
  withr::local_locale(c(LC_TIME = "C"))
  for (spelling in c(
    "%d/%m/%Y", "%m/%d/%y", "%d.%m.%y", "%Y%m%d", "%d-%b-%y", "%d%b%Y", "%b %d, %Y", "%A, %B %d, %Y", "%dth of %B %Y",
    "%Y-%m-%dT23:00:00-05:00", "%m/%d/%Y 4:00 PM", "%a %b %d 16:00:00 EST %Y", "%Y.%m.%d;00:00"
  )) {
    expect_identical(read_text(c("Date;Close", rows(format(days, spelling), sep = ";"))[-1]), expected, info = spelling)
  }
  for (prices in list(
    c("$1,204.10", "$1,198.75", "$987.50"), c("1.204,1", "1.198,75", "987,5"),
    c("CHF 1'204.10", "1'198.75", "9.875E+02")
  )) {
    expect_identical(read_text(c("Date;Close", rows(prices = prices, sep = ";"))), expected)
  }
  expect_identical(read_text(rows(prices = c("998", "1,002", "1,010"), sep = ";"))$price, c(998, 1002, 1010))
  whole <- rows(prices = c("1.204", "1.198", "1.187"), sep = ";")
  expect_warning(read_text(whole), "decimal")
  expect_identical(read_text(whole, decimal = ",")$price, c(1204, 1198, 1187))
})

test_that("several prices a day keep their times", {
  times <- c("2024-01-12 09:30:00-05:00", "2024-01-12 3:45 PM -0500", "2024-01-13T01:00:00.5Z")
  expect_equal(as.numeric(read_text(rows(times))$date) - 86400 * as.numeric(days[1]), c(52200, 74700, 90000.5))
})

test_that("the right column is taken and named, or asked for", {
  taken <- function(header, ...) {
    read_text(c(paste0("Date,", header), rows(prices = "1,2,3")), ...)$price[1]
  }
  expect_identical(taken("Close,Adj Open,ADJ_CLOSE"), 3)
  expect_identical(taken("Previous Close,Close Price,Last Price"), 2)
  expect_identical(taken("PrevClose,Close % Change,Last"), 3)
  expect_identical(taken("LOW.Open,LOW.Close,LOW.Volume"), 2)
  expect_identical(c(taken("a,b,c", "B"), taken("a,b,c", 4)), c(2, 3))
  expect_refusal(taken("Bid,Ask,Tin"), "Bid.*Ask.*`column`.*`column = 2:4`")
  expect_refusal(taken("Open,Prev. close,Volume"), "not clear")
  expect_refusal(taken("a,b,c", "d"), "no price column \"d\"")
  tickers <- c("Price,Close,Close,Open", "Ticker,A,B,B", rows(prices = "1,2,3"))
  expect_identical(unlist(read_text(tickers)[1, -1]), c(A = 1, B = 2))
  expect_identical(read_text(tickers, "B")$price[1], 2)
})

test_that("without headings, the close of four bars is found, and nothing else passes for one", {
  close <- 100 + cumsum(dax[1:30])
  open <- c(100, close[-30]) + 0.01
  bars <- paste(open, pmax(open, close) + 0.2, pmin(open, close) - 0.2, close, 1000 * (1:30 %% 7 + 1), sep = ",")
  dates <- days[1] + 1:30
  expect_equal(read_text(c("A title", rev(rows(dates, bars))))$price, close)
  expect_refusal(read_text(rows(dates, paste(bars, 0.9 * close, sep = ","))), "not clear")
  expect_refusal(read_text(rows(dates, paste(close, 500 + open, 1, close + 3, sep = ","))), "not clear")
})

test_that("nothing is dropped or guessed in silence", {
  gaps <- write_file(c("ACME", "Date,Close", rows(days[1] + 0:6, c(1, "null", ".", "", "#N/A", "-", 2)), "End"))
  expect_message(prices <- read_prices(gaps), "2 prices from column 2 \\(\"Close\"\\).*missing.*5.*1 and 10")
  expect_identical(prices$price, c(1, rep(NA, 5), 2))
  vague <- rows(c("01/02/2024", "02/02/2024", "03/02/2024"))
  expect_refusal(read_text(vague), "ambiguous.*`date_order")
  expect_identical(read_text(vague, date_order = "mdy")$date[3], as.Date("2024-03-02"))
  expect_refusal(read_text(rows(c("13/01/2024", "01/14/2024", "15/01/2024"))), "Line 2")
  expect_refusal(read_text(rows(c("2024-01-12", "soon", "2024-02-01"))), "Line 2 has a price")
  expect_refusal(read_text(rows(c("2024-01-12", "2024-01-15", "2O24-02-01"))), "Line 3 has a price")
  expect_refusal(read_text(rows(days[c(1, 1, 2)])), "repeated dates: 2024-01-12")
  expect_refusal(read_text(rows(prices = c(1, "1x", 2))), "Line 2 has the price \"1x\"")
  expect_refusal(
    read_text(c("Date,Close", rows(prices = c("1,204.10", "1,198.75", "987.50")))), "Line 2 has more cells"
  )
  expect_refusal(read_text(c("Date,Close,Volume", rows(prices = c("1204,5", "1198,5", "98")))), "breaks off")
})

test_that("what is no price file is refused, and a name is never run", {
  expect_refusal(read_text(character()), "empty")
  expect_refusal(read_text("<html><body>Not found</body></html>"), "No row.*html")
  expect_refusal(read_prices(write_file("x", mark = c(80, 75, 3, 4))), "incomplete or damaged")
  expect_refusal(read_prices(withr::local_tempdir()), "has no files")
  withr::local_dir(withr::local_tempdir())
  expect_refusal(read_prices("touch ran"), "no readable file")
  writeLines(c("Date,{stop()} close", rows()), "touch ran")
  expect_message(read_prices("touch ran"), "{stop()} close", fixed = TRUE)
  expect_false(file.exists("ran"))
})

test_that("`encoding` reads a file whose encoding cannot be guessed, and a wrong one is refused", {
  heading <- "\u0e27\u0e31\u0e19,\u0e01,\u0e02"
  file <- write_file(c(heading, paste0(days, ",", 101:103, ",", 51:53)), "TIS-620")
  expect_named(suppressMessages(read_prices(file, 2:3, encoding = "TIS-620")), c("date", "\u0e01", "\u0e02"))
  for (wrong in list("UTF-8", "no such", 3, c("UTF-8", "latin1"))) {
    expect_refusal(read_prices(file, encoding = wrong), "cannot be read with `encoding")
  }
})
