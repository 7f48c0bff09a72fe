spread_of <- function(law, count, ...) quantile(law, ppoints(count), ...)
skewed <- spread_of(loss_model("lognormal", 0, 0.7), 25)
capital_of <- function(fit, ...) as.double(calibrated_capital(fit, ..., paths = 0, seed = 1))
predictive_of <- function(fit, ...) capital_of(fit, ..., estimator = "predictive")

# A fit whose shape is 0.3 to ten digits, so that it is the true law.
exact_tail <- function(excesses, losses, ...) {
  fit_at <- function(shape) {
    tail <- spread_of(loss_model("gpd", 1, shape), excesses)
    fit_pot(c(numeric(losses - excesses), 1 + tail), 1, ...)
  }
  fit_at(uniroot(function(x) coef(fit_at(x))[["shape"]] - 0.3, c(0.2, 0.6), tol = 1e-12)$root)
}

expect_mean <- function(values, expected, error = 0) {
  expect_lt(abs(mean(values) - expected), 4 * sqrt(var(values) / length(values) + error^2))
}

# The posterior mean of `survival` by the midpoint rule, in the parameters that users know.
grid_mean <- function(ranges, points, log_posterior, survival) {
  grid <- expand.grid(lapply(ranges, function(x) x[[1L]] + diff(x) * (1:points - 0.5) / points))
  logs <- do.call(log_posterior, grid)
  kept <- is.finite(logs)
  weighted.mean(do.call(survival, grid[kept, ]), exp(logs[kept] - max(logs[kept])))
}
sum_over <- function(x, f) Reduce(function(sum, value) sum + f(value), x, 0)
gp_hazard <- function(x, scale, shape) log1p(pmax(shape * x / scale, -1)) / shape

test_that("the pivots hold in a plain simulation, and so do the plug-in's closed forms", {
  withr::local_seed(1)
  x <- skewed[c(2, 6, 10, 14, 18, 22, 24, 25)]
  draws <- matrix(rnorm(8 * 1e5), 8L)
  centre <- colMeans(draws)
  spread <- sqrt(colMeans(draws^2) - centre^2)
  for (family in c("normal", "lognormal")) {
    fit <- fit_severity(x, family)
    scale <- if (family == "normal") identity else log
    multiple <- (scale(capital_of(fit)) - coef(fit)[[1L]]) / coef(fit)[[2L]]
    expect_mean(pnorm(-centre - multiple * spread), 0.005)
    expect_mean(pnorm(-centre - qnorm(0.995) * spread), failure_probability(fit)$estimate)
  }
  means <- colMeans(matrix(rexp(8 * 1e5), 8L))
  exponential <- fit_severity(x, "exponential", 0.2)
  pareto <- fit_severity(x, "pareto", 0.2)
  multiples <- c(
    capital_of(exponential) / mean(x - 0.2),
    (capital_of(exponential, above = 3) - 3) / mean(x - 0.2),
    (capital_of(fit_severity(x, "exponential", 0.2, "shifted")) - 0.2) / mean(x - 0.2),
    log(capital_of(pareto) / 0.2) / mean(log(x / 0.2))
  )
  for (multiple in multiples) expect_mean(exp(-multiple * means), 0.005)
  expect_mean(0.005^means, failure_probability(pareto)$estimate)
  expect_identical(failure_probability(pareto, capital = "calibrated")$mc_se, 0)
})

test_that("the quadrature finds Student's quantile where `above` cuts off nothing", {
  fit <- fit_severity(skewed[c(1, 8, 15, 20, 25)], "normal")
  expect_equal(predictive_of(fit, above = -1e6), capital_of(fit), tolerance = 1e-4)
})

