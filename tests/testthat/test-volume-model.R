models <- list(
  IM1 = volume_model("IM1", 3), IM2 = volume_model("IM2", 3, tau2 = 0.4),
  IM3 = volume_model("IM3", 3, contagion = 0.2), IM4 = volume_model("IM4", 3, 0.4, 0.2),
  AM1 = volume_model("AM1", 3)
)

test_that("variances are those of Table 1", {
  x <- c(10, 250)
  t <- c(2, 0.5)
  expected <- list(
    3 * x * t, x * t * (3 + x * 0.4), x * t * (3 + 0.2 * x * t),
    x^2 * t^2 * (1.2 * 0.4 / t + 0.2) + 3 * x * t, x^2 * 3 * t
  )
  for (i in 1:5) {
    expect_relative(variance(models[[i]], x, t), expected[[i]], 1e-14)
    expect_relative(volatility(models[[i]], x, t), sqrt(expected[[i]]) / (x * t), 1e-14)
  }
  expect_near(sapply(models, volatility, Inf)^2, c(0, 0.4, 0.2, 0.68, 3), 1e-15)
})

test_that("simulated losses have the exact mean and variance", {
  for (model in c(models, list(volume_model("IM4", 0, 0.4, 0.2)))) {
    losses <- simulate(model, 1e5, seed = 1, volume = c(1, 40), years = c(0.5, 3))
    squares <- (losses - c(0.5, 120))^2
    error <- function(values) 4 * apply(values, 1L, sd) / sqrt(1e5)
    expect_near(rowMeans(losses), c(0.5, 120), error(losses))
    expect_near(rowMeans(squares), variance(model, c(1, 40), c(0.5, 3)), error(squares))
    expect_near(cor(losses[1L, ], losses[2L, ]), 0, 4 / sqrt(1e5))
  }
})

test_that("simulated losses have the law of exponential claims", {
  losses <- simulate(models$IM3, 1e5, seed = 2, volume = 3)
  counts <- dnbinom(0:200, size = 5, mu = 2)
  for (at in c(0, 1, 3, 10)) {
    exact <- counts[[1L]] + sum(counts[-1L] * pgamma(at, 1:200, scale = 1.5))
    expect_near(mean(losses <= at), exact, 4 * sqrt(exact * (1 - exact) / 1e5))
  }
})

test_that("a simulation depends on its seed alone", {
  draw <- function(nsim) c(simulate(models$IM4, nsim, seed = 3, volume = c(5, 9)))
  expect_identical(draw(50)[1:20], draw(10))
  expect_identical(withr::with_options(list(estrisk.threads = 1), draw(50)), draw(50))
  expect_equal(c(simulate(volume_model("IM1", 0), 2, seed = 1, volume = 7, years = 2)), c(14, 14))
})

test_that("a model may hold several parameter sets", {
  model <- volume_model(sigma2 = 1:3, contagion = 0.1)
  expect_identical(colnames(coef(model)), c("sigma2", "contagion"))
  expect_relative(variance(model, c(10, 20)), c(10 * 1:3 + 10, 20 * 1:3 + 40), 1e-14)
  expect_identical(colnames(volatility(model, c(1000, Inf))), c("volume 1,000", "volume Inf"))
  expect_refused(simulate(model, volume = 1), "one parameter set")
  expect_refused(autoplot(model), "one parameter set")
})

test_that("every form prints and plots", {
  for (model in c(models, list(volume_model("IM1", 0)))) {
    expect_output(print(model), model$form)
    expect_silent(ggplot2::ggplot_build(autoplot(model)))
  }
})

test_that("bad models and books are refused", {
  expect_refused(volume_model("IM5", 1), "IM1")
  expect_refused(volume_model("IM3"), "`sigma2` is missing")
  expect_refused(volume_model("IM3", -1), "0 or more")
  expect_refused(volume_model("IM3", 1, tau2 = 0.1), "`tau2` must be 0 under IM3")
  expect_refused(volatility(1, 1), "volume_model")
  expect_refused(volatility(models$IM1), "`volume` is missing")
  expect_refused(volatility(models$IM1, c(1, NA)), "finite")
  expect_refused(volatility(models$IM1, 0), "positive")
  expect_refused(volatility(models$IM1, 1:3, 1:2), "length")
  expect_refused(variance(models$IM1, Inf), "finite")
  expect_refused(simulate(models$IM1, volume = 1e20), "too small", "estrisk_error_limit")
})
