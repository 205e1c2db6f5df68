damage_counts_file <- function(lines) {
  bytes <- charToRaw(enc2utf8(paste(lines, collapse = "\n")))
  for (step in seq_len(sample(3, 1))) {
    at <- sample.int(max(length(bytes), 1), 1)
    stretch <- intersect(at + 0:sample(20, 1), seq_along(bytes))
    bytes <- switch(sample(6, 1),
      utils::head(bytes, at),
      bytes[-at],
      bytes[-stretch],
      append(bytes, bytes[stretch], at),
      replace(bytes, at, as.raw(sample(0:255, 1))),
      append(bytes, sample(charToRaw("\t\n\r ,;\"#{}[]:.-e09"), 1), at)
    )
  }
  bytes
}

is_valid_counts <- function(counts) {
  taxonomy <- attr(counts, "taxonomy")
  ids <- unlist(dimnames(counts))
  all(
    is.matrix(counts), is.double(counts), length(counts) > 0, is.finite(counts),
    !is.na(ids), ids != "", vapply(dimnames(counts), anyDuplicated, 1L) == 0,
    is.null(taxonomy) || nrow(taxonomy) == ncol(counts)
  )
}

# "valid", "refused", or what went wrong.
damaged_counts_outcome <- function(file) {
  tryCatch(
    if (is_valid_counts(suppressMessages(read_counts(file)))) "valid" else "bad",
    smlsbm_error = function(error) "refused",
    error = conditionMessage,
    warning = conditionMessage
  )
}

test_that("a damaged file gives valid counts or an error of ours", {
  set.seed(1)
  n_cases <- as.integer(Sys.getenv("SMLSBM_FUZZ_CASES", "120"))
  cases <- lapply(rep_len(unname(small_files), n_cases), damage_counts_file)
  outcomes <- vapply(cases, function(bytes) {
    file <- counts_file(bytes)
    damaged_counts_outcome(file)
  }, character(1))
  faults <- which(!outcomes %in% c("valid", "refused"))
  expect_identical(sprintf("case %d: %s", faults, outcomes[faults]), character())
  expect_true(all(c("valid", "refused") %in% outcomes))
})
