asymmetric <- replace(path_matrix(), 2, 0)

test_that("a conflict of direction names the layer and the way out", {
  expect_refusal(
    as_multiplex(list(p = path_matrix(), q = asymmetric), directed = FALSE),
    "\"q\" is an asymmetric matrix.*directed = TRUE"
  )
  mixed <- list(p = named_graph("a", "b"), q = named_graph("b", "a", directed = TRUE))
  expect_refusal(as_multiplex(mixed), "\"q\" is directed.*\"p\".*directed = TRUE")
  expect_identical(
    edge_text(as_multiplex(mixed, directed = TRUE)), c("p a b 1", "p b a 1", "q b a 1")
  )
  expect_identical(
    edge_text(as_multiplex(mixed, directed = FALSE)), c("p a b 1", "q a b 1")
  )
})

test_that("a symmetric matrix among directed ones runs both ways", {
  x <- expect_one_message(
    as_multiplex(list(p = path_matrix(), q = asymmetric)), "\"p\" were read as directed"
  )
  expect_identical(edge_counts(x), c(p = 4L, q = 3L))
})

test_that("a multiplex changes direction and keeps all else", {
  x <- as_multiplex(list(path_matrix(), named_graph("a", "z")), threshold = 1)
  directed <- as_multiplex(x, directed = TRUE)
  expect_identical(edge_counts(validate_multiplex(directed)), 2L * edge_counts(x))
  expect_identical(as_multiplex(directed, directed = FALSE), x)
})
