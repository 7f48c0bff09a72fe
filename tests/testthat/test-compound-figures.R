test_that("random compounds of gamma claims are within their reported error", {
  withr::local_seed(1)
  for (i in 1:40) {
    mean <- 10^runif(1, -1, 5)
    contagion <- sample(c(0, 10^runif(1, -5, if (mean < 100) 0 else -4)), 1)
    shape <- 10^runif(1, -1, 5)
    level <- sample(c(0.95, 0.999, 1 - 1e-6), 1)
    exact <- gamma_mixture(count_weights(mean, contagion), shape)
    truth <- c(exact$quantile(level), exact$shortfall(level))
    report <- grid_accuracy(
      compound_model(mean, loss_model("gamma", shape, shape), contagion), level
    )
    expect_relative(report$estimate, truth, 2e-5)
    expect_near(report$estimate, truth, 3 * report$error + 1e-9 * truth)
    expect_lt(max(report$mean_error), 1e-7 * mean)
  }
})

test_that("claims of nearly one size leave steps that the grid resolves", {
  for (mean in c(103, 388, 3650)) {
    exact <- gamma_mixture(count_weights(mean), 8e4)
    model <- compound_model(mean, loss_model("gamma", 8e4, 8e4))
    expect_relative(value_at_risk(model, c(0.5, 0.99)), sapply(c(0.5, 0.99), exact$quantile), 1e-5)
  }
})

test_that("the distribution, density and limited mean are exact ones", {
  exact <- gamma_mixture(count_weights(3, 0.2), 0.7)
  model <- compound_model(3, loss_model("gamma", 0.7, 0.7), 0.2)
  at <- c(1e-3, 0.5, 3, 25)
  expect_relative(cdf(model, at, lower_tail = FALSE), sapply(at, exact$survival), 1e-5)
  expect_relative(density(model, at), sapply(at, exact$density), 1e-5)
  expect_relative(limited_mean(model, at), sapply(at, exact$limited_mean), 1e-7)
  expect_equal(cdf(model, c(-1, 0, NA, 1e12, Inf)), c(0, 1.6^-5, NA, 1, 1))
  expect_equal(limited_mean(model, c(-1, 0, 1e4, 1e15, Inf)), c(-1, 0, 3, 3, 3), tolerance = 1e-7)
  expect_identical(quantile(model, c(0, 0.09, 1)), c(0, 0, Inf))
  expect_equal(expected_shortfall(model, 0.05), 3 / 0.95)
  expect_identical(value_at_risk(model, c(0.5, 0.99))[[2L]], value_at_risk(model, 0.99))
})

test_that("the whole range is right, from far below the bulk to far above it", {
  for (case in list(c(200, 0), c(1e4, 0), c(300, 0.0625), c(3000, 0.01))) {
    exact <- gamma_mixture(count_weights(case[[1L]], case[[2L]]), 4)
    model <- compound_model(case[[1L]], loss_model("gamma", 4, 4), case[[2L]])
    at <- case[[1L]] * seq(0.005, 1.5, by = 0.005)
    expect_near(cdf(model, at, lower_tail = FALSE), sapply(at, exact$survival), 2e-6)
    expect_near(case[[1L]] * density(model, at), case[[1L]] * sapply(at, exact$density), 1e-4)
  }
})

test_that("inverse Gaussian contagion matches a mixture by quadrature", {
  density <- function(x) exp(-(x - 1)^2 / (0.6 * x)) / sqrt(2 * pi * 0.3 * x^3)
  weights <- sapply(0:250, function(n) {
    integrate(function(x) dpois(n, 6 * x) * density(x), 0, 60, rel.tol = 1e-11, abs.tol = 0)$value
  })
  model <- compound_model(6, loss_model("gamma", 2, 2), 0.3, "inverse_gaussian")
  exact <- gamma_mixture(weights, 2)
  expect_relative(value_at_risk(model, 0.999), exact$quantile(0.999), 1e-6)
  expect_relative(expected_shortfall(model, 0.999), exact$shortfall(0.999), 1e-6)
})

