# The limits of a report, and the standalone value at risk of each group and of the currencies.

check_limits <- function(limits) {
  if (is.null(limits)) {
    return(NULL)
  }
  sizes <- if (is.numeric(limits) || is_plain_list(limits)) unlist(limits)
  labels <- trimws(names(sizes))
  named <- length(labels) == length(limits) && all(nzchar(labels)) && !anyDuplicated(labels)
  if (!is.numeric(sizes) || !named || !all(is.finite(sizes) & sizes != 0)) {
    abort(
      "`limits` must be amounts, each with a different name, such as c(total = 5e5, Equity = 3e5), but it is ",
      describe(limits), "."
    )
  }
  stats::setNames(abs(plain_numbers(sizes)), labels)
}

book_groups <- function(book) {
  if (!all(is.na(book$holdings[["group"]]))) group_labels(book$holdings, "group")
}

# The limits, with their names as the book has them. A group that is not held today may be known from the record.
named_limits <- function(limits, book, record) {
  if (is.null(limits)) {
    return(NULL)
  }
  known <- unique(c("total", book_groups(book), stats::na.omit(record[["holdings"]]$group)))
  names(limits) <- suppressMessages(known_spellings(names(limits), known, ""))
  unknown <- setdiff(names(limits), known)
  if (length(unknown) > 0 || anyDuplicated(names(limits))) {
    abort(
      "`limits` names ", quoted(c(unknown, names(limits)[duplicated(names(limits))])), ", but each must be one of ",
      quoted(known, "or", most = 30), ". A book's groups are its column `group`."
    )
  }
  limits
}

# A row for the total, each group and the currencies, with its `value`, its standalone `var` and any `limit`. NULL if
# there is only the total, without a limit. `request` is that of the coming day, and `total` its value at risk.
limit_rows <- function(fit, book, request, alpha, total, limits) {
  labels <- book_groups(book)
  currencies <- currency_rows(book)
  if (length(labels) + NROW(currencies) + length(limits) == 0) {
    return(NULL)
  }
  groups <- unique(c(labels, setdiff(names(limits), "total")))
  parts <- outer(groups, labels %||% character(NROW(book$holdings)), "==")
  values <- if (!is.null(book[["money"]])) book$holdings$amount * is_valued(book)
  rows <- data.frame(
    name = c("Total", groups), value = if (is.null(values)) NA else c(sum(values), parts %*% values),
    var = c(total, numeric(length(groups))), limit = unname(c(limits, NA)[c("total", groups)])
  )
  if (NROW(currencies) > 0) {
    rows <- rbind(rows, data.frame(name = "Currency risk", value = sum(currencies$amount), var = 0, limit = NA))
    parts <- rbind(
      cbind(parts, matrix(FALSE, nrow(parts), nrow(currencies))), seq_len(ncol(parts) + nrow(currencies)) > ncol(parts)
    )
    holdings <- rbind(book$holdings[names(currencies)], currencies)
    book <- new_book(holdings, t(holdings$amount), book$loadings, fit, book$scale)
  }
  if (nrow(parts) > 0) {
    rows$var[-1] <- standalone_risks(book, request, alpha, parts)
  }
  check_breaches(rows)
  rows
}

# The money that a book has in other currencies, as holdings of cash. A position in a pair itself, such as a hedge,
# counts too.
currency_rows <- function(book) {
  if (is.null(book[["money"]])) {
    return(NULL)
  }
  holdings <- book$holdings
  pairs <- currency_pairs(holdings$series)
  is_pair <- is_currency(pairs[, 1]) & is_currency(pairs[, 2])
  direct <- is_pair | holdings$series %in% stats::na.omit(uninverted(holdings$fx))
  foreign <- !is.na(holdings$fx) & is_valued(book) & !direct
  rows <- holdings[direct | foreign, c("series", "fx", "kind", "unit_sensitivity", "amount")]
  rows[foreign[direct | foreign], c("series", "kind", "unit_sensitivity")] <- list(NA, "value", 0)
  rows
}

check_breaches <- function(rows) {
  use <- -rows$var / rows$limit
  over <- which(use > 1)
  if (length(over) > 0) {
    uses <- paste0("\"", rows$name[over], "\" uses ", percentages(use[over]), " of its limit")
    warn("The value at risk is beyond a limit: ", enumerate(uses, most = 20), ".", kind = "limit")
  }
}
