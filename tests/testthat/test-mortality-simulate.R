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
