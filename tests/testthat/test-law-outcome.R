daily <- diff(log(EuStockMarkets[1:600, ]))

test_that("each law of a return has the figures of its density, by quadrature", {
  regimes <- hmm_model(c(0.7, 0.3), rbind(c(0.9, 0.1), c(0.3, 0.7)), c(0.02, -0.05), c(0.05, 0.2))
  laws <- list(
    return_law("normal", 0.01, 0.1), return_law("t", 0.01, 0.1, df = 5), regimes,
    return_law("skew_normal", 0.01, 0.1, skewness = -0.8), asset_model(0.05, 0.2, 1.5),
    return_law("skew_normal", 0.01, 0.1, skewness = 0.6), asset_model(0.05, 0.2, -0.4)
  )
  for (law in laws) {
    up_to <- function(f, end) {
      integrate(
        function(x) f(x) * density(law, x), -Inf, end, rel.tol = 1e-11, subdivisions = 999
      )$value
    }
    probs <- c(0.001, 0.3, 0.9)
    points <- quantile(law, probs)
    expect_relative(vapply(points, up_to, 1, f = function(x) 1), probs, 1e-7)
    expect_relative(cdf(law, points, lower_tail = FALSE), 1 - probs, 1e-10)
    expect_relative(value_at_risk(law, 1 - probs), -points, 1e-9)
    expect_relative(
      expected_shortfall(law, 1 - probs), -vapply(points, up_to, 1, f = identity) / probs, 1e-6
    )
    expect_near(mean(law), up_to(identity, Inf), 1e-8)
    expect_relative(variance(law), up_to(function(x) (x - mean(law))^2, Inf), 1e-6)
    expect_identical(cdf(law, c(-Inf, NA, Inf)), c(0, NA, 1))
  }
  expect_relative(
    quantile(regimes, 0.01, horizon = c(1, 4)), -value_at_risk(regimes, 0.99, c(1, 4)), 1e-9
  )
  expect_identical(variance(return_law("t", 0, scale = 0.1, df = 2)), Inf)
})

test_that("joint returns and their portfolios are normal", {
  fit <- fit_returns(daily)
  expect_equal(value_at_risk(fit, 0.99), qnorm(0.99) * apply(daily, 2L, sd) - colMeans(daily))
  best <- optimal_portfolio(fit)
  own <- daily %*% weights(best)
  shortfall <- sd(own) * dnorm(qnorm(0.99)) / 0.01 - mean(own)
  expect_relative(expected_shortfall(best, 0.99), shortfall, 1e-10)
  expect_relative(expected_shortfall(fit, 0.99, weights = best), shortfall, 1e-10)
  risk <- estimation_risk(fit, value_at_risk, c(0.9, 0.99), draws = 20, seed = 1)
  expect_identical(risk$summary$figure[[6L]], "SMI, level 0.99")
  expect_equal(coef(risk)[[6L]], value_at_risk(fit, 0.99)[["SMI"]])
})

test_that("a count has the figures of its probabilities", {
  fit <- fit_frequency(c(0, 9, 2, 14, 4, 1), family = "negative_binomial")
  k <- 0:2000
  mass <- dnbinom(k, 1 / coef(fit)[[2L]], mu = 10)
  top <- k[match(TRUE, cumsum(mass) >= 0.99)]
  expect_equal(value_at_risk(fit, 0.99, exposure = 2), top)
  expect_relative(
    expected_shortfall(fit, 0.99, exposure = 2), top + sum(pmax(k - top, 0) * mass) / 0.01, 1e-10
  )
  expect_relative(c(mean(fit), variance(fit, exposure = 2)), c(5, sum((k - 10)^2 * mass)), 1e-8)
  expect_equal(predict(fit, c(1, 3)), c(5, 15))
})

test_that("a fund of normal laws is normal, and takes them from any constructor", {
  classes <- list(a = return_law("normal", 0.08, 0.2), b = loss_model("normal", 0.03, 0.05))
  fund <- fund_model(classes, c(0.6, 0.4), correlation = 0.3)
  sd <- sqrt(0.12^2 + 0.02^2 + 2 * 0.3 * 0.12 * 0.02)
  expect_relative(c(mean(fund), variance(fund)), c(0.06, sd^2), 1e-12)
  found <- value_at_risk(fund, 0.99, seed = 1)
  expect_near(found$estimate, qnorm(0.99) * sd - 0.06, 4 * found$mc_se)
  fit <- fit_return_law(10 * daily[1:40, 1L], "normal")
  alone <- fund_model(list(a = fit), 1)
  expect_relative(ends_by(alone, "profile", variance), ends_by(fit, "profile", variance), 1e-6)
})

test_that("the exact moments of a fund, a company and a reserve are those of their simulations", {
  ladder <- fit_chain_ladder(triangles$MW2008)
  fund <- fund_model(
    list(a = asset_model(0.1, 0.2, 1), b = asset_model(0, 0.1, -0.5)), c(0.5, 0.5), 0.6
  )
  risks <- list(a = loss_model("gamma", 2, 1), b = loss_model("lognormal", 0, 0.5))
  company <- company_model(risks, 0.7, scale = "copula")
  samples <- list(
    simulate(fund, 2e5, seed = 1, years = 1), rowSums(simulate(company, 2e5, seed = 1)),
    simulate(ladder, 2e5, seed = 1, type = "one_year")
  )
  Map(list(fund, company, ladder), samples, f = function(model, sample) {
    expect_near(mean(model), mean(sample), 4 * sd(sample) / sqrt(2e5))
    expect_relative(variance(model), var(c(sample)), 0.02)
    point <- quantile(model, 0.9, seed = 2)
    expect_near(point$estimate, quantile(sample, 0.9, names = FALSE), 5 * point$mc_se)
    expect_near(cdf(model, point$estimate, seed = 2)$estimate, 0.9, 1e-4)
  })
})
