test_that("the currency unit changes nothing", {
  withr::local_seed(2)
  firms <- random_firms(50)
  for (unit in c(1e-150, 1e150)) {
    amounts <- as.data.frame(unit * coef(firms)[, c("assets", "recovery", "face", "barrier")])
    scaled <- do.call(change_firms, c(list(firms), amounts))
    expect_relative(
      bond_price(scaled, c(3, Inf), 4 * unit), unit * bond_price(firms, c(3, Inf), 4), 1e-12
    )
    for (figure in list(default_probability, loss_given_default, credit_spread, cds_premium)) {
      expect_relative(figure(scaled, 3), figure(firms, 3), 1e-10)
    }
  }
})

test_that("Merton's bond is the assets less a call, and Black-Cox's less a down-and-out call", {
  withr::local_seed(3)
  p <- as.data.frame(coef(random_firms(100)))
  p$barrier <- pmin(p$barrier, p$face)
  call <- function(spot) {
    s <- p$volatility * 2
    d <- (log(spot / p$face) + 4 * p$rate) / s + s / 2
    spot * pnorm(d) - p$face * exp(-4 * p$rate) * pnorm(d - s)
  }
  classical <- function(barrier) credit_model(100, 100, p$face, barrier, p$rate, p$volatility, 1)
  expect_relative(bond_price(classical(0), 4), 100 - call(100), 1e-12)
  knocked_in <- (p$barrier / 100)^(2 * p$rate / p$volatility^2 - 1) * call(p$barrier^2 / 100)
  expect_relative(bond_price(classical(p$barrier), 4), 100 - call(100) + knocked_in, 1e-12)
  expect_identical(recovery_risk_premium(classical(p$barrier), 4), numeric(100))
})

test_that("price, probability, loss and spread agree with each other", {
  withr::local_seed(4)
  firms <- random_firms(500)
  for (time in c(0.05, 3, 60)) {
    riskless <- coef(firms)[, "face"] * exp(-coef(firms)[, "rate"] * time)
    price <- bond_price(firms, time)
    probability <- default_probability(firms, time)
    expect_relative(riskless * exp(-time * credit_spread(firms, time)), price, 1e-12)
    expect_relative(riskless * (1 - probability * loss_given_default(firms, time)), price, 1e-10)
    expect_relative(exp(default_probability(firms, time, log = TRUE)), probability, 1e-11)
  }
})

test_that("long bonds tend to the perpetual, which is Leland's if recovery follows the assets", {
  firms <- base_firm(rate = rep(c(0.05, 0, -0.01, -0.08), 3), gamma = rep(c(0.8, 0, -1.5), 4))
  expect_relative(bond_price(firms, 1e5, 4), bond_price(firms, Inf, 4), 1e-11)
  hit <- 0.6^(2 * 0.05 / 0.25^2)
  leland <- base_firm(recovery = 70, gamma = 1)
  expect_relative(bond_price(leland, Inf, 4), 80 * (1 - hit) + 0.7 * 60 * hit, 1e-14)
  immortal <- base_firm(barrier = 0, rate = c(0.05, 0, -0.01))
  expect_equal(bond_price(immortal, Inf, 4), c(80, Inf, Inf))
})

test_that("a strong covenant's bond is an integral over the time of default, at any rate", {
  for (rate in c(-0.3, -0.0201, -0.0199, -1e-7, 0, 1e-13, 1e-4, 0.0199, 0.0201, 0.03125, 0.3)) {
    firm <- base_firm(face = 50, rate = rate)
    annuity <- function(t) if (rate == 0) t else -expm1(-rate * t) / rate
    hit <- over_hitting_time(firm, function(t) 1, 0, 5)
    early <- function(t) exp(-rate * t) * recovery_at_default(firm, t) + 4 * annuity(t)
    expected <- over_hitting_time(firm, early, 0, 5) +
      (1 - hit) * (50 * exp(-5 * rate) + 4 * annuity(5))
    expect_relative(bond_price(firm, 5, coupon = 4), expected, 1e-11)
    expect_relative(default_probability(base_firm(rate = rate), 5, "barrier"), hit, 1e-11)
  }
})

test_that("remote defaults keep their digits", {
  firm <- base_firm(face = 50, volatility = 0.0152)
  probability <- over_hitting_time(firm, function(t) 1, 0.8, 1)
  expect_near(log10(probability), -297, 1)
  expect_relative(default_probability(firm, 1), probability, 1e-10)
  loss <- function(t) exp(-0.05 * t) * (1 - recovery_at_default(firm, t) / 50)
  expected <- over_hitting_time(firm, loss, 0.8, 1) * 0.05 / -expm1(-0.05)
  expect_relative(cds_premium(firm, 1), expected, 1e-10)
})

