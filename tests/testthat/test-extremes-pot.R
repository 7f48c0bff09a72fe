# The highest likelihood on a dense grid of shape / scale, and at the uniform law.
grid_maximum <- function(y) {
  ratio <- expm1(seq(-14.001, 30, by = 0.02))
  shape <- colMeans(log1p(outer(y / max(y), ratio)))
  usable <- shape >= -1
  length(y) * (max(0, -log(shape / ratio)[usable] - shape[usable] - 1) - log(max(y)))
}

random_excesses <- function() {
  size <- sample(c(3:12, 30, 100), 1)
  if (runif(1) < 0.3) {
    return(10^sample(0:6, size, TRUE, runif(7)^4) * runif(size, 0.5, 1))
  }
  c(simulate(loss_model("gpd", 1, runif(1, -1.2, 2)), size))
}

test_that("the likelihood is never below that of a dense grid", {
  withr::local_seed(1)
  gaps <- replicate(600, {
    y <- random_excesses()
    fit <- without_boundary(fit_pot(y, 0))
    plain <- plain_gp_log_lik(y, coef(fit)[[1]], coef(fit)[[2]])
    c(logLik(fit) - grid_maximum(y), if (coef(fit)[[2]] > -1) logLik(fit) - plain else 0)
  })
  expect_gte(min(gaps[1, ]), -1e-9)
  expect_near(gaps[2, ], 0, 1e-8)
})

test_that("a change of unit changes nothing but the scale", {
  withr::local_seed(2)
  for (i in 1:40) {
    y <- random_excesses()
    unit <- 10^c(-9, 12, runif(1, -9, 12))[i %% 3 + 1]
    fit <- without_boundary(fit_pot(y, 0))
    scaled <- without_boundary(fit_pot(unit * y, 0))
    expect_equal(coef(scaled) / c(unit, 1), coef(fit), tolerance = 1e-8)
    expect_equal(standard_errors(scaled) / c(unit, 1), standard_errors(fit), tolerance = 1e-7)
  }
})

test_that("a large fit recovers the truth, identically on any number of threads", {
  x <- simulate(pot_model(5, 2, 0.25), 2e5, seed = 1)
  on_threads <- function(threads) {
    withr::with_options(list(estrisk.threads = threads), fit_pot(x, 5))
  }
  expect_identical(on_threads(1), on_threads(2))
  expect_near(coef(on_threads(2)), c(2, 0.25), 4 * standard_errors(on_threads(2)))
})

test_that("covariates give the maximum and its information, in any unit", {
  withr::local_seed(3)
  data <- data.frame(t = runif(300, 1990, 2020), group = gl(3, 100))
  design <- model.matrix(~ t + group, data)
  y <- c(simulate(loss_model("gpd", exp(c(design %*% c(-40, 0.02, 0.5, -0.5))), 0.2), 300))
  fit <- fit_pot(y, 0, scale = ~ t + group, data = data)
  log_lik <- function(p) plain_gp_log_lik(y, exp(c(design %*% p[1:4])), p[5])
  expect_near(logLik(fit), c(log_lik(coef(fit))), 1e-9)
  expect_lte(plain_maximum(log_lik, t(coef(fit) * 1.0001)), logLik(fit) + 1e-9)
  expect_near(plain_correlation(fit, log_lik), diag(5), 1e-4)
  expect_near(logLik(fit_pot(y, 0, scale = ~ I(t * 1e9) + group, data = data)), logLik(fit), 1e-9)

  new <- data.frame(t = 2025, group = "2")
  law <- loss_model("gpd", exp(sum(coef(fit)[1:4] * c(1, 2025, 1, 0))), coef(fit)[[5]])
  expect_equal(value_at_risk(fit, 0.99, newdata = new), value_at_risk(law, 0.99))
  group <- "1"
  expect_refused(value_at_risk(fit, 0.99, newdata = new["t"]), "group")
  expect_refused(value_at_risk(fit, 0.99), "newdata.*t.*group")
  expect_refused(value_at_risk(fit, 0.99, newdata = transform(new, group = "9")), "new level")
})

test_that("with covariates, the edge at shape -1 is found", {
  data <- data.frame(group = gl(2, 10))
  expect_warning(
    fit <- fit_pot(c(1:10, 3 * 1:10), 0, scale = ~group, data = data),
    class = "estrisk_warning_boundary"
  )
  expect_near(coef(fit), c(log(10), log(3), -1), 1e-8)
})

