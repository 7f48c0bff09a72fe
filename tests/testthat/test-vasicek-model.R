test_that("a model recycles its arguments and converts percentages", {
  model <- vasicek_model(c(0.1, 0.4), 3, 1, 5, percent = TRUE)
  expect_equal(coef(model), cbind(k = c(0.1, 0.4), theta = 0.03, sigma = 0.01))
  expect_equal(model$r0, 0.05)
  expect_identical(vasicek_model(ts(c(0.1, 0.4), 5), ts(c(3, 3)), 1, 5, percent = TRUE), model)
  expect_equal(coef(vasicek_model(1L, 0L, 0.01, 0L)), c(k = 1, theta = 0, sigma = 0.01))
})

test_that("bad parameters are refused", {
  expect_refused(vasicek_model(0.2, 3, 0.01, 5), "r0.*theta.*percentages")
  expect_refused(vasicek_model(0.2, 0.03, 0, 0.05), "sigma.*positive")
  expect_refused(vasicek_model(c(0.2, NA), 0.03, 0.01, 0.05), "k.*position 2")
  expect_refused(vasicek_model(1:3, c(0.03, 0.04), 0.01, 0.05), "theta.*length 2")
  expect_refused(vasicek_model(0.2, 0.03, 0.01), "r0.*missing")
})

test_that("the forecast plot shows the exact mean and range", {
  withr::local_pdf(NULL)
  end <- tail(plot(long_fit, horizon = 1)$data, 1)
  expected <- textbook_next_rate(as.list(coef(long_fit)), 0.0175, qnorm(c(0.5, 0.025, 0.975)))
  expect_relative(unlist(end[c("rate", "lower", "upper")]), expected, 1e-12)
  expect_equal(plot(long_fit, "qq")$data$observed, sort(residuals(long_fit)))
  expect_silent(plot(vasicek_model(0, 0.03, 0.01, 0.05)))
  expect_refused(plot(as_model(long_fit), "qq"), "not a fit")
  expect_refused(plot(vasicek_model(1:2, 0.03, 0.01, 0.05)), "one parameter set")
})
