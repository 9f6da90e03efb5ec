# Lints all R code. The package must be installed, so that lintr can see its functions.
library(testthat)
for (helper in Sys.glob("tests/testthat/helper-*.R")) {
  source(helper)
}
files <- list.files(
  c("R", "tests", "tools", "bench", "contest", "reproduce", "vignettes"), "[.]R(md|md[.]orig)?$",
  recursive = TRUE, full.names = TRUE
)
lints <- unlist(parallel::mclapply(files, lintr::lint, mc.cores = 2), recursive = FALSE)
for (lint in lints) {
  cat(sprintf("%s:%d: %s\n", lint$filename, lint$line_number, lint$message))
}
# Only a model's own files, and the migration of stored fits, may ask what kind of fit they have.
shared <- grep("^R/(model-|fit-storage)", Sys.glob("R/*.R"), value = TRUE, invert = TRUE)
asking <- Filter(x = shared, f = function(file) {
  any(grepl("inherits.*\"(svm_bayes|[a-z]+(?<!latentvol)_fit)\"|model[$]kind", readLines(file), perl = TRUE))
})
cat(sprintf("%s: ask through R/generics.R, not for the class of a fit\n", asking))
# R keeps the last of two definitions without a word.
defined <- unlist(lapply(Sys.glob("R/*.R"), function(file) {
  lapply(Filter(is.call, parse(file)), function(call) if (identical(call[[1]], quote(`<-`))) deparse(call[[2]]))
}))
cat(sprintf("R/: `%s` is defined twice\n", defined[duplicated(defined)]))
quit(status = as.integer(length(lints) + length(asking) + anyDuplicated(defined) > 0))
