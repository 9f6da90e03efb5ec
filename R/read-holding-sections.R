# Where the holdings stand in a file. A statement may have several tables, each under headings of its own.

# The row numbers of the headings in a matrix of cells: they name the holdings and an amount.
holding_heading_rows <- function(cells) {
  cells[is.na(cells)] <- ""
  has <- function(roles) {
    kinds <- paste0("held_", c(roles, paste0(intersect(roles, weaker_roles), "2")))
    rowSums(apply_to_cells(cells, function(text) is_word(bare_headings(text), kinds))) > 0
  }
  likely <- unname(which(has(naming_roles) & has(amount_roles) & rowSums(apply_to_cells(cells, is_number_text)) == 0))
  Filter(function(row) has_holding_roles(role_columns(cells[row, ])), likely)
}

# A statement's holdings may lie anywhere in a file of up to this many lines. In a longer one, they must come first.
longest_statement <- 20000

# All the rows of a table of R/read-cells.R, as a matrix whose row names are their line numbers.
all_cells <- function(cells) {
  sample <- cells$sample
  if (as.numeric(rownames(sample)[nrow(sample)]) > longest_statement && length(holding_heading_rows(sample)) == 0) {
    return(replace(sample, is.na(sample), ""))
  }
  # The sample may lack the widest table.
  all <- cells$fetch(seq_len(ncol(sample) + 30))
  matrix(
    unlist(all$text), length(all$lines), dimnames = list(all$lines, NULL)
  )[, seq_len(max(all$widths)), drop = FALSE]
}

# The tables of holdings in such a matrix. Each is a list of its `columns`, its `lines` and its `heading_line`.
holding_sections <- function(cells) {
  starts <- holding_heading_rows(cells)
  sections <- Map(starts, c(starts[-1] - 1, nrow(cells))[seq_along(starts)], f = function(start, end) {
    section_at(cells[start:end, , drop = FALSE])
  })
  # A statement lists trades and results by symbol too. Its tables may have their titles in the first column.
  titled <- says(cells[starts, 1], "positions") & says(cells[starts, min(2, ncol(cells))], "section")
  trades <- vapply(starts, function(row) any(says(cells[row, ], "trades")), NA)
  Filter(function(section) length(section$lines) > 0, sections[if (any(titled)) titled else !trades | all(trades)])
}

# The table under the headings in the first row of `cells`.
section_at <- function(cells) {
  headings <- cells[1, ]
  lines <- as.integer(rownames(cells))
  body <- cells[-1, , drop = FALSE]
  # R writes no heading over a column of row names.
  beyond <- max(which(headings != "")) + 1
  if (beyond <= ncol(cells) && headings[1] != "" && all(body[, beyond] != "") && is_counter(body[, 1])) {
    headings <- c("", headings[-length(headings)])
  }
  columns <- stats::setNames(lapply(seq_along(headings), function(k) unname(body[, k])), headings)
  rows <- seq_len(section_length(columns, lines, says(c(headings, "")[2], "section")))
  columns <- lapply(columns, `[`, rows)
  spilled <- which(Reduce(`|`, lapply(columns[-seq_len(max(which(headings != "")))], is_number_text), FALSE))
  if (length(spilled) > 0) {
    abort(
      "Line ", lines[1 + spilled[1]], " has more cells than there are headings. A separator inside a number or a name ",
      "causes that. Put such cells in quotes, or save the file with another separator."
    )
  }
  list(columns = columns, lines = lines[1 + rows], heading_line = lines[1])
}

# The number of rows before a footer or another table. Those have words where the amounts should be. But such a row is
# a holding with a garbled amount if it has other numbers, or a ticker, and no blank line sets it apart.
section_length <- function(columns, lines, titled) {
  roles <- column_roles(columns)
  worded <- function(text) text != "" & !is_number_text(plain_amounts(text)) & !is_missing_mark(plain_amounts(text))
  odd <- Reduce(`|`, lapply(columns[stats::na.omit(roles[amount_roles])], worded))
  numbered <- Reduce(`|`, lapply(columns, is_number_text))
  names <- columns[[stats::na.omit(roles[naming_roles])[1]]]
  following <- c(numbered[-1] & diff(lines)[-1] == 1, FALSE)
  garbled <- diff(lines) == 1 & (numbered | following | matches(names, "^\\S{1,12}$"))
  other <- titled & (columns[[1]] != names(columns)[1] | says(columns[[min(2, length(columns))]], "section"))
  c(which(other | (odd & !garbled)), length(odd) + 1)[1] - 1
}

# Amounts in the forms that accountants use, "$(500)", "500-" and "$ -", as other files write them.
plain_amounts <- function(text) {
  text <- replace_all(text, "^(\\p{Sc}|[a-z]{3})\\s*(?=[(-]$|\\()")
  replace_all(text, "^([\\d.,' ]+)-$", "-\\1")
}
