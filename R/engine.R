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

# The vector kernel is slow until Java has compiled it, which filtering this many days repays, in one job
# or in several. Both kernels give the same bits.
vector_work <- 3e6

choose_kernel <- function(engine, work) {
  setting <- check_choice(
    getOption("latentvol.kernel", "auto"), c("auto", "plain", "vector"), "options(latentvol.kernel)"
  )
  jvm$work <- sum(jvm$work, work)
  wanted <- switch(setting, plain = FALSE, vector = TRUE, auto = jvm$work >= vector_work)
  if (wanted != isTRUE(jvm$vector)) {
    rJava::.jcall(engine, "Z", "chooseKernel", wanted && load_vector_module())
    jvm$vector <- wanted
  }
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
  waited <- 0
  while (!rJava::.jcall(engine, "Z", "await", 100L)) {
    Sys.sleep(0) # R notices an interrupt here.
    waited <- waited + 1
    if (waited >= 10 * getOption("cli.progress_show_after", 1)) {
      steps <- rJava::.jcall(engine, "[D", "progress")
      total <- if (steps[2] > steps[1]) steps[2] else NA
      bar <- bar %||% cli::cli_progress_bar(label, total = total, auto_terminate = FALSE)
      cli::cli_progress_update(set = steps[1], total = if (!is.na(total)) total, id = bar)
    }
  }
}

# The engine catches its own failures, so rJava fails only when the heap cannot hold an array.
without_java_errors <- function(code) {
  tryCatch(code, error = function(e) {
    rJava::.jcheck(silent = TRUE)
    full <- grepl("OutOfMemory|unable to create|heap", conditionMessage(e), ignore.case = TRUE)
    if (!full && !inherits(e, "Throwable")) {
      stop(e)
    }
    list(failure = if (full) "memory" else "internal", message = conditionMessage(e))
  })
}

failure_text <- function(reply) {
  switch(reply$failure,
    input = reply$message,
    memory = paste(
      "Java ran out of heap memory. To raise it, restart R and call",
      "`options(java.parameters = \"-Xmx4g\")` before anything starts Java.",
      "Fewer `threads` also need less."
    ),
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
  }
  jvm$engine
}

java_is_running <- function() {
  isNamespaceLoaded("rJava") && isTRUE(utils::getFromNamespace(".jniInitialized", "rJava"))
}

# A child that inherits a JVM inherits none of its threads, and would hang on its first call.
refuse_forked_child <- function() {
  inherited <- if (is.null(jvm$pid)) {
    isNamespaceLoaded("parallel") && utils::getFromNamespace("isChild", "parallel")() &&
      java_is_running()
  } else {
    jvm$pid != Sys.getpid()
  }
  if (inherited) {
    abort(
      "Java cannot run in a forked child process, such as one of `parallel::mclapply()`. ",
      "Use `svm_fit_many()`, `future::plan(\"multisession\")` or `parallel::makePSOCKcluster()`."
    )
  }
}

start_java <- function() {
  # Java's own compiler and collector threads count against the two cores of R CMD check.
  flags <- if (is_checking()) "-XX:ActiveProcessorCount=2"
  problem <- tryCatch(
    if (!java_is_running() && launch_java(flags) < 0) "the JVM did not start",
    error = conditionMessage
  )
  if (!is.null(problem)) {
    abort("Java could not be started: ", trimws(problem), "\n", java_remedy)
  }
  jvm$pid <- Sys.getpid()
}

# rJava sets its default heap in this option as it loads.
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
  tryCatch(
    {
      file <- rJava::.jnew("java/io/File", jar)
      url <- rJava::.jcall(rJava::.jcall(file, "Ljava/net/URI;", "toURI"), "Ljava/net/URL;", "toURL")
      parent <- rJava::.jcall(
        "java/lang/ClassLoader", "Ljava/lang/ClassLoader;", "getPlatformClassLoader"
      )
      loader <- rJava::.jnew("java/net/URLClassLoader", rJava::.jarray(url, "java/net/URL"), parent)
      class <- rJava::.jcall(loader, "Ljava/lang/Class;", "loadClass", "latentvol.bridge.Engine")
      rJava::.jcall(class, "Ljava/lang/Object;", "newInstance")
    },
    error = function(e) {
      abort("Java could not load the engine from ", jar, ". ", reinstall_remedy)
    }
  )
}
