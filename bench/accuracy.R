# Accuracy on planted networks, beside the oracle and the paper's algorithm.
# Run from the package's root: Rscript bench/accuracy.R [networks]

source("bench/scenarios.R")

n_networks <- as.integer(c(commandArgs(TRUE), 20)[1])

print_table("Strata NMI; the joint engine is given nothing, the others S", over_scenarios(
  strata_scenarios, n_networks, function(network) {
    fit <- smlsbm(network$layers)
    paper <- fit_quietly(network$layers, max(network$strata), method = "two_phase")
    found <- list(
      joint = layer_strata(fit), oracle = oracle_strata(network),
      two_phase = layer_strata(paper), kmeans = kmeans_strata(network)
    )
    c(
      vapply(found, nmi, numeric(1), network$strata),
      right_s = max(layer_strata(fit)) == max(network$strata),
      community_nmi = community_nmi(network, fit)
    )
  }
))

print_table("Share of fits with no false structure", over_scenarios(
  alist(one(), no_communities()), n_networks, function(network) {
    fit <- smlsbm(network$layers)
    c(
      one_stratum = max(layer_strata(fit)) == 1,
      right_k = all(vapply(coef(fit), nrow, 1L) == max(network$communities[[1]]))
    )
  }
))

print_table("The paper's algorithm", t(over_scenarios(
  alist(three()), n_networks, function(network) {
    fit <- function(...) fit_quietly(network$layers, ..., method = "two_phase")
    given <- fit(3)
    c(
      "strata NMI, S given" = nmi(network$strata, layer_strata(given)),
      "community NMI, S given" = community_nmi(network, given),
      "share with S = 3 by the gap statistic" = max(layer_strata(fit())) == 3,
      "error in pi, K given: strata" = rate_error(network, fit(3, 4)),
      "error in pi, K given: one for all layers" = rate_error(network, fit(1, 4)),
      "error in pi, K given: one for each layer" = rate_error(network, fit(30, 4))
    )
  }
)))
