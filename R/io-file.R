#' How files are read
#'
#' [read_series()], [read_triangle()] and [read_records()] read a table as people save it, from a
#' CSV, TSV or Excel file. They need the package readr, or readxl for Excel. One message, of class
#' `estrisk_message_file`, lists whatever was left out or assumed. A cell that cannot be read is an
#' `estrisk_error_file` that names its line. Where a file could mean two things, the error is also
#' an `estrisk_error_ambiguous`, and names the setting that settles it.
#'
#' @section What is understood:
#' * **Text** in UTF-8, UTF-16 or UTF-32, and otherwise Windows-1252, split at commas, semicolons,
#'   tabs or bars.
#' * **Layout**: titles above the headings, units below them, blank rows and columns, repeated
#'   headings, and notes and totals. Headings become names in lower case, with `_` for spaces. Of
#'   two tables, one below the other, choose one with `skip` or `last_line`.
#' * **Numbers** with a decimal point or comma, marks between thousands, a currency, or brackets or
#'   a last minus for a negative. `5%` is 0.05, but a 5 under the heading "percent" stays 5. `1,234`
#'   is ambiguous unless another number settles it, and so is `1.234` between semicolons or in
#'   euros. Numbers stored in a workbook keep the 15 digits that Excel shows. Between commas,
#'   quote `1,200`: unquoted, it is refused where the shape of its row gives it away, and is
#'   otherwise two cells.
#' * **Dates** such as 1982-01-31, 1/31/1982, 31.01.1982, 31-Jan-82, January 31, 1982, 1982-01,
#'   1982M01, Jan-82 and 1982Q1. A period stands for its first day, a year of two digits is from
#'   1930 to 2029, and a time of day is left out. Dots put the day first. Months may be named in
#'   English, Danish, Dutch, French, German, Italian, Norwegian, Portuguese, Spanish or Swedish. In
#'   the column of a series' dates, or one with "date" in its heading, 1982, 198201, 19820131 and
#'   Excel's day numbers of five digits count too. Financial years, such as 2009/10, are text.
#' * **Missing values**: a blank, a dash, `.`, `..`, `NA`, `N/A`, `#N/A`, `ND`, `NC`, `NaN`, `null`
#'   and `none`, or an error stored in a workbook. In a column of words, only a blank, `NA` and
#'   `#N/A` are. Their rows are kept.
#' * **Downloads** of FRED, the H.15, Yahoo and Nasdaq, old and new. Yahoo's rows of dividends and
#'   splits are left out, as is Nasdaq's undated latest quote.
#'
#' @section Settings:
#' The three functions take these by name. Each is found from the file unless you give it.
#' * `sheet`: the name or number of a workbook's sheet.
#' * `encoding`: one of [iconvlist()], for a file without a byte-order mark.
#' * `delimiter`: one character, or `""` for a single column.
#' * `decimal`: `"."` or `","`.
#' * `date_order`: `"dmy"`, `"mdy"` or `"ymd"`.
#' * `na`: further texts that mean a missing value, such as `"-999"`.
#' * `skip`: the number of lines above the headings.
#' * `last_line`: the line on which the table ends.
#'
#' @section Limits:
#' A file may have 200 MB, a workbook 1 GB when unpacked, and a table 50 million cells in up to
#' 50,000 columns.
#'
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(c("Fire claims", "", "Date;Loss", "03/04/2021;1.250,50", "Total;1.250,50"), path)
#' if (requireNamespace("readr", quietly = TRUE)) {
#'   try(read_records(path))
#'   read_records(path, date_order = "dmy")
#' }
#' @importFrom rlang %|%
#' @name reading_files
NULL

max_file_bytes <- 2e8
max_cells <- 5e7

abort_file <- function(message, call, kind = NULL, env = parent.frame()) {
  abort_input(message, c(kind, "file"), call, env)
}

check_cell_count <- function(rows, columns, call) {
  check_limit(columns, 5e4, "The number of columns", call)
  check_limit(as.double(rows) * columns, max_cells, "The number of cells", call)
}

# The user's settings, with `tell()`, which notes a cli template, and `report()`, which shows them.
file_settings <- function(..., sheet = NULL, encoding = NULL, delimiter = NULL, decimal = NULL,
                          date_order = NULL, na = NULL, skip = NULL, last_line = NULL,
                          call = caller_env()) {
  check_no_dots(..., call = call)
  if (!is.null(sheet)) check_sheet(sheet, call)
  if (!is.null(encoding)) check_text(encoding, call = call)
  if (!is.null(delimiter)) check_delimiter(delimiter, call)
  if (!is.null(decimal)) decimal <- check_choice(decimal, c(".", ","), call = call)
  if (!is.null(date_order)) date_order <- check_choice(date_order, date_orders, call = call)
  if (!is.null(na)) {
    check_class(na, "character", "text, such as {.val -999}", call = call)
    check_each(na, !is.na(na), "text, such as {.val -999}", call = call)
  }
  if (!is.null(skip)) check_count(skip, 0L, 1e9, call = call)
  if (!is.null(last_line)) check_count(last_line, 1L, 1e9, call = call)
  notes <- character()
  list(
    sheet = sheet, encoding = encoding, delimiter = delimiter, decimal = decimal,
    date_order = date_order, na = na, skip = skip, last_line = last_line,
    tell = function(note) {
      notes <<- c(notes, i = cli::format_inline(gsub("\\s+", " ", note), .envir = parent.frame()))
    },
    report = function() {
      notes <- notes[!duplicated(notes)]
      if (length(notes) > 0L) rlang::inform(notes, class = "estrisk_message_file")
    }
  )
}

check_sheet <- function(sheet, call) {
  if (is.numeric(sheet)) {
    check_count(sheet, 1L, 1e9, call = call)
  } else {
    check_text(sheet, call = call)
  }
}

check_delimiter <- function(delimiter, call) {
  check_text(delimiter, call = call)
  single <- grepl("^[^0-9A-Za-z\"\\\\\r\n]?$", delimiter) && nchar(delimiter, "bytes") <= 1L
  check_each(delimiter, single, "one mark, such as a comma", call = call)
}

check_text <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (rlang::is_missing(x) || !rlang::is_string(x)) {
    abort_input("{.arg {arg}} must be one piece of text.", call = call)
  }
}

read_table <- function(path, settings, call, is_heading = function(cells) FALSE) {
  check_text(path, call = call)
  if (!file.exists(path) || dir.exists(path) || file.access(path, 4L) != 0L) {
    abort_file("There is no file {.val {path}} that can be read.", call)
  }
  size <- file.size(path)
  check_limit(size, max_file_bytes, "The file's size in bytes", call)
  # A full path cannot be taken for an address or for standard input.
  path <- normalizePath(path)
  bytes <- if (size > 0) readBin(path, "raw", size) else abort_file("The file is empty.", call)
  kind <- names(Filter(function(mark) starts_with_bytes(bytes, mark), workbook_marks))
  reader <- if (length(kind) > 0L) "readxl" else "readr"
  check_suggested(reader, "to read this file", call)
  grid <- if (length(kind) > 0L) {
    workbook_cells(path, kind, settings, call)
  } else {
    text_cells(bytes, settings, call)
  }
  find_table(grid, settings, is_heading, call)
}
