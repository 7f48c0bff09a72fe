#' Read a claims triangle
#'
#' Reads a wide or a long triangle, and makes it as [as_triangle()] does. [reading_files] says what
#' is understood.
#'
#' A **wide** table has a row for each origin, named in its first column, and a column for each
#' development period. If most of those have a number in their heading, the others, such as a total
#' or a premium, are left out. Development is the age of the origin, not the calendar period. Ages
#' must rise from left to right and be written alike, so a damaged heading is an error.
#'
#' A **long** table has a row for each cell. Its three columns are found by their headings, or taken
#' in the order origin, development, value.
#'
#' @inheritParams read_series
#' @inheritParams as_triangle
#' @param origin,development,value Headings, where they cannot be told from the file.
#' @inherit as_triangle return
#' @examplesIf requireNamespace("readr", quietly = TRUE)
#' path <- tempfile(fileext = ".csv")
#' writeLines(c("Paid claims", "Year;12;24", "2022;1.100,50;1.850", "2023;1.250;"), path)
#' read_triangle(path)
#' @export
read_triangle <- function(path, origin = NULL, development = NULL, value = NULL, cumulative = TRUE,
                          allow_falling = FALSE, ...) {
  call <- environment()
  settings <- file_settings(...)
  table <- read_table(path, settings, call, is_heading = holds_ages)
  if (ncol(table$cells) < 2L) abort_file("A triangle needs at least two columns.", call)
  given <- list(origin = origin, development = development, value = value)
  roles <- vapply(names(given), function(arg) {
    if (is.null(given[[arg]])) {
      return(NA_integer_)
    }
    check_text(given[[arg]], arg, call)
    match_heading(given[[arg]], table$names, arg, call)
  }, 1L)
  repeats <- anyDuplicated(table$cells[, roles[["origin"]] %|% 1L]) > 0L
  numbered <- grepl("\\d", table$headings)
  long <- !all(is.na(roles[-1L])) || sum(numbered) < 2L && (repeats || !anyNA(headed_roles(table)))
  data <- if (long) {
    long_table(table, roles, settings, call)
  } else {
    wide_table(table, roles[["origin"]], settings, call)
  }
  triangle <- build_triangle(
    data,
    cumulative = cumulative, allow_falling = allow_falling, arg = "path", call = call
  )
  settings$report()
  triangle
}

role_headings <- c(
  origin = "origin|accident|underwriting|^(ay|uy|uwy|year)$", development = "dev|lag|^age",
  value = "value|amount|paid|incurred|loss|claims"
)

headed_roles <- function(table) {
  vapply(role_headings, function(pattern) {
    found <- grep(pattern, table$names)
    if (length(found) == 1L) found else NA_integer_
  }, 1L)
}

long_table <- function(table, roles, settings, call) {
  headed <- headed_roles(table)
  roles <- roles %|% replace(headed, headed %in% c(roles, headed[duplicated(headed)]), NA)
  open <- which(is.na(roles))
  if (length(table$names) == 3L) roles[open] <- setdiff(1:3, roles)[seq_along(open)]
  if (anyNA(roles) || anyDuplicated(roles) > 0L) {
    abort_file(c(
      "The table has a row for each cell, but the roles of {.val {table$names}} are unclear.",
      i = "Name three of them with {.arg origin}, {.arg development} and {.arg value}."
    ), call, "ambiguous")
  }
  table <- select_columns(table, roles)
  check_not_calendar(table$cells[table$kinds[, 2L] == value_kind, 2L], call)
  types <- column_types(replace(table, "names", list(names(roles))))
  types[[1L]] <- origin_type(table, 1L, types)
  data <- parse_columns(table, c(types[1:2], "number"), settings, call)
  data <- without_total(stats::setNames(data, names(roles)), table$line, settings)
  check_keys(data[1:2], table$line, call)
  data
}

# Each row needs an origin, or an origin and a development, of its own.
check_keys <- function(keys, line, call) {
  for (role in names(keys)) {
    absent <- line[which(is.na(keys[[role]]))]
    if (length(absent) > 0L) {
      abort_file("There is no {role} on {describe_places(absent, 'line')}.", call)
    }
  }
  places <- Reduce(function(places, key) places * length(key) + match(key, key), keys, 0)
  twice <- anyDuplicated(places)
  if (twice > 0L) {
    labels <- vapply(keys, function(key) describe_value(as.character(key[twice])), "")
    abort_file(c(
      "The {paste(names(keys), labels, collapse = ' with ')} is given more than once, on
      {describe_places(line[which(places == places[twice])], 'line')}.",
      i = "Keep one company and line of business, or add the rows up first.",
      i = if (length(keys) == 1L) "For a row a cell, name {.arg development} and {.arg value}."
    ), call, "triangle")
  }
}

starts_with_origins <- function(table, type) {
  first <- as_written(table$cells[, 1L])
  aged <- grepl("\\d", table$headings)
  if (!aged[[1L]] && (any(aged) || all(looks_like_numeric_date(first)))) {
    return(TRUE)
  }
  if (type == "number") first <- suppressWarnings(as.double(first))
  names_origins(stats::setNames(list(first), table$names[[1L]]))
}

# The oldest origin may be "2010 and prior".
origin_type <- function(table, origin, types) {
  words <- table$cells[table$kinds[, origin] == text_kind, origin]
  pooled <- grepl("prior|earlier|before|older|^pre|^<", words, ignore.case = TRUE)
  if (length(words) > 0L && all(pooled)) "text" else types[[origin]]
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
  if (!is.na(origin)) types[[origin]] <- origin_type(table, origin, types)
  ages <- age_columns(table, origin, settings, call)
  columns <- c(origin[!is.na(origin)], ages)
  types[ages] <- "number"
  check_diagonal(select_columns(table, ages), settings, call)
  data <- parse_columns(select_columns(table, columns), types[columns], settings, call)
  data <- without_total(data, table$line, settings)
  cells <- as.matrix(data[utils::tail(seq_along(data), length(ages))])
  labels <- if (!is.na(origin)) data[[1L]]
  if (!is.null(labels)) check_keys(list(origin = labels), table$line, call)
  headings <- if (all(nzchar(table$headings[ages]))) age_labels(table$names[ages])
  dimnames(cells) <- list(if (!is.null(labels)) as.character(labels), headings)
  # The oldest origin has the most cells.
  known <- rowSums(!is.na(cells))
  backwards <- is.unsorted(rev(known)) && !is.unsorted(known)
  if (backwards) cells[rev(seq_along(known)), , drop = FALSE] else cells
}
