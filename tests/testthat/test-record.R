skip_if_not_installed("htmltools")
skip_if_not_installed("base64enc")

closes <- desk_closes()
fit <- portfolio_fit(log_returns(closes[1:390, ]), "normal", FALSE, market = FALSE)
first <- withr::local_tempdir()
first_page <- desk_morning(fit, 390, first)

# The value at risk after the close in row `day`, from the verbs.
var_after <- function(day, quantity = c(100, -50, 200)) {
  book <- positions(desk_holdings(quantity), closes[1:day, ], currency = "USD")
  extended <- suppressMessages(extend_fit(fit, log_returns(closes[1:day, ])))
  withr::with_seed(1, tail_risk(extended, 0.01, weights = book))$var
}

profit_on <- function(day, quantity = c(100, -50, 200), prices = closes) {
  sum(quantity * (prices[day, 2:4] - prices[day - 1, 2:4]))
}

test_that("the first report fills the year before from its backtest, and publishes its own day", {
  figures <- record_file(first)
  expect_named(figures, c(
    "date", "net_value", "var", "es", "pnl", "exception", "market_effect", "trade_effect", "published"
  ))
  expect_identical(figures$date, format(tail(closes$date[1:390], nrow(figures))))
  expect_identical(which(figures$published), nrow(figures))
  expect_near(tail(figures$var, 1), var_after(390), 1e-6)
  expect_near(tail(figures$net_value, 1), sum(c(100, -50, 200) * closes[390, 2:4]), 1e-6)
  expect_identical(cells_of(first_page, "Exceptions")[1, 2], format(sum(figures$exception, na.rm = TRUE)))
  expect_identical(record_file(first, "holdings")$quantity, c(100L, -50L, 200L))
})

test_that("a day's profit is on the book before it, and the change is split into market and trades", {
  record <- copy_of_record(first)
  page <- desk_morning(fit, 391, record, desk_holdings(c(300, -50, 0)))
  days <- tail(record_file(record), 2)
  expect_near(days$pnl[2], profit_on(391), 1e-6)
  expect_near(days$var, c(var_after(390), var_after(391, c(300, -50, 0))), 1e-6)
  expect_near(days$market_effect[2], var_after(391) - var_after(390), 1e-6)
  expect_near(days$trade_effect[2], var_after(391, c(300, -50, 0)) - var_after(391), 1e-6)
  steps <- lapply(c(paste("Published on", closes$date[390]), "The market", "Trades", "Now"), cells_of, page = page)
  expected <- c(days$var[1], days$market_effect[2], days$trade_effect[2], days$var[2])
  expect_near(numbers_of(do.call(rbind, steps)[, 2]), expected, 1)
  expect_match(page, "Within\\s+the published VaR")
})

test_that("an exception is counted against the value at risk that was published", {
  record <- copy_of_record(first)
  crashed <- with_cells(closes, "DAX", 391, 0.9 * closes$DAX[390])
  before <- sum(tail(record_file(record)$exception, 249), na.rm = TRUE)
  page <- desk_morning(fit, 391, record, closes = crashed)
  expect_true(tail(record_file(record)$exception, 1))
  expect_identical(cells_of(page, "Exceptions")[1, 2], format(before + 1))
  expect_match(page, "An exception: beyond")
  expect_match(cells_of(page, "Depth, p")[2], "0[.][0-9]{3}")
})

test_that("running a date again replaces its row", {
  record <- copy_of_record(first)
  desk_morning(fit, 390, record)
  expect_identical(record_bytes(record), record_bytes(first))
  desk_morning(fit, 391, record)
  once <- record_bytes(record)
  desk_morning(fit, 391, record, desk_holdings(c(1, 2, 3)))
  expect_false(identical(record_bytes(record), once))
  desk_morning(fit, 391, record)
  expect_identical(record_bytes(record), once)
})

