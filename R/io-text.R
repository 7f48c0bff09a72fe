# From the bytes of a delimited file to its cells.

text_table <- function(path, settings, call) {
  bytes <- loaded <- utf8_bytes(path, settings, call)
  on.exit(unload_file_cpp(loaded))
  first <- opening_lines_cpp(bytes, 0L, 1L, 1L)$text
  declared <- any(matches(first, "^\"?sep=[ -~\t][\",;]*$"))
  delimiter <- settings$delimiter %||% if (declared) substr(sub("^\"", "", first), 5L, 5L)
  skip <- max(settings$lines[[1L]] - 1L, declared)
  last <- settings$lines[[2L]]
  # Enough lines to show the layout.
  opening <- opening_lines_cpp(bytes, skip, last, 500L)
  if (length(opening$line) == 0L) abort_file("The file is empty, or all of it is skipped.", call)
  fred <- which(grepl(fred_heading, opening$text))
  if (is.null(delimiter) && length(fred) == 1L && fred > 1L) {
    settings$tell("Left out as notes: all above line {opening$line[fred]}.")
    settings$observe("titles", opening$text[seq_len(min(fred - 1L, 8L))])
    skip <- opening$line[[fred]] - 1L
    opening <- lapply(opening, `[`, -seq_len(fred - 1L))
  }
  delimiter <- delimiter %||% guess_delimiter(opening$text, call)
  settings$observe("Delimiter", if (nzchar(delimiter)) describe_value(delimiter) else "none")
  if (is_aligned(opening$text, delimiter)) {
    if (delimiter == "\t") settings$tell("Each run of tabs was read as one.")
    bytes <- aligned_as_tabs(bytes, opening, delimiter, settings)
    delimiter <- "\t"
  }
  split_cells(bytes, skip, last, delimiter, settings, call)
}

split_cells <- function(bytes, skip, last, delimiter, settings, call) {
  # No line holds a line end, so that delimiter leaves one column.
  rows <- split_rows_cpp(bytes, skip, last, if (nzchar(delimiter)) delimiter else "\n", max_cells)
  if (rows$unclosed > 0L) {
    abort_file("A quotation mark on line {rows$unclosed} is never closed.", call)
  }
  if (length(rows$joined) > 0L) {
    settings$tell("Quotation marks join several lines into one cell, from
      {describe_places(rows$joined, 'line')}.")
  }
  check_cell_count(length(rows$line), max(rows$width), call)
  table <- new_table(rows$store, rows$line, max(rows$width), settings$na, rows$width, delimiter)
  table$column <- table$column[table$column >= settings$columns[[1L]]]
  table$column <- table$column[table$column <= settings$columns[[2L]]]
  table
}

# The number of characters in those cells that are numbers or dates.
value_size <- function(cells) {
  table <- table_of(cells)
  sum(nchar(cell_text_cpp(table)[cell_kinds_cpp(table) == value_kind]))
}

# The delimiter that leaves the most characters in numbers and dates: "" for a single column, and
# " " for columns aligned by spaces.
guess_delimiter <- function(lines, call) {
  sample <- gsub("\"[^\"]*\"", "0", lines)
  occurs <- function(delimiter) any(grepl(delimiter, sample, fixed = TRUE))
  candidates <- Filter(occurs, c("\t", ";", "|", ","))
  score <- function(by) value_size(unlist(strsplit(sample, by, fixed = TRUE)))
  scores <- vapply(candidates, score, 1)
  # Two quoted cells must not pass for the number 0,0.
  whole <- gsub("\"[^\"]*\"", "text", lines)
  unsplit <- value_size(whole)
  if (is_split_at_spaces(sample, candidates[which.max(scores)], max(scores, unsplit))) {
    return(" ")
  }
  if (length(candidates) == 0L || unsplit > max(scores) && is_one_column(whole, call)) {
    return("")
  }
  candidates[[which.max(scores)]]
}

# Whole lines such as 1,5 read as numbers. The heading says whether they are.
is_one_column <- function(lines, call) {
  first <- match(value_kind, cell_kinds(lines))
  if (first == 1L) {
    abort_file(c(
      "A line such as {.val {grep(',', lines, value = TRUE)[1]}} could be one number or two.",
      i = "Set {.code delimiter = \",\"} for two, or {.code delimiter = \"\"} for one."
    ), call, "ambiguous")
  }
  !grepl("[,;|\t]", lines[[first - 1L]])
}
