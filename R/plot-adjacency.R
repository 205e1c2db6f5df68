plot_adjacency <- function(fit, strata = NULL, layers = NULL) {
  members <- adjacency_layers(fit, strata, layers)
  shown <- unname(fit$strata[vapply(members, `[`, integer(1), 1)])
  n_bins <- adjacency_bins(fit, unlist(members))
  panels <- unlist(lapply(members, stratum_pictures, fit, n_bins), recursive = FALSE)
  part <- function(name) {
    rows <- stack_rows(panels, `[[`, name)
    rows$stratum <- factor(rows$stratum, shown, paste("Stratum", shown))
    rows
  }
  cells <- part("cells")
  is_binary <- fit$model$family == "bernoulli" && n_bins == n_nodes(fit$layers)
  n_slots <- max(lengths(members)) + 1

  ggplot2::ggplot(cells) +
    ggplot2::geom_raster(ggplot2::aes(.data$column, -.data$row, fill = .data$value)) +
    unobserved_bands(part("gaps"), n_bins) +
    picture_frames(part("frame"), part("borders"), n_bins, max(n_slots, length(shown))) +
    entry_scale(cells$value, if (n_bins < n_nodes(fit$layers)) "Mean\nentry" else "Entry") +
    picture_grid(length(shown), n_slots, n_bins) +
    (if (is_binary) ggplot2::guides(fill = "none")) +
    plot_words(
      "Simulated and observed layers",
      adjacency_notes(fit, members, n_bins),
      if (nrow(part("gaps")) > 0) "Grey nodes were not observed.",
      if (is.null(layers)) strata_note(fit, shown)
    )
}

# The positions of the layers to draw, in one vector for each stratum.
adjacency_layers <- function(fit, strata, layers) {
  if (is.null(layers)) {
    members <- split(seq_along(fit$strata), fit$strata)
    return(unname(lapply(members[choose_strata(fit, strata, most = 8)], utils::head, 3)))
  }
  if (!is.null(strata)) {
    stop_smlsbm("Give {.arg strata} or {.arg layers}, not both.")
  }
  positions <- choose_layers(fit, layers)
  unname(split(positions, fit$strata[positions]))
}

# One cell for each pair, unless that is finer than a panel can show or slow to draw.
adjacency_bins <- function(fit, positions) {
  n_edges <- sum(as.numeric(edge_counts(fit$layers)[positions]))
  size <- n_nodes(fit$layers)
  if (size <= 300 && n_edges <= 1e5) size else min(size, 60)
}

# A simulated twin of the first of the layers at `positions`, then those layers.
stratum_pictures <- function(positions, fit, n_bins) {
  stratum <- fit$strata[[positions[1]]]
  communities <- fit$communities[, stratum]
  bins <- ceiling(order(order(communities)) * n_bins / length(communities))
  ends <- cumsum(tabulate(communities)) * n_bins / length(communities)
  borders <- if (length(ends) <= 30) ends[ends < n_bins] + 0.5 else numeric()
  layers <- c(list(simulate_layer(fit, positions[1])), layer_list(fit$layers)[positions])
  titles <- c("Simulated", names(fit$strata)[positions])

  lapply(seq_along(layers), function(slot) {
    observed <- tabulate(bins[!is_unobserved(fit, positions[max(slot - 1, 1)])], n_bins)
    parts <- list(
      cells = binned_entries(layers[[slot]], fit, bins, observed),
      gaps = data.frame(at = which(observed == 0)),
      borders = data.frame(at = borders),
      frame = data.frame(title = titles[slot])
    )
    lapply(parts, function(part) {
      cbind(part, stratum = rep(stratum, nrow(part)), slot = rep(slot, nrow(part)))
    })
  })
}

# The mean entry between each two bins, of which `observed` counts the observed nodes.
# Empty cells are left out, but for the diagonal, which keeps the raster's grid even.
binned_entries <- function(layer, fit, bins, observed) {
  totals <- as.matrix(Matrix::sparseMatrix(
    bins[layer$from], bins[layer$to],
    x = edge_entries(layer, fit$model), dims = rep(length(observed), 2)
  ))
  if (!is_directed(fit$layers)) {
    totals <- totals + t(totals)
  }
  pairs <- outer(observed, observed) - diag(observed, length(observed))
  drawn <- which(totals != 0 | row(totals) == col(totals))
  data.frame(
    row = row(totals)[drawn], column = col(totals)[drawn],
    value = totals[drawn] / pmax(pairs[drawn], 1)
  )
}

