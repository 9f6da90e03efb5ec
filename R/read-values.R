# Reading, stage 6: the values of the chosen columns, in every row.

# For columns that share their dates: each row's `day`, `seconds`, `offset` and `line`, a list of their `values`, and
# one of the `labels` that may be symbols. `skipped` and `notes` are for the report.
read_block <- function(cells, table, columns, choices) {
  source <- if (length(table$sources) > 0) table$sources[[table$own[columns[1]]]]
  labels <- setdiff(table$symbols, columns)
  beyond <- if (is.finite(table$width)) table$width + 1:2
  all <- cells$fetch(unique(c(columns, source_columns(list(source)), labels, beyond)))
  dates <- row_dates(all, source, table, columns)
  end <- if (table$noun == "return") first_table_end(all, dates$dated, table) else length(all$lines)
  rows <- which(dates$dated[seq_len(end)])
  check_widths(all, rows, table, columns, beyond)
  skipped <- check_skipped_rows(all, dates, end, table, columns)
  times <- row_times(all, dates, rows, source, choices$date_order)
  block <- c(times[time_fields], list(line = all$lines[rows]))
  block$labels <- stats::setNames(lapply(all$text[labels], `[`, rows), labels)
  values <- lapply(columns, function(k) column_values(all$text[[k]][rows], block$line, k, table, cells, choices))
  c(block, list(
    values = lapply(values, `[[`, "numbers"), skipped = skipped,
    percent = vapply(values, `[[`, NA, "percent"), notes = c(
      times$note, unlist(lapply(values, `[[`, "note")),
      if (end < length(all$lines)) paste0("The first table ends at line ", all$lines[end], "; the rest is left out.")
    )
  ))
}

# Each row's date `text`, and whether the row is `dated`, which makes it one of data. The times of an ISO date
# are split off, so that few texts are distinct.
row_dates <- function(all, source, table, columns) {
  if (is.null(source)) {
    filled <- which(Reduce(`|`, lapply(all$text[columns], by_distinct, is_return_text)))
    first <- as.integer(rownames(table$data)[1])
    missing <- by_distinct(all$text[[columns[1]]], is_missing_mark) & all$lines > max(table$heading_lines, 0)
    return(list(dated = missing | (all$lines >= first & seq_along(all$lines) <= max(filled, 0))))
  }
  text <- source_text(source, function(k) all$text[[k]])
  clock <- if (!is.null(source$clock)) by_distinct(all$text[[source$clock]], function(x) clock_text(x, source$digits))
  if (is.null(clock) && any(nchar(text[sample_rows(length(text))], "bytes") > 15)) {
    stamped <- grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}[ T][0-9]{1,2}:", text, perl = TRUE)
    clock <- replace(character(length(text)), stamped, substring(text[stamped], 12))
    text[stamped] <- substr(text[stamped], 1, 10)
  }
  dated <- by_distinct(text, function(x) is_date_text(x, source$spelling))
  list(text = text, clock = clock, dated = dated & all$lines > table$after)
}

time_fields <- c("day", "seconds", "offset")

row_times <- function(all, dates, rows, source, date_order) {
  if (is.null(source)) {
    return(list(day = seq_along(rows), seconds = numeric(length(rows)), offset = numeric(length(rows))))
  }
  text <- dates$text[rows]
  first <- which(!duplicated(text))
  times <- parse_times(text[first], all$lines[rows[first]], source$spelling, date_order)
  times[time_fields] <- lapply(times[time_fields], `[`, data.table::chmatch(text, text[first]))
  if (!is.null(dates$clock)) {
    timed <- which(dates$clock[rows] != "")
    clock <- by_distinct(dates$clock[rows][timed], read_clock)
    times$seconds[timed] <- clock$seconds
    times$offset[timed] <- clock$offset
  }
  times
}

# The last row of the first table. It ends where rows without a date follow a blank line or bring new
# headings. Headings that merely come again join two downloads.
first_table_end <- function(all, dated, table) {
  runs <- rle(dated)
  last <- cumsum(runs$lengths)
  for (run in setdiff(which(!runs$values), 1)) {
    rows <- (last[run - 1] + 1):last[run]
    blank <- all$lines[last[run]] - all$lines[last[run - 1]] > length(rows)
    cells <- unlist(lapply(all$text, `[`, rows))
    worded <- any(cells != "" & !is_return_text(cells))
    fetched <- intersect(table$numbers, which(lengths(all$text) > 0))
    valued <- any(vapply(all$text[fetched], function(text) any(is_return_text(text[rows])), NA))
    new_headings <- worded && length(rows) > length(table$heading_lines)
    if ((worded || valued) && (blank || new_headings)) {
      return(if (any(dated[-seq_len(last[run])]) || valued) last[run - 1] else length(dated))
    }
  }
  length(dated)
}

