# A lineage is a taxon's names from the kingdom down, joined by semicolons.

is_majority <- function(x) sum(x) > length(x) / 2

# USEARCH's ids, such as "OTU1;size=20;", have semicolons too.
are_lineages <- function(x) is_majority(grepl("^[^=]*;[^=]*$", x))

# A data frame with a row per lineage and a column per rank.
parse_lineages <- function(lineages) {
  distinct <- unique(lineages)
  parts <- strsplit(sub("^Root *(;|$)", "", distinct), ";", fixed = TRUE)
  parts <- lapply(lapply(parts, trimws, whitespace = "[\\h\\v]"), place_by_prefix)
  n_ranks <- max(lengths(parts), 1)
  names <- do.call(rbind, lapply(parts, `[`, seq_len(n_ranks)))
  colnames(names) <- if (n_ranks <= length(standard_ranks)) {
    standard_ranks[seq_len(n_ranks)]
  } else {
    paste0("Rank", seq_len(n_ranks))
  }
  as.data.frame(plain_taxon_names(names)[match(lineages, distinct), , drop = FALSE])
}

# Prefixes such as "g__" give the ranks even where a lineage skips one.
place_by_prefix <- function(names) {
  prefixes <- paste0(tolower(substr(standard_ranks, 1, 1)), "__")
  ranks <- match(sub("^d", "k", substr(names, 1, 3)), prefixes)
  if (anyNA(ranks) || anyDuplicated(ranks)) {
    return(names)
  }
  replace(character(), ranks, names)
}

# Removes rank prefixes ("g__", "D_5__") and mothur's confidence values ("(98)").
plain_taxon_names <- function(names) {
  names[] <- sub("^([a-z]?|D_[0-9]+)__", "", sub("[(][0-9.]+[)]$", "", names))
  replace(names, names %in% c("", "NA"), NA)
}
