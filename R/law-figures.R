# Figures of a loss.

#' Figures of a loss
#'
#' The density, distribution function, quantiles, mean, variance and limited mean
#' \eqn{E\min(X, limit)} of a loss \eqn{X}. Each is a figure for [estimation_risk()].
#' `median()` is the quantile at 0.5, and takes the same `above` and `newdata`.
#'
#' A fit to recorded losses describes all losses, recorded or not: set `above` to its threshold
#' for the law of the recorded ones. A peaks-over-threshold model knows nothing below its threshold,
#' and a figure that would need that is an error. Its `mean(model, above = u) - u` is the mean
#' excess over a reinsurance level `u`.
#'
#' @param model,x A result of [loss_model()], [pot_model()], [fit_severity()], [fit_pot()] or
#'   [fit_gev()], or of [fit_model()] for a family with a `cdf` or a `quantile`.
#' @param at,limit Amounts. They may be infinite, and `NA` gives `NA`.
#' @param probs Probabilities, from 0 to 1.
#' @param lower_tail `FALSE` for the probability of exceeding, which keeps its digits when small.
#' @param log Whether to return the logarithm. That of the lower tail is `-Inf` below about -740.
#' @param above An amount: the figure is then that of a loss known to exceed it.
#' @param newdata For a fit with covariates, a data frame that holds them. The figure is found for
#'   each of its rows.
#' @param ... Must be empty.
#' @return A numeric vector. Several parameter sets and several values give a matrix with one row
#'   for each set. An infinite mean or variance is `Inf`. Several rows of `newdata` and several
#'   levels or amounts give every combination, each with its name: all rows at the first level, then
#'   all at the second, and so on.
#' @seealso [value_at_risk()], [return_level()]
#' @inherit loss_model references
#' @examples
#' model <- loss_model("lognormal", meanlog = 10, sdlog = 2)
#' c(mean(model), median(model))
#' limited_mean(model, limit = c(1e5, 1e6))
#' quantile(model, c(0.5, 0.99), above = 5e4)
#' cdf(model, 1e9, lower_tail = FALSE)
#' @name loss_figures
NULL

#' @rdname loss_figures
#' @export
density.estrisk_loss <- function(x, at, log = FALSE, above = NULL, newdata = NULL, ...) {
  check_no_dots(...)
  check_amounts(at)
  check_flag(log)
  values <- loss_figure(x, "log_density", as.double(at), paste("at", at), above, newdata)
  if (log) values else exp(values)
}

#' @rdname loss_figures
#' @export
cdf.estrisk_loss <- function(model, at, lower_tail = TRUE, log = FALSE, above = NULL,
                             newdata = NULL, ...) {
  check_no_dots(...)
  check_amounts(at)
  check_flag(lower_tail)
  check_flag(log)
  upper <- loss_figure(model, "log_survival", as.double(at), paste("at", at), above, newdata)
  if (!lower_tail) {
    if (log) upper else exp(upper)
  } else if (log) {
    log_complement(upper)
  } else {
    0 - expm1(upper)
  }
}

# log(1 - p) from log(p), with its digits at both ends.
log_complement <- function(x) ifelse(x > -0.693, log(-expm1(x)), log1p(-exp(x)))

#' @rdname loss_figures
#' @export
quantile.estrisk_loss <- function(x, probs, lower_tail = TRUE, above = NULL, newdata = NULL, ...) {
  check_no_dots(...)
  check_probabilities(probs)
  check_flag(lower_tail)
  log_survival <- if (lower_tail) log1p(-as.double(probs)) else log(as.double(probs))
  loss_figure(x, "quantile", log_survival, paste("probability", probs), above, newdata)
}

#' @rdname loss_figures
#' @export
mean.estrisk_loss <- function(x, above = NULL, newdata = NULL, ...) {
  check_no_dots(...)
  loss_figure(x, "shortfall", 0, NULL, above, newdata)
}

#' @rdname loss_figures
#' @export
variance.estrisk_loss <- function(model, above = NULL, newdata = NULL, ...) {
  check_no_dots(...)
  loss_figure(model, "variance", 0, NULL, above, newdata)
}

#' @rdname loss_figures
#' @export
limited_mean.estrisk_loss <- function(model, limit, above = NULL, newdata = NULL, ...) {
  check_no_dots(...)
  check_amounts(limit)
  loss_figure(model, "limited_mean", as.double(limit), paste("limit", limit), above, newdata)
}