test_that("counts are exact where Panjer's recursion underflows", {
  for (mean in c(0.1, 744, 745, 750, 5000, 1e5)) {
    levels <- c(0.01, 0.5, 0.995)
    expect_identical(value_at_risk(compound_model(mean, 1), levels), qpois(levels, mean))
  }
  model <- compound_model(745, 0.1, contagion = 0.01)
  expect_relative(value_at_risk(model, 0.995), 0.1 * qnbinom(0.995, 100, mu = 745), 1e-15)
  expect_near(cdf(model, c(70, 70.05, 81.3)), pnbinom(c(700, 700, 813), 100, mu = 745), 1e-8)
})

test_that("a limit makes atoms, and a deductible thins the count", {
  # With a limit of 1, the total is under 1 only if no loss reaches it.
  model <- compound_model(0.5 * exp(2), loss_model("exponential", 1), limit = 1, deductible = 2)
  exact <- gamma_mixture(count_weights(0.5), 1)
  expect_relative(cdf(model, 0.9), 1 - exact$survival(0.9), 1e-6)
  below <- 1 - exact$survival(1)
  atom <- 0.5 * exp(-1) * exp(-0.5)
  expect_identical(value_at_risk(model, below + c(0.01, 0.99) * atom), c(1, 1))
  expect_relative(value_at_risk(model, below - 1e-3), exact$quantile(below - 1e-3), 1e-5)
  expect_relative(cdf(model, 1), below + atom, 1e-5)
  expect_relative(c(mean(model), variance(model)), c(0.5 - 0.5 / exp(1), 1 - 2 / exp(1)), 1e-12)
  expect_identical(value_at_risk(compound_model(3, 1, deductible = 2), 0.999), 0)
})

test_that("every family agrees with its own simulation and with integrals of its tail", {
  severities <- list(
    loss_model("weibull", 0.6, 2), loss_model("lomax", 1.2, 3), loss_model("pareto", 1, 0.8, 50),
    loss_model("gpd", 2, -0.7), loss_model("gev", 3, 1, 0.3), loss_model("normal", 5, 1),
    loss_model("lognormal", 0, 1.5), loss_model("pareto", 2, 1.5)
  )
  for (i in seq_along(severities)) {
    mixing <- c("gamma", "inverse_gaussian")[[1L + i %% 2L]]
    model <- compound_model(4, severities[[i]], 0.3, mixing, limit = 20, deductible = 0.5)
    moment <- function(n) {
      tail <- function(y) n * y^(n - 1) * cdf(severities[[i]], y + 0.5, lower_tail = FALSE)
      4 * integrate(tail, 0, 20, rel.tol = 1e-10, subdivisions = 1000L)$value
    }
    expect_relative(
      c(mean(model), variance(model)), c(moment(1), moment(2) + 0.3 * moment(1)^2), 1e-8
    )
    totals <- simulate(model, 1e5, seed = i)
    at <- mean(model) * c(0, 0.5, 1, 3)
    expected <- cdf(model, at)
    expect_near(ecdf(totals)(at), expected, 4 * sqrt(expected * (1 - expected) / 1e5))
  }
})

test_that("moments that do not exist are infinite", {
  model <- compound_model(5, loss_model("lomax", c(0.8, 1, 2, 2.01, 3), 1))
  expect_identical(expected_shortfall(model, 0.99)[1:2], c(Inf, Inf))
  expect_true(all(is.finite(value_at_risk(model, 0.99))))
  expect_equal(mean(model), c(Inf, Inf, 5, 5 / 1.01, 2.5))
  expect_equal(variance(model), c(Inf, Inf, Inf, 10 / (1.01 * 0.01), 5), tolerance = 1e-9)
  expect_relative(variance(compound_model(2, loss_model("lognormal", 1, 3))), 2 * exp(20), 1e-10)
})

