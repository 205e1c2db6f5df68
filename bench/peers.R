# Other packages' answers to the same questions.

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
  layers <- adjacency_matrices(network$layers)
  utils::capture.output(fit <- suppressMessages(graphclust::graphClustering(layers)))
  fit$graphGroups
}

# The tensor method TWIST, given the true numbers of strata and of communities.
rmultinet_strata <- function(network) {
  tensor <- rTensor::as.tensor(simplify2array(adjacency_matrices(network$layers)))
  n_strata <- max(network$strata)
  size <- max(unlist(network$communities))
  start <- rMultiNet::InitializationMMSBM(tensor, n_strata, size)
  utils::capture.output(embeddings <- suppressMessages(
    rMultiNet::PowerIteration(tensor, n_strata, size, U_0_list = start)
  ))
  stats::kmeans(embeddings[[2]], n_strata, nstart = 20)$cluster
}
