carr_model <- function(start = 3) bounded_model(start, volatility = 2, upper = 10)

recent_dollar <- function() hong_kong_dollar[hong_kong_dollar$date >= "2010-01-01", ]

tight_integral <- function(f, from, to) {
  stats::integrate(f, from, to, rel.tol = 1e-11, abs.tol = 0, subdivisions = 1000L)$value
}

# The likelihood of each step, written as the normal autoregression of the probits.
plain_step_log_lik <- function(x, volatility, dt, lower = 0, upper = 1) {
  z <- stats::qnorm((x - lower) / (upper - lower))
  a <- exp(pi * (volatility / (upper - lower))^2 * dt)
  stats::dnorm(z[-1], a * z[-length(z)], sqrt(a^2 - 1), log = TRUE) -
    stats::dnorm(z[-1], log = TRUE) - log(upper - lower)
}
