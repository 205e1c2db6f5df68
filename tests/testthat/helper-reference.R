options(Matrix.warnDeprecatedCoerce = 2)

# The path of a reference data file; skips the test where the data is not at hand.
reference_file <- function(...) {
  folder <- Sys.getenv("SMLSBM_DATA")
  testthat::skip_if(folder == "", "SMLSBM_DATA is not set")
  file.path(folder, ...)
}
