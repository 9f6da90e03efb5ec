# The realized measures of several series: a table with a column for each series that has one.

# The `series` of returns, their `realized` measures and `warnings` about those.
panel_data <- function(series, realized) {
  if (is.null(realized)) {
    return(list(series = series))
  }
  table <- panel_measure_table(realized, "realized", colnames(series$values))
  data <- match_inputs(list(realized = table), series, "")
  returns <- data$series$values[, colnames(data$realized), drop = FALSE]
  usable <- colSums(!is.na(data$realized + returns)) >= fewest_returns
  if (!any(usable)) {
    abort("`realized` has under ", fewest_returns, " values on the days of each series. Check its dates and columns.")
  }
  if (!all(usable)) {
    inform("`realized` has too few values of ", ticked(names(which(!usable))), ", which has none.", kind = "missing")
  }
  stubs <- without_stubs(data$realized[, usable, drop = FALSE], data$series, "realized")
  data$realized <- stubs$values
  data$warnings <- c(data$warnings, stubs$warnings, for_each_measure(data$realized, function(name) {
    own <- data$realized[, name]
    if (is_squared_return(own, returns[, name])) {
      abort(squared_return_text(paste0("realized$", name)))
    }
    c(
      measure_spike_warning(measure_spikes(own, returns[, name]), data$series, "`realized`"),
      measure_warnings(own, returns[, name], "realized")
    )
  }))
  data
}

# One warning of each kind, from a function that gives those of a series.
for_each_measure <- function(measures, doubts) {
  each <- sapply(colnames(measures), doubts, simplify = FALSE)
  gathered_warnings(each, "Doubts about the measure of ", ". The first: ")
}

# `known` has the names of all the series, in the order in which they were given. One day may be a vector.
panel_measure_table <- function(realized, name, known) {
  one_day <- is.numeric(realized) && is.null(dim(realized)) && !is.object(realized)
  if (is.data.frame(realized) && "variance" %in% names(realized) && !"variance" %in% known) {
    realized <- as.data.frame(realized)[names(realized) != "return"]
  }
  table <- as_table(if (one_day) t(realized) else realized, name)
  given <- colnames(table$values) %||% if (ncol(table$values) == length(known)) known
  if (is.null(given) || !any(given %in% known) || anyDuplicated(given)) {
    abort(
      "`", name, "` must have one column for each series that has a measure, named after it, but it has ",
      if (is.null(given)) paste(ncol(table$values), "without names") else quoted(given), ". The series are ",
      quoted(known), "."
    )
  }
  if (!all(given %in% known) && name == "realized") {
    inform("`realized` has ", ticked(setdiff(given, known)), ", which is not in `y`.", kind = "missing")
  }
  colnames(table$values) <- given
  table$values <- table$values[, given %in% known, drop = FALSE]
  table
}

# The measures of further days in the fit's own columns, and `warnings`. Days still to come have no `new` returns.
further_measures <- function(fit, days) {
  measures <- days[["values"]]
  new <- days[["new"]]
  wanted <- colnames(fit$realized)
  values <- matrix(NA_real_, days$rows, length(wanted), dimnames = list(NULL, wanted))
  shared <- if (has_several(fit)) intersect(wanted, colnames(measures)) else if (!is.null(measures)) 1
  values[, shared] <- measures[, shared]
  if (is.null(new)) {
    return(list(values = values))
  }
  stubs <- without_stubs(values, new, "newrealized", !is.null(fit[["season"]]), fit)
  values <- stubs$values
  doubts <- function(name) {
    own <- list(series = fit$series, realized = fit$realized[, name])
    own$series$values <- fit$series$values[, name]
    new$values <- new$values[, name]
    new_measure_warnings(if (name %in% shared) values[, name], new, own)
  }
  warnings <- if (has_several(fit)) for_each_measure(values, doubts) else doubts(1)
  list(values = values, warnings = c(stubs$warnings, warnings))
}
