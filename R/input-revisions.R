# New data that overlap a fit's own days, such as the whole history: what in them is new, and what is a correction.

# Splits the `given` data of extend_fit(). The result has:
# * `fit`, with the corrections in its known days, but nothing else brought up to date.
# * `given`, cut down to the days after those. Its `data` are NULL if there are none.
# * `counts` of the days that are `new` and `corrected`, if the data overlap, and whether the fit was `revised`.
# * `others`: a series with the columns that the fit lacks, if the data overlap.
split_revisions <- function(fit, given) {
  unchanged <- list(fit = fit, given = given, revised = FALSE)
  bare <- is.atomic(given$data) && is.null(dim(given$data)) && !is.object(given$data)
  if (!has_dates(fit$series) || (bare && has_several(fit))) {
    return(unchanged)
  }
  new <- as_returns(given$data, "newdata", several = has_several(fit))
  if (!has_dates(new) || !identical(oldClass(new$time), oldClass(fit$series$time))) {
    return(replace(unchanged, "given", list(replace(given, "data", list(new)))))
  }
  given$data <- new <- with_absent_series(new, fit)
  past <- new$time <= max(fit$series$time)
  if (!any(past)) {
    return(replace(unchanged, "given", list(given)))
  }
  given <- lapply(given, with_dates_of, new)
  known <- series_rows(new, past & new$time >= fit$series$time[1])
  revision <- if (length(known$time) > 0) with_corrections(fit, known, given[["realized"]])
  given["data"] <- list(if (!all(past)) renumbered(series_rows(new, !past)))
  list(
    fit = revision$fit %||% fit, given = given, revised = sum(revision$inserted, revision$corrected) > 0,
    counts = c(new = sum(!past, revision$inserted), corrected = sum(revision$corrected)),
    others = if (has_several(fit)) other_series(new, fit)
  )
}

# New returns with a column of NA for each of the fit's series that has gone from them.
with_absent_series <- function(new, fit) {
  wanted <- colnames(fit$series$values)
  absent <- setdiff(wanted, colnames(new$values))
  if (!has_several(fit) || length(absent) %in% c(0, length(wanted))) {
    return(new)
  }
  alive <- absent[!has_ended(fit$series$values[, absent, drop = FALSE])]
  if (length(alive) > 0) {
    inform(
      "`newdata` has no column for ", ticked(alive), ", which stays in the fit without new returns. After ", stale_rows,
      " days it is stale, and holding it gets a warning.", kind = "missing"
    )
  }
  blank <- matrix(NA_real_, nrow(new$values), length(absent), dimnames = list(NULL, absent))
  replace(new, "values", list(cbind(new$values, blank)))
}

# An input that has a row for each of the `new` returns, but no dates, gets theirs.
with_dates_of <- function(input, new) {
  if (inherits(input, "latentvol_series") || NROW(input) != length(new$time) || is.factor(input)) {
    return(input)
  }
  table <- tryCatch(as_table(input, "input"), latentvol_error = function(e) NULL)
  if (!identical(table$container, "plain")) {
    return(input)
  }
  table <- series_rows(table, new$rows)
  replace(table, c("time", "container"), list(new$time, "dated"))
}

other_series <- function(new, fit) {
  others <- setdiff(colnames(new$values), c(colnames(fit$series$values), names(fit[["replicas"]])))
  if (length(others) > 0) replace(new, "values", list(new$values[, others, drop = FALSE]))
}

# The fit with the values of some `known` days in place of its own, and the numbers of days `inserted` and `corrected`.
with_corrections <- function(fit, known, measure) {
  known$values <- as_new_returns(known, fit)$values
  inserted <- which(!known$time %in% fit$series$time & rowSums(!is.na(known$values)) > 0)
  if (length(inserted) > 0) {
    fit <- with_blank_days(fit, known$time[inserted])
  }
  rows <- match(known$time, fit$series$time)
  known <- series_rows(known, !is.na(rows))
  rows <- rows[!is.na(rows)]
  before <- cbind(fit$series$values, fit[["realized"]])
  fit$series$values <- corrected_values(fit$series$values, known$values, rows, "newdata")
  if (!is.null(measure) && !is.null(fit[["realized"]])) {
    fit$realized <- corrected_values(fit$realized, known_measures(fit, known, measure), rows, "newrealized")
  }
  after <- cbind(fit$series$values, fit[["realized"]])
  changed <- rowSums(is.na(before) != is.na(after) | before != after, na.rm = TRUE) > 0
  if (any(changed) && traits(fit)$random) {
    abort(
      "`newdata` changes ", row_labels(fit$series, which(changed)), ", but a posterior can only take in later days. ",
      "Sample it again, with `update(fit, y = newdata)`."
    )
  }
  list(fit = fit, inserted = length(inserted), corrected = sum(changed) - length(inserted))
}

