test_that("the estimate and both errors are those of a plain likelihood", {
  series <- list(
    list(x = house_forecast$probability, dt = 1 / 365), list(x = c(0.01, 0.99, 0.02, 0.6), dt = 1)
  )
  for (case in series) {
    fit <- fit_bounded(case$x, dt = case$dt)
    steps <- function(h) plain_step_log_lik(case$x, h, case$dt)
    h <- optimize(function(h) sum(steps(h)), c(0.01, 2), maximum = TRUE, tol = 1e-10)$maximum
    expect_relative(coef(fit), h, 1e-7)
    expect_relative(logLik(fit), sum(steps(h)), 1e-12)
    scores <- (steps(h + 1e-4) - steps(h - 1e-4)) / 2e-4
    information <- -sum(steps(h + 1e-4) - 2 * steps(h) + steps(h - 1e-4)) / 1e-8
    expect_relative(vcov(fit), 1 / information, 1e-5)
    expect_relative(vcov(fit, type = "sandwich"), sum(scores^2) / information^2, 1e-5)
    drops <- vapply(confint(fit), function(end) sum(steps(h) - steps(end)), 0)
    expect_near(drops, qchisq(0.95, 1) / 2, 1e-6)
  }
})

test_that("the bootstrap and the tests of fit use the histories of simulate()", {
  fit <- fit_bounded(house_forecast)
  refits <- apply(simulate(fit, 11, seed = 4), 2, fit_bounded, dt = 1 / 365.25)
  risk <- estimation_risk(fit, coef, method = "bootstrap", draws = 11, seed = 4)
  expect_relative(as.matrix(risk), vapply(refits, coef, 0), 1e-10)
  distance <- function(fit) ks.test(residuals(fit), "pnorm")$statistic
  tests <- goodness_of_fit(fit, draws = 11, seed = 4)
  expect_relative(tests$statistic[[1]], distance(fit), 1e-12)
  expect_relative(attr(tests, "draws")[, "KS"], vapply(refits, distance, 0), 1e-9)
})

test_that("refits hold for histories that explode, and are refused before they overflow", {
  swinging <- function(count) fit_bounded(rep(c(0.3, 0.5, 0.7, 0.5), count), dt = 1)
  tests <- goodness_of_fit(swinging(560), draws = 50, seed = 1)
  # The volatility is then as good as known, and the mean of Anderson-Darling is 1.
  expect_near(mean(attr(tests, "draws")[, "AD"]), 1, 0.4)
  expect_refused(goodness_of_fit(swinging(2000)), "critical times", "estrisk_error_limit")
})

test_that("intervals cover the true volatility", {
  paths <- simulate(carr_model(), 300, seed = 5, dt = 1 / 250)
  covered <- apply(paths, 2, function(path) {
    fit <- fit_bounded(path, upper = 10, dt = 1 / 250)
    abs(coef(fit) - 2) < 1.96 * sqrt(c(vcov(fit), vcov(fit, type = "sandwich")))
  })
  expect_near(rowMeans(covered), 0.95, 0.04)
})

test_that("every figure has an estimation risk by every method", {
  fit <- fit_bounded(house_forecast)
  figures <- list(
    list(cdf, 0.8, 0.25), list(quantile, c(0.05, 0.1), 0.25), list(option_price, 0.8, 0.25),
    list(option_delta, 0.7, 0.25), list(critical_time), list(absorption_probability, 2),
    list(mean_exit_time, c(0.5, 0.95)), list(green_function, 0.8, c(0.5, 0.95)),
    list(butterfly_price, 0.85, 0.25, c(0.5, 0.95)), list(variance, 1), list(density, 0.88, 0.1)
  )
  at_ends <- bounded_model(mean(fit), c(confint(fit)))
  for (figure in figures) {
    risk <- function(method) {
      tidy(do.call(estimation_risk, c(list(fit), figure, method = method, draws = 500, seed = 1)))
    }
    # Each is monotone in the volatility.
    ends <- apply(as.matrix(do.call(figure[[1]], c(list(at_ends), figure[-1]))), 2, sort)
    expect_relative(t(risk("profile")[c("lower", "upper")]), ends, 1e-6)
    for (method in c("normal", "bootstrap")) expect_relative(risk(method)$se, risk("delta")$se, 0.2)
  }
  expect_identical(estimation_risk(fit, hitting_probability, 0.5, method = "delta")$summary$se, 0)
  robust <- as_fit(fit, vcov(fit, type = "sandwich"))
  expect_relative(
    estimation_risk(robust, critical_time, method = "delta")$summary$se,
    2 * critical_time(fit) * summary(fit)$sandwich_se / coef(fit), 1e-8
  )
})

test_that("the diagnostics describe the residuals", {
  fit <- fit_bounded(recent_dollar(), 7.75, 7.85)
  shocks <- residuals(fit)
  lag_one <- function(x) acf(x, 1, plot = FALSE)$acf[[2]]
  values <- summary(fit)$diagnostics$value
  expect_near(values[c(1, 4, 5)], c(mean(shocks), lag_one(shocks), lag_one(shocks^2)), 1e-12)
  expect_near(values[[3]], 4.8, 0.05)
  expect_output(print(fit), "583 levels, one a trading day.*Sandwich se")
  expect_output(print(summary(fit)), "Sandwich se.*kurtosis.*AIC")
  expect_identical(glance(fit)$nobs, 582L)
})

test_that("plots show the model's own numbers", {
  fit <- fit_bounded(house_forecast)
  forecast <- autoplot(fit, horizon = 0.5)
  expect_equal(unlist(forecast$data[200, -1]), quantile(fit, c(0.5, 0.025, 0.975), 0.5),
    ignore_attr = TRUE
  )
  curve <- autoplot(fit, "density", horizon = 1)$data
  expect_equal(curve$density, density(fit, curve$level, 1))
  expect_identical(autoplot(fit, "residuals")$data$shock, residuals(fit))
  expect_identical(autoplot(fit, "qq")$data$observed, sort(residuals(fit)))
  for (type in c("forecast", "density")) {
    expect_no_warning(ggplot2::ggplot_build(autoplot(carr_model(), type)))
  }
  expect_refused(autoplot(carr_model(), "qq"), "residuals")
  expect_refused(autoplot(carr_model(3:4)), "one parameter set")
})

test_that("an observation on or outside a bound is named, and other bad series are refused", {
  expect_refused(fit_bounded(c(0.5, 1, 0.4, -0.2), dt = 1), "positions 2 \\(1\\), 4 \\(-0.2\\)")
  expect_refused(fit_bounded(hong_kong_dollar, 7.75, 7.85), "dates 2008-.* and 23 more")
  expect_refused(fit_bounded(c(0.5, 0.4, 0.6)), "`dt` is missing")
  expect_refused(fit_bounded(house_forecast, dt = 1), "dates are")
  expect_refused(fit_bounded(c(0.5, NA, 0.6), dt = 1), "missing values at position 2")
  expect_refused(fit_bounded(c(0.5, 0.6), dt = 1), "at least 3", "estrisk_error_fit")
  expect_refused(fit_bounded(rep(0.3, 9), dt = 1), "constant", "estrisk_error_fit")
  expect_refused(fit_bounded(house_forecast, upper = 1:2), "one number")
  expect_refused(vcov(fit_bounded(house_forecast), type = "robust"), "sandwich")
})