test_that("no figure depends on the currency unit or on the threads", {
  figures <- function(unit) {
    model <- compound_model(c(2, 30, 4000), loss_model("lomax", 2.5, unit), 0.05, limit = 9 * unit)
    c(value_at_risk(model, 0.99), expected_shortfall(model, 0.99), mean(model)) / unit
  }
  expect_relative(c(figures(1e-30), figures(3e40)), rep(figures(1), 2L), 1e-9)
  many <- compound_model(1:40, loss_model("lognormal", 0, 1))
  one <- compound_model(3, loss_model("lognormal", 0, 1), 0.1)
  both <- function() list(value_at_risk(many, 0.99), simulate(one, 5000, seed = 1))
  expect_identical(withr::with_options(list(estrisk.threads = 1L), both()), both())
  expect_identical(c(simulate(one, 1500, seed = 1)), both()[[2L]][1:1500])
})

test_that("allocations are the derivatives of the exact total", {
  # With claims of one law, the total is a gamma mixture over the sum of the counts.
  total <- function(growth = 1) {
    weights <- convolve(count_weights(3 * growth, 0.2), rev(count_weights(5)), type = "open")
    gamma_mixture(pmax(weights, 0), 2)
  }
  claim <- loss_model("gamma", 2, 2)
  lines <- list(a = compound_model(3, claim, 0.2), compound_model(5, claim))
  for (measure in c("quantile", "shortfall")) {
    name <- if (measure == "quantile") "value_at_risk" else "expected_shortfall"
    shares <- compare_allocations(lines, name, 0.99)
    expect_identical(shares$line, c("a", "line 2", "total"))
    expect_relative(shares$axiomatic[[3L]], total()[[measure]](0.99), 2e-6)
    slope <- (total(1.0001)[[measure]](0.99) - total(0.9999)[[measure]](0.99)) / 2e-4
    expect_relative(shares$economic[[1L]], slope, 1e-5)
  }
  heavy <- list(compound_model(2, loss_model("lomax", 4, 3), 0.1), lines[[2L]])
  first <- simulate(heavy[[1L]], 1e6, seed = 1)
  sum <- first + simulate(heavy[[2L]], 1e6, seed = 2)
  in_tail <- first[sum > quantile(sum, 0.95)]
  share <- compare_allocations(heavy, "expected_shortfall", 0.95)$axiomatic[[1L]]
  expect_near(share, mean(in_tail), 5 * sd(in_tail) / sqrt(5e4))
})

test_that("the moments' derivatives allow for contagion", {
  for (mixing in c("gamma", "inverse_gaussian")) {
    model <- function(volume) compound_model(2 * volume, loss_model("gamma", 3, 2), 0.2, mixing)
    third <- function(volume) {
      tail <- function(x) 3 * x^2 * cdf(model(volume), x, lower_tail = FALSE)
      integrate(tail, 0, 120, rel.tol = 1e-7)$value
    }
    row <- compare_moments(model(1), 3, volume = 1.5)
    expect_relative(
      c(row$asset, row$insurance), c(2 * third(1.5), (third(1.51) - third(1.49)) / 0.02), 1e-4
    )
  }
})

