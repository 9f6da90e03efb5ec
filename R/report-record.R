# The record of what was published each day, and of what then happened: see ?risk_report.

# The profits of this many published days are worked out again at each run, so that they follow corrected prices.
revised_days <- 5

# The stored record, with its `folder`, and the date `today`. `last` is the latest date before that which was published.
open_record <- function(folder, fit, book, alpha) {
  if (!has_calendar(fit$series$time) || is_intraday(fit$series$time)) {
    abort("A `record` has a row for each date, so the returns need dates, with at most one a day. Fit such returns.")
  }
  days <- calendar_days(fit$series$time)
  record <- c(read_record(folder, days), list(folder = folder, today = days[length(days)]))
  published <- record[["figures"]]$date[record[["figures"]]$published %in% TRUE]
  # One day's holdings without their figures are left over from a run that was cut off. More were once published.
  orphans <- unique(record[["holdings"]]$date[!record[["holdings"]]$date %in% published])
  if (length(orphans) > 1) {
    abort(
      "The record ", quoted(folder), " has holdings for ", enumerate(format(orphans)), ", but no published figures. ",
      "Restore those rows of figures.csv, or delete them from holdings.csv too."
    )
  }
  record$holdings <- record[["holdings"]][record[["holdings"]]$date %in% published, ]
  if (length(published) > 0) {
    check_same_record(record, published, days, book, alpha)
    record$last <- if (any(published < record$today)) max(published[published < record$today])
  }
  record
}

check_same_record <- function(record, published, days, book, alpha) {
  refuse <- function(...) abort("The record ", quoted(record$folder), " ", ..., ", or give a new folder as `record`.")
  if (!all(published %in% record$holdings$date)) {
    refuse("has no holdings for ", enumerate(format(published[!published %in% record$holdings$date])), ". Restore them")
  }
  latest <- record$holdings[nrow(record$holdings), ]
  if (!isTRUE(abs(latest$alpha / alpha - 1) < 1e-6)) {
    refuse(
      "is of the ", percent(latest$alpha), " value at risk, but the report of the ", percent(alpha),
      ". Use that `alpha`"
    )
  }
  units <- function(money, currency) if (money) c(stats::na.omit(currency), "money")[1] else "returns"
  both <- c(
    units(latest$kind != "weight", latest$book_currency), units(!is.null(book[["money"]]), book[["money"]]$currency)
  )
  if (both[1] != both[2] && (!"money" %in% both || "returns" %in% both)) {
    refuse("is in ", both[1], ", but the report in ", both[2], ". Give the same kind of `weights`")
  }
  if (max(published) < days[1] || record$today < min(published)) {
    refuse(
      "runs from ", min(published), " to ", max(published), ", but the fit from ", days[1], " to ", record$today,
      ". Use a fit that reaches it"
    )
  }
}

# The record with today's book and figures. `risk` has today's `var` and `es`, and `var_of()` gives the former for any
# weights. A record that has no earlier day takes its past from the report's own `backtest`.
updated_record <- function(record, fit, book, alpha, risk, var_of, backtest) {
  today <- recorded_holdings(book, fit, record$today, alpha)
  past <- if (is.null(record[["last"]])) {
    backfilled_days(backtest, alpha, record$today)
  } else {
    elapsed_days(record, fit, book, alpha)
  }
  figures <- past$figures
  row <- nrow(figures)
  net_value <- if (is.null(book[["money"]])) NA_real_ else book_values(book$holdings)[["net"]]
  figures[row, c("net_value", "var", "es", "published")] <- list(net_value, risk$var, risk$es, TRUE)
  untraded <- is.null(past[["held"]]) || are_same_holdings(past$held, today)
  figures$trade_effect[row] <- if (untraded) 0 else risk$var - var_of(recorded_weights(past$held, fit, book))
  kept <- record[["figures"]]
  kept <- kept[if (is.null(record[["last"]])) kept$date > record$today else TRUE, ]
  record$figures <- with_derived_figures(with_rows_replaced(kept, figures))
  record$holdings <- with_rows_replaced(record[["holdings"]], today, keep_notes = FALSE)
  record
}

