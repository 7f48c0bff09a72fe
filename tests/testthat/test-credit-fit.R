tenors <- c(0.5, 1, 2, 3, 4, 5, 7, 10, 20, 30)

test_that("exact quotes give back their parameters, whichever are free", {
  truth <- cohen_case(maturity = NULL)
  sets <- list(
    c("assets", "volatility"), c("recovery", "gamma"), "barrier", c("assets", "barrier"),
    c("assets", "recovery", "volatility", "gamma")
  )
  quotes <- list(premium = cds_premium(firm_of(truth), tenors, accrual = 0.5), maturity = tenors)
  for (free in sets) {
    fit <- do.call(fit_credit, c(quotes, replace(truth, free, list(NULL)), accrual = 0.5))
    expect_relative(coef(fit), unlist(truth[free]), 1e-7, toString(free))
    expect_near(fitted(fit), quotes$premium, 1e-10)
  }
  quarterly <- cds_premium(firm_of(truth), tenors, frequency = 4)
  fit <- fit_credit(quarterly, tenors, 0.05, NULL, 60, 80, 60, gamma = 0.6, frequency = 4)
  expect_relative(c(coef(fit), fitted(fit)), c(100, 0.25, quarterly), 1e-7)
  merton <- cds_premium(firm_of(cohen_case(barrier = 0)), tenors)
  fit <- fit_credit(merton, tenors, 0.05, recovery = 60, face = 80, barrier = 0, gamma = 0.6)
  expect_relative(coef(fit), c(100, 0.25), 1e-7)
})

test_that("estimates, errors and likelihood are those of nls() on premiums by quadrature", {
  premium_at <- function(assets, volatility, maturity) {
    vapply(maturity, function(time) {
      cohen_quadrature(cohen_case(
        assets = assets, recovery = 0.4, face = 1, barrier = 1, rate = 0.0014,
        volatility = volatility, gamma = 0, maturity = time
      ))$premium
    }, 1)
  }
  for (weight in list(rep(1, 10), tenors)) {
    fit <- unicredit_fit(weights = weight)
    peer <- stats::nls(
      premium ~ premium_at(assets, volatility, maturity), unicredit_cds, as.list(1.02 * coef(fit)),
      weights = weight, control = list(tol = 1e-6, nDcentral = TRUE)
    )
    expect_relative(coef(fit), coef(peer), 1e-5)
    expect_relative(vcov(fit), vcov(peer), 1e-4)
    expect_near(c(AIC(fit), BIC(fit)), c(AIC(peer), BIC(peer)), 1e-6)
    expect_near(residuals(fit), residuals(peer), 1e-7)
    se <- sqrt(diag(vcov(peer)))
    # Symmetric in the logarithms of log(assets) and of the volatility.
    scale <- c(log(coef(peer)[[1L]]), coef(peer)[[2L]])
    ends <- scale * exp(outer(se / scale / c(coef(peer)[[1L]], 1), qt(c(0.025, 0.975), 8)))
    expect_relative(confint(fit), rbind(exp(ends[1L, ]), ends[2L, ]), 1e-3)
  }
})

test_that("units, order and the scale of the weights change nothing", {
  fit <- unicredit_fit()
  expect_relative(coef(unicredit_fit(face = 1e9)), c(1e9, 1) * coef(fit), 1e-6)
  expect_relative(vcov(unicredit_fit(weights = 1e6)), vcov(fit), 1e-5)
  other <- fit_credit(rev(1e4 * unicredit_cds$premium), rev(tenors), 0.0014, basis_points = TRUE)
  expect_relative(coef(other), coef(fit), 1e-6)
})

test_that("the bootstrap matches the delta method when noise is small, and follows the seed", {
  firm <- credit_model(2, 0.4, face = 1, barrier = 1, rate = 0.02, volatility = 0.2, gamma = 0)
  quotes <- cds_premium(firm, tenors) + withr::with_seed(1, rnorm(10, sd = 1e-4))
  fit <- fit_credit(quotes, tenors, 0.02, weights = tenors)
  risk <- function(...) estimation_risk(fit, default_probability, maturity = c(5, 10), ...)
  boot <- risk(draws = 2000, seed = 1)
  expect_identical(boot$method, "bootstrap")
  delta <- tidy(risk(method = "delta"))$se
  expect_relative(tidy(boot)$se, delta, 0.06)
  expect_relative(tidy(risk(method = "normal", seed = 1))$se, delta, 0.04)
  few <- withr::with_options(list(estrisk.threads = 1), risk(draws = 20, seed = 1))
  expect_identical(as.matrix(few), as.matrix(boot)[1:20, ])
  expect_identical(draw_bootstrap(fit, 5, 3, 1), draw_bootstrap(fit, 0, 8, 1)[6:8, ])
})

