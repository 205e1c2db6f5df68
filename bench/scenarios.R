# The synthetic scenarios, and the scores that the benchmarks share.

library(smlsbm)

# "Gap" is N (p_in - p_out), for equally large communities.
planted_rates <- function(n_nodes, n_communities, degree, gap) {
  outer_rate <- (degree - gap / n_communities) / n_nodes
  two_rates(outer_rate + gap / n_nodes, outer_rate, n_communities)
}

two_rates <- function(inner, outer, size = 4) {
  matrix(outer, size, size) + diag(inner - outer, size)
}

equal_communities <- function(n_nodes, n_communities) {
  sample(rep_len(seq_len(n_communities), n_nodes))
}

# A truth and its layers, which come in random order.
draw_network <- function(layers_per_stratum, communities, rates, ...) {
  strata <- rep(seq_along(layers_per_stratum), layers_per_stratum)
  strata <- strata[sample.int(length(strata))]
  layers <- sample_smlsbm(strata, communities, rates, ...)
  list(layers = layers, strata = strata, communities = communities, rates = rates)
}

# Strata with the same number in `partitions` have the same communities.
planted_network <- function(n_nodes, layers_per_stratum, n_communities, degree, gaps,
                            partitions = seq_along(layers_per_stratum), ...) {
  n_communities <- rep_len(n_communities, length(layers_per_stratum))
  communities <- lapply(n_communities, equal_communities, n_nodes = n_nodes)[partitions]
  rates <- Map(planted_rates, n_nodes, n_communities, degree, gaps)
  draw_network(layers_per_stratum, communities, rates, ...)
}

three <- function(third = two_rates(0.25, 0.125)) {
  communities <- replicate(3, equal_communities(128, 4), simplify = FALSE)
  rates <- list(two_rates(0.6, 0.0083), two_rates(0.4, 0.075), third)
  draw_network(c(10, 10, 10), communities, rates)
}

two <- function(n_layers, gap) {
  planted_network(128, rep(n_layers / 2, 2), 4, 16, c(10, gap), partitions = c(1, 1))
}

faint <- function() planted_network(128, c(10, 10, 10), 4, 16, 12)

uneven <- function() {
  planted_network(150, c(20, 6, 3, 1), c(2, 3, 5, 4), 12, c(12, 18, 30, 36))
}

one <- function() planted_network(128, 20, 4, 16, 14)

no_communities <- function() planted_network(128, 20, 1, 16, 0)

large <- function(n_nodes = 100000) planted_network(n_nodes, c(10, 10, 10), 8, 10, 30)

many <- function(per_stratum = 100) planted_network(200, rep(per_stratum, 20), 4, 16, 24)

# 2 I / (H + H'), and 1 if neither labelling has more than one class.
nmi <- function(a, b) {
  entropy <- function(counts) -sum(counts * log(counts / sum(counts)), na.rm = TRUE)
  joint <- table(a, b)
  margins <- entropy(rowSums(joint)) + entropy(colSums(joint))
  if (margins == 0) 1 else 2 * (margins - entropy(joint)) / margins
}

# The mean over layers of score(true stratum, fitted stratum).
mean_over_layers <- function(network, fit, score) {
  pairs <- as.data.frame(table(true = network$strata, fitted = layer_strata(fit)))
  pairs <- pairs[pairs$Freq > 0, ]
  scores <- mapply(score, as.integer(pairs$true), as.integer(pairs$fitted))
  stats::weighted.mean(scores, pairs$Freq)
}

community_nmi <- function(network, fit) {
  found <- node_communities(fit)
  mean_over_layers(network, fit, function(true, fitted) {
    nmi(network$communities[[true]][as.integer(rownames(found))], found[, fitted])
  })
}

# Each layer's likeliest stratum under the true parameters of a binary network.
oracle_strata <- function(network) {
  all_ends <- lapply(network$layers, igraph::as_edgelist, names = FALSE)
  log_likelihoods <- mapply(function(communities, rates) {
    sizes <- tabulate(communities, nrow(rates))
    pairs <- outer(sizes, sizes) - diag(sizes, nrow(rates))
    vapply(all_ends, function(ends) {
      blocks <- cbind(communities[ends[, 1]], communities[ends[, 2]])
      sum(stats::qlogis(rates)[blocks]) + sum(pairs * log1p(-rates)) / 2
    }, numeric(1))
  }, network$communities, network$rates)
  max.col(matrix(log_likelihoods, length(network$layers)), ties.method = "first")
}

adjacency_matrices <- function(layers) {
  lapply(layers, function(layer) as.matrix(igraph::as_adjacency_matrix(layer)))
}

kmeans_strata <- function(network) {
  entries <- sapply(adjacency_matrices(network$layers), function(x) x[upper.tri(x)])
  # Any square root of the Gram matrix keeps the distances, and makes k-means quick.
  points <- t(chol(as.matrix(Matrix::crossprod(Matrix::Matrix(entries, sparse = TRUE)))))
  stats::kmeans(points, max(network$strata), nstart = 20, iter.max = 50)$cluster
}

seconds <- function(code) system.time(code)[["elapsed"]]

# One row for each of `n` seeded runs of `measure`.
over_seeds <- function(n, measure) {
  do.call(rbind, lapply(seq_len(n), function(seed) {
    set.seed(seed)
    measure()
  }))
}

print_table <- function(title, table, digits = 3) {
  cat("\n##", title, "\n")
  print(knitr::kable(table, digits = digits))
}

body_site_files <- function() {
  folder <- file.path(Sys.getenv("SMLSBM_DATA"), "hmp")
  if (!dir.exists(folder)) stop("Set SMLSBM_DATA to the folder of reference data.")
  file.path(folder, c("HumanMicrobiome_multiplex.edges", "layers.tsv"))
}

body_sites <- function() {
  files <- body_site_files()
  read_multiplex(files[1], layers = files[2], min_layers = 2)
}

# The two-phase algorithm warns when it cycles, which the scores already reflect.
fit_quietly <- function(...) suppressWarnings(smlsbm(...), "smlsbm_warning")

# The paper's error in pi: the l2 norm over the lower triangle, averaged over layers, for
# the best matching of the four communities.
rate_error <- function(network, fit) {
  orders <- as.matrix(expand.grid(rep(list(1:4), 4)))
  orders <- orders[apply(orders, 1, anyDuplicated) == 0, ]
  estimates <- coef(fit)
  mean_over_layers(network, fit, function(true, fitted) {
    min(apply(orders, 1, function(order) {
      errors <- estimates[[fitted]][order, order] - network$rates[[true]]
      sqrt(sum(errors[lower.tri(errors, diag = TRUE)]^2))
    }))
  })
}

# The scenarios with two or more strata, as calls that draw them.
strata_scenarios <- alist(
  three(), faint(), uneven(), two(10, 16), two(10, 20), two(100, 4), two(100, 6),
  two(100, 14), two(100, 16), two(10, 4), two(10, 14), two(100, 12)
)

# One row for each scenario: the mean of measure(network) over `n` networks.
over_scenarios <- function(scenarios, n, measure) {
  rows <- lapply(scenarios, function(scenario) {
    colMeans(over_seeds(n, function() measure(eval(scenario))))
  })
  structure(
    do.call(rbind, rows), dimnames = list(as.character(scenarios), names(rows[[1]]))
  )
}
