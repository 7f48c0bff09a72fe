long <- fit_vasicek(fed_yields$m3[1:320])
short <- fit_vasicek(fed_yields$m3[235:320])
ten <- zero_bonds(10, 0.678)

# Refits each history with fit_vasicek(), and finds the true rate at which the loss is its capital.
plain_failures <- function(fit, bonds, count, seed) {
  truth <- as.list(coef(fit))
  lambda <- market_price_of_risk(fit, bonds)
  price <- function(rate, maturity) {
    bond_price(vasicek_model(truth$k, truth$theta, truth$sigma, rate, FALSE), maturity, lambda)
  }
  apply(simulate(fit, count, seed = seed), 2L, function(rates) {
    today <- rates[[length(rates)]]
    then <- zero_bonds(bonds$maturity, price(today, bonds$maturity), bonds$amount)
    capital <- scr(suppressWarnings(fit_vasicek(rates, percent = FALSE)), then, spot = 0.03)
    loss <- function(rate) {
      sum(bonds$amount * (then$price - exp(-0.03) * price(rate, bonds$maturity - 1)))
    }
    breach <- uniroot(function(rate) loss(rate) - capital, c(-3, 3), tol = 1e-14)$root
    pnorm(
      breach, truth$theta + (today - truth$theta) * exp(-truth$k),
      truth$sigma * sqrt(-expm1(-2 * truth$k) / (2 * truth$k)),
      lower.tail = bonds$amount[[1L]] < 0
    )
  })
}

test_that("the plug-in's failure probability is that of a plain loop over the same histories", {
  cases <- list(
    ten, zero_bonds(c(2, 5, 10), c(0.95, 0.854, 0.678), 3:1),
    zero_bonds(c(5, 10), c(0.854, 0.678), -1)
  )
  for (bonds in cases) {
    plain <- plain_failures(long, bonds, 11, seed = 3)
    found <- failure_probability(long, bonds, paths = 11, seed = 3)
    expect_equal(found$estimate, mean(plain), tolerance = 1e-8)
    expect_equal(found$mc_se, sd(plain) / sqrt(11), tolerance = 1e-8)
  }
})

test_that("calibrated capitals fail as often as in the reference study", {
  near <- function(found, reference, error) {
    expect_lt(abs(found$estimate - reference), 4 * sqrt(found$mc_se^2 + error^2))
  }
  calibrated <- function(fit, ...) {
    failure_probability(fit, ten, capital = "calibrated", paths = 500, seed = 1, ...)
  }
  near(calibrated(long), 0.0061, 0.0002)
  near(calibrated(long, estimator = "predictive"), 0.0092, 0.0002)
  near(calibrated(short), 0.049, 0.001)
})

test_that("the predictive capital is the quantile of the posterior mixture", {
  capital <- calibrated_capital(
    long, ten,
    spot = 0.02, estimator = "predictive", draws = 100, paths = 0, seed = 2
  )
  exceedance <- function(model) {
    gap <- function(z) scr(model, ten, pnorm(z), spot = 0.02) - as.double(capital)
    pnorm(-uniroot(gap, c(0, 7), tol = 1e-10)$root)
  }
  risk <- suppressWarnings(
    estimation_risk(long, exceedance, method = "posterior", draws = 100, seed = 2)
  )
  expect_equal(mean(as.matrix(risk)), 0.005, tolerance = 1e-7)
})

test_that("the capital's Monte Carlo error is its spread over seeds", {
  rows <- do.call(rbind, lapply(1:60, function(seed) {
    as.data.frame(calibrated_capital(long, ten, draws = 4000, paths = 0, seed = seed))
  }))
  expect_equal(mean(rows$mc_se), sd(rows$estimate), tolerance = 0.3)
})

test_that("a short history warns, and reports what is attained", {
  expect_warning(
    capital <- calibrated_capital(short, ten, draws = 1000, paths = 300, seed = 1),
    class = "estrisk_warning_unattained"
  )
  expect_gt(as.data.frame(capital)$attained, 0.03)
  expect_output(print(capital), "cannot support")
})

test_that("the unit and the threads change nothing", {
  capital <- function(amount) {
    bonds <- zero_bonds(c(5, 10), c(0.854, 0.678), amount)
    as.data.frame(calibrated_capital(long, bonds, draws = 200, paths = 40, seed = 1))
  }
  one <- capital(1)
  expect_equal(capital(1e9)[c("loading", "attained")], one[c("loading", "attained")])
  withr::local_options(estrisk.threads = 1L)
  expect_identical(capital(1), one)
})

test_that("bonds that cannot be calibrated are refused", {
  mixed <- zero_bonds(c(5, 10), c(0.854, 0.678), c(1, -1))
  expect_error(calibrated_capital(long, mixed), "all long", class = "estrisk_error_input")
  expect_error(calibrated_capital(long, zero_bonds(1, 0.98)), class = "estrisk_error_undefined")
  expect_error(calibrated_capital(long), "bonds", class = "estrisk_error_input")
  expect_error(calibrated_capital(long, ten, sopt = 0), "sopt", class = "estrisk_error_input")
})
