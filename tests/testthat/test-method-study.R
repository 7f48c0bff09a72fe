study_of <- function(truth, figure, ..., runs = 60, method = "delta") {
  muffled(simulation_study(truth, figure, ..., method = method, runs = runs, seed = 1))
}

pareto <- loss_model("gpd", scale = 1, shape = 0.3)
losses <- c(simulate(pareto, 400, seed = 2))
rates <- fit_vasicek(fed_yields$m3[1:320])

test_that("bias, RMSE and coverage are the closed forms of an exponential mean", {
  n <- c(5, 40)
  table <- as.data.frame(study_of(loss_model("exponential", 3), ~ 1 / scale, n = n, runs = 20000))
  expect_named(table, c(
    "figure", "n", "method", "true", "bias", "bias_se", "rmse", "rmse_se", "coverage",
    "coverage_se", "failed"
  ))
  expect_equal(table$true, c(1, 1) / 3)
  expect_near(table$bias, 1 / 3 / (n - 1), 4 * table$bias_se)
  expect_near(table$rmse, sqrt((n + 2) / (n - 1) / (n - 2)) / 3, 4 * table$rmse_se)
  reach <- qnorm(0.975) / sqrt(n)
  expect_near(
    table$coverage, pgamma(1 + reach, n, n) - pgamma(1 - reach, n, n), 4 * table$coverage_se
  )
  expect_identical(table$failed, c(0, 0))
})

test_that("the Monte Carlo errors are the spread between seeds", {
  tables <- do.call(rbind, lapply(1:60, function(seed) {
    simulation_study(
      loss_model("normal", 0, 1), ~sd, n = 8, method = "delta", runs = 300, seed = seed
    )$summary
  }))
  for (name in c("bias", "rmse", "coverage")) {
    expect_relative(sd(tables[[name]]), mean(tables[[paste0(name, "_se")]]), 0.3, name)
  }
})

test_that("a study is a loop over simulate(), the fit and estimation_risk()", {
  samples <- simulate(pareto, 30, seed = 1, size = 80)
  true <- value_at_risk(pareto, 0.99)
  study <- study_of(pareto, value_at_risk, 0.99, n = 80, method = c("delta", "profile"), runs = 30)
  for (method in c("delta", "profile")) {
    looped <- do.call(rbind, apply(samples, 2L, function(x) {
      tidy(estimation_risk(fit_severity(x, "gpd"), value_at_risk, 0.99, method = method))
    }))
    row <- which(study$summary$method == method)
    expect_equal(as.matrix(study)[, row], looped$estimate)
    expect_equal(study$summary$coverage[[row]], mean(looped$lower <= true & true <= looped$upper))
  }
})

test_that("runs that are fitted together equal those of a function, one by one", {
  # A narrow interval makes the coverage sensitive to each standard error.
  expect_alike <- function(truth, figure, ..., fit = NULL, own, method = "delta") {
    both <- lapply(list(fit, own), function(fit) {
      study_of(truth, figure, ..., fit = fit, conf = 0.5, runs = 40, method = method)
    })
    expect_equal(as.matrix(both[[1L]]), as.matrix(both[[2L]]), tolerance = 1e-6)
    counted <- c("figure", "n", "method", "coverage", "failed")
    expect_identical(both[[1L]]$summary[counted], both[[2L]]$summary[counted])
    expect_equal(both[[1L]]$summary$true, both[[2L]]$summary$true)
  }
  for (family in c("gpd", "lomax", "lognormal", "gamma", "weibull", "normal", "exponential")) {
    expect_alike(pareto, value_at_risk, 0.9, n = 25, fit = family, own = function(x) {
      fit_severity(x, family)
    })
  }
  for (family in c("lomax", "lognormal", "gamma", "pareto")) {
    for (approach in c("truncated", if (family == "lomax") c("naive", "shifted"))) {
      own <- function(x) muffled(fit_severity(x[x > 0.5], family, 0.5, approach))
      expect_alike(pareto, value_at_risk, 0.9, n = 60, fit = own(losses), own = own)
    }
  }
  expect_alike(loss_model("gev", 10, 2, 0.1), return_level, c(10, 100), n = 30, own = fit_gev)
  tail_of <- function(x) fit_pot(x, 1, years = length(x) / 40)
  expect_alike(tail_of(losses), return_level, 5, n = 200, own = tail_of)
  expect_alike(pareto, value_at_risk, 0.8, n = 200, fit = tail_of(losses), own = tail_of)
  own <- function(x) fit_vasicek(x, percent = FALSE)
  expect_alike(rates, scr, zero_bonds(10, 0.678), n = 86, own = own)
  expect_alike(rates, ~ k + model$r0, n = 86, own = own)
  expect_alike(
    pareto, value_at_risk, 0.9,
    n = 300, fit = own_burr, own = function(x) fit_model(own_burr, x),
    method = c("delta", "profile")
  )
  own <- function(x) fit_severity(x[x > 0.2], "burr", 0.2, fixed = c(shape2 = 1))
  expect_alike(pareto, value_at_risk, 0.9, n = 300, fit = own(losses), own = own)
  line <- fit_model(own_line, cars)
  expect_alike(line, ~b, n = c(20, 120), own = function(data) fit_model(own_line, data))
})

