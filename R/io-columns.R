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
  counts <- kind_counts(table)
  vapply(seq_along(table$names), function(j) {
    if (is_worded(counts)[[j]]) {
      return(if (counts["value", j] == 0L && holds_flags(table, j)) "logical" else "text")
    }
    values <- unique(sampled_cells(table, j, value_kind))
    if (spans_years(values) || only_like_months(values)) {
      return("text")
    }
    numeric_dates <- names_dates(table$names[[j]]) && all(looks_like_numeric_date(values))
    dated <- length(values) > 0L && (numeric_dates || mean(looks_like_date(values)) >= 0.5)
    if (dated) "date" else "number"
  }, "")
}

# Enough cells of one kind to show a column's type. Every cell is checked against it afterwards.
sampled_cells <- function(table, j, kind, most = 1000L) {
  spread <- function(rows) rows[seq.int(1L, length(rows), length.out = min(length(rows), most))]
  rows <- spread(seq_along(table$row))
  rows <- rows[column_kinds(select_rows(table, rows), j) == kind]
  if (length(rows) < most / 2) rows <- spread(which(column_kinds(table, j) == kind))
  column_text(table, j, rows)
}

holds_flags <- function(table, j) {
  are_flags <- function(words) all(is_among(unique(words), c("true", "false")))
  are_flags(sampled_cells(table, j, text_kind)) && are_flags(cells_of_kind(table, j, text_kind))
}

cells_of_kind <- function(table, j, kind) {
  column_text(table, j, which(column_kinds(table, j) == kind))
}

# As numbers, codes would lose their leading zeros or their last digits.
with_codes <- function(types, table) {
  coded <- vapply(seq_along(types), function(j) {
    types[[j]] == "number" &&
      has_mark(list(seen = marks_seen_cpp(select_columns(table, j))), "code")
  }, NA)
  replace(types, coded, "text")
}

parse_columns <- function(table, types, settings, call) {
  counts <- kind_counts(table)
  surveys <- lapply(seq_along(types), function(j) {
    column <- select_columns(table, j)
    switch(types[[j]],
      number = survey_numbers(column),
      date = survey_dates(column)
    )
  })
  decimals <- unique(unlist(lapply(surveys, `[[`, "decimals")))
  orders <- lapply(surveys, `[[`, "orders")
  orders <- unique(unlist(orders[lengths(orders) == 1L]))
  tell_of_signs(table, which(lengths(surveys) > 0L & counts["missing", ] > 0L), counts, settings)
  # Words come last, because every collection of garbage after them visits each one.
  turns <- order(lengths(surveys) == 0L)
  columns <- lapply(turns, function(j) {
    survey <- surveys[[j]]
    if (is.null(survey)) {
      return(word_column(select_columns(table, j), types[[j]], settings$na))
    }
    complain <- complainer(table, j, call)
    if (counts["text", j] > 0L) refuse_words(table, j, types[[j]], complain)
    if (types[[j]] == "date") {
      order <- settings$date_order %||% choose_date_order(survey, orders, complain)
      if (!is.null(survey$orders)) settings$observe("Order of dates", order)
      return(parse_dates(survey, order, table$names[[j]], settings, complain))
    }
    if (has_mark(survey, "percent")) settings$observe("percent", table$names[[j]])
    if (has_mark(survey, "currency")) settings$observe("money", table$names[[j]])
    decimal <- settings$decimal %||% choose_decimal(survey, decimals, table$delimiter, complain)
    settings$observe("Decimal mark", describe_value(decimal))
    gaps <- length(table$row) - counts["value", j]
    parse_numbers(survey, decimal, gaps, complain)
  })
  list2DF(stats::setNames(columns[order(turns)], table$names))
}

refuse_words <- function(table, j, type, complain) {
  complain(which(column_kinds(table, j) == text_kind), paste("is not a", type), paste(
    "Mend it, add it to {.arg na} if it means missing, or set {.arg skip} or {.arg last_line} if
    the line is no part of the table.", if (type == "date") month_hint
  ))
}

# Some signs of a missing value could mean something else.
tell_of_signs <- function(table, columns, counts, settings) {
  signs <- lapply(columns, function(j) {
    setdiff(lower_case(unique(cells_of_kind(table, j, missing_kind))), lower_case(settings$na))
  })
  if (any(unlist(signs) %in% dashes)) settings$tell("A dash was read as missing, not as zero.")
  if (any(unlist(signs) %in% c("*", "**"))) settings$tell("An asterisk was read as missing.")
  words <- vapply(signs, function(own) any(own %in% c("nd", "nc", "none")), NA)
  worded <- columns[words & counts["value", columns] == 0L]
  if (length(worded) > 0L) {
    settings$tell("Every cell of {.val {table$names[worded]}} was read as missing. To keep words,
      use {.arg text} in {.fn read_records}.")
  }
}

# Among words, ND may be North Dakota.
word_column <- function(column, type, na) {
  words <- read_words_cpp(column, enc2utf8(c("", "NA", "#N/A", na)))
  if (type != "logical") {
    return(words)
  }
  distinct <- unique(words)
  unname(c(true = TRUE, false = FALSE)[lower_case(distinct)])[match(words, distinct)]
}

# A function that stops at the first of some rows of column j, if there are any.
complainer <- function(table, j, call) {
  function(rows, problem, remedy, kind = NULL) {
    if (length(rows) > 0L) {
      abort_file(c(
        "On line {table$line[rows[1]]}, {.val {column_text(table, j, rows[1])}} in column
        {.val {table$names[j]}} {problem}.",
        x = if (length(rows) > 1L) "The same holds for {format_count(length(rows) - 1L)} more.",
        i = remedy
      ), call, kind)
    }
  }
}

# A last row that is the sum of the others is a total if it lacks a key or a label that they have.
without_total <- function(data, line, settings) {
  last <- nrow(data)
  # A total of rounded amounts is a little off.
  tolerance <- if (is.na(data[[1L]][[last]])) 1e-3 else 1e-9
  numeric <- vapply(data, is.numeric, NA)
  sums <- vapply(data[numeric], function(values) {
    gap <- abs(sum(values, na.rm = TRUE) - 2 * values[[last]])
    isTRUE(gap < tolerance * abs(values[[last]])) && sum(values != 0, na.rm = TRUE) > 3L
  }, NA)
  if (!any(sums)) {
    return(data)
  }
  keys <- data[!numeric | seq_along(data) == 1L]
  if (any(vapply(keys, function(values) is.na(values[[last]]) && !anyNA(values[-last]), NA))) {
    settings$tell("Left out line {line[last]}, the sum of those above it.")
    return(list2DF(lapply(data, `[`, -last)))
  }
  if (all(sums) || sum(sums) > 1L || last > 10L) {
    say <- if (last > 10L) settings$doubt else settings$tell
    say("Line {line[last]} is the sum of those above it, and was kept. If it is a total, set
      {.arg last_line}.")
  }
  data
}
