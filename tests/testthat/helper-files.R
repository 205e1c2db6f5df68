input_file <- function(content, ending = ".csv", path = tempfile(fileext = ending)) {
  if (is.character(content)) {
    content <- charToRaw(enc2utf8(paste0(content, "\n", collapse = "")))
  }
  writeBin(content, path)
  path
}

input_folder <- function(...) {
  folder <- tempfile()
  dir.create(folder)
  files <- list(...)
  Map(input_file, files, path = file.path(folder, names(files)))
  folder
}

gzipped <- function(lines) {
  path <- tempfile(fileext = ".csv.gz")
  connection <- gzfile(path, "wb")
  on.exit(close(connection))
  writeLines(enc2utf8(lines), connection, useBytes = TRUE)
  path
}

example_file <- function(name) system.file("extdata", name, package = "smlsbm")

read_labelled <- function(layers = NULL, nodes = NULL) {
  read_multiplex(
    input_file(c("1 1 2 1", "2 2 3 1"), ".edges"),
    layers = if (!is.null(layers)) input_file(layers),
    nodes = if (!is.null(nodes)) input_file(nodes)
  )
}

read_mpx <- function(..., directed = NULL) {
  read_multiplex(input_file(c(...), ".mpx"), directed = directed)
}

plain_cells <- function(lines, ...) {
  cells <- read_table_cells(input_file(lines), ...)
  array(cells, dim(cells))
}
