# Correlations from fewer samples are too noisy to go without a warning.
few_samples <- 20L
# The ratio of the largest group to the smallest above which sizes count as unequal.
unequal_size_ratio <- 2

# Returns the count table with samples in rows and `groups`, a factor with one value per
# row that is NA for samples without a group.
assign_groups <- function(table, groups) {
  groups <- as_group_factor(groups, table$sample_data)
  if (!table$oriented && samples_are_columns(table, groups)) {
    inform_smlsbm(
      "Turned {.arg counts}, because {.arg groups} matches its {ncol(table$counts)}
       columns: they are taken as samples, and its rows as taxa."
    )
    table$counts <- Matrix::t(table$counts)
  }
  table$groups <- align_groups(groups, table$counts)
  if (all(is.na(table$groups))) {
    stop_smlsbm("No sample has a group: {.arg groups} is empty or NA for them all.")
  }
  if (anyNA(table$groups)) {
    inform_smlsbm("Dropped {sum(is.na(table$groups))} sample{?s} without a group.")
  }
  table
}

as_group_factor <- function(groups, sample_data) {
  if (names_variables(groups, sample_data)) {
    return(unname(combine_variables(sample_data[groups])))
  }
  if (is.data.frame(groups) && ncol(groups) > 0) {
    has_ids <- is.character(attr(groups, "row.names"))
    return(stats::setNames(combine_variables(groups), if (has_ids) rownames(groups)))
  }
  if (is.null(groups) || !is.atomic(groups) || length(dim(groups)) > 1) {
    stop_smlsbm(
      "{.arg groups} must be a vector, factor or data frame with one entry per sample."
    )
  }
  stats::setNames(as_labels(groups), names(groups))
}

names_variables <- function(groups, sample_data) {
  if (is.null(sample_data) || !is.character(groups) || !is.null(names(groups))) {
    return(FALSE)
  }
  unknown <- setdiff(groups, names(sample_data))
  if (length(unknown) > 0 && length(groups) < fewest_samples) {
    stop_smlsbm(
      "{.arg counts} has no sample variable {.val {unknown[1]}}.",
      i = "It has {.val {names(sample_data)}}."
    )
  }
  length(groups) > 0 && length(unknown) == 0
}

# Text is sorted bytewise, so that the order of the layers is the same in every locale.
as_labels <- function(values) {
  levels <- as.character(sort(unique(values), method = "radix"))
  factor(as.character(values), levels = setdiff(levels, ""))
}

combine_variables <- function(variables) {
  labels <- unname(lapply(variables, as_labels))
  combined <- interaction(labels, sep = "_", drop = TRUE, lex.order = TRUE)
  codes <- do.call(paste, lapply(labels, as.integer))[!is.na(combined)]
  if (length(unique(codes)) > nlevels(combined)) {
    stop_smlsbm(
      "Joining {.val {names(variables)}} with {.val _} gives two groups the same name.",
      i = "Give {.arg groups} as one vector."
    )
  }
  combined
}

# Names decide where they can, and otherwise the length of `groups` does.
samples_are_columns <- function(table, groups) {
  shared_with <- function(ids) {
    vapply(dimnames(table$counts), function(side) sum(side %in% ids), integer(1))
  }
  taxa <- if (is.character(attr(table$taxonomy, "row.names"))) rownames(table$taxonomy)
  fits <- dim(table$counts) == length(groups)
  for (evidence in list(shared_with(names(groups)), fits, rev(shared_with(taxa)))) {
    if (evidence[1] != evidence[2]) {
      return(evidence[2] > evidence[1])
    }
  }
  if (all(fits)) {
    stop_smlsbm(
      "{.arg counts} is square, so its samples could be the rows or the columns.",
      i = "Name the samples in {.arg counts}, and give {.arg groups} the same names."
    )
  }
  FALSE
}

align_groups <- function(groups, counts) {
  if (!is.null(names(groups)) && !is.null(rownames(counts))) {
    return(match_groups(groups, rownames(counts)))
  }
  if (length(groups) != nrow(counts)) {
    stop_smlsbm(
      "{.arg groups} has {length(groups)} value{?s}, but {.arg counts} has
       {nrow(counts)} sample{?s} and {ncol(counts)} tax{?on/a}.",
      i = "Give one group for each sample, or name {.arg groups} by sample."
    )
  }
  unname(groups)
}

match_groups <- function(groups, samples) {
  unknown <- !names(groups) %in% samples
  if (all(unknown)) {
    stop_smlsbm(
      "No name in {.arg groups}, such as {.val {names(groups)[1]}}, is that of a sample,
       such as {.val {samples[1]}}.",
      i = "Correct the names, or remove them with {.fn unname} to match by position."
    )
  }
  check_distinct_names(names(groups)[!unknown], "`groups`")
  if (any(unknown)) {
    inform_smlsbm(
      "Ignored {sum(unknown)} name{?s} in {.arg groups} that {.arg counts} lacks:
       {.val {names(groups)[unknown]}}."
    )
  }
  droplevels(unname(groups[match(samples, names(groups))]))
}

# The rows of each group, as a named list.
group_members <- function(table, min_depth, max_samples) {
  rows <- which(!is.na(table$groups))
  rows <- rows[has_enough_reads(table$counts[rows, , drop = FALSE], min_depth)]
  members <- split(rows, table$groups[rows])
  if (!is.null(max_samples)) {
    members <- subsample_groups(members, max_samples)
  }
  check_group_sizes(lengths(members))
  members
}

subsample_groups <- function(members, max_samples) {
  large <- lengths(members) > max_samples
  if (any(large)) {
    inform_smlsbm("Drew {max_samples} samples at random in {sum(large)} group{?s}.")
  }
  members[large] <- lapply(members[large], function(rows) sort(sample(rows, max_samples)))
  members
}

check_group_sizes <- function(sizes) {
  if (min(sizes) < fewest_samples) {
    stop_smlsbm(
      "There are fewer than {fewest_samples} usable samples in
       {name_groups(sizes < fewest_samples)}.",
      i = "Merge small groups, or leave them out by setting their {.arg groups} to NA."
    )
  }
  if (min(sizes) < few_samples) {
    warn_smlsbm(
      "There are fewer than {few_samples} samples in {name_groups(sizes < few_samples)},
       so many edges will be due to chance.",
      i = "Merge small groups, or raise {.arg threshold}."
    )
  }
  if (max(sizes) > unequal_size_ratio * min(sizes)) {
    inform_smlsbm(
      "Group sizes range from {min(sizes)} ({.val {names(which.min(sizes))}}) to
       {max(sizes)} ({.val {names(which.max(sizes))}}). Small groups get more chance
       edges, which can set their layers apart.",
      i = "To even them out, use {.code max_samples = {min(sizes)}}."
    )
  }
}

# `chosen` is a logical vector, named by group.
name_groups <- function(chosen) {
  cli::format_inline("{cli::qty(sum(chosen))}group{?s} {.val {names(which(chosen))}}")
}
