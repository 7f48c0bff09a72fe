test_that("the delta method matches analytic gradients", {
  figure <- function(model) {
    c(growth = exp(mean_of(model) / 4), ratio = coef(model)[["sd"]] / mean_of(model))
  }
  table <- as.data.frame(estimation_risk(normal_fit, figure, method = "delta", conf = 0.9))
  expect_named(table, c("figure", "estimate", "bias", "se", "lower", "upper", "mc_se"))
  expect_identical(table$figure, c("growth", "ratio"))
  se <- c(exp(2.5) / 8, sqrt(0.125 / 100 + 0.25 * 25 / 1e4))
  expect_relative(table$se, se, 1e-10)
  expect_relative(table$upper, c(exp(2.5), 0.5) + qnorm(0.95) * se, 1e-10)
  for (fit in list(long_fit, short_fit)) {
    risk <- estimation_risk(fit, coef, method = "delta")
    expect_relative(risk$summary$se, sqrt(diag(vcov(fit))), 1e-9)
  }
})

test_that("normal draws have the fit's mean and covariance in the chosen parametrisation", {
  draws <- as.matrix(without_disagreement(
    estimation_risk(
      long_fit, coef, method = "normal", parametrisation = "natural", draws = 1e5, seed = 1
    )
  ))
  se <- sqrt(diag(vcov(long_fit)))
  expect_near(colMeans(draws), coef(long_fit), 4 * se / sqrt(1e5))
  expect_near(cov(draws), vcov(long_fit), 4 * outer(se, se) * sqrt(2 / 1e5))
})

test_that("the summary is that of the draws", {
  risk <- estimation_risk(
    long_fit, bond_price, c(2, 7),
    method = "bootstrap", conf = 0.8, draws = 999, seed = 1
  )
  draws <- as.matrix(risk)
  expect_identical(colnames(draws), c("maturity 2", "maturity 7"))
  estimate <- bond_price(long_fit, c(2, 7))
  expect_equal(tidy(risk), tolerance = 1e-10, data.frame(
    figure = colnames(draws), estimate = estimate, bias = colMeans(draws) - estimate,
    se = apply(draws, 2, sd), lower = apply(draws, 2, quantile, 0.1),
    upper = apply(draws, 2, quantile, 0.9), mc_se = apply(draws, 2, sd) / sqrt(999),
    row.names = NULL
  ))
})

test_that("a user's figure sees the same draws as the package's", {
  own <- function(model, bonds) scr(model, bonds)
  for (method in c("bootstrap", "normal", "posterior")) {
    run <- function(figure) {
      estimation_risk(long_fit, figure, two_bonds, method = method, draws = 40, seed = 5)
    }
    expect_identical(run(own), run(scr))
  }
})

test_that("more draws extend fewer, across the seams of chunks", {
  count <- ceiling(chunk_numbers / 3) + 10
  many <- as.matrix(
    estimation_risk(long_fit, scr, one_bond, method = "posterior", draws = count, seed = 2)
  )
  model <- as_model(long_fit)
  model$parameters <- draw_posterior(long_fit, 0, count, 2)
  expect_identical(c(many), scr(model, one_bond))
})

test_that("draws on a boundary are kept and counted", {
  risk <- without_disagreement(
    estimation_risk(short_fit, coef, method = "normal", draws = 1e5, seed = 1)
  )
  expect_equal(risk$boundary[[1]], mean(as.matrix(risk)[, "k"] <= 0))
  beta_se <- sqrt(vcov(short_fit, "paper")[1, 1])
  expect_near(risk$boundary[[1]], pnorm((coef(short_fit, "paper")[[1]] - 1) / beta_se), 0.005)
  expect_output(print(risk), "2[23].?\\d?% no mean reversion")
})

test_that("draws without a model are missing, counted and warned of", {
  fit <- fit_vasicek(c(30, 33, 36, 31, 29, 34, 35, 30, 28, 31) / 1000)
  expect_warning(
    risk <- without_disagreement(estimation_risk(fit, scr, one_bond, draws = 2000, seed = 1)),
    class = "estrisk_warning_undefined"
  )
  slopes <- apply(simulate(fit, 2000, seed = 1), 2, function(r) cov(r[-1], r[-10]))
  expect_identical(c(is.na(as.matrix(risk))), slopes <= 0)
  expect_equal(c(risk$undefined[[1]], risk$boundary[[2]]), rep(mean(slopes <= 0), 2))
  expect_output(print(risk), "Draws without a figure")
})

test_that("a warning comes when, and only when, the first-order answer is far off", {
  for (method in c("bootstrap", "normal", "posterior")) {
    run <- function(fit) estimation_risk(fit, scr, one_bond, method = method, seed = 1)
    expect_no_warning(run(long_fit))
    expect_warning(run(short_fit), class = "estrisk_warning_disagreement")
  }
  flat_here <- function(model) (mean_of(model) - 10)^2
  expect_warning(estimation_risk(normal_fit, flat_here, draws = 200, seed = 1), "disagree")
  expect_no_warning(estimation_risk(normal_fit, function(model) 0.1, draws = 200, seed = 1))
})

