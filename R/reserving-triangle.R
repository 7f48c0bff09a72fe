#' Claims triangles
#'
#' Turns claims by origin and development period into a cumulative triangle. From the increments
#' \eqn{X_{ik}} of origin \eqn{i}, its cells are \eqn{C_{ij} = \sum_{k \le j} X_{ik}}.
#'
#' @section Layouts:
#' * A **matrix**, or a `triangle` of the package ChainLadder, has a row for each origin and a
#'   column for each development period, in order. `NA` marks a cell that is not observed.
#' * A **wide data frame** is the same. Its first column names the origins if it does not hold
#'   numbers, has a heading such as `origin` or `year`, or counts up in ones. Otherwise name that
#'   column with `origin`.
#' * A **long data frame** has a row for each cell, in any order. Name its three columns, unless
#'   they are `origin`, `development` (or `dev`) and `value`. Development is the age of the origin,
#'   not the calendar period. Its labels are sorted by the number in each, or else by the levels of
#'   a factor.
#'
#' @section Refusals:
#' These are errors: a cell given twice, an origin with no cell, zeros in all the future cells, and
#' a missing increment before an observed one. So are cumulative amounts that look incremental: over
#' a third of their changes are falls, and the older half of the origins have lost over half of
#' their peaks. So are a row or column of totals, a side longer than 1,000, a largest amount
#' outside 1e-75 to 1e75, and a positive one under 1e-120 times that.
#'
#' @param x A matrix or a data frame.
#' @param origin,development,value Names of columns of a data frame.
#' @param cumulative Whether the amounts are cumulative. Increments are added up.
#' @param allow_falling Whether to accept cumulative amounts that look incremental.
#' @param ... Must be empty.
#' @return A matrix of cumulative amounts, of class `estrisk_triangle`.
#' @seealso [fit_chain_ladder()], [triangles]
#' @inherit fit_chain_ladder references
#' @examples
#' paid <- data.frame(
#'   year = c(2021, 2021, 2021, 2022, 2022, 2023), lag = c(1, 2, 3, 1, 2, 1),
#'   amount = c(100, 60, 10, 110, 75, 125)
#' )
#' as_triangle(paid, origin = "year", development = "lag", value = "amount", cumulative = FALSE)
#' @export
as_triangle <- function(x, ..., origin = NULL, development = NULL, value = NULL,
                        cumulative = TRUE, allow_falling = FALSE) {
  build_triangle(
    x, ...,
    origin = origin, development = development, value = value, cumulative = cumulative,
    allow_falling = allow_falling, arg = "x", call = environment()
  )
}

max_triangle_side <- 1000L

build_triangle <- function(x, ..., origin = NULL, development = NULL, value = NULL,
                           cumulative = TRUE, allow_falling = FALSE, arg, call) {
  check_no_dots(..., call = call)
  check_class(x, c("matrix", "data.frame", "triangle", "table"), "a matrix or a data frame",
    arg = arg, call = call
  )
  check_flag(cumulative, call = call)
  check_flag(allow_falling, call = call)
  if (!cumulative && inherits(x, "estrisk_triangle")) {
    abort_input(
      "{.arg {arg}} is cumulative already: leave {.arg cumulative} out.", "triangle", call
    )
  }
  accepted <- allow_falling || inherits(x, "estrisk_triangle")
  columns <- list(origin = origin, development = development, value = value)
  given <- names(Filter(Negate(is.null), columns))
  if (is.data.frame(x)) {
    x <- frame_cells(as.data.frame(x), columns, call)
  } else if (length(given) > 0L) {
    abort_input("{.arg {given[1]}} applies only to a data frame.", call = call)
  }
  cells <- labelled_cells(x, arg, call)
  check_cells(cells, call)
  if (!cumulative) {
    cells <- accumulate_cells(cells, call)
  } else if (!accepted) {
    check_rising(cells, call)
  }
  new_triangle(cells)
}

new_triangle <- function(cells) `class<-`(cells, c("estrisk_triangle", "matrix", "array"))

labelled_cells <- function(x, arg, call) {
  if (!is.numeric(x) || length(dim(x)) != 2L) {
    abort_input("{.arg {arg}} must hold numbers, in rows and columns.", call = call)
  }
  if (min(dim(x)) < 2L) {
    abort_input(
      "A triangle needs at least 2 origins and 2 development periods, but has {nrow(x)} and
      {ncol(x)}.",
      call = call
    )
  }
  check_limit(max(dim(x)), max_triangle_side, "The longer side of the triangle", call)
  labels <- list(
    origin = rownames(x) %||% as.character(seq_len(nrow(x))),
    development = colnames(x) %||% as.character(seq_len(ncol(x)))
  )
  for (side in names(labels)) {
    twice <- anyDuplicated(labels[[side]])
    if (twice > 0L) {
      abort_input(c(
        "The cells of {side} {.val {labels[[side]][twice]}} are given twice.",
        i = "For a row a cell, name the columns {.arg origin}, {.arg development} and {.arg value}."
      ), "triangle", call)
    }
    total <- grep("^\\s*(grand )?totals?\\s*$", labels[[side]], ignore.case = TRUE, value = TRUE)
    if (length(total) > 0L) {
      abort_input(
        "The {side} {.val {total[1]}} would count its amounts twice: remove it.", "triangle", call
      )
    }
  }
  matrix(as.double(x), nrow(x), dimnames = labels)
}

