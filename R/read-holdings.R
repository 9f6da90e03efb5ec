#' Read a file of holdings
#'
#' Reads a list of holdings as a broker exports it, or as a spreadsheet saves it, for [positions()]. A message says
#' which columns it took, which rows are cash, and which lines it left out.
#'
#' It takes the same kinds of file as [read_prices()]. The headings must name the holdings, as "Symbol", "Ticker",
#' "ISIN" or "Name" do, and an amount, as "Quantity", "Shares" or "Market value" do. Every other column of
#' [positions()] is found by its usual headings too, and "Sector" or "Strategy" is the `group`.
#'
#' * **Layout**: titles, footers, subtotals and totals are left out. The tables of several accounts are joined. Of a
#'   statement in sections, only the positions are read. A subtitle such as "Futures" gives the `type` of the rows
#'   below.
#' * **Numbers**: `$1,234.56`, `1.234,56`, `(500)` and `500-`. A mark such as `--` is a missing number.
#' * **Amounts**: beside a quantity, the market value is the `stated_value`, by which [positions()] checks its own.
#'   Without one it is the `value`, which must be in the book's currency.
#' * **Names** are text, so the tickers `NA` and 000001 stay as they are. A row without a ticker is named by its
#'   identifier, or else its description. An option with a `delta` takes the name of its "Underlying".
#' * **Cash** is a row that says so, or a money-market fund. It is in its own currency, unless the heading of the values
#'   names one.
#' * **Dates** count only under the heading "Date", and if they differ. Those of purchase, under headings such as "Date
#'   acquired", are not used, so that every lot is held.
#'
#' @inheritParams read_prices
#' @param file The path of a text file or a workbook, which may be compressed.
#' @return A data frame with a row for each holding. It has `series`, which is `NA` for cash, those other columns of
#'   [positions()] that the file has, and any `description`.
#' @family data
#' @export
#' @examples
#' read_holdings(system.file("extdata", "simulated_broker.csv", package = "latentvol"))
read_holdings <- function(file, sheet = NULL, decimal = NULL, encoding = NULL) {
  if (!is.character(file) || length(file) != 1 || is.na(file)) {
    abort("`file` must be the path of one file, not ", describe(file), ".")
  }
  decimal <- if (!is.null(decimal)) check_choice(decimal, c(".", ","), "decimal")
  table <- choose_holdings(open_tables(file, encoding), sheet)
  rows <- do.call(rbind, lapply(table$sections, section_rows))
  rows <- classified_rows(with_holding_numbers(rows, decimal, table$separator))
  holdings <- holdings_frame(rows[rows$use %in% c("holding", "cash"), ])
  inform(holdings_report(rows, table))
  holdings
}

# The `sections`, the `lines` and the `separator` of the named one of `tables`, or of the only one that has holdings.
choose_holdings <- function(tables, sheet) {
  if (!is.null(sheet)) {
    tables <- tables[sheet_position(names(tables), sheet)]
  }
  found <- lapply(tables, function(open) {
    tryCatch(latentvol_error = identity, {
      cells <- open(function(sample) length(holding_heading_rows(sample)) > 0)
      all <- all_cells(cells)
      sections <- holding_sections(all)
      if (length(sections) == 0) {
        abort(
          "No row of the file has headings for the names and the amounts of holdings, with holdings below it. Its ",
          "first line is ", quoted(substr(trimws(paste(all[1, ], collapse = " ")), 1, 80)), ". Put a row above the ",
          "holdings with headings such as \"Symbol\" and \"Quantity\"."
        )
      }
      list(sections = sections, lines = as.integer(rownames(all)), separator = cells$separator)
    })
  })
  failed <- is_failure(found)
  if (all(failed)) {
    stop(found[[which.max(!grepl("^No row|is empty", vapply(found, conditionMessage, "")))]])
  }
  if (sum(!failed) > 1) {
    abort(
      "The file has several tables of holdings: ", quoted(names(found)[!failed], most = 20), ". Name one as `sheet`."
    )
  }
  c(found[!failed][[1]], list(name = names(found)[!failed]))
}

