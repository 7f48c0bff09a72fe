# Several series on shared dates.

# Turns a vector, matrix, ts, zoo, xts or data frame of finite numbers into list(values, dates),
# oldest first. `values` is a double matrix with a named column for each series. `dates` is Date or
# POSIXct, or NULL.
as_dated_columns <- function(x, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  table <- split_dated(x, arg, call, several = TRUE)
  values <- as_named_columns(table$values, arg, call)
  time <- table$time
  check_complete_columns(values, time, arg, call)
  ticks <- as.double(time)
  if (!is.finite(sum(ticks))) {
    check_each(time, is.finite(ticks), "dated in every row", arg = arg, call = call)
  }
  if (is.unsorted(ticks, strictly = TRUE)) {
    check_distinct_dates(time, arg, call)
    values <- values[order(ticks), , drop = FALSE]
    time <- time[order(ticks)]
  }
  list(values = values, dates = if (!is.numeric(time)) time)
}

check_distinct_dates <- function(time, arg, call) {
  if (anyDuplicated(time) > 0L) {
    abort_input(c(
      "{.arg {arg}} repeats the {describe_places(unique(time[duplicated(time)]), 'date')}.",
      i = "Keep one row for each date, and give each series a column of its own."
    ), call = call)
  }
}

as_named_columns <- function(values, arg, call) {
  if (!is.numeric(values) || length(values) == 0L || length(dim(values)) > 2L) {
    abort_input(
      "{.arg {arg}} must be a numeric vector, matrix, data frame or time series with at least one
      value, but is {describe_value(values)}.",
      call = call
    )
  }
  size <- c(NROW(values), NCOL(values))
  labels <- (if (is.matrix(values)) colnames(values)) %||% character(size[[2L]])
  unnamed <- is.na(labels) | !nzchar(labels)
  labels[unnamed] <- paste("asset", which(unnamed))
  if (anyDuplicated(labels) > 0L) {
    abort_input(
      "Each column of {.arg {arg}} needs a name of its own: rename
      {.val {unique(labels[duplicated(labels)])}}.",
      call = call
    )
  }
  shape <- list(dim = size, dimnames = list(NULL, labels))
  if (!identical(attributes(values), shape)) attributes(values) <- shape
  if (!is.double(values)) storage.mode(values) <- "double"
  values
}

check_complete_columns <- function(values, time, arg, call) {
  # A finite sum settles it without a matrix of flags.
  column <- if (!is.finite(sum(values))) which(colSums(!is.finite(values)) > 0)
  if (length(column) == 0L) {
    return(invisible())
  }
  first <- values[, column[[1L]]]
  missing <- anyNA(first)
  rows <- which(if (missing) is.na(first) else is.infinite(first))
  if (!is.null(time)) {
    shown <- utils::head(seq_along(rows), 5L)
    rows[shown] <- paste0(rows[shown], " (", format(time[rows[shown]]), ")")
  }
  abort_input(c(
    paste0(
      "{.arg {arg}} has ", if (missing) "missing" else "infinite", " values ",
      if (ncol(values) > 1L) "in column {.val {names(column)[[1L]]}} ",
      "at {describe_places(rows, 'row')}."
    ),
    x = if (length(column) > 1L) "Other columns with gaps: {.val {names(column)[-1L]}}.",
    i = "Drop those rows, or select a stretch without gaps."
  ), call = call)
}
