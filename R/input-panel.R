# Returns of several series: their names and checks, and the tables of results that have a part for each.

as_panel <- function(y, most) {
  series <- as_returns(y, several = TRUE)
  if (ncol(series$values) > most) {
    abort("`y` has ", ncol(series$values), " series, but the limit is ", most, ". Select some of its columns.")
  }
  colnames(series$values) <- series_names(colnames(series$values), ncol(series$values))
  series
}

# The doubts about the returns of any number of series. A model of `regimes` expects their size and mean to change.
panel_warnings <- function(series, control, regimes = FALSE) {
  c(
    data_warnings(series, breaks = !regimes), stale_warnings(series, control), closing_hours_warning(series),
    if (!regimes) autocorrelation_warning(series)
  )
}

# The engine has the pairs in the order (1, 2), (1, 3), (2, 3), (1, 4) and so on.
correlation_matrix <- function(pairs, names) {
  result <- matrix(0, length(names), length(names), dimnames = list(names, names))
  result[upper.tri(result)] <- pairs
  result + t(result) + diag(length(names))
}

check_correlations <- function(matrices, name) {
  for (matrix in matrices) {
    if (min(eigen(matrix, symmetric = TRUE, only.values = TRUE)$values) <= 0) {
      abort("The correlations in `", name, "` do not form a positive definite matrix. Move them towards zero.")
    }
  }
}

check_panel_estimable <- function(values, parameters, zeros, correlated = TRUE) {
  for (s in seq_len(ncol(values))) {
    name <- if (ncol(values) > 1) colnames(values)[s] else "y"
    check_estimable(values[!is.na(values[, s]), s], parameters / ncol(values), name, zeros[s])
  }
  if (correlated) {
    check_distinct(values)
  }
}

# A correlation needs days that two series share, and a series that the others do not determine.
check_distinct <- function(values) {
  shared <- crossprod(!is.na(values))
  if (min(shared) < 10) {
    pair <- sort(which(shared == min(shared), arr.ind = TRUE)[1, ])
    abort(
      ticked(colnames(values)[pair]), " share only ", min(shared),
      " days, too few for their correlation. Check that their dates overlap."
    )
  }
  complete <- scale(values[stats::complete.cases(values), , drop = FALSE], scale = FALSE)
  decomposition <- qr(complete)
  if (nrow(complete) > 2 * ncol(values) && decomposition$rank < ncol(values)) {
    abort(
      "The series are collinear: `", colnames(values)[decomposition$pivot[ncol(values)]],
      "` is a combination of the others. Drop it from `y`."
    )
  }
}

# Adds `series` to a table that has equally many rows for each, if there are several.
label_series <- function(fit, table) {
  names <- colnames(fit$series$values)
  rownames(table) <- NULL
  if (has_several(fit)) cbind(series = rep(names, each = nrow(table) / length(names)), table) else table
}

split_by_series <- function(table, otherwise) {
  labels <- table[["series"]] %||% rep(otherwise, nrow(table))
  split(table, factor(labels, unique(labels)))
}

# The tables of several series, one after another. A column that one lacks is filled with its entry in `absent`, or NA.
stack_tables <- function(tables, absent = list(trades = TRUE)) {
  columns <- unique(unlist(lapply(tables, names)))
  filled <- lapply(unname(tables), function(table) {
    for (name in setdiff(columns, names(table))) {
      table[[name]] <- rep(absent[[name]] %||% NA, nrow(table))
    }
    table[columns]
  })
  cbind(series = rep(names(tables), vapply(tables, nrow, 1L)), do.call(rbind, filled))
}

# A column for each series, or a vector if there is one.
series_columns <- function(values, fit) {
  names <- colnames(fit$series$values)
  if (has_several(fit)) matrix(values, ncol = length(names), dimnames = list(NULL, names)) else values
}

series_position <- function(fit, series) {
  names <- colnames(fit$series$values)
  if (is.null(series) && !has_several(fit)) {
    return(1)
  }
  count <- ncol(fit$series$values)
  position <- if (length(series) == 1) match(series, if (is.numeric(series)) seq_len(count) else names)
  if (!isTRUE(position > 0)) {
    abort(
      "`series` must be ", if (is.null(names)) "left out" else paste("one of", quoted(names, "or"), "or its position"),
      ", not ", describe(series), "."
    )
  }
  position
}

value_label <- function(fit) {
  if (is_binary(fit)) "Outcome" else "Return"
}

select_series <- function(names, series) {
  chosen <- if (is.numeric(series)) names[series] else series %||% utils::head(names, 6)
  if (length(chosen) == 0 || !all(chosen %in% names)) {
    abort("`series` must pick from ", quoted(names), ", not ", describe(series), ".")
  }
  chosen
}
