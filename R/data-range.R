#' Each day's variance, from its high and low
#'
#' A measure for `realized` in [svm_fit()]. With `H`, `L` and `C` the logarithms of the high, low and close over the
#' open:
#' * `"parkinson"`: `(H - L)^2 / (4 log 2)`. It needs only the high and the low.
#' * `"garman_klass"`: `(H - L)^2 / 2 - (2 log 2 - 1) C^2`.
#' * `"rogers_satchell"`: `H (H - C) + L (L - C)`, which a drift does not bias.
#'
#' The last two need real opens. Some index files only repeat the last close there, which gets a warning. A variance
#' of zero counts as missing, with a message, and so does a day with a price of zero. A range that is 15 times that of
#' the days around it looks like a wrong high or low, and gets a warning that names the day. In a panel, each
#' kind of warning comes once, and names the symbols too.
#'
#' @param prices The result of `read_prices(ohlc = TRUE)`, or a data frame, matrix or time series with columns such as
#'   `High` or `GSPC.High`. A panel of several series is a long data frame with a date, a symbol and a bar in each row,
#'   in any order, or a wide table with columns such as `AAPL.High`, `AAPL.Low`, `MSFT.High` and `MSFT.Low`. Quoted
#'   prices are preferred to adjusted ones.
#' @param method One of the three above.
#' @param scale That of the returns, as in [log_returns()].
#' @return A data frame with `date` and `variance`, and a row for each return: every day but the first. Prices without
#'   dates give no `date`. A panel gives `date` and a column for each symbol, on the dates that [log_returns()] gives.
#'   A symbol has `NA` where it has no bar or no return, as on its first day.
#' @references Garman, M. B. and Klass, M. J. (1980). On the estimation of security price volatilities from historical
#'   data. Journal of Business 53, 67-78.
#'
#'   Parkinson, M. (1980). The extreme value method for estimating the variance of the rate of return. Journal of
#'   Business 53, 61-65.
#'
#'   Rogers, L. C. G. and Satchell, S. E. (1991). Estimating variance from high, low and closing prices. Annals of
#'   Applied Probability 1, 504-512.
#' @family data
#' @export
#' @examples
#' file <- system.file("extdata", "simulated_ohlc.csv", package = "latentvol")
#' head(range_variance(read_prices(file, ohlc = TRUE)))
range_variance <- function(prices, method = "parkinson", scale = 100) {
  method <- check_choice(method, c("parkinson", "garman_klass", "rogers_satchell"), "method")
  check_scale(scale)
  table <- bar_table(prices, if (method == "parkinson") c("high", "low") else bar_parts)
  rows <- bar_rows(table)
  bars <- log_bars(table)
  if (method != "parkinson") {
    warn_each(of_kind("opens", c(stale_opens_warning(bars, table, rows), outside_warning(bars, table))))
    bars[c("high", "low")] <- list(pmax(bars$high, bars$open, bars$close), pmin(bars$low, bars$open, bars$close))
  }
  variance <- scale^2 * switch(method,
    parkinson = (bars$high - bars$low)^2 / (4 * log(2)),
    garman_klass = (bars$high - bars$low)^2 / 2 - (2 * log(2) - 1) * (bars$close - bars$open)^2,
    rogers_satchell = rowSums(dims = 2, vapply(bars[c("high", "low")], FUN.VALUE = bars$high, function(end) {
      (end - bars$open) * (end - bars$close)
    }))
  )
  moves <- array(NA_real_, dim(variance))
  for (column in seq_along(rows)) {
    own <- rows[[column]]
    variance[setdiff(seq_len(nrow(variance)), own$returns), column] <- NA
    moves[own$bars[-1], column] <- if (is.null(bars$close)) 0 else scale * diff(bars$close[own$bars, column])
  }
  table$values <- variance
  table <- without_flat_bars(series_rows(table, -1))
  warn_each(range_spike_warning(table, moves[-1, , drop = FALSE]))
  colnames(table$values) <- colnames(table$values) %||% "variance"
  list2DF(c(if (has_dates(table)) list(date = table$time), as.data.frame(table$values)))
}

