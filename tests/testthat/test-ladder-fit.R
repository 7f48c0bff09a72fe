fit <- fit_chain_ladder(triangles$GenIns)

test_that("quadrature agrees with eq. 38, also beside the pole and on a sharp peak", {
  withr::local_seed(1)
  from <- runif(300, 50, 150)
  many <- unname(cbind(from, rgamma(300, from, 0.5)))
  critical <- glance(quiet_chain_ladder(triangles$RAA))$critical_bound
  cases <- list(
    list(cells_of("RAA"), 0.99999 * critical, 1), list(cells_of("RAA"), 0.3, 2),
    list(cells_of("RAA"), 5, 3), list(cells_of("GenIns"), 50, 8), list(many, 2, 1)
  )
  for (case in cases) {
    step <- plain_steps(case[[1]])[[case[[3]]]]
    ours <- tidy(quiet_chain_ladder(case[[1]], case[[2]]), type = "steps")[case[[3]], ]
    psi <- plain_posterior_mean(step, case[[2]], function(s) s^2 / (sum(step$x) - s^2))
    expect_relative(ours$psi, psi, 1e-9)
    expect_relative(ours$posterior_mean, plain_posterior_mean(step, case[[2]], identity), 1e-9)
  }
})

test_that("the grid of the draws has the means of the quadrature", {
  quantiles <- sigma_quantiles_cpp(fit$triangle, 5, midpoints(2e5))
  expect_relative(colMeans(quantiles), fit$steps$posterior_sigma, 1e-5)
})

test_that("the log-likelihood is that of the gamma law", {
  terms <- vapply(plain_steps(cells_of("GenIns")), function(step) {
    sum(dgamma(step$y, step$x / step$sigma^2, scale = step$f * step$sigma^2, log = TRUE))
  }, 1)
  expect_relative(logLik(fit), sum(terms), 1e-12)
  expect_identical(c(glance(fit)$df, nobs(fit)), c(17, 45))
})

test_that("the parts of the plug-in errors are those of the literature", {
  steps <- fit$steps
  second <- tidy(fit, type = "origins", sigma = "plugin")[2, ]
  expect_relative(second$process_se^2, second$ultimate^2 * steps$sigma[9]^2 / second$latest, 1e-12)
  mack <- tidy(fit, type = "origins", horizon = "ultimate", sigma = "plugin")
  expect_relative(mack$process_se[[11]]^2, sum(mack$process_se[-11]^2), 1e-12)
  risk <- estimation_risk(fit, reserve, by = "origin", method = "delta")
  expect_relative(risk$summary$se, mack$parameter_se[-11], 1e-9)
  expect_identical(risk$summary$figure, mack$origin[-11])
})

test_that("posterior draws have the exact moments", {
  risk <- without_disagreement(estimation_risk(fit, reserve, draws = 1e5, seed = 1))
  exact <- tidy(fit, type = "origins", horizon = "ultimate")$parameter_se[[11]]
  expect_identical(risk$method, "posterior")
  expect_moments(c(as.matrix(risk)), reserve(fit), exact^2)

  variances <- conditional_variances(fit, 1e5, 1)
  expect_near(mean(variances), reserve_se(fit)^2, 4 * sd(variances) / sqrt(1e5))
  model <- as_model(fit)
  expect_equal(one_year_moments(model), list(mean = reserve(fit), variance = reserve_se(fit)^2))
  model$parameters <- draw_posterior(fit, 0, 20, 1)
  model$parameters[, 1:9] <- rep(coef(fit), each = 20)
  expect_relative(one_year_moments(model)$variance, variances[1:20], 1e-12)

  fixed <- fit_chain_ladder(triangles$GenIns, NULL)
  expect_relative(conditional_variances(fixed, 3, 1), rep(reserve_se(fixed)^2, 3), 1e-12)
})

test_that("the bootstrap refits the simulated triangles", {
  for (cells in awkward_triangles()[c("gap", "settled", "new_book")]) {
    own <- quiet_chain_ladder(cells)
    drawn <- simulate(own, 12, seed = 3)[[12]]
    expect_identical(is.na(c(drawn)), is.na(c(cells)))
    expect_equal(draw_bootstrap(own, 11, 1, 3), quiet_chain_ladder(drawn)$parameters)
  }
  first <- draw_bootstrap(fit, 0, 4000, 1)[, 1]
  expect_moments(first, coef(fit)[[1]], vcov(fit)[1, 1])
})

test_that("Metropolis-Hastings agrees with quadrature within its error", {
  chains <- fit_chain_ladder(triangles$GenIns, estimator = "metropolis", seed = 1)
  table <- tidy(chains, type = "steps")
  expect_near(table$psi, fit$steps$psi, 4 * table$psi_mc_se)
  expect_true(all(table$ess > 300 & table$acceptance > 0.1))
  se <- reserve_se(chains)
  expect_near(se, reserve_se(fit), 4 * attr(se, "mc_se"))
  expect_output(print(chains), "Monte Carlo")
  expect_s3_class(ggplot2::ggplot_build(autoplot(chains, "posterior", 1:2)), "ggplot_built")
  expect_identical(
    reserve_se(quiet_chain_ladder(triangles$RAA, estimator = "metropolis", seed = 1))[[1]], Inf
  )
  short <- cells_of("MW2008")[, 1:3]
  expect_warning(
    fit_chain_ladder(short, 200, estimator = "metropolis", draws = 100, seed = 1),
    class = "estrisk_warning_mixing"
  )
})

