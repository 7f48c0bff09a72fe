# Claims triangles.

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
#'   they are `origin`, `development` (or `dev`) and `value`. Labels are sorted by their period or
#'   their number, or else by the levels of a factor.
#' * A **ledger** is a long data frame of increments. A cell with no row is 0, up to the latest
#'   diagonal. With `origin_period`, it may list single payments by their dates of loss and of
#'   payment, which are added up.
#'
#' Zeros in all the cells after the latest diagonal are taken as not observed. A message of class
#' `estrisk_message_triangle` tells of each such change.
#'
#' @section The calendar:
#' A triangle has a period for its origins, a period for its development, and a valuation date. They
#' decide how many columns make the one year of [reserve_se()] and of the capital, and the print
#' shows them. Unless you give them, they come from the triangle:
#' * **Origins** such as 2023, AY 2023, 2023H1, 2023Q1, 1Q23, 202303 or 2023-03-31 give their period
#'   and the valuation date. Financial years, such as 2023/24, give only the period, and so does a
#'   heading such as "accident quarter".
#' * **Ages** that rise by 3, 6 or 12 are months. Others may name their unit, as in "Q3" or "2
#'   years", or have it in a long table's heading. Ages 1, 2, 3 are in the period that puts the
#'   latest amounts on one diagonal: yearly origins whose rows shorten by four cells develop by the
#'   quarter.
#' * **Calendar periods** in place of ages, such as 2023 or 2023Q1, are counted from each origin.
#'   The origins may then run across the columns.
#'
#' Where nothing shows the periods, origins are years.
#'
#' @section Refusals:
#' These are errors: a cell given twice, an origin with no cell, and an increment of `NA` before an
#' observed one. So are a row or column of totals, a side longer than 1,000, a largest amount
#' outside 1e-75 to 1e75, and a positive one under 1e-120 times that.
#'
#' Cumulative amounts look incremental if over a third of their changes are falls, and the older
#' half of the origins have lost over half of their peaks. Incurred claims can do that too, so it is
#' a warning. But they come to rest, and increments do not. With 15 amounts or more, of which none
#' repeats the one before it, a loss of 30% is a warning and one of 70% an error.
#'
#' @param x A matrix or a data frame.
#' @param origin,development,value Names of columns of a data frame.
#' @param cumulative Whether the amounts are cumulative. Increments are added up.
#' @param allow_falling Whether to accept cumulative amounts that look incremental.
#' @param where A named list that picks one triangle of several, such as `list(lob = "motor")`.
#' @param origin_period,development_period `"year"`, `"half-year"`, `"quarter"` or `"month"`. `NULL`
#'   finds it from the triangle.
#' @param valuation The date of the latest amounts, or the period that ends then, such as
#'   `"2023-12-31"` or `2023`. If the origins are dated, later diagonals are left out. A date within
#'   the latest one keeps it, with a warning.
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
#' as_triangle(triangles$RAA, valuation = 1985)
#' @export
as_triangle <- function(x, ..., origin = NULL, development = NULL, value = NULL,
                        cumulative = TRUE, allow_falling = FALSE, where = NULL,
                        origin_period = NULL, development_period = NULL, valuation = NULL) {
  build_triangle(
    x, ...,
    origin = origin, development = development, value = value, cumulative = cumulative,
    allow_falling = allow_falling, where = where, origin_period = origin_period,
    development_period = development_period, valuation = valuation, arg = "x", call = environment()
  )
}

max_triangle_side <- 1000L

