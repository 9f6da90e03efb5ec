# The words of files of prices and of holdings, from inst/vocabulary.tsv. All text here is UTF-8.

vocabulary <- function(kinds) {
  if (is.null(registry$words)) {
    lines <- readLines(system.file("vocabulary.tsv", package = "latentvol"), encoding = "UTF-8")
    registry$words <- stats::setNames(sub(".*\t", "", lines), sub("\t.*", "", lines))
  }
  paste0("(?:", paste(registry$words[kinds], collapse = "|"), ")")
}

# Whether each heading has a word of one of these kinds.
has_word <- function(headings, kinds) {
  spaced <- gsub("([a-z])([A-Z])", "\\1 \\2", sub("%", " pct ", headings, fixed = TRUE))
  plain <- replace_all(spaced, "[^\\p{L}\\p{N}]+", " ")
  array(matches(plain, "\\b", vocabulary(kinds), "\\b"), dim(headings) %||% length(headings))
}

# Whether each heading is such a word and nothing else.
is_word <- function(headings, kinds) {
  plain <- replace_all(headings, "[^\\p{L}\\p{N}]+", " ")
  array(matches(plain, "^ ?", vocabulary(kinds), " ?$"), dim(headings) %||% length(headings))
}

range_kinds <- c("open", "high", "low", "volume")
heading_kinds <- c("date", "adjusted", "close", "last", "price", range_kinds)

is_missing_mark <- function(text) {
  matches(text, "^", vocabulary("missing"), "$")
}

literal <- function(text) {
  paste0("\\Q", gsub("\\E", "", text, fixed = TRUE), "\\E")
}

same_words <- function(text, words) {
  array(matches(text, "^", literal(words), "$"), dim(text) %||% length(text))
}
