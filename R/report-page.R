# The page of risk_report(): the order of its sections, and its head. Each part takes the result of report_facts().

report_page <- function(facts, title = NULL) {
  html_document(title %||% default_title(facts$fit), list(
    html("p", class = "dateline", paste("As of", last_time(facts$fit))), html_note(report_units(facts)),
    headline_cards(facts), events_note(facts), warnings_section(facts$warnings), limits_section(facts),
    record_section(facts), risk_section(facts), change_section(facts), contributions_section(facts),
    scenarios_section(facts), volatility_section(facts), backtest_section(facts), model_section(facts),
    html("footer", paste0("Written on ", Sys.Date(), " by latentvol ", utils::packageVersion("latentvol"), "."))
  ))
}

# A column's name is left out if it only says what the values are.
default_title <- function(fit) {
  names <- colnames(fit$series$values)
  name <- if (has_several(fit)) paste("a portfolio of", length(names), "series") else if (!is_nameless(names)) names
  paste(c("Risk report", name), collapse = ": ")
}

report_units <- function(facts) {
  if (!in_money(facts)) {
    return("Figures are log returns in the units of the data. A loss is negative, in tables and pictures alike.")
  }
  holdings <- facts$book$holdings
  sums <- book_values(holdings)[c("long", "short", "cash")]
  totals <- amounts(c(sum(sums), sums), facts)
  parts <- paste(totals[-1], c("long", "short", "in cash"))[sums != 0]
  prices <- if (any(!is.na(holdings$quantity))) facts$positions[["prices"]]
  paste0(
    "A book of ", count_text(nrow(holdings)), " holding", if (nrow(holdings) > 1) "s",
    if (any(sums != 0)) paste0(", worth ", totals[1], " net (", enumerate(parts), ")"),
    if (!is.null(prices) && has_dates(prices)) paste(", at the prices of", format(max(prices$time))),
    ". Amounts are in ", facts$book$money$currency %||% "the book's currency",
    ". A loss is negative, in tables and pictures alike."
  )
}

headline_cards <- function(facts) {
  at <- function(alpha, step) facts$risk[facts$risk$alpha == alpha & facts$risk$step == step, ]
  alpha <- facts$settings$alpha[1]
  steps <- unique(range(facts$settings$n_ahead))
  limits <- lapply(steps, function(step) {
    risk <- at(alpha, step)
    label <- paste0(percent(alpha), " VaR, ", horizon_text(step, facts))
    net <- if (in_money(facts)) book_values(facts$book$holdings)[["net"]] else 0
    share <- if (net > 0 && is.finite(risk$var)) sprintf("%.2f%% of net value; ", -100 * risk$var / net)
    amount_card(label, risk$var, paste0(share, "shortfall ", amounts(risk$es, facts)), facts)
  })
  shortfall <- amount_card(
    paste("97.5% ES,", horizon_text(steps[1], facts)), at(shortfall_alpha, steps[1])$es, "mean of the worst 2.5%", facts
  )
  html(
    "div", class = "cards", limits[1], profit_card(facts), backtest_card(facts), shortfall, limits[-1],
    volatility_card(facts)
  )
}

card <- function(label, value, note, long = FALSE) {
  html("div", html("span", label), html("strong", class = if (long) "long", value), html("small", note))
}

amount_card <- function(label, amount, note, facts) {
  text <- if (is.finite(amount)) amounts(amount, facts) else "none"
  currency <- facts$book[["money"]]$currency
  card(label, list(text, if (!is.null(currency)) html("span", class = "unit", currency)), note, nchar(text) > 8)
}

# A book in money shows a day's standard deviation, since a year's means little for holdings that are traded every day.
volatility_card <- function(facts) {
  day <- horizon_text(1, facts)
  if (in_money(facts)) {
    amount_card(paste("Volatility,", day), facts$sd, "typical gain or loss", facts)
  } else {
    amount_card("Volatility", facts$annual_sd, if (facts$periods == 1) paste("sd of", day) else "annualised sd", facts)
  }
}

backtest_card <- function(facts) {
  tests <- if (is.list(facts$backtest)) facts$backtest$tests
  if (!is.null(tests) && is.null(tests[["series"]])) {
    rarest <- tests[which.min(tests$alpha), ]
    card(
      paste("Backtest at", percent(rarest$alpha)), light(rarest$traffic_light),
      sprintf("%d exception%s, %.1f due", rarest$hits, if (rarest$hits == 1) "" else "s", rarest$expected)
    )
  }
}

light <- function(colour) {
  html("span", class = paste("light", colour), colour)
}

warnings_section <- function(warnings) {
  if (length(warnings) > 0) {
    html("section", class = "warnings", html("h2", "Warnings"), html_list(warnings))
  }
}

events_note <- function(facts) {
  held <- if (is.null(facts$book)) TRUE else facts$book$held[1, ]
  text <- coming_events_text(facts$fit, max(facts$settings$n_ahead), held)
  if (!is.null(text)) html("p", text)
}
