# Where a series has its dates: down one column or several, or across the headings.

has_dates_across <- function(table, types) {
  dated <- looks_like_date(table$headings)
  !"date" %in% types && sum(dated) > 1L && !dated[[1L]] && !is.unsorted(dated)
}

# Each row is a series, named in the last column before the dates.
turn_table <- function(table, settings, call) {
  dated <- which(looks_like_date(table$headings))
  labels <- heading_names(column_text(table, dated[[1L]] - 1L))
  settings$tell("The dates run across, so each row was read as a series, named by
    {.val {table$names[dated[1] - 1L]}}.")
  table <- select_columns(table, dated)
  # Read before turning, so that an error names the cell's own line.
  values <- as.matrix(parse_columns(table, rep("number", length(dated)), settings, call))
  stored <- ifelse(is.na(values), "", paste0(stored_mark, sprintf("%.17g", values)))
  turned <- table_of(cbind(table$headings, t(stored)), rep(table$heading_line, length(dated)))
  c(turned, list(names = make.unique(c("date", ifelse(nzchar(labels), labels, "series")), "_")))
}

find_dates <- function(table, types, date, settings, call) {
  if (!is.null(date)) {
    return(match_heading(date, table$names, "date", call))
  }
  found <- which(types == "date")
  if (length(found) == 0L) {
    headed <- grepl(paste0(dated_heading, "|year|^(yr|yyyy|jahr|column_1)$"), table$names)
    found <- Filter(function(j) {
      all(looks_like_numeric_date(sampled_cells(table, j, value_kind)))
    }, which(headed & types == "number"))
  }
  if (length(found) == 0L) {
    abort_file(c(
      "None of the columns {.val {table$names}} holds dates.",
      i = "The first starts with {.val {column_text(table, 1L, 1L)}}. See {.topic reading_files}
      for the forms of a date.",
      i = month_hint,
      i = "Name the column with {.arg date}, or use {.fn read_records}."
    ), call)
  }
  if (length(found) > 1L && "date" %in% table$names[found]) {
    settings$tell("Of {.val {table$names[found]}}, the series is dated by {.val date}.")
    return(match("date", table$names))
  }
  if (length(found) > 1L) {
    abort_file(
      "{.val {table$names[found]}} all hold dates. Choose one with {.arg date}.", call, "ambiguous"
    )
  }
  found
}

# The column that is named as the dates but does not hold any, or NA.
undated_date_column <- function(table, types, date) {
  if (is.null(date)) {
    return(if ("date" %in% types) NA_integer_ else grep(dated_heading, table$names)[1L])
  }
  j <- match(heading_names(date), table$names)
  if ("date" %in% types[j]) NA_integer_ else j
}

# A column of dates such as 1871.01 or 1Q21 is rewritten as days, if there is no other. The table
# then has its position as `relabelled`.
with_period_labels <- function(table, types, date, settings) {
  j <- undated_date_column(table, types, date)
  if (is.na(j) ||
    all(looks_like_numeric_date(sampled_cells(table, j, value_kind)), types[[j]] == "number")) {
    return(table)
  }
  periods <- label_periods(column_text(table, j))
  if (is.null(periods) || identical(periods$span, 12L)) {
    return(table)
  }
  settings$tell("In {.val {table$names[j]}}, {.val {column_text(table, j, 1L)}} was read as
    {periods$start[1]}, and so on.")
  c(with_column(table, j, format(periods$start), settings), list(relabelled = j))
}

date_part_headings <- c(
  quarter = "^(quarter|qtr)$", month = "^(month|mon|mth|mo|mm|monat)$", day = "^(day|dd|dy|tag)$"
)

# The columns that give the quarter, month or day of a column of years. "mm" may be rainfall.
finer_parts <- function(table, dates) {
  parts <- vapply(date_part_headings, function(pattern) grep(pattern, table$names)[1L], 1L)
  parts <- Filter(function(j) {
    table$names[[j]] != "mm" ||
      all(grepl("^(0?[1-9]|1[0-2])$", sampled_cells(table, j, value_kind)))
  }, parts[!parts %in% c(NA, dates)])
  if (all(nchar(sampled_cells(table, dates, value_kind)) <= 4L)) parts
}

with_finer_parts <- function(years, parts, settings) {
  if (length(parts) == 0L) {
    return(years)
  }
  number <- function(part) {
    text <- sub("^[qm]", "", with_english_months(without_accents(as_label(part))), perl = TRUE)
    match(text, sub("^m", "", lower_case(month.abb))) %|% suppressWarnings(as.integer(text))
  }
  numbers <- lapply(parts, number)
  month <- numbers$month %||% (3L * numbers$quarter - 2L)
  text <- sprintf("%d-%d-%d", month_count(years) %/% 12L, month, numbers$day %||% 1L)
  dates <- as.Date(text, "%Y-%m-%d")
  if (length(dates) == 0L || anyNA(dates[!is.na(years)])) {
    settings$doubt("Each date is 1 January of its year, because {.val {names(parts)}} could not be
      read as part of a date. Write each date in one cell.")
    return(years)
  }
  settings$tell("The dates were made from the year and {.val {names(parts)}}.")
  dates
}
