library(testthat)
library(estrisk)

test_check("estrisk")
