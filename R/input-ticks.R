# The tick of each return, for `zeros = "rounded"`.

fit_ticks <- function(series, control) {
  if (control$zeros != "rounded") {
    return(NULL)
  }
  y <- series$values[, 1]
  tick <- control[["tick"]]
  if (is.null(tick)) {
    return(cbind(estimated_ticks(y)))
  }
  if (!length(tick) %in% c(1, length(y))) {
    abort("`tick` has ", length(tick), " values, but there are ", length(y), " returns. Give one, or one for each.")
  }
  cbind(rep_len(tick, length(y))[series$rows])
}

# Each day's tick, estimated in stretches of about 500 days. A move of one tick is about twice as common as a zero
# return. So among the sizes that are not zero, the quantile at the zeros' share is one tick, even if a few dividends or
# splits left smaller ones.
estimated_ticks <- function(y) {
  moved <- cumsum(!is.na(y) & y != 0)
  count <- max(1, min(round(length(y) / 500), moved[length(y)] %/% 50))
  stretch <- pmin(count, 1 + (moved * count) %/% max(1, moved[length(y)]))
  stats::ave(y, stretch, FUN = function(part) {
    sizes <- abs(part[which(part != 0)])
    share <- min(0.2, sum(part == 0, na.rm = TRUE) / max(1, length(sizes)))
    if (length(sizes) == 0) {
      abort("Every return is zero, so the `tick` cannot be estimated. Check that it is the right column.")
    }
    stats::quantile(sizes, share, names = FALSE, type = 1)
  })
}

# Warns of a given tick that does not suit the returns, as when it is in the units of the price.
tick_warning <- function(ticks, series, control) {
  y <- series$values[, 1]
  moved <- which(y != 0)
  if (is.null(control[["tick"]]) || length(moved) < 10) {
    return(NULL)
  }
  ratio <- stats::median(ticks / estimated_ticks(y))
  within_tick <- mean(abs(y[moved]) < ticks[moved] / 2)
  if (sum(y == 0, na.rm = TRUE) >= 10 && abs(log(ratio)) > log(8)) {
    c(units = paste0(
      "`tick` is ", ratio_text(ratio),
      " than the smallest moves in the returns. Give it in their units, not in those of the price."
    ))
  } else if (within_tick > 0.2) {
    c(units = paste0(
      "`tick` is too large: ", percent(signif(within_tick, 2)), " of the moves are under half of it, and would have ",
      "been rounded to zero. Give it in the units of the returns, not in those of the price."
    ))
  }
}

refuse_rounded <- function(control, caller) {
  if (control$zeros == "rounded") {
    abort("`", caller, "()` cannot model rounded zeros, but `svm_fit()` can. Drop `zeros = \"rounded\"`.")
  }
  control
}

# Further days take the last tick.
further_ticks <- function(fit, days) {
  list(values = matrix(fit$tick[length(fit$tick)], days$rows))
}