test_that("a generalised Pareto predictive is that of a plain grid", {
  x <- spread_of(loss_model("gpd", 1, 0.4), 40)
  failure <- function(capital, shapes, above = 0) {
    grid_mean(
      list(u = c(-2.5, 2), shape = shapes), 200L,
      function(u, shape) sum_over(x, function(y) -u - (1 + shape) * gp_hazard(y, exp(u), shape)),
      function(u, shape) exp(gp_hazard(above, exp(u), shape) - gp_hazard(capital, exp(u), shape))
    )
  }
  gpd <- fit_severity(x, "gpd")
  expect_equal(failure(capital_of(gpd), c(-1, 4)), 0.005, tolerance = 1e-4)
  expect_equal(failure(capital_of(gpd, above = 2), c(-1, 4), 2), 0.005, tolerance = 1e-4)
  expect_equal(failure(capital_of(fit_severity(x, "lomax")), c(0, 4)), 0.005, tolerance = 1e-3)
  pot <- fit_pot(c(numeric(160), 3 + x), 3)
  expect_equal(failure(predictive_of(pot) - 3, c(-1, 4)) * 40.5 / 201, 0.005, tolerance = 1e-4)
  expect_equal(capital_of(pot, above = 5), 3 + capital_of(gpd, above = 2))
  expect_equal(capital_of(fit_severity(x + 3, "gpd", 3, "shifted")), 3 + capital_of(gpd))
})

test_that("a truncated predictive is that of a plain grid", {
  x <- skewed[skewed > 0.4]
  d <- mean(log(x / 0.4))
  check <- function(family, ranges, log_prior, density, cdf) {
    tail <- function(q, a, b) cdf(q, a, b, lower.tail = FALSE, log.p = TRUE)
    posterior <- function(a, b) {
      log_prior(a, b) + sum_over(x, function(y) density(y, a, b, log = TRUE)) -
        length(x) * tail(0.4, a, b)
    }
    capital <- predictive_of(fit_severity(x, family, 0.4), above = 0.4)
    found <- grid_mean(ranges, 300L, posterior, function(a, b) {
      exp(tail(capital, a, b) - tail(0.4, a, b))
    })
    expect_equal(found / 0.005, 1, tolerance = 2e-3, label = family)
  }
  check(
    "gamma", list(a = c(0, 14), b = c(0, 11)), function(a, b) -log(b * (a + 0.4 / mean(x))),
    dgamma, pgamma
  )
  natural <- function(f) function(x, a, b, ...) f(x, a / b, 1 / sqrt(b), ...)
  check(
    "lognormal", list(a = c(-4, 3), b = c(0, 10)), function(a, b) -2 * log(b + 1 / d^2),
    natural(dlnorm), natural(plnorm)
  )
  # The hazard is exp(b) x^(a - 1).
  log_tail <- function(x, a, b, ...) -exp(b) * x^a / a
  check(
    "weibull", list(a = c(0, 4), b = c(-3, 2)), function(a, b) -2 * log(a + 1 / d),
    function(x, a, b, ...) b + (a - 1) * log(x) + log_tail(x, a, b), log_tail
  )
})

test_that("a GEV predictive is that of a plain grid", {
  x <- spread_of(loss_model("gev", 0, 1, 0.2), 30)
  posterior <- function(m, u, shape) {
    sum_over(x, function(y) {
      hazard <- gp_hazard(y - m, exp(u), shape)
      -u - (1 + shape) * hazard - exp(-hazard)
    })
  }
  for (above in list(NULL, 1)) {
    capital <- capital_of(fit_gev(x), above = above)
    found <- grid_mean(
      list(m = c(-1, 1.3), u = c(-0.9, 1.2), shape = c(-0.6, 1.6)), 40L, posterior,
      function(m, u, shape) {
        tail <- function(y) -expm1(-exp(-gp_hazard(y - m, exp(u), shape)))
        tail(capital) / if (is.null(above)) 1 else tail(above)
      }
    )
    expect_equal(found, 0.005, tolerance = 1e-3)
  }
})

test_that("failure probabilities are those of a plain loop over the same histories", {
  check <- function(fit, refit, ...) {
    fits <- suppressWarnings(apply(simulate(fit, 5, seed = 3), 2L, refit))
    failure <- function(capital) {
      mean(cdf(fit, vapply(fits, capital, 0), lower_tail = FALSE, ...))
    }
    plugin <- failure_probability(fit, ..., paths = 5, seed = 3)$estimate
    expect_equal(plugin, failure(function(x) value_at_risk(x, 0.995, ...)), tolerance = 1e-6)
    if (length(fit$predictors) == 0L) {
      found <- failure_probability(
        fit, ...,
        capital = "calibrated", estimator = "predictive", paths = 5, seed = 3
      )
      expect_equal(found$estimate, failure(function(x) predictive_of(x, ...)), tolerance = 1e-6)
    }
  }
  for (approach in c("truncated", "shifted")) {
    refit <- function(x) fit_severity(x, "weibull", 0.2, approach)
    check(refit(skewed), refit, above = 0.5)
  }
  check(fit_gev(port_pirie$level), fit_gev)
  trend <- function(x) fit_gev(x, ~year, ~year, port_pirie)
  check(trend(port_pirie$level), trend, newdata = data.frame(year = 1990))
})

