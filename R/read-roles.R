# Reading, stage 5: what each column of a table is, and which ones are wanted.

# Adds to a table its columns' `labels`, the positions of those that hold `numbers` and of those that may
# hold `symbols`, and each one's `own` source of dates.
with_roles <- function(table) {
  data <- table$data
  main <- table$headings[1, ]
  others <- setdiff(which(colSums(data != "", na.rm = TRUE) > 0), source_columns(table$sources))
  numeric <- others[colSums(apply_to_cells(data[, others, drop = FALSE], is_return_text)) > 0]
  # The headings O, H, L and C mean open, high, low and close only if all four stand together. Otherwise they are
  # tickers.
  letters <- match(c("o", "h", "l", "c"), ascii_lower(main))
  table$words <- if (isTRUE(diff(range(letters)) <= 8)) replace(main, letters, bar_parts) else main
  table$words[numeric] <- without_tickers(table$words[numeric])
  whole <- colSums(apply_to_cells(data, function(text) !matches(text, "^\\d*$"))) == 0
  counters <- numeric[vapply(numeric, function(k) is_row_count(data[, k], main[k]), NA)]
  codes <- numeric[vapply(numeric, function(k) is_identifier(data[, k], table$words[k], whole[k]), NA)]
  table$numbers <- setdiff(numeric, c(counters, codes))
  table$codes <- codes
  # Whole numbers without a heading may be symbols as well as values.
  surely_values <- table$numbers[!whole[table$numbers] | main[table$numbers] != ""]
  table$symbols <- setdiff(others, c(counters, surely_values))
  table$own <- own_sources(table$sources, data, table$headings, table$numbers)
  table$headings <- spread_headings(table$headings, table$own)
  table$labels <- column_labels(table$headings)
  table
}

bar_parts <- c("open", "high", "low", "close")

is_counter <- function(text) {
  length(text) > 1 && all(matches(text, "^\\d{1,9}$")) && all(diff(as.numeric(utils::head(text, 20))) == 1)
}

is_row_count <- function(text, heading) {
  is_counter(text) && if (heading == "" || is_word(heading, c("counter", "date"))) {
    length(text) >= 10 || text[1] %in% c("0", "1")
  } else {
    length(text) >= 10 && heading_rank(heading) >= 5
  }
}

# Whether a column of numbers holds identifiers. If its heading does not tell, the sign is whole numbers that have
# leading zeros or hardly ever change.
is_identifier <- function(text, heading, whole) {
  if (is_word(heading, "symbol") || has_word(heading, "identifier")) {
    return(heading_rank(heading) >= 5)
  }
  text <- utils::head(text[!is.na(text) & text != ""], 100)
  steady <- length(text) >= 10 && mean(text[-1] == text[-length(text)]) > 0.9
  whole && heading_rank(heading) == 5 && (steady || any(matches(text, "^0\\d")))
}

column_text <- function(table, columns, most = 60) {
  names <- distinct_names(table, table$numbers) %||% table$labels[table$numbers]
  labels <- replace(table$labels, table$numbers, names)[columns]
  enumerate(paste0(columns, " (", ifelse(labels == "", "no name", paste0("\"", labels, "\"")), ")"), most = most)
}

named_columns <- function(column, table) {
  if (is.numeric(column)) {
    return(intersect(column, seq_along(table$labels)))
  }
  column <- trimws(enc2utf8(column))
  in_any_row <- colSums(same_words(table$headings, column)) > 0
  which(Find(any, list(table$labels == column, same_words(table$labels, column), in_any_row)) %||% FALSE)
}

# The columns that a symbol heads, alone or as in "AAPL.Close".
symbol_columns <- function(symbol, table) {
  alone <- which(colSums(same_words(table$headings, symbol)) > 0)
  joined <- which(matches(table$headings[1, ], joined_symbol(symbol)))
  intersect(if (length(alone) > 0) alone else joined, table$numbers)
}

joined_symbol <- function(symbol) {
  paste0("^", literal(symbol), "[ ._:]|^(?!", literal(symbol), "[ ._:]).*\\K[ ._:]", literal(symbol), "$")
}

# The positions of the wanted columns, named as the result names them.
# The attribute `by_heading` is set if the symbols are headings.
choose_columns <- function(table, column, symbol) {
  groups <- lapply(symbol, symbol_columns, table)
  by_heading <- length(groups) > 0 && all(lengths(groups) > 0)
  chosen <- lapply(if (by_heading) groups else list(NULL), function(group) {
    unlist(lapply(column %||% list(NULL), function(one) choose_among(table, one, group)))
  })
  if (by_heading && length(symbol) > 1 && all(lengths(chosen) == 1)) {
    chosen <- Map(stats::setNames, chosen, symbol)
  }
  chosen <- unlist(unname(chosen))
  chosen <- chosen[!duplicated(chosen)]
  # A label may join several rows of headings. Unless the user asked for it, one row is the better name.
  labelled <- names(chosen) == table$labels[chosen] & !names(chosen) %in% column
  names(chosen)[labelled] <- (distinct_names(table, chosen) %||% names(chosen))[labelled]
  structure(chosen, by_heading = by_heading)
}

choose_among <- function(table, column, group) {
  best <- if (table$noun == "price") best_price else best_returns
  candidates <- if (is.null(column)) table$numbers else named_columns(column, table)
  candidates <- setdiff(intersect(candidates, group %||% candidates), source_columns(table$sources))
  found <- if (!is.null(column) && length(candidates) == 1) candidates else best(table, candidates)
  tickers <- if (length(found) == 0) ticker_columns(table, candidates, !is.null(column))
  if (length(c(found, tickers, column, group)) == 0 && table$noun == "price") {
    tickers <- wide_columns(table)
  }
  if (length(tickers) > 1) {
    return(tickers)
  }
  if (length(found) == 0) {
    refuse_columns(table, if (length(candidates) == 0) column)
  }
  labels <- ifelse(table$labels[found] == "", paste0("column", found), table$labels[found])
  asked <- is.character(column) && length(found) == 1 && !same_words(labels, column)
  stats::setNames(found, if (asked) column else labels)
}

