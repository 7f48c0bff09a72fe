home_depot <- diff(dow_prices$HD) / utils::head(dow_prices$HD, -1L)

test_that("a law takes its own parameters only", {
  expect_refused(return_law("cauchy", 0, 1), "`family` must be")
  expect_refused(return_law("normal", 0, 1, df = 3), "takes `mean` and `sd`")
  expect_refused(return_law("t", 0, 1, df = 3, scale = 1), "either `sd` or `scale`")
  expect_refused(return_law("t", 0, 1, df = 2), "above 2")
  expect_refused(return_law("t", 0, scale = 1, df = c(3, 1)), "above 1.*position 2")
  expect_refused(return_law("skew_normal", 0, 1, skewness = -0.996), "0.99527")
  expect_refused(return_law("normal", 0, -1), "`sd` must be positive")
  expect_refused(return_law("normal", 1:2, 1:3), "length")
})

test_that("simulated returns have their law's ratios, and fit back to it", {
  for (law in list(
    return_law("normal", 0.01, 0.05), return_law("t", 0.01, 0.05, df = 6),
    return_law("skew_normal", 0.01, 0.05, skewness = -0.7)
  )) {
    returns <- simulate(law, seed = 1, periods = 5e4)
    sample <- omega_ratio(returns, c(-0.05, 0, 0.05))
    expect_near(sample$estimate, omega_ratio(law, sample$threshold), 3.5 * sample$se)
    fit <- fit_return_law(returns, law$family)
    expect_near(coef(fit), coef(law), 3.5 * sqrt(diag(vcov(fit))))
  }
})

test_that("the t fit is the maximum of the likelihood, with its curvature", {
  fit <- fit_return_law(home_depot, "t")
  log_lik <- function(p) sum(stats::dt((home_depot - p[1]) / p[2], p[3], log = TRUE) - log(p[2]))
  se <- sqrt(diag(vcov(fit)))
  whitened <- function(step) log_lik(coef(fit) + se * step)
  expect_equal(c(logLik(fit)), whitened(0))
  slopes <- apply(diag(1e-3, 3L), 1L, function(step) whitened(step) - whitened(-step)) / 2e-3
  expect_near(slopes, 0, 1e-6)
  expect_near(solve(-stats::optimHess(numeric(3L), whitened)), stats::cov2cor(vcov(fit)), 1e-4)
  expect_warning(scaled <- fit_return_law(100 * home_depot, "t"), "per cent")
  expect_relative(coef(scaled), coef(fit) * c(100, 100, 1), 1e-9)
})

test_that("a fit's ratios have the errors that theory gives", {
  normal <- fit_return_law(home_depot, "normal")
  risk <- as.data.frame(estimation_risk(normal, sharpe_ratio, c(0, -0.01), method = "delta"))
  expect_relative(risk$se, sqrt((1 + risk$estimate^2 / 2) / 1258), 1e-8)
  # A normal Omega rises with the Sharpe ratio, so their profile intervals correspond.
  ends <- function(figure) unlist(as.data.frame(estimation_risk(normal, figure))[5:6])
  expect_relative(ends(omega_ratio), omega_ratio(return_law("normal", ends(sharpe_ratio), 1)), 1e-7)

  skewed <- fit_return_law(home_depot, "skew_normal")
  risk <- as.data.frame(estimation_risk(skewed, sharpe_ratio, method = "delta"))
  expect_relative(unlist(risk[c("estimate", "se")]), unlist(sharpe_ratio(home_depot)[3:4]), 1e-8)

  student <- fit_return_law(home_depot, "t")
  risks <- lapply(student$methods, function(method) {
    as.data.frame(estimation_risk(student, omega_ratio, method = method, seed = 1))
  })
  for (risk in risks[-1L]) expect_relative(risk$upper, risks[[1L]]$upper, 0.02)
})

test_that("draws outside a law's range are counted", {
  vague <- as_fit(return_law("skew_normal", 0.1, 0.3, skewness = 0.9), diag(c(0, 0, 0.1^2)))
  expect_warning(
    risk <- without_disagreement(estimation_risk(vague, omega_ratio, draws = 2000, seed = 1)),
    class = "estrisk_warning_undefined"
  )
  expect_near(risk$undefined, stats::pnorm(-0.9527), 0.03)
})

test_that("data that a law cannot carry are reported", {
  even <- seq(-0.02, 0.03, length.out = 50L)
  expect_warning(edge <- fit_return_law(even, "t"), class = "estrisk_warning_boundary")
  expect_identical(edge$status, "normal edge")
  expect_equal(omega_ratio(edge), omega_ratio(fit_return_law(even, "normal")))
  expect_refused(estimation_risk(edge, omega_ratio, method = "delta"), "bootstrap")
  expect_refused(fit_return_law(stats::qt(stats::ppoints(50L), 0.6), "t"), "too heavy")
  expect_refused(fit_return_law(c(even, numeric(60L)), "t"), "Half or more")
  expect_refused(fit_return_law(c(even, 0.4), "skew_normal"), "skewness of")
  expect_refused(fit_return_law(rep(0.01, 9L), "normal"), "do not vary")
  expect_refused(fit_return_law(even[1:4], "normal"), "at least 5")
  expect_refused(fit_return_law(matrix(even, 25L), "normal"), "one asset")
})

test_that("returns whose moments would overflow or underflow are refused", {
  for (family in names(return_families)) {
    expect_refused(fit_return_law(c(home_depot, 1e308), family), "at most 1e50")
    expect_refused(fit_return_law(1e-300 * home_depot, family), "varies by less")
  }
  expect_refused(fit_return_law(c(1e-300 * home_depot, 0.01), "t"), "too heavy")
})