test_that("a wrong model has the bias of its limit", {
  # The exponential fit to any law tends to the one with the same mean.
  table <- study_of(
    loss_model("gamma", 4, 2), value_at_risk, 0.99, n = 50, fit = "exponential", runs = 2000
  )$summary
  expect_near(table$bias, qexp(0.99, 0.5) - qgamma(0.99, 4, 2), 4 * table$bias_se)
  expect_identical(table$coverage, 0)
})

test_that("each kind of truth draws samples whose fits are near it", {
  regimes <- hmm_model(c(2, 1) / 3, rbind(c(0.95, 0.05), c(0.1, 0.9)), c(0, 0), c(0.007, 0.018))
  market <- returns_model(c(a = 0.004, b = 0.006), 0.04^2 * (diag(0.6, 2L) + 0.4))
  trend <- fit_gev(port_pirie$level, location = ~year, data = port_pirie)
  records <- withr::with_seed(1, data.frame(enter = runif(300, 60, 90), sex = c("f", "m")))
  records$event <- seq_len(300L) %% 7L < (records$enter - 60) / 6
  records$exit <- records$enter + ifelse(records$event, 2, 5)
  cases <- list(
    list(asset_model(0.08, 0.2), ~sd, n = 200),
    list(return_law("t", 0.008, 0.045, df = 5), ~scale, n = 500),
    list(market, sharpe_ratio, weights = c(0.5, 0.5), n = 300),
    list(bounded_model(0.5, 0.1), ~volatility, n = 200),
    list(regimes, value_at_risk, 0.99, n = 600),
    list(fit_frequency(c(3, 5, 2, 8), exposure = 1:4), ~lambda, n = 50),
    list(fit_chain_ladder(triangles$MW2008), reserve),
    list(fit_mortality(Surv(enter, exit, event) ~ sex, records), coef, n = 900),
    list(trend, return_level, 10, newdata = data.frame(year = 1990)),
    list(fit_gev(port_pirie$level, fixed = c(shape = 0)), ~scale)
  )
  for (case in cases) {
    table <- rlang::exec(study_of, !!!case, runs = 25)$summary
    expect_near(table$bias, 0, 4 * table$bias_se, case[[1L]]$title)
    expect_gt(min(table$coverage), 0.7)
    expect_identical(sum(table$failed), 0)
  }
})

test_that("the true figure follows the state in which each sample ends", {
  table <- study_of(rates, function(model) model$r0, n = 50, method = "none")$summary
  expect_identical(table$rmse, 0)
  expect_equal(table$true, mean(simulate(rates, 60, seed = 1)[50L, ]))
  level <- function(model) if (inherits(model, "estrisk_vasicek")) model$r0 else mean(model)
  other <- study_of(rates, level, n = 50, fit = "normal")$summary
  expect_equal(other$bias, mean(simulate(rates, 60, seed = 1)[1:50, ]) - table$true)
})

test_that("samples and estimators of your own are seeded by run, and leave R's generator alone", {
  withr::local_seed(5)
  before <- .Random.seed
  noisy <- function(runs) {
    study_of(
      2, mean, n = 10, simulate = function(n) rpois(n, 2), fit = function(x) mean(x) + rnorm(1),
      runs = runs
    )
  }
  study <- noisy(400)
  expect_identical(.Random.seed, before)
  expect_identical(as.matrix(noisy(30)), as.matrix(study)[1:30, , drop = FALSE])
  expect_near(study$summary$rmse, sqrt(1.2), 4 * study$summary$rmse_se)
  expect_identical(study$summary$method, "none")
})

test_that("several estimators and intervals each get their rows", {
  table <- study_of(
    pareto, mean,
    n = c(60, 30), fit = list(light = "exponential", plain = function(x) mean(x)), runs = 10,
    method = c("delta", "bootstrap"), interval = c("percentile", "bias_corrected"), draws = 50
  )$summary
  ways <- c("delta", "percentile bootstrap", "bias-corrected bootstrap")
  expect_identical(table$method, c(ways, ways, "none", "none"))
  expect_identical(table$n, c(30, 30, 30, 60, 60, 60, 30, 60))
  expect_equal(table$bias[table$fit == "plain"], table$bias[table$method == "delta"])
})

