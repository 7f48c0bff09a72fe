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

far_tail_start <- 10

# 1 - z P(T > z) / (density(z) (1 + z^2 / df)) for Student's T, as a hypergeometric series. From
# far_tail_start on, its 30th term is below rounding for any df, the normal's Inf included.
student_tail_series <- function(z, df) {
  total <- 0
  for (k in 30:1) total <- (2 * k - 1) / (z^2 * (1 + 2 * k / df)) * (1 - total)
  total
}

# log E(T - z)+ for z >= 0, which is (df + z^2) / (df - 1) density(z) - z P(T > z).
student_log_excess <- function(z, df) {
  df <- rep_len(df, length(z))
  log_weight <- stats::dt(z, df, log = TRUE) + log1p((z / sqrt(df))^2)
  rest <- 1 - z * stats::pt(z, df, lower.tail = FALSE) / exp(log_weight)
  far <- which(z >= far_tail_start)
  rest[far] <- student_tail_series(z[far], df[far])
  log_weight + log(1 / (df - 1) + rest)
}

# P(Z > z) / density(z) for a standard normal Z and z >= 0.
mills_ratio <- function(z) {
  ratio <- stats::pnorm(z, lower.tail = FALSE) / stats::dnorm(z)
  far <- which(z >= 3 * far_tail_start)
  ratio[far] <- (1 - student_tail_series(z[far], Inf)) / z[far]
  ratio
}

# The integral of exp(-w t - t^2 / 2) f(t) over t > 0, for a slowly varying f and each w above -1.
# Gauss and Legendre's rule covers the range in which the exponent falls to -45.
normal_tail_integral <- function(w, f) {
  rule <- legendre_rule(32L)
  end <- 90 / (w + sqrt(w^2 + 90))
  total <- 0
  for (node in seq_len(nrow(rule))) {
    t <- end * (rule[[node, 1L]] + 1) / 2
    total <- total + rule[[node, 2L]] * exp(-t * (w + t / 2)) * f(t)
  }
  end * total
}

# The law of mean 0 and sd 1 is that of scale (X - mean), where X has the density
# 2 dnorm(x) pnorm(shape x).
skew_normal_form <- function(skewness) {
  odds <- sign(skewness) * (2 * abs(skewness) / (4 - pi))^(1 / 3)
  scale <- sqrt(1 + odds^2)
  delta <- odds / scale * sqrt(pi / 2)
  list(mean = odds / scale, scale = scale, delta = delta, shape = delta / sqrt(1 - delta^2))
}

# log E(Y - distance)+ for a skew-normal Y of mean 0 and sd 1. The closed form with Owen's T cancels
# in the short tail, so that tail is integrated, and the rest follows from it by reflection.
skew_normal_log_excess <- function(distance, skewness) {
  form <- skew_normal_form(skewness)
  z <- form$mean + distance / form$scale
  size <- abs(form$shape)
  rate <- sqrt(1 + size^2)
  w <- rate * abs(z)
  integral <- normal_tail_integral(w, function(t) t * mills_ratio(size * (w + t) / rate))
  short <- log(integral / (pi * rate^2)) - w^2 / 2
  # The densities of opposite shapes add up to twice the normal's.
  twice_normal <- log(2) + student_log_excess(abs(z), Inf)
  value <- twice_normal + log1p(-exp(pmin(short - twice_normal, -log(2))))
  inside <- which(z < 0)
  value[inside] <- log(exp(value[inside]) + (form$mean - z)[inside])
  beyond <- which(z >= 0 & skewness < 0)
  value[beyond] <- short[beyond]
  value + log(form$scale)
}

# The same for the shifted lognormal law of asset_shape(). It is -Inf past the law's end.
asset_log_excess <- function(distance, skewness) {
  form <- asset_shape(skewness)
  log_strike <- log1p(pmax(form$spread * distance, -1))
  score <- log_strike / form$shape + form$shape / 2
  integral <- normal_tail_integral(score - pmax(form$shape, 0), function(t) {
    -expm1(-abs(form$shape) * t) / abs(form$spread)
  })
  ifelse(log_strike == -Inf, -Inf, log_strike + stats::dnorm(score, log = TRUE) + log(integral))
}
