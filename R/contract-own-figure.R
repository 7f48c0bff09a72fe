# A user's own figure: a formula, a function of all draws at once, or one of a single model.

#' A figure of your own that takes all draws at once
#'
#' [estimation_risk()] calls a plain function once for each draw of the parameters, which is slow
#' for many draws. A formula, or a function that `as_figure()` has declared, is called once for many
#' draws, and runs about as fast as the package's own figures.
#'
#' A formula such as `~ log(2) / k` may use the coefficients by name, and `model` for the model
#' itself, as in `~ 100 * scr(model, bonds)`. Named further arguments of [estimation_risk()] are
#' variables too. A formula needs no `as_figure()`.
#'
#' @section What the function gets:
#' Its first argument is a model with one or many sets of parameters. With many, `coef()` gives a
#' matrix with one row for each, and so do the package's figures, or a vector if they have one
#' value. `rbind(coef(model))` is a matrix in either case. The function must likewise return one
#' number for each set, or a matrix with one row for each. So use `pmax()`, `ifelse()` and `cbind()`
#' where you would use `max()`, `if` and `c()`. To combine a parameter with several values of your
#' own, use `outer()`, as in `~ location + outer(scale, 1:5)`.
#'
#' @section The check:
#' The value for a draw must not depend on the other draws. Each batch of draws is therefore checked
#' against calls on single draws: the first, the middle and the last, and those where the figure and
#' the parameters are lowest and highest. A difference, such as `max()` or `mean()` of a parameter
#' would cause, is the error `estrisk_error_figure`.
#'
#' @param f A function whose first argument is a model, or a one-sided formula.
#' @return A function, to give to [estimation_risk()] or [simulation_study()] as the `figure`.
#' @examples
#' fit <- fit_vasicek(fed_yields$m3[1:320])
#' bonds <- zero_bonds(maturity = 10, price = 0.678)
#' estimation_risk(fit, ~ 100 * scr(model, bonds), seed = 1)
#' estimation_risk(fit, ~ cbind(gap = theta - model$r0, spread = sigma / sqrt(k)), method = "delta")
#'
#' with_margin <- as_figure(function(model, margin) scr(model, bonds) * (1 + margin))
#' estimation_risk(fit, with_margin, margin = 0.06, seed = 1)
#' @export
as_figure <- function(f) {
  check_class(f, c("function", "formula"), "a function of a model, or a one-sided formula")
  if (inherits(f, "formula")) f <- formula_function(f, "f")
  if (takes_all_draws(f)) {
    return(f)
  }
  if (is.primitive(f) || length(formals(f)) == 0L) {
    abort_input("{.arg f} must be a function whose first argument is a model.")
  }
  structure(f, all_draws = TRUE, declared = TRUE)
}

# The function calls nothing of the package's, so it may be saved, or sent to a worker.
formula_function <- function(formula, arg, call = caller_env()) {
  if (length(formula) != 2L) {
    abort_input("The formula of {.arg {arg}} must have nothing to the left of its ~.", call = call)
  }
  code <- bquote(with(c(list(...), as.data.frame(rbind(stats::coef(model)))), .(formula[[2L]])))
  rlang::new_function(formals(function(model, ...) NULL), code, environment(formula))
}

# `figure` as a function. `given` names the further arguments, with "" for one that has no name.
check_figure <- function(figure, model, given, call = caller_env()) {
  expected <- "a function of a model, such as {.code scr} without brackets, or a formula"
  check_class(figure, c("function", "formula"), expected, "figure", call)
  if (is.function(figure)) {
    return(figure)
  }
  own <- as_figure(formula_function(figure, "figure", call))
  known <- c(if (!is.null(model)) colnames(coef_matrix(model)), "model")
  if (!is.null(model) && !any(all.vars(figure) %in% known)) {
    abort_figure("The formula of {.arg figure} uses none of {.field {known}}.", call)
  }
  if (!all(given %in% setdiff(all.vars(figure), known))) {
    abort_input(
      "Each further argument must name a variable of the formula that is not a coefficient.",
      call = call
    )
  }
  own
}

# The value of a user's figure at the estimate. The package's own errors pass as they are.
try_own_figure <- function(bound, model, call) {
  values <- withCallingHandlers(list(bound(model), bound(model)), error = function(error) {
    if (!inherits(error, "estrisk_error")) {
      abort_figure(c(
        "{.arg figure} failed for the fit itself.",
        i = "The coefficients are {.field {colnames(coef_matrix(model))}}."
      ), call, error)
    }
  })
  if (!identical(values[[1L]], values[[2L]])) {
    abort_figure(c(
      "{.arg figure} gave two answers for one model, and its noise would pass for estimation risk.",
      i = "If it simulates, give it a fixed seed."
    ), call)
  }
  values[[1L]]
}

