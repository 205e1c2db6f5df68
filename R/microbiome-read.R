#' Read a table of read counts
#'
#' Reads the count tables that spreadsheets and sequencing pipelines write. The format
#' is told from the file's content, and text may be compressed with gzip.
#'
#' @section Formats:
#' * Delimited text, such as CSV or TSV, and Excel sheets (with the package readxl). The
#'   first row names the columns. The first column, or one headed like `Sample ID` or
#'   `OTU`, names the rows. Columns of lineages or ranks become the taxonomy. Other
#'   columns of text, and a row or column named "Total", are left out with a message.
#' * QIIME's OTU tables, and the output of `biom convert --to-tsv`.
#' * mothur's `.shared` files.
#' * BIOM: version 1 with the package biomformat, and version 2, which QIIME 2 exports,
#'   with rhdf5. Sample metadata are not read.
#'
#' @section Samples and taxa:
#' A plain table has its taxa in rows if its first heading says so (such as `#OTU ID`,
#' `ASV` or `Genus`), if it has a taxonomy, or if its row names look like taxa (such as
#' `OTU_1`, a sequence or a lineage). Where nothing tells, the rows are taken as samples,
#' with a message.
#'
#' @param file A string: the file's path.
#' @param ... Not used. The arguments after it must be named.
#' @param taxa_are_rows,header,row_names `TRUE` or `FALSE`, or `NULL` to tell from the
#'   file: whether a plain table has taxa in its rows, names in its first row, and names
#'   in its first column.
#' @param empty_as_zero `TRUE` or `FALSE`: whether an empty cell is a count of 0, or an
#'   error.
#' @param label `NULL` for the first, or a string such as `"0.03"`: which of the tables
#'   in a mothur file to read.
#' @param sheet `NULL` for the first, or a string or number: which Excel sheet to read.
#' @return A numeric matrix, samples x taxa. If the file has a taxonomy, the attribute
#'   `"taxonomy"` holds it as a data frame with a row per taxon and a column per rank,
#'   without prefixes such as `g__`. [correlation_layers()] uses it. Subsetting a matrix
#'   drops its attributes, so pass it as `taxonomy` after that.
#' @examples
#' file <- tempfile(fileext = ".tsv")
#' writeLines(c(
#'   "#OTU ID\tgut1\tgut2\tskin1\ttaxonomy",
#'   "OTU1\t120\t87\t0\tk__Bacteria; p__Bacteroidetes",
#'   "OTU2\t3\t0\t41\tk__Bacteria; p__Actinobacteria"
#' ), file)
#' read_counts(file)
#' unlink(file)
#' @export
read_counts <- function(file, ..., taxa_are_rows = NULL, header = NULL, row_names = NULL,
                        empty_as_zero = FALSE, label = NULL, sheet = NULL) {
  check_no_dots(...)
  check_file(file)
  check_flag(empty_as_zero)
  layout <- list(taxa_are_rows = taxa_are_rows, header = header, row_names = row_names)
  for (name in given_names(layout)) {
    check_flag(layout[[name]], name)
  }
  if (!is_spreadsheet(file)) {
    check_not_given(list(sheet = sheet), file, "not a spreadsheet")
  }
  check_not_artifact(file)

  if (is_biom(file)) {
    check_not_given(c(layout, label = label), file, "a BIOM file")
    return(read_biom_counts(file))
  }
  cells <- read_table_cells(file, sheet = sheet)
  if (is_mothur_shared(cells)) {
    check_not_given(layout, file, "a mothur file")
    return(mothur_counts(cells, label, empty_as_zero, file))
  }
  check_not_given(list(label = label), file, "not a mothur file")
  plain_counts(cells, layout, empty_as_zero, file)
}

given_names <- function(arguments) names(Filter(Negate(is.null), arguments))

check_not_given <- function(arguments, file, kind) {
  given <- given_names(arguments)
  if (length(given) > 0) {
    stop_smlsbm("{.val {file}} is {kind}. Leave out {.arg {given}}.")
  }
}

check_not_artifact <- function(file) {
  if (grepl("[.]qz[av]$", file, ignore.case = TRUE)) {
    stop_smlsbm(
      "{.val {file}} is a QIIME 2 archive.",
      i = "Unpack it with {.code qiime tools export}, and read the table that gives."
    )
  }
}

# What read_counts() returns, from a samples x taxa matrix.
new_read_counts <- function(counts, taxonomy, file) {
  for (ids in dimnames(counts)) {
    check_distinct_names(ids, cli::format_inline("{.val {file}}"))
  }
  if (is.null(taxonomy) && are_lineages(colnames(counts))) {
    taxonomy <- parse_lineages(colnames(counts))
  }
  if (!is.null(taxonomy)) {
    rownames(taxonomy) <- colnames(counts)
  }
  structure(counts, taxonomy = taxonomy)
}

# `cells` holds only counts; `lines` gives each row's line in the file.
parse_counts <- function(cells, lines, empty_as_zero, file) {
  if (length(cells) == 0) {
    stop_smlsbm(
      "{.val {file}} holds no counts.",
      i = "It needs a table of numbers, with samples on one side and taxa on the other."
    )
  }
  stop_at <- function(index, problem, advice) {
    stop_smlsbm(
      "Line {lines[row(cells)[index]]} of {.val {file}} has {.val {cells[index]}} in
       column {.val {colnames(cells, FALSE, '')[col(cells)[index]]}}, {problem}.",
      i = advice
    )
  }
  counts <- parse_numbers(cells)
  if (empty_as_zero) {
    counts[cells == ""] <- 0
  }
  bad <- match(FALSE, is.finite(counts))
  if (!is.na(bad)) {
    stop_at(bad, "which is not a count", if (cells[bad] == "") {
      "If empty cells mean 0, use {.code empty_as_zero = TRUE}."
    } else {
      "Correct it. Where a taxon was not found in a sample, the count is 0."
    })
  }
  unsure <- ambiguous_counts(unique(as.vector(cells)))
  if (length(unsure) > 0) {
    stop_at(
      match(unsure[1], cells), "which could be thousands or a fraction",
      "Save the numbers without thousands separators."
    )
  }
  counts
}

# Texts such as "1,250" or "1.250" among otherwise whole numbers.
ambiguous_counts <- function(texts) {
  marked <- grep("[.,]", texts, value = TRUE)
  if (all(grepl("^[1-9][0-9]{0,2}[.][0-9]{3}$", marked))) {
    return(marked)
  }
  texts[stats::na.omit(find_ambiguous_number(texts))]
}
