test_that("a Poisson fit is that of glm()", {
  counts <- c(3, 0, 7, 12)
  exposure <- c(1, 0.5, 2, 4)
  fit <- fit_frequency(counts, exposure)
  peer <- glm(counts ~ offset(log(exposure)), poisson, control = list(epsilon = 1e-14))
  expect_relative(coef(fit), exp(coef(peer)), 1e-10)
  expect_relative(vcov(fit), vcov(peer) * coef(fit)^2, 1e-6)
  expect_relative(logLik(fit), logLik(peer), 1e-12)
  deviance <- function(lambda) 2 * (logLik(fit) - sum(dpois(counts, lambda * exposure, log = TRUE)))
  expect_relative(sapply(confint(fit), deviance), qchisq(0.95, 1), 1e-6)
})

test_that("a negative binomial fit is the maximum, with its curvature", {
  withr::local_seed(2)
  for (mean in c(0.8, 30, 2e5)) {
    exposure <- if (mean == 30) rep(1, 60) else runif(60, 0.2, 5)
    counts <- rnbinom(60, 2, mu = mean * exposure)
    fit <- fit_frequency(counts, exposure, "negative_binomial")
    cost <- function(p) {
      p <- p * coef(fit)
      -sum(dnbinom(counts, 1 / p[[2L]], mu = p[[1L]] * exposure, log = TRUE))
    }
    slope <- function(step) (cost(1 + step) - cost(1 - step)) / 2e-5
    expect_near(c(slope(c(1e-5, 0)), slope(c(0, 1e-5))), 0, 1e-6)
    peer <- optim(c(1.3, 0.7), cost)
    expect_lte(-logLik(fit), peer$value + 1e-9)
    expect_relative(diag(vcov(fit)), diag(solve(optimHess(c(1, 1), cost))) * coef(fit)^2, 1e-4)
  }
})

test_that("counts that are too even give the Poisson edge", {
  expect_warning(
    fit <- fit_frequency(c(4, 5, 6, 5), family = "negative_binomial"),
    class = "estrisk_warning_boundary"
  )
  expect_identical(coef(fit), c(lambda = 5, contagion = 0))
  expect_identical(fit$status, "Poisson edge")
  expect_identical(confint(fit)[[2L, 1L]], 0)
})

test_that("the bootstrap refits what simulate() draws", {
  fit <- fit_frequency(c(2, 19, 4, 11, 0, 30), c(1, 2, 1, 1, 0.5, 3), "negative_binomial")
  samples <- simulate(fit, 4e4, seed = 1)
  mean <- coef(fit)[[1L]] * 2
  expect_relative(var(samples[2L, ]), mean + coef(fit)[[2L]] * mean^2, 0.05)
  refits <- apply(samples[, 1:20], 2L, function(counts) {
    coef(without_boundary(fit_frequency(counts, fit$data$exposure, "negative_binomial")))
  })
  risk <- estimation_risk(fit, coef, method = "bootstrap", draws = 20, seed = 1)
  expect_equal(as.matrix(risk), t(refits))
  expect_identical(autoplot(fit)$data$count, c(2, 19, 4, 11, 0, 30))
})

test_that("bad counts are refused", {
  expect_refused(fit_frequency(c(1, -2, 3)), "position 2")
  expect_refused(fit_frequency(c(1, 2.5)), "whole")
  expect_refused(fit_frequency(c(1, Inf)), "finite")
  expect_refused(fit_frequency(1:3, c(1, 0, -1)), "`exposure` must be positive")
  expect_refused(fit_frequency(1:3, 1:2), "length 1 or 3")
  expect_refused(fit_frequency(c(0, 0)), "are 0", "estrisk_error_fit")
  expect_refused(fit_frequency(4, family = "negative_binomial"), "2 periods", "estrisk_error_fit")
})
