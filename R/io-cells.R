# A table's cells, which stay in C++, and what each holds.
#
# A table is a list of the `store`, the `row` and `column` numbers there, and the `line` of each row
# in the file. A text file's also has each row's `width` in cells, and the `delimiter`.

# Opens a number that a workbook stored, as in src/text/cells.h.
stored_mark <- "\001"

blank_kind <- 0L
value_kind <- 1L
missing_kind <- 2L
text_kind <- 3L

missing_signs <- c(
  ".", "..", "...", "na", "n/a", "n.a.", "#n/a", "#na", "#nv", "nd", "nc", "nan", "null", "none",
  "*", "**", ":", "\u2026"
)
dashes <- c("-", "--", "\u2013", "\u2014")

# `na` holds further signs of a missing value.
new_table <- function(store, line, columns, na = NULL, width = NULL, delimiter = "") {
  signs <- enc2utf8(c(missing_signs, dashes, na[nzchar(na)]))
  classify_cells_cpp(store, currencies, signs, looks_like_date, engine_settings())
  list(
    store = store, row = seq_along(line), column = seq_len(columns), line = line, width = width,
    delimiter = delimiter
  )
}

table_of <- function(cells, line = seq_len(NROW(cells)), na = NULL) {
  cells <- matrix(enc2utf8(as.character(cells)), NROW(cells), NCOL(cells))
  new_table(store_cells_cpp(cells), line, ncol(cells), na)
}

# The same table with other text in column j.
with_column <- function(table, j, text, settings) {
  cells <- table_text(table)
  cells[, j] <- text
  fields <- c("store", "row", "column")
  replace(table, fields, table_of(cells, table$line, settings$na)[fields])
}

select_rows <- function(table, rows) {
  table$row <- table$row[rows]
  table$line <- table$line[rows]
  table["width"] <- list(table$width[rows])
  table
}

select_columns <- function(table, columns) {
  for (field in c("column", "names", "headings")) table[[field]] <- table[[field]][columns]
  table
}

table_text <- function(table) {
  `dim<-`(cell_text_cpp(table), lengths(table[c("row", "column")], FALSE))
}

table_kinds <- function(table) {
  `dim<-`(cell_kinds_cpp(table), lengths(table[c("row", "column")], FALSE))
}

column_text <- function(table, j, rows = NULL) {
  column <- select_columns(table, j)
  cell_text_cpp(if (is.null(rows)) column else select_rows(column, rows))
}

column_kinds <- function(table, j) cell_kinds_cpp(select_columns(table, j))

# The number of cells of each kind, with a column for each of the table's.
kind_counts <- function(table) {
  matrix(count_kinds_cpp(table), 4L, dimnames = list(c("blank", "value", "missing", "text"), NULL))
}

# The kinds of some texts that are in no table.
cell_kinds <- function(cells) cell_kinds_cpp(table_of(c(cells)))

# Whether each column has more words than values.
is_worded <- function(counts) counts["text", ] > counts["value", ]

# Headings as names: in lower case, with an underscore for each run of spaces.
heading_names <- function(headings) {
  headings <- without_footnotes(lower_case(cell_text_cpp(table_of(headings))))
  gsub("[\\s\u00a0]+", "_", headings, perl = TRUE)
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
