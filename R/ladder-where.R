# Picking one triangle out of a table that holds several.

check_where <- function(where, call) {
  single <- function(value) is.atomic(value) && length(value) == 1L && !is.na(value)
  if (!is.vector(where) || !rlang::is_named(where) || !all(vapply(where, single, NA))) {
    abort_input(
      "{.arg where} must give one value for each column that it names, as in
      {.code list(lob = \"motor\")}.",
      call = call
    )
  }
}

# `columns` holds the column that each element of `where` names. Letter case does not count, and
# neither does the way in which a number is written.
rows_where <- function(columns, where, call) {
  kept <- TRUE
  for (i in seq_along(where)) {
    text <- as_label(columns[[i]])
    present <- unique(text[kept])
    wanted <- as_label(where[[i]])
    numbers <- suppressWarnings(as.double(c(wanted, present)))
    same <- if (wanted %in% present) wanted else present[which(is_among(present, wanted))]
    if (length(same) == 0L) same <- present[which(numbers[-1L] == numbers[[1L]])]
    if (length(same) == 0L) {
      abort_input(c(
        "{.arg where} asks for {.val {wanted}} in {.val {names(where)[i]}}, which no row has.",
        i = "There are {.val {cli::cli_vec(present, list('vec-trunc' = 10L))}}."
      ), "triangle", call)
    }
    kept <- kept & text %in% same
  }
  which(kept)
}

# The remedy for a cell that is given twice. `others` holds the remaining columns of two such rows.
where_hint <- function(others, noun = "triangles") {
  others <- lapply(others, as_label)
  differ <- Filter(function(pair) !identical(pair[[1L]], pair[[2L]]), others)
  worded <- vapply(differ, function(pair) anyNA(suppressWarnings(as.double(pair))), NA)
  chosen <- differ[order(!worded)]
  if (length(chosen) == 0L) {
    return("Keep one company and line of business, or add the rows up first.")
  }
  name <- names(chosen)[[1L]]
  if (make.names(name) != name) name <- describe_value(name)
  paste0(
    "If the table holds several ", noun, ", choose one, as with `where = list(", name, " = ",
    describe_value(chosen[[1L]][[1L]]), ")`."
  )
}
