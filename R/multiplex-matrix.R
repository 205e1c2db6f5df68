is_any_matrix <- function(x) is.matrix(x) || methods::is(x, "Matrix")

matrix_draft <- function(x, name) {
  check_adjacency_matrix(x, name)
  nodes <- id_text(rownames(x) %||% colnames(x))
  entries <- matrix_entries(x)
  entries$ends[, 2] <- column_positions(x, nodes, name)[entries$ends[, 2]]
  entries <- drop_empty_triangle(entries)
  direction <- matrix_direction(entries, nrow(x))
  if (direction == "symmetric") {
    entries <- keep_entries(entries, entries$ends[, 1] <= entries$ends[, 2])
  }
  new_draft(nodes, function() entries, direction, size = nrow(x))
}

array_drafts <- function(x) {
  size <- dim(x)
  if (length(size) != 3 || size[1] != size[2] || size[3] == 0) {
    stop_smlsbm(
      "An array must be nodes x nodes x layers, not {paste(size, collapse = ' x ')}.",
      i = "{.fn aperm} reorders the dimensions."
    )
  }
  names <- complete_layer_names(dimnames(x)[[3]], size[3])
  drafts <- lapply(seq_along(names), function(i) {
    matrix_draft(array(x[, , i], size[1:2], dimnames(x)[1:2]), names[i])
  })
  rlang::set_names(drafts, names)
}

check_adjacency_matrix <- function(x, name) {
  if (nrow(x) != ncol(x)) {
    stop_smlsbm(
      "Layer {.val {name}} is a {nrow(x)} x {ncol(x)} matrix, not a square one.",
      i = "Give an edge list as a data frame. For a table of counts, see
           {.fn correlation_layers}."
    )
  }
  if (is.matrix(x) && !is.numeric(x) && !is.logical(x)) {
    stop_smlsbm(
      "Layer {.val {name}} is a matrix of type {.cls {typeof(x)}}.",
      i = "Convert it to numbers, with any node names as its row names."
    )
  }
}

# The entries that are not 0, missing ones included.
matrix_entries <- function(x) {
  if (is.matrix(x)) {
    x <- unclass(x)
    cells <- which(x != 0 | is.na(x), useNames = FALSE)
    return(list(ends = arrayInd(cells, dim(x)), weight = as.double(x[cells])))
  }
  # Symmetric, pattern and unit-triangular matrices store less than they mean.
  x <- methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix")
  weight <- if (methods::.hasSlot(x, "x")) as.double(x@x) else rep(1, length(x@i))
  ends <- cbind(x@i + 1L, rep.int(seq_len(ncol(x)), diff(x@p)))
  keep_entries(list(ends = ends, weight = weight), weight != 0 | is.na(weight))
}

keep_entries <- function(entries, keep) {
  list(ends = entries$ends[keep, , drop = FALSE], weight = entries$weight[keep])
}

# The row that each column stands for.
column_positions <- function(x, nodes, name) {
  columns <- id_text(colnames(x))
  if (is.null(columns) || identical(columns, nodes)) {
    return(seq_len(ncol(x)))
  }
  check_distinct_nodes(nodes, name)
  # read.csv() and as.data.frame() rewrite or invent column names.
  spellings <- list(nodes, make.names(nodes, TRUE), paste0("V", seq_along(nodes)))
  for (rows in spellings) {
    if (setequal(columns, rows)) {
      return(match(columns, rows))
    }
  }
  stop_smlsbm(
    "Layer {.val {name}} has a row {.val {setdiff(nodes, columns)[1]}} but no such
     column.",
    i = "Rows and columns must name the same nodes, in any order."
  )
}

# A triangle with only 0 and NA in it was left blank on purpose.
drop_empty_triangle <- function(entries) {
  if (!anyNA(entries$weight)) {
    return(entries)
  }
  side <- sign(entries$ends[, 2] - entries$ends[, 1])
  for (triangle in c(-1, 1)) {
    weights <- entries$weight[side == triangle]
    if (length(weights) > 0 && all(is.na(weights))) {
      return(keep_entries(entries, side != triangle))
    }
  }
  entries
}

matrix_direction <- function(entries, n_nodes) {
  side <- sign(entries$ends[, 2] - entries$ends[, 1])
  n_filled <- any(side > 0) + any(side < 0)
  # Weights that are not finite are left for the assembly to report.
  if (n_filled == 0 || !all(is.finite(entries$weight[side != 0]))) {
    return("unstated")
  }
  if (n_filled == 1) {
    return("triangular")
  }
  differences <- cpp_tidy_edges(
    entries$ends, entries$weight * side, seq_len(n_nodes), n_nodes,
    directed = FALSE, sum_repeats = TRUE
  )
  # Computed matrices, such as inverses, are symmetric only up to rounding.
  rounding <- 1e-12 * max(abs(entries$weight[side != 0]))
  largest <- max(0, abs(edge_weights(as_layer(differences, integer()))))
  if (largest <= rounding) "symmetric" else "asymmetric"
}