# A reader passes its own `remarks`. For it, a blank among increments is a period with no payment.
build_triangle <- function(x, ..., origin = NULL, development = NULL, value = NULL,
                           cumulative = TRUE, allow_falling = FALSE, where = NULL,
                           origin_period = NULL, development_period = NULL, valuation = NULL,
                           remarks = NULL, arg, call) {
  check_no_dots(..., call = call)
  check_class(x, c("matrix", "data.frame", "triangle", "table"), "a matrix or a data frame",
    arg = arg, call = call
  )
  check_flag(cumulative, call = call)
  check_flag(allow_falling, call = call)
  if (!is.null(where)) check_where(where, call)
  stated <- check_calendar(origin_period, development_period, valuation, call)
  made <- inherits(x, "estrisk_triangle")
  if (!cumulative && made) {
    abort_input(
      "{.arg {arg}} is cumulative already: leave {.arg cumulative} out.", "triangle", call
    )
  }
  from_file <- !is.null(remarks)
  remarks <- remarks %||% new_remarks("triangle")
  columns <- list(origin = origin, development = development, value = value)
  x <- as_cells(x, columns, where, if (!cumulative) stated, remarks, call)
  cells <- rlang::exec(with_calendar, labelled_cells(x, arg, call), !!!stated)
  nil <- if (isTRUE(attr(x, "unlisted"))) "tell" else if (from_file) "doubt"
  cells <- arranged_cells(cells, cumulative, nil, stated$valuation, remarks, call)
  if (!cumulative) {
    cells <- accumulate_cells(cells, call)
  } else if (!allow_falling && !made) {
    check_cumulative(cells, remarks, call)
  }
  if (!from_file) remarks$report()
  new_triangle(cells)
}

as_cells <- function(x, columns, where, bins, remarks, call) {
  if (is.data.frame(x)) {
    return(frame_cells(as.data.frame(x), columns, where, bins, remarks, call))
  }
  given <- names(Filter(Negate(is.null), c(columns, list(where = where))))
  if (length(given) > 0L) {
    abort_input("{.arg {given[1]}} applies only to a data frame.", call = call)
  }
  x
}

# `nil` is how to remark on increments that are absent and so taken as 0, or NULL to leave them.
arranged_cells <- function(cells, cumulative, nil, valuation, remarks, call) {
  check_finite_cells(cells, call)
  cells <- without_future_zeros(by_age(cells, cumulative, remarks, call), cumulative, remarks)
  fill <- !cumulative && !is.null(nil)
  if (fill) cells <- with_every_age(cells, remarks)
  if (fill || !is.null(valuation)) {
    cut <- up_to_valuation(cells, valuation, remarks, call)
    cells <- if (fill) with_nil_periods(cut$cells, cut$reached, remarks[[nil]]) else cut$cells
  }
  check_cells(cells, call)
  names(dimnames(cells)) <- c("origin", "development")
  # Only what the labels do not say is kept, so that equal triangles are identical.
  stated <- attr(cells, "calendar")
  headed <- if (!is.null(stated$heading) && is.null(labelled_period(colnames(cells)))) {
    labelled_period(colnames(cells), stated$heading)
  }
  if (!is.null(headed) && headed == triangle_calendar(cells, NULL)$development) headed <- NULL
  with_calendar(cells,
    development = stated$development %||% headed,
    valuation = stated$valuation %||% stated$last_column, heading = NULL, last_column = NULL
  )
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
    total <- labels[[side]][matches(labels[[side]], "^\\s*(grand )?totals?\\s*$")]
    if (length(total) > 0L) {
      abort_input(
        "The {side} {.val {total[1]}} would count its amounts twice: remove it.", "triangle", call
      )
    }
  }
  same_calendar(matrix(as.double(x), nrow(x), dimnames = labels), x)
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

# The last column that is TRUE in each row, or 0 if none is.
last_filled <- function(filled) max.col(cbind(TRUE, filled), "last") - 1L

# The column of each origin's latest cell, and that cell's position in the matrix.
latest_ages <- function(cells) max.col(!is.na(cells), "last")
latest_places <- function(cells, ages = latest_ages(cells)) {
  (ages - 1L) * nrow(cells) + seq_len(nrow(cells))
}

# The positions of unobserved cells that an observed one follows.
skipped_cells <- function(cells, ages = latest_ages(cells)) which(is.na(cells) & col(cells) < ages)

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

#' @export
print.estrisk_triangle <- function(x, ...) {
  print(x[, , drop = FALSE], na.print = "", ...)
  print_wrapped(describe_calendar(triangle_calendar(unclass(x))))
  invisible(x)
}
