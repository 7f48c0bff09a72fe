# From the bytes of a delimited file to its cells.

text_cells <- function(bytes, settings, call) {
  text <- decode_bytes(bytes, settings, call)
  first <- opening_lines(text, 0L, 1L)$text
  declared <- any(grepl("^\"?sep=[ -~\t][\",;]*$", first, ignore.case = TRUE))
  delimiter <- settings$delimiter %||% if (declared) substr(sub("^\"", "", first), 5L, 5L)
  skip <- max(settings$skip, declared)
  last <- settings$last_line %||% .Machine$integer.max
  opening <- opening_lines(text, skip, last)
  if (length(opening$line) == 0L) abort_file("The file is empty, or all of it is skipped.", call)
  fred <- opening$line[grepl(fred_heading, opening$text)]
  if (is.null(delimiter) && length(fred) == 1L) {
    if (fred > opening$line[[1L]]) settings$tell("Left out as notes: all above line {fred}.")
    skip <- fred - 1L
    delimiter <- "\t"
    text <- gsub(" +", delimiter, text, perl = TRUE, useBytes = TRUE)
  }
  delimiter <- delimiter %||% guess_delimiter(opening$text, call)
  # No line holds a line end, so that delimiter leaves one column.
  rows <- square_rows_cpp(text, skip, last, if (nzchar(delimiter)) delimiter else "\n", max_cells)
  list(
    cells = split_cells(rows, settings, call), line = rows$line, width = rows$width,
    delimiter = delimiter
  )
}

# The `text` and `line` of enough lines to show the layout.
opening_lines <- function(text, skip, last) {
  lines <- opening_lines_cpp(text, skip, last, 500L)
  Encoding(lines$text) <- "UTF-8"
  lines
}

# The longer marks come first, as UTF-32's begins like UTF-16's.
byte_order_marks <- list(
  "UTF-32LE" = c(255, 254, 0, 0), "UTF-32BE" = c(0, 0, 254, 255), "UTF-8" = c(239, 187, 191),
  "UTF-16LE" = c(255, 254), "UTF-16BE" = c(254, 255)
)

starts_with_bytes <- function(bytes, mark) identical(utils::head(bytes, length(mark)), as.raw(mark))

decode_bytes <- function(bytes, settings, call) {
  mark <- Filter(function(mark) starts_with_bytes(bytes, mark), byte_order_marks)
  if (length(mark) > 0L) bytes <- bytes[-seq_along(mark[[1L]])]
  encoding <- names(mark)[1L] %|% (settings$encoding %||% unmarked_encoding(bytes))
  convert <- function(from) {
    converted <- tryCatch(
      if (from == "UTF-8") rawToChar(bytes) else iconv(list(bytes), from, "UTF-8"),
      error = function(error) NA_character_
    )
    if (validUTF8(converted)) converted else NA_character_
  }
  text <- convert(encoding)
  if (is.na(text) && encoding == "UTF-8") check_damage(bytes, call)
  if (is.na(text) && length(mark) == 0L && is.null(settings$encoding)) {
    text <- convert("windows-1252")
    settings$tell("The file is not UTF-8, so it was read as Windows-1252. If letters look wrong,
      set {.arg encoding}.")
  }
  if (is.na(text)) {
    abort_file(c(
      "The file is neither text in {encoding} nor an Excel workbook.",
      i = "Set {.arg encoding} to one of {.fn iconvlist}, or save the table as CSV."
    ), call)
  }
  text
}

# Reading damaged UTF-8 in a code page would garble its sound letters.
check_damage <- function(bytes, call) {
  zero <- match(as.raw(0L), bytes)
  if (!is.na(zero)) {
    line <- sum(bytes[seq_len(zero)] == 10L) + 1L
    abort_file("Line {line} holds a zero byte. Is the file compressed, damaged or not text?", call)
  }
  lines <- strsplit(rawToChar(bytes), "\n", fixed = TRUE, useBytes = TRUE)[[1L]]
  sound <- validUTF8(lines)
  if (any(beyond_ascii(lines[sound]))) {
    abort_file(c(
      "Some lines are UTF-8, but not {describe_places(which(!sound), 'line')}.",
      i = "Mend the file, or set {.arg encoding}."
    ), call, "ambiguous")
  }
}

# In UTF-16, every other byte of a digit is zero.
unmarked_encoding <- function(bytes) {
  zeros <- which(utils::head(bytes, 2000L) == 0L)
  if (length(zeros) < max(1, min(length(bytes), 2000L) / 4)) {
    "UTF-8"
  } else if (mean(zeros %% 2L) < 0.5) {
    "UTF-16LE"
  } else {
    "UTF-16BE"
  }
}

beyond_ascii <- function(lines) grepl("[^\\x01-\\x7f]", lines, perl = TRUE, useBytes = TRUE)

# The delimiter that leaves the most characters in numbers and dates, or "" for a single column.
guess_delimiter <- function(lines, call) {
  sample <- gsub("\"[^\"]*\"", "0", lines)
  occurs <- function(delimiter) any(grepl(delimiter, sample, fixed = TRUE))
  candidates <- Filter(occurs, c("\t", ";", "|", ","))
  score <- function(cells) {
    cells <- tidy_cells(cells)
    sum(nchar(cells[cell_kinds(cells) == value_kind]))
  }
  scores <- vapply(candidates, function(by) score(unlist(strsplit(sample, by, fixed = TRUE))), 1)
  # Two quoted cells must not pass for the number 0,0.
  whole <- gsub("\"[^\"]*\"", "text", lines)
  if (length(candidates) == 0L || score(whole) > max(scores) && is_one_column(whole, call)) {
    return("")
  }
  candidates[[which.max(scores)]]
}

# Whole lines such as 1,5 read as numbers. The heading says whether they are.
is_one_column <- function(lines, call) {
  first <- match(value_kind, cell_kinds(tidy_cells(lines)))
  if (first == 1L) {
    abort_file(c(
      "A line such as {.val {grep(',', lines, value = TRUE)[1]}} could be one number or two.",
      i = "Set {.code delimiter = \",\"} for two, or {.code delimiter = \"\"} for one."
    ), call, "ambiguous")
  }
  !grepl("[,;|\t]", lines[[first - 1L]])
}

split_cells <- function(rows, settings, call) {
  if (rows$unclosed > 0L) {
    abort_file("A quotation mark on line {rows$unclosed} is never closed.", call)
  }
  if (length(rows$joined) > 0L) {
    settings$tell("Quotation marks join several lines into one cell, from
      {describe_places(rows$joined, 'line')}.")
  }
  width <- max(rows$width)
  check_cell_count(length(rows$line), width, call)
  # readr limits the length of a line in memory, and takes a file's first bytes for its format.
  copy <- tempfile(fileext = ".csv")
  on.exit(unlink(copy))
  writeBin(c(charToRaw("cells\n"), rows$csv), copy)
  table <- readr::read_csv(
    copy,
    skip = 1L, col_names = FALSE, col_types = strrep("c", width), na = character(),
    trim_ws = FALSE, num_threads = 1L, progress = FALSE, skip_empty_rows = FALSE, lazy = FALSE
  )
  if (nrow(table) != length(rows$line)) abort_file("The rows of the file are unclear.", call)
  `dim<-`(unlist(table, use.names = FALSE), dim(table))
}
