# The groups that colour the nodes: the commonest labels, then all others, then none.
node_groups <- function(fit, by, stratum) {
  labels <- if (is.null(by)) fit$communities[, stratum] else node_labels(fit, by)
  labels <- as.character(labels)
  distinct <- unique(labels[!is.na(labels)])
  if (is.null(by)) {
    distinct <- distinct[order(as.integer(distinct))]
  }
  commonest <- distinct[order(-tabulate(match(labels, distinct), length(distinct)))]
  kept <- utils::head(commonest, length(group_colours))
  codes <- match(labels, kept, nomatch = length(kept) + 1)
  codes[is.na(labels)] <- length(kept) + 2
  used <- sort(unique(codes))
  n_others <- length(distinct) - length(kept)
  list(
    of_node = factor(codes),
    labels = c(shorten(kept, 28), count_of(n_others, "other"), "Not known")[used],
    colours = stats::setNames(
      c(group_colours[seq_along(kept)], "grey65", "grey88")[used], used
    ),
    title = if (is.null(by)) {
      paste0("Community in\nstratum ", stratum)
    } else if (rlang::is_string(by)) {
      shorten(by, 28)
    }
  )
}

node_labels <- function(fit, by) {
  nodes <- node_names(fit$layers)
  if (rlang::is_string(by) && is.null(names(by))) {
    return(node_data_column(fit, by))
  }
  if (!is.atomic(by) || (is.null(names(by)) && length(by) != length(nodes))) {
    stop_smlsbm(
      "{.arg by} must name a column of the node data, or be a vector with a label for each
       of the {length(nodes)} nodes."
    )
  }
  if (is.null(names(by))) {
    return(by)
  }
  if (!any(nodes %in% names(by))) {
    stop_smlsbm(
      "The names of {.arg by} are not those of nodes, such as {.val {nodes[1]}}.",
      i = "Name it after the nodes, or use {.fn unname} to match by position."
    )
  }
  by[match(nodes, names(by))]
}

node_data_column <- function(fit, name) {
  node_data <- attr(fit$layers, "node_data")
  if (!name %in% names(node_data)) {
    stop_smlsbm(
      "{.arg by} is {.val {name}}, which is not a column of the node data.",
      i = if (length(node_data) > 0) "The columns are {.val {names(node_data)}}.",
      i = "{.arg by} can also be a vector with a label for each node."
    )
  }
  node_data[[name]]
}