test_that("bad input is refused", {
  claim <- loss_model("exponential", 1)
  model <- compound_model(2, claim)
  expect_refused(compound_model(-1, claim), "`frequency` must be 0 or more")
  expect_refused(compound_model("a", claim), "fit_frequency")
  expect_refused(compound_model(1, "lognormal"), "loss_model")
  expect_refused(compound_model(1, claim, -0.1), "`contagion`")
  expect_refused(compound_model(1, claim, limit = 0), "`limit` must be positive")
  expect_refused(compound_model(1:2, loss_model("exponential", 1:3)), "length 1 or 3")
  expect_refused(compound_model(1e12, claim), "past the limit", "estrisk_error_limit")
  expect_refused(value_at_risk(model, 1 - 1e-10), "1e-7", "estrisk_error_limit")
  expect_refused(value_at_risk(model, 99.5), "0.995")
  expect_refused(simulate(compound_model(1e6, claim), 1e6), "payments", "estrisk_error_limit")
  expect_refused(compare_allocations(model), "must be a list")
  expect_refused(compare_allocations(list(a = model, a = model)), "name of its own")
  expect_refused(density(model, 1e-12), "beside 0", "estrisk_error_limit")
  expect_refused(
    compare_allocations(list(compound_model(1, loss_model("lomax", 1, 1))), "expected_shortfall"),
    "infinite", "estrisk_error_undefined"
  )
  expect_refused(
    compare_moments(compound_model(1, loss_model("lomax", 3, 1))), "order 3",
    "estrisk_error_undefined"
  )
  expect_warning(compound_model(1, loss_model("normal", 0, 1)), "50%", class = "estrisk_warning")
})

test_that("plots show the model's own curves", {
  model <- compound_model(2, loss_model("exponential", 1))
  curve <- autoplot(model)$data
  expect_identical(curve$y, cdf(model, curve$total, lower_tail = FALSE))
  curve <- autoplot(model, "density")$data
  expect_identical(curve$y, density(model, curve$total))
})

test_that("a level too small to change 1 - level is refused, and not taken for 0", {
  model <- compound_model(1000, loss_model("exponential", 1))
  expect_refused(value_at_risk(model, 1e-20), "levels from", "estrisk_error_limit")
  expect_refused(quantile(model, 1e-20), "levels from", "estrisk_error_limit")
  expect_identical(quantile(model, 0:1), c(0, Inf))
})

test_that("the names of lines stay text, and results knit as tables", {
  skip_if_not_installed("knitr")
  model <- compound_model(2, loss_model("exponential", 1))
  labels <- c("<b>", "a|b", "{x}", "$1$", "%s", "Z\u00fcrich")
  shares <- compare_allocations(setNames(rep(list(model), 6L), labels))
  expect_identical(shares$line, c(labels, "total"))
  expect_match(knitr::knit_print(shares), "|a&#124;b|", fixed = TRUE)
  expect_no_match(knitr::knit_print(shares), "[<{$]")
  expect_refused(compare_allocations(list("{x}" = model, "{x}" = model)), "rename \"\\{x\\}\"")
  bands <- with(auto_volatility, fit_volatility_bands(premium, cv, years))
  expect_s3_class(tidy(bands, type = "forms"), "data.frame", exact = TRUE)
  expect_s3_class(glance(bands), "data.frame", exact = TRUE)
  results <- list(
    compare_moments(model), grid_accuracy(model, 0.9), bands,
    layer_price(reinsurer_model(model, 130, 100), 1, 5, 1, paths = 100, seed = 1)
  )
  for (result in results) expect_match(knitr::knit_print(result), "-:|", fixed = TRUE)
})

test_that("a corner at the smallest payment costs no digits, on any instruction set", {
  # Exponential losses above 0.7 are 0.7 more than exponential ones, so n of them are gamma.
  n <- 1:400
  for (contagion in c(0, 0.3)) {
    weights <- dnbinom(n, 1 / contagion, mu = 20 * exp(-0.7))
    survival <- function(x) sum(weights * pgamma(x - 0.7 * n, n, lower.tail = FALSE))
    exact <- uniroot(function(x) survival(x) - 0.001, c(1, 500), tol = 1e-12)$root
    model <- compound_model(20, loss_model("exponential", 1), contagion, above = 0.7)
    for (simd in engine_info()$simd_available) {
      found <- withr::with_options(list(estrisk.simd = simd), value_at_risk(model, 0.999))
      expect_relative(found, exact, 1e-6)
    }
  }
})