test_that("failures are counted and told, and the others are summarised", {
  picky <- function(x) if (x[[1L]] > 1) stop("Too {large}.") else fit_severity(x, "exponential")
  samples <- simulate(pareto, 60, seed = 1, size = 20)
  kept <- samples[1L, ] <= 1
  expect_warning(
    study <- simulation_study(pareto, mean, n = 20, fit = picky, runs = 60, seed = 1),
    "Too {large}.", fixed = TRUE, class = "estrisk_warning_undefined"
  )
  expect_equal(study$summary$failed, sum(!kept))
  expect_equal(study$summary$bias, mean(samples[, kept]) - 1 / 0.7)
  expect_identical(study$summary$method, "profile")
  expect_error(
    study_of(pareto, mean, n = 20, fit = function(x) stop("No")), class = "estrisk_error_figure"
  )
})

test_that("a time limit stops the study, and is no failure of a run", {
  slow <- function(x) {
    if (x[[1L]] > 3) setTimeLimit(elapsed = 1e-3, transient = TRUE)
    for (i in seq_len(1e7 * (x[[1L]] > 3))) i
    mean(x)
  }
  withr::defer(setTimeLimit())
  expect_error(
    study_of(pareto, mean, n = 5, fit = slow), gettext("reached elapsed time limit", domain = "R")
  )
})

test_that("results are the same on one thread and on workers", {
  skip_on_cran()
  skip_if_not_installed("future")
  studies <- function() {
    fits <- list(kernel = NULL, formula = own_burr, own = function(x) fit_severity(x, "weibull"))
    study_of(
      pareto, ~ 2 * mean(model), n = 200, fit = fits, method = c("delta", "normal"), draws = 30,
      runs = 12
    )
  }
  expected <- studies()
  expect_identical(withr::with_options(list(estrisk.threads = 1L), studies()), expected)
  previous <- future::plan(future::multisession, workers = 2L)
  withr::defer(future::plan(previous))
  expect_identical(withr::with_options(list(estrisk.backend = "future"), studies()), expected)
})

test_that("a study that cannot be done is refused", {
  expect_refused(study_of(pareto, mean), "Give `n`")
  expect_refused(study_of(pareto, mean, n = 2.5), "whole number")
  expect_refused(study_of(pareto, mean, n = 1e8), "limit", "estrisk_error_limit")
  expect_refused(study_of(pareto, mean, n = 9, method = "jackknife"), "method")
  expect_refused(study_of(pareto, mean, n = 9, interval = "percentile"), "only to")
  expect_refused(study_of(pareto, mean, n = 9, fit = list("gpd")), "name of its own")
  expect_refused(study_of(pareto, mean, n = 9, fit = 3), "must be")
  expect_refused(study_of(loss_model("gpd", 1, c(0, 0.1)), mean, n = 9), "one set")
  expect_refused(study_of(loss_model("gpd", 1, 2), mean, n = 9), "infinite")
  expect_refused(study_of(compound_model(3, pareto), mean, n = 9), "simulate")
  expect_refused(study_of(fit_chain_ladder(triangles$MW2008), reserve, n = 5), "n = 9")
  expect_refused(
    study_of(pareto, coef, n = 50, fit = "lognormal"), "same values", "estrisk_error_figure"
  )
  swapped <- function(x) c(shape = 0.3, scale = mean(x))
  expect_refused(study_of(pareto, coef, n = 9, fit = swapped), "same order", "estrisk_error_figure")
  seeded <- function(n) withr::with_seed(1, rexp(n))
  expect_refused(
    study_of(pareto, mean, n = 9, simulate = seeded), "same sample", "estrisk_error_figure"
  )
  expect_refused(study_of(pareto, ~ shape - mean(shape), n = 50), "mixes", "estrisk_error_figure")
})

test_that("a study prints and plots its table", {
  study <- study_of(pareto, value_at_risk, c(0.9, 0.99), n = c(100, 400))
  table <- tidy(study)
  expect_output(print(study), sprintf("level 0.99 +400 +delta +%.1f%%", 100 * table$coverage[[4L]]))
  for (type in c("coverage", "bias", "rmse")) {
    expect_equal(ggplot2::layer_data(autoplot(study, type), 4L)$y, table[[type]])
  }
  expect_refused(autoplot(study_of(pareto, mean, n = 9, fit = mean), "coverage"), "type")
})
