# Table 3 of Yu and Brazauskas: 10,000 runs in each of three scenarios. The plain version holds all
# runs in one matrix, and the truncated and shifted approaches share their fit.
cases <- expand.grid(level = c(0.95, 0.995, 0.999), factor = c(1, 1.2, 1.5, 2))
scenarios <- data.frame(
  theta = c(1, 890355, 209520), threshold = c(0, 195000, 195000), losses = c(100, 200, 1000)
)
runs <- 1e4

our_scenario <- function(theta, threshold, losses) {
  approach <- if (threshold > 0) c("truncated", "naive", "shifted") else "truncated"
  truth <- loss_model("lomax", 3.5, theta)
  overestimation_study(truth, cases$level, cases$factor, losses, threshold, approach, runs)$estimate
}

# shape / scale for each row of y, which is padded with zeros: Newton's method on the profile
# likelihood, for the rows that are not on the exponential edge and have not yet converged.
plain_ratio <- function(y, n) {
  first <- rowSums(y) / n
  second <- rowSums(y^2) / n
  ratio <- pmax(second - 2 * first^2, 0) / (first * second)
  active <- which(ratio > 0)
  for (iteration in 1:50) {
    r <- ratio[active]
    z <- r * y[active, , drop = FALSE]
    q <- z / (1 + z)
    shape <- rowSums(log1p(z)) / n[active]
    slope <- rowSums(q) / n[active]
    bend <- slope - rowSums(q * q) / n[active]
    gradient <- slope / shape + slope - 1
    step <- -gradient / abs(bend / shape - (slope / shape)^2 + bend)
    ratio[active] <- r * exp(pmin(pmax(step, -1), 1))
    active <- active[abs(step) > 1e-6]
    if (length(active) == 0L) break
  }
  ratio
}

plain_shares <- function(y, n, ratio, start, shift, theta) {
  scale <- ifelse(ratio > 0, rowSums(log1p(ratio * y)) / ratio, rowSums(y)) / n
  shape <- ratio * scale
  mapply(cases$level, cases$factor, FUN = function(level, factor) {
    growth <- ifelse(shape > 0, expm1(-shape * log1p(-level)) / shape, -log1p(-level))
    mean(shift + (scale - shape * start) * growth > factor * theta * ((1 - level)^(-1 / 3.5) - 1))
  })
}

plain_scenario <- function(theta, threshold, losses) {
  n <- rbinom(runs, losses, (1 + threshold / theta)^-3.5)
  recorded <- outer(n, seq_len(max(n)), ">=")
  excess <- recorded * (theta + threshold) * (runif(length(recorded))^(-1 / 3.5) - 1)
  ratio <- plain_ratio(excess, n)
  if (threshold == 0) {
    return(plain_shares(excess, n, ratio, 0, 0, theta))
  }
  whole <- excess + recorded * threshold
  c(
    plain_shares(excess, n, pmin(ratio, 1 / threshold), threshold, 0, theta),
    plain_shares(whole, n, plain_ratio(whole, n), 0, 0, theta),
    plain_shares(excess, n, ratio, 0, threshold, theta)
  )
}

table_3 <- function(scenario) function() unlist(do.call(Map, c(list(scenario), scenarios)))

# Four standard errors of the difference between two runs.
check_agreement(table_3(our_scenario)(), table_3(plain_scenario)(), 4 * sqrt(0.5 / runs))
speed_row("Table 3", table_3(our_scenario), table_3(plain_scenario), "plain R", 15)
