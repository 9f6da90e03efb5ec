# A folder that holds these files, each given by its lines.
folder_of <- function(...) {
  folder <- withr::local_tempdir(.local_envir = parent.frame())
  files <- list(...)
  Map(writeLines, files, file.path(folder, names(files)))
  folder
}

alfa <- table_lines("Date,Close", quotes$date, quotes$close)[1:21]
beta <- table_lines("Datum;Schluss", format(quotes$date, "%d.%m.%Y"), quotes$other, sep = ";")[c(1, 31:6)]
both <- data.frame(
  date = quotes$date, ALFA = replace(quotes$close, 21:30, NA), BRK.B = replace(quotes$other, 1:4, NA)
)

test_that("each file is a series, on the union of the dates", {
  folder <- folder_of(BRK.B.txt = beta, ALFA.csv = alfa)
  expect_equal(read_file(folder), both)
  expect_equal(read_file(file.path(folder, c("BRK.B.txt", "ALFA.csv"))), both[c(1, 3, 2)])
  expect_equal(read_file(folder, symbol = "alfa"), both[1:20, 1:2])
  expect_refusal(read_prices(folder, symbol = "IBM"), "No file is named after")
})

test_that("stray files are passed over in a folder, and refused among paths", {
  folder <- folder_of(ALFA.csv = alfa, BRK.B.csv = beta, notes.txt = "2021-02-13,30", `~$ALFA.csv` = "", .hidden = "")
  saveRDS(dax, file.path(folder, "fit.rds"))
  dir.create(file.path(folder, "old"))
  expect_no_warning(expect_message(prices <- read_prices(folder), "passed over: \"fit.rds\" and \"notes.txt\"."))
  expect_equal(prices, both)
  expect_refusal(read_prices(file.path(folder, c("ALFA.csv", "fit.rds"))), "In \"fit.rds\"")
  writeLines("<html>Not found</html>", file.path(folder, "GAMMA.csv"))
  expect_doubt(read_file(folder), "dropped", "GAMMA.csv")
  expect_refusal(read_returns(folder), "No file in the folder can be read.*read_prices")
})

test_that("a fault or a doubt names its file", {
  expect_refusal(read_prices(folder_of(A.csv = alfa, B.csv = replace(alfa, 5, "2021-01-07,1x"))), "B.csv\": Line 5")
  expect_doubt(read_file(folder_of(A.csv = table_lines("date,close", 18631:18660, quotes$close))), "dates", "A.csv")
  expect_refusal(read_prices(folder_of(A.csv = alfa, A.txt = alfa)), "the same name")
  wide <- table_lines("Date,X,Y", quotes$date, quotes$close, quotes$other)
  expect_refusal(read_prices(folder_of(A.csv = alfa, B.csv = wide)), "B.csv.*several series")
  hours <- table_lines("Time,Close", paste0("2021-01-04 1", 0:5, ":00"), quotes$close[1:6])
  expect_refusal(read_prices(folder_of(A.csv = alfa, B.csv = hours)), "times of day")
})

test_that("intraday files are joined by their instants", {
  stamped <- function(hours, offset) table_lines("Time,Close", paste0("2021-01-04T", hours, ":00", offset), 11:13)
  prices <- read_file(folder_of(A.csv = stamped(10:12, "-05:00"), B.csv = stamped(17:19, "+01:00")))
  expect_equal(prices, data.frame(
    date = as.POSIXct("2021-01-04 10:00", "America/New_York") + 3600 * 0:3, A = c(11:13, NA), B = c(NA, 11:13)
  ))
})

test_that("a folder of bars gives a long panel", {
  lines <- with(quotes, table_lines("Date,Open,High,Low,Close", date, open, high, low, close))
  adjusted <- paste0(lines, ",", c("Adj Close", quotes$other))[1:11]
  panel <- cbind(date = quotes$date, symbol = "A", quotes[c("open", "high", "low", "close")])
  expect_equal(read_file(folder_of(A.csv = lines), ohlc = TRUE), panel)
  bars <- read_file(folder_of(A.csv = lines, B.csv = adjusted), ohlc = TRUE)
  expect_equal(bars$price, c(quotes$close, quotes$other[1:10]))
  expect_equal(range_variance(bars)$B[1:9], with(quotes[2:10, ], 1e4 * log(high / low)^2 / (4 * log(2))))
})

test_that("a folder of returns is checked file by file", {
  values <- round(dax[1:30], 2)
  lines <- table_lines("date,ret", quotes$date, values)
  returns <- suppressMessages(read_returns(folder_of(A.csv = lines, B.csv = lines)))
  expect_equal(returns, data.frame(date = quotes$date, A = values, B = values))
  marked <- folder_of(A.csv = lines, B.csv = paste0(lines, "%"))
  expect_doubt(suppressMessages(read_returns(marked)), "units", "`B` has per cent signs")
  prices <- table_lines("date,B", quotes$date, 100 + 1:30 / 7)
  expect_refusal(read_returns(folder_of(A.csv = lines, B.csv = prices)), "B.csv.*look like prices")
})
