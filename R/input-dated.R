# The one reader of dated input, which parts the values from their dates.

# list(values, time), in the order given. With `labels`, text such as 1982Q1 is a date too. A table
# of `several` series keeps the time of day, and must have no column of text.
split_dated <- function(x, arg, call, labels = FALSE, several = FALSE) {
  if (rlang::is_missing(x)) check_numbers(x, arg = arg, call = call)
  read <- if (several) as_dates else as_time
  if (is.data.frame(x)) {
    split_frame(if (labels) with_year_and_month(x) else x, arg, call, read, labels, several)
  } else if (inherits(x, "zoo")) {
    split_zoo(x, arg, call, read, several)
  } else if (stats::is.ts(x) && !several) {
    list(values = x, time = as.double(stats::time(x)))
  } else {
    list(values = x, time = dates_of_labels(names(x) %||% rownames(x)))
  }
}

split_zoo <- function(x, arg, call, read, several) {
  # Each package reads its own index, and an object from readRDS() arrives without it loaded.
  check_suggested(intersect(c("zoo", "xts"), class(x)), "to read this series", call)
  index <- zoo::index(x)
  time <- read(index) %||% if (is.numeric(index)) as.double(index)
  if (is.null(time) && !several) {
    abort_input("The index of {.arg {arg}} must hold dates or years.", call = call)
  }
  list(values = zoo::coredata(x), time = time)
}

split_frame <- function(x, arg, call, read, labels, several) {
  columns <- as.list(x)
  times <- time_columns(columns, read, labels)
  is_time <- !vapply(times, is.null, NA)
  is_number <- !is_time & vapply(columns, is_number_column, NA, several)
  check_frame_columns(names(columns), is_time, is_number, several, arg, call)
  values <- columns[is_number][[1L]]
  if (several) {
    values <- unlist(columns[is_number], use.names = FALSE)
    dim(values) <- c(nrow(x), sum(is_number))
    colnames(values) <- names(columns)[is_number]
  }
  time <- if (any(is_time)) times[is_time][[1L]] else dates_of_labels(attr(x, "row.names"))
  list(values = values, time = time)
}

is_number_column <- function(column, several) is.numeric(column) && (!several || NCOL(column) == 1L)

# Beside one series and its dates, a column of text does no harm.
check_frame_columns <- function(labels, is_time, is_number, several, arg, call) {
  others <- if (several || !any(is_time)) labels[!is_time & !is_number]
  count <- sum(is_number)
  if (any(length(others) > 0L, sum(is_time) > 1L, count == 0L, count > 1L & !several)) {
    abort_input(c(
      if (several) {
        "{.arg {arg}} must have a numeric column for each series, and at most one column of dates."
      } else {
        "{.arg {arg}} must have one numeric column and one column of dates."
      },
      x = "Numeric: {if (count > 0L) toString(labels[is_number], 60L) else 'none'}.
        Dates: {if (any(is_time)) toString(labels[is_time]) else 'none'}.",
      x = if (length(others) > 0L) "Neither numbers nor dates: {.val {others}}.",
      i = "Select the columns. Dates must be of class {.cls Date}, or text like 1982-01-31."
    ), call = call)
  }
}

# For each column, its dates or NULL.
time_columns <- function(columns, read = as_time, labels = FALSE) {
  times <- lapply(columns, read)
  numeric <- vapply(columns, is.numeric, NA)
  none <- function() all(vapply(times, is.null, NA))
  years <- numeric & is_among(names(columns), "year")
  if (none()) times[years] <- columns[years]
  if (none() && labels) {
    periods <- if (all(numeric)) {
      matches(names(columns), "^(date|month|quarter|period|time)$")
    } else {
      !numeric
    }
    times[periods] <- lapply(columns[periods], function(column) label_periods(column)$start)
  }
  times
}

# Columns `year` and `month`, or `year` and `quarter`, become one of dates.
with_year_and_month <- function(x) {
  parts <- match(c("year", "month", "quarter"), lower_case(names(x)))
  finer <- match(FALSE, is.na(parts[-1L]))
  if (is.na(parts[[1L]]) || is.na(finer)) {
    return(x)
  }
  parts <- parts[c(1L, finer + 1L)]
  labels <- paste0(x[[parts[[1L]]]], c("M", "Q")[[finer]], x[[parts[[2L]]]])
  dates <- label_periods(labels)$start
  if (is.null(dates)) x else cbind(x[-parts], date = dates)
}

# Dates or years, or NULL if x is not a time.
as_time <- function(x) {
  if (inherits(x, c("yearmon", "yearqtr"))) {
    as.double(unclass(x))
  } else if (inherits(x, c("Date", "POSIXt"))) {
    as.Date(as.POSIXlt(x))
  } else if (is.character(x) || is.factor(x)) {
    text <- trimws(as.character(x))
    iso <- grepl("^\\d{4}-\\d{2}-\\d{2}$", text)
    if (any(iso) && all(iso | is.na(text))) as.Date(text, "%Y-%m-%d")
  }
}

# Unlike as_time(), this keeps the time of day. NULL if x holds no dates.
as_dates <- function(x) {
  if (inherits(x, "POSIXt")) {
    as.POSIXct(x)
  } else if (inherits(x, "Date")) {
    .Date(as.double(x))
  } else if (inherits(x, c("yearmon", "yearqtr"))) {
    months <- round(12 * unclass(x))
    as.Date(ISOdate(months %/% 12, months %% 12 + 1, 1))
  } else {
    as_time(x)
  }
}

# The first label spares a search through millions that are not dates.
dates_of_labels <- function(labels) {
  if (anyNA(labels[1L]) || !is.null(as_time(labels[1L]))) as_time(labels)
}
