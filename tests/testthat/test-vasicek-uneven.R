# Months with holes, and dates with no pattern.
gapped <- fed_yields[setdiff(1:320, c(7, 30:41, 100, 102, 200:202)), c("date", "m3")]
scattered <- withr::with_seed(1, {
  date <- as.Date("1990-01-01") + cumsum(sample(5:90, 120L, replace = TRUE))
  years <- diff(as.double(date)) / 365.25
  step <- function(r, d) 0.04 + (r - 0.04) * exp(-0.8 * d) + rnorm(1, 0, 0.01 * sqrt(d))
  data.frame(date, rate = Reduce(step, years, 0.05, accumulate = TRUE))
})
years_between <- list(
  diff(match(gapped$date, fed_yields$date)) / 12, diff(as.double(scattered$date)) / 365.25
)
uneven_fits <- lapply(list(gapped, scattered), fit_vasicek)

plain_scores <- function(p, rates, years) {
  mean <- p[[2]] + (rates[-length(rates)] - p[[2]]) * exp(-p[[1]] * years)
  sd <- p[[3]] * sqrt((1 - exp(-2 * p[[1]] * years)) / (2 * p[[1]]))
  list(z = (rates[-1] - mean) / sd, log_lik = sum(dnorm(rates[-1], mean, sd, log = TRUE)))
}

test_that("the fit is the maximum of the exact likelihood, and its covariance the curvature", {
  for (i in 1:2) {
    fit <- uneven_fits[[i]]
    plain <- function(p) plain_scores(p, fit$data$values, years_between[[i]])
    expect_equal(c(logLik(fit)), plain(coef(fit))$log_lik, tolerance = 1e-11)
    expect_equal(residuals(fit), plain(coef(fit))$z, tolerance = 1e-9)
    se <- sqrt(diag(vcov(fit)))
    loss <- function(u) -plain(coef(fit) + se * u)$log_lik
    found <- optim(c(1, -1, 1), loss, method = "BFGS", control = list(reltol = 1e-14))
    expect_near(found$par, 0, 1e-4)
    expect_near(solve(optimHess(numeric(3), loss)), vcov(fit) / outer(se, se), 1e-4)
  }
})

test_that("steps that are all but equal give the fit of equal ones", {
  even <- vasicek_regression_cpp(long_rates)
  nearly <- vasicek_regression_cpp(long_rates, 1 + c(1e-12, numeric(318)))
  expect_equal(nearly, even, tolerance = 1e-7)
  explosive <- 0.02 * 1.01^(1:60) + sin(1:60) / 1e4
  expect_warning(fit <- fit_vasicek(ts(explosive, 1990, frequency = 12)), "mean reversion")
  expect_equal(vasicek_regression_cpp(explosive, rep(2, 59))$beta^2, coef(fit, "regression")[[2]])
})

test_that("the bootstrap refits the histories that simulate() gives, on the data's own dates", {
  for (fit in uneven_fits) {
    paths <- simulate(fit, 11, seed = 5)
    refits <- apply(paths, 2, function(rate) {
      coef(suppressWarnings(fit_vasicek(data.frame(date = fit$data$time, rate), percent = FALSE)))
    })
    risk <- estimation_risk(fit, coef, method = "bootstrap", draws = 11, seed = 5)
    expect_relative(as.matrix(risk), t(refits), 1e-7)
  }
  paths <- simulate(uneven_fits[[1]], 2000, seed = 1)
  z <- apply(paths, 2, function(rates) {
    plain_scores(coef(uneven_fits[[1]]), rates, years_between[[1]])$z
  })
  expect_moments(z[which.max(years_between[[1]]), ], 0, 1)
})

test_that("each refit is studentised by its own covariance", {
  fit <- uneven_fits[[2]]
  drawn <- family_of(fit)$draw_studentised(fit, 0, 3, seed = 5, step = 1e-6)
  squares <- lapply(drawn$moved, function(moved) ((moved - drawn$parameters) / 1e-6)^2)
  own <- apply(simulate(fit, 3, seed = 5), 2, function(rate) {
    diag(vcov(fit_vasicek(data.frame(date = fit$data$time, rate))))[c("k", "sigma")]
  })
  expect_relative(Reduce(`+`, squares)[, c("k", "sigma")], t(own), 1e-4)
})

test_that("the posterior is the likelihood over sigma1, by importance sampling", {
  withr::local_seed(1)
  fit <- uneven_fits[[2]]
  z <- matrix(rt(3e4, 5), ncol = 3)
  lines <- sweep(z %*% chol(vcov(fit, "regression")), 2, coef(fit, "regression"), "+")
  usable <- lines[, 2] > 0 & lines[, 3] > 0
  k <- -log(lines[usable, 2]) / fit$data$dt
  sets <- cbind(k, lines[usable, 1] / (1 - lines[usable, 2]))
  sets <- cbind(sets, lines[usable, 3] * sqrt(2 * k / (1 - lines[usable, 2]^2)))
  logs <- apply(sets, 1, function(p) plain_scores(p, scattered$rate, years_between[[2]])$log_lik) -
    log(lines[usable, 3]) - rowSums(dt(z[usable, ], 5, log = TRUE))
  weights <- exp(logs - max(logs)) / sum(exp(logs - max(logs)))
  drawn <- as.matrix(without_disagreement(
    estimation_risk(fit, coef, method = "posterior", draws = 1e5, seed = 1)
  ))
  for (j in 1:3) {
    for (p in c(0.05, 0.5, 0.95)) {
      below <- sets[, j] < quantile(drawn[, j], p)
      expect_near(sum(weights * below), p, 4 * sqrt(sum(weights^2 * (below - p)^2) + p / 1e5))
    }
  }
})

test_that("every method and capital is close to that of the whole series", {
  bonds <- zero_bonds(10, 0.678)
  holed <- fit_vasicek(fed_yields[setdiff(1:320, 150), c("date", "m3")])
  for (method in c(list(NULL), holed$methods)) {
    interval <- function(fit) {
      confint(without_disagreement(estimation_risk(fit, scr, bonds, method = method, seed = 1)))
    }
    expect_relative(interval(holed), interval(long_fit), 0.05, method)
  }
  for (estimator in c("bootstrap", "predictive")) {
    found <- lapply(list(holed, long_fit), function(fit) {
      as.data.frame(suppressWarnings(
        calibrated_capital(fit, bonds, estimator = estimator, draws = 2e4, paths = 200, seed = 1)
      ))
    })
    expect_relative(found[[1]]$estimate, found[[2]]$estimate, 0.03, estimator)
    expect_near(found[[1]]$attained, found[[2]]$attained, 5 * found[[2]]$attained_mc_se)
  }
})

test_that("uneven draws do not depend on the threads", {
  draw <- function(threads, method) {
    withr::local_options(estrisk.threads = threads)
    as.matrix(without_disagreement(
      estimation_risk(uneven_fits[[1]], coef, method = method, draws = 3001, seed = 2)
    ))
  }
  for (method in c("bootstrap", "posterior")) expect_identical(draw(1, method), draw(2, method))
})

test_that("uneven rates without an estimate are refused", {
  on_dates <- function(rate) data.frame(date = gapped$date[1:40], rate)
  expect_refused(fit_vasicek(on_dates(0.03)), "constant", "estrisk_error_fit")
  jumping <- 0.03 + (-1)^(1:40) * (10 + sin(1:40)) / 1000
  expect_refused(fit_vasicek(on_dates(jumping)), "beta", "estrisk_error_fit")
})
