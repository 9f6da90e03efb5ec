# What is known in advance: the dates of earnings, and the VIX. They lie in the folder `books` beside the data.
# nolint start: object_usage_linter. The script uses what contest/run.R defines.
files <- file.path(found$folder, "../books", c("shares.csv", "earnings.csv", "vix.csv"))

# `known` is a list with `events` or `implied`.
auto_with <- function(known, measured = FALSE, ...) {
  function(case) {
    early <- first_half(case)
    y <- stats::setNames(data.frame(case$date, case$y), c("date", case$name %||% "return"))
    measure <- if (measured) case$measure
    fit <- do.call(auto_fit, c(list(y[early, ], measure[early]), known))
    backtest(fit, y[-early, ], alphas, newrealized = measure[-early], ...)
  }
}

# The same information as regressors: the day of an announcement and the next, or the VIX of the close before.
regressors <- function(case, known) {
  if (is.null(known$events)) {
    closes <- findInterval(c(case$date[1] - 1, case$date[-length(case$date)]), known$implied$date)
    return(cbind(vix = 2 * log(known$implied$vix[closes])))
  }
  announced <- case$date %in% known$events$date[known$events$series == case$name]
  cbind(announced = announced, after = c(FALSE, announced[-length(announced)])) + 0
}

by_hand <- function(known) {
  function(case) {
    early <- first_half(case)
    x <- regressors(case, known)
    fit <- auto_fit(case$y[early], vreg = x[early, , drop = FALSE])
    dated(backtest(fit, case$y[-early], alphas, newvreg = x[-early, , drop = FALSE]), case)
  }
}

# A baseline of the returns over a scale, which comes from the regression of their log squares on the regressors.
scaled_baseline <- function(model, known) {
  function(case) {
    early <- first_half(case)
    x <- regressors(case, known)
    scale <- exp(drop(x %*% stats::coef(stats::lm(log(case$y[early]^2) ~ x[early, ]))[-1]) / 2)
    z <- case$y / scale
    plain <- backtest(baseline_fit(z[early], model), z[-early], alphas)
    var <- as.matrix(plain$forecasts[paste0("var_", alphas)]) * scale[-early]
    result <- as_backtest(unname(case$y[-early]), unname(var), alphas)
    dated(with_scores(result, plain$log_scores - log(scale[-early])), case)
  }
}

dated <- function(result, case) {
  result$forecasts$time <- case$date[-first_half(case)]
  result
}

ten_day_loss <- function(result) {
  spans <- result$forecasts
  mean((spans$y - spans$var_0.01) * (0.01 - (spans$y < spans$var_0.01)))
}

ten_day_row <- function(cases, known, label) {
  result <- compete(cases, c(
    auto = function(case) ten_day_loss(auto_with(known, n_ahead = 10, n_sim = 1000)(case)),
    GJR = single(baseline_fit, "gjr", score = function(fit, y, measure) {
      ten_day_loss(backtest(fit, y, 0.01, n_ahead = 10, n_sim = 1000))
    })
  ))
  ratios <- figures(result, "auto") / figures(result, "GJR")
  data.frame(
    With = label, Series = length(ratios), Won = sum(ratios < 1),
    t(stats::setNames(sprintf("%.3f", stats::quantile(ratios, c(0.5, 0, 1))), c("Median ratio", "Best", "Worst"))),
    check.names = FALSE
  )
}

rivals_with <- function(known) {
  c(
    ours = auto_with(known), `auto without` = auto_with(NULL), `auto with vreg` = by_hand(known),
    `GJR scaled` = scaled_baseline("gjr", known), `APARCH scaled` = scaled_baseline("aparch", known)
  )
}

tallies <- function(result) {
  stacked(function(rival) tally(result, "ours", rival), setdiff(entrants_of(result), "ours"))
}

