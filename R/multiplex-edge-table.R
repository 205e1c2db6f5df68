data_frame_drafts <- function(x, columns) {
  source <- "the data frame"
  roles <- column_roles(x, names(x), columns, one_layer = FALSE, source)
  if (is.na(roles["layer"])) {
    stop_smlsbm(
      "The data frame has no column for the layer.",
      i = "Name it with {.arg columns}. For a single layer, use {.code list(x)}."
    )
  }
  edge_table_drafts(data_frame_edges(x, roles, source), source)
}

# A data frame as one layer: a list of edges, or a matrix as read.csv() gives it.
data_frame_draft <- function(x, name, columns) {
  if (is.null(columns) && is_matrix_frame(x)) {
    return(matrix_draft(as.matrix(x), name))
  }
  source <- paste("layer", quoted(name))
  roles <- column_roles(x, names(x), columns, one_layer = TRUE, source)
  drafts <- edge_table_drafts(data_frame_edges(x, roles, source), source)
  if (length(drafts) > 1) {
    stop_smlsbm(
      "Layer {.val {name}} has a layer column with several values.",
      i = "Bind the data frames into one, and give that without a list."
    )
  }
  drafts[[1]]
}

is_matrix_frame <- function(x) {
  nrow(x) == ncol(x) && all(vapply(x, is.numeric, logical(1))) &&
    (ncol(x) > 4 || setequal(make.names(rownames(x)), make.names(names(x))))
}

data_frame_edges <- function(x, roles, source) {
  edges <- lapply(roles, function(column) x[[column]])
  is_plain <- vapply(edges, function(v) is.atomic(v) && is.null(dim(v)), logical(1))
  if (!all(is_plain)) {
    stop_smlsbm(
      "Column {.val {names(x)[roles[!is_plain][1]]}} of {source} is a list or a matrix.",
      i = "Give one value per row."
    )
  }
  weight <- edges$weight
  if (is.character(weight) || is.factor(weight)) {
    weight <- parse_weights(trimws(id_text(weight)), NULL, source)
  }
  edges$weight <- if (!is.null(weight)) as.double(weight)
  edges
}

quoted <- function(name) encodeString(name, quote = "\"")

# Where a cell of a vector or matrix with `n_rows` rows is, for a message.
row_place <- function(cell, n_rows, lines) {
  row <- (cell - 1L) %% n_rows + 1L
  if (is.null(lines)) paste("Row", row) else paste("Line", lines[row])
}

# Missing values pass, to be reported with their layer and pair.
parse_weights <- function(text, lines, source) {
  weights <- parse_numbers(text)
  other <- which(is.na(weights))
  weights[other] <- match(toupper(text[other]), c("FALSE", "TRUE")) - 1
  wrong <- other[is.na(weights[other]) & !is_missing_text(text[other])][1]
  if (!is.na(wrong)) {
    stop_smlsbm(
      "{row_place(wrong, NROW(text), lines)} of {source} has the weight
       {.val {text[wrong]}}, which is not a number.",
      i = "Correct it or, if the column holds no weights, set {.arg columns}."
    )
  }
  unsure <- find_ambiguous_number(text)
  if (!is.na(unsure)) {
    inform_smlsbm(
      "{row_place(unsure, NROW(text), lines)} of {source} has the weight
       {.val {text[unsure]}}. Its comma, and every other, was read as a decimal mark.",
      i = "If the commas separate thousands, remove them."
    )
  }
  weights
}

is_missing_text <- function(text) {
  is.na(text) | toupper(text) %in% c("", "NA", "NAN", "N/A", "#N/A", "NULL")
}

# `edges` has the vectors from and to, and optionally layer, weight, type and line.
# Without a layer it gives one draft, whose name is "".
edge_table_drafts <- function(edges, source) {
  nodes <- index_ids(edges[c("from", "to")])
  check_ids_present(nodes$index, "node", edges$line, source)
  report_look_alikes(nodes$ids, "nodes")
  listed <- list(ends = nodes$index, weight = edges$weight, line = edges$line)
  rows <- list(seq_along(edges$from))
  names(rows) <- ""
  if (!is.null(edges$layer)) {
    layers <- index_ids(edges["layer"])
    check_ids_present(layers$index, "layer", edges$line, source)
    report_look_alikes(layers$ids, "layers")
    rows <- rows_by_layer(layers)
  }
  if (length(rows) == 0) {
    stop_smlsbm("There are no edges in {source}.")
  }
  if (length(rows) > 1) {
    report_empty_layers(names(rows)[lengths(rows) == 0])
  }
  lapply(rows, function(layer_rows) {
    mentioned <- tabulate(nodes$index[layer_rows, ], length(nodes$ids)) > 0
    new_draft(
      nodes$ids, edge_rows(listed, layer_rows),
      direction = declared_direction(edges$type[layer_rows]),
      absent = which(!mentioned), ordered = is.factor(edges$from)
    )
  })
}

# Gephi's edge tables declare each edge as Directed or Undirected.
declared_direction <- function(type) {
  type <- tolower(unique(type))
  if (length(type) == 1) type else "unstated"
}

report_empty_layers <- function(names) {
  if (length(names) > 0) {
    inform_smlsbm(
      "{length(names)} layer{?s}, such as {.val {names[1]}}, {cli::qty(length(names))}
       {?is/are} named but {?has/have} no edges.",
      i = "Select the others with {.code [} to leave such layers out."
    )
  }
}

# The distinct ids of some columns as text, and a matrix of positions in them, with NA
# for a blank. Only distinct values are turned into text.
index_ids <- function(columns) {
  distinct <- lapply(columns, distinct_ids)
  text <- lapply(distinct, id_text)
  ids <- unique(unlist(text, use.names = FALSE))
  ids <- ids[!is.na(ids) & nzchar(ids)]
  if (!is.factor(columns[[1]]) || !all(ids %in% text[[1]])) {
    ids <- in_id_order(ids)
  }
  index <- Map(function(column, values, names) {
    codes <- if (is.factor(column)) as.integer(column) else match(column, values)
    match(names, ids)[codes]
  }, columns, distinct, text)
  list(ids = ids, index = do.call(cbind, unname(index)))
}

distinct_ids <- function(column) {
  if (is.factor(column)) {
    levels(column)
  } else if (is.character(column)) {
    unique(column)
  } else {
    sort(unique(column))
  }
}

check_ids_present <- function(index, what, lines, source) {
  if (anyNA(index)) {
    stop_smlsbm(
      "{row_place(which(is.na(index))[1], nrow(index), lines)} of {source} lacks a
       {what}.",
      i = "Fill it in, or remove the row."
    )
  }
}

rows_by_layer <- function(layers) {
  layer <- structure(as.vector(layers$index), levels = layers$ids, class = "factor")
  split(seq_along(layer), layer)
}

# A draft's `edges`, for some rows of a larger table.
edge_rows <- function(edges, rows) {
  force(edges)
  force(rows)
  function() {
    list(
      ends = edges$ends[rows, , drop = FALSE],
      weight = edges$weight[rows], line = edges$line[rows]
    )
  }
}
