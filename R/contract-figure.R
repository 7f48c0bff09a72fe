# How figures and estimation_risk() meet.
#
# A function with the attribute "all_draws" takes a model of many parameter sets and returns
# shape_figure() of a matrix with one row for each. Any other function gets one set at a time.
# The attribute "declared" marks a user's function of all draws, whose answers are checked.
#
# A simulated figure returns a data frame with `estimate` and `mc_se`. One of the package's own has
# the attribute "simulated" and takes a `seed`. Its rows run over the parameter sets first, and the
# attribute "labels" names the rest.

# A vector if there is one parameter set or one value, and otherwise a matrix named by `labels`.
shape_figure <- function(values, labels = NULL) {
  if (min(dim(values)) == 1L) dim(values) <- NULL else colnames(values) <- labels
  values
}

# Under a draw, a figure that does not exist is NaN. Otherwise it is an error.
is_draw <- function(model) isTRUE(model[["is_draw"]])

abort_unknown_model <- function(model, expected, call = caller_env()) {
  check_class(model, character(), expected, "model", call)
}

# Generics of R itself, whose methods for models all take many parameter sets.
is_base_figure <- function(figure) {
  any(vapply(list(coef, mean, stats::quantile, stats::density), identical, NA, figure))
}

# A short formula is its own name.
figure_name <- function(expression, figure) {
  if (!rlang::is_missing(figure) && rlang::is_formula(figure, lhs = FALSE)) {
    text <- paste(deparse(figure[[2L]], 500L), collapse = " ")
    if (nchar(text) <= 40L) expression <- as.symbol(text)
  }
  if (rlang::is_call(expression, c("::", ":::"))) expression <- expression[[3L]]
  if (is.symbol(expression)) as.character(expression) else "figure"
}

# The figure's `estimate`, named, and a function `at` from a matrix of parameter sets to a matrix
# of values. `bound` is the figure with all its arguments but the model filled in.
prepare_figure <- function(fit, figure, bound, name, call) {
  model <- as_model(fit)
  declared <- isTRUE(attr(figure, "declared"))
  ours <- is_our_figure(figure)
  returned <- if (ours) bound(model) else try_own_figure(bound, model, call)
  estimate <- figure_numbers(returned)
  check_figure_value(estimate, call)
  if (ours || declared) names(estimate) <- labels_of_all(returned, bound, model, ours)
  labels <- figure_labels(estimate, name)
  model$is_draw <- TRUE
  at <- figure_evaluator(figure, bound, model, length(labels), call)
  list(
    estimate = stats::setNames(as.double(estimate), labels), at = at, returned = returned,
    mc_se = if (is.data.frame(returned)) returned[["mc_se"]]
  )
}

# Only a matrix carries the labels, and it takes two parameter sets to get one.
labels_of_all <- function(returned, bound, model, ours) {
  estimate <- figure_numbers(returned)
  if (length(estimate) == 1L || is.data.frame(returned)) {
    return(names(estimate) %||% if (!ours) colnames(estimate))
  }
  model$parameters <- model$parameters[c(1L, 1L), , drop = FALSE]
  labels <- colnames(if (ours) bound(model) else try(suppressWarnings(bound(model)), silent = TRUE))
  if (ours || length(labels) == length(estimate)) labels else names(estimate)
}

takes_all_draws <- function(figure) isTRUE(attr(figure, "all_draws")) || is_base_figure(figure)

is_our_figure <- function(figure) takes_all_draws(figure) && !isTRUE(attr(figure, "declared"))

figure_evaluator <- function(figure, bound, model, size, call) {
  if (isTRUE(attr(figure, "declared"))) {
    return(declared_evaluator(bound, model, size, call))
  }
  if (!is_our_figure(figure)) {
    return(plain_evaluator(figure, bound, model, size, call))
  }
  function(parameters) {
    model$parameters <- parameters
    values <- figure_numbers(bound(model))
    attributes(values) <- list(dim = c(nrow(parameters), size))
    values
  }
}

# The numbers in a figure's value. An object that has a method may also have one of finish_risk(),
# which adds its own class or notes to the result of estimation_risk().
figure_numbers <- function(value) UseMethod("figure_numbers")

finish_risk <- function(value, risk) UseMethod("finish_risk")

#' @export
finish_risk.default <- function(value, risk) risk

#' @export
figure_numbers.default <- function(value) {
  if (is.logical(value) && !all(is.na(value))) storage.mode(value) <- "double"
  if (!is.data.frame(value) || is.null(value[["estimate"]])) {
    return(value)
  }
  labels <- attr(value, "labels")
  stats::setNames(
    value[["estimate"]], if (nrow(value) > 1L && length(labels) == nrow(value)) labels
  )
}

is_simulated <- function(model, figure) {
  family <- family_of(model)
  own <- c(family$simulated_figures(model), if (!is.null(family$draw_outcomes)) {
    list(cdf, stats::quantile, stats::median)
  })
  isTRUE(attr(figure, "simulated")) || any(vapply(own, identical, NA, figure))
}

# One seed for every parameter set keeps the figure's own noise out of its estimation risk.
# A generic that simulates only for some models gets one set at a time, unless their record marks
# its `simulated_figures` as "all_draws".
with_fixed_seed <- function(figure, seed, model) {
  own <- family_of(model)$simulated_figures(model)
  marked <- isTRUE(attr(own, "all_draws")) && any(vapply(own, identical, NA, figure))
  all_draws <- marked || (isTRUE(attr(figure, "all_draws")) && isTRUE(attr(figure, "simulated")))
  structure(function(model, ...) figure(model, ..., seed = seed), all_draws = all_draws)
}

# The figure with some further arguments, given as a list, filled in.
with_arguments <- function(figure, arguments) {
  if (length(arguments) == 0L) figure else function(...) rlang::exec(figure, ..., !!!arguments)
}

figure_labels <- function(estimate, name) {
  labels <- rlang::names2(estimate)
  fallback <- if (length(labels) == 1L) name else sprintf("%s[%d]", name, seq_along(labels))
  make.unique(ifelse(nzchar(labels), labels, fallback))
}

check_figure_value <- function(value, call) {
  if (!is.numeric(value) || length(value) == 0L) {
    abort_figure(
      "{.arg figure} must return a numeric vector, but returned {describe_value(value)}.", call
    )
  }
  if (anyNA(value)) {
    abort_figure("{.arg figure} returned a missing value for the fit itself.", call)
  }
}

# R lets `lev` stand for a figure's `level`. It would also take `n` for `newdata`, where the number
# of draws was meant.
check_abbreviations <- function(figure, size, call = caller_env()) {
  if (is.numeric(size) && (identical(environment(figure), topenv()) || is_base_figure(figure))) {
    abort_input(c(
      "Neither {.fn estimation_risk} nor the figure has an argument {.arg n}.",
      i = "The number of parameter draws is {.arg draws}."
    ), call = call)
  }
}

figure_argument <- function(figure, f, call = caller_env()) {
  taken <- names(formals(figure))
  if (!any(startsWith(as.character(taken), "f") | taken == "...")) {
    abort_input("The figure has no argument {.arg f}.", call = call)
  }
  list(f = f)
}
