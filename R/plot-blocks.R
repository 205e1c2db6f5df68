most_block_communities <- 50

plot_blocks <- function(fit, strata = NULL, value = "estimate") {
  shown <- choose_strata(fit, strata, most = 12)
  value <- match_choice(
    value, c("estimate", "density", families[[fit$model$family]]$parameters)
  )
  cells <- stack_rows(shown, block_cells, fit, value)
  margins <- stack_rows(shown, block_margins, fit)
  cells$panel <- stratum_panels(cells$stratum, shown, fit)
  margins$panel <- stratum_panels(margins$stratum, shown, fit)
  columns <- panel_columns(length(shown))

  ggplot2::ggplot(cells) +
    ggplot2::geom_tile(
      ggplot2::aes(
        .data$x, .data$y,
        width = .data$side, height = .data$side, fill = .data$value
      ),
      colour = "grey88", linewidth = 0.15
    ) +
    cell_numbers(cells, columns) +
    size_bars(margins, columns) +
    entry_scale(cells$value, block_value_name(value, fit$model)) +
    ggplot2::facet_wrap("panel", ncol = columns) +
    ggplot2::coord_fixed(xlim = c(-0.08, 1.45), ylim = c(-1, 0.08), clip = "off") +
    canvas_theme() +
    plot_words(
      "Edges within and between communities",
      "Rows and columns are communities, and bars their numbers of nodes.",
      if (is_directed(fit$layers)) "Rows send.",
      if (any(n_communities(fit)[shown] > most_block_communities)) {
        paste("Only the", most_block_communities, "largest communities are drawn.")
      },
      strata_note(fit, shown)
    )
}

block_value_name <- function(value, model) {
  switch(value,
    estimate = entry_name(model),
    density = "Edges\nper pair",
    weight_mean = "Mean\nweight",
    weight_sd = "SD of\nweights",
    positive_share = "Share\npositive"
  )
}

# Every matrix fills the unit square, whatever its number of communities.
block_cells <- function(stratum, fit, value) {
  values <- fit$blocks[[stratum]][[value]] %||% block_estimate(fit, stratum)
  kept <- seq_len(min(nrow(values), most_block_communities))
  values <- values[kept, kept, drop = FALSE]
  side <- 1 / length(kept)
  data.frame(
    stratum = stratum, from = c(row(values)), to = c(col(values)), value = c(values),
    x = (c(col(values)) - 0.5) * side, y = (0.5 - c(row(values))) * side, side = side
  )
}

block_margins <- function(stratum, fit) {
  sizes <- utils::head(tabulate(fit$communities[, stratum]), most_block_communities)
  data.frame(
    stratum = stratum, community = seq_along(sizes), size = sizes,
    at = (seq_along(sizes) - 0.5) / length(sizes), side = 1 / length(sizes)
  )
}

cell_numbers <- function(cells, columns) {
  top <- max(abs(cells$value))
  cells$label <- formatC(cells$value, digits = 2, format = "g")
  is_plain <- top >= 0.1 && top < 10
  if (is_plain) {
    cells$label <- sprintf("%.2f", round(cells$value, 2) + 0)
  }
  cells <- cells[cells$side / max(columns, 1.5) >= max(nchar(cells$label)) / 55, ]
  ggplot2::geom_text(
    ggplot2::aes(.data$x, .data$y, label = .data$label), cells,
    colour = ifelse(abs(cells$value) > 0.6 * top, "white", ink), size = 2.6
  )
}

# The communities' numbers along two sides, and their sizes along a third.
size_bars <- function(margins, columns) {
  margins$end <- 1.04 + 0.2 * margins$size / max(margins$size)
  step <- ceiling(max(columns, 1.5) / (30 * margins$side))
  labelled <- margins[(margins$community - 1) %% step == 0, ]
  size <- if (columns > 2) 2.2 else 2.9
  text <- function(mapping, ..., colour = ink) {
    ggplot2::geom_text(mapping, labelled, size = size, colour = colour, ...)
  }
  list(
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = 1.04, xmax = .data$end,
        ymin = -.data$at - 0.35 * .data$side, ymax = -.data$at + 0.35 * .data$side
      ),
      margins,
      fill = other_colour
    ),
    text(ggplot2::aes(-0.03, -.data$at, label = .data$community), hjust = 1),
    text(ggplot2::aes(.data$at, 0.03, label = .data$community), vjust = 0),
    text(
      ggplot2::aes(.data$end + 0.02, -.data$at, label = format_count(.data$size)),
      hjust = 0, colour = muted_ink
    )
  )
}
