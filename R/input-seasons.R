# Seasons as an input. A day's season is coded as its position among the model's `seasons`. The model's `season_rule`
# says where the codes come from. Its `by` is a period such as 12, a part of the date such as "weekday", or absent if
# the user gave a factor. With a period, `first` is the season of the first row.

calendar_seasons <- c("weekday", "month", "time_of_day")

# A season is estimated from at least this many returns.
fewest_in_season <- 5

# The argument as a `rule`, and for a factor as a `table` of positions among its `levels`.
as_season <- function(season, name = "season") {
  if (is.null(season)) {
    return(NULL)
  }
  if (is.character(season) && length(season) == 1) {
    return(list(rule = list(by = check_choice(season, calendar_seasons, name))))
  }
  if (is.numeric(season) && length(season) == 1) {
    return(list(rule = list(by = check_count(season, name, least = 2, most = limits$seasons))))
  }
  table <- season_table(season, name)
  list(rule = list(given = TRUE), table = table, levels = table$levels)
}

season_table <- function(season, name) {
  if (inherits(season, "latentvol_series")) {
    return(season)
  }
  frame <- if (is.data.frame(season)) split_frame(season, name, regressors = TRUE) else list(columns = list(season))
  labels <- frame$columns[[min(1, length(frame$columns))]]
  if (length(frame$columns) != 1 || !is.atomic(labels) || NCOL(labels) != 1) {
    abort(
      "`", name, "` must be a factor with a value for each day, a period such as 12, or ",
      quoted(calendar_seasons, "or"), ", not ", describe(season), "."
    )
  }
  labels <- as.factor(labels)
  table <- as_table(
    list2DF(c(if (!is.null(frame$time)) list(time = frame$time), list(code = as.integer(labels)))), name
  )
  colnames(table$values) <- "season"
  table$levels <- levels(labels)
  table
}

season_names <- function(model) {
  input_coefficients(model, "season")
}

# The model's `levels`, `rule` and each day's `codes`. A level without returns has no parameter, and its days no code.
fit_seasons <- function(season, codes, series, control) {
  if (is.null(season)) {
    return(NULL)
  }
  rule <- season$rule
  if (is.numeric(rule$by)) {
    cycle <- series$container == "ts" && series$frequency == rule$by
    rule$first <- if (cycle) round(series$time[1] * rule$by) %% rule$by + 1 else 1
  }
  labels <- if (is.null(rule$by)) {
    factor(c(codes), seq_along(season$levels), season$levels)
  } else {
    rule_labels(rule, series)
  }
  counts <- table(labels[!is.na(engine_returns(series, control))])
  levels <- names(counts)[counts > 0]
  if (!length(levels) %in% 2:limits$seasons) {
    abort(
      "`season` must have 2 to ", limits$seasons, " levels among the returns, but it has ", length(levels),
      if (length(levels) < 2) ". Drop it." else ". Merge some, or use regressors in the log-variance."
    )
  }
  list(levels = levels, rule = rule, codes = cbind(match(labels, levels)))
}

# Each row's season under a rule, as a factor. `before` is the number of the fit's rows that precede the series.
rule_labels <- function(rule, series, before = 0) {
  if (is.numeric(rule$by)) {
    return(factor((rule$first + before + seq_along(series$time) - 2) %% rule$by + 1, seq_len(rule$by)))
  }
  monthly <- inherits(series$time, "yearmon") || (series$container == "ts" && series$frequency == 12)
  if (rule$by == "month" && monthly) {
    return(factor(round(12 * as.numeric(series$time)) %% 12 + 1, 1:12, month.abb))
  }
  if (!inherits(series$time, c(if (rule$by != "time_of_day") "Date", "POSIXt"))) {
    abort(
      "`season = \"", rule$by, "\"` needs returns with ", if (rule$by == "time_of_day") "times" else "dates",
      ". Give those, or give `season` as a factor or a period."
    )
  }
  switch(rule$by,
    weekday = factor(weekday_of(series$time), 1:7, weekday_names),
    month = factor(as.POSIXlt(series$time)$mon, 0:11, month.abb), time_of_day = factor(clock_text_of(series$time))
  )
}

# Makes a table of a factor. If the model has its seasons already, the table has the model's codes.
read_seasons <- function(x, name, model, rows) {
  table <- season_table(x, name)
  if (!is.null(model[["seasons"]])) {
    table$values[] <- season_codes(table$levels[table$values], model, TRUE)
  }
  table
}

# A column for each season, which is one on its days.
season_dummies <- function(codes, model) {
  outer(replace(c(codes), is.na(codes), 0), seq_along(model$seasons), "==")
}

season_codes <- function(labels, model, needed) {
  codes <- match(labels, model$seasons)
  unknown <- unique(as.character(labels)[is.na(codes) & !is.na(labels) & needed])
  if (length(unknown) > 0) {
    abort(
      "The new days have the season ", quoted(unknown), ", which the fit never saw. Give `newseason` with ",
      quoted(model$seasons, "or"), ", or refit."
    )
  }
  cbind(codes)
}

further_seasons <- function(fit, days) {
  list(values = days[["values"]] %||% seasons_by_rule(fit, days$rows, days[["new"]]))
}

# The season codes that the model's rule gives to the returns `new` or, without those, to the coming `rows`.
seasons_by_rule <- function(fit, rows, new) {
  rule <- fit$model$season_rule
  old <- fit$series
  needed <- if (is.null(new)) FALSE else !is.na(new$values[, 1])
  coming <- if (is.numeric(rule$by)) {
    list(time = seq_len(rows))
  } else if (is.null(rule$by)) {
    NULL
  } else if (has_calendar(new$time)) {
    new
  } else if (has_calendar(old$time)) {
    list(time = coming_times(old$time, rows), container = "dated")
  } else if (old$container != "plain") {
    list(time = as.numeric(old$time[length(old$time)]) + seq_len(rows) / 12, container = "ts", frequency = 12)
  }
  if (is.null(coming)) {
    abort(
      "The fit's seasons do not follow from ", if (is.null(rule$by)) "a rule" else "days without dates",
      ", so `newseason` must give one of ", quoted(fit$model$seasons, "or"), " for each new day."
    )
  }
  season_codes(rule_labels(rule, coming, nrow(old$values)), fit$model, needed)
}
