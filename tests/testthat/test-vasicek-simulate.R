test_that("the rate after a year has its exact law, whatever the step", {
  withr::local_seed(1)
  for (dt in c(1, 1 / 4, 1 / 52)) {
    p <- random_vasicek()
    paths <- simulate(do.call(vasicek_model, p), 2e4, dt = dt)
    expect_identical(paths[1, ], rep(p$r0, 2e4))
    law <- textbook_next_rate(p, p$r0, 0:1)
    expect_gt(ks.test(paths[nrow(paths), ], "pnorm", law[1], diff(law))$p.value, 1e-3)
  }
})

test_that("a discounted bond price is a martingale under the risk-neutral drift", {
  withr::local_seed(2)
  for (i in 1:5) {
    p <- random_vasicek()
    lambda <- runif(1, -1, 0)
    model <- do.call(vasicek_model, p)
    paths <- simulate(model, 2e4, horizon = 2, dt = 1 / 50, lambda = lambda)
    discount <- exp(-(colSums(paths) - (paths[1, ] + paths[101, ]) / 2) / 50)
    value <- discount * bond_price(vasicek_model(p$k, p$theta, p$sigma, paths[101, ]), 8, lambda)
    expect_near(mean(value), bond_price(model, 10, lambda), 4 * sd(value) / sqrt(2e4))
  }
})

test_that("a fit gives histories by default and the future on request", {
  expect_identical(dim(simulate(short_fit, 3)), c(86L, 3L))
  expect_identical(simulate(short_fit)[1], fed_yields$m3[235])
  future <- simulate(short_fit, 2, seed = 7, horizon = 2)
  expect_identical(future, simulate(as_model(short_fit), 2, seed = 7, horizon = 2))
  expect_identical(attr(future, "seed"), 7)
})

test_that("several parameter sets give one path each", {
  path <- function(k) simulate(vasicek_model(k, 0.03, 0.01, 0.05), 2, seed = 1)
  expect_identical(c(path(c(0.1, 2))), c(path(0.1)[, 1], path(2)[, 2]))
  expect_refused(path(1:3), "nsim.* must be 3")
})

test_that("bad sizes are refused", {
  expect_refused(simulate(long_fit, 1e7), "limit", "estrisk_error_limit")
  expect_refused(simulate(long_fit, horizon = 1e300, dt = 1e-300), "limit", "estrisk_error_limit")
  expect_refused(simulate(long_fit, horizon = 0.3), "whole number of steps")
  expect_refused(simulate(long_fit, 0), "nsim")
  expect_refused(simulate(long_fit, years = 3), "years")
})