evaluate_one_by_one <- function(figure, model, parameters, size, call) {
  values <- matrix(NaN, nrow(parameters), size)
  progress <- new_progress("Evaluating the figure", environment())
  withCallingHandlers(
    for (row in which(stats::complete.cases(parameters))) {
      model$parameters <- parameters[row, , drop = FALSE]
      value <- figure_numbers(figure(model))
      if (length(value) != size || !(is.numeric(value) || all(is.na(value)))) {
        stop("It returned ", describe_value(value), ", not ", size, " number(s).", call. = FALSE)
      }
      values[row, ] <- value
      progress(row / nrow(parameters))
    },
    error = function(error) {
      abort_figure(c(
        "{.arg figure} failed at {toString(paste(names(coef(model)), '=', signif(coef(model))))}.",
        i = "Return {.code NA} where the figure does not exist."
      ), call, error)
    }
  )
  values
}

# Many draws that take this many seconds are worth a hint.
slow_seconds <- 1

# The function `at` of prepare_figure() for a plain function.
plain_evaluator <- function(figure, bound, model, size, call) {
  own <- is.primitive(figure) || !identical(topenv(environment(figure)), topenv())
  key <- if (own) paste("slow figure", rlang::hash(deparse(figure)))
  function(parameters) {
    start <- proc.time()[["elapsed"]]
    values <- evaluate_one_by_one(bound, model, parameters, size, call)
    if (own && nrow(parameters) >= 100L && proc.time()[["elapsed"]] - start >= slow_seconds) {
      inform_once(key, c(
        "{.arg figure} was called once for each draw, which is slow.",
        i = "A formula, such as {.code ~ 2 * mean(model)}, takes all draws at once. So does a
        function given to {.fn as_figure}; see {.code ?as_figure}."
      ))
    }
    values
  }
}

# The same for a function that is declared to take all draws. A search makes many small calls, and
# after the first few only one row of each is checked.
declared_evaluator <- function(bound, model, size, call) {
  calls <- 0L
  together <- function(parameters) {
    if (nrow(parameters) <= 1L) {
      return(evaluate_one_by_one(bound, model, parameters, size, call))
    }
    values <- evaluate_together(bound, model, parameters, size, call)
    calls <<- calls + 1L
    thorough <- calls <= 2L || nrow(parameters) >= 200L
    rows <- if (thorough) telling_rows(parameters, values) else calls %% nrow(parameters) + 1L
    alone <- evaluate_one_by_one(bound, model, parameters[rows, , drop = FALSE], size, call)
    check_unmixed(values[rows, , drop = FALSE], alone, call)
    values
  }
  function(parameters) {
    if (!anyNA(parameters)) {
      return(together(parameters))
    }
    exists <- stats::complete.cases(parameters)
    values <- matrix(NaN, nrow(parameters), size)
    values[exists, ] <- together(parameters[exists, , drop = FALSE])
    values
  }
}

mixing_advice <- c(
  i = "Use {.fn pmax}, {.fn ifelse} and {.fn cbind} in place of {.fn max}, {.code if} and {.fn c},
  and {.fn outer} for several values; see {.code ?as_figure}.",
  i = "Or give a plain {.code function(model)}, which gets one draw at a time."
)

evaluate_together <- function(bound, model, parameters, size, call) {
  model$parameters <- parameters
  count <- nrow(parameters)
  values <- withCallingHandlers(figure_numbers(bound(model)), error = function(error) {
    abort_figure(c("{.arg figure} failed on many draws at once.", mixing_advice), call, error)
  })
  if (length(values) != count * size || !(is.numeric(values) || all(is.na(values)))) {
    abort_figure(c(
      "{.arg figure} must give {size} number{?s} for each of {count} draws, but gave
      {describe_value(values)}.", mixing_advice
    ), call)
  }
  `dim<-`(as.double(values), c(count, size))
}

# The rows in which a figure that mixes draws is likeliest to show it.
telling_rows <- function(parameters, values) {
  ends <- function(x, most) {
    columns <- unique(round(seq(1, ncol(x), length.out = most)))
    unlist(lapply(columns, function(j) {
      column <- x[, j]
      c(which.min(column), which.max(column), if (anyNA(column)) which.max(is.na(column)))
    }))
  }
  count <- nrow(values)
  unique(c(1L, 2L, (count + 1L) %/% 2L, count, ends(values, 4L), ends(parameters, 4L)))
}

check_unmixed <- function(together, alone, call) {
  wrong <- which(!are_near(together, alone, 1e-9))
  if (length(wrong) > 0L) {
    abort_figure(c(
      "{.arg figure} mixes draws: it gave {describe_value(together[[wrong[[1L]]]])} for a draw among
      others, and {describe_value(alone[[wrong[[1L]]]])} for the same draw alone.", mixing_advice
    ), call)
  }
}
