# Lives whose covariates are equal share a cell, and a row of the design.

# The name of a column, or the values themselves.
life_values <- function(x, data, data_arg, arg = caller_arg(x), call = caller_env()) {
  if (is.character(x)) data_column(data, x, arg, data_arg, call) else x
}

check_ages <- function(x, arg = caller_arg(x), call = caller_env()) {
  check_numbers(x, arg = arg, call = call)
  if (min(x) < 0 || max(x) > 130) {
    hint <- if (max(x) > 130) {
      paste("They look like", if (max(x) > 130 * 12) "days" else "months", "but must be years.")
    }
    check_each(x, x >= 0 & x <= 130, "ages from 0 to 130", hint, arg, call)
  }
}

# Numbers the distinct rows of a list of vectors and matrices, in order of appearance.
number_rows <- function(columns, count) {
  cell <- rep(1L, count)
  for (column in columns) {
    for (j in seq_len(NCOL(column))) {
      values <- if (is.matrix(column)) column[, j] else unclass(column)
      code <- match(values, unique(values))
      if (max(cell) > 1L) {
        code <- code + (cell - 1) * max(code)
        code <- match(code, unique(code))
      }
      cell <- code
    }
  }
  cell
}

# Each life's `cell`, and the cells' designs for the `level` and the `slope`.
group_lives <- function(predictors, data, arg, call = caller_env()) {
  frames <- lapply(predictors, function(predictor) {
    absent <- setdiff(predictor$variables, names(data))
    if (length(absent) > 0L) {
      abort_input(c(
        "{.arg {arg}} lacks the covariate{?s} {.val {absent}}.",
        i = if (length(data) > 0L) "Its columns are {.val {names(data)}}."
      ), call = call)
    }
    predictor_frame(predictor, data, arg, call)
  })
  group_frames(frames, lapply(predictors, `[[`, "contrasts"), nrow(data), arg, call)
}

group_frames <- function(frames, contrasts, count, arg, call) {
  columns <- do.call(c, unname(lapply(frames, as.list)))
  columns <- columns[!duplicated(names(columns))]
  if (anyNA(columns, recursive = TRUE)) {
    rows <- which(!do.call(stats::complete.cases, unname(columns)))
    abort_input(
      "The covariates of {.arg {arg}} are missing in {describe_places(rows, 'row')}.", call = call
    )
  }
  cell <- number_rows(columns, count)
  first <- which(!duplicated(cell))
  design <- function(role) {
    frame <- frames[[role]]
    if (is.null(frame)) {
      return(cbind("(Intercept)" = rep(1, length(first))))
    }
    covariate_matrix(
      attr(frame, "terms"), frame[first, , drop = FALSE], contrasts[[role]], arg, call, first
    )
  }
  list(cell = cell, level = design("level"), slope = design("slope"))
}

#' Ages from dates
#'
#' Turns the dates of a scheme's records into the ages that [fit_mortality()] takes. A year is
#' 365.25 days, so an age is \eqn{(date - birth) / 365.25}. A life is observed from `entry` until
#' `exit` or an earlier death.
#'
#' @param birth,entry,exit Dates, or text such as `"1950-03-31"`. One date serves for all lives.
#' @param death The date of death, or `NA`. A death after `exit` is not observed, and `exit` may be
#'   `NA` for a life that died.
#' @return A data frame with the ages `enter` and `exit`, and `event`, which is `TRUE` for a death.
#' @inherit fit_mortality references
#' @examples
#' exposure_ages(
#'   birth = c("1940-05-01", "1935-11-20"), entry = "2010-01-01", death = c(NA, "2014-07-09"),
#'   exit = "2020-01-01"
#' )
#' @export
exposure_ages <- function(birth, entry, death = NA, exit) {
  call <- environment()
  if (missing(birth) || missing(entry) || missing(exit)) {
    abort_input("{.arg birth}, {.arg entry} and {.arg exit} are all needed.")
  }
  days <- list(birth = birth, entry = entry, death = death, exit = exit)
  days <- Map(day_numbers, days, names(days), list(call))
  days <- lapply(days, rep_len, common_length(days))
  end <- pmin(days$death, days$exit, na.rm = TRUE)
  refuse_rows(is.na(days$birth + days$entry + end), "A date of birth, entry or exit is missing")
  refuse_rows(days$entry < days$birth, "Entry comes before birth")
  refuse_rows(end < days$entry, "Death or exit comes before entry")
  as_table(data.frame(
    enter = (days$entry - days$birth) / 365.25, exit = (end - days$birth) / 365.25,
    event = !is.na(days$death) & days$death == end
  ))
}

day_numbers <- function(x, arg, call) {
  if (inherits(x, "POSIXt")) x <- format(x, "%Y-%m-%d")
  if (is.factor(x) || (is.logical(x) && all(is.na(x)))) x <- as.character(x)
  if (is.character(x)) {
    dates <- as.Date(ifelse(grepl("^\\d{4}-\\d\\d?-\\d\\d?$", x), x, NA_character_), "%Y-%m-%d")
    check_each(x, !is.na(dates) | is.na(x) | x == "", "dates such as 1950-03-31", NULL, arg, call)
    x <- dates
  }
  check_class(x, "Date", "dates", arg, call)
  as.double(x)
}

refuse_rows <- function(wrong, what, hint = NULL, call = caller_env()) {
  if (any(wrong)) {
    abort_input(c("{what} in {describe_places(which(wrong), 'row')}.", i = hint), call = call)
  }
}
