# Splitting the data of many series, and their inputs, into a part for each.

split_series <- function(series, name = "series") {
  parts <- if (is.data.frame(series) || has_date_column(series)) {
    split_columns(split_frame(as.data.frame(series), name))
  } else if (length(dim(series)) == 2) {
    stats::setNames(lapply(seq_len(ncol(series)), function(column) series[, column]), colnames(series))
  } else if (is.list(series)) {
    series
  }
  if (length(parts) == 0) {
    abort("`", name, "` must be a list, matrix or data frame that holds series, but it is ", describe(series), ".")
  }
  warn_each(of_kind("bars", bars_text(names(parts), name)))
  stats::setNames(parts, series_names(names(parts), length(parts)))
}

# A data frame for each column, or for each symbol with just its own rows.
split_columns <- function(frame) {
  dates <- if (!is.null(frame$time)) list(date = frame$time)
  if (is.null(frame$symbol)) {
    return(lapply(frame$columns, function(column) list2DF(c(dates, list(y = column)))))
  }
  split(list2DF(c(dates, list(y = long_values(frame, "series")))), factor(frame$symbol, unique(frame$symbol)))
}

# The arguments for each series. An input that is a list, or a measure with several columns, has a part for each.
# So has a calendar of `events` that names its series.
own_arguments <- function(arguments, names, prefix = "") {
  each <- rep(list(arguments), length(names))
  for (input in intersect(input_names("argument"), names(arguments))) {
    given <- arguments[[input]]
    parts <- if (is_plain_list(given) || (input == "realized" && has_several_measures(given))) split_series(given)
    unnamed <- identical(names(parts), series_names(NULL, length(names)))
    rows <- if (unnamed) seq_along(names) else match(names, names(parts))
    if (!is.null(parts) && anyNA(rows)) {
      abort("`", prefix, input, "` has no part for ", ticked(names[is.na(rows)]), ". Name its parts after the series.")
    }
    for (k in seq_along(names)[!is.null(parts)]) {
      each[[k]][input] <- list(parts[[rows[k]]])
    }
  }
  events <- arguments[["events"]]
  column <- if (is.data.frame(events)) which(ascii_lower(names(events)) %in% symbol_headings)[1]
  for (k in seq_along(names)[isTRUE(column > 0)]) {
    owners <- ticker_keys(label_text(events[[column]]))
    each[[k]]$events <- events[is.na(owners) | owners == ticker_keys(names[k]), ]
  }
  each
}

is_plain_list <- function(x) {
  identical(class(x), "list")
}

has_several_measures <- function(x) {
  length(dim(x)) == 2 && !identical(names(x), c("date", "return", "variance")) && length(split_series(x)) > 1
}

split_new_data <- function(newdata, names) {
  one_day <- is.atomic(newdata) && is.null(dim(newdata)) && !is.object(newdata)
  lone <- length(names) == 1 && !is.list(newdata) && is.null(dim(newdata)) && !any(names(newdata) %in% names)
  parts <- split_series(if (lone) list(newdata) else if (one_day) as.list(newdata) else newdata, "newdata")
  unnamed <- identical(names(parts), series_names(NULL, length(names)))
  if (unnamed) stats::setNames(parts, names) else parts
}
