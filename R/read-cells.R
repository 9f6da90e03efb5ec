# From a file's bytes to a matrix of text cells, whose row names are the file's line numbers.

read_cells <- function(file) {
  lines <- tidy_lines(decode_text(read_bytes(file)))
  if (length(lines) == 0) {
    abort("The file is empty. Download it again.")
  }
  sample <- lines[sample_rows(length(lines))]
  # The last two are columns lined up with spaces.
  splits <- list(c("\t", "\t"), c(";", ";"), c("|", "\\|"), c(",", ","), c("\t", "\\s{2,}"), c("\t", "\\s+"))
  splits <- Filter(function(split) any(matches(sample, split[2])), splits)
  scores <- vapply(splits, function(split) count_priced_rows(split_lines(sample, split)), 1)
  if (!any(scores > 0)) {
    abort(
      "No row of the file has both a date and a number. Its first line is ", quoted(substr(lines[1], 1, 80)),
      ". It must be a table with a date, year included, and a price in each row."
    )
  }
  split <- splits[[which.max(scores >= 0.9 * max(scores))]]
  structure(split_lines(lines, split), separator = split[1])
}

# The rows that stand for a long file while its layout is worked out.
sample_rows <- function(count) {
  unique(c(seq_len(min(count, 150)), round(seq(1, count, length.out = 150))))
}

read_bytes <- function(file) {
  if (!is.character(file) || length(file) != 1 || is.na(file)) {
    abort("`file` must be the path of one file, not ", describe(file), ".")
  }
  if (!utils::file_test("-f", file) || file.access(file, 4) != 0) {
    abort("There is no readable file ", quoted(file), ". Check the path; download a web address to a file first.")
  }
  # This connection reads a plain file as it stands, and unpacks a compressed one.
  connection <- gzfile(normalizePath(file), "rb")
  on.exit(close(connection))
  parts <- list()
  while (max(file.size(file), sum(lengths(parts))) <= limits$file_bytes) {
    part <- readBin(connection, "raw", 2^22)
    if (length(part) == 0) {
      return(c(raw(), unlist(parts)))
    }
    parts <- c(parts, list(part))
  }
  abort("The file is larger than the limit of ", count_text(limits$file_bytes), " bytes. Use a part of it.")
}

