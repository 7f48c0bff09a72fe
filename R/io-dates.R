# A table's column of dates.

# The distinct `text` of the days with their `parts`, and the place there of each row's `day`.
survey_dates <- function(column) {
  survey <- distinct_days_cpp(column)
  parts <- date_parts(survey$text)
  c(survey, list(parts = parts, orders = possible_orders(survey$text, parts)))
}

# A column's own dates settle their order, or else the rest of the file's do.
choose_date_order <- function(survey, elsewhere, complain) {
  own <- survey$orders %||% "ymd"
  if (length(own) > 1L && length(elsewhere) == 1L && elsewhere %in% own) own <- elsewhere
  if (length(own) > 1L) {
    differs <- dates_in_order(survey$parts, own[[1L]]) != dates_in_order(survey$parts, own[[2L]])
    complain(
      which(differs[survey$day]), "has its day, month and year in an unknown order",
      paste0("Set {.arg date_order} to ", paste0("\"", own, "\"", collapse = " or "), "."),
      "ambiguous"
    )
  }
  own[[1L]]
}

parse_dates <- function(survey, order, name, settings, complain) {
  if (spans_years(survey$text)) {
    remedy <- "Write one year, or the day on which it starts."
    complain(which(!is.na(survey$day)), "spans two years", remedy)
  }
  days <- dates_in_order(survey$parts, order)
  if (anyNA(days)) {
    complain(which(is.na(days)[survey$day]), "is not a date", "Mend it, or set {.arg date_order}.")
  }
  if (any(survey$parts[, c("y", "c")] < 100L, na.rm = TRUE)) {
    settings$tell("In {.val {name}}, years of two digits were read as 1930 to 2029.")
  }
  if (any(!is.na(survey$parts[, "s"]))) {
    settings$tell("In {.val {name}}, numbers were read as Excel's days, counted from 1900.")
  }
  if (survey$timed) {
    settings$tell("In {.val {name}}, the time of day was left out.")
    settings$observe("timed", name)
  }
  .Date(days)[survey$day]
}
