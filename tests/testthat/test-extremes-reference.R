gp_values <- function(fit) {
  c(
    setNames(c(coef(fit), standard_errors(fit)), c("sigma", "xi", "se_sigma", "se_xi")),
    loglik = logLik(fit),
    setNames(confint(fit, "shape"), paste0("xi_profile95_", c("lower", "upper")))
  )
}

risk_values <- function(name, ...) {
  table <- as.data.frame(estimation_risk(...))
  setNames(
    unlist(table[c(2, 4:6)]), paste0(name, c("", "_se", "_profile95_lower", "_profile95_upper"))
  )
}

rain <- fit_pot(rainfall, 30, exceedances = "fixed")

test_that("rainfall", {
  exponential <- fit_severity(rainfall[rainfall > 30], "exponential", 30)
  expect_case("extremes", "ismev::rain u=30", c(
    gp_values(rain),
    lr_xi_zero = anova(exponential, rain)$Chisq[2],
    risk_values("excess_q0.95", rain, quantile, 0.95, above = 30) - c(30, 0, 0, 0)
  ))
  case <- "ismev::rain u=30 p=1-1/36500 pu"
  expect_case(
    "extremes", paste(case, "fixed"), risk_values("var", rain, value_at_risk, 1 - 1 / 36500)
  )
  estimated <- risk_values("var", fit_pot(rainfall, 30), value_at_risk, 1 - 1 / 36500)
  expect_case("extremes", paste(case, "estimated"), estimated)

  trend <- fit_pot(rainfall, 30, scale = ~t, data = data.frame(t = seq_along(rainfall) / 365))
  expect_case("extremes", "ismev::rain u=30 trend t=index/365", c(
    setNames(coef(trend), c("alpha", "beta", "xi")),
    se_beta = standard_errors(trend)[[2]], lr = anova(rain, trend)$Chisq[2]
  ))
})

test_that("Port Pirie, in any unit", {
  for (unit in c(1, 1e6)) {
    fit <- fit_gev(unit * port_pirie$level)
    units <- c(unit, unit, 1)
    expect_case("extremes", "ismev::portpirie GEV", c(
      setNames(coef(fit) / units, c("mu", "sigma", "xi")),
      setNames(standard_errors(fit) / units, c("se_mu", "se_sigma", "se_xi")),
      loglik = logLik(fit) + 65 * log(unit), risk_values("level100", fit, return_level, 100) / unit,
      setNames(confint(fit, 3), c("xi_profile95_lower", "xi_profile95_upper"))
    ))
  }
})

test_that("Danish fire losses, in any unit", {
  case <- "fitdistrplus::danishuni u=10"
  for (unit in 10^c(0, 3, 6, -6, 9)) {
    fit <- fit_pot(unit * danish_fire$loss, unit * 10, years = 11, exceedances = "fixed")
    values <- gp_values(fit) / c(unit, 1, unit, 1, 1, 1, 1)
    expect_case("extremes", case, values + c(0, 0, 0, 0, 109 * log(unit), 0, 0))
    for (level in c(0.99, 0.999)) {
      expect_case("extremes", sprintf("%s p=%g pu fixed", case, level), c(
        risk_values("var", fit, value_at_risk, level),
        risk_values("es", fit, expected_shortfall, level)
      ) / unit)
    }
    levels <- setNames(
      largest_loss(fit, 0.01, c(1, 5, 15)), paste0("level_risk0.01_years", c(1, 5, 15))
    )
    expect_case("extremes", paste(case, "lambda=109/11"), levels / unit)
  }
  high <- fit_pot(danish_fire$loss, 20, exceedances = "fixed")
  shortfall <- risk_values("es", high, expected_shortfall, 0.99)
  expect_case("extremes", "fitdistrplus::danishuni u=20 p=0.99 pu fixed", shortfall)
})

test_that("Apple's losses, as percentages and as fractions", {
  for (unit in c(1, 0.01)) {
    fit <- fit_pot(unit * apple_losses$loss, unit * 1.92)
    expect_case("extremes", "tsibbledata::gafa_stock AAPL Close percent losses 2014-2018 u=1.92", c(
      gp_values(fit)[1:4] / c(unit, 1, unit, 1),
      loglik = logLik(fit) + 100 * log(unit), var0.99 = value_at_risk(fit, 0.99) / unit,
      es0.99 = expected_shortfall(fit, 0.99) / unit
    ))
  }
  expect_near(coef(fit_gev(apple_losses, block = "quarter")), c(3.1748, 1.4337, -0.0191), 5e-5)
})

test_that("the Poisson rate and the windstorm table", {
  fit <- fit_pot(quantile(loss_model("exponential", 1), ppoints(31)), 0, years = 5)
  ends <- c(ends_of(fit, exceedance_rate, 0, method = "delta"), ends_of(fit, exceedance_rate, 0))
  expect_case("extremes", "poisson n=31 years=5", c(
    rate = exceedance_rate(fit, 0),
    setNames(ends, paste0(rep(c("wald95_", "profile95_"), each = 2), c("lower", "upper"))),
    setNames(poisson.test(nobs(fit), 5)$conf.int, c("exact95_lower", "exact95_upper"))
  ))
  storms <- pot_model(0, 3.66691, 0.704421, rate = 4.29808)
  case <- expand.grid(years = c(1, 5, 15), risk = c(0.1, 0.01))
  expect_case("extremes", "windstorm u=0 sigma=3.66691 xi=0.704421 lambda=4.29808", setNames(
    largest_loss(storms, case$risk, case$years),
    sprintf("level_risk%g_years%g", case$risk, case$years)
  ))
  expect_near(cdf(storms, 2912, lower_tail = FALSE, above = 850), 0.175, 5e-4)
})

test_that("small samples that trap other optimisers, in any unit", {
  samples <- list(
    c(1, 2, 3, 5, 9, 18, 50), c(1, 1, 1, 1, 6), 1:10, c(1, 2, 4, 7, 16),
    c(1, 1, 200, 300, 400, 1000),
    (1 - (1 - (1:50 - 0.5) / 50)^0.7) / 0.7
  )
  cases <- paste("excesses", vapply(samples, paste, "", collapse = " "))
  cases[6] <- "excesses (1-(1-(i-0.5)/50)^0.7)/0.7 for i=1..50"
  status <- c("regular", "regular", "boundary", "boundary", "regular", "non-regular")
  for (i in seq_along(samples)) {
    for (unit in c(1, 1000)) {
      fit <- without_boundary(fit_pot(unit * samples[[i]], 0))
      values <- c(
        c(coef(fit), standard_errors(fit)) / c(unit, 1), logLik(fit) + nobs(fit) * log(unit)
      )
      expect_case(
        "extremes", cases[i], setNames(values, c("sigma", "xi", "se_sigma", "se_xi", "loglik"))
      )
      expect_identical(sub(" .*", "", fit$status), status[i])
      expect_identical(anyNA(vcov(fit)), status[i] != "regular")
    }
  }
})
