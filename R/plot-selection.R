plot_selection <- function(fit) {
  path <- fit$path[is.finite(fit$path$criterion), ]
  fitted <- data.frame(n_strata = n_strata(fit), criterion = fit$criterion)

  ggplot2::ggplot(path, ggplot2::aes(.data$n_strata, .data$criterion)) +
    ggplot2::geom_vline(xintercept = n_strata(fit), colour = alert_colour, linetype = 3) +
    (if (nrow(path) > 1) ggplot2::geom_line(colour = main_colour, linewidth = 0.6)) +
    ggplot2::geom_point(colour = main_colour, size = if (nrow(path) > 50) 0.8 else 2) +
    ggplot2::geom_point(
      data = fitted, shape = 21, size = 5, stroke = 0.9, colour = alert_colour
    ) +
    ggplot2::scale_x_continuous("Number of strata", breaks = whole_breaks) +
    ggplot2::scale_y_continuous(
      "Criterion (higher is better)",
      labels = function(x) format(x, big.mark = ",", scientific = FALSE, trim = TRUE)
    ) +
    plot_theme() +
    plot_words(
      "Choosing the number of strata",
      paste0("The ring marks the fit: ", strata_in_words(fit), "."),
      selection_note(fit, path)
    )
}

selection_note <- function(fit, path) {
  if (nrow(path) <= 1) {
    "No other number was scored; give `n_strata` several candidates to compare them."
  } else if (length(fit$settings$n_strata) <= 1) {
    "Other numbers show the best that the search met on its way, which can be low; give
     `n_strata` several candidates to have each fitted in full."
  }
}
