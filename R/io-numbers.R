# Numbers as people write them. src/text/numbers.h reads each cell; here a column is read as one.

# The first that matches is taken, so "kr." comes before "kr".
currencies <- c(
  paste0(c("", "US", "A", "AU", "C", "CA", "HK", "NZ", "R", "S"), "$"),
  intToUtf8(c(0xa2:0xa5, 0x20a0:0x20bf), multiple = TRUE),
  "USD", "EUR", "GBP", "CHF", "JPY", "CAD", "AUD", "SEK", "NOK", "DKK", "PLN", "INR", "CNY",
  "kr.", "kr", "z\u0142"
)

# What the writing of a number shows, as NumberMark in src/text/cells.h explains.
number_marks <- c(
  point_only = 1L, comma_only = 2L, open_point = 4L, open_comma = 8L, percent = 16L,
  no_percent = 32L, currency = 64L, code = 128L
)

has_mark <- function(survey, marks) bitwAnd(survey$seen, sum(number_marks[marks])) > 0L

marked_rows <- function(survey, marks) {
  if (has_mark(survey, marks)) marked_rows_cpp(survey$column, sum(number_marks[marks]))
}

# The marks `seen` in a `column`, the `decimals` that some number demands, and the `currency` of
# each cell if any has one.
survey_numbers <- function(column) {
  survey <- list(column = column, seen = marks_seen_cpp(column))
  survey$decimals <- c(".", ",")[c(has_mark(survey, "point_only"), has_mark(survey, "comma_only"))]
  if (has_mark(survey, "currency")) {
    survey$currency <- currencies_cpp(column, currencies, engine_settings())
  }
  survey
}

read_numbers <- function(column, decimal) {
  read_numbers_cpp(column, decimal, currencies, engine_settings())
}

# A column's own numbers settle its decimal mark, or else the rest of the file's do.
choose_decimal <- function(survey, elsewhere, delimiter, complain) {
  own <- survey$decimals
  if (length(own) == 2L) {
    votes <- lapply(c("point_only", "comma_only"), marked_rows, survey = survey)
    return(own[[which.max(lengths(votes))]])
  }
  known <- if (length(own) == 1L) own else elsewhere
  if (length(known) == 1L) {
    return(known)
  }
  # Outside the files of decimal-comma countries, 1.234 is a decimal.
  euros <- any(currencies[unique(survey$currency)] %in% c("\u20ac", "EUR"))
  open <- c("open_comma", if (delimiter == ";" || euros || length(known) == 2L) "open_point")
  complain(
    marked_rows(survey, open), "could have a decimal mark or one of thousands",
    "Set {.arg decimal} to {.val .} or {.val ,}.", "ambiguous"
  )
  "."
}

# `gaps` is the number of cells that hold no value.
parse_numbers <- function(survey, decimal, gaps, complain) {
  values <- read_numbers(survey$column, decimal)
  if (anyNA(values) && sum(is.na(values)) > gaps) {
    complain(
      which(is.na(values) & cell_kinds_cpp(survey$column) == value_kind),
      paste0("is no number with the decimal mark \"", decimal, "\""),
      "Mend the cell, or set {.arg decimal}."
    )
  }
  priced <- marked_rows(survey, "currency")
  complain(
    priced[survey$currency[priced] != survey$currency[priced[1L]]],
    "is in another currency than the cells above it", "Convert the amounts to one currency."
  )
  if (has_mark(survey, "percent")) {
    complain(
      marked_rows(survey, "no_percent"), "has no per cent sign, though others have",
      "Write the whole column one way."
    )
  }
  if (max(values, 0, na.rm = TRUE) == Inf || min(values, 0, na.rm = TRUE) == -Inf) {
    complain(which(is.infinite(values)), "is too large a number", "Mend the cell.")
  }
  values
}