check_widths <- function(all, rows, table, columns, beyond) {
  long <- rows[all$widths[rows] > table$width]
  long <- long[Reduce(`|`, lapply(all$text[beyond], function(text) is_number_text(text[long])), FALSE)]
  named <- has_word(table$headings[1, source_columns(table$sources)[1]], "date")
  if (length(long) > 0 && (isTRUE(named) || length(long) < length(rows))) {
    abort(
      "Line ", all$lines[long[1]], " has more cells than the ", table$width, " headings. A separator inside ",
      "a number causes that. Put such numbers in quotes, or save the file with another separator."
    )
  }
  last <- rows[length(rows)]
  usual <- min(all$widths[utils::tail(rows, 2)[1]], table$width)
  if (isTRUE(all$widths[last] %in% columns && all$widths[last] < usual)) {
    abort("Line ", all$lines[last], " breaks off at its ", table$noun, ". Download the file again, or delete the line.")
  }
}

# The line numbers of the rows without a date, which are titles, footers or labels. It stops if such a row has a value
# and lies among the data, since its date must then be garbled.
check_skipped_rows <- function(all, dates, end, table, columns) {
  skipped <- which(!dates$dated[seq_len(end)])
  if (!is.null(dates$text)) {
    priced <- skipped[Reduce(`|`, lapply(all$text[columns], function(text) is_return_text(text[skipped])))]
    priced <- priced[!all$lines[priced] %in% table$heading_lines]
    span <- range(which(dates$dated), if (!any(dates$dated)) 0)
    text <- dates$text[priced]
    garbled <- matches(text, "^(\\P{L}*\\p{L}?\\P{L}*)$") & matches(text, "(\\d.*){4}") &
      all$lines[priced] > max(table$heading_lines, 0)
    wrong <- which(garbled | (priced > span[1] & priced < span[2]))
    if (length(wrong) > 0) {
      abort(
        "Line ", all$lines[priced[wrong[1]]], " has a ", table$noun, ", but its date ", quoted(text[wrong[1]]),
        " cannot be read. Correct or delete that line."
      )
    }
    # Where series stand side by side, the empty rows below a shorter one are not reported as skipped.
    skipped <- skipped[!varies(table$own) | dates$text[skipped] != ""]
  }
  setdiff(all$lines[skipped], table$heading_lines)
}

# A column's `numbers`, whether they had `percent` signs, and a `note` on its codes.
column_values <- function(text, lines, column, table, cells, choices) {
  returns <- table$noun == "return"
  signed <- c(is_word(table$words[column], "signed"))
  marked <- returns & (grepl("%", text, fixed = TRUE) | grepl("\uff05", text, fixed = TRUE))
  percent <- any(marked)
  bare <- if (percent) by_distinct(text, without_percent) else text
  others <- table$data[, -c(column, source_columns(table$sources))]
  mark <- choices$decimal %||% decimal_mark(bare, others[!is.na(others)], cells$separator)
  numbers <- parse_numbers(bare, mark)
  in_32nds <- is_in_32nds(bare, choices$decimal)
  if (in_32nds) {
    quotes <- by_distinct(bare, function(x) matches(x, fraction_pattern))
    numbers[quotes] <- by_distinct(bare[quotes], parse_32nds)
  }
  odd <- which(!is.finite(numbers))
  # CRSP and SAS say with a letter why a value is missing.
  bad <- odd[!by_distinct(text[odd], function(x) {
    is_missing_mark(replace_all(x, "\\p{Sc}\\s*")) | ((returns || signed) & matches(x, "^[.]?[a-z]$"))
  })]
  if (length(bad) > 0) {
    refuse_value(text[bad[1]], lines[bad[1]], table$noun, mark)
  }
  midpoints <- if (signed && !returns) sum(numbers < 0, na.rm = TRUE) else 0
  codes <- if (returns) return_codes(numbers) else if (signed) 0
  numbers[numbers %in% codes & !marked] <- NA
  unmarked <- if (percent) which(numbers != 0 & !marked)
  if (length(unmarked) > 0) {
    rows <- c(which.max(marked), unmarked[1])
    abort(
      "Line ", lines[rows[1]], " has the return ", quoted(text[rows[1]]), ", but line ", lines[rows[2]], " has ",
      quoted(text[rows[2]]), ", without a per cent sign. That may be a fraction. Write all in one way."
    )
  }
  list(numbers = if (midpoints > 0) abs(numbers) else numbers, percent = percent, note = c(
    if (midpoints > 0) paste0("Midpoints of bid and ask, which a minus sign marks: ", count_text(midpoints), "."),
    if (in_32nds) "The values are read as points and 32nds."
  ))
}

refuse_value <- function(text, line, noun, mark) {
  opening <- paste0("Line ", line, " has the ", noun, " ", quoted(text), ", which is not a number")
  if (matches(text, fraction_pattern)) {
    abort(opening, ". Of fractions, only a whole column of 32nds is read, such as 112-03. Write it with decimals.")
  }
  abort(
    opening, if (is_return_text(text)) paste0(" with the decimal mark \"", mark, "\""),
    ". Correct it, or leave the cell empty if the ", noun, " is missing."
  )
}

# The numbers that stand for a missing return. CRSP's codes, -44 to -99, could be real returns in per cent. So they
# count only if no other value is below -1, as with fractions.
return_codes <- function(numbers) {
  usual <- c(-99.99, -999, -999.99, -9999)
  crsp <- -11 * 4:9
  c(usual, if (all(numbers[!numbers %in% c(usual, crsp)] >= -1, na.rm = TRUE)) crsp)
}
