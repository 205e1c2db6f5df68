# Turns layers into the cells of their pictures, without a nodes x nodes matrix.

# More lines between communities than this would hide the cells.
most_borders <- 30

# A simulated twin of the first of the layers at `positions`, then those layers.
stratum_pictures <- function(positions, fit, most_bins) {
  stratum <- fit$strata[[positions[1]]]
  layers <- c(list(simulate_layer(fit, positions[1])), layer_list(fit$layers)[positions])
  titles <- c("Simulated", names(fit$strata)[positions])
  nodes <- pictured_nodes(layers, fit$communities[, stratum])
  n_bins <- min(most_bins, length(nodes))
  bins <- integer(n_nodes(fit$layers))
  bins[nodes] <- ceiling(seq_along(nodes) * n_bins / length(nodes))
  borders <- utils::head(value_runs(fit$communities[nodes, stratum])$last, -1)
  if (length(borders) > most_borders) {
    borders <- numeric()
  }

  lapply(seq_along(layers), function(slot) {
    observed <- tabulate(bins[!is_unobserved(fit, positions[max(slot - 1, 1)])], n_bins)
    gaps <- which(observed == 0)
    parts <- list(
      cells = binned_entries(layers[[slot]], fit, bins, observed),
      gaps = data.frame(start = (gaps - 1) / n_bins, end = gaps / n_bins),
      borders = data.frame(at = borders / length(nodes)),
      frame = data.frame(title = titles[slot], n_nodes = length(nodes))
    )
    lapply(parts, function(part) {
      cbind(part, stratum = rep(stratum, nrow(part)), slot = rep(slot, nrow(part)))
    })
  })
}

# In community order. Nodes with no edge would crowd the rest into a corner: in microbial
# networks most taxa live in one habitat only.
pictured_nodes <- function(layers, communities) {
  is_linked <- Reduce(`|`, lapply(layers, has_edge, length(communities)))
  nodes <- order(communities, na.last = NA)
  if (any(is_linked)) nodes[is_linked[nodes]] else nodes
}

# The mean entry between each two bins, where it is not 0. `observed` counts each bin's
# observed nodes.
binned_entries <- function(layer, fit, bins, observed) {
  totals <- as.matrix(Matrix::sparseMatrix(
    bins[layer$from], bins[layer$to],
    x = edge_entries(layer, fit$model), dims = rep(length(observed), 2)
  ))
  if (!is_directed(fit$layers)) {
    totals <- totals + t(totals)
  }
  pairs <- outer(observed, observed) - diag(observed, length(observed))
  drawn <- which(totals != 0)
  data.frame(
    row = row(totals)[drawn], column = col(totals)[drawn],
    side = rep(1 / length(observed), length(drawn)), value = totals[drawn] / pairs[drawn]
  )
}
