# Reading, stage 8: from rows of values to a data frame with a column for each series.

# Each value's `series` (a position in `names`), `day`, `seconds`, `offset`, `line` and `value`.
stack_blocks <- function(blocks) {
  field <- function(name) unlist(lapply(blocks, function(b) rep(b[[name]], length(b$values))), use.names = FALSE)
  values <- unlist(lapply(unname(blocks), `[[`, "values"), recursive = FALSE)
  list(
    names = names(values), series = rep(seq_along(values), lengths(values)), day = field("day"),
    seconds = field("seconds"), offset = field("offset"), line = field("line"),
    value = unlist(values, use.names = FALSE)
  )
}

# The `frame`, on the union of the dates, each value's `cell` in it, the number of `repeats` that were dropped, and
# `notes` for the report.
spread_series <- function(rows, noun, dated, tz = NULL) {
  times <- settle_times(rows, tz)
  cells <- series_cells(rows, times$time)
  date <- if (is.null(times$zone)) .Date(cells$time) else .POSIXct(cells$time, times$zone)
  values <- matrix(NA_real_, length(date), length(rows$names))
  known <- which(!is.na(rows$value))
  # Of values that share a cell, the latest stays.
  known <- if (length(cells$again) > 0 && runs_backwards(times$time)) rev(known) else known
  values[cells$cell[known]] <- rows$value[known]
  twice <- c(cells$first, cells$again)
  clash <- twice[which(rows$value[twice] != values[cells$cell[twice]])]
  may_be_ticks <- noun == "price" && !is.null(times$zone)
  if (length(clash) > 0 && !(may_be_ticks && are_ticks(rows, cells, values, clash))) {
    repeated <- unique(date[(cells$cell[clash] - 1) %% length(date) + 1])
    abort(
      "The file has repeated dates: ", enumerate(format(repeated)),
      ", with different ", noun, "s, as in lines ", enumerate(rows$line[cells$cell == cells$cell[clash[1]]]),
      ". Keep one row for each, or pick a series with `symbol`."
    )
  }
  columns <- lapply(seq_along(rows$names), function(k) values[, k])
  names(columns) <- make.unique(c("date", rows$names))[-1]
  list(
    frame = list2DF(c(if (dated) list(date = date), columns)), repeats = length(unique(rows$line[cells$again])),
    notes = c(times$notes, if (length(clash) > 0) "Of prices that share a time, the last counts."), cell = cells$cell
  )
}

# Whether different prices at one time are ticks. Ticks follow each other in the file, and differ about as much as
# successive prices do. That is not so for two series without a symbol, or two downloads that overlap.
are_ticks <- function(rows, cells, values, clash) {
  runs <- rle(cells$cell[order(rows$series)])$values
  within <- stats::median(abs(rows$value[clash] / values[cells$cell[clash]] - 1), na.rm = TRUE)
  between <- apply(values, 2, function(prices) mean(abs(diff(log(prices[which(prices > 0)])))))
  !any(cells$cell[clash] %in% runs[duplicated(runs)]) && isTRUE(within <= max(0.002, 5 * between, na.rm = TRUE))
}

# Each value's `cell` in the table of `time` by series. `again` has the positions of the values whose cell is already
# taken, and `first` those of the values that took it.
series_cells <- function(rows, time) {
  times <- sort(unique(time))
  if (as.numeric(length(times)) * length(rows$names) > limits$cells) {
    abort(
      "The file has ", if (!is.null(rows$symbols)) "the bars of ", count_text(length(rows$symbols %||% rows$names)),
      " series on ", count_text(length(times)), " dates, but the limit is ", count_text(limits$cells),
      " values. Pick some with `symbol` or `column`."
    )
  }
  cell <- match(time, times) + length(times) * (rows$series - 1L)
  again <- which(duplicated(cell))
  list(time = times, cell = cell, again = again, first = if (length(again) > 0) match(cell[again], cell))
}
