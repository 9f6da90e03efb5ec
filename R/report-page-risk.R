# The sections of a report that look ahead.

risk_section <- function(facts) {
  risk <- facts$risk[facts$risk$alpha %in% facts$settings$alpha, ]
  error <- max(risk$var_se, risk$es_se, 0, na.rm = TRUE)
  html_section(
    "Value at risk and expected shortfall",
    html_table(c(
      list(Horizon = capitalised(horizon_text(risk$step, facts)), Tail = percent(risk$alpha)),
      amount_columns(list(VaR = risk$var, ES = risk$es), facts)
    )),
    html_note(
      "The ", result_word(facts), " falls below the value at risk (VaR) with the tail's probability, and the expected ",
      "shortfall (ES) is its mean when it does. A tail of 2.5% is a confidence of 97.5%.",
      if (error > 0 && is.finite(error)) {
        paste0(" Simulation leaves errors of up to about ", plain_text(signif(error, 1)), ".")
      }
    )
  )
}

change_section <- function(facts) {
  if (is.null(facts[["before"]])) {
    return(NULL)
  }
  alpha <- facts$settings$alpha[1]
  horizons <- horizon_text(facts$settings$n_ahead, facts)
  pick <- function(own) c(own$risk$var[own$risk$alpha == alpha], own$risk$es[own$risk$alpha == shortfall_alpha], own$sd)
  then <- pick(facts$before)
  now <- pick(facts)
  labels <- c(
    paste0(percent(alpha), " VaR, ", horizons), paste("97.5% ES,", horizons),
    paste("Volatility,", horizon_text(1, facts))
  )
  previous <- facts$settings$previous
  model <- fit_title(previous)[1]
  html_section(
    paste("Change since", last_time(previous)),
    html_table(c(
      list(Figure = labels), amount_columns(list(Then = then, Now = now, Change = now - then), facts),
      list(`In size` = percentages(ifelse(now * then > 0, now / then - 1, NA), signed = TRUE))
    )),
    html_note(
      "A VaR or ES that falls is more risk. Both forecasts start from the same random numbers.",
      if (!is.null(facts$book)) " Both are of today's holdings, so trades play no part in the change.",
      if (any(!is.na(facts$book$holdings[["quantity"]]))) " Quantities are at today's prices in both.",
      if (model != fit_title(facts$fit)[1]) paste0(" The earlier model was another: ", model, ".")
    )
  )
}

contributions_section <- function(facts) {
  shares <- facts[["shares"]]
  if (is.null(shares)) {
    return(NULL)
  }
  sensitive <- !is_valued(facts$book)
  held <- data.frame(name = shares$series, shares[c("weight", "var", "es", "marginal_var")], sensitive)
  held <- held[in_money(facts) | held$weight != 0, ]
  groups <- if (!is.null(shares[["group"]])) grouped_rows(shares, facts$book, "group", c("var", "es"))
  html_section(
    "Contributions",
    html("p", paste0(
      "Each holding's part of the ", percent(facts$settings$alpha[1]), " risk of ",
      horizon_text(facts$settings$n_ahead[1], facts), ". A hedge has the other sign.",
      if (facts$equal) " No weights were given, so all are equal."
    )),
    html_picture("The largest contributions", function() plot(shares), 1.9 + 0.14 * min(20, nrow(held))),
    parts_table(held, "Series", facts),
    html_note(
      "The marginal VaR is the change in the VaR for each unit more of a holding.",
      if (any(sensitive)) {
        paste(
          " A star marks an amount that is no value, and is left out of the sums: the exposure of a future or an",
          "option, or a sensitivity, which is the money for each unit that its series moves."
        )
      },
      if (any(column_or(facts$book$holdings, "delta", 1) != 1)) " Options count to first order, by their delta."
    ),
    if (!is.null(groups)) parts_table(data.frame(name = groups$group, groups[-1], sensitive = FALSE), "Group", facts)
  )
}

