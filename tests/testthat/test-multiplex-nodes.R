test_that("named nodes are matched by name and none is dropped", {
  x <- as_multiplex(list(p = named_graph("a", "b"), q = named_graph("c", "b", "d", "c")))
  expect_identical(node_names(x), c("a", "b", "c", "d"))
  expect_identical(edge_text(x), c("p a b 1", "q b c 1", "q c d 1"))
  expect_identical(lapply(layer_list(x), `[[`, "absent"), list(p = 3:4, q = 1L))
})

test_that("nodes that cannot be matched are an error that names the layer", {
  m <- path_matrix()
  expect_refusal(as_multiplex(list(p = m, q = unname(m))), "\"q\" has no node names")
  expect_refusal(
    as_multiplex(list(p = m, q = path_matrix(c("a", "b", "a")))),
    "\"a\" occurs twice in layer \"q\""
  )
  expect_refusal(as_multiplex(list(q = path_matrix(c("a", NA, "c")))), "2 of layer \"q\"")
  expect_refusal(as_multiplex(list(p = unname(m), q = 1 - diag(4))), "\"q\" has 4 nodes")
})

test_that("one name in two encodings is one node", {
  name <- "caf\u00e9"
  x <- as_multiplex(list(
    path_matrix(c(name, "b", "c")),
    path_matrix(c(iconv(name, "UTF-8", "latin1"), "b", "c"))
  ))
  expect_identical(node_names(x), c(name, "b", "c"))
})

test_that("vertex attributes on which the layers agree are kept", {
  p <- named_graph("a", "b")
  q <- named_graph("b", "c")
  igraph::vertex_attr(p) <- list(
    name = c("a", "b"), phylum = factor(c("F", "B")), hub = 1:2, own = 1:2
  )
  igraph::vertex_attr(q) <- list(name = c("b", "c"), phylum = c("B", "P"), hub = 1:2)
  x <- as_multiplex(list(p, q))
  expect_identical(attr(x, "node_data"), data.frame(phylum = c("F", "B", "P")))
})
