# What the series of a table are called, where it has several rows of headings, or tickers that are spelt like words.

# Copies a merged heading into all the `columns` under it, since a spreadsheet writes it above the first alone. The sign
# of merged cells is another of the `rows` that repeats the same headings under each.
fill_merged_cells <- function(cells, rows, columns) {
  headings <- cells[rows, columns, drop = FALSE]
  headings[is.na(headings)] <- ""
  for (row in which(rowSums(headings != "") > 1 & rowSums(headings == "") > 0)) {
    named <- headings[row, ] != ""
    span <- cumsum(named)
    repeats <- function(other) all(other != "") && !varies(split(unname(other), span))
    if (named[1] && any(apply(headings, 1, repeats))) {
      cells[rows[row], columns] <- headings[row, named][span]
    }
  }
  cells
}

# A name above the first column of a series that has its own dates belongs to all its columns.
spread_headings <- function(headings, own) {
  for (row in seq_len(nrow(headings))[-1]) {
    for (columns in if (varies(own)) split(seq_along(own), own)) {
      name <- setdiff(headings[row, columns], "")
      if (length(name) == 1) {
        headings[row, columns[headings[1, columns] != ""]] <- name
      }
    }
  }
  headings
}

# How messages and `column` name each column: by the main heading, with the others where that one is repeated.
column_labels <- function(headings) {
  main <- headings[1, ]
  whole <- trimws(apply(headings, 2, paste, collapse = " "))
  unname(ifelse(main == "" | main %in% main[duplicated(main)], whole, main))
}

# The names of some `columns`, from the one of the `rows` of headings that best tells them apart, or NULL if none does.
# A row may say in its first cell what it holds. Then "Name" or "Ticker" is good, and "Currency" is not.
distinct_names <- function(table, columns, rows = seq_along(table$heading_lines)) {
  captions <- table$headings[rows, c(source_columns(table$sources), 1)[1]]
  # The main row is best, then a row of symbols, then any other, and last a row of details.
  rank <- ifelse(rows == 1, 1, 3)
  rank[is_word(captions, "detail")] <- 4
  rank[is_word(captions, "symbol")] <- 2
  ranked <- rows[order(rank, table$heading_lines[rows])]
  candidates <- lapply(ranked, function(row) unname(table$headings[row, columns]))
  Find(function(names) all(names != "") && !anyDuplicated(names), candidates)
}

# Whether each heading names a field of a series, such as its open, and nothing else.
is_field <- function(headings) {
  c(is_word(headings, c(heading_kinds, "other", "quote")))
}

# LOW and OPEN are tickers if they stand among other names, with no field beside them. They then get a heading that
# means nothing, so that they are not taken for fields. In a narrow table, a high and a low together are fields.
without_tickers <- function(headings) {
  tickers <- grepl("^[A-Z]+$", headings, perl = TRUE) & c(is_word(headings, "ticker"))
  if (!any(tickers)) {
    return(headings)
  }
  others <- headings[!tickers & headings != ""]
  range <- any(is_word(headings, "high")) && any(is_word(headings, "low"))
  if (length(others) > 4 * range && !any(is_field(others))) replace(headings, tickers, "unknown") else headings
}
