layers <- list(p = path_matrix(), q = path_matrix(c("z", "b", "c")))

test_that("threshold keeps weights at or above it, and makes no node absent", {
  x <- as_multiplex(layers, threshold = 2)
  expect_identical(edge_text(x), c("p b c 2", "q b c 2"))
  expect_true(attr(x, "edges_selected"))
  expect_identical(layer_list(x)$p$absent, 4L)
  expect_identical(as_multiplex(as_multiplex(layers), threshold = 2), x)
  expect_warning(as_multiplex(layers, threshold = 3), class = "smlsbm_warning")
})

test_that("min_layers keeps nodes with edges in enough layers, after the threshold", {
  expect_identical(node_names(as_multiplex(layers, min_layers = 2)), c("b", "c"))
  x <- as_multiplex(layers, threshold = 2, min_layers = 1)
  expect_identical(node_names(x), c("b", "c"))
  expect_refusal(as_multiplex(layers, min_layers = 3), "Lower `min_layers`")
})

test_that("a subset of nodes is the submatrix", {
  set.seed(3)
  m <- random_adjacency(1:10)
  keep <- c(2L, 3L, 7L, 10L)
  expected <- as_multiplex(list(m[keep, keep]))
  expect_identical(subset_nodes(as_multiplex(list(m)), keep), expected)
  expect_identical(subset_nodes(as_multiplex(list(unname(m))), keep), expected)

  x <- structure(as_multiplex(layers), node_data = data.frame(size = 1:4))
  kept <- validate_multiplex(subset_nodes(x, 3:4))
  expect_identical(attr(kept, "node_data"), data.frame(size = 3:4))
  expect_identical(layer_list(kept)$p$absent, 2L)
})