decode_text <- function(bytes) {
  start <- paste(utils::head(bytes, 4), collapse = "")
  if (start %in% c("504b0304", "d0cf11e0", "25504446")) {
    abort("The file is a spreadsheet, an archive or a PDF, not text. Save or unpack it as CSV first.")
  }
  marks <- c(`UTF-32LE` = "fffe0000", `UTF-32BE` = "0000feff", `UTF-16LE` = "fffe", `UTF-16BE` = "feff")
  # Without a mark, UTF-16 shows in the zero halves of its digits.
  zeros <- rowMeans(matrix(utils::head(bytes, 2 * min(2000, length(bytes) %/% 2)) == 0, 2))
  wide <- c(names(marks)[startsWith(start, marks)], c("UTF-16BE", "UTF-16LE")[which(zeros > 0.3)])
  if (length(wide) > 0) {
    bytes <- iconv(list(bytes), wide[1], "UTF-8", sub = "?", toRaw = TRUE)[[1]]
  }
  text <- rawToChar(bytes[bytes != 0 & bytes != 26])
  lines <- strsplit(gsub("\r+\n?", "\n", text, perl = TRUE, useBytes = TRUE), "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  foreign <- !validUTF8(lines)
  Encoding(lines) <- "UTF-8"
  if (any(foreign)) {
    lines <- iconv(lines, code_page(utils::head(lines[foreign], 50)), "UTF-8", sub = "?")
  }
  lines
}

# A file does not name its code page. Take the one in which most of its words are known.
code_page <- function(lines) {
  pages <- c("CP1252", "CP1250", "CP1251", "CP1253", "CP1254", "CP932", "GBK", "BIG5", "CP949", "macintosh", "CP850")
  known <- vapply(pages, FUN.VALUE = 1, function(page) {
    text <- tryCatch(iconv(lines, page, "UTF-8"), error = function(e) NA)
    words <- unlist(strsplit(replace_all(text[!is.na(text)], "[^\\p{L}]+", " "), " ", fixed = TRUE))
    sum(has_word(as.character(words), c(heading_kinds, "other", paste0("month", 1:12))) & matches(words, "[^ -~]")) +
      any(matches(text, "\\d\\s?[\u20ac\u00a3\u00a5]|[\u20ac\u00a3\u00a5]\\s?\\d")) / 2
  })
  pages[which.max(known)]
}

# The lines that hold something, named by their numbers, each with its quotes balanced.
tidy_lines <- function(lines) {
  lines <- replace_all(replace_all(lines, "[\ufeff\u200b-\u200f\u202a-\u202e]"), "\\p{Zs}", " ")
  names(lines) <- seq_along(lines)
  unbalanced <- function() which(count_marks(lines, "\"") %% 2 == 1)
  open <- unbalanced()
  # A quoted cell may run over a line break, as long as no row of data lies in it.
  while (length(open) >= 2) {
    rest <- (open[1] + 1):open[2]
    joined <- length(rest) <= 5 && !any(matches(lines[rest], "^\\W*\\d+[-/.]\\w+[-/.]\\d"))
    if (joined) {
      lines[c(open[1], rest)] <- c(paste(lines[c(open[1], rest)], collapse = " "), rep("", length(rest)))
    }
    open <- open[-seq_len(1 + joined)]
  }
  open <- unbalanced()
  lines[open] <- gsub("\"", "", lines[open], fixed = TRUE)
  # A spreadsheet that did not split the rows saves each as one quoted cell.
  wrapped <- matches(lines, "^\"([^\"]|\"\")*\"[;,]*$")
  if (length(lines) > 0 && mean(wrapped) > 0.6) {
    lines[wrapped] <- gsub("\"\"", "\"", sub("^\"(.*)\"[;,]*$", "\\1", lines[wrapped]), fixed = TRUE)
  }
  lines[matches(lines, "[^\\s,;|\"]")]
}

count_marks <- function(lines, mark) {
  nchar(lines, "bytes") - nchar(gsub(mark, "", lines, fixed = TRUE, useBytes = TRUE), "bytes")
}

# `split` holds the separator, and a pattern for what stands for it. A cell beyond a row's end is NA.
split_lines <- function(lines, split) {
  numbers <- names(lines)
  if (startsWith(split[2], "\\s")) {
    lines <- replace_all(trimws(lines), paste0("\"[^\"]*\"(*SKIP)(*F)|", split[2]), split[1])
  }
  lines <- replace_all(lines, "=(?=\")")
  widths <- 1 + count_marks(replace_all(lines, "\"[^\"]*\""), split[1])
  # Quotes inside a cell would set fread guessing, so only those around whole cells stay.
  cell <- sprintf("(?<![^%1$s]) *\"(?:[^\"]|\"\")*\" *(?![^%1$s])(*SKIP)(*F)|\"", split[1])
  path <- tempfile()
  on.exit(unlink(path))
  padded <- paste0(replace_all(lines, cell), strrep(split[1], max(widths) + 1 - widths))
  writeLines(c(strrep(paste0("x", split[1]), max(widths)), padded), path, useBytes = TRUE)
  cells <- as.matrix(suppressWarnings(data.table::fread(
    file = path, sep = split[1], header = FALSE, skip = 0, colClasses = "character", na.strings = NULL,
    fill = TRUE, encoding = "UTF-8", data.table = FALSE, showProgress = FALSE, nThread = 1
  )))[-1, seq_len(max(widths)), drop = FALSE]
  if (nrow(cells) != length(lines)) {
    abort("The quotes in the file do not pair up. Open it in a spreadsheet and save it again as CSV.")
  }
  cells[] <- replace_all(cells, "^[\\s']+|[\\s']+$")
  cells[col(cells) > widths] <- NA
  dimnames(cells) <- list(numbers, NULL)
  cells
}
