ulp <- .Machine$double.eps

test_that("vector maths is within a few units in the last place of R's", {
  withr::local_seed(1)
  small <- rnorm(2e4) * 10^runif(2e4, -300, 0)
  wide <- c(runif(5e4, -708, 709.78), rnorm(5e4), small)
  positive <- c(10^runif(5e4, -323, 308), 1 + rnorm(5e4) / 8, 1 + rnorm(1e3) * 1e-12)
  unit <- c(runif(5e4), 10^runif(5e4, -300, 0), 1 - 10^runif(1e4, -15, 0))
  expect_relative(vector_math("exp", wide), exp(wide), 2 * ulp)
  expect_relative(vector_math("expm1", wide), expm1(wide), 3 * ulp)
  expect_relative(vector_math("log", positive), log(positive), 2 * ulp)
  above <- c(small / 8, -unit, positive)
  expect_relative(vector_math("log1p", above), log1p(above), 2 * ulp)
  expect_relative(vector_math("normal_cdf", wide / 19), pnorm(wide / 19), 8 * ulp)
  expect_relative(vector_math("normal_quantile", unit), qnorm(unit), 8 * ulp)
})

test_that("limits, overflow and invalid input give what R gives", {
  x <- c(-Inf, -1e308, -800, -2, -1, 0, 800, 1e308, Inf, NaN, NA)
  peers <- list(exp = exp, expm1 = expm1, log = log, log1p = log1p, normal_cdf = pnorm)
  for (name in names(peers)) {
    expected <- suppressWarnings(peers[[name]](x))
    expect_equal(vector_math(name, x), expected, tolerance = 1e-15, label = name)
  }
  p <- c(0, 0.5, 1, -0.1, 1.1, NaN, Inf)
  expect_equal(vector_math("normal_quantile", p), c(-Inf, 0, Inf, NaN, NaN, NaN, NaN))
  subnormal <- c(-745, -740, -710)
  expect_near(vector_math("exp", subnormal), exp(subnormal), 2^-1074)
})

test_that("the normal quantile inverts the cdf", {
  x <- seq(-37, 2, by = 0.01)
  expect_near(vector_math("normal_quantile", vector_math("normal_cdf", x)), x, 1e-13)
})

test_that("a vector may end at any lane", {
  for (size in 0:17) {
    x <- seq_len(size) / 3
    expect_equal(vector_math("exp", x), exp(x), tolerance = 1e-15)
  }
})
