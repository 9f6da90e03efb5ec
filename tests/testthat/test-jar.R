# The classes that some class in a jar names, and that neither the jar nor Java has. The JDK's jdeps finds them.
lost_classes <- function(jar) {
  dsmn(0) # Starts Java
  jdeps <- file.path(java_property("java.home"), "bin", "jdeps")
  skip_if(!nzchar(Sys.which(jdeps)), "no JDK")
  options <- c("-verbose:class", "-filter:none", "--add-modules", "jdk.incubator.vector")
  needs <- system2(jdeps, c(options, shQuote(jar)), stdout = TRUE)
  expect_match(needs, "latentvol.* -> org.apache.commons.math3", all = FALSE)
  unique(sub(".* -> (\\S+) +not found", "\\1", grep("^ .* not found$", needs, value = TRUE)))
}

test_that("the jar has every class that its classes need", {
  skip_on_cran()
  expect_identical(lost_classes(engine_jar()), character())
})

test_that("the jar leaves out the Commons Math that no class of ours reaches", {
  expect_lte(file.size(engine_jar()), 1700e3)
})
