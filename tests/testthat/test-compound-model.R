claims <- secura[secura$year <= 2000, ]
frequency <- fit_frequency(table(claims$year))
severity <- fit_severity(claims$loss / 1e6, "lognormal", threshold = 1.2)
fit <- compound_model(frequency, severity)

ground_up <- function(p, ...) {
  count <- p[[1L]] / plnorm(1.2, p[[2L]], p[[3L]], lower.tail = FALSE)
  compound_model(count, loss_model("lognormal", p[[2L]], p[[3L]]), ...)
}

test_that("a model built from fits is a fit", {
  expect_identical(coef(fit), c(coef(frequency), coef(severity)))
  expect_identical(unname(vcov(fit)[2:3, ]), unname(cbind(0, vcov(severity))))
  expect_equal(AIC(fit), AIC(frequency) + AIC(severity))
  expect_identical(coef(compound_model(3, severity)), coef(severity))
  expect_output(print(compound_model(3, severity)), "Fixed: lambda 3")
  expect_identical(unserialize(serialize(fit, NULL)), fit)
  expect_refused(compound_model(1:2, severity), "several parameter sets")
})

test_that("counts of recorded losses are scaled up to all losses", {
  for (deductible in c(0, 0.7, 2)) {
    ours <- compound_model(frequency, severity, 0.1, limit = 4, deductible = deductible)
    plain <- ground_up(coef(fit), 0.1, limit = 4, deductible = deductible)
    expect_relative(expected_shortfall(ours, 0.999), expected_shortfall(plain, 0.999), 1e-6)
    expect_relative(c(mean(ours), variance(ours)), c(mean(plain), variance(plain)), 1e-10)
  }
  expect_relative(mean(compound_model(28, severity)), 28 * mean(severity), 1e-12)
  expect_relative(mean(compound_model(28, severity, counted = "recorded")), mean(fit), 1e-12)
  recorded <- compound_model(frequency, severity, above = 1.2, exposure = 2)
  expect_relative(mean(recorded), 56 * mean(severity, above = 1.2), 1e-12)
  tail <- fit_pot(danish_fire$loss, 10)
  expect_relative(mean(compound_model(9, tail)), 9 * mean(tail, above = 10), 1e-12)
})

test_that("the estimation risk of capital follows from both fits", {
  capital <- function(p) value_at_risk(ground_up(p), 0.999)
  gradient <- sapply(1:3, function(j) {
    step <- replace(numeric(3), j, 0.05 * sqrt(vcov(fit)[[j, j]]))
    (capital(coef(fit) + step) - capital(coef(fit) - step)) / (2 * step[[j]])
  })
  se <- sqrt(c(gradient %*% vcov(fit) %*% gradient))
  expect_relative(estimation_risk(fit, value_at_risk, 0.999, method = "delta")$summary$se, se, 1e-3)
  for (method in c("bootstrap", "normal")) {
    draws <- function(...) as.matrix(estimation_risk(fit, ..., method = method, seed = 1))
    parameters <- draws(coef, draws = 2000)
    expect_relative(apply(parameters, 2L, sd), sqrt(diag(vcov(fit))), 0.15)
    expect_near(cor(parameters)[1L, 2:3], 0, 4 / sqrt(2000))
    expect_relative(
      draws(value_at_risk, 0.999, draws = 10), apply(parameters[1:10, ], 1L, capital), 2e-6
    )
  }
})

test_that("edges of a family give their limits", {
  losses <- norwegian_fire$loss[norwegian_fire$year == 1972]
  with_parameters <- function(family, parameters, ...) {
    severity <- as_model(without_boundary(fit_severity(losses, family, 500)))
    severity$parameters <- t(parameters)
    compound_model(97, severity, counted = "recorded", ...)
  }
  expect_identical(value_at_risk(with_parameters("lomax", c(0, 1 / 1.2, 0)), 0.5), Inf)
  expect_relative(
    value_at_risk(with_parameters("lomax", c(0, 1 / 1.2, 0), above = 500), 0.99),
    value_at_risk(compound_model(97, loss_model("pareto", 500, 1.2)), 0.99), 1e-6
  )
  # An index of 1/2 makes the total Levy's stable law.
  stable <- with_parameters("lomax", c(0, 2, 0))
  expect_relative(value_at_risk(stable, 0.9), 97^2 * 500 * pi / 2 / qnorm(0.55)^2, 1e-5)
  expect_refused(simulate(stable), "infinitely many", "estrisk_error_undefined")
  # A gamma shape of 0 makes it a gamma law.
  shape <- 97 / integrate(function(x) exp(-x) / x, 0.5, Inf, rel.tol = 1e-12)$value
  expect_relative(
    value_at_risk(with_parameters("gamma", c(0, 1e-3, 0)), 0.99), qgamma(0.99, shape, 1e-3), 1e-5
  )
  # Near the edge, most of the mean comes from losses too small for a double.
  for (p in list(c(-2101.9, 44.01), c(-7790.1, 80.01))) {
    log_mean <- p[[1L]] + p[[2L]]^2 / 2 - plnorm(500, p[[1L]], p[[2L]], FALSE, TRUE)
    near <- with_parameters("lognormal", c(p, 0))
    expect_relative(mean(near), 97 * exp(log_mean), 1e-9)
    expect_gt(value_at_risk(near, 0.999), 0.999 * mean(near))
  }
  near <- with_parameters("weibull", c(0.001, log(500) - 1000 * log(1100), 0))
  expect_relative(mean(near), 97 * exp(1100 + log(500) - 1000 * log(1100) + lgamma(1001)), 1e-9)
})

test_that("a Pareto fit has no unrecorded losses", {
  pareto <- fit_severity(claims$loss / 1e6, "pareto", 1.2)
  for (deductible in c(0, 0.5)) {
    ours <- compound_model(frequency, pareto, limit = 5, deductible = deductible)
    expect_relative(mean(ours), 28 * (limited_mean(pareto, 5 + deductible) - deductible), 1e-12)
    plain <- compound_model(28, pareto, limit = 5, deductible = deductible)
    expect_relative(value_at_risk(ours, 0.995), value_at_risk(plain, 0.995), 1e-9)
  }
})

test_that("intervals and tests allow for edges and steps", {
  spread <- fit_frequency(table(claims$year), family = "negative_binomial")
  expect_identical(
    confint(compound_model(spread, severity)), rbind(confint(spread), confint(severity))
  )
  test <- anova(frequency, spread)
  expect_equal(test[["Pr(>Chisq)"]][[2L]], pnorm(-sqrt(test$Chisq[[2L]])))
  expect_equal(residuals(frequency), (c(table(claims$year)) - 28) / sqrt(28), ignore_attr = TRUE)
  count <- compound_model(fit_frequency(c(3, 5, 4, 6)), 1)
  expect_warning(estimation_risk(count, value_at_risk, 0.995, method = "delta"), "not smooth")
  expect_refused(predict(fit), "does not apply", "estrisk_error_undefined")
})

test_that("a layer that is all but sure to be exhausted has its price", {
  losses <- compound_model(4400, loss_model("lomax", 1.6, 51), limit = 1e4)
  model <- reinsurer_model(losses, 3e5, 2e5)
  expect_relative(
    layer_price(model, 1.5e5, 2e5, 1, seed = 1)$default_free, 5e4 * bond_price(model, 1), 1e-7
  )
})
