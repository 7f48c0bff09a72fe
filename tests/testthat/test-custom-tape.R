# The same family with functions in place of its formulas, so that it runs in R.
in_functions <- function(family) {
  for (part in c("log_density", "cdf", "quantile")) family[[part]] <- part_function(family, part)
  family
}

refits_of <- function(fit, draws = 40) {
  as.matrix(muffled(estimation_risk(fit, coef, method = "bootstrap", draws = draws, seed = 1)))
}

burr_losses <- c(simulate(loss_model(own_burr, a = 1.5, b = 2, s = 5), 200, seed = 1))

censored <- model_family(
  "Censored", c(level = "real", slope = "real", spread = "positive"),
  ~ ifelse(
    event, dlnorm(time, level + slope * age, spread, log = TRUE),
    plnorm(time, level + slope * age, spread, lower.tail = FALSE, log.p = TRUE)
  ),
  simulate = function(par, data) {
    life <- stats::rlnorm(nrow(data), par$level + par$slope * data$age, par$spread)
    transform(data, time = pmin(life, end), event = life <= end)
  }
)
lives <- withr::with_seed(1, censored$simulate(
  list(level = 1, slope = 0.5, spread = 0.8), data.frame(age = rnorm(150), end = rlnorm(150, 1.5))
))

test_that("a censored regression has survreg()'s estimates, covariance and refits", {
  peer <- function(data) {
    survival::survreg(
      survival::Surv(time, event) ~ age, data,
      dist = "lognormal", control = list(rel.tolerance = 1e-13)
    )
  }
  natural <- function(fitted) c(coef(fitted), fitted$scale)
  fit <- expect_silent(fit_model(censored, lives))
  expect_relative(coef(fit), natural(peer(lives)), 1e-9)
  expect_relative(vcov(fit)[1:2, 1:2], vcov(peer(lives))[1:2, 1:2], 1e-8)
  expected <- t(vapply(simulate(fit, 20, seed = 1), function(data) natural(peer(data)), c(0, 0, 0)))
  expect_near(refits_of(fit, 20), expected, 1e-7)
})

test_that("a formula gives what the same functions give in R, by every method", {
  taped <- fit_model(own_burr, burr_losses)
  plain <- fit_model(in_functions(own_burr), burr_losses)
  expect_true(is_tape(likelihood_tape(taped, burr_losses)))
  expect_null(likelihood_tape(plain, burr_losses))
  expect_relative(coef(taped), coef(plain), 1e-6)
  expect_relative(vcov(taped), vcov(plain), 1e-5)
  for (method in risk_methods) {
    ends <- lapply(list(taped, plain), ends_by, method, value_at_risk, 0.99, draws = 60)
    expect_relative(ends[[1L]], ends[[2L]], 1e-4, method)
  }
})

test_that("a formula law has the refits of its kernel, on any threads and instruction set", {
  lognormal <- model_family(
    "Own", c(meanlog = "real", sdlog = "positive"), ~ dlnorm(x, meanlog, sdlog, log = TRUE),
    cdf = ~ plnorm(x, meanlog, sdlog), quantile = ~ qlnorm(p, meanlog, sdlog)
  )
  for (threshold in c(0, 2)) {
    for (approach in c("truncated", "shifted")) {
      x <- burr_losses[burr_losses > threshold]
      own <- refits_of(fit_severity(x, lognormal, threshold, approach))
      expect_near(own, refits_of(fit_severity(x, "lognormal", threshold, approach)), 1e-6)
    }
  }
  fit <- fit_model(own_burr, burr_losses)
  expected <- refits_of(fit, 300)
  expect_identical(withr::with_options(list(estrisk.threads = 1L), refits_of(fit, 300)), expected)
  expect_identical(refits_of(fit, 70), expected[1:70, ])
  expect_relative(
    withr::with_options(list(estrisk.simd = "portable"), refits_of(fit, 300)), expected, 1e-8
  )
})

test_that("refits reach R's maxima where many run off to an end of a range", {
  fit <- fit_model(own_burr, burr_losses[1:30])
  samples <- custom_samples(fit, 0, 40L, 1)
  points <- refit_samples(fit, samples)
  expect_gt(sum(points[, 1L] > 8), 2L)
  gaps <- vapply(seq_along(samples), function(i) {
    plain_height(fit, samples[[i]])(points[i, ]) - refit_in_r(fit, samples[[i]])$height
  }, 1)
  expect_gt(min(gaps), -1e-3)
})

