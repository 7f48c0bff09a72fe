# A file of these lines, which lasts as long as the test.
file_of <- function(..., encoding = "UTF-8", mark = NULL, ending = "\n", frame = parent.frame()) {
  path <- withr::local_tempfile(fileext = ".csv", .local_envir = frame)
  text <- enc2utf8(paste0(c(...), ending, collapse = ""))
  writeBin(c(as.raw(mark), iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1L]]), path)
  path
}

quietly <- function(code) suppressMessages(code, classes = "estrisk_message_file")

# The values of a column that holds these cells, in a table split at tabs.
column_of <- function(cells, ..., heading = "x") {
  path <- file_of(paste0("id\t", heading), paste0(seq_along(cells), "\t", cells))
  quietly(read_records(path, ...))[[2L]]
}
