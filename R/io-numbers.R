# Numbers as people write them.

plain_number <- "^\\x01|^-?\\d+([.,]\\d+)?$"

currency_pattern <- paste0(
  "(?i:(US|AU?|CA?|HK|NZ|R|S)?[$\u00a2-\u00a5\u20a0-\u20bf]|",
  "(?<![a-z])(USD|EUR|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|PLN|INR|CNY|kr\\.?|z\u0142)(?![a-z]))"
)

# `digits` is what remains without the sign, the currency and the per cent sign. A space or an
# apostrophe between thousands becomes an underscore.
number_parts <- function(text) {
  text <- gsub("\u2212|\u2013", "-", text, perl = TRUE)
  text <- gsub("(?<=\\d)[ '\u2019\u00a0\u202f\u2009](?=\\d)", "_", text, perl = TRUE)
  found <- regexpr(currency_pattern, text, perl = TRUE)
  currency <- substring(text, found, found + attr(found, "match.length") - 1L)
  text <- gsub("[ \u00a0\u202f]", "", sub(currency_pattern, "", text, perl = TRUE), perl = TRUE)
  bare <- sub("%(?=[)-]?$)", "", text, perl = TRUE)
  digits <- sub("^\\((.*)\\)$|^-(.*)$|^(.*)-$", "\\1\\2\\3", bare, perl = TRUE)
  list(
    digits = ifelse(digits == bare, sub("^\\+", "", bare), digits), negative = digits != bare,
    percent = bare != text, currency = toupper(currency)
  )
}

# Whether `digits` can be read with that decimal mark. Indian groups of two count as thousands.
fits_decimal <- function(digits, decimal) {
  other <- if (decimal == ".") "," else "."
  whole <- sprintf("(\\d*|[1-9]\\d{0,2}([%s_])(\\d{2,3}\\2)*\\d{3})", other)
  pattern <- sprintf("^(?=[%1$s]?\\d)%2$s([%1$s]\\d*)?([eE][-+]?\\d+)?$", decimal, whole)
  grepl(pattern, digits, perl = TRUE)
}

looks_like_number <- function(text) {
  digits <- number_parts(text)$digits
  fits_decimal(digits, ".") | fits_decimal(digits, ",")
}

# The parts of a column's numbers, and for each decimal mark which of them it fits.
survey_numbers <- function(cells) {
  stored <- startsWith(cells, stored_mark)
  distinct <- unique(cells[!stored])
  plain <- grepl(plain_number, distinct, perl = TRUE)
  parts <- list(
    digits = sub("-", "", distinct, fixed = TRUE), negative = startsWith(distinct, "-"),
    percent = logical(length(distinct)), currency = character(length(distinct))
  )
  parts <- Map(function(all, odd) replace(all, !plain, odd), parts, number_parts(distinct[!plain]))
  fits <- lapply(c("." = ".", "," = ","), fits_decimal, digits = parts$digits)
  c(parts, list(cells = cells, stored = stored, distinct = distinct, fits = fits))
}

# The decimal marks that some number of the column demands.
demanded_marks <- function(survey) {
  point <- survey$fits[["."]]
  comma <- survey$fits[[","]]
  c(".", ",")[c(any(point & !comma), any(comma & !point))]
}

# A column's own numbers settle its decimal mark, or else the rest of the file's do.
choose_decimal <- function(survey, elsewhere, delimiter, complain) {
  own <- demanded_marks(survey)
  if (length(own) == 2L) {
    return(names(which.max(vapply(survey$fits, sum, 1))))
  }
  known <- if (length(own) == 1L) own else elsewhere
  if (length(known) == 1L) {
    return(known)
  }
  # Outside the files of decimal-comma countries, 1.234 is a decimal.
  continental <- delimiter == ";" || any(survey$currency %in% c("\u20ac", "EUR"))
  marks <- if (continental || length(known) == 2L) "[.,]" else ","
  complain(
    survey$distinct[grepl(marks, survey$digits)], "could have a decimal mark or one of thousands",
    "Set {.arg decimal} to {.val .} or {.val ,}.", "ambiguous"
  )
  "."
}

# `complain(cells, problem, remedy, kind)` stops at the first of those cells, if there is one.
parse_numbers <- function(survey, decimal, complain) {
  complain(
    survey$distinct[!survey$fits[[decimal]]],
    paste0("is no number with the decimal mark \"", decimal, "\""),
    "Mend the cell, or set {.arg decimal}."
  )
  priced <- nzchar(survey$currency)
  complain(
    survey$distinct[priced & survey$currency != survey$currency[priced][1L]],
    "is in another currency than the cells above it", "Convert the amounts to one currency."
  )
  digits <- gsub(if (decimal == ".") "[,_]" else "[._]", "", survey$digits, perl = TRUE)
  digits <- sub(",", ".", digits, fixed = TRUE)
  values <- as.double(digits)
  if (any(survey$percent)) {
    complain(
      survey$distinct[!survey$percent & values != 0], "has no per cent sign, though others have",
      "Write the whole column one way."
    )
    # Dividing would round twice.
    simple <- !grepl("[eE]", digits)
    values <- replace(values / 100, simple, as.double(paste0(digits[simple], "e-2")))
  }
  complain(survey$distinct[values == Inf], "is too large a number", "Mend the cell.")
  numbers <- ifelse(survey$negative, 0 - values, values)[match(survey$cells, survey$distinct)]
  replace(as.double(numbers), survey$stored, as.double(as_written(survey$cells[survey$stored])))
}