# The fit with a row of NA at each of some `times` within its data.
with_blank_days <- function(fit, times) {
  needed <- setdiff(names(side_inputs(fit)), c(input_names("optional"), input_names("dated")))
  if (length(needed) > 0) {
    abort(
      "`newdata` has ", enumerate(format(times)), ", which the fit's data skip, and its ", ticked(needed), " has no ",
      "row there. Drop those days, or fit again with them."
    )
  }
  time <- sort(c(fit$series$time, times))
  fit$estimated_rows <- match(fit$series$time[fit$estimated_rows], time)
  fit <- with_days(fit, match(time, fit$series$time))
  fit$series <- renumbered(replace(fit$series, "time", list(time)))
  fit
}

# The `measure` of days that the fit has, cleaned as its own were. Any doubts were raised when those days were new.
known_measures <- function(fit, known, measure) {
  kind <- input_kinds()$realized
  table <- kind$read(measure, "newrealized", fit$model, NA)
  values <- matrix(NA_real_, length(known$time), ncol(fit$realized), dimnames = list(NULL, colnames(fit$realized)))
  times <- common_times(table, known)
  if (!is.null(times)) {
    shared <- if (has_several(fit)) intersect(colnames(values), colnames(table$values)) else 1
    values[, shared] <- table$values[match(times[[2]], times[[1]]), shared]
  }
  values <- suppressMessages(suppressWarnings(kind$check(values, 1, known, "newrealized")))
  without_stubs(values, known, "newrealized", !is.null(fit[["season"]]))$values
}

# The `old` values, with the `new` ones in their `rows` where those really differ.
corrected_values <- function(old, new, rows, name) {
  if (identical(c(old[rows, ]), c(new))) {
    return(old)
  }
  for (column in seq_len(ncol(old))) {
    label <- if (ncol(old) > 1) paste0(name, "$", colnames(old)[column]) else name
    old[, column] <- corrected_column(old[, column], new[, column], rows, label)
  }
  old
}

# Adjusted prices are rescaled at each dividend and rounded again, which moves all their returns a little. So a change
# counts only if it is this many times the median change, or else this share of a usual value.
revision_limits <- list(median_change = 25, usual_value = 0.25, least = 1e-6)

corrected_column <- function(old, new, rows, label) {
  usual <- mean(abs(old), na.rm = TRUE)
  changes <- abs(new - old[rows])
  shared <- sum(!is.na(changes))
  noise <- if (shared >= 10) revision_limits$median_change * stats::median(changes, na.rm = TRUE) else 0
  differs <- changes > max(revision_limits$least * usual, min(noise, revision_limits$usual_value * usual))
  if (shared >= 10 && sum(differs, na.rm = TRUE) > shared / 2) {
    abort(
      "`", label, "` differs from the fit's own data on ", count_text(sum(differs, na.rm = TRUE)), " of their ",
      count_text(shared), " shared days. It may be another series, in other units or a day out of step. ",
      "Correct it, or fit again."
    )
  }
  # A gap at either end of a stretch only says that the stretch is short. One inside it says that a value was withdrawn.
  inside <- cumsum(!is.na(new)) > 0 & rev(cumsum(rev(!is.na(new)))) > 0
  taken <- which(ifelse(is.na(new), inside, differs | is.na(old[rows])))
  old[rows[taken]] <- new[taken]
  # If a day was deleted, the corrected return after it spans that day too.
  for (k in taken[taken > 1 & !is.na(new[taken])]) {
    old[setdiff(rows[k - 1]:rows[k], rows[k - 0:1])] <- NA
  }
  old
}
