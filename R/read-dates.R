# Dates in any usual spelling. A column has the spelling "text" or "quarter", or one of those of numbers.

# The ways in which a number can spell a date: a pattern, and the replacement that writes it as a date. The last two
# count from an origin, and have no replacement.
number_spellings <- list(
  month = c("^((?:1[7-9]|20)\\d\\d)(0[1-9]|1[0-2])$", "\\1-\\2-1"),
  dotted_month = c("^(\\d{4})[.,](0[1-9]|1[0-2]?)$", "\\1-\\2-1"),
  short = c("^(\\d\\d)(\\d\\d)(\\d\\d)$", "\\1-\\2-\\3"),
  year_last = c("^(\\d\\d?)(\\d\\d)((?:19|20)\\d\\d)$", "\\1-\\2-\\3"),
  year = c("^((?:1[7-9]|20)\\d\\d)$", "\\1-1-1"),
  serial = "^(\\d?|69|7[0-4]|24\\d)\\d{4}([.,]\\d+)?$",
  unix = "^-?\\d{1,19}([.,]\\d+)?(e\\+?\\d+)?$"
)

# How a column of numbers spells dates, or NULL. Without a heading that says so, they must run one way, or be
# Unix time in whole minutes.
number_spelling <- function(text, headed) {
  text <- whole_digits(text)
  numbers <- suppressWarnings(as.numeric(text))
  steps <- diff(utils::head(numbers, 100))
  steps <- steps[which(steps != 0)]
  steady <- length(steps) >= 2 && abs(mean(sign(steps))) > 0.8
  weekdays <- skips_weekends(utils::head(numbers, 100))
  evident <- c("month", if (all(abs(steps) == 1)) "year", if (weekdays) "serial", "unix")
  kinds <- if (headed) names(number_spellings) else if (steady) evident else if (are_whole_minutes(numbers)) "unix"
  shares <- vapply(kinds, function(kind) mean(matches(text, number_spellings[[kind]][1])), 1)
  shares[names(shares) == "unix" & !is_unix_time(text)] <- 0
  # Four digits may be anything, such as a time of day, so they count days only if they skip weekends.
  shares[names(shares) == "serial" & !weekdays & mean(matches(text, "^\\d{5}")) <= 0.5] <- 0
  # Matlab's day counts have six digits, as 730115 for 15 January 1973 has, but most have no month in the middle.
  shares[names(shares) == "short" & mean(matches(text, "^(69|7[0-4])(1[3-9]|[2-9]\\d|00)")) > 0.05] <- 0
  if (any(shares > 0.5)) kinds[which.max(shares >= 0.95 * max(shares))]
}

# Programs that take a date for a number write 20240112.0 or 20,240,112.
whole_digits <- function(text) {
  text <- replace_all(text, "^(\\d{6,})[.,]0+$", "\\1")
  grouped <- matches(text, "^-?\\d{1,3}([,. ]\\d{3}){2,}$")
  replace(text, grouped, replace_all(text[grouped], "[,. ]"))
}

# Small numbers are times near 1970 only if they are whole minutes.
is_unix_time <- function(text) {
  seconds <- stats::na.omit(counted_seconds(text, "unix"))
  large <- stats::median(abs(seconds)) > 1e8 || (all(seconds %% 60 == 0) && max(abs(seconds), 0) > 1e5)
  isTRUE(large && all(seconds < as.numeric(Sys.time()) + 4e7))
}

is_date_text <- function(text, spelling) {
  dated <- !is.na(counted_seconds(text, spelling))
  # Most cells of a wide file are prices, which need not be tried as written dates.
  open <- !dated & !(spelling == "text" & grepl("^-?[0-9]{1,5}[.][0-9]+$", text, perl = TRUE, useBytes = TRUE))
  dated[open] <- !is.na(date_fields(written_dates(text[open], spelling))[, 1])
  dated
}

written_dates <- function(text, spelling) {
  rule <- number_spellings[[spelling]]
  text <- whole_digits(text)
  # A program that took 1990.10 for a number has written it as 1990.1.
  text <- if (spelling == "dotted_month") replace_all(text, "[.,]1$", ".10") else text
  if (length(rule) == 2) replace_all(text, rule[1], rule[2]) else with_colons(text)
}

