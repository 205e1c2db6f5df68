# How well hidden edges are found again, under the strata model and both baselines.
#
#   SMLSBM_DATA=<folder> Rscript bench/links.R [runs]
#
# Each run hides 10% of one layer's edges, fits the models to what is left, and ranks all
# of that layer's non-edges. The runs take the layers in turn.

source("bench/scenarios.R")

hide_edges <- function(graph, share = 0.1) {
  hidden <- sample.int(igraph::ecount(graph), ceiling(share * igraph::ecount(graph)))
  ends <- igraph::as_edgelist(graph)[hidden, , drop = FALSE]
  list(
    graph = igraph::delete_edges(graph, hidden),
    pairs = c(paste(ends[, 1], ends[, 2]), paste(ends[, 2], ends[, 1]))
  )
}

# The chance that a hidden edge outscores a true non-edge. Ties count half.
auc <- function(scores, is_hidden) {
  (mean(rank(scores)[is_hidden]) - (sum(is_hidden) + 1) / 2) / sum(!is_hidden)
}

# By the model's probability alone, and by the order that predict_links() gives.
link_scores <- function(fit, layer, hidden) {
  links <- predict_links(fit, layer, n = Inf)
  is_hidden <- paste(links$from, links$to) %in% hidden$pairs
  c(
    probability = auc(links$probability, is_hidden),
    ranking = auc(-seq_along(is_hidden), is_hidden)
  )
}

compare_models <- function(layers, layer) {
  hidden <- hide_edges(layers[[layer]])
  layers[[layer]] <- hidden$graph
  models <- list("strata" = NULL, "one for all" = 1, "one for each" = length(layers))
  vapply(models, function(n_strata) {
    link_scores(smlsbm(layers, n_strata = n_strata), layer, hidden)
  }, numeric(2))
}

link_table <- function(draw_layers, n_runs) {
  scores <- simplify2array(lapply(seq_len(n_runs), function(run) {
    set.seed(run)
    layers <- draw_layers()
    compare_models(layers, layer = (run - 1) %% length(layers) + 1)
  }))
  by_probability <- matrix(scores["probability", , ], ncol = n_runs)
  data.frame(
    model = colnames(scores),
    runs = n_runs,
    auc = rowMeans(by_probability),
    standard_error = apply(by_probability, 1, stats::sd) / sqrt(n_runs),
    runs_best = tabulate(max.col(t(by_probability), "last"), ncol(scores)),
    auc_with_ties_broken = rowMeans(matrix(scores["ranking", , ], ncol = n_runs))
  )
}

asked <- as.integer(commandArgs(trailingOnly = TRUE)[1])
runs_or <- function(default) if (is.na(asked)) default else asked

print_table("Scenario three", link_table(function() three()$layers, runs_or(60)))
sites <- as.list(body_sites())
print_table("Body sites", link_table(function() sites, runs_or(length(sites))))
