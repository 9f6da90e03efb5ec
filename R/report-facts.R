# The numbers of a risk report.

# The tail of the 97.5% expected shortfall, which is a headline whatever the report's `alpha`.
shortfall_alpha <- 0.025

# Every number of the report, its `warnings`, and among those the `doubts` that its own arguments raise.
report_facts <- function(fit, backtest, weights, given, settings = report_settings(fit)) {
  gathered <- gather_warnings(report_numbers(fit, backtest, weights, given, settings))
  facts <- gathered$value
  facts$doubts <- gathered$warnings
  # A series that has ended matters only if it is held, and the doubts then name it.
  own <- setdiff(fit$warnings, ended_warning(fit$series, fit$control))
  facts$warnings <- unique(c(
    own, facts$positions[["warnings"]], facts$doubts, if (is.list(facts$backtest)) facts$backtest[["warnings"]],
    later_days_warning(fit, facts$backtest), old_parameters_text(fit)
  ))
  facts
}

# The numbers themselves. For a portfolio they are those of its weighted return or its profit. The steps that may refuse
# an argument come first, so that a mistake shows before the slow work.
report_numbers <- function(fit, backtest, weights, given, settings) {
  count <- ncol(fit$series$values)
  equal <- is.null(weights) && count > 1
  book <- as_book(if (equal) rep(1 / count, count) else weights, fit)
  if (!is.null(book) && !has_risk(book)) {
    abort("These `weights` leave no risk to report: they cancel, or are all in cash.")
  }
  weights <- if (is_positions(weights)) weights else plain_weights(book)
  warn_each(c(check_report_backtest(backtest, fit, book), if (count == 1) holdings_warnings(fit, TRUE)))
  alpha <- settings$alpha[1]
  record <- if (!is.null(settings$record)) open_record(settings$record, fit, book, alpha)
  limits <- named_limits(settings$limits, book, record)
  repeated <- seed_repeater()
  outcomes <- Map(names(settings$scenarios), settings$scenarios, f = function(name, shocks) {
    repeated(scenario_outcome(fit, name, shocks, weights, alpha))
  })
  forecast <- function(own) coming_risk(own, weights, given, settings, has_parts(fit, book), repeated)
  facts <- c(forecast(fit), list(
    fit = fit, settings = settings, book = book, positions = if (is_positions(weights)) weights, equal = equal,
    before = if (!is.null(settings$previous)) earlier_risk(forecast, settings$previous, fit, book), outcomes = outcomes
  ))
  request_of <- function(steps) {
    inputs <- first_steps(fit, given, steps, max(settings$n_ahead))
    repeated(suppressMessages(contributions_request(fit, book, steps, inputs)))
  }
  one_day <- function(weights) {
    inputs <- first_steps(fit, given, 1, max(settings$n_ahead))
    repeated(with_new_inputs(tail_risk, list(fit, alpha, weights = weights), inputs))
  }
  day <- facts$risk[facts$risk$step == 1 & facts$risk$alpha == alpha, ]
  if (nrow(day) == 0) {
    day <- one_day(weights)
  }
  facts$parts <- limit_rows(fit, book, request_of(1), alpha, day$var, limits)
  if (has_parts(fit, book)) {
    shares <- contributions_table(book, request_of(settings$n_ahead[1]), alpha)
    facts$shares <- structure(shares, class = c("risk_contributions", "data.frame"), money = book[["money"]])
  }
  if (is.null(record[["last"]])) {
    facts <- c(facts, past_numbers(fit, book, weights, backtest, settings, repeated))
  }
  if (!is.null(record)) {
    var_of <- function(own) if (identical(own, NA)) 0 else gather_warnings(one_day(own))$value$var
    facts$record <- updated_record(record, fit, book, alpha, day, var_of, facts[["filling"]])
    facts$backtest <- facts[["backtest"]] %||% backtest %||% record_backtest(facts$record, book, alpha) %||%
      "The record has no day yet with both a forecast and a profit."
  }
  facts
}

# What takes a pass over the fit's past days: the book's one-step forecasts, a backtest and its baselines. `filling` is
# the report's own backtest, which a new record needs even beside the user's.
past_numbers <- function(fit, book, weights, backtest, settings, repeated) {
  past <- book_in_sample(fit, book)
  scored <- !is.na(past$y) & rowSums(scored_cells(fit)) > 0 & past$sd > 0
  own <- if (is.null(backtest) || !is.null(settings$record)) {
    repeated(recent_backtest(fit, current_positions(weights), past$y, settings$alpha))
  }
  result <- backtest %||% own
  tested <- if (is.null(backtest)) current_positions(weights) else weights
  list(
    y = past$y, past_sd = past$sd, residuals = replace(past$residual, !scored, NA), backtest = result, filling = own,
    own_backtest = is.null(backtest), baselines = if (is.list(result)) baseline_backtests(fit, result, tested, repeated)
  )
}

# Gives a function that runs any code from the random generator's present state, so that several results share their
# random numbers.
seed_repeater <- function() {
  session <- globalenv()
  if (is.null(session[[".Random.seed"]])) {
    draw_seed()
  }
  state <- session[[".Random.seed"]]
  function(code) {
    session[[".Random.seed"]] <- state
    code
  }
}

