# What one cell's text is: blank, a sign of a missing value, a number or a date, or other text.

stored_mark <- "\001"

blank_kind <- 0L
value_kind <- 1L
missing_kind <- 2L
text_kind <- 3L

missing_signs <- c(
  ".", "..", "...", "na", "n/a", "n.a.", "#n/a", "#na", "#nv", "nd", "nc", "nan", "null", "none"
)
dashes <- c("-", "--", "\u2013", "\u2014")

# Without the spaces and guards that spreadsheets put around a value, or full-width digits.
tidy_cells <- function(cells) {
  odd <- which(is_untidy_cpp(cells))
  if (length(odd) == 0L) {
    return(cells)
  }
  text <- gsub("[\u200b\ufeff]", "", cells[odd], perl = TRUE)
  text <- gsub("^[\\s\u00a0\u202f]+|[\\s\u00a0\u202f]+$", "", text, perl = TRUE)
  wide <- grepl("^[-.,0-9\uff0c-\uff19]+$", text, perl = TRUE)
  text[wide] <- chartr("\uff0c-\uff19", ",-9", text[wide])
  cells[odd] <- sub("^=\"(.*)\"$|^'(?=[-+]?\\d)", "\\1", text, perl = TRUE)
  cells
}

as_written <- function(cells) sub(stored_mark, "", cells, fixed = TRUE)

# `na` holds further signs of a missing value.
cell_kinds <- function(cells, na = NULL) {
  kinds <- rep(value_kind, length(cells))
  rest <- which(!is_number_cpp(cells, currencies))
  others <- cells[rest]
  distinct <- unique(others)
  kind <- c(text_kind, value_kind)[looks_like_date(distinct) + 1L]
  kind[is_among(distinct, c(missing_signs, dashes))] <- missing_kind
  kind[!nzchar(distinct)] <- blank_kind
  kinds[rest] <- kind[match(others, distinct)]
  if (length(na) > 0L) kinds[is_among(as_written(cells), na[nzchar(na)])] <- missing_kind
  `dim<-`(kinds, dim(cells))
}

is_worded <- function(kinds) {
  counts <- tabulate(kinds, text_kind)
  counts[[text_kind]] > counts[[value_kind]]
}

# In any letter case.
is_among <- function(cells, signs) {
  short <- which(nchar(cells, "bytes") <= max(0L, nchar(signs, "bytes")))
  replace(logical(length(cells)), short, tolower(cells[short]) %in% tolower(signs))
}

# Headings as names: in lower case, with an underscore for each run of spaces.
heading_names <- function(headings) {
  headings <- without_footnotes(tidy_cells(enc2utf8(as_written(headings))))
  gsub("[\\s\u00a0]+", "_", tolower(headings), perl = TRUE)
}

match_heading <- function(wanted, names, arg, call) {
  check_class(wanted, "character", "text", arg, call)
  found <- match(heading_names(wanted), names)
  if (length(found) == 0L) abort_input("{.arg {arg}} must name a heading, or be NULL.", call = call)
  if (anyNA(found)) {
    abort_input(
      "{.arg {arg}} must be among {.val {names}}, not {.val {wanted[is.na(found)]}}.",
      call = call
    )
  }
  found
}
