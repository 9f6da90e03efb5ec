# What the engine is told about a model, a task or a fit.

# The entries of a model that hold names which the user chose. Those cross to the engine as tokens such as "<series 2>",
# so that no encoding can change them.
labelled_parts <- function() {
  labelled <- input_kinds()[input_names("prefix")]
  c(vapply(labelled, function(kind) kind$entries[1], "", USE.NAMES = FALSE), "series")
}

tokens <- function(model, part) {
  sprintf("<%s %d>", part, seq_along(model[[part]]))
}

with_labels <- function(names, model) {
  labels <- as.character(unlist(lapply(labelled_parts(), function(part) model[[part]])))
  names(labels) <- unlist(lapply(labelled_parts(), tokens, model = model))
  if (length(labels) > 0) {
    found <- gregexpr("<[a-z]+ [0-9]+>", names)
    regmatches(names, found) <- lapply(regmatches(names, found), function(token) labels[token])
  }
  make.unique(names)
}

# A model without a `kind` is the SV model of one series. Names that the user chose stay in R.
model_request <- function(model) {
  spline <- unclass(model[["spline"]])
  descriptions <- lapply(input_kinds()[input_names("prefix")], `[[`, "entries")
  own <- c(unlist(descriptions), "series", "columns", "spline")
  new_request(
    kind = if (is.null(model[["kind"]])) "sv", model[!names(model) %in% own],
    spline[intersect(spline_entries, names(spline))], sapply(labelled_parts(), tokens, model = model, simplify = FALSE)
  )
}

spline_entries <- c("k", "knots", "lambda", "order", "tail_penalty", "width")

task_request <- function(task) {
  new_request(data_request(task), fixed = task$fixed, start = task$start)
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

# The request for a fit at that vector. It also has the `fixed` values and the `start` with which a refit repeats the
# fit's own search.
point_request <- function(fit) {
  whole <- with_all_parameters(fit)
  fixed <- replace(whole$coefficients, whole$status != "fixed", NA)
  start <- if (is.null(fit[["spline"]])) fixed else whole$coefficients
  new_request(data_request(fit), values = point_values(fit), fixed = fixed, start = start)
}

# The request for a fit at the end of its data, before coming days that have these `inputs`. The filter state sums up
# the past, so the request has only the last days that the mean needs as lags, and at least one.
origin_request <- function(fit, steps, inputs, ...) {
  days <- nrow(fit$series$values)
  state <- fit[["state"]] %||% engine_call("state", fit_request(fit, ...), "Filtering")$state
  kept <- min(days, max(1, traits(fit)$lags))
  last <- with_input_rows(with_days(fit, days - kept + seq_len(kept)), inputs)
  new_request(fit_request(last, ...), state = state, omitted = days - kept, kept = kept, ahead = steps)
}
