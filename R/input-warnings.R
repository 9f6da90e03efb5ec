# Signs that returns are not what the user thinks. Each function gives the texts of its warnings, named
# by their kinds, or NULL. The thresholds leave real crashes and currency pegs alone.

# `breaks` is whether a sudden, lasting change of size is suspect. A regime model expects one.
data_warnings <- function(series, name = "y", breaks = TRUE, seasonal = FALSE) {
  c(
    size_warnings(series, name, breaks), gap_warnings(series$time, series$values, name),
    if (!seasonal) stub_rows_warning(series, name)
  )
}

# Numbers that data vendors write in place of a missing value.
missing_codes <- c(-0.9999, -66, -77, -88, -99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999, 999, 9999)

# A return is compared with the median move of the `size_neighbours` days around it. `size_limits` has the ratios that
# are suspect: for a lone `spike`, a `reversal` on the next day, a missing-value `code`, a lasting `shift`, and `new`
# data against a fit's. Shares have fallen by 45 times their median move in a day, but a price with a slipped decimal
# point moves further.
size_neighbours <- 51
size_limits <- list(spike = 100, reversal = 30, code = 10, shift = 40, new = 20)

# `past` has earlier values of a single series, which help to judge the first rows. `scale` is that of log returns, if
# it is known.
size_warnings <- function(series, name, breaks = TRUE, past = NULL, scale = NULL) {
  # Without a scale, the large moves of a quiet intraday series would pass for splits in other units.
  splits_show <- !is.null(scale) || !has_calendar(series$time) || !is_intraday(series$time)
  splits_show <- splits_show & !holds_changes(series)
  unlist(lapply(seq_len(ncol(series$values)), function(column) {
    values <- c(past, series$values[, column])
    own_rows <- function(rows) rows[rows > length(past)] - length(past)
    # A daily update is spared the searches if its returns are no larger than the recent ones, which an error would be.
    recent_size <- stats::median(abs(utils::tail(c(NA, past), 20)))
    calm <- isTRUE(all(abs(series$values[, column]) <= 3 * recent_size))
    if (calm && nrow(series$values) <= 5) {
      return(NULL)
    }
    found <- lapply(odd_sizes(values), own_rows)
    splits <- if (splits_show[column] && !calm) find_splits(values, scale)
    split_rows <- own_rows(splits$rows)
    spikes <- setdiff(found$spikes, split_rows)
    subject <- paste0("`", if (ncol(series$values) > 1) colnames(series$values)[column] %||% column else name, "`")
    c(
      split = if (length(split_rows) > 0) {
        split_text(subject, series, split_rows, utils::tail(splits$names, length(split_rows)))
      },
      bad_print = if (length(spikes) > 0) {
        paste0(
          subject, " has returns far beyond the others, at ", row_labels(series, spikes), ": ",
          enumerate(signif(series$values[spikes, column], 5)), ". They look like a wrong price, or a code for ",
          "a missing value. Correct them, or set them to NA. If the price stays at its new level, as after a split, ",
          "set the return to NA and not the price."
        )
      },
      units = if (breaks && length(found$shift) > 0) {
        paste0(
          "The returns of ", subject, " change in size more than ", size_limits$shift, "-fold near ",
          row_labels(series, found$shift), ". If the units change there, as from per cent to fractions, convert one ",
          "part."
        )
      }
    )
  }))
}

# The rows of the `spikes`, and that of the largest lasting `shift` in size.
odd_sizes <- function(values) {
  coded <- values %in% missing_codes
  rows <- which(values != 0 & !coded)
  if (length(rows) < 10) {
    return(list())
  }
  centre <- stats::median(values[rows])
  moves <- values[rows] - centre
  # A fund of bills gains one tick on most days, so its moves around the median are next to nothing. Its small returns
  # themselves then set the scale.
  typical <- max(stats::median(abs(moves)), stats::quantile(abs(values[rows]), 0.1, names = FALSE))
  long <- length(rows) > size_neighbours
  local <- if (long) stats::runmed(abs(moves), size_neighbours, "constant") else typical
  ratio <- abs(moves) / pmax(local, typical)
  large <- which(ratio[-length(ratio)] > size_limits$reversal)
  undone <- large[abs(moves[large] + moves[large + 1]) < 0.1 * abs(moves[large])]
  codes <- which(coded)[abs(values[coded] - centre) > size_limits$code * typical]
  list(
    spikes = sort(unique(c(rows[c(which(ratio > size_limits$spike), undone, undone + 1)], codes))),
    shift = if (long) rows[shift_position(abs(values[rows]))]
  )
}

