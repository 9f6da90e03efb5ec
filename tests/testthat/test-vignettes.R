# The papers' vignettes are stored with their results: see tools/vignettes.R.

in_clone <- function(...) {
  skip_if_not(file.exists(test_path("..", "..", "tools", "vignettes.R")), "not in a clone")
  normalizePath(test_path("..", "..", ...))
}

# The data sets of qrmdata that the pages use, from the same prices in the shared folder.
qrmdata_stand_ins <- function() {
  prices <- function(file, names, stored = identity) {
    table <- utils::read.csv(shared_file("data", file))
    stats::setNames(xts::xts(sapply(table[-1], stored), as.Date(table$date)), names)["/2015"]
  }
  # qrmdata's indices went through single precision. That moves the eighth digit, which can change a posterior's draws.
  single <- function(x) round(readBin(writeBin(x, raw(), size = 4), "double", length(x), size = 4), 6)
  index <- function(file) prices(file, "close", single)
  list(
    SP500 = index("sp500.csv"), NIKKEI = index("nikkei.csv"), FTSE = index("ftse.csv"),
    DJ_const = prices("merck_microsoft.csv", c("MRK", "MSFT")),
    EURSTX_const = prices("dax_shares.csv", c("ALV.DE", "DBK.DE", "DAI.DE", "SIE.DE"))
  )
}

without_studies <- function(page) {
  page[cumsum(page == "<!-- study -->") == cumsum(page == "<!-- end of study -->") & nzchar(page)]
}

# Another Java may round otherwise, so one of our numbers may be off by one in its last place. A large `nu`
# has more decimals than the likelihood determines, and may be off in its fifth digit.
same_line <- function(stored, fresh) {
  pattern <- "-?[0-9]+[.][0-9]+"
  numbers <- regmatches(c(stored, fresh), gregexpr(pattern, c(stored, fresh)))
  places <- nchar(sub(".*[.]", "", numbers[[1]]))
  values <- lapply(numbers, as.numeric)
  within <- pmax(1.5 * 10^-places, (places >= 4) * 1e-4 * abs(values[[1]]))
  stored == fresh || startsWith(stored, "||ours|") && gsub(pattern, "#", stored) == gsub(pattern, "#", fresh) &&
    all(abs(values[[1]] - values[[2]]) < within)
}

test_that("the papers' stored vignettes say what their code gives today", {
  skip_if_not_installed("knitr")
  skip_if_not_installed("xts")
  folder <- in_clone("vignettes")
  pages <- in_fresh_r(
    tool = in_clone("tools", "vignettes.R"), folder = folder, downloads = shared_file("data"),
    sets = qrmdata_stand_ins(),
    {
      source(tool)
      sapply(paper_names(folder), simplify = FALSE, function(name) {
        stored <- readLines(file.path(folder, paste0(name, ".Rmd")))
        envir <- new.env(parent = globalenv())
        envir$data <- function(..., package) invisible(list2env(sets[as.character(substitute(c(...)))[-1]], envir))
        eval(str2expression(sub("<!-- kept: (.*) -->", "\\1", grep("^<!-- kept: ", stored, value = TRUE))), envir)
        list(stored = stored, fresh = knit_paper(name, folder, downloads, tempdir(), envir, studies = FALSE))
      })
    }
  )
  expect_setequal(names(pages), c("in-mean", "bayes", "splines", "regimes"))
  for (name in names(pages)) {
    stored <- without_studies(pages[[name]]$stored)
    fresh <- without_studies(pages[[name]]$fresh)
    expect_gt(sum(startsWith(fresh, "||ours|")), 10)
    same <- which(mapply(same_line, stored[seq_along(fresh)], fresh))
    expect_identical(replace(fresh, same, stored[same]), stored, info = paste0("Run `make vignettes PARTS=", name, "`"))
  }
})

test_that("the README's example of svm_fit() prints what it shows", {
  readme <- readLines(in_clone("README.md"))
  fences <- which(startsWith(readme, "```"))
  block <- findInterval(grep("<- svm_fit(", readme, fixed = TRUE), fences)
  example <- readme[(fences[block] + 1):(fences[block + 1] - 1)]
  output <- capture.output(source(exprs = str2expression(example), local = new.env(), print.eval = TRUE))
  expect_identical(trimws(paste("#>", output)), grep("^#>", example, value = TRUE))
})

test_that("the README's reproduced likelihood is the vignette's", {
  readme <- paste(readLines(in_clone("README.md")), collapse = " ")
  figure <- sub(".*Nikkei with normal errors is (-[0-9.]+),.*", "\\1", readme)
  page <- readLines(in_clone("vignettes", "in-mean.Rmd"))
  expect_match(page[grep("|Nikkei, normal|", page, fixed = TRUE) + 0:1], paste0("|", figure, "|"), fixed = TRUE)
})
