test_that("each pair is drawn at its own rate", {
  set.seed(1)
  labels <- c(1, 2, 1, 2, 2, 1)
  effects <- c(0.2, 1, 3, 0.5, 2, 0)
  for (directed in c(FALSE, TRUE)) {
    for (family in c("bernoulli", "poisson")) {
      rates <- matrix(c(0.6, 0.2, if (directed) 0.05 else 0.2, 0.4), 2)
      layers <- sample_smlsbm(
        rep(1, 600), list(labels), list(rates),
        directed = directed, family = family, node_effects = effects
      )
      expected <- rates[labels, labels] * outer(effects, effects) * (1 - diag(6))
      if (family == "bernoulli") expected <- pmin(expected, 1)
      errors <- Reduce(`+`, lapply(layers, as_dense)) / 600 - expected
      expect_true(all(abs(errors) <= 4 * sqrt(expected / 600)))
    }
  }
})

test_that("many nodes with few edges are no trouble", {
  set.seed(2)
  layer <- sample_smlsbm(1, list(rep(1:2, 50000)), list(two_rates(2e-6, 0)))[[1]]
  expect_equal(igraph::ecount(layer), 2 * choose(50000, 2) * 2e-6, tolerance = 0.05)
  expect_true(all(rowSums(igraph::as_edgelist(layer)) %% 2 == 0))
})

test_that("bad arguments are refused by name", {
  good <- list(strata = 1, communities = list(1:2), probabilities = list(diag(2)))
  refuses <- function(pattern, ...) {
    arguments <- replace(good, ...names(), list(...))
    expect_our_error(do.call(sample_smlsbm, arguments), pattern)
  }
  refuses("strata", strata = 2)
  refuses("communities", communities = 1:2)
  refuses("communities\\[\\[1", communities = list(c(1, 3)))
  refuses("probabilities", probabilities = diag(2))
  refuses("from 0 to 1", probabilities = list(2 * diag(2)))
  refuses("symmetric", probabilities = list(matrix(c(0, 1, 0, 0), 2)))
  refuses(
    "nodes of the first", communities = list(1:2, 1), probabilities = list(diag(2), 1)
  )
  refuses("needs `positive_share", family = "signed")
  refuses("does not use", weight_sd = 1)
  refuses("one matrix", family = "signed", positive_share = list(1, 1))
  refuses("node_effects", node_effects = c(1, -1))
  refuses("dirceted", dirceted = TRUE)
  refuses("many edges", communities = list(rep(1, 100000)))
})
