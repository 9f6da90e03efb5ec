# The pieces of a page that needs no other file. Text is escaped by htmltools, so none of it becomes markup.

html <- function(.tag, ...) {
  htmltools::tag(.tag, list(...), .noWS = if (.tag %in% c("td", "th", "li", "span", "strong", "b")) "inside")
}

html_document <- function(title, body) {
  style <- readLines(system.file("report.css", package = "latentvol", mustWork = TRUE))
  head <- htmltools::tagList(
    html("meta", charset = "utf-8"), html("meta", name = "viewport", content = "width=device-width, initial-scale=1"),
    html("title", title), html("style", htmltools::HTML(paste(style, collapse = "\n")))
  )
  paste0(
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n", as.character(head), "\n</head>\n",
    as.character(html("body", html("h1", title), body)), "\n</html>\n"
  )
}

html_section <- function(title, ...) {
  html("section", html("h2", title), ...)
}

html_note <- function(...) {
  html("p", class = "quiet", paste0(...))
}

html_list <- function(items) {
  html("ul", lapply(unname(items), html, .tag = "li"))
}

# From a named list of columns. The last row may be a `total`. On a narrow screen, a wide table has each row's name
# above its figures.
html_table <- function(columns, total = FALSE) {
  rows <- lapply(seq_along(columns[[1]]), function(i) {
    html("tr", lapply(unname(columns), function(column) html("td", column[[i]])))
  })
  headings <- html("tr", lapply(names(columns), function(heading) html("th", heading)))
  kinds <- c("table", if (total) "total", if (length(columns) > 4) "wide")
  html("div", class = paste(kinds, collapse = " "), html("table", html("thead", headings), html("tbody", rows)))
}

# A picture. It is drawn twice, so that its text can be read on a wide screen and on a narrow one. The style sheet
# chooses, since Chromium prints whichever source a <picture> had on the screen. Sizes are in inches.
html_picture <- function(description, draw, height = 3.2, narrow_height = height) {
  html(
    "figure", html("img", src = png_address(draw, 8.6, height), alt = description),
    html("img", hidden = NA, src = png_address(draw, 4.4, narrow_height), alt = description)
  )
}

png_address <- function(draw, width, height) {
  file <- tempfile(fileext = ".png")
  before <- grDevices::dev.cur()
  on.exit({
    unlink(file)
    if (before > 1) grDevices::dev.set(before)
  })
  open_png(file, width, height)
  tryCatch(draw(), finally = grDevices::dev.off())
  base64enc::dataURI(file = file, mime = "image/png")
}

# capabilities() cannot tell whether a device will open: it overlooks a Mac's quartz, and X11 needs a display. So the
# user's own kind is tried, and then the others. One that fails may only warn.
open_png <- function(file, width, height) {
  devices <- length(grDevices::dev.list())
  for (type in list(NULL, "cairo", "quartz")) {
    arguments <- c(list(file, width, height, "in", pointsize = 11, res = 170), type = type)
    tryCatch(suppressWarnings(do.call(grDevices::png, arguments)), error = function(e) NULL)
    if (length(grDevices::dev.list()) > devices) {
      return(invisible())
    }
  }
  abort("This R cannot draw PNG files, which a report needs. Use one that was built with cairo, or give it a display.")
}
