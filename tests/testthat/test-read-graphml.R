graphml_file <- function(graph) {
  file <- tempfile(fileext = ".graphml")
  igraph::write_graph(graph, file, format = "graphml")
  file
}

test_that("graphs come back from GraphML", {
  x <- read_multiplex(example_file("office.mpx"), directed = TRUE)
  expect_identical(read_multiplex(vapply(x, graphml_file, character(1))), x)
  ring <- igraph::make_ring(4)
  expect_identical(
    read_multiplex(c(p = graphml_file(ring))), as_multiplex(list(p = ring))
  )
})

test_that("ids name the nodes, and an attribute the layers", {
  lines <- c(
    "<?xml version='1.0' encoding='UTF-16'?>",
    "<graphml xmlns='http://graphml.graphdrawing.org/xmlns'>",
    "<key id='k' for='edge' attr.name='Layer' attr.type='string'/>",
    "<graph edgedefault='undirected'><node id='a'/><node id='b'/><node id='\u00e9'/>",
    "<edge source='a' target='b'><data key='k'>p</data></edge>",
    "<edge source='b' target='\u00e9'><data key='k'>q</data></edge>",
    "</graph></graphml>"
  )
  x <- read_multiplex(input_file(lines, ".xml"))
  expect_identical(node_names(x), c("a", "b", "\u00e9"))
  expect_identical(edge_counts(x), c(p = 1L, q = 1L))
  expect_refusal(read_multiplex(input_file(lines[1:5])), "cannot be read as GraphML")
})
