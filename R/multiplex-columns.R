# Names by which columns are recognised, the surest first, as plain_words() spells them.
column_words <- list(
  layer = c(
    "layer", "layers", "layerid", "layername", "layerlabel", "network", "site",
    "bodysite", "relation", "condition", "group", "time", "year"
  ),
  from = c("from", "source", "src", "sender", "ego", "fromnodeid", "sourceid"),
  to = c("to", "target", "dst", "receiver", "alter", "tonodeid", "targetid"),
  weight = c(
    "weight", "weights", "edgeweight", "value", "count", "correlation", "cor", "corr",
    "rho", "strength", "score", "freq", "r", "w", "n"
  )
)

plain_words <- function(names) gsub("[^a-z0-9]", "", tolower(as_utf8(names)))

# The positions of the columns whose names give them away, named by role.
named_roles <- function(names) {
  words <- plain_words(names)
  roles <- vapply(column_words, function(known) {
    c(stats::na.omit(match(known, words)), NA_integer_)[1]
  }, integer(1))
  if (anyNA(roles[c("from", "to")])) {
    roles[c("from", "to")] <- paired_columns(words)
  }
  roles[!is.na(roles)]
}

# Such as taxon1 and taxon2, or node_a and node_b, but not the V1, V2, V3 of R.
paired_columns <- function(words) {
  for (endings in list(c("1", "2", "3"), c("a", "b", "c"), c("i", "j", "k"))) {
    stems <- sub(".$", "", words[endsWith(words, endings[1])])
    paired <- paste0(stems, endings[2]) %in% words & !paste0(stems, endings[3]) %in% words
    if (any(paired)) {
      return(match(paste0(stems[paired][1], endings[1:2]), words))
    }
  }
  c(NA_integer_, NA_integer_)
}

# The positions of an edge table's columns, named from, to and, where it has them, layer,
# weight and type. `names` is NULL without a header. `one_layer` says that the table is
# expected to hold a single layer.
column_roles <- function(table, names, columns, one_layer, source) {
  if (!is.null(columns)) {
    return(chosen_roles(columns, names, length(table), source))
  }
  top <- lapply(table, function(column) id_text(utils::head(column, 5000)))
  known <- known_roles(top, names, one_layer)
  free <- setdiff(seq_along(top), c(known, which(names == "")))
  if ("from" %in% names(known)) {
    free <- setdiff(free, row_number_columns(names))
    roles <- c(known, leftover_roles(top, free, known, one_layer))
  } else {
    roles <- c(known, positional_roles(top, free, known, one_layer, source))
  }
  ignored <- setdiff(free, roles)
  is_plain <- is_usual_reading(roles, known, one_layer) && !is_doubtful(top, roles, known)
  if (length(ignored) > 0 || !is_plain) {
    report_roles(roles, ignored, names, source)
  }
  roles
}

# As R, pandas and Gephi add them.
row_number_columns <- function(names) {
  words <- plain_words(names)
  c(which(words == "id"), if (words[1] %in% c("x", "index", "unnamed0", "1")) 1)
}

known_roles <- function(top, names, one_layer) {
  if (is.null(names)) {
    return(integer())
  }
  roles <- named_roles(names)
  if (one_layer && !isTRUE(startsWith(plain_words(names[roles["layer"]]), "layer"))) {
    roles <- roles[names(roles) != "layer"]
  }
  type <- match("type", plain_words(names))
  if (!is.na(type) && all(tolower(top[[type]]) %in% c("directed", "undirected"))) {
    roles["type"] <- type
  }
  roles
}

chosen_roles <- function(columns, names, n_columns, source) {
  roles <- names(columns)
  is_sound <- is.atomic(columns) && all(c("from", "to") %in% roles) &&
    all(roles %in% names(column_words)) &&
    anyDuplicated(roles) + anyDuplicated(columns) == 0
  if (!is_sound) {
    stop_smlsbm(
      "{.arg columns} must give a different column for each of {.field from},
       {.field to} and optionally {.field layer} and {.field weight}.",
      i = "For example, {.code columns = c(from = 1, to = 2, layer = 3)}."
    )
  }
  positions <- match(columns, if (is.numeric(columns)) seq_len(n_columns) else names)
  if (anyNA(positions)) {
    stop_smlsbm(
      "There is no column {.val {columns[is.na(positions)][[1]]}} in {source}.",
      i = "Give {.arg columns} as names from the header, or as positions up to
           {n_columns}."
    )
  }
  rlang::set_names(positions, roles)
}

holds_numbers <- function(text) {
  text <- text[!is_missing_text(text)]
  length(text) > 0 && all(is_number(text))
}

# Beside named node columns, a role goes to an unknown column only if just one can be it.
leftover_roles <- function(top, free, known, one_layer) {
  like_weight <- vapply(top[free], holds_numbers, logical(1)) & free > known[["from"]]
  candidates <- list(
    layer = if (!one_layer) free[!like_weight], weight = free[like_weight]
  )
  unlist(candidates[lengths(candidates) == 1 & !names(candidates) %in% names(known)])
}

positional_roles <- function(top, free, known, one_layer, source) {
  wanted <- setdiff(c("layer", "from", "to", "weight"), names(known))
  if (length(free) < 2 || length(free) > length(wanted)) {
    stop_smlsbm(
      "Cannot tell where the edges are in {source}, with its {length(top)} column{?s}.",
      i = "Name the columns layer, from, to and optionally weight, or set {.arg columns}."
    )
  }
  lacks_layer <- length(free) == 2 || (one_layer && length(free) < length(wanted))
  if (lacks_layer) {
    wanted <- setdiff(wanted, "layer")
  } else if ("layer" %in% wanted && starts_with_nodes(top[free])) {
    last <- if (holds_numbers(top[[free[3]]])) "weight" else "layer"
    wanted <- unique(c("from", "to", intersect(c(last, wanted), wanted)))
  }
  rlang::set_names(free, wanted[seq_along(free)])
}

# The two node columns share ids. Whole numbers are shared by chance, and show nothing.
starts_with_nodes <- function(top) {
  is_whole_text <- function(text) all(grepl("^[0-9]+$", text))
  if (all(vapply(top[1:3], is_whole_text, logical(1)))) {
    return(FALSE)
  }
  any(top[[1]] %in% top[[2]]) && !any(top[[3]] %in% c(top[[1]], top[[2]]))
}

# Whether the columns' names, or their usual order, settled how they were read.
is_usual_reading <- function(roles, known, one_layer) {
  if ("from" %in% names(known)) {
    return(length(roles) == length(known))
  }
  has_layer <- "layer" %in% names(roles)
  usual <- c(if (has_layer) "layer", "from", "to", "weight")
  identical(names(sort(roles)), usual[seq_along(roles)]) &&
    (has_layer || one_layer || length(roles) == 2)
}

# More layers than targets suggests that the columns are from, to and something else.
is_doubtful <- function(top, roles, known) {
  n_distinct <- function(role) length(unique(top[[roles[[role]]]]))
  is_guessed <- "layer" %in% setdiff(names(roles), names(known))
  is_guessed && n_distinct("layer") > n_distinct("to")
}

report_roles <- function(roles, ignored, names, source) {
  roles <- sort(roles[names(roles) != "type"])
  labels <- if (is.null(names)) paste("column", roles) else quoted(names[roles])
  names(labels) <- names(roles)
  inform_smlsbm(
    paste0(
      "In {source}, read {paste(labels, 'as', names(labels))}",
      if (length(ignored) > 0) ", and ignored {.val {names[ignored]}}", "."
    ),
    i = "To choose otherwise, set {.arg columns}."
  )
}
