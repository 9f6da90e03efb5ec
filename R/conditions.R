# Messages are pasted, never interpolated, so text from the user is only ever text.

abort <- function(...) {
  stop(errorCondition(paste0(...), class = "latentvol_error"))
}

warn <- function(...) {
  warning(warningCondition(paste0(...), class = "latentvol_warning"))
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

# Counts in full, with thousands separators that no decimal mark can clash with.
count_text <- function(n) {
  formatC(n, format = "f", digits = 0, big.mark = ",", decimal.mark = ".")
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

`%||%` <- function(x, otherwise) {
  if (is.null(x)) otherwise else x
}
