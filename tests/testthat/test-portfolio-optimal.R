expect_portfolio_reference <- function(case, quantity, actual) {
  rows <- read_reference("omega")
  rows <- rows[grepl(case, rows$case), ]
  rows <- rows[match(quantity, rows$quantity), ]
  expect_near(actual, rows$value, rows$tolerance, case)
}

test_that("small markets match the reference values", {
  cov <- matrix(c(0.04, 0.012, -0.03, 0.012, 0.04, 0.024, -0.03, 0.024, 0.09), 3L)
  model <- returns_model(c(0.05, 0.07, 0.09), cov)
  for (short in c(FALSE, TRUE)) {
    best <- optimal_portfolio(model, 0.01, short)
    expect_portfolio_reference(
      paste(if (short) "short sales" else "long-only", "e=.0.04"),
      c("w1", "w2", "w3", "sharpe"), c(weights(best), sharpe_ratio(best))
    )
  }
  expect_identical(weights(optimal_portfolio(model, 0.01))[[2L]], 0)
  expect_identical(
    weights(optimal_portfolio(model, objective = "omega")), weights(optimal_portfolio(model))
  )
})

test_that("real returns match the reference values", {
  skip_if_not_installed("Rglpk")
  for (dates in c(252L, 504L, 1258L)) {
    fit <- fit_returns(last_dow_returns(dates))
    best <- optimal_portfolio(fit)
    expect_portfolio_reference(
      paste("DJ_const", dates),
      c("long-only max sharpe (daily)", "assets held", "weight of HD", "long-only max omega"),
      c(
        sharpe_ratio(best), sum(weights(best) > 0), weights(best)[["HD"]],
        omega_ratio(optimal_portfolio(fit, objective = "omega"))
      )
    )
  }
  fit <- fit_returns(simple_returns(datasets::EuStockMarkets))
  expect_portfolio_reference(
    "EuStockMarkets", c("omega DAX", "long-only max sharpe", "long-only max omega"),
    c(
      omega_ratio(fit)[["DAX"]], sharpe_ratio(optimal_portfolio(fit)),
      omega_ratio(optimal_portfolio(fit, objective = "omega"))
    )
  )
})

test_that("the active set agrees with enumeration, also where it drops assets", {
  withr::local_seed(1)
  checks <- replicate(200L, {
    market <- random_market(sample(c(2L, 5:8), 1L))
    found <- traced_search(market)
    expected <- enumerate_portfolios(market$mean, market$cov)$weights
    c(
      error = max(abs(found$weights - expected)), drops = found$drops,
      same_zeros = identical(found$weights == 0, expected == 0),
      hedged = any(found$weights > 0 & market$mean < 0), no_gain = all(market$mean < 0)
    )
  })
  expect_near(checks["error", ], 0, 1e-11)
  expect_true(all(checks["same_zeros", ] == 1))
  expect_gt(sum(checks["drops", ] > 0), 10)
  expect_gt(sum(checks["hedged", ]), 10)
  expect_gt(sum(checks["no_gain", ]), 0)
})

test_that("block exchanges reach the optimum of large and awkward markets", {
  withr::local_seed(2)
  checks <- replicate(80L, {
    size <- sample(30:120, 1L)
    market <- random_market(size, sample(c(3L, size %/% 2L, size), 1L), 10^-sample(0:3, 1L))
    found <- traced_search(market)
    c(optimality_gap(found$weights, market$mean, market$cov), found$exchanges)
  })
  expect_near(checks[1L, ], 0, 1e-8)
  expect_gt(sum(checks[2L, ] > 0), 40)
})

test_that("ties, units and the assets' order do not matter", {
  equal <- returns_model(rep(0.1, 40), diag(0.5, 40) + 0.5)
  expect_near(weights(optimal_portfolio(equal)), 1 / 40, 1e-14)
  withr::local_seed(3)
  market <- random_market(25L)
  expected <- traced_search(market)$weights
  order <- sample(25L)
  tiny <- returns_model(1e-9 * market$mean[order], 1e-18 * market$cov[order, order])
  expect_near(weights(optimal_portfolio(tiny)), expected[order], 1e-11)
})

test_that("a market without a finite optimum or a gain says so", {
  mixed <- returns_model(c(-0.05, 0.03), two_asset_cov)
  expect_refused(
    optimal_portfolio(mixed, short = TRUE), "no finite optimum.*approaches 0.2329",
    "estrisk_error_unbounded"
  )
  expect_equal(unname(weights(optimal_portfolio(mixed))), c(0, 1))
  losing <- returns_model(c(a = -0.02, "{b}" = -0.025), two_asset_cov)
  expect_warning(
    best <- optimal_portfolio(losing), "{b}",
    fixed = TRUE, class = "estrisk_warning_no_gain"
  )
  expect_portfolio_reference("e=.-0.02", c("w2", "sharpe"), c(weights(best)[2], sharpe_ratio(best)))
  expect_warning(
    alone <- optimal_portfolio(returns_model(-0.1, 0.04), short = TRUE),
    class = "estrisk_warning_no_gain"
  )
  expect_equal(sharpe_ratio(alone), -0.5)
})

