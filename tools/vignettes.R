# Computes the papers' vignettes, whose prices cannot ship: each vignettes/<name>.Rmd.orig becomes <name>.Rmd.
# `make vignettes` stores the pages, and test-vignettes.R computes them again without their studies.
#
# * If vignettes/printed/<name>.txt has a table under a chunk's label, that chunk's value is set beside it.
# * A chunk with `study = TRUE` is a simulation, or too slow for the test. Its `keep` may name a small result that later
#   chunks need. The page stores that in a comment, from which the test takes it.

paper_names <- function(folder) {
  sub("[.]Rmd[.]orig$", "", list.files(folder, "[.]Rmd[.]orig$"))
}

# The tables of a file, by label. Their cells stay text, which keeps the printed number of decimals.
read_printed <- function(file) {
  lines <- grep("^(#|$)", readLines(file), value = TRUE, invert = TRUE)
  labels <- startsWith(lines, "[")
  tables <- lapply(split(lines[!labels], cumsum(labels)[!labels]), function(text) {
    as.matrix(utils::read.table(
      text = text, sep = "|", header = TRUE, row.names = 1, colClasses = "character", check.names = FALSE,
      strip.white = TRUE, fill = TRUE, quote = ""
    ))
  })
  stats::setNames(tables, gsub("[][]", "", lines[labels]))
}

# A Markdown table with a line of ours under each printed line. Rows and columns are matched by their names.
beside <- function(printed, ours) {
  ours <- as.matrix(ours)
  names <- Map(union, dimnames(printed), dimnames(ours))
  widen <- function(table, empty) {
    wide <- array(empty, lengths(names), names)
    wide[rownames(table), colnames(table)] <- table
    wide
  }
  printed <- widen(printed, "")
  ours <- widen(ours, NA_real_)
  lines <- rbind(cbind("printed", printed), cbind("ours", format_like(ours, printed)))
  row <- rep(names[[1]], 2)
  filled <- which(rowSums(lines[, -1, drop = FALSE] != "") > 0)
  shown <- filled[order(match(row[filled], names[[1]]))]
  table <- cbind(ifelse(duplicated(row[shown]), "", row[shown]), lines[shown, , drop = FALSE])
  cells <- rbind(c("", "", names[[2]]), c(":--", ":--", rep("--:", ncol(ours))), table)
  knitr::asis_output(paste0("\n\n", paste0("|", apply(cells, 1, paste, collapse = "|"), "|\n", collapse = ""), "\n"))
}

# Numbers with the decimals of the printed cell, or else of its column unless they are whole. One that would show as
# zero gets an exponent.
format_like <- function(ours, printed) {
  places <- ifelse(printed == "", NA, nchar(sub("^[^.]*[.]?", "", printed)))
  usual <- apply(places, 2, function(column) if (all(is.na(column))) 3 else max(column, na.rm = TRUE))
  places <- ifelse(is.na(places), usual[col(places)], places)
  places[which(printed == "" & ours %% 1 == 0)] <- 0
  cells <- ifelse(ours != 0 & round(ours, places) == 0, sprintf("%.0e", ours), sprintf("%.*f", places, ours))
  ifelse(is.na(ours), "", cells)
}

# A study can warn hundreds of times. Of the warnings that differ only in numbers, the first stays, with their count.
count_warnings <- function(results) {
  at <- which(vapply(results, inherits, NA, "warning"))
  kinds <- gsub("[0-9][0-9.,e+-]*", "", vapply(results[at], conditionMessage, ""))
  for (same in Filter(function(same) length(same) > 1, split(at, kinds))) {
    text <- sprintf("(the first of %d like it) %s", length(same), conditionMessage(results[[same[1]]]))
    results[[same[1]]] <- simpleWarning(text)
  }
  results[setdiff(seq_along(results), at[duplicated(kinds)])]
}

# A study's code stands before its output, which is marked so that the test can leave it out.
mark_study <- function(output, options) {
  kept <- if (!is.null(options$keep) && options$eval) {
    sprintf("<!-- kept: %s <- %s -->", options$keep, deparse1(get(options$keep, knitr::knit_global())))
  }
  paste(c("```r", options$code, "```", "", "<!-- study -->", kept, output, "<!-- end of study -->"), collapse = "\n")
}

# Gives a page's lines, and writes its figures under `output`. The code runs in `envir`, and in the folder `downloads`.
knit_paper <- function(name, folder, downloads, output, envir, studies = TRUE, cache = tempfile()) {
  tables <- read_printed(file.path(folder, "printed", paste0(name, ".txt")))
  envir$printed <- function(label) apply(tables[[label]], 1:2, as.numeric)
  knitr::render_markdown()
  on.exit(knitr::knit_hooks$restore())
  source(file.path(folder, "setup.R"))
  knitr::opts_knit$set(root.dir = normalizePath(downloads), base.dir = normalizePath(output))
  knitr::opts_chunk$set(
    error = FALSE, fig.path = paste0("figures/", name, "-"), cache.path = file.path(cache, name, ""),
    render = function(x, options, ...) {
      if (options$label %in% names(tables)) beside(tables[[options$label]], x) else knitr::knit_print(x)
    }
  )
  knitr::opts_hooks$set(study = function(options) {
    utils::modifyList(options, list(echo = FALSE, eval = studies, cache = if (studies) options$cache else 0))
  })
  plain <- knitr::knit_hooks$get()
  knitr::knit_hooks$set(
    evaluate = function(...) count_warnings(plain$evaluate(...)),
    chunk = function(x, options) {
      if (isTRUE(options$study)) mark_study(plain$chunk(x, options), options) else plain$chunk(x, options)
    }
  )
  page <- knitr::knit(text = readLines(file.path(folder, paste0(name, ".Rmd.orig"))), envir = envir, quiet = TRUE)
  page <- strsplit(gsub("\n{3,}", "\n\n", gsub(" +\n", "\n", page)), "\n")[[1]]
  append(page, sprintf("# Do not edit: `make vignettes` writes this from %s.Rmd.orig.", name), 1)
}

# The slow chunks are cached in build/studies, until their code or the package's version changes.
store_papers <- function(downloads, names = character()) {
  if (!nzchar(system.file(package = "qrmdata"))) {
    stop("The papers' vignettes need the CRAN package qrmdata.", call. = FALSE)
  }
  if (!dir.exists(downloads)) {
    stop("There is no folder ", downloads, ". Name the prices' folder with DATA= or LATENTVOL_SHARED.", call. = FALSE)
  }
  cache <- file.path("build", "studies", utils::packageVersion("latentvol"))
  for (name in if (length(names) > 0) names else paper_names("vignettes")) {
    message("Computing vignettes/", name, ".Rmd")
    page <- knit_paper(name, "vignettes", downloads, "vignettes", new.env(parent = globalenv()), cache = cache)
    writeLines(page, file.path("vignettes", paste0(name, ".Rmd")))
  }
}

if (sys.nframe() == 0) {
  arguments <- commandArgs(trailingOnly = TRUE)
  store_papers(arguments[1], arguments[-1])
}
