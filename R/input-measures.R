# A realized measure as an input: its checks, and the signs that it is not what the user thinks.

# Makes a table of the argument. Only a model of several series has `columns`, and it takes a measure for each.
read_measures <- function(x, name, model, rows) {
  if (is.null(model[["columns"]])) measure_table(x, name) else panel_measure_table(x, name, model$columns)
}

# The `values` of one series' measure without its stubs, and `warnings`.
checked_measure <- function(measure, series, control, seasonal) {
  if (all(is.na(measure + engine_returns(series, control)))) {
    abort("`realized` is missing or zero on every day that has a return. Check that it is the right column.")
  }
  stubs <- without_stubs(measure, series, "realized", seasonal)
  spikes <- measure_spikes(c(stubs$values), c(series$values))
  list(values = stubs$values, warnings = c(
    stubs$warnings, measure_spike_warning(spikes, series, "`realized`"),
    measure_warnings(stubs$values, series$values, "realized")
  ))
}

measure_table <- function(realized, name) {
  if (is.data.frame(realized) && "variance" %in% names(realized)) {
    realized <- as.data.frame(realized)[names(realized) != "return"]
  }
  table <- as_table(realized, name)
  if (ncol(table$values) != 1) {
    abort("`", name, "` has ", ncol(table$values), " numeric columns, but one is needed. Select the variance.")
  }
  colnames(table$values) <- "variance"
  table
}

# `rows` has each return's row in the measure's table, or NA where that has none.
check_measure <- function(values, rows, series, name) {
  lacking <- which(is.na(rows) & !is.na(series$values[, 1]))
  if (length(lacking) > 0) {
    days <- row_labels(series, lacking)
    inform("`", name, "` has no row for ", days, ", where it counts as missing.", kind = "missing")
  }
  bad <- which(rowSums(values < 0 | is.infinite(values), na.rm = TRUE) > 0)
  if (length(bad) > 0) {
    abort(
      "`", name, "` is negative or infinite at ", row_labels(series, bad),
      ". It must be a variance, not its logarithm. Correct it, or set it to NA."
    )
  }
  zeros_as_missing(values, series, paste0("`", name, "`"))
}

zeros_as_missing <- function(values, series, subject) {
  zeros <- which(values == 0)
  if (length(zeros) > 0) {
    rows <- sort(unique((zeros - 1) %% NROW(values) + 1))
    inform(subject, " is zero at ", row_labels(series, rows), ", where it counts as missing.", kind = "zeros")
  }
  replace(values, zeros, NA)
}

# A measure is suspect if its root is this many times that of the days around it. The flash crash of August 2015 reached
# 11 times, and a price that has lost a digit gives over 100.
measure_spike_limit <- 15

# The rows of a measure that look like a wrong price. `past` has earlier values, which help to judge the first rows. A
# day whose return is nearly as large as its measure implies was really wild, and is not reported.
measure_spikes <- function(measure, returns = 0, past = NULL) {
  root <- sqrt(as.numeric(c(past, measure)))
  known <- which(root > 0)
  if (length(known) < 10) {
    return(integer())
  }
  local <- if (length(known) > 21) stats::runmed(root[known], 21, "constant") else stats::median(root[known])
  rows <- known[root[known] > measure_spike_limit * local] - length(past)
  rows <- rows[rows > 0]
  rows[!(sqrt(measure) < 2 * abs(returns))[rows] %in% TRUE]
}

measure_spike_warning <- function(rows, series, subject, remedy = "Correct it, or set it to NA.") {
  if (length(rows) > 0) {
    c(bad_print = paste0(
      subject, " is over ", measure_spike_limit^2, " times that of the days around it at ", row_labels(series, rows),
      ". That looks like a wrong high, low or other price, and one such day can ruin a fit. ", remedy
    ))
  }
}

measure_warnings <- function(measure, returns, name) {
  known <- which(measure > 0 & returns != 0)
  if (length(known) < 10) {
    return(NULL)
  }
  root <- sqrt(measure[known])
  size <- abs(returns[known] - stats::median(returns[known]))
  if (is_squared_return(measure, returns)) {
    return(c(realized = squared_return_text(name)))
  }
  c(root_warning(root, size, name) %||% measure_units_warning(root, size, name), step_warning(root, size, name))
}

is_squared_return <- function(measure, returns) {
  known <- which(measure > 0 & returns != 0)
  length(known) >= 10 && isTRUE(suppressWarnings(stats::cor(sqrt(measure[known]), abs(returns[known]))) > 0.9999)
}

