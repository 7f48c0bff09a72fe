# Finds the table among a file's cells: its headings, and the rows that are data.

# Returns the `cells` and `kinds` of the data, the `line` of each row, and the `headings`.
# `is_heading(cells)` may claim a row of numbers as the headings.
find_table <- function(grid, settings, is_heading, call) {
  sheet <- grid
  sheet$cells <- tidy_cells(grid$cells)
  sheet$kinds <- cell_kinds(sheet$cells, settings$na)
  filled <- sheet$kinds != blank_kind
  if (!all(filled)) {
    sheet <- select_cells(sheet, which(rowSums(filled) > 0L), which(colSums(filled) > 0L))
  }
  if (!any(sheet$kinds == value_kind)) {
    abort_file(c(
      "The file holds no numbers or dates.",
      i = if (ncol(sheet$cells) == 1L) "If its lines hold several cells, set {.arg delimiter}."
    ), call)
  }
  sheet <- without_extras(sheet, settings)
  sheet <- c(sheet, profile_rows(sheet$cells, sheet$kinds))
  header <- if (is.null(settings$skip)) find_header(sheet, settings, is_heading) else 1L
  rows <- data_rows(sheet, header)
  if (length(rows) == 0L) abort_file("The file has no rows below its headings.", call)
  check_one_table(sheet, header, rows, call)
  tell_of_totals(sheet, rows, settings)
  others <- seq_along(sheet$line)[-c(header, rows)]
  if (length(others) > 0L) {
    settings$tell("Left out as titles, notes or totals: {describe_rows(sheet, others)}.")
  }
  blank <- diff(range(sheet$line[rows])) + 1 - diff(range(rows)) - 1
  if (blank > 0 && ncol(sheet$cells) == 1L) settings$tell("Left out {blank} blank line{?s}.")
  name_columns(sheet, header, rows, settings, call)
}

# Headings that return after a gap start another table, unless they only continue this one.
check_one_table <- function(sheet, header, rows, call) {
  if (header == 0L) {
    return(invisible())
  }
  alike <- Reduce(
    function(rows, j) rows[sheet$cells[rows, j] == sheet$cells[header, j]],
    seq_len(ncol(sheet$cells))[-1L], which(sheet$cells[, 1L] == sheet$cells[header, 1L])
  )
  labelled <- sheet$misfitting[sheet$label[sheet$misfitting] == sheet$label[[header]]]
  heads <- sort(union(alike, labelled))
  heads <- heads[heads < max(rows) & sheet$fit[heads + 1L]]
  after_data <- heads[heads > min(heads, Inf)]
  apart <- sheet$line[after_data] - sheet$line[after_data - 1L] > 1L |
    sheet$values[after_data - 1L] == 0L
  second <- Find(function(row) {
    keys <- sheet$cells[rows, 1L]
    row <= header || row %in% rows || keys[rows > row][[1L]] %in% keys[rows < row]
  }, utils::head(after_data[apart], 10L))
  if (!is.null(second)) {
    line <- sheet$line[[second]]
    end <- sheet$line[[max(which(sheet$fit[seq_len(second - 1L)]))]]
    abort_file(c(
      "A second table starts on line {line}.",
      i = "Set {.code last_line = {end}} for the first, or {.code skip = {line - 1L}} for the
      second."
    ), call, "ambiguous")
  }
}

tell_of_totals <- function(sheet, rows, settings) {
  totals <- labelled_rows(sheet, "(?i)\\b(sub)?totals?\\b")
  lines <- sheet$line[rows[rows %in% totals]]
  if (length(lines) > 0L) {
    settings$tell("Kept as data, despite the word total: {describe_places(lines, 'line')}.")
  }
}

# "lines 1 (Fire claims), 9 (Total 1,250)".
describe_rows <- function(sheet, rows) {
  shown <- vapply(utils::head(rows, 10L), function(row) {
    text <- paste(as_written(sheet$cells[row, sheet$kinds[row, ] != blank_kind]), collapse = " ")
    text <- cli::ansi_strtrim(encodeString(substr(text, 1L, 60L)), 30L)
    paste0(sheet$line[[row]], " (", text, ")")
  }, "")
  describe_places(c(shown, rows[-seq_along(shown)]), "line", 10L)
}

name_columns <- function(sheet, header, rows, settings, call) {
  fields <- names(sheet) %in% c("cells", "kinds", "line", "width", "delimiter")
  table <- select_cells(sheet[fields], rows)
  table$headings <- character(ncol(sheet$cells))
  if (header > 0L) {
    table$headings <- as_written(sheet$cells[header, ])
    table$heading_line <- sheet$line[[header]]
  } else {
    settings$tell("The file has no headings, so its columns are numbered.")
  }
  beyond <- columns_beyond(table, settings, call)
  check_row_widths(table, if (header > 0L) sheet$width[[header]], settings, call)
  used <- nzchar(table$headings)
  used[!used] <- colSums(table$kinds[, !used, drop = FALSE] != blank_kind) > 0L
  table <- select_columns(table, which(used & !beyond))
  headings <- table$headings
  names <- ifelse(nzchar(headings), heading_names(headings), paste0("column_", seq_along(headings)))
  if (anyDuplicated(names) > 0L) {
    settings$tell("Headings that repeat were numbered: {.val {unique(names[duplicated(names)])}}.")
  }
  c(table, list(names = make.unique(names, "_")))
}
