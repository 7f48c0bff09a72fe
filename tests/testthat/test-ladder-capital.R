usual <- fit_chain_ladder(triangles$MW2008)
volatile <- quiet_chain_ladder(triangles$RAA)

# Draws the next diagonal of `cells` origin by origin from the true steps, and estimates again.
plain_losses <- function(cells, truth, paths) {
  steps <- plain_steps(cells)
  age <- apply(cells, 1, function(row) max(which(!is.na(row))))
  latest <- today <- cells[cbind(seq_along(age), age)]
  year <- matrix(latest, paths, length(age), byrow = TRUE)
  for (j in seq_along(steps)) {
    v <- truth[[j]]$sigma^2
    for (i in which(age == j)) {
      year[, i] <- truth[[j]]$f * if (v > 0) rgamma(paths, latest[[i]] / v, 1 / v) else latest[[i]]
    }
    reached <- sum(steps[[j]]$y) + rowSums(year[, age == j, drop = FALSE])
    volume <- sum(steps[[j]]$x, latest[age == j])
    if (volume > 0) year[, age < j] <- year[, age < j] * reached / volume
    today[age <= j] <- today[age <= j] * steps[[j]]$f
  }
  rowSums(year) - sum(today)
}

plugin_of <- function(cells, level) chain_ladder_plugin_cpp(unclass(cells), 1 - level)

failures_of <- function(fit, level, ...) {
  family_of(fit)$capital_problem(fit, level = level)$failures(...)
}

test_that("the plug-in capital is within 1% of the simulated quantile", {
  withr::local_seed(1)
  for (cells in c(lapply(c("MW2008", "RAA"), cells_of), awkward_triangles()["same_age"])) {
    losses <- quantile_with_error(matrix(plain_losses(cells, plain_steps(cells), 3e5)), 0.995)
    expect_near(plugin_of(cells, 0.995), losses$estimate, 0.01 * losses$estimate + 3 * losses$mc_se)
  }
})

test_that("one open step has the gamma law, however skewed", {
  for (latest in c(0.5, 1e7)) {
    cells <- cbind(c(100, 120, 90, latest), c(150, 260, 110, NA))
    fit <- quiet_chain_ladder(cells)
    truth <- plain_steps(cells)[[1L]]
    capital <- function(step) {
      step$f * (qgamma(0.995, latest / step$sigma^2, 1 / step$sigma^2) - latest)
    }
    expect_equal(plugin_of(cells, 0.995), capital(truth), tolerance = 1e-7)
    plain <- vapply(simulate(fit, 20, seed = 2), function(history) {
      step <- plain_steps(unclass(history))[[1L]]
      pgamma(
        (plugin_of(history, 0.995) + step$f * latest) / truth$f, latest / truth$sigma^2,
        1 / truth$sigma^2,
        lower.tail = FALSE
      )
    }, 1)
    expect_equal(failures_of(fit, 0.995, "plugin", 0, 20, 500, 2), plain, tolerance = 1e-7)
  }
})

test_that("failure probabilities agree with counted breaches on the same histories", {
  withr::local_seed(2)
  awkward <- lapply(awkward_triangles()[c("tall", "same_age", "gap")], quiet_chain_ladder)
  for (fit in c(list(usual, volatile), awkward)) {
    found <- failures_of(fit, 0.99, "plugin", 0, 150, 500, 3)
    truth <- plain_steps(fit$triangle)
    counted <- vapply(simulate(fit, 150, seed = 3)[!is.na(found)], function(history) {
      mean(plain_losses(unclass(history), truth, 1000) > plugin_of(history, 0.99))
    }, 1)
    gaps <- found[!is.na(found)] - counted
    expect_near(mean(gaps), 0, 4 * sd(gaps) / sqrt(length(gaps)))
    expect_lt(sd(gaps), sd(counted))
  }
})

test_that("the bootstrap finds Student's capital where the loss is all but normal", {
  from <- c(100, 120, 90, 130, 110, 95) * 1e6
  cells <- cbind(c(from, 1e8), c(1.5 * from + c(3, -1, 2, -4, 1, 0) * 1e4, NA))
  step <- plain_steps(cells)[[1L]]
  student <- qt(0.995, 5) * sqrt(step$s2 * 1e8 * (1 + 1e8 / sum(from)))
  found <- as.data.frame(calibrated_capital(fit_chain_ladder(cells), paths = 0, seed = 1))
  expect_near(found$estimate, student, 4 * found$mc_se)
  expect_lt(found$mc_se, 0.01 * student)
})