test_that("refits find a corner, a cliff and a jump", {
  x <- burr_losses[1:41]
  laplace <- model_family(
    "Laplace", c(centre = "real", scale = "positive"), ~ -log(2 * scale) - abs(x - centre) / scale,
    quantile = ~ centre - scale * sign(p - 0.5) * log1p(-2 * abs(p - 0.5))
  )
  fit <- muffled(fit_model(laplace, x))
  expected <- apply(simulate(fit, 40, seed = 1), 2L, function(x) {
    c(median(x), mean(abs(x - median(x))))
  })
  expect_near(refits_of(fit), t(expected), 1e-4)

  uniform <- model_family(
    "Uniform", c(end = "positive"), ~ dunif(x, 0, end, log = TRUE),
    start = function(x) c(end = 2 * max(x)), quantile = ~ p * end
  )
  fit <- muffled(fit_model(uniform, x))
  expect_relative(refits_of(fit), apply(simulate(fit, 40, seed = 1), 2L, max), 1e-9)

  step <- model_family(
    "Step", c(at = "real"), ~ dnorm(y, ifelse(time < at, 0, 1), log = TRUE),
    start = c(at = 18),
    simulate = function(par, data) transform(data, y = rnorm(time, time >= par$at))
  )
  fit <- muffled(fit_model(step, data.frame(time = 1:40, y = rep(0:1, each = 20L))))
  expect_gt(sd(refits_of(fit)), 0.5)
})

test_that("a likelihood over many rows is R's, whoever else is in the call", {
  x <- rep_len(burr_losses, 40003L)
  fit <- fit_model(own_burr, x)
  points <- t(fit$origin + 0.1 * diag(3L))
  found <- custom_heights(fit, x)(points)
  expect_relative(found, apply(points, 1L, plain_height(fit, x)), 1e-13)
  expect_identical(custom_heights(fit, x)(points[2L, , drop = FALSE]), found[[2L]])
})

test_that("moments of all draws at once are the closed forms, and infinite where those are", {
  lomax <- model_family(
    "Own Lomax", c(alpha = "positive", theta = "positive"),
    ~ log(alpha / theta) - (alpha + 1) * log1p(x / theta), cdf = ~ 1 - (1 + x / theta)^-alpha
  )
  alpha <- c(0.8, 1.3, 1.9, 2.6, 8, 200)
  with_quantile <- `[[<-`(lomax, "quantile", ~ theta * expm1(-log1p(-p) / alpha))
  kernel <- loss_model("lomax", alpha, 7)
  for (family in list(lomax, with_quantile)) {
    own <- loss_model(family, alpha, 7)
    expect_equal(mean(own), mean(kernel), tolerance = 1e-8)
    expect_equal(variance(own), variance(kernel), tolerance = 1e-8)
    expect_equal(mean(own, above = 0.1), mean(kernel, above = 0.1), tolerance = 1e-8)
    expect_equal(limited_mean(own, c(0.1, 30)), limited_mean(kernel, c(0.1, 30)), tolerance = 1e-8)
    levels <- c(0.2, 0.99)
    expect_equal(
      expected_shortfall(own, levels), expected_shortfall(kernel, levels), tolerance = 1e-8
    )
    quick <- taped_moments(bind_law(law_of(own, NULL, NULL)), 1:6, -Inf, numeric(6L))
    expect_identical(is.na(quick$mean), alpha < 1)
  }
})

test_that("a formula without a tape runs in R, after one message that names the cause", {
  helper <- function(x, rate) log(rate) - rate * x
  family <- model_family(
    "Slow", c(rate = "positive"), ~ helper(x, rate), quantile = ~ qgamma(p, 1, rate)
  )
  messages <- capture_messages({
    fit <- fit_model(family, burr_losses)
    refits <- refits_of(fit, 10)
  })
  expect_length(messages, 1L)
  expect_match(gsub("\\s+", " ", messages), "`helper\\(\\)`.*`qgamma\\(\\)`.*times as long")
  expect_relative(refits, 1 / colMeans(simulate(fit, 10, seed = 1)), 1e-5)

  by_group <- model_family("Groups", c(gap = "real"), ~ dnorm(y, gap * (group == "a"), log = TRUE))
  data <- data.frame(y = c(1, 2, 5), group = c("a", "a", "b"))
  expect_message(fit <- fit_model(by_group, data), "`group`", class = "estrisk_message_speed")
  expect_relative(coef(fit), 1.5, 1e-7)
})

