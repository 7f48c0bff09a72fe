# Each formula as our copy of the paper prints it, slips included, against quadrature or simulation.

recompute_cohen_costanzino <- function(seed) {
  rbind(
    cohen_black_cox_rows(), cohen_recovery_rows(), cohen_bond_rows(seed), cohen_swap_rows(),
    cohen_coupon_rows()
  )
}

cohen_row <- function(equation, what, formula, computed, ...) {
  ledger_rows(sprintf("Eq. %s: %s", equation, what), computed, ..., formula = formula)
}

# The paper's notation. `tail(a)` is F_a of equation (93), in which `power` should be 2r / sigma^2.
cohen_terms <- function(case, level = max(case$face, case$barrier)) {
  deviation <- case$volatility * sqrt(case$maturity)
  ratio <- case$barrier / case$assets
  right <- 2 * case$rate / case$volatility^2
  d <- function(a) log(case$assets / level) / deviation + (right + 2 * a - 1) * deviation / 2
  x <- function(a) d(a) + 2 * log(ratio) / deviation
  reflected <- function(a, power = right) ratio^(power + 2 * a - 1) * stats::pnorm(x(a))
  tail <- function(a, power = right) stats::pnorm(-d(a)) + reflected(a, power)
  discount <- exp(-case$rate * case$maturity)
  list(
    d = d, x = x, reflected = reflected, tail = tail, deviation = deviation, ratio = ratio,
    right = right, slip = 2 * case$gamma / case$volatility^2, discount = discount,
    bond = case$face * discount * (1 - tail(0)) + case$recovery * tail(case$gamma),
    loss = function(power = right) {
      1 - case$recovery / (case$face * discount) * tail(case$gamma, power) / tail(0, power)
    }
  )
}

# Equations (41), (42), (89) and (90), which differ in the case and the `power`.
cohen_printed_premium <- function(case, power) {
  own <- cohen_terms(case)
  barrier <- cohen_terms(case, case$barrier)
  unmet <- 1 - barrier$tail(0, power)
  survival <- if (case$face > case$barrier) 1 - own$tail(0) else unmet
  default <- case$assets * barrier$tail(1, power) + own$discount * (unmet - survival)
  cohen_misplaced_premium(case, survival, default)
}

# Equations (40) and (88).
cohen_misplaced_premium <- function(case, survival, default) {
  own <- cohen_terms(case)
  (own$discount * survival + default - own$bond / case$face) /
    (1 - (default - own$discount * survival) / case$rate + default / 2)
}

# Equations (47) and (94), with (44).
cohen_legs <- function(case) {
  own <- cohen_terms(case)
  barrier <- cohen_terms(case, case$barrier)
  default <- barrier$tail(1) / own$ratio + own$discount * (own$tail(0) - barrier$tail(0))
  annuity <- (1 - default - own$discount * (1 - own$tail(0))) / case$rate
  list(
    default = default, annuity = annuity, pay = annuity + default / 2,
    protection = default - case$recovery / case$face * own$tail(case$gamma)
  )
}

cohen_black_cox_rows <- function() {
  cases <- lapply(c(weak = 80, strong = 50, equal = 60), function(face) {
    cohen_case(recovery = 100, gamma = 1, face = face)
  })
  truth <- lapply(cases, cohen_quadrature)
  weak <- cohen_terms(cases$weak)
  strong <- cohen_terms(cases$strong)
  equal <- cohen_terms(cases$equal)
  legs <- cohen_legs(cases$weak)
  joined <- equal$discount * (60 * stats::pnorm(-equal$d(0)) - equal$reflected(0, equal$slip)) +
    100 * equal$tail(1, equal$slip)
  alive <- Vectorize(function(time) 1 - cohen_terms(cohen_case(maturity = time), 60)$tail(0))
  rbind(
    cohen_row(27, "barrier probability", strong$tail(0), truth$strong$met),
    cohen_row(31, "bond, weak", weak$bond, truth$weak$bond),
    cohen_row(32, "PD, weak", weak$tail(0), truth$weak$probability),
    cohen_row(33, "LGD, weak", weak$loss(), truth$weak$loss),
    cohen_row(34, "bond, strong", strong$bond, truth$strong$bond),
    cohen_row(35, "PD, strong", strong$tail(0, strong$slip), truth$strong$probability),
    cohen_row(36, "LGD, strong", strong$loss(strong$slip), truth$strong$loss),
    cohen_row(39, "bond, K = N", joined, truth$equal$bond),
    cohen_row(
      40, "premium", cohen_misplaced_premium(cases$weak, 1 - weak$tail(0), legs$default),
      truth$weak$paper_premium
    ),
    cohen_row(
      41:42, c("premium, strong", "premium, weak"),
      vapply(cases[c("strong", "weak")], cohen_printed_premium, 1, weak$right),
      c(truth$strong$paper_premium, truth$weak$paper_premium)
    ),
    cohen_row(41, "value of 1 at the barrier", 100 * strong$tail(1), truth$strong$hit),
    cohen_row(44, "value of 1 at the barrier", 100 * strong$tail(1) / 60, truth$strong$hit),
    cohen_row(
      45, c("annuity, first line", "annuity, last line"),
      c(weak$discount * cohen_integral(alive, 0, 5), legs$annuity), truth$weak$annuity
    ),
    cohen_row(47, "value of 1 at default", legs$default, truth$weak$default)
  )
}

