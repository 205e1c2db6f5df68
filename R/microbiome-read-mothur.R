# A .shared file has a row per label and sample: the label, the sample, the number of
# OTUs, and that many counts. Each label is a clustering of its own.
mothur_headings <- c("label", "group", "numotus")

is_mothur_header <- function(cells) {
  colSums(bare_heading(t(cells[, 1:3, drop = FALSE])) == mothur_headings) == 3
}

declares_its_counts <- function(cells) {
  (parse_numbers(cells[, 3]) == rowSums(cells[, -(1:3), drop = FALSE] != "")) %in% TRUE
}

# Without a header, only the layout tells: samples are named after a repeated label.
is_mothur_shared <- function(cells) {
  if (all(mothur_headings %in% bare_heading(cells[1, ]))) {
    return(TRUE)
  }
  ncol(cells) > 3 && anyDuplicated(cells[, 1]) > 0 &&
    any(is_word(cells[, 2, drop = FALSE])) && all(declares_its_counts(cells))
}

mothur_counts <- function(cells, label, empty_as_zero, file) {
  leading <- stats::na.omit(match(mothur_headings, bare_heading(cells[1, ])))
  cells[] <- cells[, union(leading, seq_len(ncol(cells)))]
  is_header <- is_mothur_header(cells)
  if (all(is_header)) {
    stop_smlsbm("{.val {file}} has a header but no samples.")
  }
  label <- choose_label(unique(cells[!is_header, 1]), label, file)
  rows <- which(!is_header & cells[, 1] == label)
  lines <- attr(cells, "line")[rows]
  table <- cells[rows, , drop = FALSE]
  otus <- 3 + seq_len(count_otus(table, lines, file))
  check_row_names(table[, 2], lines, file)

  header <- utils::tail(which(is_header[seq_len(rows[1])]), 1)
  dimnames(table) <- list(table[, 2], if (length(header) > 0) cells[header, ])
  counts <- parse_counts(table[, otus, drop = FALSE], lines, empty_as_zero, file)
  new_read_counts(counts, NULL, file)
}

choose_label <- function(labels, label, file) {
  if (!is.null(label)) {
    if (!rlang::is_string(label) || !label %in% labels) {
      stop_smlsbm("{.arg label} must be one of the strings {.val {labels}}.")
    }
    return(label)
  }
  if (length(labels) > 1) {
    inform_smlsbm(
      "Read the label {.val {labels[1]}} of {.val {file}}.",
      i = "Choose {.or {.val {labels[-1]}}} with {.arg label}."
    )
  }
  labels[1]
}

count_otus <- function(table, lines, file) {
  declared <- parse_numbers(table[, 3])
  n_otus <- sum(colSums(table != "")[-(1:3)] > 0)
  bad <- match(FALSE, declared %in% n_otus)
  if (!is.na(bad)) {
    stop_smlsbm(
      "Line {lines[bad]} of {.val {file}} gives {.val {table[bad, 3]}} as its number of
       OTUs, but its label has {n_otus} column{?s} of counts.",
      i = "Check that the file is complete. If you removed OTUs, correct {.val numOtus}."
    )
  }
  n_otus
}
