# Series of values, with their dates if they have any.

# Turns a vector, ts, zoo, xts or data frame into list(values, time), oldest first. `time` is NULL,
# dates or numbers. With `gaps`, values may be missing, and labels such as 1982Q1 are dates too;
# the result is then `labelled` if that is where its dates came from.
as_dated <- function(x, arg = caller_arg(x), call = caller_env(), gaps = FALSE) {
  force(arg)
  series <- split_dated(x, arg, call, labels = gaps)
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

# A frame that as_dated() reads back as these dates and values.
dated_frame <- function(time, values) {
  stats::setNames(data.frame(time, values), c(if (is.numeric(time)) "year" else "date", "value"))
}

# The times and values of a series, but for the first.
later_rows <- function(series, name) {
  rows <- data.frame(time = series[["time"]] %||% seq_along(series$values), series$values)[-1L, ]
  `dimnames<-`(rows, list(seq_len(nrow(rows)), c("time", name)))
}
