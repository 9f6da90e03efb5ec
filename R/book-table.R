# The user's table of holdings, as the columns that positions() keeps.

amount_names <- c("value", "quantity", "sensitivity")

about_rows <- function(rows, ...) {
  if (length(rows) > 0) paste0("In `holdings`, row", if (length(rows) > 1) "s", " ", enumerate(rows), ": ", ...)
}

refuse_rows <- function(rows, ...) {
  if (length(rows) > 0) {
    abort(about_rows(rows, ...))
  }
}

doubt_rows <- function(rows, ..., kind = "holdings") {
  warn_each(of_kind(kind, about_rows(rows, ...)))
}

# The checked table. It has an optional column of numbers or labels only if the user gave that. `only_stated` marks
# the rows whose value is the stated one, for want of another.
holdings_table <- function(holdings) {
  given <- holding_columns(holdings)
  labels <- function(name) label_text(given[[name]] %||% rep(NA, length(given$series)))
  numbers <- function(name) holding_amounts(given[[name]], labels(name), name)
  table <- data.frame(series = labels("series"), sapply(amount_names, numbers, simplify = FALSE))
  table[c("fx", "group", "date")] <- list(labels("fx"), labels("group"), holding_dates(given[["date"]], labels("date")))
  for (name in intersect(c("multiplier", "delta", "stated_value", "type", "currency", "proxy"), names(given))) {
    table[[name]] <- if (name %in% number_roles) numbers(name) else labels(name)
  }
  unvalued <- is.na(table$value) & is.na(table$quantity)
  table$value[unvalued] <- column_or(table, "stated_value", NA_real_)[unvalued]
  table$only_stated <- unvalued & !is.na(table$value)
  check_amounts(table)
  check_unnamed(table, labels("description"))
  with_sides(table, labels("side"))
}

# A list of the columns, named by their roles. The user is told of those that have none.
holding_columns <- function(holdings) {
  if (is.numeric(holdings) && is.null(dim(holdings)) && !is.null(names(holdings))) {
    return(list(series = names(holdings), value = plain_numbers(holdings)))
  }
  columns <- if (is.data.frame(holdings)) Filter(is.atomic, lapply(holdings, function(own) {
    if (inherits(own, "POSIXlt")) as.POSIXct(own) else own
  }))
  roles <- if (length(columns) > 0) column_roles(columns)
  if (length(roles) == 0 || !has_holding_roles(roles) || nrow(holdings) == 0) {
    abort(
      "`holdings` must be a data frame with rows, a column `series` and one of ", ticked(amount_names, "or"), ", but ",
      if (is.data.frame(holdings)) paste("it has", quoted(names(holdings))) else paste("it is", describe(holdings)),
      ". `read_holdings()` makes one of a file."
    )
  }
  roles[["series"]] <- stats::na.omit(roles[naming_roles])[[1]]
  # Another spelling counts only if no amount has its own name, so that a column of "shares" can stand beside `value`.
  exact <- ascii_lower(trimws(names(columns)))[roles] == holding_roles
  other <- holding_roles %in% c(
    if (any(exact[holding_roles %in% amount_names], na.rm = TRUE)) amount_names, "fx", "date"
  )
  roles <- roles[!is.na(roles) & (exact | !other) & !holding_roles %in% c("price", "underlying", "identifier")]
  unused <- setdiff(names(holdings), names(columns)[roles])
  if (length(unused) > 0) {
    inform("These columns of `holdings` are not used: ", quoted(unused, most = 40), ".", kind = "columns")
  }
  stats::setNames(columns[roles], names(roles))
}

holding_amounts <- function(given, text, name) {
  if (!name %in% amount_names && !is.numeric(given)) {
    text[is_missing_mark(text)] <- NA
  }
  amounts <- if (is.numeric(given)) plain_numbers(given) else suppressWarnings(as.numeric(text))
  bad <- which(!is.na(text) & !is.finite(amounts))
  # A stated value is only a check, so one that cannot be read stops nothing.
  (if (name == "stated_value") doubt_rows else refuse_rows)(
    bad, "`", name, "` is ", quoted(text[bad]), ". Give a finite number, without separators or units, or read the ",
    "file with `read_holdings()`."
  )
  grouped <- if (!is.numeric(given)) which(may_group_thousands(text))
  doubt_rows(
    grouped, "`", name, "` is the text ", quoted(text[grouped]), ", which is read as ", enumerate(amounts[grouped]),
    ". If the point groups thousands, read the file with `read_holdings(decimal = \",\")`.", kind = "decimal"
  )
  replace(amounts, bad, NA)
}

