pensioners <- function() {
  lives <- oldmort[oldmort$in_force, ]
  data.frame(age = lives$exit, sex = lives$sex, pension = 1 + 2 * lives$high)
}

plugin_capital <- function(fit, ...) {
  attr(calibrated_capital(fit, ..., draws = 100, paths = 0, seed = 1), "plugin")
}

# Life by life, for yearly pensions at 3%: the reserve, the chance of death and what it releases.
plain_year <- function(model, lives) {
  alive <- vapply(1:69, function(t) predict(model, lives, "survival", years = t), lives$age)
  later <- lives$pension * c(alive %*% 1.03^-(1:69))
  list(reserve = sum(lives$pension + later), q = 1 - alive[, 1L], release = later / alive[, 1L])
}

# The exact chance that deaths release under `amount`, by convolution on a fine lattice.
chance_under <- function(year, amount) {
  step <- amount / 4000
  mass <- c(1, numeric(4000))
  for (i in seq_along(year$q)) {
    shifted <- c(numeric(round(year$release[[i]] / step)), mass)[1:4001]
    mass <- (1 - year$q[[i]]) * mass + year$q[[i]] * shifted
  }
  sum(mass) - mass[[4001L]] / 2
}

test_that("the plug-in capital is the quantile of the exact law of the year's deaths", {
  for (law in c("gompertz", "makeham_perks")) {
    fit <- fit_lives(oldmort, law = law)
    lives <- pensioners()[seq(1, 2548, 3), ]
    year <- plain_year(fit, lives)
    for (level in c(0.9, 0.995)) {
      capital <- plugin_capital(fit, lives, 0.03, level = level)
      chance <- chance_under(year, sum(year$q * year$release) - capital)
      expect_equal(chance / (1 - level), 1, tolerance = 0.02)
    }
  }
})

test_that("with monthly pensions the loss has the spread of simulated lifetimes", {
  withr::local_seed(1)
  fit <- fit_lives(oldmort, "1")
  lives <- data.frame(age = rep(80, 1000), pension = 12)
  problem <- family_of(fit)$capital_problem(
    fit, lives, 0.03, frequency = 12, level = 0.995, call = NULL
  )
  later <- reserve(fit, data.frame(age = 81, pension = 12), 0.03, frequency = 12, term = 69) / 1.03
  worth <- cumsum(1.03^-(0:11 / 12))
  alive <- predict(fit, NULL, "survival", age = 80, years = 0:12 / 12)
  counts <- stats::rmultinom(2e5, 1000, c(-diff(alive), alive[[13L]]))
  loss <- c(c(worth, worth[[12L]] + later) %*% counts) - reserve(fit, lives, 0.03, frequency = 12)
  expect_equal(problem$plugin, quantile(loss, 0.995, names = FALSE), tolerance = 0.015)
})

test_that("a history's failure is that of the capital from its refit, under the truth", {
  fit <- fit_lives(oldmort)
  lives <- pensioners()[seq(1, 2548, 3), ]
  problem <- family_of(fit)$capital_problem(fit, lives, 0.03, level = 0.9, call = NULL)
  found <- problem$failures("plugin", 0, 2, 0, 4)
  records <- simulate(fit, 2, seed = 4)
  records$sex <- oldmort$sex[records$record]
  year <- plain_year(fit, lives)
  expected <- vapply(split(records, records$sim), function(history) {
    again <- fit_lives(history)
    held <- reserve(again, lives, 0.03) + plugin_capital(again, lives, 0.03, level = 0.9)
    chance_under(year, year$reserve + sum(year$q * year$release) - held)
  }, 1)
  expect_equal(found, unname(expected), tolerance = 0.01)
})

test_that("the predictive capital is that of the posterior on a grid", {
  fit <- fit_lives(oldmort[seq(1, 6495, 10), ], "1")
  lives <- data.frame(age = rep(70, 2000), pension = 1)
  grid <- as.matrix(expand.grid(seq(-6, 6, 0.2), seq(-6, 6, 0.2)))
  working <- t(fit$estimates$working$coef + tcrossprod(fit$estimates$working$factor, grid))
  weight <- exp(log_likelihood(fit)(working) - fit$log_lik)
  natural <- to_parameters(fit, working, "working")
  models <- mortality_model(alpha = natural[, 1L], beta = natural[, 2L])
  later <- reserve(models, data.frame(age = 71, pension = 1), 0.03, term = 69) / 1.03
  alive <- predict(models, NULL, "survival", age = 70)
  capital <- calibrated_capital(fit, lives, 0.03, paths = 0, seed = 1)
  survivors <- (reserve(fit, lives, 0.03) + c(capital) - 2000) / later
  failure <- stats::pbinom(survivors, 2000, alive, lower.tail = FALSE)
  expect_equal(stats::weighted.mean(failure, weight) / 0.005, 1, tolerance = 0.03)
})

test_that("the calibrated capital holds where the plug-in one does not", {
  fit <- fit_lives(oldmort[seq(1, 6495, 10), ])
  failure <- function(...) {
    failure_probability(fit, pensioners(), 0.03, ..., level = 0.9, paths = 1000, seed = 1)
  }
  expect_gt(failure()$estimate, 0.35)
  found <- failure(capital = "calibrated")
  # With 50 deaths a coefficient, the flat prior errs on the safe side.
  expect_lt(found$estimate, 0.1)
  expect_gt(found$estimate, 0.05)
})

test_that("with 2,000 deaths the calibrated capital fails as often as it claims", {
  found <- failure_probability(
    fit_lives(oldmort), pensioners(), 0.03,
    level = 0.9, capital = "calibrated", paths = 500, seed = 1
  )
  expect_near(found$estimate, 0.1, 3 * found$mc_se)
})

test_that("results depend on the seed and the history alone, and scale with the pensions", {
  fit <- fit_lives(oldmort, law = "makeham_perks")
  lives <- pensioners()
  failures <- family_of(fit)$capital_problem(fit, lives, 0.03, level = 0.6, call = NULL)$failures
  capital <- function(...) c(calibrated_capital(fit, lives, 0.03, ..., draws = 500, paths = 0))
  whole <- failures("predictive", 0, 4, 100, 1)
  usual <- capital(seed = 1)
  withr::local_options(estrisk.threads = 1)
  expect_identical(failures("predictive", 2, 2, 100, 1), whole[3:4])
  expect_identical(capital(seed = 1), usual)
  expect_equal(capital(pension = 1e100 * lives$pension, seed = 1), 1e100 * usual)
})

test_that("portfolios without a usable law of the loss are refused", {
  fit <- fit_lives(oldmort)
  lives <- pensioners()
  refused <- function(pattern, ...) {
    expect_error(calibrated_capital(fit, ...), pattern, class = "estrisk_error_input")
  }
  refused("too few", lives[1:10, ], 0.03)
  refused("too uneven", lives, 0.03, pension = c(1000, lives$pension[-1L]))
  refused("skewness", transform(lives[1:100, ], age = 60), 0.03)
  refused("no risk", lives, 0.03, term = 1)
  refused("no risk", lives, 0.03, pension = 0)
  refused("at most 0.999", lives, 0.03, level = 0.9999)
  refused("interest", lives)
  refused("lives")
  refused("predictive", lives, 0.03, estimator = "bootstrap")
})
