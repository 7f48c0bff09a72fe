# The draws' distribution function against that of a density on a grid, in Monte Carlo errors.
expect_posterior <- function(risk, column, grid, density) {
  exact <- (cumsum(density) - density / 2) / sum(density)
  probs <- c(0.025, 0.25, 0.5, 0.75, 0.975)
  reached <- ecdf(as.matrix(risk)[, column])(approx(exact, grid, probs, ties = mean)$y)
  expect_near((reached - probs) / sqrt(probs * (1 - probs) / risk$effective_size), 0, 4)
}

posterior_of <- function(fit, figure = coef, ..., draws = 4000) {
  suppressWarnings(
    estimation_risk(fit, figure, ..., method = "posterior", draws = draws, seed = 1),
    classes = "estrisk_warning_disagreement"
  )
}

test_that("a skewed posterior is that of quadrature, under the family's prior", {
  x <- c(0.3, 2.1, 0.9)
  family <- model_family(
    "Exponential", c(mean = "positive"), ~ dexp(x, 1 / mean, log = TRUE),
    log_prior = function(par) dlnorm(par$mean, 1, 2, log = TRUE)
  )
  risk <- posterior_of(fit_model(family, x))
  grid <- seq(0.01, 200, by = 0.01)
  expect_posterior(risk, 1L, grid, grid^-3 * exp(-sum(x) / grid) * dlnorm(grid, 1, 2))
  expect_false(risk$tempered)
  expect_output(print(risk), "Prior: the family's own.*Importance sampling, with an effective size")
})

test_that("a posterior that piles up at a bound is that of quadrature", {
  x <- c(-0.5, 0.4, -0.9, 0.2)
  family <- model_family(
    "Normal", c(mean = "real"), ~ dnorm(x, mean, log = TRUE),
    log_prior = function(par) dunif(par$mean, 0.5, 9, log = TRUE)
  )
  risk <- posterior_of(fit_model(family, x))
  grid <- seq(0.5005, 5, by = 0.001)
  expect_posterior(risk, 1L, grid, dnorm(grid, mean(x), 0.5))
  expect_gt(min(as.matrix(risk)), 0.5)
})

test_that("a banana is sampled by SMC, and is that of quadrature", {
  log_banana <- function(a, b) -a^2 / 2 - (b - 2 * a^2)^2 / (2 * 0.3^2)
  family <- model_family("Banana", c(a = "real", b = "real"), ~ log_banana(a, b), c(a = 1, b = 1))
  risk <- posterior_of(fit_model(family, 1:2), draws = 3000)
  a <- seq(-5, 5, by = 0.01)
  b <- seq(-2, 52, by = 0.02)
  density <- exp(outer(a, b, log_banana))
  expect_posterior(risk, "a", a, rowSums(density))
  expect_posterior(risk, "b", b, colSums(density))
  expect_true(risk$tempered)
  expect_gt(risk$effective_size, 2000)
})

test_that("the Monte Carlo error is that between seeds", {
  fit <- fit_gev(port_pirie$level[1:20])
  runs <- vapply(1:40, function(seed) {
    risk <- muffled(estimation_risk(fit, coef, method = "posterior", draws = 1000, seed = seed))
    unlist(tidy(risk)[3L, c("bias", "mc_se")])
  }, numeric(2L))
  expect_near(sd(runs[1L, ]) / mean(runs[2L, ]), 0.9, 0.35)
})

test_that("more draws extend fewer, and a range is a part of the whole", {
  fit <- fit_gev(port_pirie$level)
  whole <- draw_posterior(fit, 0, 2500, 7)
  expect_identical(draw_posterior(fit, 990, 20, 7)[, ], whole[991:1010, ])
})

test_that("an improper posterior gets a warning", {
  fit <- fit_model("lomax", qexp(ppoints(20))^1.3)
  expect_identical(fit$status, "regular")
  expect_warning(posterior_of(fit, draws = 1000), "improper", class = "estrisk_warning_convergence")
})

test_that("built-in posteriors predict the capital that the kernels find by quadrature", {
  fire <- norwegian_fire$loss[norwegian_fire$year == 1976]
  cases <- c(
    lapply(c("lognormal", "weibull", "gamma", "gpd"), function(family) {
      list(fit_severity(secura$loss[1:60 * 6], family, 1.2e6), above = 1.2e6)
    }),
    list(
      list(fit_severity(fire[1:25], "weibull")), list(fit_severity(fire[1:25], "exponential")),
      list(fit_severity(fire, "lomax", 500), above = 500), list(fit_gev(port_pirie$level[1:30])),
      list(fit_pot(rainfall[1:4000], 30, years = 11))
    )
  ) |> muffled()
  for (case in cases) {
    estimator <- if (!identical(case[[1L]]$family, "exponential")) "predictive"
    capital <- rlang::exec(
      calibrated_capital, !!!case, level = 0.998, estimator = estimator, paths = 0
    )
    chance <- tidy(muffled(rlang::exec(
      posterior_of, case[[1L]], cdf, c(capital), lower_tail = FALSE, !!!case[-1L], draws = 20000
    )))
    expect_near(chance$estimate + chance$bias, 0.002, 4 * chance$mc_se, case[[1L]]$title)
  }
})

test_that("a Poisson mean has its gamma posterior", {
  grid <- seq(0.005, 15, by = 0.01)
  expect_posterior(posterior_of(fit_frequency(c(1, 0, 3))), 1L, grid, dgamma(grid, 4.5, 3))
})

test_that("joint returns have the normal and inverse Wishart posterior", {
  returns <- diff(log(EuStockMarkets[1:13, 1:2]))
  drawn <- as.matrix(posterior_of(fit_returns(returns), draws = 2000))
  scatter <- 11 * var(returns[, 1L])
  expect_gt(ks.test(scatter / drawn[, "cov[DAX, DAX]"], "pchisq", 10)$p.value, 0.01)
  pivot <- (drawn[, "mean[DAX]"] - mean(returns[, 1L])) / sqrt(scatter / 120)
  expect_gt(ks.test(pivot, "pt", 10)$p.value, 0.01)
})
