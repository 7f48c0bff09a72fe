# Numbers as people write them. src/text/numbers.h reads each cell; here a column is read as one.

# The first that matches is taken, so "kr." comes before "kr".
currencies <- c(
  paste0(c("", "US", "A", "AU", "C", "CA", "HK", "NZ", "R", "S"), "$"),
  intToUtf8(c(0xa2:0xa5, 0x20a0:0x20bf), multiple = TRUE),
  "USD", "EUR", "GBP", "CHF", "JPY", "CAD", "AUD", "SEK", "NOK", "DKK", "PLN", "INR", "CNY",
  "kr.", "kr", "z\u0142"
)

# Each cell's value under each decimal mark, or NA, and whether it has a `percent` or a `currency`.
# `marks` are the decimal marks that some number demands.
survey_numbers <- function(cells) {
  survey <- read_numbers_cpp(cells, currencies)
  demands <- function(mark, other) {
    anyNA(survey[[other]]) && !all(is.na(survey[[mark]][is.na(survey[[other]])]))
  }
  c(survey, list(cells = cells, marks = c(".", ",")[c(demands(".", ","), demands(",", "."))]))
}

# A column's own numbers settle its decimal mark, or else the rest of the file's do.
choose_decimal <- function(survey, elsewhere, delimiter, complain) {
  own <- survey$marks
  if (length(own) == 2L) {
    return(own[[which.min(c(sum(is.na(survey[["."]])), sum(is.na(survey[[","]]))))]])
  }
  known <- if (length(own) == 1L) own else elsewhere
  if (length(known) == 1L) {
    return(known)
  }
  # Outside the files of decimal-comma countries, 1.234 is a decimal.
  euros <- any(currencies[unique(survey$currency)] %in% c("\u20ac", "EUR"))
  marks <- if (delimiter == ";" || euros || length(known) == 2L) "[.,]" else ","
  open <- survey$cells[which(survey[["."]] != survey[[","]])]
  complain(
    open[grepl(marks, open)], "could have a decimal mark or one of thousands",
    "Set {.arg decimal} to {.val .} or {.val ,}.", "ambiguous"
  )
  "."
}

# `complain(cells, problem, remedy, kind)` stops at the first of those cells, if there is one.
parse_numbers <- function(survey, decimal, complain) {
  cells <- survey$cells
  values <- survey[[decimal]]
  complain(
    cells[is.na(values)], paste0("is no number with the decimal mark \"", decimal, "\""),
    "Mend the cell, or set {.arg decimal}."
  )
  priced <- which(survey$currency > 0L)
  complain(
    cells[priced[survey$currency[priced] != survey$currency[priced[1L]]]],
    "is in another currency than the cells above it", "Convert the amounts to one currency."
  )
  if (any(survey$percent)) {
    complain(
      cells[!survey$percent & values != 0 & !startsWith(cells, stored_mark)],
      "has no per cent sign, though others have", "Write the whole column one way."
    )
  }
  complain(cells[is.infinite(values)], "is too large a number", "Mend the cell.")
  values
}
