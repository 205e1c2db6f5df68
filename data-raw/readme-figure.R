# Draws the README's figure. Run from the package's root.

library(smlsbm)

set.seed(1)
fit <- smlsbm(correlation_layers(airway_swabs$counts, airway_swabs$samples$group))
ggplot2::ggsave(
  "man/figures/strata.png", plot(fit),
  width = 7, height = 3.6, dpi = 110, bg = "white"
)
