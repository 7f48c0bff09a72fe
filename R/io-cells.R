# What one cell's text is: blank, a sign of a missing value, a number or a date, or other text.

stored_mark <- "\001"

missing_signs <- c(
  ".", "..", "...", "na", "n/a", "n.a.", "#n/a", "#na", "#nv", "nd", "nc", "nan", "null", "none"
)
dashes <- c("-", "--", "\u2013", "\u2014")

# Without the spaces and the guards that spreadsheets put around a value.
tidy_cells <- function(cells) {
  odd <- which(grepl("[^0-9A-Za-z.,/-]", cells, perl = TRUE, useBytes = TRUE))
  text <- gsub("[\u200b\ufeff]", "", cells[odd], perl = TRUE)
  text <- gsub("^[\\s\u00a0\u202f]+|[\\s\u00a0\u202f]+$", "", text, perl = TRUE)
  cells[odd] <- sub("^=\"(.*)\"$|^'(?=[-+]?\\d)", "\\1", text, perl = TRUE)
  cells
}

as_written <- function(cells) sub(stored_mark, "", cells, fixed = TRUE)

# "blank", "missing", "value" or "text". `na` holds further signs of a missing value.
cell_kinds <- function(cells, na = NULL) {
  kinds <- c("blank", "value")[nzchar(cells) + 1L]
  rest <- which(nzchar(cells) & !grepl(plain_number, cells, perl = TRUE, useBytes = TRUE))
  distinct <- unique(cells[rest])
  kind <- rep("value", length(distinct))
  undated <- which(!looks_like_date(distinct))
  kind[undated[!looks_like_number(distinct[undated])]] <- "text"
  kind[undated[tolower(distinct[undated]) %in% c(missing_signs, dashes)]] <- "missing"
  kinds[rest] <- kind[match(cells[rest], distinct)]
  if (length(na) > 0L) kinds[tolower(as_written(cells)) %in% tolower(na)] <- "missing"
  `dim<-`(kinds, dim(cells))
}

# Headings as names: in lower case, with an underscore for each run of spaces.
heading_names <- function(headings) {
  gsub("[\\s\u00a0]+", "_", tolower(tidy_cells(enc2utf8(as_written(headings)))), perl = TRUE)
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
