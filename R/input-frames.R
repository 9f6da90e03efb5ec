# The parts of a data frame: which column holds the dates, which the symbols, and which the numbers.

frame_parts <- function(x, name, levels = NULL) {
  frame <- split_frame(x, name, regressors = !is.null(levels))
  columns <- frame$columns
  if (!is.null(frame$symbol)) {
    return(widen(frame, long_values(frame, name), name))
  }
  if (!is.null(levels)) {
    levels <- factor_levels(columns, levels)
    columns[names(levels)] <- Map(dummies, columns[names(levels)], levels, names(levels), name)
  }
  numeric <- vapply(columns, holds_numbers, NA)
  # A column of constant text, such as a ticker, is ignored. Text that varies may be misread dates or numbers, so it is
  # refused.
  text <- !numeric & vapply(columns, varies, NA)
  if (any(text) || !any(numeric)) {
    abort(
      "`", name, "` must have numeric columns and at most one date column, but ",
      if (any(text)) paste(ticked(names(columns)[text]), "holds text") else "it has no numeric one",
      ". Convert dates with `as.Date()`", if (!is.null(levels)) ", categories with `factor()`",
      " and numbers with `as.numeric()`, or drop the column."
    )
  }
  values <- do.call(cbind, lapply(columns[numeric], function(v) if (is.matrix(v)) unclass(v) + 0 else plain_numbers(v)))
  list(values = values, time = frame$time, container = if (is.null(frame$time)) "plain" else "dated", levels = levels)
}

holds_numbers <- function(column) {
  is.numeric(column) || is.logical(column)
}

# A data frame's `time` and its other `columns`. A long one also has each row's `symbol`.
split_frame <- function(x, name, regressors = FALSE) {
  columns <- lapply(x, function(v) if (inherits(v, "integer64")) plain_numbers(v) else v)
  times <- lapply(columns, as_times)
  row_times <- iso_times(attr(x, "row.names"))
  if (all(vapply(times, is.null, NA)) && is.null(row_times) && length(columns) > 1) {
    times <- Map(number_times, columns, names(columns), regressors)
    times[duplicated(!vapply(times, is.null, NA))] <- list(NULL)
  }
  dated <- !vapply(times, is.null, NA)
  if (sum(dated) > 1) {
    abort("`", name, "` has several date columns: ", ticked(names(x)[dated]), ". Keep one.")
  }
  frame <- list(time = if (any(dated)) times[[which(dated)]] else row_times, columns = columns[!dated])
  if (any(dated) && !regressors) with_symbols(frame) else frame
}

# A matrix too may keep its dates in a column.
has_date_column <- function(x) {
  is.matrix(x) && is.numeric(x) && !is.object(x) && ncol(x) > 1 && !is.null(compact_dates(x[, 1]))
}

symbol_headings <- c("symbol", "sym", "ticker", "tic", "id", "permno", "gvkey", "code", "series", "asset", "name")

# A table is long if a column of labels tells apart the rows that share a date.
with_symbols <- function(frame) {
  columns <- frame$columns
  named <- ascii_lower(names(columns)) %in% symbol_headings
  text <- !vapply(columns, holds_numbers, NA)
  candidates <- if (anyDuplicated(frame$time)) text | named else text & named
  labels <- which(candidates & vapply(columns, varies, NA))
  if (length(labels) == 0) {
    return(frame)
  }
  # Text that seldom repeats is no symbol, unless its heading says so.
  if (!any(named[labels]) && 2 * length(unique(columns[[labels[1]]])) > length(frame$time)) {
    return(frame)
  }
  frame$symbol <- as.character(columns[[labels[which.max(named[labels])]]])
  frame$columns <- columns[!text & !named]
  frame
}

# The one column of numbers of a long table.
long_values <- function(frame, name) {
  if (length(frame$columns) != 1) {
    abort(bars_text(names(frame$columns), name) %||% paste0(
      "`", name, "` has a row for each symbol and date, so it must have one column of numbers, but it has ",
      if (length(frame$columns) == 0) "none" else ticked(names(frame$columns)), ". Keep the date, the symbol and one."
    ))
  }
  unlabelled <- which(is.na(frame$symbol) | is.na(frame$time))
  if (length(unlabelled) > 0) {
    abort("`", name, "` has no symbol or no valid date in row ", enumerate(unlabelled), ". Correct or drop it.")
  }
  as.double(frame$columns[[1]])
}

# The levels of the factors, by column: those already `known`, or else those that occur.
factor_levels <- function(columns, known) {
  if (length(known) > 0) {
    return(known[names(known) %in% names(columns)])
  }
  found <- lapply(Filter(is.factor, columns), function(column) levels(droplevels(column)))
  found[lengths(found) > 1]
}

# A column of zeros and ones for each level but the first, named as lm() names them.
dummies <- function(column, levels, heading, name) {
  codes <- match(as.character(column), levels)
  unknown <- unique(as.character(column)[is.na(codes) & !is.na(column)])
  if (length(unknown) > 0) {
    abort(
      "In `", name, "`, `", heading, "` has the level ", quoted(unknown), ", which the fit never saw. Use ",
      quoted(levels, "or"), ", or refit."
    )
  }
  if (length(levels) > limits$regressors) {
    abort("In `", name, "`, `", heading, "` has ", length(levels), " levels: too many. Use numbers, or merge some.")
  }
  structure(outer(codes, seq_along(levels)[-1], "==") + 0, dimnames = list(NULL, paste0(heading, levels[-1])))
}
