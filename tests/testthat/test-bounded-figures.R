random_bounded_cases <- function(count) {
  withr::with_seed(8, lapply(seq_len(count), function(i) {
    lower <- stats::runif(1, -5, 5)
    width <- exp(stats::runif(1, -2, 2))
    levels <- lower + width * stats::runif(2, 0.02, 0.98)
    model <- bounded_model(levels[[1]], width * stats::runif(1, 0.05, 1), lower, lower + width)
    list(
      model = model, start = levels[[1]], strike = levels[[2]], lower = lower, width = width,
      time = critical_time(model) * exp(stats::runif(1, -5, 0.5))
    )
  }))
}

test_that("the density, the distribution function and the quantiles agree", {
  for (case in random_bounded_cases(20)) {
    for (absorbed in c(FALSE, TRUE)) {
      with(case, {
        law <- function(f, ...) f(model, ..., horizon = time, absorbed = absorbed)
        middle <- lower + width / 2
        ends <- sort(start + c(0.1, 0.9) * (middle - start))
        mass <- tight_integral(function(x) law(density, x), ends[[1]], ends[[2]])
        expect_near(diff(law(cdf, ends)), mass, 1e-10)
        expect_near(law(cdf, strike) + law(cdf, strike, lower_tail = FALSE), 1, 1e-14)
        expect_near(law(quantile, law(cdf, start)), start, 1e-10 * width)
      })
    }
  }
})

test_that("options are integrals of the law, obey parity and have the stated delta", {
  for (case in random_bounded_cases(20)) {
    for (absorbed in c(FALSE, TRUE)) {
      with(case, {
        price <- function(type, from = start) {
          moved <- bounded_model(from, coef(model), lower, lower + width)
          option_price(moved, strike, time, type, absorbed)
        }
        below <- function(x) cdf(model, x, time, absorbed = absorbed)
        split <- min(strike, lower + width / 2)
        put <- tight_integral(below, lower, split) + tight_integral(below, split, strike)
        expect_near(price("put"), put, 1e-8 * put + 1e-14 * abs(start))
        expect_near(price("call") - price("put"), start - strike, 1e-13)
        for (type in c("call", "put")) {
          slope <- diff(price(type, start + c(-1e-6, 1e-6) * width)) / (2e-6 * width)
          expect_near(option_delta(model, strike, time, type, absorbed), slope, 1e-7)
        }
      })
    }
  }
})

test_that("butterflies are spreads of puts, and the exit time is the Green function's area", {
  for (case in random_bounded_cases(15)) {
    with(case, {
      corridor <- lower + width * c(0.015, 0.99)
      strikes <- c(corridor[[1]], strike, corridor[[2]])
      for (maturity in c(0, 1e-9, 1, 20) * time) {
        spread <- diff(diff(option_price(model, strikes, maturity, "put")) / diff(strikes))
        expect_near(butterfly_price(model, strike, maturity, corridor), spread, 1e-10)
      }
      green <- function(x) green_function(model, x, corridor)
      area <- tight_integral(green, corridor[[1]], start) +
        tight_integral(green, start, corridor[[2]])
      expect_relative(mean_exit_time(model, corridor), area, 1e-9)
    })
  }
  expect_identical(mean_exit_time(carr_model(c(1, 8)), c(1, 7)), c(0, 0))
  expect_identical(green_function(carr_model(), c(-1, 0, 7, 11), c(1, 7)), numeric(4))
})

test_that("a level may never be hit, or be blocked", {
  expect_equal(hitting_probability(carr_model(), c(7, 1, 3)), c(3 / 7, 7 / 9, 1))
  expect_equal(hitting_probability(carr_model(), 7, c(1, 3, 5, 8, -1)), c(7, 0, 0, 9, 9) / 21)
  expect_equal(hitting_probability(carr_model(), 5), absorption_probability(carr_model(), Inf))
})

test_that("the unit and the origin change nothing", {
  figures <- function(unit, origin) {
    at <- function(x) origin + unit * x
    model <- bounded_model(at(3), 2 * unit, at(0), at(10))
    c(
      density(model, at(4), 1) * unit, (quantile(model, 0.2, 1, absorbed = TRUE) - origin) / unit,
      option_price(model, at(4), 1) / unit, variance(model, 1) / unit^2, critical_time(model),
      mean_exit_time(model, at(c(1, 7))), butterfly_price(model, at(4), 1, at(c(1, 7))),
      green_function(model, at(4), at(c(1, 7))) * unit,
      (simulate(model, seed = 1)[13] - origin) / unit,
      coef(fit_bounded(at(c(3, 4, 2, 5)), at(0), at(10), dt = 1)) / unit
    )
  }
  expect_relative(figures(1e-60, -5e-60), figures(1, 0), 1e-12)
  expect_relative(figures(1e9, 2e9), figures(1, 0), 1e-12)
})

