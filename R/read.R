#' Read a file of prices or returns
#'
#' Reads a history as vendors serve it, and as spreadsheets, R and pandas save it. A message says which columns
#' it took, which lines it passed over, and how many values are missing. What it cannot read stops it,
#' with the line at fault.
#'
#' @section What it reads:
#' * **Files**: text in UTF-8, UTF-16 and the common code pages; the same compressed with gzip, bzip2 or xz, or in a
#'   zip; and Excel workbooks, with the package readxl. A file may have 1 GB, and an archive 500 MB unpacked. For JSON,
#'   Parquet, Arrow and R's own formats, the error says how to get a data frame.
#' * **Layout**: commas, semicolons, tabs, bars or spaces between cells; titles, several header rows or
#'   none, row names, empty rows and footers. Series may stand side by side, each with its own dates, or under each
#'   other, with a column of symbols. A row that repeats a date with the same value is dropped. Several symbols
#'   without dates are refused.
#' * **Numbers**: decimal points or commas, thousands separators and currency signs. An empty cell or a
#'   mark such as `NA`, `null`, `.` or `-` is a missing value. Its row is kept: see [log_returns()].
#' * **32nds**: `112-03`, `112-03+`, `112'03.5` and `112'035`. A third digit is 2, 5 or 7 for quarters, as on futures
#'   exchanges. It counts eighths if the column has a `+` or a 4 there, or only even digits. `112'035` is the Swiss
#'   112035 unless eight different values or more show 32nds. Other fractions are refused.
#' * **CRSP**: under `PRC`, a minus sign marks a midpoint and is dropped, and a zero or a letter is a missing price.
#' * **Dates**: numbers in any order, or month names in a dozen languages, with or without a time; year, month and day
#'   in columns of their own; Unix time in seconds or down to nanoseconds; and under a heading such as "Date", a
#'   count of days. `199001`, `1990Q1` and `Jan-90` stand for the period's first day. A year of two digits is
#'   the latest that does not lie beyond next year.
#'
#' @section Several files:
#' A folder, or several paths, give a series for each file, named after it: `AAPL.csv` gives `AAPL`. Each file must have
#' dates and one series, and is read with the same arguments. `symbol` picks files by those names.
#'
#' In a folder, a file in which no such series is found is passed over, and the message names it. If it is a CSV file, a
#' workbook or an archive, or of the same type as the others, that is a warning. Subfolders and hidden files are not
#' read. Among several paths, each must give a series.
#'
#' @section What it works out:
#' The price is the adjusted close, else the close, else the last price, else a column called "price",
#' in many languages. A previous close or a change is never taken for one of those. Failing them, it is the only
#' column of numbers that is no identifier or volume or, in a file without headings, the last of four that behave
#' as open, high, low and close.
#'
#' A wide file gives all its series: each ticker's price under several rows of headings or under headings such as
#' `AAPL.Close`, and every column under plain names. Of several rows of headings, one names the series: that of the
#' names or tickers, and not that of the codes or currencies.
#'
#' Days may be counted as in Excel, Stata, SAS, R, Matlab or Python, or as Julian dates. The count is the one that gives
#' past dates and no weekends. If several do, as with monthly data, the first of that list is taken, with a warning.
#'
#' The order of day and month is the one that makes every row a date. If several do, it is the one that
#' keeps the rows in sequence. The decimal mark is settled in the same way, or by the other columns.
#'
#' @section Bars:
#' With `ohlc = TRUE`, one series gives `date`, `price`, `open`, `high`, `low` and `close`. Several series give a long
#' data frame of `date`, `symbol`, `open`, `high`, `low` and `close`, symbol by symbol and oldest first. If the price
#' is another column than the close, such as an adjusted close, it follows as `price`. [log_returns()] and
#' [range_variance()] take either result.
#'
#' The series may stand under each other, or side by side: under two rows of headings, or under headings such as
#' `AAPL.High` or `High_AAPL`. Side by side, an empty bar gets no row, unless its date or its symbol has no bar at all.
#'
#' @section Times and zones:
#' * **One value a day** gives dates, as they are written. But bars that are stamped at a local midnight, and written in
#'   UTC or as Unix time, get their local date. That shows in Sundays without Fridays, or in summer time. For a market
#'   that never closes it may not show, so give `tz`.
#' * **Times with an offset**, such as `+11:00`, keep the file's own clock: they come in a zone that has those offsets,
#'   which the message names. Series with different clocks get that of the first.
#' * **Times without one** stay as they are written, and are labelled UTC unless you give `tz`. If they repeat an hour
#'   when summer time ends, `tz` is needed.
#' * **Of prices that share a time**, as ticks do, the last counts.
#'
#' @section Returns:
#' `read_returns()` takes the column that is called a return, or else every column that is not a price, a change of
#' price or an amount. It drops per cent signs, and refuses a column in which only some values have one.
#' It also takes -99.99, -999 and CRSP's codes as missing, and stops at the end of the first table. It leaves the
#' units as they are, and says whether they look like per cent or like fractions.
#'
#' @param file The path of a file or of a folder, or the paths of several files.
#' @param column The names or the numbers of the columns, or `NULL` to have them found.
#' @param date_order `"dmy"`, `"mdy"` or `"ymd"`, for dates that leave it open.
#' @param decimal `"."` or `","`, for numbers that leave it open, such as 1,234.
#' @param symbol The symbols to keep: values in a column of symbols, headings or files' names. `NULL` keeps all.
#' @param ohlc Whether to add the `open`, `high`, `low` and `close`, as quoted. See "Bars".
#' @param sheet The name or the number of a workbook's sheet, or of a file in a zip. `NULL` takes the only one
#'   that holds such a table.
#' @param encoding That of a text file, such as `"CP1251"`: see [iconvlist()]. `NULL` tries the usual ones.
#' @param tz The zone of times that carry none, and the zone in which all are returned: a name from [OlsonNames()].
#' @return A data frame with `date` and `price`, or `date` and `return`, oldest first. Several series have a column
#'   each, on the union of their dates. With several values a day, `date` holds times. A file without dates gives no
#'   `date`, and keeps its order. For `ohlc = TRUE`, see "Bars".
#' @family data
#' @export
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "Datum;Vortag;Schlusskurs",
#'   "16.01.2024;1.204,10;1.198,75",
#'   "15.01.2024;1.190,00;1.204,10"
#' ), file)
#' read_prices(file)
#'
#' writeLines(c("ticker,date,ret", "A,202401,1.2", "A,202402,-0.4", "B,202402,2.5"), file)
#' read_returns(file)
#' unlink(file)
#'
#' folder <- tempfile()
#' dir.create(folder)
#' writeLines(c("Date,Close", "2024-01-15,50.5", "2024-01-16,48.7"), file.path(folder, "ALFA.csv"))
#' writeLines(c("Date,Close", "2024-01-16,155.2", "2024-01-17,151.1"), file.path(folder, "BETA.csv"))
#' read_prices(folder)
#' unlink(folder, recursive = TRUE)
read_prices <- function(file, column = NULL, date_order = NULL, decimal = NULL, symbol = NULL, ohlc = FALSE,
                        sheet = NULL, tz = NULL, encoding = NULL) {
  choices <- reading_choices("price", column, date_order, decimal, symbol, tz, ohlc, encoding)
  result <- read_files(file, sheet, choices, price_plan_result)
  inform(result$report)
  result$frame
}