test_that("a tape that differs from R is not used", {
  # R's Student law with infinite degrees of freedom is the normal.
  family <- model_family("Limit", c(centre = "real"), ~ dt(x - centre, Inf, log = TRUE))
  expect_message(fit <- fit_model(family, c(1, 2, 6)), class = "estrisk_message_speed")
  expect_relative(coef(fit), 3, 1e-7)
})

test_that("an ifelse() that would keep one row alone is refused", {
  family <- model_family(
    "Trap", c(shape = "real"), ~ ifelse(shape == 0, -x, -(1 + 1 / shape) * log1p(shape * x))
  )
  expect_refused(fit_model(family, burr_losses), "tests no data", "estrisk_error_family")
})

test_that("a law that is truncated far out has the fit and the figures of its kernel", {
  family <- model_family(
    "Own", c(meanlog = "real", sdlog = "positive"), ~ dlnorm(x, meanlog, sdlog, log = TRUE),
    cdf = ~ plnorm(x, meanlog, sdlog)
  )
  figures <- function(model) {
    c(
      mean(model, above = 500), limited_mean(model, 5000, above = 500),
      expected_shortfall(model, 0.99, above = 500), value_at_risk(model, 0.9, above = 500)
    )
  }
  expected <- figures(loss_model("lognormal", -156.8, 11.63))
  for (own in list(family, in_functions(family))) {
    expect_relative(figures(loss_model(own, -156.8, 11.63)), expected, 1e-7)
  }
  for (year in c(1972, 1975, 1977)) {
    x <- norwegian_fire$loss[norwegian_fire$year == year]
    fits <- lapply(list(family, "lognormal"), function(own) muffled(fit_severity(x, own, 500)))
    # In 1977 the likelihood rises without end towards a Pareto law, which only the kernel reaches.
    expect_identical(fits[[1L]]$status == "regular", year != 1977)
    if (year != 1977) expect_relative(figures(fits[[1L]]), figures(fits[[2L]]), 1e-5)
    if (year != 1977) expect_relative(vcov(fits[[1L]]), vcov(fits[[2L]]), 1e-3)
    expect_near(logLik(fits[[1L]]), logLik(fits[[2L]]), 0.01)
  }
})

test_that("the log of a cdf's complement keeps its digits in each known form", {
  x <- c(1.5, 1e4)
  forms <- list(
    list(~ pnorm(x, a), pnorm(x, 2, lower.tail = FALSE, log.p = TRUE)),
    list(~ plogis(x, a), plogis(x, 2, lower.tail = FALSE, log.p = TRUE)),
    list(~ pweibull(x, a), -x^2), list(~ 1 - exp(-a * x), -2 * x),
    list(~ ifelse(x < 0, 0, 1 - (1 + x)^(-100 * a)), -200 * log1p(x)),
    list(~ exp(-x^(-3 * a)), log(-expm1(-x^-6)))
  )
  for (form in forms) {
    expect_relative(map_tape(survival_tape(form[[1L]], "a"), list(2, x)), form[[2L]], 1e-13)
  }
  expect_false(is_tape(survival_tape(~ x / (a + x), "a")))
})

test_that("rows are left out where a used value is missing, whatever the start or a sum", {
  expected <- nls(Temp ~ a * Ozone^h, airquality, list(a = 50, h = 0.1), nls.control(tol = 1e-8))
  formulas <- list(~ dnorm(Temp, a * Ozone^h, s, log = TRUE), ~ {
    centre <- a * Ozone^h
    sum(dnorm(Temp, centre, s, log = TRUE))
  })
  for (formula in formulas) {
    family <- model_family("Power", c(a = "positive", h = "real", s = "positive"), formula)
    expect_warning(fit <- fit_model(family, airquality), "37 rows", class = "estrisk_warning_data")
    expect_relative(coef(fit)[1:2], coef(expected), 1e-6)
    expect_true(is_tape(likelihood_tape(fit, airquality)))
  }
})
