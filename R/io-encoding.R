# From the bytes of a text file to UTF-8.

# The longer marks come first, as UTF-32's begins like UTF-16's.
byte_order_marks <- list(
  "UTF-32LE" = c(255, 254, 0, 0), "UTF-32BE" = c(0, 0, 254, 255), "UTF-8" = c(239, 187, 191),
  "UTF-16LE" = c(255, 254), "UTF-16BE" = c(254, 255)
)

starts_with_bytes <- function(bytes, mark) identical(utils::head(bytes, length(mark)), as.raw(mark))

# The file in UTF-8, as a raw vector or as a result of load_file_cpp(). A byte-order mark stays.
utf8_bytes <- function(path, settings, call) {
  opening <- readBin(path, "raw", 2000L)
  mark <- Filter(function(mark) starts_with_bytes(opening, mark), byte_order_marks)
  encoding <- names(mark)[1L] %|% (settings$encoding %||% unmarked_encoding(opening))
  loaded <- if (encoding == "UTF-8") load_file_cpp(enc2native(path), file.size(path))
  if (!is.null(loaded) && is_utf8_cpp(loaded)) {
    settings$observe("Encoding", encoding)
    return(loaded)
  }
  unload_file_cpp(loaded)
  open <- length(mark) == 0L && is.null(settings$encoding)
  decode_bytes(readBin(path, "raw", file.size(path)), encoding, open, settings, call)
}

# `open` says whether the encoding is only a guess.
decode_bytes <- function(bytes, encoding, open, settings, call) {
  convert <- function(from) {
    converted <- if (from == "UTF-8") {
      bytes
    } else {
      tryCatch(iconv(list(bytes), from, "UTF-8"), error = function(error) NA)
    }
    if (is.character(converted) && !is.na(converted)) converted <- charToRaw(converted)
    if (is.raw(converted) && is_utf8_cpp(converted)) converted
  }
  text <- convert(encoding)
  if (is.null(text) && encoding == "UTF-8") check_damage(bytes, call)
  if (is.null(text) && open) {
    encoding <- "windows-1252"
    text <- convert(encoding)
    settings$tell("The file is not UTF-8, so it was read as Windows-1252. If letters look wrong,
      set {.arg encoding}.")
  }
  settings$observe("Encoding", encoding)
  text %||% abort_file(c(
    "The file is neither text in {encoding} nor an Excel workbook.",
    i = "Set {.arg encoding} to one of {.fn iconvlist}, or save the table as CSV."
  ), call)
}

# Reading damaged UTF-8 in a code page would garble its sound letters.
check_damage <- function(bytes, call) {
  zero <- grepRaw(as.raw(0L), bytes, fixed = TRUE)[1L]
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
