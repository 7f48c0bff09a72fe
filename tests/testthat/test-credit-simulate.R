closed_forms <- function(firm, maturity) {
  c(
    default_probability(firm, maturity), loss_given_default(firm, maturity),
    bond_price(firm, maturity), credit_spread(firm, maturity),
    bond_price(firm, maturity, coupon = 1) - bond_price(firm, maturity), cds_premium(firm, maturity)
  )
}

test_that("the simulator and the closed forms agree in every regime", {
  cases <- list(
    cohen_case(), cohen_case(face = 50), cohen_case(barrier = 80), cohen_case(barrier = 0),
    cohen_case(recovery = 100, gamma = 1), cohen_case(rate = 0), cohen_case(rate = -0.02),
    cohen_case(gamma = -1.2), cohen_case(assets = 60.5), cohen_case(assets = 70, maturity = 0.1),
    cohen_case(face = 50, barrier = 78, rate = -0.05, volatility = 0.005),
    cohen_case(maturity = 40, gamma = 0.2)
  )
  for (i in seq_along(cases)) {
    firm <- firm_of(cases[[i]])
    maturity <- cases[[i]]$maturity
    volatility <- 1.2 * abs(cases[[i]]$gamma) * cases[[i]]$volatility
    rows <- simulate(firm, 1e6, i, maturity, recovery_volatility = volatility, summary = TRUE)
    exact <- closed_forms(firm, maturity)
    expect_near(rows$estimate, exact, 4 * rows$mc_se + 1e-12, paste("Case", i))
  }
})

test_that("the closed forms agree with quadrature for random firms", {
  withr::local_seed(1)
  figures <- c("probability", "loss", "bond", "spread", "annuity", "premium")
  for (i in 1:40) {
    case <- cohen_case(
      recovery = runif(1, 10, 120), face = runif(1, 40, 120), barrier = runif(1, 30, 90),
      rate = runif(1, -0.05, 0.1), volatility = runif(1, 0.15, 0.6), gamma = runif(1, -2, 2),
      maturity = runif(1, 0.5, 15)
    )
    truth <- cohen_quadrature(case)[figures]
    expect_near(closed_forms(firm_of(case), case$maturity), unlist(truth), 1e-9)
  }
})

test_that("default times follow the first-passage law", {
  case <- cohen_case(face = 50)
  paths <- simulate(firm_of(case), 2e5, 1, maturity = 5)
  times <- c(0.5, 1, 2, 3, 4, 4.9)
  exact <- vapply(times, function(time) cohen_at_barrier(case, function(t) 0, time), 1)
  expect_near(stats::ecdf(paths$time)(times), exact, 4 * sqrt(exact * (1 - exact) / 2e5))
  expect_identical(paths$default, paths$time < 5)
  expect_true(all(paths$assets[paths$default] == 60) && all(paths$assets[!paths$default] > 60))
})

test_that("both factors are discounted martingales with the right covariance", {
  stopped <- simulate(firm_of(cohen_case()), 2e5, 2, maturity = 5, recovery_volatility = 0.3)
  values <- exp(-0.05 * stopped$time) * as.matrix(stopped[c("assets", "recovery")])
  expect_near(colMeans(values), c(100, 60), 4 * apply(values, 2L, sd) / sqrt(2e5))
  free <- simulate(firm_of(cohen_case(barrier = 0)), 2e5, 3, 5, recovery_volatility = 0.3)
  logs <- log(free[c("assets", "recovery")])
  expect_relative(cov(logs), 5 * c(0.25^2, 0.0375, 0.0375, 0.3^2), 0.02)
})

test_that("the summary is that of the paths, and its errors match the scatter over seeds", {
  firm <- firm_of(cohen_case())
  paths <- simulate(firm, 10003, 4, maturity = 5)
  rows <- simulate(firm, 10003, 4, maturity = 5, summary = TRUE)
  expect_relative(rows$estimate[c(1L, 3L)], c(mean(paths$default), mean(paths$value)), 1e-12)
  expect_relative(rows$mc_se[[3L]], sd(paths$value) / sqrt(10003), 1e-10)
  runs <- sapply(1:300, function(seed) simulate(firm, 10003, seed, 5, summary = TRUE)$estimate)
  expect_relative(apply(runs, 1L, sd), rows$mc_se, 0.15)
})

