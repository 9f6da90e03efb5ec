# Recognising dates and times, and comparing those of two series.

# A column as dates or times, or NULL if it is neither.
as_times <- function(column) {
  if (inherits(column, "Date")) {
    .Date(as.numeric(column))
  } else if (inherits(column, "POSIXt")) {
    as.POSIXct(column)
  } else if (inherits(column, c("yearmon", "yearqtr"))) {
    column
  } else if (is.character(column) || is.factor(column)) {
    iso_times(as.character(column))
  }
}

# Text counts as dates only in the one spelling that cannot be misread. From R 4.3, as.character() writes midnight as a
# bare date, so those may stand among times. Times with offsets keep their own clock, and others are labelled UTC.
iso_times <- function(text) {
  date <- "^[0-9]{4}-[0-9]{2}-[0-9]{2}"
  clock <- "([ T][0-9]{2}:[0-9]{2}(:[0-9.]+)? ?(Z|UTC|GMT|[+-][0-9]{2}(:?[0-9]{2})?)?)?$"
  is_iso <- function(text) all(grepl(paste0(date, clock), text, perl = TRUE, useBytes = TRUE))
  if (!is.character(text) || length(text) == 0 || !is_iso(text[1]) || !is_iso(text)) {
    return(NULL)
  }
  days <- by_distinct(substr(unname(text), 1, 10), function(x) as.Date(x, format = "%Y-%m-%d"))
  if (all(nchar(text) == 10)) {
    return(days)
  }
  read <- by_distinct(substring(text, 12), read_clock)
  offsets <- replace(read$offset, is.na(read$offset), 0)
  instants <- 86400 * as.numeric(days) + replace(read$seconds, read$seconds > 86400, NA) - offsets
  zone <- if (any(offsets != 0) && !anyNA(instants)) zone_with_offsets(instants, offsets)
  .POSIXct(instants, zone %||% "UTC")
}

time_headings <-
  "(^|[^a-z])(date|dates|datum|caldt|datadate|datetime|time|timestamp|day|month|year|period|yyyymm(dd)?)$"

# A column of numbers as times, or NULL. 20210104 is a date under any heading, and so is Unix time in whole minutes.
# Under a heading such as "date", so are 202101 and any Unix time, and other numbers give the order of the rows, unless
# they may be a regressor.
number_times <- function(column, heading, regressor) {
  if (!is.numeric(column) || !is.null(dim(column))) {
    return(NULL)
  }
  heading <- ascii_lower(heading)
  if (!grepl(time_headings, heading)) {
    return(compact_dates(column) %||% if (!regressor && are_whole_minutes(column)) unix_times(column))
  }
  ordering <- if (regressor) heading == "date" else grepl("dat|time", heading) || !anyDuplicated(column)
  compact_dates(column) %||% compact_dates(100 * column + 1) %||% unix_times(column) %||% if (ordering) column
}

compact_dates <- function(numbers) {
  known <- numbers[!is.na(numbers)]
  if (length(known) > 0 && known[1] > 1.7e7 && all(known > 1.7e7 & known < 2.2e7 & known == round(known))) {
    dates <- as.Date(sprintf("%.0f", numbers), format = "%Y%m%d")
    if (identical(is.na(dates), unname(is.na(numbers)))) dates
  }
}

# Seconds since 1970, or milli-, micro- or nanoseconds, from 1973 to 2100, as seconds. Other numbers give NULL.
unix_seconds <- function(numbers) {
  unit <- Find(function(unit) isTRUE(all(numbers > 1e8 * unit & numbers < 4.1e9 * unit)), 1000^(0:3))
  if (!is.null(unit)) numbers / unit
}

# Local midnights give their dates.
unix_times <- function(numbers) {
  seconds <- unix_seconds(numbers)
  if (!is.null(seconds)) {
    early <- if (length(unique(seconds %% 86400)) <= 3) is_next_midnight(seconds)
    if (any(early)) .Date(seconds %/% 86400 + early) else .POSIXct(seconds, "UTC")
  }
}

# Bars are stamped on whole minutes. A volume may be as large as Unix time, but even a round one is a multiple of 60 in
# only one row of three. Nothing else is as large as a count of nanoseconds.
are_whole_minutes <- function(numbers) {
  seconds <- unix_seconds(numbers)
  enough <- length(unique(seconds)) >= if (isTRUE(numbers[1] > 1e17)) 2 else 8
  enough && all(round(seconds, 3) %% 60 == 0)
}

# The times of two series as numbers on one scale, or NULL if they cannot be compared. The coarser
# kind of time sets the scale.
common_times <- function(one, other) {
  if (one$container == "plain" || other$container == "plain") {
    return(NULL)
  }
  times <- list(one$time, other$time)
  is <- function(...) vapply(times, inherits, NA, c(...))
  calendar <- is("Date", "POSIXt")
  if (all(calendar)) {
    return(lapply(if (all(is("POSIXt"))) times else lapply(times, calendar_days), as.numeric))
  }
  if (any(calendar)) {
    if (!any(is("yearmon", "yearqtr"))) {
      return(NULL)
    }
    months <- if (any(is("yearqtr"))) 3 else 1
    parts <- as.POSIXlt(times[[which(calendar)]])
    times[[which(calendar)]] <- 1900 + parts$year + (parts$mon %/% months) * months / 12
  }
  if (all(vapply(times, function(time) is.numeric(unclass(time)), NA))) {
    lapply(times, function(time) round(as.numeric(time), 6))
  }
}

# The `seconds` from midnight, zero for text without a time, and the `offset` from UTC, NA where there is none.
read_clock <- function(text) {
  clock <- captures(text, clock_pattern)
  number <- function(k) as.numeric(paste0("0", sub(",", ".", clock[, k], fixed = TRUE)))
  hour <- ifelse(clock[, 4] == "", number(1), number(1) %% 12 + 12 * (ascii_lower(clock[, 4]) == "p"))
  named <- 3600 * unname(zone_abbreviations[ascii_lower(clock[, 5])])
  list(
    seconds = 60 * (60 * hour + number(2)) + number(3),
    offset = ifelse(clock[, 6] == "", named, ifelse(clock[, 6] == "-", -60, 60) * (60 * number(7) + number(8)))
  )
}

# The groups are the hour, the minute, the second, AM or PM, the zone's abbreviation, and the offset's sign, hours and
# minutes.
clock_pattern <- paste0(
  "(?:(?<=\\d)T|(?<![\\d:]))(\\d{1,2}):(\\d\\d)(?::(\\d\\d(?:[.,]\\d+)?))?\\s*(?:([ap])\\.?m\\.?)?",
  "\\s*(z|uhr|utc|gmt|[a-z]{1,3}t\\b)?\\s*(?:([+-])(\\d\\d?):?(\\d\\d)?)?"
)