# With a recovery volatility of 0.3, so a correlation of 0.5.
cohen_recovery_rows <- function() {
  case <- cohen_case()
  barrier <- cohen_terms(case, case$barrier)
  given <- function(asset_drift, recovery_drift) {
    delta <- recovery_drift - 0.3^2 / 2 - case$gamma * (asset_drift - case$volatility^2 / 2)
    c(
      case$recovery * barrier$ratio^case$gamma * exp((delta + 0.3^2 * 0.75 / 2) * case$maturity),
      cohen_recovery_given(case, 0.3, asset_drift, recovery_drift)
    )
  }
  means <- rbind(given(0.09, 0.07), given(case$rate, case$rate))
  bound <- c(
    case$recovery * barrier$tail(case$gamma, 2 * case$rate / case$volatility),
    cohen_quadrature(case)$at_barrier
  ) / (case$barrier * barrier$discount)
  # Recovery is always 1.01 times the assets, so every touch of the barrier recovers more than it.
  falling <- cohen_case(recovery = 101, gamma = 1, rate = -0.05)
  terms <- cohen_terms(falling, falling$barrier)
  too_low <- falling$recovery * terms$tail(1) / (falling$barrier * terms$discount)
  rbind(
    cohen_row(56:57, paste("mean recovery,", c("real", "risk-neutral")), means[, 1L], means[, 2L]),
    cohen_row(64, "bound on recovery above K", bound[[1L]], bound[[2L]]),
    cohen_row(64, "bound against probability, r = -0.05", too_low, cohen_quadrature(falling)$met)
  )
}

cohen_bond_rows <- function(seed) {
  case <- cohen_case()
  weak <- cohen_terms(case)
  strong <- cohen_terms(cohen_case(face = 50))
  truth <- cohen_quadrature(case)
  truth_strong <- cohen_quadrature(cohen_case(face = 50))
  gamma <- case$gamma
  split_loss <- 1 - (case$recovery * stats::pnorm(-weak$d(gamma)) + weak$reflected(gamma)) /
    (case$face * stats::pnorm(-weak$d(0)) + weak$reflected(0)) / weak$discount
  densities <- weak$ratio^(weak$right + 2 * gamma - 1) * stats::dnorm(weak$x(gamma)) -
    stats::dnorm(-weak$d(gamma))
  in_gamma <- case$recovery *
    (weak$deviation * densities + 2 * log(weak$ratio) * weak$reflected(gamma))
  paths <- 1e6
  simulated <- function(equation, what, terms, face) {
    firm <- do.call(credit_model, cohen_case(face = face, maturity = NULL))
    rows <- stats::simulate(firm, paths, seed, 5, recovery_volatility = 0.3, summary = TRUE)
    bond <- rows[rows$figure == "bond_price", ]
    cohen_row(equation, what, terms$bond, bond$estimate, bond$mc_se, paths)
  }
  rbind(
    cohen_row(70, "spread", -log(1 - weak$tail(0) * weak$loss()) / case$maturity, truth$spread),
    cohen_row(71, "bond, weak", weak$bond, truth$bond),
    simulated(71, "bond, weak, simulated", weak, 80),
    cohen_row(72, "LGD, weak", split_loss, truth$loss),
    cohen_row(72, "PD, weak", weak$tail(0), truth$probability),
    cohen_row(73, "bond, strong", strong$bond, truth_strong$bond),
    simulated(73, "bond, strong, simulated", strong, 50),
    cohen_row(74, "LGD, strong", strong$loss(strong$slip), truth_strong$loss),
    cohen_row(74, "PD, strong", strong$tail(0, strong$slip), truth_strong$probability),
    cohen_row(87, "slope in recovery", weak$tail(gamma), cohen_slope(case, "recovery")),
    cohen_row(87, "slope in gamma", in_gamma, cohen_slope(case, "gamma"))
  )
}

