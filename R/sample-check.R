# Checks the arguments of sample_smlsbm().

# Returns each stratum's parameters as a fit's `blocks` holds them.
check_blocks <- function(probabilities, weights, family, directed) {
  if (!is.list(probabilities) || length(probabilities) == 0) {
    stop_smlsbm("{.arg probabilities} must be a list with one matrix for each stratum.")
  }
  weights <- check_weight_arguments(weights, family, length(probabilities))
  limits <- list(
    probabilities = c(0, if (family == "poisson") Inf else 1),
    weight_mean = c(-Inf, Inf), weight_sd = c(0, Inf), positive_share = c(0, 1)
  )
  arguments <- c(list(probabilities = probabilities), weights)
  lapply(seq_along(probabilities), function(s) {
    block <- lapply(names(arguments), function(arg) {
      check_block_matrix(
        arguments[[arg]][[s]], NROW(probabilities[[s]]), limits[[arg]], directed,
        arg = paste0(arg, "[[", s, "]]")
      )
    })
    stats::setNames(block, c("density", names(weights)))
  })
}

check_weight_arguments <- function(weights, family, n_strata) {
  needed <- families[[family]]$parameters
  for (arg in names(weights)) {
    if (is.null(weights[[arg]]) == arg %in% needed) {
      stop_smlsbm(
        "{.code family = \"{family}\"} {if (arg %in% needed) 'needs' else 'does not use'}
         {.arg {arg}}."
      )
    }
  }
  Map(function(value, arg) {
    if (!is.list(value)) {
      return(rep(list(value), n_strata))
    }
    if (length(value) != n_strata) {
      stop_smlsbm("{.arg {arg}} must have one matrix for each of the {n_strata} strata.")
    }
    value
  }, weights[needed], needed)
}

check_block_matrix <- function(x, size, limits, directed, arg) {
  if (is.numeric(x) && length(x) == 1) {
    x <- matrix(x, size, size)
  }
  if (!has_shape(x, size, size) || !all(is.finite(x) & x >= limits[1] & x <= limits[2])) {
    stop_smlsbm(
      "{.arg {arg}} must be a {size} x {size} matrix of finite
       numbers{describe_range(limits[1], limits[2])}."
    )
  }
  if (!directed && !isSymmetric(unname(x))) {
    stop_smlsbm("{.arg {arg}} must be symmetric, unless {.code directed = TRUE}.")
  }
  x
}

check_memberships <- function(strata, communities, blocks) {
  if (!is.list(communities) || length(communities) != length(blocks)) {
    stop_smlsbm(
      "{.arg communities} must be a list with one vector for each of the
       {length(blocks)} matri{?x/ces} in {.arg probabilities}."
    )
  }
  check_labels(strata, length(blocks), "strata")
  for (s in seq_along(communities)) {
    arg <- paste0("communities[[", s, "]]")
    check_labels(communities[[s]], nrow(blocks[[s]]$density), arg)
    has_other_names <- !is.null(names(communities[[s]])) &&
      !identical(names(communities[[s]]), names(communities[[1]]))
    if (length(communities[[s]]) != length(communities[[1]]) || has_other_names) {
      stop_smlsbm(
        "{.arg {arg}} must have the nodes of the first stratum, in their order."
      )
    }
  }
}

check_labels <- function(labels, size, arg) {
  if (length(labels) == 0 || !is_whole(labels) || any(labels < 1 | labels > size)) {
    stop_smlsbm(
      "{.arg {arg}} must hold whole numbers from 1 to {size}, to match
       {.arg probabilities}."
    )
  }
}

check_factors <- function(x, size, item, arg = deparse(substitute(x))) {
  if (!is.null(x) && (length(x) != size || !are_rates(x))) {
    stop_smlsbm("{.arg {arg}} must hold one finite number, 0 or more, for each {item}.")
  }
  as.numeric(x %||% rep(1, size))
}
