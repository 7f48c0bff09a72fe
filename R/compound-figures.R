# Figures of a compound loss.

#' Figures of a compound loss
#'
#' The distribution and moments of the total paid. Each but `grid_accuracy()` is a figure for
#' [estimation_risk()], which runs its draws in parallel. Moments come from the severity without a
#' grid, and are `Inf` if it has none. With a mean count \eqn{m}, a contagion \eqn{c} and payments
#' \eqn{Y}, the mean is \eqn{m E Y} and the variance \eqn{m E Y^2 + c (m E Y)^2}. `median()` is the
#' quantile at 0.5.
#'
#' @section Method and accuracy:
#' The distribution comes from Eigen's fast Fourier transform, on a grid chosen for each figure.
#' Each payment is spread over its four nearest grid points so that its first three moments are
#' kept, and the grid's mean is checked against the exact one. Exponential tilting damps what wraps
#' round. The step is halved until three grids agree, and their differences estimate the error. The
#' atoms at 0 and at multiples of the limit are treated exactly.
#'
#' A value at risk or expected shortfall is returned only if its estimated relative error is under
#' 1e-4, and is mostly good to 1e-6. The same holds for a limited mean, and for the smaller tail of
#' `cdf()`, whose digits end near 1e-11 in the upper tail and 2e-9 in the lower. Levels run from
#' 1e-5 to 1 - 1e-7. A figure that 2,097,152 points cannot resolve is an error of class
#' `estrisk_error_limit`, or missing in a parameter draw.
#'
#' The density is good to 1e-4 of its usual size, and is refused within about a millionth of the
#' total's scale from 0. A value at risk among atoms, as of a count, moves in steps, and the delta
#' method of [estimation_risk()] does not suit it.
#'
#' @param model,x A result of [compound_model()].
#' @param at,limit Amounts of the total. They may be infinite, and `NA` gives `NA`.
#' @param level Levels, such as 0.999.
#' @inheritParams loss_figures
#' @return As for [a single loss][loss_figures]. `density()` is that of the continuous part.
#'
#'   `grid_accuracy()` gives a data frame with one row for each measure and level: the `estimate`,
#'   its estimated absolute `error`, the grid's `step` and number of `points`, and `mean_error`, the
#'   distance of the grid's mean from the exact one. A figure that needs no grid has 0 points.
#' @seealso [simulate.estrisk_compound()]
#' @references Grübel, R. and Hermesmeier, R. (1999). Computation of compound distributions I:
#'   aliasing errors and exponential tilting. *ASTIN Bulletin*.
#' @examples
#' model <- compound_model(10, loss_model("gamma", shape = 4, rate = 4), contagion = 0.0625)
#' c(mean(model), median(model), variance(model))
#' cdf(model, c(0, 10, 20))
#' grid_accuracy(model, 0.995)
#' @name compound_figures
NULL

#' @rdname compound_figures
#' @export
value_at_risk.estrisk_compound <- function(model, level, ...) {
  check_no_dots(...)
  check_level(level)
  compound_figure(model, "quantile", grid_tail(level), paste("level", level))
}

#' @rdname compound_figures
#' @export
expected_shortfall.estrisk_compound <- function(model, level, ...) {
  check_no_dots(...)
  check_level(level)
  compound_figure(model, "shortfall", grid_tail(level), paste("level", level))
}

#' @rdname compound_figures
#' @export
quantile.estrisk_compound <- function(x, probs, lower_tail = TRUE, ...) {
  check_no_dots(...)
  check_probabilities(probs)
  check_flag(lower_tail)
  tail <- grid_tail(probs, lower_tail)
  compound_figure(x, "quantile", tail, paste("probability", probs))
}

#' @rdname compound_figures
#' @export
cdf.estrisk_compound <- function(model, at, lower_tail = TRUE, ...) {
  check_no_dots(...)
  check_amounts(at)
  check_flag(lower_tail)
  upper <- compound_figure(model, "survival", at, paste("at", at))
  if (lower_tail) 1 - upper else upper
}

