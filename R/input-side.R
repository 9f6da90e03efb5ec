# Giving each day its side inputs: those of a new fit, of further returns, and of steps that are still to come.

# The `series` of returns and its inputs, with the `parts` of the model that they bring, and `warnings`.
model_data <- function(y, given, control) {
  season <- as_season(given[["season"]])
  tables <- input_tables(replace(given, "season", list(season$table)), "", list())
  data <- match_inputs(tables, as_returns(y), "")
  series <- data$series
  season <- fit_seasons(season, data[["season"]], series, control)
  data[c("season", "tick")] <- list(season$codes, fit_ticks(series, control))
  data <- with_gaps_carried(data)
  data$parts <- input_parts(data, tables, season)
  measure <- if (!is.null(data[["realized"]])) checked_measure(data$realized, series, control, !is.null(season))
  data$realized <- measure$values
  data$warnings <- c(
    check_not_prices(series, control, xreg = data[["xreg"]]), data$warnings,
    data_warnings(series, seasonal = !is.null(season)), stale_warnings(series, control), measure$warnings,
    tick_warning(data[["tick"]], series, control)
  )
  data
}

with_gaps_carried <- function(x) {
  carried <- lapply(side_inputs(x, "carried"), carried_forward)
  replace(x, names(carried), carried)
}

# The entries that the inputs in `data` add to a model. A season's come from fit_seasons().
input_parts <- function(data, tables, season) {
  parts <- lapply(names(side_inputs(data)), function(input) {
    kind <- input_kinds()[[input]]
    values <- if (kind$columns) {
      list(colnames(data[[input]]), tables[[input]]$levels)
    } else if (is.null(kind$prefix)) {
      list(TRUE)
    } else {
      season[c("levels", "rule")]
    }
    stats::setNames(values, kind$entries)
  })
  Filter(length, do.call(c, c(list(list()), parts)))
}

# The given inputs as tables. Their arguments' names begin with `prefix`. `rows` is the number wanted, if it is known.
input_tables <- function(given, prefix, model, rows = NA) {
  given <- Filter(Negate(is.null), given)
  Map(given, names(given), f = function(x, input) input_kinds()[[input]]$read(x, paste0(prefix, input), model, rows))
}

# Gives each return its inputs. The `series` comes back too, since an input may put it in order.
match_inputs <- function(tables, series, prefix) {
  kinds <- input_kinds()
  match_one <- function(input) match_rows(tables[[input]], series, paste0(prefix, input), kinds[[input]]$optional)
  warnings <- NULL
  for (input in names(tables)) {
    matched <- match_one(input)
    series <- matched$series
    warnings <- c(warnings, matched$warnings)
  }
  values <- Map(tables, names(tables), f = function(table, input) {
    rows <- if (length(tables) == 1) matched$rows else match_one(input)$rows
    kinds[[input]]$check(table$values[rows, , drop = FALSE], rows, series, paste0(prefix, input))
  })
  c(values, list(series = series, warnings = warnings))
}

# The inputs of days after the fit's own: of the returns `new`, or else of a number of steps. `given` has the user's
# arguments, by the names of the inputs. The result also has the `series` and `warnings`.
further_inputs <- function(fit, given, rows, new = NULL) {
  check_further_arguments(fit, given)
  tables <- input_tables(given, "new", fit$model, rows)
  data <- if (is.null(new)) step_inputs(tables, fit$series, rows, "new") else match_inputs(tables, new, "new")
  for (input in names(side_inputs(fit))) {
    days <- list(input = input, values = data[[input]], table = tables[[input]], rows = rows, new = data[["series"]])
    own <- input_kinds()[[input]]$further(fit, days)
    data[c(input, "warnings")] <- list(own$values, c(data[["warnings"]], own[["warnings"]]))
  }
  data
}

check_further_arguments <- function(fit, given) {
  for (input in input_names("argument")) {
    kind <- input_kinds()[[input]]
    if (!is.null(given[[input]]) && is.null(fit[[input]])) {
      abort("`new", input, "` was given, but the fit has no ", kind$what, ". Drop it, or refit with `", input, "`.")
    }
    if (kind$columns && is.null(given[[input]]) && !is.null(fit[[input]])) {
      abort(
        "The fit has ", kind$what, ", so `new", input, "` must give ", ticked(colnames(fit[[input]])),
        " for each new day."
      )
    }
  }
}

# Inputs for a number of steps, which may follow a `series`.
step_inputs <- function(tables, series, rows, prefix) {
  data <- list()
  for (input in names(tables)) {
    name <- paste0(prefix, input)
    table <- if (is.null(series)) tables[[input]] else coming_rows(tables[[input]], series, rows, name)
    check_regressor_rows(table, rows, name, "step")
    values <- finite_regressors(table$values, table, name)
    data[c(input, "warnings")] <- list(values, c(data[["warnings"]], table[["warnings"]]))
  }
  data
}

coming_inputs <- function(fit, steps, given) {
  data <- further_inputs(fit, given, steps)
  warn_each(data[["warnings"]])
  side_inputs(data)
}

# A fit's own input, as an argument for another fit of the returns `y`.
stored_input <- function(fit, input, y) {
  if (input_kinds()[[input]]$dated) {
    return(fit[["dated"]][[input]])
  }
  rule <- fit$model[["season_rule"]]
  if (is.null(fit[[input]]) || (input == "season" && !is.null(rule$by))) {
    return(if (input == "season") rule$by)
  }
  table <- fit$series
  kind <- input_kinds()[[input]]
  entry <- kind$entries[if (kind$columns) 2 else 1]
  levels <- if (!is.null(kind$prefix)) fit$model[[entry]]
  table[c("values", "levels")] <- list(fit[[input]], levels)
  times <- common_times(table, as_returns(y, several = TRUE))
  if (is.null(times) || !all(times[[2]] %in% times[[1]])) {
    table <- series_rows(table, if (identical(y, fit$series)) order(table$rows) else TRUE)
    table[c("time", "rows", "container")] <- list(seq_along(table$rows), seq_along(table$rows), "plain")
  }
  table
}

# The inputs of coming steps for which the user can give none. Each keeps its last value if it is `held`, and is missing
# otherwise.
held_inputs <- function(fit, steps) {
  Map(side_inputs(fit), input_kinds()[names(side_inputs(fit))], f = function(table, kind) {
    filled <- if (kind$held) carried_forward(table) else NA * table
    filled[rep(nrow(table), steps), , drop = FALSE]
  })
}

# For each day, the values that stand in for the inputs of the days after it, where those are not known ahead.
assumed_inputs <- function(fit) {
  inputs <- side_inputs(fit, "assumed")
  assumed <- Map(function(table, kind) kind$assumed(table), inputs, input_kinds()[names(inputs)])
  stats::setNames(assumed, sprintf("assumed_%s", names(inputs)))
}

# A task or a fit with further rows of its `inputs`.
with_input_rows <- function(x, inputs) {
  replace(x, names(inputs), Map(rbind, x[names(inputs)], inputs))
}
