# Finds the series in a folder. A case is a list of returns `y` in per cent, and perhaps a `measure` and a
# `date` for each.
# The variants of auto_fit()'s recipe were not tried on the subfolder `recent`, so its series are a `group` apart.
least_returns <- 500

# A list of the `folder`, its `series`, the `panels` of those that share a file, and what was `skipped` and why.
read_folder <- function(folder) {
  found <- list(folder = folder, series = list(), panels = list(), skipped = character())
  for (file in sort(list.files(folder, recursive = TRUE), method = "radix")) {
    table <- tryCatch(suppressWarnings(suppressMessages(read_file(file.path(folder, file)))), error = conditionMessage)
    if (is.character(table)) {
      found$skipped[file] <- table
      next
    }
    y <- table$returns
    group <- if (startsWith(file, "recent/")) "recent" else "older"
    name <- make.unique(c(names(found$series), tools::file_path_sans_ext(basename(file))))[length(found$series) + 1]
    for (column in seq_len(ncol(y))) {
      label <- if (ncol(y) > 1) paste0(name, ": ", colnames(y)[column]) else name
      kept <- which(y[, column] != 0)
      if (length(kept) < least_returns) {
        found$skipped[label] <- paste("It has", length(kept), "returns.")
      } else {
        found$series[[label]] <- list(y = y[kept, column], measure = table$measure[kept, column], group = group)
        found$series[[label]]$date <- table$date[kept]
      }
    }
    found$panels[[name]] <- panel_case(y, table$measure)
  }
  found
}

# The nearly complete series, on the days that all have and some move.
panel_case <- function(y, measure) {
  columns <- colMeans(is.na(y)) < 0.1
  rows <- stats::complete.cases(y[, columns]) & rowSums(y[, columns, drop = FALSE] != 0) > 0
  if (sum(columns) > 1 && sum(rows) >= least_returns) {
    lapply(list(y = y, measure = measure), function(table) unname_rows(table[rows, columns, drop = FALSE]))
  }
}

unname_rows <- function(table) {
  if (!is.null(table)) `rownames<-`(table, NULL)
}

five_books <- function(y) {
  first <- seq_len(ncol(y)) <= ncol(y) %/% 2
  list(
    equal = rep(1 / ncol(y), ncol(y)), half = proportions(first),
    `inverse sd` = proportions(1 / apply(y, 2, stats::sd)),
    `long-short` = proportions(first) - proportions(!first), one = as.numeric(seq_along(first) == 1)
  )
}

groups_of <- function(series) {
  split(series, factor(vapply(series, `[[`, "", "group"), c("recent", "older")), drop = TRUE)
}

# The costly parts take only the recent series, if there are any.
leading_group <- function(series) {
  groups_of(series)[[1]]
}

attempt <- function(code) {
  tryCatch(code, error = function(e) NULL)
}

values <- function(table) {
  as.matrix(table[names(table) != "date"])
}

# The `returns`, and a `measure` if nearly every return has one, each with a column for a series.
read_file <- function(path) {
  headings <- attempt(names(Filter(is.numeric, data.table::fread(path, nrows = 5000))))
  bars <- attempt(read_prices(path, ohlc = TRUE))
  from_prices <- if (!"return" %in% headings) {
    attempt(log_returns(bars %||% attempt(read_prices(path)) %||% read_prices(path, headings)))
  }
  returns <- if (is.null(from_prices)) returns_in(path, headings) else values(from_prices)
  measure <- if ("rv" %in% headings) values(read_returns(path, "rv")) else attempt(values(range_variance(bars)))
  # The first price has a measure, but no return.
  measure <- if (identical(ncol(measure), ncol(returns))) utils::tail(measure, nrow(returns), keepnums = FALSE)
  known <- (measure > 0 & !is.na(measure))[!is.na(returns)]
  dates <- (from_prices %||% attempt(read_returns(path, if ("return" %in% headings) "return")))$date
  list(returns = returns, measure = if (isTRUE(mean(known) > 0.9)) measure, date = dates)
}

returns_in <- function(path, headings) {
  column <- if ("return" %in% headings) "return"
  returns <- values(attempt(read_returns(path, column)) %||% log_returns(read_prices(path)))
  returns * if (stats::sd(returns, na.rm = TRUE) < 0.1) 100 else 1
}

`%||%` <- function(x, otherwise) {
  if (is.null(x)) otherwise else x
}
