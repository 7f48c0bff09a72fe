# The law of bounded Brownian motion.

#' The law of bounded Brownian motion
#'
#' The exact law of the level at a horizon \eqn{T}.
#'
#' With \eqn{z_0} the probit of the start, \eqn{g} the growth rate of [bounded_model()] and
#' \eqn{\rho = 1 - e^{-2 g T}}, the probit at the horizon is
#' \deqn{z = (z_0 + \sqrt{\rho} U) / \sqrt{1 - \rho}}
#' for a standard normal \eqn{U}. The level therefore has Vasicek's distribution on the band. Its
#' mean is the start, and its variance is \eqn{H^2 (\Phi_2(z_0, z_0; \rho) - \Phi(z_0)^2)}.
#'
#' The density has one interior mode until the critical time
#' \deqn{T^* = H^2 \log 2 / (2 \pi h^2),}
#' and a U shape after it. In the long run the level tends to one bound or the other.
#'
#' @section Absorption:
#' With `absorbed = TRUE` the process stops when it first reaches the band's midpoint. By the
#' horizon it has done so with probability \eqn{2 \Phi(-|z_0| / \sqrt{\rho})}, which
#' `absorption_probability()` returns. The distribution function and the quantiles include that
#' atom. The density leaves it out: it is the free density less that from the start's mirror image.
#'
#' @param model,x A result of [bounded_model()] or [fit_bounded()].
#' @param at Levels. They may lie outside the band.
#' @param probs Probabilities, from 0 to 1.
#' @param horizon Positive times from today, in years: one, or one for each of `at` or `probs`.
#'   `absorption_probability()` also takes `Inf`.
#' @param log `TRUE` for the logarithm of the density, which does not underflow.
#' @param lower_tail `FALSE` for the probability of a level above `at`.
#' @param absorbed `TRUE` stops the process at the midpoint.
#' @param ... Must be empty.
#' @inherit cdf return
#' @inherit bounded_model references
#' @examples
#' model <- bounded_model(start = 3, volatility = 2, upper = 10)
#' density(model, at = c(2, 4), horizon = 1)
#' cdf(model, at = 4, horizon = c(1, 10))
#' quantile(model, c(0.5, 0.9), horizon = 1, absorbed = TRUE)
#' absorption_probability(model, horizon = c(1, Inf))
#' critical_time(model)
#' @name bounded_figures
NULL

#' @rdname bounded_figures
#' @export
density.estrisk_bounded <- function(x, at, horizon, log = FALSE, absorbed = FALSE, ...) {
  check_no_dots(...)
  check_extended(at)
  check_positive(horizon)
  check_flag(log)
  cells <- bounded_cells(x, at = at, horizon = horizon, absorbed = absorbed)
  age <- cells$growth * cells$horizon
  z <- band_probit(cells$at, cells)
  values <- log_transition(cells$probit, z, age, cells$width)
  if (absorbed) {
    same_side <- pmax(z * cells$probit, 0)
    values <- values + log(-expm1(-same_side / sinh(age)))
  }
  values[is.infinite(z)] <- -Inf
  shape_cells(if (log) values else exp(values), cells)
}

# The log density of the level, from the probits.
log_transition <- function(from, to, age, width) {
  (to^2 - probit_shock(from, to, age)^2) / 2 - age - log(probit_spread(age)) - log(width)
}

#' @rdname bounded_figures
#' @export
cdf.estrisk_bounded <- function(model, at, horizon, lower_tail = TRUE, absorbed = FALSE, ...) {
  check_no_dots(...)
  check_extended(at)
  check_positive(horizon)
  check_flag(lower_tail)
  cells <- bounded_cells(model, at = at, horizon = horizon, absorbed = absorbed)
  age <- cells$growth * cells$horizon
  z <- band_probit(cells$at, cells)
  values <- stats::pnorm(probit_shock(cells$probit, z, age), lower.tail = lower_tail)
  if (absorbed) {
    side <- sign(cells$probit)
    mirror <- stats::pnorm(-side * probit_shock(-cells$probit, z, age))
    values <- values + (if (lower_tail) side else -side) * mirror
    values[which(side < 0 & z >= 0)] <- as.double(lower_tail)
    values[which(side > 0 & z < 0)] <- as.double(!lower_tail)
  }
  shape_cells(values, cells)
}

#' @rdname bounded_figures
#' @export
quantile.estrisk_bounded <- function(x, probs, horizon, absorbed = FALSE, ...) {
  check_no_dots(...)
  check_numbers(probs)
  check_each(probs, probs >= 0 & probs <= 1, "from 0 to 1", "Write 99.5% as 0.995.")
  check_positive(horizon)
  cells <- bounded_cells(x, probs = probs, horizon = horizon, absorbed = absorbed)
  age <- cells$growth * cells$horizon
  spread <- probit_spread(age)
  net <- if (absorbed) {
    stopped_quantile(cells$probit, spread, cells$probs)
  } else {
    cells$probit + spread * stats::qnorm(cells$probs)
  }
  shape_cells(band_level(ifelse(net == 0, 0, net * exp(age)), cells), cells)
}

# The quantile of a normal walk from `start` that is stopped at 0, by bisection on its shock. The
# shock is counted towards 0, and the mirror image adds to the probability beyond it.
stopped_quantile <- function(start, spread, probs) {
  side <- sign(start)
  distance <- abs(start) / spread
  is_short <- function(shock) {
    mirror <- stats::pnorm(shock - 2 * distance)
    side * (stats::pnorm(-side * shock) + side * mirror - probs) > 0
  }
  low <- rep(-40, length(start))
  width <- pmin(distance, 40) - low
  for (i in seq_len(58L)) {
    width <- width / 2
    low <- low + width * is_short(low + width)
  }
  net <- start - side * spread * low
  atom <- 2 * stats::pnorm(-distance)
  net[which(ifelse(side > 0, probs, 1 - probs) <= atom)] <- 0
  ifelse(probs == (side > 0), side * Inf, net)
}

#' @rdname bounded_figures
#' @export
mean.estrisk_bounded <- function(x, ...) {
  check_no_dots(...)
  bounded_cells(x)$start
}

#' @rdname bounded_figures
#' @export
variance.estrisk_bounded <- function(model, horizon, ...) {
  check_no_dots(...)
  check_positive(horizon)
  cells <- bounded_cells(model, horizon = horizon)
  age <- cells$growth * cells$horizon
  values <- bounded_variance_cpp(cbind(cells$probit), age, engine_settings())
  shape_cells(cells$width^2 * values, cells)
}

#' @rdname bounded_figures
#' @export
critical_time <- function(model) log(2) / (2 * bounded_cells(model)$growth)
attr(critical_time, "all_draws") <- TRUE

#' @rdname bounded_figures
#' @export
absorption_probability <- function(model, horizon) {
  check_extended(horizon)
  check_each(horizon, horizon > 0, "positive")
  cells <- bounded_cells(model, horizon = horizon)
  spread <- probit_spread(cells$growth * cells$horizon)
  shape_cells(2 * stats::pnorm(-abs(cells$probit) / spread), cells)
}
attr(absorption_probability, "all_draws") <- TRUE

# Numbers that may be infinite, but not missing.
check_extended <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (rlang::is_missing(x) || !is.numeric(x) || length(x) == 0L) check_numbers(x, FALSE, arg, call)
  check_each(x, !is.na(x), "a number", arg = arg, call = call)
}
