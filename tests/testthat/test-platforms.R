own_code <- function() {
  functions <- Filter(is.function, as.list(asNamespace("latentvol"), all.names = TRUE))
  unlist(lapply(functions, deparse), use.names = FALSE)
}

test_that("no unexported object of another package is used, and no case is changed by the locale", {
  pattern <- ":::|getFromNamespace|asNamespace|jniInit|to(lower|upper)\\("
  expect_identical(grep(pattern, own_code(), value = TRUE), character())
})

test_that("Java starts where parallel has no isChild(), as on Windows", {
  expect_identical(in_fresh_r({
    namespace <- loadNamespace("parallel")
    unlockBinding("isChild", namespace)
    assign("isChild", function() stop("object 'isChild' not found"), namespace)
    latentvol::dsmn(0)
  }), dsmn(0))
})

test_that("R really sleeps while it waits, since Windows sees Ctrl-C only then", {
  naps <- in_fresh_r({
    seen <- new.env()
    trace("Sys.sleep", bquote(assign("naps", c(.(seen)$naps, time), .(seen))), print = FALSE)
    latentvol::svm_fit(rep(y, 8), "t")
    seen$naps
  })
  expect_gte(min(naps, Inf), 0.001)
  expect_gt(length(naps), 0)
})

test_that("the advice on the heap always raises it", {
  expect_match(heap_text(6 * 2^30), "6,144 MB.*-Xmx12g")
  expect_match(heap_text(2^29), "512 MB.*-Xmx2g")
})

test_that("a plan that forks falls back to threads, and says so", {
  skip_on_os("windows")
  skip_if_not_installed("future.apply")
  result <- in_fresh_r({
    future::plan("multicore", workers = 2)
    said <- NULL
    fits <- withCallingHandlers(latentvol::svm_fit_many(list(y, rev(y))), latentvol_threads_message = function(m) {
      said <<- conditionMessage(m)
    })
    list(said, coef(fits[[1]]))
  })
  expect_match(result[[1]], "runs on threads")
  expect_equal(result[[2]], coef(svm_fit(dax)))
})

test_that("headings are matched in a Turkish locale", {
  skip_on_cran()
  skip_if(!file.exists("/usr/share/i18n/locales/tr_TR") || !nzchar(Sys.which("localedef")), "no Turkish locale")
  folder <- withr::local_tempdir()
  system2("localedef", c("-i", "tr_TR", "-f", "UTF-8", file.path(folder, "tr_TR.UTF-8")))
  file <- withr::local_tempfile(lines = c("TIME,HIGH,PRICE", "2024-01-02,11,10", "2024-01-03,13,12"))
  result <- in_fresh_r(env = c(LOCPATH = folder, LC_ALL = "tr_TR.UTF-8"), file = file, {
    list(tolower("I") == "i", latentvol::read_prices(file)$price)
  })
  expect_identical(result, list(FALSE, c(10, 12)))
})

test_that("in the C locale, a library path with accents keeps its jar", {
  skip_on_os("windows")
  folder <- copied_library(rawToChar(charToRaw("biblioth\u00e8que")))
  result <- in_fresh_r(env = c(LC_ALL = "C"), bytes = charToRaw(folder), {
    .libPaths(c(rawToChar(bytes), .libPaths()))
    list(latentvol::dsmn(0), grepl("biblioth", system.file(package = "latentvol"), useBytes = TRUE))
  })
  expect_identical(result, list(dsmn(0), TRUE))
})

test_that("COPYRIGHTS has every notice in the jar's licence", {
  licence <- utils::unzip(engine_jar(), "META-INF/LICENSE.txt", exdir = withr::local_tempdir())
  lines <- trimws(readLines(licence, warn = FALSE))
  notices <- lines[-seq_len(grep("includes the following code", lines, useBytes = TRUE))]
  notices <- grep("^[ -~]+$", notices, value = TRUE, useBytes = TRUE)
  expect_gt(length(notices), 100)
  expect_identical(setdiff(notices, trimws(readLines(system.file("COPYRIGHTS", package = "latentvol")))), character())
})

test_that("an install from git keeps the scripts that build the jar", {
  file <- test_path("..", "..", ".Rbuildignore")
  skip_if_not(file.exists(file), "not in a clone")
  needed <- c("configure", "configure.win", "java", "java/pom.xml")
  expect_identical(unlist(lapply(readLines(file), grep, needed, perl = TRUE, value = TRUE)), character())
})
