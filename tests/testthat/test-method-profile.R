cutoff <- qchisq(0.95, 1)

# The deviance at a fixed value of a GP figure that is scale times growth(shape).
plain_deviance <- function(fit, value, growth, shapes = c(-1, 8)) {
  y <- fit$data$values - fit$threshold
  log_lik <- function(shape) max(plain_gp_log_lik(y, value / growth(shape), shape), -1e100)
  grid <- seq(shapes[1], shapes[2], length.out = 4000)
  best <- which.max(vapply(grid, log_lik, numeric(1)))
  around <- grid[pmin(pmax(best + c(-1, 1), 1), 4000)]
  top <- max(log_lik(grid[best]), optimize(log_lik, around, maximum = TRUE, tol = 1e-12)$objective)
  2 * (c(logLik(fit)) - top)
}

test_that("each end has the deviance of its level, in small and irregular samples too", {
  withr::local_seed(1)
  growth <- function(shape) (100^shape - 1) / shape
  for (size in c(8, 12, 15, 20, 30, 30, 60, 200)) {
    fit <- without_boundary(fit_pot(simulate(loss_model("gpd", 1, runif(1, -0.3, 0.6)), size), 0))
    ends <- ends_of(fit, value_at_risk, 0.99)
    expect_near(vapply(ends, plain_deviance, 0, fit = fit, growth = growth), cutoff, 1e-5)
  }
})

test_that("the search without derivatives finds the ends that Newton's method does", {
  fits <- list(fit_pot(danish_fire$loss, 10, years = 11), fit_gev(port_pirie$level))
  for (fit in fits) {
    prepared <- prepare_figure(
      fit, return_level, function(model) return_level(model, 100), "", NULL
    )
    landscape <- new_landscape(fit, prepared)
    survey <- survey_region(landscape, sqrt(cutoff), 0 * landscape$factor[1, ])
    heights <- function(points) c(landscape$figure(points)) %o% c(-1, 1)
    searched <- c(-1, 1) * c(search_highest(landscape, heights, sqrt(cutoff), survey))
    expect_relative(searched, ends_of(fit, return_level, 100), 1e-6)
  }
})

test_that("an interval follows any monotone transform by a user's figure", {
  fit <- fit_pot(danish_fire$loss, 10)
  own <- function(model) -log(value_at_risk(model, 0.999))
  expect_relative(ends_of(fit, own), -log(rev(ends_of(fit, value_at_risk, 0.999))), 1e-8)
  expect_equal(unname(ends_of(fit, function(model) 3)), c(3, 3))
  squared <- ends_of(fit, function(model) (coef(model)[["shape"]] - 0.5)^2)
  expect_near(squared, c(0, (confint(fit, "shape")[2] - 0.5)^2), 1e-4 * c(1, 0.01))
})

test_that("ends may be infinite or on a bound, and so may the estimate", {
  heavy <- fit_pot(quantile(loss_model("gpd", 1, 1.25), ppoints(120)), 0)
  expect_identical(mean(heavy), Inf)
  ends <- ends_of(heavy, mean)
  expect_identical(ends[["upper"]], Inf)
  expect_near(
    plain_deviance(heavy, ends[[1]], function(shape) 1 / (1 - shape), c(0, 0.9999)), cutoff, 1e-4
  )
  expect_identical(confint(without_boundary(fit_pot(1:10, 0)), "shape")[1], -1)
  lomax <- fit_severity(fire_of(1972), "lomax", 500)
  expect_identical(ends_of(lomax, value_at_risk, 0.995)[["lower"]], 0)
  expect_identical(
    confint(without_boundary(fit_severity(secura$loss, "lomax", 1.2e6)))[, 2],
    c(alpha = Inf, theta = Inf)
  )
})

test_that("a figure that is finite only in a sliver of the region has a finite end", {
  # The shape's interval begins at 0.99999, and the mean exists below 1.
  fit <- fit_pot(quantile(loss_model("gpd", 1, 1.3817426), ppoints(120)), 0)
  lower <- ends_of(fit, mean)[["lower"]]
  growth <- function(shape) 1 / (1 - shape)
  expect_near(plain_deviance(fit, lower, growth, c(0.9999, 1 - 1e-7)), cutoff, 1e-5)
})

test_that("a figure that does not exist everywhere in the region is warned of", {
  fit <- fit_pot(danish_fire$loss, 20)
  expect_warning(ends <- ends_of(fit, value_at_risk, 0.985), class = "estrisk_warning_undefined")
  expect_near(ends[["lower"]], 20, 0.01)
})

