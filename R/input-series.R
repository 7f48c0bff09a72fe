# Series of values, with their dates if they have any.

# Turns a vector, ts, zoo, xts or data frame into list(values, time), oldest first. `time` is NULL,
# dates or numbers. With `gaps`, values may be missing, and labels such as 1982Q1 are dates too;
# the result is then `labelled` if that is where its dates came from.
as_dated <- function(x, arg = caller_arg(x), call = caller_env(), gaps = FALSE) {
  force(arg)
  if (rlang::is_missing(x)) check_numbers(x, arg = arg, call = call)
  series <- if (is.data.frame(x)) {
    series_of_frame(x, arg, call, labels = gaps)
  } else if (inherits(x, "zoo")) {
    series_of_zoo(x, arg, call)
  } else if (stats::is.ts(x)) {
    list(values = x, time = as.double(stats::time(x)))
  } else {
    list(values = x, time = as_time(names(x) %||% rownames(x)))
  }
  if (NCOL(series$values) > 1L) {
    abort_input(c(
      "{.arg {arg}} must hold one series, but has {NCOL(series$values)} columns.",
      i = "Select one of them."
    ), call = call)
  }
  check_series_values(series, gaps, arg, call)
  values <- as.double(series$values)
  named <- if (gaps && is.null(series$time)) time_of_labels(row_labels(x))
  time <- series$time %||% named
  if (is.null(time)) {
    return(list(values = values, time = NULL))
  }
  check_each(time, is.finite(time), "dated in every row", arg = arg, call = call)
  c(
    list(values = values[order(time)], time = sort(time)),
    if (!is.null(named)) list(labelled = TRUE)
  )
}

row_labels <- function(x) if (length(dim(x)) == 2L) rownames(x) else names(x)

# The first days of distinct periods, or NULL. A rate may be named by its year without being yearly.
time_of_labels <- function(labels) {
  if (length(labels) > 0L && anyDuplicated(labels) == 0L && grepl("\\d\\d", labels[[1L]])) {
    starts <- label_periods(labels)$start
    if (anyDuplicated(starts) == 0L) starts
  }
}

# The default index of ts() and zoo() counts observations, and so does any part of it.
is_counter <- function(time) {
  is.numeric(time) && all(time == round(time)) && !all(time >= 1600 & time <= 2200)
}

# An evenly spaced series, with its step `dt` in years, or NULL if it does not give one.
as_series <- function(x, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  series <- as_dated(x, arg, call)
  dt <- time_step(series$time, arg, call)
  if (is_counter(series$time)) series["values"] else c(series, list(dt = dt))
}

# A series whose steps may differ. It has `dt` if its dates give one, and the `steps` as multiples
# of that unless all are 1. Missing values are left out.
as_gapped_series <- function(x, from, to, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  series <- as_dated(x, arg, call, gaps = TRUE)
  counted <- is.null(series$time) || is_counter(series$time)
  time <- series$time %||% seq_along(series$values)
  kept <- if (is.null(from) && is.null(to)) {
    TRUE
  } else {
    is_within(if (!counted) as_days(time), from, to, call)
  }
  absent <- which(kept & is.na(series$values))
  if (length(absent) > 0L) {
    warn(c(
      "Left out {format_count(length(absent))} {cli::qty(length(absent))}missing value{?s} of
      {.arg {arg}}, at {describe_gaps(absent, series$time)}.",
      i = "The fit allows for the longer steps that this leaves."
    ), "data")
  }
  kept <- kept & !is.na(series$values)
  spacing <- spacing_of(time[kept], arg, call, unit = if (is.null(series$time)) 1)
  list(
    values = series$values[kept], time = if (!counted) time[kept], dt = if (!counted) spacing$dt,
    steps = if (any(spacing$steps != 1)) spacing$steps, labelled = isTRUE(series$labelled)
  )
}

# Time in years as dates, on which a twelfth of a year is a month.
as_days <- function(time) {
  if (is.numeric(time)) {
    months <- floor(12 * time + 1e-6)
    time <- month_start(months) + floor(pmax(12 * time - months, 0) * 30)
  }
  time
}

describe_gaps <- function(rows, time) {
  describe_places(if (is.null(time)) rows else paste0(rows, " (", format(time[rows]), ")"))
}

check_series_values <- function(series, gaps, arg, call) {
  values <- series$values
  if (gaps && is.numeric(values) && !all(is.na(values))) {
    values[is.na(values)] <- 0
  } else if (is.numeric(values) && anyNA(values)) {
    abort_input(c(
      "{.arg {arg}} has missing values at {describe_gaps(which(is.na(values)), series$time)}.",
      i = "Fit a stretch without gaps. In daily data, drop the rows of holidays."
    ), call = call)
  }
  check_numbers(values, arg = arg, call = call)
}

series_of_zoo <- function(x, arg, call) {
  # Each package reads its own index, and an object from readRDS() arrives without it loaded.
  check_suggested(intersect(c("zoo", "xts"), class(x)), "to read this series", call)
  index <- zoo::index(x)
  time <- if (is.numeric(index)) as.double(index) else as_time(index)
  if (is.null(time)) {
    abort_input("The index of {.arg {arg}} must hold dates or years.", call = call)
  }
  list(values = zoo::coredata(x), time = time)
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

time_columns <- function(x, labels) {
  times <- Filter(Negate(is.null), lapply(x, as_time))
  if (length(times) == 0L) times <- Filter(is.numeric, x[is_among(names(x), "year")])
  if (length(times) == 0L && labels) {
    periods <- Filter(Negate(is.numeric), x)
    if (length(periods) == 0L) periods <- x[matches(names(x), "^(date|month|quarter|period|time)$")]
    times <- Filter(Negate(is.null), lapply(periods, function(column) label_periods(column)$start))
  }
  times
}

series_of_frame <- function(x, arg, call, labels = FALSE) {
  if (labels) x <- with_year_and_month(x)
  times <- time_columns(x, labels)
  numbers <- setdiff(names(Filter(is.numeric, x)), names(times))
  if (length(numbers) != 1L || length(times) > 1L || (length(times) == 0L && ncol(x) > 1L)) {
    abort_input(c(
      "{.arg {arg}} must have one numeric column and one column of dates.",
      x = "Numeric: {if (length(numbers)) toString(numbers) else 'none'}.
        Dates: {if (length(times)) toString(names(times)) else 'none'}.",
      i = "Select the two columns. Dates must be of class {.cls Date}, or text like 1982-01-31."
    ), call = call)
  }
  list(values = x[[numbers]], time = if (length(times) == 1L) times[[1L]] else as_time(rownames(x)))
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
