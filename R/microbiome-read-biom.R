# By content, because tables that were converted to text often keep the name .biom.
is_biom <- function(file) is_hdf5(file) || is_json_object(file)

is_hdf5 <- function(file) starts_with_bytes(first_bytes(file), c(0x89, 0x48, 0x44, 0x46))

is_json_object <- function(file) {
  connection <- gzfile(file, "rb")
  on.exit(close(connection))
  bytes <- read_or_stop(readBin(connection, "raw", 200), file, "text")
  # What is not visible ASCII is white space or belongs to the encoding.
  visible <- bytes[bytes > 0x20 & bytes < 0x7f]
  starts_with_bytes(visible, utf8ToInt("{\""))
}

# Both versions are read into a list of `samples`, `taxa`, their `lineages`, and
# `entries`, whose columns each hold a taxon, a sample (both from 0) and a count.
read_biom_counts <- function(file) {
  biom <- if (is_hdf5(file)) read_hdf5_biom(file) else read_json_biom(file)
  check_dense_size(
    as.double(length(biom$samples)) * length(biom$taxa), "The table",
    "Remove rare taxa from the file first."
  )
  new_read_counts(
    read_or_stop(biom_counts(biom), file, "BIOM"),
    if (any(biom$lineages != "")) parse_lineages(biom$lineages),
    file
  )
}

read_json_biom <- function(file) {
  need_package("biomformat", "to read BIOM files")
  text <- read_text(file)
  read_or_stop(parse_json_biom(text), file, "BIOM")
}

parse_json_biom <- function(text) {
  fields <- jsonlite::parse_json(
    text,
    simplifyVector = TRUE, simplifyDataFrame = FALSE, simplifyMatrix = FALSE
  )
  # Exporters often leave the kind of table blank, which biomformat refuses.
  fields$type <- "OTU table"
  biom <- biomformat::biom(fields)
  ids <- function(items) vapply(items, function(item) as.character(item[["id"]]), "")
  list(
    samples = ids(biom$columns),
    taxa = ids(biom$rows),
    lineages = vapply(biom$rows, function(row) {
      paste(unlist(taxonomy_field(row[["metadata"]])), collapse = ";")
    }, ""),
    entries = json_entries(biom)
  )
}

# biomformat::biom_data() would pass over entries that lie outside the table.
json_entries <- function(biom) {
  values <- unlist(biom$data, use.names = FALSE)
  if (biom$matrix_type == "sparse") {
    return(matrix(values, nrow = 3))
  }
  if (length(values) != prod(biom$shape)) {
    stop("Its data do not fill the table.")
  }
  position <- seq_along(values) - 1
  rbind(position %/% biom$shape[2], position %% biom$shape[2], values)
}

# Read with rhdf5 itself, because some builds of biomformat lack their HDF5 reader.
read_hdf5_biom <- function(file) {
  need_package("rhdf5", "to read version 2 of BIOM")
  read <- function(name) rhdf5::h5read(file, name)
  read_or_stop(parse_hdf5_biom(read("observation"), read("sample/ids")), file, "BIOM")
}

parse_hdf5_biom <- function(observation, samples) {
  rows <- lapply(observation$matrix, as.vector)
  taxa <- hdf5_text(observation$ids)
  names <- matrix(hdf5_text(taxonomy_field(observation$metadata)), ncol = length(taxa))
  taxon <- rep(seq_along(taxa) - 1, diff(rows$indptr))
  list(
    samples = hdf5_text(samples),
    taxa = taxa,
    lineages = sub(";+$", "", apply(names, 2, paste, collapse = ";")),
    entries = rbind(taxon, rows$indices, rows$data)
  )
}

# A plain vector of valid UTF-8, from the array or NULL that rhdf5 gives.
hdf5_text <- function(text) iconv(as.character(text), "UTF-8", "UTF-8", sub = "byte")

taxonomy_field <- function(metadata) {
  field <- match("taxonomy", tolower(names(metadata)))
  if (!is.na(field)) metadata[[field]]
}

biom_counts <- function(biom) {
  entries <- biom$entries
  if (!is.numeric(entries) || length(entries) == 0 || !all(is.finite(entries))) {
    stop("Its data are empty, or not all numbers.")
  }
  taxon <- match(entries[1, ] + 1, seq_along(biom$taxa))
  sample <- match(entries[2, ] + 1, seq_along(biom$samples))
  positions <- sample + (taxon - 1) * length(biom$samples)
  bad <- match(TRUE, is.na(positions) | duplicated(positions))
  if (!is.na(bad)) {
    stop("Entry ", bad, " of its data is outside the table, or repeats another.")
  }
  counts <- matrix(0, length(biom$samples), length(biom$taxa))
  dimnames(counts) <- list(biom$samples, biom$taxa)
  counts[positions] <- entries[3, ]
  counts
}
