# The two files of a record: see ?risk_report. They are stored data, so every later release must read them. They are
# read by their headings, and a column that the user added is kept.

record_columns <- list(
  figures = c(
    date = "date", net_value = "number", var = "number", es = "number", pnl = "number", exception = "flag",
    market_effect = "number", trade_effect = "number", published = "flag"
  ),
  holdings = c(
    date = "date", series = "text", group = "text", kind = "text", quantity = "number", value = "number",
    sensitivity = "number", fx = "text", proxy = "text", book_currency = "text", alpha = "number"
  )
)

record_paths <- function(folder) {
  stats::setNames(file.path(folder, paste0(names(record_columns), ".csv")), names(record_columns))
}

check_record_folder <- function(folder) {
  if (!is.character(folder) || length(folder) != 1 || is.na(folder) || !nzchar(folder)) {
    abort("`record` must be the path of one folder, such as \"record\", not ", describe(folder), ".")
  }
  if (!dir.exists(folder) && (file.exists(folder) || !dir.exists(dirname(folder)))) {
    abort("`record` is ", quoted(folder), ", which is a file, or lies in a folder that does not exist. Choose another.")
  }
  folder
}

# A record's `figures` and `holdings`, which are NULL if it is new. `days` are the fit's, which settle the order of day
# and month where a spreadsheet has changed it.
read_record <- function(folder, days) {
  paths <- record_paths(folder)
  # The holdings are written first, so they may stand alone after a first run that was cut off.
  if (!file.exists(paths[["figures"]])) {
    return(if (file.exists(paths[["holdings"]])) list(holdings = read_record_table(paths, "holdings", days)))
  }
  if (!file.exists(paths[["holdings"]])) {
    abort("The record has no ", quoted(paths[["holdings"]]), ". Restore it, or give a new folder as `record`.")
  }
  figures <- read_record_table(paths, "figures", days)
  holdings <- read_record_table(paths, "holdings", figures$date[figures$published %in% TRUE])
  list(figures = figures[order(figures$date), ], holdings = holdings[order(holdings$date), ])
}

read_record_table <- function(paths, name, days) {
  types <- record_columns[[name]]
  tryCatch(latentvol_error = function(e) {
    abort("The record's ", quoted(paths[[name]]), " cannot be read, and is left as it is. ", conditionMessage(e))
  }, {
    is_date <- function(text) ascii_lower(text) %in% "date"
    cells <- open_tables(paths[[name]])[[1]](function(sample) any(is_date(sample)))
    all <- cells$fetch(seq_len(ncol(cells$sample)))
    top <- match(TRUE, Reduce(`|`, lapply(all$text, function(column) is_date(utils::head(column, 50)))), 1)
    headings <- vapply(all$text, `[`, "", top)
    headings <- ifelse(ascii_lower(headings) %in% names(types), ascii_lower(headings), headings)
    columns <- stats::setNames(lapply(all$text, `[`, -seq_len(top)), headings)
    if (!all(names(types) %in% names(columns))) {
      abort("It has no column ", ticked(setdiff(names(types), names(columns))), ". Restore it.")
    }
    lines <- all$lines[-seq_len(top)]
    columns <- columns[union(names(types), setdiff(names(columns), ""))]
    numbers <- unlist(lapply(columns[names(types)[types == "number"]], function(text) text[sample_rows(length(text))]))
    mark <- suppressWarnings(holdings_mark(bare_numbers(numbers), character(), cells$separator))
    table <- list2DF(Map(columns, c(types, rep("text", length(columns) - length(types))), f = function(text, type) {
      record_values(text, type, lines, mark, days)
    }))
    # R writes an empty cell as NA. That may be a ticker, but no currency.
    for (column in intersect(c("fx", "book_currency"), names(table))) {
      table[[column]][table[[column]] %in% "NA"] <- NA
    }
    if (name == "figures" && anyDuplicated(table$date)) {
      abort("It has ", format(table$date[anyDuplicated(table$date)]), " twice. Delete one of those rows.")
    }
    table
  })
}

record_values <- function(text, type, lines, mark, days) {
  values <- switch(type,
    text = by_distinct(text, function(own) replace(gsub("\"\"", "\"", own, fixed = TRUE), own == "", NA)),
    number = parse_numbers(text, mark),
    flag = by_distinct(text, function(own) ifelse(says(own, "true"), TRUE, ifelse(says(own, "false"), FALSE, NA))),
    date = .Date(by_distinct(text, function(own) record_days(own, days)))
  )
  bad <- which(is.na(values))
  bad <- bad[type == "date" | !by_distinct(text[bad], function(own) own %in% c("", "NA"))]
  if (length(bad) > 0) {
    abort("Line ", lines[bad[1]], " has ", quoted(text[bad[1]]), ", which is no ", type, ". Correct it.")
  }
  values
}

# Dates in the order of day and month, or as the spreadsheet's count of days, that gives most of the known `days`.
record_days <- function(text, days) {
  readings <- lapply(3:1, dates_in_order, fields = date_fields(text))
  readings <- c(readings, list(as.Date("1899-12-30") + suppressWarnings(as.numeric(text))))
  as.numeric(readings[[which.max(vapply(readings, function(dates) sum(!is.na(dates)) + sum(dates %in% days), 1))]])
}

# A table as the text of a CSV file. A spreadsheet needs the byte order mark to read UTF-8.
record_text <- function(table) {
  cells <- lapply(table, function(column) {
    text <- if (is.character(column)) {
      by_distinct(enc2utf8(column), csv_cells)
    } else if (is.numeric(column)) {
      sprintf("%.15g", column + 0)
    } else {
      distinct <- unique(column)
      as.character(distinct)[match(column, distinct)]
    }
    replace(text, is.na(column), "")
  })
  lines <- c(paste(csv_cells(names(table)), collapse = ","), do.call(paste, c(unname(cells), sep = ",")))
  text <- paste0(lines, "\n", collapse = "")
  if (grepl("[^\n -~]", text, useBytes = TRUE, perl = TRUE)) paste0("\ufeff", text) else text
}

# Text that a spreadsheet would take for a formula, a number, a date or a flag gets an apostrophe before it, which the
# reader drops again.
csv_cells <- function(text) {
  text <- replace_all(text, "\\s+", " ")
  months <- vocabulary(paste0("month", 1:12))
  is_flag <- says(text, c("true", "false")) & nchar(text) > 2
  risky <- is_flag | matches(text, "^ ?([^\\p{L}]|(true|false)$|", months, "\\W*\\d)")
  text <- ifelse(risky, paste0("'", text), text)
  ifelse(grepl("[,;\"|]", text), paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\""), text)
}

# The texts of a record's files, named by their paths, in the order in which they are to be put in place.
record_texts <- function(record, folder) {
  order <- c("holdings", "figures")
  stats::setNames(lapply(record[order], record_text), record_paths(folder)[order])
}