test_that("the limits hold", {
  model <- carr_model()
  expect_identical(cdf(model, c(-Inf, 0, 10, Inf), 1e6), c(0, 0, 1, 1))
  expect_identical(density(model, c(-1, 0, 10, 11), 1e6, absorbed = TRUE), numeric(4))
  expect_identical(quantile(model, c(0, 0.6, 0.8, 1), 1e6), c(0, 0, 10, 10))
  expect_identical(quantile(model, c(0, 0.9, 1), 1, absorbed = TRUE), c(0, 5, 5))
  expect_identical(quantile(carr_model(7), c(0, 0.1, 1), 1, absorbed = TRUE), c(5, 5, 10))
  expect_identical(option_price(model, c(-1, 0, 10, 2), c(1, 1, 1, 0)), c(4, 3, 0, 1))
  expect_identical(option_delta(model, c(-1, 11), 1), c(1, 0))
  expect_relative(option_price(model, 4, Inf), 0.3 * 6, 1e-12)
  expect_relative(variance(model, 1e6), 3 * 7, 1e-12)
  # Over an instant it is a Brownian motion with the local volatility.
  deviation <- 2 * exp(-qnorm(0.3)^2 / 2) * 1e-8
  expect_relative(variance(model, 1e-16), deviation^2, 1e-10)
  expect_relative(option_price(model, 3, 1e-16), deviation * dnorm(0), 1e-10)
  # Both ends of the band keep their digits.
  mirrored <- bounded_model(-1e-30, 2, -10, 0)
  expect_relative(
    option_price(mirrored, -4, 30, "put"), option_price(carr_model(1e-30), 4, 30), 1e-12
  )
  expect_identical(cdf(bounded_model(7.77, 0.1, 7.75, 7.85), 7.8, 1, absorbed = TRUE), 1)
})

test_that("many parameter sets give one labelled row each", {
  many <- bounded_model(c(3, 6), c(2, 1), upper = c(10, 8))
  second <- bounded_model(6, 1, upper = 8)
  figures <- list(
    function(m) density(m, 5:6, 1), function(m) cdf(m, 5, 1:2), function(m) variance(m, 1:2),
    function(m) quantile(m, c(0.1, 0.7), 1:2, absorbed = TRUE),
    function(m) option_price(m, 5:6, 1), function(m) option_delta(m, 5:6, 1, absorbed = TRUE),
    function(m) hitting_probability(m, 7, 1:2), function(m) green_function(m, 4:5, c(1, 7)),
    function(m) butterfly_price(m, 4, 0:1, c(1, 7)), function(m) absorption_probability(m, 1:2)
  )
  for (figure in figures) expect_identical(unname(figure(many)[2, ]), figure(second))
  expect_identical(colnames(option_price(many, 5:6, 1)), c("strike 5", "strike 6"))
  expect_output(print(many), "2 parameter sets.*Today's level: 3 to 6")
})

test_that("paths have the exact law, free or stopped, at any step", {
  model <- carr_model()
  count <- 40000
  free <- simulate(model, count, seed = 1, horizon = 2, dt = 1 / 10)
  stopped <- simulate(model, count, seed = 1, horizon = 2, dt = 1 / 10, absorbed = TRUE)
  expect_identical(unique(free[1, ]), 3)
  expect_true(all(stopped == free | stopped == 5) && all(stopped <= 5))
  for (absorbed in c(FALSE, TRUE)) {
    one_step <- simulate(model, count, seed = 2, horizon = 2, dt = 2, absorbed = absorbed)[2, ]
    for (last in list(one_step, (if (absorbed) stopped else free)[21, ])) {
      expect_near(mean(last), 3, 4 * sd(last) / sqrt(count))
      at <- c(1, 3, 4.999, 7)
      expect_near(ecdf(last)(at), cdf(model, at, 2, absorbed = absorbed), 2 / sqrt(count))
    }
  }
  far <- simulate(model, count, seed = 3, horizon = 2e4, dt = 1e4)[3, ]
  expect_setequal(far, c(0, 10))
  expect_near(mean(far), 3, 4 * sqrt(21 / count))
})

test_that("paths depend on the seed alone", {
  draw <- function(count, ...) {
    withr::with_options(list(...), simulate(carr_model(), count, 1, 3, absorbed = TRUE))
  }
  expect_identical(draw(999, estrisk.threads = 1), draw(999, estrisk.threads = 2))
  expect_near(draw(5, estrisk.simd = "portable"), draw(999, estrisk.threads = 2)[, 1:5], 1e-12)
  expect_identical(
    simulate(carr_model(c(6, 3)), 2, seed = 1)[, 2], simulate(carr_model(), 2, seed = 1)[, 2]
  )
})

test_that("bad models and arguments are refused", {
  model <- carr_model()
  expect_refused(bounded_model(1, 0.1), "`start`.*bounds 0 and 1, but is 1")
  expect_refused(bounded_model(c(0.5, -1), 0.1), "is -1 in parameter set 2")
  expect_refused(bounded_model(0.5, 0), "`volatility` must be positive")
  expect_refused(bounded_model(0.5, 1e-200), "1e100")
  expect_refused(bounded_model(0.5, 1, 1, 0), "`upper` must be above `lower`")
  expect_refused(bounded_model(1:3 / 4, 1:2), "`volatility` has length 2")
  expect_refused(cdf(model, 4), "`horizon` is missing")
  expect_refused(density(model, NA_real_, 1), "`at`")
  expect_refused(quantile(model, 95, 1), "0.995")
  expect_refused(option_price(model, 1:3, 1:2), "`maturity` has length 2")
  expect_refused(option_price(model, 4, -1), "0 or more")
  expect_refused(option_price(model, 4, 1, "straddle"), "`type`")
  expect_refused(option_price(3, 4, 1), "bounded_model")
  expect_refused(option_delta(carr_model(5), 4, 1, absorbed = TRUE), "midpoint")
  expect_refused(hitting_probability(model, 10), "`level`")
  expect_refused(hitting_probability(model, 7, 7), "differ")
  expect_refused(mean_exit_time(model, c(0, 7)), "`corridor`.*is 0")
  expect_refused(green_function(model, 4, c(7, 1)), "lower one first")
  expect_refused(butterfly_price(model, 8, 1, c(1, 7)), "inside `corridor`")
  expect_refused(simulate(carr_model(3:4), 3), "must be 2")
  expect_refused(simulate(model, 1e8), "limit", "estrisk_error_limit")
})
