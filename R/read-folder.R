# Reading a folder or several files, each a series that is named after its file.

# The `frame` and the `report` of whatever `file` names. `read` makes those of one file's plan.
read_files <- function(file, sheet, choices, read) {
  if (!is.character(file) || length(file) == 0 || anyNA(file)) {
    abort("`file` must be the path of a file or a folder, or those of several files, not ", describe(file), ".")
  }
  plan_of <- function(path) choose_table(open_tables(path, choices[["encoding"]]), sheet, choices)
  folder <- length(file) == 1 && dir.exists(file)
  if (length(file) == 1 && !folder) {
    plan <- plan_of(file)
    return(read(plan, choices))
  }
  paths <- wanted_files(if (folder) folder_files(file) else file, choices$symbol)
  choices$symbol <- NULL
  results <- lapply(paths, function(path) {
    plan <- tryCatch(dated_plan(plan_of(path)), latentvol_error = identity)
    if (!inherits(plan, "error")) {
      naming_file(path, one_series(read(plan, choices), choices))
    } else if (folder) {
      plan
    } else {
      abort(in_file(path), conditionMessage(plan), " Or leave it out of `file`.")
    }
  })
  stray <- is_failure(results)
  note <- if (any(stray)) pass_over(paths, results, stray)
  joined <- join_files(results[!stray], paths[!stray], choices)
  replace(joined, "report", paste(c(joined$report, note), collapse = " "))
}

# The order is the same in every locale. A spreadsheet leaves a file that begins with "~$" beside one that is open.
folder_files <- function(folder) {
  paths <- list.files(folder, full.names = TRUE)
  paths <- paths[!dir.exists(paths) & !startsWith(basename(paths), "~$")]
  if (length(paths) == 0) {
    abort("The folder ", quoted(folder), " has no files of its own. Check the path.")
  }
  paths[order(basename(paths), method = "radix")]
}

table_extensions <- "([.](csv|tsv|xls[xm]?))?([.](gz|bz2|xz|zip))?$"

# Only the usual extensions are cut off, since a ticker such as BRK.B has a dot too.
file_series <- function(paths) {
  name <- replace_all(enc2utf8(basename(paths)), table_extensions)
  replace_all(name, "[.](txt|dat|prn|asc)$")
}

wanted_files <- function(paths, symbol) {
  series <- file_series(paths)
  wanted <- lapply(symbol, function(one) which(same_words(series, one)))
  if (any(lengths(wanted) == 0)) {
    lacking <- symbol[lengths(wanted) == 0]
    abort("No file is named after the `symbol` ", quoted(lacking), ". There are ", quoted(series, most = 20), ".")
  }
  if (is.null(symbol)) paths else paths[unique(unlist(wanted))]
}

# Refuses a file with fewer than two dates. A note in the folder may have a date and a number in one line, but it is no
# series.
dated_plan <- function(plan) {
  if (length(plan$table$sources) == 0 || nrow(plan$table$data) < 2) {
    abort("The file has fewer than two dates, and several files are lined up by their dates. Read it alone.")
  }
  plan
}

one_series <- function(result, choices) {
  several <- if (choices$ohlc) !is.null(result$frame[["symbol"]]) else ncol(result$frame) > 2
  if (several) {
    abort("The file has several series, but each of several files must have one. Give one `column`, or read it alone.")
  }
  result
}

in_file <- function(path) {
  paste0("In ", quoted(basename(path)), ": ")
}

# Runs `code`, and puts the file's name before each of its errors and warnings.
naming_file <- function(path, code) {
  opening <- in_file(path)
  result <- tryCatch(gather_warnings(code), latentvol_error = function(e) abort(opening, conditionMessage(e)))
  warn_each(stats::setNames(paste0(opening, result$warnings, recycle0 = TRUE), names(result$warnings)))
  result$value
}

# Reports the `stray` files of a folder, which could not be read. Notes and pictures are only listed in the report. But
# a file of the same type as the others may be a download that failed, so it gets a warning.
pass_over <- function(paths, results, stray) {
  names <- basename(paths)
  extension <- ascii_lower(sub("^[^.]*$|.*[.]", "", names))
  meant <- stray & (extension %in% extension[!stray] | replace_all(names, table_extensions) != names)
  first <- which.max(stray + meant)
  reason <- paste0(in_file(paths[first]), conditionMessage(results[[first]]))
  if (all(stray)) {
    abort("No file in the folder can be read. ", reason)
  }
  if (any(meant)) {
    warn("No series is read from ", quoted(names[meant], most = 20), ". ", reason, kind = "dropped")
  }
  paste0("Files that were passed over: ", quoted(names[stray]), ".")
}

join_files <- function(results, paths, choices) {
  series <- file_series(paths)
  if (anyDuplicated(series)) {
    same <- paths[series == series[anyDuplicated(series)]]
    abort("The files ", quoted(same), " would give their series the same name. Rename one, or leave it out.")
  }
  frames <- lapply(results, `[[`, "frame")
  timed <- vapply(frames, function(frame) inherits(frame$date, "POSIXct"), NA)
  if (varies(timed)) {
    abort(
      quoted(basename(paths[timed][1])), " has times of day, but ", quoted(basename(paths[!timed][1])), " has one ",
      choices$noun, " a day. Read them apart."
    )
  }
  percent <- stats::setNames(vapply(results, `[[`, NA, "percent"), series)
  warn_of_per_cent(percent)
  long <- stacked_frames(frames, series)
  frame <- if (choices$ohlc) long_bars(long) else wide_frame(long)
  list(frame = frame, percent = any(percent), report = files_report(results, long, choices$noun))
}

# All the rows, with the times in the first file's zone.
stacked_frames <- function(frames, series) {
  column <- function(name) unlist(lapply(frames, `[[`, name), use.names = FALSE)
  long <- lapply(stats::setNames(nm = names(frames[[1]])), column)
  attributes(long$date) <- attributes(frames[[1]]$date)
  list2DF(c(long[1], list(symbol = rep(series, vapply(frames, nrow, 1L))), long[-1]))
}

long_bars <- function(long) {
  long[c("date", "symbol", bar_parts, if (!identical(long$price, long$close)) "price")]
}

wide_frame <- function(long) {
  wide <- widen(list(time = long$date, symbol = long$symbol), long[[3]], "file")
  frame <- data.frame(wide$time, wide$values)
  stats::setNames(frame, make.unique(c("date", colnames(wide$values))))
}

files_report <- function(results, long, noun) {
  gathered <- function(pick) unique(unlist(lapply(results, pick)))
  missing <- sum(is.na(long[[noun]]))
  zones <- gathered(function(result) attr(result$frame$date, "tzone"))
  headings <- setdiff(gathered(function(result) result$heading), "")
  paste(collapse = " ", c(
    paste0(
      "Read ", count_text(nrow(long) - missing), " ", noun, "s of ", count_text(length(results)), " series",
      if (length(headings) > 0) paste(" from column", quoted(headings, "or")),
      ", ", paste(format(range(long$date)), collapse = " to "), "."
    ),
    if (missing > 0) paste0("Rows whose ", noun, " is missing, kept as NA: ", count_text(missing), "."),
    if (length(zones) > 1) {
      paste0("The files keep different clocks, so all are shown in ", zones[1], ". Times without an offset are in UTC.")
    },
    utils::head(gathered(function(result) result$notes), 5)
  ))
}
