#' A file's data, ready for a report
#'
#' Reads a file as the [report][estimation_report] does: it finds the kind of data and their column,
#' and lists whatever it assumed or left out. Where you know these, [read_series()],
#' [read_records()] and [read_triangle()] are more direct.
#'
#' @section What is assumed:
#' * A file is a triangle if it has a column of development periods, or if [read_triangle()] accepts
#'   it and its rows shorten, in two steps or more, to at most half their length.
#' * Of several columns of numbers, the one headed like a price or a loss is taken.
#' * A dated column is prices if its heading says so. It is rates if its rank correlation with its
#'   own previous value is over 0.8 and it stays within 30 of zero. Any other column so persistent
#'   needs a `kind`, and the rest are losses.
#' * Rates are percentages if one is above 1, or most are above 0.25.
#'
#' Rows without a value are left out, and counted.
#'
#' @param path A CSV, TSV or Excel file. `NULL` is the shipped data of that `kind`: [fed_yields],
#'   [danish_fire], [dow_prices] or [triangles].
#' @param kind `"rates"`, `"losses"`, `"prices"` or `"triangle"`. `NULL` finds it from the file.
#' @param value The heading of the column to use. `NULL` finds it.
#' @param percent Whether rates are percentages. `NULL` finds out.
#' @param ... [Settings][reading_files] of the reader, and arguments of [read_triangle()].
#' @return A list with the `kind`, the `source`, the `notes` and the `data`: a data frame of `date`
#'   and decimal `rate`, a triangle, or a vector of losses. The losses of prices are their relative
#'   falls from one row to the next.
#' @examplesIf requireNamespace("readr", quietly = TRUE)
#' path <- tempfile(fileext = ".csv")
#' write.csv(danish_fire, path, row.names = FALSE)
#' report_data(path)
#' @export
report_data <- function(path = NULL, kind = NULL, value = NULL, percent = NULL, ...) {
  call <- environment()
  if (!is.null(kind)) check_choice(kind, c("rates", "losses", "prices", "triangle"))
  if (!is.null(value)) check_text(value, call = call)
  if (!is.null(percent)) check_flag(percent)
  if (is.null(path)) {
    check_no_dots(...)
    if (!is.null(c(value, percent))) abort_input("{.arg value} and {.arg percent} need a file.")
    return(shipped_input(kind %||% "rates"))
  }
  read <- read_any_kind(path, kind, value, ...)
  found <- if (inherits(read$data, "estrisk_triangle")) {
    list(kind = "triangle", data = read$data)
  } else {
    column_input(read$data, kind, value, percent, call)
  }
  assumed <- if (is.null(kind)) {
    sprintf("The data are taken to be %s. If not, set kind.", kind_titles[[found$kind]])
  }
  source <- paste(c(basename(path), found$column), collapse = ", column ")
  new_report_data(found$kind, found$data, source, c(assumed, read$notes, found$notes))
}

kind_titles <- c(
  rates = "interest rates", losses = "losses", prices = "prices", triangle = "a claims triangle"
)

new_report_data <- function(kind, data, source, notes = character()) {
  structure(
    list(format = format_version, kind = kind, source = source, notes = notes, data = data),
    class = "estrisk_report_data"
  )
}

shipped_input <- function(kind) {
  yields <- estrisk::fed_yields[1:320, ]
  switch(kind,
    rates = new_report_data(
      kind, data.frame(date = yields$date, rate = yields$m3),
      "The three-month US Treasury yield, from the Federal Reserve (fed_yields)"
    ),
    losses = new_report_data(
      kind, estrisk::danish_fire$loss, "Danish fire losses, in million kroner (danish_fire)"
    ),
    prices = new_report_data(
      kind, relative_falls(estrisk::dow_prices$KO), "Coca-Cola, from Yahoo Finance (dow_prices)"
    ),
    triangle = new_report_data(
      kind, as_triangle(estrisk::triangles$MW2008), "Merz and W\u00fcthrich's example (triangles)"
    )
  )
}

relative_falls <- function(prices) -diff(prices) / prices[-length(prices)]

# One line for each bullet of a message.
message_lines <- function(message) {
  text <- gsub("\n  +", " ", cli::ansi_strip(conditionMessage(message)))
  sub("^\\S ", "", strsplit(text, "\n", fixed = TRUE)[[1L]])
}

# A reader's `data` and the `notes` of its message, or its `error`.
try_reading <- function(code) {
  notes <- character()
  keep <- function(message) {
    notes <<- c(notes, message_lines(message))
    invokeRestart("muffleMessage")
  }
  data <- tryCatch(withCallingHandlers(code, estrisk_message_file = keep), estrisk_error = identity)
  if (inherits(data, "estrisk_error")) list(error = data) else list(data = data, notes = notes)
}

read_any_kind <- function(path, kind, value, ...) {
  flat <- if (!identical(kind, "triangle")) read_flat(path, kind, ...)
  result <- flat
  if (is.null(flat) || is.null(kind) && sum(vapply(flat$data, is.numeric, NA)) != 1L) {
    triangle <- try_reading(read_triangle(path, value = value, ...))
    developed <- any(grepl("(^|_)(dev|development|lag)(_|$)", names(flat$data)))
    damaged <- is.null(flat$data) && inherits(triangle$error, "estrisk_error_triangle")
    if (is.null(flat) || is_staircase(triangle$data) || developed || damaged) result <- triangle
  }
  if (is.null(result$error)) result else stop(result$error)
}

# Any table of numbers could pass for a triangle whose origins are all fully developed.
is_staircase <- function(triangle) {
  known <- if (!is.null(triangle)) rowSums(!is.na(triangle))
  length(unique(known)) >= 3L && min(known) <= max(known) / 2
}

# Losses need no dates.
read_flat <- function(path, kind, ...) {
  if (identical(kind, "losses")) {
    return(try_reading(read_records(path, ...)))
  }
  series <- try_reading(read_series(path, ...))
  settled <- is.null(series$error) || inherits(series$error, "estrisk_error_ambiguous")
  if (settled || !is.null(kind)) series else try_reading(read_records(path, ...))
}

#' @export
print.estrisk_report_data <- function(x, ...) {
  size <- format_count(NROW(x$data))
  contents <- switch(x$kind,
    rates = paste(size, "rates from", min(x$data$date), "to", max(x$data$date)),
    losses = paste(size, "losses"),
    prices = paste(size, "relative falls in price"),
    triangle = paste(size, "origins by", ncol(x$data), "ages")
  )
  print_wrapped(c(x$source, contents, if (length(x$notes) > 0L) "", x$notes))
  invisible(x)
}
