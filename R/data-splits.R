# Share splits: taking them out of returns, and noticing those that are still in.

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

# New shares for old, in the splits and the reverse splits that companies make.
split_ratios <- local({
  whole <- c(2:8, 10, 12, 15, 20, 25, 30, 40, 50, 100)
  rbind(cbind(new = c(whole, 3, 4, 5), old = c(rep(1, length(whole)), 2, 3, 4)), cbind(1, whole))
})

# The `rows` of the returns that look like splits, and the `names` of those. `scale` is that of log returns, if known.
find_splits <- function(values, scale = NULL) {
  known <- which(values != 0 & !values %in% missing_codes)
  if (length(known) < 10) {
    return(NULL)
  }
  # Without a `scale`, the units are guessed: a median move is rarely above 0.035 as a fraction, and rarely below that
  # in per cent.
  moves <- values[known] / (scale %||% if (stats::median(abs(values[known])) < 0.035) 1 else 100)
  jumps <- which(abs(moves) > 0.19)
  names <- vapply(jumps, jump_name, "", moves = moves, guessed = is.null(scale))
  # Some ratio lies near any jump. So a match proves little in a series that makes other jumps of about that size, as a
  # coin does.
  unexplained <- abs(moves[jumps[!nzchar(names)]])
  rare <- vapply(abs(moves[jumps]), function(size) sum(unexplained > size * 2 / 3) < 2, NA)
  list(rows = known[jumps][nzchar(names) & rare], names = names[nzchar(names) & rare])
}

# The name of the split that the move in a `row` looks like, or "". The units of the moves may be `guessed`.
jump_name <- function(row, moves, guessed) {
  move <- moves[row]
  around <- function(offsets) moves[intersect(row + offsets, seq_along(moves))]
  near <- moves[setdiff(utils::head(max(1, row - 20):length(moves), 21), row)]
  sd <- sqrt(pi / 2) * mean(abs(near), trim = 0.05)
  undone <- any(abs(move + around(c(-5:-1, 1:5))) < 0.1 * abs(move))
  # A split stands alone. A change of units makes the later returns large too, and a crash has aftershocks.
  rescaled <- isTRUE(stats::median(abs(around(1:10))) > abs(move) / 6)
  aftershocks <- abs(move) < 25 * sd && isTRUE(stats::median(abs(around(1:5))) > 1.5 * sd)
  # Returns that are small and nearly all gains are a bill's in per cent, and not a share's in fractions.
  bill <- guessed && mean(near) > 0.8 * mean(abs(near))
  if (undone || rescaled || aftershocks || bill || sd >= 0.15) {
    return("")
  }
  simple <- if (guessed && move > -1 && move < -0.45) split_name(log1p(move), sd, strict = TRUE)
  split_name(move, sd) %||% simple %||% ""
}

# The split's name, such as "3 for 2", if a log return is that split plus an ordinary day's move, whose size is `sd`.
# Real crashes come near such ratios: Apple fell by 0.731 on 2000-09-29, where two for one is 0.693, and falls near five
# for four or four for three are common. None of those was both beyond 25 standard deviations and close to a ratio. So a
# jump that could be a crash must lie within 0.035 of the ratio, and is never taken for one of the two smallest ratios.
# With `strict`, any jump could be a crash.
split_name <- function(move, sd, strict = FALSE) {
  jumps <- log(split_ratios[, "old"] / split_ratios[, "new"])
  nearest <- which.min(abs(move - jumps))
  size <- abs(jumps[nearest])
  beyond_crashes <- !strict && (abs(move) > 25 * sd || size > 1)
  room <- if (size < 0.4) 2 * sd * beyond_crashes else min(max(0.02, 4 * sd), if (beyond_crashes) 0.15 else 0.035)
  if (abs(move) > 6 * sd && abs(move - jumps[nearest]) < room) {
    paste(split_ratios[nearest, "new"], "for", split_ratios[nearest, "old"])
  }
}

split_text <- function(subject, series, rows, names) {
  paste0(
    subject, " seems to have a split that was not adjusted: ",
    enumerate(paste(names, "at", vapply(rows, row_labels, "", series = series))), ". Use adjusted prices, or give ",
    "`splits` to `log_returns()`. Setting the price to NA would keep the jump."
  )
}
