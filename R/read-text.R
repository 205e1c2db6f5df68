# The lines of a text file in UTF-8, whatever its compression, encoding and line ends.
read_text_lines <- function(file) {
  split_lines(read_text(file))
}

split_lines <- function(text) {
  strsplit(text, "\n", fixed = TRUE)[[1]]
}

# The same as one string, which spares large files a string per line.
read_text <- function(file) {
  check_file(file)
  text <- decode_text(read_bytes(file), file)
  if (grepl("\r", text, fixed = TRUE, useBytes = TRUE)) {
    text <- gsub("\r*\n|\r", "\n", text, perl = TRUE, useBytes = TRUE)
  }
  Encoding(text) <- "UTF-8"
  text
}

check_file <- function(file, arg = "file") {
  if (!rlang::is_string(file)) {
    stop_smlsbm("{.arg {arg}} must be the path of one file.")
  }
  if (!file.exists(file)) {
    stop_smlsbm(
      "The file {.val {file}} does not exist.",
      i = "Relative paths start from {.val {getwd()}}."
    )
  }
  if (dir.exists(file)) {
    stop_smlsbm("{.val {file}} is a folder. {.arg {arg}} must be the path of a file.")
  }
}

# Runs another package's reader, and turns its complaints into an error of ours.
# Warnings are collected, not caught: jumping out of C code at one can leak.
read_or_stop <- function(code, file, format) {
  problems <- character()
  note <- function(condition) problems <<- c(problems, conditionMessage(condition))
  result <- withCallingHandlers(
    tryCatch(code, error = note),
    warning = function(condition) {
      note(condition)
      invokeRestart("muffleWarning")
    }
  )
  if (length(problems) > 0) {
    stop_smlsbm(
      "{.val {file}} cannot be read as {format}.",
      x = "{iconv(problems[1], 'UTF-8', 'UTF-8', sub = '?')}",
      i = "Check that the file is complete, or save it again."
    )
  }
  result
}

read_bytes <- function(file) {
  bytes <- read_or_stop(read_decompressed(file), file, "text")
  if (length(bytes) > max_text_bytes) {
    stop_smlsbm(
      "{.val {file}} holds over 2 GB of text, the most that one file may.",
      i = "Split it into several files."
    )
  }
  bytes
}

max_text_bytes <- 2e9

read_decompressed <- function(file) {
  connection <- gzfile(file, "rb")
  on.exit(close(connection))
  chunk_size <- min(max(file.size(file), 2^16), 2^28)
  chunks <- list(raw())
  size <- 0
  while (size <= max_text_bytes) {
    chunk <- readBin(connection, "raw", chunk_size)
    if (length(chunk) == 0) {
      check_gzip_size(file, size)
      break
    }
    chunks[[length(chunks) + 1]] <- chunk
    size <- size + length(chunk)
  }
  do.call(c, chunks)
}

# R reads a gzip file that was cut short without a word. A whole one ends with the size
# of its last part.
check_gzip_size <- function(file, size) {
  if (starts_with_bytes(first_bytes(file), c(0x1f, 0x8b))) {
    ending <- utils::tail(first_bytes(file, file.size(file)), 4)
    if (sum(as.integer(ending) * 256^(seq_along(ending) - 1)) > size) {
      stop("The compressed data end too early.")
    }
  }
}

first_bytes <- function(file, n = 4) {
  connection <- file(normalizePath(file), "rb", raw = TRUE)
  on.exit(close(connection))
  readBin(connection, "raw", n)
}

starts_with_bytes <- function(bytes, prefix) {
  length(bytes) >= length(prefix) && all(bytes[seq_along(prefix)] == as.raw(prefix))
}

decode_text <- function(bytes, file) {
  encoding <- wide_encoding(bytes)
  if (!is.null(encoding)) {
    bytes <- convert_wide_text(bytes, encoding, file)
  }
  while (starts_with_bytes(bytes, c(0xef, 0xbb, 0xbf))) {
    bytes <- bytes[-(1:3)]
  }
  # Ctrl-Z, with which some Windows tools end a file.
  if (identical(bytes[length(bytes)], as.raw(0x1a))) {
    bytes <- bytes[-length(bytes)]
  }
  if (length(grepRaw(as.raw(0), bytes, fixed = TRUE)) > 0) {
    stop_not_text(file)
  }
  text <- rawToChar(bytes)
  if (validUTF8(text)) text else convert_legacy_text(text, file)
}

# UTF-16 and UTF-32 show by a byte-order mark, or by the zero bytes of ASCII characters.
wide_encoding <- function(bytes) {
  marks <- list(
    "UTF-32LE" = c(0xff, 0xfe, 0, 0), "UTF-32BE" = c(0, 0, 0xfe, 0xff),
    "UTF-16LE" = c(0xff, 0xfe), "UTF-16BE" = c(0xfe, 0xff)
  )
  marked <- vapply(marks, starts_with_bytes, logical(1), bytes = bytes)
  zeros <- which(utils::head(bytes, 200) == 0)
  if (any(marked)) {
    names(marks)[marked][1]
  } else if (length(zeros) > min(length(bytes), 200) / 4) {
    if (mean(zeros %% 2) < 0.5) "UTF-16LE" else "UTF-16BE"
  }
}

convert_wide_text <- function(bytes, encoding, file) {
  text <- tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = function(e) NA)
  if (is.na(text) || !validUTF8(text)) {
    stop_not_text(file)
  }
  charToRaw(text)
}

# Only the bytes that are not UTF-8, since a file edited by two programs can mix both.
convert_legacy_text <- function(text, file) {
  bytes <- charToRaw(text)
  stray <- gregexpr(stray_byte_pattern, text, perl = TRUE, useBytes = TRUE)[[1]]
  characters <- iconv(as.list(as.raw(128:255)), "CP1252", "UTF-8", sub = "?")
  replacements <- lapply(characters, charToRaw)[as.integer(bytes[stray]) - 127]
  sizes <- replace(rep(1L, length(bytes)), stray, lengths(replacements))
  converted <- rep(bytes, sizes)
  is_stray <- replace(logical(length(bytes)), stray, TRUE)
  converted[rep(is_stray, sizes)] <- unlist(replacements)
  inform_smlsbm(
    "Line {sum(bytes[seq_len(stray[1])] == 0x0a) + 1} of {.val {file}} is not UTF-8, and
     was read as Windows-1252.",
    i = "If names look wrong, save the file as UTF-8."
  )
  rawToChar(converted)
}

# Skips the well-formed sequences of RFC 3629 and matches any other byte above ASCII.
stray_byte_pattern <- paste0(
  "(?:[\\xc2-\\xdf]|\\xe0[\\xa0-\\xbf]|\\xed[\\x80-\\x9f]|",
  "(?:[\\xe1-\\xec\\xee\\xef]|\\xf0[\\x90-\\xbf]|[\\xf1-\\xf3][\\x80-\\xbf]|",
  "\\xf4[\\x80-\\x8f])[\\x80-\\xbf])[\\x80-\\xbf](*SKIP)(*FAIL)|[\\x80-\\xff]"
)

stop_not_text <- function(file) {
  stop_smlsbm(
    "{.val {file}} is not a text file, or is damaged.",
    i = "Save it as UTF-8 text, such as CSV."
  )
}
