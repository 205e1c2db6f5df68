# An alluvial diagram: a column of boxes for each stratum, and ribbons of nodes between.

most_boxes <- 20
box_half_width <- 0.09

plot_communities <- function(fit, strata = NULL, by = NULL) {
  shown <- choose_strata(fit, strata, most = 8)
  groups <- node_groups(fit, by, shown[1])
  columns <- community_columns(fit, shown)
  boxes <- stack_rows(seq_along(columns), column_boxes, columns)
  slices <- stack_rows(seq_along(columns), column_slices, columns, groups$of_node)

  ggplot2::ggplot(slices) +
    ribbon_shapes(columns, groups$of_node) +
    ggplot2::geom_rect(box_mapping(fill = .data$group)) +
    ggplot2::geom_rect(box_mapping(), boxes, fill = NA, colour = ink, linewidth = 0.25) +
    box_labels(boxes) +
    ggplot2::scale_fill_manual(
      name = groups$title, values = groups$colours, labels = groups$labels,
      limits = names(groups$colours)
    ) +
    ggplot2::scale_x_continuous(
      NULL,
      breaks = seq_along(shown), expand = c(0, 0.25),
      labels = paste0("Stratum", if (length(shown) > 5) "\n" else " ", shown)
    ) +
    ggplot2::scale_y_reverse(NULL, breaks = NULL, expand = c(0.015, 0)) +
    plot_theme() +
    blank("panel.grid.major") +
    plot_words(
      "How the nodes regroup between strata",
      "Boxes are communities, as tall as they have nodes. Ribbons follow the nodes.",
      if (any(boxes$label == "+")) "The box marked + pools the smallest communities.",
      if (any(boxes$label == "NA")) "NA holds the nodes that a stratum did not observe.",
      strata_note(fit, shown)
    )
}

# For each stratum, the nodes' boxes as a factor whose levels run from top to bottom. A
# box stands near where its nodes stood in the column before, so that few ribbons cross.
community_columns <- function(fit, shown) {
  columns <- list()
  for (stratum in shown) {
    communities <- unname(fit$communities[, stratum])
    labels <- c(seq_len(most_boxes), "+", "NA")
    codes <- pmin(communities, most_boxes + 1)
    codes[is.na(codes)] <- length(labels)
    boxes <- factor(labels[codes], labels[sort(unique(codes))])
    if (length(columns) > 0) {
      boxes <- stats::reorder(boxes, as.integer(columns[[length(columns)]]))
    }
    columns <- c(columns, list(boxes))
  }
  columns
}

# Where pieces of these sizes lie, as shares of a column's height. They are stacked in
# the order of `box` and then of `...`, with gaps between the boxes.
stack_pieces <- function(size, box, ...) {
  gap <- min(0.2 / max(nlevels(box) - 1, 1), 0.025)
  height <- size / sum(size) * (1 - gap * (nlevels(box) - 1))
  ranks <- order(box, ...)
  bottom <- cumsum(height[ranks])[order(ranks)] + gap * (as.integer(box) - 1)
  data.frame(top = bottom - height, bottom = bottom)
}

# The combinations of the factors in `...` that occur, with their numbers of nodes.
count_nodes <- function(...) {
  counts <- as.data.frame(table(...), responseName = "size")
  counts[counts$size > 0, ]
}

column_boxes <- function(x, columns) {
  boxes <- count_nodes(box = columns[[x]])
  data.frame(
    x = x, label = as.character(boxes$box), size = boxes$size,
    stack_pieces(boxes$size, boxes$box)
  )
}

column_slices <- function(x, columns, groups) {
  slices <- count_nodes(box = columns[[x]], group = groups)
  data.frame(
    x = x, community = as.character(slices$box), slices[c("group", "size")],
    stack_pieces(slices$size, slices$box, slices$group)
  )
}

# The outlines of the ribbons from column x to the next.
column_ribbons <- function(x, columns, groups) {
  flows <- count_nodes(from = columns[[x]], to = columns[[x + 1]], group = groups)
  left <- stack_pieces(flows$size, flows$from, flows$group, flows$to)
  right <- stack_pieces(flows$size, flows$to, flows$group, flows$from)
  along <- seq(0, 1, length.out = 20)
  eased <- (1 - cos(pi * along)) / 2
  curves <- function(side) outer(1 - eased, left[[side]]) + outer(eased, right[[side]])
  flow <- rep(seq_len(nrow(flows)), each = 2 * length(along))
  data.frame(
    x = x + box_half_width + (1 - 2 * box_half_width) * c(along, rev(along)),
    y = c(rbind(curves("top"), curves("bottom")[rev(seq_along(along)), , drop = FALSE])),
    ribbon = flow * length(columns) + x, group = flows$group[flow]
  )
}

ribbon_shapes <- function(columns, groups) {
  if (length(columns) > 1) {
    ggplot2::geom_polygon(
      ggplot2::aes(.data$x, .data$y, group = .data$ribbon, fill = .data$group),
      stack_rows(seq_len(length(columns) - 1), column_ribbons, columns, groups),
      alpha = 0.4, show.legend = FALSE
    )
  }
}

box_mapping <- function(...) {
  ggplot2::aes(
    xmin = .data$x - box_half_width, xmax = .data$x + box_half_width,
    ymin = .data$top, ymax = .data$bottom, ...
  )
}

box_labels <- function(boxes) {
  boxes$y <- (boxes$top + boxes$bottom) / 2
  labelled <- stack_rows(split(boxes, boxes$x), function(column) {
    column[has_room(column$y, column$size, gap = 0.022), ]
  })
  ggplot2::geom_text(
    ggplot2::aes(.data$x - box_half_width, .data$y, label = paste0(.data$label, " ")),
    labelled,
    hjust = 1, size = 2.6, colour = "black"
  )
}
