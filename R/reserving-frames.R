# The matrix of cells in a wide or a long data frame. `columns` holds the names that the user gave.
frame_cells <- function(data, columns, call) {
  usual <- list(origin = "origin", development = c("development", "dev"), value = "value")
  found <- Map(function(given, usual) {
    given %||% if (any(usual %in% names(data))) intersect(usual, names(data))[[1L]]
  }, columns, usual)
  long <- !is.null(columns$development) || !is.null(columns$value) || all(lengths(found) > 0L)
  if (!long) {
    return(wide_cells(data, found$origin, call))
  }
  values <- lapply(names(found), function(arg) frame_column(data, found[[arg]], arg, call))
  long_cells(values[[1L]], values[[2L]], frame_amounts(data, found$value, call), call)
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
  titled <- grepl("origin|year|accident|period|^(ay|uy|uwy)$", heading, ignore.case = TRUE) &&
    !grepl("[0-9]", heading)
  !is.numeric(first) || titled || (length(first) > 2L && isTRUE(all(diff(sort(first)) %in% 0:1)) &&
    length(unique(first)) > 2L)
}

wide_cells <- function(data, origin, call) {
  if (is.null(origin) && ncol(data) > 0L && names_origins(data)) origin <- names(data)[[1L]]
  labels <- if (is.null(origin)) rownames(data) else frame_column(data, origin, "origin", call)
  kept <- setdiff(seq_along(data), match(origin, names(data)))
  amounts <- lapply(kept, frame_amounts, data = data, call = call)
  matrix(
    as.double(unlist(amounts)), nrow(data), length(kept),
    dimnames = list(as.character(labels), names(data)[kept])
  )
}

# Text sorts "10" before "2", so the number in a label decides where each has its own.
development_levels <- function(values, call) {
  levels <- sort(unique(values))
  if (is.numeric(values)) {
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

long_cells <- function(origin, development, amounts, call) {
  origins <- sort(unique(origin), method = "radix")
  ages <- development_levels(development, call)
  check_limit(max(length(origins), length(ages)), max_triangle_side,
    "The longer side of the triangle",
    call = call
  )
  cells <- matrix(
    NA_real_, length(origins), length(ages),
    dimnames = list(as.character(origins), as.character(ages))
  )
  places <- match(origin, origins) + (match(development, ages) - 1L) * length(origins)
  twice <- anyDuplicated(places)
  if (twice > 0L) {
    abort_input(c(
      "The cell at {describe_cells(cells, places[twice])} is given more than once, in
      {describe_places(which(places == places[twice]), 'row')}.",
      i = "Keep one company and line of business, or add the rows up first."
    ), "triangle", call)
  }
  cells[places] <- amounts
  cells
}