# For each series, the rows in which it has `bars`, and those in which it has `returns`. In a panel, the other rows are
# there only for the other symbols, and must not count as the day before.
bar_rows <- function(table) {
  if (ncol(table$values) == 1) {
    return(list(list(bars = seq_along(table$time), returns = seq_along(table$time)[-1])))
  }
  filled <- Reduce(`|`, lapply(table$bars, Negate(is.na)))
  lapply(seq_len(ncol(filled)), function(column) {
    list(bars = which(filled[, column]), returns = which(!is.na(table$values[, column]))[-1])
  })
}

# The logarithms of the bars, after their checks.
log_bars <- function(table) {
  bars <- table$bars
  unpriced <- Reduce(`|`, lapply(bars, `==`, 0))
  if (any(unpriced, na.rm = TRUE)) {
    inform("A price is zero at ", cell_labels(table, unpriced), ", so the range counts as missing.", kind = "zeros")
    bars <- lapply(bars, replace, which(unpriced), NA)
  }
  check_prices(table, bars)
  reversed <- bars$high < bars$low
  if (any(reversed, na.rm = TRUE)) {
    abort(
      "In `prices`, the high is below the low at ", cell_labels(table, reversed), ". Correct it, or set both to NA."
    )
  }
  lapply(bars, log)
}

without_flat_bars <- function(table) {
  flat <- table$values == 0
  if (any(flat, na.rm = TRUE)) {
    inform("The range is zero at ", cell_labels(table, flat), ", where it counts as missing.", kind = "zeros")
    table$values[which(flat)] <- NA
  }
  table
}

stale_opens_warning <- function(bars, table, rows) {
  spans <- unlist(lapply(seq_along(rows), function(column) {
    own <- rows[[column]]$bars
    width <- min(100, length(own))
    if (width < 10) {
      return(NULL)
    }
    repeated <- (bars$open[own, column] == c(NA, bars$close[own[-length(own)], column])) %in% TRUE
    stale <- which(diff(c(0, cumsum(repeated)), width) / width > 0.6)
    if (length(stale) > 0) {
      ends <- vapply(own[c(stale[1], max(stale) + width - 1)], row_labels, "", series = table)
      with_symbol(paste(ends, collapse = " to "), table, column)
    }
  }))
  if (length(spans) > 0) {
    paste0(
      "From ", enumerate(spans), " the opens mostly repeat the last close. Unless the market never shuts, they are ",
      "not real. Use `method = \"parkinson\"`."
    )
  }
}

outside_warning <- function(bars, table) {
  outside <- pmax(bars$open, bars$close) > bars$high + 1e-4 | pmin(bars$open, bars$close) < bars$low - 1e-4
  if (any(outside, na.rm = TRUE)) {
    paste0(
      "The open or the close lies outside the day's range at ", cell_labels(table, outside),
      ", so the range is widened to hold it. If only some columns are adjusted, use `method = \"parkinson\"`."
    )
  }
}

# One warning of spikes for a whole table of variances. It describes those of the first series that has any, and then
# lists the others.
range_spike_warning <- function(table, moves) {
  spikes <- array(FALSE, dim(moves))
  for (column in seq_len(ncol(moves))) {
    spikes[measure_spikes(table$values[, column], moves[, column]), column] <- TRUE
  }
  first <- which.max(colSums(spikes) > 0)
  rows <- which(spikes[, first])
  spikes[, first] <- FALSE
  measure_spike_warning(rows, table, with_symbol("The variance from the range", table, first), paste0(
    if (any(spikes)) paste0("The same holds at ", cell_labels(table, spikes), ". "),
    "Correct the high or the low, or set it to NA."
  ))
}
