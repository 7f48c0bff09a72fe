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
  if (!any(sheet$kinds == "value")) {
    abort_file(c(
      "The file holds no numbers or dates.",
      i = if (ncol(sheet$cells) == 1L) "If its lines hold several cells, set {.arg delimiter}."
    ), call)
  }
  sheet <- c(sheet, profile_rows(sheet$cells, sheet$kinds))
  header <- if (is.null(settings$skip)) find_header(sheet, settings, is_heading) else 1L
  rows <- data_rows(sheet, header)
  if (length(rows) == 0L) abort_file("The file has no rows below its headings.", call)
  check_one_table(sheet, header, rows, call)
  tell_of_totals(sheet, rows, settings)
  tell_of_rows(sheet, setdiff(seq_along(sheet$line), c(header, rows)), settings)
  blank <- diff(range(sheet$line[rows])) + 1 - diff(range(rows)) - 1
  if (blank > 0 && ncol(sheet$cells) == 1L) settings$tell("Left out {blank} blank line{?s}.")
  name_columns(sheet, header, rows, settings, call)
}

# The longest run of rows with text in the same columns is taken to be data. It shows which columns
# are `valued`, and so which other rows `fit`. A row's `label` is its first text.
profile_rows <- function(cells, kinds) {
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
  label <- ifelse(rowSums(text) > 0L, cells[cbind(seq_len(count), max.col(text, "first"))], "")
  list(
    label = label, main = main, echoes = echoing_rows(cells, valued, label, misfits),
    weight = weight / sum(weight), valued = valued, values = values, misfits = misfits,
    fit = misfits == 0L & rowSums(kinds[, valued, drop = FALSE] == "value") > 0L
  )
}

# Neighbours with their own labels and the same words, such as "pending", in place of numbers.
echoing_rows <- function(cells, valued, label, misfits) {
  rows <- which(misfits[-1L] > 0L & misfits[-length(misfits)] > 0L)
  differ <- rowSums(cells[rows, valued, drop = FALSE] != cells[rows + 1L, valued, drop = FALSE])
  rows <- rows[differ == 0L & label[rows] != label[rows + 1L]]
  seq_along(label) %in% c(rows, rows + 1L)
}

# Headings that return after a gap start another table, unless they only continue this one.
check_one_table <- function(sheet, header, rows, call) {
  if (header == 0L) {
    return(invisible())
  }
  alike <- Reduce(
    function(rows, j) rows[sheet$cells[rows, j] == sheet$cells[header, j]],
    seq_len(ncol(sheet$cells)), seq_along(sheet$line)
  )
  heads <- sort(union(alike, which(sheet$label == sheet$label[[header]] & sheet$misfits > 0L)))
  heads <- heads[heads < max(rows) & sheet$fit[heads + 1L]]
  after_data <- heads[heads > min(heads, Inf)]
  apart <- diff(sheet$line)[after_data - 1L] > 1L | sheet$values[after_data - 1L] == 0L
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
  lines <- sheet$line[rows[grepl("(?i)\\b(sub)?totals?\\b", sheet$label[rows], perl = TRUE)]]
  if (length(lines) > 0L) {
    settings$tell("Kept as data, despite the word total: {describe_places(lines, 'line')}.")
  }
}

data_rows <- function(sheet, header) {
  rows <- seq_along(sheet$line)
  label <- sheet$label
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
  units <- rows == header + 1L & sheet$values == 0L & sum(sheet$valued) > 1L &
    (wordy | sheet$misfits > 0L | !nzchar(label))
  body <- rows > header & !aside & !units & !(wordy & (sheet$misfits > 0L | rows > max(sheet$main)))
  body <- body | rows > header & sheet$echoes & !aside
  last <- max(0L, rows[body & sheet$fit & !total & !is_date_stamp(sheet)])
  apart <- cumsum(rows > last & c(FALSE, diff(sheet$line) > 1L)) > 0L
  kept <- rows[body & !apart & !(total & rows > last)]
  if (length(kept) > 0L) rows[rows >= min(kept) & rows <= max(kept) & !aside]
}

# Whether each row is a last one that holds a date alone, after the table's only blank line.
is_date_stamp <- function(sheet) {
  last <- length(sheet$line)
  cell <- sheet$cells[last, sheet$kinds[last, ] != "blank"]
  gaps <- which(diff(sheet$line) > 1L)
  seq_len(last) == last & sum(sheet$valued) > 1L & length(cell) == 1L &
    all(looks_like_date(cell)) & identical(gaps[gaps >= sheet$main[[1L]]], last - 1L)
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
  # A split number pushes its second half into a column of words, and the words beyond the headings.
  remarked <- rowSums(kinds[, beyond, drop = FALSE] != "blank") > 0L
  final <- kinds[, max(1L, which(nzchar(headings)))]
  spilt <- spilt | remarked & final == "value" & sum(final == "text") > sum(final == "value")
  if (any(spilt)) {
    abort_file(c(
      "Line {sheet$line[rows][spilt][1]} has more cells than there are headings.",
      i = "Does a number hold the delimiter? Quote it, give the column a heading, or set
      {.arg delimiter} or {.arg skip}."
    ), call)
  }
  if (any(beyond)) {
    places <- describe_places(sheet$line[rows][remarked], "line")
    settings$tell("Left out remarks to the right of the last heading, on {places}.")
  }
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
