# Turns a vector, ts, zoo, xts or data frame into list(values, time), oldest first. `time` is NULL,
# dates or numbers.
as_dated <- function(x, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  if (rlang::is_missing(x)) check_numbers(x, arg = arg, call = call)
  series <- if (is.data.frame(x)) {
    series_of_frame(x, arg, call)
  } else if (inherits(x, "zoo")) {
    series_of_zoo(x, arg, call)
  } else if (stats::is.ts(x)) {
    list(values = x, time = as.double(stats::time(x)))
  } else {
    list(values = x, time = as_time(names(x) %||% rownames(x)))
  }
  if (NCOL(series$values) != 1L) {
    abort_input(c(
      "{.arg {arg}} must hold one series, but has {NCOL(series$values)} columns.",
      i = "Select one of them."
    ), call = call)
  }
  check_series_values(series, arg, call)
  values <- as.double(series$values)
  time <- series$time
  if (is.null(time)) {
    return(list(values = values, time = NULL))
  }
  check_each(time, is.finite(time), "dated in every row", arg = arg, call = call)
  list(values = values[order(time)], time = sort(time))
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

check_series_values <- function(series, arg, call) {
  values <- series$values
  if (is.numeric(values) && anyNA(values)) {
    gaps <- which(is.na(values))
    if (!is.null(series$time)) gaps <- paste0(gaps, " (", format(series$time[gaps]), ")")
    abort_input(c(
      "{.arg {arg}} has missing values at {describe_places(gaps)}.",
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

series_of_frame <- function(x, arg, call) {
  times <- Filter(Negate(is.null), lapply(x, as_time))
  if (length(times) == 0L) times <- Filter(is.numeric, x[tolower(names(x)) == "year"])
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

days_in_year <- 365.25
trading_days_in_year <- 252

# The step of sorted times in years.
time_step <- function(time, arg, call) {
  if (length(time) < 2L) {
    return(NULL)
  }
  gaps <- diff(as.double(time))
  if (any(gaps == 0)) {
    repeated <- format(unique(time[which(gaps == 0)]))
    abort_input("{.arg {arg}} repeats the {describe_places(repeated, 'date')}.", call = call)
  }
  usual <- sort(gaps)[[ceiling(length(gaps) / 2)]]
  spacing <- if (is.numeric(time)) {
    list(dt = mean(gaps), regular = abs(gaps / usual - 1) < 1e-6)
  } else {
    calendar_spacing(as.POSIXlt(time), gaps, usual)
  }
  if (!all(spacing$regular)) {
    odd <- which(!spacing$regular)
    spans <- paste(format(time[odd]), "to", format(time[odd + 1L]))
    abort_input(c(
      "The dates of {.arg {arg}} are uneven: see the {describe_places(spans, 'step')}.",
      i = "Fit an evenly spaced stretch. To treat all steps as equal, pass the values alone,
        with {.arg dt}."
    ), call = call)
  }
  spacing$dt
}

# Months count as equal, and so do trading days and weeks that a holiday has shifted.
calendar_spacing <- function(dates, gaps, usual) {
  if (usual >= 27 && !(all(gaps == usual) && usual %% 7 == 0)) {
    months <- round(usual / (days_in_year / 12))
    if (abs(usual - months * days_in_year / 12) <= 4) {
      return(list(dt = months / 12, regular = abs(gaps - months * days_in_year / 12) <= 7))
    }
  }
  if (usual == 1 && length(unique(dates$wday)) == 5L) {
    return(list(dt = 1 / trading_days_in_year, regular = gaps <= 7))
  }
  list(dt = usual / days_in_year, regular = abs(gaps - usual) <= if (usual >= 7) 3 else 0)
}

# The step to use. One that the user gave must roughly agree with the dates.
resolve_step <- function(series, dt, given, call = caller_env()) {
  check_positive(dt, scalar = TRUE, call = call)
  if (given && !is.null(series$dt) && abs(dt / series$dt - 1) > 0.05) {
    abort_input(c(
      "{.arg dt} is {signif(dt, 4)}, but the dates are {signif(series$dt, 4)} years apart.",
      i = "Leave {.arg dt} out, or pass the values without their dates."
    ), call = call)
  }
  if (given) as.double(dt) else series$dt %||% dt
}

describe_step <- function(dt) {
  named <- c(month = 1 / 12, quarter = 1 / 4, year = 1, "trading day" = 1 / trading_days_in_year)
  named <- c(named, day = 1 / days_in_year, week = 7 / days_in_year)
  known <- names(which(abs(dt / named - 1) < 1e-9))
  if (length(known) == 1L) paste("one a", known) else paste(signif(dt, 4L), "years apart")
}

count_steps <- function(horizon, dt, call = caller_env()) {
  check_positive(horizon, scalar = TRUE, call = call)
  steps <- round(horizon / dt)
  if (isTRUE(abs(horizon / dt - steps) > 1e-9 * steps)) {
    abort_input(c(
      "{.arg horizon} must be a whole number of steps, but is {signif(horizon / dt)} of them.",
      i = "Change {.arg horizon} or {.arg dt}."
    ), call = call)
  }
  steps
}
