#' @aliases smlsbm-package NULL
#' @keywords internal
#' @useDynLib smlsbm, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang %||% .data
"_PACKAGE"
