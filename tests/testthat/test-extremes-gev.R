test_that("the fit is never below Nelder-Mead from several starts, and has its information", {
  withr::local_seed(1)
  for (shape in c(-0.45, -0.2, 0, 0.3, 0.9, 1.5)) {
    x <- c(simulate(loss_model("gev", 10, 2, shape), 80))
    fit <- without_boundary(fit_gev(x))
    log_lik <- function(p) if (p[3] < -1) -Inf else plain_gev_log_lik(x, p[1], p[2], p[3])
    expect_near(logLik(fit), log_lik(coef(fit)), 1e-9)
    starts <- rbind(c(10, 2, shape + 1e-3), c(median(x), 3 * sd(x), 0.1))
    expect_gte(logLik(fit), plain_maximum(log_lik, starts) - 1e-8)
    if (fit$status == "regular") expect_near(plain_correlation(fit, log_lik), diag(3), 1e-3)
  }
})

test_that("neither the unit nor the origin matters", {
  fit <- fit_gev(port_pirie$level)
  for (unit in c(1e-9, 1e12)) {
    moved <- fit_gev(unit * (port_pirie$level - 1000))
    expect_near(coef(moved) / c(unit, unit, 1), coef(fit) - c(1000, 0, 0), 1e-9)
  }
})

test_that("covariates in the location and the scale give the maximum and its information", {
  fit <- fit_gev(port_pirie$level, ~year, ~ I(year > 1950), port_pirie)
  log_lik <- function(p) {
    with(
      port_pirie,
      plain_gev_log_lik(level, p[1] + p[2] * year, exp(p[3] + p[4] * (year > 1950)), p[5])
    )
  }
  expect_near(logLik(fit), log_lik(coef(fit)), 1e-9)
  expect_lte(plain_maximum(log_lik, t(coef(fit) * 1.0001)), logLik(fit) + 1e-9)
  expect_near(plain_correlation(fit, log_lik), diag(5), 1e-4)
  expect_identical(anova(fit_gev(port_pirie$level), fit)$Df[2], 2L)
  refits <- apply(
    simulate(fit, 5, seed = 1), 2, function(x) coef(fit_gev(x, ~year, ~ I(year > 1950), port_pirie))
  )
  draws <- as.matrix(estimation_risk(fit, coef, method = "bootstrap", draws = 5, seed = 1))
  expect_near(draws, t(refits), 1e-7)
})

test_that("data that crowd at their top end on the boundary", {
  x <- 10 - qexp(ppoints(20))^1.5
  expect_warning(fit <- fit_gev(x), class = "estrisk_warning_boundary")
  expect_equal(coef(fit), c(location = mean(x), scale = max(x) - mean(x), shape = -1))
  expect_equal(c(logLik(fit)), -20 * (log(max(x) - mean(x)) + 1))
})

test_that("block maxima are those of the calendar, and periods are in years", {
  maxima <- block_maxima(danish_fire[rev(seq_len(2167)), ], "quarter")
  quarter <- cut(danish_fire$date, "quarter")
  expect_equal(maxima$maximum, as.vector(tapply(danish_fire$loss, quarter, max)))
  expect_equal(maxima$start, as.Date(levels(quarter)))
  expect_equal(maxima$count, as.vector(table(quarter)))
  months <- ts(1:30, start = 2000, frequency = 12)
  expect_equal(block_maxima(months, partial = "keep")$maximum, c(12, 24, 30))
  fit <- fit_gev(maxima)
  expect_equal(fit, fit_gev(danish_fire, block = "quarter"))
  expect_identical(fit_gev(subset(maxima, count > 30))$block, "quarter")
  expect_equal(fit_gev(ts(maxima$maximum, frequency = 4)), fit)
  expect_equal(return_level(fit, 25), quantile(fit, 0.99))
  expect_equal(cdf(fit, largest_loss(fit, 0.05, 10))^40, 0.95)
  expect_named(coef(fit_gev(maxima, ~time))[2], "location.time")
  gap <- danish_fire[format(danish_fire$date, "%Y") != "1985", ]
  expect_warning(block_maxima(gap), "1985-01-01", class = "estrisk_warning_data")
})

test_that("bad maxima are refused", {
  expect_refused(fit_gev(c(1, 2, 4)), "at least 4", "estrisk_error_fit")
  expect_refused(fit_gev(rep(2, 10)), "no maximum", "estrisk_error_fit")
  expect_refused(fit_gev(c(1, Inf, 3, 4, 9)), "position 2")
  expect_refused(fit_gev(danish_fire), "block")
  expect_refused(fit_gev(port_pirie$level, ~year, data = port_pirie[-1, ]), "64 rows")
  expect_refused(block_maxima(rainfall), "dates")
})

test_that("the largest loss of part of a block keeps its digits", {
  gumbel <- loss_model("gev", 0, 1, 0)
  years <- c(0.01, 0.1, 1)
  expect_relative(largest_loss(gumbel, 0.99, years), -log(log(100) / years), 1e-12)
  expect_refused(largest_loss(gumbel, 0.99, 1e-4), "`years`", "estrisk_error_undefined")
})

test_that("the levels of a covariate stay text, and results knit as tables", {
  skip_if_not_installed("knitr")
  labels <- c("first", "<b>", "a|b", "{x}", "$1$", "%s")
  data <- data.frame(g = factor(rep_len(labels, 65L), labels))
  fit <- fit_gev(port_pirie$level, ~g, data = data)
  expect_output(print(fit), "location.g{x}", fixed = TRUE)
  expect_no_match(knitr::knit_print(fit), "[<{$]|a\\|b")
  expect_refused(return_level(fit, 10, data.frame(g = "{y}")), "\\{y\\}")
  study <- overestimation_study(loss_model("exponential", 1), 0.9, losses = 9, runs = 9, seed = 1)
  for (result in list(block_maxima(danish_fire), study)) {
    expect_match(knitr::knit_print(result), "-:|", fixed = TRUE)
  }
})
