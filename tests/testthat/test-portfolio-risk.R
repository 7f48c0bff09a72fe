test_that("a draw is the optimum of its resample, judged under the fit", {
  skip_if_not_installed("Rglpk")
  fit <- fit_returns(last_dow_returns(252L))
  refit <- fit_returns(simulate(fit, 252, seed = 5))
  for (objective in c("sharpe", "omega")) {
    ratio <- if (objective == "sharpe") sharpe_ratio else omega_ratio
    best <- optimal_portfolio(refit, 1e-4, objective = objective)
    own <- weights(optimal_portfolio(fit, 1e-4, objective = objective))
    delivered <- ratio(fit, 1e-4, weights = best)
    risk <- estimation_risk(
      fit, optimal_portfolio, 1e-4,
      objective = objective, draws = 10, seed = 5
    )
    expect_equal(as.matrix(risk)[1L, ], c(
      weights(best),
      claimed = ratio(best), delivered = delivered, overstatement = ratio(best) - delivered,
      moved = sum(abs(weights(best) - own)) / 2
    ), tolerance = 1e-9)
    expect_lte(max(as.matrix(risk)[, "delivered"]), ratio(fit, 1e-4, weights = own))
  }
})

test_that("draws depend on the seed alone, and reach a user's own figure", {
  fit <- fit_returns(last_dow_returns(100L)[, 1:4])
  drawn <- function(figure, draws, threads) {
    withr::local_options(estrisk.threads = threads)
    as.matrix(without_disagreement(estimation_risk(fit, figure, draws = draws, seed = 1)))
  }
  all <- drawn(optimal_portfolio, 3000, 2L)
  expect_identical(drawn(optimal_portfolio, 2000, 1L), all[1:2000, ])
  expect_identical(drawn(function(model) optimal_portfolio(model), 20, 1L), all[1:20, ])
  expect_identical(drawn(function(model) weights(optimal_portfolio(model)), 20, 1L), all[1:20, 1:4])
})

test_that("resamples without a gain or a finite optimum are counted", {
  fit <- fit_returns(last_dow_returns(252L)[, c("HD", "KO", "BA")])
  drawn <- function(figure, ...) estimation_risk(fit, figure, ..., draws = 500, seed = 1)
  moments <- as.matrix(without_disagreement(drawn(coef)))
  no_gain <- apply(moments[, 1:3] <= 0, 1L, all)
  expect_gt(sum(no_gain), 0)
  expect_silent(risk <- drawn(optimal_portfolio))
  expect_equal(unname(risk$boundary), mean(no_gain))
  expect_false(anyNA(as.matrix(risk)))

  unbounded <- apply(moments, 1L, function(row) {
    sum(solve(matrix(row[c(4, 5, 6, 5, 7, 8, 6, 8, 9)], 3L), row[1:3])) <= 0
  })
  expect_warning(
    risk <- drawn(optimal_portfolio, short = TRUE),
    class = "estrisk_warning_undefined"
  )
  expect_identical(is.na(as.matrix(risk)[, "claimed"]), unbounded)
  expect_output(print(risk), paste("left out:", format_percent(mean(unbounded))))
})

test_that("resamples with fewer distinct dates than assets still give their optimum", {
  withr::local_seed(1)
  fit <- fit_returns(matrix(rnorm(70 * 60, 0.001, 0.02), 70L) + rnorm(70, 0, 0.01))
  weights <- as.matrix(estimation_risk(fit, optimal_portfolio, draws = 2, seed = 2))[1L, 1:60]
  resample <- simulate(fit, 70, seed = 2)
  expect_lt(nrow(unique(resample)), 60)
  expect_near(optimality_gap(weights, colMeans(resample), cov(resample)), 0, 1e-10)
})

test_that("the delta method gives the maximum Sharpe ratio its known error", {
  fit <- fit_returns(last_dow_returns(252L))
  # A weight of 0 is flat at the estimate.
  expect_warning(
    risk <- estimation_risk(fit, optimal_portfolio, method = "delta"),
    class = "estrisk_warning_method"
  )
  sharpe <- sharpe_ratio(optimal_portfolio(fit))
  expect_relative(risk$summary$se[[31L]], sqrt(1 / 252 + sharpe^2 / (2 * 251)), 1e-8)
  expect_true(all(is.na(risk$summary$se[32:34])))
  expect_output(print(risk), "Use the\\s+bootstrap")
  expect_refused(autoplot(risk, "ratio"), "weights")
  expect_refused(estimation_risk(fit, omega_ratio, method = "delta"), "bootstrap")
})

test_that("the plots show the claim above the delivery, and the weights' intervals", {
  fit <- fit_returns(last_dow_returns(252L))
  risk <- estimation_risk(fit, optimal_portfolio, draws = 300, seed = 1)
  curves <- ggplot2::layer_data(autoplot(risk), 2L)
  centres <- tapply(curves$x * curves$y, curves$group, sum) / tapply(curves$y, curves$group, sum)
  expect_near(centres, colMeans(as.matrix(risk))[c("claimed", "delivered")], 0.005)
  bars <- ggplot2::layer_data(autoplot(risk, "weights"))
  expect_setequal(bars$xmax, risk$summary$upper[1:30])
})

test_that("a resample in which a return never varies has no optimum", {
  fit <- fit_returns(c(0.1, 0.1, -0.05))
  expect_warning(
    risk <- estimation_risk(fit, optimal_portfolio, draws = 2000, seed = 1),
    class = "estrisk_warning_undefined"
  )
  expect_near(risk$undefined, (2 / 3)^3 + (1 / 3)^3, 0.035)
})

test_that("an asset cannot take the name of a figure", {
  returns <- expm1(diff(log(EuStockMarkets)))
  draws <- function() {
    as.matrix(estimation_risk(fit_returns(returns), optimal_portfolio, draws = 50, seed = 1))
  }
  plain <- draws()
  colnames(returns) <- c("moved", "claimed", "{x}", "<b>")
  odd <- draws()
  expect_identical(odd[, portfolio_figures], plain[, portfolio_figures])
  expect_identical(odd[, "claimed (asset)"], plain[, "SMI"])
})

test_that("the names of assets stay text when printed, knitted, plotted and refused", {
  skip_if_not_installed("knitr")
  returns <- expm1(diff(log(EuStockMarkets)))
  colnames(returns) <- c("<b>", "a|b {x}", "$1$ %s", "Z\u00fcrich")
  fit <- fit_returns(returns)
  best <- optimal_portfolio(fit, short = TRUE)
  risk <- estimation_risk(fit, optimal_portfolio, draws = 50, seed = 1)
  for (result in list(fit, summary(fit), best, risk, omega_ratio(returns))) {
    expect_output(print(result), "a|b {x}", fixed = TRUE)
    knitted <- knitr::knit_print(result)
    expect_match(knitted, "a&#124;b &#123;x&#125;", fixed = TRUE)
    expect_false(grepl("[<$]", knitted))
  }
  expect_setequal(levels(autoplot(best)$data$asset), colnames(returns))
  returns[3L, 2L] <- NA
  expect_refused(fit_returns(returns), "a\\|b \\{x\\}")
})
