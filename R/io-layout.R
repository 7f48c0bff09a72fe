# Finds the table among a file's cells: its headings, and the rows that are data.

total_label <- paste0(
  "(?i)^((grand|sub)[- ]?)?(totals?|sum|summe|gesamt|totale|average|mean|count)",
  "( *[:(].*| (of |for )?(all|\\d).*)?$"
)
# Excel's errors, such as #DIV/0!, are no comments.
note_label <- "(?i)^(#(?![A-Z/0]+[!?]|#+$)|[*\u00a9]|(notes?|sources?|footnotes?)\\b)"

# Returns the `cells` and `kinds` of the data, the `line` of each row, and the `headings`.
# `is_heading(cells)` may claim a row of numbers as the headings.
find_table <- function(grid, settings, is_heading, call) {
  cells <- tidy_cells(grid$cells)
  kinds <- cell_kinds(cells, settings$na)
  filled <- rowSums(kinds != "blank") > 0L
  used <- colSums(kinds != "blank") > 0L
  sheet <- list(
    cells = cells[filled, used, drop = FALSE], kinds = kinds[filled, used, drop = FALSE],
    line = grid$line[filled]
  )
  if (!any(sheet$kinds == "value")) abort_file("The file holds no numbers or dates.", call)
  sheet <- c(sheet, profile_rows(sheet$kinds))
  header <- if (is.null(settings$skip)) find_header(sheet, settings, is_heading) else 1L
  rows <- data_rows(sheet, header)
  if (length(rows) == 0L) abort_file("The file has no rows below its headings.", call)
  tell_of_rows(sheet, setdiff(seq_along(sheet$line), c(header, rows)), settings)
  blank <- diff(range(sheet$line[rows])) + 1 - diff(range(rows)) - 1
  if (blank > 0 && ncol(sheet$cells) == 1L) settings$tell("Left out {blank} blank line{?s}.")
  name_columns(sheet, header, rows, settings, call)
}

# The longest run of rows with text in the same columns is taken to be data. It shows which columns
# are `valued`, and so which other rows `fit`.
profile_rows <- function(kinds) {
  text <- kinds == "text"
  values <- rowSums(kinds == "value")
  count <- nrow(kinds)
  changes <- rowSums(text[-1L, , drop = FALSE] != text[-count, , drop = FALSE]) > 0L
  run <- cumsum(c(TRUE, changes))
  sizes <- rowsum(as.double(values > 0L), run)
  main <- which(run == max(which(sizes == max(sizes))) & values > 0L)
  weight <- colSums(kinds[main, , drop = FALSE] == "value")
  valued <- weight > 0L
  misfits <- rowSums(text[, valued, drop = FALSE])
  list(
    main = main, weight = weight / sum(weight), valued = valued, values = values, misfits = misfits,
    fit = misfits == 0L & rowSums(kinds[, valued, drop = FALSE] == "value") > 0L
  )
}

# The row of the headings, or 0 if there is none.
find_header <- function(sheet, settings, is_heading) {
  start <- sheet$main[[1L]]
  above <- seq_len(start - 1L)
  # Rows above a bad cell are still data.
  whole <- sheet$fit[above] & sheet$values[above] >= stats::median(sheet$values[sheet$main])
  share <- c((sheet$kinds[above, , drop = FALSE] == "text") %*% sheet$weight)
  worded <- above[share > 0.6 & !c(FALSE, whole)[above]]
  worded <- worded[sheet$misfits[worded] == max(0L, sheet$misfits[worded])]
  distinct <- worded[vapply(worded, function(row) {
    anyDuplicated(sheet$cells[row, sheet$valued]) == 0L
  }, NA)]
  header <- max(0L, if (length(distinct) > 0L) distinct else worded)
  opening <- seq_len(min(start + 1L, 50L, length(sheet$line)))
  claimed <- Find(function(row) is_heading(sheet$cells[row, ]), opening)
  if (!is.null(claimed) && claimed > header) {
    return(claimed)
  }
  if (header == 0L) {
    before <- match(TRUE, sheet$fit) - 1L
    headed <- before > 0L && all(sheet$kinds[before, sheet$valued][-1L] != "blank")
    if (headed) settings$tell("Line {sheet$line[before]} was taken as the headings.")
    if (headed) header <- before
  }
  header
}