unobserved_bands <- function(gaps, n_bins) {
  across <- cbind(gaps, list2DF(list(
    left = rep(0.5, nrow(gaps)), right = rep(n_bins + 0.5, nrow(gaps)),
    top = gaps$at - 0.5, bottom = gaps$at + 0.5
  )))
  down <- across
  down[c("left", "right", "top", "bottom")] <- across[c("top", "bottom", "left", "right")]
  ggplot2::geom_rect(
    ggplot2::aes(
      xmin = .data$left, xmax = .data$right, ymin = -.data$bottom, ymax = -.data$top
    ),
    rbind(across, down),
    fill = "grey88"
  )
}

# Each picture's outline, title and borders between communities.
picture_frames <- function(frames, borders, n_bins, n_across) {
  end <- n_bins + 0.5
  frames$title <- two_lines(frames$title, width = max(round(110 / max(n_across, 5)), 8))
  frames$colour <- ifelse(frames$slot == 1, alert_colour, muted_ink)
  line <- function(mapping) {
    ggplot2::geom_segment(mapping, borders, colour = ink, alpha = 0.3, linewidth = 0.15)
  }
  list(
    line(ggplot2::aes(.data$at, -0.5, xend = .data$at, yend = -end)),
    line(ggplot2::aes(0.5, -.data$at, xend = end, yend = -.data$at)),
    ggplot2::geom_rect(
      ggplot2::aes(xmin = 0.5, xmax = end, ymin = -end, ymax = -0.5), frames,
      fill = NA, colour = frames$colour, linewidth = 0.35
    ),
    ggplot2::geom_text(
      ggplot2::aes(0.5, 0.04 * n_bins - 0.5, label = .data$title), frames,
      colour = ink, hjust = 0, vjust = 0, lineheight = 0.85,
      size = if (n_across > 5) 2.3 else 2.7
    )
  )
}

# Names on one or two lines of `width`, broken after a separator where there is one.
two_lines <- function(names, width) {
  names <- shorten(names, 2 * width)
  vapply(names, function(name) {
    if (nchar(name, "width") <= width) {
      return(name)
    }
    breaks <- gregexpr("[ _.-]", name)[[1]]
    breaks <- breaks[breaks <= width & breaks >= max(nchar(name) - width - 2, 1)]
    at <- if (length(breaks) > 0) max(breaks) else nchar(strtrim(name, width))
    paste0(substr(name, 1, at), "\n", substring(name, at + 1))
  }, character(1), USE.NAMES = FALSE)
}

# The longer side of the grid runs across the page.
picture_grid <- function(n_strata, n_slots, n_bins) {
  by_rows <- n_strata <= n_slots
  headroom <- if (max(n_strata, n_slots) > 5 || n_strata > 3) 0.3 else 0.2
  list(
    ggplot2::facet_grid(
      if (by_rows) stratum ~ slot else slot ~ stratum,
      switch = "y"
    ),
    ggplot2::coord_fixed(
      xlim = 0.5 + c(0, n_bins), ylim = c(-n_bins, headroom * n_bins) - 0.5,
      expand = FALSE, clip = "off"
    ),
    canvas_theme(),
    blank(if (by_rows) "strip.text.x" else c("strip.text.y", "strip.text.y.left"))
  )
}

adjacency_notes <- function(fit, members, n_bins) {
  n_drawn <- length(unlist(members))
  n_layers <- sum(fit$strata %in% fit$strata[unlist(members)])
  c(
    "Nodes are in the order of each stratum's communities.",
    if (is_directed(fit$layers)) "Rows send.",
    if (n_bins < n_nodes(fit$layers)) {
      paste("The", format_count(n_nodes(fit$layers)), "nodes are in", n_bins, "bins.")
    },
    if (n_drawn < n_layers) {
      paste(
        "Showing", n_drawn, "of these strata's", format_count(n_layers),
        "layers; choose with `layers`."
      )
    }
  )
}
