# The ledger of Carr's paper.

# Carr prints no numbers, so each formula is evaluated as printed in one case: H = 10, h = 2,
# S0 = 3, T = 1, D = 1, K = 4, U = 7 and x = 1.
recompute_carr <- function(seed) {
  printed <- carr_formulas()
  # The chain's error falls with the square of its step, which extrapolation removes.
  computed <- c((4 * carr_chain(40L) - carr_chain(20L)) / 3, carr_calculus())
  stopifnot(setequal(names(printed), names(computed)))
  ledger_rows(names(printed), computed[names(printed)], formula = printed)
}

carr_formulas <- function() {
  probit <- function(level) stats::qnorm(level / 10)
  state <- function(level) 10 / sqrt(2 * pi) * probit(level)
  state_variance <- function(g) 2^2 * expm1(2 * g) / (2 * g)
  law <- function(level, g) {
    normal <- stats::dnorm(state(level), state(3) * exp(g), sqrt(state_variance(g)))
    normal * exp(probit(level)^2 / 2)
  }
  critical <- function(g) log(1 + g * 10^2 / (pi * 2^2)) / (2 * g)
  speed <- function(level) exp(probit(level)^2) / 2^2
  local_time <- 2 * (3 - 1) * (7 - 4) / (7 - 1)
  puts <- option_price(bounded_model(3, 2, upper = 10), c(1, 4, 7), 1, "put")
  g <- 2 * pi * 2^2 / 10^2
  c(
    "Eqs. 1, 2, 39: growth rate g" = g,
    "Eq. 5: scale function" = 10 * stats::pnorm(sqrt(2 * pi) / 10),
    "Eqs. 11, 15: U before D" = (3 - 1) / (7 - 1),
    "Eq. 14: rebates of 5 at U and 2 at D" = (3 - 1) / (7 - 1) * 5 + (7 - 3) / (7 - 1) * 2,
    "Eqs. 17, 18: hitting butterfly" = diff(diff(puts) / c(4 - 1, 7 - 4)),
    "Eqs. 20, 21: mean local time" = local_time,
    "Eqs. 20, 21: cost of the payoff in 19, 34" = local_time,
    "Eq. 24: local-time butterfly" = 2 * sum(c((7 - 4) / (4 - 1), -1, (4 - 1) / (7 - 4)) * puts),
    "List above eq. 24: the same" = 2 * sum(c((7 - 4) / (7 - 1), -1, (4 - 1) / (7 - 1)) * puts),
    "Eq. 28: volatility at K" = 2 * exp(-probit(4)^2 / 2),
    "Eqs. 31, 32: speed density at K" = speed(4),
    "Eq. 36: Green function" = local_time * speed(4),
    "Eq. 36: cost of the payoff in 35" = local_time * speed(4),
    "Eq. 37: Green function" = local_time * speed(3),
    "Eq. 40, g halved: mean of X" = state(3) * exp(g / 2),
    "Eq. 41, g halved: variance of X" = state_variance(g / 2),
    "Eq. 43, middle term: slope of x at K" = 1 / (sqrt(2 * pi) * stats::dnorm(4 / 10)),
    "Eq. 44: slope of x at K" = exp(probit(4)^2 / 2),
    "Eq. 48: density at K" = law(4, g),
    "Eq. 48: mean of S" = stats::integrate(function(s) s * law(s, g), 0, 10, rel.tol = 1e-10)$value,
    "Eq. 48, g halved: density at K" = law(4, g / 2),
    "Eq. 50: critical time" = critical(g),
    "Eq. 50, g halved: critical time" = critical(g / 2)
  )
}

