# Which column of a table a report is about, and what kind of data it holds.

price_heading <- "close|price"

column_input <- function(table, kind, value, percent, call) {
  column <- report_column(table, value, call)
  known <- !is.na(table[[column]])
  values <- table[[column]][known]
  dates <- if (inherits(table[[1L]], "Date")) table[[1L]][known]
  if (length(values) < 10L) {
    abort_input("A report needs 10 values, but {.val {column}} has {length(values)}.", "fit", call)
  }
  kind <- kind %||% kind_of_column(values, dates, column, call)
  notes <- if (!all(known)) paste("Rows without a value, left out:", format_count(sum(!known)))
  if (kind == "rates" && is.null(percent)) {
    percent <- looks_like_percentages(values)
    unit <- if (percent) "percentages" else "decimals"
    notes <- c(notes, sprintf("The rates are taken to be %s. If not, set percent.", unit))
  }
  if (kind == "prices") check_positive(values, arg = column, call = call)
  data <- switch(kind,
    rates = data.frame(date = dates, rate = values / if (percent) 100 else 1),
    prices = relative_falls(values),
    losses = values
  )
  list(kind = kind, column = column, data = data, notes = notes)
}

report_column <- function(table, value, call) {
  numeric <- names(Filter(is.numeric, table))
  if (!is.null(value)) {
    column <- names(table)[match_heading(value, names(table), "value", call)]
    if (!column %in% numeric) abort_file("The column {.val {column}} does not hold numbers.", call)
    return(column)
  }
  if (length(numeric) == 0L) abort_file("The file has no column of numbers.", call)
  measures <- grep("(^|_)(year|id|no|number|count)$", numeric, value = TRUE, invert = TRUE)
  for (pattern in c("^adj.*close", price_heading, "loss|claim|amount", "")) {
    found <- grep(pattern, measures, value = TRUE)
    if (length(found) == 1L) {
      return(found)
    }
  }
  abort_file(c(
    "{.val {numeric}} hold{?s/} numbers. Choose a column with {.arg value}.",
    i = "If the file is a triangle, set {.code kind = \"triangle\"} to see what is wrong with it."
  ), call, "ambiguous")
}

kind_of_column <- function(values, dates, column, call) {
  dated <- !is.null(dates) && anyDuplicated(dates) == 0L
  if (dated && grepl(price_heading, column)) {
    "prices"
  } else if (!is_persistent(values) || grepl("loss|claim", column) && !dated) {
    "losses"
  } else if (dated && max(abs(values)) <= 30) {
    "rates"
  } else {
    abort_file(c(
      "Each value of {.val {column}} is close to the one before, as independent losses are not.",
      i = "Set {.arg kind} to {.val rates}, {.val prices} or {.val losses}."
    ), call, "ambiguous")
  }
}

is_persistent <- function(values) {
  ranks <- rank(values) - (length(values) + 1) / 2
  sum(ranks[-1L] * ranks[-length(ranks)]) > 0.8 * sum(ranks[-1L]^2)
}
