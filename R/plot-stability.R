most_stability_layers <- 400

#' @rdname strata_stability
#' @export
plot.smlsbm_stability <- function(x, ...) {
  check_no_dots(...)
  check_stability(x)
  shown <- stability_order(x)
  strata <- attr(x, "strata")[shown]
  shares <- x[shown, shown, drop = FALSE]
  cells <- data.frame(row = c(row(shares)), column = c(col(shares)), share = c(shares))

  ggplot2::ggplot(cells) +
    ggplot2::geom_raster(ggplot2::aes(.data$column, .data$row, fill = .data$share)) +
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$first - 0.5, xmax = .data$last + 0.5,
        ymin = .data$first - 0.5, ymax = .data$last + 0.5
      ),
      value_runs(strata),
      fill = NA, colour = group_colours[2],
      linewidth = if (length(shown) > 100) 0.4 else 0.8
    ) +
    entry_scale(c(0, 1), "Share\nof fits") +
    stability_axes(strata) +
    plot_words(
      "How often layers share a stratum",
      paste0("From ", count_of(attr(x, "n"), "fit"), " to subsets of the nodes."),
      "The fitted strata are outlined.",
      if (length(shown) < nrow(x)) {
        paste("Showing", length(shown), "of", format_count(nrow(x)), "layers.")
      }
    )
}

#' @rdname strata_stability
#' @export
autoplot.smlsbm_stability <- function(object, ...) plot.smlsbm_stability(object, ...)

check_stability <- function(x) {
  size <- length(attr(x, "strata"))
  if (!has_shape(x, size, size) || !are_rates(x) || any(x > 1)) {
    stop_smlsbm(
      "{.arg x} is not as {.fn strata_stability} left it.",
      i = "Plot the result before changing it."
    )
  }
}

# Each stratum's layers stay together, and those that often meet stand near each other.
stability_order <- function(x) {
  strata <- attr(x, "strata")
  shown <- evenly_spaced(order(strata), most_stability_layers)
  if (length(shown) < 3) {
    return(shown)
  }
  tree <- stats::hclust(stats::as.dist(1 - x[shown, shown]), method = "average")
  ranks <- order(tree$order)
  shown[order(stats::ave(as.numeric(ranks), strata[shown]), strata[shown], ranks)]
}

stability_axes <- function(strata) {
  axis <- layer_axis(strata)
  list(
    ggplot2::scale_x_continuous(NULL, breaks = axis$breaks, labels = axis$labels),
    ggplot2::scale_y_reverse(NULL, breaks = axis$breaks, labels = axis$labels),
    ggplot2::coord_fixed(expand = FALSE, clip = "off"),
    plot_theme(),
    blank("panel.grid.major"),
    ggplot2::theme(
      axis.text.x = layer_text(length(strata), angle = 90, hjust = 1, vjust = 0.5),
      axis.text.y = layer_text(length(strata)),
      panel.border = ggplot2::element_rect(fill = NA, colour = other_colour)
    )
  )
}
