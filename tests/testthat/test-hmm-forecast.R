test_that("the weights are the filtered probabilities carried through the chain", {
  withr::local_seed(1)
  model <- random_hmm(3L)
  x <- dax_returns()[1:40]
  weights <- plain_hmm(model, x)$filtered[40L, ]
  for (horizon in 1:7) {
    weights <- c(weights %*% model$transition)
    expect_near(predict(model, horizon, x)$weight, weights, 1e-13)
  }
  expect_near(predict(hmm_m0(), c(1, 1e15))$weight, c(1 / 2, 1 / 2, 2 / 3, 1 / 3), 1e-14)
  fit <- fit_hmm(list(dax_returns(), x), restarts = 0)
  expect_identical(predict(fit, 1:2), predict(fit, 1:2, newdata = x))
})

test_that("the risk measures are the quantile and the tail mean of the mixture", {
  withr::local_seed(2)
  for (level in c(1e-9, 0.3, 0.5, 0.99, 1 - 1e-12)) {
    model <- random_hmm(3L)
    law <- predict(model, 3)
    quantile <- value_at_risk(model, level, 3)
    tail <- sum(law$weight * pnorm(-quantile, law$mean, law$sd, lower.tail = level > 0.5))
    expect_relative(tail, min(level, 1 - level), 1e-12)
    density <- Vectorize(function(loss) sum(law$weight * dnorm(-loss, law$mean, law$sd)))
    beyond <- integrate(function(x) x * density(x), quantile, 0.5, rel.tol = 1e-11, abs.tol = 0)
    expect_relative(expected_shortfall(model, level, 3), beyond$value / (1 - level), 1e-9)
  }
  normal <- hmm_model(1, 1, 0.001, 0.02)
  expect_equal(value_at_risk(normal, c(0.95, 0.99)), qnorm(c(0.95, 0.99), -0.001, 0.02))
  expect_equal(
    value_at_risk(hmm_m0(), 0.99, 1:2), sapply(1:2, value_at_risk, model = hmm_m0(), level = 0.99)
  )
})

test_that("simulated paths follow the chain and continue the data", {
  fit <- fit_hmm(dax_returns(), restarts = 0)
  paths <- simulate(fit, 20000, seed = 1, horizon = 10)
  states <- attr(paths, "states")
  weights <- matrix(predict(fit, 1:10)$weight, 2L)
  expect_near(rowMeans(states == 1L), weights[1L, ], 4 * 0.5 / sqrt(20000))
  expect_near(mean(-paths[10L, ] > value_at_risk(fit, 0.95, 10)), 0.05, 4 * sqrt(0.0475 / 20000))
  expect_relative(tapply(paths, states, sd), fit$sd, 0.015)
  expect_identical(simulate(fit, 2, seed = 1, horizon = 4)[, 2L], paths[1:4, 2L])
})

test_that("bad forecasts are refused", {
  expect_refused(predict(hmm_m0(), 0), "whole number from 1")
  expect_refused(predict(hmm_m0(), 1 / 252), "counts periods")
  expect_refused(predict(hmm_m0(), n.ahead = 2), "Unknown argument")
  expect_refused(predict(hmm_m0(), newdata = diag(2) / 100), "one sequence")
  expect_refused(value_at_risk(hmm_m0(), 99), "between 0 and 1")
  expect_refused(expected_shortfall(hmm_m0(), c(0.9, 0.99), 1:3), "length")
  expect_refused(simulate(hmm_m0()), "give `horizon`")
})