test_that("the bootstrap's level holds under the exact law, for a volatile triangle too", {
  capital <- as.double(calibrated_capital(volatile, draws = 20000, paths = 0, seed = 1))
  excess <- function(score) plugin_of(volatile$triangle, pnorm(score)) - capital
  level <- pnorm(uniroot(excess, c(2, 7), tol = 1e-8)$root)
  exact <- failures_of(volatile, level, "plugin", 0, 20000, 500, 1)
  expect_near(mean(exact, na.rm = TRUE), 0.005, 4e-4)
})

test_that("the bootstrap's Monte Carlo error is its spread over seeds", {
  runs <- vapply(
    1:40, family_of(usual)$capital_problem(usual, level = 0.995)$calibrate, numeric(2L),
    estimator = "bootstrap", draws = 1000
  )
  expect_near(sd(runs[1L, ]) / mean(runs[2L, ]), 1, 0.4)
})

test_that("the bootstrap holds its level where the plug-in does not", {
  capital <- calibrated_capital(usual, draws = 5000, paths = 400, seed = 1)
  row <- as.data.frame(capital)
  expect_near(row$attained, 0.005, 4 * row$attained_mc_se)
  expect_gt(failure_probability(usual, paths = 2000, seed = 1)$estimate, 0.01)
  expect_output(print(capital), "One-year reserve capital")
})

test_that("the predictive capital is the Bayesian value at risk less the reserve", {
  capital <- calibrated_capital(usual, estimator = "predictive", draws = 1000, paths = 0, seed = 4)
  risk <- value_at_risk(usual, 0.995, paths = 10000, seed = 4)
  expect_equal(as.double(capital), risk$estimate - reserve(usual))

  found <- failures_of(usual, 0.9, "predictive", 0, 30, 2000, 5)
  withr::local_seed(3)
  truth <- plain_steps(usual$triangle)
  counted <- vapply(simulate(usual, 30, seed = 5), function(history) {
    fit <- fit_chain_ladder(history)
    capital <- value_at_risk(fit, 0.9, paths = 20000)$estimate - reserve(fit)
    mean(plain_losses(unclass(history), truth, 5000) > capital)
  }, 1)
  expect_near(mean(found - counted), 0, 4 * sd(found - counted) / sqrt(30))
})

test_that("a history's value depends on its number and the seed alone", {
  for (rule in c("plugin", "bootstrap", "predictive")) {
    whole <- failures_of(volatile, 0.99, rule, 0, 13, 100, 6)
    withr::with_options(list(estrisk.threads = 1), {
      expect_identical(failures_of(volatile, 0.99, rule, 3, 10, 100, 6), whole[-(1:3)])
    })
  }
})

test_that("capital follows the currency unit", {
  capital <- function(unit) {
    fit <- fit_chain_ladder(cells_of("GenIns") * unit)
    as.double(calibrated_capital(fit, draws = 200, paths = 0, seed = 1)) / unit
  }
  expect_equal(c(capital(1e-9), capital(1e30)), rep(capital(1), 2L), tolerance = 1e-8)
})

test_that("a volatile triangle warns of its lost histories and of the level", {
  expect_warning(
    failure_probability(volatile, paths = 3000, seed = 1),
    class = "estrisk_warning_undefined"
  )
  expect_warning(
    calibrated_capital(volatile, draws = 200, paths = 1000, seed = 1),
    class = "estrisk_warning_unattained"
  )
})

test_that("cases without a capital are refused", {
  expect_error(calibrated_capital(usual, 0.99), class = "estrisk_error")
  closed <- quiet_chain_ladder(cells_of("GenIns")[1:4, 1:5])
  expect_error(calibrated_capital(closed), "is certain", class = "estrisk_error_undefined")
  expect_error(
    calibrated_capital(usual, level = 0.9999, estimator = "predictive", draws = 100), "5,000",
    class = "estrisk_error"
  )
  erratic <- quiet_chain_ladder(ragged(c(1, 2, 3), c(1, 3, 4), c(0.001, 900), 5))
  expect_error(calibrated_capital(erratic, draws = 200, seed = 1), "too erratic")
  large <- simulate_triangle(1e9, rep(1 / 150, 150), rep(1, 149), 0.1, seed = 1)
  large <- quiet_chain_ladder(large, development_period = "year")
  expect_error(failure_probability(large), class = "estrisk_error_limit")
})

test_that("too few paths beyond the level give a warning", {
  fit <- fit_chain_ladder(triangles$MW2008)
  expect_warning(
    found <- value_at_risk(fit, c(0.5, 0.999), paths = 200, seed = 1), "0.999",
    class = "estrisk_warning_accuracy"
  )
  expect_identical(is.na(found$mc_se), c(FALSE, TRUE))
})