#' @rdname compound_figures
#' @export
density.estrisk_compound <- function(x, at, ...) {
  check_no_dots(...)
  check_amounts(at)
  compound_figure(x, "density", at, paste("at", at))
}

#' @rdname compound_figures
#' @export
limited_mean.estrisk_compound <- function(model, limit, ...) {
  check_no_dots(...)
  check_amounts(limit)
  compound_figure(model, "limited_mean", limit, paste("limit", limit))
}

#' @rdname compound_figures
#' @export
mean.estrisk_compound <- function(x, ...) {
  check_no_dots(...)
  c(claim_moments(compound_law(x), 1L))
}

#' @rdname compound_figures
#' @export
variance.estrisk_compound <- function(model, ...) {
  check_no_dots(...)
  law <- compound_law(model)
  moments <- claim_moments(law, 1:2)
  ifelse(moments[, 1L] == Inf, Inf, moments[, 2L] + unname(law$counts[, 2L]) * moments[, 1L]^2)
}

#' @rdname compound_figures
#' @export
grid_accuracy <- function(model, level) {
  check_compound(model)
  check_level(level)
  tail <- grid_tail(level)
  measures <- c(value_at_risk = "quantile", expected_shortfall = "shortfall")
  report <- do.call(cbind, lapply(code_of("AggregateFunction", measures), function(index) {
    aggregate_report_cpp(kernel_law(compound_law(model)), index, tail, engine_settings())
  }))
  rownames(report) <- c("estimate", "error", "step", "points", "mean_error")
  as_table(
    data.frame(measure = rep(names(measures), each = length(level)), level = c(level), t(report))
  )
}

# A compound model of one parameter set.
check_compound <- function(model, arg = caller_arg(model), call = caller_env()) {
  check_class(model, "estrisk_compound", "a result of {.fn compound_model}", arg, call)
  if (nrow(model$parameters) > 1L) {
    abort_input("{.arg {arg}} must have one parameter set, but has several.", call = call)
  }
}

# The probabilities of exceeding. Past these ends, rounding and what wraps round would take the
# promised digits.
grid_tail <- function(probs, lower_tail = TRUE, call = caller_env()) {
  tail <- if (lower_tail) 1 - probs else probs
  if (any(probs > 0 & probs < 1 & (tail < 0.999e-7 | tail > 1 - 0.999e-5), na.rm = TRUE)) {
    abort_input("A compound model has levels from 1e-5 to 1 - 1e-7.", "limit", call)
  }
  as.double(tail)
}

compound_figure <- function(model, name, arguments, labels, call = caller_env()) {
  check_result_size(nrow(model$parameters), length(arguments), call)
  values <- compound_values(compound_law(model), name, arguments)
  check_resolved(values[, !is.na(arguments)], model, call)
  shape_figure(values, labels)
}

compound_values <- function(law, name, arguments) {
  engine <- engine_settings("Transforming")
  # A table of quantiles is wide, so few are made at a time.
  most <- if (is_plain(law)) 2^13 * law$table_step else Inf
  in_parts(nrow(law$counts), most, function(done, size) {
    if (size < nrow(law$counts)) {
      rows <- done + seq_len(size)
      law[c("parameters", "counts")] <- lapply(law[c("parameters", "counts")], some_of, rows)
    }
    index <- code_of("AggregateFunction", name)
    aggregate_function_cpp(kernel_law(law), index, as.double(arguments), engine)
  })
}

some_of <- function(values, rows) values[rows, , drop = FALSE]

check_resolved <- function(values, model, call = caller_env()) {
  if (!is_draw(model) && anyNA(values)) {
    abort_input(c(
      "No grid of up to 2,097,152 points gives this figure to a relative 1e-4.",
      i = "It lies on or beside 0 or a jump of the distribution, or too far out in a tail.",
      i = "Move the level or the amount a little, or use {.fn simulate}."
    ), "limit", call)
  }
}
