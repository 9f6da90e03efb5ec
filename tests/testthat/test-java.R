reference <- coef(svm_fit(dax, "t"))

test_that("loading the package starts no Java, and the first fit prints nothing", {
  skip_on_cran()
  code <- "library(latentvol); stopifnot(!isNamespaceLoaded('rJava')); x <- svm_fit(rep(MASS::SP500, 25))"
  output <- system2(file.path(R.home("bin"), "Rscript"), c("-e", shQuote(paste(
    "options(cli.progress_show_after = Inf);", code
  ))), stdout = TRUE, stderr = TRUE)
  expect_identical(output, character())
})

test_that("a missing or damaged jar gets its remedy", {
  folder <- copied_library()
  jar <- file.path(folder, "latentvol", "java", "latentvol.jar")
  for (harm in c(function() writeLines("broken", jar), function() unlink(jar))) {
    harm()
    said <- in_fresh_r(libpath = c(folder, .libPaths()), {
      c(failure(latentvol::svm_fit(y)), latentvol::latentvol_sitrep()$problem)
    })
    expect_match(said, "latentvol.jar.*Reinstall")
  }
})

test_that("no Java, or too old a Java, gets its remedy", {
  # An rJava that fails as it loads, as the real one does without a Java library.
  source <- file.path(withr::local_tempdir(), "rJava")
  dir.create(file.path(source, "R"), recursive = TRUE)
  writeLines(c("Package: rJava", "Version: 1.0-6"), file.path(source, "DESCRIPTION"))
  writeLines("", file.path(source, "NAMESPACE"))
  writeLines(".onLoad <- function(...) stop('libjvm.so: cannot open')", file.path(source, "R", "load.R"))
  folder <- withr::local_tempdir()
  skip_on_cran()
  callr::rcmd("INSTALL", c("--no-test-load", "-l", folder, source))
  said <- in_fresh_r(libpath = c(folder, .libPaths()), {
    library(latentvol)
    c(failure(svm_fit(y)), latentvol_sitrep()$problem)
  })
  expect_match(said, "libjvm.*Install Java 17.*javareconf")
  expect_match(in_fresh_r({
    rJava::.jinit()
    rJava::.jcall("java/lang/System", "S", "setProperty", "java.specification.version", "1.8")
    failure(latentvol::svm_fit(y))
  }), "needs Java 17.*Java 1.8.*Install")
})

test_that("another package's JVM and its own Commons Math do no harm", {
  # Any use of this copy would fail, since its class file is not one.
  classes <- withr::local_tempdir()
  dir.create(file.path(classes, "org/apache/commons/math3/special"), recursive = TRUE)
  writeLines("foreign", file.path(classes, "org/apache/commons/math3/special/Beta.class"))
  expect_equal(in_fresh_r(classes = classes, {
    rJava::.jinit(classpath = classes, parameters = "-Duser.language=tr")
    coef(latentvol::svm_fit(y, "t"))
  }), reference, tolerance = 1e-6)
})

test_that("a forked child is refused at once, whoever started Java", {
  skip_on_os("windows")
  for (start in c(quote(latentvol::dsmn(0)), quote(rJava::.jinit()))) {
    said <- in_fresh_r(start = start, {
      eval(start)
      unlist(parallel::mclapply(1:2, function(i) failure(latentvol::svm_fit(y)), mc.cores = 2))
    })
    expect_match(said, "forked.*multisession")
  }
})

test_that("running out of heap says how to raise it, and R goes on", {
  said <- in_fresh_r({
    options(java.parameters = "-Xmx48m")
    list(
      failure(latentvol::svm_fit(rep(y, 300))), failure(latentvol::svm_fit(rep(y, 2600))),
      coef(latentvol::svm_fit(y, "t"))
    )
  })
  expect_match(unlist(said[1:2]), "heap.*limit of 4[0-9] MB.*-Xmx2g")
  expect_equal(said[[3]], reference, tolerance = 1e-6)
})

test_that("spaces and accents in the library's path, and decimal commas, change nothing", {
  skip_on_os("windows")
  folder <- copied_library(rawToChar(charToRaw("mes biblioth\u00e8ques 100%")))
  result <- in_fresh_r(libpath = c(folder, .libPaths()), env = c(LC_ALL = "C.UTF-8"), {
    options(OutDec = ",", java.parameters = c("-Duser.language=de", "-Duser.country=DE"))
    fit <- latentvol::svm_fit(y, "t")
    days <- latentvol::backtest(fit, y[1:9])$forecasts
    list(coef(fit), names(days), utils::capture.output(summary(fit)), system.file(package = "latentvol"))
  })
  expect_equal(result[[1]], reference, tolerance = 1e-6)
  expect_true("var_0.01" %in% result[[2]])
  expect_match(result[[3]], "^phi +0,98", all = FALSE)
  expect_match(result[[4]], "100%", fixed = TRUE)
})

test_that("the newest Java on the machine gives the same fit", {
  skip_on_os(c("windows", "mac"))
  java <- newest_java()
  result <- in_fresh_r(env = c(JAVA_HOME = java$home, R_JAVA_LD_LIBRARY_PATH = file.path(java$home, "lib", "server")), {
    options(latentvol.kernel = "vector")
    list(coef(latentvol::svm_fit(y, "t")), latentvol::latentvol_sitrep())
  })
  expect_identical(result[[2]]$kernel, if (has_wide_vectors()) "vector" else "plain")
  expect_equal(result[[1]], reference, tolerance = 1e-6)
  expect_match(result[[2]]$java_version, paste0("^", java$version))
})

