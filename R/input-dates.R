# Dates as people write them. A month, a quarter or a year stands for its first day.

time_of_day <-
  "(,? +|t)\\d{1,2}:\\d{2}(:\\d{2}([.,]\\d+)?)? ?([ap]m)? ?(z|utc|gmt|[-+]\\d{2}:?(\\d{2})?)?$"

month_pattern <- "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\\.?"

# A weekday before a whole date, in English, Dutch, French, German, Italian or Spanish.
leading_weekday <- paste0(
  "^(mon|tue|wed|thu|fri|sat|sun|lun|mar|mer|jeu|ven|sam|dim|mie|jue|vie|sab|dom|gio|",
  "(mo|di|mi|do|fr|sa|so|ma|wo|vr|za|zo)\\b|[a-z]+(tag|dag|woch))[a-z]*\\.?,? ",
  "(?=\\d\\d?[a-z]{0,2}[-/. ]+([a-z]{2}|\\d\\d?[-/.]\\d)|[a-z]{3}.*\\d\\D+\\d)"
)

# Each form with the parts that its groups hold. a, b and c are in an order yet to be settled.
date_forms <- c(
  ymd = "(\\d{4})[-/.] ?(\\d\\d?)[-/.] ?(\\d\\d?)\\.?",
  abc = "(\\d\\d?)[-/.] ?(\\d\\d?)[-/.] ?(\\d{4}|\\d\\d)",
  ym = "(\\d{4})(?:[-/]|[- ]?m)(\\d\\d?)",
  my = "(\\d\\d?)[-/](\\d{4})",
  yq = "(\\d{4})[-:/ ]?q([1-4])",
  qy = "q([1-4])[-/ ]?(\\d{4})",
  dmy = paste0(
    "(\\d\\d?)(?:st|nd|rd|th|er|\\.)?(?: de |[-/ ])?", month_pattern,
    "(?: de |[-/, ]*)(\\d{4}|\\d\\d)"
  ),
  mdy = paste0(
    month_pattern, "[-/ ](\\d\\d?)(?:st|nd|rd|th)?[-/, ]+(\\d{4}|\\d\\d)"
  ),
  my = paste0(month_pattern, "(?: de |[-/', ]*)(\\d{4}|\\d\\d)"),
  ym = paste0("(\\d{4})\\.?[-/ ]?", month_pattern),
  ymd = paste0("(\\d{4})\\.?[-/ ]", month_pattern, "[-/ ](\\d\\d?)\\.?")
)

# Numbers that are dates only in a column known to hold dates. s is Excel's count of days.
numeric_date_forms <- c(
  y = "(1[6-9]\\d\\d|2[01]\\d\\d)", ym = "(\\d{4})(\\d\\d)", ymd = "(\\d{4})(\\d\\d)(\\d\\d)",
  s = "(\\d{5})(?:[.,]\\d+)?"
)

whole_pattern <- function(forms) paste0("^(?:", paste(forms, collapse = "|"), ")$")

# In lower case, with English months, and without the weekday or the time of day.
date_text <- function(text) {
  text <- sub(time_of_day, "", without_accents(text), perl = TRUE)
  with_english_months(sub(leading_weekday, "", text, perl = TRUE))
}

looks_like_date <- function(text) {
  distinct <- unique(c(text[grepl("\\d\\d", text, perl = TRUE)]))
  text %in% distinct[grepl(whole_pattern(date_forms), date_text(distinct), perl = TRUE)]
}

looks_like_numeric_date <- function(text) {
  grepl(whole_pattern(numeric_date_forms), text, perl = TRUE)
}

# Whether these are financial years, such as 2009/10 and 2010/11, rather than months.
spans_years <- function(text) {
  length(text) > 1L && all(grepl("^\\d{4}[-/]\\d\\d$", text)) &&
    all((as.integer(substr(text, 1L, 4L)) + 1L) %% 100L == as.integer(substring(text, 6L)))
}

# A matrix with a row for each text, and the columns named in the forms.
date_parts <- function(text) {
  text <- date_text(text)
  roles <- c("y", "m", "d", "q", "s", "a", "b", "c")
  parts <- matrix(NA_integer_, length(text), length(roles), dimnames = list(NULL, roles))
  forms <- c(date_forms, numeric_date_forms)
  left <- which(!is.na(text))
  for (i in seq_along(forms)) {
    if (length(left) == 0L) break
    found <- regexpr(whole_pattern(forms[[i]]), text[left], perl = TRUE)
    rows <- left[found > 0L]
    start <- attr(found, "capture.start")[found > 0L, , drop = FALSE]
    end <- start + attr(found, "capture.length")[found > 0L, , drop = FALSE] - 1L
    pieces <- substring(text[rows], start, end)
    months <- match(pieces, lower_case(month.abb))
    months[is.na(months)] <- as.integer(pieces[is.na(months)])
    parts[rows, strsplit(names(forms)[[i]], "")[[1L]]] <- months
    left <- left[found <= 0L]
  }
  parts
}

date_orders <- c("dmy", "mdy", "ymd")

# Months are counted from January of the year 0.
month_start <- function(count) {
  # From March, a year's leap day comes last, and its months average 30.6 days.
  year <- (count - 2) %/% 12
  leap_days <- year %/% 4 - year %/% 100 + year %/% 400
  days <- 365 * year + leap_days + (153 * ((count - 2) %% 12) + 2) %/% 5
  .Date(days - 719468)
}

month_count <- function(dates) {
  dates <- as.POSIXlt(dates)
  12L * (dates$year + 1900L) + dates$mon
}

# Excel's rule, since it is Excel that writes two digits.
full_year <- function(year) year + ifelse(year < 30L, 2000L, ifelse(year < 100L, 1900L, 0L))

excel_epoch <- -25569

# The days of those parts, counted from 1970, or NA where there is no such day.
dates_in_order <- function(parts, order) {
  open <- !is.na(parts[, "a"])
  parts[open, strsplit(order, "")[[1L]]] <- parts[open, c("a", "b", "c")]
  year <- full_year(parts[, "y"])
  month <- parts[, "m"] %|% (3L * parts[, "q"] - 2L) %|% 1L
  day <- parts[, "d"] %|% 1L
  count <- 12L * year + ifelse(month >= 1L & month <= 12L, month - 1L, NA)
  months <- unique(count)
  at <- match(count, months)
  days <- as.double(month_start(months))[at] + day - 1
  days[which(day < 1L | days >= as.double(month_start(months + 1L))[at])] <- NA
  unname(days %|% (parts[, "s"] + excel_epoch))
}

# The orders in which the most texts are dates, or NULL if the order does not matter. Among those,
# dots put the day first, and an order that alone spaces the dates evenly is the one meant.
possible_orders <- function(text, parts) {
  open <- !is.na(parts[, "a"])
  if (!any(open)) {
    return(NULL)
  }
  readings <- lapply(date_orders, dates_in_order, parts = parts)
  misses <- vapply(readings, function(days) sum(is.na(days)), 1L)
  best <- misses == min(misses) & !duplicated(readings)
  if (best[[1L]] && all(grepl(".", text[open], fixed = TRUE))) {
    return("dmy")
  }
  even <- best & vapply(readings, is_evenly_spaced, NA)
  date_orders[if (sum(even) == 1L) even else best]
}

# A quarter of the periods may be absent.
is_evenly_spaced <- function(days) {
  gaps <- diff(sort(unique(days)))
  length(gaps) >= 3L && min(gaps) >= 28 && min(gaps) / mean(gaps) >= 0.7
}