test_that("the measures of a profile match the exponential's closed form", {
  fit <- fit_severity(qexp(ppoints(40)), "exponential")
  risk <- estimation_risk(fit, mean)
  root_deviance <- function(ratio) sqrt(2 * 40 * (1 / ratio - 1 + log(ratio)))
  expect_near(prob_understated(risk, 0.2), pnorm(-root_deviance(1 / 0.8)), 1e-7)
  expect_near(root_deviance(1 + misestimation_capital(risk)), qnorm(0.995), 1e-7)
  curve <- autoplot(risk)$data
  curve <- curve[curve$curve == "Profile", ]
  expect_near(curve$y, -root_deviance(curve$x / mean(fit))^2 / 2, 0.01)
  path <- withr::local_tempfile()
  saveRDS(risk, path)
  expect_identical(prob_understated(readRDS(path)), prob_understated(risk))
})

test_that("near an edge, no point of a dense grid in the region is outside the interval", {
  skip_on_cran()
  withr::local_seed(1)
  # Each grid covers the family up to its edge, around the truth of a standard lognormal.
  grid <- expand.grid(u = seq(0, 1, length.out = 120), v = seq(0, 1, length.out = 120))
  laws <- with(grid, list(
    lognormal = loss_model("lognormal", (1 - 4 * u) * exp(5 * v - 2), exp(2.5 * v - 1)),
    gamma = loss_model("gamma", 4 * v^3 + 1e-9, exp(3 * u - 2.3))
  ))
  for (family in rep(names(laws), each = 10)) {
    x <- c(simulate(loss_model("lognormal", 0, 1), 25, above = 0.5))
    fit <- without_boundary(fit_severity(x, family, 0.5))
    log_lik <- rowSums(density(laws[[family]], x, log = TRUE, above = 0.5))
    inside <- range(value_at_risk(laws[[family]], 0.99)[2 * (logLik(fit) - log_lik) <= cutoff])
    ends <- ends_of(fit, value_at_risk, 0.99)
    expect_lte(ends[["lower"]], inside[1])
    expect_gte(ends[["upper"]], inside[2])
  }
})

test_that("a GEV region that leads to an unbounded likelihood gives no interval", {
  x <- quantile(loss_model("gev", 10, 1, 1.8), ppoints(8))
  fit <- fit_gev(x)
  # The likelihood passes its local maximum as the lower end closes on the smallest value.
  expect_gt(plain_gev_log_lik(x, min(x) + 1e-3 / 9 * (1 - 1e-9), 1e-3, 9), logLik(fit))
  expect_warning(ends <- ends_of(fit, return_level, 100), class = "estrisk_warning_undefined")
  expect_identical(unname(ends), c(NA_real_, NA_real_))
})

test_that("a profile interval shrinks to the estimate with its level", {
  fit <- fit_gev(port_pirie$level)
  for (conf in c(1e-300, 1e-12)) {
    ends <- confint(estimation_risk(fit, return_level, 10, conf = conf))
    expect_equal(c(ends), rep(return_level(fit, 10), 2L), tolerance = 1e-6)
  }
})

test_that("on the bound of the shape, each end of a GEV's scale has the deviance of its level", {
  # The gap from the largest value to the law's upper end may be 0, but only at a shape of -1.
  deviance <- function(scale, fit) {
    x <- fit$data$values
    at_shape <- function(shape) {
      log_lik <- function(gap) plain_gev_log_lik(x, max(x) + scale / shape + exp(gap), scale, shape)
      optimize(log_lik, c(-25, 3), maximum = TRUE, tol = 1e-9)$objective
    }
    edge <- -length(x) * log(scale) - sum(max(x) - x) / scale
    shapes <- seq(-0.999, -0.01, length.out = 20)
    best <- which.max(vapply(shapes, at_shape, 1))
    around <- shapes[pmin(pmax(best + c(-1, 1), 1), 20)]
    2 * (fit$log_lik - max(edge, optimize(at_shape, around, maximum = TRUE, tol = 1e-8)$objective))
  }
  for (case in list(c(4, 10, 1.5), c(8, 25, 1.1))) {
    x <- withr::with_seed(case[[1]], 10 - rexp(case[[2]])^case[[3]])
    fit <- without_boundary(fit_gev(x))
    expect_identical(coef(fit)[["shape"]], -1)
    expect_near(vapply(confint(fit, "scale"), deviance, 1, fit), cutoff, 1e-6)
  }
})
