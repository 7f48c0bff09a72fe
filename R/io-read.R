# Reading a dated series or a table of records.

#' Read a dated series or a table of records
#'
#' `read_series()` reads dated rates, prices or losses, such as the downloads of FRED, the Federal
#' Reserve's H.15, Yahoo and Nasdaq. `read_records()` reads any other table: losses, lives or a
#' panel. [reading_files] says what they understand.
#'
#' @param path A CSV, TSV, text or Excel file.
#' @param value The headings of the columns to keep beside the dates. `NULL` is all.
#' @param date The heading of the dates. `NULL` is the only column of dates, the one headed "date",
#'   or else one of years.
#' @param text The headings of columns to keep as text. So are those of codes with leading zeros or
#'   over 15 digits.
#' @param ... [Settings][reading_files], for a file that does not settle them itself.
#' @return A data frame of numbers, dates, flags and text. A series has `date` first, and is sorted
#'   by it, oldest first. Dates may repeat, and a time of day does not count in the order.
#' @seealso [read_triangle()]
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(c("Month,Yield", "Mar-82,13.31%", "Feb-82,14.28%", "Jan-82,12.92%"), path)
#' read_series(path)
#'
#' writeLines(c("Policy;Loss", "007;1.250,50", "012;(300)"), path)
#' read_records(path)
#' @export
read_series <- function(path, value = NULL, date = NULL, ...) {
  call <- environment()
  settings <- file_settings(...)
  data <- series_in(read_table(path, settings, call), value, date, settings, call)
  settings$report()
  data
}

series_in <- function(table, value, date, settings, call) {
  if (!is.null(date)) check_text(date, call = call)
  types <- with_codes(column_types(table), table)
  if (is.null(date) && has_dates_across(table, types)) {
    table <- turn_table(table, settings, call)
    types <- column_types(table)
  }
  table <- with_period_labels(table, types, date, settings)
  types[table$relabelled] <- "date"
  dates <- find_dates(table, types, date, settings, call)
  chosen <- if (!is.null(value)) match_heading(value, table$names, "value", call)
  others <- setdiff(chosen %||% seq_along(types), dates)
  if (!"number" %in% types[others]) {
    abort_file(c(
      "No column of numbers stands beside the dates in {.val {table$names[dates]}}.",
      i = "If a word in a column of numbers means missing, add it to {.arg na}. For dated text, use
      {.fn read_records}."
    ), call)
  }
  parts <- finer_parts(table, dates)
  columns <- c(dates, union(others, parts))
  data <- parse_columns(
    select_columns(table, columns), c("date", types[columns[-1L]]), settings, call
  )
  data <- without_total(data, table$line, settings)
  data[[1L]] <- with_finer_parts(
    data[[1L]], stats::setNames(data[table$names[parts]], names(parts)), settings
  )
  if (anyNA(data[[1L]])) {
    abort_file(c(
      "There is no date on {describe_places(table$line[which(is.na(data[[1L]]))], 'line')}.",
      i = "Give each row its date, or use {.fn read_records}."
    ), call)
  }
  data <- data[seq_len(length(others) + 1L)]
  names(data) <- make.unique(c("date", names(data)[-1L]), "_")
  oldest_first(data)
}

# A file that runs newest first does so within a day too.
oldest_first <- function(data) {
  days <- unclass(data$date)
  if (!is.unsorted(days)) {
    return(data)
  }
  rows <- order(as.integer(days))
  if (days[[1L]] == days[[rows[[length(rows)]]]] && !is.unsorted(rev(days))) {
    rows <- rev(seq_along(days))
  }
  list2DF(lapply(data, `[`, rows))
}

#' @rdname read_series
#' @export
read_records <- function(path, text = NULL, ...) {
  call <- environment()
  settings <- file_settings(...)
  data <- records_in(read_table(path, settings, call), text, settings, call)
  settings$report()
  data
}

records_in <- function(table, text, settings, call) {
  types <- with_codes(column_types(table), table)
  named <- if (!is.null(text)) match_heading(text, table$names, "text", call)
  types[named] <- "text"
  without_total(parse_columns(table, types, settings, call), table$line, settings)
}
