test_that("the criterion lies between the best labelling and the sum over all", {
  set.seed(1)
  for (run in 1:3) {
    layers <- planted(c(1, 1, 1), n = 6, rates = two_rates(0.9, 0.15))$layers
    exact <- enumerated_partitions(lapply(layers, as_dense))
    fit <- smlsbm(layers, n_strata = 1, n_communities = 1:3)
    expect_gte(fit$criterion, max(exact) - 1e-3)
    expect_lte(fit$criterion, log_sum(exact) + 1e-6)
  }
})

test_that("the search finds the strata that enumeration finds", {
  set.seed(2)
  layers <- sample_smlsbm(
    c(1, 2, 1, 2), list(rep(1:2, each = 3), rep(1:2, 3)),
    rep(list(two_rates(0.97, 0.03)), 2)
  )
  dense <- lapply(layers, as_dense)
  subsets <- unlist(lapply(1:4, combn, x = 4, simplify = FALSE), recursive = FALSE)
  best <- vapply(subsets, function(set) max(enumerated_partitions(dense[set])), 0)
  names(best) <- vapply(subsets, toString, "")
  candidates <- do.call(rbind, lapply(1:4, all_labellings, n = 4))
  exact <- apply(candidates, 1, function(strata) {
    sum(
      best[vapply(split(1:4, strata), toString, "")]
    ) + labelling_evidence(tabulate(strata))
  })
  fit <- smlsbm(layers, control = smlsbm_control(share = "never"))
  expect_same_classes(layer_strata(fit), candidates[which.max(exact), ])
  expect_equal(fit$criterion, max(exact), tolerance = 1e-3)
})

test_that("accepted moves only raise the criterion, and the fit has the best seen", {
  set.seed(3)
  moves <- 0
  for (run in 1:4) {
    fit <- smlsbm(planted(c(1, 1, 1, 2, 2, 3, 4, 5), n = 50, size = 3)$layers)
    expect_true(all(diff(fit$trace) > 0))
    expect_equal(fit$trace[length(fit$trace)], fit$criterion)
    path <- strata_path(fit)
    expect_identical(path$n_strata[which.max(path$criterion)], max(layer_strata(fit)))
    moves <- moves + length(fit$trace) - 1
  }
  expect_gt(moves, 4)
})

test_that("under a shared partition the criterion tracks the hierarchical integral", {
  # One community, so strata differ in one rate. Its spread is integrated numerically at
  # the best standard deviation, on the scale of log odds.
  set.seed(4)
  strata <- rep(1:2, each = 5)
  layers <- sample_smlsbm(
    strata, rep(list(rep(1, 60)), 2), list(matrix(0.2), matrix(0.3))
  )
  edges <- tapply(vapply(layers, igraph::ecount, 0), strata, sum)
  pairs <- 5 * choose(60, 2)
  log_likelihood <- function(s, logit) edges[[s]] * logit - pairs * log1p(exp(logit))
  centre <- qlogis(sum(edges) / 2 / pairs)
  step <- 0.002
  grid <- centre + seq(-1, 1, by = step)
  hierarchical <- function(sd) {
    kernel <- outer(grid, grid, dnorm, sd = sd) * step
    given_centre <- sapply(1:2, function(s) {
      values <- log_likelihood(s, grid)
      log(kernel %*% exp(values - max(values))) + max(values)
    })
    log_sum(rowSums(given_centre))
  }
  exact <- optimize(hierarchical, c(0.05, 0.5), maximum = TRUE)$objective -
    log_sum(log_likelihood(1, grid) + log_likelihood(2, grid))
  criterion <- function(strata) {
    core_em(layers, matrix(1, 60), 0, strata = strata)$criterion
  }
  priors <- labelling_evidence(c(5, 5)) - 2
  expect_lt(abs(criterion(strata) - criterion(rep(1L, 10)) - priors - exact), 0.5)
})
