# The rows of a file of holdings: their numbers, and which of them are holdings, cash or totals.

number_roles <- c(amount_roles, "multiplier", "delta", "price")

# A broker's "FX" is a rate, where that of positions() names a series.
file_roles <- function(columns) {
  roles <- column_roles(columns)
  if (!is.na(roles[["fx"]]) && any(is_number_text(columns[[roles[["fx"]]]]))) replace(roles, "fx", NA) else roles
}

# A section as a data frame of text, with a column for every role. It also has each row's:
# * `line`, `name`, and the number of cells that are `filled`.
# * `summing`: whether any cell says that it is a total. `lot`: whether it is a part of a row that says "Summary".
# * `own_layout`: whether the table is laid out for positions(), in which cash has no name.
# * `converted`: whether the heading of its value names a currency.
section_rows <- function(section) {
  columns <- section$columns
  roles <- file_roles(columns)
  rows <- list2DF(lapply(roles, function(k) if (is.na(k)) character(length(section$lines)) else columns[[k]]))
  texts <- setdiff(holding_roles, number_roles)
  # "NA" is a ticker, and elsewhere R's mark for a missing value.
  rows[texts] <- Map(rows[texts], texts, f = function(text, role) {
    replace(text, is_missing_mark(text) & (role != "series" | matches(text, "^([-\u2013\u2014#]|n/a$)")), "")
  })
  cells <- do.call(cbind, columns)
  written_by_r <- any(unlist(rows[amount_roles]) == "NA")
  rows$series[written_by_r & rows$series == "NA" & (rows$description == "" | says(rows$description, "cash"))] <- ""
  # Brokers mark footnotes with stars.
  rows$name <- Reduce(function(name, other) ifelse(name == "", other, name), rows[naming_roles])
  rows$name <- sub("(.)[*]+$", "\\1", rows$name)
  rows$filled <- rowSums(cells != "")
  rows$type <- ifelse(rows$type == "", subtitle_types(cells), rows$type)
  rows$summing <- rowSums(apply_to_cells(cells, function(text) says(text, "total", among = TRUE))) > 0
  rows$lot <- rowSums(cells[, colSums(cells == "Summary") > 0, drop = FALSE] == "Lot") > 0
  heading <- names(columns)[c(stats::na.omit(roles[c("value", "stated_value")]), NA)[1]]
  rows$converted <- matches(heading, "(?-i:\\b[A-Z]{3}\\b)(?<!MKT)|\\p{Sc}|base")
  cbind(rows, line = section$lines, own_layout = "series" %in% names(columns))
}

# For each row, the subtitle above it if that names a type of holding that is valued in its own way.
subtitle_types <- function(cells) {
  alone <- rowSums(cells != "") == 1
  titles <- c("", apply(cells[alone, , drop = FALSE], 1, paste, collapse = ""))[1 + cumsum(alone)]
  replace(titles, !says(titles, c("future", "option", "bond")), "")
}

# The rows with numbers in place of their text. One decimal mark serves the whole file.
with_holding_numbers <- function(rows, decimal, separator) {
  texts <- lapply(rows[number_roles], plain_amounts)
  mark <- decimal %||% holdings_mark(bare_numbers(without_percent(unlist(texts))), texts$quantity, separator)
  for (role in number_roles) {
    text <- texts[[role]]
    # A bond's price may be written in per cent, and so may its multiplier or an option's delta.
    shares <- role %in% c("price", "multiplier", "delta") & matches(text, "%")
    numbers <- parse_numbers(ifelse(shares, without_percent(text), text), mark) / ifelse(shares, 100, 1)
    bad <- which(!is.finite(numbers) & !is_missing_mark(text) & role != "price")
    if (length(bad) > 0) {
      refuse_value(rows[[role]][bad[1]], rows$line[bad[1]], sub("stated_", "market ", role), mark)
    }
    rows[[role]] <- numbers
  }
  rows
}

