new_layers <- function(network, strata, ...) {
  sample_smlsbm(strata, network$communities, network$rates, ...)
}

test_that("new layers go to their strata", {
  set.seed(1)
  network <- planted(c(1, 2, 3, 1, 2, 3), size = 3)
  fit <- smlsbm(network$layers)
  truth <- c(p = 3L, q = 1L, r = 2L)
  layers <- new_layers(network, truth)
  expect_identical(predict(fit, layers), truth)
  expect_equal(unname(predict(fit, layers, "probability")), diag(3)[truth, ])
  expect_identical(unname(predict(fit, layers$p)), 3L)
  expect_identical(unname(predict(fit, as_dense(layers$r))), 2L)
  expect_identical(predict(fit), layer_strata(fit))
  expect_identical(predict(fit, type = "probability"), fit$layer_posterior)
})

test_that("with sure communities, the posterior is the beta-binomial one", {
  set.seed(2)
  rates <- list(two_rates(0.8, 0.1), two_rates(0.75, 0.12))
  network <- planted(c(1, 1, 1, 1, 2, 2, 2), n = 40, rates = rates, shared = TRUE)
  fit <- smlsbm(network$layers, strata = network$strata)
  layer <- new_layers(network, 1)
  tau <- one_hot(network$communities[[1]])
  evidence <- function(layers) {
    summed <- Reduce(`+`, lapply(layers, as_dense))
    plain_bound(summed, 0 * summed + length(layers), tau)
  }
  odds <- vapply(split(network$layers, network$strata), function(members) {
    evidence(c(members, layer)) - evidence(members) + log(length(members) + 1)
  }, numeric(1))
  expect_equal(predict(fit, layer, "probability")[1, ], exp(odds - log_sum(odds)))
})

test_that("every family and option predicts", {
  set.seed(3)
  cases <- list(
    list(family = "poisson", directed = TRUE),
    list(family = "signed", positive_share = 0.6, absent_share = 0.2),
    list(family = "gaussian", weight_mean = 1, weight_sd = 1)
  )
  for (case in cases) {
    network <- do.call(planted, case)
    fit <- smlsbm(
      network$layers,
      family = case$family, degree_corrected = case$family == "poisson",
      layer_effects = TRUE, absent = "unobserved"
    )
    layers <- do.call(new_layers, c(list(network, 2:1), case))
    expect_identical(unname(predict(fit, layers)), 2:1)
    expect_gt(min(predict(fit, layers, "mixture")[cbind(1:2, 2:1)]), 0.8)
  }
})

test_that("a blend of strata gets its weights, also where they differ in density", {
  set.seed(4)
  network <- planted(n = 150, rates = list(two_rates(0.3, 0.02), two_rates(0.8, 0.1)))
  fit <- smlsbm(network$layers)
  theta <- Map(function(z, rates) rates[z, z], network$communities, network$rates)
  blend <- sample_smlsbm(1, list(1:150), list(0.7 * theta[[1]] + 0.3 * theta[[2]]))
  expect_lt(max(abs(predict(fit, blend, "mixture") - c(0.7, 0.3))), 0.05)
  expect_identical(unname(predict(fit, list(0 * theta[[1]]), "mixture")[1, ]), c(1, 0))
})

test_that("a layer that fits no stratum is flagged", {
  set.seed(5)
  network <- planted()
  fit <- smlsbm(network$layers)
  layers <- list(usual = new_layers(network, 1)[[1]], odd = planted(1)$layers[[1]])
  expect_warning(strata <- predict(fit, layers), "odd", class = "smlsbm_unfit")
  expect_identical(attr(strata, "unfit"), "odd")
})

test_that("nodes are matched by name, and unknown ones are reported", {
  set.seed(6)
  network <- planted()
  name <- function(layer, nodes = paste0("n", 1:60)) {
    structure(as_dense(layer), dimnames = list(nodes, nodes))
  }
  fit <- smlsbm(lapply(network$layers, name))
  layer <- new_layers(network, 2)[[1]]
  order <- sample(60)
  expect_identical(unname(predict(fit, name(layer)[order, order])), 2L)
  renamed <- name(layer, c("{stranger}", paste0("n", 2:60)))
  expect_warning(predict(fit, renamed, "mixture"), "{stranger}", fixed = TRUE)
  expect_our_error(predict(fit, layer), "matched by name")
  expect_our_error(predict(smlsbm(network$layers), 1 - diag(5)), "equally many")
  expect_our_error(predict(fit, name(layer), directed = TRUE), "directed")
})
