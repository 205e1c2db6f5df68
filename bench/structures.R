# Structures beyond the planted ones, with nothing given but the layers.
# Run from the package's root: Rscript bench/structures.R [networks]

source("bench/scenarios.R")

partitions <- function(n, n_nodes = 128, size = 4) {
  replicate(n, equal_communities(n_nodes, size), simplify = FALSE)
}

with_shares <- function(n, n_nodes, shares) {
  sizes <- round(n_nodes * shares)
  replicate(n, sample(rep(seq_along(sizes), sizes)), simplify = FALSE)
}

# Each layer's block rates are the stratum's, times its own log-normal factors.
varying_layers <- function(spread) {
  strata <- rep(1:2, each = 10)
  communities <- partitions(2)
  rates <- lapply(strata, function(stratum) {
    noise <- matrix(stats::rnorm(16, sd = spread), 4)
    noise[lower.tri(noise)] <- t(noise)[lower.tri(noise)]
    planted_rates(128, 4, 16, 24) * exp(noise)
  })
  layers <- sample_smlsbm(seq_along(strata), communities[strata], rates)
  list(layers = layers, strata = strata, communities = communities)
}

random_rates <- function(size) {
  rates <- matrix(stats::runif(size^2, 0.05, 0.2), size)
  rates[lower.tri(rates)] <- t(rates)[lower.tri(rates)]
  rates
}

structures <- list(
  "disassortative" = function() planted_network(128, c(8, 8, 8), 4, 16, -14),
  "core and periphery" = function() {
    rates <- matrix(c(0.3, 0.12, 0.12, 0.05), 2)
    draw_network(c(6, 6, 6), with_shares(3, 150, c(0.2, 0.8)), rep(list(rates), 3))
  },
  "unequal communities" = function() {
    shares <- c(0.5, 0.25, 0.15, 0.06, 0.04)
    rates <- rep(list(two_rates(0.2, 0.06, 5)), 3)
    draw_network(c(8, 8, 8), with_shares(3, 200, shares), rates)
  },
  "some strata share" = function() {
    gaps <- c(12, 26, -14, 16, 16)
    planted_network(128, rep(8, 5), 4, 16, gaps, partitions = c(1, 1, 1, 4, 5))
  },
  "12 strata, one partition" = function() {
    rates <- replicate(12, random_rates(4), simplify = FALSE)
    draw_network(rep(5, 12), rep(partitions(1), 12), rates)
  },
  "36 strata of 4" = function() planted_network(128, rep(4, 36), 4, 16, 24),
  "12 strata of 1" = function() planted_network(128, rep(1, 12), 4, 16, 32),
  "100 layers and 3 odd ones" = function() {
    planted_network(128, c(100, 1, 1, 1), 4, 16, c(16, 32, 32, 32))
  },
  "24 communities" = function() planted_network(480, c(5, 5), 24, 20, 160),
  "sparse and strong" = function() planted_network(2000, c(4, 4, 4), 2, 4, 7),
  "one community moved" = function() {
    first <- equal_communities(128, 4)
    second <- replace(first, 1:32, sample(first[1:32]))
    rates <- rep(list(planted_rates(128, 4, 16, 24)), 2)
    draw_network(c(10, 10), list(first, second), rates)
  },
  "rates vary by 15%" = function() varying_layers(0.15)
)

n_networks <- as.integer(c(commandArgs(TRUE), 10)[1])
results <- t(vapply(structures, function(draw) {
  colMeans(over_seeds(n_networks, function() {
    network <- draw()
    time <- seconds(fit <- smlsbm(network$layers))
    c(
      strata = nmi(network$strata, layer_strata(fit)),
      right_s = max(layer_strata(fit)) == max(network$strata),
      partitions = max(layer_strata(fit, level = "partition")),
      communities = community_nmi(network, fit),
      seconds = time
    )
  }))
}, numeric(5)))
print_table("Other structures", results, digits = 2)
