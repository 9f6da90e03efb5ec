# The only file that touches rJava. The JVM starts on first use.

jvm <- new.env(parent = emptyenv())

# Runs one operation of the Java engine. `request` and the result are nested lists of vectors.
# The job has its own Java thread, which leaves R free to show progress and to answer Ctrl-C.
# `work` is about how many days the job will filter.
engine_call <- function(operation, request = list(), label = "Working", work = 0) {
  flat <- flatten_message(request)
  engine <- engine_instance()
  choose_kernel(engine, work)
  on.exit(rJava::.jcall(engine, "V", "finish"))
  reply <- without_java_errors({
    rJava::.jcall(
      engine, "V", "start", operation, rJava::.jarray(flat$names), rJava::.jarray(flat$shapes),
      rJava::.jarray(flat$numbers), rJava::.jarray(flat$texts)
    )
    await_job(engine, label)
    unflatten_message(
      rJava::.jcall(engine, "[S", "replyStrings"), rJava::.jcall(engine, "[I", "replyShapes"),
      rJava::.jcall(engine, "[D", "replyNumbers")
    )
  })
  # Java gets the request's memory back only when R collects its handle.
  if (length(flat$numbers) > 5e5 || identical(reply[["failure"]], "memory")) {
    gc()
  }
  if (!is.null(reply[["failure"]])) {
    abort(failure_text(reply))
  }
  reply
}

# Compiling the vector kernel takes a spare core a second or two, which a session that has filtered this many days is
# likely to repay. Both kernels give the same bits.
vector_work <- 1e6

choose_kernel <- function(engine, work) {
  setting <- check_choice(
    getOption("latentvol.kernel", "auto"), c("auto", "plain", "vector"), "options(latentvol.kernel)"
  )
  jvm$work <- sum(jvm$work, work)
  wanted <- if (setting == "auto" && jvm$work < vector_work) "plain" else setting
  if (wanted != (jvm$kernel %||% "plain")) {
    rJava::.jcall(engine, "V", "chooseKernel", if (wanted == "plain" || load_vector_module()) wanted else "plain")
    jvm$kernel <- wanted
  }
}

await_kernel <- function() {
  engine <- engine_instance()
  choose_kernel(engine, 0)
  rJava::.jcall(engine, "V", "awaitKernel")
}

# The flag `--add-modules` would print a warning, and cannot reach a JVM that is already running.
# This call is internal to the JDK, so any failure just leaves the plain kernel in use.
load_vector_module <- function() {
  jvm$has_module <- jvm$has_module %||% tryCatch(
    {
      rJava::.jcall("jdk/internal/module/Modules", "Ljava/lang/Module;", "loadModule", "jdk.incubator.vector")
      TRUE
    },
    error = function(e) FALSE
  )
  jvm$has_module
}

await_job <- function(engine, label) {
  bar <- NULL
  counted <- NA
  waited <- 0
  while (!rJava::.jcall(engine, "Z", "await", 100L)) {
    # R notices an interrupt here. On Windows it does so only if it really sleeps.
    Sys.sleep(0.001)
    waited <- waited + 1
    if (waited >= 10 * getOption("cli.progress_show_after", 1) && shows_progress()) {
      steps <- rJava::.jcall(engine, "[D", "progress")
      # The bar counts steps while some are done and some are left. Otherwise it counts likelihood evaluations, to show
      # that the job is moving.
      if (!identical(counted, steps[1] > 0 && steps[2] > steps[1])) {
        counted <- steps[1] > 0 && steps[2] > steps[1]
        bar <- cli::cli_progress_bar(
          label, total = if (counted) steps[2] else NA, format = if (!counted) search_format, auto_terminate = FALSE
        )
      }
      cli::cli_progress_update(set = steps[if (counted) 1 else 3], total = if (counted) steps[2], id = bar)
    }
  }
}

# A log file cannot redraw a line, so it would get a copy of the bar for each update.
shows_progress <- function() {
  cli::is_dynamic_tty()
}

search_format <- paste0(
  "{cli::pb_spin} {cli::pb_name}{if (cli::pb_current > 0) paste(cli::pb_current, 'evaluations |') else '|'} ",
  "{cli::pb_elapsed}"
)

# The engine catches its own failures, so rJava fails only when the heap cannot hold an array.
without_java_errors <- function(code) {
  tryCatch(code, error = function(e) {
    rJava::.jcheck(silent = TRUE)
    full <- grepl("outofmemory|unable to create|heap", ascii_lower(conditionMessage(e)))
    if (!full && !inherits(e, "Throwable")) {
      stop(e)
    }
    list(failure = if (full) "memory" else "internal", message = conditionMessage(e), heap_limit = jvm$heap_limit)
  })
}

