# The help page on files, and the way from a path to a table.

#' How files are read
#'
#' [read_series()], [read_triangle()] and [read_records()] read a table as people save it, from a
#' CSV, TSV, text or Excel file. Excel files need the package readxl.
#'
#' One message, of class `estrisk_message_file`, lists whatever was left out or assumed. A guess
#' that could be wrong is a warning, of class `estrisk_warning_guess`. A cell that cannot be read is
#' an `estrisk_error_file` that names its line. Where a file could mean two things, the error is
#' also an `estrisk_error_ambiguous`, and names the setting that settles it.
#'
#' @section What is understood:
#' * **Text** in UTF-8, UTF-16 or UTF-32, and otherwise Windows-1252. It is split at commas,
#'   semicolons, tabs or bars, or aligned in columns by runs of spaces or tabs.
#' * **Layout**: titles and dated lines above the headings, units and descriptions below them, blank
#'   rows and columns, repeated headings, and notes and totals. A row that opens with a number or a
#'   date and has another is always data. Headings become names in lower case, with `_` for spaces.
#' * **Several tables**, one below the other: the first is read. That is a warning if the next has
#'   the same keys or the rest of the file is longer. Choose with `skip`, `last_line` or `range`.
#' * **Numbers** with a decimal point or comma, marks between thousands, a currency, or brackets or
#'   a last minus for a negative. `5%` is 0.05, but a 5 under the heading "percent" stays 5. `1,234`
#'   is ambiguous unless another number settles it, and so is `1.234` between semicolons or in
#'   euros. Numbers stored in a workbook keep the 15 digits that Excel shows. Between commas,
#'   quote `1,200`: unquoted, it is refused where the shape of its row gives it away, and is
#'   otherwise two cells.
#' * **Dates** such as 1982-01-31, 1/31/1982, 31.01.1982, 31-Jan-82, January 31, 1982, 1982-01,
#'   1982M01, Jan-82 and 1982Q1. A period stands for its first day, a year of two digits is from
#'   1930 to 2029, and a time of day is left out. Dots put the day first, and of the other orders,
#'   one that alone gives evenly spaced months is taken. Months may be named in English, Czech,
#'   Danish, Dutch, Finnish, French, German, Greek, Hungarian, Italian, Norwegian, Polish,
#'   Portuguese, Romanian, Russian, Spanish, Swedish or Turkish. A series may have columns `year`,
#'   `month` and `day`, or dates such as 1871.01 and 1Q21. In the column of a series' dates, or one
#'   with "date" in its heading, 1982, 198201, 19820131 and Excel's day numbers of five digits count
#'   too. Financial years, such as 2009/10, are text.
#' * **Missing values**: a blank, a dash, `.`, `..`, `*`, `:`, `NA`, `N/A`, `#N/A`, `ND`, `NC`,
#'   `NaN`, `null` and `none`, or an error stored in a workbook. In a column of words, only a blank,
#'   `NA` and `#N/A` are. Their rows are kept.
#' * **Downloads** of FRED, the H.15, Yahoo and Nasdaq, old and new. Yahoo's rows of dividends and
#'   splits are left out, as is Nasdaq's undated latest quote.
#'
#' @section Settings:
#' The three functions take these by name. Each is found from the file unless you give it.
#' * `sheet`: the name or number of a workbook's sheet.
#' * `encoding`: one of [iconvlist()], for a file without a byte-order mark.
#' * `delimiter`: one character, `" "` for aligned columns, or `""` for a single column.
#' * `decimal`: `"."` or `","`.
#' * `date_order`: `"dmy"`, `"mdy"` or `"ymd"`.
#' * `na`: further texts that mean a missing value, such as `"-999"`.
#' * `skip`: the number of lines above the headings.
#' * `last_line`: the line on which the table ends.
#' * `range`: the cells to read, as a spreadsheet names them: `"B3:H12"`, `"B:H"` or
#'   `"Paid!B3:H12"`. It applies to text files too.
#'
#' @section Limits:
#' A file may have 200 MB, a workbook 1 GB when unpacked, and a table 50 million cells in up to
#' 50,000 columns. A sheet counts every cell up to its furthest filled one, within `range`, and is
#' measured before it is loaded.
#'
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(c("Fire claims", "", "Date;Loss", "03/04/2021;1.250,50", "Total;1.250,50"), path)
#' try(read_records(path))
#' read_records(path, date_order = "dmy")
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

read_table <- function(path, settings, call, is_heading = function(cells) FALSE) {
  check_text(path, call = call)
  if (!file.exists(path) || dir.exists(path) || file.access(path, 4L) != 0L) {
    abort_file("There is no file {.val {path}} that can be read.", call)
  }
  size <- file.size(path)
  check_limit(size, max_file_bytes, "The file's size in bytes", call)
  # A full path cannot be taken for an address or for standard input.
  path <- normalizePath(path)
  if (size == 0) abort_file("The file is empty.", call)
  opening <- readBin(path, "raw", 8L)
  kind <- names(Filter(function(mark) starts_with_bytes(opening, mark), workbook_marks))
  table <- if (length(kind) > 0L) {
    workbook_table(path, kind, settings, call)
  } else {
    text_table(path, settings, call)
  }
  find_table(table, settings, is_heading, call)
}
