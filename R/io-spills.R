# Cells that stand in the wrong column, as when an unquoted 1,200 is split at its comma.

# Returns which columns lie beyond the last heading. They may hold remarks, but no values.
columns_beyond <- function(table, settings, call) {
  headed <- nzchar(table$headings)
  beyond <- any(headed) & rev(cumsum(rev(headed))) == 0L
  if (!any(beyond)) {
    return(beyond)
  }
  kinds <- table_kinds(select_columns(table, beyond))
  remarked <- rowSums(kinds != blank_kind) > 0L
  # A split number pushes its second half into a column of words, and the words beyond the headings.
  final <- select_columns(table, max(which(headed)))
  pushed <- cell_kinds_cpp(final) == value_kind & is_worded(kind_counts(final))
  spilt <- rowSums(kinds == value_kind) > 0L | remarked & pushed
  if (any(spilt)) {
    abort_file(c(
      "Line {table$line[spilt][1]} has more cells than there are headings.",
      i = "Does a number hold the delimiter? Quote it, give the column a heading, or set
      {.arg delimiter} or {.arg skip}."
    ), call)
  }
  if (any(remarked)) {
    places <- describe_places(table$line[remarked], "line")
    settings$tell("Left out remarks to the right of the last heading, on {places}.")
  }
  beyond
}

# Those of `rows` whose cells in column j and the next would join into a number such as 1,200.
joinable_rows <- function(table, rows, j) {
  pair <- select_rows(select_columns(table, j + 0:1), rows)
  cells <- table_text(pair)
  rows[rowSums(table_kinds(pair) == value_kind) == 2L &
    grepl("^[^\\d.]*[1-9]\\d{0,2}$", cells[, 1L], perl = TRUE) &
    grepl("^\\d{3}(\\.\\d+)?\\D*$", cells[, 2L], perl = TRUE)]
}

# Whether the joined number is the likelier: its second half starts with 0, or by ratio it is nearer
# than its first half to the rest of the column.
is_likelier_joined <- function(table, rows, j) {
  if (length(rows) == 0L) {
    return(logical())
  }
  sizes <- abs(read_numbers(select_columns(table, j), "."))
  usual <- stats::median(sizes[-rows], na.rm = TRUE) %|% max(0, sizes, na.rm = TRUE)
  startsWith(column_text(table, j + 1L, rows), "0") | (sizes[rows] * sqrt(1000) < usual) %in% TRUE
}

# The rows with a split number in column j. `long` rows have more cells than the headings and the
# other rows. `uneven` ones are as long as the row above, in a file that leaves off blank cells.
split_number_rows <- function(table, j, long, uneven, counts) {
  uneven <- joinable_rows(table, uneven, j)
  among_words <- if (is_worded(counts)[[j + 1L]] && counts["value", j + 1L] > 0L) {
    which(column_kinds(table, j + 1L) == value_kind)
  }
  c(
    joinable_rows(table, long, j), uneven[is_likelier_joined(table, uneven, j)],
    if (length(joinable_rows(table, among_words, j)) == length(among_words)) among_words
  )
}

# `heading_width` is the number of cells on the line of the headings, or NULL.
check_row_widths <- function(table, heading_width, settings, call) {
  width <- table$width
  long <- uneven <- integer()
  if (table$delimiter == "," && min(width) < max(width)) {
    long <- which(width > max(heading_width %||% stats::median(width), min(width)))
    last <- seq_along(width) == length(width)
    uneven <- which(diff(c(0L, width)) >= 0L & (width > min(width) | last))
  }
  check_split_numbers(table, long, uneven, settings, call)
  if (length(long) > 0L) {
    settings$tell("Check {describe_places(table$line[long], 'line')}, with more cells than the
      headings.")
  }
}

# A split number carries its row one step past a triangle's diagonal.
check_diagonal <- function(table, settings, call) {
  known <- rowSums(table_kinds(table) == value_kind)
  rows <- if (known[[1L]] < known[[length(known)]]) rev(seq_along(known)) else seq_along(known)
  steps <- diff(c(Inf, known[rows], -Inf))
  past <- steps[-length(steps)] >= 0 & steps[-1L] <= -2 & max(known) > min(known)
  check_split_numbers(table, integer(), rows[past], settings, call)
}

check_split_numbers <- function(table, long, uneven, settings, call) {
  if (table$delimiter != ",") {
    return(invisible())
  }
  found <- lapply(seq_along(table$column[-1L]), split_number_rows,
    table = table, long = long, uneven = uneven, counts = kind_counts(table)
  )
  if (length(unlist(found)) == 0L) {
    return(invisible())
  }
  row <- min(unlist(found))
  j <- Position(function(rows) row %in% rows, found)
  joined <- paste(column_text(table, j + 0:1, row), collapse = ",")
  doubt <- "On line {table$line[row]}, {.val {joined}}"
  if (is.null(settings$delimiter)) {
    abort_file(c(
      paste(doubt, "could be one number or two cells."),
      i = "Quote it if it is one number, or set {.code delimiter = \",\"} for two."
    ), call, "ambiguous")
  }
  settings$tell(paste(doubt, "was read as two cells."))
}
