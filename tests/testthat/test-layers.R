# The layers of the R code, in the order that docs/architecture.md states.

# For each name that the files define: its `layer`, and the names that it `uses`.
definitions <- function(files) {
  unlist(recursive = FALSE, lapply(files, function(file) {
    assignments <- Filter(function(code) is.call(code) && is.name(code[[2]]), as.list(parse(file, encoding = "UTF-8")))
    described <- lapply(assignments, function(code) {
      uses <- suppressWarnings(codetools::findGlobals(as.function(list(code[[3]]))))
      # An assignment such as `registry$x <- 1` makes the name look local.
      uses <- c(uses, intersect("registry", all.names(code[[3]])))
      list(layer = sub("[-.].*", "", basename(file)), uses = uses)
    })
    stats::setNames(described, vapply(assignments, function(code) as.character(code[[2]]), ""))
  }))
}

test_that("each R file uses only its own layer and those before it", {
  skip_if_not_installed("codetools")
  skip_if_not(file.exists(test_path("../../docs/architecture.md")), "the sources are not here")
  docs <- readLines(test_path("../../docs/architecture.md"))
  rows <- docs[-seq_len(match("| Prefix | Holds |", docs) + 1)]
  layers <- sub("^[|] `([a-z]+)`.*", "\\1", rows[seq_len(match("", rows) - 1)])
  defined <- definitions(dir(test_path("../../R"), full.names = TRUE))
  height <- match(vapply(defined, `[[`, "", "layer"), layers)
  expect_gt(length(defined), 500)
  expect_identical(setdiff(names(defined)[duplicated(names(defined))], "generics"), character())
  expect_identical(names(defined)[is.na(height)], character())
  upward <- Map(names(defined), defined, height, f = function(name, own, level) {
    sprintf("%s uses %s", name, intersect(own$uses, names(defined)[which(height > level)]))
  })
  expect_identical(unname(unlist(upward)), character())
})

test_that("a request refuses a key that is given twice, unless it is to be changed", {
  request <- new_request(list(kind = "sv", seed = 1), paths = 2, unused = NULL)
  expect_identical(request, list(kind = "sv", seed = 1, paths = 2))
  expect_refusal(new_request(request, seed = 3), "`seed` twice")
  expect_refusal(engine_call("status", list(book = list(size = 1, size = 2))), "`size` twice")
  expect_identical(changed_request(request, seed = 3)$seed, 3)
})