# The mark with which most of the `bare` numbers can be read. Failing that, the custom is commas beside semicolons.
holdings_mark <- function(bare, quantities, separator) {
  marks <- c(".", ",")
  readings <- lapply(marks, numbers_with_mark, bare = bare[!is.na(bare)])
  failures <- vapply(readings, function(numbers) sum(is.na(numbers)), 1)
  mark <- if (varies(failures)) marks[which.min(failures)] else if (separator == ";") "," else "."
  doubtful <- if (!varies(failures)) bare[!is.na(bare)][which(readings[[1]] != readings[[2]])]
  # Between commas, "1,200" is safely a thousand and more. A quantity of 1.500 beside whole ones is doubtful anywhere.
  doubtful <- doubtful[separator != "," | may_group_thousands(doubtful)]
  padded <- may_group_thousands(quantities) & endsWith(quantities, "0") & any(matches(quantities, "^-?\\d+$"))
  doubtful <- c(doubtful, if (mark == ".") quantities[padded])
  if (length(doubtful) > 0) {
    warn(
      "The file does not show whether ", quoted(doubtful[1]), " has a decimal mark, and it is read as ",
      numbers_with_mark(doubtful[1], mark), ". Give `decimal = \".\"` or `decimal = \",\"` to be sure.",
      kind = "decimal"
    )
  }
  mark
}

# The rows with their `use`: "holding", "cash", "total", "lot", "empty" for a name without an amount, or "note".
classified_rows <- function(rows) {
  worth <- ifelse(is.na(rows$value), rows$stated_value, rows$value)
  has_amount <- rowSums(!is.na(rows[amount_roles])) > 0
  # CASH and TOTAL are tickers too. A row with a quantity and a price of its own is a security.
  price <- ifelse(is.na(rows$price), worth / rows$quantity, rows$price)
  security <- (!is.na(rows$quantity) & abs(price - 1) > 0.01 & rows$name != "") %in% TRUE
  # Some brokers give "Cash" as the type of every holding that was not bought on margin.
  typed <- (says(rows$type, "cash") | says(rows$group, "cash")) & (rows$name == "" | is_currency(rows$name))
  cash <- typed | (!security & (says(rows$name, "cash") | says(rows$description, "cash")))
  use <- ifelse(cash | rows$name == "", "cash", "holding")
  use[!has_amount] <- ifelse(rows$name != "" & rows$filled > 1 & !rows$summing, "empty", "note")[!has_amount]
  use[rows$lot] <- "lot"
  priced <- !is.na(rows$quantity) & !is.na(rows$price)
  called_total <- says(rows$name, "total") | (rows$summing & rows$name == "")
  use[has_amount & !priced & called_total] <- "total"
  # Other totals show only in their amounts, since a fund may be called "Total Market".
  for (row in which(has_amount & use != "total" & (rows$summing | (rows$name == "" & !cash)))) {
    amounts <- if (is.na(worth[row])) rows$quantity else worth
    labelled <- called_total[row] || (rows$summing[row] && is.na(rows$quantity[row]))
    possible <- labelled || rows$name[row] == ""
    use[row] <- if (possible && sums_rows_above(amounts, use, row, labelled)) "total" else use[row]
  }
  nameless <- use == "cash" & !cash & !rows$own_layout
  warn_of_rows(rows, nameless, "has an amount but no name, and is taken for cash. If it is, write Cash.")
  warn_of_rows(rows, use == "empty" & !cash, "has a name but no amount, and is left out. Give it one if it is held.")
  cbind(rows, use = use)
}

# Whether a row's `worth` is the sum of the holdings just above it. Unless it is `labelled` as a total, it takes two.
sums_rows_above <- function(worth, use, row, labelled) {
  above <- rev(which(use[seq_len(row - 1)] %in% c("holding", "cash")))
  sums <- cumsum(replace(worth[above], is.na(worth[above]), 0))
  counts <- seq_along(above)
  any(abs(sums - worth[row]) <= 0.005 * counts + 1e-6 * abs(worth[row]) & (labelled | counts > 1), na.rm = TRUE)
}

warn_of_rows <- function(rows, doubtful, text) {
  if (any(doubtful)) {
    warn("Line ", enumerate(rows$line[doubtful]), " ", text, kind = "holdings")
  }
}
