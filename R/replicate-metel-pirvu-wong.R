# The ledger of Metel, Pirvu and Wong's paper.

# The paper prints few numbers, so most rows set a printed formula against a calculation without it.
recompute_metel_pirvu <- function(seed) {
  problems <- paste(rep(c("Dow", "S&P"), each = 3L), c("1 year", "2 years", "5 years"))
  cells <- outer(problems, c("solution", "SRAS time", "Gurobi time"), paste, sep = ", ")
  times <- cbind(
    SRAS = c(0.0386, 0.0057, 0.0030, 0.0479, 0.0095, 0.0053),
    Gurobi = c(0.6881, 0.5551, 0.5829, 0.6569, 0.6233, 0.5562)
  )
  rbind(
    ledger_rows(paste("Table 1:", cells), NA),
    ledger_rows(paste("Table 1: mean of the printed", colnames(times), "times"), colMeans(times)),
    metel_omega_rows(), metel_skew_normal_rows(), metel_two_asset_rows(), metel_algorithm_rows()
  )
}

metel_formula_row <- function(item, formula, computed) {
  ledger_rows(item, computed, formula = as.double(formula))
}

metel_integral <- function(f, lower = -Inf, upper = Inf) {
  stats::integrate(f, lower, upper, rel.tol = 1e-11)$value
}

# A normal return with the moments and the threshold of Section 7, where z is -0.3.
metel_omega_rows <- function() {
  normal <- return_law("normal", mean = 0.1, sd = 0.3)
  shortfall <- metel_integral(function(r) (0.01 - r) * stats::dnorm(r, 0.1, 0.3), upper = 0.01)
  z <- -0.3
  h1 <- -2 * stats::dnorm(z)
  below <- z * stats::pnorm(z) - h1 / 2
  step <- 1e-5
  slope <- diff(omega_ratio(normal, 0.01 + 0.3 * c(-step, step))) / (2 * step)
  rbind(
    ledger_rows("Section 7: Sharpe ratio", sharpe_ratio(normal, 0.01)),
    metel_formula_row("Proposition 3: Omega", 0.09 / shortfall - 1, omega_ratio(normal, 0.01)),
    metel_formula_row("Proof of Theorem 1: G(z)", 1 - z / below, omega_ratio(normal, 0.01)),
    metel_formula_row("Proof of Theorem 1: slope of G", -h1 / (2 * below^2), slope)
  )
}

# At a skewness of 0.99, against moments integrated from the density.
metel_skew_normal_rows <- function() {
  moments <- function(shape) {
    raw <- vapply(1:3, function(order) {
      metel_integral(function(x) 2 * x^order * stats::dnorm(x) * stats::pnorm(shape * x))
    }, 1)
    sd <- sqrt(raw[[2L]] - raw[[1L]]^2)
    c(mean = raw[[1L]], sd = sd, skewness = (raw[[3L]] - raw[[1L]]^3) / sd^3 - 3 * raw[[1L]] / sd)
  }
  shape <- stats::uniroot(function(a) moments(a)[["skewness"]] - 0.99, c(10, 40), tol = 1e-9)$root
  scale <- 0.3 / moments(shape)[["sd"]]
  delta <- sqrt(pi / 2 * 0.99^(2 / 3) / (((4 - pi) / 2)^(2 / 3) + 0.99^(2 / 3)))
  location <- 0.1 - scale * delta * sqrt(2 / pi)
  metel_formula_row(
    paste("Section 7:", c("shape", "scale", "location, given the right scale")),
    c(delta / sqrt(1 - delta^2), 0.3 / sqrt(1 - 2 * delta^2 / 2), location),
    c(shape, scale, 0.1 - scale * moments(shape)[["mean"]])
  )
}

metel_sharpe <- function(weights, excess, cov) {
  sum(weights * excess) / sqrt(sum(weights * cov %*% weights))
}

metel_two_asset_rows <- function() {
  cov <- matrix(c(0.04, 0.006, 0.006, 0.09), 2L)
  sharpe <- function(first, excess) metel_sharpe(c(first, 1 - first), excess, cov)
  proposed <- function(excess) proportions(solve(cov, excess))[[1L]]
  best <- function(f) stats::optimize(f, c(-5, 5), maximum = TRUE, tol = 1e-10)
  gaining <- c(0.05, 0.03)
  student_omega <- function(first) {
    w <- c(first, 1 - first)
    omega_ratio(return_law("t", sum(w * gaining), sqrt(sum(w * cov %*% w)), df = 5))
  }
  mixed <- c(-0.05, 0.03)
  losing <- c(-0.02, -0.025)
  # Form (4) with the suggested z, along the line on which its constraint holds.
  feasible <- function(second) c((sum(mixed) - mixed[[2L]] * second) / mixed[[1L]], second)
  least <- stats::optimize(
    function(second) sum(feasible(second) * cov %*% feasible(second)), c(0, 5),
    tol = 1e-12
  )$minimum
  long_only <- stats::weights(optimal_portfolio(returns_model(mixed, cov)))
  rbind(
    metel_formula_row("Theorem 1: best weight", proposed(gaining), best(student_omega)$maximum),
    metel_formula_row(
      "Proposition 1: Sharpe ratio, positive sum", sharpe(proposed(gaining), gaining),
      best(function(first) sharpe(first, gaining))$objective
    ),
    metel_formula_row(
      "Proposition 1: Sharpe ratio, negative sum", sharpe(proposed(mixed), mixed),
      sharpe(-1e12, mixed)
    ),
    metel_formula_row(
      "Proposition 2: least Sharpe ratio of a mix", min(sharpe(0, losing), sharpe(1, losing)),
      stats::optimize(sharpe, c(0, 1), excess = losing, tol = 1e-10)$objective
    ),
    metel_formula_row(
      "Form (4): Sharpe ratio with the suggested z", metel_sharpe(feasible(least), mixed, cov),
      metel_sharpe(long_only, mixed, cov)
    )
  )
}

# Three assets. The algorithm starts from the second, and the optimum holds the other two.
metel_algorithm_rows <- function() {
  excess <- c(0.04, 0.06, 0.08)
  cov <- matrix(c(0.04, 0.012, -0.03, 0.012, 0.04, 0.024, -0.03, 0.024, 0.09), 3L)
  optimum <- stats::weights(optimal_portfolio(returns_model(excess, cov)))
  held <- optimum > 0
  # The algorithm keeps its weights at the scale where the excess return equals the variance.
  unscaled <- optimum * sum(optimum * excess) / sum(optimum * cov %*% optimum)
  start <- c(0, solve(cov[2L, 2L], excess[[2L]]), 0)
  sd <- sqrt(sum(start * cov %*% start))
  multiplier <- sum(start * excess) * (cov %*% start)[[1L]] / sd - excess[[1L]] / sd
  step <- c(1e-5, 0, 0)
  fall <- metel_sharpe(start - step, excess, cov) - metel_sharpe(start + step, excess, cov)
  metel_formula_row(
    paste("Algorithm 1, line", c("4: starting weight", "8: first weight", "12: first multiplier")),
    c(excess[[2L]] / sqrt(cov[2L, 2L]), sum(solve(cov)[1L, held] * excess[held]), multiplier),
    c(start[[2L]], unscaled[[1L]], fall / (2 * step[[1L]]))
  )
}
