# Redraws Figures 3 to 6 of Stanley et al. (2016) into bench/output. Figures 5 and 6 need
# SMLSBM_DATA. With the default 50 networks a point it also rewrites the two tables that
# vignette("model") draws. Run from the package's root: Rscript bench/paper.R [networks]

source("bench/scenarios.R")
source("vignettes/figures/draw.R")

n_networks <- as.integer(c(commandArgs(TRUE), 50)[1])
dir.create("bench/output", showWarnings = FALSE)

save_figure <- function(number, figure, height = 6) {
  file <- sprintf("bench/output/figure-%d.png", number)
  ggplot2::ggsave(file, figure, width = 8, height = height, dpi = 120, bg = "white")
}

# Means and standard errors of named scores, one row for each.
summarise_runs <- function(runs, ...) {
  labels <- do.call(rbind, strsplit(colnames(runs), ".", fixed = TRUE))
  data.frame(
    ...,
    method = labels[, 1], measure = labels[, 2], mean = signif(colMeans(runs), 4),
    se = signif(apply(runs, 2, stats::sd) / sqrt(nrow(runs)), 2), row.names = NULL
  )
}

three_models <- function(network) {
  scores <- function(n_strata, method) {
    fit <- fit_quietly(network$layers, n_strata, 4, method = method)
    c(error = rate_error(network, fit), communities = community_nmi(network, fit))
  }
  c(
    single = scores(1, "two_phase"), layerwise = scores(30, "two_phase"),
    two_phase = scores(3, "two_phase"), joint = scores(3, "joint")
  )
}

two_strata <- function(network) {
  scores <- function(...) {
    fit <- fit_quietly(network$layers, ...)
    c(
      strata = nmi(network$strata, layer_strata(fit)), iterations = fit$iterations,
      communities = community_nmi(network, fit)
    )
  }
  c(
    two_phase = scores(2, 4, method = "two_phase"), joint = scores(),
    kmeans = c(strata = nmi(network$strata, kmeans_strata(network))),
    oracle = c(strata = nmi(network$strata, oracle_strata(network)))
  )
}

# The paper's caption and its text give the third stratum different rates.
versions <- list(caption = two_rates(0.25, 0.125), text = two_rates(0.125, 0.167))
figure_3 <- do.call(rbind, lapply(names(versions), function(version) {
  runs <- over_seeds(n_networks, function() three_models(three(versions[[version]])))
  summarise_runs(runs, version = version)
}))
save_figure(3, draw_figure_3(figure_3), height = 4.5)
print_table("Figure 3", figure_3)

points <- expand.grid(gap = seq(2, 24, by = 2), layers = c(10, 100))
figure_4 <- do.call(rbind, Map(function(gap, layers) {
  runs <- over_seeds(n_networks, function() two_strata(two(layers, gap)))
  summarise_runs(runs, layers = layers, gap = gap)
}, points$gap, points$layers))
save_figure(4, draw_figure_4(figure_4), height = 7)

if (n_networks == 50) {
  utils::write.csv(figure_3, "vignettes/figures/figure-3.csv", row.names = FALSE)
  utils::write.csv(figure_4, "vignettes/figures/figure-4.csv", row.names = FALSE)
}

set.seed(1)
fit <- smlsbm(body_sites(), 6, method = "two_phase")
save_figure(5, plot(fit, tree = "adjacency"))
save_figure(6, plot(fit, "adjacency"), height = 7.5)
