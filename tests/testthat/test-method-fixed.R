test_that("a Gumbel fit is that of its own density, by every method", {
  held <- fit_gev(port_pirie$level, fixed = c(shape = 0))
  own <- fit_model("gev", port_pirie$level, fixed = c(shape = 0))
  # Coles (2001) gives 3.87 and 0.195, and a log-likelihood of 4.22.
  expect_near(c(coef(held), logLik(held)), c(3.87, 0.195, 0, 4.22), 0.005)
  expect_near(vcov(held), vcov(own), 1e-9)
  expect_identical(anova(held, fit_gev(port_pirie$level))$Df, c(NA, 1L))
  for (method in c("delta", "profile", "posterior", "bootstrap")) {
    ends <- lapply(list(held, own), ends_by, method, value_at_risk, 0.99, draws = 300)
    expect_near(ends[[1L]], ends[[2L]], if (method %in% c("delta", "profile")) 1e-6 else 0.07)
  }
  tests <- lapply(list(held, own), goodness_of_fit, draws = 100, seed = 1)
  expect_near(tests[[1L]]$statistic, tests[[2L]]$statistic, 1e-6)
  expect_near(tests[[1L]]$p_value, tests[[2L]]$p_value, 0.2)
  capitals <- lapply(list(held, own), calibrated_capital, draws = 2000, paths = 0, seed = 1)
  expect_near(c(capitals[[1L]]), c(capitals[[2L]]), 0.01)
  expect_identical(coef(update(held)), coef(held))
})

test_that("exponential excesses have their closed form, and the share still varies", {
  fit <- fit_pot(rainfall, 30, years = 48, fixed = c(shape = 0))
  scale <- mean(rainfall[rainfall > 30]) - 30
  expect_relative(c(coef(fit)[[1L]], vcov(fit)[[1L]]), c(scale, scale^2 / 152), 1e-6)
  rates <- muffled(estimation_risk(
    fit, exceedance_rate, 30, method = "bootstrap", draws = 200, seed = 1
  ))
  expect_relative(tidy(rates)$se, sqrt(152) / 48, 0.15)
})

test_that("holding a coefficient at an end of its profile interval gives a p-value of 5%", {
  cases <- every_fit()
  fits <- c(
    lapply(cases[c("vasicek", "pot", "mortality", "return_law")], `[[`, "fit"),
    list(fit_frequency(c(0, 9, 2, 14, 4, 1), family = "negative_binomial")),
    list(fit_gev(port_pirie$level, ~year, data = port_pirie), fit_severity(secura$loss, "gamma"))
  )
  for (fit in fits) {
    for (name in setdiff(names(coef(fit)), "theta")) {
      end <- confint(estimation_risk(
        fit, function(model) coef(model)[[name]], method = "profile"
      ))[[2L]]
      held <- update(fit, fixed = stats::setNames(end, name))
      expect_near(anova(held, fit)[2L, "Pr(>Chisq)"], 0.05, 1e-5, paste(fit$title, name))
      expect_relative(coef(as_model(held))[[name]], end, 1e-8)
    }
  }
})

test_that("values that no model has, or that rule the data out, are refused", {
  expect_refused(fit_gev(port_pirie$level, fixed = c(scale = -1)), "No model")
  expect_refused(fit_gev(port_pirie$level, fixed = c(xi = 0)), "`fixed`")
  expect_refused(fit_frequency(1:3, fixed = c(lambda = 2)), "every parameter")
  expect_refused(
    fit_return_law(diff(log(EuStockMarkets[1:99, 2L])) / 10, "skew_normal", fixed = c(mean = 0)),
    "skew"
  )
})