# The exceptions at 1% on the day of each announcement, or on the next if that moved more in the first half.
earnings_exceptions <- function(result, cases, events, entrant) {
  rowSums(mapply(result, cases, FUN = function(own, case) {
    days <- which(regressors(case, list(events = events))[, "announced"] == 1)
    fitted <- days[days <= max(first_half(case))]
    later <- setdiff(days, fitted) + (mean(abs(case$y[fitted + 1])) > mean(abs(case$y[fitted])))
    forecasts <- own[[entrant]]$forecasts[later - max(first_half(case)), ]
    c(Days = nrow(forecasts), Exceptions = sum(forecasts$y < forecasts$var_0.01))
  }))
}

# What both inputs add to each series of a panel, in it and alone, and to its books.
panel_sections <- function(y, known) {
  early <- 1:1250
  pair <- function(y) {
    fits <- list(auto_fit(y[early, ]), do.call(auto_fit, c(list(y[early, ]), known)))
    function(...) {
      lapply(fits, function(fit) {
        set.seed(1)
        backtest(fit, y[-early, ], alphas, ...)
      })
    }
  }
  gains <- function(results) {
    1000 * colMeans(matrix(results[[2]]$forecasts$log_score - results[[1]]$forecasts$log_score, nrow(y) - 1250))
  }
  panel <- pair(y)
  alone <- vapply(names(y)[-1], function(name) gains(pair(y[c("date", name)])()), 1)
  each <- cbind(`In the panel` = gains(panel()), Alone = alone)
  books <- five_books(values(y[early, ]))
  rows <- stacked(books, names(books), f = function(weights, book) {
    met <- duel(stats::setNames(panel(weights = unname(weights)), c("plain", "known")), "known", "plain")
    data.frame(
      Book = book, Gain = sprintf("%.1f", met[["gain"]]), `Loss at 1%` = sprintf("%.3f", met[["loss_1"]]),
      `Loss at 5%` = sprintf("%.3f", met[["loss_5"]]), check.names = FALSE
    )
  })
  each <- round(rbind(each, Mean = colMeans(each)), 1)
  c(
    section("A panel with both: the gains", data.frame(Series = rownames(each), each, check.names = FALSE)),
    section("Its books, against the panel without", rows)
  )
}

known_sections <- function() {
  returns <- log_returns(utils::read.csv(files[1]))
  earnings <- list(events = transform(utils::read.csv(files[2]), date = as.Date(date)))
  vix <- list(implied = transform(utils::read.csv(files[3]), date = as.Date(date)))
  returns <- returns[returns$date >= "2015-01-01", ]
  shares <- lapply(stats::setNames(nm = names(returns)[-1]), function(name) {
    moved <- returns[[name]] != 0
    list(y = returns[[name]][moved], date = returns$date[moved], name = name)
  })
  recent <- Filter(function(case) !is.null(case$date), leading_group(found$series))
  with_events <- compete(shares, rivals_with(earnings))
  with_vix <- compete(recent, rivals_with(vix))
  measured <- compete(recent, c(ours = auto_with(vix, TRUE), `auto without` = auto_with(NULL, TRUE)))
  counts <- stacked(entrants_of(with_events), f = function(entrant) {
    data.frame(Model = entrant, t(earnings_exceptions(with_events, shares, earnings$events, entrant)))
  })
  c(
    section("With the dates of earnings", tallies(with_events)), section("On the days of earnings", counts),
    section("With the VIX", tallies(with_vix)), section("With the VIX and a measure", tallies(measured)),
    section("The ten-day 1% quantile loss, against GJR", rbind(
      ten_day_row(shares, earnings, "Earnings"), ten_day_row(recent, vix, "The VIX")
    )),
    panel_sections(returns[1:13], c(earnings, vix)), failures(c(with_events, with_vix, measured))
  )
}

if (all(file.exists(files))) {
  suppressMessages(suppressWarnings(known_sections()))
} else {
  "This part needs shares.csv, earnings.csv and vix.csv in a folder `books` beside the data."
}
# nolint end
