# Reads a file whose kind may be unknown: as a series, as records or as a triangle.

triangle_arguments <- c(
  "origin", "development", "cumulative", "allow_falling", "origin_period", "development_period",
  "valuation"
)

# Returns the `data` and the `settings` that read them. `given` holds the user's dots.
read_any_kind <- function(path, asked, given, call) {
  for_triangle <- rlang::names2(given) %in% triangle_arguments
  own <- given[!for_triangle & !rlang::names2(given) %in% c("where", "date", "text")]
  attempt <- function(read, is_heading = function(cells) FALSE) {
    settings <- rlang::exec(file_settings, !!!own, call = call)
    tryCatch(
      {
        table <- read_table(path, settings, call, is_heading)
        if (!is.null(given[["where"]])) table <- table_where(table, given[["where"]], call)
        settings$observe("shape", if (is_headed_as_triangle(table)) "triangle")
        list(data = read(table, settings), settings = settings)
      },
      estrisk_error = function(error) list(error = error, settings = settings)
    )
  }
  as_triangle <- function(table, settings) {
    rlang::exec(triangle_in, table, settings, call, value = asked$value, !!!given[for_triangle])
  }
  named <- identical(asked$kind, "triangle") || is.null(asked$kind) && any(for_triangle)
  if (!named && any(for_triangle)) {
    abort_input("{.arg {names(given)[for_triangle]}} can be set only for a triangle.", call = call)
  }
  result <- if (!named) read_flat(attempt, asked$kind, given, call)
  if (named || is.null(asked$kind) && sum(vapply(result$data, is.numeric, NA)) != 1L ||
    is.null(asked$kind) && length(result$settings$observed("shape")) > 0L) {
    triangle <- attempt(as_triangle, holds_ages)
    if (named || is_meant_as_triangle(triangle, result$data)) result <- triangle
  }
  if (is.null(result$error)) result else stop(result$error)
}

# Only rates need dates.
read_flat <- function(attempt, kind, given, call) {
  records <- function(table, settings) records_in(table, given[["text"]], settings, call)
  if (identical(kind, "losses")) {
    return(attempt(records))
  }
  series <- attempt(function(table, settings) {
    series_in(table, NULL, given[["date"]], settings, call)
  })
  if (is.null(series$error) || identical(kind, "rates") || !is.null(given[["date"]])) {
    return(series)
  }
  # Prices and returns in an unknown order would be wrong, but a list of claims has no order.
  result <- attempt(records)
  dated <- sum(vapply(result$data, inherits, NA, "Date"))
  claims <- is.null(kind) && identical(kind_of_words(names(result$data)), "losses")
  if (dated > 0L && !claims || !is.null(result$error) && is_ambiguous(series)) series else result
}

is_ambiguous <- function(result) inherits(result$error, "estrisk_error_ambiguous")

# A heading names the development, or the headings are ages, or two columns hold a few periods each.
is_headed_as_triangle <- function(table) {
  roles <- role_candidates(table)
  few_periods <- function(j) {
    labels <- unique(sampled_cells(table, j, value_kind))
    length(labels) <= length(table$row) / 2 && !is.null(dated_origins(labels))
  }
  any(grepl("(^|_)(dev|development|lag)(_|$|lag|year)", table$names)) ||
    length(table$names) > 3L &&
      length(roles$origin) > 0L &&
      roles$origin[[1L]] < 3L &&
      table$names[[roles$origin[[1L]]]] != "year" &&
      holds_ages(table$headings) ||
    all(lengths(roles) > 0L) &&
      few_periods(roles$origin[[1L]]) &&
      few_periods(roles$development[[1L]])
}

# `table` is the same file read as plain columns, if it could be.
is_meant_as_triangle <- function(triangle, table) {
  faulty <- inherits(triangle$error, "estrisk_error_triangle") &&
    (is.null(table) || is_ambiguous(triangle))
  is_staircase(triangle$data) || length(triangle$settings$observed("shape")) > 0L || faulty
}

# Any table of numbers could pass for a triangle whose origins are all fully developed.
is_staircase <- function(triangle) {
  known <- if (!is.null(triangle)) latest_ages(triangle)
  length(unique(known)) >= 3L && known[[length(known)]] <= max(known) / 2 &&
    sum(diff(known) < 0L) > 2L * sum(diff(known) > 0L)
}
