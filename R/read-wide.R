# Which columns of a table are the prices of several series, where no one column is the price. Each function gives their
# positions, named by the series, or NULL.

# One field of several tickers, whose names are in another row of headings. Unless the user has `named` the field, it
# is the best price.
ticker_columns <- function(table, candidates, named) {
  if (nrow(table$headings) < 2 || length(candidates) == 0) {
    return(NULL)
  }
  if (!named) {
    rank <- heading_rank(table$words[candidates])
    candidates <- candidates[rank == min(rank) & rank < 5 & table$noun == "price"]
  }
  tickers <- distinct_names(table, candidates, seq_len(nrow(table$headings))[-1])
  if (!is.null(tickers) && (named || !varies(table$words[candidates]))) stats::setNames(candidates, tickers)
}

# The series of a wide file. A table with a column of symbols, or with the bars of one series, has fields in its
# columns, whatever they are called.
wide_columns <- function(table) {
  if (length(table$numbers) < 2 || any(is_word(table$words[table$symbols], "symbol"))) {
    return(NULL)
  }
  if (any(heading_rank(table$words[table$numbers]) < 4)) {
    return(joined_columns(table))
  }
  barred <- length(table$numbers) <= 12 && !is.null(unnamed_bars(table))
  if (!barred && !any(is_field(table$words[table$numbers]))) plain_columns(table)
}

# Under headings such as "AAPL.Close" or "Close_AAPL", the best price of each ticker.
joined_columns <- function(table) {
  rank <- heading_rank(table$words[table$numbers])
  columns <- table$numbers[rank < 6]
  rank <- rank[rank < 6]
  word <- vocabulary(c("adjusted", "close", "last", "price"))
  field <- paste0(word, "(?:[ ._:/]+", word, ")*")
  tickers <- replace_all(table$words[columns], paste0("^", field, "[ ._:-]+|[ ._:-]+", field, "$"))
  best <- rank == stats::ave(rank, tickers, FUN = min)
  clear <- all(tickers != table$words[columns]) && !any(is_field(without_tickers(unique(tickers))))
  if (clear && !anyDuplicated(tickers[best])) stats::setNames(columns[best], tickers[best])
}

# The series under plain names: every column that behaves like a price. A name may hold any word, as "First Solar" and
# "Gold Shares" do, so a column is left out as a volume or a change only if both its name and its values say so. If only
# its values do, the table is not understood, and the result is NULL. It is NULL for a bid and an ask too, which are not
# two series.
plain_columns <- function(table) {
  columns <- table$numbers
  unpriced <- vapply(columns, function(k) resembles_returns(table, k) || resembles_volume(table, k), NA)
  explained <- all(heading_rank(table$words[columns[unpriced]]) == 6)
  columns <- columns[!unpriced]
  names <- distinct_names(table, columns)
  if (explained && !is.null(names) && !any(has_word(table$words[columns], "dealer"))) {
    stats::setNames(columns, names)
  }
}

# A volume is a whole number that jumps from row to row.
resembles_volume <- function(table, column) {
  values <- sample_numbers(table, column)
  values <- values[which(values > 0)]
  isTRUE(all(values == round(values)) && stats::median(abs(diff(log(values)))) > 0.1)
}

# For the report: what a wide file of plain names has beside its dates and the `columns` that were read.
left_out_note <- function(table, columns) {
  left <- setdiff(which(table$labels != ""), c(columns, source_columns(table$sources)))
  if (length(columns) > 1 && length(left) > 0 && all(heading_rank(table$words[columns]) >= 4)) {
    paste0("Left out, as it does not look like a ", table$noun, ": column ", column_text(table, left, most = 8), ".")
  }
}
