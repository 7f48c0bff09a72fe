# The names of the months in the languages of inst/extdata/months.csv.

accented_letters <- paste0(
  "\u00e1\u00e0\u00e2\u00e4\u00e3\u0103\u00e7\u010d\u0107\u00e9\u00e8\u00ea\u011b\u0119\u00ed",
  "\u00ee\u0131\u00ef\u00f1\u0144\u0148\u00f3\u00f4\u00f6\u00f5\u0159\u015b\u0161\u015f\u0219",
  "\u011f\u00fa\u00fb\u00fc\u016f\u00fd\u017e\u017a\u017c\u03ac\u03ad\u03ae\u03af\u0390\u03ca",
  "\u03cc\u03cd\u03ce\u03c2\u00a0"
)
plain_letters <- paste0(
  "aaaaaaccceeeeeiiiinnnoooorssssguuuuyzzz\u03b1\u03b5\u03b7\u03b9\u03b9\u03b9\u03bf\u03c5",
  "\u03c9\u03c3 "
)

without_accents <- function(text) chartr(accented_letters, plain_letters, lower_case(text))

month_cache <- new.env(parent = emptyenv())

# The `languages`, and the month of each word in `numbers`. The first three or four letters of a
# name count too, unless two months share them. Finnish names are not cut, since "maa" and "mar"
# would be May and November.
month_words <- function() {
  if (is.null(month_cache$numbers)) {
    path <- system.file("extdata", "months.csv", package = "estrisk", mustWork = TRUE)
    cells <- do.call(rbind, strsplit(readLines(path, encoding = "UTF-8")[-1L], ",", fixed = TRUE))
    names <- cells[, -1L]
    forms <- strsplit(without_accents(names), " ", fixed = TRUE)
    full <- unlist(forms)
    months <- rep(col(names), lengths(forms))
    cut <- rep(cells[row(names), 1L] != "Finnish", lengths(forms))
    words <- c(full, substr(full[cut], 1L, 4L), substr(full[cut], 1L, 3L))
    months <- c(months, months[cut], months[cut])
    clear <- !words %in% words[months != months[match(words, words)]] & !duplicated(words)
    month_cache$languages <- c(cells[1L, 1L], sort(cells[-1L, 1L], method = "radix"))
    month_cache$numbers <- stats::setNames(months, words)[clear]
  }
  month_cache
}

month_hint <- "Months are read by name in {month_words()$languages}. Write others as numbers."

# The last word of three letters or more, which in a date is the month.
month_place <- "[a-z\u03b1-\u03c9\u0430-\u044f]{3,}(?!.*[a-z\u03b1-\u03c9\u0430-\u044f]{3})"

# Text without accents, with the name of its month as three English letters.
with_english_months <- function(text) {
  found <- regexpr(month_place, text, perl = TRUE)
  words <- regmatches(text, found)
  english <- lower_case(month.abb)[month_words()$numbers[words]]
  regmatches(text, found) <- ifelse(is.na(english), words, english)
  text
}

# Labels such as "Set 10" and "Gen 2020": one short word, which is no English month, and a number.
only_like_months <- function(text) {
  words <- unique(sub("[- ]?\\d+$", "", lower_case(text)))
  length(words) == 1L && grepl("^([a-z]{3,4}|marco)$", words) &&
    !any(startsWith(lower_case(month.name), words))
}
