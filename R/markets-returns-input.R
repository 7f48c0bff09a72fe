# Turns a vector, matrix, ts, zoo, xts or data frame of returns into list(values, dates). `values`
# is a double matrix with a named column for each asset. `dates` is rising Date or POSIXct, or NULL.
as_returns <- function(x, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  returns <- as_dated_columns(x, arg, call)
  check_not_prices(returns$values, arg, call)
  if (max(-min(returns$values), max(returns$values)) > max_return_size) {
    abort_input("{.arg {arg}} must be at most 1e50 in size. Change its unit.", call = call)
  }
  returns
}

# Within this size, no squared distance from a mean in standard deviations overflows.
max_return_size <- 1e50

check_return_range <- function(least, most, arg, call = caller_env()) {
  if (most - least < 1 / max_return_size) {
    abort_input("{.arg {arg}} varies by less than 1e-50. Change its unit.", "fit", call)
  }
}

# The same for any finite numbers, prices included.
as_dated_columns <- function(x, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  if (rlang::is_missing(x)) check_numbers(x, arg = arg, call = call)
  table <- if (is.data.frame(x)) {
    columns_of_frame(x, arg, call)
  } else if (inherits(x, "zoo")) {
    columns_of_zoo(x, call)
  } else {
    list(values = x, time = dates_of_labels(if (is.matrix(x)) rownames(x) else names(x)))
  }
  values <- as_named_columns(table$values, arg, call)
  check_rising_dates(table$time, arg, call)
  check_complete_columns(values, table$time, arg, call)
  list(values = values, dates = if (!is.numeric(table$time)) table$time)
}

# Unlike as_time(), this keeps the time of day. NULL if x holds no dates.
as_dates <- function(x) {
  if (inherits(x, "POSIXt")) {
    as.POSIXct(x)
  } else if (inherits(x, "Date")) {
    .Date(as.double(x))
  } else if (inherits(x, c("yearmon", "yearqtr"))) {
    months <- round(12 * unclass(x))
    as.Date(ISOdate(months %/% 12, months %% 12 + 1, 1))
  } else {
    as_time(x)
  }
}

# The first label spares a search through millions that are not dates.
dates_of_labels <- function(labels) if (!is.null(as_time(labels[1L]))) as_time(labels)

columns_of_zoo <- function(x, call) {
  check_suggested(intersect(c("zoo", "xts"), class(x)), "to read this series", call)
  index <- zoo::index(x)
  list(values = zoo::coredata(x), time = as_dates(index) %||% if (is.numeric(index)) index)
}

columns_of_frame <- function(x, arg, call) {
  columns <- as.list(x)
  times <- lapply(columns, as_dates)
  is_time <- !vapply(times, is.null, NA)
  is_number <- vapply(columns, function(column) is.numeric(column) && NCOL(column) == 1L, NA)
  if (!any(is_time)) {
    times <- columns
    is_time <- is_number & is_among(names(columns), "year")
  }
  others <- names(columns)[!is_time & !is_number]
  if (length(others) > 0L || sum(is_time) > 1L || all(is_time)) {
    abort_input(c(
      "{.arg {arg}} must have a numeric column for each series, and at most one column of dates.",
      x = if (length(others) > 0L) "Neither numbers nor dates: {.val {others}}.",
      x = if (sum(is_time) > 1L) "Dates: {.val {names(columns)[is_time]}}.",
      i = "Select the columns. Dates must be of class {.cls Date}, or text like 1982-01-31."
    ), call = call)
  }
  values <- unlist(columns[!is_time], use.names = FALSE)
  dim(values) <- c(nrow(x), sum(!is_time))
  colnames(values) <- names(columns)[!is_time]
  labels <- attr(x, "row.names")
  list(values = values, time = if (any(is_time)) times[is_time][[1L]] else dates_of_labels(labels))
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

check_rising_dates <- function(time, arg, call) {
  ticks <- as.double(time)
  if (!is.finite(sum(ticks))) {
    check_each(time, is.finite(ticks), "dated in every row", arg = arg, call = call)
  }
  if (!is.unsorted(ticks, strictly = TRUE)) {
    return(invisible())
  }
  if (anyDuplicated(ticks) > 0L) {
    abort_input(c(
      "{.arg {arg}} repeats the {describe_places(unique(time[duplicated(ticks)]), 'date')}.",
      i = "Keep one row for each date, and give each series a column of its own."
    ), call = call)
  }
  falls <- which(diff(ticks) < 0) + 1L
  abort_input(c(
    if (length(falls) == length(ticks) - 1L) {
      "The dates of {.arg {arg}} run newest first."
    } else {
      "The dates of {.arg {arg}} go backwards at {describe_places(falls, 'row')}."
    },
    i = "Sort the rows oldest first, and do so before you turn prices into returns."
  ), call = call)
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

# No asset gains in every period and by 50% on average, but nearly every price does so if it is read
# as a return. Cash, whose returns are positive and small, passes.
check_not_prices <- function(values, arg, call) {
  opening <- values[seq_len(min(nrow(values), 64L)), , drop = FALSE]
  priced <- Filter(function(column) {
    series <- values[, column]
    min(series) > 0 && mean(series) > 0.5
  }, which(colSums(opening <= 0) == 0))
  if (length(priced) > 0L) {
    abort_input(c(
      "{.arg {arg}} must hold returns, but looks like prices.",
      x = paste0(
        if (ncol(values) > 1L) "In {.val {names(priced)}} the" else "The",
        " values are all positive, and average more than 0.5."
      ),
      i = "Turn prices {.code p} into returns with {.code expm1(diff(log(p)))}.",
      i = decimal_return_hint
    ), call = call)
  }
}

# A holding cannot lose more than itself, and does not double in most periods. This only warns,
# since log returns and the returns of short positions can pass -1.
warn_per_cent_returns <- function(values, arg) {
  if (min(values) >= -1 && max(values) <= 1) {
    return(invisible())
  }
  suspect <- colnames(values)[colSums(values < -1) > 0 | colMeans(abs(values) > 1) > 0.5]
  if (length(suspect) > 0L) {
    warn(c(
      "{.arg {arg}} may be in per cent, but is read as decimals.",
      x = paste(
        if (ncol(values) > 1L) "In {.val {suspect}} a" else "A",
        "loss exceeds 100%, or most gains do."
      ),
      i = decimal_return_hint
    ), "per_cent")
  }
}

# The same for a model, whose `spread` is a standard deviation or a scale.
warn_per_cent_moments <- function(mean, spread) {
  if (any(abs(mean) > 1) || any(spread > 2)) {
    warn(c(
      "These returns may be in per cent, but are read as decimals.",
      x = "A mean exceeds 100% in size, or a spread exceeds 200%.",
      i = decimal_return_hint
    ), "per_cent")
  }
}
