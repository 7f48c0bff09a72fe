words <- function(text) as.double(paste0("0x", strsplit(text, " ")[[1]]))
philox <- function(counter, key) philox_cpp(counter, key, engine_settings())

# The p-value of a chi-squared test on about 50 cells of equal probability.
fit_p_value <- function(x, cdf, quantile, ...) {
  edges <- unique(quantile(c(1e-3, 1:49 / 50, 1 - 1e-3), ...))
  counts <- tabulate(findInterval(x, edges, left.open = TRUE) + 1L, length(edges) + 1L)
  stats::chisq.test(counts, p = diff(c(0, cdf(edges, ...), 1)))$p.value
}

test_that("Philox4x32-10 gives its published known answers", {
  expect_identical(philox(rep(0, 4), c(0, 0)), words("6627e8d5 e169c58d bc57ac4c 9b00dbd8"))
  full <- 2^32 - 1
  expect_identical(
    philox(rep(full, 4), c(full, full)), words("408f276d 41c83b0e a20bc7c6 6d5451fd")
  )
  expect_identical(
    philox(words("243f6a88 85a308d3 13198a2e 03707344"), words("a4093822 299f31d0")),
    words("d16cfe09 94fdcceb 5001e420 24126ea1")
  )
})

test_that("uniforms and normals are the stated functions of the counter", {
  seed <- 2^32 * 5 + 7
  # Replicate 3 fills every eighth place from the fourth.
  stream <- unlist(lapply(0:7, function(position) philox(c(position, 3, 0, 0), c(7, 5))))
  places <- seq(4, 128, by = 8)
  uniform <- function(high, low) (high * 2^20 + low %% 2^20 + 0.5) / 2^52
  pairs <- matrix(stream, 2)
  expect_identical(draw_variates("uniform", 128, seed)[places], uniform(pairs[1, ], pairs[2, ]))

  triples <- matrix(stream[1:24], 3)
  radius <- sqrt(-2 * log(uniform(triples[1, ], triples[2, ])))
  turn <- 2 * uniform(triples[3, ], triples[2, ] %/% 2^20 * 2^8)
  expected <- rbind(radius * cospi(turn), radius * sinpi(turn))
  expect_near(draw_variates("normal", 128, seed)[places], expected, 4e-15)
})

test_that("variates follow their laws", {
  count <- 3e5
  expect_gt(fit_p_value(draw_variates("uniform", count, 1), punif, qunif), 1e-3)
  expect_gt(fit_p_value(draw_variates("normal", count, 2), pnorm, qnorm), 1e-3)
  expect_gt(fit_p_value(draw_variates("exponential", count, 3), pexp, qexp), 1e-3)
  for (shape in c(0.05, 0.7, 1, 2.5, 160, 1e9)) {
    expect_gt(fit_p_value(draw_variates("gamma", count, 4, shape), pgamma, qgamma, shape), 1e-3)
  }
  for (mean in c(0.01, 1, 9.99, 10, 14, 745, 1e5, 1e12)) {
    expect_gt(fit_p_value(draw_variates("poisson", count, 5, mean), ppois, qpois, mean), 1e-3)
  }
  expect_identical(draw_variates("poisson", 20, 1, 0), rep(0, 20))
})

test_that("normals are unrelated within a stream, across streams and across seeds", {
  z <- draw_variates("normal", 4e5, 1)
  bound <- 4 / sqrt(length(z))
  expect_near(acf(z, 130, plot = FALSE)$acf[-1], 0, bound)
  expect_near(acf(z^2, 130, plot = FALSE)$acf[-1], 0, bound)
  expect_near(cor(z, draw_variates("normal", 4e5, 2)), 0, bound)
})

test_that("a variate depends on neither the count nor its neighbours' parameters", {
  for (law in enumerations$Law) {
    expect_identical(draw_variates(law, 1000, 9, 12)[1:131], draw_variates(law, 131, 9, 12))
  }
  mixed <- rep(c(0.3, 50), 100)
  for (law in c("gamma", "poisson")) {
    alone <- ifelse(mixed < 1, draw_variates(law, 200, 9, 0.3), draw_variates(law, 200, 9, 50))
    expect_identical(draw_variates(law, 200, 9, mixed), alone)
  }
})
