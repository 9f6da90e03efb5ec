# One day's shocks in a stress test, and the moves of the other series.

# The `days` of a scenario, as a row of returns, and the series that were `shocked`. `alone` has the row if nothing else
# moves, and `prices` says which series are those of prices. Their log returns have this `scale`.
shocked_day <- function(fit, shocks, book, simple, others) {
  names <- colnames(fit$series$values)
  alone <- !has_several(fit) && length(shocks) == 1 && (is.null(names(shocks)) || is_nameless(names))
  columns <- if (alone) 1 else match(names(shocks), names)
  if (length(columns) == 0 || anyNA(columns) || anyDuplicated(columns) || !all(is.finite(shocks))) {
    abort(
      "`shocks` must be finite returns, each with the name of a different series of the fit, but it is ",
      enumerate(paste(names(shocks) %||% "?", "=", shocks)), ". The fit has ", quoted(names %||% "one", most = 30), "."
    )
  }
  day <- list(shocked = names[columns], prices = price_series(fit, book), scale = returns_scale(fit, book))
  converted <- simple & day$prices[columns]
  shocks[converted] <- log_shocks(shocks[converted], day$scale, book)
  check_shock_size(shocks, fit$series$values[, columns, drop = FALSE], converted)
  day$alone <- t(replace(numeric(ncol(fit$series$values)), columns, shocks))
  moves <- replace(day$alone, -columns, if (others == "follow") NA else 0)
  if (anyNA(moves)) {
    request <- new_request(next_request(fit), shocks = survivable(moves, day$scale))
    moves[-columns] <- engine_call("stress", request, "Forecasting")$moves[-columns]
  }
  if (!all(is.finite(moves[-columns]))) {
    abort("The fit gives no mean return after such a shock. Check the units of `shocks`, and the fit's warnings.")
  }
  c(day, list(days = moves, columns = columns))
}

# For each of the fit's series, whether it has the log returns of a price, as far as the fit and the book show.
price_series <- function(fit, book) {
  changing <- if (!is.null(book[["money"]])) book$loadings[changing_names(book$holdings), , drop = FALSE]
  held <- if (is.null(changing)) FALSE else utils::head(colSums(changing != 0) > 0, -1)
  !(holds_changes(fit$series) | held)
}

# A book in money states the scale. Otherwise it is guessed: a median move is rarely above 0.035 as a fraction.
returns_scale <- function(fit, book) {
  if (!is.null(book[["money"]])) {
    return(book$scale)
  }
  sizes <- abs(utils::tail(fit$series$values, 500))
  if (any(colMeans(replace(sizes, sizes == 0, NA) > 0.035, na.rm = TRUE) > 0.5, na.rm = TRUE)) 100 else 1
}

# The log returns of some plain changes. That of a total loss is minus infinity.
log_shocks <- function(changes, scale, book) {
  if (any(changes < -scale)) {
    abort(
      "With `simple = TRUE`, ", -scale, " is a total loss, but `shocks` has ", min(changes), ". Give at least that."
    )
  }
  if (any(changes == -scale) && is.null(book[["money"]])) {
    abort("A total loss has no log return, so it needs a book in money. Give `weights = positions(...)`.")
  }
  scale * log1p(changes / scale)
}

# The model takes a total loss for a fall of 99%.
survivable <- function(moves, scale) {
  replace(moves, moves == -Inf, scale * log(0.01))
}

# Limits on the size of a shock, in standard deviations. One below `small` or above `large` suggests wrong units. Beyond
# `largest`, the forecasts overflow.
shock_sizes <- list(small = 0.3, large = 100, largest = 1e8)

# A fall that was `converted` from a plain change cannot be in the wrong units by being large.
check_shock_size <- function(shocks, returns, converted) {
  sizes <- abs(shocks) / apply(returns, 2, stats::sd, na.rm = TRUE)
  size <- max(ifelse(converted & shocks < 0, pmin(sizes, shock_sizes$large), sizes))
  text <- paste0(
    "The largest of `shocks` is ", signif(size, 2), " standard deviations of its series. Give them in the units of ",
    "the fit's returns: in per cent, a fall of 7% is about -7."
  )
  if (size > shock_sizes$largest) {
    abort(text)
  }
  if (size > 0 && (size < shock_sizes$small || size > shock_sizes$large)) {
    warn(text, kind = "units")
  }
}

# The dependence was learnt from the data, and says little of a shock that is this many times the largest of those.
beyond_data <- 1.5

# Warns if the moves that such a shock implies make up over half of the result.
check_implied_moves <- function(fit, day, result) {
  returns <- fit$series$values[, day$columns, drop = FALSE]
  shocks <- abs(survivable(day$days[day$columns], day$scale))
  sizes <- shocks / apply(returns, 2, stats::sd, na.rm = TRUE)
  far <- shocks > beyond_data * apply(abs(returns), 2, max, na.rm = TRUE) & sizes > 6
  if (any(far) && abs(result$pnl - result$pnl_alone) > abs(result$pnl) / 2) {
    warn(
      "The shock to ", enumerate(paste0("`", day$shocked, "` is ", signif(sizes, 2), " standard deviations")[far]),
      ", far beyond any day in the data, and the moves that it implies for the other series decide the result. ",
      "Without them it is ", stress_amounts(result$pnl_alone, result), ". Give those series shocks of their own, ",
      "or use `others = \"unchanged\"`.", kind = "scenario"
    )
  }
}

# Both readings of each shock, such as "SPX -20 (a fall of 18.1%)".
shock_texts <- function(result, digits = 4) {
  at <- if (length(result$moves) == 1) 1 else match(result$shocked, names(result$moves))
  moves <- result$moves[at]
  plain <- result[["changes"]][at] %||% NA
  reading <- paste0(" (a ", ifelse(moves < 0, "fall", "rise"), " of ", vapply(signif(abs(plain), 3), percent, ""), ")")
  paste0(
    trimws(paste(result$shocked, plain_text(signif(moves, digits)))), ifelse(is.na(plain) | moves == 0, "", reading)
  )
}
