# Exact transitions from rchisq(), and the paper's five cases of the payment.
plain_price <- function(model, paths = 1e5, steps = 24) {
  with(model$market, {
    speed <- reversion + lambda
    decay <- exp(-speed * 2 / steps)
    scale <- rate_volatility^2 * (1 - decay) / (4 * speed)
    now <- rep(rate, paths)
    integral <- 0
    for (i in seq_len(steps)) {
      then <- now
      now <- scale * rchisq(
        paths, 4 * reversion * long_rate / rate_volatility^2, then * decay / scale
      )
      integral <- integral + (then + now) / steps
    }
    item <- function(start, phi, sigma) {
      noise <- now - rate - 2 * reversion * long_rate + speed * integral
      own <- rnorm(paths, -sigma^2, sigma * sqrt(2))
      start * exp((1 - (phi * rate_volatility)^2 / 2) * integral + phi * noise + own)
    }
    v <- item(assets, asset_elasticity, asset_volatility)
    l <- item(liabilities, liability_elasticity, liability_volatility)
    claim <- pmin(pmax(rgamma(paths, rpois(paths, 2), scale = 15) - 5, 0), 60)
    cost <- exp(-integral) * ifelse(v >= l + claim, 0, claim - v / (l + claim) * claim)
    c(mean(cost), sd(cost) / sqrt(paths))
  })
}

estimators <- c("conditional", "control_variate", "plain")
losses <- compound_model(1, loss_model("exponential", 15))

test_that("all estimators agree with plain R, also where rates touch zero", {
  skip_on_cran()
  withr::local_seed(3)
  models <- list(
    reinsurer_model(losses, 120, 100, asset_elasticity = -7, liability_elasticity = 1),
    reinsurer_model(losses, 120, 100, rate = 0, rate_volatility = 0.19, liability_volatility = 0.1),
    reinsurer_model(losses, 120, 100, rate_volatility = 0.4, asset_volatility = 0),
    reinsurer_model(losses, 40, 0, long_rate = 0, reversion = 3)
  )
  for (model in models) {
    cost <- plain_price(model, 5e4)
    prices <- do.call(rbind, lapply(estimators, function(estimator) {
      layer_price(model, 5, 65, 2, 0, estimator, if (estimator == "conditional") 1e4 else 2e5, 1)
    }))
    expect_near(prices$default_cost[[1L]], cost[[1L]], 4 * cost[[2L]])
    expect_near(prices$estimate, prices$estimate[[1L]], 4 * (prices$mc_se + prices$mc_se[[1L]]))
  }
})

test_that("with constant rates the price is a double integral", {
  model <- reinsurer_model(
    losses, 120, 100,
    liability_volatility = 0, rate = 0.03, long_rate = 0.03, rate_volatility = 0, lambda = 0
  )
  exact <- gamma_mixture(count_weights(2), 1, 1 / 15)
  paid <- function(y) {
    cover <- function(z) {
      pmin(1, 120 * exp(0.06 + 0.05 * sqrt(2) * z - 0.05^2) / (100 * exp(0.06) + y))
    }
    y * integrate(function(z) cover(z) * dnorm(z), -9, 9, rel.tol = 1e-10)$value
  }
  for (layer in list(c(0, 40), c(5, 2000))) {
    inside <- Vectorize(function(x) paid(x - layer[[1L]]) * exact$density(x))
    truth <- integrate(inside, layer[[1L]], layer[[2L]], rel.tol = 1e-9)$value +
      paid(diff(layer)) * exact$survival(layer[[2L]])
    expect_near(layer_price(model, layer[[1L]], layer[[2L]], 2)$estimate, exp(-0.06) * truth, 2e-5)
  }
})

test_that("the Monte Carlo errors are those of repeated runs", {
  for (estimator in estimators) {
    paths <- if (estimator == "conditional") 500 else 5000
    runs <- do.call(rbind, lapply(1:100, function(seed) {
      layer_price(base_reinsurer(), 10, 90, 3, 0.4, estimator, paths, seed)
    }))
    expect_relative(sd(runs$estimate), sqrt(mean(runs$mc_se^2)), 0.25)
  }
})

