# From a table's cells to typed columns.

dated_heading <- "(^|[^a-z])(date|datum|fecha|day|month|quarter|period|time)($|[^a-z])|date$"

# Not "candidates", "updates" or "paid to date".
names_dates <- function(name) {
  grepl("date|datum", gsub("(up|candi|man|vali|liqui|consoli|.[_-]to[_-])date(?!d$)", "", name,
    perl = TRUE
  ))
}

# "number", "date", "logical" or "text", for each column.
column_types <- function(table) {
  vapply(seq_along(table$names), function(j) {
    kinds <- table$kinds[, j]
    if (is_worded(kinds)) {
      words <- unique(table$cells[kinds == text_kind, j])
      flags <- !value_kind %in% kinds && all(is_among(words, c("true", "false")))
      return(if (flags) "logical" else "text")
    }
    values <- unique(table$cells[spread_sample(which(kinds == value_kind)), j])
    if (spans_years(values) || only_like_months(values)) {
      return("text")
    }
    numeric_dates <- names_dates(table$names[[j]]) && all(looks_like_numeric_date(values))
    dated <- length(values) > 0L && (numeric_dates || mean(looks_like_date(values)) >= 0.5)
    if (dated) "date" else "number"
  }, "")
}

# Enough rows to show a column's type. Every cell is checked against it afterwards.
spread_sample <- function(rows) rows[seq.int(1L, length(rows), length.out = min(length(rows), 5e3))]

# As numbers, codes would lose their leading zeros or their last digits.
with_codes <- function(types, table) {
  coded <- vapply(seq_along(types), function(j) {
    types[[j]] == "number" && any(is_code_cpp(table$cells[, j]))
  }, NA)
  replace(types, coded, "text")
}

parse_columns <- function(table, types, settings, call) {
  valued <- types %in% c("number", "date")
  surveys <- lapply(seq_along(types), function(j) {
    if (valued[[j]]) survey_column(table, j, types[[j]])
  })
  marks <- unique(unlist(lapply(surveys[types == "number"], `[[`, "marks")))
  orders <- lapply(surveys[types == "date"], possible_orders)
  orders <- unique(unlist(orders[lengths(orders) == 1L]))
  if (any(unlist(lapply(surveys, `[[`, "signs")) %in% setdiff(dashes, settings$na))) {
    settings$tell("A dash was read as missing, not as zero.")
  }
  tell_of_empty_columns(table, valued & lengths(lapply(surveys, `[[`, "cells")) == 0L, settings)
  columns <- lapply(seq_along(types), function(j) {
    if (!valued[[j]]) {
      return(word_column(table$cells[, j], types[[j]], settings$na))
    }
    survey <- surveys[[j]]
    dated <- types[[j]] == "date"
    complain <- complainer(table, j, call)
    complain(survey$words, paste("is not a", types[[j]]), paste(
      "Mend it, add it to {.arg na} if it means missing, or set {.arg skip} or {.arg last_line} if
      the line is no part of the table.", if (dated) month_hint
    ))
    values <- if (dated) {
      order <- settings$date_order %||% choose_date_order(survey, orders, complain)
      parse_dates(survey, order, table$names[[j]], settings, complain)
    } else {
      decimal <- settings$decimal %||% choose_decimal(survey, marks, table$delimiter, complain)
      parse_numbers(survey, decimal, complain)
    }
    if (length(survey$gaps) > 0L) {
      values <- replace(rep(NA_real_, length(table$line)), -survey$gaps, values)
    }
    if (dated) .Date(values) else values
  })
  list2DF(stats::setNames(columns, table$names))
}

# The survey of a column's values, with the rows that are `gaps`, and their `words` and `signs`.
survey_column <- function(table, j, type) {
  cells <- table$cells[, j]
  gaps <- which(table$kinds[, j] != value_kind)
  kinds <- table$kinds[gaps, j]
  values <- if (length(gaps) > 0L) cells[-gaps] else cells
  c(
    if (type == "date") survey_dates(values) else survey_numbers(values),
    list(
      gaps = gaps, words = cells[gaps[kinds == text_kind]],
      signs = cells[gaps[kinds == missing_kind]]
    )
  )
}

# With no number beside them, "none" and "ND" may be words.
tell_of_empty_columns <- function(table, empty, settings) {
  worded <- Filter(function(j) {
    any(is_among(table$cells[, j], setdiff(c("nd", "nc", "none"), tolower(settings$na))))
  }, which(empty))
  if (length(worded) > 0L) {
    settings$tell("Every cell of {.val {table$names[worded]}} was read as missing. To keep words,
      use {.arg text} in {.fn read_records}.")
  }
}

# Among words, ND may be North Dakota.
word_column <- function(cells, type, na) {
  words <- as_written(cells)
  words[words %in% c("", "NA", "#N/A", na)] <- NA
  if (type == "logical") as.logical(toupper(words)) else words
}

# A function that stops at the first row of column j that holds one of `cells`.
complainer <- function(table, j, call) {
  function(cells, problem, remedy, kind = NULL) {
    if (length(cells) > 0L) {
      rows <- which(table$cells[, j] %in% cells)
      abort_file(c(
        "On line {table$line[rows[1]]}, {.val {as_written(table$cells[rows[1], j])}} in column
        {.val {table$names[j]}} {problem}.",
        x = if (length(rows) > 1L) "The same holds for {format_count(length(rows) - 1L)} more.",
        i = remedy
      ), call, kind)
    }
  }
}

# Copies nothing where all is kept, since a table may be long.
select_cells <- function(table, rows = NULL, columns = NULL) {
  rows <- rows %||% seq_along(table$line)
  columns <- columns %||% seq_len(ncol(table$cells))
  if (length(rows) < nrow(table$cells) || !identical(columns, seq_len(ncol(table$cells)))) {
    table$cells <- table$cells[rows, columns, drop = FALSE]
    table$kinds <- table$kinds[rows, columns, drop = FALSE]
    table$line <- table$line[rows]
    table$width <- table$width[rows]
  }
  table
}

select_columns <- function(table, columns) {
  table <- select_cells(table, columns = columns)
  table$names <- table$names[columns]
  table$headings <- table$headings[columns]
  table
}

# A last row that is the sum of the others is a total if it lacks what they all have.
without_total <- function(data, line, settings) {
  last <- nrow(data)
  # A total of rounded amounts is a little off.
  tolerance <- if (is.na(data[[1L]][[last]])) 1e-3 else 1e-9
  sums <- vapply(Filter(is.numeric, data), function(values) {
    above <- values[-last]
    gap <- abs(sum(above, na.rm = TRUE) - values[[last]])
    sum(above != 0, na.rm = TRUE) >= 3L && isTRUE(gap < tolerance * abs(values[[last]]))
  }, NA)
  if (!any(sums)) {
    return(data)
  }
  if (any(vapply(data, function(values) is.na(values[[last]]) && !anyNA(values[-last]), NA))) {
    settings$tell("Left out line {line[last]}, the sum of those above it.")
    return(list2DF(lapply(data, `[`, -last)))
  }
  if (all(sums)) {
    settings$tell("Line {line[last]} is the sum of those above it, and was kept. If it is a total,
      set {.arg last_line}.")
  }
  data
}
