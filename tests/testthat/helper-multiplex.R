expect_refusal <- function(code, pattern) {
  error <- testthat::expect_error(suppressMessages(code), class = "smlsbm_error")
  testthat::expect_match(gsub("\\s+", " ", conditionMessage(error)), pattern)
}

# Expects exactly one message, and gives the value of `code`.
expect_one_message <- function(code, pattern) {
  messages <- testthat::capture_messages(value <- code)
  testthat::expect_length(messages, 1)
  testthat::expect_match(gsub("\\s+", " ", messages), pattern)
  invisible(value)
}

# Each edge as "layer from to weight", free of the order of nodes and layers.
edge_text <- function(x) {
  text <- Map(function(layer, name) {
    from <- node_names(x)[layer$from]
    to <- node_names(x)[layer$to]
    ends <- if (is_directed(x)) paste(from, to) else paste(pmin(from, to), pmax(from, to))
    paste(name, ends, edge_weights(layer), recycle0 = TRUE)
  }, layer_list(x), names(x))
  sort(unlist(text, use.names = FALSE))
}

random_adjacency <- function(nodes, density = 0.5, directed = FALSE) {
  n <- length(nodes)
  weights <- stats::rbinom(n^2, 1, density) * sample(9, n^2, replace = TRUE) / 2
  m <- matrix(weights, n, dimnames = list(nodes, nodes))
  diag(m) <- 0
  if (!directed) {
    m[lower.tri(m)] <- t(m)[lower.tri(m)]
  }
  m
}

path_matrix <- function(nodes = c("a", "b", "c")) {
  matrix(c(0, 1, 0, 1, 0, 2, 0, 2, 0), 3, dimnames = list(nodes, nodes))
}

named_graph <- function(..., directed = FALSE) {
  igraph::make_graph(c(...), directed = directed)
}