# Whether there is risk to split among holdings.
has_parts <- function(fit, book) {
  has_several(fit) || sum(!is.na(book$holdings$series)) > 1
}

# Calls a verb without its messages, with the `inputs` of the coming steps after its other `arguments`.
with_new_inputs <- function(verb, arguments, inputs) {
  suppressMessages(do.call(verb, c(arguments, stats::setNames(inputs, sprintf("new%s", names(inputs))))))
}

# The inputs that were `given` for a number of `steps`, cut down to the `first` of those.
first_steps <- function(fit, given, first, steps) {
  tables <- suppressWarnings(coming_inputs(fit, steps, given))[names(given)]
  inputs <- lapply(tables, function(table) table[seq_len(first), , drop = FALSE])
  inputs$season <- if (!is.null(inputs[["season"]])) factor(fit$model$seasons[inputs$season], fit$model$seasons)
  inputs
}

# The `risk` of each horizon, and the coming volatility. If the shortest horizon is `split` among the holdings, it has a
# forecast of its own, whose paths are those of the contributions.
coming_risk <- function(fit, weights, given, settings, split, repeated) {
  steps <- settings$n_ahead
  runs <- Filter(length, if (split) list(steps[1], steps[-1]) else list(steps))
  tables <- lapply(runs, function(own) {
    inputs <- if (max(own) < max(steps)) first_steps(fit, given, max(own), max(steps)) else given
    arguments <- list(fit, sort(union(settings$alpha, shortfall_alpha)), max(own), max(own) > 1, weights = weights)
    arguments$n_sim <- if (own[1] > steps[1]) later_paths(fit)
    table <- repeated(with_new_inputs(tail_risk, arguments, inputs))
    table[table$step %in% own, c("step", "alpha", "var", "es", "var_se", "es_se")]
  })
  c(repeated(coming_volatility(fit, as_book(weights, fit), given, max(steps))), list(risk = do.call(rbind, tables)))
}

# The number of paths for the horizons after the first. Beyond 40 series it falls to 10,000, which leave an error of 2%.
later_paths <- function(fit) {
  max(10000, min(risk_effort, 2e6 %/% ncol(fit$series$values)))
}

# The forecast of the `previous` fit, which takes in any series that the `book` holds and only today's `fit` has. Its
# warnings are dropped, since they are not about today's.
earlier_risk <- function(forecast, previous, fit, book) {
  held <- if (has_several(fit)) fit$model$series[book$held[1, ]]
  lacking <- setdiff(held, c(previous$model$series, names(previous[["replicas"]])))
  grown <- function() {
    if (length(lacking) == 0 || is.null(common_times(previous$series, fit$series))) {
      return(previous)
    }
    others <- replace(fit$series, "values", list(fit$series$values[, lacking, drop = FALSE]))
    take_in_days(suppressMessages(with_other_series(previous, others, list()))$fit, 0)$fit
  }
  tryCatch(gather_warnings(forecast(grown()))$value, latentvol_error = function(e) {
    abort("`previous` cannot forecast what `fit` does, so give another or leave it out. ", conditionMessage(e))
  })
}

# The coming step's `sd`, the `periods` in a year, and the `annual_sd`. If some of a book is closed in a part of the
# week, one day does not stand for all, so the year is made of the coming week. Any `given` inputs have `steps` rows.
coming_volatility <- function(fit, book, given, steps) {
  uneven <- !is.null(book) && !is.null(coming_trading(fit, 7))
  week <- if (uneven) length(trading_weekdays(fit$series$time)) else 1
  request <- forecast_request(fit, if (any(lengths(given) > 0)) steps else week, FALSE, given, 100)
  warn_each(of_kind("closed", closure_text(fit, request[["trading"]], book)))
  sds <- run_forecast(with_book(request, book, risk_effort / 10), numeric())$sd
  periods <- if (uneven) periods_a_year(fit$series) else annual_periods(NULL, fit)[1]
  list(sd = sds[1], periods = periods, annual_sd = sqrt(periods * mean(utils::head(sds, week)^2)))
}

# The result of stress(), with its messages as `notes`.
scenario_outcome <- function(fit, name, shocks, weights, alpha) {
  notes <- NULL
  arguments <- c(list(fit, weights = weights, alpha = alpha), if (is_plain_list(shocks)) shocks else list(shocks))
  outcome <- withCallingHandlers(
    tryCatch(do.call(stress, arguments), latentvol_error = function(e) {
      abort("In `scenarios`, ", quoted(name), ": ", conditionMessage(e))
    }),
    latentvol_message = function(m) {
      notes <<- c(notes, trimws(conditionMessage(m)))
      invokeRestart("muffleMessage")
    }
  )
  c(outcome, list(notes = notes))
}

# Positions cut down to today's holdings, as if those had always been held. Plain weights stay as they are.
current_positions <- function(weights) {
  if (is_positions(weights)) {
    weights$holdings <- weights$holdings[is_current(weights$holdings), ]
    weights$holdings$date[] <- NA
  }
  weights
}
