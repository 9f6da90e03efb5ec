# Runs the stages of reading: bytes, text, cells, table, roles, values, times and series, each in a file of its own.
# All up to the roles see only a sample of the rows, and give a plan.

make_plan <- function(cells, choices) {
  table <- with_roles(c(find_table(cells$sample), noun = choices$noun))
  if (choices$ohlc) {
    chosen <- choose_bars(table, choices$column, choices$symbol)
    names <- colnames(chosen)[col(chosen)]
  } else {
    chosen <- with_pointer(table, table$numbers, choose_columns(table, choices$column, choices$symbol))
    names <- if (length(chosen) == 1) choices$noun else names(chosen)
  }
  list(
    cells = cells, table = table, columns = stats::setNames(as.integer(chosen), make.unique(names)),
    symbol = if (!attr(chosen, "by_heading")) choices$symbol, owners = if (NROW(chosen) > 1) rownames(chosen)
  )
}

# The plan for the named one of `tables`, or for the only one that can be read.
choose_table <- function(tables, sheet, choices) {
  if (!is.null(sheet)) {
    tables <- tables[sheet_position(names(tables), sheet)]
  }
  plans <- lapply(tables, function(open) tryCatch(make_plan(open(), choices), latentvol_error = identity))
  failed <- is_failure(plans)
  if (all(failed)) {
    texts <- vapply(plans, conditionMessage, "")
    first <- which.max(!grepl("^No row|is empty", texts))
    where <- if (length(plans) > 1) {
      paste0("None of ", quoted(names(plans)), " can be read. In ", quoted(names(plans)[first]), ": ")
    }
    abort(where, texts[[first]])
  }
  plans <- plans[!failed]
  # A sheet with the bars of one series is preferred to one that has those of several side by side.
  single <- vapply(plans, function(plan) is.null(plan$owners), NA)
  plans <- plans[single | !any(single)]
  # A cover sheet may have a date and a number too, so tables of up to three rows, or without dates, give way to a
  # larger one.
  rows <- vapply(plans, function(plan) nrow(plan$table$data) * if (length(plan$table$sources) > 0) 1 else 1e-3, 1)
  plans <- plans[rows > 3 | rows == max(rows)]
  if (length(plans) > 1) {
    abort("The file has several tables: ", quoted(names(plans), most = 20), ". Name one as `sheet`.")
  }
  c(plans[[1]], list(name = names(plans)))
}

sheet_position <- function(names, sheet) {
  if (is.null(names)) {
    abort("`sheet` was given, but the file is no workbook or zip. Drop it.")
  }
  sheet <- check_names(sheet, "sheet")
  keys <- if (is.numeric(sheet)) seq_along(names) else names
  found <- c(which(keys == sheet[1]), if (is.character(sheet)) which(same_words(basename(names), sheet[1])))
  if (length(sheet) > 1 || length(found) == 0) {
    abort("`sheet` must be one of ", quoted(names, "or", most = 20), ", or its number, not ", describe(sheet), ".")
  }
  found[1]
}

# The `frame`, its `report`, and whether its values had `percent` signs. The first column's `heading` and the `notes`
# are for a report on several files.
read_plan <- function(plan, choices) {
  table <- plan$table
  blocks <- lapply(split(plan$columns, table$own[plan$columns]), function(columns) {
    pick_symbols(read_block(plan$cells, table, columns, choices), table, plan$symbol)
  })
  rows <- stack_blocks(blocks)
  symbols <- blocks[[1]]$symbol
  bars_in_rows <- choices$ohlc && is.null(plan$owners) && length(blocks) == 1
  if (!is.null(symbols) && length(plan$columns) > 1 && !bars_in_rows) {
    abort(
      "The file has the symbols ", quoted(levels(symbols)), ", and several columns are wanted of each. Give one ",
      "`symbol`, or one `column`."
    )
  }
  panel <- choices$ohlc && !is.null(plan$owners %||% symbols)
  if (panel) {
    rows <- panel_rows(rows, plan, symbols)
  } else if (!is.null(symbols)) {
    rows[c("names", "series")] <- list(levels(symbols), as.integer(symbols))
  }
  if (all(is.na(rows$value))) {
    abort("Every ", table$noun, " in column ", enumerate(plan$columns), " is missing. Choose another with `column`.")
  }
  result <- spread_series(rows, table$noun, length(table$sources) > 0, choices$tz)
  if (panel) {
    result$frame <- panel_frame(result, rows$symbols, plan)
  } else if (length(blocks) > 1) {
    result$frame <- result$frame[c(1, 1 + match(names(plan$columns), rows$names))]
  }
  percent <- unlist(lapply(unname(blocks), `[[`, "percent"))
  warn_of_per_cent(percent)
  notes <- unique(c(result$notes, unlist(lapply(blocks, `[[`, "notes"))))
  list(
    frame = result$frame, report = paste(c(reading_report(result, plan, blocks, choices), notes), collapse = " "),
    percent = any(percent), heading = table$labels[plan$columns[1]], notes = notes
  )
}

# `percent` says of each series, by name, whether it had per cent signs.
warn_of_per_cent <- function(percent) {
  if (varies(percent)) {
    warn(
      ticked(names(percent)[percent]), " has per cent signs, but ", ticked(names(percent)[!percent]), " has none. ",
      "The signs are dropped, so check that all are in the same units.", kind = "units"
    )
  }
}

reading_report <- function(result, plan, blocks, choices) {
  table <- plan$table
  dates <- result$frame[["date"]]
  headings <- names(result$frame)
  values <- result$frame[if (choices$ohlc) intersect(c("price", "close"), headings)[1] else headings != "date"]
  series <- if (choices$ohlc) length(unique(result$frame[["symbol"]])) else ncol(values)
  missing <- sum(vapply(values, function(column) sum(is.na(column)), 1))
  skipped <- sort(unique(unlist(lapply(blocks, `[[`, "skipped"))))
  calendars <- if (length(table$sources) > 1) source_columns(table$sources[unique(table$own[plan$columns])])
  paste(collapse = " ", c(
    paste0(
      "Read ", count_text(prod(dim(values)) - missing), " ", table$noun, "s",
      if (series > 1) paste(" of", count_text(series), "series"),
      " from column ", column_text(table, unique(plan$columns), most = 8),
      if (!is.null(plan$name)) paste(" of", quoted(plan$name)),
      if (!is.null(dates)) paste0(", ", paste(format(range(dates)), collapse = " to ")), "."
    ),
    if (is.null(dates)) "The file has no dates, so its first row is taken as the oldest.",
    if (!is.null(calendars)) paste0("The dates are those of column ", column_text(table, calendars), "."),
    if (missing > 0) paste0("Rows whose ", table$noun, " is missing, kept as NA: ", count_text(missing), "."),
    if (result$repeats > 0) paste0("Repeated rows that were dropped: ", count_text(result$repeats), "."),
    if (length(skipped) > 0) paste0("Lines skipped as titles, notes or footers: ", enumerate(skipped), "."),
    if (is.null(c(choices$column, choices$symbol)) && !choices$ohlc) left_out_note(table, plan$columns)
  ))
}
