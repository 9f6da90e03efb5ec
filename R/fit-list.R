# The list of fits that svm_fit_many() gives.

is_fit_list <- function(x) {
  inherits(x, "svm_fit_list")
}

without_kinds <- function(result) {
  if (!inherits(result, "error")) {
    result$warnings <- as.character(result$warnings)
  }
  result
}

batch_warnings <- function(results) {
  c(
    failures_warning(results, "could not be fitted"),
    gathered_warnings(lapply(results, `[[`, "warnings"), "Doubtful fits: ", ". Print one to see why. The first: ")
  )
}

failures_warning <- function(results, outcome) {
  failed <- is_failure(results)
  if (any(failed)) {
    paste0(ticked(names(results)[failed]), " ", outcome, ". The first error: ", conditionMessage(results[failed][[1]]))
  }
}

#' @export
`[.svm_fit_list` <- function(x, i) {
  structure(unclass(x)[i], class = class(x))
}

#' @rdname svm_fit_many
#' @export
tidy.svm_fit_list <- function(x, ...) {
  fitted <- !is_failure(x)
  none <- data.frame(series = character(), term = character())
  none[c("estimate", "std.error", "statistic", "p.value")] <- list(numeric())
  if (any(fitted)) stack_tables(lapply(x[fitted], tidy, ...)) else none
}

#' @rdname svm_fit_many
#' @export
glance.svm_fit_list <- function(x, ...) {
  warn_dots_unused(...)
  stack_tables(lapply(x, function(result) {
    if (!inherits(result, "error")) {
      doubts <- if (length(result$warnings) > 0) paste(result$warnings, collapse = " ") else NA_character_
      return(cbind(glance(result), error = NA_character_, warnings = doubts))
    }
    data.frame(
      logLik = NA_real_, AIC = NA_real_, BIC = NA_real_, df = NA_integer_, nobs = NA_integer_,
      converged = FALSE, error = conditionMessage(result), warnings = NA_character_
    )
  }))
}

#' @export
print.svm_fit_list <- function(x, ...) {
  warn_dots_unused(...)
  table <- glance(x)
  noun <- c(lapply(x[!is_failure(x)], function(fit) traits(fit)$noun), "Fits")[[1]]
  writeLines(paste(noun, "of", length(x), "series"))
  table$warnings <- lengths(lapply(x, `[[`, "warnings"))
  print(utils::head(table[names(table) != "error"], 20), row.names = FALSE)
  if (length(x) > 20) {
    writeLines("`glance()` gives them all.")
  }
  print_warnings(batch_warnings(x))
  invisible(x)
}
