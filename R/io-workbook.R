# From a sheet of an Excel workbook to its cells.

workbook_marks <- list(xlsx = c(80, 75, 3, 4), xls = c(208, 207, 17, 224))

workbook_cells <- function(path, kind, settings, call) {
  read <- function(code) {
    tryCatch(code, error = function(error) {
      abort_file("The file is not a workbook that can be opened. Is it damaged, or locked?", call)
    })
  }
  if (kind == "xlsx") {
    unpacked <- sum(read(utils::unzip(path, list = TRUE))$Length)
    check_limit(unpacked, 5 * max_file_bytes, "The workbook's unpacked size in bytes", call)
  }
  # readxl goes by a name's ending.
  copy <- tempfile(fileext = paste0(".", kind))
  on.exit(unlink(copy))
  file.copy(path, copy)
  sheet_of <- function(sheet, ...) {
    read(readxl::read_excel(
      copy, sheet, ...,
      col_names = FALSE, col_types = "list", .name_repair = "minimal", progress = FALSE
    ))
  }
  sheet <- choose_sheet(read(readxl::excel_sheets(copy)), sheet_of, settings, call)
  columns <- sheet_of(sheet, range = readxl::cell_limits(c(1L, 1L), c(NA, NA)))
  check_cell_count(nrow(columns), ncol(columns), call)
  line <- seq_len(min(nrow(columns), settings$last_line))
  line <- line[line > (settings$skip %||% 0)]
  cells <- lapply(columns, function(column) workbook_text(column[line]))
  list(cells = matrix(as.character(unlist(cells)), length(line)), line = line, delimiter = "")
}

choose_sheet <- function(sheets, sheet_of, settings, call) {
  sheet <- settings$sheet
  if (is.numeric(sheet)) {
    check_count(sheet, 1L, length(sheets), call = call)
    return(sheets[[sheet]])
  }
  if (!is.null(sheet)) {
    return(sheets[[match_heading(sheet, heading_names(sheets), "sheet", call)]])
  }
  if (length(sheets) == 1L) {
    return(sheets)
  }
  # A sheet of notes has no column of numbers or dates.
  tables <- Filter(function(name) {
    any(vapply(sheet_of(name, n_max = 100L), function(column) {
      sum(cell_kinds(tidy_cells(workbook_text(column))) == value_kind) > 1L
    }, NA))
  }, sheets)
  if (length(tables) != 1L) {
    abort_file(
      "Choose a {.arg sheet}: the workbook has {.val {sheets}}.", call, "ambiguous"
    )
  }
  settings$tell("Of the sheets, only {.val {tables}} holds a table.")
  tables
}

# Stored numbers are marked, since the file's decimal mark does not apply to them.
workbook_text <- function(column) {
  text <- character(length(column))
  type <- vapply(column, function(cell) class(cell)[[1L]], "")
  values <- function(chosen) unlist(column[type == chosen])
  text[type == "character"] <- as.character(values("character"))
  text[type == "logical"] <- as.character(values("logical"))
  text[type == "numeric"] <- paste0(stored_mark, sprintf("%.15g", values("numeric")))
  text[type == "POSIXct"] <- format(.POSIXct(as.double(values("POSIXct")), "UTC"), "%F %T")
  replace(text, is.na(text), "")
}
