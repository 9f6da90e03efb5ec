# The parts of a report that a head of risk reads first: the last day's profit, the limits, and what changed.

# The record's rows of the day before and of today, or NULL.
last_two_days <- function(facts) {
  figures <- facts[["record"]]$figures
  rows <- match(facts[["record"]]$today, figures$date) - 1:0
  if (length(rows) == 2 && rows[1] > 0) figures[rows, ]
}

# The last day's profit against its value at risk, from the record, or else from a backtest that ends on that day.
profit_card <- function(facts) {
  days <- last_two_days(facts)
  result <- facts[["backtest"]]
  if (!is.null(days)) {
    day <- list(
      pnl = days$pnl[2], var = days$var[1], source = if (isTRUE(days$published[1])) "published" else "model's"
    )
  } else if (is_last_day_tested(result, facts)) {
    last <- utils::tail(result$forecasts, 1)
    day <- list(pnl = last$y, var = last[[risk_column("var", facts$settings$alpha[1])]], source = "backtest's")
  } else {
    return(NULL)
  }
  if (!is.na(day$pnl + day$var)) {
    verdict <- if (day$pnl < day$var) html("b", class = "breach", "An exception: beyond") else "Within"
    note <- list(verdict, paste0(" the ", day$source, " VaR of ", amounts(day$var, facts)))
    amount_card(paste0(capitalised(result_word(facts)), " of ", last_time(facts$fit)), day$pnl, note, facts)
  }
}

is_last_day_tested <- function(result, facts) {
  if (!is.list(result) || !is.null(result$tests[["series"]]) || horizon(result) != 1) {
    return(FALSE)
  }
  same_units <- is_external(result) || is.null(result[["money"]]) != in_money(facts)
  same_end <- identical(as.numeric(max(result$forecasts$time)), as.numeric(max(facts$fit$series$time)))
  same_units && same_end && facts$settings$alpha[1] %in% result$tests$alpha
}

limits_section <- function(facts) {
  rows <- facts[["parts"]]
  if (is.null(rows)) {
    return(NULL)
  }
  limited <- any(!is.na(rows$limit))
  use <- pmax(0, -rows$var / rows$limit)
  colours <- c("green", "yellow", "red")[1 + (use > 0.9) + (use > 1)]
  uses <- Map(percentages(use), colours, f = function(text, colour) {
    if (is.na(colour)) "" else html("span", class = paste("light", colour), text)
  })
  sizes <- amount_columns(list(`Net value` = rows$value, VaR = rows$var, Limit = rows$limit), facts)
  html_section(
    if (limited) "Limits and standalone risk" else "Standalone risk",
    html_table(c(list(Part = rows$name), sizes[c(in_money(facts), TRUE, limited)], if (limited) list(Use = uses))),
    html_note(
      "Each is the ", percent(facts$settings$alpha[1]), " VaR of ", horizon_text(1, facts), " if nothing else were ",
      "held, so the parts do not add up to the total.",
      if ("Currency risk" %in% rows$name) " Currency risk is that of the exchange rates alone, on the money abroad.",
      if (limited) " A use is yellow above 90%, and red above 100%."
    )
  )
}

record_section <- function(facts) {
  days <- last_two_days(facts)
  if (is.null(days) || is.null(facts$record[["last"]]) || is.na(days$var[1])) {
    return(NULL)
  }
  # After a missed day, the change runs from the last report that was sent.
  figures <- facts$record$figures
  since <- figures[figures$date >= facts$record$last & figures$date <= facts$record$today, ]
  trades <- days$trade_effect[2]
  steps <- c(since$var[1], days$var[2] - since$var[1] - trades, trades, days$var[2])
  html_section(
    "Change since the last report",
    html_table(total = TRUE, c(
      list(Step = c(paste("Published on", format(facts$record$last)), "The market", "Trades", "Now")),
      stats::setNames(
        list(amounts(steps, facts)), paste0(percent(facts$settings$alpha[1]), " VaR, ", horizon_text(1, facts))
      )
    )),
    html_note(
      "The market's part is the change if nothing had been traded: that of prices, volatilities and correlations. A ",
      "negative part is more risk."
    )
  )
}
