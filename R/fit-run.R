# Fits checked input. The core sees the nodes in an order that depends on their names
# alone, so that every form of one network gives the same fit.
fit_multiplex <- function(layers, model, settings, threads, verbose = FALSE) {
  started <- Sys.time()
  position <- canonical_positions(node_names(layers))
  data <- core_data(with_node_positions(layers, position), model)
  seeds <- draw_seeds(settings$restarts)
  runs <- map_tasks(seeds, run_search, threads, data, settings, verbose)
  best <- runs[[which.max(vapply(runs, `[[`, numeric(1), "criterion"))]]
  fit <- new_smlsbm(best, position, layers, model, settings)
  if (verbose) {
    elapsed <- format(Sys.time() - started, digits = 2)
    inform_smlsbm(v = paste0("Fitted {n_strata(fit)} strat{?um/a} in ", elapsed, "."))
  }
  fit
}

run_search <- function(seed, threads, data, settings, verbose) {
  progress <- NULL
  if (verbose) {
    bar <- cli::cli_progress_bar(
      format = "{cli::pb_spin} {cli::pb_status} [{cli::pb_elapsed}]"
    )
    progress <- function(stage, n_strata) {
      cli::cli_progress_update(status = paste0(stage, " (S = ", n_strata, ")"), id = bar)
    }
  }
  cpp_fit(data, settings, seed, threads, progress)
}

# What the adapters read. Layers past the first `n_reference` are new to the model.
core_data <- function(layers, model, n_reference = length(layers)) {
  c(model, list(
    layers = unname(layer_list(layers)),
    n_nodes = n_nodes(layers),
    directed = is_directed(layers),
    n_reference = n_reference
  ))
}

# Short names first, so that numbered nodes are already in place.
canonical_positions <- function(nodes) {
  order(order(nchar(nodes, type = "bytes"), nodes, method = "radix"))
}

# The layers with node i moved to position[i].
with_node_positions <- function(layers, position) {
  if (!is.unsorted(position)) {
    return(layers)
  }
  with_layers(layers, lapply(layer_list(layers), function(layer) {
    sorted_layer(
      position[layer$from], position[layer$to], layer$weight,
      sort(position[layer$absent]), length(position), is_directed(layers)
    )
  }))
}

warn_about_limits <- function(fit) {
  settings <- fit$settings
  if (fit$cycled) {
    warn_smlsbm(
      "The strata went round in a cycle, so the fit did not converge.",
      i = "Try another {.arg n_strata}, or {.code method = \"joint\"}."
    )
  } else if (!fit$converged) {
    warn_smlsbm(
      "The fit did not converge in {fit$iterations} iteration{?s}.",
      i = "Raise {.arg max_iterations} in {.fn smlsbm_control}."
    )
  }
  is_capped <- length(settings$n_communities) == 0 &&
    settings$max_communities < n_nodes(fit$layers) &&
    max(n_communities(fit)) >= settings$max_communities
  if (is_capped) {
    warn_smlsbm(
      "A stratum reached the limit of {settings$max_communities} communit{?y/ies}. Too
       few communities can make extra strata look better than they are.",
      i = "Raise {.arg max_communities} in {.fn smlsbm_control}."
    )
  }
}
