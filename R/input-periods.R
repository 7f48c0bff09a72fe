# Labels of calendar periods, such as 2018, AY 2018, 2018Q1, 2018H2, 201803 and 2018-03-31.

period_months <- c(year = 12L, "half-year" = 6L, quarter = 3L, month = 1L)

# The first day of each label's period as `start`, and the period's length in months as `span`,
# which is NA for single days. NULL unless every label is one.
label_periods <- function(labels) {
  if (inherits(labels, "POSIXt")) labels <- as.Date(as.POSIXlt(labels))
  if (inherits(labels, c("yearmon", "yearqtr"))) labels <- unclass(labels)
  text <- as_label(labels)
  distinct <- unique(text)
  if (length(text) == 0L || anyNA(text) || !all(grepl("\\d\\d", distinct))) {
    return(NULL)
  }
  distinct <- trimws(distinct)
  found <- year_periods(distinct) %||% fraction_periods(distinct) %||% dated_periods(distinct)
  if (!is.null(found) && !anyNA(found$start)) {
    list(start = found$start[match(trimws(text), distinct)], span = found$span)
  }
}

# Years among words, as in "AY 2018" and "2010 and prior", financial years, and half-years.
year_periods <- function(text) {
  text <- lower_case(text)
  halves <- sub("^[hs]([12])[- ]?(\\d{4})$", "\\2h\\1", text)
  if (all(grepl("^\\d{4}[- ]?[hs][12]$", halves))) {
    count <- 12L * as.integer(substr(halves, 1L, 4L)) + 6L * endsWith(halves, "2")
    return(list(start = month_start(count), span = 6L))
  }
  if (spans_years(text)) text <- substr(text, 1L, 4L)
  form <- "^\\D*(1[89]\\d\\d|20\\d\\d|2100)(?:[-/]\\d{4})?\\D*$"
  if (all(grepl(form, text, perl = TRUE)) && !any(looks_like_date(text))) {
    list(start = month_start(12L * as.integer(sub(form, "\\1", text, perl = TRUE))), span = 12L)
  }
}

# 2018.25 is the second quarter, and so is 20182.
fraction_periods <- function(text) {
  if (all(grepl("^(19|20)\\d\\d[1-4]$", text))) {
    count <- 12L * as.integer(substr(text, 1L, 4L)) + 3L * (as.integer(substring(text, 5L)) - 1L)
    return(list(start = month_start(count), span = 3L))
  }
  months <- if (all(grepl("^(19|20)\\d\\d(\\.\\d+)?$", text))) 12 * as.double(text)
  if (length(months) > 0L && all(abs(months - round(months)) < 0.02)) {
    list(start = month_start(round(months)), span = spacing_in_months(round(months)))
  }
}

dated_periods <- function(text) {
  if (!all(looks_like_date(text) | grepl("^(19|20)\\d{4}(\\d\\d)?$", text))) {
    return(NULL)
  }
  parts <- date_parts(text)
  order <- possible_orders(text, parts) %||% "ymd"
  if (length(order) == 1L) {
    days <- any(!is.na(parts[, c("d", "a")]))
    span <- if (days) NA_integer_ else if (anyNA(parts[, "q"])) 1L else 3L
    list(start = .Date(dates_in_order(parts, order)), span = span)
  }
}

# The longest of the usual periods that divides every gap between these months.
spacing_in_months <- function(months) {
  gaps <- diff(sort(unique(months)))
  unname(Find(function(span) all(gaps %% span == 0), period_months))
}

# The last day of a period that the user names: 2023 ends on 31 December, and a day is itself.
period_end <- function(period) {
  if (is.na(period$span)) period$start else month_start(month_count(period$start) + period$span) - 1
}

check_period <- function(x, arg = caller_arg(x), call = caller_env()) {
  period <- if (is.atomic(x) && !is.factor(x) && length(x) == 1L) label_periods(x)
  if (is.null(period)) {
    abort_input(c(
      "{.arg {arg}} must be a date or a period, but is {describe_value(x)}.",
      i = "Write it as {.val 2023-12-31}, {.val 2023-12}, {.val 2023Q4} or {.val {2023}}."
    ), call = call)
  }
  period
}

# Which of the dates lie from the start of `from` to the end of `to`. NULL leaves an end open.
is_within <- function(dates, from, to, call = caller_env()) {
  first <- if (!is.null(from)) check_period(from, call = call)$start
  last <- if (!is.null(to)) period_end(check_period(to, call = call))
  if (!inherits(dates, "Date")) {
    abort_input("{.arg from} and {.arg to} need data with dates.", call = call)
  }
  inside <- dates >= (first %||% -Inf) & dates <= (last %||% Inf)
  if (!any(inside)) {
    abort_input(
      "No date lies between {.arg from} and {.arg to}: the data run from {min(dates)} to
      {max(dates)}.",
      call = call
    )
  }
  inside
}
