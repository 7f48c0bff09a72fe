rates <- withr::with_seed(1, cbind(rate = rgamma(2000, 2, 20)))
rate_of <- function(model) coef(model)[["rate"]]
risk_of <- function(...) without_disagreement(estimation_risk(...))

test_that("supplied draws are used once each, as they are", {
  risk <- risk_of(as_fit(rates), coef)
  expect_identical(c(as.matrix(risk)), c(rates))
  expect_equal(risk$summary$estimate, mean(rates))
  expect_gt(min(confint(as_fit(as.data.frame(rates)))), 0)
  expect_output(print(risk), "2,000 draws as supplied")
  expect_refused(risk_of(as_fit(rates), coef, draws = 2001), "only 2,000 were supplied")
  expect_equal(risk_of(as_fit(rates), coef, method = "delta")$summary$se, sd(rates))
  singular <- as_fit(cbind(rates, twice = 2 * c(rates)))
  expect_identical(c(as.matrix(risk_of(singular, rate_of))), c(rates))
})

test_that("draws give a model's figures", {
  fit <- as_fit(loss_model("gamma", 1, 0.1), draws = data.frame(lp = 0, rates, shape = 1))
  expect_relative(as.matrix(risk_of(fit, value_at_risk, 0.99)), qexp(0.99, rates), 1e-10)
  expect_refused(as_fit(loss_model("gamma", 1, 0.1), draws = rates), "no column for \"shape\"")
  expect_warning(as_fit(rbind(rates, NA)), "1 of the 2001", class = "estrisk_warning_missing")
  expect_refused(as_fit(data.frame(a = 1:3, b = "x")), "numbers only")
  line <- lm(dist ~ 1, cars)
  drawn <- cbind("(Intercept)" = 41:44, sigma = 21:24)
  expect_equal(c(as.matrix(risk_of(as_fit(line, draws = drawn), sigma))), 21:24)
  expect_refused(sigma(as_fit(line, draws = drawn[, 1L])), "no residual scale")
})

test_that("the kind of draws decides which way an estimate is understated", {
  understated <- function(kind) {
    fit <- as_fit(c(rate = 0.1), draws = rates, kind = kind)
    as.double(prob_understated(risk_of(fit, coef), 0.2))
  }
  expect_equal(understated("posterior"), mean(0.8 * rates >= 0.1))
  expect_equal(understated("bootstrap"), mean(rates <= 0.08))
  expect_refused(risk_of(as_fit(rates), coef, method = "bootstrap"), "of the kind")
})

test_that("the Monte Carlo error allows for a chain's correlation", {
  skip_if_not_installed("coda")
  withr::local_seed(1)
  chain <- function(shift) coda::mcmc(cbind(a = shift + c(arima.sim(list(ar = 0.8), 20000))))
  # The mean of such a series has the variance 1 / (n (1 - ar)^2).
  risk <- risk_of(coda::mcmc.list(chain(0), chain(0)), coef)
  expect_relative(risk$summary$mc_se, 5 / sqrt(40000), 0.1)
  expect_lt(risk_of(coda::mcmc.list(chain(0), chain(3)), coef)$effective_size, 10)
})

test_that("boot and bootdist bring their estimates and replicates", {
  skip_if_not_installed("boot")
  skip_if_not_installed("fitdistrplus")
  withr::local_seed(1)
  resampled <- boot::boot(cars$dist, function(x, i) mean(x[i]), 200)
  risk <- risk_of(resampled, coef)
  expect_identical(risk$method, "bootstrap")
  expect_equal(risk$summary$bias, mean(resampled$t) - resampled$t0)
  refits <- fitdistrplus::bootdist(fitdistrplus::fitdist(cars$dist, "lnorm"), niter = 20)
  expect_relative(
    as.matrix(risk_of(refits, value_at_risk, 0.9)), quantile(refits, 0.9)$bootquant[[1L]], 1e-10
  )
})

test_that("two independent fits can be contrasted by each method", {
  x <- cars$dist
  both <- as_fit(list(
    before = fit_severity(x[1:25], "exponential"), after = fit_severity(x[26:50], "exponential")
  ))
  ratio <- function(m) value_at_risk(m$after, 0.99) / value_at_risk(m[["before"]], 0.99)
  estimate <- mean(x[26:50]) / mean(x[1:25])
  expect_relative(risk_of(both, ratio, method = "delta")$summary$se, estimate * sqrt(2 / 25), 1e-6)
  for (method in c("bootstrap", "posterior")) {
    drawn <- as.matrix(risk_of(both, ratio, method = method, draws = 500, seed = 1))
    # The sampled posterior repeats some draws.
    expect_gt(suppressWarnings(ks.test(drawn / estimate, pf, 50, 50))$p.value, 0.01)
  }
  end <- risk_of(both, ratio, method = "profile")$summary$upper / estimate
  expect_relative(50 * log((1 + end)^2 / (4 * end)), qchisq(0.95, 1), 1e-6)
  expect_identical(both$after, fit_severity(x[26:50], "exponential"))
  expect_refused(as_fit(list(title = both, other = both)), "field called \"title\"")
  expect_refused(as_fit(list(both, both)), "name of its own")
  expect_refused(as_fit(list(a = both, b = "x")), "part \"b\"")
})

test_that("the supplied draws of two parts are independent", {
  both <- as_fit(list(a = rates, b = rates))
  risk <- risk_of(both, function(m) c(rate_of(m$a), rate_of(m$b)), seed = 1)
  expect_identical(sort(as.matrix(risk)[, 2L]), sort(c(rates)))
  expect_lt(abs(cor(as.matrix(risk))[[2L]]), 4 / sqrt(2000))
})
