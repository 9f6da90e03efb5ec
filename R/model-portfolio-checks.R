# The series that a portfolio cannot use, and the fit's warnings. Each series that is left out has a reason: a text that
# ends with the remedy.

# The task without the series that it cannot use, and with the `replicas` among those.
with_usable_series <- function(task) {
  values <- engine_values(task$series, task$control)
  # A price that never moves is cash, even where zeros count as missing.
  still <- colSums(task$series$values != 0, na.rm = TRUE) == 0
  values[, still] <- task$series$values[, still]
  reasons <- unlist(lapply(stats::setNames(nm = colnames(values)), function(name) {
    unusable_reason(values[!is.na(values[, name]), name], name)
  }))
  replicas <- find_replicas(values[, !colnames(values) %in% names(reasons), drop = FALSE])
  reasons <- c(reasons, vapply(replicas, replica_text, ""))
  task$replicas <- c(list(), task$series[["replicas"]], replicas)
  task$series$replicas <- NULL
  without_series(task, reasons[order(match(names(reasons), colnames(values)))])
}

# NULL if the returns can be fitted, or are constant.
unusable_reason <- function(y, name) {
  if (length(y) >= fewest_returns && is_constant(y)) {
    return(NULL)
  }
  tryCatch({
    check_estimable(y, 0, name)
    zeros <- if (sum(y == 0) >= 10) {
      engine_call("zeros", list(y = y, consequence = "so the likelihood has no maximum"))
    }
    if (isTRUE(zeros$hopeless == 1)) zeros$text
  }, latentvol_error = conditionMessage)
}

without_series <- function(task, reasons) {
  task$dropped <- c(task[["dropped"]], character(), reasons)
  task$model$series <- setdiff(colnames(task$series$values), names(reasons))
  task$series$values <- task$series$values[, task$model$series, drop = FALSE]
  measured <- intersect(task$model$series, colnames(task[["realized"]]))
  task$realized <- if (length(measured) > 0) task$realized[, measured, drop = FALSE]
  if (length(task$model$series) < 2) {
    abort(
      "`portfolio_fit()` needs at least two series, but `y` has ", length(task$model$series), " that it can use. ",
      dropped_warning(task$dropped) %||% "For one, use `svm_fit()`."
    )
  }
  task
}

dropped_warning <- function(dropped) {
  if (length(dropped) > 0) {
    shown <- utils::head(dropped, 3)
    c(dropped = paste0(
      ticked(names(dropped), most = 20), if (length(dropped) == 1) " is" else " are", " left out of the portfolio. ",
      paste0("`", names(shown), "`: ", shown, collapse = " "), if (length(dropped) > 3) " `$dropped` has every reason."
    ))
  }
}

shrinkage_text <- function(fit) {
  counts <- colSums(!is.na(fit$series$values))
  paste0(
    "With ", length(counts), " series, and as few as ", count_text(min(counts)),
    " days of one, the correlations are shrunk by ", percent(signif(fit$shrinkage, 2)), " towards their mean."
  )
}

# A margin's warning of normal tails, or of `phi` near 1, casts no doubt on the next weeks' forecasts. So it stays in
# that margin, and the portfolio does not raise it.
portfolio_warnings <- function(fit) {
  margins <- lapply(fit$margins, function(margin) {
    harmless <- grepl("^`nu` ended at its upper|almost flat in `nu`,|^`phi` cannot be told", margin$warnings)
    list(warnings = margin$warnings[!harmless])
  })
  still <- fit$status[["a"]] %in% c("lower", "flat") || fit$status[["b"]] %in% c("lower", "flat")
  normal <- if (fit$coefficients[["df"]] > 50) "df"
  c(
    # A series' zeros do not show in the margin of its residual, or of its distance from a mean.
    if (fit$market || length(fit[["means"]]) + NROW(fit[["pairs"]]) > 0) zeros_warning(fit),
    convergence_warning(fit),
    if (still && !has_prior(fit)) {
      "The correlations show no lasting moves, so `a` and `b` are not determined. Use `correlation = \"constant\"`."
    },
    limit_warnings(fit, c(if (still) c("a", "b"), normal)),
    sub("Doubtful fits", "Doubtful `$margins`", batch_warnings(margins), fixed = TRUE)
  )
}