data_rows <- function(sheet, header) {
  rows <- seq_along(sheet$line)
  text <- sheet$kinds == "text"
  first_text <- max.col(text, "first")
  label <- ifelse(rowSums(text) > 0L, sheet$cells[cbind(rows, first_text)], "")
  total <- grepl(total_label, label, perl = TRUE)
  wordy <- !sheet$fit & rowSums(sheet$kinds == "missing" | sheet$kinds == "value") == 0L
  note <- !sheet$fit & grepl(note_label, label, perl = TRUE)
  aside <- note | total & (!sheet$fit | grepl("^(sub|grand)", label, ignore.case = TRUE))
  if (header > 0L) {
    again <- which(sheet$misfits > 0L & label == label[[header]])
    same <- colSums(t(sheet$cells[again, , drop = FALSE]) != sheet$cells[header, ]) == 0L
    aside[again[same]] <- TRUE
  }
  # Units may stand under the headings, and anything may follow the data after a blank line.
  units <- rows == header + 1L & sheet$values == 0L & sum(sheet$valued) > 1L
  body <- rows > header & !aside & !units & !(wordy & (sheet$misfits > 0L | rows > max(sheet$main)))
  last <- max(0L, rows[body & sheet$fit & !total])
  apart <- cumsum(rows > last & c(FALSE, diff(sheet$line) > 1L)) > 0L
  kept <- rows[body & !apart & !(total & rows > last)]
  if (length(kept) > 0L) rows[rows >= min(kept) & rows <= max(kept) & !aside]
}

tell_of_rows <- function(sheet, rows, settings) {
  if (length(rows) > 0L) {
    shown <- vapply(utils::head(rows, 10L), function(row) {
      text <- paste(as_written(sheet$cells[row, sheet$kinds[row, ] != "blank"]), collapse = " ")
      paste0(sheet$line[[row]], " (", cli::ansi_strtrim(encodeString(text), 30L), ")")
    }, "")
    places <- describe_places(c(shown, rows[-seq_along(shown)]), "line", 10L)
    settings$tell("Left out as titles, notes or totals: {places}.")
  }
}

name_columns <- function(sheet, header, rows, settings, call) {
  kinds <- sheet$kinds[rows, , drop = FALSE]
  headings <- if (header > 0L) as_written(sheet$cells[header, ]) else character(ncol(kinds))
  kept <- nzchar(headings) | colSums(kinds != "blank") > 0L
  if (header == 0L) settings$tell("The file has no headings, so its columns are numbered.")
  beyond <- kept & header > 0L & rev(cumsum(rev(nzchar(headings)))) == 0L
  spilt <- rowSums(kinds[, beyond, drop = FALSE] == "value") > 0L
  if (any(spilt)) {
    abort_file(c(
      "Line {sheet$line[rows][spilt][1]} has more cells than there are headings.",
      i = "Does a number hold the delimiter? Quote it, give the column a heading, or set
      {.arg delimiter} or {.arg skip}."
    ), call)
  }
  if (any(beyond)) settings$tell("Left out remarks to the right of the last heading.")
  kept <- kept & !beyond
  headings <- headings[kept]
  names <- ifelse(nzchar(headings), heading_names(headings), paste0("column_", seq_along(headings)))
  if (anyDuplicated(names) > 0L) {
    settings$tell("Headings that repeat were numbered: {.val {unique(names[duplicated(names)])}}.")
  }
  list(
    cells = sheet$cells[rows, kept, drop = FALSE], kinds = kinds[, kept, drop = FALSE],
    line = sheet$line[rows], headings = headings, names = make.unique(names, "_")
  )
}
