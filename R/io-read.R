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
  types <- with_codes(column_types(table), table)
  if (is.null(date) && has_dates_across(table, types)) {
    table <- turn_table(table, settings, call)
    types <- column_types(table)
  }
  dates <- find_dates(table, types, date, settings, call)
  chosen <- if (!is.null(value)) match_heading(value, table$names, "value", call)
  others <- setdiff(chosen %||% seq_along(types), dates)
  if (!"number" %in% types[others]) {
    abort_file(c(
      "No column of numbers stands beside the dates in {.val {table$names[dates]}}.",
      i = "For dated text, use {.fn read_records}."
    ), call)
  }
  parts <- finer_parts(table, dates)
  columns <- c(dates, union(others, parts))
  data <- parse_columns(
    select_columns(table, columns), c("date", types[columns[-1L]]), settings, call
  )
  data <- without_total(data, table$line, settings)
  data[[1L]] <- with_finer_parts(data[[1L]], data[table$names[parts]], settings)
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

has_dates_across <- function(table, types) {
  dated <- looks_like_date(table$headings)
  !"date" %in% types && sum(dated) > 1L && !dated[[1L]] && !is.unsorted(dated)
}

# Each row is a series, named in the last column before the dates.
turn_table <- function(table, settings, call) {
  dated <- which(looks_like_date(table$headings))
  labels <- heading_names(column_text(table, dated[[1L]] - 1L))
  settings$tell("The dates run across, so each row was read as a series, named by
    {.val {table$names[dated[1] - 1L]}}.")
  table <- select_columns(table, dated)
  # Read before turning, so that an error names the cell's own line.
  values <- as.matrix(parse_columns(table, rep("number", length(dated)), settings, call))
  stored <- ifelse(is.na(values), "", paste0(stored_mark, sprintf("%.17g", values)))
  turned <- table_of(cbind(table$headings, t(stored)), rep(table$heading_line, length(dated)))
  c(turned, list(names = make.unique(c("date", ifelse(nzchar(labels), labels, "series")), "_")))
}

find_dates <- function(table, types, date, settings, call) {
  if (!is.null(date)) {
    check_text(date, call = call)
    return(match_heading(date, table$names, "date", call))
  }
  found <- which(types == "date")
  if (length(found) == 0L) {
    headed <- grepl(paste0(dated_heading, "|year|^column_1$"), table$names)
    found <- Filter(function(j) {
      all(looks_like_numeric_date(sampled_cells(table, j, value_kind)))
    }, which(headed & types == "number"))
  }
  if (length(found) == 0L) {
    abort_file(c(
      "None of the columns {.val {table$names}} holds dates.",
      i = "The first starts with {.val {column_text(table, 1L, 1L)}}. See {.topic reading_files}
      for the forms of a date.",
      i = month_hint,
      i = "Name the column with {.arg date}, or use {.fn read_records}."
    ), call)
  }
  if (length(found) > 1L && "date" %in% table$names[found]) {
    settings$tell("Of {.val {table$names[found]}}, the series is dated by {.val date}.")
    return(match("date", table$names))
  }
  if (length(found) > 1L) {
    abort_file(
      "{.val {table$names[found]}} all hold dates. Choose one with {.arg date}.", call, "ambiguous"
    )
  }
  found
}

# The columns that give the quarter, month or day of a column of years.
finer_parts <- function(table, dates) {
  parts <- setdiff(match(c("quarter", "month", "day"), table$names), c(NA, dates))
  if (all(nchar(sampled_cells(table, dates, value_kind)) <= 4L)) parts
}

with_finer_parts <- function(years, parts, settings) {
  if (length(parts) == 0L) {
    return(years)
  }
  number <- function(part) {
    text <- sub("^[qm]", "", with_english_months(without_accents(as_label(part))), perl = TRUE)
    match(text, sub("^m", "", lower_case(month.abb))) %|% suppressWarnings(as.integer(text))
  }
  numbers <- lapply(parts, number)
  month <- numbers$month %||% (3L * numbers$quarter - 2L)
  text <- sprintf("%d-%d-%d", month_count(years) %/% 12L, month, numbers$day %||% 1L)
  dates <- as.Date(text, "%Y-%m-%d")
  if (length(dates) == 0L || anyNA(dates[!is.na(years)])) {
    settings$doubt("Each date is 1 January of its year, because {.val {names(parts)}} could not be
      read as part of a date. Write each date in one cell.")
    return(years)
  }
  settings$tell("The dates were made from the year and {.val {names(parts)}}.")
  dates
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
