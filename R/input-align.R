# Lining up a side input, such as regressors, with the returns.

# The `rows` of `table` that belong to those of `series`, with the `series` itself, which may have been
# put in order or have lost returns, and `warnings`. Rows are matched by time if both have comparable times. An
# `optional` input may lack some.
match_rows <- function(table, series, name, optional = FALSE) {
  times <- input_times(table, series)
  if (is.null(times)) {
    return(match_positions(table, series, name))
  }
  rows <- match(times[[2]], times[[1]])
  lacking <- which(is.na(rows) & !is.na(series$values[, 1]))
  if (anyDuplicated(times[[1]]) || anyDuplicated(times[[2]])) {
    abort("`", name, "` and the returns differ in frequency. Give one row of `", name, "` for each return.")
  }
  if (length(lacking) == 0) {
    return(list(rows = rows, series = series))
  }
  by_index <- !has_dates(table) || !has_dates(series)
  if (by_index && nrow(table$values) == length(rows) && !all(c(table$container, series$container) == "ts")) {
    return(match_indices(rows, lacking, table, series, name))
  }
  if (optional) {
    doubt <- if (length(lacking) > sum(!is.na(rows))) {
      paste0(
        "`", name, "` has no row for most of the returns: it runs from ", format(table$time[1]), " to ",
        format(table$time[length(table$time)]), ". Those days count with their returns alone. Check its dates."
      )
    }
    return(list(rows = rows, series = series, warnings = c(alignment = doubt)))
  }
  abort(
    "The dates of `", name, "` (", ticked(colnames(table$values)), ") do not cover those of the returns: it lacks ",
    enumerate(format(series$time[lacking])), ". Add those rows, or drop their returns."
  )
}

# The times of an input and of the returns, on one scale. Sources date a month by its first day, its last or its last
# trading day, so monthly rows are matched by their calendar month. The same holds for quarters and years.
input_times <- function(table, series) {
  months <- c(months_a_row(table), months_a_row(series))
  if (length(months) == 0 || !has_calendar(table$time) || !has_calendar(series$time)) {
    return(common_times(table, series))
  }
  periods <- lapply(list(table$time, series$time), function(time) month_numbers(time) %/% min(months))
  if (any(vapply(periods, anyDuplicated, 1L) > 0)) common_times(table, series) else periods
}

# Matches an input that is as long as the returns, but has another index. A large overlap mostly means that it is
# lagged, so rows are matched by index. If under half of them match, the indices are unrelated, and rows are paired in
# order.
match_indices <- function(rows, lacking, table, series, name) {
  opening <- paste0("The index of `", name, "` is not that of the returns. ")
  if (2 * length(lacking) > length(rows)) {
    matched <- match_positions(table, series, name)
    matched$warnings <- c(alignment = paste0(opening, "They barely overlap, so the rows are paired in order."))
    return(matched)
  }
  series$values[lacking, ] <- NA
  list(rows = rows, series = series, warnings = c(alignment = paste0(
    opening, "They are matched by index, and the returns at ", enumerate(series$time[lacking]), " are left out, since ",
    "it has no row for them. To pair the rows in order, use `zoo::coredata()`."
  )))
}

# Without common times, rows are paired as the user gave them.
match_positions <- function(table, series, name) {
  check_regressor_rows(table, nrow(series$values), name, "return")
  if (series$container != "plain" || !is.unsorted(table$rows)) {
    return(list(rows = order(table$rows)[series$rows], series = series))
  }
  series[c("values", "time", "rows", "container")] <- list(
    series$values[table$rows, , drop = FALSE], table$time, table$rows, "dated"
  )
  list(rows = seq_along(table$rows), series = series, warnings = c(alignment = paste0(
    "`", name, "` is not in date order, and the returns have no dates. They are taken to be in the same order as `",
    name, "`, and both are sorted by its dates. To be sure, give the returns with their dates."
  )))
}

# The rows of a dated table that belong to the steps after the end of `series`, with any `warnings`.
coming_rows <- function(table, series, steps, name) {
  periodic <- all(c(table$container, series$container) == "ts")
  times <- if (has_dates(table) || periodic) input_times(table, series)
  coming <- which(times[[1]] > times[[2]][length(times[[2]])])
  coming <- coming[on_trading_weekdays(table$time[coming], series$time)]
  if (length(coming) >= steps) {
    rows <- series_rows(table, coming[seq_len(steps)])
    doubt <- spacing_warning(series$time, table$time, name) %||% late_rows_warning(series, rows, name)
    return(replace(rows, "warnings", list(doubt)))
  }
  if (!is.null(times)) {
    table$warnings <- c(alignment = paste0(
      "`", name, "` starts at ", format(table$time[1]), ", but the fit's data run to ",
      format(series$time[length(series$time)]), ". Its rows are used for the coming days all the same. Check its dates."
    ))
  }
  table
}

late_rows_warning <- function(series, rows, name) {
  time <- joined_times(series$time, rows$time)
  late <- if (series$container == "ts") {
    which(diff(time) > 1.5 / series$frequency)
  } else {
    which(skips_periods(time, series$time))
  }
  if (length(late) > 0) {
    c(alignment = paste0(
      "The fit's data end at ", format(time[1]), ", but `", name, "` has no row between ", format(time[late[1]]),
      " and ", format(time[late[1] + 1]), ". Its later rows are used for the coming steps all the same. Add the ",
      "missing rows, or bring the fit up to date with `extend_fit()`."
    ))
  }
}
