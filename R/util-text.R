# Text: how messages write lists and numbers, and patterns that behave alike in every locale.

# tolower() follows the locale, and in Turkish "I" does not become "i".
ascii_lower <- function(text) {
  chartr("ABCDEFGHIJKLMNOPQRSTUVWXYZ", "abcdefghijklmnopqrstuvwxyz", text)
}

capitalised <- function(word) {
  paste0(chartr(paste(letters, collapse = ""), paste(LETTERS, collapse = ""), substr(word, 1, 1)), substring(word, 2))
}

# "a, b and c", cut short after `most` items.
enumerate <- function(items, last = "and", most = 6) {
  if (length(items) > most) {
    items <- c(items[seq_len(most - 1)], paste(length(items) - most + 1, "more"))
  }
  if (length(items) < 2) {
    return(paste(items, collapse = ""))
  }
  paste(paste(items[-length(items)], collapse = ", "), last, items[length(items)])
}

ticked <- function(names, ...) {
  enumerate(paste0("`", names, "`"), ...)
}

quoted <- function(values, ...) {
  enumerate(paste0("\"", values, "\""), ...)
}

wrapped <- function(texts) {
  unlist(lapply(texts, strwrap, exdent = 2))
}

# Counts in full, with thousands separators that no decimal mark can clash with.
count_text <- function(n) {
  formatC(n, format = "f", digits = 0, big.mark = ",", decimal.mark = ".")
}

decimals <- function(values, digits) {
  replace(formatC(values, digits = digits, format = "f"), is.na(values), "")
}

# Money with separators, to the unit unless it is small.
money_text <- function(x) {
  decimals <- if (max(0, abs(x[is.finite(x)])) < 1000) 2 else 0
  replace(formatC(x + 0, format = "f", digits = decimals, big.mark = ",", decimal.mark = "."), is.na(x), "")
}

# A value as an error message shows it.
describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && length(x) %in% 1:4 && !is.object(x)) {
    if (is.character(x)) quoted(x) else enumerate(as.character(x))
  } else {
    paste0("a ", class(x)[1], " object of length ", length(x))
  }
}

percent <- function(share) {
  paste0(format(100 * share, trim = TRUE, drop0trailing = TRUE), "%")
}

p_values <- function(p) {
  ifelse(is.na(p), "", ifelse(p < 0.001, "< 0.001", sprintf("%.3f", p)))
}

# Makes a pattern match letters of any script and case, in any locale. The regex comment holds a non-ASCII letter, which
# makes R match in UTF-8 even if all else is ASCII.
unicode <- function(...) {
  paste0("(*UCP)(?i)(?#\u00e9)", ...)
}

matches <- function(text, ...) {
  grepl(unicode(...), text, perl = TRUE)
}

replace_all <- function(text, pattern, replacement = "") {
  gsub(unicode(pattern), replacement, text, perl = TRUE)
}

# A matrix of the pattern's groups, which are empty where it does not match.
captures <- function(text, ...) {
  found <- regexpr(unicode(...), text, perl = TRUE)
  starts <- attr(found, "capture.start")
  array(substring(text, starts, starts + attr(found, "capture.length") - 1), dim(starts))
}

# Applies a vectorised function to each distinct text just once. The function gives a vector, or a list of vectors.
by_distinct <- function(text, use) {
  distinct <- unique(text)
  result <- use(distinct)
  at <- data.table::chmatch(text, distinct)
  if (is.list(result)) lapply(result, `[`, at) else result[at]
}

unsigned_zeros <- function(text) {
  sub("^[-+]([0.]+%?)$", "\\1", trimws(text))
}

percentages <- function(shares, signed = FALSE) {
  replace(unsigned_zeros(sprintf(if (signed) "%+.1f%%" else "%.1f%%", 100 * shares)), !is.finite(shares), "")
}

# Each number with the digits that it needs, with separators and with no exponent.
plain_text <- function(x) {
  vapply(unname(x), format, "", scientific = FALSE, big.mark = ",", decimal.mark = ".")
}
