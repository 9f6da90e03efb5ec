# Putting new days after a fit's own, and checking that they belong there.

# A list of the `new` returns, the `fit` with them on its series and regressors, and `warnings` about
# them. Nothing else in the fit is brought up to date.
append_data <- function(fit, newdata, given) {
  new <- as_new_returns(newdata, fit)
  parted <- new[["warnings"]]
  new$warnings <- NULL
  new$months <- months_a_row(fit$series)
  dated <- own_dated(fit, given)
  data <- further_inputs(fit, given[!names(given) %in% names(dated)], nrow(new$values), new)
  new <- data$series
  doubts <- new_returns_warnings(fit, new, data[["xreg"]])
  joined <- append_series(fit$series, new)
  skipped <- nrow(joined$series$values) - nrow(fit$series$values) - nrow(new$values)
  for (name in names(side_inputs(fit))) {
    blank_rows <- fit[[name]][rep(NA_integer_, skipped), , drop = FALSE]
    fit[[name]] <- rbind(fit[[name]], blank_rows, data[[name]])
  }
  if (skipped > 0 && !is.null(fit$model[["season_rule"]]$by)) {
    fit$season <- season_codes(rule_labels(fit$model$season_rule, joined$series), fit$model, FALSE)
  }
  fit <- with_gaps_carried(fit)
  fit$series <- joined$series
  fit <- with_dated_inputs(fit, dated)
  check_data_size(fit)
  padded <- if (!is_binary(fit)) padded_warning(fit$series, fit$control, recent = nrow(new$values))
  warnings <- c(data$warnings, joined$warnings, doubts, parted, padded)
  # One warning of each kind is kept, except for the kinds that name a series, which are kept for every series.
  kept <- !duplicated(names(warnings)) | names(warnings) %in% c("units", "split", "bad_print")
  list(fit = fit, new = new, warnings = warnings[kept])
}

# New returns with the fit's own columns, and `warnings` about the others. One day of several series may be a vector.
as_new_returns <- function(newdata, fit) {
  wanted <- colnames(fit$series$values)
  if (has_several(fit) && is.atomic(newdata) && is.null(dim(newdata)) && !is.object(newdata)) {
    newdata <- if (length(newdata) %in% lengths(list(wanted, fit$model[["columns"]]))) t(newdata) else newdata
  }
  new <- as_returns(newdata, "newdata", several = has_several(fit))
  given <- colnames(new$values) %||% if (ncol(new$values) == length(fit$model[["columns"]])) fit$model$columns
  unnamed <- is.null(given) || identical(wanted, series_names(NULL, length(wanted)))
  if (has_several(fit) && !(unnamed && ncol(new$values) == length(wanted))) {
    lacking <- setdiff(wanted, series_names(given, ncol(new$values)))
    if (length(lacking) > 0 || is.null(given)) {
      abort(
        "`newdata` must have a column for each of ", ticked(wanted), ", but it has ",
        if (is.null(given)) paste(ncol(new$values), "without names") else paste("none for", ticked(lacking)),
        ". A series without new returns needs a column of NA."
      )
    }
    colnames(new$values) <- series_names(given, length(given))
    new$warnings <- parted_warning(fit, new$values)
    new$values <- new$values[, wanted, drop = FALSE]
  }
  colnames(new$values) <- wanted
  if (is_binary(fit)) {
    check_binary(new, fit$control, "newdata")
  }
  new
}

# The doubts about new returns. Their sizes are judged against the last ten years or so, and a repeat of old returns is
# sought in all the data.
new_returns_warnings <- function(fit, new, xreg) {
  unlist(lapply(seq_len(if (is_binary(fit)) 0 else ncol(new$values)), function(column) {
    old <- fit$series$values[, column]
    recent <- utils::tail(old, 2500)
    values <- new$values[, column]
    name <- if (has_several(fit)) paste0("newdata$", fit$model$series[column]) else "newdata"
    new$values <- cbind(values)
    prices <- if (!looks_like_prices(recent[!is.na(recent)])) check_not_prices(new, fit$control, name, xreg)
    units <- units_warning(recent, values[!values %in% missing_codes], ticked(name), ", or to be prices")
    sizes <- size_warnings(new, name, !has_states(fit), recent)
    # A lone return that is far too large may be a split, and not in other units.
    c(prices %||% (if (!"split" %in% names(sizes)) units) %||% sizes, repeat_warning(old, values))
  }))
}

