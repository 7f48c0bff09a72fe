fit <- fit_vasicek(fed_yields$m3[1:320])
ten <- zero_bonds(10, 0.678)

test_that("a calibrated capital is a number that shows its plug-in figure and loading", {
  capital <- calibrated_capital(fit, ten, draws = 1000, paths = 50, seed = 1)
  row <- as.data.frame(capital)
  expect_identical(row$plugin, scr(fit, ten))
  expect_equal(capital / row$plugin - 1, row$loading)
  expect_null(attributes(2 * capital))
  expect_identical(data.frame(x = capital)$x, row$estimate)
  expect_identical(tidy(capital), row)
  expect_output(print(capital), "plug-in +loading\n.*0.05573 +[0-9.]+%")
  expect_output(print(calibrated_capital(fit, ten, draws = 100, paths = 0)), "not measured")
})

test_that("bad arguments are refused", {
  refused <- function(pattern, ...) {
    expect_error(failure_probability(...), pattern, class = "estrisk_error_input")
  }
  refused("must be a fit", vasicek_model(0.2, 0.03, 0.01, 0.02), ten)
  refused("at least 0.5", fit, ten, level = 0.005)
  refused("level", fit, ten, level = c(0.99, 0.995))
  refused("capital", fit, ten, capital = "both")
  refused("applies only", fit, ten, estimator = "predictive")
  refused("estimator", fit, ten, capital = "calibrated", estimator = "exact")
  refused("draws", fit, ten, draws = 10)
  refused("paths", fit, ten, paths = 0)
  refused("no capital", fit_frequency(c(3, 9, 4, 12)))
  refused("no capital", as_fit(vasicek_model(0.2, 0.03, 0.01, 0.02), vcov(fit)), ten)
})