test_that("a failing figure is reported with its parameters", {
  run <- function(figure) estimation_risk(normal_fit, figure, draws = 200, seed = 1)
  class <- "estrisk_error_figure"
  fussy <- function(model) if (mean_of(model) > 10.5) stop("too {high}") else 1
  expect_refused(run(fussy), "failed at mean = 1[01]\\..*too \\{high\\}", class)
  expect_refused(run(function(model) seq_len(1 + (mean_of(model) > 10.5))), "not 1 number", class)
  expect_refused(run(function(model) "high"), "numeric vector", class)
  expect_refused(run(function(model) NA_real_), "missing value", class)
})

test_that("bad arguments are refused before any work", {
  never <- function(model) stop("The figure was called.")
  expect_refused(
    estimation_risk(long_fit, never, draws = 1e12), "100,000,000", "estrisk_error_limit"
  )
  expect_refused(
    estimation_risk(long_fit, bond_price, 1:30, draws = 1e7), "250,000,000", "estrisk_error_limit"
  )
  for (draws in list(0, 1, 10.5, NA, Inf, "9", c(5, 6))) {
    expect_refused(estimation_risk(long_fit, never, draws = draws), "draws")
  }
  expect_refused(estimation_risk(long_fit, never, conf = 95), "conf")
  expect_refused(estimation_risk(normal_fit, never, method = "bootstrap"), "normal.*delta")
  expect_refused(estimation_risk(long_fit, never, parametrisation = "paper"), "only to")
  expect_refused(estimation_risk(as_model(long_fit), never), "must be a fit")
  expect_refused(estimation_risk(long_fit, 0.05), "must be a function")
  expect_refused(estimation_risk(long_fit), "figure.*missing")
  expect_refused(estimation_risk(long_fit, scr), "bonds.*missing")
  expect_refused(as.matrix(estimation_risk(long_fit, coef, method = "delta")), "no draws")
})

test_that("a covariance matrix that is not positive definite is never repaired", {
  estimates <- list(natural = list(coef = coef(normal_fit), vcov = matrix(c(1, 2, 2, 1), 2)))
  broken <- new_fit(as_model(normal_fit), estimates, "natural", "normal", NULL, 0, 100)
  expect_refused(estimation_risk(broken, mean_of), "positive definite", "estrisk_error_undefined")
  expect_refused(estimation_risk(broken, mean_of, method = "delta"), "no first-order")
})

test_that("results print", {
  expect_snapshot({
    estimation_risk(long_fit, scr, one_bond, method = "delta")
    risk <- estimation_risk(long_fit, scr, one_bond, level = c(0.99, 0.995), seed = 1)
    risk
    prob_understated(risk)
  })
})

test_that("a figure must repeat itself, and must not share an argument that is given", {
  withr::local_seed(1)
  class <- "estrisk_error_figure"
  expect_refused(estimation_risk(normal_fit, function(model) runif(1)), "fixed seed", class)
  expect_refused(estimation_risk(normal_fit, function(model) stop("no")), "fit itself", class)
  expect_refused(estimation_risk(normal_fit, function(model, conf = 0.5) conf, conf = 0.9), "both")
})

test_that("infinite draws are kept and warned of", {
  figure <- function(model) if (mean_of(model) > 11) Inf else mean_of(model)
  expect_warning(
    risk <- without_disagreement(estimation_risk(normal_fit, figure, draws = 500, seed = 1)),
    class = "estrisk_warning_infinite"
  )
  expect_identical(summary(risk)$se, Inf)
})

test_that("coef() and confint() read a risk", {
  risk <- estimation_risk(normal_fit, coef, method = "delta", conf = 0.9)
  expect_equal(coef(risk), c(mean = 10, sd = 5))
  ends <- rbind(mean = stats::qnorm(c("5 %" = 0.05, "95 %" = 0.95), 10, 0.5))
  expect_equal(confint(risk, "mean"), ends)
  expect_identical(rownames(confint(risk)), c("mean", "sd"))
  expect_equal(confint(risk, "mean", level = 0.95)[[2L]], stats::qnorm(0.975, 10, 0.5))
})

test_that("the delta method warns of a figure that is flat only at the estimate", {
  fit <- fit_frequency(c(3, 5, 2, 7, 4, 6))
  delta <- function(figure) estimation_risk(fit, figure, method = "delta")
  for (figure in list(function(m) qpois(0.995, coef(m)), function(m) max(coef(m), 5))) {
    expect_warning(delta(figure), "flat at the estimate", class = "estrisk_warning_method")
  }
  expect_silent(delta(function(m) c(rate = coef(m)[[1L]], constant = 1)))
})
