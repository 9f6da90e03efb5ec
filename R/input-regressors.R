# Regressors as an input, in the mean or in the log-variance: reading them, checking them and filling their gaps.

# The input that an argument continues, such as "xreg" for "newxreg".
input_of <- function(name) {
  sub("^new", "", name)
}

# Regressors as a table with named columns. `levels` are those of a fit's factors, if there is a fit.
regressor_table <- function(xreg, name, levels = NULL) {
  if (is.factor(xreg) || (is.character(xreg) && length(levels) == 1)) {
    xreg <- stats::setNames(data.frame(xreg), names(levels)[1] %||% input_of(name))
  }
  table <- as_table(xreg, name, levels %||% list())
  table$unnamed <- is.null(colnames(table$values))
  colnames(table$values) <- regressor_names(table$values, name)
  table
}

# The same, with the factor levels of a model that may know its regressors already. One day of several regressors may be
# given as a vector.
read_regressors <- function(x, name, model, rows) {
  entries <- input_kinds()[[input_of(name)]]$entries
  one_day <- length(model[[entries[1]]]) > 1 && isTRUE(rows == 1) && is.vector(x, "numeric")
  regressor_table(if (one_day) t(x) else x, name, model[[entries[2]]])
}

check_finite <- function(values, rows, series, name) {
  finite_regressors(values, series, name, is.na(series$values[, 1]))
}

# Each column's mean so far.
running_means <- function(table) {
  apply(table, 2, function(x) cumsum(replace(x, is.na(x), 0)) / pmax(1, cumsum(!is.na(x))))
}

check_regressor_rows <- function(table, rows, name, unit) {
  found <- nrow(table$values)
  if (found != rows) {
    abort(
      "`", name, "` ", if (!is.null(colnames(table$values))) paste0("(", ticked(colnames(table$values)), ") "), "has ",
      found, " rows, but ", rows, " are needed: one for each ", unit, ".",
      if (found == rows + 1) " Returns have one row fewer than prices.",
      if (unit == "return") " If both have dates, they are matched by date."
    )
  }
}

# A regressor may be missing on the rows that are `unused`.
finite_regressors <- function(values, series, name, unused = NULL) {
  unusable <- !is.finite(values)
  values[unusable] <- NA
  unusable[unused, ] <- FALSE
  if (any(unusable)) {
    abort(
      "In `", name, "`, ", ticked(colnames(values)[colSums(unusable) > 0]),
      " is missing or infinite at ", row_labels(series, which(rowSums(unusable) > 0)),
      ". Fill it in", if (!is.null(unused)) ", or set the return of that day to NA", "."
    )
  }
  values
}

regressor_names <- function(values, name) {
  if (!ncol(values) %in% seq_len(limits$regressors)) {
    abort("`", name, "` must have 1 to ", limits$regressors, " columns, not ", ncol(values), ".")
  }
  names <- colnames(values) %||% rep("", ncol(values))
  blank <- is.na(names) | names == ""
  names[blank] <- paste0(input_of(name), if (length(names) > 1) which(blank))
  if (anyDuplicated(names)) {
    abort("In `", name, "`, ", ticked(unique(names[duplicated(names)])), " is repeated. Rename it.")
  }
  names
}

# The regressors of further days, with the fit's own columns, and `warnings`.
further_regressors <- function(fit, days) {
  values <- days$values
  old <- fit[[days$input]]
  name <- paste0("new", days$input)
  wanted <- colnames(old)
  if (days$table$unnamed && ncol(values) == length(wanted)) {
    colnames(values) <- wanted
  }
  if (!setequal(colnames(values), wanted)) {
    abort("`", name, "` has ", ticked(colnames(values)), ", but the fit needs ", ticked(wanted), ".")
  }
  list(values = values[, wanted, drop = FALSE], warnings = unlist(lapply(wanted, function(column) {
    subject <- paste0("In `", name, "`, `", column, "`")
    units_warning(old[, column], values[, column], subject, "") %||%
      outlying_warning(old[, column], values[, column], subject)
  })))
}

# Warns of a regressor on another scale, such as the VIX for its logarithm, whose size alone may look ordinary. There
# are two signs. It leaves the fit's range in one leap, three times its longest so far, whereas a real crisis builds up.
# Or it had always kept well away from zero, and falls to under a fifth of its smallest size.
outlying_warning <- function(old, new, subject) {
  old <- old[!is.na(old)]
  new <- new[!is.na(new)]
  if (length(old) < fewest_returns || length(new) == 0 || !varies(old)) {
    return(NULL)
  }
  ends <- range(old)
  steps <- abs(diff(c(old, new)))
  coming <- length(old) - 1 + seq_along(new)
  leaps <- steps[coming] > 3 * cummax(steps)[coming - 1] & (new < ends[1] | new > ends[2])
  away_from_zero <- prod(sign(ends)) > 0 && max(abs(ends)) < 30 * min(abs(ends))
  floor <- if (away_from_zero) ends[which.min(abs(ends))]
  odd <- which(if (is.null(floor)) leaps else leaps | new / floor < 0.2)
  if (length(odd) > 0) {
    c(units = paste0(
      subject, " is ", signif(new[odd[1]], 4), ", but in the fit's data it lies between ", signif(ends[1], 3), " and ",
      signif(ends[2], 3), ", and ends at ", signif(old[length(old)], 3), ". Give it on the same scale, with any ",
      "logarithm taken as it was for the fit."
    ))
  }
}

# Fills a regressor's gaps, which only days without a return may have. Each takes the last known value, so that no
# forecast uses a later day's. Gaps at the start take the first.
carried_forward <- function(values) {
  for (column in which(colSums(is.na(values)) > 0)) {
    known <- which(!is.na(values[, column]))
    values[, column] <- values[known[pmax(1, findInterval(seq_len(nrow(values)), known))], column]
  }
  values
}

# A regressor may be missing on a day without a return. A simulation takes its mean there.
complete_regressors <- function(xreg) {
  if (anyNA(xreg)) {
    xreg[is.na(xreg)] <- colMeans(xreg, na.rm = TRUE)[col(xreg)[is.na(xreg)]]
  }
  xreg
}
