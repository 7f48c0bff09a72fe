# From a table to the one column that a report is about.

kind_titles <- c(
  rates = "interest rates", losses = "losses", prices = "prices", triangle = "a claims triangle",
  returns = "returns"
)

# `asked` holds the user's `kind`, `value`, `percent`, `from` and `to`.
column_input <- function(table, asked, file_name, settings, call) {
  dates <- Find(function(column) inherits(column, "Date"), table)
  if (!is.null(asked$from) || !is.null(asked$to)) {
    inside <- which(is_within(dates[!is.na(dates)], asked$from, asked$to, call))
    table <- table[which(!is.na(dates))[inside], , drop = FALSE]
  }
  column <- report_column(table, asked$value, settings, call)
  source <- column_source(table, column, file_name, settings, call)
  kind <- asked$kind %||% guessed_kind(source, settings)
  if (kind != "losses") check_one_series(table, source, kind, settings, call)
  found <- switch(kind,
    rates = rates_input(source, table, asked$percent, settings, call),
    returns = returns_input(source, asked$percent, settings),
    prices = prices_input(source, call),
    losses = list(data = source$values, dates = source$dates)
  )
  if (kind == "losses" && mean(source$values < 0) > 0.1) {
    settings$doubt("{format_percent(mean(source$values < 0), 2L)} of the losses are negative, and
      were taken as gains. If a negative number is a loss, set {.code kind = \"returns\"}.")
  }
  c(list(kind = kind, column = column), found)
}

# Falls in price between two shares would be nonsense, and so would those of rows in reverse.
check_one_series <- function(table, source, kind, settings, call) {
  if (is.null(source$dates)) {
    say <- if (kind == "prices") settings$doubt else settings$tell
    return(say("No dates were found, so the rows were taken to run from the oldest to the newest. If
      they do not, reverse them, or name the column of dates with {.arg date}."))
  }
  twice <- anyDuplicated(source$dates)
  if (twice == 0L) {
    return(invisible())
  }
  pair <- which(table[[1L]] == source$dates[[twice]])[1:2]
  labels <- Filter(
    function(column) is.character(column) && !identical(column[[1L]], column[[2L]]), table[pair, ]
  )
  if (length(labels) > 0L || kind == "rates") {
    hint <- if (length(labels) > 0L) where_hint(labels, "series") else "Keep one row for each date."
    abort_file(
      c(
        "The date {source$dates[twice]} has several rows.", i = "{hint}",
        i = "If the rows are losses, set {.code kind = \"losses\"}."
      ),
      call, "ambiguous"
    )
  }
  if (length(settings$observed("timed")) == 0L) {
    settings$doubt("The date {source$dates[twice]} has several rows, which were taken as one series.
      If the file holds several, choose one with {.arg where}.")
  }
}

column_source <- function(table, column, file_name, settings, call) {
  known <- !is.na(table[[column]])
  if (sum(known) < 10L) {
    abort_input("A report needs 10 values, but {.val {column}} has {sum(known)}.", "fit", call)
  }
  if (!all(known)) settings$tell("Rows without a value, left out: {format_count(sum(!known))}.")
  values <- table[[column]][known]
  codes <- intersect(c(-99.99, -999, -9999, -999.99, -99999), values)
  if (length(codes) > 0L) {
    settings$doubt("{.val {column}} holds {codes[1]}, which was taken as a number. If it marks a
      missing value, add it to {.arg na}.")
  }
  list(
    name = column, values = values, dates = if (inherits(table[[1L]], "Date")) table[[1L]][known],
    titles = lower_case(c(settings$observed("titles"), sub("\\.[^.]*$", "", file_name))),
    headings = names(table), signed = column %in% settings$observed("percent"),
    money = column %in% settings$observed("money")
  )
}

report_column <- function(table, value, settings, call) {
  numeric <- names(Filter(is.numeric, table))
  if (!is.null(value)) {
    column <- names(table)[match_heading(value, names(table), "value", call)]
    if (!column %in% numeric) abort_file("The column {.val {column}} does not hold numbers.", call)
    return(column)
  }
  if (length(numeric) == 0L) abort_file("The file has no column of numbers.", call)
  counters <- paste0(
    "(^|_)(year|yr|month|mon|quarter|qtr|day|dd|id|no|number|count|code|flags?)$|",
    "(policy|perm|claim)(no|num|id)$"
  )
  measures <- Filter(function(name) is_measure(table[[name]]), numeric[!grepl(counters, numeric)])
  if (length(measures) == 1L) {
    return(measures)
  }
  column <- short_rate_column(table, measures)
  for (pattern in c(
    "^adj.*close", "close|price", "loss|claim|amount", "paid|damage", "return|^mkt"
  )) {
    found <- grep(pattern, measures, value = TRUE)
    if (length(found) == 1L) column <- column %||% found
  }
  if (is.null(column)) {
    choices <- if (length(measures) > 0L) measures else numeric
    abort_file(c(
      "{.val {choices}} hold{?s/} numbers. Choose a column with {.arg value}.",
      i = if (nrow(table) <= 3L * length(numeric)) {
        "If the file is a triangle, set {.code kind = \"triangle\"} to see what is wrong with it."
      }
    ), call, "ambiguous")
  }
  settings$tell("Of {.val {measures}}, the column used is {.val {column}}. For another, set
    {.arg value}.")
  column
}

# Neither a flag, nor a constant, nor the number of the row.
is_measure <- function(values) {
  known <- utils::head(values[!is.na(values)], 10000L)
  length(unique(known)) > 2L && !all(diff(known) == 1)
}

# Of a yield curve, the term nearest to three months that most rows have.
short_rate_column <- function(table, names) {
  terms <- if (inherits(table[[1L]], "Date")) vapply(names, rate_term, 1)
  if (sum(!is.na(unique(terms))) > 1L) {
    filled <- colSums(!is.na(table[names]))
    names[[which.min(ifelse(filled >= max(filled) / 2, abs(terms - 0.25), 99 + terms))]]
  }
}

guessed_kind <- function(source, settings) {
  guess <- guess_kind(source)
  others <- setdiff(c("rates", "prices", "returns", "losses"), guess$kind)
  say <- if (guess$clear) settings$tell else settings$doubt
  say("The column {.val {source$name}} was taken to be {kind_titles[[guess$kind]]}, because
    {guess$reason}. If it is not, set {.arg kind} to {.or {.val {others}}}.")
  guess$kind
}

# What to divide the values by, or NA for amounts of money.
chosen_unit <- function(source, percent, guess, noun, settings) {
  if (!is.null(percent)) {
    if (percent && source$signed) settings$tell("The per cent signs were applied only once.")
    return(if (percent && !source$signed) 100 else 1)
  }
  found <- guess(source)
  name <- c("decimals", "percentages", "basis points", "amounts")[match(
    found$unit, c(1, 100, 1e4, NA)
  )]
  if (source$signed) {
    settings$tell("The {noun} have per cent signs.")
    return(1)
  }
  say <- if (found$clear) settings$tell else settings$doubt
  say("The {noun} were taken to be {name}, because {found$reason}. If they are not, set
    {.code percent = {!identical(found$unit, 100)}}.")
  found$unit
}

rates_input <- function(source, table, percent, settings, call) {
  if (is.null(source$dates)) abort_file("Rates need a column of dates.", call)
  unit <- chosen_unit(source, percent, guess_rate_unit, "rates", settings)
  term <- c(stats::na.omit(vapply(c(source$name, source$titles), rate_term, 1)), NA)[[1L]]
  if (isTRUE(term > 1)) {
    settings$doubt(
      "The column {.val {source$name}} is a {as_label(term)}-year yield, but the Vasicek
      model describes a short rate, such as the three-month one. It takes long yields to move less
      than the series that it is given, so the capital may be far too low. Use a short rate if you
      can, and give the bond's {.arg price}."
    )
  }
  list(
    data = data.frame(date = source$dates, rate = source$values / unit), term = term, unit = unit,
    yields = latest_yields(source, table, term, unit)
  )
}

# The `yield` for each `term` on the last date. A yield of unknown term has the term NA.
latest_yields <- function(source, table, term, unit) {
  last <- max(source$dates)
  recent <- table[
    table[[1L]] <= last & table[[1L]] > last - 8, vapply(table, is.numeric, NA), drop = FALSE
  ]
  terms <- replace(vapply(names(recent), rate_term, 1), source$name, term)
  yields <- vapply(recent, function(column) c(rev(column[!is.na(column)]), NA)[[1L]], 1)
  own <- names(recent) == source$name & any(matches(c(source$name, source$titles), "yield"))
  kept <- !is.na(yields) & (!is.na(terms) | own)
  data.frame(column = names(recent), term = terms, yield = yields / unit, row.names = NULL)[kept, ]
}

returns_input <- function(source, percent, settings) {
  unit <- chosen_unit(source, percent, guess_return_unit, "returns", settings)
  settings$tell("Each loss is a return with its sign changed.")
  amounts <- is.na(unit) || unit == 1 && max(abs(source$values)) > 10
  list(
    data = 0 - source$values / (unit %|% 1), dates = source$dates, unit = unit, amounts = amounts
  )
}

prices_input <- function(source, call) {
  check_positive(source$values, arg = source$name, call = call)
  list(data = relative_falls(source$values), dates = source$dates[-1L], prices = source$values[-1L])
}

relative_falls <- function(prices) -diff(prices) / prices[-length(prices)]
