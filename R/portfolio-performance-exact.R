# The exact ratios of laws. Each law gives the log of its smaller partial moment, on the side of the
# threshold away from the mean. The larger adds the distance to the mean, so nothing cancels.

#' @rdname omega_ratio
#' @export
omega_ratio.estrisk_return_law <- function(x, threshold = 0, log = FALSE, ...) {
  check_no_dots(...)
  third <- if (x$family == "normal") Inf else x$parameters[, 3L]
  log_excess <- if (x$family == "skew_normal") {
    function(distance, side) skew_normal_log_excess(distance, side * third)
  } else {
    function(distance, side) student_log_excess(distance, third)
  }
  exact_omega(x, threshold, log, log_excess)
}

#' @export
omega_ratio.estrisk_asset <- function(x, threshold = 0, log = FALSE, ...) {
  check_no_dots(...)
  exact_omega(x, threshold, log, function(distance, side) {
    asset_log_excess(distance, side * x$parameters[, 3L])
  })
}

#' @export
sharpe_ratio.estrisk_return_law <- function(x, threshold = 0, ...) {
  check_no_dots(...)
  ratios <- standard_excess(x, threshold)
  # A t law with 2 degrees of freedom or fewer has an infinite variance.
  if (x$family == "t") ratios <- ratios * sqrt(pmax(1 - 2 / x$parameters[, 3L], 0))
  shape_figure(ratios, paste("threshold", threshold))
}

#' @export
sharpe_ratio.estrisk_asset <- function(x, threshold = 0, ...) {
  check_no_dots(...)
  ratios <- standard_excess(x, threshold)
  shape_figure(ratios, paste("threshold", threshold))
}

# (mean - threshold) / scale, one row a parameter set. Those are the first two parameters.
standard_excess <- function(model, threshold, call = caller_env()) {
  check_numbers(threshold, call = call)
  parameters <- unname(model$parameters)
  check_result_size(nrow(parameters), length(threshold), call)
  outer(parameters[, 1L], as.double(threshold), "-") / parameters[, 2L]
}

# log_excess(distance, side) is log E(side Y - distance)+ for the centred and scaled return Y.
exact_omega <- function(model, threshold, log, log_excess, call = caller_env()) {
  check_flag(log, call = call)
  excess <- standard_excess(model, threshold, call)
  if (!is_draw(model) && any(abs(excess) > 1e60)) {
    abort_input("{.arg threshold} must be within 1e60 scales of the mean.", "limit", call)
  }
  gap <- base::log(abs(excess)) - log_excess(abs(c(excess)), ifelse(c(excess) > 0, -1, 1))
  values <- sign(excess) * (pmax(gap, 0) + log1p(exp(-abs(gap))))
  shape_figure(if (log) values else exp(values), paste("threshold", threshold))
}
