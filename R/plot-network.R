most_network_nodes <- 400
most_network_edges <- 1500

# With the colours, these shapes tell 24 communities apart.
community_shapes <- c(16, 17, 15)

plot_network <- function(fit, strata = NULL) {
  shown <- choose_strata(fit, strata, most = 12)
  drawn <- fit_on_nodes(fit, best_connected(fit, shown))
  graphs <- lapply(shown, function(s) mean_edges(drawn, which(fit$strata == s)))
  layout <- common_layout(graphs, drawn$communities[, shown, drop = FALSE])
  over_panels <- function(make) {
    rows <- stack_rows(seq_along(shown), function(i) make(graphs[[i]], shown[i]))
    rows$panel <- stratum_panels(rows$stratum, shown, fit)
    rows
  }
  edges <- over_panels(function(graph, s) network_edges(graph, s, layout))
  nodes <- over_panels(function(graph, s) network_nodes(graph, s, layout, drawn))
  # Among a sample of the nodes, having no edge says nothing.
  nodes$is_linked <- nodes$is_linked | nrow(layout) < n_nodes(fit$layers)
  columns <- panel_columns(length(shown))
  edges$opacity <- edges$opacity * min(2.5 / columns, 1)

  ggplot2::ggplot(nodes, ggplot2::aes(.data$x, .data$y)) +
    edge_lines(edges, is_directed(fit$layers)) +
    node_points(nodes, size = min(40 / sqrt(nrow(layout) * max(columns, 2)^1.5), 3)) +
    ggplot2::facet_wrap("panel", ncol = columns, drop = FALSE) +
    ggplot2::coord_fixed() +
    canvas_theme() +
    plot_words(
      "The network of each stratum",
      network_notes(fit, graphs, nodes),
      strata_note(fit, shown)
    )
}

best_connected <- function(fit, shown) {
  size <- n_nodes(fit$layers)
  degrees <- numeric(size)
  for (layer in layer_list(fit$layers)[fit$strata %in% shown]) {
    degrees <- degrees + node_degrees(layer, size)
  }
  sort(utils::head(order(-degrees), most_network_nodes))
}

# Nodes attract each other by their edges and by their shared communities. Both pulls are
# scaled for each node, so that hubs do not collapse and loose nodes do not drift off.
common_layout <- function(graphs, communities) {
  size <- nrow(communities)
  linked <- together <- matrix(0, size, size)
  for (s in seq_along(graphs)) {
    ends <- cbind(graphs[[s]]$from, graphs[[s]]$to)
    linked[ends] <- linked[ends] + graphs[[s]]$n_layers
    same <- outer(communities[, s], communities[, s], `==`)
    same[is.na(same)] <- FALSE
    together <- together + same / pmax(rowSums(same), 1)
  }
  per_node <- function(x) x / sqrt(outer(rowSums(x), rowSums(x)) + 1e-9)
  pull <- per_node(linked + t(linked)) + per_node(together^2) + 0.1 / size
  pairs <- which(upper.tri(pull), arr.ind = TRUE)
  graph <- igraph::make_graph(c(t(pairs)), n = size, directed = FALSE)
  igraph::layout_with_fr(graph, weights = pull[pairs], niter = 300)
}

# The strongest edges come last, to be drawn on top. Ties are cut at random, because the
# order of the nodes often follows their communities.
network_edges <- function(graph, stratum, layout) {
  ranks <- order(abs(graph$mean), stats::runif(nrow(graph)))
  graph <- graph[utils::tail(ranks, most_network_edges), ]
  data.frame(
    stratum = rep(stratum, nrow(graph)),
    x = layout[graph$from, 1], y = layout[graph$from, 2],
    xend = layout[graph$to, 1], yend = layout[graph$to, 2],
    opacity = min(10 / sqrt(nrow(graph)), 0.7) *
      (0.15 + 0.85 * abs(graph$mean) / max(abs(graph$mean), 1e-300)),
    is_negative = graph$mean < 0
  )
}

network_nodes <- function(graph, stratum, layout, fit) {
  nodes <- data.frame(
    stratum = stratum, node = node_names(fit$layers), x = layout[, 1], y = layout[, 2],
    community = unname(fit$communities[, stratum]),
    is_linked = has_edge(graph, nrow(layout))
  )
  nodes[!is.na(nodes$community), ]
}

edge_lines <- function(edges, directed) {
  lines <- function(rows, colour) {
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$xend, yend = .data$yend, alpha = .data$opacity), rows,
      colour = colour, linewidth = 0.2,
      arrow = if (directed) ggplot2::arrow(12, ggplot2::unit(2.2, "mm"), type = "closed")
    )
  }
  list(
    lines(edges[!edges$is_negative, ], "grey30"),
    lines(edges[edges$is_negative, ], alert_colour),
    ggplot2::scale_alpha_identity()
  )
}

node_points <- function(nodes, size) {
  n_styles <- length(group_colours) * length(community_shapes)
  nodes$style <- factor(pmin(nodes$community, n_styles + 1))
  nodes$size <- size * ifelse(nodes$is_linked, 1, 0.6)
  used <- as.integer(levels(nodes$style))
  labels <- c(seq_len(n_styles), paste0(n_styles + 1, "+"))[used]
  colours <- c(rep_len(group_colours, n_styles), other_colour)
  shapes <- c(rep(community_shapes, each = length(group_colours)), 18)
  list(
    ggplot2::geom_point(
      ggplot2::aes(
        colour = .data$style, shape = .data$style, size = .data$size,
        alpha = ifelse(.data$is_linked, 1, 0.35)
      ),
      nodes
    ),
    ggplot2::scale_size_identity(),
    ggplot2::scale_colour_manual(
      name = "Community", values = colours[used], labels = labels,
      guide = ggplot2::guide_legend(override.aes = list(size = 2.5))
    ),
    ggplot2::scale_shape_manual(
      name = "Community", values = shapes[used], labels = labels
    )
  )
}

network_notes <- function(fit, graphs, nodes) {
  n_drawn <- min(n_nodes(fit$layers), most_network_nodes)
  c(
    "Each node has one place in all panels; each stratum numbers its own communities.",
    "Darker edges are stronger on average over the layers.",
    if (any(unlist(lapply(graphs, `[[`, "mean")) < 0)) "Orange edges are negative.",
    if (!all(nodes$is_linked)) "Faint nodes have no edge in the panel.",
    if (nrow(nodes) < n_drawn * length(graphs)) "Unobserved nodes are left out.",
    if (n_drawn < n_nodes(fit$layers)) {
      paste(
        "Showing the", n_drawn, "best connected of", format_count(n_nodes(fit$layers)),
        "nodes."
      )
    },
    if (any(vapply(graphs, nrow, integer(1)) > most_network_edges)) {
      paste("A panel shows its", format_count(most_network_edges), "strongest edges.")
    }
  )
}
