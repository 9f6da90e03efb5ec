# Runs the R tests on the installed package, in two processes. With LATENTVOL_NO_SKIPS set, a skipped test fails.
# With LATENTVOL_QUICK set, the slow tests are skipped. The long studies run only with LATENTVOL_STUDIES or
# LATENTVOL_NO_SKIPS set.
quick <- nzchar(Sys.getenv("LATENTVOL_QUICK"))
Sys.setenv(NOT_CRAN = tolower(!quick), TESTTHAT_PARALLEL = TRUE)
if (nzchar(Sys.getenv("LATENTVOL_NO_SKIPS"))) {
  Sys.setenv(LATENTVOL_STUDIES = "true")
}
options(cli.progress_show_after = Inf)
shared <- Sys.getenv("LATENTVOL_SHARED")
if (nzchar(shared)) {
  Sys.setenv(LATENTVOL_SHARED = normalizePath(shared, mustWork = TRUE))
}
filter <- commandArgs(trailingOnly = TRUE)
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = if (length(filter) > 0) filter, package = "latentvol", load_package = "installed",
  reporter = "check", stop_on_failure = FALSE
))
failed <- results$failed > 0 | results$error | results$warning > 0
cat(sprintf(
  "R: %d passed, %d failed, %d skipped\n",
  sum(!failed & !results$skipped), sum(failed), sum(results$skipped)
))
if (any(failed) || (any(results$skipped) && nzchar(Sys.getenv("LATENTVOL_NO_SKIPS")))) {
  quit(status = 1)
}
