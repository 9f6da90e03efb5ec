# Taking share splits out of returns.

# The `returns` of a `table` of prices, without the jumps of the `splits`. A split acts on the first price that is dated
# on or after it, unless that is the series' first.
without_splits <- function(returns, table, splits, scale) {
  if (is.null(splits)) {
    return(returns)
  }
  splits <- check_splits(splits, table)
  times <- split_times(splits$date, table)
  unexpected <- NULL
  for (i in which(!is.na(splits$column))) {
    column <- splits$column[i]
    row <- which(times[[2]] >= times[[1]][i] & !is.na(table$values[, column]))[1] - 1
    if (isTRUE(row > 0) && !is.na(returns[row, column])) {
      before <- returns[row, column]
      returns[row, column] <- before + scale * log(splits$ratio[i])
      unexpected <- c(unexpected, if (abs(returns[row, column]) > abs(before) + 0.1 * scale) i)
    }
  }
  if (length(unexpected) > 0) {
    warn(
      "The prices do not show the split of ", enumerate(format(splits$date[unexpected])), ", so taking it out makes a ",
      "jump. They may be adjusted already. Or check its date, and its `ratio`: 2 is two new shares for one.",
      kind = "split"
    )
  }
  returns
}

# A list of each split's `date`, `ratio` and `column`, which is NA for a series that the prices lack.
check_splits <- function(splits, table) {
  if (!is.list(splits) || !all(c("date", "ratio") %in% names(splits))) {
    abort("`splits` must be a data frame with the columns `date` and `ratio`, and `series` for several series.")
  }
  splits <- as.data.frame(splits)
  bad <- if (is.numeric(splits$ratio)) which(!is.finite(splits$ratio) | splits$ratio <= 0) else seq_len(nrow(splits))
  if (length(bad) > 0) {
    abort(
      "In `splits`, `ratio` must be a positive number, such as 1.5 for three new shares for two, but row ", bad[1],
      " has ", describe(as.vector(splits$ratio[bad[1]])), "."
    )
  }
  splits$column <- split_columns_of(splits[["series"]], table, nrow(splits))
  twice <- which(duplicated(splits[c("date", "column")]) & !is.na(splits$column))
  if (length(twice) > 0) {
    abort("`splits` has the split of ", format(splits$date[twice[1]]), " twice. Keep one row for each.")
  }
  splits
}

split_columns_of <- function(series, table, count) {
  names <- colnames(table$values)
  columns <- match(as.character(series), names)
  if (ncol(table$values) == 1 && !varies(series) && all(is.na(columns))) {
    return(rep(1, count))
  }
  if (is.null(series) || (count > 0 && all(is.na(columns)))) {
    abort(
      "`splits` needs a column `series` that names each split's column of the prices",
      if (!is.null(names)) paste0(": ", quoted(names, "or")), ". For one series, give only its own splits."
    )
  }
  if (anyNA(columns)) {
    inform("The prices have no series ", quoted(unique(series[is.na(columns)])), ", so those splits are not used.")
  }
  columns
}

# The times of the splits and of the prices, on one scale. Prices without dates have their row numbers, or the times of
# their ts.
split_times <- function(date, table) {
  time <- if (!is.numeric(date)) as_times(date) else if (has_dates(table)) compact_dates(date) else date
  kinds <- lapply(list(time, table$time), function(time) list(time = time, container = "dated"))
  times <- if (!is.null(time) && !anyNA(time)) common_times(kinds[[1]], kinds[[2]])
  if (is.null(times) && length(date) > 0) {
    abort(
      "In `splits`, `date` must have ", if (has_dates(table)) "a date" else "a row number or time of the prices",
      " in every row, but it is ", describe(date), ".", if (has_dates(table)) " Convert it with `as.Date()`."
    )
  }
  times
}

# The `table` of prices in today's shares. `shares` has the number of those for each one of some `series` that was held
# on some `dates`. A split after the last price has not happened yet.
restated_shares <- function(table, splits, series, dates) {
  splits <- check_splits(splits, table)
  times <- split_times(splits$date, table)
  held <- if (has_dates(table)) common_times(list(time = dates, container = "dated"), table)
  shares <- rep(1, length(series))
  for (i in which(!is.na(splits$column) & times[[1]] <= max(times[[2]], -Inf))) {
    column <- splits$column[i]
    before <- times[[2]] < times[[1]][i]
    table$values[before, column] <- table$values[before, column] / splits$ratio[i]
    earlier <- which(series == colnames(table$values)[column] & held[[1]] < held[[2]][which.min(before)])
    shares[earlier] <- shares[earlier] * splits$ratio[i]
  }
  list(table = table, shares = shares)
}