test_that("a vanishing volatility gives the deterministic limit", {
  # The assets fall to the barrier at a known time, or never get there.
  falling <- base_firm(rate = -0.2, volatility = c(1e-9, 1e-100))
  time <- log(100 / 60) / 0.2
  expect_relative(bond_price(falling, 5, 4), 60 + 4 * expm1(0.2 * time) / 0.2, 1e-12)
  rising <- base_firm(volatility = c(1e-9, 1e-100))
  expect_relative(bond_price(rising, 5), 80 * exp(-0.25), 1e-14)
  # The likeliest default then ends at the face value.
  expected <- 1 - exp(0.25) * 0.75 * (0.8 * exp(-0.25))^0.6
  expect_relative(loss_given_default(rising, 5), expected, 1e-12)
  for (figure in list(bond_price, default_probability, credit_spread, cds_premium, bond_greeks)) {
    expect_refused(figure(base_firm(volatility = 1e-320), 5), "firm 1", "estrisk_error_undefined")
  }
})

test_that("extreme firms match the printed forms evaluated to 120 digits", {
  cases <- read_reference("credit-extremes")
  for (case in split(cases, seq_len(nrow(cases)))) {
    firm <- do.call(credit_model, case[1:7])
    figures <- list(bond_price, default_probability, loss_given_default, credit_spread, cds_premium)
    values <- vapply(figures, function(figure) figure(firm, case$maturity), 0)
    expected <- unlist(case[c("price", "pd", "lgd", "spread", "premium")])
    expect_near(values, expected, 1e-11 * abs(expected) + 1e-305)
  }
})

test_that("the Greeks are the price's derivatives", {
  withr::local_seed(5)
  firms <- random_firms(40)
  firms <- change_firms(firms, barrier = replace(coef(firms)[, "barrier"], 1:5, 0))
  slope <- function(build, at) {
    (bond_price(build(at + 1e-6), 4) - bond_price(build(at - 1e-6), 4)) / 2e-6
  }
  greeks <- bond_greeks(firms, 4)
  for (name in colnames(greeks)) {
    build <- function(x) do.call(change_firms, stats::setNames(list(firms, x), c("model", name)))
    expect_near(greeks[, name], slope(build, coef(firms)[, name]), 1e-6, name)
  }
  linked <- function(rho, sd) base_firm(gamma = NULL, correlation = rho, recovery_volatility = sd)
  expect_near(
    bond_greeks(linked(0.5, 0.3), 4)[c("correlation", "recovery_volatility")],
    c(slope(function(x) linked(x, 0.3), 0.5), slope(function(x) linked(0.5, x), 0.3)), 1e-6
  )
})

test_that("sensitivities are finite wherever a double can hold them", {
  unit <- 1.7e306
  large <- credit_model(100 * unit, 60 * unit, 80 * unit, 60 * unit, 0.05, 0.25, 0.6)
  expected <- bond_greeks(base_firm(), 1) * c(1, 1, unit, unit, unit)
  expect_relative(bond_greeks(large, 1), expected, 1e-12)
  # The face value is then negligible, and the price is proportional to recovery.
  terms <- c("volatility", "gamma")
  expect_relative(
    bond_greeks(base_firm(recovery = 1e308), 5)[terms],
    1e208 * bond_greeks(base_firm(recovery = 1e100), 5)[terms], 1e-12
  )
})

test_that("very long maturities and very large volatilities reach their limits", {
  for (case in list(c(0.01, 0.6), c(-0.02, 0.6), c(0.05, 0.6), c(0.05, -1))) {
    rate <- case[[1L]]
    hit <- 0.6^max(2 * rate / 0.25^2, -1)
    recovered <- 0.75 * 0.6^max(2 * rate / 0.25^2 + 2 * case[[2L]] - 1, 0)
    premiums <- cds_premium(base_firm(rate = rate, gamma = case[[2L]]), 10^c(6, 14, 18, 100, 308))
    expect_relative(premiums, rate * (hit - recovered) / (1 - hit), 1e-12)
  }
  loss <- 1 - 0.75 * 0.6^0.2
  expect_relative(loss_given_default(base_firm(rate = 0), 10^c(6, 14, 18, 308)), loss, 1e-12)
  # Default comes almost at once, after a mean time of 2 log(A / K) / sigma^2.
  volatility <- 10^c(6, 8, 16, 100)
  wild <- suppressWarnings(base_firm(volatility = volatility), classes = "estrisk_warning_percent")
  expect_relative(cds_premium(wild, 5), loss * volatility^2 / (2 * log(100 / 60)), 1e-11)
})
