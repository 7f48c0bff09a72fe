curve_of <- function(plot, curve) plot$data[plot$data$curve == curve, ]

test_that("the curves are those of the draws and of the first-order normal", {
  risk <- estimation_risk(long_fit, scr, one_bond, method = "bootstrap", seed = 1)
  relative <- as.matrix(risk) / scr(long_fit, one_bond) - 1
  steps <- curve_of(autoplot(risk, "ecdf", relative = TRUE), "Draws")
  expect_near(steps$y, ecdf(relative)(steps$x), 2e-4)
  density <- curve_of(autoplot(risk, relative = TRUE), "Draws")
  expect_near(sum(density$y) * diff(density$x[1:2]), 0.99, 0.005)
  normal <- curve_of(autoplot(risk), "First order")
  expect_equal(normal$y, dnorm(normal$x, risk$summary$estimate, risk$first_order_se))
})

test_that("every kind of result draws without complaint", {
  withr::local_pdf(NULL)
  risks <- list(
    estimation_risk(long_fit, coef, method = "delta"),
    without_disagreement(estimation_risk(short_fit, coef, draws = 500, seed = 1)),
    estimation_risk(normal_fit, function(model) c(1, mean_of(model)), draws = 50, seed = 1)
  )
  for (risk in risks) {
    expect_silent(plot(risk))
    expect_silent(plot(risk, type = "ecdf", relative = TRUE))
  }
  expect_refused(plot(risks[[1]], type = "box"), "density.*ecdf")
  zero <- estimation_risk(normal_fit, function(model) mean_of(model) - 10, method = "delta")
  expect_refused(plot(zero, relative = TRUE), "not 0")
})