# The seconds in a count of days, or in Unix time of any unit. Other text gives NA.
counted_seconds <- function(text, spelling) {
  numbers <- rep(NA_real_, length(text))
  if (!spelling %in% c("serial", "unix")) {
    return(numbers)
  }
  text <- whole_digits(text)
  counted <- which(matches(text, number_spellings[[spelling]]))
  numbers[counted] <- as.numeric(sub(",", ".", text[counted], fixed = TRUE))
  if (spelling == "serial") {
    return(round(86400 * numbers))
  }
  # From 2001 on, a number's size shows its unit, so each row gets its own, as joined downloads may need. Earlier times
  # are ambiguous, and take the unit of the column's largest.
  units <- 1000^findInterval(abs(numbers), 10^c(10, 13, 16))
  if (all(numbers / units > 1e9 & numbers / units < 4e9, na.rm = TRUE)) {
    return(numbers / units)
  }
  unit <- max(units, na.rm = TRUE)
  numbers / unit / if (all(numbers %% (86400000 * unit) == 0, na.rm = TRUE)) 1000 else 1
}

# A matrix of each date's three numbers as they stand, NA for text that is no date. The column
# `order` is 0 where the text does not settle theirs, and otherwise a position in `date_orders`.
date_fields <- function(text) {
  x <- replace_all(text, "^((?:19|20)\\d\\d)-?(0\\d|1[0-2])([0-3]\\d)(?![\\d.,])", "\\1-\\2-\\3")
  timed <- grepl(":", x, fixed = TRUE)
  x[timed] <- replace_all(x[timed], clock_pattern, " ")
  worded <- matches(x, "\\p{L}")
  x[worded] <- without_words(from_quarters(x[worded]))
  x <- replace_all(x, "^[\\s,]+|[\\s,.]+$")
  x <- replace_all(x, "^(\\d{4})(?:[-/]|[-/ ]*(?=m))(m?\\d\\d?)$", "\\1-\\2-1")
  x <- replace_all(x, "^(?|(m\\d\\d?)[-/., ]+|(\\d\\d?)[-/])(\\d{4})$", "\\2-\\1-1")
  short <- "^(?:(m\\d\\d?)[-/., ']+(\\d\\d)|(\\d\\d?)[-/. ]+(m\\d\\d?))$"
  monthly <- matches(x, short)
  x[monthly] <- replace_all(x[monthly], short, "1-\\1\\4-\\2\\3")
  parts <- captures(x, "^(\\d{4}|m?\\d\\d?)[-/., ]+(m?\\d\\d?)[-/., ']+(\\d{4}|\\d\\d?)$")
  named <- array(startsWith(parts, "m"), dim(parts))
  long <- nchar(parts) == 4
  order <- ifelse(long[, 1], 3, ifelse(named[, 1], 2, ifelse(named[, 2] & long[, 3] | monthly, 1, 0)))
  numbers <- array(strtoi(sub("m", "", parts), 10), dim(parts))
  fields <- cbind(numbers, order = order, named = named[, 2], monthly = monthly)
  fields[parts[, 1] == "" | (long[, 1] & long[, 3]), ] <- NA
  fields
}

# A quarter stands for its first month.
from_quarters <- function(x) {
  for (quarter in if (any(matches(x, "q"))) 1:4) {
    mark <- sprintf("(?:q%1$d|%1$dq)", quarter)
    pattern <- paste0("^(?|(\\d{4})[-/:. ]*", mark, "|", mark, "[-/:. ']*(\\d{4}|\\d\\d))$")
    x <- replace_all(x, pattern, paste0("m", 3 * quarter - 2, " \\1"))
  }
  x
}

# Drops weekdays and filler words, and writes a month's name as "m" and its number.
without_words <- function(x) {
  x <- replace_all(x, paste0("^", vocabulary("weekday"), "\\b\\.?|\\(\\p{L}+\\)|\\b", vocabulary("weekday"), "$"))
  x <- replace_all(
    x, "(?<=\\d)(st|nd|rd|th|er)\\b|\\b(de|of|at|r|\u0433)\\b|[\u5e74\u6708\u65e5\ub144\uc6d4\uc77c]", " "
  )
  for (month in 1:12) {
    x <- replace_all(
      x, paste0("(?<!\\p{L})", vocabulary(paste0("month", month)), "(?!\\p{L})"), paste0(" m", month, " ")
    )
  }
  # Patterns ignore case, so this turns the "M" of 1990M01 into "m".
  replace_all(x, "m(?=\\d)", "m")
}

# The positions of the year, the month and the day.
date_orders <- rbind(dmy = c(3, 2, 1), mdy = c(3, 1, 2), ymd = c(1, 2, 3))

# A year of two digits is the latest that does not lie beyond next year.
dates_in_order <- function(fields, order) {
  positions <- date_orders[as.integer(ifelse(fields[, "order"] == 0, order, fields[, "order"])), , drop = FALSE]
  part <- function(k) fields[cbind(seq_len(nrow(fields)), positions[, k])]
  latest <- as.integer(format(Sys.Date(), "%Y")) + 1
  year <- ifelse(part(1) < 100, latest - (latest - part(1)) %% 100, part(1))
  # strptime() ignores what follows a date, and would read the day 2023 as the 20th. So the text ends in a mark.
  dates <- as.Date(sprintf("%d-%d-%d;", year, part(2), part(3)), format = "%Y-%m-%d;")
  replace(dates, order == 2 & fields[, "order"] == 0 & fields[, "named"] == 1, NA)
}