holding_dates <- function(given, text) {
  dates <- if (inherits(given, "POSIXt")) calendar_days(given) else as.Date(text, "%Y-%m-%d")
  bad <- which(!is.na(text) & !(grepl("^[0-9]{4}-", text) & !is.na(dates)))
  refuse_rows(bad, "`date` is ", quoted(text[bad]), ". Write it as 2024-12-31, or convert it with `as.Date()`.")
  dates
}

check_amounts <- function(table) {
  given <- !is.na(table[amount_names])
  refuse_rows(
    which(given[, "quantity"] & rowSums(given) > 1), "there is more than one amount. Keep the `quantity`, or else a ",
    "`value`, a `sensitivity` or both. A market value beside a quantity is called `stated_value`."
  )
  refuse_rows(which(rowSums(given) == 0), "there is no amount. Give ", ticked(amount_names, "or"), ", or drop the row.")
  refuse_rows(which(is.na(table$series) & given[, "sensitivity"]), "a `sensitivity` needs a `series`. Name it.")
  refuse_rows(
    which(given[, "quantity"] & column_or(table, "multiplier", 1) <= 0),
    "`multiplier` must be positive. Leave it empty for a share, and give a short position a negative `quantity`."
  )
}

# A row without a series is cash, unless it lost its name or is a total.
check_unnamed <- function(table, descriptions) {
  unnamed <- is.na(table$series)
  described <- which(unnamed & !is.na(descriptions) & !matches(descriptions, "cash|deposit|margin|loan"))
  described <- described[!says(descriptions[described], "cash") & !is_currency(descriptions[described])]
  doubt_rows(
    described, "there is no `series` beside ", quoted(descriptions[described]), ", so that is taken for cash. If it ",
    "is not, name its series or drop it. `read.csv()` loses the ticker NA, which `read_holdings()` keeps."
  )
  worth <- ifelse(is.na(table$value), column_or(table, "stated_value", NA_real_), table$value)
  last <- seq_along(worth) > max(0, which(!unnamed))
  totals <- Filter(x = setdiff(which(unnamed & last), described), f = function(row) {
    any(vapply(list(worth, table$quantity), FUN.VALUE = NA, function(amounts) {
      above <- amounts[seq_len(row - 1)]
      sum(above != 0, na.rm = TRUE) > 1 && isTRUE(abs(sum(above, na.rm = TRUE) / amounts[row] - 1) < 1e-6)
    }))
  })
  doubt_rows(
    totals, "it has no `series`, so it is taken for cash. But it is the total of the rows above. If so, drop it."
  )
}

# A short side turns a row whose first amount is positive. A bond's sensitivity turns with its value.
with_sides <- function(table, sides) {
  sides[is_missing_mark(sides) | (is.na(table$series) & says(sides, "cash"))] <- NA
  short <- says(sides, "short") | sides %in% "-1"
  unknown <- which(!is.na(sides) & !short & !says(sides, "long"))
  refuse_rows(
    unknown, "`side` is ", quoted(unique(sides[unknown])), ". Write \"long\" or \"short\", or leave it empty."
  )
  size <- ifelse(is.na(table$quantity), table$value, table$quantity)
  doubt_rows(
    which(!is.na(sides) & !short & size < 0), "`side` says long, but the amount is negative, so it counts as short."
  )
  turned <- short & ifelse(is.na(size), table$sensitivity, size) > 0
  table[turned, amount_names] <- -table[turned, amount_names]
  table
}

# Which holdings are held now: those of the latest date, and those without a date.
is_current <- function(holdings) {
  is.na(holdings$date) | holdings$date == max(holdings$date, as.Date("0001-01-01"), na.rm = TRUE)
}

# Each date must list all the holdings. A table of trades or of lots lists only what changed, and would be misread.
inform_of_dates <- function(holdings) {
  held <- split(holdings$series, holdings$date)
  if (length(held) > 1) {
    sold <- Map(setdiff, held[-length(held)], held[-1])
    first <- which(lengths(sold) > 0)[1]
    inform(
      "The rows of each date are the whole book until the next. So today's book has only those of the last date, ",
      names(held)[length(held)], ". If the rows are lots with their dates of purchase, drop `date`.",
      if (!is.na(first)) {
        names <- replace(sold[[first]], is.na(sold[[first]]), "cash")
        paste0(" The rows of ", names(held)[first + 1], " have no ", ticked(names), ", which is taken to be sold.")
      },
      kind = "missing"
    )
  }
}