# The junior debt recovers 30, and the senior 60, which is 0.75 of the face value.
cohen_swap_rows <- function() {
  case <- cohen_case()
  strong <- cohen_case(face = 50)
  terms <- cohen_terms(case)
  legs <- cohen_legs(case)
  truth <- cohen_quadrature(case)
  black_cox <- cohen_quadrature(cohen_case(recovery = 100, gamma = 1))
  quotes <- c(cohen_quadrature(cohen_case(recovery = 30))$paper_premium, truth$paper_premium)
  recovered <- terms$tail(case$gamma)
  first_over_second <- function(pair) pair[[1L]] / pair[[2L]]
  parts <- c(case$assets * terms$tail(1), case$recovery * recovered)
  odds <- parts / (terms$discount * case$face * (1 - terms$tail(0)))
  rbind(
    cohen_row(
      88, "premium", cohen_misplaced_premium(case, 1 - terms$tail(0), legs$default),
      truth$paper_premium
    ),
    cohen_row(
      89:90, c("premium, strong", "premium, weak"),
      vapply(list(strong, case), cohen_printed_premium, 1, terms$slip),
      c(cohen_quadrature(strong)$paper_premium, truth$paper_premium)
    ),
    cohen_row(
      95, c("premium", "premium, as the continuous limit"), legs$protection / legs$pay,
      c(truth$paper_premium, truth$premium)
    ),
    cohen_row(96, "implied recovery", (legs$default - legs$pay * quotes[[2L]]) / recovered, 0.75),
    cohen_row(
      97, "junior over senior recovery", first_over_second(1 - legs$pay / legs$default * quotes),
      30 / 60
    ),
    cohen_row(
      98, "junior over senior premium",
      first_over_second(1 - c(30, 60) / case$face * recovered / legs$default),
      first_over_second(quotes)
    ),
    cohen_row(
      100, paste("recovery risk in", c("price", "spread")),
      c(diff(parts), log(first_over_second(1 + odds)) / case$maturity),
      c(truth$bond - black_cox$bond, truth$spread - black_cox$spread)
    )
  )
}

cohen_coupon_rows <- function(coupon = 4) {
  case <- cohen_case()
  barrier <- cohen_terms(case, case$barrier)
  unsquared <- 2 * case$gamma / case$volatility
  coupons <- coupon / case$rate * (1 - barrier$tail(1, unsquared) / barrier$ratio -
    barrier$discount * (1 - barrier$tail(0, unsquared)))
  perpetual <- function(equation, what, case, power = cohen_terms(case)$right) {
    formula <- coupon / case$rate * (1 - barrier$ratio^power) +
      case$recovery * barrier$ratio^(power + 2 * case$gamma - 1)
    cohen_row(equation, what, formula, cohen_perpetual(case, coupon))
  }
  leland <- cohen_case(recovery = 70, gamma = 1)
  rbind(
    cohen_row(102, "coupons", coupons, coupon * cohen_quadrature(case)$annuity),
    perpetual(105, "perpetual", case, unsquared),
    perpetual(108, "Leland's perpetual", leland, cohen_terms(leland)$slip),
    perpetual(117, "perpetual", case),
    perpetual(117, "perpetual, gamma = 0.5, r = 0.01", cohen_case(gamma = 0.5, rate = 0.01)),
    perpetual(117, "perpetual, gamma = -1.5", cohen_case(gamma = -1.5)),
    perpetual(117, "perpetual, r = -0.08", cohen_case(rate = -0.08))
  )
}
