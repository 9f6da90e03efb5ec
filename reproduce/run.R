# Writes build/reproduction.md: the papers' printed figures beside ours, and the long simulation
# studies. `make reproduce DATA=folder PARTS="ml bayes"` names the prices' folder, and picks parts.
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

# Each cell is "printed / ours". `digits` is recycled over the columns.
beside <- function(printed, ours, digits, columns = colnames(ours)) {
  places <- rep_len(digits, ncol(printed))[col(printed)]
  cells <- ifelse(is.na(printed) & is.na(ours), "", sprintf("%.*f / %.*f", places, printed, places, ours))
  cells <- sub("^NA / ", "- / ", cells)
  show_table(array(cells, dim(printed), list(rownames(printed), columns)))
}

# The rows that `f` makes of the items, padded to one length.
rows_of <- function(items, f, ...) {
  rows <- lapply(items, f, ...)
  longest <- rows[[which.max(lengths(rows))]]
  structure(do.call(rbind, lapply(rows, `[`, seq_along(longest))), dimnames = list(names(rows), names(longest)))
}

data_file <- function(file) {
  if (!file.exists(file.path(folder, file))) {
    stop(errorCondition(paste("The folder has no", file), class = "no_prices"))
  }
  file.path(folder, file)
}

returns <- function(file, from, to, column = NULL) {
  prices <- suppressMessages(read_prices(data_file(file), column))
  log_returns(prices[prices$date >= from & prices$date <= to & !is.na(prices$price), ])$return
}

# A missing file costs only its own section.
section <- function(title, code) {
  message(title)
  say("###", title)
  tryCatch(code, no_prices = function(e) say("Skipped.", conditionMessage(e)))
}

# The columns of describe_returns() that the papers print.
printed_statistics <- function(y) {
  as.matrix(describe_returns(y)[c("n", "mean", "sd", "min", "max", "skewness", "kurtosis")])
}

# The likelihood-ratio test of one fit against each of some others.
show_tests <- function(smaller, larger) {
  tests <- do.call(rbind, lapply(larger, function(fit) anova(smaller, fit)[2, ]))
  show_table(data.frame(
    statistic = sprintf("%.2f", tests$Chisq), df = tests$Df, p = sprintf("%.2g", tests$`Pr(>Chisq)`),
    row.names = names(larger)
  ))
}

say("# The papers beside latentvol", as.character(packageVersion("latentvol")))
say("A cell `a / b` has the printed figure and then ours. Nothing was tuned to match a printed figure.")
parts <- c(
  "ml", "bayes", "splines", "book", "grids", "skew", "pound", "notes", "ml-study", "calibration", "spline-studies",
  "inputs", "sweep", "test-sizes", "coefficient-tests"
)
for (part in if (all(named)) parts else match.arg(arguments[!named], parts, several.ok = TRUE)) {
  set.seed(1)
  source(file.path("reproduce", "parts", paste0(part, ".R")))
}
close(report)
message("The report is in build/reproduction.md")
