# Reading, stage 3: from lines to cells of text. R/read-workbook.R does the same for a sheet.
# The result is a list of:
# * `sample`: a matrix of the rows that stand for all while the layout is worked out. Its row names are
#   their line numbers, and a cell beyond a row's end is NA.
# * `fetch(columns)`: for all rows, their `lines`, their `widths`, and the `text` of those columns, by position.
# * `separator`.

# The ways to split a line. Each has the separator that fread() is given, and the pattern that marks it in the file. The
# last two are for columns lined up with spaces, which are turned into tabs.
splits <- list(c("\t", "\t"), c(";", ";"), c("|", "\\|"), c(",", ","), c("\t", "\\s{2,}"), c("\t", "\\s+"))

one_column <- c("\t", "\t")

# How a JSON file begins: with an object, or an array of objects, arrays or numbers.
json_start <- "^\\s*(\\{\\s*\"|\\[\\s*([\\[{]|-?[\\d.]+\\s*,))"

# `score` says how well a sample of cells suits the kind of file, and so chooses the separator.
text_cells <- function(bytes, encoding = NULL, score = count_priced_rows) {
  text <- decode_text(if (is.null(encoding)) bytes else as_utf8(bytes, encoding))
  if (has_control_bytes(text$bytes)) {
    refuse_binary()
  }
  count <- length(text$ends)
  sample <- if (count > 0) tidy_lines(lines_at(text, sample_rows(count)))
  if (length(sample) == 0) {
    abort("The file is empty. Download it again.")
  }
  if (matches(paste(substr(utils::head(sample, 3), 1, 200), collapse = ""), json_start)) {
    refuse_other_format("json")
  }
  split <- choose_split(sample, score)
  slowly <- function(numbers, columns) matrix_columns(split_lines(tidy_lines(lines_at(text, numbers)), split), columns)
  fetch <- function(columns) {
    middle_end <- count - edge_lines
    middle <- if (count > 3 * edge_lines) regular_columns(text, edge_lines + 1, middle_end, split, columns)
    if (is.null(middle)) {
      return(slowly(seq_len(count), columns))
    }
    parts <- list(slowly(seq_len(edge_lines), columns), middle, slowly(middle_end + seq_len(edge_lines), columns))
    join <- function(pick) unlist(lapply(parts, pick), use.names = FALSE)
    list(
      lines = join(function(part) part$lines), widths = join(function(part) part$widths),
      text = lapply(seq_along(middle$text), function(k) join(function(part) part$text[[k]]))
    )
  }
  list(sample = split_lines(sample, split), fetch = fetch, separator = split[1])
}

# Text has hardly any control characters but tabs and the ends of lines. In a binary file, about one byte in ten is one.
has_control_bytes <- function(bytes) {
  controls <- as.integer(utils::head(bytes, 4000)) %in% c(1:8, 14:31)
  sum(controls) > max(1, 0.01 * length(controls))
}

# The split with the best `score` or, if none scores, with the most rows that have a number.
choose_split <- function(lines, score) {
  present <- Filter(function(split) any(matches(lines, split[2])), splits)
  tables <- lapply(present, split_lines, lines = lines)
  scores <- vapply(tables, score, 1)
  if (!any(scores > 0)) {
    present <- c(list(one_column), present)
    scores <- vapply(c(list(cbind(lines)), tables), function(cells) sum(rowSums(valid_numbers(cells)) > 0), 1)
    # "250,07" is one number, unless it stands under two headings or the first part counts the rows.
    paired <- matches(lines[1], "\\p{L}.*,") && length(lines) > 1 && is_number_text(lines[2])
    scores[1] <- if (paired || is_counter(sub(",.*", "", utils::tail(lines, 5)))) min(scores[1], 0.1) else scores[1]
  }
  present[[which.max(scores >= 0.9 * max(scores))]]
}

matrix_columns <- function(cells, columns) {
  text <- vector("list", max(columns))
  text[columns] <- lapply(columns, function(k) {
    if (k <= ncol(cells)) unname(replace(cells[, k], is.na(cells[, k]), "")) else character(nrow(cells))
  })
  list(lines = as.integer(rownames(cells)), widths = as.integer(rowSums(!is.na(cells))), text = text)
}

# The lines from `first` to `last`, straight from fread. NULL unless they are all alike and need no repair.
regular_columns <- function(text, first, last, split, columns) {
  line <- lines_at(text, first)
  tidy <- tidy_lines(line)
  if (split[2] == "\\s{2,}" || !identical(tidy, replace(line, 1, plain_spaces(line))) || has_bytes(text$bytes, "=\"")) {
    return(NULL)
  }
  model <- split_lines(tidy, split)
  present <- sort(intersect(columns, seq_len(ncol(model))))
  read <- with_file(text$bytes, function(path) {
    tryCatch(
      read_separated(path, if (split[2] == "\\s+") " " else split[1], first - 1, last - first + 1, select = present),
      warning = function(w) NULL, error = function(e) NULL
    )
  })
  if (!text$plain) {
    read <- lapply(read, by_distinct, function(cells) trim_cells(plain_spaces(cells)))
  }
  if (!isTRUE(lengths(read)[1] == last - first + 1) || !all(vapply(read, `[`, "", 1) == model[present])) {
    return(NULL)
  }
  cells <- vector("list", max(columns))
  cells[columns] <- list(character(last - first + 1))
  cells[present] <- read
  list(lines = first:last, widths = rep(ncol(model), last - first + 1), text = cells)
}

read_separated <- function(path, separator, skip = 0, rows = Inf, ...) {
  data.table::fread(
    file = path, sep = separator, header = FALSE, skip = skip, nrows = rows, colClasses = "character",
    na.strings = NULL, encoding = "UTF-8", data.table = FALSE, showProgress = FALSE, nThread = 1, ...
  )
}

trim_cells <- function(cells) {
  replace_all(cells, "^[\\s']+|[\\s']+$")
}

split_lines <- function(lines, split) {
  if (length(lines) == 0) {
    return(matrix("", 0, 0))
  }
  numbers <- names(lines)
  if (startsWith(split[2], "\\s")) {
    lines <- replace_all(trimws(lines), paste0("\"[^\"]*\"(*SKIP)(*F)|", split[2]), split[1])
  }
  lines <- replace_all(lines, "=(?=\")")
  # Quotes inside a cell would set fread guessing, so only those around whole cells stay.
  cell <- sprintf("(?<![^%1$s]) *\"(?:[^\"]|\"\")*\" *(?![^%1$s])(*SKIP)(*F)|\"", split[1])
  lines <- replace_all(lines, cell)
  widths <- 1 + count_marks(replace_all(lines, "\"[^\"]*\""), split[1])
  path <- tempfile()
  on.exit(unlink(path))
  padded <- paste0(lines, strrep(split[1], max(widths) + 1 - widths))
  writeLines(c(strrep(paste0("x", split[1]), max(widths)), padded), path, useBytes = TRUE)
  cells <- as.matrix(suppressWarnings(read_separated(path, split[1], fill = TRUE)))
  cells <- cells[-1, seq_len(max(widths)), drop = FALSE]
  if (nrow(cells) != length(lines)) {
    abort("The quotes in the file do not pair up. Open it in a spreadsheet and save it again as CSV.")
  }
  cells[] <- trim_cells(cells)
  cells[col(cells) > widths] <- NA
  dimnames(cells) <- list(numbers, NULL)
  cells
}
