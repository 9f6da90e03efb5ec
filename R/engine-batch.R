# Running many calls to the engine at once, and the jobs that let a verb run alone or in such a batch.

# Runs one operation of the engine on many items, and returns a reply for each. An item that
# fails has a `failure` in its reply. Items run on Java threads, or on the workers of the user's
# future plan if there is one.
run_batch <- function(operation, shared, items, control, label) {
  run <- batch_runner(operation, shared, label)
  replies <- if (has_future_plan()) {
    tryCatch(run_on_workers(run, items, control, label), latentvol_fork_error = function(e) {
      inform(
        "Java cannot run in the forked workers of this future plan, so the work runs on threads in this process. ",
        "To use workers, choose `future::plan(\"multisession\")`.", kind = "threads"
      )
      NULL
    })
  }
  replies %||% run_on_threads(run, items, control)
}

# Runs the items on Java's threads, in several calls if need be, so that one call's data stay well within Java's heap.
run_on_threads <- function(run, items, control) {
  sizes <- vapply(items, function(item) sum(lengths(item)), 1)
  parts <- split(items, cumsum(sizes) %/% (limits$values / 5))
  unlist(lapply(parts, run, thread_request(control)), recursive = FALSE, use.names = FALSE)
}

run_on_workers <- function(run, items, control, label) {
  if (inherits(future::plan(), "multicore")) {
    abort("The plan forks.", kind = "fork")
  }
  check_installed("future.apply", "Following a future plan")
  # Short rounds let the bar move, and leave the workers little to finish after Ctrl-C.
  workers <- min(future::nbrOfWorkers(), length(items))
  part_size <- min(8, ceiling(length(items) / workers))
  parts <- split(items, ceiling(seq_along(items) / part_size))
  bar <- if (shows_progress()) cli::cli_progress_bar(label, total = length(items))
  replies <- list()
  for (round in split(parts, ceiling(seq_along(parts) / workers))) {
    done <- future.apply::future_lapply(
      round, run, control$threads %||% 1,
      future.seed = NULL, future.globals = FALSE, future.packages = "latentvol"
    )
    replies <- c(replies, unlist(done, recursive = FALSE, use.names = FALSE))
    if (!is.null(bar)) {
      cli::cli_progress_update(set = length(replies), id = bar)
    }
  }
  replies
}

# The function that runs some items of a batch. It is sent to workers with its environment, so that holds only the
# request, the label and Java's flags. A worker uses those flags only if it has none of its own.
batch_runner <- function(operation, shared, label) {
  request <- list(operation = operation, shared = shared)
  force(label)
  flags <- getOption("java.parameters")
  function(items, threads) {
    before <- options(java.parameters = getOption("java.parameters") %||% flags)
    on.exit(options(before))
    days <- vapply(items, function(item) length(item$y %||% request$shared$y), 1)
    work <- fit_work(sum(days))
    engine_call("batch", new_request(request, items = unname(items), threads = threads), label, work)
  }
}

has_future_plan <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

# A job is a verb's call to the engine, held as data so that many can run in one batch. `finish` turns the reply into
# the verb's result.
new_job <- function(operation, request, finish, label, work = 0) {
  list(operation = operation, request = request, finish = finish, label = label, work = work)
}

run_job <- function(job) {
  job$finish(engine_call(job$operation, job$request, job$label, job$work))
}

# The work of a fit, in filtered days. A search costs about as much as 50 passes over its days.
fit_work <- function(days) {
  50 * days
}

unless_failed <- function(reply) {
  if (is.null(reply[["failure"]])) reply else abort(failure_text(reply))
}

is_failure <- function(results) {
  vapply(results, inherits, NA, "error")
}
