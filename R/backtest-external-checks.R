# The signs that forecasts from elsewhere are not what the user thinks. `data` is from aligned_forecasts().

# Turns risks that were given as positive losses into returns. It gives a list of the `risks`, and `warnings` about
# those whose sign it changed.
with_signs <- function(risks, tail) {
  sign <- if (tail == "lower") 1 else -1
  flipped <- vapply(risks, function(values) isTRUE(mean(sign * values > 0, na.rm = TRUE) > 0.9), NA)
  risks[flipped] <- lapply(risks[flipped], `-`)
  list(risks = risks, warnings = c(sign = if (any(flipped)) {
    paste0(
      ticked(names(risks)[flipped]), " is ", if (sign > 0) "positive" else "negative", ", so it is taken as the size ",
      "of a loss, and its sign is changed. Here every risk is a return: give it with the other sign, or use ",
      "`tail = \"", if (sign > 0) "upper" else "lower", "\"` if it is of the other tail."
    )
  }))
}

check_risk_order <- function(data, settings) {
  sign <- if (settings$tail == "lower") 1 else -1
  ordered <- sign * data$var[, order(settings$alpha), drop = FALSE]
  if (any(colMeans(ordered[, -ncol(ordered), drop = FALSE] > ordered[, -1], na.rm = TRUE) > 0.5, na.rm = TRUE)) {
    abort("The value at risk of a smaller `alpha` is the milder. Put the columns of `var` in the order of `alpha`.")
  }
  milder <- if (!is.null(data[["es"]])) which(rowSums(sign * (data$es - data$var) > 1e-9 * abs(data$var), TRUE) > 0)
  if (length(milder) > 0) {
    abort(
      "`es` is milder than `var` at ", row_labels(data$series, milder), ", but a shortfall lies beyond its value at ",
      "risk. Check that the two are not swapped, and have the same units and `alpha`."
    )
  }
}

external_warnings <- function(data, settings) {
  known <- stats::complete.cases(data$series$values, data$var)
  y <- data$series$values[known]
  var <- abs(data$var[known, which.min(settings$alpha)])
  if (length(y) < 10 || !varies(y)) {
    return(NULL)
  }
  implied <- var / max(0.5, stats::qnorm(1 - min(settings$alpha)))
  c(
    overlap_warning(y, settings$n_ahead) %||% scale_warning("var", implied, 1.25 * mean(abs(y)), "the returns imply"),
    if (!is.null(data[["sd"]])) scale_warning("sd", data$sd[known], mean(implied), "`var` implies"),
    if (!is.null(data[["es"]])) scale_warning("es", abs(data$es[known, ]), mean(abs(data$var[known, ])), "`var`"),
    timing_warning(y, var, settings$n_ahead)
  )
}

# Warns of forecasts that are more than five times too large or too small. A poor model can be off by a factor of two or
# three, but per cent against fractions gives 100, and a year against a day 16.
scale_warning <- function(name, values, usual, against) {
  ratio <- mean(values[is.finite(values)]) / usual
  if (isTRUE(abs(log(ratio)) > log(5))) {
    c(units = paste0(
      "`", name, "` is ", ratio_text(ratio), " than ", against, ", so it seems to be in other units, or for another ",
      "horizon. Give it in the units of `y`."
    ))
  }
}

# Spans of h days that start a day apart have a correlation of 1 - 1 / h, which is at least a half.
overlap_warning <- function(y, steps) {
  correlation <- if (length(y) >= 100) stats::cor(rank(y[-1]), rank(y[-length(y)]))
  if (steps > 1 && isTRUE(correlation < 0.25)) {
    c(alignment = paste0(
      "`n_ahead` is ", steps, ", but `y` does not look like sums over overlapping windows. Give each window's sum, ",
      "not one day's return. If the windows do not overlap, use `n_ahead = 1`."
    ))
  } else if (steps == 1 && isTRUE(correlation > 0.5)) {
    c(alignment = paste(
      "Each value of `y` is close to the one before, as prices or sums over overlapping windows are. Give returns, or",
      "the windows' length as `n_ahead`."
    ))
  }
}

# A value at risk rises on the day after a large move. If it rises on the day itself, it has seen that day.
timing_warning <- function(y, var, steps) {
  count <- length(y)
  if (count < 100 || any(var == 0)) {
    return(NULL)
  }
  # From one span to the next, the sum loses the earlier span's first day, so the difference shows that day's move.
  size <- abs(if (steps > 1) c(diff(y), 0) else y)
  moves <- (rank(size / (stats::runmed(size, 61, "constant") + 1e-300)) / count)^4
  rows <- 4:(count - 3)
  rises <- log(var[rows] / var[rows - 1])
  # Historical simulation stands still on most days, so only the days of its few rises are used, and not their sizes.
  if (mean(rises == 0) > 0.5) {
    rises <- if (sum(rises > 0) >= 4) as.numeric(rises > 0) else 0 * rises
  }
  lags <- -2:3
  links <- suppressWarnings(vapply(lags, function(lag) stats::cor(rises, moves[rows - lag]), 1))
  chance <- max(0.05, 4.5 / sqrt(count))
  early <- 1 - lags[which.max(links)]
  if (isTRUE(-links[lags == 0] - max(0, links) > chance)) {
    c(alignment = paste(
      "`var` falls at each large move, where it should rise after one, so the newest row seems to come first.",
      "Put the oldest first, or give both with dates."
    ))
  } else if (isTRUE(max(links) - max(0, links[lags == 1]) > chance)) {
    c(alignment = paste0(
      "`var` seems to be out of step with `y`: it responds to a large move ", abs(early),
      if (abs(early) == 1) " day" else " days", if (early > 0) " early, before it could be known" else " late",
      ". Give each return the value at risk that was computed the day before."
    ))
  }
}
