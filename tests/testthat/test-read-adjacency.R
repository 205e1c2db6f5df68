read_written <- function(m, write, ...) {
  file <- tempfile(fileext = ".txt")
  write(m, file, ...)
  suppressMessages(read_multiplex(c(p = file)))
}

test_that("a matrix is read however R writes it", {
  set.seed(4)
  for (nodes in list(letters[1:3], letters[1:4], letters[1:8], 11:18)) {
    m <- random_adjacency(nodes, density = 0.8)
    named <- as_multiplex(list(p = m))
    expect_identical(read_written(m, utils::write.csv), named)
    expect_identical(read_written(m, utils::write.csv2), named)
    expect_identical(read_written(m, utils::write.table), named)
    expect_identical(read_written(m, utils::write.csv, row.names = FALSE), named)
    expect_identical(read_written(m, utils::write.table, col.names = FALSE), named)
    with_corner <- data.frame(node = nodes, m, check.names = FALSE)
    expect_identical(
      read_written(with_corner, utils::write.csv, row.names = FALSE), named
    )
    upper <- replace(m, lower.tri(m, diag = TRUE), NA)
    expect_identical(read_written(upper, utils::write.csv, na = ""), named)

    unnamed <- as_multiplex(list(p = unname(m)))
    expect_identical(read_written(unname(m), utils::write.csv), unnamed)
    expect_identical(
      read_written(m, utils::write.table, row.names = FALSE, col.names = FALSE), unnamed
    )
  }
})

test_that("blanks are no edges where no zero is written", {
  file <- input_file(c(",a,b,c", "a,-,1,", "b,1,-,2", "c,,2,-"))
  x <- expect_one_message(read_multiplex(c(p = file)), "empty cells")
  expect_identical(x, as_multiplex(list(p = path_matrix())))
})

test_that("a square edge list is no matrix", {
  x <- read_multiplex(input_file(c("1 1 2 1", "1 2 3 1", "2 1 3 1", "2 3 4 1")))
  expect_identical(edge_counts(x), c("1" = 2L, "2" = 2L))
})

test_that("a cell that is no number is named", {
  file <- input_file(c(",a,b,c", "a,0,1,0", "b,1,0,two", "c,0,2,0"))
  expect_refusal(read_multiplex(file), "Line 3.*\"two\"")
})