# The 20 largest of some `parts`, the sum of the others, and the total.
parts_table <- function(parts, heading, facts) {
  parts <- parts[order(-abs(parts$es)), ]
  parts$name <- numbered_holdings(parts$name)
  rest <- seq_len(nrow(parts)) > if (nrow(parts) > 21) 20 else Inf
  sum_of <- function(own) c(sum(own$weight[!own$sensitive]), sum(own$var), sum(own$es))
  rows <- rbind(parts[!rest, c("weight", "var", "es")], if (any(rest)) sum_of(parts[rest, ]), sum_of(parts))
  sums <- character(1 + any(rest))
  sizes <- list(paste0(amounts(rows$weight, facts), c(ifelse(parts$sensitive[!rest], "*", ""), sums)))
  html_table(total = TRUE, c(
    stats::setNames(list(c(parts$name[!rest], if (any(rest)) paste("The other", sum(rest)), "Total")), heading),
    stats::setNames(sizes, if (in_money(facts)) "Value" else "Weight"),
    amount_columns(list(VaR = rows$var, ES = rows$es), facts),
    list(`ES share` = percentages(rows$es / sum(parts$es))),
    if (!is.null(parts[["marginal_var"]])) list(`Marginal VaR` = c(figures(parts$marginal_var[!rest]), sums))
  ))
}

scenarios_section <- function(facts) {
  outcomes <- facts$outcomes
  if (length(outcomes) == 0) {
    return(NULL)
  }
  results <- lapply(c("pnl", "var", "es"), function(name) vapply(outcomes, `[[`, 1, name))
  names(results) <- c(capitalised(result_word(facts)), "VaR after", "ES after")
  html_section(
    "Scenarios",
    html_table(c(list(Scenario = names(outcomes)), amount_columns(results, facts))),
    html_list(Map(names(outcomes), outcomes, f = function(name, outcome) {
      list(html("strong", paste0(name, ": ")), scenario_text(outcome, facts))
    })),
    html_note(
      "The VaR and ES are those of the ", report_unit(facts), " after, at ", percent(facts$settings$alpha[1]),
      ", when volatility has reacted.",
      if (has_several(facts$fit)) " Unless it is held still, a series that is not shocked moves as the fit implies."
    )
  )
}

scenario_text <- function(outcome, facts) {
  parts <- outcome$holdings[outcome$holdings$pnl != 0, ]
  largest <- if (NROW(parts) > 1) utils::head(parts[order(-abs(parts$pnl)), ], 3)
  paste(collapse = " ", c(
    if (is.null(outcome$path)) {
      paste0("a move of ", enumerate(shock_texts(outcome)), ".")
    } else {
      paste0("a replay ", span_text(outcome$path$time), ".")
    },
    if (isTRUE(outcome$pnl_alone != outcome$pnl)) {
      paste0("If nothing else moves, the ", result_word(facts), " is ", amount_text(outcome$pnl_alone, facts), ".")
    },
    if (!is.null(largest)) {
      paste0("The largest parts are ", enumerate(paste0(largest$series, " (", amounts(largest$pnl, facts), ")")), ".")
    },
    outcome$notes
  ))
}

volatility_section <- function(facts) {
  if (is.null(facts[["past_sd"]])) {
    return(NULL)
  }
  unit <- report_unit(facts)
  known <- !is.na(facts$y)
  text <- if (is.finite(facts$sd)) {
    sprintf(
      "The standard deviation of the coming %s's %s is %s, which is above that of %.0f%% of the past %ss%s.", unit,
      result_word(facts), amount_text(facts$sd, facts),
      100 * mean(facts$past_sd[known | !any(known)] < facts$sd, na.rm = TRUE), unit,
      if (is.null(facts$book)) "" else " with these same holdings"
    )
  } else {
    "The fitted tails are so heavy that there is no standard deviation. The value at risk needs none."
  }
  html_section(
    "Volatility",
    html("p", paste0(
      "The data have ", count_text(sum(known)), " returns ", span_text(facts$fit$series$time),
      if (!all(known)) paste0(", and ", count_text(sum(!known)), " more are missing"),
      if (!all(known) && has_several(facts$fit)) " for some holding", ". ", text
    )),
    if (is.finite(facts$sd)) html_picture("Each forecast of the standard deviation", function() history_panel(facts))
  )
}

history_panel <- function(facts) {
  periods <- if (in_money(facts)) 1 else facts$periods
  scale <- sqrt(periods)
  series <- facts$fit$series
  label <- paste(c(annual_label("Standard deviation", periods), facts$book[["money"]]$currency), collapse = ", ")
  paths <- list(
    days = data.frame(
      time = series$time, line = scale * facts$past_sd, lower = NA_real_, upper = NA_real_, size = scale * abs(facts$y)
    ),
    name = "One-step forecast", label = label, time_label = time_label(series), outcome = result_word(facts)
  )
  with_panels(1, {
    volatility_panel(paths, NA, title = "The dashed line is the coming forecast")
    graphics::abline(h = scale * facts$sd, col = ink$accent, lty = 2, lwd = 1.5)
  })
}
