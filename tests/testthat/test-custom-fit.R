losses <- hurricanes$loss

test_that("a lognormal of one's own has the closed-form estimates and information", {
  fit <- fit_model(own_lognormal(), losses)
  n <- length(losses)
  sdlog <- sqrt(mean((log(losses) - mean(log(losses)))^2))
  expect_relative(coef(fit), c(mean(log(losses)), sdlog), 1e-8)
  expect_near(vcov(fit), diag(sdlog^2 / c(n, 2 * n)), 1e-8)
  expect_equal(logLik(fit), logLik(fit_severity(losses, "lognormal")))
})

test_that("the unit of the data does not matter, even from a poor start", {
  for (unit in c(1e-9, 1, 1e9)) {
    x <- unit * rainfall[1:300]
    fit <- fit_model(normal_family, x)
    sd <- sqrt(mean((x - mean(x))^2))
    expect_relative(coef(fit), c(mean(x), sd), 1e-7)
    expect_relative(diag(vcov(fit)), sd^2 / c(300, 600), 1e-6)
  }
  rescaled <- coef(fit_model(own_burr, 1e9 * losses)) / c(1, 1, 1e9)
  expect_relative(rescaled, coef(fit_model(own_burr, losses)), 1e-6)
})

test_that("regressions agree with lm() and glm(), however correlated their terms", {
  late <- transform(cars, speed = speed + 1e5)
  fit <- fit_model(own_line, late)
  line <- lm(dist ~ speed, late)
  expect_relative(coef(fit)[1:2], coef(line), 1e-6)
  expect_relative(vcov(fit)[1:2, 1:2], vcov(line) * 48 / 50, 1e-5)

  logistic <- model_family(
    "Logistic", c(a = "real", b = "real"), ~ dbinom(am, 1, plogis(a + b * wt), log = TRUE)
  )
  peer <- glm(am ~ wt, binomial, mtcars, control = list(epsilon = 1e-14))
  expect_relative(vcov(fit_model(logistic, mtcars)), vcov(peer), 1e-5)
})

test_that("a unit parameter has the binomial's error", {
  coin <- model_family("Coin", c(p = "unit"), ~ dbinom(x, 1, p, log = TRUE))
  fit <- fit_model(coin, mtcars$am == 1)
  expect_relative(c(coef(fit), vcov(fit)), c(13 / 32, 13 * 19 / 32^3), 1e-7)
})

test_that("fixed parameters stay, and anova() counts the others", {
  flat <- fit_model(own_line, cars, fixed = c(b = 0))
  expect_near(coef(flat)[1:2], c(mean(cars$dist), 0), 1e-6)
  expect_identical(unname(vcov(flat)["b", ]), numeric(3L))
  expect_identical(unname(confint(flat, "b")), t(c(0, 0)))
  table <- anova(flat, update(flat, fixed = NULL))
  expect_identical(table$npar, c(2L, 3L))
  expect_relative(table$Chisq[[2L]], -50 * log(1 - cor(cars)[[2L]]^2), 1e-8)
  expect_refused(anova(flat, fit_model(own_line, cars[-1L, ])), "different data")
  expect_refused(fit_model(own_line, cars, fixed = c(c = 0)), "`fixed`")
  expect_refused(fit_model(own_line, cars, fixed = c(sd = -1)), "`fixed`.*positive")
})

test_that("rows with missing values are left out only if they are used", {
  gaps <- transform(cars, note = NA, dist = replace(dist, c(3, 7), NA))
  expect_warning(fit <- fit_model(own_line, gaps), "2 rows", class = "estrisk_warning_data")
  expect_relative(coef(fit)[1:2], coef(lm(dist ~ speed, gaps)), 1e-6)
  expect_identical(nobs(fit_model(own_line, transform(cars, note = NA))), 50L)
})

