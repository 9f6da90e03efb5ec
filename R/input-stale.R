# Prices that have stopped: a series that has ended, or whose last price is repeated day after day.

# A series has ended if it lacks this many of the last rows. No market's holidays are so long.
stale_rows <- 10

has_ended <- function(values) {
  colSums(!is.na(utils::tail(values, stale_rows))) == 0
}

# A run of zero returns is suspect from this length, a week of trading days, if it lies in the last `padded_rows`.
shortest_padding <- 5
padded_rows <- 250

# Warns of series that have ended, and of runs of zeros, among those that are `held`. A run must reach into the last
# `recent` rows.
stale_warnings <- function(series, control, held = TRUE, recent = padded_rows) {
  c(ended_warning(series, control, held), padded_warning(series, control, held, recent))
}

# The same for a forecast, to which only the last days matter much. It adds any warning of the model's own about gaps.
holdings_warnings <- function(fit, held) {
  c(stale_warnings(fit$series, fit$control, held, stale_rows), gaps_warning(fit, held))
}

ended_warning <- function(series, control, held = TRUE) {
  ended <- held & has_ended(engine_values(last_rows(series, stale_rows), control))
  several <- ncol(series$values) > 1
  if (any(ended)) {
    c(stale = paste0(
      "The last ", stale_rows, " returns", if (several) paste(" of", enumerate(colnames(series$values)[ended])),
      " are missing, so the forecasts rest on older ones. Bring the prices up to date",
      if (several) ", or drop a series that has ended", "."
    ))
  }
}

padded_warning <- function(series, control, held = TRUE, recent = padded_rows) {
  skipped <- max(0, nrow(series$values) - recent - padded_rows)
  values <- engine_values(last_rows(series, recent + padded_rows), control)
  suspects <- which(held & colSums(values == 0, na.rm = TRUE) >= shortest_padding)
  starts <- vapply(suspects, function(column) padding_start(values[, column], recent), 1)
  padded <- !is.na(starts)
  if (any(padded)) {
    owners <- if (ncol(values) > 1) paste0("of `", colnames(values)[suspects[padded]], "` ")
    times <- vapply(skipped + starts[padded], row_labels, "", series = series)
    c(stale = paste0(
      "The price ", enumerate(paste0(owners, "from ", times)), " stays the same for ", shortest_padding,
      " rows or more, as in a halt or when a vendor repeats the last price. Those pass for calm days, so the risk is ",
      "too low. Set the prices to NA, or use `control = svm_control(zeros = \"missing\")`."
    ))
  }
}

# The first row of the last run of zeros that is too long for chance, and reaches into the `recent` rows. Else NA.
padding_start <- function(returns, recent) {
  rows <- which(!is.na(returns))
  runs <- rle(returns[rows] == 0)
  ends <- cumsum(runs$lengths)
  other_zeros <- (sum(returns[rows] == 0) - runs$lengths) / pmax(1, length(rows) - runs$lengths)
  # Calm spells have more zeros than the rest, so their share there is taken as twice the usual one, plus 0.1.
  by_chance <- (0.1 + 2 * other_zeros)^runs$lengths > 1e-4
  late <- rows[ends] > length(returns) - recent
  long <- runs$lengths >= shortest_padding & runs$lengths < length(rows)
  padded <- which(runs$values & long & !by_chance & late)
  starts <- rows[ends - runs$lengths + 1]
  starts[rev(padded)[1]]
}