# The position of a sudden, lasting change in `sizes`, or NULL. A change of units scales the returns' mean too, so the
# sizes are measured from zero and not from the mean.
shift_position <- function(sizes) {
  local <- stats::runmed(sizes, size_neighbours, "constant")
  change <- diff(log(local), lag = size_neighbours)
  first <- which.max(abs(change))
  if (abs(change[first]) > log(size_limits$shift)) {
    near <- first + 0:size_neighbours
    above <- sign(change[first]) * sign(sizes[near] - sqrt(local[first] * local[first + size_neighbours]))
    near[which.min(cumsum(above))] + 1
  }
}

# Whether new values are in other units than the old: the ratio of their sizes, or NULL if that is ordinary.
unit_ratio <- function(old, new) {
  old <- abs(old[which(old != 0)])
  new <- abs(new[which(new != 0)])
  if (length(old) < 5 || length(new) == 0) {
    return(NULL)
  }
  before <- range(stats::median(utils::tail(old, size_neighbours)), stats::median(old))
  after <- range(stats::median(utils::head(new, size_neighbours)), stats::median(new))
  # A few values can be large or small by chance, and a single one can be as small as it likes.
  few <- length(new) < 5
  too_large <- if (few) min(new) > size_limits$spike * before[2] else after[2] > size_limits$new * before[2]
  too_small <- if (few) length(new) > 1 && 50 * max(new) < before[1] else size_limits$new * after[1] < before[1]
  if (too_large) {
    after[2] / before[2]
  } else if (too_small) {
    after[1] / before[1]
  }
}

units_warning <- function(old, new, subject, causes) {
  ratio <- unit_ratio(old, new)
  if (!is.null(ratio)) {
    c(units = paste0(
      subject, " is ", ratio_text(ratio), " than in the fit's data, so it seems to be in other units", causes,
      ". Give it in the fit's units."
    ))
  }
}

# Warns if the new returns begin with a run of the old ones that is too long to be chance.
repeat_warning <- function(old, new) {
  new <- signif(new[which(new != 0)], 10)
  # Rounding a long series is slow, so it is done only if some old value is close to the first new one.
  if (length(new) == 0 || !any(abs(old - new[1]) <= 1e-9 * abs(new[1]), na.rm = TRUE)) {
    return(NULL)
  }
  old <- signif(old[which(old != 0)], 10)
  starts <- which(old == new[1])
  # The chance that two values are equal, which is large only for rounded data.
  ties <- tabulate(match(old, old))
  chance <- (sum(ties * (ties - 1)) + 1) / length(old)^2
  for (start in utils::tail(starts, 1000)) {
    count <- min(length(new), length(old) - start + 1)
    at_end <- start + count - 1 == length(old)
    unlikely <- if (at_end) chance^count < 1e-4 else count >= 3 && length(old) * chance^count < 1e-4
    if (unlikely && all(old[start + seq_len(count) - 1] == new[seq_len(count)])) {
      return(c(overlap = paste0(
        "`newdata` repeats ", count_text(count), " of the fit's own returns, so those days are counted twice. ",
        "Give only the returns that come after the fit's data."
      )))
    }
  }
}

# A ratio in words, such as "about 100 times larger".
ratio_text <- function(ratio) {
  paste("about", count_text(signif(max(ratio, 1 / ratio), 2)), "times", if (ratio > 1) "larger" else "smaller")
}
