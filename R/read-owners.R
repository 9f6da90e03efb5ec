# Which symbol each column belongs to, where the bars of several stand side by side. Files and data frames share this.

# Each column's `symbol`, which is NA if it has none, and its `field`, the heading without the symbol. NULL unless
# several symbols have a high and a low. `above` has further rows of headings, which may hold the symbols.
bar_owners <- function(headings, above = NULL) {
  for (row in seq_len(NROW(above))) {
    owners <- list(symbol = replace(above[row, ], above[row, ] == "", NA), field = headings)
    if (has_several_bars(owners)) {
      return(owners)
    }
  }
  for (leading in c(TRUE, FALSE)) {
    owners <- joined_owners(headings, leading)
    if (has_several_bars(owners)) {
      return(owners)
    }
  }
}

# The owners of headings such as "AAPL.High" or, if the symbol is not `leading`, "High_AAPL". A symbol may hold a
# separator itself, as BRK.B does, so the symbols are learnt from what stands beside a field of these `kinds`.
joined_owners <- function(headings, leading, kinds = c("high", "low")) {
  gap <- "[ ._:]+"
  field <- paste0(vocabulary(kinds), "(?:", gap, "price)?")
  pattern <- if (leading) paste0("^(.+?)", gap, field, "$") else paste0("^", field, gap, "(.+)$")
  # The vocabulary has groups of its own, so the symbol's is the first or the last.
  groups <- captures(headings, pattern)
  symbols <- setdiff(groups[, if (leading) 1 else ncol(groups)], "")
  owners <- list(symbol = rep(NA_character_, length(headings)), field = headings)
  # Longer symbols come later, so that BRK.B takes its columns from BRK. But "AAPL.Adj" is only AAPL with a qualifier,
  # and takes none.
  for (symbol in symbols[order(nchar(symbols))]) {
    own <- which(if (leading) startsWith(headings, symbol) else endsWith(headings, symbol))
    rest <- substring(headings[own], 1 + leading * nchar(symbol), nchar(headings[own]) - (!leading) * nchar(symbol))
    joint <- if (leading) paste0("^", gap) else paste0(gap, "$")
    parted <- grepl(joint, rest)
    own <- own[parted]
    shorter <- stats::na.omit(owners$symbol[own])
    if (length(shorter) == 0 || !is_qualifier(sub(shorter[1], "", symbol, fixed = TRUE))) {
      owners$symbol[own] <- symbol
      owners$field[own] <- sub(joint, "", rest[parted])
    }
  }
  owners
}

# Whether a word tells apart the highs of one series, as "Adj", "Bid" and "52 Week" do.
is_qualifier <- function(text) {
  c(has_word(text, c("adjusted", "quote", "other", "date", "volume")))
}

has_several_bars <- function(owners) {
  if (!varies(stats::na.omit(owners$symbol))) {
    return(FALSE)
  }
  # A plain high and low are those of the table's one series, whatever else stands beside them.
  if (!anyNA(bar_positions(owners$field, list(which(is.na(owners$symbol))), c("high", "low")))) {
    return(FALSE)
  }
  ranges <- stats::na.omit(bar_positions(owners$field, owner_groups(owners), c("high", "low")))
  symbols <- owners$symbol[ranges[, "high"]]
  # Capitals mark a ticker, as in "MID.High", unless the whole heading has them.
  ticker <- grepl("^[A-Z]+$", symbols, perl = TRUE) & grepl("[a-z]", owners$field[ranges[, "high"]], perl = TRUE)
  sum(ticker | !is_qualifier(symbols)) > 1
}

# The positions of each symbol's columns.
owner_groups <- function(owners) {
  split(seq_along(owners$symbol), factor(owners$symbol, unique(owners$symbol)))
}

# The position of each of the `parts` in each of the `groups` of columns: a matrix with a row for each group, and NA
# where that is not clear. Matching words is slow, so groups with the same `fields` are searched once.
bar_positions <- function(fields, groups, parts) {
  layouts <- vapply(groups, function(group) paste(fields[group], collapse = "\n"), "")
  distinct <- which(!duplicated(layouts))
  places <- lapply(groups[distinct], function(group) {
    found <- lapply(parts, bar_column, list(words = fields[group]), seq_along(group))
    vapply(found, function(place) if (length(place) == 1) place else NA_integer_, 1L)
  })
  positions <- unlist(Map(`[`, groups, places[match(layouts, layouts[distinct])]))
  matrix(positions, length(groups), length(parts), byrow = TRUE, dimnames = list(names(groups), parts))
}

# What is unclear in such a matrix, as in: high and low of "A" and "B".
unclear_bars <- function(positions) {
  unclear <- is.na(positions)
  symbols <- rownames(positions)[rowSums(unclear) > 0]
  paste0(enumerate(colnames(positions)[colSums(unclear) > 0]), if (length(symbols) > 0) paste(" of", quoted(symbols)))
}

# The positions of the columns that are series of their own, named by those. Of a symbol's bars that is one column, the
# adjusted close or else the close.
price_columns <- function(headings) {
  owners <- field_owners(without_tickers(enc2utf8(headings)))
  groups <- Filter(function(group) length(group) > 1, owner_groups(owners))
  columns <- stats::setNames(seq_along(headings), headings)
  if (length(groups) == 0) {
    return(columns)
  }
  prices <- bar_positions(owners$field, groups, "price")[, 1]
  # "Value" may be a price, but beside "High" and "Low" it is as likely to be a third portfolio.
  fields <- owners$field[prices]
  clear <- !is.na(prices) & (heading_rank(fields) < 4 | ascii_lower(fields) == "price")
  names(columns)[prices[clear]] <- names(groups)[clear]
  columns[!columns %in% setdiff(unlist(groups[clear]), prices)]
}

# Like bar_owners(), but one symbol is enough, and so is a volume beside its price. Plain fields belong to "price".
field_owners <- function(headings) {
  plain <- if (any(is_word(headings, range_kinds))) list(symbol = rep("price", length(headings)), field = headings)
  joined <- lapply(c(TRUE, FALSE), joined_owners, headings = headings, kinds = range_kinds)
  owned <- vapply(joined, function(owners) sum(duplicated(owners$symbol, incomparables = NA)), 1)
  bar_owners(headings) %||% plain %||% joined[[which.max(owned)]]
}

# What to tell a user who gave bars in place of returns, or NULL if the `headings` are not those of bars.
bars_text <- function(headings, name) {
  prices <- if (length(headings) > 1) price_columns(headings)
  if (length(prices) > 0 && length(prices) < length(headings)) {
    paste0(
      "`", name, "` holds bars, whose columns ", ticked(headings[-prices]), " are no series of their own. ",
      "`log_returns()` of the bars' prices gives the returns, and `range_variance()` a measure."
    )
  }
}