test_that("a bad part is named", {
  fit_with <- function(log_density = ~ dexp(x, rate, log = TRUE), ...) {
    fit_model(model_family("Bad", c(rate = "positive"), log_density, ...), losses)
  }
  expect_bad <- function(code, pattern) expect_error(code, pattern, class = "estrisk_error_family")
  expect_bad(fit_with(function(par, data) data[-1L]), "`log_density` must give one number")
  expect_bad(fit_with(~ log(rate - 2) - x), "`log_density` is NaN at the `start`")
  expect_bad(fit_with(~ log(rat) - x), "`log_density` failed")
  expect_bad(fit_with(~ runif(1) - rate * x), "two answers")
  expect_bad(fit_with(function(data, par) 0), "`log_density` must be")
  expect_bad(fit_with(start = c(rate = -1)), "`start` gives")
  expect_bad(fit_with(start = function(data) c(mean = 1)), "names of `start`")
  expect_bad(fit_with(cdf = function(x, par) 0.5), "`cdf` must give one number for each")
  expect_bad(fit_with(cdf = ~ exp(-rate * x)), "`cdf` must rise")
  expect_bad(fit_with(quantile = ~ -log(p) / rate), "`quantile` must be finite, and rise")
  expect_bad(fit_with(cdf = ~ pexp(x, rate), quantile = ~ qexp(p, 1 / rate)), "inverse")
  expect_bad(fit_with(simulate = function(par, data) rexp(3)), "`simulate` must give data")
  expect_bad(fit_with(simulate = function(par, data) data), "`simulate` gives the same")
  expect_bad(fit_with(log_prior = function(par) "flat"), "`log_prior`")
  expect_bad(model_family("Bad", c(rate = "big"), ~ -rate), "`parameters`")

  expect_doubt <- function(code, pattern) {
    expect_warning(code, pattern, class = "estrisk_warning_family")
  }
  expect_doubt(fit_with(cdf = ~ pexp(x, 1 / rate)), "`cdf` is not that of")
  expect_doubt(fit_with(~ log(2 * rate) - rate * x, quantile = ~ qexp(p, rate)), "2 times")
  wrong_mean <- function(par, data) rexp(length(data), 1.2 * par$rate)
  expect_doubt(fit <- fit_with(simulate = wrong_mean), "`simulate` does not draw")
  expect_doubt(estimation_risk(fit, coef, method = "bootstrap", draws = 5, seed = 1), "`simulate`")
  # The mean is right here, so only the second identity can tell.
  wrong_shape <- function(par, data) rgamma(length(data), 0.3, 0.3 * par$rate)
  expect_doubt(fit_with(simulate = wrong_shape), "`simulate` does not draw")
})

test_that("a right simulator raises no doubt", {
  withr::local_seed(1)
  draw <- function(par, data) rlnorm(length(data), par$meanlog, par$sdlog)
  for (size in c(5, 12, 40, 3000)) {
    expect_silent(fit_model(own_lognormal(simulate = draw), rexp(size)))
  }
})

test_that("a likelihood without a smooth peak is reported", {
  expect_status <- function(code, status) {
    expect_warning(fit <- code, class = "estrisk_warning_boundary")
    expect_identical(fit$status, status)
    expect_true(anyNA(vcov(fit)))
    fit
  }
  even <- 1:50
  edge <- expect_status(fit_model("lomax", even), "boundary (alpha, theta)")
  expect_near(c(logLik(edge)), sum(dexp(even, 1 / mean(even), log = TRUE)), 1e-4)
  expect_error(
    estimation_risk(edge, coef, method = "posterior"), "log_prior",
    class = "estrisk_error_undefined"
  )
  twice <- model_family("Twice", c(a = "real", b = "real"), ~ dnorm(x, a + b, log = TRUE))
  expect_status(fit_model(twice, even), "boundary (a, b)")
  coin <- model_family("Coin", c(p = "unit"), ~ dbinom(x, 1, p, log = TRUE))
  expect_status(fit_model(coin, numeric(9L)), "boundary (p)")
  uniform <- model_family(
    "Uniform", c(end = "positive"), ~ dunif(x, 0, end, log = TRUE), c(end = 99)
  )
  expect_relative(coef(expect_status(fit_model(uniform, even), "non-regular")), 50, 1e-6)
  expect_error(fit_model(normal_family, c(0, 0, 0)), "no maximum", class = "estrisk_error_fit")
})

test_that("the bootstrap has the estimator's exact law, and refits simulate()'s data", {
  fit <- fit_model(own_lognormal(), losses[1:10])
  drawn <- as.matrix(muffled(estimation_risk(
    fit, coef, method = "bootstrap", draws = 400, seed = 1
  )))
  expect_gt(ks.test(10 * (drawn[, "sdlog"] / coef(fit)[["sdlog"]])^2, "pchisq", 9)$p.value, 0.01)
  expect_near(colMeans(log(simulate(fit, 5, seed = 1))), drawn[1:5, "meanlog"], 1e-4)
})

test_that("a simulator's draws depend on the seed alone, and leave R's generator as it was", {
  fit <- fit_model(own_line, cars)
  withr::local_seed(1, .rng_kind = "Wichmann-Hill", .rng_normal_kind = "Box-Muller")
  before <- .Random.seed
  whole <- draw_bootstrap(fit, 0, 6, 3)
  expect_identical(.Random.seed, before)
  withr::local_seed(2, .rng_kind = "Mersenne-Twister", .rng_normal_kind = "Inversion")
  expect_identical(draw_bootstrap(fit, 4, 2, 3), whole[5:6, ])
  expect_false(identical(draw_bootstrap(fit, 0, 6, 4), whole))
  rm(".Random.seed", envir = globalenv())
  simulate(fit, seed = 1)
  expect_false(exists(".Random.seed", globalenv()))
  expect_identical(RNGkind()[[1L]], "Mersenne-Twister")
})