test_that("a large job moves to the vector kernel, which gives the same bits and can be switched off", {
  runs <- in_fresh_r(lapply(c("auto", "plain"), function(kernel) {
    options(latentvol.kernel = kernel)
    latentvol::svm_fit(y)
    before <- latentvol::latentvol_sitrep()$kernel
    set.seed(1)
    list(latentvol::svm_bayes(y, mean = "zero", draws = 1700)$draws, c(before, latentvol::latentvol_sitrep()$kernel))
  }))
  expect_identical(runs[[2]][[1]], runs[[1]][[1]])
  expect_identical(runs[[1]][[2]], c("plain", if (has_wide_vectors()) "vector" else "plain"))
  expect_identical(runs[[2]][[2]], c("plain", "plain"))
})

test_that("where vectors are too short, the plain kernel takes over", {
  result <- in_fresh_r({
    options(java.parameters = "-XX:MaxVectorSize=16", latentvol.kernel = "vector")
    list(coef(latentvol::svm_fit(y, "t")), latentvol::latentvol_sitrep()$kernel)
  })
  expect_equal(result, list(reference, "plain"), tolerance = 1e-6)
})

test_that("the vector kernel is not chosen where it is slower", {
  skip_on_cran()
  # Without the optimising compiler, Java emulates every vector.
  kernel <- in_fresh_r({
    options(java.parameters = "-XX:TieredStopAtLevel=1")
    latentvol::svm_fit(rep(y, 12))
    latentvol::latentvol_sitrep()$kernel
  })
  expect_identical(kernel, "plain")
})

test_that("Ctrl-C stops long work, leaves no thread, and the next call works", {
  skip_on_cran()
  skip_if_not_installed("callr")
  session <- callr::r_session$new()
  withr::defer(session$close())
  session$run(function(y) assign("fit", latentvol::svm_fit(y, "t"), globalenv()), list(dax))
  for (work in expression(
    backtest(fit, rep(y, 20), refit_every = 1), bootstrap_fit(fit, 1e4), svm_bayes(y, draws = 1e5),
    svm_fit(y, svm_spline(partitions = 1000)), regime_fit(y, 4, starts = 1e4)
  )) {
    session$call(function(work, y) {
      tryCatch(eval(work, list(y = y), asNamespace("latentvol")), interrupt = function(e) "stopped")
    }, list(work, dax))
    session$poll_process(1200)
    session$interrupt()
    expect_identical(session$poll_process(30000), "ready")
    repeat {
      reply <- session$read()
      if (reply$code != 301) break
    }
    expect_identical(reply$result, "stopped")
    session$run(function() latentvol:::await_kernel())
    expect_identical(session$run(function() latentvol:::engine_call("status", list(threads = 1))$other_threads), 0)
  }
  expect_equal(session$run(function(y) coef(latentvol::svm_fit(y, "t")), list(dax)), reference, tolerance = 1e-6)
})

test_that("hundreds of fits and errors leave heap and threads where they were", {
  usage <- in_fresh_r(vapply(c(30, 300), FUN.VALUE = c(1, 1), function(count) {
    for (i in seq_len(count)) {
      latentvol::svm_fit(y[1500:1800], mean = "zero", fixed = c(phi = 0.95, sigma = 0.2))
      failure(latentvol::svm_fit(c(y[1:30], numeric(30))))
    }
    gc()
    rJava::.jcall("java/lang/System", "V", "gc")
    c(latentvol::latentvol_sitrep()$heap_used_mb, rJava::.jcall("java/lang/Thread", "I", "activeCount"))
  }))
  # In megabytes, so a leak of 10 KB a fit would show.
  expect_lt(usage[1, 2], usage[1, 1] + 3)
  expect_identical(usage[2, 2], usage[2, 1])
})

test_that("a long series fits and decodes in a heap of 512 MB for each million returns", {
  millions <- if (runs_studies()) 1 else 0.25
  result <- in_fresh_r(millions = millions, {
    options(java.parameters = paste0("-Xmx", 512 * millions, "m"))
    set.seed(1)
    path <- latentvol::svm_simulate(1e6 * millions, c(mu = 0, phi = 0.97, sigma = 0.2))
    fit <- latentvol::svm_fit(path$y, mean = "zero")
    band <- latentvol::decode(fit)
    inside <- mean(band$lower < exp(path$h / 2) & exp(path$h / 2) < band$upper)
    c(coef(fit)[c("phi", "sigma")], inside, latentvol::latentvol_sitrep()$heap_limit_mb)
  })
  expect_near(result[1:3], c(0.97, 0.2, 0.95), 0.004)
  expect_lte(result[4], 512 * millions)
})

test_that("the workers of a future plan start Java with the user's flags", {
  skip_if_not_installed("future.apply")
  limit <- in_fresh_r({
    options(java.parameters = "-Xmx200m")
    future::plan("cluster", workers = 1)
    latentvol::svm_fit_many(list(y[1:300]), mean = "zero")
    future::value(future::future(latentvol::latentvol_sitrep()$heap_limit_mb))
  })
  expect_near(limit, 200, 20)
})
