# Errors, warnings and messages. Their text is pasted, never interpolated, so text from the user is only ever text.

abort <- function(..., kind = NULL) {
  stop(errorCondition(paste0(...), class = condition_classes(kind, "error")))
}

warn <- function(..., kind = NULL) {
  warning(warningCondition(paste0(...), class = condition_classes(kind, "warning")))
}

inform <- function(..., kind = NULL) {
  condition <- simpleMessage(paste0(..., "\n"))
  message(structure(condition, class = c(condition_classes(kind, "message"), class(condition))))
}

# The kinds are listed in ?latentvol.
condition_classes <- function(kind, type) {
  c(sprintf("latentvol_%s_%s", kind[nzchar(kind)], type), paste0("latentvol_", type))
}

# Texts of warnings travel as a character vector, whose names are their kinds.
of_kind <- function(kind, texts) {
  if (length(texts) > 0) stats::setNames(texts, rep(kind, length(texts)))
}

warn_each <- function(texts) {
  for (i in seq_along(texts)) {
    warn(texts[[i]], kind = names(texts)[i])
  }
}

# Raises a result's `warnings`, and leaves it their plain texts.
raise_warnings <- function(result) {
  warn_each(result$warnings)
  result$warnings <- as.character(result$warnings)
  result
}

# The `value` of some code, and the `warnings` of this package that it gave, each once and none of them raised.
gather_warnings <- function(code) {
  texts <- NULL
  value <- withCallingHandlers(code, latentvol_warning = function(w) {
    texts <<- c(texts, of_kind(sub("^latentvol_(.*)_warning$|.*", "\\1", class(w)[1]), conditionMessage(w)))
    invokeRestart("muffleWarning")
  })
  list(value = value, warnings = texts[!duplicated(texts)])
}

# One warning for each kind, from a list with the warnings of each series. It names them, and quotes the first.
gathered_warnings <- function(warnings, before, after) {
  texts <- unlist(unname(warnings))
  owners <- rep(names(warnings), lengths(warnings))
  kinds <- names(texts) %||% rep("", length(texts))
  vapply(unique(kinds), FUN.VALUE = "", function(kind) {
    paste0(before, ticked(unique(owners[kinds == kind])), after, texts[kinds == kind][[1]])
  })
}
