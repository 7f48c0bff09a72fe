test_that("threshold diagnostics are the plain statistics and the fits", {
  x <- danish_fire$loss
  table <- threshold_diagnostics(x, c(20, 10))
  y <- x[x > 10] - 10
  fit <- fit_pot(x, 10)
  expect_equal(
    table$estimate[1:4], c(mean(y), median(y), coef(fit)[[2]], sum(coef(fit) * c(1, -10)))
  )
  expect_equal(c(table$lower[3], table$upper[3]), c(confint(fit, 2, method = "delta")))
  inside <- sum(y >= table$lower[2] & y <= table$upper[2])
  expect_near(diff(pbinom(c(109 - inside, 107 + inside) / 2, 109, 0.5)), 0.96, 0.01)
  for (unit in c(1e-200, 1e200)) {
    scaled <- threshold_diagnostics(unit * x, unit * c(20, 10))
    expect_relative(scaled$upper, table$upper * c(unit, unit, 1, unit), 1e-7)
  }
  expect_refused(threshold_diagnostics(x, 200), "three losses")
  expect_refused(threshold_diagnostics(1:5), "too few", "estrisk_error_fit")
})

test_that("threshold diagnostics carry on through boundary fits", {
  withr::local_pdf(NULL)
  table <- threshold_diagnostics(qunif(ppoints(60)))
  expect_match(table$status, "boundary")
  expect_silent(plot(table))
})

test_that("plots of fits show the fitted quantiles and probabilities", {
  withr::local_pdf(NULL)
  fit <- fit_severity(fire_of(1972), "lomax", 500)
  expect_equal(plot(fit)$data$expected, quantile(fit, (1:97 - 0.5) / 97, above = 500))
  expect_equal(plot(fit, "pp")$data$expected, cdf(fit, sort(fire_of(1972)), above = 500))
  gev <- fit_gev(port_pirie$level)
  curve <- plot(gev, "return_level")$data
  expect_equal(curve$estimate, return_level(gev, curve$period))
  trend <- fit_pot(danish_fire$loss, 10, 11, ~date, danish_fire)
  for (type in c("qq", "pp", "density", "return_level")) {
    expect_silent(plot(trend, type, newdata = danish_fire[1, ]))
  }
  expect_silent(plot(loss_model("gamma", 2, 1)))
  expect_silent(plot(profile(gev)))
  expect_refused(plot(fit, "return_level"), "type")
})

test_that("the band of a quantile plot holds each order statistic 95% of the time", {
  fit <- fit_gev(port_pirie$level)
  ordered <- apply(simulate(fit, 4000, seed = 1), 2L, sort)
  band <- autoplot(fit)$layers[[3L]]$data
  expect_near(rowMeans(ordered < band$lower), 0.025, 0.01)
  expect_near(rowMeans(ordered > band$upper), 0.025, 0.01)
  # The largest of n uniform values has the distribution function p^n.
  largest <- autoplot(fit, "pp")$layers[[3L]]$data[65L, ]
  expect_equal(c(largest$lower, largest$upper), c(0.025, 0.975)^(1 / 65))
  expect_match(autoplot(long_fit, "qq")$labels$caption, "95%.*pointwise")
})

test_that("the band of a large sample has few ranks, the extremes among them", {
  band <- order_band(qnorm(ppoints(1e5)), qnorm)
  expect_lte(nrow(band), 500L)
  expect_identical(range(band$rank), c(1L, 100000L))
  expect_equal(band$lower, -rev(band$upper))
})
