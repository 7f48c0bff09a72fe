# Whether a wide table has the shape of one triangle.

# Which cells of these columns hold an amount other than 0.
filled_amounts <- function(table, columns) {
  part <- select_columns(table, columns)
  table_kinds(part) == value_kind & grepl("[1-9]", table_text(part))
}

# A second triangle shows in a heading that returns, or in columns that shorten and then start anew.
check_one_triangle <- function(table, origin, ages, call) {
  headings <- table$headings[ages]
  heights <- colSums(filled_amounts(table, ages))
  size <- length(table$row)
  after <- c(heights[-1L], 0L)
  anew <- c(FALSE, heights[-length(heights)] <= size / 2) & heights >= max(0.8 * size, 3L) &
    cummax(c(0L, heights[-length(heights)])) >= 0.8 * size & after >= 0.6 * size &
    c(after[-1L], 0L) < heights & c(after[-1L], 0L) > 0L
  second <- match(TRUE, anew | duplicated(headings) & grepl("\\d", headings))
  if (is.na(second)) {
    return(invisible())
  }
  last <- max(which(heights[seq_len(second - 1L)] < size), 1L)
  corners <- paste0(
    vapply(table$column[c(origin %|% 1L, ages[[last]])], column_name, ""),
    c(table$heading_line %||% min(table$line), max(table$line)),
    collapse = ":"
  )
  abort_file(c(
    "Column {column_name(table$column[ages[second]])} starts the development again. Are there two
    triangles side by side?",
    i = "Choose one by its cells, as with {.code range = \"{corners}\"} for the first."
  ), call, c("ambiguous", "triangle"))
}

# In a triangle, each origin has no more amounts than the one before it, and the last has fewer than
# the first. Headings that are ages vouch for any shape.
check_staircase <- function(table, ages, settings, call) {
  headings <- table$headings[ages]
  known <- last_filled(filled_amounts(table, ages))
  steps <- diff(known)
  staircase <- max(mean(steps < 0L), mean(steps > 0L)) > 3 * min(mean(steps < 0L), mean(steps > 0L))
  if (isTRUE(staircase) || all(grepl("\\d", headings))) {
    return(invisible())
  }
  if (any(nzchar(headings))) {
    abort_file(c(
      "The table is no triangle: the headings {.val {headings}} are not ages, and its rows do not
      shorten from one origin to the next.",
      i = "A wide triangle has a column for each development period. For a row a cell, name the
      columns with {.arg origin}, {.arg development} and {.arg value}."
    ), call, "triangle")
  }
  settings$doubt("The table was read as a triangle, though it has no headings and its rows do not
    shorten. Check that its columns are development periods.")
}
