igraph_draft <- function(graph, name) {
  attributes <- igraph::vertex_attr(graph)
  absent <- attributes[["absent"]]
  reserved <- c("name", if (is.logical(absent)) "absent")
  new_draft(
    id_text(attributes[["name"]]),
    function() {
      list(
        ends = igraph::as_edgelist(graph, names = FALSE),
        weight = as_weights(igraph::edge_attr(graph)[["weight"]], name)
      )
    },
    direction = if (igraph::is_directed(graph)) "directed" else "undirected",
    size = igraph::vcount(graph),
    absent = if (is.logical(absent)) which(absent) else integer(),
    node_data = Filter(is.atomic, attributes[setdiff(names(attributes), reserved)]),
    edges_selected = isTRUE(igraph::graph_attr(graph)[["edges_selected"]])
  )
}

as_weights <- function(weight, name) {
  if (is.null(weight)) {
    return(NULL)
  }
  if (!is.numeric(weight) && !is.logical(weight)) {
    stop_smlsbm(
      "The weights of layer {.val {name}} are of class {.cls {class(weight)}}.",
      i = "Convert them to numbers."
    )
  }
  as.double(weight)
}

# One graph whose `layer` edge attribute tells its layers apart. All have every vertex.
layered_igraph_drafts <- function(graph) {
  layer <- layer_attribute(graph)
  if (length(layer) == 0 || !is.atomic(layer)) {
    stop_smlsbm(
      "A single igraph object needs a {.field layer} edge attribute.",
      i = "Otherwise give a list of graphs, one per layer: {.code list(graph)}."
    )
  }
  layers <- index_ids(list(layer))
  if (anyNA(layers$index)) {
    stop_smlsbm(
      "Edge {which(is.na(layers$index))[1]} has no value for {.field layer}.",
      i = "Give every edge a layer, or delete those that have none."
    )
  }
  whole <- igraph_draft(graph, layers$ids[1])
  edges <- whole$edges()
  lapply(rows_by_layer(layers), function(rows) {
    replace(whole, "edges", list(edge_rows(edges, rows)))
  })
}

layer_attribute <- function(graph) {
  attributes <- igraph::edge_attr(graph)
  attributes[[match("layer", tolower(names(attributes)))]]
}

# Absent nodes are marked by a logical vertex attribute, which igraph_draft() reads.
layer_to_igraph <- function(layer, nodes, directed, named, node_data = NULL) {
  graph <- igraph::make_graph(
    as.vector(rbind(layer$from, layer$to)),
    n = length(nodes), directed = directed
  )
  attributes <- c(
    if (named) list(name = nodes),
    as.list(node_data)[setdiff(names(node_data), "name")]
  )
  if (length(layer$absent) > 0) {
    attributes$absent <- seq_along(nodes) %in% layer$absent
  }
  if (length(attributes) > 0) {
    igraph::vertex_attr(graph) <- attributes
  }
  if (length(layer$weight) > 0) {
    igraph::edge_attr(graph) <- list(weight = layer$weight)
  }
  graph
}
