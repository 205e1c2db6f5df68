standard_ranks <- c("Kingdom", "Phylum", "Class", "Order", "Family", "Genus", "Species")

is_rank_name <- function(x) {
  ranks <- paste(c(standard_ranks, "Domain", "Division", "Strain"), collapse = "|")
  grepl(
    paste0("^((sub|super)?(", ranks, ")|(rank|ta|taxonomy)[ _]?[0-9]+)$"), x,
    ignore.case = TRUE
  )
}

# The taxonomy as a data frame with one row for each column of `counts`, in order.
align_taxonomy <- function(taxonomy, counts) {
  if (is.null(taxonomy)) {
    return(NULL)
  }
  if (length(dim(taxonomy)) != 2) {
    stop_smlsbm("{.arg taxonomy} must be a data frame or matrix with a row per taxon.")
  }
  if (is_from_package(taxonomy, "phyloseq")) {
    taxonomy <- taxonomy@.Data
  }
  match_taxa(as.data.frame(taxonomy), counts)
}

match_taxa <- function(taxonomy, counts) {
  has_names <- .row_names_info(taxonomy) > 0 && !is.null(colnames(counts))
  if (!has_names && nrow(taxonomy) == ncol(counts)) {
    rownames(taxonomy) <- colnames(counts)
    return(taxonomy)
  }
  rows <- match(taxon_names(counts), rownames(taxonomy))
  if (!has_names || anyNA(rows)) {
    stop_smlsbm(
      "{.arg taxonomy} does not match the {ncol(counts)} taxa of {.arg counts}.",
      x = if (has_names) "It has no row named {.val {colnames(counts)[is.na(rows)][1]}}.",
      i = "Give it a row for each taxon, with the taxa as row names."
    )
  }
  taxonomy[rows, , drop = FALSE]
}

taxon_names <- function(counts) colnames(counts) %||% as.character(seq_len(ncol(counts)))

# Sums the taxa that share a lineage down to `rank`. Whole lineages are compared, because
# one name, such as a species epithet, can occur on several branches.
sum_to_rank <- function(table, rank) {
  lineages <- lineages_to_rank(table$taxonomy, rank)
  keys <- do.call(paste, unname(lapply(lineages, function(name) match(name, name))))
  is_first <- !duplicated(keys)
  lineages <- lineages[is_first, , drop = FALSE]
  rownames(lineages) <- lineage_labels(as.matrix(lineages))
  membership <- Matrix::sparseMatrix(
    i = seq_along(keys), j = match(keys, keys[is_first]), x = 1,
    dimnames = list(NULL, rownames(lineages))
  )
  table$counts <- table$counts %*% membership
  table$taxonomy <- lineages
  table
}

lineages_to_rank <- function(taxonomy, rank) {
  if (is.null(taxonomy)) {
    stop_smlsbm(
      "{.arg rank} needs a taxonomy, and {.arg counts} has none.",
      i = "Give one as {.arg taxonomy}."
    )
  }
  column <- if (rlang::is_string(rank)) match(tolower(rank), tolower(names(taxonomy)))
  if (is.null(column) || is.na(column)) {
    stop_smlsbm("{.arg rank} must be one of {.val {names(taxonomy)}}.")
  }
  is_rank <- is_rank_name(names(taxonomy))
  ancestors <- if (is_rank[column]) which(is_rank[seq_len(column - 1)])
  lineages <- taxonomy[c(ancestors, column)]
  lineages[] <- lapply(lineages, without_placeholders)
  lineages
}

# Reference databases and classifiers have many ways to say that a name is unknown.
without_placeholders <- function(names) {
  names <- trimws(as.character(names))
  placeholder <- paste0(
    "^([a-z]?__)?(NA|unassigned|unknown|unidentified|unclassified([ _].*)?|",
    "uncultured([ _](bacterium|archaeon|organism))?|.*_unclassified)?$"
  )
  replace(names, grepl(placeholder, names, ignore.case = TRUE), NA)
}

# Names each lineage by its last name, and adds the one before where that is not enough.
lineage_labels <- function(lineages) {
  known <- lapply(seq_len(nrow(lineages)), function(row) {
    rev(stats::na.omit(lineages[row, ]))
  })
  labels <- vapply(known, `[`, character(1), 1)
  parents <- vapply(known, `[`, character(1), 2)
  unnamed <- is.na(lineages[, ncol(lineages)])
  labels[unnamed] <- paste("unclassified", labels[unnamed])
  labels[lengths(known) == 0] <- "unclassified"
  shared <- labels %in% labels[duplicated(labels)] & !is.na(parents)
  labels[shared] <- paste0(labels[shared], " (", parents[shared], ")")
  make.unique(labels, sep = " ")
}
