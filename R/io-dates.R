# Dates as people write them. A month, a quarter or a year stands for its first day.

time_of_day <- paste0(
  "(?i)(,? +|T)\\d{1,2}:\\d{2}(:\\d{2}([.,]\\d+)?)? ?([AP]M)? ?(Z|UTC|GMT|[-+]\\d{2}:?(\\d{2})?)?$"
)

month_pattern <- paste0("(", paste(names(month_numbers), collapse = "|"), ")\\.?")

weekday_pattern <- "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? )?"

# Each form with the parts that its groups hold. a, b and c are in an order yet to be settled.
date_forms <- c(
  ymd = "(\\d{4})[-/.](\\d\\d?)[-/.](\\d\\d?)",
  abc = "(\\d\\d?)[-/.] ?(\\d\\d?)[-/.] ?(\\d{4}|\\d\\d)",
  ym = "(\\d{4})(?:[-/]| ?m)(\\d\\d?)",
  my = "(\\d\\d?)[-/](\\d{4})",
  yq = "(\\d{4})[-: ]?q([1-4])",
  qy = "q([1-4])[-/ ]?(\\d{4})",
  dmy = paste0(
    weekday_pattern, "(\\d\\d?)(?:st|nd|rd|th|er|\\.)?(?: de |[-/ ])?", month_pattern,
    "(?: de |[-/, ]*)(\\d{4}|\\d\\d)"
  ),
  mdy = paste0(
    weekday_pattern, month_pattern, "[-/ ](\\d\\d?)(?:st|nd|rd|th)?[-/, ]+(\\d{4}|\\d\\d)"
  ),
  my = paste0(month_pattern, "(?: de |[-/' ]*)(\\d{4}|\\d\\d)"),
  ym = paste0("(\\d{4})[-/ ]", month_pattern),
  ymd = paste0("(\\d{4})[-/ ]", month_pattern, "[-/ ](\\d\\d?)")
)

# Numbers that are dates only in a column known to hold dates.
numeric_date_forms <- c(
  y = "(1[6-9]\\d\\d|2[01]\\d\\d)", ym = "(\\d{4})(\\d\\d)", ymd = "(\\d{4})(\\d\\d)(\\d\\d)",
  s = "(\\d{5})(?:[.,]\\d+)?"
)

whole_pattern <- function(forms) paste0("(?i)^(?:", paste(forms, collapse = "|"), ")$")

# Without accents or the time of day.
date_text <- function(text) {
  timed <- which(grepl(":", text, fixed = TRUE, useBytes = TRUE))
  without_accents(replace(text, timed, sub(time_of_day, "", text[timed], perl = TRUE)))
}

looks_like_date <- function(text) {
  text <- date_text(text)
  distinct <- unique(text)
  grepl(whole_pattern(date_forms), distinct, perl = TRUE)[match(text, distinct)]
}

looks_like_numeric_date <- function(text) {
  grepl(whole_pattern(numeric_date_forms), as_written(text), perl = TRUE)
}

# Whether these are financial years, such as 2009/10 and 2010/11, rather than months.
spans_years <- function(text) {
  length(text) > 1L && all(grepl("^\\d{4}[-/]\\d\\d$", text)) &&
    all((as.integer(substr(text, 1L, 4L)) + 1L) %% 100L == as.integer(substring(text, 6L)))
}

# The `parts` of each distinct day's `text`, as a matrix with the columns named in the forms. `day`
# is the row there of each `distinct` cell.
survey_dates <- function(cells) {
  distinct <- unique(cells)
  written <- date_text(as_written(distinct))
  text <- unique(written)
  roles <- c("y", "m", "d", "q", "s", "a", "b", "c")
  parts <- matrix(NA_integer_, length(text), length(roles), dimnames = list(NULL, roles))
  forms <- c(date_forms, numeric_date_forms)
  left <- seq_along(text)
  for (i in seq_along(forms)) {
    if (length(left) == 0L) break
    found <- regexpr(whole_pattern(forms[[i]]), text[left], perl = TRUE)
    rows <- left[found > 0L]
    start <- attr(found, "capture.start")[found > 0L, , drop = FALSE]
    end <- start + attr(found, "capture.length")[found > 0L, , drop = FALSE] - 1L
    held <- strsplit(names(forms)[[i]], "")[[1L]]
    parts[rows, held] <- date_part(substring(text[rows], start, end))
    left <- left[found <= 0L]
  }
  list(cells = cells, distinct = distinct, day = match(written, text), text = text, parts = parts)
}

