linear_risk <- function(draws, seed, sign = 1) {
  figure <- structure(function(model) sign * model$parameters[, "mean"], all_draws = TRUE)
  estimation_risk(normal_fit, figure, draws = draws, seed = seed)
}

test_that("the measures match their closed forms for a normal figure of either sign", {
  delta <- estimation_risk(normal_fit, mean_of, method = "delta")
  expect_near(prob_understated(delta, 0.05), pnorm(-1), 1e-10)
  expect_near(misestimation_capital(delta, 0.99), qnorm(0.99) / 20, 1e-10)
  for (sign in c(1, -1)) {
    risk <- linear_risk(2e5, 1, sign)
    expect_near(prob_understated(risk, 0.05), pnorm(-1), 0.003)
    expect_near(misestimation_capital(risk, 0.99), qnorm(0.99) / 20, 0.0015)
  }
})

test_that("under the posterior, the draws are the truth", {
  risk <- estimation_risk(long_fit, scr, one_bond, method = "posterior", draws = 2000, seed = 1)
  truth <- as.matrix(risk)
  expect_near(prob_understated(risk, 0.2), mean(scr(long_fit, one_bond) / truth - 1 <= -0.2), 0)
})

test_that("Monte Carlo errors match the spread over seeds", {
  runs <- vapply(1:300, function(seed) {
    risk <- linear_risk(4000, seed)
    measures <- list(
      prob_understated(risk), misestimation_capital(risk, 0.99), misestimation_capital(risk, 0.7)
    )
    cbind(
      c(risk$summary$bias, unlist(measures)), c(risk$summary$mc_se, sapply(measures, attr, "mc_se"))
    )
  }, matrix(0, 4, 2))
  expect_relative(rowMeans(runs[, 2, ]), apply(runs[, 1, ], 1, sd), 0.13)
  expect_identical(attr(misestimation_capital(linear_risk(100, 1)), "mc_se"), NA_real_)
})

test_that("a measure is a number that drops its error under arithmetic", {
  p <- prob_understated(linear_risk(1000, 1))
  plain <- as.double(p)
  expect_identical(
    list(100 * p, -p, round(p, 1), p > 0), list(100 * plain, -plain, round(plain, 1), TRUE)
  )
  expect_identical(data.frame(p = p), data.frame(p = plain))
  expect_equal(as.data.frame(p)$mc_se, sqrt(plain * (1 - plain) / 1000))
  p[1] <- 2
  expect_identical(p, 2)
})

test_that("percentages and other objects are refused", {
  risk <- linear_risk(100, 1)
  expect_refused(prob_understated(risk, by = 3), "Write 3% as 0.03")
  expect_refused(misestimation_capital(risk, level = 99.5), "Write 99.5% as 0.995")
  expect_refused(prob_understated(long_fit), "estimation_risk")
})

test_that("bootstrap draws give no capital without a warning", {
  risk <- estimation_risk(long_fit, scr, one_bond, draws = 500, seed = 1)
  expect_warning(misestimation_capital(risk), class = "estrisk_warning_method")
})
