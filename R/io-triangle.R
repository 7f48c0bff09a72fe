# Reading a claims triangle.

#' Read a claims triangle
#'
#' Reads a wide or a long triangle, and makes it as [as_triangle()] does. [reading_files] says what
#' is understood.
#'
#' A **wide** table has a row for each origin, named in its first column, and a column for each age
#' or calendar period. If most of those have a number in their heading, the others, such as a total
#' or a premium, are left out. Ages must rise from left to right and be written alike, so a damaged
#' heading is an error. So are two triangles side by side, of which `range` picks one, and a table
#' whose headings are words and whose rows do not shorten. Among increments, a blank before the
#' latest diagonal is 0, with a warning.
#'
#' A **long** table has a row for each cell. Its three columns are found by their headings, or taken
#' in the order origin, development, value. If it holds several companies or lines, `where` picks
#' one.
#'
#' @inheritSection as_triangle The calendar
#' @inheritParams read_series
#' @inheritParams as_triangle
#' @param origin,development,value Headings, where they cannot be told from the file.
#' @param cumulative Whether the amounts are cumulative. Increments are added up. Unless you give
#'   it, a title or heading with the word "incremental" makes it `FALSE`.
#' @param range The cells to read, such as `"B3:H12"`. `NULL` is all.
#' @inherit as_triangle return
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(c("Paid claims", "Year;12;24", "2022;1.100,50;1.850", "2023;1.250;"), path)
#' read_triangle(path)
#'
#' writeLines(c(
#'   "line,origin,calendar,paid", "fire,2023Q3,2023Q3,40", "motor,2023Q3,2023Q3,100",
#'   "motor,2023Q3,2023Q4,160", "motor,2023Q4,2023Q4,110"
#' ), path)
#' read_triangle(path, where = list(line = "motor"))
#' @export
read_triangle <- function(path, origin = NULL, development = NULL, value = NULL, cumulative = TRUE,
                          allow_falling = FALSE, ..., where = NULL, range = NULL,
                          origin_period = NULL, development_period = NULL, valuation = NULL) {
  call <- environment()
  settings <- file_settings(..., range = range)
  triangle <- triangle_in(
    read_table(path, settings, call, is_heading = holds_ages), settings, call,
    origin = origin, development = development, value = value,
    cumulative = if (!missing(cumulative)) cumulative %||% NA, allow_falling = allow_falling,
    where = where, origin_period = origin_period, development_period = development_period,
    valuation = valuation
  )
  settings$report()
  triangle
}

# A `cumulative` of NULL is found from the file.
triangle_in <- function(table, settings, call, origin = NULL, development = NULL, value = NULL,
                        cumulative = NULL, allow_falling = FALSE, where = NULL,
                        origin_period = NULL, ...) {
  if (!is.null(where)) table <- table_where(table, where, call)
  if (length(table$column) < 2L) abort_file("A triangle needs at least two columns.", call)
  if (is.null(c(origin, development))) table <- with_joined_periods(table, settings)
  given <- list(origin = origin, development = development, value = value)
  roles <- vapply(names(given), function(arg) {
    if (is.null(given[[arg]])) {
      return(NA_integer_)
    }
    check_text(given[[arg]], arg, call)
    match_heading(given[[arg]], table$names, arg, call)
  }, 1L)
  long <- is_long(table, roles)
  if (long) roles <- long_roles(table, roles, call)
  words <- c(
    if (long) table$names[[roles[["value"]]]] else table$names, settings$observed("titles")
  )
  stated <- stated_accumulation(words)
  if (is.null(cumulative) && isFALSE(stated)) {
    settings$tell("The file calls its amounts incremental, so they were added up. If they are not,
      set {.code cumulative = TRUE}.")
  }
  cumulative <- cumulative %||% !isFALSE(stated)
  data <- if (long) {
    long_table(table, roles, is.null(origin_period) || !isFALSE(cumulative), settings, call)
  } else {
    wide_table(table, roles[["origin"]], settings, call)
  }
  columns <- if (long) as.list(stats::setNames(names(data), names(roles)))
  build_triangle(
    data,
    origin = columns$origin, development = columns$development, value = columns$value,
    cumulative = cumulative,
    allow_falling = if (isFALSE(allow_falling)) isTRUE(stated) else allow_falling,
    origin_period = origin_period, ..., remarks = settings, arg = "path", call = call
  )
}

# TRUE if these headings and titles call the amounts cumulative, FALSE if incremental, or else NA.
stated_accumulation <- function(words) {
  incremental <- any(matches(words, "in[ck]rement|non.?cumul|(^|[^a-z])incr($|[^a-z])"))
  cumulative <- any(matches(words, "(?<!non.|non)([ck]umul|(^|[^a-z])cum)"))
  if (incremental == cumulative) NA else cumulative
}

table_where <- function(table, where, call) {
  check_where(where, call)
  columns <- match_heading(names(where), table$names, "where", call)
  rows <- rows_where(lapply(columns, column_text, table = table), where, call)
  select_columns(select_rows(table, rows), -columns)
}
