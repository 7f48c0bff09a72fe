counts <- fit_frequency(c(4, 7, 3, 6, 5))
uneven <- fit_frequency(c(4, 15, 9, 20, 6, 11, 3, 12), family = "negative_binomial")
losses <- qlnorm(ppoints(40), 0, 0.8)
lognormal <- fit_severity(losses, "lognormal")

capital_of <- function(fit, ..., draws = 100) {
  as.double(calibrated_capital(fit, ..., draws = draws, paths = 0, seed = 1))
}

# The failure probability of a capital, averaged over a plain grid of severities.
grid_failure <- function(capital, severities, log_weight) {
  weight <- exp(log_weight - max(log_weight))
  sum(weight * cdf(severities, capital, lower_tail = FALSE)) / sum(weight)
}

test_that("the plug-in's failure probability is that of a plain loop over the same histories", {
  build <- function(...) compound_model(..., contagion = 0.1, limit = 6, deductible = 0.3)
  fit <- build(counts, lognormal)
  seeds <- part_seeds(fit, 3)
  periods <- simulate(counts, 6, seed = seeds[["frequency"]])
  samples <- simulate(lognormal, 6, seed = seeds[["severity"]])
  refits <- lapply(1:6, function(i) {
    build(fit_frequency(periods[, i]), fit_severity(samples[, i], "lognormal"))
  })
  plain <- function(capital, ...) mean(cdf(fit, vapply(refits, capital, 1, ...), FALSE))
  found <- function(...) failure_probability(fit, ..., paths = 6, seed = 3)$estimate
  expect_equal(found(), plain(value_at_risk, 0.995), tolerance = 1e-6)
  # The two sides shift their lattices differently.
  expect_equal(found(capital = "calibrated"), plain(capital_of), tolerance = 0.005)
})

test_that("Poisson counts have a negative binomial predictive law", {
  capital <- calibrated_capital(compound_model(counts, 2, exposure = 3), paths = 0, seed = 1)
  expect_equal(as.double(capital), 2 * qnbinom(0.995, 25.5, mu = 3 * 25.5 / 5))
  expect_identical(as.data.frame(capital)$mc_se, 0)
})

test_that("an exponential severity agrees with a series of beta probabilities", {
  capital <- capital_of(compound_model(counts, fit_severity(losses, "exponential")))
  beyond <- pbeta(capital / (capital + sum(losses)), 1:200, 40, lower.tail = FALSE)
  expect_equal(sum(dnbinom(1:200, 25.5, mu = 25.5 / 5) * beyond), 0.005, tolerance = 0.005)
})

test_that("each family's capital holds on a plain grid of its posterior", {
  holds <- function(severity, family, grid, log_prior = 0) {
    laws <- do.call(loss_model, c(family, grid))
    x <- severity$data$values
    start <- severity$threshold
    log_lik <- rowSums(log(density(laws, x))) - length(x) * log(c(cdf(laws, start, FALSE)))
    kept <- which(log_lik + log_prior > max(log_lik + log_prior, na.rm = TRUE) - 13)
    laws <- do.call(loss_model, c(family, grid[kept, , drop = FALSE]))
    capital <- capital_of(compound_model(3, severity, counted = "recorded", above = start))
    laws$truncation <- severity$truncation
    totals <- compound_model(3, laws, counted = "recorded", above = start)
    found <- grid_failure(capital, totals, (log_lik + log_prior)[kept])
    expect_equal(found / 0.005, 1, tolerance = 0.005, label = family)
  }
  logs <- function(from, to, length = 25) exp(seq(log(from), log(to), length.out = length))
  holds(
    lognormal, "lognormal", expand.grid(meanlog = seq(-1, 1, 0.1), sdlog = logs(0.4, 1.8))
  )
  holds(
    fit_severity(losses, "weibull"), "weibull",
    expand.grid(shape = logs(0.5, 2.5), scale = logs(0.6, 3.5))
  )
  holds(
    fit_severity(losses, "gamma"), "gamma",
    expand.grid(shape = logs(0.4, 5, 35), rate = logs(0.15, 5, 35))
  )
  holds(
    fit_severity(1 + losses, "pareto", 1), "pareto", data.frame(scale = 1, alpha = logs(0.4, 3))
  )
  recorded <- qlnorm(0.2 + 0.8 * ppoints(60))
  grid <- expand.grid(slope = seq(-3, 1.5, 0.12), precision = seq(0.04, 3.5, 0.08))
  holds(
    fit_severity(recorded, "lognormal", qlnorm(0.2)), "lognormal",
    with(grid, data.frame(meanlog = slope / precision, sdlog = 1 / sqrt(precision))),
    -2 * grid$precision * var(log(recorded)) * 59 / 60
  )
  grid <- expand.grid(scale = logs(0.25, 3.5), shape = seq(-0.55, 2.2, 0.07))
  heavy <- quantile(loss_model("gpd", scale = 1, shape = 0.4), ppoints(40))
  holds(fit_severity(heavy, "gpd"), "gpd", grid)
})

