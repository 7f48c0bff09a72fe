plain_statistics <- function(u) {
  u <- sort(u)
  n <- length(u)
  c(ks.test(u, "punif")$statistic[[1]], -n - mean((2 * seq_len(n) - 1) * log(u * (1 - rev(u)))))
}

test_that("statistics are the textbook's, for the data and for each refit", {
  above_10 <- function(x) fit_pot(x, 10)
  cases <- list(
    list(data = unique(port_pirie$level), fit = fit_gev),
    list(data = unique(danish_fire$loss), fit = above_10, above = 10),
    list(
      data = unique(fire_of(1972)),
      fit = function(x) without_boundary(fit_severity(x, "weibull", 500)), above = 500
    )
  )
  for (case in cases) {
    statistics <- function(x) {
      fit <- case$fit(x)
      plain_statistics(cdf(fit, fit$data$values, above = case$above))
    }
    test <- goodness_of_fit(case$fit(case$data), draws = 20, seed = 1)
    expect_relative(test$statistic, statistics(case$data), 1e-10)
    simulated <- apply(simulate(case$fit(case$data), 20, seed = 1), 2, statistics)
    expect_relative(attr(test, "draws"), t(simulated), 1e-6)
    expect_equal(test$p_value, (1 + rowSums(simulated >= test$statistic)) / 21)
  }
})

test_that("the exponential's null law has Stephens's critical value", {
  null <- attr(
    goodness_of_fit(fit_severity(qexp(ppoints(100)), "exponential"), 4e4, seed = 1), "draws"
  )
  expect_near(mean(null[, "AD"] * (1 + 0.6 / 100) > 1.321), 0.05, 0.005)
})

test_that("ties at the threshold leave Anderson-Darling without a p-value", {
  fit <- fit_severity(danish_fire$loss, "lomax", 1)
  expect_warning(test <- goodness_of_fit(fit, 20, seed = 1), class = "estrisk_warning_infinite")
  expect_identical(c(test$statistic[2], test$p_value[2]), c(Inf, NA))
  expect_refused(goodness_of_fit(long_fit), "Vasicek")
})

test_that("there is no p-value when every refit fails", {
  # The simulator's data are impossible, so none has a fit.
  family <- own_lognormal(simulate = function(par, data) -rexp(length(data)))
  fit <- muffled(fit_model(family, port_pirie$level))
  expect_warning(test <- goodness_of_fit(fit, 20, 1), class = "estrisk_warning_undefined")
  expect_identical(test$p_value, c(NA_real_, NA_real_))
})
