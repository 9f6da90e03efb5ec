#' Log returns from prices
#'
#' Computes `scale * diff(log(price))`, oldest first. Each return carries the date of its later
#' price.
#'
#' A missing price loses no price movement. Its own day's return is `NA`, and the next return is
#' measured from the last known price, so it spans the gap. The returns that are not missing
#' therefore add up to the whole move from the first known price to the last.
#'
#' A move that looks like a wrong price gets a warning that names its rows. So does a very large one that is close to a
#' simple ratio, as a split that was not adjusted is. Splits smaller than three for two are noticed only in calm series.
#'
#' @param prices A numeric vector or matrix, a `ts`, `zoo` or `xts` object, or a data frame with a
#'   date column. Each numeric column is a series of positive prices. Dates may be whole numbers such as
#'   20210104. A long data frame, with a date, a symbol and a price in each row, gives a column for each symbol.
#'   Bars, such as those of quantmod and tidyquant, give one series for each symbol: its adjusted close, or else its
#'   close. Of the result of `read_prices(ohlc = TRUE)`, only `price` is taken.
#' @param scale 100 gives per cent, and 1 gives fractions.
#' @param splits For prices that are not adjusted, a data frame with a row for each split: the `date` of the first
#'   price after it, the `ratio` of new shares to old, and for several series the name of the `series`. A ratio of 2 is
#'   two new shares for one, and 0.1 one for ten. For prices without dates, `date` is the row number or the time.
#' @param changes The names of the columns that are yields or spreads, or `TRUE` for all. Those are differenced as they
#'   are, without `scale`, and may be negative. A bond in [positions()] has a `sensitivity` to such a series.
#' @return One row fewer than `prices`, in the same kind of container. A data frame with dates
#'   gives the columns `date` and `return`, or `date` and its own names if it has several prices. With
#'   `changes`, an attribute of that name says which columns have them, and a fit remembers it.
#' @family data
#' @export
#' @examples
#' head(log_returns(EuStockMarkets[, "DAX"]))
#' log_returns(data.frame(date = as.Date("2024-01-01") + 0:3, price = c(100, 101, NA, 99)))
#' log_returns(c(100, 101, 51, 50), splits = data.frame(date = 3, ratio = 2))
log_returns <- function(prices, scale = 100, splits = NULL, changes = NULL) {
  check_scale(scale)
  table <- price_table(prices, if (is.character(changes)) changes)
  changing <- changing_columns(changes, table)
  check_prices(table, list(replace(table$values, changing[col(table$values)] & is.finite(table$values), 1)))
  returns <- table$values[-1, , drop = FALSE]
  for (column in seq_len(ncol(returns))) {
    known <- which(!is.na(table$values[, column]))
    levels <- table$values[known, column]
    returns[, column] <- NA
    returns[known[-1] - 1, column] <- if (changing[column]) diff(levels) else scale * diff(log(levels))
  }
  returns <- without_splits(returns, table, splits, scale)
  if (is.data.frame(prices) && ncol(returns) == 1) {
    colnames(returns) <- "return"
  }
  table[c("time", "values")] <- list(table$time[-1], returns)
  table$changes <- if (any(changing)) series_names(colnames(returns), ncol(returns))[changing]
  warn_each(size_warnings(table, "prices", breaks = FALSE, scale = scale))
  result <- if (!is.data.frame(prices)) {
    in_container(if (is.null(dim(prices))) returns[, 1] else returns, table)
  } else if (table$container == "dated") {
    cbind(date = table$time, as.data.frame(returns))
  } else {
    as.data.frame(returns)
  }
  attr(result, "changes") <- table[["changes"]]
  result
}

# For each column of a table of prices, whether the user named it in `changes`.
changing_columns <- function(changes, table) {
  names <- series_names(colnames(table$values), ncol(table$values))
  if (isTRUE(changes) || isFALSE(changes)) {
    return(rep(changes, length(names)))
  }
  if (length(changes) > 0 && (!is.character(changes) || !all(changes %in% names))) {
    abort(
      "`changes` must be TRUE, or name some of the columns ", quoted(names, most = 30), ", but it is ",
      describe(changes), "."
    )
  }
  names %in% changes
}

check_scale <- function(scale) {
  if (!is_number(scale) || !is.finite(scale) || scale <= 0) {
    abort("`scale` must be one positive number, such as 100 for per cent, not ", describe(scale), ".")
  }
}

# The prices in anything that log_returns() takes, as a series with a column for each, and NA in its gaps.
# `named` is that of without_bars().
price_table <- function(prices, named = NULL) {
  frame <- long_frame(prices)
  column <- if (!is.null(frame)) long_price(frame)
  if (is.null(column)) without_bars(prices, named) else long_table(frame, column)
}

# `prices` has matrices in the shape of the table's values.
check_prices <- function(table, prices = list(table$values)) {
  if (nrow(table$values) < 2) {
    abort("`prices` must have at least two rows to give a return, but it has ", nrow(table$values), ".")
  }
  bad <- Reduce(`|`, lapply(prices, function(values) values <= 0 | is.infinite(values)))
  if (any(bad, na.rm = TRUE)) {
    abort(
      "`prices` must be positive and finite, but there is a zero, negative or infinite price at ",
      cell_labels(table, bad), ". Correct it, or set it to NA. If these are returns already, ",
      "use them as they are. If they are yields or spreads, name them in `changes` of `log_returns()`."
    )
  }
}