test_that("the figures do not depend on the session's random numbers", {
  book <- positions(desk_holdings(), closes[1:390, ], currency = "USD")
  record <- withr::local_tempdir()
  withr::with_seed(7, risk_report(fit, tempfile(), weights = book, record = record, n_ahead = 1, alpha = 0.01))
  expect_identical(record_bytes(record), record_bytes(first))
})

test_that("a missed day gets the last book's profit and a forecast, but is not published", {
  record <- copy_of_record(first)
  page <- desk_morning(fit, 393, record)
  days <- tail(record_file(record), 3)
  expect_identical(days$published, c(FALSE, FALSE, TRUE))
  expect_near(days$pnl, vapply(391:393, profit_on, 1), 1e-6)
  expect_near(days$var / vapply(391:393, var_after, 1), 1, 0.03)
  expect_identical(days$trade_effect, c(0L, 0L, 0L))
  expect_near(numbers_of(cells_of(page, "The market")[2]), var_after(393) - var_after(390), 1)
})

test_that("a corrected price changes a recent profit, but no published forecast", {
  record <- copy_of_record(first)
  wrong <- with_cells(closes, "DAX", 391, 1.02 * closes$DAX[391])
  desk_morning(fit, 391, record, closes = wrong)
  published <- tail(record_file(record)$var, 1)
  expect_message(desk_morning(fit, 392, record), paste("changed the record's profit on", closes$date[391]))
  days <- tail(record_file(record), 2)
  expect_identical(days$var[1], published)
  expect_near(days$pnl[1], profit_on(391), 1e-6)
  expect_near(days$pnl[2] / profit_on(392), 1, 0.05)
})

test_that("a full disk, or a kill while the files are written, leaves each as it was", {
  skip_on_cran()
  skip_on_os("windows")
  withr::local_dir(withr::local_tempdir())
  writeLines("latentvol:::write_whole(c(small = 'new', large = strrep('x', 1e6)))", "write.R")
  rscript <- shQuote(file.path(R.home("bin"), "Rscript"))
  # Beyond the limit on a file's size a process is killed, or else, if it ignores that signal, its write fails.
  for (start in c("", "trap '' XFSZ;")) {
    write_whole(c(small = "old\n", large = "old\n"))
    command <- paste(start, "ulimit -c 0; ulimit -f 200;", rscript, "write.R")
    output <- suppressWarnings(system2("sh", c("-c", shQuote(command)), stdout = TRUE, stderr = TRUE))
    expect_gt(attr(output, "status"), 0)
    expect_identical(c(readLines("small"), readLines("large")), c("old", "old"))
  }
  expect_match(output, "disk has room", all = FALSE)
})

test_that("a run that was cut off between its two files is made good by the next", {
  record <- copy_of_record(first)
  whole <- copy_of_record(first)
  desk_morning(fit, 391, whole, desk_holdings(c(1, 2, 3)))
  file.copy(file.path(whole, "holdings.csv"), record, overwrite = TRUE)
  untouched <- copy_of_record(first)
  for (folder in c(record, untouched)) {
    desk_morning(fit, 392, folder)
  }
  expect_identical(record_bytes(record), record_bytes(untouched))
  begun <- copy_of_record(first)
  unlink(file.path(begun, "figures.csv"))
  desk_morning(fit, 390, begun)
  expect_identical(record_bytes(begun), record_bytes(first))
})

