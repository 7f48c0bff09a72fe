# The model under so many draws at once.
under_draws <- function(fit, count = 12) {
  model <- as_model(fit)
  model$parameters <- parameter_sampler(fit, fit$methods[[1L]], NULL, 1)(0, count)
  model$is_draw <- TRUE
  model
}

drawn_figure <- function(model, figure, level, ...) figure(model, level, ..., seed = 1)$estimate

# Within a share of the spread between draws.
expect_drawn <- function(found, truth, share) expect_near(found, truth, share * stats::sd(truth))

storms <- function(family, unit = 1) fit_severity(unit * hurricanes$loss, family)
counts <- fit_frequency(hurricane_counts())
ladder <- fit_chain_ladder(triangles$MW2008)

test_that("the draws of correlated normal risks have the figures of their normal sum", {
  sample <- function(seed) c(simulate(loss_model("normal", 10 * seed, seed), 30, seed = seed))
  risks <- list(a = fit_severity(sample(1), "normal"), b = fit_severity(sample(2), "normal"))
  model <- under_draws(company_model(c(risks, list(c = loss_model("normal", 5, 1))), -0.3))
  sds <- cbind(sapply(parts_of(model)[1:2], function(part) sqrt(variance(part))), 1)
  sd <- sqrt(rowSums(sds %*% model$copula * sds))
  levels <- rep(c(0.5, 0.9999), each = 12L)
  expect_drawn(
    drawn_figure(model, value_at_risk, unique(levels)), mean(model) + sd * qnorm(levels), 1e-3
  )
  shortfall <- sd * dnorm(qnorm(0.99)) / 0.01
  expect_drawn(drawn_figure(model, expected_shortfall, 0.99), mean(model) + shortfall, 1e-3)
  expect_drawn(scr(model, seed = 1)$estimate, shortfall, 1e-3)
  expect_drawn(scr(model, 40, 3, seed = 1)$estimate, mean(model) + shortfall - 37, 1e-3)
})

test_that("the draws of a lone risk change as its own figures do, whatever its law", {
  tails <- fit_severity((1 - ppoints(40))^(-1 / 2.5) - 1, "lomax")
  risks <- list(
    storms("lognormal"), storms("gamma"), storms("weibull"), tails,
    compound_model(counts, storms("lognormal")), compound_model(counts, tails, limit = 2),
    compound_model(counts, storms("gamma"), exposure = 1000)
  )
  for (risk in risks) {
    company <- company_model(list(risk))
    model <- under_draws(company)
    for (figure in list(value_at_risk, expected_shortfall)) {
      estimate <- suppressWarnings(drawn_figure(company, figure, 0.99))
      expect_drawn(
        drawn_figure(model, figure, 0.99) - estimate,
        figure(parts_of(model)[[1L]], 0.99) - figure(risk, 0.99), 0.005
      )
    }
  }
})

test_that("the draws of mixed risks have the figures of full runs, on each instruction set", {
  risks <- list(
    reserve = ladder, premium = lognormal(14, 0.1), wind = storms("weibull", 5e3),
    hail = compound_model(counts, storms("gamma", 5e3)), fire = loss_model("pareto", 3e4, 3)
  )
  for (form in c("marginalised", "conditional")) {
    model <- under_draws(company_model(risks, 0.3, "copula", form), 4)
    for (shortfall in c(FALSE, TRUE)) {
      full <- figures_in_full(model, 0.995, shortfall, 1)
      for (simd in engine_info()$simd_available) {
        found <- withr::with_options(
          list(estrisk.simd = simd), figures_of_draws(model, 0.995, shortfall, 1)
        )
        expect_drawn(found[, 1L], full[, 1L], 0.01)
        expect_equal(found[, -(1:2)], full[, -(1:2)])
      }
    }
  }
})

test_that("a draw's figure depends on neither its neighbours, the threads nor the last call", {
  company <- company_model(list(ladder, compound_model(counts, storms("gamma", 1e4))), 0.2)
  model <- under_draws(company, 40)
  together <- drawn_figure(model, expected_shortfall, 0.99)
  forget_anchors(company)
  model$parameters <- model$parameters[c(33L, 7L), ]
  withr::local_options(estrisk.threads = 1L)
  expect_identical(drawn_figure(model, expected_shortfall, 0.99), together[c(33L, 7L)])
  risk <- estimation_risk(company, expected_shortfall, 0.99, draws = 8, seed = 1)
  expect_identical(c(as.matrix(risk)), together[1:8])
})

test_that("draws with no model, no mean or no spread have the figures of full runs", {
  heavy <- fit_severity((1 - ppoints(30))^(-1 / 1.05) - 1, "lomax")
  rare <- compound_model(fit_frequency(c(0, 0, 1, 0)), storms("gamma"))
  model <- under_draws(company_model(list(heavy, rare, lognormal(0, 1))), 10)
  model$parameters[2L, ] <- NaN
  expect_true(all(c(0, Inf) %in% sapply(parts_of(model), mean)))
  for (shortfall in c(FALSE, TRUE)) {
    full <- figures_in_full(model, 0.99, shortfall, 1)[, 1L]
    found <- figures_of_draws(model, 0.99, shortfall, 1)[, 1L]
    finite <- is.finite(full)
    expect_identical(found[!finite], full[!finite])
    expect_relative(found[finite], full[finite], 0.005)
  }
})

test_that("another estimator makes a full run of each draw", {
  model <- under_draws(company_model(list(ladder, lognormal(14, 0.1)), 0.4), 2)
  found <- drawn_figure(model, value_at_risk, 0.9, estimator = "plain", paths = 1000)
  model$parameters <- model$parameters[2L, , drop = FALSE]
  full <- allocate_capital(model, 0.9, "plain", 1000, seed = 1)
  expect_identical(found[[2L]], value_at_risk(full)$estimate)
})
