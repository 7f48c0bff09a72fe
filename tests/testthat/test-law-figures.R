# Each law with its density and cdf, from R or written out.
stats_law <- function(model, name, ...) {
  list(
    model = model, density = function(x) get(paste0("d", name))(x, ...),
    cdf = function(x) get(paste0("p", name))(x, ...)
  )
}
gp_law <- function(model, scale, shape) {
  list(
    model = model, density = function(x) (1 + shape * x / scale)^(-1 / shape - 1) / scale,
    cdf = function(x) -expm1(-log1p(shape * x / scale) / shape)
  )
}
gev_law <- function(shape) {
  intensity <- function(x) {
    if (shape == 0) exp((3 - x) / 2) else (1 + shape * (x - 3) / 2)^(-1 / shape)
  }
  list(
    model = loss_model("gev", 3, 2, shape), cdf = function(x) exp(-intensity(x)),
    density = function(x) intensity(x)^(1 + shape) * exp(-intensity(x)) / 2
  )
}
pareto_law <- function(alpha, upper) {
  mass <- 1 - (2 / upper)^alpha
  list(
    model = loss_model("pareto", 2, alpha, upper), cdf = function(x) (1 - (2 / x)^alpha) / mass,
    density = function(x) alpha * 2^alpha / x^(alpha + 1) / mass
  )
}
laws <- list(
  stats_law(loss_model("exponential", 4), "exp", 1 / 4),
  stats_law(loss_model("gamma", 0.4, 2), "gamma", 0.4, 2),
  stats_law(loss_model("gamma", rate = 0.1, shape = 300), "gamma", 300, 0.1),
  stats_law(loss_model("lognormal", 1, 1.3), "lnorm", 1, 1.3),
  stats_law(loss_model("normal", -1, 3), "norm", -1, 3),
  stats_law(loss_model("weibull", 0.6, 5), "weibull", 0.6, 5),
  stats_law(loss_model("weibull", 4, 5), "weibull", 4, 5),
  gp_law(loss_model("lomax", 2.5, 10), 4, 0.4), gp_law(loss_model("gpd", 2, -0.3), 2, -0.3),
  gev_law(0), gev_law(0.3), gev_law(-0.4), pareto_law(3, Inf), pareto_law(1, 50),
  pareto_law(0.5, 50)
)
probs <- c(1e-4, 0.1, 0.5, 0.9, 0.9999)
integral <- function(f, lower, upper) {
  integrate(f, lower, upper, rel.tol = 1e-11, subdivisions = 1000)$value
}

test_that("densities and cdfs are R's or the textbook's, and quantiles invert them", {
  for (law in laws) {
    x <- quantile(law$model, probs)
    expect_relative(law$cdf(x), probs, 1e-10)
    expect_relative(cdf(law$model, x), law$cdf(x), 1e-10)
    expect_relative(density(law$model, x), law$density(x), 1e-11)
    expect_equal(cdf(law$model, c(-Inf, Inf, NA)), c(0, 1, NA))
    expect_equal(density(law$model, c(-Inf, Inf)), c(0, 0))
  }
})

test_that("means, limited means and shortfalls match quadrature", {
  for (law in laws) {
    ends <- quantile(law$model, c(0, 1))
    beyond <- function(x) {
      cuts <- unique(c(x, pmax(x, quantile(law$model, c(0.01, 0.5, 1 - 1e-6))), ends[2]))
      sum(mapply(integral, list(function(x) x * density(law$model, x)), head(cuts, -1), cuts[-1]))
    }
    x <- value_at_risk(law$model, probs)
    tails <- vapply(x, beyond, numeric(1))
    expect_relative(mean(law$model), beyond(ends[1]), 1e-8)
    expect_relative(expected_shortfall(law$model, probs), tails / (1 - probs), 1e-7)
    expect_near(
      limited_mean(law$model, x), beyond(ends[1]) - tails + x * (1 - probs), 1e-8 * (1 + abs(x))
    )
    expect_equal(limited_mean(law$model, c(-Inf, Inf)), c(-Inf, mean(law$model)))
  }
})

test_that("a law above an amount is the ratio to the probability of exceeding it", {
  for (law in laws) {
    above <- quantile(law$model, 0.7)
    x <- quantile(law$model, 0.7 + 0.3 * probs)
    expect_relative(quantile(law$model, probs, above = above), x, 1e-10)
    expect_near(cdf(law$model, c(above - 1, x), above = above), c(0, probs), 1e-10)
    expect_relative(density(law$model, x, above = above), law$density(x) / 0.3, 1e-10)
    expect_relative(mean(law$model, above = above), expected_shortfall(law$model, 0.7), 1e-10)
  }
})