test_that("the bootstrap refits what simulate() gives, keeps boundary fits and draws the rate", {
  fit <- fit_pot(c(rep(0, 50), 5 + c(1, 2, 3, 5, 9, 18, 50, 4, 7, 0.5)), 5, years = 2)
  risk <- without_disagreement(
    estimation_risk(fit, coef, method = "bootstrap", draws = 200, seed = 1)
  )
  refits <- apply(
    simulate(fit, 200, seed = 1), 2, function(x) coef(without_boundary(fit_pot(x, 5)))
  )
  expect_near(as.matrix(risk), t(refits), 1e-7 * (1 + abs(t(refits))))
  expect_equal(risk$boundary[[1]], mean(refits["shape", ] == -1))
  expect_gt(risk$boundary[[1]], 0.02)
  rate <- as.matrix(estimation_risk(fit, exceedance_rate, 5, method = "bootstrap", seed = 1))
  expect_near(c(mean(2 * rate), var(2 * rate)), 10, c(0.13, 0.6))
  expect_identical(draw_bootstrap(fit, 7, 3, 1), draw_bootstrap(fit, 0, 10, 1)[8:10, ])
})

test_that("the error in the share of exceedances is counted unless it is fixed", {
  se <- function(...) {
    estimation_risk(
      fit_pot(danish_fire$loss, 20, ...), value_at_risk, 0.99, method = "delta"
    )$summary$se
  }
  expect_near(c(se(exceedances = "fixed"), se()), c(1.57, 2.75), 0.005)
})

test_that("return levels, largest losses, rates and mean excesses agree", {
  fit <- fit_pot(rainfall, 30, years = length(rainfall) / 365)
  expect_near(c(largest_loss(fit, 0.01), return_level(fit, 100)), c(106.22, 106.33), 0.005)
  expect_relative(exceedance_rate(fit, return_level(fit, c(1, 50))), 1 / c(1, 50), 1e-12)
  p <- as.list(coef(fit))
  expect_equal(mean(fit, above = 60) - 60, (p$scale + 30 * p$shape) / (1 - p$shape))
  expect_equal(value_at_risk(fit, 1 - 152 / 17531), 30)
  expect_output(print(fit), "4 at the\\s+threshold count as\\s+below")
})

test_that("nothing is said about losses below the threshold", {
  fit <- fit_pot(danish_fire$loss, 10, years = 11)
  class <- "estrisk_error_undefined"
  expect_refused(value_at_risk(fit, 0.9), "levels from 0.9497", class)
  expect_refused(expected_shortfall(fit, 0.9), "below the threshold", class)
  expect_refused(mean(fit), "below the threshold", class)
  expect_refused(cdf(fit, 5), "below the threshold", class)
  expect_refused(limited_mean(fit, 50), "below the threshold", class)
  expect_refused(mean(fit, above = 5), "below the threshold", class)
  expect_refused(exceedance_rate(fit, 5), "below the threshold", class)
  expect_refused(return_level(fit, 0.05), "longer period", class)
})

test_that("bad losses and covariates are refused", {
  x <- danish_fire$loss
  expect_refused(fit_pot(replace(x, 7, Inf), 10), "finite.*position 7")
  expect_refused(fit_pot(replace(x, 7, Inf), 10), "finite.*position 7")
  expect_refused(fit_pot(format(x), 10), "numeric")
  expect_refused(fit_pot(cbind(x, x), 10), "2 columns")
  expect_refused(fit_pot(x), "threshold.*missing")
  expect_refused(fit_pot(x, 300), "largest is 263", "estrisk_error_fit")
  expect_refused(fit_pot(x, 150), "at least 3 excesses, not 2", "estrisk_error_fit")
  expect_refused(return_level(fit_pot(x, 10), 100), "years")
  expect_refused(return_level(loss_model("gamma", 1, 1), 100), "model of extremes")
  trend <- function(formula, data = danish_fire) fit_pot(x, 10, scale = formula, data = data)
  expect_refused(trend(~date, danish_fire[1:50, ]), "50 rows.*2167")
  expect_refused(trend(~ not_there), "not_there")
  expect_refused(trend(~date, within(danish_fire, date[3] <- .Date(Inf))), "row 3")
  expect_identical(trend(~ (1)), fit_pot(x, 10))
  expect_refused(trend(~ date - 1), "intercept")
  expect_refused(trend(loss ~ date), "one-sided")
  expect_refused(trend(~ I(loss > 5)), "constant or aliased", "estrisk_error_fit")
})

test_that("a value too far out for the arithmetic is refused, and not fitted wrongly", {
  x <- c(qexp(ppoints(60)), 1e200)
  expect_refused(fit_pot(x, 0), "too wide", "estrisk_error_limit")
  expect_refused(fit_severity(x, "gpd"), "too wide", "estrisk_error_limit")
  expect_refused(fit_gev(c(port_pirie$level, 1e308)), "too wide", "estrisk_error_limit")
})
