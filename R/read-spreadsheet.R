# By content, because files named .xls are often delimited text.
is_spreadsheet <- function(file) {
  !is.null(spreadsheet_format(file))
}

spreadsheet_format <- function(file) {
  start <- read_or_stop(first_bytes(file), file, "a file")
  if (starts_with_bytes(start, c(0x50, 0x4b, 0x03, 0x04))) {
    "xlsx"
  } else if (starts_with_bytes(start, c(0xd0, 0xcf, 0x11, 0xe0))) {
    "xls"
  }
}

# One sheet as tab-delimited text with a line per row, so that spreadsheets and text
# files share the rules for titles, comments and headers.
read_sheet_text <- function(file, sheet = NULL) {
  need_package("readxl", "to read spreadsheets")
  columns <- read_sheet(file, choose_sheet(file, sheet))
  quoted <- lapply(unname(columns), function(cells) {
    cells[is.na(cells)] <- ""
    if (!all(validUTF8(cells))) {
      stop_not_text(file)
    }
    cells <- gsub("[\t\r\n]+", " ", cells)
    has_quote <- grepl("\"", cells, fixed = TRUE)
    cells[has_quote] <- paste0("\"", gsub("\"", "\"\"", cells[has_quote]), "\"")
    cells
  })
  enc2utf8(paste(do.call(paste, c(quoted, sep = "\t")), collapse = "\n"))
}

read_sheet <- function(file, sheet, last_row = NA) {
  read <- if (spreadsheet_format(file) == "xls") readxl::read_xls else readxl::read_xlsx
  read_or_stop(
    read(
      file, sheet,
      range = readxl::cell_limits(c(1, 1), c(last_row, NA)),
      col_names = FALSE, col_types = "text", progress = FALSE, .name_repair = "minimal"
    ),
    file, "a spreadsheet"
  )
}

choose_sheet <- function(file, sheet) {
  sheets <- read_or_stop(readxl::excel_sheets(file), file, "a spreadsheet")
  if (is.null(sheet)) {
    return(if (length(sheets) == 1) 1L else first_table_sheet(file, sheets))
  }
  position <- match(sheet, if (is.numeric(sheet)) seq_along(sheets) else sheets)
  if (length(position) != 1 || is.na(position)) {
    stop_smlsbm("{.arg sheet} must be the name or number of one of {.val {sheets}}.")
  }
  position
}

# Passes over empty sheets and notes, which have a single column.
first_table_sheet <- function(file, sheets) {
  has_table <- function(sheet) ncol(read_sheet(file, sheet, last_row = 50)) > 1
  position <- Position(has_table, seq_along(sheets), nomatch = 1L)
  inform_smlsbm(
    "Read {.val {sheets[position]}}, one of {length(sheets)} sheets in {.val {file}}.",
    i = "Choose another with {.arg sheet}."
  )
  position
}
