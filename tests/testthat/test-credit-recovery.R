test_that("recovery at default is the mean of a conditional lognormal", {
  firm <- base_firm(gamma = NULL, correlation = 0.5, recovery_volatility = 0.4)
  shock <- (log(0.6) - (0.09 - 0.25^2 / 2) * 3) / 0.25
  centre <- log(60) + (0.02 - 0.4^2 / 2) * 3 + 0.4 * 0.5 * shock
  expected <- exp(centre + 0.4^2 * 0.75 * 3 / 2)
  expect_relative(recovery_at_default(firm, 3, 0.09, 0.02), expected, 1e-14)
  expect_equal(recovery_at_default(firm, 3), recovery_at_default(firm, 3, 0.05, 0.05))
  expect_equal(recovery_at_default(base_firm(recovery = 100, gamma = 1), c(0, 9)), c(60, 60))
  expect_refused(recovery_at_default(base_firm(barrier = 0), 1), "`barrier` must be positive")
  expect_refused(recovery_at_default(firm, 1, asset_drift = 0.1), "`recovery_drift`")
})

test_that("the bounds are Markov's, and hold at a negative rate", {
  firm <- base_firm(recovery = 40)
  value <- over_hitting_time(firm, function(t) exp(-0.05 * t) * recovery_at_default(firm, t), 0, 5)
  expect_relative(recovery_bounds(firm, 5), exp(0.25) * c(value / 60, 0.5), 1e-11)
  # Here every touch recovers 1.01 times the barrier, so the probability is that of a touch.
  firm <- base_firm(recovery = 101, gamma = 1, rate = -0.05)
  bounds <- recovery_bounds(firm, 5)
  expect_gt(bounds[["above_barrier"]], default_probability(firm, 5, "barrier"))
  expect_lt(exp(-0.25) * bounds[["above_barrier"]], default_probability(firm, 5, "barrier"))
  expect_identical(bounds[["above_face"]], 1)
})
