# Where the cells of an .xlsx sheet lie. readxl fills the whole rectangle around them, so one stray
# cell far away could take all memory.

# The last filled column of each filled line among those that the settings leave, or NULL if the
# sheet does not say where its cells are.
filled_cells <- function(path, sheet, settings) {
  connection <- unz(path, sheet_part(path, sheet), "rb")
  on.exit(close(connection))
  # A cell without content closes its own tag.
  reference <- "<(?:\\w+:)?c\\s[^>]*?\\br=[\"']\\K[A-Z]+\\d+(?=[^>]*[^/]>(?!</))"
  found <- list()
  left <- raw()
  while (length(chunk <- readBin(connection, "raw", 4e6)) > 0L) {
    text <- rawToChar(c(left, chunk))
    Encoding(text) <- "bytes"
    cells <- regmatches(text, gregexpr(reference, text, perl = TRUE, useBytes = TRUE))[[1L]]
    if (length(cells) > 0L) found <- c(found, list(last_columns(cells, settings)))
    left <- utils::tail(chunk, 1000L)
  }
  do.call(rbind, found)
}

last_columns <- function(cells, settings) {
  names <- sub("\\d+", "", cells, perl = TRUE)
  distinct <- unique(names)
  column <- column_numbers(distinct)[match(names, distinct)]
  line <- as.double(substring(cells, nchar(names) + 1L))
  within <- function(x, ends) x >= ends[[1L]] & x <= ends[[2L]]
  kept <- which(within(line, settings$lines) & within(column, settings$columns))
  kept <- kept[!duplicated(line[kept], fromLast = TRUE)]
  cbind(line = line[kept], column = column[kept])
}

# The name, inside the archive, of the sheet at that position.
sheet_part <- function(path, sheet) {
  parts <- utils::unzip(path, list = TRUE)
  tags <- function(pattern, tag) {
    part <- grep(pattern, parts$Name)[[1L]]
    connection <- unz(path, parts$Name[[part]], "rb")
    on.exit(close(connection))
    text <- rawToChar(readBin(connection, "raw", parts$Length[[part]]))
    regmatches(text, gregexpr(paste0("<(\\w+:)?", tag, "\\s[^>]*>"), text, useBytes = TRUE))[[1L]]
  }
  attribute <- function(tags, name) {
    sub(paste0("^.*\\s", name, "=[\"']([^\"']*)[\"'].*$"), "\\1", tags, useBytes = TRUE)
  }
  id <- attribute(tags("workbook\\d*\\.xml$", "sheet")[[sheet]], "\\w+:id")
  links <- tags("workbook\\d*\\.xml\\.rels$", "Relationship")
  target <- attribute(links[attribute(links, "Id") == id], "Target")
  parts$Name[endsWith(parts$Name, sub("^/", "", target))][[1L]]
}

# The rectangles to load, each from its `first` to its `last` line and column. Long runs of empty
# lines are passed over.
filled_blocks <- function(filled, settings, call) {
  if (nrow(filled) == 0L) {
    return(list())
  }
  filled <- filled[order(filled[, "line"]), , drop = FALSE]
  first <- settings$columns[[1L]]
  extent <- c(max(filled[, "line"]) - settings$lines[[1L]], max(filled[, "column"]) - first) + 1
  if (prod(extent) > max_cells) {
    abort_input(c(
      "The sheet reaches to line {format_count(max(filled[, 'line']))} and column
      {column_name(max(filled[, 'column']))}. That is {format_count(prod(extent))} cells, past the
      limit of {format_count(max_cells)}.",
      i = "Delete any stray cell far from the table, or name the table's cells with {.arg range}."
    ), c("limit", "file"), call)
  }
  gaps <- c(0, diff(filled[, "line"]))
  widest <- utils::head(order(-gaps), 8L)
  block <- cumsum(seq_along(gaps) %in% widest & gaps * extent[[2L]] > 1e5)
  lapply(split(seq_along(block), block), function(rows) {
    list(
      first = c(filled[[rows[[1L]], "line"]], first),
      last = c(max(filled[rows, "line"]), max(filled[rows, "column"]))
    )
  })
}
