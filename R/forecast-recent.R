# The safety net under a book's forecast: a comparison with what the same holdings did in the recent past.

# A forecast is doubted beyond this factor. No sound one reached it on 30 real books, over 100,000 days with two crises.
far_apart <- 2.5

# Warns if `sd`, the forecast of the book's coming step, is far from the spread of its recent profits.
check_against_recent <- function(fit, book, sd = coming_sd(fit, book)) {
  profits <- if (!is.null(book) && has_risk(book)) recent_profits(fit, book)
  if (length(profits) < 20 || is_unusual_day(fit) || !is.finite(sd)) {
    return(invisible())
  }
  last <- function(days, spread) book$unit * spread(utils::tail(profits, days) / book$unit)
  # Neither one jump nor a crisis that has just ended may make a forecast look too low, so that side has medians.
  low <- sd < min(last(5, stats::sd), last(10, stats::mad), last(20, stats::mad)) / far_apart
  high <- sd > max(last(5, stats::sd), last(20, stats::sd), last(60, stats::sd)) * far_apart
  if ((low || high) && is.null(closure_text(fit, coming_trading(fit, 1), book))) {
    warn(
      "The forecast has a standard deviation of ", signif(sd, 2), ", but over their last 20 ", period_unit(fit$series),
      "s these holdings had one of ", signif(last(20, stats::sd), 2), ". So their risk may be much ",
      if (low) "higher" else "lower", ". Check the latest prices, and compare with `auto_fit()` of their own return.",
      kind = "recent"
    )
  }
}

# Whether the fit knows of something that may set the coming day apart from the recent ones.
is_unusual_day <- function(fit) {
  calendar <- fit[["dated"]][["events"]]
  length(side_inputs(fit, "shifts")) > 0 || (!is.null(calendar) && any(event_table(calendar, fit$series, 1) > 0))
}

# The book's profits on those of the last 90 rows that have every series that it holds.
recent_profits <- function(fit, book) {
  returns <- fit$series$values[utils::tail(seq_len(nrow(fit$series$values)), 90), , drop = FALSE]
  returns <- returns[!is.na(rowSums(returns[, book$held[1, ], drop = FALSE])), , drop = FALSE]
  if (nrow(returns) > 0) book_profits(book, returns)$total
}

# It draws no seed, so that the check changes no later result.
coming_sd <- function(fit, book) {
  request <- new_request(next_request(fit), book = book_entry(book, risk_effort / 100), unit = book$unit)
  run_forecast(request, numeric())$sd
}
