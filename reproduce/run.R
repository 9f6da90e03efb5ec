# Writes build/reproduction.md: the long simulation studies, and the published figures that no vignette repeats.
# `make reproduce DATA=folder PARTS="skew pound"` names the prices' folder, and picks parts.
library(latentvol)
source("tests/testthat/helper-studies.R")
source("tests/testthat/helper-quadrature.R")
options(cli.progress_show_after = Inf, warn = -1)

arguments <- commandArgs(trailingOnly = TRUE)
named <- startsWith(arguments, "--data=")
folder <- c(sub("--data=", "", arguments[named]), Sys.getenv("LATENTVOL_SHARED", "../shared"))[1]
if (dir.exists(file.path(folder, "data"))) {
  folder <- file.path(folder, "data")
}
if (!dir.exists(folder)) {
  stop("There is no folder ", folder, ". Name the prices' folder with DATA= or LATENTVOL_SHARED.", call. = FALSE)
}
report <- file("build/reproduction.md", "w")

say <- function(...) {
  writeLines(c(paste(...), ""), report)
  flush(report)
}

show_table <- function(table) {
  say(paste(knitr::kable(table, align = "r"), collapse = "\n"))
}

data_file <- function(file) {
  if (!file.exists(file.path(folder, file))) {
    stop(errorCondition(paste("The folder has no", file), class = "no_prices"))
  }
  file.path(folder, file)
}

# A missing file costs only its own section.
section <- function(title, code) {
  message(title)
  say("###", title)
  tryCatch(code, no_prices = function(e) say("Skipped.", conditionMessage(e)))
}

say("# Studies of latentvol", as.character(packageVersion("latentvol")))
say("A cell `a / b` has the printed figure and then ours. Nothing was tuned to match a printed figure.")
parts <- c("skew", "pound", "notes", "calibration", "inputs", "sweep", "test-sizes", "coefficient-tests")
for (part in if (all(named)) parts else match.arg(arguments[!named], parts, several.ok = TRUE)) {
  set.seed(1)
  source(file.path("reproduce", "parts", paste0(part, ".R")))
}
close(report)
message("The report is in build/reproduction.md")
