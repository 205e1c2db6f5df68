# Draws the tables that bench/paper.R writes, for that script and for the vignette.

method_labels <- c(
  single = "One model for all", layerwise = "One for each layer",
  kmeans = "k-means", two_phase = "Two-phase", joint = "Joint", oracle = "Oracle"
)

method_colours <- stats::setNames(
  c("#999999", "#56B4E9", "#009E73", "#E69F00", "#0072B2", "#000000"), method_labels
)

measure_labels <- c(
  error = "Error in block rates", strata = "Strata NMI",
  iterations = "Iterations", communities = "Community NMI"
)

relabel <- function(x, labels) droplevels(factor(labels[x], labels))

draw_means <- function(table, mapping) {
  table$method <- relabel(table$method, method_labels)
  table$measure <- relabel(table$measure, measure_labels)
  ggplot2::ggplot(table, mapping) +
    ggplot2::aes(colour = .data$method) +
    ggplot2::scale_colour_manual(NULL, values = method_colours) +
    ggplot2::theme_bw() +
    ggplot2::theme(
      legend.position = "bottom", panel.grid.minor = ggplot2::element_blank()
    )
}

draw_figure_3 <- function(table) {
  table$version <- relabel(table$version, c(
    caption = "Third stratum (0.25, 0.125)", text = "Third stratum (0.125, 0.167)"
  ))
  draw_means(table, ggplot2::aes(
    .data$mean, .data$method,
    xmin = .data$mean - .data$se, xmax = .data$mean + .data$se
  )) +
    ggplot2::geom_pointrange(show.legend = FALSE) +
    ggplot2::facet_grid(version ~ measure, scales = "free_x") +
    ggplot2::expand_limits(x = 0) +
    ggplot2::labs(x = NULL, y = NULL)
}

draw_figure_4 <- function(table) {
  table$layers <- relabel(
    paste(table$layers), c("10" = "10 layers", "100" = "100 layers")
  )
  draw_means(table, ggplot2::aes(
    .data$gap, .data$mean,
    ymin = .data$mean - .data$se, ymax = .data$mean + .data$se
  )) +
    ggplot2::geom_vline(xintercept = 10, linetype = "dotted") +
    ggplot2::geom_line() +
    ggplot2::geom_pointrange(size = 0.15) +
    ggplot2::facet_grid(measure ~ layers, scales = "free_y") +
    ggplot2::labs(x = "Gap of the second stratum; the first has 10", y = NULL)
}
