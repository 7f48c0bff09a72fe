# The discounted loss as a function of the standard normal behind next year's rate.
textbook_loss <- function(p, bonds, lambda) {
  function(z) {
    rate <- textbook_next_rate(p, p$r0, z)
    prices <- outer(rate, bonds$maturity - 1, function(r, tau) textbook_price(p, r, tau, lambda))
    discount <- textbook_price(p, p$r0, 1, lambda)
    sum(bonds$amount * bonds$price) - discount * c(prices %*% bonds$amount)
  }
}

# P(loss(Z) > capital), from the crossings on a fine grid.
breach_probability <- function(loss, capital) {
  grid <- seq(-9, 9, by = 0.001)
  above <- loss(grid) > capital
  crossings <- vapply(which(diff(above) != 0), function(i) {
    uniroot(function(z) loss(z) - capital, grid[i + 0:1], tol = 1e-13)$root
  }, numeric(1))
  masses <- diff(pnorm(c(-Inf, crossings, Inf)))
  sum(masses[rep_len(c(above[1], !above[1]), length(masses))])
}

test_that("the SCR inverts the loss's cdf for long, short and mixed positions", {
  withr::local_seed(1)
  for (i in 1:45) {
    p <- random_vasicek()
    model <- do.call(vasicek_model, p)
    maturity <- runif(sample(2:6, 1), 1, 15)
    signs <- list(1, -1, c(1, -1))[[i %% 3 + 1]]
    amount <- rexp(length(maturity)) * rep_len(signs, length(maturity))
    bonds <- zero_bonds(maturity, bond_price(model, maturity, -0.3), amount)
    level <- runif(1, 0.01, 0.9999)
    loss <- textbook_loss(p, bonds, -0.3)
    expect_relative(breach_probability(loss, scr(model, bonds, level)), 1 - level, 1e-7)
  }
})

test_that("a hedged portfolio, whose loss turns inside the range of rates, gets its quantile", {
  p <- list(k = 0.05, theta = 0.03, sigma = 0.015, r0 = 0.03)
  model <- do.call(vasicek_model, p)
  # Amounts that put the turning points of the loss at these values of the normal.
  for (turns in list(0, 1.5, c(-1, 2))) {
    maturity <- c(3, 12, 30)[seq_len(length(turns) + 1)]
    price <- bond_price(model, maturity, -0.2)
    slopes <- matrix(nrow = length(turns), vapply(seq_along(maturity), function(j) {
      loss <- textbook_loss(p, zero_bonds(maturity[j], price[j]), -0.2)
      loss(turns + 1e-3) - loss(turns - 1e-3)
    }, turns))
    for (side in c(1, -1)) {
      bonds <- zero_bonds(maturity, price, side * c(1, solve(slopes[, -1], -slopes[, 1])))
      loss <- textbook_loss(p, bonds, -0.2)
      levels <- c(0.05, 0.5, 0.9, 0.995)
      breach <- vapply(scr(model, bonds, levels, lambda = -0.2), breach_probability, 0, loss = loss)
      expect_relative(breach, 1 - levels, 1e-6)
    }
  }
})

test_that("a given lambda counts the mispricing as a loss", {
  p <- c(as.list(coef(long_fit)), r0 = 0.0175)
  expect_relative(
    scr(long_fit, two_bonds, lambda = 0), textbook_loss(p, two_bonds, 0)(qnorm(0.995)), 1e-12
  )
})

test_that("Fenton-Wilkinson is exact for one bond, long or short", {
  for (amount in c(3, -3)) {
    bond <- zero_bonds(10, 0.678, amount)
    expect_relative(scr(long_fit, bond, estimator = "fenton_wilkinson"), scr(long_fit, bond), 1e-13)
  }
})

test_that("the SCR depends on neither the currency unit nor the listing of the bonds", {
  for (amount in list(c(1, 2), c(3, -1))) {
    capital <- function(unit) {
      scr(long_fit, zero_bonds(c(5, 10), c(0.854, 0.678), unit * amount)) / unit
    }
    expect_relative(c(capital(1e-9), capital(1e12)), capital(1), 1e-11)
  }
  listed <- zero_bonds(c(10, 5, 10, 7), c(0.678, 0.854, 0.678, 0.8), c(3, 1, -2, 0))
  expect_identical(scr(long_fit, listed), scr(long_fit, two_bonds))
})

test_that("the SCR is smooth through k = 0, and a bond due at the horizon has no risk", {
  capital <- scr(vasicek_model(c(-1e-9, 0, 1e-9), 0.03, 0.01, 0.02), two_bonds)
  expect_relative(capital[2], mean(capital[-2]), 1e-13)
  expect_near(scr(long_fit, zero_bonds(1, 0.97), spot = 0.02), 0.97 - exp(-0.02), 1e-15)
})

test_that("bad input is refused with its cause", {
  expect_refused(scr(long_fit, one_bond, level = 99.5), "Write 99.5% as 0.995")
  expect_refused(
    scr(long_fit, zero_bonds(c(5, 0.5), c(0.8, 0.99))), "horizon.*position 2 \\(0.5\\)"
  )
  expect_refused(scr(long_fit, one_bond, spot = 2.18), "percentage")
  expect_refused(scr(long_fit, one_bond, drift = "Q"), "real_world.*risk_neutral")
  expect_refused(scr(long_fit, one_bond, levl = 0.9), "levl")
  mixed <- zero_bonds(c(5, 10), c(0.854, 0.678), c(1, -1))
  expect_refused(scr(long_fit, mixed, estimator = "fenton_wilkinson"), "long and short")
  expect_refused(scr(long_rates, one_bond), "model")
})

test_that("bonds given as lambda are matched anew for each draw", {
  book <- transform(two_bonds, amount = c(100, -42))
  own <- function(model) scr(model, book, lambda = market_price_of_risk(model, one_bond))
  expect_identical(
    c(estimation_risk(long_fit, scr, book, lambda = one_bond, draws = 20, seed = 1)$values),
    c(estimation_risk(long_fit, own, draws = 20, seed = 1)$values)
  )
})
