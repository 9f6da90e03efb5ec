holdings_in <- function(lines, ...) {
  suppressMessages(read_holdings(write_file(lines), ...))
}

plain <- data.frame(series = c("ALFA", "BETA"), quantity = c(1200, -500), stated_value = c(60000.5, -60000))

test_that("a table reads the same however its numbers and separators are written", {
  forms <- list(
    c("Symbol,Quantity,Market Value", "ALFA,\"1,200\",\"$60,000.50\"", "BETA,(500),\"($60,000.00)\""),
    c("Ticker\tQty (Quantity)\tMkt Val (Market Value)", "ALFA\t1200\t$ 60,000.50", "BETA\t-500\t$ (60,000.00)"),
    c("Symbol;St\u00fcck;Kurswert in EUR", "ALFA;1.200;60.000,50 \u20ac", "BETA;500-;-60.000,00 \u20ac"),
    c("Symbol   Shares   Current Value", "ALFA     1200     60000.50", "BETA     -500     -60000"),
    c(
      "Positions on 02/23/2024 at 16:00, 2 lines", "", ",Symbol,Position,Value", ",ALFA,1200,60000.5", ",,,",
      ",BETA,-500,-60000"
    ),
    c("\"series\",\"quantity\",\"stated_value\"", "\"1\",\"ALFA\",1200,60000.5", "\"2\",\"BETA\",-500,-60000")
  )
  for (lines in forms) {
    expect_identical(expect_no_warning(holdings_in(lines))[names(plain)], plain)
  }
  for (encoding in c("UTF-16", "CP1252")) {
    expect_identical(suppressMessages(read_holdings(write_file(forms[[3]], encoding, end = "\r\n"))), plain)
  }
})

test_that("the message says what was read, what is cash and what was left out", {
  lines <- c(
    "Account 1", "Symbol,Description,Quantity,Price,Market Value,Cost,Type", "ALFA,ALFA CORP,100,50,5000,1,Cash",
    "MMKT**,HELD IN MONEY MARKET,--,--,900,--,Cash", "CASH,PATHWARD,10,70,700,1,Cash", "Account Total,--,--,--,6600,,",
    "", "Prices are delayed, and may be wrong, by 15 minutes"
  )
  expect_message(
    table <- read_holdings(write_file(lines)),
    "Read 3 holdings.*not used: \"Price\" and \"Cost\".*cash: line 4 .*totals: line 6 .*other tables: 1 and 8"
  )
  expect_identical(table$series, c("ALFA", NA, "CASH"))
  expect_identical(table$value, c(NA, 900, NA))
})

test_that("totals are left out, and funds that are called so are not", {
  table <- holdings_in(c("Name,Value", "Alfa,10", "Total Bond Market,25", "Total equities,35", "Beta,5", ",40"))
  expect_identical(table$series, c("Alfa", "Total Bond Market", "Beta"))
  summed <- holdings_in(c("Symbol,Quantity,Price", "TOTAL,3,60", "BETA,2,10", "Total,5,70"))
  expect_identical(summed$series, c("TOTAL", "BETA"))
  expect_warning(holdings_in(c("Name,Value", "Alfa,10", "Beta,5", ",7")), "Line 4 has an amount but no name")
  described <- holdings_in(c("Symbol,Description,Quantity", ",Treasury 2030,1000", "ALFA,Alfa,1"))
  expect_identical(described$series, c("Treasury 2030", "ALFA"))
})

test_that("of a statement in sections only the positions count, each once", {
  lines <- c(
    "Statement,Header,Field Name,Field Value", "Statement,Data,Title,Activity Statement",
    "Trades,Header,Symbol,Date/Time,Quantity,Proceeds", "Trades,Data,BETA,2024-01-02,7,-840",
    "Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult,Value",
    "Open Positions,Data,Summary,Stocks,USD,ALFA,100,1,5000", "Open Positions,Data,Lot,Stocks,USD,ALFA,100,1,5000",
    "Open Positions,Total,,Stocks,USD,,,,5000",
    "Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult,Value",
    "Open Positions,Data,Summary,Futures,USD,ESZ,-2,50,-500000",
    "Dividends,Header,Currency,Date,Description,Amount,a,b,c", "Dividends,Data,USD,2024-01-02,ALFA,1,2,3,4"
  )
  expect_identical(
    holdings_in(lines)[c("series", "quantity", "multiplier", "type")],
    data.frame(series = c("ALFA", "ESZ"), quantity = c(100, -2), multiplier = c(1, 50), type = c("Stocks", "Futures"))
  )
  accounts <- c(
    "First", "Symbol,Shares", "ALFA,1", "", "Second", "Symbol,Shares", "Futures,", "ESZ,2", "",
    "Trade Date,Symbol,Shares", "2024-01-02,BETA,3"
  )
  expect_identical(
    holdings_in(accounts), data.frame(series = c("ALFA", "ESZ"), quantity = c(1, 2), type = c(NA, "Futures"))
  )
})