# A list of the joined `series`, and `warnings` about the joint.
append_series <- function(old, new) {
  times <- common_times(old, new)
  overlap <- check_follows(old, new, times)
  if (old$container == "ts" && !has_dates(new) && is.null(overlap)) {
    return(append_ts(old, new))
  }
  if (inherits(old$time, "Date") && !anyDuplicated(calendar_days(new$time))) {
    new$time <- calendar_days(new$time)
  }
  follows <- !is.null(times) && is.null(overlap) && identical(oldClass(old$time), oldClass(new$time))
  time <- if (follows) replace(old$time, length(old$time) + seq_along(new$time), new$time)
  list(series = with_rows(old, new$values, time), warnings = c(overlap, if (!is.null(times)) joint_warnings(old, new)))
}

# The series with more rows. Without `time`, they are all numbered.
with_rows <- function(series, values, time) {
  series$values <- rbind(series$values, values)
  series$rows <- seq_len(nrow(series$values))
  series[c("time", "container")] <- if (is.null(time)) list(series$rows, "plain") else list(time, series$container)
  series
}

# Checks that the new rows come after the old. An overlap is an error if their times are of the same kind. Otherwise it
# may be due to time zones, so it gives the text of a warning.
check_follows <- function(old, new, times) {
  if (is.null(times) || times[[2]][1] > times[[1]][length(times[[1]])]) {
    return(NULL)
  }
  text <- paste0(
    "`newdata` starts at ", format(new$time[1]), ", but the fit's data run to ", format(old$time[length(old$time)]),
    ". Give only the returns that come after them."
  )
  if (identical(class(old$time), class(new$time))) abort(text) else c(overlap = text)
}

# A ts has no gaps, so the periods that `new` skips become missing returns.
append_ts <- function(old, new) {
  last <- old$time[length(old$time)]
  skipped <- 0
  warnings <- NULL
  if (new$container == "ts" && new$frequency != old$frequency) {
    warnings <- c(dates = paste0(
      "`newdata` has the frequency ", new$frequency, ", but the fit's data have ", old$frequency,
      ". Its returns are taken as the fit's next periods. Give returns of the same frequency."
    ))
  } else if (new$container != "plain") {
    skipped <- min(limits$returns, max(0, round((new$time[1] - last) * old$frequency) - 1))
  }
  if (skipped > 0) {
    warnings <- c(gap = paste0(
      "`newdata` starts at ", format(new$time[1]), ", but the fit's data end at ", format(last), ". The gap of ",
      count_text(skipped), " periods counts as missing returns. If there is none, correct the start of `newdata`."
    ))
  }
  time <- c(old$time, last + seq_len(skipped + length(new$time)) / old$frequency)
  values <- rbind(matrix(NA, skipped, ncol(new$values)), new$values)
  list(series = with_rows(old, values, time), warnings = warnings)
}

# Warns of gaps before and among the new rows, and of another spacing than the fit's.
joint_warnings <- function(old, new) {
  before <- step_hours(utils::tail(old$time, 250))
  if (length(before) < 4 || is.null(step_hours(new$time))) {
    return(NULL)
  }
  time <- joined_times(old$time, new$time)
  skips <- which(skips_periods(time, old$time))
  spacing_warning(old$time, new$time, "newdata") %||% c(
    gap_warnings(time, rbind(NA, new$values), "newdata", usual_step(before)),
    gap = if (length(skips) > 0) {
      paste0(
        "`newdata` skips the rows between ", format(time[skips[1]]), " and ", format(time[skips[1] + 1]), ", which ",
        "are taken as one ordinary step. Unless the market was closed, add those returns, or rows of NA."
      )
    }
  )
}

# The limits on the data of a task or a fit, which hold for later days too.
check_data_size <- function(x) {
  days <- as.numeric(nrow(x$series$values))
  if (days > limits$returns) {
    abort(
      "The data would have ", count_text(days), " rows, but the limit is ", count_text(limits$returns),
      ". Fit the model to a later part of them."
    )
  }
  per_day <- traits(x)$values_per_day
  check_result_size(days * max(0, per_day), names(per_day))
}