# Names the cell at a position in the matrix, and counts any further ones.
describe_cells <- function(cells, places) {
  at <- arrayInd(places[[1L]], dim(cells))
  paste0(
    "origin ", describe_value(rownames(cells)[[at[[1L]]]]),
    ", development ", describe_value(colnames(cells)[[at[[2L]]]]),
    if (length(places) > 1L) paste0(" (and ", format_count(length(places) - 1L), " more)")
  )
}

# The column of each origin's latest cell, and that cell's position in the matrix.
latest_ages <- function(cells) max.col(!is.na(cells), "last")
latest_places <- function(cells, ages = latest_ages(cells)) {
  (ages - 1L) * nrow(cells) + seq_len(nrow(cells))
}

# The positions of unobserved cells that an observed one follows.
skipped_cells <- function(cells, ages = latest_ages(cells)) which(is.na(cells) & col(cells) < ages)

check_cells <- function(cells, call) {
  broken <- which(is.infinite(cells) | is.nan(cells))
  if (length(broken) > 0L) {
    abort_input(c(
      "The amount at {describe_cells(cells, broken)} is {cells[broken[1]]}.",
      i = "Mark a cell that is not observed with {.code NA}."
    ), "triangle", call)
  }
  empty <- which(.rowSums(!is.na(cells), nrow(cells), ncol(cells)) == 0)
  if (length(empty) > 0L) {
    abort_input(c(
      "There is no amount at {describe_cells(cells, empty[1])} or later.",
      i = "Remove that origin."
    ), "triangle", call)
  }
  check_cell_sizes(cells, call)
  if (!anyNA(cells)) {
    beyond <- row(cells) + col(cells) - max(dim(cells)) - 1L
    if (all(cells[beyond > 0L] == 0) && any(cells[beyond == 0L & col(cells) < ncol(cells)] != 0)) {
      abort_input(c(
        "All future cells are 0, as at {describe_cells(cells, which(beyond > 0L))}.",
        i = "Mark a cell that is not observed with {.code NA}."
      ), "triangle", call)
    }
  }
}

# Skewness needs the cubes of amounts, which must neither overflow nor underflow.
check_cell_sizes <- function(cells, call) {
  place <- which.max(abs(cells))
  size <- abs(cells[[place]])
  if (size > 1e75 || (size > 0 && size < 1e-75)) {
    abort_input(c(
      "The largest amount must be from 1e-75 to 1e75 in size, but is {cells[place]}, at
      {describe_cells(cells, place)}.",
      i = "Correct it, or change the currency unit."
    ), c("limit", "triangle"), call)
  }
  specks <- which(cells > 0 & cells < 1e-120 * size)
  if (length(specks) > 0L) {
    abort_input(c(
      "The amount at {describe_cells(cells, specks)} is under 1e-120 times the largest.",
      i = "Correct it, or give it as 0."
    ), c("limit", "triangle"), call)
  }
}

accumulate_cells <- function(cells, call) {
  # Periods that are evenly spaced but for a wider gap have lost a whole column.
  gaps <- diff(suppressWarnings(as.double(colnames(cells))))
  if (!anyNA(gaps) && sum(gaps == min(gaps)) > length(gaps) / 2 && any(gaps > 1.9 * min(gaps))) {
    abort_input(c(
      "No increment is given just after development {.val {colnames(cells)[which.max(gaps)]}}.",
      i = "If nothing was paid, give it as 0. If periods differ in length, number them 1, 2, ..."
    ), "triangle", call)
  }
  skipped <- skipped_cells(cells)
  if (length(skipped) > 0L) {
    abort_input(c(
      "The increment at {describe_cells(cells, skipped)} is missing, so later totals are unknown.",
      i = "If nothing was paid, give it as 0."
    ), "triangle", call)
  }
  for (j in seq_len(ncol(cells))[-1L]) {
    total <- cells[, j - 1L] + cells[, j]
    # A payment that is reversed in parts must leave 0, not its rounding error.
    cells[, j] <- total * (abs(total) > 1e-13 * abs(cells[, j]))
  }
  cells
}

check_rising <- function(cells, call) {
  changes <- cells[, -1L] - cells[, -ncol(cells)]
  falls <- which(changes < 0)
  if (3L * length(falls) <= sum(changes != 0, na.rm = TRUE)) {
    return(invisible())
  }
  ages <- latest_ages(cells)
  older <- ages >= stats::median(ages)
  peaks <- apply(cells[older, , drop = FALSE], 1L, max, na.rm = TRUE)
  if (sum(peaks) > max(0, 2 * sum(cells[latest_places(cells, ages)[older]]))) {
    abort_input(c(
      "The amounts look incremental: they fall at {describe_cells(cells, falls + nrow(cells))}.",
      i = "If they are, set {.code cumulative = FALSE}.",
      i = "If they are cumulative, set {.code allow_falling = TRUE}."
    ), "triangle", call)
  }
}

#' @export
print.estrisk_triangle <- function(x, ...) {
  print(x[, , drop = FALSE], na.print = "", ...)
  invisible(x)
}