squared_return_text <- function(name) {
  paste0(
    "`", name, "` is just the squared return, which the model has already. Give a range or a sum of squared intraday ",
    "returns, or drop it."
  )
}

# Warns of a standard deviation that was given as a variance. Over blocks of 20 days, the log size of the returns has a
# slope of 1 on the log root of a variance, but 2 on that of a standard deviation. The slope is estimated from odd days
# against even ones, since a day's own return and measure share their noise.
root_warning <- function(root, size, name) {
  blocks <- length(root) %/% 20
  if (blocks < 8) {
    return(NULL)
  }
  halves <- function(x) {
    means <- log(apply(array(x, c(2, 10, blocks)), c(3, 1), mean) + 1e-300)
    sweep(means, 2, colMeans(means))
  }
  measure <- halves(root)
  shared <- sum(measure * measure[, 2:1])
  slope <- sum(halves(size) * measure[, 2:1]) / shared
  error <- sqrt(sum(rowSums((halves(size) - slope * measure) * measure[, 2:1])^2)) / shared
  if (isTRUE(shared > 0 && slope > 1.5 && slope - 1 > 3 * error)) {
    c(realized = paste0(
      "`", name, "` looks like a standard deviation: it moves only about half as much as the returns' variance. ",
      "Square it."
    ))
  }
}

# Warns if the measure and the returns' variance differ more than twelvefold. A measure omits the hours when the market
# is closed, but those may hold half of the variance, not nine tenths. The factor 1.3 turns a mean absolute return into
# roughly a standard deviation.
measure_units_warning <- function(root, size, name) {
  ratio <- (mean(root, trim = 0.05) / (1.3 * mean(size, trim = 0.05)))^2
  if (ratio > 12 || ratio < 1 / 12) {
    c(units = paste0(
      "`", name, "` is ", ratio_text(ratio), " than the returns' variance, so it seems to be in other units, or ",
      "annualised. Give it for one day, in the units of the returns squared."
    ))
  }
}

# Warns of a measure that is dated a day early or late. An unusual measure mostly comes with an unusual return, so the
# two should correlate best on the same day.
step_warning <- function(root, size, name) {
  count <- length(root)
  if (count < 100) {
    return(NULL)
  }
  local <- stats::runmed(root, 21, "constant")
  surprise <- rank(root / local)
  move <- rank(size / local)
  rows <- 2:(count - 1)
  links <- suppressWarnings(vapply(-1:1, function(shift) stats::cor(surprise[rows + shift], move[rows]), 1))
  if (isTRUE(max(links[-2]) - links[2] > max(0.05, 4.5 / sqrt(count)))) {
    c(alignment = paste0(
      "`", name, "` seems to be a day out of step: each value goes with the return of the day ",
      if (links[1] > links[3]) "after" else "before", " its own. Give each return its own day's measure, with dates."
    ))
  }
}

new_measure_warnings <- function(measure, new, fit) {
  if (is.null(measure)) {
    return(c(realized = paste(
      "The fit has a realized measure, but `newrealized` was not given, so the new days count with their returns",
      "alone, and forecasts are less sharp. Give it, with NA where there is none."
    )))
  }
  # Spikes are looked for first, since one wrong day among a few would otherwise be reported as a change of units.
  spikes <- measure_spikes(c(measure), c(new$values), utils::tail(c(fit$realized), 50))
  if (length(spikes) > 0 && length(spikes) < 0.5 * sum(!is.na(measure))) {
    return(measure_spike_warning(spikes, new, "`newrealized`"))
  }
  doubts <- measure_warnings(measure, new$values, "newrealized")
  # A doubt that the fit's own measure also raises is dropped, since the new days then agree with the fit.
  if (length(doubts) > 0) {
    doubts <- doubts[!names(doubts) %in% names(measure_warnings(fit$realized, fit$series$values, ""))]
  }
  # Too few new days cannot be checked against their returns, so the measure is also compared with the fit's last
  # values.
  old <- stats::median(utils::tail(stats::na.omit(c(fit$realized)), 20))
  ratio <- stats::median(utils::head(stats::na.omit(c(measure)), 20)) / old
  doubts <- c(doubts, units = if (!"units" %in% names(doubts) && isTRUE(abs(log(ratio)) > log(200))) {
    paste0(
      "`newrealized` is ", ratio_text(ratio), " at ", row_labels(new, which.max(!is.na(measure))), " than on the ",
      "fit's last days. Give it in the fit's units, and check that day for a wrong high or low."
    )
  })
  c(doubts, if (!"units" %in% names(doubts)) measure_spike_warning(spikes, new, "`newrealized`"))
}
