# What any layer may ask of a series, the list that R/input-containers.R describes.

has_dates <- function(series) {
  series$container %in% c("dated", "zoo", "xts") && is.object(series$time)
}

# The given rows of a series.
series_rows <- function(series, rows) {
  series[c("values", "time", "rows")] <- list(series$values[rows, , drop = FALSE], series$time[rows], series$rows[rows])
  series
}

last_rows <- function(series, count) {
  series_rows(series, utils::tail(seq_along(series$time), count))
}

renumbered <- function(series) {
  replace(series, "rows", list(seq_along(series$rows)))
}

# Rows as a message names them.
row_labels <- function(series, rows) {
  enumerate(if (has_dates(series)) format(series$time[rows]) else paste("row", rows))
}

# The returns as the engine gets them.
engine_values <- function(series, control) {
  values <- series$values
  if (control$zeros == "missing") {
    values[which(values == 0)] <- NA
  }
  values
}

engine_returns <- function(series, control) {
  engine_values(series, control)[, 1]
}

series_names <- function(names, count) {
  names <- names %||% rep("", count)
  blank <- is.na(names) | names == ""
  names[blank] <- paste0("series", which(blank))
  make.unique(names)
}

has_several <- function(fit) {
  ncol(fit$series$values) > 1
}

# The `numbers` of a long table, which has each one's `time` and `symbol`, in a column for each symbol.
widen <- function(frame, numbers, name) {
  time <- sort(unique(frame$time))
  symbols <- unique(frame$symbol)
  cells <- match(unclass(frame$time), unclass(time)) + length(time) * (match(frame$symbol, symbols) - 1)
  twice <- duplicated(cells)
  if (any(twice)) {
    abort(
      "`", name, "` has repeated dates: ", enumerate(paste(frame$symbol[twice], "on", format(frame$time[twice]))),
      ". Keep one row for each."
    )
  }
  values <- matrix(NA_real_, length(time), length(symbols), dimnames = list(NULL, symbols))
  values[cells] <- numbers
  list(values = values, time = time, container = "dated")
}

# For each column, whether it is known to hold changes, as of a yield, and not returns.
holds_changes <- function(series) {
  series_names(colnames(series$values), ncol(series$values)) %in% series[["changes"]]
}
