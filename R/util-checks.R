# Each check blames the user's call and names the user's argument.

check_numbers <- function(x, scalar = FALSE, arg = caller_arg(x), call = caller_env()) {
  if (missing(x) && rlang::is_missing(x)) {
    abort_input("{.arg {arg}} is missing, and has no default.", call = call)
  }
  if (!is.numeric(x) || length(x) == 0L || (scalar && length(x) > 1L)) {
    wanted <- if (scalar) "one number" else "a numeric vector"
    abort_input(paste("{.arg {arg}} must be", wanted, "but is {describe_value(x)}."), call = call)
  }
  check_finite(x, arg, call)
}

check_finite <- function(x, arg, call) {
  # A finite sum settles it without a vector of flags.
  if (!(is.double(x) && !is.object(x) && is.finite(sum(x)))) {
    check_each(x, is.finite(x), "finite", arg = arg, call = call)
  }
}

# `valid` holds for each element of x, or the error says which are not `requirement`.
check_each <- function(x, valid, requirement, hint = NULL,
                       arg = caller_arg(x), call = caller_env()) {
  if (all(valid)) {
    return(invisible(x))
  }
  found <- if (length(x) == 1L) {
    "but is {describe_value(x)}."
  } else {
    "but is not at {describe_places(which(!valid))} ({format(x[!valid][[1]])})."
  }
  abort_input(c(paste0("{.arg {arg}} must be ", requirement, ", ", found), i = hint), call = call)
}

check_positive <- function(x, scalar = FALSE, arg = caller_arg(x), call = caller_env()) {
  check_numbers(x, scalar, arg, call)
  if (min(x) > 0) invisible(x) else check_each(x, x > 0, "positive", arg = arg, call = call)
}

check_not_negative <- function(x, scalar = FALSE, arg = caller_arg(x), call = caller_env()) {
  check_numbers(x, scalar, arg, call)
  if (min(x) >= 0) invisible(x) else check_each(x, x >= 0, "0 or more", arg = arg, call = call)
}

check_level <- function(x, scalar = FALSE, arg = caller_arg(x), call = caller_env()) {
  check_numbers(x, scalar, arg, call)
  check_each(x, x > 0 & x < 1, "strictly between 0 and 1", "Write 99.5% as 0.995.", arg, call)
}

check_count <- function(x, least, most, arg = caller_arg(x), call = caller_env()) {
  check_numbers(x, scalar = TRUE, arg, call)
  check_each(x, x >= least & x == round(x), paste("a whole number from", least, "up"),
    arg = arg, call = call
  )
  check_limit(x, most, cli::format_inline("{.arg {arg}}"), call)
}

check_limit <- function(size, most, what, call = caller_env()) {
  if (size > most) {
    abort_input(
      "{what} is {format_count(size)}, past the limit of {format_count(most)}.", "limit", call
    )
  }
}

# Returns the choice. A formal argument left at its vector of choices means the first.
check_choice <- function(x, choices, arg = caller_arg(x), call = caller_env()) {
  if (identical(x, choices)) {
    return(choices[[1L]])
  }
  if (!rlang::is_string(x) || !x %in% choices) {
    abort_input(
      "{.arg {arg}} must be {.or {.val {choices}}}, but is {describe_value(x)}.",
      call = call
    )
  }
  x
}

check_flag <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!rlang::is_bool(x)) {
    abort_input("{.arg {arg}} must be TRUE or FALSE, but is {describe_value(x)}.", call = call)
  }
}

# `expected` completes "must be ...".
check_class <- function(x, class, expected, arg = caller_arg(x), call = caller_env()) {
  if (rlang::is_missing(x) || !inherits(x, class)) {
    message <- paste0("{.arg {arg}} must be ", expected, ", but is ")
    found <- if (rlang::is_missing(x)) "missing." else "{describe_value(x)}."
    abort_input(paste0(message, found), call = call)
  }
}

