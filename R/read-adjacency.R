# The cells as a numeric matrix; NULL if they are shaped like an edge list instead.
adjacency_from_cells <- function(cells, file) {
  margins <- adjacency_margins(cells)
  if (is.null(margins)) {
    return(NULL)
  }
  if (!any(margins) && ncol(cells) <= 4) {
    inform_smlsbm(
      "Read the {ncol(cells)} rows of {.val {file}} as an adjacency matrix.",
      i = "If they are a list of edges, set {.arg columns}."
    )
  }
  rows <- seq_len(nrow(cells)) > margins[["top"]]
  columns <- seq_len(ncol(cells)) > margins[["left"]]
  entries <- fill_blank_entries(cells[rows, columns, drop = FALSE], file)
  adjacency <- parse_weights(entries, attr(cells, "line")[rows], quoted(file))
  dimnames(adjacency) <- matrix_labels(
    if (margins[["left"]]) cells[rows, 1], if (margins[["top"]]) cells[1, columns]
  )
  adjacency
}

# Whether a matrix has names along its top and its left; NULL if the cells are no matrix.
adjacency_margins <- function(cells) {
  extra_rows <- nrow(cells) - ncol(cells)
  if (abs(extra_rows) > 1 || min(dim(cells)) < 2 || names_edge_columns(cells)) {
    return(NULL)
  }
  if (extra_rows == 0 && has_both_margins(cells)) {
    return(c(top = TRUE, left = TRUE))
  }
  margins <- c(top = extra_rows == 1, left = extra_rows == -1)
  entries <- cells[
    seq_len(nrow(cells)) > margins[["top"]], seq_len(ncol(cells)) > margins[["left"]]
  ]
  names <- c(if (margins[["top"]]) cells[1, ], if (margins[["left"]]) cells[, 1])
  if (is_like_adjacency(entries, names)) margins
}

names_edge_columns <- function(cells) {
  names_both_ends(cells[1, ]) && !setequal(cells[1, -1], cells[-1, 1])
}

has_both_margins <- function(cells) {
  top <- cells[1, -1]
  left <- cells[-1, 1]
  corner <- cells[1, 1]
  if (is_number(corner) || is_missing_diagonal(cells)) {
    return(FALSE)
  }
  same_names <- length(top) > 1 && setequal(make.names(top), make.names(left))
  is_labelled <- any(same_names, corner == "", nrow(cells) > 5)
  is_labelled && holds_mostly_numbers(cells[-1, -1])
}

# A blank corner also starts a bare matrix whose whole diagonal is blank.
is_missing_diagonal <- function(cells) {
  all(is_missing_text(diag(cells))) && anyDuplicated(cells[-1, 1]) > 0
}

holds_mostly_numbers <- function(entries) {
  top <- utils::head(as.vector(entries), 5000)
  mean(is_number(top) | is_missing_text(top) | top %in% c("TRUE", "FALSE", "-")) > 0.7
}

# An edge list has at most 4 columns; one that happens to be square has no even diagonal.
is_like_adjacency <- function(entries, names) {
  if (anyDuplicated(names) > 0 || !holds_mostly_numbers(entries)) {
    return(FALSE)
  }
  if (ncol(entries) > 4) {
    return(TRUE)
  }
  is_plain <- all(entries %in% c("0", "1")) || all(entries == t(entries))
  !any(is_number(names)) && (is_plain || all(diag(entries) %in% c("0", "", "NA")))
}

# Where no zero is written out, a blank stands for it.
fill_blank_entries <- function(entries, file) {
  diag(entries)[!is_number(diag(entries))] <- "0"
  blank <- entries == ""
  if (!any(blank)) {
    return(entries)
  }
  written <- entries[row(entries) != col(entries)]
  if (!any(parse_numbers(written) == 0, na.rm = TRUE)) {
    inform_smlsbm("Read the empty cells of {.val {file}} as no edge.")
    entries[blank] <- "0"
  }
  entries
}

# write.csv() labels a matrix that has no names with 1, 2, ... and V1, V2, ...
matrix_labels <- function(rows, columns) {
  invented <- identical(columns, paste0("V", seq_along(columns))) &&
    (is.null(rows) || identical(rows, as.character(seq_along(rows))))
  if (!invented) list(rows, columns)
}
