# Noticing the share splits that are still in returns.

# New shares for old, in the splits and the reverse splits that companies make.
split_ratios <- local({
  whole <- c(2:8, 10, 12, 15, 20, 25, 30, 40, 50, 100)
  rbind(cbind(new = c(whole, 3, 4, 5), old = c(rep(1, length(whole)), 2, 3, 4)), cbind(1, whole))
})

# The `rows` of the returns that look like splits, and the `names` of those. `scale` is that of log returns, if known.
find_splits <- function(values, scale = NULL) {
  known <- which(values != 0 & !values %in% missing_codes)
  if (length(known) < 10) {
    return(NULL)
  }
  # Without a `scale`, the units are guessed: a median move is rarely above 0.035 as a fraction, and rarely below that
  # in per cent.
  moves <- values[known] / (scale %||% if (mean(abs(values[known]) < 0.035) > 0.5) 1 else 100)
  jumps <- which(abs(moves) > 0.19)
  names <- vapply(jumps, jump_name, "", moves = moves, guessed = is.null(scale))
  # Almost any jump lies near some split's ratio. So a match does not count in a series that makes other jumps of about
  # that size, as a cryptocurrency does.
  unexplained <- abs(moves[jumps[!nzchar(names)]])
  rare <- vapply(abs(moves[jumps]), function(size) sum(unexplained > size * 2 / 3) < 2, NA)
  found <- nzchar(names) & rare
  list(rows = known[jumps][found], names = names[found])
}

# The name of the split that the move in a `row` looks like, or "". The units of the moves may be `guessed`.
jump_name <- function(row, moves, guessed) {
  move <- moves[row]
  around <- function(offsets) moves[intersect(row + offsets, seq_along(moves))]
  near <- moves[setdiff(utils::head(max(1, row - 20):length(moves), 21), row)]
  sd <- sqrt(pi / 2) * mean(abs(near), trim = 0.05)
  undone <- any(abs(move + around(c(-5:-1, 1:5))) < 0.1 * abs(move))
  # A split stands alone. A change of units makes the later returns large too, and a crash has aftershocks.
  rescaled <- isTRUE(stats::median(abs(around(1:10))) > abs(move) / 6)
  aftershocks <- abs(move) < 25 * sd && isTRUE(stats::median(abs(around(1:5))) > 1.5 * sd)
  # Returns that are small and nearly all gains are a bill's in per cent, and not a share's in fractions.
  bill <- guessed && mean(near) > 0.8 * mean(abs(near))
  if (undone || rescaled || aftershocks || bill || sd >= 0.15) {
    return("")
  }
  simple <- if (guessed && move > -1 && move < -0.45) split_name(log1p(move), sd, strict = TRUE)
  split_name(move, sd) %||% simple %||% ""
}

# The split's name, such as "3 for 2", if a log return is that split plus an ordinary day's move, whose size is `sd`.
# Real crashes come near such ratios: Apple fell by 0.731 on 2000-09-29, where two for one is 0.693, and falls near five
# for four or four for three are common. None of those was both beyond 25 standard deviations and close to a ratio. So a
# jump that could be a crash must lie within 0.035 of the ratio, and is never taken for one of the two smallest ratios.
# With `strict`, any jump could be a crash.
split_name <- function(move, sd, strict = FALSE) {
  jumps <- log(split_ratios[, "old"] / split_ratios[, "new"])
  nearest <- which.min(abs(move - jumps))
  size <- abs(jumps[nearest])
  beyond_crashes <- !strict && (abs(move) > 25 * sd || size > 1)
  room <- if (size < 0.4) {
    if (beyond_crashes) 2 * sd else 0
  } else {
    min(max(0.02, 4 * sd), if (beyond_crashes) 0.15 else 0.035)
  }
  if (abs(move) > 6 * sd && abs(move - jumps[nearest]) < room) {
    paste(split_ratios[nearest, "new"], "for", split_ratios[nearest, "old"])
  }
}

split_text <- function(subject, series, rows, names) {
  paste0(
    subject, " seems to have a split that was not adjusted: ",
    enumerate(paste(names, "at", vapply(rows, row_labels, "", series = series))), ". Use adjusted prices, or give ",
    "`splits` to `log_returns()`. Setting the price to NA would keep the jump."
  )
}
