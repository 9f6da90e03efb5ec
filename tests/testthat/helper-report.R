# The page, with just the start of each picture.
report_of <- function(fit, ...) {
  file <- withr::local_tempfile(fileext = ".html")
  expect_identical(withVisible(withr::with_seed(1, risk_report(fit, file, ...))), list(value = file, visible = FALSE))
  paste(gsub("(base64,.{8})[^\"]*", "\\1", readLines(file, encoding = "UTF-8"), perl = TRUE), collapse = "\n")
}

# The part of a page under a heading that starts so.
section_of <- function(page, heading) {
  parts <- strsplit(page, "<h2>", fixed = TRUE)[[1]]
  parts[startsWith(parts, heading)]
}

# The cells of the rows of any table that start so.
cells_of <- function(page, first) {
  rows <- regmatches(page, gregexpr("(?s)<tr>.*?</tr>", page, perl = TRUE))[[1]]
  cells <- lapply(strsplit(rows, "</td>"), function(row) trimws(gsub("<[^>]*>", "", row[-length(row)])))
  do.call(rbind, Filter(function(row) identical(row[1], first), cells))
}

# Cells that hold amounts, as numbers.
numbers_of <- function(cells) {
  as.numeric(gsub("[,*%]", "", cells))
}