test_that("tickers stay text, and R's own file comes back as it was", {
  expect_identical(
    holdings_in(c("Symbol,Quantity", "NA,1", "600000,2", "=\"000001\",3"))$series, c("NA", "600000", "000001")
  )
  table <- data.frame(series = c("ALFA", NA), value = c(NA, 5), quantity = c(2, NA))
  file <- withr::local_tempfile()
  write.csv(table, file)
  expect_identical(expect_no_warning(suppressMessages(read_holdings(file))), table)
})

test_that("lots are all held, and dated books keep their dates", {
  lots <- c("ALFA,13/02/2023,100", "ALFA,15/06/2023,200")
  expect_named(holdings_in(c("Symbol,Date Acquired,Quantity", lots)), c("series", "quantity"))
  expect_identical(holdings_in(c("Symbol,Date,Quantity", lots))$date, as.Date(c("2023-02-13", "2023-06-15")))
  expect_named(holdings_in(c("Symbol,Date,Quantity", lots[1])), c("series", "quantity"))
})

test_that("cash is in its own currency unless the heading names one, and an option follows its underlying", {
  rows <- c("Cash,EUR,,100,,", "ALFA 55 C,USD,2,300,ALFA,50%")
  table <- holdings_in(c("Symbol,Currency,Quantity,Market Value,Underlying,Delta", rows))
  expect_identical(
    table[c("series", "quantity", "delta")],
    data.frame(series = c(NA, "ALFA"), quantity = c(100, 2), delta = c(NA, 0.5))
  )
  expect_identical(holdings_in(c("Symbol,Currency,Quantity,Value (USD),Underlying,Delta", rows))$value, c(100, NA))
  unclear <- cbind(holdings_in(c("Symbol,Currency,Market Value", "A,USD,1", "B,JPY,2")), fx = c(NA, "JPYUSD"))
  expect_warning(positions(unclear, currency = "USD"), "row 2: there is only a `stated_value`")
})

test_that("a number that reads both ways warns, unless `decimal` is given", {
  lines <- c("series;quantity", "ALFA;1.500", "BETA;250")
  expect_warning(table <- holdings_in(lines), "\"1.500\".*read as 1500", class = "latentvol_decimal_warning")
  expect_identical(table$quantity, c(1500, 250))
  expect_identical(expect_no_warning(holdings_in(lines, decimal = "."))$quantity, c(1.5, 250))
  expect_warning(holdings_in(c("series,quantity,price", "ALFA,1.500,50.25", "BETA,250,1.5")), "read as 1.5")
})

test_that("a damaged file is refused by line, with a remedy", {
  expect_refusal(holdings_in(c("Symbol,Quantity", "ALFA,1", "BETA,many")), "Line 3 has the quantity \"many\"")
  expect_refusal(holdings_in(c("Symbol,Quantity", "ALFA,1,200", "BETA,5")), "Line 2 has more cells")
  expect_refusal(holdings_in(c("ALFA,100", "BETA,5")), "No row of the file has headings.*\"Symbol\" and \"Quantity\"")
  expect_warning(holdings_in(c("Symbol,Quantity", "ALFA,#N/A", "BETA,5")), "Line 2 has a name but no amount")
  expect_refusal(read_holdings(NULL), "`file` must be the path of one file")
})

test_that("a workbook's sheet of holdings is found", {
  skip_if_not_installed("readxl")
  skip_if_not_installed("openxlsx")
  file <- withr::local_tempfile(fileext = ".xlsx")
  openxlsx::write.xlsx(list(Cover = data.frame(note = "Statement"), Book = plain), file)
  expect_message(table <- read_holdings(file), "of \"Book\"")
  expect_identical(table, plain)
  openxlsx::write.xlsx(list(One = plain[1, ], Two = plain), file, overwrite = TRUE)
  expect_refusal(read_holdings(file), "several tables of holdings: \"One\" and \"Two\"")
  expect_identical(suppressMessages(read_holdings(file, sheet = 2)), plain)
})
