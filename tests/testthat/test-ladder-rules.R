test_that("awkward triangles agree with the formulas written out", {
  shapes <- awkward_triangles()
  for (name in names(shapes)) {
    fit <- quiet_chain_ladder(shapes[[name]], 3)
    steps <- plain_steps(shapes[[name]])
    table <- tidy(fit, type = "steps")
    expect_relative(table$factor, vapply(steps, `[[`, 1, "f"), 1e-14, name)
    expect_relative(table$sigma, vapply(steps, `[[`, 1, "sigma"), 1e-12, name)
    expect_relative(reserve_se(fit)^2, plain_msep(shapes[[name]], table$psi), 1e-10, name)
    expect_relative(sum(reserve(fit, by = "origin")), reserve(fit), 1e-13, name)
  }
})

test_that("awkward triangles agree with a simulation of their future", {
  withr::local_seed(1)
  shapes <- awkward_triangles()
  for (name in names(shapes)) {
    fixed <- quiet_chain_ladder(shapes[[name]], NULL)
    plain <- plain_outstanding(shapes[[name]], 20000)
    for (horizon in names(plain)) {
      expect_moments(plain[[horizon]], reserve(fixed), reserve_se(fixed, horizon)^2, name)
    }
    fit <- quiet_chain_ladder(shapes[[name]], 3)
    ours <- simulate(fit, 1e5, seed = 1, type = "one_year")
    expect_moments(ours, reserve(fit), reserve_se(fit)^2, name)
  }
})

test_that("a rule warns only where it changes the model", {
  shapes <- awkward_triangles()
  for (name in c("tall", "wide", "same_age", "corner", "recovery")) {
    expect_silent(fit_chain_ladder(shapes[[name]]))
  }
  expect_rule <- function(cells, pattern) {
    messages <- character()
    withCallingHandlers(fit_chain_ladder(cells, 1), estrisk_warning_triangle = function(warning) {
      messages <<- c(messages, gsub("\\s+", " ", conditionMessage(warning)))
      invokeRestart("muffleWarning")
    })
    expect_match(messages, pattern, all = FALSE)
  }
  expect_rule(shapes$gap, "origin \"4\", development \"2\" \\(and 1 more\\) is missing")
  expect_rule(shapes$late_start, "origin \"3\", development \"1\".*not positive")
  expect_rule(shapes$empty_year, "its reserve is 0")
  expect_rule(shapes$new_book, "\"9-10\" have no link ratio")
  expect_rule(shapes$settled, "\"7-8\".*taken as certain")
  expect_rule(cells_of("GenIns")[1:4, 1:5], "Every origin")
  expect_rule(ragged(c(10, 20, 22), c(11, 23), 12), "\"2-3\" has one link ratio")
})

test_that("an amount that cannot be projected is named", {
  refused <- function(cells, pattern) {
    expect_refused(fit_chain_ladder(cells), pattern, "estrisk_error_triangle")
  }
  refused(ragged(c(5, 8, 9), c(4, 7), -2), "origin \"3\", development \"1\" is negative")
  refused(ragged(c(0, 0, 0), c(0, 0), 3), "no link ratio")
  refused(ragged(c(0, 8, 9), c(0, 7), 3), "origin \"3\", development \"1\".*too few")
  refused(ragged(c(5, 8), 4), "origin \"2\", development \"1\".*too few")
  expect_equal(reserve(quiet_chain_ladder(ragged(c(0, 8, 9), c(0, 4, 6), c(0, 4), 0))), 1)
})

test_that("a triangle with no variance has no risk", {
  cells <- outer(c(3, 7, 11, 13) / 10, c(1, 1.7, 1.9, 2))
  fit <- quiet_chain_ladder(replace(cells, row(cells) + col(cells) > 5, NA))
  expect_identical(fit$status, "certain step")
  expect_identical(all_errors(fit), numeric(4))
  for (method in c("posterior", "bootstrap", "delta")) {
    risk <- estimation_risk(fit, reserve, method = method, draws = 10, seed = 1)
    expect_near(risk$summary$se, 0, 1e-14, method)
  }
  expect_equal(expected_shortfall(fit, 0.99, "lognormal"), reserve(fit))
  expect_false(anyNA(summary(fit)$correlation))
  expect_refused(autoplot(fit, "posterior"), "no posterior")
})

test_that("an infinite msep comes with the bound that makes it finite", {
  expect_warning(
    fit <- fit_chain_ladder(triangles$RAA), "up to 2.653",
    class = "estrisk_warning_infinite"
  )
  expect_identical(all_errors(fit)[1:2], c(Inf, Inf))
  expect_false(anyNA(tidy(fit, type = "origins")))
  expect_output(print(fit), "below 2.65382")
  expect_true(is.finite(reserve_se(expect_silent(fit_chain_ladder(triangles$RAA, 2.653)))))
  expect_refused(value_at_risk(fit, 0.99, "lognormal"), "No lognormal", "estrisk_error_undefined")
  expect_identical(expected_shortfall(fit, 0.99, paths = 1e4, seed = 1)$mc_se, Inf)
  # Nothing is left to take the step at fault.
  expect_true(is.finite(reserve_se(expect_silent(fit_chain_ladder(cells_of("RAA")[-10, ])))))
})

test_that("random sparse triangles give figures or a classed error", {
  withr::local_seed(2)
  for (run in 1:40) {
    paid <- matrix(round(rexp(36, 0.1) * sample(c(0, 1, -0.2), 36, TRUE, c(4, 6, 1))), 6)
    paid[row(paid) + col(paid) > 7] <- NA
    fit <- tryCatch(
      quiet_chain_ladder(paid, cumulative = FALSE),
      estrisk_error_triangle = function(error) NULL
    )
    if (!is.null(fit)) {
      outcomes <- simulate(fit, 100, seed = run, type = "one_year")
      expect_false(anyNA(c(all_errors(fit), outcomes, conditional_variances(fit, 100, run))))
    }
  }
})
