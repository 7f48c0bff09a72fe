# A triangle with a row for each cell, and the roles of its columns.

# A later pattern of a role counts only if the earlier ones find no heading.
role_headings <- list(
  origin = c(
    "origin|accident|underwriting|occurr|^(ay|aq|uy|uwy)$|^(acc|uw|loss|policy).?(y|q|month)",
    "^year$|^(loss|claim|incident).?date|^date.?of.?loss"
  ),
  development = c(
    "lag|^age|maturity|delay", "dev",
    "calendar|valuation|transaction|^cy$|^as.?(of|at)",
    "^(pay|paid|report|eval).*(date|year|quarter|month|period)"
  ),
  value = "value|amount|paid|pay|incur|loss|claims|reported"
)

# The columns that are headed like each role.
role_candidates <- function(table) {
  taken <- integer()
  lapply(role_headings, function(patterns) {
    found <- lapply(patterns, function(pattern) setdiff(grep(pattern, table$names), taken))
    taken <<- c(taken, unlist(found))
    Find(length, found) %||% integer()
  })
}

headed_roles <- function(table) {
  vapply(
    role_candidates(table), function(found) if (length(found) == 1L) found else NA_integer_, 1L
  )
}

is_long <- function(table, roles) {
  headed <- headed_roles(table)
  repeats <- anyDuplicated(column_text(table, roles[["origin"]] %|% headed[["origin"]] %|% 1L)) > 0L
  numbered <- sum(grepl("\\d", table$headings))
  !all(is.na(roles[-1L])) || repeats && !anyNA(headed[1:2]) ||
    numbered < 2L && (repeats || !anyNA(headed))
}

long_roles <- function(table, roles, call) {
  headed <- headed_roles(table)
  roles <- roles %|% replace(headed, headed %in% roles, NA)
  open <- which(is.na(roles))
  if (length(table$names) == 3L) roles[open] <- setdiff(1:3, roles)[seq_along(open)]
  amounts <- table$names[role_candidates(table)$value]
  if (identical(names(which(is.na(roles))), "value") && length(amounts) > 1L) {
    abort_file(
      "{.val {amounts}} could each be the amounts. Choose one with {.arg value}.", call, "ambiguous"
    )
  }
  if (anyNA(roles) || anyDuplicated(roles) > 0L) {
    abort_file(c(
      "The table has a row for each cell, but the roles of {.val {table$names}} are unclear.",
      i = "Name three of them with {.arg origin}, {.arg development} and {.arg value}."
    ), call, "ambiguous")
  }
  roles
}

# `distinct` says whether each cell may have only one row.
long_table <- function(whole, roles, distinct, settings, call) {
  table <- select_columns(whole, roles)
  types <- column_types(replace(table, "names", list(names(roles))))
  types[1:2] <- vapply(1:2, function(j) label_type(table, j, types[[j]]), "")
  data <- parse_columns(table, c(types[1:2], "number"), settings, call)
  data <- without_total(data, table$line, settings)
  keys <- stats::setNames(data[1:2], names(roles)[1:2])
  check_keys(keys, whole, roles, distinct, call)
  if (nrow(data) > 1L && anyDuplicated(keys$origin) == 0L && distinct) {
    abort_file(c(
      "The table is no triangle: it has one row for each {.val {table$names[1]}}.",
      i = "A triangle needs each origin's amounts at several dates, not only the latest."
    ), call, "triangle")
  }
  data
}

# Each row needs an origin, or an origin and a development, of its own. `used` are their columns
# and those of the amounts.
check_keys <- function(keys, table, used, distinct, call) {
  for (role in names(keys)) {
    absent <- table$line[which(is.na(keys[[role]]))]
    if (length(absent) > 0L) {
      abort_file("There is no {role} on {describe_places(absent, 'line')}.", call)
    }
  }
  places <- Reduce(function(places, key) places * length(key) + match(key, key), keys, 0)
  twice <- if (distinct) anyDuplicated(places) else 0L
  if (twice > 0L) {
    rows <- which(places == places[twice])
    labels <- vapply(keys, function(key) describe_value(as_label(key[twice])), "")
    others <- stats::setNames(seq_along(table$names), table$names)[-used]
    hint <- where_hint(lapply(others, column_text, table = table, rows = rows[1:2]))
    if (
      length(keys) == 2L &&
        inherits(keys[[1L]], "Date") &&
        is.null(dated_origins(unique(keys[[1L]])))
    ) {
      hint <- "To add up single payments, set `origin_period` and `cumulative = FALSE`."
    }
    abort_file(c(
      "The {paste(names(keys), labels, collapse = ' with ')} is given more than once, on
      {describe_places(table$line[rows], 'line')}.",
      i = "{hint}",
      i = if (length(keys) == 1L) "For a row a cell, name {.arg development} and {.arg value}."
    ), call, "triangle")
  }
}

# Columns such as accident_year and accident_quarter become one, of periods such as 2021Q3.
with_joined_periods <- function(table, settings) {
  for (name in grep("(quarter|qtr|month)$", table$names, value = TRUE)) {
    pair <- match(c(sub("(quarter|qtr|month)$", "year", name), name), table$names)
    cells <- if (!anyNA(pair)) table_text(select_columns(table, pair))
    parts <- sub("^[Qq]", "", cells[, 2L])
    if (!is.null(cells) && all(grepl("^\\d{4}$", cells[, 1L]) & grepl("^\\d\\d?$", parts))) {
      joined <- paste0(cells[, 1L], if (endsWith(name, "month")) "M" else "Q", parts)
      settings$tell("{.val {table$names[pair]}} were joined into one period.")
      table <- select_columns(with_column(table, pair[[2L]], joined, settings), -pair[[1L]])
    }
  }
  table
}
