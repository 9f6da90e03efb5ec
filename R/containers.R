# Every container that users bring becomes a `latentvol_series`: a list of `values` (a matrix,
# oldest row first), `time`, `container`, `frequency` (of a ts) and `rows` (the row of the input
# that each came from).

as_table <- function(x, name) {
  if (inherits(x, "latentvol_series")) {
    return(x)
  }
  parts <- if (is.data.frame(x)) {
    frame_parts(x, name)
  } else if (inherits(x, "zoo")) {
    zoo_parts(x)
  } else if (stats::is.ts(x)) {
    list(values = x, time = as.numeric(stats::time(x)), container = "ts", frequency = stats::frequency(x))
  } else {
    list(values = x, time = iso_times(if (is.matrix(x)) rownames(x) else names(x)))
  }
  parts$values <- check_numbers(parts$values, name)
  parts$container <- parts$container %||% if (is.null(parts$time)) "plain" else "dated"
  parts$time <- parts$time %||% seq_len(nrow(parts$values))
  structure(sort_by_time(parts, name), class = "latentvol_series")
}

zoo_parts <- function(x) {
  container <- if (inherits(x, "xts")) "xts" else "zoo"
  check_installed(container, paste("A", container, "object"))
  time <- zoo::index(x)
  attr(time, "tclass") <- NULL
  if (inherits(time, "Date")) {
    attr(time, "tzone") <- NULL
  }
  list(values = zoo::coredata(x), time = time, container = container)
}

frame_parts <- function(x, name) {
  columns <- as.list(x)
  times <- lapply(columns, as_times)
  dated <- !vapply(times, is.null, NA)
  if (sum(dated) > 1) {
    abort("`", name, "` has several date columns: ", ticked(names(x)[dated]), ". Keep one.")
  }
  numeric <- vapply(columns, function(v) is.numeric(v) || is.logical(v), NA) & !dated
  # A label, such as a ticker, can be passed over. Other text may be dates or numbers misread.
  text <- !numeric & !dated & vapply(columns, function(v) length(unique(v)) > 1, NA)
  if (any(text) || !any(numeric)) {
    abort(
      "`", name, "` must have numeric columns and at most one date column, but ",
      if (any(text)) paste(ticked(names(x)[text]), "holds text") else "it has no numeric one",
      ". Convert dates with `as.Date()` and numbers with `as.numeric()`, or drop the column."
    )
  }
  time <- if (any(dated)) times[[which(dated)]] else iso_times(attr(x, "row.names"))
  values <- do.call(cbind, lapply(columns[numeric], function(v) unclass(v) + 0))
  list(values = values, time = time, container = if (is.null(time)) "plain" else "dated")
}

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

# Text counts as dates only in the one spelling that cannot be misread. Times are taken as UTC.
iso_times <- function(text) {
  date <- "^[0-9]{4}-[0-9]{2}-[0-9]{2}"
  if (!is.character(text) || length(text) == 0) {
    NULL
  } else if (all(grepl(paste0(date, "$"), text, useBytes = TRUE))) {
    as.Date(text, format = "%Y-%m-%d")
  } else if (all(grepl(paste0(date, "[ T][0-9]{2}:[0-9]{2}:[0-9.]+Z?$"), text, useBytes = TRUE))) {
    as.POSIXct(sub("T", " ", text), tz = "UTC", format = "%Y-%m-%d %H:%M:%OS")
  }
}

check_numbers <- function(values, name) {
  if (!(is.numeric(values) || is.logical(values)) || length(dim(values)) > 2) {
    abort(
      "`", name, "` must be numeric, but it is ",
      if (is.character(values) || is.factor(values)) {
        "text. Convert it with `as.numeric()`, or read the file with `read_prices()`."
      } else {
        paste0(describe(values), ". Give a vector, matrix, time series or data frame.")
      }
    )
  }
  if (NROW(values) > limits$returns) {
    abort(
      "`", name, "` has ", count_text(NROW(values)), " rows, but the limit is ",
      count_text(limits$returns), ". Use a part of it."
    )
  }
  numbers <- matrix(as.double(values), NROW(values), NCOL(values))
  colnames(numbers) <- if (is.matrix(values)) colnames(values)
  numbers
}

sort_by_time <- function(parts, name) {
  time <- parts$time
  parts$rows <- seq_along(time)
  if (anyNA(time)) {
    abort("`", name, "` has no valid date in row ", enumerate(which(is.na(time))), ". Correct or drop it.")
  }
  if (is.unsorted(unclass(time), strictly = TRUE)) {
    if (anyDuplicated(time)) {
      abort(
        "`", name, "` has repeated dates: ", enumerate(format(unique(time[duplicated(time)]))),
        ". Keep one row for each."
      )
    }
    parts$rows <- order(time)
    parts$time <- time[parts$rows]
    parts$values <- parts$values[parts$rows, , drop = FALSE]
  }
  parts
}

has_dates <- function(series) {
  series$container %in% c("dated", "zoo", "xts") && is.object(series$time)
}

# Rows as a message names them.
row_labels <- function(series, rows) {
  enumerate(if (has_dates(series)) format(series$time[rows]) else paste("row", rows))
}

# A value for each row, in the container that the series came in. Dates become names where the
# container has no other place for them.
in_container <- function(values, series) {
  container <- series$container
  if (container == "ts") {
    return(stats::ts(values, start = series$time[1], frequency = series$frequency))
  }
  if (container %in% c("zoo", "xts") && requireNamespace(container, quietly = TRUE)) {
    return(if (container == "xts") xts::xts(values, series$time) else zoo::zoo(values, series$time))
  }
  if (has_dates(series) && is.matrix(values)) {
    rownames(values) <- format(series$time)
  } else if (has_dates(series)) {
    names(values) <- format(series$time)
  }
  values
}
