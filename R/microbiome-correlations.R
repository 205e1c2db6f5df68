# What each method correlates, still sparse. Log values pass as they are.
method_values <- function(counts, method) {
  if (method == "spearman" && !has_log_values(counts)) {
    # Ranks of raw counts would all rise and fall with the sequencing depth.
    counts@x <- counts@x / unname(Matrix::rowSums(counts))[counts@i + 1L]
  }
  counts
}

# `settings` holds the method, SparCC's options and whether the values are logarithms.
correlate_taxa <- function(values, settings, seed, threads) {
  switch(settings$method,
    sparcc = run_sparcc(values, settings$sparcc, seed, threads),
    clr = pearson_cor(centred_log_ratios(as.matrix(values), settings$is_log)),
    spearman = pearson_cor(apply(as.matrix(values), 2, rank))
  )
}

# Half the smallest value stands in for zeros. It serves counts and proportions alike.
centred_log_ratios <- function(values, is_log) {
  logs <- if (is_log) values else log(values + min(values[values > 0]) / 2)
  logs - rowMeans(logs)
}

# A column that varies by no more than rounding is correlated with nothing.
pearson_cor <- function(values) {
  spread <- apply(values, 2, function(column) diff(range(column)))
  varies <- spread > 1e-12 * max(1, abs(values))
  pad_correlations(stats::cor(values[, varies, drop = FALSE]), varies)
}

check_method_suits <- function(counts, method, min_depth, rank) {
  if (method == "sparcc") {
    check_sparcc_counts(counts)
  }
  if (!has_log_values(counts)) {
    return(invisible())
  }
  if (min_depth > 0 || !is.null(rank)) {
    stop_smlsbm(
      "{.arg counts} has negative values, which cannot be summed as reads.",
      i = "Leave out {.arg min_depth} and {.arg rank}, or give the counts themselves."
    )
  }
  inform_smlsbm("{.arg counts} has negative values, so it is taken to hold logarithms.")
}

check_correlation_size <- function(n_taxa, settings) {
  instead <- "Raise `min_prevalence`, or sum the taxa to a higher `rank`."
  if (settings$method == "sparcc") {
    check_sparcc_size(n_taxa, settings$sparcc$iterations, instead)
  } else {
    # The matrix, its padded copy, and the tests that select the edges.
    what <- paste("Correlating", format(n_taxa, big.mark = ","), "taxa")
    check_dense_size(3 * n_taxa^2, what, instead)
  }
}
