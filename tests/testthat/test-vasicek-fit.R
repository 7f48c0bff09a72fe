test_that("the covariance is the inverse of a numerical Hessian", {
  for (fit in list(long_fit, short_fit)) {
    rates <- fit$data$values
    se <- sqrt(diag(vcov(fit)))
    minus_log_lik <- function(scaled) {
      p <- as.list(coef(fit) + se * scaled)
      centre <- p$theta + (rates[-length(rates)] - p$theta) * exp(-p$k / 12)
      -sum(dnorm(rates[-1], centre, p$sigma * sqrt((1 - exp(-p$k / 6)) / (2 * p$k)), log = TRUE))
    }
    expect_near(solve(optimHess(c(0, 0, 0), minus_log_lik)), cov2cor(vcov(fit)), 1e-4)
    expect_equal(c(logLik(fit)), -minus_log_lik(0))
  }
})

test_that("the covariance passes smoothly through beta = 1", {
  at <- function(beta) {
    regression <- modifyList(vasicek_regression_cpp(long_rates), list(beta = beta))
    vasicek_estimates(regression, coef(long_fit), 1 / 12)$natural$vcov[1, 3]
  }
  # The outer two use the closed form, and the inner two the series.
  beta <- 1 + c(-1.1e-4, 0, 0.9e-4, 1.1e-4)
  values <- vapply(beta, at, numeric(1))
  expect_relative(values, approx(beta[c(1, 4)], values[c(1, 4)], beta)$y, 1e-6)
})

test_that("parameters are recovered from long series, negative rates included", {
  withr::local_seed(1)
  for (seed in 1:10) {
    truth <- c(k = runif(1, 0.2, 3), theta = runif(1, -0.02, 0.05), sigma = runif(1, 0.003, 0.02))
    dt <- sample(c(1 / 52, 1 / 12, 1), 1)
    model <- do.call(vasicek_model, c(as.list(truth), r0 = -0.005))
    fit <- fit_vasicek(simulate(model, seed = seed, horizon = 5e4 * dt, dt = dt), dt)
    expect_near(coef(fit), truth, 4 * sqrt(diag(vcov(fit))))
  }
})

test_that("a shift or a change of unit moves only what it should", {
  expect_relative(coef(fit_vasicek(long_rates - 0.1)), coef(long_fit) - c(0, 0.1, 0), 1e-12)
  expect_relative(coef(fit_vasicek(long_rates * 1e-9)), coef(long_fit) * c(1, 1e-9, 1e-9), 1e-12)
  expect_relative(coef(fit_vasicek(100 * long_rates, percent = TRUE)), coef(long_fit), 1e-12)
  expect_relative(
    coef(fit_vasicek(100 * long_rates, percent = FALSE)), coef(long_fit) * c(1, 100, 100), 1e-12
  )
})

test_that("the bootstrap refits the histories that simulate() returns", {
  for (fit in list(long_fit, short_fit)) {
    refits <- apply(simulate(fit, 21, seed = 4), 2, function(rates) {
      coef(suppressWarnings(fit_vasicek(rates), classes = "estrisk_warning_boundary"))
    })
    expect_relative(as.matrix(estimation_risk(fit, coef, draws = 21, seed = 4)), t(refits), 1e-9)
  }
})

test_that("the posterior is that of a normal regression", {
  rates <- long_rates[1:12]
  peer <- summary(lm(rates[-1] ~ rates[-12]))
  draws <- as.data.frame(draw_posterior(fit_vasicek(rates), 0, 1e5, 1))
  beta <- ifelse(is.na(draws$k), 0, exp(-draws$k / 12))
  p <- c(0.01, 0.1, 0.5, 0.9, 0.99)
  quantiles <- peer$coefficients[2, 1] + peer$coefficients[2, 2] * qt(p, 9)
  expect_near(ecdf(beta)(quantiles), p, 4 * sqrt(p * (1 - p) / 1e5))
  sigma1 <- draws$sigma * sqrt((1 - beta^2) / (2 * draws$k))
  expect_near(ecdf(9 * peer$sigma^2 / sigma1^2)(qchisq(p, 9)), p, 4 * sqrt(p * (1 - p) / 1e5))
})

test_that("an explosive series fits, with a status and a warning", {
  rates <- 0.01 * 1.03^(1:40) + 0.0002 * sin(1:40)
  expect_warning(fit <- fit_vasicek(rates), class = "estrisk_warning_boundary")
  expect_equal(coef(fit)[["k"]], -12 * log(coef(lm(rates[-1] ~ rates[-40]))[[2]]))
  expect_output(print(fit), "Status: no mean reversion")
})

test_that("bad rates are refused with their cause", {
  expect_refused(fit_vasicek(100 * long_rates), "percentages.*percent = TRUE")
  expect_refused(fit_vasicek(c(0.3, 0.4, 0.45, 0.5, 0.6, 0.5)), "percentages")
  expect_refused(fit_vasicek(long_rates, percent = NA), "TRUE or FALSE")
  class <- "estrisk_error_fit"
  expect_refused(fit_vasicek(rep(0.1, 50)), "constant", class)
  expect_refused(fit_vasicek(rep(0, 50)), "constant", class)
  expect_refused(fit_vasicek(long_rates[1:4]), "at least 5", class)
  expect_refused(fit_vasicek(0.05 * 0.9^(1:30)), "no volatility", class)
  expect_refused(fit_vasicek(rep(c(0.01, 0.03, 0.02, 0.04), 9)), "beta > 0", class)
  expect_refused(fit_vasicek(long_rates * 1e200, percent = FALSE), "too large", class)
  expect_refused(fit_vasicek(replace(long_rates, 6, Inf)), "finite.*position 6")
  for (rates in list(NULL, numeric(), format(long_rates), list(1, 2))) {
    expect_refused(fit_vasicek(rates), "numeric vector")
  }
  expect_refused(fit_vasicek(), "missing")
  expect_refused(fit_vasicek(long_rates, dt = 0), "dt.*positive")
})