test_that("paths depend on the seed alone", {
  firm <- firm_of(cohen_case())
  run <- function(nsim, ...) simulate(firm, nsim, 7, maturity = 5, recovery_volatility = 0.4, ...)
  both <- function() list(run(50001), run(50001, summary = TRUE))
  two <- withr::with_options(list(estrisk.threads = 2), both())
  expect_identical(withr::with_options(list(estrisk.threads = 1), both()), two)
  expect_equal(withr::with_options(list(estrisk.simd = "portable"), both()), two, tolerance = 1e-11)
  expect_identical(run(11)$value, two[[1L]]$value[1:11])
})

test_that("each firm has its own path, and one at its barrier defaults at once", {
  firms <- firm_of(cohen_case(assets = c(50, 60, 1e6), recovery = c(20, 30, 40)))
  paths <- simulate(firms, 3, 1, maturity = 5)
  expect_identical(paths$default, c(TRUE, TRUE, FALSE))
  expect_identical(paths$time, c(0, 0, 5))
  expect_near(paths$value, c(20, 30, 80 * exp(-0.25)), 1e-12)
  rows <- simulate(firm_of(cohen_case(assets = 50)), 100, 1, maturity = 5, summary = TRUE)
  expect_near(rows$estimate[c(1L, 3L, 5L)], c(1, 60, 0), 1e-12)
  expect_identical(rows$mc_se, numeric(6L))
})

test_that("too few defaults give no error, and bad input is refused", {
  safe <- firm_of(cohen_case(assets = 1e4))
  expect_warning(rows <- simulate(safe, 100, 1, 1, summary = TRUE), "0 of 100 paths")
  expect_true(all(is.na(rows$mc_se)))
  doomed <- firm_of(cohen_case(assets = 60.0001))
  expect_warning(simulate(doomed, 100, 1, 1, summary = TRUE), "100 of 100 paths")
  expect_refused(simulate(safe, 10), "`maturity` is missing")
  expect_refused(simulate(safe, 10, maturity = Inf), "finite")
  expect_refused(simulate(safe, 1e8, maturity = 1), "past the limit")
  expect_refused(simulate(safe, 10, maturity = 1, recovery_volatility = 0.1), "correlation outside")
  expect_refused(simulate(safe, 10, maturity = 1, recovery_volatility = 1:2), "one for each firm")
  pair <- firm_of(cohen_case(assets = c(90, 100)))
  expect_refused(simulate(pair, 10, maturity = 1), "must be 2")
  expect_refused(simulate(pair, 2, maturity = 1, summary = TRUE), "one firm")
})

test_that("a matrix of one number is that number, and overflow or a wrong type is refused", {
  firm <- credit_model(100, 60, 80, 60, 0.05, 0.25, 0.6)
  expect_identical(
    simulate(firm, matrix(100), 1, matrix(5), summary = TRUE),
    simulate(firm, 100, 1, 5, summary = TRUE)
  )
  expect_identical(autoplot(firm, horizon = matrix(5))$data, autoplot(firm, horizon = 5)$data)
  expect_refused(autoplot(firm, type = sum), "type")
  expect_refused(autoplot(firm, labels = sum), "labels")
  expect_refused(simulate(firm, 100, 1, 5, recovery_volatility = 1e308), "overflow")
  expect_refused(simulate(firm, 100, 1, 5, 1e308, summary = TRUE), "overflow")
  expect_refused(recovery_at_default(credit_model(100, 60, 80, 60, 0, 1, 1e200), 0), "undefined")
})

test_that("paths and their summary are tables, and a summary that overflows is refused", {
  expect_s3_class(simulate(base_firm(), 2, 1, 5), "estrisk_table")
  expect_s3_class(simulate(base_firm(), 200, 1, 5, summary = TRUE), "estrisk_table")
  expect_refused(simulate(base_firm(), 200, 1, 1e308, summary = TRUE), "overflow")
})
