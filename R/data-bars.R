# The open, high, low and close in a user's table, of one series or of a panel.

# The bars in `prices`, as a series with a column for each symbol. Its `bars` has a matrix for each of the `parts`, such
# as the high. Its `values` are the prices that give the returns, or the highs if there are none. The columns of a panel
# are named.
bar_table <- function(prices, parts) {
  frame <- long_frame(prices)
  if (!is.null(frame)) {
    columns <- names(frame$columns)
    found <- check_bar_positions(bar_positions(enc2utf8(columns), list(seq_along(columns)), parts), columns)[1, ]
    table <- long_table(frame, long_price(frame) %||% found[["high"]])
    table$bars <- lapply(found, function(column) long_table(frame, column)$values)
    return(table)
  }
  table <- as_table(prices, "prices")
  headings <- enc2utf8(colnames(table$values) %||% rep("", ncol(table$values)))
  owners <- bar_owners(headings)
  fields <- owners$field %||% without_ticker(headings)
  groups <- if (is.null(owners)) list(seq_along(headings)) else owner_groups(owners)
  found <- check_bar_positions(bar_positions(fields, groups, parts), headings)
  price <- bar_positions(fields, groups, "price")[, 1]
  take <- function(columns) structure(table$values[, columns, drop = FALSE], dimnames = list(NULL, names(groups)))
  table$bars <- lapply(stats::setNames(nm = parts), function(part) take(found[, part]))
  table$values <- take(ifelse(is.na(price), found[, "high"], price))
  table
}

# A ticker that all the headings share is cut off, since one such as LOW would be taken for a part of the bar.
without_ticker <- function(headings) {
  ticker <- unique(sub("[._][^._]*$", "", headings))
  if (length(ticker) == 1 && length(headings) > 1) substring(headings, nchar(ticker) + 2) else headings
}

check_bar_positions <- function(positions, headings) {
  if (anyNA(positions)) {
    abort(
      "`prices` must have one column for the ", unclear_bars(positions), ", but its columns are ",
      quoted(headings), ". Read the file with `read_prices(ohlc = TRUE)`, or name them so."
    )
  }
  positions
}

# The split_frame() of a data frame with a row for each symbol and date, and several numbers in it. Otherwise NULL.
long_frame <- function(prices) {
  frame <- if (is.data.frame(prices) && ncol(prices) > 3) split_frame(as.data.frame(prices), "prices")
  if (!is.null(frame$symbol) && length(frame$columns) > 1) frame
}

# One column of a long frame, as a series with a column for each symbol.
long_table <- function(frame, column) {
  as_table(list2DF(list(date = frame$time, symbol = frame$symbol, value = frame$columns[[column]])), "prices")
}

# The column of a long frame of bars that gives the returns: the one that read_prices() took or would take. NULL if
# that is not clear, or if these are no bars.
long_price <- function(frame) {
  columns <- enc2utf8(names(frame$columns))
  if (has_read_bars(columns)) {
    return(match("price", columns))
  }
  found <- bar_positions(columns, list(seq_along(columns)), c("price", "high", "low"))
  prices <- if (anyNA(found)) price_columns(columns) else found[1, "price"]
  if (length(prices) == 1) unname(prices)
}

has_read_bars <- function(columns) {
  all(c("price", bar_parts) %in% columns)
}

# The series in `prices`, with one column in place of each symbol's bars. They stay whole if the caller has `named` one
# of their columns.
without_bars <- function(prices, named = NULL, repeats = FALSE) {
  if (is.data.frame(prices) && has_read_bars(names(prices))) {
    prices <- as.data.frame(prices)[!names(prices) %in% bar_parts]
  }
  table <- as_table(prices, "prices", repeats = repeats)
  headings <- colnames(table$values)
  if (length(headings) < 2 || any(named %in% headings)) {
    return(table)
  }
  kept <- price_columns(headings)
  unknown <- headings[-kept][heading_rank(headings[-kept]) == 5]
  if (length(unknown) > 0) {
    inform("`prices` holds bars, so the price is ", ticked(headings[kept]), ", and ", ticked(unknown), " is left out.")
  }
  volumes <- headings[kept][matches(headings[kept], "(^|[ ._])volume($|[ ._])")]
  if (length(volumes) > 0) {
    warn("In `prices`, ", ticked(volumes), " is taken as a price. If it is a volume, drop that column.", kind = "bars")
  }
  table$values <- structure(table$values[, kept, drop = FALSE], dimnames = list(NULL, names(kept)))
  table
}

# The cells that a logical matrix has `marked`, as a message names them: by their day and, among several series, their
# symbol. A series that lacks names has only its days named.
cell_labels <- function(table, marked) {
  if (ncol(table$values) == 1 || is.null(colnames(table$values))) {
    return(row_labels(table, which(rowSums(marked, na.rm = TRUE) > 0)))
  }
  cells <- which(marked, arr.ind = TRUE)
  days <- if (has_dates(table)) format(table$time)[cells[, 1]] else paste("row", cells[, 1])
  enumerate(with_symbol(days, table, cells[, 2]))
}

with_symbol <- function(text, table, columns) {
  if (ncol(table$values) > 1) paste0(text, " (", colnames(table$values)[columns], ")") else text
}
