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

# A later pattern of a role counts only if the earlier ones find no heading.
role_headings <- list(
  origin = c(
    "origin|accident|underwriting|occurr|^(ay|aq|uy|uwy)$|^(acc|uw|loss|policy).?(year|yr|quarter)",
    "^year$|^(loss|claim|incident).?date|^date.?of.?loss"
  ),
  development = c(
    "lag|^age|maturity|delay", "dev",
    "calendar|valuation|transaction|^cy$|^as.?(of|at)|^(pay|paid|report|eval).*(date|year|period)"
  ),
  value = "value|amount|paid|pay|incur|loss|claims|reported"
)

# The columns that are headed like each role.
role_candidates <- function(table) {
  taken <- integer()
  lapply(role_headings, function(patterns) {
    found <- lapply(patterns, function(pattern) setdiff(grep(pattern, table$names), taken))
    taken <<- c(taken, unlist(found))
    Find(length, found) %||% integer()
  })
}

headed_roles <- function(table) {
  vapply(
    role_candidates(table), function(found) if (length(found) == 1L) found else NA_integer_, 1L
  )
}

is_long <- function(table, roles) {
  headed <- headed_roles(table)
  repeats <- anyDuplicated(column_text(table, roles[["origin"]] %|% headed[["origin"]] %|% 1L)) > 0L
  numbered <- sum(grepl("\\d", table$headings))
  !all(is.na(roles[-1L])) || repeats && !anyNA(headed[1:2]) ||
    numbered < 2L && (repeats || !anyNA(headed))
}

long_roles <- function(table, roles, call) {
  headed <- headed_roles(table)
  roles <- roles %|% replace(headed, headed %in% roles, NA)
  open <- which(is.na(roles))
  if (length(table$names) == 3L) roles[open] <- setdiff(1:3, roles)[seq_along(open)]
  amounts <- table$names[role_candidates(table)$value]
  if (identical(names(which(is.na(roles))), "value") && length(amounts) > 1L) {
    abort_file(
      "{.val {amounts}} all hold amounts. Choose one with {.arg value}.", call, "ambiguous"
    )
  }
  if (anyNA(roles) || anyDuplicated(roles) > 0L) {
    abort_file(c(
      "The table has a row for each cell, but the roles of {.val {table$names}} are unclear.",
      i = "Name three of them with {.arg origin}, {.arg development} and {.arg value}."
    ), call, "ambiguous")
  }
  roles
}

# `distinct` says whether each cell may have only one row.
long_table <- function(whole, roles, distinct, settings, call) {
  table <- select_columns(whole, roles)
  types <- column_types(replace(table, "names", list(names(roles))))
  types[1:2] <- vapply(1:2, function(j) label_type(table, j, types[[j]]), "")
  data <- parse_columns(table, c(types[1:2], "number"), settings, call)
  data <- without_total(data, table$line, settings)
  keys <- stats::setNames(data[1:2], names(roles)[1:2])
  check_keys(keys, whole, roles, distinct, call)
  if (nrow(data) > 1L && anyDuplicated(keys$origin) == 0L && distinct) {
    abort_file(c(
      "The table is no triangle: it has one row for each {.val {table$names[1]}}.",
      i = "A triangle needs each origin's amounts at several dates, not only the latest."
    ), call, "triangle")
  }
  data
}

# Each row needs an origin, or an origin and a development, of its own. `used` are their columns
# and those of the amounts.
check_keys <- function(keys, table, used, distinct, call) {
  for (role in names(keys)) {
    absent <- table$line[which(is.na(keys[[role]]))]
    if (length(absent) > 0L) {
      abort_file("There is no {role} on {describe_places(absent, 'line')}.", call)
    }
  }
  places <- Reduce(function(places, key) places * length(key) + match(key, key), keys, 0)
  twice <- if (distinct) anyDuplicated(places) else 0L
  if (twice > 0L) {
    rows <- which(places == places[twice])
    labels <- vapply(keys, function(key) describe_value(as_label(key[twice])), "")
    others <- stats::setNames(seq_along(table$names), table$names)[-used]
    hint <- where_hint(lapply(others, column_text, table = table, rows = rows[1:2]))
    abort_file(c(
      "The {paste(names(keys), labels, collapse = ' with ')} is given more than once, on
      {describe_places(table$line[rows], 'line')}.",
      i = "{hint}",
      i = if (length(keys) == 1L) "For a row a cell, name {.arg development} and {.arg value}.",
      i = if (length(keys) == 2L && !is.null(label_periods(keys[[2L]][twice]))) {
        "To add up single payments, set {.arg origin_period} and {.code cumulative = FALSE}."
      }
    ), call, "triangle")
  }
}

starts_with_origins <- function(table, type) {
  first <- column_text(table, 1L)
  aged <- grepl("\\d", table$headings)
  if (!aged[[1L]] && (any(aged) || all(looks_like_numeric_date(first)))) {
    return(TRUE)
  }
  if (type == "number") first <- suppressWarnings(as.double(first))
  names_origins(stats::setNames(list(first), table$names[[1L]]))
}

# The oldest origin may be "2010 and prior".
label_type <- function(table, j, type) {
  words <- cells_of_kind(table, j, text_kind)
  pooled <- matches(words, "prior|earlier|before|older|^pre|^<")
  if (length(words) > 0L && all(pooled)) "text" else type
}

wide_origin <- function(table, types) {
  headed <- headed_roles(table)[["origin"]]
  if (!is.na(headed) && !any(grepl("\\d", table$headings[seq_len(headed)]))) {
    return(headed)
  }
  if (starts_with_origins(table, types[[1L]])) 1L else NA_integer_
}

wide_table <- function(table, origin, settings, call) {
  types <- column_types(table)
  origin <- origin %|% wide_origin(table, types)
  if (!is.na(origin)) types[[origin]] <- label_type(table, origin, types[[origin]])
  ages <- age_columns(table, origin, settings, call)
  columns <- c(origin[!is.na(origin)], ages)
  types[ages] <- "number"
  periods <- label_periods(table$headings[ages])
  if (is.null(periods)) check_diagonal(select_columns(table, ages), settings, call)
  data <- parse_columns(select_columns(table, columns), types[columns], settings, call)
  data <- without_total(data, table$line, settings)
  cells <- as.matrix(data[utils::tail(seq_along(data), length(ages))])
  labels <- if (!is.na(origin)) data[[1L]]
  if (!is.null(labels)) check_keys(list(origin = labels), table, columns, TRUE, call)
  headings <- if (all(nzchar(table$headings[ages]))) age_labels(table$names[ages])
  if (!is.null(periods)) headings <- table$headings[ages]
  dimnames(cells) <- list(if (!is.null(labels)) as_label(labels), headings)
  dated <- label_periods(rownames(cells))
  if (!is.null(dated) || !is.null(periods)) {
    return(cells[order(dated$start %||% seq_len(nrow(cells))), , drop = FALSE])
  }
  # The oldest origin has the most cells.
  known <- rowSums(!is.na(cells))
  backwards <- is.unsorted(rev(known)) && !is.unsorted(known)
  if (backwards) cells[rev(seq_along(known)), , drop = FALSE] else cells
}