#' @rdname read_prices
#' @export
read_returns <- function(file, column = NULL, date_order = NULL, decimal = NULL, symbol = NULL, sheet = NULL,
                         tz = NULL, encoding = NULL) {
  choices <- reading_choices("return", column, date_order, decimal, symbol, tz, encoding = encoding)
  result <- read_files(file, sheet, choices, return_plan_result)
  inform(result$report, " ", units_text(known_values(result$frame), result$percent))
  result$frame
}

price_plan_result <- function(plan, choices) {
  result <- with_pointer(plan$table, plan$columns, read_plan(plan, choices))
  if (any(vapply(plan$columns, resembles_returns, NA, table = plan$table))) {
    warn("These prices change their sign all the time. If they are returns, use `read_returns()`.", kind = "returns")
  }
  result
}

return_plan_result <- function(plan, choices) {
  result <- read_plan(plan, choices)
  named <- !is.null(choices$column)
  # A riskless rate also looks like a price, but is small. So a column that the user named is doubted only if it exceeds
  # 2.
  doubted <- function(values) looks_like_prices(values) && (!named || max(values) > 2)
  if (all(vapply(known_values(result$frame), doubted, NA))) {
    text <- "The values look like prices: all are positive, and each is close to the one before. Use `read_prices()`."
    if (named) warn(text, kind = "prices") else abort(text, " If they are returns, name their `column`.")
  }
  result
}

known_values <- function(frame) {
  lapply(frame[names(frame) != "date"], function(values) values[!is.na(values)])
}

reading_choices <- function(noun, column, date_order, decimal, symbol, tz, ohlc = FALSE, encoding = NULL) {
  list(
    column = check_names(column, "column"), tz = check_zone(tz),
    date_order = if (!is.null(date_order)) check_choice(ascii_lower(date_order), rownames(date_orders), "date_order"),
    decimal = if (!is.null(decimal)) check_choice(decimal, c(".", ","), "decimal"),
    symbol = if (is.numeric(symbol)) sprintf("%.15g", check_names(symbol, "symbol")) else check_names(symbol, "symbol"),
    noun = noun, ohlc = check_flag(ohlc, "ohlc"), encoding = encoding
  )
}

check_names <- function(x, name) {
  x <- if (is.factor(x)) as.character(x) else x
  if (!is.null(x) && (!is.character(x) && !is.numeric(x) || length(x) == 0 || anyNA(x))) {
    abort("`", name, "` must be names or numbers, not ", describe(x), ".")
  }
  if (is.character(x)) enc2utf8(x) else x
}

# Runs `code`. If that fails and the prices look like returns, the error also points to read_returns().
with_pointer <- function(table, columns, code) {
  tryCatch(code, latentvol_error = function(e) {
    returns <- table$noun == "price" && mean(vapply(columns, resembles_returns, NA, table = table)) >= 0.5
    abort(conditionMessage(e), if (isTRUE(returns)) " The values look like returns: for those, use `read_returns()`.")
  })
}

# As a fraction, no return lies below -1, and few series move by a quarter in a typical period.
units_text <- function(series, percent) {
  size <- max(vapply(series, function(values) sqrt(mean(values^2)), 1), na.rm = TRUE)
  paste0(
    "The values look like ", if (percent || min(unlist(series)) < -1 || size > 0.25) "per cent" else "fractions",
    ": their typical size is ", signif(size, 2), "."
  )
}
