truths <- list(
  gamma = c(2.5, 0.5), lognormal = c(1, 0.8), normal = c(5, 2), weibull = c(1.3, 4),
  lomax = c(3, 20), gpd = c(5, -0.2)
)
model_of <- function(family, p) do.call(loss_model, c(family, as.list(unname(p))))

plain_log_lik <- function(family, x, threshold) {
  name <- c(gamma = "gamma", lognormal = "lnorm", normal = "norm", weibull = "weibull")[family]
  function(p) {
    if (family == "lomax") {
      return(
        if (min(p) < 0) -Inf else plain_gp_log_lik(
          x - threshold, (p[2] + threshold) / p[1], 1 / p[1]
        )
      )
    }
    if (family == "gpd") {
      return(if (p[1] < 0) -Inf else plain_gp_log_lik(x - threshold, p[1] + p[2] * threshold, p[2]))
    }
    mass <- get(paste0("p", name))(threshold, p[1], p[2], lower.tail = FALSE, log.p = TRUE)
    sum(get(paste0("d", name))(x, p[1], p[2], log = TRUE) - if (threshold > 0) mass else 0)
  }
}

test_that("each family's fit is the maximum of the plain likelihood, with its information", {
  for (family in names(truths)) {
    for (threshold in c(0, 3)) {
      x <- c(simulate(model_of(family, truths[[family]]), 1500, seed = 1, above = threshold))
      fit <- fit_severity(x, family, threshold)
      log_lik <- plain_log_lik(family, x, threshold)
      expect_near(logLik(fit), log_lik(coef(fit)), 1e-8, family)
      expect_near(logLik(fit), plain_maximum(log_lik, t(truths[[family]])), 1e-7, family)
      expect_near(plain_correlation(fit, log_lik), diag(2), 1e-3, family)
      expect_near(coef(fit), truths[[family]], 4 * standard_errors(fit), family)
    }
  }
})

test_that("small truncated samples never fall below Nelder-Mead, on an edge or not", {
  withr::local_seed(2)
  for (family in setdiff(names(truths), "gpd")) {
    edges <- replicate(12, {
      x <- c(simulate(loss_model("lomax", runif(1, 1, 6), 20 * runif(1)^4), 15, above = 3))
      fit <- without_boundary(fit_severity(x, family, 3))
      expect_gte(
        logLik(fit), plain_maximum(plain_log_lik(family, x, 3), t(truths[[family]])) - 1e-4
      )
      fit$status != "regular"
    })
    expect_true(any(edges) && !all(edges), label = family)
  }
})

test_that("closed forms hold for the exponential, the Pareto and the whole lognormal", {
  x <- fire_of(1972)
  scales <- vapply(c("truncated", "naive", "shifted"), function(approach) {
    value_at_risk(fit_severity(x, "exponential", 500, approach), 1 - exp(-1))
  }, numeric(1))
  expect_equal(unname(scales), mean(x) - c(500, 0, 0))
  pareto <- fit_severity(x, "pareto", 500)
  alpha <- 1 / mean(log(x / 500))
  expect_relative(c(coef(pareto), vcov(pareto)), c(alpha, alpha^2 / 97), 1e-10)
  sdlog <- sqrt(mean((log(x) - mean(log(x)))^2))
  lognormal <- fit_severity(x, "lognormal")
  expect_relative(standard_errors(lognormal), sdlog / sqrt(c(97, 194)), 1e-7)
})

test_that("a change of unit changes nothing but the scale", {
  skip_on_cran()
  x <- fire_of(1989)
  x <- x[x > 1000]
  for (family in c(names(truths), "exponential", "pareto")) {
    figures <- function(unit) {
      fit <- without_boundary(fit_severity(unit * x, family, unit * 1000))
      table <- estimation_risk(fit, value_at_risk, 0.99, above = unit * 1000)$summary
      c(unlist(table[c("estimate", "se", "upper")]) / unit, logLik(fit) + length(x) * log(unit))
    }
    expected <- figures(1)
    for (unit in c(1e-9, 1e12)) {
      expect_equal(figures(unit), expected, tolerance = 1e-6, label = family)
    }
  }
})

test_that("on the Pareto edge all losses are tiny, but the recorded ones are Pareto", {
  x <- c(11, 12, 14, 20, 200)
  pareto <- fit_severity(x, "pareto", 10)
  for (family in c("lomax", "gpd", "lognormal", "weibull")) {
    expect_warning(
      fit <- fit_severity(x, family, 10), "Pareto edge", class = "estrisk_warning_boundary"
    )
    expect_identical(c(value_at_risk(fit, 0.999), mean(fit), cdf(fit, 1e-9)), c(0, 0, 1))
    expect_equal(expected_shortfall(fit, 0.9, above = 10), expected_shortfall(pareto, 0.9))
    expect_identical(unrecorded_losses(fit), c(count = Inf, average = 0, total = Inf))
    expect_equal(unrecorded_losses(fit, 5, 10)[["count"]], 5 * (2^coef(pareto)[[1]] - 1))
    expect_refused(estimation_risk(fit, coef, method = "delta"), "no first-order")
  }
})

