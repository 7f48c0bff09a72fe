# The settings that every reader takes.

# The user's settings, the `lines` and `columns` that they leave, and the functions of
# new_remarks().
file_settings <- function(..., sheet = NULL, encoding = NULL, delimiter = NULL, decimal = NULL,
                          date_order = NULL, na = NULL, skip = NULL, last_line = NULL,
                          range = NULL, call = caller_env()) {
  check_no_dots(..., call = call)
  if (!is.null(sheet)) check_sheet(sheet, call)
  if (!is.null(encoding)) check_text(encoding, call = call)
  if (!is.null(delimiter)) check_delimiter(delimiter, call)
  if (!is.null(decimal)) decimal <- check_choice(decimal, c(".", ","), call = call)
  if (!is.null(date_order)) date_order <- check_choice(date_order, date_orders, call = call)
  if (!is.null(na)) {
    check_class(na, "character", "text, such as {.val -999}", call = call)
    check_each(na, !is.na(na), "text, such as {.val -999}", call = call)
  }
  if (!is.null(skip)) check_count(skip, 0L, 1e9, call = call)
  if (!is.null(last_line)) check_count(last_line, 1L, 1e9, call = call)
  cells <- if (is.null(range)) {
    list(lines = c(1, 1e9), columns = c(1, 1e9))
  } else {
    cell_range(range, call)
  }
  c(new_remarks("file"), list(
    sheet = cells$sheet %||% sheet, encoding = encoding, delimiter = delimiter, decimal = decimal,
    date_order = date_order, na = na, skip = skip, columns = cells$columns,
    lines = c(max(cells$lines[[1L]], skip + 1), min(cells$lines[[2L]], last_line))
  ))
}

check_sheet <- function(sheet, call) {
  if (is.numeric(sheet)) {
    check_count(sheet, 1L, 1e9, call = call)
  } else {
    check_text(sheet, call = call)
  }
}

check_delimiter <- function(delimiter, call) {
  check_text(delimiter, call = call)
  single <- grepl("^[^0-9A-Za-z\"\\\\\r\n]?$", delimiter) && nchar(delimiter, "bytes") <= 1L
  check_each(delimiter, single, "one mark, such as a comma", call = call)
}

# "B3:H12", perhaps after a sheet's name and "!". "B:H" is every line of those columns.
cell_range <- function(range, call) {
  check_text(range, call = call)
  corner <- "\\$?([a-z]{1,3})\\$?([1-9]\\d{0,8})?"
  cells <- lower_case(trimws(sub(".*!", "", range)))
  parts <- regmatches(cells, regexec(paste0("^", corner, ":", corner, "$"), cells))[[1L]]
  check_each(range, length(parts) > 0L, "a block of cells, such as {.val B3:H12}", call = call)
  list(
    sheet = if (grepl("!", range, fixed = TRUE)) gsub("^'|'?![^!]*$", "", range),
    lines = sort(as.double(parts[c(3L, 5L)]) %|% c(1, 1e9)),
    columns = sort(column_numbers(parts[c(2L, 4L)]))
  )
}

column_numbers <- function(names) {
  vapply(strsplit(lower_case(names), ""), function(name) {
    sum(match(name, letters) * 26^(rev(seq_along(name)) - 1))
  }, 1)
}

column_name <- function(number) {
  if (number > 0) paste0(column_name((number - 1) %/% 26), LETTERS[[(number - 1) %% 26 + 1]])
}