date_part <- function(text) {
  named <- grepl("^\\D", text, perl = TRUE)
  text[named] <- month_numbers[tolower(text[named])]
  as.integer(text)
}

date_orders <- c("dmy", "mdy", "ymd")

# The distinct days, counted from 1970, or NA where there is no such day.
dates_in_order <- function(survey, order) {
  parts <- survey$parts
  open <- !is.na(parts[, "a"])
  parts[open, strsplit(order, "")[[1L]]] <- parts[open, c("a", "b", "c")]
  # Excel's rule, since it is Excel that writes two digits.
  year <- parts[, "y"] + ifelse(parts[, "y"] < 30L, 2000L, ifelse(parts[, "y"] < 100L, 1900L, 0L))
  month <- parts[, "m"] %|% (3L * parts[, "q"] - 2L) %|% 1L
  day <- parts[, "d"] %|% 1L
  count <- 12L * year + ifelse(month >= 1L & month <= 12L, month - 1L, NA)
  months <- unique(count)
  first_day <- function(count) {
    as.double(as.Date(sprintf("%d-%d-1", count %/% 12L, count %% 12L + 1L), "%Y-%m-%d"))
  }
  at <- match(count, months)
  days <- first_day(months)[at] + day - 1
  days[which(day < 1L | days >= first_day(months + 1L)[at])] <- NA
  excel_epoch <- -25569
  unname(days %|% (parts[, "s"] + excel_epoch))
}

# The orders in which the most cells are dates, or NULL if the order does not matter.
possible_orders <- function(survey) {
  if (all(is.na(survey$parts[, "a"]))) {
    return(NULL)
  }
  readings <- lapply(date_orders, dates_in_order, survey = survey)
  misses <- vapply(readings, function(days) sum(is.na(days)), 1L)
  best <- misses == min(misses)
  dotted <- all(grepl(".", survey$text[!is.na(survey$parts[, "a"])], fixed = TRUE))
  if (dotted && best[[1L]]) "dmy" else date_orders[best & !duplicated(readings)]
}

# A column's own dates settle their order, or else the rest of the file's do.
choose_date_order <- function(survey, elsewhere, complain) {
  own <- possible_orders(survey) %||% "ymd"
  if (length(own) > 1L && length(elsewhere) == 1L && elsewhere %in% own) own <- elsewhere
  if (length(own) > 1L) {
    differs <- dates_in_order(survey, own[[1L]]) != dates_in_order(survey, own[[2L]])
    complain(
      survey$distinct[which(differs[survey$day])],
      "has its day, month and year in an unknown order",
      paste0("Set {.arg date_order} to ", paste0("\"", own, "\"", collapse = " or "), "."),
      "ambiguous"
    )
  }
  own[[1L]]
}

parse_dates <- function(survey, order, name, settings, complain) {
  if (spans_years(survey$distinct)) {
    complain(survey$distinct, "spans two years", "Write one year, or the day on which it starts.")
  }
  days <- dates_in_order(survey, order)[survey$day]
  complain(survey$distinct[is.na(days)], "is not a date", "Mend it, or set {.arg date_order}.")
  if (any(survey$parts[, c("y", "c")] < 100L, na.rm = TRUE)) {
    settings$tell("In {.val {name}}, years of two digits were read as 1930 to 2029.")
  }
  if (any(!is.na(survey$parts[, "s"]))) {
    settings$tell("In {.val {name}}, numbers were read as Excel's days, counted from 1900.")
  }
  not_midnight <- "(?i)[ T](?!12:00(:00)? ?AM)(?=\\d\\d?:)[0:]*[1-9]"
  if (any(grepl(not_midnight, survey$distinct, perl = TRUE))) {
    settings$tell("In {.val {name}}, the time of day was left out.")
  }
  days[match(survey$cells, survey$distinct)]
}
