# From the bytes of a delimited file to its cells.

text_cells <- function(bytes, settings, call) {
  lines <- split_lines(decode_bytes(bytes, settings, call))
  declared <- grepl("^\"?sep=.\"?$", lines[1L], ignore.case = TRUE)
  delimiter <- settings$delimiter %||% if (declared) gsub("^\"?...=|\"$", "", lines[[1L]])
  numbers <- which(within_lines(seq_along(lines), settings) & seq_along(lines) > declared)
  lines <- lines[numbers]
  if (!any(nzchar(lines))) abort_file("The file is empty.", call)
  delimiter <- delimiter %||% guess_delimiter(lines, call)
  c(split_cells(lines, numbers, delimiter, call), list(delimiter = delimiter))
}

within_lines <- function(numbers, settings) {
  numbers > (settings$skip %||% 0) & numbers <= (settings$last_line %||% Inf)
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
    converted <- tryCatch(iconv(list(bytes), from, "UTF-8"), error = function(error) NA_character_)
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

split_lines <- function(text) {
  # Fixed patterns on bytes keep this linear in a long file.
  for (ending in c("\r\r\n", "\r\n", "\r", "\032")) {
    text <- gsub(ending, "\n", text, fixed = TRUE, useBytes = TRUE)
  }
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1L]]
  accented <- beyond_ascii(lines)
  replace(lines, accented, `Encoding<-`(lines[accented], "UTF-8"))
}

beyond_ascii <- function(lines) grepl("[^\\x01-\\x7f]", lines, perl = TRUE, useBytes = TRUE)

# The delimiter that leaves the most characters in numbers and dates, or "" for a single column.
guess_delimiter <- function(lines, call) {
  sample <- gsub("\"[^\"]*\"", "0", utils::head(lines[grepl("\\S", lines)], 500L))
  occurs <- function(delimiter) any(grepl(delimiter, sample, fixed = TRUE))
  candidates <- Filter(occurs, c("\t", ";", "|", ","))
  score <- function(cells) {
    cells <- tidy_cells(cells)
    sum(nchar(cells[cell_kinds(cells) == "value"]))
  }
  scores <- vapply(candidates, function(by) score(unlist(strsplit(sample, by, fixed = TRUE))), 1)
  if (length(candidates) == 0L || score(sample) > max(scores) && is_one_column(sample, call)) {
    return("")
  }
  candidates[[which.max(scores)]]
}

# Whole lines such as 1,5 read as numbers. The heading says whether they are.
is_one_column <- function(lines, call) {
  first <- match("value", cell_kinds(tidy_cells(lines)))
  if (first == 1L) {
    abort_file(c(
      "A line such as {.val {grep(',', lines, value = TRUE)[1]}} could be one number or two.",
      i = "Set {.code delimiter = \",\"} for two, or {.code delimiter = \"\"} for one."
    ), call, "ambiguous")
  }
  !grepl("[,;|\t]", lines[[first - 1L]])
}

# A list of the `cells`, and of the `line` on which each of their rows starts.
split_cells <- function(lines, numbers, delimiter, call) {
  if (!nzchar(delimiter)) delimiter <- "\037"
  opening <- paste0("(^|\\Q", delimiter, "\\E) *\"")
  quote <- if (any(grepl(opening, lines, perl = TRUE))) "\"" else ""
  inside <- if (nzchar(quote)) inside_quotes(lines, numbers, call) else logical(length(lines))
  kept <- inside | grepl("\\S", lines, perl = TRUE)
  # Delimiters in quotes count too, which only adds blank columns.
  lines <- lines[kept]
  ends <- c(!inside[kept][-1L], TRUE)
  marks <- diff(c(0, cumsum(count_in(lines, delimiter))[ends]))
  width <- max(marks) + 1
  check_cell_count(length(marks), width, call)

  # The padding spares readr a complaint about each short row, and the first line fixes the width.
  short <- marks < width - 1
  padded <- which(ends)[short]
  lines[padded] <- paste0(lines[padded], strrep(delimiter, width - 1 - marks[short]))
  # readr sees a quoted cell only if no space comes before it.
  spaced <- paste0("\"[^\"]*\"(*SKIP)(*F)|(^|\\Q", delimiter, "\\E) +(?=\")")
  if (nzchar(quote)) lines <- gsub(spaced, "\\1", lines, perl = TRUE)
  text <- paste0(c(paste(seq_len(width), collapse = delimiter), lines, ""), collapse = "\n")
  table <- suppressWarnings(readr::read_delim(
    charToRaw(text), delimiter,
    quote = quote, col_types = strrep("c", width), na = character(), progress = FALSE,
    skip_empty_rows = FALSE, lazy = FALSE
  ))
  if (!identical(dim(table), as.integer(c(length(marks), width)))) {
    abort_file("The quotation marks in the file do not pair up, so its rows are unclear.", call)
  }
  cells <- matrix(unlist(table, use.names = FALSE), nrow(table))
  list(cells = cells, line = numbers[kept & !inside])
}

# On bytes, since making a million new strings is slow.
count_in <- function(lines, character) {
  places <- which(charToRaw(paste(lines, collapse = "")) == charToRaw(character))
  diff(c(0, findInterval(cumsum(nchar(lines, "bytes")), places)))
}

# Whether each line continues a quoted cell.
inside_quotes <- function(lines, numbers, call) {
  open <- cumsum(count_in(lines, "\"")) %% 2 == 1
  inside <- c(FALSE, open[-length(open)])
  if (open[[length(open)]]) {
    abort_file("A quotation mark on line {numbers[max(which(!inside))]} is never closed.", call)
  }
  inside
}