#' @rdname value_at_risk
#' @inheritParams loss_figures
#' @inherit loss_figures return
#' @examples
#' fit <- fit_pot(danish_fire$loss, threshold = 10)
#' value_at_risk(fit, c(0.99, 0.999))
#' value_at_risk(danish_fire$loss, c(0.99, 0.999))
#' estimation_risk(fit, expected_shortfall, 0.99)
#' @export
value_at_risk.estrisk_loss <- function(model, level, above = NULL, newdata = NULL, ...) {
  check_no_dots(...)
  check_level(level)
  loss_figure(model, "quantile", log1p(-c(level)), paste("level", level), above, newdata)
}

#' @rdname value_at_risk
#' @export
expected_shortfall.estrisk_loss <- function(model, level, above = NULL, newdata = NULL, ...) {
  check_no_dots(...)
  check_level(level)
  loss_figure(model, "shortfall", log1p(-c(level)), paste("level", level), above, newdata)
}

check_loss <- function(model, call = caller_env()) {
  check_class(model, "estrisk_loss", "a model of a loss, such as {.fn loss_model}", call = call)
}

# Numbers that may be infinite or missing.
check_amounts <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (rlang::is_missing(x) || !is.numeric(x) || length(x) == 0L) check_numbers(x, FALSE, arg, call)
}

check_probabilities <- function(x, arg = caller_arg(x), call = caller_env()) {
  check_amounts(x, arg, call)
  check_each(x, is.na(x) | (x >= 0 & x <= 1), "from 0 to 1", "Write 99.5% as 0.995.", arg, call)
}

loss_figure <- function(model, name, arguments, labels, above, newdata, call = caller_env()) {
  if (is.data.frame(newdata) && nrow(newdata) > 1L) {
    values <- loss_values_by_row(model, name, arguments, above, newdata, call)
    return(shape_by_row(model, values, newdata, labels))
  }
  shape_figure(loss_values(model, name, arguments, above, newdata, call), labels)
}

# A row for each parameter set at each row of `newdata`, and a column for each argument.
loss_values <- function(model, name, arguments, above, newdata, call) {
  law <- law_of(model, newdata, call)
  if (!is.null(above)) {
    check_numbers(above, scalar = TRUE, call = call)
    if (inherits(model, "estrisk_pot") && above < law$shift) abort_undefined(model, call)
    law$above <- as.double(above)
  }
  values <- evaluate_law(law, name, arguments)
  if (!is_draw(model) && anyNA(values)) {
    asked <- if (is.matrix(arguments)) TRUE else !is.na(arguments)
    if (anyNA(values[, asked])) abort_undefined(model, call)
  }
  values
}

# A row for each parameter set. Each pair of a set and a row has a law of its own, so the sets are
# taken a few at a time and memory follows the result.
loss_values_by_row <- function(model, name, arguments, above, newdata, call) {
  parameters <- model$parameters
  sets <- nrow(parameters)
  rows <- nrow(newdata)
  count <- if (is.matrix(arguments)) ncol(arguments) else length(arguments)
  check_result_size(sets, as.double(rows) * count, call)
  model$takes_rows <- TRUE
  values <- matrix(NaN, sets, rows * count)
  step <- max(64, 2^16 %/% rows)
  for (first in step * (seq_len(ceiling(sets / step)) - 1)) {
    own <- (first + 1):min(first + step, sets)
    model$parameters <- parameters[own, , drop = FALSE]
    by_set <- is.matrix(arguments) && nrow(arguments) > 1L
    asked <- if (by_set) arguments[rep(own, rows), , drop = FALSE] else arguments
    values[own, ] <- loss_values(model, name, asked, above, newdata, call)
  }
  values
}

# `values` has a column for each row of `newdata` under each of the `labels`. A vector of such
# combinations cannot be read without its names.
shape_by_row <- function(model, values, newdata, labels) {
  crossed <- ncol(values) > nrow(newdata)
  named <- function() {
    variables <- unique(unlist(lapply(model[["predictors"]], `[[`, "variables")))
    kept_design(list(newdata, variables, if (crossed) labels, "labels"), {
      rows <- covariate_labels(newdata, variables)
      if (anyDuplicated(rows) > 0L) rows <- paste0("row ", seq_along(rows), ", ", rows)
      if (crossed) paste0(rows, ", ", rep(labels, each = length(rows))) else rows
    })
  }
  if (crossed && nrow(values) == 1L) {
    stats::setNames(c(values), named())
  } else {
    shape_figure(values, named())
  }
}

abort_undefined <- function(model, call) family_of(model)$abort_undefined(model, call)

abort_undefined_loss <- function(model, call) {
  abort_input("No loss of this model can exceed {.arg above}.", "undefined", call)
}