# A walk on a grid with `fineness` steps a unit, which knows only dS = a(S) dW (equation 27).
carr_chain <- function(fineness) {
  level <- seq_len(10L * fineness - 1L) / fineness
  size <- length(level)
  volatility <- 2 * exp(-stats::qnorm(level / 10)^2 / 2)
  curvature <- stats::toeplitz(c(-2, 1, numeric(size - 2L))) * fineness^2 / 2
  # The generator, volatility^2 * curvature, is similar to a symmetric matrix.
  modes <- eigen(curvature * outer(volatility, volatility), symmetric = TRUE)
  from <- level == 3
  evolve <- function(factors) {
    volatility[from] * c(modes$vectors %*% (modes$vectors[from, ] * factors)) / volatility
  }
  law <- evolve(exp(modes$values))
  time_at_top <- evolve(expm1(modes$values) / modes$values)[[size]]
  lost_at_top <- time_at_top * volatility[[size]]^2 * fineness^2 / 2

  # The mean time at each node of a corridor until the exit, with one row for each start.
  occupation <- function(low, high) {
    inside <- level > low & level < high
    times <- matrix(0, size, size)
    times[inside, inside] <- solve(-volatility[inside]^2 * curvature[inside, inside])
    times
  }
  # An exit is a jump from the node next to the end.
  exit_at <- function(times, end) {
    next_to <- abs(abs(level - end) * fineness - 1) < 1e-9
    c(times[, next_to] %*% volatility[next_to]^2) * fineness^2 / 2
  }
  speed <- function(low, high) sum(occupation(low, high)[level == 4, ]) / (high - 4)^2
  times <- occupation(1, 7)
  green <- times[, level == 4] * fineness
  local_time <- green * volatility[level == 4]^2
  up <- exit_at(times, 7)[from]
  hits_strike <- exit_at(occupation(1, 4) + occupation(4, 7), 4) + (level == 4)
  c(
    "Eqs. 11, 15: U before D" = up,
    "Eq. 14: rebates of 5 at U and 2 at D" = 5 * up + 2 * exit_at(times, 1)[from],
    "Eqs. 17, 18: hitting butterfly" = sum(law * hits_strike),
    "Eqs. 20, 21: mean local time" = local_time[from],
    "Eqs. 20, 21: cost of the payoff in 19, 34" = 2 * local_time[from],
    "Eq. 24: local-time butterfly" = sum(law * local_time),
    "List above eq. 24: the same" = sum(law * local_time),
    "Eqs. 31, 32: speed density at K" = (4 * speed(3.9, 4.1) - speed(3.8, 4.2)) / 3,
    "Eq. 36: Green function" = green[from],
    "Eq. 36: cost of the payoff in 35" = 2 * green[from],
    "Eq. 37: Green function" = green[from],
    "Eq. 48: density at K" = law[level == 4] * fineness,
    "Eq. 48: mean of S" = sum(law * level) + 10 * lost_at_top,
    "Eq. 48, g halved: density at K" = law[level == 4] * fineness
  )
}

# Numerical integrals, differences and roots.
carr_calculus <- function() {
  area <- function(f, from, to) stats::integrate(f, from, to, rel.tol = 1e-12)$value
  slope <- function(f, x) (f(x + 1e-4) - f(x - 1e-4)) / 2e-4
  # Equation 4 and its inverse.
  scale_density <- function(x) exp(-pi * x^2 / 10^2)
  scale <- function(x) area(scale_density, -Inf, x)
  state <- function(level) stats::uniroot(function(x) scale(x) - level, c(-9, 9), tol = 1e-13)$root

  # By Ito's formula, the rate at which the scale function of X has no drift.
  growth <- -2^2 / 2 * slope(scale_density, 1) / scale_density(1)
  # The mean and variance of Euler's scheme for dX = g X dt + h dW, extrapolated to a step of zero.
  euler <- function(time, steps) {
    gain <- (1 + growth * time / steps)^(0:steps)
    c(state(3) * gain[[steps + 1L]], 2^2 * time * mean(gain[seq_len(steps)]^2))
  }
  moments <- function(time) 2 * euler(time, 20000L) - euler(time, 10000L)
  # X is normal, and the density of S is that of X over the slope of the scale function.
  bend <- function(time) {
    law <- moments(time)
    x <- c(-1, 0, 1)
    sum(c(1, -2, 1) * log(stats::dnorm(x, law[[1L]], sqrt(law[[2L]])) / scale_density(x)))
  }
  c(
    "Eqs. 1, 2, 39: growth rate g" = growth,
    "Eq. 5: scale function" = scale(1),
    "Eq. 28: volatility at K" = 2 * slope(scale, state(4)),
    "Eq. 40, g halved: mean of X" = moments(1)[[1L]],
    "Eq. 41, g halved: variance of X" = moments(1)[[2L]],
    "Eq. 43, middle term: slope of x at K" = slope(state, 4),
    "Eq. 44: slope of x at K" = slope(state, 4),
    stats::setNames(
      rep(stats::uniroot(bend, c(1, 5), tol = 1e-12)$root, 2L),
      c("Eq. 50: critical time", "Eq. 50, g halved: critical time")
    )
  )
}
