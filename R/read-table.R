# Reading, stage 4: where the table stands in a sample of cells. The result is a list of:
# * `data`: the sample's rows of data. No row up to the line `after` is one.
# * `headings`: a matrix with a column for each column, the main row first, from the lines `heading_lines`.
#   They cover `width` columns.
# * `sources`: where the dates are (see R/read-calendar.R). It is empty in a file without dates.

find_table <- function(cells) {
  sources <- date_sources(cells)
  numbers <- apply_to_cells(cells, is_return_text)
  dated <- Reduce(`|`, lapply(sources, dated_rows, cells), FALSE)
  # A lone date in a title does not date the rows.
  priced <- rowSums(numbers[, setdiff(seq_len(ncol(cells)), source_columns(sources)), drop = FALSE]) > 0
  if (!any(dated & priced) || sum(dated) < sum(priced & !dated) / 20) {
    sources <- list()
    dated <- undated_rows(cells, numbers)
  }
  top <- seq_len(min(nrow(cells), which.max(dated) + 20))
  words <- rowSums(apply_to_cells(cells[top, , drop = FALSE], function(text) has_word(text, heading_kinds)))
  # A title may hold a date too, but then the headings are still to come.
  may_head <- !dated[top] & rowSums(numbers)[top] == 0 & cumsum(dated[top]) <= 2
  main <- which.max(ifelse(may_head, words, -1))
  titled <- words[main] >= 2 && !dated[main] && any(dated[-seq_len(main)])
  dated[seq_len(main * titled)] <- FALSE
  valued <- setdiff(which(colSums(numbers[dated, , drop = FALSE]) > 0), source_columns(sources))
  cells <- fill_merged_cells(cells, rows_above(dated), valued)
  heading <- heading_rows(cells, dated, words, numbers)
  lines <- as.integer(rownames(cells))
  table <- list(
    data = cells[dated, , drop = FALSE], after = lines[main] * titled, heading_lines = lines[heading],
    sources = Filter(function(source) any(dated_rows(source, cells)[dated]), sources)
  )
  c(table, align_headings(cells[heading, , drop = FALSE], table))
}

apply_to_cells <- function(cells, test) {
  array(by_distinct(replace(c(cells), is.na(cells), ""), test), dim(cells))
}

# The rows of data in a file without dates. It stops if a column seems to hold dates that could not be read, so that
# such a file does not pass for undated.
undated_rows <- function(cells, numbers) {
  rows <- rowSums(numbers) >= max(1, stats::median(rowSums(numbers)) / 2)
  # Pandas numbers the columns that have no name.
  rows[1] <- rows[1] && !identical(unname(cells[1, ]), c("", seq_len(ncol(cells) - 1) - 1))
  data <- cells[rows, , drop = FALSE]
  dated <- colSums(has_word(cells[seq_len(which.max(rows) - 1), , drop = FALSE], "date")) > 0
  unread <- vapply(seq_len(ncol(cells)), FUN.VALUE = NA, function(k) {
    text <- data[!is.na(data[, k]), k]
    varies(text) && !is_counter(text) && if (mean(numbers[rows, k]) > 0.5) {
      dated[k] && sum(colSums(numbers) > 0) > 1
    } else {
      dated[k] || mean(matches(text, "\\d") & !matches(text, suffixed_number)) > 0.5
    }
  })
  if (sum(rows) < max(2, nrow(cells) / 2) || any(unread)) {
    shown <- if (any(unread)) paste0("Column ", which.max(unread), " has ", quoted(data[1, which.max(unread)]))
    abort(
      "No row of the file has both a date and a number. ",
      shown %||% paste("Its first line is", quoted(substr(paste(stats::na.omit(cells[1, ]), collapse = " "), 1, 80))),
      ". It must be a table with a date, year included, and a number in each row, or with numbers alone."
    )
  }
  rows
}

# The rows that may hold headings.
rows_above <- function(dated) {
  utils::tail(seq_len(which.max(dated) - 1), 12)
}

# The rows of headings, the main one first. Prose above a table has more cells than the table, or fewer.
heading_rows <- function(cells, dated, words, numbers) {
  above <- rows_above(dated)
  filled <- rowSums(cells[above, , drop = FALSE] != "", na.rm = TRUE)
  last <- above == max(above, 0)
  spans <- filled >= 2 | (last & (ncol(cells) == 1 | rowSums(!is.na(cells[above, , drop = FALSE])) > 1))
  # Tickers may be numbers, under a heading that says what they are.
  worded <- rowSums(numbers)[above] < pmax(1, filled / 2) | c(is_word(cells[above, 1], c("date", "symbol")))
  needed <- sum(colSums(numbers[dated, , drop = FALSE]) > 0) - 1
  fits <- filled >= needed & filled <= max(rowSums(!is.na(cells[dated, , drop = FALSE])))
  kept <- (spans | (words[above] > 0 | needed <= 1) & last) & worded
  above[kept][order(!fits[kept], -words[above][kept], -filled[kept], -above[kept])]
}

# R writes no heading over a column of row names. Then every row has one cell more than the headings,
# and they suit the columns better when moved to the right.
align_headings <- function(headings, table) {
  data <- table$data
  if (nrow(headings) == 0) {
    return(list(headings = matrix("", 1, ncol(data)), width = Inf))
  }
  width <- sum(!is.na(headings[1, ]))
  headings[is.na(headings)] <- ""
  if (width < ncol(data) && mean(!is.na(data[, width + 1])) > 0.9) {
    moved <- cbind("", headings[, -ncol(headings), drop = FALSE])
    gain <- heading_agreement(moved[1, ], table) - heading_agreement(headings[1, ], table)
    if (gain > 0 || (gain == 0 && any(data[, width + 1] != "", na.rm = TRUE))) {
      return(list(headings = moved, width = width + 1))
    }
  }
  list(headings = headings, width = width)
}

heading_agreement <- function(headings, table) {
  dates <- seq_along(headings) %in% source_columns(table$sources)
  numbers <- colSums(apply_to_cells(table$data, is_return_text)) > 0 & !dates
  priced <- c(has_word(headings, setdiff(heading_kinds, "date")))
  sum(
    ifelse(dates, 1, -1)[c(has_word(headings, "date")) & !priced], ifelse(numbers, 1, -1)[priced],
    ifelse(dates | numbers, -1, 1)[c(is_word(headings, "symbol"))]
  )
}
