# Speed and memory, each beside a peer timed in the same run. Every time runs from a list
# of igraph objects to the fit. Memory is read from /proc, so it needs Linux.
# Run from the package's root, with SMLSBM_DATA set: Rscript bench/speed.R

source("bench/scenarios.R")
source("bench/peers.R")

rows <- list()
report <- function(work, ours, reference, against) {
  rows[[work]] <<- data.frame(ours, reference, ratio = reference / ours, against)
}

fit_seconds <- function(layers, ..., runs = 3) {
  stats::median(vapply(seq_len(runs), function(seed) {
    set.seed(seed)
    seconds(smlsbm(layers, ...))
  }, numeric(1)))
}

# Megabytes above the input at the peak of a fit, in a process that has done nothing else.
peak_megabytes <- function(scenario) {
  file <- tempfile()
  on.exit(unlink(file))
  saveRDS(scenario$layers, file, compress = FALSE)
  script <- sprintf('
    status <- function(field) {
      line <- grep(field, readLines("/proc/self/status"), value = TRUE)
      as.numeric(gsub("[^0-9]", "", line)) * 1024 / 1e6
    }
    layers <- readRDS("%s")
    invisible(c(smlsbm::smlsbm(list(igraph::make_ring(9))), gc()))
    cat(5, file = "/proc/self/clear_refs")
    before <- status("VmRSS")
    fit <- smlsbm::smlsbm(layers)
    cat(status("VmHWM") - before)', file)
  as.numeric(system2("Rscript", c("-e", shQuote(script)), stdout = TRUE))
}

summed_graph <- function(layers) {
  ends <- do.call(rbind, lapply(layers, igraph::as_edgelist, names = FALSE))
  graph <- igraph::make_graph(t(ends), n = igraph::vcount(layers[[1]]), directed = FALSE)
  igraph::edge_attr(graph, "weight") <- rep(1, nrow(ends))
  igraph::simplify(graph)
}

accuracy <- function(name, network) {
  fit <- smlsbm(network$layers)
  cat(name, "strata NMI", nmi(network$strata, layer_strata(fit)), "community NMI",
    community_nmi(network, fit), "\n")
  invisible(fit)
}

set.seed(1)
network <- three()
peer <- seconds(blockmodels_on_each(network$layers))
report("three", fit_seconds(network$layers, runs = 9), peer, "blockmodels")
report(
  "three, two_phase, S given", fit_seconds(network$layers, 3, method = "two_phase"),
  peer, "blockmodels"
)

layers <- as.list(body_sites())
report(
  "body sites", fit_seconds(layers), seconds(blockmodels_on_each(layers)), "blockmodels"
)

network <- many()
tenth <- many(10)
time <- fit_seconds(network$layers, runs = 1)
accuracy("many:", network)
peer <- 100 * seconds(blockmodels_on_each(network$layers[1:20]))
report("many", time, peer, "blockmodels on 20 layers, scaled")
report("200 layers", fit_seconds(tenth$layers), time, "2,000 layers")
report("200 layers, MB", peak_megabytes(tenth), peak_megabytes(network), "2,000 layers")

network <- large()
tenth <- large(10000)
n_edges <- sum(vapply(network$layers, igraph::ecount, numeric(1)))
louvain <- sum(vapply(split(network$layers, network$strata), function(layers) {
  graph <- summed_graph(layers)
  seconds(igraph::cluster_louvain(graph))
}, numeric(1)))
# One and two threads take turns, so that both meet the same moods of the machine.
runs <- lapply(rep(1:2, 3), function(threads) {
  set.seed(1)
  time <- seconds(fit <- smlsbm(network$layers, threads = threads))
  list(time = time, checksum = rlang::hash(fit))
})
times <- matrix(vapply(runs, `[[`, numeric(1), "time"), nrow = 2)
checksums <- vapply(runs, `[[`, character(1), "checksum")
cat("large, 1 thread over 2:", round(times[1, ] / times[2, ], 2), "\n")
cat("large, identical results:", all(checksums == checksums[1]), "\n")
time <- stats::median(times[2, ])
fit <- accuracy("large:", network)
report("large, S and K given", fit_seconds(network$layers, 3, 8), louvain, "Louvain")
report("large", time, louvain, "Louvain")
report("large, 2 threads", time, stats::median(times[1, ]), "1 thread")
report("10,000 nodes", fit_seconds(tenth$layers), time, "100,000 nodes")
megabytes <- peak_megabytes(network)
report("10,000 nodes, MB", peak_megabytes(tenth), megabytes, "100,000 nodes")
print_table("Seconds, or megabytes", do.call(rbind, rows), digits = 2)
cat("\nlarge:", 1e6 * megabytes / n_edges, "bytes for each edge above the input\n")

# One sweep of EM, E step and M step, on one thread. It starts from blurred communities,
# so that no node is settled; the time of setting up is subtracted.
members <- fit$layers[layer_strata(fit) == 1]
blurred <- 0.2 * fit$community_posterior[[1]] + 0.1
data <- smlsbm:::core_data(members, fit$model)
em_seconds <- function(sweeps) {
  min(replicate(3, seconds(smlsbm:::cpp_run_em(data, rep(1L, 10), blurred, sweeps, 1))))
}
graph <- summed_graph(as.list(members))
adjacency <- igraph::as_adjacency_matrix(graph, attr = "weight")
nanoseconds <- 1e9 / igraph::ecount(graph) * c(
  sweep = em_seconds(1) - em_seconds(0),
  product = min(replicate(3, seconds(adjacency %*% blurred)))
)
cat("Nanoseconds for each edge at K = 8:", paste(
  names(nanoseconds), round(nanoseconds)
), "\n")