test_that("the bootstrap refits what simulate() gives, and keeps the edges", {
  for (family in names(truths)) {
    fit <- without_boundary(fit_severity(fire_of(1972), family, 500))
    refits <- apply(simulate(fit, 30, seed = 1), 2, simplify = FALSE, function(x) {
      without_boundary(fit_severity(x, family, 500))
    })
    risk <- estimation_risk(
      fit, value_at_risk, 0.9, above = 500, method = "bootstrap", draws = 30, seed = 1
    )
    expect_relative(
      as.matrix(risk), vapply(refits, value_at_risk, 0, 0.9, above = 500), 1e-8, family
    )
    expect_equal(sum(risk$boundary), mean(vapply(refits, `[[`, "", "status") != "regular"))
  }
})

test_that("normal draws beyond an edge land on it", {
  fit <- fit_severity(fire_of(1972), "lomax", 500)
  risk <- without_disagreement(
    estimation_risk(fit, value_at_risk, 0.995, method = "normal", seed = 1)
  )
  expect_equal(risk$boundary[["Pareto edge"]], mean(as.matrix(risk) == 0))
  expect_gt(risk$boundary[["Pareto edge"]], 0.2)
})

test_that("unrecorded losses match quadrature", {
  x <- c(simulate(loss_model("weibull", 0.9, 4), 400, seed = 1, above = 3))
  for (family in c("exponential", "lomax", "lognormal", "weibull", "gamma")) {
    fit <- without_boundary(fit_severity(x, family, 3))
    for (range in list(c(1, 2.5), c(2, 2.0001))) {
      moment <- function(power) {
        f <- function(x) x^power * density(fit, x) / cdf(fit, 3, lower_tail = FALSE)
        400 * integrate(f, range[1], range[2], rel.tol = 1e-11)$value
      }
      expected <- c(moment(0), moment(1) / moment(0), moment(1))
      expect_relative(unrecorded_losses(fit, range[1], range[2]), expected, 1e-8, family)
    }
    expect_relative(
      sum(unrecorded_losses(fit)[["total"]], 400 * mean(fit, above = 3)),
      400 * mean(fit) / cdf(fit, 3, FALSE), 1e-9
    )
  }
  expect_refused(unrecorded_losses(fit_severity(x, "lomax", 3, "shifted")), "no losses below")
  expect_refused(unrecorded_losses(fit, 2, 1), "lower")
})

test_that("ties at the threshold keep the shifted Lomax's interior maximum", {
  truncated <- fit_severity(danish_fire$loss, "lomax", 1)
  expect_equal(coef(fit_severity(danish_fire$loss, "lomax", 1, "shifted")), coef(truncated) + 0:1)
  expect_refused(fit_severity(danish_fire$loss, "lognormal", 1, "shifted"), "lower end")
})

test_that("bad losses are refused", {
  x <- fire_of(1972)
  expect_refused(fit_severity(x, "lomax", 600), "recording threshold.*position")
  expect_refused(fit_severity(c(x, -1), "lomax"), "position 98")
  expect_refused(fit_severity(c(x, Inf), "lomax"), "finite")
  expect_refused(fit_severity(x, "gev"), "family")
  expect_refused(fit_severity(x), "family.*missing")
  expect_refused(fit_severity(x, "pareto"), "threshold")
  expect_refused(fit_severity(x, "weibull", information = "expected"), "observed")
  expect_refused(fit_severity(x[1:2], "gamma"), "at least 3", "estrisk_error_fit")
  for (family in c("exponential", "pareto", "lomax", "gamma", "lognormal", "normal", "weibull")) {
    expect_refused(fit_severity(rep(0.7, 9), family, 0.7), "no maximum", "estrisk_error_fit")
  }
})

test_that("a gamma far above its threshold has standard errors, until rounding would take over", {
  excess <- qweibull(ppoints(30), 1.3)
  fit <- fit_severity(100 + excess, "gamma", 100)
  expect_near(plain_correlation(fit, plain_log_lik("gamma", 100 + excess, 100)), diag(2), 1e-3)
  expect_refused(fit_severity(1e8 + excess, "gamma", 1e8), "too nearly", "estrisk_error_fit")
})

test_that("anova() refuses fits that are not nested", {
  exponential <- fit_severity(fire_of(1972), "exponential", 500)
  expect_refused(anova(exponential, fit_severity(fire_of(1972), "lomax")), "thresholds")
  expect_refused(
    anova(exponential, fit_severity(fire_of(1972), "lomax", 500, "naive")), "not nested"
  )
  expect_equal(residuals(exponential), (fire_of(1972) - 500) / coef(exponential)[[1]])
  expect_equal(median(exponential), log(2) * coef(exponential)[[1]])
})

test_that("unrecorded losses keep their digits where there are almost none", {
  fit <- fit_severity(secura$loss, "lognormal", 1.2e6)
  mu <- coef(fit)[["meanlog"]]
  sigma <- coef(fit)[["sdlog"]]
  each <- nobs(fit) / plnorm(1.2e6, mu, sigma, lower.tail = FALSE)
  for (upper in c(100, 5e4, 2e5, 5e5)) {
    count <- each * plnorm(upper, mu, sigma)
    total <- each * exp(mu + sigma^2 / 2) * plnorm(upper, mu + sigma^2, sigma)
    expect_relative(unrecorded_losses(fit, 0, upper), c(count, total / count, total), 1e-8)
  }
  expect_refused(unrecorded_losses(fit, 0, 1e-10), "no loss in that", "estrisk_error_undefined")
  flat <- fit_severity(secura$loss, "exponential", 1.2e6)
  expect_relative(unrecorded_losses(flat, 0, 1e-6)[["average"]], 5e-7, 1e-8)
})
