# Cohen and Costanzino's quantities from their definitions, by quadrature over the time of the
# first passage and over the assets of a firm that has had none. No closed form enters.

cohen_case <- function(...) {
  base <- list(
    assets = 100, recovery = 60, face = 80, barrier = 60, rate = 0.05, volatility = 0.25,
    gamma = 0.6, maturity = 5
  )
  utils::modifyList(base, list(...))
}

cohen_integral <- function(f, lower, upper) {
  stats::integrate(f, lower, upper, rel.tol = 1e-12, abs.tol = 0)$value
}

# E[exp(log_value(time)); the barrier is met by `until`].
cohen_at_barrier <- function(case, log_value, until = case$maturity) {
  level <- log(case$barrier / case$assets)
  drift <- case$rate - case$volatility^2 / 2
  cohen_integral(function(time) {
    log_density <- stats::dnorm(level, drift * time, case$volatility * sqrt(time), log = TRUE)
    -level / time * exp(log_density + log_value(time))
  }, 0, until)
}

# E[value(growth); the barrier is not met, and the assets end between `lower` and `upper`].
cohen_at_maturity <- function(case, value, lower, upper = Inf) {
  if (upper <= lower) {
    return(0)
  }
  level <- log(case$barrier / case$assets)
  centre <- (case$rate - case$volatility^2 / 2) * case$maturity
  deviation <- case$volatility * sqrt(case$maturity)
  cohen_integral(function(growth) {
    unmet <- -expm1(2 * level * (growth - level) / deviation^2)
    value(growth) * stats::dnorm(growth, centre, deviation) * unmet
  }, log(lower / case$assets), min(log(upper / case$assets), centre + 15 * deviation))
}

# The log of the mean discounted recovery value, given the assets' log growth at that time.
cohen_log_recovery <- function(case, growth, time) {
  noise <- growth - (case$rate - case$volatility^2 / 2) * time
  log(case$recovery) + case$gamma * noise - (case$gamma * case$volatility)^2 * time / 2
}

cohen_quadrature <- function(case) {
  rate <- case$rate
  maturity <- case$maturity
  level <- log(case$barrier / case$assets)
  discount <- exp(-rate * maturity)
  paid_until <- function(time) if (rate == 0) time else -expm1(-rate * time) / rate
  short <- function(value) cohen_at_maturity(case, value, case$barrier, case$face)

  met <- cohen_at_barrier(case, function(time) 0)
  probability <- met + short(function(growth) 1)
  hit <- cohen_at_barrier(case, function(time) -rate * time)
  default <- hit + discount * (probability - met)
  at_barrier <- cohen_at_barrier(case, function(time) cohen_log_recovery(case, level, time))
  recovered <- at_barrier + short(function(growth) exp(cohen_log_recovery(case, growth, maturity)))
  bond <- case$face * discount * (1 - probability) + recovered
  annuity <- cohen_at_barrier(case, function(time) log(paid_until(time))) +
    paid_until(maturity) * (1 - met)
  protection <- default - recovered / case$face
  list(
    met = met, probability = probability, hit = hit, default = default, at_barrier = at_barrier,
    bond = bond, annuity = annuity, protection = protection, premium = protection / annuity,
    paper_premium = protection / (annuity + default / 2),
    loss = 1 - recovered / (case$face * discount * probability),
    spread = log(case$face * discount / bond) / maturity
  )
}

# Equation (103), for a positive rate or a certain default.
cohen_perpetual <- function(case, coupon) {
  level <- log(case$barrier / case$assets)
  coupon / case$rate * (1 - cohen_at_barrier(case, function(time) -case$rate * time, Inf)) +
    cohen_at_barrier(case, function(time) cohen_log_recovery(case, level, time), Inf)
}

# E[R | A = K] at maturity under these drifts, over the recovery's own noise.
cohen_recovery_given <- function(case, recovery_volatility, asset_drift, recovery_drift) {
  time <- case$maturity
  correlation <- case$gamma * case$volatility / recovery_volatility
  shared <- (log(case$barrier / case$assets) - (asset_drift - case$volatility^2 / 2) * time) /
    case$volatility
  cohen_integral(function(own) {
    noise <- correlation * shared + sqrt((1 - correlation^2) * time) * own
    growth <- (recovery_drift - recovery_volatility^2 / 2) * time + recovery_volatility * noise
    case$recovery * exp(growth) * stats::dnorm(own)
  }, -15, 15)
}

cohen_slope <- function(case, name, step = 1e-4) {
  bond <- function(shift) cohen_quadrature(replace(case, name, case[[name]] + shift))$bond
  (bond(step) - bond(-step)) / (2 * step)
}
