refit_simulated <- function(fit, data, sim, seed, terms = "sex") {
  records <- simulate(fit, sim, seed)
  records <- records[records$sim == sim, ]
  records$sex <- data$sex[records$record]
  suppressWarnings(fit_lives(records, terms, law = fit$law), classes = "estrisk_warning_boundary")
}

test_that("simulated records keep the entries, and the exits of those who survive twice", {
  records <- simulate(fit_lives(oldmort), 20, seed = 1)
  source <- oldmort[records$record, ]
  expect_identical(records$enter, source$enter)
  twice <- !records$event & !source$event
  expect_identical(records$exit[twice], source$exit[twice])
  expect_true(all(records$exit > records$enter))
  expect_true(all((records$exit >= source$exit)[!records$event]))
  expect_equal(sum(records$event) / 20, sum(oldmort$event), tolerance = 0.05)
})

test_that("the censoring of the dead is recovered", {
  withr::local_seed(1)
  lives <- gompertz_lives(4000, -10, 0.1)
  spans <- function(data) censoring_ages(as.matrix(data)) - data$enter
  expect_equal(unname(spans(lives)), rep(10, 4000))
  planned <- stats::runif(4000, 0, 10)
  lives$event <- lives$event & lives$exit < lives$enter + planned
  lives$exit <- pmin(lives$exit, lives$enter + planned)
  expect_equal(quantile(spans(lives), 1:3 / 4), quantile(planned, 1:3 / 4), tolerance = 0.02)
  extinct <- cbind(enter = 60, exit = c(70, 80), event = 1)
  expect_identical(censoring_ages(extinct), c(130, 130))
})

test_that("a death comes when the hazard has added up to the record's exponential", {
  used <- lapply(c("gompertz", "perks", "makeham_beard"), function(law) {
    fit <- fit_lives(oldmort, law = law)
    records <- simulate(fit, seed = 2)
    years <- records$exit - records$enter
    hazard <- predict(fit, oldmort, "cumulative_hazard", "enter", years)
    expect_lt(abs(sum(records$event - hazard)), 3 * sqrt(sum(hazard)))
    ifelse(records$event, hazard, NA)
  })
  dead <- stats::complete.cases(used)
  expect_equal(used[[2L]][dead], used[[1L]][dead], tolerance = 1e-10)
  expect_equal(used[[3L]][dead], used[[1L]][dead], tolerance = 1e-10)
})

test_that("the bootstrap refits the simulated records, in any range and on any threads", {
  for (law in c("gompertz", "makeham_perks")) {
    fit <- fit_lives(oldmort, law = law)
    drawn <- draw_bootstrap(fit, 0, 4, 5)
    again <- refit_simulated(fit, oldmort, 3, 5)
    expect_equal(drawn[3L, ], again$parameters[1L, ], tolerance = 1e-6)
    withr::with_options(
      list(estrisk.threads = 1), expect_identical(draw_bootstrap(fit, 2, 2, 5), drawn[3:4, ])
    )
  }
})

test_that("the bootstrap has the first-order spread, and no fit for a group without deaths", {
  fit <- fit_lives(oldmort)
  risk <- estimation_risk(fit, coef, method = "bootstrap", draws = 400, seed = 1)
  expect_equal(risk$summary$se / unname(risk$first_order_se), rep(1, 4), tolerance = 0.1)

  few <- oldmort[1:600, ]
  few$rare <- seq_len(600) %in% c(which(few$event)[[1L]], which(!few$event)[1:40])
  fit <- fit_lives(few, "rare", slope = ~1)
  records <- simulate(fit, 40, seed = 1)
  none <- c(rowsum(as.double(records$event & few$rare), records$sim)) == 0
  expect_true(any(none))
  expect_identical(is.na(draw_bootstrap(fit, 0, 40, 1)[, 1L]), none)
})

# The log-likelihood of a law with one covariate `z`, by Gauss's rule on 20 parts of each record.
plain_likelihood <- function(lives, theta, eps, rho) {
  hazard <- function(age) {
    plain_hazard(
      age, theta[[1L]] + theta[[2L]] * lives$z, theta[[3L]] + theta[[4L]] * lives$z, eps, rho
    )
  }
  rule <- legendre_rule(8L)
  shares <- c(outer((1 + rule[, 1L]) / 2, 0:19, `+`)) / 20
  years <- lives$exit - lives$enter
  expected <- years * hazard(lives$enter + outer(years, shares)) %*% rep(rule[, 2L] / 20, 20L)
  sum(lives$event * log(hazard(lives$exit)) - expected)
}

test_that("the likelihood and its derivatives are the plain ones, in few cells or in many", {
  withr::local_seed(3)
  lives <- gompertz_lives(1101, -10, 0.1)
  # Rising, falling, flat and steep, each with a hazard of exp(-3) at the age of 80.
  slopes <- c(0.1, -0.07, 0, 1e-4, 0.6, 2)
  for (z in list(stats::rbinom(1101, 1, 0.3), stats::runif(1101))) {
    lives$z <- z
    study <- mortality_study(fit_lives(lives, "z"))
    for (ends in list(c(-Inf, -Inf), c(-5, -Inf), c(-Inf, 0), c(-4, 1))) {
      natural <- cbind(-3 - 80 * slopes, 0.2, slopes, slopes / 100)
      plain <- apply(natural, 1L, plain_likelihood, lives = lives, ends[[1L]], ends[[2L]])
      points <- cbind(t(solve(study$to_natural, t(natural))), ends[[1L]], ends[[2L]])
      for (simd in engine_info()$simd_available) {
        withr::local_options(estrisk.simd = simd)
        expect_relative(mortality_likelihood_cpp(study, points, engine_settings()), plain, 1e-11)
      }
    }
  }
  for (z in list(oldmort$sex == "male", oldmort$enter %% 1)) {
    lives <- cbind(oldmort, z = as.double(z))
    for (law in c("gompertz", "makeham_beard")) {
      fit <- fit_lives(lives, "z", law = law)
      # In standard errors, the slope at the top is 0 and the curvature is -1 in every direction.
      root <- t(chol(fit$estimates$working$vcov))
      value <- mortality_likelihood(fit)
      at <- function(steps) value(t(fit$estimates$working$coef + 1e-3 * root %*% steps))
      steps <- diag(nrow(root))
      expect_near((at(steps) - at(-steps)) / 2e-3, 0, 1e-4)
      bends <- stats::optimHess(0 * steps[, 1L], at, control = list(ndeps = diag(steps)))
      expect_near(1e6 * bends, -steps, 1e-3)
    }
  }
})

test_that("the profile interval of the slope is that of a plain Gompertz likelihood", {
  lives <- oldmort[1:500, ]
  fit <- fit_lives(lives, "1")
  deaths <- sum(lives$event)
  deviance <- function(beta) {
    exposure <- sum(exp(beta * lives$exit) - exp(beta * lives$enter)) / beta
    best <- deaths * (log(deaths / exposure) - 1) + beta * sum(lives$exit[lives$event])
    2 * (fit$log_lik - best)
  }
  ends <- confint(fit, "beta:Intercept", method = "profile")
  expect_equal(vapply(ends, deviance, 1), rep(stats::qchisq(0.95, 1), 2L), tolerance = 1e-6)
  expect_identical(confint(fit), confint(fit, method = "delta"))
})

test_that("simulate() needs a fit and a size within the limit", {
  expect_error(simulate(mortality_model(alpha = -10, beta = 0.1)), class = "estrisk_error")
  expect_error(simulate(fit_lives(oldmort), 1e6), class = "estrisk_error")
})
