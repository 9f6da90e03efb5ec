# What the engine needs from the machine, and what to do when that is missing.

java_remedy <- paste(
  "Install Java 17 or later, point JAVA_HOME at it, run `R CMD javareconf`",
  "(not needed on Windows), and restart R."
)

reinstall_remedy <- "Reinstall latentvol from its release tarball, or from a git checkout with Maven on the PATH."

heap_text <- function(limit) {
  paste0(
    "Java ran out of heap memory, at its limit of ", count_text(limit / 2^20), " MB. To raise it, restart R and call ",
    "`options(java.parameters = \"-Xmx", max(2, ceiling(2 * limit / 2^30)), "g\")` before anything starts Java. ",
    "Fewer `threads` also need less."
  )
}

engine_jar <- function() {
  jar <- system.file("java", "latentvol.jar", package = "latentvol")
  if (!nzchar(jar)) {
    abort("The Java engine, latentvol.jar, is missing from the package. ", reinstall_remedy)
  }
  normalizePath(jar)
}

# Java 8 and earlier call themselves "1.8".
check_java_version <- function(version) {
  major <- strtoi(sub("[^0-9].*", "", sub("^1[.]", "", version)))
  if (is.na(major) || major < 17) {
    abort("latentvol needs Java 17 or later, but R is using Java ", version, ". ", java_remedy)
  }
}

#' Report on Java and the engine
#'
#' Starts Java if it is not running, and prints what the package is using. It does not fail: a
#' problem is printed with its remedy.
#'
#' @return Invisibly, a list: `ok`, `problem` (`NULL` when all is well), `version`, `r_version`
#'   and, when the engine runs, `java_version`, `java_home`, `heap_limit_mb`, `heap_used_mb`,
#'   `threads` and `kernel`.
#' @family setup
#' @export
#' @examples
#' latentvol_sitrep()
latentvol_sitrep <- function() {
  report <- tryCatch(
    {
      await_kernel()
      status <- engine_call("status", list(threads = thread_request(svm_control())))
      list(
        ok = TRUE, java_version = java_property("java.version"),
        java_home = java_property("java.home"), heap_limit_mb = status$heap_limit / 2^20,
        heap_used_mb = status$heap_used / 2^20, threads = status$threads, kernel = status$kernel
      )
    },
    error = function(e) list(ok = FALSE, problem = conditionMessage(e))
  )
  report$version <- as.character(utils::packageVersion("latentvol"))
  report$r_version <- as.character(getRversion())
  writeLines(c(
    paste("latentvol", report$version, "on R", report$r_version),
    if (report$ok) {
      c(
        paste0("Java:    ", report$java_version, " (", report$java_home, ")"),
        paste("Heap:   ", round(report$heap_used_mb), "MB used of", round(report$heap_limit_mb), "MB"),
        paste("Threads:", report$threads),
        paste("Kernel: ", report$kernel, kernel_note(report$kernel)),
        "No problems found."
      )
    } else {
      paste("Problem:", report$problem)
    }
  ))
  invisible(report)
}

kernel_note <- function(kernel) {
  if (kernel == "vector") {
    ""
  } else if ((jvm$kernel %||% "plain") != "plain") {
    "(the vector kernel gains nothing on this Java or processor)"
  } else if (identical(getOption("latentvol.kernel"), "plain")) {
    "(by the option latentvol.kernel)"
  } else {
    "(until there is enough work for the vector kernel)"
  }
}