test_that("far tails keep their digits", {
  gamma <- loss_model("gamma", 2.5, 1)
  expect_relative(
    cdf(gamma, 5000, FALSE, TRUE), pgamma(5000, 2.5, lower.tail = FALSE, log.p = TRUE), 1e-14
  )
  expect_relative(cdf(gamma, 1e-30), pgamma(1e-30, 2.5), 1e-13)
  expect_relative(cdf(gamma, 1e-30, log = TRUE), pgamma(1e-30, 2.5, log.p = TRUE), 1e-13)
  normal <- loss_model("normal", 0, 1)
  expect_relative(quantile(normal, 1e-300, lower_tail = FALSE), -qnorm(1e-300), 1e-14)
  models <- list(gamma, normal, loss_model("lognormal", -150, 3), loss_model("weibull", 1.5, 1))
  for (model in models) {
    x <- quantile(model, probs, above = 2000)
    expect_relative(cdf(model, x, above = 2000), probs, 1e-5)
  }
  expect_relative(mean(normal, above = 1e4) - 1e4, 1e-4 - 2e-12, 1e-7)
  wide <- loss_model("lognormal", 0, 6)
  limit <- c(1e-3, 1, 1e6)
  closed <- exp(18) * pnorm(log(limit) / 6 - 6) + limit * pnorm(-log(limit) / 6)
  expect_relative(limited_mean(wide, limit), closed, 1e-10)
})

test_that("an infinite mean is Inf, while limited means stay finite", {
  models <- list(
    loss_model("lomax", 1, 3), loss_model("pareto", 1, 0.5), loss_model("gev", 1, 1, 1.2)
  )
  for (model in models) {
    expect_identical(c(mean(model), expected_shortfall(model, 0.5)), c(Inf, Inf))
    start <- quantile(model, 0)
    area <- integral(function(x) cdf(model, x, lower_tail = FALSE), start, 500)
    expect_relative(limited_mean(model, 500), start + area, 1e-9)
  }
})

test_that("figures are smooth through shape 0, with a row for each parameter set", {
  models <- list(
    loss_model("gpd", 2, c(-1e-9, 0, 1e-9)), loss_model("gev", 1, 2, c(-1e-9, 0, 1e-9))
  )
  for (model in models) {
    values <- cbind(expected_shortfall(model, c(0.01, 0.99)), mean(model), limited_mean(model, 3))
    expect_relative(values[2, ], colMeans(values[-2, ]), 1e-13)
  }
})

test_that("simulated losses follow their law", {
  for (law in laws) {
    expect_gt(ks.test(simulate(law$model, 5000, seed = 1), law$cdf)$p.value, 1e-3)
  }
  several <- simulate(loss_model("exponential", c(1, 1000)), 2, seed = 1)
  expect_equal(c(several), c(1, 1000) * c(simulate(loss_model("exponential", 1), 2, seed = 1)))
  expect_identical(dim(simulate(laws[[1]]$model, 3, size = 5)), c(5L, 3L))
  expect_gt(min(simulate(laws[[4]]$model, 100, seed = 1, above = 50)), 50)
})

test_that("the empirical estimators are order statistics and their tail means", {
  expect_identical(value_at_risk(100:1, c(0.07, 0.95, 0.951, 0.999)), c(7, 95, 96, 100))
  expect_equal(expected_shortfall(100:1, c(0.9, 0.985)), c(95.5, (100 + 99 / 2) / 1.5))
})

test_that("bad laws and arguments are refused", {
  expect_refused(loss_model("cauchy", 1), "lognormal")
  expect_refused(loss_model("gamma", 1), "shape.*rate")
  expect_refused(loss_model("gamma", shape = 1, scale = 2), "shape.*rate")
  expect_refused(loss_model("gamma", 1, 2, 3), "shape.*rate")
  expect_refused(loss_model("lomax", 2, -1), "theta.*positive")
  expect_refused(loss_model("pareto", 2, 1, upper = 2), "upper")
  expect_refused(loss_model("normal", 1:2, 1:3), "length")
  model <- laws[[9]]$model
  expect_refused(value_at_risk(model, 99.5), "0.995")
  expect_refused(quantile(model, 2), "from 0 to 1")
  expect_refused(cdf(model, "1"), "numeric")
  expect_refused(mean(model, above = 100), "exceed", "estrisk_error_undefined")
  expect_refused(mean(model, newdata = data.frame(t = 1)), "no covariates")
  expect_refused(value_at_risk(long_fit, 0.9), "no law of a loss")
  expect_refused(value_at_risk(c(1, NA), 0.9), "finite")
  expect_refused(simulate(model, 1e5, size = 1e5), "limit", "estrisk_error_limit")
})