# A `table` in which the `rows` take the place of any of their dates. Any columns that the user added keep their notes.
with_rows_replaced <- function(table, rows, keep_notes = TRUE) {
  for (name in setdiff(names(table), names(rows))) {
    rows[[name]] <- if (keep_notes) table[[name]][match(rows$date, table$date)] else NA_character_
  }
  table <- data.table::setDF(data.table::rbindlist(list(table[!table$date %in% rows$date, ], rows), use.names = TRUE))
  table[order(table$date), ]
}

blank_figures <- function(dates) {
  data.frame(
    date = dates, net_value = NA_real_, var = NA_real_, es = NA_real_, pnl = NA_real_, exception = NA,
    market_effect = NA_real_, trade_effect = 0, published = FALSE
  )
}

# Whatever trades do not explain of a change in the value at risk is the market's.
with_derived_figures <- function(figures) {
  before <- c(NA, utils::head(figures$var, -1))
  figures$exception <- figures$pnl < before
  figures$trade_effect[is.na(before)] <- NA
  figures$market_effect <- figures$var - before - figures$trade_effect
  figures
}

# The `figures` of a backtest's days, which end today. Each row has the next one's forecast.
backfilled_days <- function(backtest, alpha, today) {
  if (!is.list(backtest)) {
    return(list(figures = blank_figures(today)))
  }
  days <- backtest$forecasts
  before <- calendar_days(backtest$data$time[length(backtest$data$time) - nrow(days)])
  figures <- blank_figures(c(before, calendar_days(days$time)))
  figures$pnl <- c(NA, days$y)
  figures[c("var", "es")] <- lapply(days[risk_column(c("var", "es"), alpha)], c, NA)
  list(figures = figures)
}

# The `figures` of the days from the last few that were published up to today, and the book last published as it is
# `held` today. A day that was missed gets the forecast that the fit would have given.
elapsed_days <- function(record, fit, book, alpha) {
  days <- calendar_days(fit$series$time)
  starts <- unique(record$holdings$date[record$holdings$date <= record$last])
  starts <- utils::tail(starts[starts >= days[1] | starts == record$last], revised_days)
  recent <- record$figures$date > starts[1] & record$figures$date <= record$last
  figures <- record$figures[recent, names(record_columns$figures)]
  rows <- which(days > record$last)
  figures <- rbind(figures, blank_figures(days[rows]))
  for (k in seq_along(starts)) {
    own <- which(days > starts[k] & days <= c(starts[-1], record$today)[k])
    held <- usable_holdings(record$holdings[record$holdings$date == starts[k], ], fit, starts[k] == record$last)
    outcome <- profits_held(held, fit, book, own)
    at <- match(days[own], figures$date)
    figures$pnl[at[!is.na(at)]] <- revised_profits(figures[at[!is.na(at)], ], outcome$profits[!is.na(at)])
  }
  if (length(rows) > 1) {
    missed <- match(days[utils::head(rows, -1)], figures$date)
    figures[missed, c("var", "es")] <- missed_risks(fit, recorded_weights(held, fit, book), rows, alpha)
  }
  list(figures = figures, held = outcome$held)
}

# The `profits` of some recorded days. One that has changed only by rounding stays as it was.
revised_profits <- function(figures, profits) {
  changed <- which(abs(profits - figures$pnl) > 1e-3 * abs(figures$var))
  if (length(changed) > 0) {
    inform("Corrected prices have changed the record's profit on ", enumerate(format(figures$date[changed])), ".")
  }
  ifelse(is.na(figures$pnl) | seq_along(profits) %in% changed, profits, figures$pnl)
}

missed_risks <- function(fit, weights, rows, alpha) {
  if (identical(weights, NA)) {
    return(0)
  }
  new <- renumbered(series_rows(fit$series, rows))
  job <- function() run_job(backtest_job(fit, new, backtest_settings(fit, alpha), weights))
  tryCatch(suppressMessages(job())$forecasts[-1, risk_column(c("var", "es"), alpha)], latentvol_error = function(e) NA)
}
