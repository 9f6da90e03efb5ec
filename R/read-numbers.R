# Numbers with any usual decimal mark, grouping and currency sign.

# Digits, marks and a minus sign alone. NA for text that is no number.
bare_numbers <- function(text) {
  odd <- !is_plain_number(text)
  replace(text, odd, bare_numbers_of(text[odd]))
}

# Nearly all cells are plain digits. Telling those apart spares them the slower patterns, which must know Unicode.
is_plain_number <- function(text) {
  grepl("^-?[0-9]+([.][0-9]+)?$", text, perl = TRUE, useBytes = TRUE)
}

bare_numbers_of <- function(text) {
  currency <- paste0(
    "(?:[a-z]{0,3}\\p{Sc}|(?-i:[A-Z]{3})|",
    "kr\\.?|z\u0142|k\u010d|fr\\.|rs\\.?|ft|gbp|\u0440\u0443\u0431\\.?|[\u5186\u5143\uc6d0])"
  )
  x <- replace_all(replace_all(text, "^\\((.*)\\)$", "-\\1"), "\u2212", "-")
  x <- replace_all(x, paste0("^([-+]?)\\s*", currency, "\\s*|\\s*(?:", currency, "|p)$"), "\\1")
  x <- replace_all(x, "(?<=\\d)[ '\u2019](?=\\d{3}(?!\\d))")
  replace(x, !matches(x, "^[-+]?[.,]?[0-9][0-9.,]*(e[-+]?[0-9]+)?$"), NA)
}

# NA where a number cannot be read with this decimal mark.
numbers_with_mark <- function(bare, mark) {
  group <- setdiff(c(".", ","), mark)
  pattern <- sprintf(
    "^[-+]?([0-9]*|[1-9][0-9]{0,2}([%1$s][0-9]{2,3})*[%1$s][0-9]{3})([%2$s][0-9]*)?(e.*)?$", group, mark
  )
  as.numeric(ifelse(matches(bare, pattern), chartr(",", ".", gsub(group, "", bare, fixed = TRUE)), NA))
}

is_number_text <- function(text) {
  !is.na(bare_numbers(text)) | matches(text, fraction_pattern)
}

is_return_text <- function(text) {
  is_number_text(without_percent(text))
}

# Drops a per cent sign. It stands before the number in Turkish, and inside the brackets of an accountant's negative
# number.
without_percent <- function(text) {
  odd <- !is_plain_number(text)
  replace(text, odd, replace_all(text[odd], "^[-+]?\\K[%\uff05]\\s*(?=[-+]?\\d)|\\s*[%\uff05](?=\\)?$)"))
}

# Such as 2,14% or 75,51K.
suffixed_number <- "^([-+]?[0-9.,]+)\\s*(%|[kmb]|bn|mi?o?)$"

valid_numbers <- function(cells) {
  apply_to_cells(cells, function(text) {
    bare <- bare_numbers(without_percent(text))
    !is.na(numbers_with_mark(bare, ".")) | !is.na(numbers_with_mark(bare, ","))
  })
}

# NA for text that is no number. Plain digits, as nearly all are, take a short cut.
parse_numbers <- function(text, mark) {
  plain <- grepl(paste0("^-?[0-9]+([", mark, "][0-9]+)?$"), text, perl = TRUE, useBytes = TRUE)
  numbers <- rep(NA_real_, length(text))
  numbers[plain] <- as.numeric(if (mark == ",") chartr(",", ".", text[plain]) else text[plain])
  numbers[!plain] <- by_distinct(text[!plain], function(odd) numbers_with_mark(bare_numbers(odd), mark))
  numbers
}

# A column's decimal mark. A sample of its rows mostly settles that, so all rows are read only if it does not. `others`
# has further cells of the same file.
decimal_mark <- function(text, others, separator) {
  for (part in list(text[sample_rows(length(text))], text)) {
    bare <- stats::na.omit(by_distinct(part, bare_numbers))
    readings <- lapply(c(".", ","), function(mark) by_distinct(bare, function(x) numbers_with_mark(x, mark)))
    failures <- vapply(readings, function(numbers) sum(is.na(numbers)), 1)
    if (any(failures > 0)) {
      return(c(".", ",")[which.min(failures)])
    }
  }
  if (identical(readings[[1]], readings[[2]])) "." else doubtful_mark(bare, readings, others, separator)
}

# The decimal mark of a column in which every number reads both ways, as 1,234 does. The reading with fewer huge jumps
# wins, and then the one that suits the other columns.
doubtful_mark <- function(bare, readings, others, separator) {
  marks <- c(".", ",")
  jumps <- vapply(readings, function(numbers) sum(abs(diff(log(numbers[numbers > 0]))) > log(100)), 1)
  others <- bare_numbers(replace_all(others, suffixed_number, "\\1"))
  elsewhere <- vapply(marks, function(mark) sum(is.na(numbers_with_mark(others, mark))), 1)
  for (evidence in list(jumps, elsewhere)) {
    if (evidence[1] != evidence[2]) {
      return(marks[which.min(evidence)])
    }
  }
  # The custom is commas beside semicolons, and points otherwise.
  example <- bare[readings[[1]] != readings[[2]]][1]
  has_comma <- grepl(",", example, fixed = TRUE)
  mark <- if (has_comma && separator == ";") "," else "."
  if (has_comma != (separator == ";")) {
    warn(
      "The file does not show its decimal mark, so ", quoted(example), " is read as ",
      numbers_with_mark(example, mark), ". If that is wrong, give `decimal = \",\"`. The returns are the same.",
      kind = "decimal"
    )
  }
  mark
}
