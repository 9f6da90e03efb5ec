# Runs `code` in a fresh R process, and returns its value.
in_fresh_r <- function(code, env = character(), libpath = .libPaths(), ...) {
  testthat::skip_on_cran()
  testthat::skip_if_not_installed("callr")
  callr::r(
    run_code, list(substitute(code), list(...)),
    env = c(callr::rcmd_safe_env(), env), libpath = libpath, timeout = 200, stderr = NULL
  )
}

run_code <- function(code, values) {
  values$y <- as.numeric(100 * diff(log(datasets::EuStockMarkets[, "DAX"])))
  values$failure <- function(code) tryCatch(code, latentvol_error = conditionMessage)
  eval(code, values, globalenv())
}

# A library of its own that holds a copy of the installed package.
copied_library <- function(name = "library") {
  folder <- file.path(tempfile(), name)
  dir.create(folder, recursive = TRUE)
  file.copy(system.file(package = "latentvol"), folder, recursive = TRUE)
  folder
}

# The newest Java on this machine, which may be the one that R uses anyway.
newest_java <- function() {
  releases <- Sys.glob(file.path(dirname(java_property("java.home")), "*", "release"))
  versions <- vapply(releases, FUN.VALUE = 1, function(file) {
    as.numeric(sub("^JAVA_VERSION=\"([0-9]+).*", "\\1", grep("^JAVA_VERSION=", readLines(file), value = TRUE)))
  })
  list(home = dirname(releases[which.max(versions)]), version = max(versions))
}

has_wide_vectors <- function() {
  testthat::skip_on_os(c("windows", "mac", "solaris"))
  any(grepl("^flags.* avx2", readLines("/proc/cpuinfo")))
}
