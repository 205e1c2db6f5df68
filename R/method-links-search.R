# Finds a layer's likeliest non-edges without visiting all pairs.
#
# Pairs that another layer has are few enough to score one by one. The best of the rest
# lie in the corner of some block, once its nodes are sorted from most to least active.

likeliest_non_edges <- function(context, n, observed) {
  others <- context$others
  is_wanted <- context$unobserved[others$from] | context$unobserved[others$to]
  is_wanted <- xor(is_wanted, observed) & !is_edge(context$other_keys, context)
  seen_elsewhere <- list(from = others$from[is_wanted], to = others$to[is_wanted])
  best <- rank_pairs(score_pairs(seen_elsewhere, context), n)

  seen <- !context$unobserved
  if (observed) {
    return(search_blocks(best, seen, seen, context, n))
  }
  best <- search_blocks(best, !seen, TRUE, context, n)
  if (is_directed(context$fit$layers)) {
    best <- search_blocks(best, seen, !seen, context, n)
  }
  best
}

is_edge <- function(keys, context) !is.na(match_sorted(keys, context$layer_keys))

# Improves `best` with the pairs from the nodes that `send` to those that `receive`.
search_blocks <- function(best, send, receive, context, n) {
  senders <- ranked_members(send, 1, context)
  receivers <- ranked_members(receive, 2, context)
  blocks <- expand.grid(sender = seq_along(senders), receiver = seq_along(receivers))
  first <- function(members) vapply(members, `[`, integer(1), 1)
  corners <- list(
    from = first(senders)[blocks$sender], to = first(receivers)[blocks$receiver]
  )
  highest <- score_pairs(corners, context)$rate
  for (b in order(-highest)) {
    # The margin allows for the order in which a rate's factors were multiplied.
    if (nrow(best) >= n && highest[b] * (1 + 1e-12) < best$rate[n]) {
      break
    }
    found <- best_in_block(
      senders[[blocks$sender[b]]], receivers[[blocks$receiver[b]]], context, n
    )
    best <- rank_pairs(rbind(best, found[!found$key %in% best$key, ]), n)
  }
  best
}

# The chosen nodes of each community, the most active first.
ranked_members <- function(chosen, side, context) {
  fit <- context$fit
  effects <- fit$node_effects[[context$stratum]][, side] %||% numeric(context$n_nodes)
  nodes <- order(-effects, -context$degrees)
  nodes <- nodes[rep_len(chosen, context$n_nodes)[nodes]]
  unname(split(nodes, fit$communities[nodes, context$stratum]))
}

# The block's best `n` pairs among those that no layer of the stratum has.
best_in_block <- function(senders, receivers, context, n) {
  n_cells <- as.numeric(length(senders)) * length(receivers)
  depth <- min(4 * n, n_cells)
  repeat {
    cells <- score_pairs(corner_pairs(senders, receivers, depth, context), context)
    cells <- cells[utils::head(order(-cells$rate, -cells$activity, cells$key), depth), ]
    is_new <- cells$from != cells$to & cells$support == 0 & !duplicated(cells$key) &
      !is_edge(cells$key, context)
    if (sum(is_new) >= n || depth == n_cells) {
      return(utils::head(cells[is_new, ], n))
    }
    depth <- min(4 * depth, n_cells)
  }
}

# The cell in row i and column j has i * j cells that are at least as good, so the best
# `depth` cells are among those with i * j <= depth.
corner_pairs <- function(senders, receivers, depth, context) {
  rows <- seq_len(min(length(senders), depth))
  widths <- pmin(depth %/% rows, length(receivers))
  from <- rep(senders[rows], widths)
  to <- receivers[sequence(widths)]
  if (is_directed(context$fit$layers)) {
    return(list(from = from, to = to))
  }
  list(from = pmin(from, to), to = pmax(from, to))
}