test_that("peaks over a threshold agree with the same law fitted to their excesses", {
  excesses <- unname(quantile(loss_model("gpd", scale = 1, shape = 0.3), ppoints(40)))
  peaks <- compound_model(counts, fit_pot(c(1:9, 10 + excesses), 10), deductible = 10)
  plain <- compound_model(counts, fit_severity(excesses, "gpd"))
  expect_equal(capital_of(peaks), capital_of(plain), tolerance = 1e-4)
  tested <- function(fit) failure_probability(fit, capital = "calibrated", paths = 3, seed = 1)
  expect_equal(tested(peaks), tested(plain), tolerance = 1e-3)
})

test_that("an estimated contagion gives the count of a plain mixture of negative binomials", {
  x <- uneven$data$values
  lambda <- (sum(x) + 0.5) / 8
  contagion <- exp(seq(-12, 6, 0.05))
  doubt <- (1 / lambda + contagion) / 8
  likelihood <- Reduce(`*`, lapply(x, dnbinom, size = 1 / contagion, mu = lambda))
  weight <- likelihood * sqrt(doubt) * contagion / (contagion + 1 / lambda) / (1 + contagion)
  size <- 1 / ((1 + contagion) * (1 + doubt) - 1)
  for (level in c(0.9, 0.995, 0.9995)) {
    covers <- function(at) weighted.mean(pnbinom(at, size, mu = lambda), weight) >= level
    found <- capital_of(compound_model(uneven, 1), level = level)
    expect_equal(found, Find(covers, 1:200), tolerance = 1e-6)
  }
})

test_that("the capital's Monte Carlo error is its spread over seeds", {
  fit <- compound_model(uneven, fit_severity(losses, "exponential"), limit = 4)
  rows <- do.call(rbind, lapply(1:10, function(seed) {
    as.data.frame(calibrated_capital(fit, draws = 100, paths = 0, seed = seed))
  }))
  expect_lt(abs(log(mean(rows$mc_se) / sd(rows$estimate))), log(2))
})

test_that("the unit, the threads and the ranges change nothing", {
  in_unit <- function(unit) compound_model(uneven, fit_severity(unit * losses, "weibull"))
  expect_equal(capital_of(in_unit(1e9)), 1e9 * capital_of(in_unit(1)), tolerance = 1e-5)
  failures <- compound_capital_problem(in_unit(1), level = 0.995, call = NULL)$failures
  whole <- failures("predictive", 0, 4, 100, 5)
  withr::local_options(estrisk.threads = 1L)
  expect_identical(failures("predictive", 2, 2, 100, 5), whole[3:4])
})

test_that("fits that cannot be calibrated are refused", {
  refused <- function(fit, ...) {
    expect_error(calibrated_capital(fit), ..., class = "estrisk_error_undefined")
  }
  fit <- compound_model(counts, lognormal)
  refused(as_fit(fit, vcov(fit)), "no data")
  refused(compound_model(counts, as_fit(lognormal, vcov(lognormal))), "no data")
  refused(compound_model(counts, fit_gev(10 + losses)), "maxima")
  few <- suppressWarnings(compound_model(counts, fit_severity(c(1, 2, 7), "lomax")))
  expect_error(capital_of(few), "No finite", class = "estrisk_error_undefined")
  expect_error(calibrated_capital(fit, limit = 3), "limit", class = "estrisk_error_input")
  expect_error(calibrated_capital(fit, level = 1 - 1e-9), class = "estrisk_error_limit")
})
