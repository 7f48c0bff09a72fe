long_rates <- fed_yields$m3[1:320]
long_fit <- fit_vasicek(long_rates)
short_fit <- fit_vasicek(fed_yields$m3[235:320])
one_bond <- zero_bonds(10, 0.678)
two_bonds <- zero_bonds(c(5, 10), c(0.854, 0.678))

# The textbook formulas, which are sound away from k = 0. `p` holds k, theta and sigma.
textbook_log_price <- function(p, rate, tau, lambda = 0) {
  b <- (1 - exp(-p$k * tau)) / p$k
  level <- p$theta - p$sigma * lambda / p$k - p$sigma^2 / (2 * p$k^2)
  level * (b - tau) - p$sigma^2 * b^2 / (4 * p$k) - b * rate
}

textbook_price <- function(...) exp(textbook_log_price(...))

textbook_next_rate <- function(p, rate, z) {
  p$theta + (rate - p$theta) * exp(-p$k) + z * p$sigma * sqrt((1 - exp(-2 * p$k)) / (2 * p$k))
}

random_vasicek <- function() {
  list(
    k = sample(c(-0.1, 1), 1, prob = c(1, 3)) * stats::runif(1, 0.1, 1),
    theta = stats::runif(1, -0.01, 0.08), sigma = stats::runif(1, 0.004, 0.02),
    r0 = stats::runif(1, -0.01, 0.08)
  )
}
