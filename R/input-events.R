# A calendar of scheduled events: see ?"known-in-advance". It is kept as a data frame of `date`, `series`, `kind`,
# `after_close`, and `own`, which says whether the event is a firm's own news. It has a row for each series.

# The `known` calendar, which may be NULL, with the user's `events` for these `series` of returns.
read_events <- function(events, known, series) {
  if (!is_daily_or_finer(series$time)) {
    abort("`events` needs daily returns, but these are further apart. Give daily ones, or drop `events`.")
  }
  given <- event_columns(events)
  names <- series_names(colnames(series$values), ncol(series$values))
  own <- !is.na(given$series) | matches(given$kind, "earning|result") | (length(names) == 1 & given$kind == "event")
  shared <- rep(which(is.na(given$series)), each = length(names))
  owners <- event_owners(given$series, names)
  rows <- c(which(!is.na(owners)), shared)
  # A fit's own calendar, as update() gives it back, already says which events are a firm's own.
  calendar <- cbind(given, own = if (inherits(events, "latentvol_calendar")) events$own else own)[rows, ]
  calendar$series <- c(owners[!is.na(owners)], rep_len(names, length(shared)))
  calendar <- rbind(calendar, known[!is_rescheduled(known, calendar, max(calendar_days(series$time))), ])
  calendar <- calendar[!duplicated(paste(event_labels(calendar), as.numeric(calendar$date))), ]
  calendar <- calendar[order(calendar$series, calendar$kind, calendar$date, method = "radix"), ]
  structure(data.frame(calendar, row.names = NULL), class = c("latentvol_calendar", "data.frame"))
}

# The four columns, checked.
event_columns <- function(events) {
  columns <- if (is.data.frame(events)) as.list(events) else list(date = events)
  headings <- ascii_lower(trimws(names(columns)))
  at <- c(
    date = c(which(headings == "date"), which(has_word(names(columns), "date")), NA)[1],
    series = c(which(headings == "series"), which(headings %in% symbol_headings), NA)[1],
    kind = match("kind", headings), after_close = match("after_close", chartr(". ", "__", headings))
  )
  if (is.na(at[["date"]]) || !is.atomic(columns[[at[["date"]]]]) && !inherits(columns[[at[["date"]]]], "POSIXlt")) {
    abort("`events` must be dates, or a data frame with a column `date`, not ", describe(events), ".")
  }
  if (length(columns) > sum(!is.na(at)) && !inherits(events, "latentvol_calendar")) {
    inform(
      "These columns of `events` are not used: ", quoted(names(columns)[-stats::na.omit(at)]), ".", kind = "columns"
    )
  }
  dates <- event_dates(columns[[at[["date"]]]])
  text <- function(name) label_text(if (is.na(at[[name]])) rep(NA, length(dates)) else columns[[at[[name]]]])
  hours <- ascii_lower(text("after_close"))
  words <- c(true = TRUE, `1` = TRUE, yes = TRUE, amc = TRUE, false = FALSE, `0` = FALSE, no = FALSE, bmo = FALSE)
  after_close <- words[hours]
  bad <- which(!is.na(hours) & is.na(after_close))
  if (length(bad) > 0) {
    abort("In `events`, `after_close` is ", quoted(hours[bad[1]]), " in row ", bad[1], ". Write TRUE, FALSE or NA.")
  }
  kinds <- text("kind")
  data.frame(
    date = dates, series = text("series"), kind = replace(kinds, is.na(kinds), "event"),
    after_close = unname(after_close)
  )
}

event_dates <- function(column) {
  dates <- if (has_calendar(column)) {
    calendar_days(as_times(column))
  } else {
    text <- if (is.numeric(column)) sub("^(....)(..)(..)$", "\\1-\\2-\\3", label_text(column)) else label_text(column)
    as.Date(replace(text, !grepl("^[0-9]{4}-", text), NA), "%Y-%m-%d")
  }
  bad <- which(!is.finite(dates))
  if (length(bad) > 0) {
    abort(
      "In `events`, the date of row ", bad[1], " is ", quoted(as.character(column[bad[1]])),
      ". Write it as 2024-12-31, or convert it with `as.Date()`."
    )
  }
  .Date(floor(as.numeric(dates)))
}

# The name among the returns' of each event's series, or NA. One series without a name owns a calendar of one firm.
event_owners <- function(given, names) {
  firms <- unique(stats::na.omit(given))
  if (is_nameless(names) && length(firms) > 1) {
    abort(
      "`events` has the series ", quoted(firms),
      ", but the returns do not say which they are. Give only that one's rows, or name their column after it."
    )
  }
  owners <- if (is_nameless(names)) {
    replace(given, !is.na(given), names)
  } else {
    known_spellings(given, names, "the returns")
  }
  others <- setdiff(owners, c(names, NA))
  if (length(others) == length(firms) && length(firms) > 0) {
    warn(
      "`events` names ", quoted(others), ", but the returns are of ", quoted(names), ". Correct the names.",
      kind = "events"
    )
  } else if (length(others) > 0 && length(names) > 1) {
    inform("The returns have no series ", quoted(others), ", so those events are not used.", kind = "missing")
  }
  replace(owners, !owners %in% names, NA)
}

# What has a size of its own: a series and a kind of event.
event_labels <- function(calendar) {
  paste0(calendar$series, ": ", calendar$kind, ifelse(calendar$own, "", " (all)"), recycle0 = TRUE)
}

