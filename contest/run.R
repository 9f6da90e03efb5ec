# Reports on out-of-sample forecasts of latentvol against GARCH, on every series in a folder. The method is in
# docs/contest.md. The arguments name parts, by default all. `--data=folder` replaces LATENTVOL_SHARED, and
# `--out=folder` replaces build/contest, where each part writes a report of its own.
library(latentvol)
options(cli.progress_show_after = Inf, knitr.kable.NA = "")
parts <- c("series", "ingredients", "horizons", "coverage", "portfolios", "books", "known")
for (file in c("cases", "entrants", "tables")) {
  source(file.path("contest", paste0(file, ".R")))
}

arguments <- commandArgs(trailingOnly = TRUE)
option <- function(prefix, otherwise) {
  c(substring(arguments[startsWith(arguments, prefix)], nchar(prefix) + 1), otherwise)[1]
}
asked <- grep("^--(data|out)=", arguments, value = TRUE, invert = TRUE)
if (!all(asked %in% parts)) {
  stop("There is no part ", toString(setdiff(asked, parts)), ". The parts are ", toString(parts), ".", call. = FALSE)
}
folder <- option("--data=", Sys.getenv("LATENTVOL_SHARED", "../shared"))
if (dir.exists(file.path(folder, "data"))) {
  folder <- file.path(folder, "data")
}
if (!dir.exists(folder)) {
  stop("There is no folder ", folder, ". Name the prices' folder with DATA= or LATENTVOL_SHARED.", call. = FALSE)
}
found <- read_folder(folder)
writeLines(as.character(bullets("Skipped", found$skipped)))
if (length(found$series) == 0) {
  stop("No file in ", folder, " has ", least_returns, " returns.", call. = FALSE)
}

out <- option("--out=", "build/contest")
dir.create(out, showWarnings = FALSE, recursive = TRUE)
# A part is a script that takes its cases from `found`, and whose value is the lines of its report.
for (part in if (length(asked) > 0) asked else parts) {
  report <- file.path(out, paste0(part, ".md"))
  lines <- source(file.path("contest", "parts", paste0(part, ".R")), local = new.env())$value
  writeLines(as.character(lines), report)
  message("The report is in ", report)
}
