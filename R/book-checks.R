# Doubts about a book in money: whether its holdings are valued rightly, and whether the fit has what they need.

# A valuation is doubted beyond this ratio to the stated one. Prices that are a few days apart seldom differ so much.
far_from_stated <- 1.25

# `local` has each row's value before it is converted, since many files state that one.
check_stated_values <- function(holdings, local) {
  stated <- column_or(holdings, "stated_value", NA_real_)
  near <- function(value) abs(log(abs(stated / value))) < log(far_from_stated) | abs(abs(stated) - abs(value)) < 1
  # Some files give a short position's value without its sign.
  far <- !(near(holdings$value) | near(local)) | (stated < 0 & holdings$value > 0)
  # The market value of a future is its exposure or only its profit, and that of an option is its premium.
  too_small <- abs(stated) > far_from_stated * pmax(abs(holdings$value), abs(local))
  far <- ifelse(is_derivative(holdings), too_small & column_or(holdings, "delta", 1) == 1, far)
  rows <- which(far & is_current(holdings))
  doubt_rows(
    rows, enumerate(paste0(
      "\"", replace(holdings$series, is.na(holdings$series), "cash")[rows], "\" is valued at ",
      money_text(holdings$value[rows]), " against a stated ", money_text(stated[rows])
    )),
    ". Check the price and the `side`, and give any `currency` or `multiplier`: 0.01 for a price in per cent of par."
  )
}

# Warns of rows whose type needs a column that they lack, and tells of the columns that do less than one might think.
check_contracts <- function(holdings) {
  counted <- !is.na(holdings$quantity) & !is.na(holdings$series)
  lacks <- function(name) is.na(column_or(holdings, name, NA_real_))
  option <- is_type(holdings, "option")
  doubt_rows(
    which(counted & (option | is_type(holdings, "future")) & lacks("multiplier")),
    "a contract has no `multiplier`, so it counts as one unit of its series. Give the contract's size."
  )
  doubt_rows(
    which(counted & option & lacks("delta")),
    "an option has no `delta`, so it counts as its series itself. Give one, or 1 if the series is the option's own ",
    "price."
  )
  doubt_rows(
    which(
      counted & is_type(holdings, "bond") & lacks("multiplier") & lacks("stated_value") & holdings$quantity %% 1000 == 0
    ),
    "a bond has no `multiplier`. Give 0.01 if its price is in per cent of par, and otherwise 1."
  )
  deltas <- column_or(holdings, "delta", 1)
  doubt_rows(which(counted & abs(deltas) > 5), "`delta` is beyond 5. If it is in per cent, divide it by 100.")
  scaled <- deltas != 1 | column_or(holdings, "multiplier", 1) != 1
  texts <- c(
    about_rows(
      which(counted & deltas != 1), "`delta` gives the risk to first order, without gamma, vega or time decay."
    ),
    about_rows(
      which(is.na(holdings$quantity) & scaled), "`multiplier` and `delta` are not used, for lack of a `quantity`."
    )
  )
  for (text in texts) {
    inform(text, kind = "columns")
  }
}

# Warns if a holding takes a series for changes that holds log returns, or the other way round. `returns` are the fit's.
changes_warnings <- function(positions, holdings, fit, returns) {
  rows <- aligned_levels(positions[["levels"]], fit$series)
  marked <- holds_changes(fit$series)[if (has_several(fit)) match(colnames(returns), fit$model$series) else 1]
  marked <- colnames(returns)[marked %in% TRUE]
  holds <- function(names, by_ticks) {
    vapply(names, function(name) series_content(name, returns[, name], positions, rows, name %in% marked, by_ticks), "")
  }
  priced <- setdiff(priced_names(holdings), holdings$fx)
  logged <- names(which(holds(setdiff(changing_names(holdings), proxied_names(holdings, fit)), TRUE) == "log returns"))
  differenced <- names(which(holds(setdiff(priced, proxied_names(holdings, fit)), FALSE) == "changes"))
  of_kind("changes", c(
    if (length(logged) > 0) {
      paste0(
        "The book has a `sensitivity` to ", quoted(logged), ", but the fit has log returns of that, and not its ",
        "changes. So its risk is far out. Fit `log_returns(prices, changes = ", deparse1(logged), ")`."
      )
    },
    if (length(differenced) > 0) {
      paste0(
        "The book has a `value` or a `quantity` in ", quoted(differenced),
        ", but the fit has changes of that, as of a ",
        "yield, and not the log returns of a price. Give the holding a `sensitivity`."
      )
    }
  ))
}