# For each event of the `known` calendar, whether it lies after `today` and a `new` one takes its place.
is_rescheduled <- function(known, new, today) {
  labels <- if (!is.null(known)) event_labels(known)
  new_labels <- event_labels(new)
  vapply(seq_along(labels), FUN.VALUE = NA, function(row) {
    if (known$date[row] <= today) {
      return(FALSE)
    }
    spacing <- stats::median(diff(as.numeric(known$date[labels == labels[row]])))
    isTRUE(any(abs(as.numeric(new$date[new_labels == labels[row]] - known$date[row])) < spacing / 4))
  })
}

# The calendar's events of the series that a model still has, split by event_labels().
event_groups <- function(calendar, series) {
  calendar$column <- match(calendar$series, series_names(colnames(series$values), ncol(series$values)))
  calendar <- calendar[!is.na(calendar$column), ]
  labels <- event_labels(calendar)
  lapply(split(seq_along(labels), factor(labels, unique(labels))), function(rows) lapply(calendar, `[`, rows))
}

# An event is dropped if its series does not trade within this many days of it.
longest_closure <- 7

# A column for each of event_groups(), with a row for each day of the `series` or else for some `steps` after it. A cell
# has the number of a `Role` of the engine: 1 if the event surely moves that day, and otherwise 2 on the day of the
# announcement and 3 on the next.
event_table <- function(calendar, series, steps) {
  past <- if (steps > 0) last_rows(series, 2 * longest_closure) else series
  trades <- !is.na(past$values)
  days <- as.numeric(calendar_days(past$time))
  if (steps > 0) {
    coming <- coming_times(series$time, steps)
    usual <- trading_at(list(series = series, control = list(zeros = "keep")), coming)
    trades <- rbind(trades, usual %||% matrix(TRUE, steps, ncol(trades)))
    days <- c(days, as.numeric(calendar_days(coming)))
  }
  groups <- event_groups(calendar, series)
  roles <- vapply(groups, FUN.VALUE = numeric(length(days)), function(events) {
    rows <- which(trades[, events$column[1]])
    dates <- as.numeric(events$date)
    at <- findInterval(dates, days[rows], left.open = TRUE) + 1
    delays <- days[rows[at]] - dates
    open <- delays %in% 0
    unclear <- open & is.na(events$after_close)
    sure <- !unclear & (open | (delays <= longest_closure & at > 1) %in% TRUE)
    places <- c(at[unclear], at[unclear] + 1, (at + (open & events$after_close))[sure])
    codes <- rep(c(2, 3, 1), c(sum(unclear), sum(unclear), sum(sure)))
    replace(numeric(length(days)), rows[places[places <= length(rows)]], codes[places <= length(rows)])
  })
  roles <- matrix(roles, length(days), dimnames = list(NULL, names(groups)))
  if (steps > 0) roles[nrow(past$values) + seq_len(steps), , drop = FALSE] else roles
}

# Warns if a regular calendar is overdue by the last of some `steps`: its last event is further back than any two of its
# events have been apart, or than one and a half times their usual spacing.
overdue_warning <- function(calendar, series, steps) {
  end <- calendar_days(if (steps > 0) coming_times(series$time, steps)[steps] else max(series$time))
  alive <- colSums(!is.na(last_rows(series, stale_rows)$values)) > 0
  lasts <- unlist(lapply(event_groups(calendar, series), function(events) {
    dates <- as.numeric(events$date)
    gaps <- diff(dates)
    if (length(gaps) < 2 || dates[length(dates)] >= end || !alive[events$column[1]]) {
      return(NULL)
    }
    spacing <- stats::median(gaps)
    regular <- mean(abs(gaps / spacing - 1) < 0.5) > 0.7
    if (regular && as.numeric(end) - max(dates) > min(max(gaps), 1.5 * spacing) + 7) max(dates)
  }))
  if (length(lasts) > 0) {
    labels <- if (ncol(series$values) > 1) names(lasts) else sub("^[^:]*: ", "", names(lasts))
    c(events = paste0(
      "The calendar seems to have run out. The last of ", enumerate(paste0("\"", labels, "\" was on ", .Date(lasts))),
      ", so the forecasts up to ", format(end), " may miss one. Give `extend_fit()` the later `events`."
    ))
  }
}

# A sentence that names the events which may move the fit's next `steps`, of the series that are `held`.
coming_events_text <- function(fit, steps, held = TRUE) {
  calendar <- fit[["dated"]][["events"]]
  if (is.null(calendar)) {
    return(NULL)
  }
  today <- max(calendar_days(fit$series$time))
  end <- calendar_days(coming_times(fit$series$time, steps)[steps])
  names <- series_names(colnames(fit$series$values), ncol(fit$series$values))
  pending <- calendar$date > today | (calendar$date == today & !calendar$after_close %in% FALSE)
  events <- calendar[pending & calendar$date <= end & calendar$series %in% names[held], ]
  events <- events[order(events$date), ]
  owners <- ifelse(events$own & has_several(fit), paste(" of", events$series), "")
  hours <- ifelse(events$after_close %in% TRUE, " after the close", "")
  texts <- unique(paste0(events$kind, owners, " on ", format(events$date), hours, recycle0 = TRUE))
  paste0("Scheduled up to ", format(end), ": ", if (length(texts) > 0) enumerate(texts, most = 30) else "no event", ".")
}
