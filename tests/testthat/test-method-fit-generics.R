test_that("the generics agree with those of lm()", {
  peer <- lm(long_rates[-1] ~ long_rates[-320])
  expect_equal(unname(coef(long_fit, "regression")[1:2]), unname(coef(peer)), tolerance = 1e-12)
  expect_relative(vcov(long_fit, "regression")[1:2, 1:2], vcov(peer) * 317 / 319, 1e-12)
  expect_equal(nobs(long_fit), nobs(peer))
  expect_equal(
    glance(long_fit),
    data.frame(
      nobs = 319, df = 3, logLik = c(logLik(peer)), AIC = AIC(peer), BIC = BIC(peer),
      status = "regular"
    )
  )
  expect_near(residuals(long_fit), residuals(peer) / sqrt(mean(residuals(peer)^2)), 1e-11)
})

test_that("confint() gives Wald intervals, or those of another method", {
  expect_equal(confint(long_fit, level = 0.9), confint.default(long_fit, level = 0.9))
  expect_equal(confint(long_fit, c("sigma", "k")), confint.default(long_fit)[c(3, 1), ])
  expect_identical(confint(long_fit, 2), confint(long_fit, "theta"))
  draws <- as.matrix(estimation_risk(long_fit, coef, draws = 500, seed = 1))
  expect_relative(
    confint(long_fit, "k", method = "bootstrap", draws = 500, seed = 1),
    quantile(draws[, "k"], c(0.025, 0.975)), 1e-12
  )
  expect_refused(confint(long_fit, "kappa"), "parm.*kappa")
  expect_refused(confint(long_fit, level = 95), "level")
  expect_refused(confint(long_fit, method = "normal", conf = 0.9), "conf")
  expect_refused(summary(long_fit, level = 0.9), "conf")
  expect_refused(capture.output(print(long_fit, digits = NA)), "digits")
  expect_refused(vcov(long_fit, "theirs"), "natural.*regression.*paper")
  expect_refused(vcov(long_fit, parameterization = "paper"), "Unknown argument")
})

test_that("tidy() follows broom's names", {
  table <- tidy(normal_fit, conf.int = TRUE, conf.level = 0.9)
  expect_equal(table[1, ], data.frame(
    term = "mean", estimate = 10, std.error = 0.5,
    conf.low = qnorm(0.05, 10, 0.5), conf.high = qnorm(0.95, 10, 0.5)
  ))
  expect_identical(tidy(normal_fit, conf = 0.9), table)
})

test_that("anova() gives the likelihood-ratio test", {
  x <- c(0.3, 1.2, -0.4, 2.2, 0.9, 1.4)
  free <- fit_normal(x)
  fixed <- fit_normal(x, known_mean = TRUE)
  table <- anova(free, fixed)
  statistic <- 6 * log1p(t.test(x)$statistic[[1]]^2 / 5)
  expect_identical(rownames(table), c("fixed", "free"))
  expect_equal(table$Chisq[[2]], statistic)
  expect_equal(table[["Pr(>Chisq)"]][[2]], pchisq(statistic, 1, lower.tail = FALSE))
  expect_refused(anova(free, free), "not nested")
  expect_refused(anova(fixed, fit_normal(-x)), "different data")
  expect_refused(anova(fixed, normal_fit), "no data")
  expect_refused(anova(fixed, x), "must be a fit")
})

test_that("objects survive saveRDS() whole", {
  risk <- estimation_risk(long_fit, scr, one_bond, draws = 50, seed = 1)
  objects <- list(long_fit, one_bond, risk, prob_understated(risk), summary(long_fit))
  path <- withr::local_tempfile()
  saveRDS(objects, path)
  expect_true(identical(readRDS(path), objects))
  expect_identical(c(long_fit$format, risk$format), c(1L, 1L))
})

test_that("models and fits print", {
  expect_snapshot({
    long_fit
    summary(short_fit)
    vasicek_model(k = 1:12 / 10, theta = 0.03, sigma = 0.01, r0 = 1:12 / 100)
  })
})
