# Prices in points and 32nds of a point, as bonds and their futures are quoted: 112-03 is 112 + 3 / 32.

# Points and any fraction, whether it can be read or not. Up to 31 before a dash may be a day or a month instead.
fraction_pattern <- paste0(
  "^[-+]?(\\d{1,4}['\u2019]|(3[2-9]|[4-9]\\d|[1-9]\\d\\d)-|\\d{1,3} (?=\\d+/))", "\\d[\\d.,/ +\u00bc-\u00be]*$"
)

# The groups are the sign, the points, the 32nds, and the part of a 32nd.
pattern_32nds <- "^([-+]?)(\\d{1,3})['\u2019-]([0-2]\\d|3[01]) ?([0-8+\u00bc-\u00be]|[.,]\\d+|1/4|1/2|3/4)?$"

# Whether a column is in 32nds. The Swiss write 112030 as 112'030 too, but their last three digits do not keep below 320
# for long. A column that is too short to tell is read as Swiss, with a warning unless the user gave the `decimal` mark.
is_in_32nds <- function(text, decimal) {
  quotes <- unique(text[sample_rows(length(text))])
  quotes <- quotes[matches(quotes, fraction_pattern)]
  fitting <- quotes[matches(quotes, pattern_32nds)]
  if (length(fitting) <= 0.9 * length(quotes)) {
    return(FALSE)
  }
  if (!all(matches(fitting, "['\u2019]\\d{3}$"))) {
    return(TRUE)
  }
  parts <- captures(fitting, pattern_32nds)
  # A bond seldom trades below 40, and a Swiss price of 40,000 or more seldom stays within 320.
  like_bond <- min(as.numeric(parts[, 2])) >= 40
  if (length(fitting) >= 8 && varies(parts[, 3]) && (like_bond || varies(parts[, 2]))) {
    return(TRUE)
  }
  if (like_bond && is.null(decimal)) {
    warn(
      quoted(fitting[1]), " is read as ", bare_numbers(fitting[1]), ", but it may be in 32nds. If it is, write a dash ",
      "for each apostrophe. If not, give `decimal = \".\"`.", kind = "decimal"
    )
  }
  FALSE
}

# NA for text that is not in 32nds.
parse_32nds <- function(text) {
  parts <- captures(text, pattern_32nds)
  size <- as.numeric(parts[, 2]) + (as.numeric(parts[, 3]) + part_of_32nd(parts[, 4])) / 32
  ifelse(parts[, 1] == "-", -size, size)
}

# Bond dealers count eighths in a third digit, and write a half as 4 or as a plus. Futures exchanges write neither:
# their digit is the fraction's first decimal, so that 2 is 0.25, 5 is 0.5 and 7 is 0.75.
part_of_32nd <- function(marks) {
  futures <- any(marks %in% c("5", "7", "8")) && !any(marks %in% c("+", "4"))
  digits <- if (futures) c(0:3, 5:8) else 0:8
  eighths <- match(marks, digits) - 1
  quarters <- pmin(match(marks, c("\u00bc", "\u00bd", "\u00be")), match(marks, c("1/4", "1/2", "3/4")), na.rm = TRUE)
  decimals <- as.numeric(ifelse(matches(marks, "^[.,]"), chartr(",", ".", marks), NA))
  rowSums(cbind(eighths / 8, quarters / 4, (marks == "+") / 2, decimals), na.rm = TRUE)
}
