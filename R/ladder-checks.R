# What a triangle's amounts must be like.

check_finite_cells <- function(cells, call) {
  broken <- which(is.infinite(cells) | is.nan(cells))
  if (length(broken) > 0L) {
    abort_input(c(
      "The amount at {describe_cells(cells, broken)} is {cells[broken[1]]}.",
      i = "Mark a cell that is not observed with {.code NA}."
    ), "triangle", call)
  }
}

check_cells <- function(cells, call) {
  if (ncol(cells) < 2L) abort_input("A triangle needs at least 2 ages.", "triangle", call)
  empty <- which(.rowSums(!is.na(cells), nrow(cells), ncol(cells)) == 0)
  if (length(empty) > 0L) {
    abort_input(c(
      "There is no amount at {describe_cells(cells, empty[1])} or later.",
      i = "Remove that origin."
    ), "triangle", call)
  }
  check_cell_sizes(cells, call)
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

# Incurred amounts can fall as far as increments do, but they come to rest and so repeat themselves.
check_rising <- function(cells, remarks, call) {
  changes <- cells[, -1L] - cells[, -ncol(cells)]
  falls <- which(changes < 0)
  if (3L * length(falls) <= sum(changes != 0, na.rm = TRUE)) {
    return(invisible())
  }
  ages <- latest_ages(cells)
  older <- ages >= stats::median(ages)
  peaks <- apply(cells[older, , drop = FALSE], 1L, max, na.rm = TRUE)
  kept <- sum(cells[latest_places(cells, ages)[older]]) / sum(peaks)
  rests <- sum(changes == 0 & cells[, -1L] != 0, na.rm = TRUE)
  restless <- rests == 0L && sum(cells != 0, na.rm = TRUE) >= 15L
  if (sum(peaks) <= 0 || kept >= if (restless) 0.7 else 0.5) {
    return(invisible())
  }
  if (restless && kept < 0.3) {
    abort_input(c(
      "The amounts look incremental: they fall at {describe_cells(cells, falls + nrow(cells))}.",
      i = "If they are, set {.code cumulative = FALSE}.",
      i = "If they are cumulative, set {.code allow_falling = TRUE}."
    ), "triangle", call)
  }
  remarks$doubt(
    "The amounts were taken as cumulative, though the older origins have lost
    {format_percent(1 - kept, 2L)} of their peaks. If they are increments, set
    {.code cumulative = FALSE}. If they are cumulative, {.code allow_falling = TRUE} ends this
    warning."
  )
}

are_link_ratios <- function(cells) {
  late <- cells[, -seq_len(ncol(cells) %/% 2L)]
  falling <- mean(cells[, -1L] < cells[, -ncol(cells)], na.rm = TRUE) > 0.6
  isTRUE(falling) && all(late > 0.9 & late < 1.3, na.rm = TRUE)
}

check_cumulative <- function(cells, remarks, call) {
  if (are_link_ratios(cells)) {
    remarks$doubt(
      "The cells fall towards 1, as link ratios do, but were taken as amounts. A triangle
      must hold the claims themselves."
    )
  } else {
    check_rising(cells, remarks, call)
  }
}
