# Times of day in any usual spelling.

# Rewrites the times that have no colon, after a date: 20210308T093000, 2021-03-08 0930, 03-AM, 9.30.00 and 9h30.
with_colons <- function(text) {
  rows <- which(nchar(text, "bytes") > 10 & !grepl("(?<![+-]\\d)\\d:\\d\\d", text, perl = TRUE))
  date <- "^(?|((?:19|20)\\d\\d[01]\\d[0-3]\\d)[T _-]?|(\\d{1,4}[-/.]\\w+[-/.]\\d{1,4})[T _])"
  zone <- "(?=\\s*(?:[a-z]{1,4})?(?:[+-][\\d:]+)?$)"
  with_seconds <- "([0-2]\\d)([0-5]\\d)([0-5]\\d)[.,]?(\\d{0,9})"
  x <- replace_all(text[rows], paste0(date, with_seconds, zone), "\\1 \\2:\\3:\\4.\\50")
  x <- replace_all(x, paste0(date, "([0-2]\\d)([0-5]\\d)", zone), "\\1 \\2:\\3")
  x <- replace_all(x, paste0(date, "([0-2]?\\d)[.h]([0-5]\\d)(?:[.]([0-5]\\d))?", zone), "\\1 \\2:\\3:\\4")
  replace(text, rows, hours_with_colons(replace_all(x, ":(?!\\d)")))
}

hours_with_colons <- function(text) {
  replace_all(text, "(?<![^ T])(1[0-2]|0?[1-9])[- ]?([ap]\\.?m\\.?)(?!\\p{L})", "\\1:00 \\2")
}

# The source of dates, with the column beside it if that has the times of day: its `clock`, and how many `digits` those
# have if they are plain numbers.
with_clock_column <- function(source, cells) {
  for (column in intersect(range(source$columns)[2:1] + c(1, -1), seq_len(ncol(cells)))) {
    digits <- clock_digits(cells[, column], source_text(source, function(k) cells[, k]))
    if (mean(matches(clock_text(cells[, column], digits), "^", clock_pattern, "$")) > 0.3) {
      return(c(source, clock = column, digits = digits))
    }
  }
  source
}

# 4 for a column of times such as 930, 6 for 93000, 9 with milliseconds, and 0 if it has no such times. Without the
# heading "time", they must go up in even steps of whole minutes while the date stands still.
clock_digits <- function(text, dates) {
  plain <- matches(text, "^\\d{1,9}$")
  digits <- c(0, 4, 6, 9)[findInterval(max(0, nchar(text[plain])), c(0, 3, 5, 7))]
  if (digits == 0 || any(is_word(utils::head(text[!plain], 40), "clock"))) {
    return(digits)
  }
  if (any(text[!plain] != "") || length(unique(text)) < 6 || length(unique(dates)) > length(dates) / 2) {
    return(0)
  }
  steps <- diff(read_clock(clock_text(text[plain], digits))$seconds)
  usual <- stats::median(steps)
  digits * (usual != 0 && usual %% 60 == 0 && mean(steps == usual) > 0.5)
}

clock_text <- function(text, digits) {
  plain <- which(digits > 0 & matches(text, "^\\d{1,9}$"))
  padded <- paste0(strrep("0", pmax(0, digits - nchar(text[plain]))), text[plain], if (digits == 4) "00")
  text[plain] <- replace_all(padded, "^([0-2]\\d)([0-5]\\d)([0-5]\\d)(\\d*)$", "\\1:\\2:\\3.\\40")
  hours_with_colons(text)
}