# Whether the fit has the "changes" or the "log returns" of a series, or "" if nothing shows it. The book's own prices
# are the best witness, then the mark that log_returns() leaves, and last the ticks of the series' levels.
series_content <- function(name, own, positions, rows, marked, by_ticks) {
  levels <- positions[["levels"]]
  if (name %in% colnames(levels$values)) {
    quoted <- levels$values[, name]
    moves <- list(changes = diff(quoted), `log returns` = diff(log(replace(quoted, quoted <= 0, NA))))
    agreeing <- vapply(moves, function(move) are_proportional(own[rows[-1]], move), NA)
    if (sum(agreeing) == 1) {
      return(names(which(agreeing)))
    }
  }
  if (marked) "changes" else if (by_ticks && come_from_ticks(own / positions$scale)) "log returns" else ""
}

# The row of a fit's `series` for each row of a book's `levels`. Without dates they are taken to end together.
aligned_levels <- function(levels, series) {
  times <- if (!is.null(levels)) common_times(levels, series)
  rows <- seq_along(levels$time) + length(series$time) - length(levels$time)
  if (is.null(times)) replace(rows, rows < 1, NA) else match(times[[1]], times[[2]])
}

are_proportional <- function(one, other) {
  ratios <- (one / other)[which(other != 0 & !is.na(one))]
  length(ratios) >= 10 && isTRUE(mean(abs(ratios / stats::median(ratios) - 1) < 1e-6) > 0.8)
}

# Whether some values are the log returns of a level that is quoted in ticks, as a yield is. The moves of the level that
# they imply are then all multiples of the smallest.
come_from_ticks <- function(returns) {
  moves <- abs(diff(exp(cumsum(utils::tail(returns[!is.na(returns)], 500)))))
  moves <- moves[which(moves > 1e-12)]
  ticks <- moves / min(moves, Inf)
  length(ticks) >= 30 && isTRUE(all(abs(ticks - round(ticks)) < 1e-6))
}

# Warns if the prices of a backtest's quantities jump where the fit's `returns` do not, on or after its first `new` day.
splits_warning <- function(positions, fit, returns, new) {
  counted <- positions$holdings$series[!is.na(positions$holdings$quantity)]
  names <- setdiff(intersect(colnames(returns), counted), proxied_names(positions$holdings, fit))
  counts <- if (length(names) > 0) returns_before(positions, fit, returns[, names, drop = FALSE], new)
  jumps <- unlist(lapply(stats::setNames(nm = names), function(name) {
    known <- which(!is.na(positions$prices$values[, name]) & counts >= nrow(returns) - new & !duplicated(counts))
    summed <- cumsum(c(0, replace(returns[, name], is.na(returns[, name]), 0))) / positions$scale
    gaps <- diff(log(positions$prices$values[known, name]) - summed[pmin(counts[known], nrow(returns)) + 1])
    rows <- known[-1][abs(gaps) > log(1.2) & !is.na(returns[pmin(counts[known[-1]], nrow(returns)), name])]
    if (length(rows) > 0) row_labels(positions$prices, rows[1])
  }))
  if (length(jumps) > 0) {
    c(split = paste0(
      "The prices jump where the fit's returns do not, as at a split: ",
      enumerate(paste0("`", names(jumps), "` at ", jumps)),
      ". The profits before that are out by the jump. Give `positions()` the same `splits` as `log_returns()`."
    ))
  }
}
