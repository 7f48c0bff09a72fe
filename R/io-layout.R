# Finds the table among a file's cells: its headings, and the rows that are data.
#
# The search reads a `sheet`: the `cells` and `kinds` of only those rows that can bear on the
# layout. Each has its `line`, its place `at` in the table, and a `gap` if blank lines precede it.

# Returns the table's data rows, with their `headings` and `names`. `is_heading(cells)` may claim a
# row of numbers as the headings.
find_table <- function(table, settings, is_heading, call) {
  table <- without_blanks(table, call)
  notable <- notable_rows_cpp(table, total_words, engine_settings())
  sheet <- without_extras(sheet_of(table, notable), settings)
  sheet <- first_table(sheet, settings, is_heading)
  sheet <- c(sheet, profile_rows(sheet$cells, sheet$kinds))
  header <- if (is.null(settings$skip)) find_header(sheet, settings, is_heading) else 1L
  rows <- data_rows(sheet, header)
  if (length(rows) == 0L) abort_file("The file has no rows below its headings.", call)
  tell_of_rows(sheet, header, rows, settings)
  ends <- sheet$at[range(rows)]
  settings$observe("Lines of data", paste(table$line[ends], collapse = " to "))
  blank <- diff(table$line[ends]) - diff(ends)
  if (blank > 0 && ncol(sheet$cells) == 1L) settings$tell("Left out {blank} blank line{?s}.")
  # The rows that are not in the sheet go with the one above them.
  sizes <- diff(c(notable, length(table$row) + 1L))[match(sheet$at[rows], notable)]
  name_columns(select_rows(table, sequence(sizes, sheet$at[rows])), sheet, header, settings, call)
}

without_blanks <- function(table, call) {
  counts <- kind_counts(table)
  filled <- counts["blank", ] < length(table$row)
  if (all(counts["value", ] == 0L)) {
    abort_file(c(
      "The file holds no numbers or dates.",
      i = if (sum(filled) == 1L) "If its lines hold several cells, set {.arg delimiter}."
    ), call)
  }
  table <- select_columns(table, filled)
  blank <- if (all(counts["blank", ] > 0L)) blank_rows_cpp(table)
  if (length(blank) > 0L) select_rows(table, -blank) else table
}

sheet_of <- function(table, at) {
  shown <- select_rows(table, at)
  list(
    cells = table_text(shown), kinds = table_kinds(shown), line = shown$line, at = at,
    gap = shown$line - table$line[pmax(at - 1L, 1L)] > 1L, row_width = shown$width
  )
}

count_filled <- function(sheet, rows = seq_along(sheet$line)) {
  rowSums(sheet$kinds[rows, , drop = FALSE] != blank_kind)
}

sheet_rows <- function(sheet, rows) {
  lapply(sheet, function(field) if (is.matrix(field)) field[rows, , drop = FALSE] else field[rows])
}

tell_of_rows <- function(sheet, header, rows, settings) {
  totals <- sheet$line[intersect(rows, labelled_rows(sheet, "\\b(sub)?totals?\\b"))]
  if (length(totals) > 0L) {
    settings$tell("Kept as data, despite the word total: {describe_places(totals, 'line')}.")
  }
  others <- seq_along(sheet$line)[-c(header, rows)]
  if (length(others) > 0L) {
    settings$tell("Left out as titles, notes or totals: {describe_rows(sheet, others)}.")
  }
  titles <- utils::head(others[others < rows[[1L]]], 20L)
  settings$observe("titles", vapply(titles, row_text, "", sheet = sheet))
}

row_text <- function(row, sheet) {
  paste(sheet$cells[row, sheet$kinds[row, ] != blank_kind], collapse = " ")
}

# "lines 1 (Fire claims), 9 (Total 1,250)".
describe_rows <- function(sheet, rows) {
  shown <- vapply(utils::head(rows, 10L), function(row) {
    text <- cli::ansi_strtrim(encodeString(substr(row_text(row, sheet), 1L, 60L)), 30L)
    paste0(sheet$line[[row]], " (", text, ")")
  }, "")
  describe_places(c(shown, rows[-seq_along(shown)]), "line", 10L)
}

name_columns <- function(table, sheet, header, settings, call) {
  table$headings <- character(length(table$column))
  if (header > 0L) {
    table$headings <- sheet$cells[header, ]
    table$heading_line <- sheet$line[[header]]
  } else {
    settings$tell("The file has no headings, so its columns are numbered.")
  }
  beyond <- columns_beyond(table, settings, call)
  check_row_widths(table, if (header > 0L) sheet$row_width[[header]], settings, call)
  used <- nzchar(table$headings)
  used[!used] <- kind_counts(select_columns(table, !used))["blank", ] < length(table$row)
  table <- select_columns(table, which(used & !beyond))
  headings <- table$headings
  settings$observe("headings", headings)
  names <- ifelse(nzchar(headings), heading_names(headings), paste0("column_", seq_along(headings)))
  if (anyDuplicated(names) > 0L) {
    settings$tell("Headings that repeat were numbered: {.val {unique(names[duplicated(names)])}}.")
  }
  c(table, list(names = make.unique(names, "_")))
}
