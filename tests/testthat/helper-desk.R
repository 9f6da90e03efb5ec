# A small desk for the tests of the record and the limits: three indices and an exchange rate.
desk_closes <- function() {
  prices <- unclass(datasets::EuStockMarkets)[1201:1601, ]
  rate <- (datasets::EuStockMarkets[1:401, "FTSE"] / 2000)^0.6
  data.frame(date = weekdays_from("2022-01-03", 401), prices[, 1:3], EURUSD = rate)
}

desk_holdings <- function(quantity = c(100, -50, 200)) {
  data.frame(series = c("DAX", "SMI", "CAC"), quantity = quantity, group = c("Core", "Hedge", "Core"))
}

# The morning script after the close in row `day`. The value is the page, without its pictures.
desk_morning <- function(fit, day, record, holdings = desk_holdings(), closes = desk_closes(), ...) {
  closes <- closes[seq_len(day), ]
  book <- positions(holdings, closes, currency = "USD")
  fit <- suppressMessages(extend_fit(fit, log_returns(closes)))
  report_of(fit, weights = book, record = record, n_ahead = 1, alpha = 0.01, ...)
}

record_file <- function(record, name = "figures") {
  utils::read.csv(file.path(record, paste0(name, ".csv")), fileEncoding = "UTF-8-BOM")
}

record_bytes <- function(record) {
  lapply(list.files(record, all.files = TRUE, no.. = TRUE, full.names = TRUE), readBin, "raw", 1e6)
}

copy_of_record <- function(record, env = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = env)
  file.copy(list.files(record, full.names = TRUE), folder)
  folder
}
