# What the engine is told about a model, a task or a fit. Of two entries with one name, it takes the later.

# The user's names cross as tokens such as "<series 2>", so no encoding can change them.
labelled_parts <- c("regressors", "vregressors", "seasons", "series")

tokens <- function(model, part) {
  sprintf("<%s %d>", part, seq_along(model[[part]]))
}

with_labels <- function(names, model) {
  labels <- as.character(unlist(lapply(labelled_parts, function(part) model[[part]])))
  names(labels) <- unlist(lapply(labelled_parts, tokens, model = model))
  if (length(labels) > 0) {
    found <- gregexpr("<[a-z]+ [0-9]+>", names)
    regmatches(names, found) <- lapply(regmatches(names, found), function(token) labels[token])
  }
  make.unique(names)
}

# A model without a `kind` is the SV model of one series. Names that the user chose stay in R.
model_request <- function(model) {
  spline <- unclass(model[["spline"]])
  own <- c(labelled_parts, "columns", "levels", "vlevels", "season_rule", "spline")
  c(
    list(kind = "sv"), model[!names(model) %in% own], spline[intersect(spline_entries, names(spline))],
    sapply(labelled_parts, tokens, model = model, simplify = FALSE)
  )
}

spline_entries <- c("k", "knots", "lambda", "order", "tail_penalty", "width")

# The tables of a task or a fit that have a row for each day, beside the returns.
input_names <- c("xreg", "vreg", "season", "realized", "tick")

side_inputs <- function(x) {
  Filter(Negate(is.null), sapply(input_names, function(name) x[[name]], simplify = FALSE))
}

# A task or a fit with only some of its days. Nothing else in it is brought up to date.
with_days <- function(x, rows) {
  x$series <- series_rows(x$series, rows)
  inputs <- lapply(side_inputs(x), function(table) table[rows, , drop = FALSE])
  x[names(inputs)] <- inputs
  x
}

task_request <- function(task) {
  c(data_request(task), list(fixed = task$fixed, start = task$start))
}

# The one parameter vector that stands for a fit.
point_values <- function(fit) {
  fit[["centre"]] %||% with_all_parameters(fit)$coefficients
}

# A spline fit shows only some of the engine's parameters.
with_all_parameters <- function(fit) {
  fit[names(fit[["all_parameters"]])] <- fit[["all_parameters"]]
  fit
}

# The fit at that vector, with what it takes to estimate it again, starting as its own search would.
point_request <- function(fit) {
  whole <- with_all_parameters(fit)
  fixed <- replace(whole$coefficients, whole$status != "fixed", NA)
  start <- if (is.null(fit[["spline"]])) fixed else whole$coefficients
  c(data_request(fit), list(values = point_values(fit), fixed = fixed, start = start))
}

# The fit at the end of its data, before days that have these `inputs`. Its state stands for all its days, so only
# those are kept that its mean has as lags, and at least one.
origin_request <- function(fit, steps, inputs, ...) {
  days <- nrow(fit$series$values)
  state <- fit[["state"]] %||% engine_call("state", fit_request(fit, ...), "Filtering")$state
  kept <- min(days, max(1, traits(fit)$lags))
  last <- with_days(fit, days - kept + seq_len(kept))
  last[names(inputs)] <- Map(rbind, side_inputs(last)[names(inputs)], inputs)
  c(fit_request(last, ...), list(state = state, omitted = days - kept, kept = kept, ahead = steps))
}
