# The delta method.

# How many standard errors lie between the estimate and the nearest bound of a parameter.
room_in <- function(working, factor) {
  gaps <- c(working$coef - working$lower %||% -Inf, (working$upper %||% Inf) - working$coef)
  min(gaps / sqrt(.rowSums(factor^2, nrow(factor), ncol(factor))))
}

# The derivatives of the `count` values of f along the columns of the covariance's factor, one row a
# column, or NA if there is no factor. Their cross-product is g' V g. Each step is the same small
# part of a standard error, whatever the units and correlations, and the four-point rule leaves an
# error of the order of step^4.
slopes_at <- function(working, count, f) {
  size <- length(working$coef)
  factor <- working$factor
  if (is.null(factor)) {
    return(matrix(NA_real_, size, count))
  }
  step <- min(1, room_in(working, factor)) * (working[["step"]] %||% 2^-9)
  values <- f(t(working$coef + step * cbind(factor, -factor, 2 * factor, -2 * factor)))
  part <- function(i) values[(i - 1L) * size + seq_len(size), , drop = FALSE]
  (8 * (part(1L) - part(2L)) - (part(3L) - part(4L))) / (12 * step)
}

whitened_slopes <- function(fit, prepared, working = working_of(fit)) {
  slopes_at(working, length(prepared$estimate), function(values) {
    prepared$at(to_parameters(fit, values))
  })
}

# Whether each value has no slope at the estimate, and yet moves within two standard errors of it.
is_flat_only_here <- function(fit, prepared, se) {
  working <- working_of(fit)
  flat <- se <= 1e-10 * abs(prepared$estimate)
  if (!any(flat, na.rm = TRUE) || is.null(working$factor)) {
    return(FALSE)
  }
  points <- within_bounds(fit, t(working$coef + 2 * cbind(working$factor, -working$factor)))
  # A user's figure need not exist so far from the estimate.
  values <- tryCatch(
    suppressWarnings(prepared$at(to_parameters(fit, points))),
    estrisk_error = function(error) t(prepared$estimate)
  )
  moved <- abs(t(values) - prepared$estimate) > 1e-8 * abs(prepared$estimate)
  flat & rowSums(moved, na.rm = TRUE) > 0
}

# The figures of a model with its own `step` may move in jumps, which a longer step reveals.
is_jumpy <- function(fit, prepared, se) {
  working <- working_of(fit)
  if (is.null(working[["step"]])) {
    return(FALSE)
  }
  working$step <- 5 * working$step
  wider <- sqrt(colSums(whitened_slopes(fit, prepared, working)^2))
  abs(wider - se) > 0.1 * wider + 1e-9 * abs(prepared$estimate)
}

warn_of_roughness <- function(fit, prepared, se) {
  rough <- names(se)[which(is_jumpy(fit, prepared, se) | is_flat_only_here(fit, prepared, se))]
  if (length(rough) > 0L) {
    warn(c(
      "{.val {rough}} {?is/are} not smooth in the parameters, or flat at the estimate, so the delta
      method is unsound.",
      i = "Use {.code method = \"{if ('bootstrap' %in% fit$methods) 'bootstrap' else 'normal'}\"}."
    ), "method")
  }
}

delta_result <- function(fit, estimate, se, conf, call) {
  if (anyNA(se)) {
    abort_input(c(
      "{.val {names(estimate)[is.na(se)]}} {?has/have} no first-order standard error.",
      i = "The figure is not finite around the estimate.", i = default_remedy(fit)
    ), "undefined", call)
  }
  half_width <- stats::qnorm((1 + conf) / 2) * se
  list(summary = risk_summary(estimate, se, estimate - half_width, estimate + half_width))
}