# The `day` of each text since 1970, the `seconds` into it, and the `offset` from UTC. `lines` has where each first
# stands. A `note` is for the report.
parse_times <- function(text, lines, spelling, date_order) {
  counted <- counted_seconds(text, spelling)
  origin <- if (spelling == "serial" && !all(is.na(counted))) day_origin(counted[!is.na(counted)] / 86400)
  counted <- counted - 86400 * unname(origin %||% 0)
  offset <- rep(if (spelling == "unix") 0 else NA_real_, length(text))
  times <- list(day = counted %/% 86400, seconds = counted %% 86400, offset = offset)
  times$note <- if (!is.null(origin)) paste0("The dates count days ", names(origin), ".")
  written <- which(is.na(counted))
  if (length(written) > 0) {
    text <- written_dates(text[written], spelling)
    times$day[written] <- parse_dates(stats::setNames(text, lines[written]), date_order)
    clock <- read_clock(text)
    times$seconds[written] <- clock$seconds
    times$offset[written] <- clock$offset
  }
  times
}

# The dates of `text`, which is named by its line numbers. One order of day, month and year must fit the whole column.
parse_dates <- function(text, date_order) {
  fields <- date_fields(text)
  orders <- if (is.null(date_order)) 1:3 else match(date_order, rownames(date_orders))
  readings <- lapply(orders, dates_in_order, fields = fields)
  invalid <- vapply(readings, function(dates) sum(is.na(dates)), 1)
  faulty <- faulty_reading(readings, invalid)
  if (!is.null(faulty)) {
    row <- which.max(is.na(readings[[faulty]]))
    abort(
      "Line ", names(text)[row], " has ", quoted(text[row]), ", which is not a date",
      if (fields[row, "order"] == 0) paste0(" in the order \"", rownames(date_orders)[orders[faulty]], "\""),
      ". Correct that line", if (!is.null(date_order)) ", or `date_order`", "."
    )
  }
  readings <- unique(readings[invalid == 0])
  prefer <- function(test) if (any(vapply(readings, test, NA))) Filter(test, readings) else readings
  readings <- prefer(runs_one_way)
  # Rows a year apart are likely only at the ends of years or months.
  readings <- prefer(function(dates) isTRUE(usual_days_apart(dates) < 300) || all(as.POSIXlt(dates + 1)$mday <= 2))
  if (length(readings) > 1) {
    row <- which.max(readings[[1]] != readings[[2]])
    abort(
      "The order of day and month is ambiguous: ", quoted(text[row]), " in line ", names(text)[row], " could be ",
      readings[[1]][row], " or ", readings[[2]][row], ". Give `date_order = \"dmy\"`, `\"mdy\"` or `\"ymd\"`."
    )
  }
  check_years(readings[[1]], fields, text)
  readings[[1]]
}

runs_one_way <- function(dates) {
  dates <- dates[!is.na(dates)]
  !is.unsorted(dates) || !is.unsorted(rev(dates))
}

usual_days_apart <- function(dates) {
  stats::median(abs(diff(as.numeric(unique(dates[!is.na(dates)])))))
}

# A reading is the column's dates under one order of day, month and year. This gives the position of the reading that is
# meant if that has impossible dates, and otherwise NULL. One impossible date must not hand the column to another
# reading that fits every row but scrambles them, as year, month, day does with 27.02.23 and 29.02.23.
faulty_reading <- function(readings, invalid) {
  if (all(invalid == 0)) {
    return(NULL)
  }
  spacing <- vapply(readings, usual_days_apart, 1)
  if (any(invalid == 0 & vapply(readings, runs_one_way, NA) & spacing < 300, na.rm = TRUE)) {
    return(NULL)
  }
  nearly <- which(invalid > 0 & invalid <= max(1, 0.05 * length(readings[[1]])) & length(readings[[1]]) >= 5)
  better <- nearly[which(5 * spacing[nearly] < min(Inf, spacing[invalid == 0]))]
  if (length(better) > 0) better[which.min(spacing[better])] else if (min(invalid) > 0) which.min(invalid)
}

# "Jan-04" is a month, unless the next row is "Jan-05": then the year is missing.
check_years <- function(dates, fields, text) {
  steps <- abs(diff(as.numeric(dates)))
  if (any(fields[, "monthly"] == 1) && all(fields[, 3] <= 31) && !isTRUE(stats::median(steps) < 300)) {
    abort(
      "Line ", names(text)[1], " has ", quoted(text[1]), ", which may be a day without its year. Save the file with ",
      "whole dates, years of four digits included."
    )
  }
}
