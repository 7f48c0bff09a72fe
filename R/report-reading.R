# Reads a file whose kind may be unknown: as a series, as records or as a triangle.

triangle_arguments <- c(
  "origin", "development", "cumulative", "allow_falling", "origin_period", "development_period",
  "valuation"
)

# Returns the `data` and the `settings` that read them. `given` holds the user's dots.
read_any_kind <- function(path, asked, given, call) {
  for_triangle <- given[rlang::names2(given) %in% triangle_arguments]
  attempt <- file_attempts(path, given, call)
  as_triangle <- function(table, settings) {
    rlang::exec(triangle_in, table, settings, call, value = asked$value, !!!for_triangle)
  }
  kind <- asked$kind %||% if (length(for_triangle) > 0L) "triangle"
  if (identical(kind, "triangle")) {
    result <- attempt(as_triangle, holds_ages)
  } else if (length(for_triangle) > 0L) {
    abort_input("{.arg {names(for_triangle)}} can be set only for a triangle.", call = call)
  } else {
    result <- read_flat(attempt, kind, given, call)
  }
  if (is.null(kind) && may_be_triangle(result)) {
    triangle <- attempt(as_triangle, holds_ages)
    if (is_meant_as_triangle(triangle, result$data)) result <- triangle
  }
  if (is.null(result$error)) result else stop(result$error)
}

# A function that reads the file in one way, and returns its `data` or its `error`.
file_attempts <- function(path, given, call) {
  own <- given[!rlang::names2(given) %in% c(triangle_arguments, "where", "date", "text")]
  function(read, is_heading = function(cells) FALSE) {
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
}

may_be_triangle <- function(flat) {
  sum(vapply(flat$data, is.numeric, NA)) != 1L || length(flat$settings$observed("shape")) > 0L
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
  result <- attempt(records)
  if (needs_order(result, kind, series)) series else result
}

# Prices and returns in an unknown order would be wrong, but a list of claims has no order.
needs_order <- function(records, kind, series) {
  if (!is.null(records$error)) {
    return(is_ambiguous(series))
  }
  claims <- is.null(kind) && identical(kind_of_words(names(records$data)), "losses")
  !claims && any(vapply(records$data, inherits, NA, "Date"))
}

is_ambiguous <- function(result) inherits(result$error, "estrisk_error_ambiguous")

# A heading names the development, or the headings are ages, or two columns hold a few periods each.
is_headed_as_triangle <- function(table) {
  roles <- role_candidates(table)
  few_periods <- function(columns) {
    labels <- unique(sampled_cells(table, columns[[1L]], value_kind))
    length(labels) <= length(table$row) / 2 && !is.null(dated_origins(labels))
  }
  cornered <- any(roles$origin < 3L & table$names[roles$origin] != "year")
  any(
    grepl("^(dev|development|lag)(_|$|lag|year)|_(development|dev_lag)$", table$names),
    cornered && length(table$names) > 3L && holds_ages(table$headings),
    all(lengths(roles) > 0L) && all(vapply(roles[1:2], few_periods, NA))
  )
}

# `table` is the same file read as plain columns, if it could be.
is_meant_as_triangle <- function(triangle, table) {
  # Two triangles side by side have about twice as many columns as rows.
  paired <- is_ambiguous(triangle) && inherits(triangle$error, "estrisk_error_triangle") &&
    NROW(table) <= 2L * length(table)
  is_staircase(triangle$data) || length(triangle$settings$observed("shape")) > 0L || paired
}

# Any table of numbers could pass for a triangle whose origins are all fully developed.
is_staircase <- function(triangle) {
  known <- if (!is.null(triangle)) latest_ages(triangle)
  length(unique(known)) >= 3L && known[[length(known)]] <= max(known) / 2 &&
    sum(diff(known) < 0L) > 2L * sum(diff(known) > 0L)
}
