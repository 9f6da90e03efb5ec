# The column of symbols in a long file, where the series stand under each other.

# The block's rows of the wanted symbols. If several are left, each row has its `symbol`, a factor.
pick_symbols <- function(block, table, wanted) {
  symbols <- if (is.null(wanted)) find_symbols(block, table) else match_symbols(block, table, wanted)
  if (is.null(symbols)) {
    return(block)
  }
  if (anyNA(symbols)) {
    rows <- which(!is.na(symbols))
    fields <- c(time_fields, "line")
    block[fields] <- lapply(block[fields], `[`, rows)
    block$values <- lapply(block$values, `[`, rows)
    symbols <- symbols[rows]
  }
  block$symbol <- if (nlevels(symbols) > 1) symbols
  block
}

as_symbols <- function(text, levels = unique(text)) {
  structure(data.table::chmatch(text, levels), levels = levels, class = "factor")
}

match_symbols <- function(block, table, wanted) {
  known <- lapply(block$labels, unique)
  headed <- c(is_word(table$words[as.integer(names(known))], "symbol"))
  for (plain in c(identity, function(text) ascii_lower(sub("^0+", "", text)))) {
    for (k in order(!headed)) {
      found <- match(plain(wanted), plain(known[[k]]))
      if (!anyNA(found)) {
        return(as_symbols(block$labels[[k]], unique(known[[k]][found])))
      }
    }
  }
  if (length(known) == 0) {
    abort("The file has no symbol ", quoted(wanted), ", and no column of symbols. Use `column`.")
  }
  hits <- vapply(known, function(x) sum(wanted %in% x), 1)
  widths <- vapply(known, function(x) max(nchar(x)), 1L)
  offered <- known[[order(-hits, !headed, widths)[1]]]
  abort("The file has no symbol ", quoted(setdiff(wanted, offered)), ". It has ", quoted(offered, most = 20), ".")
}

# The column of symbols that tells apart the rows of one date, or NULL. If several do, the one with the fewest values
# wins, so that a share keeps its series when its ticker changes. Among equals, a ticker wins over a number or a name.
find_symbols <- function(block, table) {
  labels <- lapply(block$labels, as_symbols)
  counts <- vapply(labels, nlevels, 1L)
  if (!any(counts > 1)) {
    return(NULL)
  }
  headed <- c(is_word(table$words[as.integer(names(labels))], c("symbol", "issuer")))
  headed[!headed] <- vapply(labels[!headed], parts_prices, NA, block$values[[1]])
  if (length(table$sources) == 0) {
    return(refuse_undated_symbols(labels[headed & counts <= length(block$line) / 2], table))
  }
  cells <- splitting_labels(labels, headed, block)
  if (is.null(cells)) {
    return(warn_of_symbols(labels[headed], table))
  }
  labels <- labels[names(cells)]
  blank <- vapply(labels, function(label) "" %in% levels(label), NA)
  coded <- as.integer(names(cells)) %in% table$codes
  widths <- vapply(labels, function(label) max(nchar(levels(label))), 1L)
  label <- labels[[order(-cells, blank, counts[names(cells)], coded, widths)[1]]]
  if ("" %in% levels(label)) {
    abort("Line ", block$line[which.max(label == "")], " has no symbol. Correct or delete that line.")
  }
  warn_of_spellings(levels(label))
  label
}

# Whether labels are symbols, whatever their heading: the price jumps where the label changes, and far more than from
# one row of a label to its next. The jump must also exceed a spread, or the side of a trade would pass for a symbol.
parts_prices <- function(label, prices) {
  known <- which(prices > 0)
  if (nlevels(label) < 2 || nlevels(label) > length(known) / 2 || "" %in% levels(label)) {
    return(FALSE)
  }
  steps <- function(rows, changing) {
    changes <- diff(as.integer(label)[rows]) != 0
    abs(diff(log(prices[rows])))[changes == changing]
  }
  within <- mean(steps(known[order(label[known])], FALSE))
  isTRUE(stats::median(steps(known, TRUE)) > max(0.02, 10 * within))
}

refuse_undated_symbols <- function(labels, table) {
  text <- symbols_text(labels, table)
  if (!is.null(text)) {
    abort(text, ", but no column has dates by which to line them up. Head the dates \"Date\", or give one `symbol`.")
  }
}

# For each column of labels that can serve as symbols, the number of distinct pairs of time and label, named by the
# column. NULL if none tells apart any rows.
splitting_labels <- function(labels, headed, block) {
  counts <- vapply(labels, nlevels, 1L)
  count_cells <- function(label, time) length(unique(time + max(time) * (as.integer(label) - 1)))
  numbered <- function(time) match(time, unique(time))
  exact <- numbered(86400 * block$day + block$seconds)
  timed <- any(block$seconds != 0)
  # Markets that close at different hours, and ticks, share their days but not their times.
  for (time in c(list(exact), if (timed) list(numbered(block$day)))) {
    shared <- 1 - max(time) / length(time)
    usable <- counts > 1 & (headed | (shared >= 0.3 & counts <= length(time) / 2))
    cells <- vapply(labels[usable], count_cells, 1L, time)
    # Among ticks, a column such as the side of the trade tells apart some rows, but not nearly all.
    whole <- !timed | headed[usable] | cells - max(time) >= 0.9 * (length(time) - max(time))
    needed <- max(time) * if (identical(time, exact)) 1 else 1.3
    if (any(cells[whole] > needed)) {
      return(cells[whole])
    }
  }
}

warn_of_spellings <- function(symbols) {
  plain <- ascii_lower(replace_all(symbols, "[.\\s]+$"))
  if (anyDuplicated(plain)) {
    warn(
      "The symbols ", quoted(symbols[plain == plain[anyDuplicated(plain)]]), " are read as series of their own. ",
      "If they are one, spell them alike.", kind = "symbols"
    )
  }
}

# Warns when symbols share no date: they may be one share that changed its ticker, or several that follow each other.
warn_of_symbols <- function(labels, table) {
  text <- symbols_text(labels, table)
  if (!is.null(text)) {
    warn(
      text, ", which share no date, so they are read as one series. If they are several, name them in `symbol`.",
      kind = "symbols"
    )
  }
  NULL
}

# Names the symbols in the first column of `labels`. If any identifier is constant they are one share, and it is NULL.
symbols_text <- function(labels, table) {
  counts <- vapply(labels, function(label) length(setdiff(levels(label), "")), 1L)
  if (length(counts) > 0 && all(counts > 1)) {
    column <- column_text(table, as.integer(names(labels)[1]))
    paste0("Column ", column, " has the symbols ", quoted(levels(labels[[1]])))
  }
}