test_that("figures follow the currency unit, and ignore the order of rows and the threads", {
  withr::local_seed(3)
  draws <- function(fit) {
    c(
      simulate(fit, 3000, seed = 1, type = "one_year"), sqrt(conditional_variances(fit, 3000, 1)),
      as.matrix(estimation_risk(fit, reserve, method = "bootstrap", draws = 50, seed = 1))
    )
  }
  for (cells in awkward_triangles()[c("same_age", "gap", "late_start", "settled")]) {
    own <- quiet_chain_ladder(cells)
    unit <- 10^runif(1, -12, 12)
    scaled <- quiet_chain_ladder(unit * cells)
    expect_relative(all_errors(scaled), unit * all_errors(own), 1e-11)
    expect_relative(draws(scaled), unit * draws(own), 1e-9)
    expect_relative(all_errors(quiet_chain_ladder(cells[sample(10), ])), all_errors(own), 1e-11)
    expect_identical(withr::with_options(list(estrisk.threads = 1), draws(own)), draws(own))
    portable <- withr::with_options(list(estrisk.simd = "portable"), draws(own))
    expect_relative(portable, draws(own), 1e-10)
  }
  expect_identical(draw_posterior(fit, 5, 3, 1), draw_posterior(fit, 0, 8, 1)[6:8, ])
})

test_that("the lognormal match and the simulation give the one-year risk", {
  sdlog <- sqrt(log1p((reserve_se(fit) / reserve(fit))^2))
  quantile <- function(p) qlnorm(p, log(reserve(fit)) - sdlog^2 / 2, sdlog)
  expect_relative(value_at_risk(fit, c(0.5, 0.99), "lognormal"), quantile(c(0.5, 0.99)), 1e-12)
  tail <- integrate(quantile, 0.99, 1, rel.tol = 1e-10)$value / 0.01
  expect_relative(expected_shortfall(fit, 0.99, "lognormal"), tail, 1e-8)

  outcomes <- simulate(fit, 1e4, seed = 1, type = "one_year")
  for (figure in list(value_at_risk, expected_shortfall)) {
    runs <- do.call(rbind, lapply(1:40, function(s) figure(fit, 0.95, paths = 1e4, seed = s)))
    expect_near(runs$estimate[[1]], figure(outcomes, 0.95), 0.1 * runs$mc_se[[1]])
    expect_relative(sd(runs$estimate), mean(runs$mc_se), 4 / sqrt(2 * 39))
  }
  risk <- estimation_risk(fit, value_at_risk, c(0.9, 0.99), "lognormal", method = "delta")
  expect_identical(risk$summary$figure, c("90%", "99%"))
  expect_refused(estimation_risk(fit, value_at_risk, 0.99), "lognormal")
})

test_that("the generator meets its reserve exactly when nothing is random", {
  cells <- simulate_triangle(100, c(0.5, 0.3, 0.2, 0), c(0, 0), 0, seed = 1)
  expect_identical(dim(cells), c(10L, 3L))
  expect_equal(reserve(quiet_chain_ladder(cells)), 100)
  expect_equal(cells[1, 1] / cells[2, 1], 1.02)
  expect_refused(simulate_triangle(100, c(0.5, 0.8, 1), c(1, 1), 0.1), "not the cumulative")
  expect_refused(simulate_triangle(100, c(0.5, 0.5), c(1, 1), 0.1), "has 1 step")
  expect_refused(simulate_triangle(100, c(0, 1), 1, 0.1), "first period")
})

test_that("the usual generics work, and bad arguments are refused", {
  expect_output(print(fit), "up to 5 times.*total +34,358,090")
  expect_output(print(summary(fit)), "f9")
  expect_identical(dim(confint(fit, method = "posterior", draws = 50, seed = 1)), c(9L, 2L))
  for (type in c("development", "posterior", "qq")) {
    expect_s3_class(ggplot2::ggplot_build(autoplot(fit, type, paths = 1000)), "ggplot_built")
  }
  expect_refused(fit_chain_ladder(triangles$RAA, 0), "from 0.001")
  expect_refused(fit_chain_ladder(triangles$RAA, Inf), "finite")
  expect_refused(fit_chain_ladder(triangles$RAA, seed = 1), "apply only")
  expect_refused(fit_chain_ladder(triangles$RAA, NULL, estimator = "metropolis"), "no posterior")
  expect_refused(reserve(1), "a model with a reserve")
  expect_refused(reserve_se(triangles$RAA), "fit_chain_ladder")
  expect_refused(reserve_se(fit, "year"), "one_year")
  expect_refused(tidy(fit, "steps"), "Name the table")
  expect_refused(autoplot(fit, "posterior", steps = 10), "uncertain step")
})