test_that("a record that a spreadsheet saved still reads, and keeps the user's column", {
  expected <- copy_of_record(first)
  desk_morning(fit, 391, expected)
  savers <- list(
    american = function(table, path) write.csv(transform(table, date = format(date, "%m/%d/%Y")), path, na = ""),
    german = function(table, path) {
      flags <- vapply(table, is.logical, TRUE)
      table[flags] <- lapply(table[flags], ifelse, "WAHR", "FALSCH")
      write.csv2(transform(table, date = format(date, "%d.%m.%Y")), path, na = "", row.names = FALSE, eol = "\r\n")
    },
    capitals = function(table, path) write.csv(setNames(table, sub("^d", "D", names(table))), path, na = ""),
    sorted = function(table, path) write.csv(table[order(-xtfrm(table$date)), rev(names(table))], path)
  )
  for (saver in savers) {
    record <- copy_of_record(first)
    for (name in c("figures", "holdings")) {
      table <- transform(record_file(record, name), date = as.Date(date), note = "seen, and signed")
      numbers <- vapply(table, is.numeric, TRUE)
      table[numbers] <- lapply(table[numbers], signif, 9)
      saver(table, file.path(record, paste0(name, ".csv")))
    }
    desk_morning(fit, 391, record)
    expect_equal(record_file(record)[1:9], record_file(expected), tolerance = 1e-6)
    expect_identical(tail(record_file(record)$note, 2), c("seen, and signed", ""))
  }
})

test_that("names stay text in a spreadsheet, and come back as they were", {
  labels <- c("=SUM(A1)", "600000", "+1", "@x", "-5", "MAR 1", "TRUE", "1E5", "a, \"b\"", "NA", "Soci\u00e9t\u00e9")
  cells <- csv_cells(labels)
  expect_true(all(startsWith(cells[1:8], "'")))
  record <- copy_of_record(first)
  holdings <- data.frame(series = "DAX", quantity = seq_along(labels), group = labels)
  desk_morning(fit, 391, record, holdings)
  expect_identical(tail(read_record(record, closes$date)$holdings$group, length(labels)), labels)
})

test_that("a record that is damaged, or of something else, is refused and left as it is", {
  record <- copy_of_record(first)
  book <- positions(desk_holdings(), closes[1:390, ], currency = "USD")
  file <- withr::local_tempfile(fileext = ".html")
  expect_refusal(risk_report(fit, file, weights = book, record = record, alpha = 0.05), "is of the 1%")
  expect_refusal(risk_report(fit, file, record = record), "is in USD, but the report in returns")
  undated <- baseline_fit(dax, "ewma")
  expect_refusal(risk_report(undated, file, record = record), "need dates")
  expect_identical(record_bytes(record), record_bytes(first))
  path <- file.path(record, "figures.csv")
  lines <- readLines(path)
  writeLines(replace(lines, 5, sub(",,-", ",,oops", lines[5])), path)
  expect_refusal(desk_morning(fit, 391, record), "figures.csv.*left as it is. Line 5")
  writeLines(c(lines, lines[5]), path)
  expect_refusal(desk_morning(fit, 391, record), "twice")
  stored <- copy_of_record(test_path("fixtures", "record-1"))
  unlink(file.path(stored, "figures.csv"))
  expect_refusal(desk_morning(fit, 392, stored), "holdings for .*, but no published figures")
  unlink(file.path(record, "holdings.csv"))
  expect_refusal(desk_morning(fit, 391, record), "no .*holdings.csv")
})

test_that("one series without a book is recorded in its returns", {
  record <- withr::local_tempdir()
  y <- log_returns(closes[1:2])
  single <- svm_fit(y[1:390, ], mean = "zero")
  report_of(single, record = record, n_ahead = 1)
  report_of(extend_fit(single, y[391, ]), record = record, n_ahead = 1)
  days <- tail(record_file(record), 2)
  expect_near(days$pnl, y$return[390:391], 1e-9)
  expect_near(days$var[1], tail_risk(single, 0.01)$var, 1e-9)
})

test_that("the stored record of every format goes on", {
  stored <- list.files(test_path("fixtures"), "^record-", full.names = TRUE)
  expect_length(stored, 1)
  for (folder in stored) {
    record <- copy_of_record(folder)
    desk_morning(fit, 392, record)
    for (name in c("figures", "holdings")) {
      before <- record_file(folder, name)
      expect_equal(head(record_file(record, name), nrow(before)), before)
    }
    expect_near(tail(record_file(record)$pnl, 1), profit_on(392), 1e-6)
  }
})
