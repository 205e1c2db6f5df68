# Networks that need one of the model's options, fitted with it and as plain binary ones.
# Run from the package's root: Rscript bench/extensions.R [networks]

source("bench/scenarios.R")

n_nodes <- 150
partitions <- function(n) replicate(n, equal_communities(n_nodes, 3), simplify = FALSE)
thrice <- function(x) rep(list(x), 3)
flat <- function(rate) thrice(matrix(rate, 3, 3))

direction_only <- function() {
  cycle <- matrix(0.06, 3, 3)
  cycle[cbind(1:3, c(2, 3, 1))] <- 0.16
  draw_network(c(8, 8), rep(partitions(1), 2), list(cycle, t(cycle)), directed = TRUE)
}

# Nearly every pair has a count, so the binary layers are almost complete.
counts_only <- function() {
  draw_network(
    c(6, 6, 6), partitions(3), thrice(two_rates(11, 10, 3)), family = "poisson"
  )
}

weights_only <- function(density, step) {
  draw_network(
    c(6, 6, 6), partitions(3), flat(density),
    family = "gaussian", weight_mean = thrice(two_rates(5 + step, 5, 3)), weight_sd = 1
  )
}

signs_only <- function() {
  draw_network(
    c(6, 6, 6), partitions(3), flat(0.1),
    family = "signed", positive_share = thrice(two_rates(0.75, 0.4, 3))
  )
}

planted <- function(...) planted_network(n_nodes, c(8, 8, 8), 3, 12, 18, ...)

hubs <- function(...) {
  pareto <- stats::runif(n_nodes)^(-1 / 2)
  planted(node_effects = pareto / mean(pareto), ...)
}

fourfold <- function() 2^stats::runif(24, -1, 1)

# Each case: how to draw it, and the options that it needs.
cases <- list(
  "direction only" = list(direction_only),
  "counts only" = list(counts_only, family = "poisson"),
  "weights only, sparse" = list(function() weights_only(0.1, 1), family = "gaussian"),
  "weights only, faint" = list(function() weights_only(0.1, 0.6), family = "gaussian"),
  "weights only, complete" = list(function() weights_only(1, 0.3), family = "gaussian"),
  "signs only" = list(signs_only, family = "signed"),
  "hubs" = list(hubs, degree_corrected = TRUE),
  "hubs, counts" = list(
    function() hubs(family = "poisson"),
    family = "poisson", degree_corrected = TRUE
  ),
  "fourfold density" = list(
    function() planted(layer_scale = fourfold()),
    layer_effects = TRUE
  ),
  "30% missing" = list(function() planted(absent_share = 0.3), absent = "unobserved"),
  "directed, hubs, density, missing" = list(
    function() hubs(directed = TRUE, layer_scale = fourfold(), absent_share = 0.3),
    degree_corrected = TRUE, layer_effects = TRUE, absent = "unobserved"
  )
)

as_plain <- function(layer) {
  ends <- igraph::as_edgelist(layer, names = FALSE)
  plain <- igraph::make_graph(t(ends), n = igraph::vcount(layer), directed = FALSE)
  igraph::vertex_attr(plain) <- igraph::vertex_attr(layer)
  igraph::simplify(plain)
}

scores <- function(network, fit) {
  c(
    strata = nmi(network$strata, layer_strata(fit)),
    communities = community_nmi(network, fit),
    right_s = max(layer_strata(fit)) == max(network$strata),
    right_k = all(vapply(coef(fit), nrow, integer(1)) == 3)
  )
}

n_networks <- as.integer(c(commandArgs(TRUE), 10)[1])
results <- t(vapply(cases, function(case) {
  colMeans(over_seeds(n_networks, function() {
    network <- case[[1]]()
    time <- seconds(fit <- do.call(smlsbm, c(list(network$layers), case[-1])))
    plain <- smlsbm(lapply(network$layers, as_plain))
    c(scores(network, fit), seconds = time, plain = scores(network, plain))
  }))
}, numeric(9)))
print_table("With the option, and as plain binary layers", results, digits = 2)
