library(testthat)
library(latentvol)

test_check("latentvol")
