test_that("the study agrees with the exponential's exact probability", {
  truth <- loss_model("exponential", 10)
  study <- overestimation_study(truth, 0.99, c(1, 1.3), losses = 60, threshold = 4, seed = 1)
  counts <- 10:60
  exact <- vapply(unique(study$approach), function(approach) {
    given <- vapply(
      counts, function(n) overestimation_probability(truth, 0.99, c(1, 1.3), n, 4, approach),
      numeric(2)
    )
    given %*% dbinom(counts, 60, exp(-0.4))
  }, numeric(2))
  expect_near(study$estimate, exact, 4 * study$mc_se)
})

test_that("the study fits each sample as fit_severity() does", {
  for (truth in list(loss_model("lomax", 2, 5), loss_model("weibull", 0.7, 5))) {
    study <- overestimation_study(truth, 0.99, 1, losses = 60, threshold = 4, runs = 40, seed = 1)
    samples <- simulate(truth, 40, seed = 1, size = 60)
    plain <- vapply(study$approach, function(approach) {
      mean(apply(samples, 2, function(x) {
        fit <- without_boundary(fit_severity(x[x > 4], truth$family, 4, approach))
        value_at_risk(fit, 0.99) > value_at_risk(truth, 0.99)
      }))
    }, numeric(1))
    expect_equal(study$estimate, unname(plain))
  }
})

test_that("the empirical estimator's exact probability matches simulation", {
  truth <- loss_model("lognormal", 0, 1)
  estimates <- apply(simulate(truth, 4000, seed = 1, size = 50, above = 1), 2, value_at_risk, 0.9)
  simulated <- mean(estimates > 1.4 * value_at_risk(truth, 0.9))
  expect_near(overestimation_probability(truth, 0.9, 1.4, 50, 1), simulated, 4 * sqrt(0.25 / 4000))
})

test_that("runs without an estimate are warned of, and bad input is refused", {
  truth <- loss_model("lomax", 2, 5)
  expect_warning(
    overestimation_study(truth, 0.9, 1, 10, 5, runs = 50, seed = 1),
    class = "estrisk_warning_undefined"
  )
  expect_refused(overestimation_probability(truth, 0.9, n = 10, approach = "naive"), "study")
  expect_refused(overestimation_probability(truth, 0.9), "n.*missing")
  expect_refused(overestimation_study(truth, 0.9, losses = 1e9), "limit", "estrisk_error_limit")
  expect_refused(overestimation_study(truth, 0.9, losses = 9, approach = "empirical"), "approach")
  expect_refused(overestimation_study(loss_model("gpd", 1, -1), 0.9, 1, 9, 2), "threshold")
})
