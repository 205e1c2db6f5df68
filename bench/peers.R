# Other packages' answers to the same questions. Each gives NULL if it is not installed.

# One core is the faster setting at these sizes, because blockmodels forks for each model.
blockmodels_on_each <- function(layers) {
  utils::capture.output(for (adjacency in adjacency_matrices(layers)) {
    blockmodels::BM_bernoulli(
      "SBM_sym", adjacency,
      verbosity = 0, plotting = "", ncores = 1
    )$estimate()
  })
}

# It chooses the number of clusters, and does not use the nodes' identities.
graphclust_strata <- function(network) {
  if (requireNamespace("graphclust", quietly = TRUE)) {
    layers <- adjacency_matrices(network$layers)
    graphclust::graphClustering(layers, nbCores = 1)$graphGroups
  }
}

# The tensor method TWIST, given the true numbers of strata and of communities.
rmultinet_strata <- function(network) {
  if (requireNamespace("rMultiNet", quietly = TRUE)) {
    tensor <- rTensor::as.tensor(simplify2array(adjacency_matrices(network$layers)))
    n_strata <- max(network$strata)
    size <- max(unlist(network$communities))
    rank <- n_strata * size - n_strata + 1
    start <- rMultiNet::InitializationMMSBM(tensor, c(rank, rank, n_strata))
    utils::capture.output(
      embedding <- rMultiNet::PowerIteration(tensor, c(rank, rank, n_strata), "TWIST", start)
    )
    stats::kmeans(embedding[[3]], n_strata, nstart = 20)$cluster
  }
}
