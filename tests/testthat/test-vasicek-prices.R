test_that("prices match quadrature for any k, near zero too", {
  # The integral of the rate is normal, so ln P is its variance / 2 less its mean.
  by_quadrature <- function(k, tau) {
    loading <- function(t) if (k == 0) t else -expm1(-k * t) / k
    integral <- function(f) integrate(f, 0, tau, rel.tol = 1e-13)$value
    drift <- k * 0.03 + 0.01 * 0.4
    exp(
      -0.05 * loading(tau) - drift * integral(loading) + 0.5e-4 * integral(function(t) loading(t)^2)
    )
  }
  k <- c(0, 10^(-14:1), -10^(-14:-1), 0.0499, 0.0501, -0.0499, -0.0501, 1e-200)
  for (tau in c(0.25, 10, 30)) {
    prices <- bond_price(vasicek_model(k, 0.03, 0.01, 0.05), tau, lambda = -0.4)
    expect_relative(prices, vapply(k, by_quadrature, numeric(1), tau), 1e-13)
  }
})

test_that("parameter sets make rows and maturities columns", {
  p <- list(k = c(0.2, 0.5, 1), theta = 0.03, sigma = 0.01, r0 = c(-0.01, 0, 0.05))
  prices <- bond_price(do.call(vasicek_model, p), c(0, 7), lambda = -1:1)
  expect_equal(prices, cbind("maturity 0" = 1, "maturity 7" = textbook_price(p, p$r0, 7, -1:1)))
})

test_that("the market price of risk is recovered from the prices that it gives", {
  withr::local_seed(1)
  for (i in 1:60) {
    model <- do.call(vasicek_model, random_vasicek())
    lambda <- runif(1, -0.8, 0)
    maturity <- runif(sample(1:8, 1), 0.2, 15)
    amount <- if (i %% 2 == 0) rexp(length(maturity)) else rnorm(length(maturity))
    bonds <- zero_bonds(maturity, bond_price(model, maturity, lambda), amount)
    expect_near(market_price_of_risk(model, bonds), lambda, 1e-9)
  }
})

test_that("the portfolio gets its market value even when single bonds do not", {
  maturity <- c(1, 5, 10, 50)
  price <- c(0.99, 0.7, 0.75, 0.01)
  for (amount in list(c(1, 1, 1, 1), -c(1e6, 1, 1, 1e-3), c(1, -1, 3, 2))) {
    lambda <- market_price_of_risk(long_fit, zero_bonds(maturity, price, amount))
    expect_relative(
      sum(amount * bond_price(long_fit, maturity, lambda)), sum(amount * price), 1e-13
    )
  }
})

test_that("a value that no lambda reaches is an error, but only a missing draw", {
  hedged <- zero_bonds(c(5, 10), c(1.2, 0.3), c(1, -1))
  reachable <- optimize(
    function(l) -diff(bond_price(long_fit, c(5, 10), l)), c(-50, 50), maximum = TRUE
  )
  expect_lt(reachable$objective, 0.9)
  expect_refused(
    market_price_of_risk(long_fit, hedged), "No market price", "estrisk_error_undefined"
  )
  expect_refused(scr(long_fit, hedged), "value of 0.9", "estrisk_error_undefined")

  marginal <- zero_bonds(c(5, 10), c(0.3 + 0.98 * reachable$objective, 0.3), c(1, -1))
  expect_warning(
    without_disagreement(
      estimation_risk(long_fit, market_price_of_risk, marginal, draws = 200, seed = 1)
    ),
    class = "estrisk_warning_undefined"
  )
})

test_that("bad bonds are refused", {
  expect_refused(zero_bonds(10, 0), "No market price of risk")
  expect_refused(zero_bonds(2035, 0.678), "years from today")
  expect_refused(zero_bonds(10, 67.8), "per unit")
  expect_refused(zero_bonds(c(5, -1), c(0.8, 0.9)), "maturity.*position 2")
  expect_refused(zero_bonds(c(5, 10), 0.8), "needs a `price`")
  expect_refused(zero_bonds(c(5, 10), c(0.8, 0.7), 1:3), "length")
  expect_refused(market_price_of_risk(long_fit, zero_bonds(5, 0.8, c(1, -1))), "net to nothing")
  expect_refused(market_price_of_risk(long_fit, within(two_bonds, price[2] <- NA)), "finite")
  expect_refused(market_price_of_risk(long_fit, 10), "zero_bonds")
  many <- zero_bonds(1:502, rep(0.5, 502), rep(c(1, -1), 251))
  expect_refused(market_price_of_risk(long_fit, many), "limit of 500", "estrisk_error_limit")
  expect_refused(market_price_of_risk(normal_fit, one_bond), "vasicek_model")
  expect_refused(bond_price(long_fit, -1), "0 or more")
  expect_refused(bond_price(long_fit, 1, lambda = 1:2), "lambda")
  expect_refused(bond_price(vasicek_model(-0.1, 0.03, 0.01, 0.05), 1e4), "overflow")
  expect_refused(bond_price(0.03, 1), "model")
})