test_that("parameters that the quotes cannot tell apart are named", {
  unidentified <- function(code, pattern) {
    expect_warning(fit <- code, pattern, class = "estrisk_warning_identification")
    fit
  }
  one_maturity <- function(premium, ...) {
    fit_credit(
      premium, rep(5, length(premium)), 0.05,
      assets = 100, recovery = NULL, face = 80, barrier = 60, volatility = 0.25, ...
    )
  }
  for (premium in list(0.03, c(0.03, 0.031, 0.032))) {
    fit <- unidentified(one_maturity(premium, gamma = NULL), "recovery and gamma are not")
    expect_identical(fit$status, "not identified")
    expect_true(all(is.na(vcov(fit))))
    expect_near(fitted(fit), mean(premium), 1e-8)
  }
  for (method in fit$methods) {
    expect_refused(estimation_risk(fit, bond_price, 5, method = method), "not identified")
  }
  expect_s3_class(ggplot2::ggplot_build(autoplot(fit)), "ggplot_built")
  exact <- unidentified(one_maturity(0.0328365569202, gamma = 0.6), "as many quotes as parameters")
  expect_relative(coef(exact), 60, 1e-8)
  # Without a recovery, gamma enters no price.
  unidentified(unicredit_fit(recovery = 0, gamma = NULL), "^gamma is not identified")
  weak <- unidentified(unicredit_fit(barrier = NULL), "barely identified")
  expect_no_match(autoplot(weak)$labels$caption, "band")
  expect_identical(weak$status, "weakly identified")
  ends <- confint(weak)
  expect_true(all(ends[, 1L] > 0 & ends[, 1L] < coef(weak) & coef(weak) < ends[, 2L]))
})

test_that("the fit answers the generics", {
  fit <- unicredit_fit()
  expect_identical(tidy(fit)$term, c("assets", "volatility"))
  expect_identical(glance(fit)[c("df", "status")], data.frame(df = 3L, status = "regular"))
  expect_output(print(summary(fit)), "10 CDS quotes.*Held: recovery = 0.4")
  expect_identical(confint(fit, "volatility"), confint(fit)[2L, , drop = FALSE])
  expect_identical(predict(fit, 5), fitted(fit)[[6L]])
  expect_identical(anova(fit, unicredit_fit(volatility = 0.3))$Df, c(NA, 1L))
  expect_identical(nrow(simulate(fit, 4, 1, maturity = 5)), 4L)
  layers <- ggplot2::ggplot_build(autoplot(fit))$data
  expect_near(layers[[3L]]$y, unicredit_cds$premium, 0)
  expect_near(utils::tail(layers[[2L]]$y, 1L), predict(fit, 30), 1e-15)
})

test_that("bad quotes and parameters are refused", {
  quotes <- unicredit_cds$premium
  expect_refused(fit_credit(1e4 * quotes, tenors, 0), "looks like basis points")
  expect_refused(fit_credit(replace(quotes, 3, NA), tenors, 0), "position 3")
  expect_refused(fit_credit(0 * quotes, tenors, 0), "is 0")
  expect_refused(fit_credit(quotes, 1:3, 0), "`maturity` must have one value for each of the 10")
  expect_refused(fit_credit(quotes, tenors, unicredit_cds$rate), "`rate` must be one number")
  expect_refused(fit_credit(rep(0.01, 1001), 1:1001, 0), "past the limit")
  expect_refused(unicredit_fit(weights = 1:2), "`weights` must have one value")
  expect_refused(unicredit_fit(volatility = 0), "`volatility` must be positive")
  expect_refused(unicredit_fit(assets = 0.9), "has defaulted")
  expect_refused(unicredit_fit(assets = 2, volatility = 0.2), "Nothing is left")
})
