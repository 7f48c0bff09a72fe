# The exact law of a compound with gamma claims: a mixture of gamma laws over the count, whose
# probabilities of 0, 1, 2, ... claims are `weights`.
gamma_mixture <- function(weights, shape, rate = shape) {
  n <- which(weights[-1L] > 1e-18)
  weights <- weights[n + 1L]
  survival <- function(x) sum(weights * pgamma(x, n * shape, rate, lower.tail = FALSE))
  beyond <- function(x) {
    sum(weights * n * shape / rate * pgamma(x, n * shape + 1, rate, lower.tail = FALSE))
  }
  quantile <- function(p) {
    exp(uniroot(function(u) survival(exp(u)) - (1 - p), c(-200, 30), tol = 1e-13)$root)
  }
  list(
    survival = survival, quantile = quantile, shortfall = function(p) beyond(quantile(p)) / (1 - p),
    density = function(x) sum(weights * dgamma(x, n * shape, rate)),
    limited_mean = function(x) beyond(0) - beyond(x) + x * survival(x)
  )
}

count_weights <- function(mean, contagion = 0) {
  dnbinom(0:qnbinom(1e-17, 1 / contagion, mu = mean, lower.tail = FALSE), 1 / contagion, mu = mean)
}

# The number after "name=" in the label of a reference case.
case_value <- function(case, name, default = NA) {
  pattern <- paste0("(^|.*[ (])", name, "=([0-9.]+).*")
  if (grepl(pattern, case)) as.double(sub(pattern, "\\2", case)) else default
}

base_reinsurer <- function(frequency = 0.5, sdlog = 0.5, assets = 130, ...) {
  reinsurer_model(compound_model(frequency, loss_model("lognormal", 2, sdlog)), assets, 100, ...)
}

hurricane_counts <- function() table(factor(hurricanes$year, 1925:1995))
