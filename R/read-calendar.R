# Which columns of a sample of cells hold dates. Each source of dates is a list of its `columns`, their
# `spelling` (see R/read-dates.R), and perhaps the column of its `clock`. The best comes first.

date_sources <- function(cells) {
  top <- top_rows(cells)
  cells[is.na(cells)] <- ""
  headed <- colSums(has_word(top, "date")) > 0
  dated <- apply_to_cells(cells, function(text) is_date_text(text, "text"))
  # A date in a title may stand above a column of numbers.
  counts <- colSums(dated)
  other_numbers <- colSums(apply_to_cells(cells, is_number_text) & !dated)
  mostly <- counts > 0 & (counts == max(counts) | counts > other_numbers)
  written <- lapply(which(mostly), function(column) list(columns = column, spelling = "text"))
  sources <- if (max(counts) <= nrow(cells) / 4) split_sources(cells, top) %||% number_sources(cells, top, headed)
  sources <- sources %||% written
  found <- lapply(sources, function(source) {
    text <- source_text(source, function(k) cells[, k])
    text[is_date_text(text, source$spelling)]
  })
  distinct <- lengths(lapply(found, unique))
  named <- headed[vapply(sources, function(source) source$columns[1], 1)]
  sparse <- lengths(found) < 0.9 * max(lengths(found), 0)
  repetitive <- distinct < 0.9 * max(distinct, 0)
  best <- order(sparse, repetitive, !named)
  lapply(sources[best], with_clock_column, cells)
}

# The first rows, which may hold headings. R writes no heading over a column of row names, so a row that is one cell
# short is moved to the right.
top_rows <- function(cells) {
  top <- utils::head(cells, 40)
  last <- ncol(cells)
  if (last > 1 && mean(!is.na(cells[, last])) > 0.7 && any(cells[, last] != "", na.rm = TRUE)) {
    short <- is.na(top[, last]) & !is.na(top[, last - 1])
    top[short, ] <- top[short, c(last, seq_len(last - 1))]
  }
  replace(top, is.na(top), "")
}

# `column(k)` gives the cells of a column.
source_text <- function(source, column) {
  parts <- lapply(source$columns, column)
  if (source$spelling == "quarter") {
    parts[[2]] <- sub("^[qQ]?", "Q", parts[[2]])
  }
  if (length(parts) == 1) parts[[1]] else do.call(paste, c(parts, sep = "-"))
}

dated_rows <- function(source, cells) {
  is_date_text(source_text(source, function(k) replace(cells[, k], is.na(cells[, k]), "")), source$spelling)
}

source_columns <- function(sources) {
  unlist(lapply(sources, function(source) c(source$columns, source$clock)))
}

# Year, month and day in columns of their own: by their headings or, without any, in that order.
split_sources <- function(cells, top) {
  at <- vapply(c("year", "month", "day", "quarter"), FUN.VALUE = 1L, function(part) {
    match(TRUE, colSums(is_word(top, part)) > 0)
  })
  if (!is.na(at[["year"]]) && !all(is.na(at[c("month", "quarter")]))) {
    parts <- stats::na.omit(at[if (is.na(at[["month"]])) c("year", "quarter") else c("year", "month", "day")])
    return(list(list(columns = as.integer(parts), spelling = if (is.na(at[["month"]])) "quarter" else "text")))
  }
  for (first in seq_len(max(0, ncol(cells) - 3))) {
    source <- list(columns = first + 0:2, spelling = "text")
    pattern <- "^(19|20)\\d\\d-(0?[1-9]|1[0-2])-([0-2]?\\d|3[01])$"
    if (mean(matches(source_text(source, function(k) cells[, k]), pattern)) > 0.75) {
      return(list(source))
    }
  }
}

# The columns of numbers that are dates. A column can be one if its heading says so, or if it comes first or last and
# runs one way. If there is none, Unix time may stand in any column.
number_sources <- function(cells, top, headed) {
  numbers <- apply_to_cells(cells, is_return_text)
  numeric <- which(colSums(numbers) > 0.25 * max(colSums(numbers)))
  if (length(numeric) < 2) {
    return(NULL)
  }
  sources_among <- function(columns) {
    sources <- lapply(columns, function(k) {
      list(columns = k, spelling = number_spelling(cells[numbers[, k], k], headed[k]))
    })
    Filter(function(source) !is.null(source$spelling), sources)
  }
  counted <- length(numeric) > 2 && is_counter(cells[numbers[, numeric[1]], numeric[1]])
  outer <- numeric[c(1, 1 + counted, length(numeric))]
  named <- which(headed | colSums(is_word(top, "stamp")) > 0)
  sources <- sources_among(union(intersect(named, numeric), outer))
  if (length(sources) == 0) {
    timed <- vapply(numeric, function(k) may_be_unix_time(cells[numbers[, k], k]), NA)
    sources <- sources_among(numeric[timed & colSums(has_word(top[, numeric, drop = FALSE], "volume")) == 0])
  }
  if (length(sources) > 0) sources
}

# Whether a column without a telling heading may be Unix time. A running total may be as large as a count of seconds,
# and run one way too, so the numbers must have twelve digits or be whole minutes.
may_be_unix_time <- function(text) {
  numbers <- suppressWarnings(as.numeric(whole_digits(text)))
  isTRUE(all(numbers > 1e11)) || are_whole_minutes(numbers)
}

count_priced_rows <- function(cells) {
  sources <- utils::head(date_sources(cells), 1)
  if (length(sources) == 0) {
    return(0)
  }
  numbers <- apply_to_cells(cells[, -source_columns(sources), drop = FALSE], is_return_text)
  sum(dated_rows(sources[[1]], cells) & rowSums(numbers) > 0)
}

# For each column, the position in `sources` of its dates. Series may stand side by side, each with its dates on its
# left or each on its right. Dates of settlement, expiry and the like begin no series.
own_sources <- function(sources, data, headings, numeric) {
  first <- vapply(sources, function(source) source$columns[1], 1)
  varied <- vapply(sources, FUN.VALUE = NA, function(source) {
    dates <- data[dated_rows(source, data), source$columns[1]]
    length(dates) > 1 && length(unique(dates)) > 0.5 * length(dates)
  })
  leading <- which(varied & !c(has_word(headings[1, first], "aside")))
  # Date columns with no column of numbers between them belong to one series, so only the best is kept.
  leading <- leading[!duplicated(findInterval(first[leading], numeric))]
  if (length(leading) < 2) {
    return(rep(1L, ncol(data)))
  }
  leading <- leading[order(first[leading])]
  trailing <- min(numeric) < min(first[leading]) && max(numeric) < max(first[leading])
  position <- findInterval(seq_len(ncol(data)), first[leading], left.open = trailing) + trailing
  leading[pmin(pmax(position, 1), length(leading))]
}