test_that("the number of excesses is binomial, unless it is fixed", {
  withr::local_seed(1)
  plain <- replicate(300L, {
    count <- rbinom(1L, 1000L, 0.1)
    excesses <- (runif(count)^-0.3 - 1) / 0.3
    capital <- value_at_risk(fit_pot(c(numeric(1000 - count), 1 + excesses), 1), 0.94)
    0.1 * exp(-gp_hazard(capital - 1, 1, 0.3))
  })
  found <- function(...) {
    failure_probability(exact_tail(100, 1000, ...), level = 0.94, paths = 3000, seed = 1)
  }
  random <- found()
  expect_mean(plain, random$estimate, random$mc_se)
  expect_equal(random$mc_se * sqrt(3000) / sd(plain), 1, tolerance = 0.15)
  expect_lt(found(exceedances = "fixed")$mc_se, 0.6 * random$mc_se)
})

# The plug-in's references are from simulations that use none of this package.
test_that("a generalised Pareto tail holds its level under the true law", {
  check <- function(fit, plugin, lower, upper, paths) {
    failure <- function(...) failure_probability(fit, ..., seed = 1)$estimate
    expect_equal(failure(paths = 20000) / plugin, 1, tolerance = 0.03)
    calibrated <- c(
      failure(capital = "calibrated", paths = paths, draws = 100),
      failure(capital = "calibrated", estimator = "predictive", paths = 2000)
    )
    expect_gt(min(calibrated), lower)
    expect_lt(max(calibrated), upper)
  }
  check(exact_tail(100, 1000), 0.0055, 0.0044, 0.0053, 1000)
  check(exact_tail(30, 300), 0.00676, 0.0040, 0.0058, 500)
})

test_that("the bootstrap's level is the one at which its refits hold", {
  fit <- fit_severity(skewed, "weibull")
  level <- cdf(fit, capital_of(fit, estimator = "bootstrap", draws = 300))
  expect_equal(failure_probability(fit, level = level, paths = 300, seed = 1)$estimate, 0.005)
  rows <- do.call(rbind, lapply(1:40, function(seed) {
    as.data.frame(
      calibrated_capital(fit, estimator = "bootstrap", draws = 500, paths = 0, seed = seed)
    )
  }))
  expect_equal(mean(rows$mc_se) / sd(rows$estimate), 1, tolerance = 0.35)
})

test_that("the unit and the threads change nothing", {
  row <- function(unit) {
    fit <- fit_pot(unit * danish_fire$loss, unit * 10)
    as.data.frame(calibrated_capital(fit, draws = 200, paths = 10, seed = 1))
  }
  one <- row(1)
  expect_equal(row(1e6)[c("loading", "attained")], one[c("loading", "attained")], tolerance = 1e-6)
  withr::local_options(estrisk.threads = 1L)
  expect_identical(row(1), one)
})

test_that("what cannot be calibrated is refused", {
  undefined <- "estrisk_error_undefined"
  pot <- fit_pot(danish_fire$loss, 10)
  expect_error(calibrated_capital(pot, level = 0.9), "below the threshold", class = undefined)
  expect_error(calibrated_capital(pot, abvoe = 20), "abvoe", class = "estrisk_error_input")
  capped <- suppressWarnings(fit_pot(pmin(danish_fire$loss, 30), 10))
  expect_error(predictive_of(capped), "tied", class = undefined)
  losses <- norwegian_fire$loss[norwegian_fire$year == 1972]
  edge <- suppressWarnings(fit_severity(losses, "gamma", 500))
  expect_error(calibrated_capital(edge), "above = 500", class = undefined)
  trend <- fit_gev(port_pirie$level, ~year, data = port_pirie)
  expect_error(calibrated_capital(trend), "newdata", class = "estrisk_error_input")
  expect_error(
    predictive_of(trend, newdata = data.frame(year = 1990)), "bootstrap",
    class = "estrisk_error_input"
  )
})
