base_firm <- function(...) {
  base <- list(
    assets = 100, recovery = 60, face = 80, barrier = 60, rate = 0.05, volatility = 0.25,
    gamma = 0.6
  )
  do.call(credit_model, utils::modifyList(base, list(...)))
}

# Both covenants, and rates of both signs.
random_firms <- function(count) {
  draw <- function(lower, upper) stats::runif(count, lower, upper)
  credit_model(
    100, draw(10, 110), draw(40, 120), draw(30, 95), draw(-0.05, 0.1), draw(0.1, 0.6), draw(-1, 2)
  )
}

# The same firms, with some parameters replaced.
change_firms <- function(model, ...) {
  do.call(credit_model, utils::modifyList(as.list(as.data.frame(model$parameters)), list(...)))
}

# E(f(tau); from < tau <= to) for the time tau at which one firm touches its barrier.
over_hitting_time <- function(model, f, from, to) {
  p <- as.list(coef(model))
  distance <- log(p$assets / p$barrier)
  weighted <- function(t) {
    mean <- (p$volatility^2 / 2 - p$rate) * t
    f(t) * distance / t * stats::dnorm(distance, mean, p$volatility * sqrt(t))
  }
  stats::integrate(weighted, from, to, rel.tol = 1e-12, abs.tol = 0)$value
}
