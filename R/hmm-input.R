# The sequences and the settings that a hidden Markov fit takes.

# Turns returns into list(values, dates), each a list with an element for each sequence.
# `as_is` is NULL if the caller has no such argument.
as_sequences <- function(x, arg = caller_arg(x), call = caller_env(), as_is = NULL) {
  force(arg)
  if (rlang::is_missing(x)) check_numbers(x, arg = arg, call = call)
  listed <- rlang::is_bare_list(x) && length(x) > 0L
  parts <- if (listed) x else list(x)
  tables <- lapply(seq_along(parts), function(i) {
    as_returns(
      parts[[i]], if (listed) sprintf("%s[[%d]]", arg, i) else arg, call,
      function(values) isTRUE(as_is) || is_unlike_prices(values),
      if (isFALSE(as_is)) "To model the values themselves, set {.code as_is = TRUE}."
    )
  })
  widths <- vapply(tables, function(table) ncol(table$values), 1L)
  values <- unlist(recursive = FALSE, lapply(tables, function(table) {
    lapply(seq_len(ncol(table$values)), function(column) unname(table$values[, column]))
  }))
  labels <- unlist(lapply(tables, function(table) colnames(table$values)))
  given <- rep(rlang::names2(parts), widths)
  unnamed <- grepl("^asset \\d+$", labels)
  numbers <- ifelse(nzchar(given), sequence(widths), paste("sequence", seq_along(given)))
  labels[unnamed] <- numbers[unnamed]
  named <- ifelse(rep(widths, widths) == 1L, given, paste(given, labels))
  labels <- ifelse(nzchar(given), named, labels)
  list(
    values = stats::setNames(values, make.unique(labels, " ")),
    dates = rep(lapply(tables, `[[`, "dates"), widths)
  )
}

# A price stays near the one before, and a gross return such as 1.01 stays near 1.
is_unlike_prices <- function(values) {
  spread <- stats::sd(values)
  gross <- abs(mean(values) - 1) < 0.25 && spread < 0.5
  length(values) >= 30L && isTRUE(!gross && stats::sd(diff(values)) > spread)
}

# Whether a model is one of positive values, and not of returns.
has_levels <- function(model) {
  isTRUE(min(model$parameters[, hmm_columns(model$states)$mean]) > 0 &&
    max(model$parameters[, hmm_columns(model$states)$mean]) > 0.5)
}

# The sequences of `newdata`, or else a fit's own.
hmm_data <- function(model, newdata, call = caller_env()) {
  if (is.null(newdata)) {
    if (!inherits(model, "estrisk_hmm_fit")) {
      abort_input("This model has no data of its own, so give {.arg newdata}.", call = call)
    }
    return(model$data)
  }
  data <- as_sequences(newdata, call = call, as_is = if (has_levels(model)) TRUE)
  check_hmm_size(data$values, model$states, call)
  data
}

check_hmm_size <- function(values, states, call) {
  what <- "The number of returns times the number of states"
  check_limit(sum(as.double(lengths(values))) * states, 1e8, what, call)
}

hmm_control <- function(max_iter, tol, restarts, min_sd, call = caller_env()) {
  check_count(max_iter, 1L, 1e7, call = call)
  check_not_negative(tol, scalar = TRUE, call = call)
  check_count(restarts, 0L, 1e4, call = call)
  check_numbers(min_sd, scalar = TRUE, call = call)
  check_each(min_sd, min_sd >= 1e-8 & min_sd < 1, "at least 1e-8 and below 1",
    "It is a share of the spread of the returns.",
    call = call
  )
  list(max_iter = max_iter, tol = tol, restarts = restarts, min_sd = min_sd)
}

# Each sequence after the first costs an observation, as no move leads into it.
check_hmm_capacity <- function(sizes, states, arg, call) {
  needed <- hmm_df(states) + length(sizes)
  if (sum(sizes) < needed) {
    abort_input(c(
      "A model with {states} state{?s} has {hmm_df(states)} parameters and needs at least {needed}
      returns, but {.arg {arg}} has {sum(sizes)}.",
      i = if (states > 1L) "Fit fewer states, or use more data."
    ), "fit", call)
  }
}

check_hmm_data <- function(values, states, call = caller_env()) {
  check_hmm_size(values, states, call)
  check_hmm_capacity(lengths(values), states, "x", call)
  # The opening values nearly always settle it.
  distinct <- unique(utils::head(values[[1L]], 100L))
  if (length(distinct) <= states) distinct <- unique(unlist(values, use.names = FALSE))
  if (length(distinct) <= states) {
    abort_input(c(
      "{.arg x} has {length(distinct)} distinct value{?s}, too few for {states} state{?s}.",
      i = if (length(distinct) > 1L) "Fit fewer states."
    ), "fit", call)
  }
  check_return_range(min(vapply(values, min, 1)), max(vapply(values, max, 1)), "x", call)
}
