# From an Excel workbook to cells of text, as R/read-cells.R describes them.

workbook_tables <- function(bytes, extension) {
  check_installed("readxl", "Reading an Excel workbook")
  read <- function(use) with_file(bytes, function(path) tryCatch(use(path), error = refuse_damaged), extension)
  sapply(read(readxl::excel_sheets), simplify = FALSE, function(sheet) {
    # readxl warns of numbers that are no valid dates. sheet_text() deals with those, so the warnings are suppressed.
    columns <- function(type) {
      read(function(path) {
        suppressWarnings(readxl::read_excel(
          path, sheet, readxl::cell_limits(c(1, 1), c(NA, NA)), col_names = FALSE, col_types = type,
          progress = FALSE, .name_repair = "minimal"
        ))
      })
    }
    function(...) workbook_cells(sheet_text(columns("list"), columns("text")))
  })
}

workbook_cells <- function(cells) {
  rownames(cells) <- seq_len(nrow(cells))
  cells <- cells[rowSums(cells != "") > 0, , drop = FALSE]
  if (length(cells) == 0) {
    abort("The sheet is empty. Name another with `sheet`.")
  }
  list(
    sample = cells[sample_rows(nrow(cells)), , drop = FALSE], separator = ",",
    fetch = function(columns) matrix_columns(cells, columns)
  )
}

# A matrix of text. `typed` has a list of values for each column. A workbook keeps a date as a number with a format, and
# readxl takes some formats of plain numbers for those of dates. `stored` has the cells as they are kept, and is read
# only if such a column is found.
sheet_text <- function(typed, stored) {
  timed <- lapply(typed, vapply, inherits, NA, "POSIXct")
  first <- which.max(vapply(timed, sum, 1) > 0.5 * max(0, vapply(timed, sum, 1)))
  text <- lapply(seq_along(typed), function(k) {
    values <- typed[[k]]
    rows <- which(timed[[k]])
    headings <- as.character(unlist(Filter(is.character, values[seq_len(min(rows, 1 + length(values)) - 1)])))
    headed <- any(has_word(headings, c("date", "clock")))
    if (length(rows) > 0 && !are_times(as.numeric(unlist(values[rows])), headed, k == first[1])) {
      values[rows] <- as.list(as.numeric(stored[[k]][rows]))
    }
    workbook_text(values)
  })
  matrix(as.character(unlist(text)), nrow(typed), ncol(typed))
}

# A time of day alone lies on Excel's day zero, which is in 1899 or, in workbooks from old Macs, in 1904.
day_zero <- "^(1899-12-3.|1904-01-01) "

# Whether a column's cells with the format of a date are dates or times. `seconds` is NA for a negative number. Real
# ones mostly run one way, which prices and returns do not.
are_times <- function(seconds, headed, first) {
  if (anyNA(seconds)) {
    return(headed && mean(is.na(seconds)) < 0.1)
  }
  steps <- diff(seconds)
  steps <- sign(steps[steps != 0])
  one_way <- length(steps) == 0 || abs(mean(steps)) > 0.6
  clock_only <- all(grepl(day_zero, format(.POSIXct(range(seconds), "UTC"), "%Y-%m-%d %H")))
  whole <- all(abs(seconds - round(seconds)) < 0.002)
  # A number below 3,000 would be a date before 1913, in either system.
  late <- max(seconds) > as.numeric(as.POSIXct("1913-01-01", "UTC"))
  headed || if (clock_only) one_way && whole else (one_way && late) || (first && all(seconds %% 86400 == 0))
}

workbook_text <- function(values) {
  timed <- vapply(values, inherits, NA, "POSIXct")
  numeric <- vapply(values, is.double, NA) & !timed
  text <- character(length(values))
  text[!numeric & !timed] <- trim_cells(plain_spaces(enc2utf8(as.character(unlist(values[!numeric & !timed])))))
  times <- format(.POSIXct(round(as.numeric(unlist(values[timed])), 3) + 1e-4, "UTC"), "%Y-%m-%d %H:%M:%OS3")
  text[timed] <- if (any(timed) && mean(grepl(day_zero, times)) > 0.5) sub(day_zero, "", times) else times
  numbers <- as.numeric(unlist(values[numeric]))
  short <- sprintf("%.15g", numbers)
  # A number with three decimals gets a fourth, so that its point is not later taken to group thousands.
  text[numeric] <- sub("([.]\\d{3})$", "\\10", ifelse(as.numeric(short) == numbers, short, sprintf("%.17g", numbers)))
  replace(text, is.na(text), "")
}
