# Files with several tables, one below the other. The first is read.

first_table <- function(sheet, settings, is_heading) {
  values <- rowSums(sheet$kinds == value_kind)
  heads <- heading_rows(sheet, values, is_heading)
  for (head in utils::head(heads[heads > 2L], 50L)) {
    above <- which(values[seq_len(head - 1L)] > 0L)
    earlier <- utils::tail(heads[heads < head], 1L)
    above <- above[above > max(0L, earlier)]
    if (is_table(sheet, earlier, above) && !continues(sheet, earlier, head)) {
      tell_of_second_table(sheet, above, head, settings)
      return(sheet_rows(sheet, seq_len(table_end(sheet, above))))
    }
  }
  restart <- restarting_row(sheet, which(values > 1L))
  if (is.na(restart)) {
    return(sheet)
  }
  above <- which(values[seq_len(restart - 1L)] > 1L)
  tell_of_second_table(sheet, above, restart - 1L, settings, headed = FALSE)
  sheet_rows(sheet, seq_len(max(above)))
}

# A table without headings shows only in a blank line, after which rising dates go back.
restarting_row <- function(sheet, rows) {
  gapped <- which(sheet$gap[rows])
  gapped <- gapped[gapped > 10L]
  keys <- if (length(gapped) > 0L) label_periods(sheet$cells[rows, 1L])$start
  back <- which(diff(keys) <= 0)[1L] + 1L
  if (back %in% gapped && keys[[back]] < keys[[back - 1L]]) rows[[back]] else NA
}

# Rows that stand at the top, or after a blank line or a title, and that head the values below them.
heading_rows <- function(sheet, values, is_heading) {
  last <- length(values)
  lone <- count_filled(sheet) == 1L & ncol(sheet$kinds) > 1L & sheet$kinds[, 1L] != blank_kind
  title <- values == 0L | lone & sheet$kinds[, 1L] == text_kind
  rows <- which((sheet$gap | c(TRUE, title[-last])) & c(values[-1L] > 0L, FALSE) & !lone)
  over_values <- sheet$kinds[rows, , drop = FALSE] == text_kind &
    sheet$kinds[rows + 1L, , drop = FALSE] == value_kind
  corner <- sheet$kinds[rows, 1L] == blank_kind & sheet$kinds[rows + 1L, 1L] == value_kind
  worded <- values[rows] == 0L & rowSums(over_values) > (values[rows + 1L] - corner) / 2
  numbered <- seq_along(rows) <= 50L & !worded
  numbered[numbered] <- vapply(rows[numbered], function(row) is_heading(sheet$cells[row, ]), NA)
  rows[worded | numbered]
}

# A preamble can hold a few numbers too, but has no headings, or words where a table has its keys.
is_table <- function(sheet, head, rows) {
  rows <- utils::head(rows, 20L)
  if (length(rows) < 2L) {
    return(FALSE)
  }
  first <- max.col(sheet$kinds[rows, , drop = FALSE] != blank_kind, "first")
  keyed <- mean(sheet$kinds[cbind(rows, first)] == value_kind) > 0.7
  keyed && (length(head) > 0L || length(rows) > 2L) || length(head) > 0L && length(rows) >= 5L
}

# A printed list repeats its headings on each page, over new keys that are written like the old.
continues <- function(sheet, earlier, head) {
  if (length(earlier) == 0L || any(sheet$cells[earlier, ] != sheet$cells[head, ])) {
    return(FALSE)
  }
  column <- match(TRUE, sheet$kinds[head + 1L, ] != blank_kind)
  keys <- sheet$cells[(earlier + 1L):(head - 1L), column]
  key <- sheet$cells[head + 1L, column]
  dated <- looks_like_date(keys[[1L]]) || looks_like_numeric_date(keys[[1L]])
  !key %in% keys && (!dated || min(abs(nchar(key) - nchar(keys[1:2]))) < 2L)
}

# The last of these rows of values that is not the title of the next table.
table_end <- function(sheet, rows) {
  filled <- count_filled(sheet, rows)
  title <- sheet$gap[rows] & filled < max(filled) / 2 + 0.5 & sheet$kinds[rows, 1L] == text_kind
  max(rows[!title], rows[[1L]])
}

# Where the second table has the first one's keys, either could be the one that is wanted.
tell_of_second_table <- function(sheet, rows, head, settings, headed = TRUE) {
  column <- match(TRUE, sheet$kinds[head + 1L, ] != blank_kind)
  rival <- !headed || sheet$cells[head + 1L, column] %in% sheet$cells[rows, column]
  smaller <- sheet$at[[max(rows)]] - sheet$at[[min(rows)]] < max(sheet$at) - sheet$at[[head]] - 1L
  line <- sheet$line[[head + !headed]]
  say <- if (rival || smaller) settings$doubt else settings$tell
  say("A second table starts on line {line}, and only the first was read. Set
    {.code last_line = {sheet$line[table_end(sheet, rows)]}} for the first, or
    {.code skip = {line - 1L}} for the second.")
}
