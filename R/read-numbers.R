# Numbers with any usual decimal mark, grouping and currency sign.

# Digits, marks and a minus sign alone. NA for text that is no number.
bare_numbers <- function(text) {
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

# The prices in `text`, which is named by its lines. `others` has further numbers of the same file.
parse_prices <- function(text, decimal, others, separator) {
  bare <- bare_numbers(text)
  mark <- decimal %||% decimal_mark(bare[!is.na(bare)], others, separator)
  prices <- numbers_with_mark(bare, mark)
  bad <- which(!is.finite(prices) & !is_missing_mark(replace_all(text, "\\p{Sc}\\s*")))
  if (length(bad) > 0) {
    abort(
      "Line ", names(text)[bad[1]], " has the price ", quoted(text[bad[1]]), ", which is not a number",
      if (!is.na(bare[bad[1]])) paste0(" with the decimal mark \"", mark, "\""),
      ". Correct it, or leave the cell empty if the price is missing."
    )
  }
  prices
}

# Only a column of numbers like 1,234 leaves doubt. Its jumps may settle that, or the other columns.
decimal_mark <- function(bare, others, separator) {
  marks <- c(".", ",")
  readings <- lapply(marks, numbers_with_mark, bare = bare)
  failures <- vapply(readings, function(numbers) sum(is.na(numbers)), 1)
  if (any(failures > 0) || identical(readings[[1]], readings[[2]])) {
    return(marks[which.min(failures)])
  }
  jumps <- vapply(readings, function(numbers) sum(abs(diff(log(numbers[numbers > 0]))) > log(100)), 1)
  others <- bare_numbers(others)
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
      numbers_with_mark(example, mark), ". If that is wrong, give `decimal = \",\"`. The returns are the same."
    )
  }
  mark
}
