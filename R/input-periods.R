# Labels of calendar periods, such as 2018, AY 2018, 2018Q1, 2018H2, 201803 and 2018-03-31.

period_months <- c(year = 12L, "half-year" = 6L, quarter = 3L, month = 1L)

# The first day of each label's period as `start`, and the period's length in months as `span`,
# which is NA for single days. NULL unless every label is one.
label_periods <- function(labels) {
  if (inherits(labels, "POSIXt")) labels <- as.Date(as.POSIXlt(labels))
  if (inherits(labels, c("yearmon", "yearqtr"))) labels <- unclass(labels)
  text <- as_label(labels)
  distinct <- unique(text)
  if (length(text) == 0L || anyNA(text) || !all(grepl("\\d\\d", distinct, perl = TRUE))) {
    return(NULL)
  }
  if (all(grepl("^(19|20)\\d\\d$", distinct, perl = TRUE))) {
    return(list(start = month_start(12L * as.integer(text)), span = 12L))
  }
  distinct <- trimws(distinct)
  found <- quarter_periods(distinct) %||% year_periods(distinct) %||% number_periods(distinct) %||%
    dated_periods(distinct)
  if (!is.null(found) && !anyNA(found$start)) {
    found <- as_quarters(found)
    list(start = found$start[match(trimws(text), distinct)], span = found$span)
  }
}

# Quarters and half-years, such as 1Q21, Q1-21, FY21 Q1, 2021-T1 and H2 2021.
quarter_periods <- function(text) {
  text <- sub("^[a-z]y ?", "", lower_case(text))
  year <- "((?:19|20)?\\d\\d)"
  text <- sub(
    paste0("^([1-4])\\.? ?([qths])[a-z]*[-/' ]*", year, "$"), "\\3\\2\\1", text, perl = TRUE
  )
  text <- sub(paste0("^([qths])([1-4])[-/' ]*", year, "$"), "\\3\\1\\2", text, perl = TRUE)
  parts <- regmatches(
    text, regexec(paste0("^", year, "[-/:_ ]*([qths]) ?([1-4])$"), text, perl = TRUE)
  )
  if (all(lengths(parts) > 0L)) {
    parts <- do.call(rbind, parts)
    span <- if (parts[[1L, 3L]] %in% c("q", "t")) 3L else 6L
    count <- 12L * full_year(as.integer(parts[, 2L])) + span * (as.integer(parts[, 4L]) - 1L)
    list(start = month_start(count), span = span)
  }
}

# Where 2021-04 is followed by 2022-01, the numbers count quarters.
as_quarters <- function(periods) {
  months <- month_count(periods$start)
  quarters <- sort(4L * (months %/% 12L) + months %% 12L)
  if (length(months) < 5L || any(months %% 12L > 3L) || any(diff(quarters) != 1L)) {
    return(periods)
  }
  list(start = month_start(months + 2L * (months %% 12L)), span = 3L)
}

# Years among words, as in "AY 2018" and "2010 and prior", and financial years.
year_periods <- function(text) {
  if (spans_years(text)) text <- substr(text, 1L, 4L)
  form <- "^\\D*(1[89]\\d\\d|20\\d\\d|2100)(?:[-/]\\d{4})?\\D*$"
  if (all(grepl(form, text, perl = TRUE)) && !any(looks_like_date(text))) {
    list(start = month_start(12L * as.integer(sub(form, "\\1", text, perl = TRUE))), span = 12L)
  }
}

# The second quarter as 2018.25, 2018.2 or 20182, a month as 2018.04, and Excel's number of its
# first or last day.
number_periods <- function(text) {
  numbers <- if (all(grepl("^\\d{4}(\\d|\\.\\d+)?$", text))) as.double(text) else return(NULL)
  if (all(grepl("^(19|20)\\d\\d\\.?[1-4]$", text))) {
    quarters <- as.integer(substring(text, nchar(text)))
    return(by_month(12L * as.integer(substr(text, 1L, 4L)) + 3L * (quarters - 1L)))
  }
  if (all(numbers > 1e4)) {
    days <- .Date(numbers + excel_epoch)
    edges <- all(as.POSIXlt(days)$mday == 1L) || all(as.POSIXlt(days + 1)$mday == 1L)
    return(if (edges && length(days) > 1L) list(start = days, span = NA_integer_))
  }
  if (all(numbers >= 1800 & numbers <= 2100)) decimal_year_periods(numbers)
}

by_month <- function(count) list(start = month_start(count), span = spacing_in_months(count))

decimal_year_periods <- function(numbers) {
  hundredths <- round(100 * numbers %% 1, 6L)
  if (all(hundredths %in% 1:12)) {
    by_month(12 * floor(numbers) + hundredths - 1)
  } else if (all(abs(12 * numbers - round(12 * numbers)) < 0.02)) {
    by_month(round(12 * numbers))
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
