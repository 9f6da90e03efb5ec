# Dates that are written as a count of days. Programs count from different days, and a file does not say from which.

# The count that each program gives to 1 January 1970.
day_origins <- c(
  "as spreadsheets do" = 25569, "from 1960, as Stata and SAS do" = 3653, "from 1970, as R does" = 0,
  "from the year 0, as Matlab does" = 719529, "from the year 1, as Python does" = 719163,
  "as Julian dates do" = 2440587.5
)

# The element of `day_origins` under which the counts are past days and, if they are daily, no weekends. If that leaves
# several, the first is taken, with a warning.
day_origin <- function(counts) {
  counts <- sort(counts[!duplicated(floor(counts))])
  weekdays_under <- function(origin) weekday_of(counts - origin)
  prefer <- function(origins, good) if (any(good)) origins[good] else origins
  started <- day_origins[min(counts) - day_origins > as.numeric(as.Date("1700-01-01"))]
  past <- max(counts) - started < as.numeric(Sys.Date()) + 366
  origins <- if (any(past)) started[past] else started[which.max(started)]
  daily <- length(counts) >= 5 && stats::median(diff(floor(counts))) == 1
  avoids_weekends <- vapply(origins, function(origin) mean(weekdays_under(origin) > 5) < 0.03, NA)
  origins <- prefer(origins, daily & avoids_weekends)
  # Some markets trade on Sundays, but a week of five days that has a Saturday is most likely shifted.
  week <- unique(weekdays_under(origins[1]))
  shifted <- daily && length(week) == 5 && 6 %in% week
  if (length(origins) > 1 || shifted) {
    warn_of_origin(counts[1], origins)
  }
  origins[1]
}

warn_of_origin <- function(count, origins) {
  readings <- paste0(format(.Date(floor(count - origins))), " (counting ", names(origins), ")")
  warn(
    "The dates are counts of days, and ", format(count, scientific = FALSE), " is read as ", readings[1], ". But ",
    if (length(origins) > 1) {
      paste("it may be", enumerate(readings[-1], "or"))
    } else {
      "that puts many rows on a weekend, as a count from another day would, such as 1904 in an old Mac's spreadsheet"
    },
    ". If the reading is wrong, save the file with its dates written out.", kind = "dates"
  )
}

# Whether the numbers of successive rows go day by day, and skip the same two days of each week.
skips_weekends <- function(numbers) {
  steps <- abs(diff(unique(numbers)))
  isTRUE(length(steps) >= 10 && stats::median(steps) == 1 && length(unique(numbers %% 7)) == 5)
}
