# Plain `weights`: their forms, their checks, and their book.

# The book of plain weights. It has a holding for each of the fit's series, and then one for each replica that is held.
weights_book <- function(weights, fit, new) {
  if (!traits(fit)$joint) {
    abort(
      "`weights` needs a fit of several series, such as one from `portfolio_fit()`. Drop it, or for a position in ",
      "money use `positions()`."
    )
  }
  table <- weights_table(weights, fit, new)
  if (!all(is.finite(table)) || all(table == 0)) {
    abort("`weights` must be finite numbers, and not all zero. Give 0 for a series that is not held.")
  }
  given <- named_weights(table, fit)
  holdings <- data.frame(series = colnames(given), fx = NA_character_, kind = "weight", unit_sensitivity = 0)
  book <- new_book(holdings, given, replica_loadings(colnames(given), fit), fit)
  last <- nrow(given)
  book$warnings <- c(replica_warnings(given[last, ], book$slopes[last, ], fit), money_warning(given))
  book
}

money_warning <- function(weights) {
  if (max(abs(weights)) >= 1000) {
    c(money = paste(
      "`weights` are in the thousands, as money is, but they multiply log returns in the units of the fit. With",
      "returns in per cent, results are 100 times too large. For a profit, use `weights = positions(...)`."
    ))
  }
}

# A matrix with one row, or one for each of the returns `new`. Its columns have names if the user gave any.
weights_table <- function(weights, fit, new) {
  known <- c(fit$model$series, fit$model[["columns"]])
  if (is_column_of_weights(weights, known)) {
    weights <- stats::setNames(weights[, 1, drop = TRUE], rownames(as.matrix(weights)))
  }
  if (is.list(weights)) {
    check_numeric_parts(if (is.data.frame(weights)) as.list(weights)[names(weights) %in% known] else weights, "weights")
  }
  if (length(dim(weights)) != 2) {
    return(single_weights(weights))
  }
  table <- withCallingHandlers(as_table(weights, "weights"), latentvol_error = function(e) refuse_holdings(weights))
  if (nrow(table$values) == 1) {
    table$values
  } else if (is.null(new)) {
    single_weights(table$values)
  } else {
    table$values[weight_rows(table, new), , drop = FALSE]
  }
}

refuse_holdings <- function(weights) {
  columns <- ascii_lower(c("", colnames(weights)))
  if ("series" %in% columns && any(amount_names %in% columns)) {
    abort("`weights` looks like a table of holdings. Make it a book, with `weights = positions(holdings, prices)`.")
  }
}

# An optimiser's result, such as `solve(covariance) %*% means`, has a row for each series and not for each day.
is_column_of_weights <- function(weights, known) {
  if (length(dim(weights)) != 2 || ncol(weights) != 1 || inherits(weights, c("zoo", "ts"))) {
    return(FALSE)
  }
  labels <- rownames(as.matrix(weights))
  if (!is.null(labels) && is.null(iso_times(labels)) && !all(grepl("^[0-9]+$", labels))) {
    return(TRUE)
  }
  is.null(labels) && !isTRUE(colnames(weights) %in% known)
}

single_weights <- function(weights) {
  values <- if (is.list(weights)) unlist(lapply(weights, without_class)) else without_class(weights)
  if (!is.numeric(values) || length(dim(values)) > 1 || length(values) == 0) {
    abort("`weights` must be one set of numbers, such as c(AAPL = 0.6, XOM = 0.4), not ", describe(weights), ".")
  }
  t(c(values))
}

# The row of a table of weights that is in force on each new day. A dated row holds until the next.
weight_rows <- function(table, new) {
  times <- if (has_dates(table) && has_dates(new)) common_times(table, new)
  if (!is.null(times)) {
    rows <- findInterval(times[[2]], times[[1]])
    if (rows[1] == 0) {
      abort(
        "`weights` starts at ", format(table$time[1]), ", but `newdata` at ", format(new$time[1]),
        ". Add a row of the weights that were held then, or start `newdata` later."
      )
    }
    return(rows)
  }
  new$values <- matrix(1, nrow(new$values))
  matched <- match_rows(table, new, "weights")
  if (!identical(matched$series$rows, new$rows)) {
    abort("`weights` is not in date order, and `newdata` has no dates. Give both with dates.")
  }
  warn_each(matched[["warnings"]])
  matched$rows
}

# A column for each of the fit's series, and for each other one that is held. Those that are not named have zero.
named_weights <- function(table, fit) {
  names <- fit$model$series
  given <- colnames(table)
  if (is.null(given)) {
    given <- if (ncol(table) == length(names)) names else fit$model[["columns"]]
    if (ncol(table) != length(given)) {
      abort(
        "`weights` has ", ncol(table), " values for ", length(names), " series. Name them, as in c(", names[1], " = 1)."
      )
    }
  }
  unknown <- setdiff(given, c(names, fit$model[["columns"]], names(fit[["replicas"]])))
  if (length(unknown) > 0 || anyDuplicated(given)) {
    abort(
      "`weights` names ", quoted(c(unknown, given[duplicated(given)])), if (length(unknown) == 0) " twice",
      ". The fit has ", quoted(names, most = 30), "."
    )
  }
  held <- colSums(table != 0) > 0
  names <- union(names, given[held])
  whole <- matrix(0, nrow(table), length(names), dimnames = list(NULL, names))
  whole[, match(given[held], names)] <- table[, held]
  whole
}

# The last weights of such a book, by name.
plain_weights <- function(book) {
  if (!is.null(book)) stats::setNames(book$holdings$amount, book$holdings$series)
}
