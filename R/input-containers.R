# Every container that users bring becomes a `latentvol_series`: a list of `values` (a matrix,
# oldest row first), `time`, `container`, `frequency` (of a ts) and `rows` (the row of the input
# that each came from). With `levels`, a list that may be empty, a data frame's factors become dummies. With
# `repeats`, rows may share a time. `changes` names any columns that log_returns() only differenced.

as_table <- function(x, name, levels = NULL, repeats = FALSE) {
  if (inherits(x, "latentvol_series")) {
    return(x)
  }
  parts <- if (is.data.frame(x) || has_date_column(x)) {
    frame_parts(as.data.frame(x), name, levels)
  } else if (inherits(x, "zoo")) {
    zoo_parts(x)
  } else if (stats::is.ts(x)) {
    list(values = x, time = as.numeric(stats::time(x)), container = "ts", frequency = stats::frequency(x))
  } else {
    list(values = x, time = iso_times(if (is.matrix(x)) rownames(x) else names(x)))
  }
  parts$values <- check_numbers(parts$values, name)
  parts$changes <- attr(x, "changes")
  parts$container <- parts$container %||% if (is.null(parts$time)) "plain" else "dated"
  parts$time <- parts$time %||% seq_len(nrow(parts$values))
  structure(sort_by_time(parts, name, repeats), class = "latentvol_series")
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
  numbers <- matrix(plain_numbers(values), NROW(values), NCOL(values))
  colnames(numbers) <- if (is.matrix(values)) colnames(values)
  numbers
}

# Turns an integer64 into doubles, and keeps its names. Any other value stays as it is.
without_class <- function(x) {
  if (inherits(x, "integer64")) stats::setNames(plain_numbers(x), names(x)) else x
}

# unlist() would turn a factor into the code of its level, and a date into a count of days.
check_numeric_parts <- function(parts, name) {
  other <- which(!vapply(parts, holds_numbers, NA))
  if (length(other) > 0) {
    abort(
      "`", name, "` must be numbers, but ", ticked(names(parts)[other[1]] %||% other[[1]]), " is of class ",
      class(parts[[other[1]]])[1], ". Convert it with `as.numeric(as.character())`."
    )
  }
}

sort_by_time <- function(parts, name, repeats) {
  time <- parts$time
  parts$rows <- seq_along(time)
  if (anyNA(time)) {
    abort("`", name, "` has no valid date in row ", enumerate(which(is.na(time))), ". Correct or drop it.")
  }
  if (is.unsorted(unclass(time), strictly = TRUE)) {
    if (!repeats && anyDuplicated(time)) {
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
