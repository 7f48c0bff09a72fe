test_that("a fit holds the sample moments and the normal likelihood", {
  returns <- last_dow_returns(100L)[, 1:3]
  fit <- fit_returns(returns)
  cov <- cov(returns)
  expect_equal(unname(coef(fit)), unname(c(colMeans(returns), cov[lower.tri(cov, TRUE)])))
  expect_identical(names(coef(fit))[c(1L, 5L)], c("mean[AAPL]", "cov[AAPL, AXP]"))
  expect_equal(coef(returns_model(colMeans(returns), cov[3:1, 3:1])), coef(fit))
  expect_equal(mean(fit), colMeans(returns))
  expect_equal(variance(fit), diag(cov))
  distances <- mahalanobis(returns, colMeans(returns), 0.99 * cov)
  expect_equal(c(logLik(fit)), -sum(distances + log(det(2 * pi * 0.99 * cov))) / 2)
  expect_identical(glance(fit)$df, 9L)
  expect_equal(residuals(fit), scale(returns, scale = FALSE), ignore_attr = TRUE)
  expect_output(print(fit), "100 dates of 3 assets")
  expect_output(print(summary(fit)), "all 9 parameters")
  expect_equal(ggplot2::layer_data(autoplot(fit))$ymax, unname(confint(fit)[1:3, 2L]))
})

test_that("the covariance of the estimates is that of normal samples", {
  model <- returns_model(c(0.01, 0.02, 0), 1e-3 * matrix(c(4, 3, -1, 3, 9, 2, -1, 2, 5), 3L))
  fit <- fit_returns(simulate(model, 4000, seed = 1))
  se <- sqrt(diag(vcov(fit)))
  expect_near(coef(fit), coef(model), 4 * se)
  expect_equal(tidy(fit)$std.error, unname(se))
  expect_relative(estimation_risk(fit, coef, method = "delta")$summary$se, se, 1e-9)
  drawn <- as.matrix(estimation_risk(fit, coef, draws = 3000, seed = 1))
  expect_near((cov(drawn) - vcov(fit)) / outer(se, se), 0, 0.15)
})

test_that("hundreds of assets need no covariance of the estimates", {
  withr::local_seed(1)
  fit <- fit_returns(matrix(rnorm(300 * 200, 0.001, 0.02), 300L) + rnorm(300, 0, 0.01))
  expect_lt(as.double(object.size(fit)), 5e6)
  expect_identical(dim(confint(fit)), c(20300L, 2L))
  expect_output(print(summary(fit)), "The means of 10 assets")
  expect_refused(vcov(fit), "limit of 100", "estrisk_error_limit")
  expect_refused(estimation_risk(fit, mean, method = "delta"), "bootstrap")
})

test_that("the ratios of a fit are those of its returns, and a model's are normal", {
  returns <- last_dow_returns(100L)[, 1:3]
  fit <- fit_returns(returns)
  expect_equal(omega_ratio(fit, 0.001), apply(returns - 0.001, 2L, plain_omega))
  expect_equal(sharpe_ratio(fit), colMeans(returns) / apply(returns, 2L, sd))
  mixed <- returns %*% c(1.5, 0, -0.5)
  expect_equal(omega_ratio(fit, weights = c(BA = -0.5, AAPL = 1.5)), plain_omega(mixed))
  expect_equal(sharpe_ratio(fit, weights = c(1.5, 0, -0.5)), mean(mixed) / sd(mixed))
  expect_near(omega_ratio(returns_model(0.1, 0.09), 0.01), 2.1246011513, 1e-9)
  expect_near(omega_ratio(returns_model(0, 1), 10, log = TRUE), -57.855707129, 1e-8)
  expect_refused(sharpe_ratio(fit, c(0, 0.1)), "one number")
  expect_refused(sharpe_ratio(fit, weights = c(1, 1, 1)), "sum 1, not 3")
  expect_refused(sharpe_ratio(fit, weights = c(0.5, 0.5)), "length 3")
  expect_refused(sharpe_ratio(fit, weights = c(AAPL = 0.5, IBM = 0.5)), "distinct assets.*IBM")
})

test_that("a model with a supplied covariance counts draws that are no covariance", {
  fit <- as_fit(returns_model(c(0.05, 0.03), two_asset_cov), diag(c(1, 1, 0, 16, 0) * 1e-4))
  expect_warning(
    risk <- estimation_risk(fit, optimal_portfolio, draws = 4000, seed = 1),
    class = "estrisk_warning_undefined"
  )
  expect_near(risk$undefined, 1 - diff(pnorm(c(-0.06, 0.06), 0.006, 0.04)), 0.02)
})

test_that("bad moments are refused", {
  singular <- "estrisk_error_singular"
  expect_refused(returns_model(c(0.1, NA), two_asset_cov), "`mean` must be finite")
  expect_refused(returns_model(c(0.1, 0.1)), "`cov` must be a covariance matrix")
  expect_refused(returns_model(c(0.1, 0.1), two_asset_cov * NA), "`cov` must be finite")
  expect_refused(returns_model(two_asset_cov, diag(4)), "`mean` must be a vector")
  expect_refused(returns_model(1:3 / 10, two_asset_cov), "each of the 3 assets")
  expect_refused(returns_model(c(a = 0.1, a = 0.1), two_asset_cov), "name of its own")
  expect_refused(returns_model(c(a = 0, b = 0), matrix(c(1, 0.1, 0.2, 1), 2L)), "symmetric.*\"a\"")
  expect_refused(returns_model(c(a = 0, b = 0), diag(1:0)), "positive variance.*\"b\"", singular)
  expect_refused(returns_model(c(a = 0, b = 0), 2 - diag(2)), "positive definite.*\"b\"", singular)
  expect_refused(returns_model(numeric(10001), 1), "limit", "estrisk_error_limit")
})

test_that("bad returns are refused", {
  singular <- "estrisk_error_singular"
  returns <- last_dow_returns(40L)
  expect_refused(fit_returns(returns[1:30, ]), "more dates than assets", singular)
  expect_refused(fit_returns(cbind(returns, cash = 1e-4)), "\"cash\" never vary", singular)
  expect_refused(fit_returns(cbind(returns, index = rowMeans(returns))), "\"index\"", singular)
  expect_refused(fit_returns(replace(returns, 45L, NA)), "missing values in column \"AXP\"")
  expect_refused(fit_returns(dow_prices), "looks like prices")
  dated <- data.frame(date = utils::tail(dow_prices$date, 40L), returns[, 1:2])
  expect_output(print(fit_returns(dated)), "to\\s+2015-12-31")
  expect_identical(fit_returns(dated[40:1, ]), fit_returns(dated[1:40, ]))
  expect_refused(fit_returns(dated[c(1L, 1:40), ]), "repeats")
})

test_that("each instruction set finds the determinant and the first dependent asset", {
  withr::local_seed(1)
  for (simd in engine_info()$simd_available) {
    withr::local_options(estrisk.simd = simd)
    for (size in c(1L, 3L, 16L, 17L, 70L)) {
      market <- random_market(size)
      model <- returns_model(market$mean, market$cov)
      expect_near(model$log_determinant, determinant(market$cov)$modulus, 1e-10)
      repeated <- c(seq_len(size), sample(size, 2L, replace = TRUE))
      expect_refused(
        returns_model(market$mean[repeated], market$cov[repeated, repeated]),
        sprintf("\"asset %d\"", size + 1L), "estrisk_error_singular"
      )
    }
  }
})
