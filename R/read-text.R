# Reading, stage 2: from bytes to lines of UTF-8.

# The `bytes` in UTF-8, and where each line `ends`. A long file is never cut into strings, which would take
# longer than all the rest. `plain` is whether its cells need no cleaning.
decode_text <- function(bytes) {
  start <- paste(utils::head(bytes, 4), collapse = "")
  marks <- c(`UTF-32LE` = "fffe0000", `UTF-32BE` = "0000feff", `UTF-16LE` = "fffe", `UTF-16BE` = "feff")
  # Without a byte order mark, UTF-16 is recognised by the zero byte that each ASCII character has.
  zeros <- rowMeans(matrix(bytes[seq_len(2 * min(2000, length(bytes) %/% 2))] == 0, 2))
  wide <- c(names(marks)[startsWith(start, marks)], c("UTF-16BE", "UTF-16LE")[which(zeros > 0.3)])
  if (length(wide) > 0) {
    bytes <- iconv(list(bytes), wide[1], "UTF-8", sub = "?", toRaw = TRUE)[[1]]
  }
  if (has_bytes(bytes, as.raw(0)) || has_bytes(bytes, as.raw(26))) {
    bytes <- bytes[bytes != 0 & bytes != 26]
  }
  text <- rawToChar(bytes)
  if (grepl("\r(?!\n)", text, perl = TRUE, useBytes = TRUE)) {
    text <- gsub("\r+\n?", "\n", text, perl = TRUE, useBytes = TRUE)
    bytes <- charToRaw(text)
  }
  if (!validUTF8(text)) {
    lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
    page <- code_page(utils::head(lines[!validUTF8(lines)], 50))
    bytes <- iconv(list(bytes), page, "UTF-8", sub = "?", toRaw = TRUE)[[1]]
  }
  ends <- grepRaw("\n", bytes, fixed = TRUE, all = TRUE)
  list(
    bytes = bytes, ends = c(ends, if (max(ends, 0) < length(bytes)) length(bytes)),
    plain = !grepl("['\\x80-\\xff]", text, perl = TRUE, useBytes = TRUE)
  )
}

# The bytes of a file whose `encoding` the user has named. As UTF-8 they leave decode_text() nothing to guess.
as_utf8 <- function(bytes, encoding) {
  text <- tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = function(e) NA)
  if (is.na(text)) {
    abort("The file cannot be read with `encoding = ", quoted(encoding), "`. Give its name in `iconvlist()`, or NULL.")
  }
  charToRaw(text)
}

has_bytes <- function(bytes, wanted) {
  length(grepRaw(wanted, bytes, fixed = TRUE)) > 0
}

# A file does not name its code page. Take the one in which most of its words are known.
code_page <- function(lines) {
  pages <- c("CP1252", "CP1250", "CP1251", "CP1253", "CP1254", "CP932", "GBK", "BIG5", "CP949", "macintosh", "CP850")
  kinds <- c(heading_kinds, "other", paste0("month", 1:12), paste0("held_", holding_roles))
  known <- vapply(pages, FUN.VALUE = 1, function(page) {
    text <- tryCatch(iconv(lines, page, "UTF-8"), error = function(e) NA)
    words <- unlist(strsplit(replace_all(text[!is.na(text)], "[^\\p{L}]+", " "), " ", fixed = TRUE))
    sum(has_word(as.character(words), kinds) & matches(words, "[^ -~]")) +
      any(matches(text, "\\d\\s?[\u20ac\u00a3\u00a5]|[\u20ac\u00a3\u00a5]\\s?\\d")) / 2
  })
  pages[which.max(known)]
}

# The lines with the given increasing `numbers`, named by those.
lines_at <- function(text, numbers) {
  breaks <- diff(numbers) > 1
  starts <- c(0, text$ends)[numbers[c(TRUE, breaks)]] + 1
  stretches <- Map(function(from, to) rawToChar(text$bytes[from:to]), starts, text$ends[numbers[c(breaks, TRUE)]])
  lines <- unlist(strsplit(unlist(stretches), "\n", fixed = TRUE, useBytes = TRUE))
  lines <- sub("\r", "", lines, fixed = TRUE, useBytes = TRUE)
  Encoding(lines) <- "UTF-8"
  stats::setNames(lines, numbers)
}

plain_spaces <- function(text) {
  replace_all(replace_all(text, "[\ufeff\u200b-\u200f\u202a-\u202e]"), "\\p{Zs}", " ")
}

# The lines that hold something, each with its quotes balanced.
tidy_lines <- function(lines) {
  lines[] <- plain_spaces(lines)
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
  lines[matches(lines, "[^\\s,;|\"]") & !matches(lines, "^\"?sep=.\"?$")]
}

count_marks <- function(lines, mark) {
  nchar(lines, "bytes") - nchar(gsub(mark, "", lines, fixed = TRUE, useBytes = TRUE), "bytes")
}