# `purpose` completes "is needed ...".
check_suggested <- function(packages, purpose, call = caller_env()) {
  absent <- packages[!vapply(packages, requireNamespace, NA, quietly = TRUE)]
  if (length(absent) > 0L) {
    abort_input(c(
      "The {cli::qty(absent)}package{?s} {.pkg {absent}} {?is/are} needed {purpose}.",
      i = "Run {.code install.packages({deparse(absent)})}."
    ), "package", call)
  }
}

# A misspelt argument would otherwise vanish into the dots.
check_no_dots <- function(..., call = caller_env()) {
  if (...length() > 0L) {
    given <- rlang::names2(rlang::enexprs(...))
    if (!all(nzchar(given))) abort_input("Too many arguments.", call = call)
    abort_input("Unknown argument{?s}: {.arg {given}}.", call = call)
  }
}

# The common length of a named list of vectors, each of which has it or has length 1.
common_length <- function(vectors, call = caller_env()) {
  sizes <- lengths(vectors)
  misfits <- which(sizes != 1L & sizes != max(sizes))
  if (length(misfits) > 0L) {
    abort_input(
      "{.arg {names(misfits)[1]}} has length {sizes[misfits[1]]}, but must have length 1 or
      {max(sizes)}, like {.arg {names(which.max(sizes))}}.",
      call = call
    )
  }
  max(sizes)
}

# The names of a list's elements, for the rows of a table that ends with "total".
part_labels <- function(x, noun, call = caller_env()) {
  labels <- rlang::names2(x)
  labels <- ifelse(nzchar(labels), labels, paste(noun, seq_along(x)))
  repeated <- unique(labels[duplicated(c("total", labels))[-1L]])
  if (length(repeated) > 0L) {
    abort_input(
      "Each {noun} needs a name of its own, other than {.val total}: rename {.val {repeated}}.",
      call = call
    )
  }
  labels
}

# A square matrix in the order of `labels`, to which any names that it has are matched.
match_square <- function(x, labels, arg, noun, call) {
  given <- list(rownames(x) %||% colnames(x), colnames(x) %||% rownames(x))
  for (names in Filter(Negate(is.null), given)) {
    unknown <- setdiff(names, labels)
    absent <- setdiff(labels, names)
    if (length(unknown) + length(absent) > 0L) {
      abort_input(c(
        "The names of {.arg {arg}} must be those of the {noun}s.",
        x = if (length(unknown) > 0L) "No {noun} is called {.or {.val {unknown}}}.",
        x = if (length(absent) > 0L) "It lacks {.val {absent}}."
      ), call = call)
    }
  }
  if (any(dim(x) != length(labels))) {
    abort_input(
      "{.arg {arg}} must have a row and a column for each of the {length(labels)} {noun}s, but is
      {nrow(x)} by {ncol(x)}.",
      call = call
    )
  }
  dimnames(x) <- lapply(given, function(names) names %||% labels)
  x[labels, labels, drop = FALSE] + 0
}

# The column of `data` that the argument `arg` names.
data_column <- function(data, name, arg, data_arg, call) {
  if (!rlang::is_string(name) || !name %in% names(data)) {
    abort_input(c(
      "{.arg {arg}} must name a column of {.arg {data_arg}}, but is {describe_value(name)}.",
      i = if (length(data) > 0L) "The columns are {.val {names(data)}}."
    ), call = call)
  }
  data[[name]]
}

# The most numbers that one result may hold: 2 GB.
max_result_size <- 2.5e8

check_result_size <- function(rows, columns, call = caller_env()) {
  check_limit(as.double(rows) * columns, max_result_size, "The number of values to return", call)
}

# Returns the losses as a plain vector, without copying one that already is.
check_losses <- function(x, arg = caller_arg(x), call = caller_env()) {
  check_numbers(x, arg = arg, call = call)
  if (NCOL(x) != 1L) {
    abort_input("{.arg {arg}} must be a vector, but has {NCOL(x)} columns.", call = call)
  }
  as.double(x)
}
