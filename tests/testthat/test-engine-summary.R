test_that("summaries equal R's on samples of any size and order", {
  withr::local_seed(1)
  probabilities <- c(0, 0.001, 0.024, 0.025, 0.5, 0.5, 0.2, 0.995, 1)
  # The last sample puts its extremes just where the pilot looks, so the first window misses.
  samples <- list(
    rnorm(2), rnorm(7), rcauchy(5e4), sort(rexp(3e4)), rpois(2e4, 2) + 0, rep(3, 5000),
    1e9 + rnorm(1e4), replace(rnorm(1e4), 1:3000, NA), replace(rnorm(2e4), seq(1, 2e4, 11), 99)
  )
  for (x in samples) {
    found <- summarise_columns(cbind(x, -x), probabilities)
    x <- x[!is.na(x)]
    expect_equal(found$count, rep(length(x), 2))
    expect_equal(found$mean, c(1, -1) * mean(x), tolerance = 1e-12)
    expect_equal(found$sd, rep(sd(x), 2), tolerance = 1e-12)
    expect_relative(
      found$quantiles, c(quantile(x, probabilities), quantile(-x, probabilities)), 1e-11
    )
  }
})

test_that("infinite values stay infinite, and no values give no summary", {
  found <- summarise_columns(cbind(c(1, 2, 3, Inf, Inf), NaN), c(0.25, 0.5, 0.9))
  expect_equal(found$quantiles, cbind(c(2, 3, Inf), NaN))
  expect_equal(c(found$count, found$mean, found$sd), c(5, 0, Inf, NaN, Inf, NaN))
})
