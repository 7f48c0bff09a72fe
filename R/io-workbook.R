# From a sheet of an Excel workbook to its cells.

workbook_marks <- list(xlsx = c(80, 75, 3, 4), xls = c(208, 207, 17, 224))

workbook_table <- function(path, kind, settings, call) {
  check_suggested("readxl", "to read a workbook", call)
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
  cells_of <- function(sheet, ...) {
    columns <- read(readxl::read_excel(
      copy, sheet, ...,
      col_names = FALSE, col_types = "list", .name_repair = "minimal", progress = FALSE
    ))
    matrix(as.character(unlist(lapply(columns, workbook_text))), nrow(columns))
  }
  sheets <- read(readxl::excel_sheets(copy))
  sheet <- choose_sheet(sheets, cells_of, settings, call)
  settings$observe("titles", sheet)
  settings$observe("Sheet", sheet)
  # The older format has too few rows and columns to pass the limit.
  filled <- if (kind == "xlsx") read(filled_cells(copy, match(sheet, sheets), settings))
  blocks <- if (is.null(filled)) {
    list(whole_block(settings))
  } else {
    filled_blocks(filled, settings, call)
  }
  parts <- lapply(blocks, function(block) {
    cells <- cells_of(sheet, range = readxl::cell_limits(block$first, block$last))
    list(cells = cells, line = as.integer(block$first[[1L]] - 1L + seq_len(nrow(cells))))
  })
  stacked_table(parts, settings)
}

whole_block <- function(settings) {
  last <- c(settings$lines[[2L]], settings$columns[[2L]])
  last[last > c(65536, 256)] <- NA
  list(first = c(settings$lines[[1L]], settings$columns[[1L]]), last = last)
}

stacked_table <- function(parts, settings) {
  before <- settings$columns[[1L]] - 1L
  width <- max(0L, vapply(parts, function(part) ncol(part$cells), 1L))
  cells <- lapply(parts, function(part) {
    blanks <- function(columns) matrix("", nrow(part$cells), columns)
    cbind(blanks(before), part$cells, blanks(width - ncol(part$cells)))
  })
  line <- as.integer(unlist(lapply(parts, `[[`, "line")))
  table_of(do.call(rbind, cells) %||% character(), line, settings$na)
}

choose_sheet <- function(sheets, cells_of, settings, call) {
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
    any(kind_counts(table_of(cells_of(name, n_max = 100L)))["value", ] > 1L)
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
  stamps <- format(.POSIXct(as.double(values("POSIXct")), "UTC"), "%Y-%m-%d %H:%M:%S")
  text[type == "POSIXct"] <- sub(" 00:00:00", "", stamps, fixed = TRUE)
  replace(text, is.na(text), "")
}