refuse_columns <- function(table, lacking) {
  is_panel <- length(table$numbers) > 1 && all(heading_rank(table$words[table$numbers]) < 6)
  abort(
    if (is.null(lacking)) {
      paste0("It is not clear which column holds the ", table$noun, "s. ")
    } else {
      paste0("The file has no ", table$noun, " column ", describe(lacking), ". ")
    },
    if (length(table$codes) > 0) paste0("Column ", column_text(table, table$codes), " looks like an identifier. "),
    if (length(table$numbers) > 0) paste0("The columns with numbers are ", column_text(table, table$numbers), ". "),
    "Give the name or the number of one, or of several, as `column`.",
    if (is_panel) paste0(" For them all, give `column = ", deparse1(as.integer(table$numbers), control = NULL), "`."),
    if (table$noun == "return" && any(heading_rank(table$words) < 5)) " For prices, use `read_prices()`."
  )
}

# 1 for an adjusted close, 2 for a close, 3 for a last price, 4 for a price, 5 for an unknown word,
# and 6 for what is known to be something else. A further word, as in "Closing bid", adds a half.
heading_rank <- function(headings) {
  has <- function(kinds) c(has_word(headings, kinds))
  range <- has(range_kinds)
  adjusted <- has("adjusted") & (has("close") | !range)
  kinds <- cbind(adjusted, has("close"), cbind(has("last"), has("price"), TRUE) & !range)
  timed <- has("date") & ((!has("price") & !has("close")) | matches(headings, "(time|date|stamp)\\W*$"))
  rank <- max.col(kinds, "first")
  ifelse(has("other") | rowSums(kinds) == 0 | timed, 6, rank + (rank < 5 & (range | has("quote"))) / 2)
}

# The price among some columns, or nothing if that is not clear.
best_price <- function(table, candidates) {
  words <- table$words[candidates]
  rank <- heading_rank(words)
  if (length(candidates) == 1 && rank == 6) {
    unpriced <- is_word(words, "volume") || same_words(words, "date") || resembles_returns(table, candidates)
    return(if (!unpriced) candidates)
  }
  # A heading such as "Gold price" gets no preference over an unknown one such as "Silver", which may be a price too.
  rank[rank == 4 & any(rank == 5) & !is_word(words, "price")] <- 5
  best <- candidates[rank == min(rank, 6) & rank < 6]
  if (length(best) %in% 4:12 && all(table$words[best] == "")) {
    best <- unnamed_bars(table)[4]
  }
  if (length(best) == 1) best
}

# The returns among some columns: those that are called so, or else all that are not known to be something else.
best_returns <- function(table, candidates) {
  words <- table$words[candidates]
  for (called in list(is_word(words, "return"), has_word(words, "return"))) {
    # Beside "Silver", "Gold return" is only one of several series.
    one_of_several <- sum(called) == 1 && all(heading_rank(words[!called]) == 5) && !is_word(words[called], "return")
    if (any(called) && !one_of_several) {
      return(candidates[called])
    }
  }
  quoted <- c(is_word(words, setdiff(heading_kinds, "date")))
  signed <- vapply(candidates, resembles_returns, NA, table = table)
  if (length(candidates) == 1) {
    return(candidates[!quoted | signed])
  }
  # Columns that are never negative are taken for prices only if they are large, since a riskless rate is positive too.
  numbers <- sample_numbers(table, candidates)
  large <- colSums(numbers < 0, na.rm = TRUE) == 0 & apply(numbers, 2, stats::median, na.rm = TRUE) > 2
  beside_prices <- heading_rank(words) != 5 & any(quoted & !signed)
  levels <- !signed & (quoted | (large & nrow(numbers) >= 10) | beside_prices)
  changes <- apply(numbers, 2, is_price_change, numbers[, levels %in% TRUE, drop = FALSE])
  kept <- candidates[!levels %in% TRUE & !changes]
  # If all look like prices, read_returns() says so.
  if (length(kept) == 0 && !any(quoted)) candidates else kept
}

# Whether a column has the differences of one of the `prices`, from row to row in either direction.
is_price_change <- function(values, prices) {
  steps <- diff(prices)
  agrees <- function(gaps) any(colMeans(abs(gaps) < 1e-6 + 1e-3 * abs(steps), na.rm = TRUE) > 0.6, na.rm = TRUE)
  length(steps) > 0 && nrow(steps) >= 4 && (agrees(steps - values[-1]) || agrees(steps + values[-length(values)]))
}

sample_numbers <- function(table, columns) {
  bare <- bare_numbers(without_percent(table$data[, columns]))
  readings <- lapply(c(".", ","), numbers_with_mark, bare = bare)
  matrix(readings[[which.min(vapply(readings, function(x) sum(is.na(x)), 1))]], nrow(table$data))
}

# Whether a column changes its sign as often as returns do. CRSP's prices are exempt, since their minus sign marks a
# midpoint of bid and ask.
resembles_returns <- function(table, column) {
  signs <- sign(stats::na.omit(sample_numbers(table, column)[, 1]))
  signs <- signs[signs != 0]
  !is_word(table$words[column], "signed") && sum(diff(signs) != 0) >= max(2, 0.2 * length(signs))
}