test_that("the scenario optimum matches the reference values", {
  skip_if_not_installed("Rglpk")
  fit <- fit_returns(rbind(c(0.1, -0.05), c(-0.06, 0.08), c(0.04, 0.02), c(-0.03, -0.04)))
  figures <- function(best) c(weights(best)[[1L]], omega_ratio(best))
  best <- optimal_portfolio(fit, objective = "omega")
  expect_portfolio_reference("scenario.*L=0$", c("w1", "max omega"), figures(best))
  expect_warning(
    best <- optimal_portfolio(fit, 0.02, objective = "omega"),
    class = "estrisk_warning_no_gain"
  )
  expect_portfolio_reference("scenario.*L=0.02", c("w1", "max omega"), figures(best))
})

test_that("the scenario optimum of two assets is the best kink, or else unbounded", {
  skip_if_not_installed("Rglpk")
  withr::local_seed(4)
  unbounded <- 0
  for (i in 1:25) {
    returns <- matrix(rnorm(60, 0.003, 0.02), 30L)
    spread <- returns[, 1L] - returns[, 2L]
    kinks <- c(0, 1, -returns[, 2L] / spread)
    omega <- vapply(kinks, function(w) plain_omega(returns[, 2L] + w * spread), 1)
    found <- function(short) {
      fit <- fit_returns(returns)
      best <- suppressWarnings(optimal_portfolio(fit, 0, short, "omega"), "estrisk_warning_no_gain")
      omega_ratio(best)
    }
    expect_relative(found(FALSE), max(omega[kinks >= 0 & kinks <= 1]), 1e-9)
    if (max(omega) > max(plain_omega(spread), plain_omega(-spread))) {
      expect_relative(found(TRUE), max(omega), 1e-9)
    } else {
      expect_refused(found(TRUE), "no finite optimum", "estrisk_error_unbounded")
      unbounded <- unbounded + 1
    }
  }
  expect_gt(unbounded, 0)
})

test_that("a portfolio that never loses has an infinite Omega", {
  skip_if_not_installed("Rglpk")
  fit <- fit_returns(rbind(c(0.1, -0.05), c(-0.05, 0.1), c(0.04, 0.06)))
  for (short in c(FALSE, TRUE)) {
    expect_warning(
      best <- optimal_portfolio(fit, 0, short, "omega"),
      class = "estrisk_warning_infinite"
    )
    expect_near(weights(best), 0.5, 1e-12)
    expect_identical(omega_ratio(best), Inf)
  }
})

test_that("a portfolio prints, plots and converts", {
  returns <- last_dow_returns(252L)
  best <- optimal_portfolio(fit_returns(returns), 1e-4)
  table <- as.data.frame(best)
  expect_equal(table$weight, unname(weights(best)))
  expect_equal(table$sd, unname(apply(returns, 2L, sd)))
  expect_equal(omega_ratio(best), plain_omega(returns %*% weights(best) - 1e-4))
  expect_equal(sharpe_ratio(best, c(0, best$mean)), c(best$mean / sd(returns %*% table$weight), 0))
  expect_output(print(best), "Threshold 0.0001, without short sales: 4 of 30 assets held")
  expect_equal(sum(ggplot2::layer_data(autoplot(best))$x), 1)
})

test_that("bad arguments of a portfolio are refused", {
  model <- returns_model(c(0.05, 0.03), two_asset_cov)
  expect_refused(optimal_portfolio(two_asset_cov), "fit_returns")
  expect_refused(optimal_portfolio(model, c(0, 1)), "`threshold` must be one number")
  expect_refused(optimal_portfolio(model, NA_real_), "`threshold` must be finite")
  expect_refused(optimal_portfolio(model, short = NA), "TRUE or FALSE")
  expect_refused(optimal_portfolio(model, objective = "sortino"), "`objective`")
})

test_that("a threshold may be a matrix of one number, as a matrix product gives", {
  fit <- fit_returns(expm1(diff(log(EuStockMarkets))))
  expect_identical(sharpe_ratio(fit, matrix(1e-4)), sharpe_ratio(fit, 1e-4))
  expect_identical(omega_ratio(fit, matrix(1e-4)), omega_ratio(fit, 1e-4))
  skip_if_not_installed("Rglpk")
  fit <- fit_returns(fit$scenarios[1:100, ])
  best <- function(threshold) weights(optimal_portfolio(fit, threshold, objective = "omega"))
  expect_identical(best(matrix(1e-4)), best(1e-4))
})

test_that("generics answer for a portfolio and its model, or are refused", {
  fit <- fit_returns(expm1(diff(log(EuStockMarkets))))
  best <- optimal_portfolio(fit)
  returns <- c(fit$scenarios %*% weights(best))
  expect_equal(c(mean(best), variance(best)), c(mean(returns), stats::var(returns)))
  refused <- c(confint, fitted, glance, logLik, nobs, predict, residuals, simulate, vcov)
  for (generic in refused) expect_refused(generic(best), "does not apply to a portfolio")
  expect_refused(weights(fit), "optimal_portfolio")
  expect_refused(goodness_of_fit(fit), "this fit \\(Joint returns\\)")
  for (bad in list(sum, Sys.Date(), globalenv())) {
    expect_refused(returns_model(0.1, bad), "covariance matrix")
  }
})