# The holdings as positions() takes them, without the columns that are empty.
holdings_frame <- function(rows) {
  if (nrow(rows) == 0) {
    abort("The file has headings, but no row with an amount below them. Export the holdings again.")
  }
  cash <- rows$use == "cash"
  worth <- ifelse(is.na(rows$value), rows$stated_value, rows$value)
  # Cash that is given in its own currency is a quantity of that.
  in_own_currency <- cash & rows$currency != "" & !rows$converted
  rows$quantity[cash] <- ifelse(is.na(worth) | (rows$converted & rows$currency != ""), rows$quantity, NA)[cash]
  rows$quantity[in_own_currency & !is.na(worth)] <- worth[in_own_currency & !is.na(worth)]
  rows$quantity[!is.na(rows$sensitivity) & !is.na(worth)] <- NA
  counted <- !is.na(rows$quantity)
  rows$stated_value <- ifelse(counted, worth, ifelse(is.na(rows$value), NA, rows$stated_value))
  rows$value <- ifelse(counted, NA, worth)
  # positions() warns of a stated value alone that may be in a foreign currency.
  unclear <- !counted & !cash & !rows$converted & !rows$own_layout & varies(setdiff(rows$currency, ""))
  rows$stated_value[unclear] <- worth[unclear]
  rows$value[unclear] <- NA
  rows$series <- ifelse(rows$underlying != "" & !is.na(rows$delta), rows$underlying, rows$name)
  rows$description[cash & rows$description == ""] <- rows$name[cash & rows$description == ""]
  rows$series[cash] <- ""
  rows$date <- holding_days(rows$date, rows$line)
  columns <- rows[setdiff(holding_roles, c("price", "underlying", "identifier"))]
  columns[] <- lapply(columns, function(column) if (is.character(column)) replace(column, column == "", NA) else column)
  data.frame(columns[colSums(!is.na(columns)) > 0 | names(columns) == "series"], row.names = NULL)
}

# One date for all the rows is just that of the statement.
holding_days <- function(text, lines) {
  days <- .Date(rep(NA_real_, length(text)))
  given <- text != ""
  if (varies(text[given])) {
    days[given] <- .Date(parse_dates(stats::setNames(text[given], lines[given]), NULL))
  }
  days
}

holdings_report <- function(rows, table) {
  kept <- rows$use %in% c("holding", "cash")
  listed <- function(label, use) {
    own <- rows[rows$use == use, ]
    names <- ifelse(own$name == "", "", paste0(" (\"", substr(own$name, 1, 40), "\")"))
    if (nrow(own) > 0) paste0(label, enumerate(paste0("line ", own$line, names), most = 10), ".")
  }
  headings <- lapply(table$sections, function(section) {
    roles <- stats::na.omit(file_roles(section$columns))
    roles <- roles[names(roles) != "price" & (names(roles) != "date" | varies(rows$date[kept & rows$date != ""]))]
    if (any(!is.na(rows$quantity + rows$value)) && !"stated_value" %in% names(roles)) {
      names(roles)[names(roles) == "value"] <- "stated_value"
    }
    labels <- names(section$columns)
    list(used = paste0("\"", labels[roles], "\" as `", names(roles), "`"), unused = setdiff(labels[-roles], ""))
  })
  each <- function(part) unique(unlist(lapply(headings, `[[`, part)))
  heading_lines <- vapply(table$sections, `[[`, 1L, "heading_line")
  skipped <- setdiff(table$lines, c(rows$line[rows$use != "note"], heading_lines))
  paste(collapse = " ", c(
    paste0(
      "Read ", count_text(sum(kept)), " holding", if (sum(kept) > 1) "s", sprintf(" of \"%s\"", table$name), ": ",
      enumerate(each("used"), most = 20), "."
    ),
    if (length(each("unused")) > 0) paste0("Columns not used: ", quoted(each("unused"), most = 40), "."),
    listed("Taken as cash: ", "cash"), listed("Left out as totals: ", "total"),
    listed("Left out as lots that another row sums up: ", "lot"), listed("Left out for lack of an amount: ", "empty"),
    if (length(skipped) > 0) paste0("Lines skipped as titles, footers or other tables: ", enumerate(skipped), ".")
  ))
}
