# The ranges of a family's parameters, and named values of them.

# How each range is mapped on to the whole line, with the derivative of the way back.
parameter_ranges <- list(
  real = list(to = identity, from = identity, slope = function(x) 1 + 0 * x, ends = c(-Inf, Inf)),
  positive = list(to = log, from = exp, slope = identity, ends = c(0, Inf)),
  unit = list(
    to = function(x) stats::qlogis(x), from = function(x) stats::plogis(x),
    slope = function(x) x * (1 - x), ends = c(0, 1)
  )
)

# Applies one of those maps to each column of a matrix.
map_ranges <- function(values, ranges, map) {
  for (j in which(ranges != "real" | map == "slope")) {
    values[, j] <- parameter_ranges[[ranges[[j]]]][[map]](values[, j])
  }
  values
}

# A matrix of flags. With `ends`, a finite end of a range counts as inside it.
outside_range <- function(values, ranges, ends = FALSE) {
  bounds <- vapply(parameter_ranges[ranges], `[[`, c(0, 0), "ends")
  values <- t(values)
  on_end <- if (ends) FALSE else values == bounds[1L, ] | values == bounds[2L, ]
  t(!is.finite(values) | values < bounds[1L, ] | values > bounds[2L, ] | on_end)
}

check_ranges <- function(parameters, call) {
  example <- "For example: {.code c(mu = \"real\", sigma = \"positive\")}."
  labels <- if (!rlang::is_missing(parameters) && is.character(parameters)) {
    rlang::names2(parameters)
  }
  if (length(labels) == 0L || !all(nzchar(labels)) || anyDuplicated(labels) > 0L) {
    abort_family(
      c("{.arg parameters} must give each parameter a name of its own, and a range.", i = example),
      call
    )
  }
  check_limit(length(labels), 100L, "The number of parameters", call)
  unknown <- labels[!parameters %in% names(parameter_ranges)]
  if (length(unknown) > 0L) {
    abort_family(c(
      "In {.arg parameters}, the range of {.field {unknown}} must be
      {.or {.val {names(parameter_ranges)}}}.",
      i = example
    ), call)
  }
}

# Named numbers for all parameters, in their order. Unless `whole`, some may be absent.
starting_values <- function(family, data, fixed, call, whole = TRUE) {
  ranges <- family$parameters
  start <- family$start %||% c(real = 0, positive = 1, unit = 0.5)[ranges]
  if (is.null(family$start)) names(start) <- names(ranges)
  if (is.function(start)) start <- try_part("start", start(data), call)
  start <- named_values(start, ranges, "start", call)
  start[names(fixed)] <- fixed
  absent <- setdiff(names(ranges), names(start))
  if (whole && length(absent) > 0L) abort_family("{.arg start} lacks {.field {absent}}.", call)
  check_in_range(start[setdiff(names(start), names(fixed))], ranges, "start", call)
  start[intersect(names(ranges), names(start))]
}

named_values <- function(values, ranges, arg, call) {
  if (is.list(values) && all(lengths(values) == 1L)) values <- unlist(lapply(values, unname))
  if (!is.numeric(values)) {
    abort_family("{.arg {arg}} must give named numbers, not {describe_value(values)}.", call)
  }
  if (is.null(names(values)) && length(values) == length(ranges)) names(values) <- names(ranges)
  # c(scale = quantile(x, 0.5)) is named "scale.50%".
  labels <- rlang::names2(values)
  labels <- ifelse(labels %in% names(ranges), labels, sub("\\..*", "", labels))
  if (!all(labels %in% names(ranges)) || anyDuplicated(labels) > 0L) {
    abort_family(
      "The names of {.arg {arg}} must be among the parameters {.field {names(ranges)}}, once each.",
      call
    )
  }
  stats::setNames(as.double(values), labels)
}

check_in_range <- function(values, ranges, arg, call, ends = FALSE) {
  wrong <- names(values)[
    if (length(values) > 0L) outside_range(t(values), ranges[names(values)], ends)
  ]
  if (length(wrong) > 0L) {
    name <- wrong[[1L]]
    abort_family(
      "{.arg {arg}} gives {.field {name}} the value {describe_value(values[[name]])}, but its range
      is {.val {ranges[[name]]}}.",
      call
    )
  }
}

check_fixed <- function(fixed, ranges, call) {
  if (is.null(fixed) || (is.numeric(fixed) && length(fixed) == 0L)) {
    return(NULL)
  }
  if (is.null(names(fixed))) abort_input("{.arg fixed} must name its parameters.", call = call)
  fixed <- named_values(fixed, ranges, "fixed", call)
  check_in_range(fixed, ranges, "fixed", call, ends = TRUE)
  if (length(fixed) == length(ranges)) {
    abort_input("{.arg fixed} holds every parameter, which leaves none to estimate.", call = call)
  }
  fixed[intersect(names(ranges), names(fixed))]
}