failure_text <- function(reply) {
  switch(reply$failure,
    input = reply$message,
    memory = heap_text(reply$heap_limit),
    paste0(
      "The engine failed unexpectedly (", reply$message, "). ",
      "This is a bug in latentvol: please report it, with the call and the data."
    )
  )
}

engine_instance <- function() {
  refuse_forked_child()
  if (is.null(jvm$engine)) {
    jar <- engine_jar()
    start_java()
    check_java_version(java_property("java.specification.version"))
    jvm$engine <- load_engine(jar)
    jvm$heap_limit <- rJava::.jcall(jvm$engine, "D", "heapLimit")
  }
  jvm$engine
}

# Whether Java has been started in this process or its parent. It tries a trivial call, which fails without a JVM.
java_is_running <- function() {
  isNamespaceLoaded("rJava") &&
    tryCatch(rJava::.jcall("java/lang/Math", "I", "abs", 0L) == 0, error = function(e) FALSE)
}

# A child that inherits a JVM inherits none of its threads, and would hang on its first call.
refuse_forked_child <- function() {
  inherited <- if (is.null(jvm$pid)) {
    java_is_running() && is_forked_child()
  } else {
    jvm$pid != Sys.getpid()
  }
  if (inherited) {
    abort(
      "Java cannot run in a forked child process, such as one of `parallel::mclapply()`. ",
      "Use `svm_fit_many()`, `future::plan(\"multisession\")` or `parallel::makePSOCKcluster()`.", kind = "fork"
    )
  }
}

# Whether this process is a fork, for which parallel exports no test. Only in a child does mclapply() obey
# `mc.allow.recursive = FALSE`, and run its jobs in the same process. It also reads that argument only in a child, so a
# first call with no jobs spares a parent the fork.
is_forked_child <- function() {
  if (.Platform$OS.type != "unix" || !isNamespaceLoaded("parallel")) {
    return(FALSE)
  }
  asked <- FALSE
  forbid <- function() {
    asked <<- TRUE
    FALSE
  }
  own_process <- function(jobs) {
    parallel::mclapply(
      jobs, function(job) Sys.getpid(), mc.set.seed = FALSE, mc.cores = 2, mc.allow.recursive = forbid()
    )
  }
  own_process(list())
  asked && identical(own_process(1:2)[[1]], Sys.getpid())
}

start_java <- function() {
  # Java's own compiler and collector threads count against the two cores of R CMD check.
  flags <- if (is_checking()) "-XX:ActiveProcessorCount=2"
  problem <- tryCatch(
    if (launch_java(flags) < 0) "the JVM did not start",
    error = conditionMessage
  )
  if (!is.null(problem)) {
    abort("Java could not be started: ", trimws(problem), "\n", java_remedy)
  }
  jvm$pid <- Sys.getpid()
}

# rJava is loaded before the option is read, since an older version sets its default heap there as it loads.
launch_java <- function(flags) {
  loadNamespace("rJava")
  rJava::.jinit(parameters = c(getOption("java.parameters"), flags))
}

java_property <- function(name) {
  rJava::.jcall("java/lang/System", "S", "getProperty", name)
}

# The jar gets a class loader of its own, so that its Commons Math and another package's copy
# cannot see each other.
load_engine <- function(jar) {
  attempt <- function(path) tryCatch(engine_from(path), error = function(e) NULL)
  # In the C locale Java cannot open a path with accents, but R can copy from it.
  engine <- attempt(jar) %||% if (file.copy(jar, copy <- tempfile(fileext = ".jar"))) attempt(copy)
  engine %||% abort(
    "Java could not load the engine from ", jar, ". ", reinstall_remedy,
    if (any(charToRaw(jar) > 127)) " If the accents in that path are the cause, start R in a UTF-8 locale."
  )
}

engine_from <- function(jar) {
  file <- rJava::.jnew("java/io/File", jar)
  url <- rJava::.jcall(rJava::.jcall(file, "Ljava/net/URI;", "toURI"), "Ljava/net/URL;", "toURL")
  parent <- rJava::.jcall("java/lang/ClassLoader", "Ljava/lang/ClassLoader;", "getPlatformClassLoader")
  loader <- rJava::.jnew("java/net/URLClassLoader", rJava::.jarray(url, "java/net/URL"), parent)
  class <- rJava::.jcall(loader, "Ljava/lang/Class;", "loadClass", "latentvol.bridge.Engine")
  rJava::.jcall(class, "Ljava/lang/Object;", "newInstance")
}