test_that("layers share their paths, on any number of threads and in any unit", {
  for (estimator in c("conditional", "plain")) {
    price <- function(model, ...) {
      layer_price(model, ..., 3, 0.4, estimator, 5000, seed = 1)$estimate
    }
    both <- price(base_reinsurer(), c(10, 20), c(90, 60))
    expect_relative(price(base_reinsurer(), 20, 60), both[[2L]], 1e-7)
    withr::with_options(list(estrisk.threads = 1L), {
      expect_identical(price(base_reinsurer(), c(10, 20), c(90, 60)), both)
    })
    large <- compound_model(0.5, loss_model("lognormal", 2 + log(1e9), 0.5))
    expect_relative(price(reinsurer_model(large, 130e9, 100e9), 10e9, 90e9), 1e9 * both[[1L]], 1e-8)
  }
})

test_that("years are independent, contagion included", {
  model <- reinsurer_model(compound_model(2, 1, contagion = 0.5), 1e6, 0)
  total <- 0:400
  expected <- sum(pmin(pmax(total - 4, 0), 5) * dnbinom(total, 3 * 2, mu = 3 * 2))
  expect_relative(layer_price(model, 4, 9, 3)$estimate, bond_price(model, 3) * expected, 1e-7)
})

test_that("the price's estimation risk is free of its Monte Carlo error", {
  severity <- fit_severity(hurricanes$loss, "lognormal")
  fit <- reinsurer_model(compound_model(fit_frequency(hurricane_counts()), severity), 130, 100)
  expect_near(coef(fit), c(2.028, -1.427, 2.467), 5e-4)
  free <- function(model) layer_price(model, 10, 90, 3, 0.4, paths = 100, seed = 1)$default_free
  first_order <- estimation_risk(fit, free, method = "delta")$summary
  expect_near(c(first_order$estimate, first_order$se), c(14.95, 4.7), c(0.005, 0.05))

  risk <- estimation_risk(fit, layer_price, c(10, 20), 90, 3, draws = 5, seed = 7)
  own <- function(model) layer_price(model, c(10, 20), 90, 3, seed = 7)
  expect_identical(as.matrix(risk), as.matrix(estimation_risk(fit, own, draws = 5, seed = 7)))
  expect_identical(risk$summary$figure, c("10 to 90", "20 to 90"))
  expect_identical(risk$figure_mc_se, own(fit)$mc_se)
  expect_output(print(risk), "error of the figure itself")
  expect_refused(estimation_risk(fit, layer_price, 10, 90, 3, estimator = "plain"), "conditional")
})

test_that("bad layers and reinsurers are refused", {
  model <- base_reinsurer()
  expect_refused(layer_price(model, c(10, 20), 20, 3), "above `attachment`.*position 2")
  expect_refused(layer_price(model, 10, Inf, 3), "finite")
  expect_refused(layer_price(model, -1, 5, 3), "0 or more")
  expect_refused(layer_price(model, 1:2, 5:7, 3), "length 1 or 3")
  expect_refused(layer_price(model, 1, 5, 0), "`maturity` must be positive")
  expect_refused(layer_price(model, 1, 5, 3, paths = 1e12), "limit", "estrisk_error_limit")
  expect_refused(layer_price(losses, 1, 5, 3), "reinsurer_model")
  expect_refused(base_reinsurer(rate = 2), "5% as 0.05")
  expect_refused(base_reinsurer(lambda = -0.3), "minus `reversion`")
  expect_refused(base_reinsurer(assets = 0), "positive")
})

test_that("a cap far beyond the losses or the assets costs no digits", {
  model <- reinsurer_model(compound_model(0.5, loss_model("lognormal", 2, 1)), 110, 100)
  near <- layer_price(model, 5, 1e4, 1, seed = 1)
  far <- layer_price(model, 5, c(1e4, 1e15, 1e99), 1, seed = 1)
  expect_relative(far$estimate, near$estimate, 1e-5)
  expect_relative(far$default_free, near$default_free, 1e-6)

  # Here the cap still moves the claim, but not what the reinsurer can pay of it.
  heavy <- reinsurer_model(compound_model(0.5, loss_model("lomax", 1.5, 5)), 110, 100)
  prices <- layer_price(heavy, 5, c(1e6, 3e7), 1, seed = 1)
  expect_relative(prices$estimate[[2L]], prices$estimate[[1L]], 1e-6)
  # The total's far tail is that of its largest loss.
  beyond <- 0.5 * 10 * diff(-(1 + c(1e6, 3e7) / 5)^-0.5)
  expect_relative(diff(prices$default_cost), bond_price(heavy, 1) * beyond, 1e-3)
})

test_that("the work of a price is limited", {
  expect_refused(
    layer_price(base_reinsurer(), 1, 5, 100, paths = 1e7, steps = 1e4), "time steps",
    "estrisk_error_limit"
  )
})