test_that("a saved fit brings the workspace's helpers to a new process and to workers", {
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_if_not_installed("future")
  path <- withr::local_tempfile()
  first <- callr::r(args = list(path), function(path) {
    eval(envir = globalenv(), quote({
      library(estrisk)
      unit <- 2
      scaled <- function(rate) rate / unit
      family <- model_family(
        "Scaled", c(rate = "positive"), ~ dexp(x, scaled(rate), log = TRUE),
        simulate = function(par, data) rexp(length(data), scaled(par$rate))
      )
      fit <- fit_model(family, hurricanes$loss)
      unit <- 5
    }))
    saveRDS(fit, path)
    lapply(c("bootstrap", "posterior"), function(method) {
      estimation_risk(fit, coef, method = method, draws = 50, seed = 1)
    })
  })
  fit <- readRDS(path)
  expect_relative(coef(fit), 2 / mean(losses), 1e-7)
  withr::local_options(estrisk.backend = "future")
  previous <- future::plan(future::multisession, workers = 2L)
  withr::defer(future::plan(previous))
  for (risk in first) {
    expect_identical(estimation_risk(fit, coef, method = risk$method, draws = 50, seed = 1), risk)
  }
})

test_that("a law of one's own is tested and calibrated as the built-in one is", {
  own <- fit_model(own_lognormal(), losses[1:30])
  built_in <- fit_severity(losses[1:30], "lognormal")
  tests <- lapply(list(own, built_in), goodness_of_fit, draws = 300, seed = 1)
  expect_relative(tests[[1L]]$statistic, tests[[2L]]$statistic, 1e-6)
  expect_near(tests[[1L]]$p_value, tests[[2L]]$p_value, 0.12)
  exact <- calibrated_capital(built_in, level = 0.95)
  for (estimator in c("predictive", "bootstrap")) {
    found <- calibrated_capital(
      own, level = 0.95, estimator = estimator, draws = 1000, paths = 0, seed = 1
    )
    expect_near(c(found), c(exact), 3.5 * attr(found, "mc_se"))
    expect_lt(attr(found, "mc_se"), 0.04 * exact)
  }
  failure <- failure_probability(own, level = 0.95, paths = 300, seed = 1)
  expect_near(
    failure$estimate, failure_probability(built_in, level = 0.95)$estimate, 3.5 * failure$mc_se
  )
  held <- failure_probability(
    own, level = 0.95, capital = "calibrated", draws = 100, paths = 30, seed = 1
  )
  expect_near(held$estimate, 0.05, 3.5 * held$mc_se)
  for (type in c("qq", "pp", "density")) {
    expect_equal(
      plot_outline(autoplot(own, type)), plot_outline(autoplot(built_in, type)), tolerance = 1e-6
    )
  }
})

test_that("the search comes back from a plateau, and stays near the data", {
  returns <- c(diff(log(EuStockMarkets[, "DAX"])))
  farthest <- 0
  student <- model_family(
    "t", c(mean = "real", scale = "positive", df = "positive"),
    function(par, data) {
      farthest <<- max(farthest, abs(log(c(par$scale, par$df))))
      dt((data - par$mean) / par$scale, par$df, log = TRUE) - log(par$scale)
    }
  )
  expect_relative(coef(fit_model(student, returns)), coef(fit_return_law(returns, "t")), 1e-6)
  expect_lt(farthest, 50)
})

test_that("small errors in a density do not spoil the standard errors", {
  rough <- model_family("Rough", c(mean = "real"), function(par, data) {
    # Ripples of 1e-4 that are smooth on a short step, and bend the wrong way there.
    -length(data) * par$mean^2 / 2 - 1e-4 * cos(par$mean * sqrt(length(data)) * 40)
  }, c(mean = 0.3))
  expect_relative(vcov(fit_model(rough, 1:25)), 1 / 25, 0.02)
})

test_that("slips in a formula are not taken in silence", {
  x <- 1:3
  rate <- model_family("Exponential", c(rate = "positive"), ~ dexp(x, rate, log = TRUE))
  expect_relative(coef(fit_model(rate, data.frame(loss = c(4, 5, 6)))), 0.2, 1e-7)
  expect_refused(fit_model(rate, data.frame(loss = 4:6, year = 1:3)), "no column")
  rate$log_density <- ~ dexp(x, rate)
  expect_warning(fit_model(rate, 4:6), "log = TRUE", class = "estrisk_warning_family")
})

test_that("a law with a jump at 0 has the usual statistic, and the exact chance of no total", {
  wet <- model_family(
    "Wet days", c(dry = "unit", rate = "positive"),
    ~ ifelse(x == 0, log(dry), log(1 - dry) + dexp(x, rate, log = TRUE)),
    cdf = ~ dry + (1 - dry) * pexp(x, rate)
  )
  amounts <- qexp(ppoints(100))^2
  fit <- fit_model(wet, c(numeric(100), amounts))
  statistic <- ks.test(amounts, "pexp", 1 / mean(amounts))$statistic / 2
  expect_relative(goodness_of_fit(fit, 20, seed = 1)$statistic[[1L]], statistic, 1e-6)
  thinned <- compound_model(1, loss_model("exponential", mean(amounts)))
  expect_relative(cdf(compound_model(2, fit), c(0, 3)), cdf(thinned, c(0, 3)), 1e-6)
})
