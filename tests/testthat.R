library(testthat)
library(smlsbm)

test_check("smlsbm")
