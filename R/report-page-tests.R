# The sections of a report that say how far its figures can be trusted.

backtest_section <- function(facts) {
  result <- facts$backtest
  if (!is.list(result)) {
    return(html_section("Backtest", html("p", result)))
  }
  tests <- result$tests
  html_section(
    "Backtest",
    html("p", paste0(
      tested_text(result), ", ", span_text(result$forecasts$time), ". ", backtest_origin(result, facts),
      if (!is.null(tests[["series"]])) " Each series is tested alone: this is no test of the portfolio."
    )),
    coverage_table(tests, percent(tests$alpha)),
    html_note(
      "An exception is a result below the VaR, and the light is the Basel zone for their number. ",
      "A small p-value says that they came at the wrong rate (Kupiec), ",
      "in clusters (Christoffersen), or to another depth than forecast",
      if (!is_external(result)) " (Du and Escanciano)", "."
    ),
    html_picture("The results and their value at risk", function() plot(result, range(tests$alpha), series = 1)),
    exceptions_part(result),
    if (!is_external(result) && !is.null(facts[["baselines"]])) baselines_part(result, facts$baselines)
  )
}

backtest_origin <- function(result, facts) {
  if (is_external(result)) {
    return(result[["method"]] %||% "The forecasts were made elsewhere, so they say nothing about this model.")
  }
  own <- isTRUE(facts[["own_backtest"]])
  refits <- refit_count(result)
  refitted <- if (refits == 1) "There was one refit." else paste("There were", count_text(refits), "refits.")
  paste0(
    "Each is forecast from earlier data alone. ", if (own) result$method else refitted,
    if (own && in_money(facts)) " The holdings are today's, with any quantity at each day's price."
  )
}

# As in print(), one series has a column for each level, and several have a row for each.
coverage_table <- function(tests, levels) {
  counts <- list(
    `Traffic light` = lapply(tests$traffic_light, light), Exceptions = tests$hits,
    Expected = sprintf("%.1f", tests$expected)
  )
  if (!is.null(tests[["series"]])) {
    return(html_table(c(list(Series = tests$series, Tail = levels), counts)))
  }
  # Without the forecasts' whole distributions, the depth is tested on the shortfall alone.
  depth <- if (all(is.na(tests$shortfall_p))) tests[["es_p"]] else tests$shortfall_p
  p <- list(`Rate, p` = tests$kupiec_p, `Clusters, p` = tests$independence_p, `Depth, p` = depth)
  rows <- c(counts, lapply(Filter(function(values) !all(is.na(values)), p), p_values))
  columns <- lapply(seq_along(levels), function(i) lapply(rows, `[[`, i))
  html_table(c(list(Tail = names(rows)), stats::setNames(columns, levels)))
}

# What the functions of R/report-text.R need to write amounts in a backtest's own units, which need not be the report's.
backtest_units <- function(result) {
  list(book = list(money = result[["money"]]))
}

most_exceptions <- 25

exceptions_part <- function(result) {
  alpha <- min(result$tests$alpha)
  table <- result[["exceptions"]] %||% exception_table(result)
  table <- table[table$alpha == alpha, ]
  heading <- html("h3", paste("Exceptions at", percent(alpha)))
  if (NROW(table) == 0) {
    return(list(heading, html("p", "There were none.")))
  }
  shown <- table[sort(utils::head(order(table$y - table$var), most_exceptions)), ]
  units <- backtest_units(result)
  sizes <- list(shown$y, shown$var, shown$y - shown$var, shown$es)
  names(sizes) <- c(capitalised(result_word(units)), "VaR", "Beyond it", "ES")
  list(
    heading,
    html_table(c(list(When = trimws(paste(time_text(shown$time), shown[["series"]]))), amount_columns(sizes, units))),
    if (nrow(shown) < nrow(table)) {
      html_note("Of ", count_text(nrow(table)), ", these ", nrow(shown), " went furthest beyond the VaR.")
    }
  )
}

baselines_part <- function(result, baselines) {
  alpha <- min(result$tests$alpha)
  heading <- html("h3", paste("Beside the baselines, at", percent(alpha)))
  if (!is.list(baselines)) {
    return(list(heading, html("p", baselines)))
  }
  results <- c(list(`This model` = result), Filter(is.list, baselines))
  tests <- do.call(rbind, lapply(results, function(own) {
    tidy(own)[own$tests$alpha == alpha, c("hits", "traffic_light", "quantile_loss")]
  }))
  means <- vapply(results, function(own) mean(own$forecasts[[risk_column("var", alpha)]], na.rm = TRUE), 1)
  reasons <- unlist(Filter(is.character, baselines))
  list(
    heading,
    if (length(results) > 1) {
      list(
        html_table(list(
          Forecast = names(results), Exceptions = tests$hits, Light = lapply(tests$traffic_light, light),
          `Mean VaR` = amounts(unname(means), backtest_units(result)),
          Score = sprintf("%.2f", tests$quantile_loss / tests$quantile_loss[1])
        )),
        html_note(
          "All have the same days and holdings. The score is the mean quantile loss over this model's, and lower is ",
          "better. With few exceptions, much of a difference is chance."
        )
      )
    },
    lapply(names(reasons), function(name) html_note(name, " could not be tested. ", reasons[[name]]))
  )
}

model_section <- function(facts) {
  z <- facts[["residuals"]] %||% numeric()
  tests <- residual_tests(z, 10)
  title <- fit_title(facts$fit)
  html_section(
    "Model",
    html("p", paste0(utils::head(title, 2), ".", collapse = " ")),
    if (length(title) > 2) html_list(sub(" {2,}", ": ", trimws(title[-(1:2)]))),
    if (nrow(tests) > 0) {
      list(
        html_picture("QQ plot and autocorrelations of the pseudo-residuals", narrow_height = 5.4, function() {
          with_panels(if (graphics::par("din")[1] > 6) cbind(1, 2) else rbind(1, 2), {
            qq_panel(z[!is.na(z)], 0.95)
            acf_panel(z, 0.95)
          })
        }),
        html_table(list(Test = tests$test, Statistic = sprintf("%.2f", tests$statistic), p = p_values(tests$p_value))),
        html_note(
          "If the model is right, its pseudo-residuals are independent and standard normal: the points and bars keep ",
          "mostly to the bands, and the p-values are not small."
        )
      )
    },
    estimates_part(facts$fit)
  )
}

# A long table is folded away.
estimates_part <- function(fit) {
  count <- length(fit$coefficients)
  if (count > 0) {
    text <- estimates_text(cbind(Estimate = fit$coefficients, `Standard error` = standard_errors(fit)), fit$status, 4)
    table <- html_table(c(list(Parameter = rownames(text)), as.data.frame(text, optional = TRUE)))
    if (count > 12) html("details", html("summary", paste("The", count, "parameters")), table) else table
  }
}
