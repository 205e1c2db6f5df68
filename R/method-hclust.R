#' The merge tree of the layers
#'
#' Cutting the tree into the fitted number of strata gives the fitted strata. Both levels
#' use average linkage.
#'
#' * Up to height 1, the layers of each stratum join. Their distance is one minus the
#'   correlation of their adjacency matrices, and at most 1.
#' * Above that the strata join, those that share a partition first. Their distance is the
#'   log likelihood that their layers lose, for each edge, under each other's model; it is
#'   scaled to end at height 2.
#'
#' @param x An `smlsbm` object with two or more layers.
#' @param ... Must be empty.
#' @return An object of class [hclust][stats::hclust].
#' @examples
#' fit <- smlsbm(correlation_layers(airway_swabs$counts, airway_swabs$samples$group))
#' tree <- as.hclust(fit)
#' cutree(tree, k = max(layer_strata(fit)))
#' @importFrom stats as.hclust
#' @export
as.hclust.smlsbm <- function(x, ...) {
  check_no_dots(...)
  validate_fit(x)
  if (length(x$strata) < 2) {
    stop_smlsbm("A merge tree needs two or more layers, and this fit has one.")
  }
  check_dense_size(
    2 * length(x$strata)^2, "The distances between the layers", "Use `layer_strata()`."
  )
  distances <- stratum_distances(x)[x$strata, x$strata]
  for (members in split(seq_along(x$strata), x$strata)) {
    correlations <- layer_correlations(x$layers[members], x$model)
    distances[members, members] <- 1 - pmax(correlations, 0)
  }
  dimnames(distances) <- list(names(x$strata), names(x$strata))
  tree <- stats::hclust(stats::as.dist(distances), method = "average")
  tree$height <- cummax(tree$height) # rounding can put tied heights out of order
  tree$call <- NULL
  tree
}

layer_correlations <- function(layers, model) {
  threads <- usable_threads(getOption("smlsbm.threads", 2L))
  cpp_layer_correlations(core_data(layers, model), threads)
}

stratum_distances <- function(fit) {
  own <- fit$layer_scores[cbind(seq_along(fit$strata), fit$strata)]
  edges <- as.vector(rowsum(as.numeric(edge_counts(fit$layers)), fit$strata))
  losses <- pmax(rowsum(own - fit$layer_scores, fit$strata), 0)
  losses <- (losses + t(losses)) / (outer(edges, edges, `+`) + 1)
  shares <- outer(fit$partitions, fit$partitions, `==`)
  losses[!shares] <- losses[!shares] + 1.01 * max(losses[shares]) + 1e-9
  1.1 + 0.9 * losses / max(losses, 1e-9)
}
