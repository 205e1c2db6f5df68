# Assigning new layers, and the calibration of the fitted layers' posteriors.
# Run from the package's root: Rscript bench/predict.R [networks]

source("bench/scenarios.R")

n_networks <- as.integer(c(commandArgs(TRUE), 20)[1])

# The fitted stratum that holds most of each true one's layers.
matching_strata <- function(network, fit) {
  max.col(table(network$strata, layer_strata(fit)), ties.method = "first")
}

predict_quietly <- function(...) suppressWarnings(predict(...), "smlsbm_unfit")

print_table("30 new layers for each network", over_scenarios(
  alist(three(), faint()), n_networks, function(network) {
    fit <- smlsbm(network$layers)
    truth <- rep(1:3, 10)
    found <- predict_quietly(
      fit, sample_smlsbm(truth, network$communities, network$rates)
    )
    unrelated <- planted_network(128, 1, 4, 20, 40)$layers
    c(
      right = mean(found == matching_strata(network, fit)[truth]),
      flagged_wrongly = length(attr(found, "unfit")) / 30,
      unrelated_flagged = length(attr(predict_quietly(fit, unrelated), "unfit"))
    )
  }
))

errors <- over_seeds(n_networks, function() {
  network <- three()
  fit <- smlsbm(network$layers)
  theta <- Map(function(z, rates) rates[z, z], network$communities, network$rates)
  blend <- sample_smlsbm(1, list(1:128), list(0.7 * theta[[1]] + 0.3 * theta[[2]]))
  weights <- predict(fit, blend, type = "mixture")[, matching_strata(network, fit)]
  max(abs(weights - c(0.7, 0.3, 0)))
})
cat("\n70/30 blend, error in a weight: mean", mean(errors), "worst", max(errors), "\n")

layers <- over_seeds(n_networks, function() {
  network <- two(100, 14)
  fit <- smlsbm(network$layers)
  posterior <- layer_strata(fit, type = "probability")
  data.frame(
    posterior = apply(posterior, 1, max),
    right = max.col(posterior) == matching_strata(network, fit)[network$strata]
  )
})
bands <- cut(layers$posterior, c(0, 0.7, 0.9, 1), right = FALSE, include.lowest = TRUE)
print_table("Calibration on two(100, 14)", t(sapply(split(layers, bands), function(band) {
  c(layers = nrow(band), colMeans(band))
})))
