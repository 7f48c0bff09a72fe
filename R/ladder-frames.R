# The matrix of cells in a wide or a long data frame.

# `columns` holds the names that the user gave. A long frame's matrix has the attribute `unlisted`
# if its gaps have no rows, rather than rows of NA. Its calendar has the development's `heading`.
frame_cells <- function(data, columns, where, bins, remarks, call) {
  if (!is.null(where)) {
    chosen <- lapply(names(where), data_column, data = data, arg = "where", data_arg = "x", call)
    data <- data[rows_where(chosen, where, call), !names(data) %in% names(where), drop = FALSE]
  }
  usual <- list(origin = "origin", development = c("development", "dev"), value = "value")
  found <- Map(function(given, usual) {
    given %||% if (any(usual %in% names(data))) intersect(usual, names(data))[[1L]]
  }, columns, usual)
  long <- !is.null(columns$development) || !is.null(columns$value) || all(lengths(found) > 0L)
  if (!long) {
    return(wide_cells(data, found$origin, call))
  }
  rows <- lapply(names(found), function(arg) frame_column(data, found[[arg]], arg, call))
  rows[[3L]] <- frame_amounts(data, found$value, call)
  rows <- by_period(rows, bins, remarks)
  cells <- long_cells(rows[[1L]], rows[[2L]], rows[[3L]], data[!names(data) %in% found], call)
  with_origin_heading(with_calendar(cells, heading = found$development), found$origin)
}

# Payments with two dates, added up by the periods in `bins`.
by_period <- function(rows, bins, remarks) {
  periods <- if (!is.null(bins$origin)) lapply(rows[1:2], label_periods)
  if (length(periods) == 0L || any(lengths(periods) == 0L)) {
    return(rows)
  }
  spans <- c(bins$origin, bins$development %||% bins$origin)
  months <- Map(function(period, span) month_count(period$start) %/% span * span, periods, spans)
  cell <- months[[1L]] * 1e5 + months[[2L]]
  first <- !duplicated(cell)
  if (all(first) && !anyNA(vapply(periods, `[[`, 1L, "span"))) {
    return(rows)
  }
  remarks$tell("The {format_count(length(cell))} rows were added up into
    {format_count(sum(first))} cells.")
  c(lapply(months, function(month) month_start(month[first])), list(c(
    rowsum(rows[[3L]], cell, reorder = FALSE)
  )))
}

frame_column <- function(data, name, arg, call) {
  values <- data_column(data, name, arg, "x", call)
  if (!is.atomic(values) || !is.null(dim(values))) {
    abort_input("Column {.val {name}} must hold one value a row.", call = call)
  }
  if (arg != "value" && anyNA(values)) {
    abort_input(
      "Column {.val {name}} is missing in {describe_places(which(is.na(values)), 'row')}.",
      call = call
    )
  }
  values
}

frame_amounts <- function(data, column, call) {
  values <- data[[column]]
  if (!is.null(dim(values)) || !(is.numeric(values) || all(is.na(values)))) {
    abort_input(c(
      "Column {.val {names(data[column])}} must hold amounts, but is {describe_value(values)}.",
      i = "For a row a cell, name the columns {.arg origin}, {.arg development} and {.arg value}."
    ), call = call)
  }
  as.double(values)
}

names_origins <- function(data) {
  first <- data[[1L]]
  heading <- names(data)[[1L]]
  titled <- matches(heading, "origin|year|accident|period|^(ay|uy|uwy)$") &&
    !grepl("[0-9]", heading)
  !is.numeric(first) || titled || (length(first) > 2L && isTRUE(all(diff(sort(first)) %in% 0:1)) &&
    length(unique(first)) > 2L)
}

wide_cells <- function(data, origin, call) {
  if (is.null(origin) && ncol(data) > 0L && names_origins(data)) origin <- names(data)[[1L]]
  labels <- if (is.null(origin)) rownames(data) else frame_column(data, origin, "origin", call)
  kept <- setdiff(seq_along(data), match(origin, names(data)))
  amounts <- lapply(kept, frame_amounts, data = data, call = call)
  cells <- matrix(
    as.double(unlist(amounts)), nrow(data), length(kept),
    dimnames = list(as_label(labels), names(data)[kept])
  )
  with_origin_heading(cells, origin)
}

# A heading such as "accident quarter" gives the period of origins that are only numbered.
with_origin_heading <- function(cells, heading) {
  period <- if (is.null(label_periods(rownames(cells)))) named_period(heading)
  if (isTRUE(period < 12)) with_calendar(cells, origin = period) else cells
}

# The distinct labels, in the order of time if they are periods.
in_order <- function(labels) {
  distinct <- sort(unique(labels), method = "radix")
  periods <- if (is.character(distinct) || is.factor(distinct)) label_periods(distinct)
  if (is.null(periods)) distinct else distinct[order(periods$start)]
}

# Text sorts "10" before "2", so the number in a label decides where each has its own.
development_levels <- function(values, call) {
  levels <- in_order(values)
  if (is.numeric(values) || !is.null(label_periods(levels))) {
    return(levels)
  }
  numbers <- suppressWarnings(as.double(gsub("^\\D+|\\D+$", "", as.character(levels))))
  if (!anyNA(numbers) && anyDuplicated(numbers) == 0L) {
    return(levels[order(numbers)])
  }
  if (!is.factor(values)) {
    abort_input(c(
      "The development periods {.val {as.character(levels)}} have no clear order.",
      i = "Give them as numbers, or as a factor with its levels in order."
    ), call = call)
  }
  levels
}

long_cells <- function(origin, development, amounts, others, call) {
  origins <- in_order(origin)
  ages <- development_levels(development, call)
  check_limit(max(length(origins), length(ages)), max_triangle_side,
    "The longer side of the triangle",
    call = call
  )
  cells <- matrix(
    NA_real_, length(origins), length(ages),
    dimnames = list(as_label(origins), as_label(ages))
  )
  places <- match(origin, origins) + (match(development, ages) - 1L) * length(origins)
  twice <- anyDuplicated(places)
  if (twice > 0L) {
    hint <- where_hint(others[which(places == places[twice])[1:2], , drop = FALSE])
    abort_input(c(
      "The cell at {describe_cells(cells, places[twice])} is given more than once, in
      {describe_places(which(places == places[twice]), 'row')}.",
      i = "{hint}"
    ), "triangle", call)
  }
  cells[places] <- amounts
  unknown <- places[is.na(amounts)]
  known_later <- col(cells)[unknown] < latest_ages(cells)[row(cells)[unknown]]
  `attr<-`(cells, "unlisted", if (!any(known_later)) TRUE)
}
