# The forecasting verbs on a result of svm_fit_many().

# Runs `make_job(fit, given)` for each fit in one batch, and gives the results of those that succeed. `given` has the
# verb's new data and inputs, which are split by series first.
run_each <- function(fits, make_job, given) {
  results <- attempt_each(fits, make_job, given)
  warn_each(failures_warning(results, "failed, and is left out"))
  results[!is_failure(results)]
}

# The same, with an error in place of each result that failed. If all fail, the call itself must be at fault, so the
# first such error is raised.
attempt_each <- function(fits, make_job, given) {
  fits <- unclass(fits)
  if (length(fits) == 0) {
    abort("This list has no fits. Select some of the result of `svm_fit_many()`.")
  }
  attempt <- function(code) gather_warnings(tryCatch(code, latentvol_error = identity))
  tried <- Map(fits, own_inputs(given, fits), f = function(fit, own) {
    attempt({
      if (inherits(fit, "error")) {
        abort("It has no fit: ", conditionMessage(fit))
      }
      make_job(fit, own())
    })
  })
  results <- lapply(tried, `[[`, "value")
  warnings <- lapply(tried, `[[`, "warnings")
  ready <- which(!is_failure(results))
  if (length(ready) > 0) {
    jobs <- results[ready]
    requests <- lapply(jobs, `[[`, "request")
    replies <- run_batch(jobs[[1]]$operation, list(), requests, fits[[ready[1]]]$control, jobs[[1]]$label)
    finished <- Map(function(job, reply) attempt(job$finish(unless_failed(reply))), jobs, replies)
    results[ready] <- lapply(finished, `[[`, "value")
    warnings[ready] <- Map(c, warnings[ready], lapply(finished, `[[`, "warnings"))
  }
  if (all(is_failure(results))) {
    stop(results[[which.min(is_failure(fits))]])
  }
  warn_each(gathered_warnings(warnings, "Doubts about ", ". The first: "))
  results
}

# For each series, a function that gives its own part of `given`, or fails if `newdata` has none.
own_inputs <- function(given, fits) {
  parts <- if ("data" %in% names(given)) split_new_data(given$data, names(fits))
  inputs <- vector("list", length(fits))
  fitted <- !is_failure(fits)
  inputs[fitted] <- own_arguments(given[names(given) != "data"], names(fits)[fitted], "new")
  Map(names(fits), inputs, f = function(name, own) {
    function() {
      if (!is.null(parts) && is.null(parts[[name]])) {
        abort("`newdata` has no part for `", name, "`. Name its parts after the series.")
      }
      c(own, if (!is.null(parts)) list(data = parts[[name]]))
    }
  })
}

extend_each <- function(fits, given) {
  results <- attempt_each(fits, function(fit, own) extension_job(check_fit(fit), own, batched = TRUE), given)
  stuck <- is_failure(results) & !is_failure(fits)
  warn_each(failures_warning(results[stuck], "could not be extended, and stays as it was"))
  for (k in which(stuck)) {
    reason <- paste("New days could not be added, so forecasts are out of date.", conditionMessage(results[[k]]))
    fits[[k]]$warnings <- union(fits[[k]]$warnings, reason)
  }
  fits[!is_failure(results)] <- results[!is_failure(results)]
  fits
}
