delta_se <- function(fit, ...) estimation_risk(fit, ..., method = "delta")$summary$se

test_that("predictions of lm and glm have their own standard errors", {
  line <- lm(dist ~ poly(speed, 2), cars)
  new <- data.frame(speed = c(5, 30))
  expect_relative(delta_se(line, predict, new), predict(line, new, se.fit = TRUE)$se.fit, 1e-8)
  logit <- glm(am ~ wt, binomial, mtcars)
  new <- data.frame(wt = 3)
  expect_relative(
    delta_se(logit, predict, new, type = "response"),
    predict(logit, new, type = "response", se.fit = TRUE)$se.fit, 1e-8
  )
  draws <- as.matrix(estimation_risk(logit, coef, draws = 1e5, seed = 1))
  expect_relative(cov(draws), vcov(logit), 0.02)
  expect_equal(confint(as_fit(logit)), confint.default(logit))
  expect_equal(AIC(as_fit(logit)), AIC(logit))
})

test_that("survreg brings its log scale", {
  skip_if_not_installed("survival")
  new <- data.frame(age = 60)
  for (dist in c("weibull", "exponential")) {
    fit <- survival::survreg(survival::Surv(time, status) ~ age, survival::lung, dist = dist)
    expect_relative(
      delta_se(fit, predict, new, type = "quantile", p = 0.9),
      predict(fit, new, type = "quantile", p = 0.9, se.fit = TRUE)$se.fit, 1e-7
    )
  }
  fit <- as_fit(survival::survreg(survival::Surv(time, status) ~ 1, survival::lung))
  expect_named(coef(fit), c("(Intercept)", "Log(scale)"))
})

test_that("nls, mle and fitdistrplus work", {
  curve <- nls(rate ~ b[1] * conc / (b[2] + conc), Puromycin, list(b = c(200, 0.1)))
  b <- coef(curve)
  slopes <- c(1, -b[[1L]] / (b[[2L]] + 1)) / (b[[2L]] + 1)
  expect_relative(
    delta_se(curve, predict, data.frame(conc = 1)), sqrt(slopes %*% vcov(curve) %*% slopes), 1e-8
  )
  expect_identical(coef(curve), b)
  partly <- nls(mpg ~ exp(b * wt), mtcars, list(b = -0.3), algorithm = "plinear")
  expect_refused(delta_se(partly, predict, data.frame(wt = 3)), "from `coef")

  cost <- function(mean = 40, sd = 20) -sum(dnorm(cars$dist, mean, sd, log = TRUE))
  upper <- function(model) sum(coef(model) * c(1, 2))
  spread <- sqrt(mean((cars$dist - mean(cars$dist))^2))
  expect_relative(delta_se(stats4::mle(cost), upper), spread * sqrt(3 / 50), 1e-3)
  expect_relative(delta_se(stats4::mle(cost, fixed = list(sd = 10)), upper), 10 / sqrt(50), 1e-5)
  skip_if_not_installed("fitdistrplus")
  expect_relative(
    delta_se(fitdistrplus::fitdist(cars$dist, "norm"), upper), spread * sqrt(3 / 50), 1e-4
  )
})

test_that("each of our models takes a covariance", {
  lives <- data.frame(age = 70, sex = "male", pension = 1)
  counts <- fit_frequency(c(2, 19, 4, 11), family = "negative_binomial")
  sharing <- function(model) gainsharing_cost(model, 0.1, 0.5, estimator = "exact")$estimate
  cases <- list(
    list(fit_vasicek(fed_yields$m3[1:320]), bond_price, 5),
    list(fit_severity(hurricanes$loss, "weibull"), value_at_risk, 0.99),
    list(fit_severity(secura$loss, "pareto", 1.2e6), value_at_risk, 0.99),
    list(fit_severity(hurricanes$loss, "lomax"), value_at_risk, 0.9),
    list(fit_pot(danish_fire$loss, 10, exceedances = "fixed"), value_at_risk, 0.999),
    list(fit_gev(port_pirie$level), return_level, 100),
    list(compound_model(counts, fit_severity(cars$dist, "gamma")), variance),
    list(fund_model(list(a = asset_model(0.1, 0.2, nobs = 50), b = 0.02), 1:2 / 3), sharing),
    list(fit_chain_ladder(triangles$MW2008), reserve),
    list(fit_lives(oldmort, law = "perks"), reserve, lives, 0.03)
  )
  for (case in cases) {
    reversed <- rev(seq_along(coef(case[[1L]])))
    supplied <- as_fit(case[[1L]], 4 * vcov(case[[1L]])[reversed, reversed, drop = FALSE])
    expect_relative(
      do.call(delta_se, c(list(supplied), case[-1L])), 2 * do.call(delta_se, case), 1e-4,
      supplied$title
    )
    expect_equal(
      dim(as.matrix(suppressWarnings(estimation_risk(supplied, coef, draws = 5, seed = 1)))),
      c(5L, length(reversed))
    )
  }
  fit <- as_fit(loss_model("normal", 0, 1), diag(c(0, 1)))
  expect_warning(
    risk <- without_disagreement(estimation_risk(fit, coef, seed = 1)), "does not exist"
  )
  expect_near(risk$undefined[[2L]], pnorm(-1), 0.015)
  expect_output(print(fit), "not given")
  expect_output(print(as_fit(fit_frequency(c(2, 5)), 1)), "2 counts totalling 7, with a covariance")
  expect_length(simulate(fit, 3, seed = 1), 3L)
  expect_refused(goodness_of_fit(fit), "does not apply")
})

test_that("a covariance is refused, never repaired", {
  estimate <- c(a = 1, b = 2)
  expect_refused(as_fit(estimate, matrix(c(1, 2, 2, 1), 2L)), "not positive definite.*-1")
  expect_refused(as_fit(estimate, matrix(1, 2L, 2L)), "not positive definite")
  expect_refused(as_fit(estimate, matrix(c(1, 0.2, 0.3, 1), 2L)), "not symmetric")
  expect_refused(as_fit(estimate, diag(c(1, -1))), "\"b\" a negative variance")
  expect_refused(as_fit(estimate, diag(c(1, NA))), "finite")
  expect_refused(as_fit(estimate, diag(3L)), "each of the 2 parameters")
  expect_refused(
    as_fit(estimate, `rownames<-`(diag(2L), c("a", "c"))), "No parameter is called \"c\""
  )
  expect_refused(as_fit(estimate), "needs a `vcov`")
  expect_refused(as_fit(loss_model("exponential", 1)), "needs a `vcov`")
  expect_refused(as_fit(lm(dist ~ speed + I(2 * speed), cars)), "aliased", "estrisk_error_fit")
  expect_refused(estimation_risk(factor("a"), coef), "must have a vector")
})

test_that("a chain ladder says where it does not use a supplied covariance", {
  ladder <- fit_chain_ladder(triangles$MW2008)
  wide <- as_fit(ladder, 100 * vcov(ladder))
  told <- function(code) expect_warning(code, "own variances", class = "estrisk_warning_method")
  told(reserve_se(wide))
  told(value_at_risk(wide, 0.9, estimator = "lognormal"))
  told(failure_probability(wide, paths = 10, seed = 1))
  told(calibrated_capital(wide, draws = 100, paths = 0, seed = 1))
  se <- function(fit) as.data.frame(estimation_risk(fit, reserve, method = "delta"))$se
  expect_equal(expect_silent(se(wide)), 10 * se(ladder), tolerance = 1e-6)
})
