damage <- function(bytes) {
  at <- sample(length(bytes), 1)
  span <- at:min(length(bytes), at + stats::rgeom(1, 0.1))
  tokens <- c(
    ",", ";", "\t", " ", "\n", "\r", "\"", "#", "NA", "-", "1e999", "{", "\u00e9"
  )
  switch(sample(6, 1),
    bytes[seq_len(at)],
    c(bytes[-span], bytes[length(bytes)]),
    append(bytes, bytes[span], sample(length(bytes), 1)),
    replace(bytes, at, as.raw(sample(0:255, 1))),
    append(bytes, charToRaw(sample(tokens, 1)), at),
    bytes[at:length(bytes)]
  )
}

# Each reader is a sound file and a function that reads a copy of it.
readers <- local({
  set.seed(5)
  reader <- function(file, read = read_multiplex) list(file = file, read = read)
  office <- example_file("office.edges")
  nodes <- example_file("office_nodes.txt")
  layers <- example_file("office_layers.txt")
  pond <- readLines(example_file("pond.csv"))
  matrix_file <- tempfile(fileext = ".csv")
  utils::write.csv(random_adjacency(letters[1:5]), matrix_file)
  graphml <- tempfile(fileext = ".graphml")
  igraph::write_graph(read_multiplex(example_file("office.mpx"))[[2]], graphml, "graphml")
  utf16 <- iconv(paste(pond, collapse = "\n"), "UTF-8", "UTF-16", toRaw = TRUE)[[1]]
  readers <- list(
    reader(office), reader(example_file("pond.csv")), reader(example_file("office.mpx")),
    reader(gzipped(pond)), reader(input_file(utf16)), reader(graphml),
    reader(matrix_file, function(file) read_multiplex(c(file, matrix_file))),
    reader(nodes, function(file) read_multiplex(office, nodes = file)),
    reader(layers, function(file) read_multiplex(office, layers = file))
  )
  if (rlang::is_installed(c("readxl", "openxlsx"))) {
    workbook <- tempfile(fileext = ".xlsx")
    openxlsx::write.xlsx(utils::read.csv(example_file("pond.csv")), workbook)
    readers <- c(readers, list(reader(workbook)))
  }
  readers
})

# NULL for a valid multiplex or an error of ours, and otherwise what went wrong.
foreign_problem <- function(read, file) {
  x <- tryCatch(suppressMessages(read(file)), error = identity, warning = identity)
  if (inherits(x, "multiplex")) {
    tryCatch(
      {
        utils::capture.output(print(x))
        NULL
      },
      condition = conditionMessage
    )
  } else if (!inherits(x, "smlsbm_error")) {
    conditionMessage(x)
  }
}

test_that("a damaged file gives a valid multiplex or an error of ours", {
  problems <- character()
  for (case in seq_len(as.integer(Sys.getenv("SMLSBM_FUZZ_CASES", "100")))) {
    set.seed(case)
    reader <- readers[[case %% length(readers) + 1]]
    bytes <- readBin(reader$file, "raw", 1e6)
    for (i in seq_len(sample(3, 1))) {
      bytes <- damage(bytes)
    }
    file <- input_file(bytes, paste0(".", tools::file_ext(reader$file)))
    problem <- foreign_problem(reader$read, file)
    problems <- c(problems, paste0("Case ", case, ": ", problem, recycle0 = TRUE))
    unlink(file)
  }
  expect_identical(problems, character())
})
