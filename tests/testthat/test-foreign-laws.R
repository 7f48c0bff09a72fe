ends <- function(fit, ...) {
  unlist(without_disagreement(estimation_risk(fit, ...))$summary[c("lower", "upper")])
}

test_that("a fit of fitdistrplus has that package's quantiles", {
  skip_if_not_installed("fitdistrplus")
  x <- cars$dist
  censored <- data.frame(left = replace(x, x < 10, NA), right = replace(pmax(x, 10), x > 80, NA))
  fits <- c(
    lapply(c("exp", "gamma", "lnorm", "norm", "weibull"), fitdistrplus::fitdist, data = x),
    list(
      fitdistrplus::fitdist(x, "gamma", fix.arg = list(rate = 0.05)),
      fitdistrplus::fitdist(x, "gamma", start = list(shape = 2, scale = 20)),
      fitdistrplus::fitdist(x, "weibull", "qme", probs = c(0.3, 0.9)),
      suppressWarnings(fitdistrplus::fitdist(x, "lnorm", weights = rep(1:2, 25))),
      fitdistrplus::fitdistcens(censored, "weibull")
    )
  )
  for (fit in fits) {
    expect_relative(value_at_risk(fit, 0.99), unlist(quantile(fit, 0.99)$quantiles), 1e-10)
  }
  expect_identical(coef(as_fit(fits[[1L]])), coef(fits[[1L]]))
  expect_relative(mean(compound_model(10, as_fit(fits[[1L]]))), 10 / coef(fits[[1L]]), 1e-10)
  expect_setequal(as_fit(fits[[10L]])$methods, c("normal", "delta", "profile"))
  expect_setequal(as_fit(fits[[2L]], vcov(fits[[2L]]))$methods, c("normal", "delta"))
})

test_that("plain data give the intervals of our own fit, and the normal draws stay", {
  skip_if_not_installed("fitdistrplus")
  theirs <- fitdistrplus::fitdist(cars$dist, "gamma")
  ours <- fit_severity(cars$dist, "gamma")
  for (method in c("profile", "bootstrap", "posterior")) {
    expect_relative(
      ends(theirs, value_at_risk, 0.99, method = method, draws = 200, seed = 1),
      ends(ours, value_at_risk, 0.99, method = method, draws = 200, seed = 1), 1e-6
    )
  }
  few <- fitdistrplus::fitdist(cars$dist[c(1, 20, 50)], "gamma")
  drawn <- function(fit) as.matrix(estimation_risk(fit, function(m) coef(m), draws = 99, seed = 1))
  expect_lt(min(drawn(few)), 0)
  expect_identical(drawn(few), drawn(as_fit(coef(few), vcov(few))))
})

test_that("counts of fitdistrplus are the frequency of a compound model", {
  skip_if_not_installed("fitdistrplus")
  counts <- c(2, 19, 4, 11, 7, 3)
  fit <- fitdistrplus::fitdist(counts, "nbinom")
  own <- as.list(coef(fit))
  expect_relative(variance(compound_model(as_fit(fit), 1)), own$mu + own$mu^2 / own$size, 1e-10)
  # The likelihood of these allows the Poisson law, whose size is infinite.
  mild <- c(4, 9, 5, 12, 7, 3, 8, 2)
  spread <- function(counts) ends(compound_model(counts, 1), variance, method = "profile")
  expect_relative(
    spread(as_fit(fitdistrplus::fitdist(mild, "nbinom"))),
    spread(fit_frequency(mild, family = "negative_binomial")), 1e-6
  )
  poisson <- compound_model(as_fit(fitdistrplus::fitdist(counts, "pois")), 2)
  expect_relative(
    estimation_risk(poisson, mean, method = "delta")$summary$se, 2 * sqrt(mean(counts) / 6), 1e-5
  )
})

test_that("another density under a standard name is not taken for ours", {
  skip_if_not_installed("fitdistrplus")
  # Pareto's first law, under the names that actuar gives to the Lomax.
  own <- list(
    dpareto = function(x, shape, scale) ifelse(x < scale, 0, shape / x * (scale / x)^shape),
    ppareto = function(q, shape, scale) pmax(1 - (scale / q)^shape, 0)
  )
  list2env(own, globalenv())
  on.exit(rm(list = names(own), envir = globalenv()))
  fit <- suppressWarnings(
    fitdistrplus::fitdist(cars$dist, "pareto", start = list(shape = 1), fix.arg = list(scale = 1))
  )
  expect_refused(value_at_risk(fit, 0.9), "no model of a loss")
  expect_identical(coef(as_fit(fit)), coef(fit))
})

test_that("anova() needs the same data and nested laws", {
  skip_if_not_installed("fitdistrplus")
  fit <- function(law, x = cars$dist) as_fit(fitdistrplus::fitdist(x, law))
  expect_equal(
    anova(fit("exp"), fit("gamma"))$Chisq[[2L]], 2 * c(logLik(fit("gamma")) - logLik(fit("exp")))
  )
  expect_refused(anova(fit("exp"), fit("gamma", cars$speed)), "different data")
  expect_refused(anova(fit("exp"), fit("lnorm")), "not nested")
  expect_refused(anova(fit("logis"), fit("exp")), "came with no data")
  expect_refused(value_at_risk(fitdistrplus::fitdist(cars$dist, "logis"), 0.9), "no model of a")
})

test_that("a fit of flexsurv keeps its log scale and has its quantiles", {
  skip_if_not_installed("flexsurv")
  fit_lung <- function(dist, formula = survival::Surv(time, status) ~ 1, ...) {
    flexsurv::flexsurvreg(formula, data = survival::lung, dist = dist, ...)
  }
  for (dist in c("exp", "weibull", "weibullPH", "lnorm", "gamma", "llogis")) {
    fit <- fit_lung(dist)
    own <- summary(fit, type = "quantile", quantiles = 0.9, ci = FALSE)[[1L]]$est
    expect_relative(value_at_risk(as_fit(fit), 0.9), own, 1e-9, dist)
    expect_identical(unname(coef(as_fit(fit))), unname(coef(fit)))
  }
  late <- fit_lung("weibull", survival::Surv(time / 3, time, status) ~ 1)
  expect_relative(value_at_risk(late, 1 - exp(-1)), late$res["scale", "est"], 1e-10)
  sloped <- fit_lung("weibull", survival::Surv(time, status) ~ age, fixedpars = 1L)
  expect_relative(vcov(as_fit(sloped))[-1L, -1L], solve(sloped$opt$hessian), 1e-8)
  expect_identical(vcov(as_fit(sloped))[[1L]], 0)
  expect_refused(value_at_risk(sloped, 0.9), "covariates")
})

test_that("fits of evd have its quantiles in each parametrisation", {
  skip_if_not_installed("evd")
  sea <- port_pirie$level
  fit <- evd::fgev(sea)
  expect_relative(value_at_risk(fit, 0.99), do.call(evd::qgev, c(0.99, as.list(fit$param))), 1e-10)
  expect_relative(
    ends(fit, return_level, 100), ends(fit_gev(sea), return_level, 100), 1e-6
  )
  direct <- evd::fgev(sea, prob = 0.01)
  risk <- estimation_risk(direct, return_level, 100, method = "delta")$summary
  expect_relative(c(risk$estimate, risk$se), c(direct$estimate[[1L]], direct$std.err[[1L]]), 1e-8)
  loss <- danish_fire$loss
  for (cmax in c(FALSE, TRUE)) {
    tail <- suppressWarnings(evd::fpot(loss, 10, npp = 197, mper = 20, cmax = cmax))
    expect_relative(return_level(as_fit(tail), 20), tail$estimate[["rlevel"]], 1e-10)
  }
  expect_refused(return_level(as_fit(evd::fpot(loss, 10)), 20), "how many losses a year")
  trend <- evd::fgev(sea, nsloc = data.frame(t = 1:65 / 65))
  expect_identical(coef(as_fit(trend)), trend$estimate)
  expect_refused(value_at_risk(trend, 0.9), "covariates")
})

test_that("fits of ismev allow for the rate of exceedance", {
  skip_if_not_installed("ismev")
  loss <- danish_fire$loss
  fit <- suppressWarnings(ismev::gpd.fit(loss, 10, npy = 197, show = FALSE))
  level <- 10 + fit$mle[[1L]] / fit$mle[[2L]] * ((20 * 197 * fit$rate)^fit$mle[[2L]] - 1)
  expect_relative(return_level(as_fit(fit), 20), level, 1e-10)
  ours <- fit_pot(loss, 10, years = 11)
  for (method in c("profile", "bootstrap", "posterior")) {
    expect_relative(
      ends(fit, return_level, 0.2, method = method, draws = 200, seed = 1),
      ends(ours, return_level, 0.2, method = method, draws = 200, seed = 1), 1e-6
    )
  }
  gumbel <- ismev::gum.fit(port_pirie$level, show = FALSE)
  expect_relative(value_at_risk(gumbel, 0.99), sum(gumbel$mle * c(1, -log(-log(0.99)))), 1e-10)
  general <- ismev::gev.fit(port_pirie$level, show = FALSE)
  expect_equal(
    anova(as_fit(gumbel), as_fit(general))$Chisq[[2L]], 2 * (gumbel$nllh - general$nllh)
  )
  linked <- ismev::gev.fit(port_pirie$level, siglink = exp, show = FALSE)
  expect_refused(value_at_risk(linked, 0.9), "no model of a loss")
})

test_that("fits of extRemes have its return levels", {
  skip_if_not_installed("extRemes")
  sea <- port_pirie$level
  loss <- danish_fire$loss
  fits <- list(
    extRemes::fevd(sea), extRemes::fevd(sea, type = "Gumbel"), extRemes::fevd(sea, use.phi = TRUE),
    extRemes::fevd(loss, threshold = 10, type = "GP", time.units = "197/year"),
    extRemes::fevd(loss, threshold = 10, type = "Exponential")
  )
  for (fit in fits) {
    expect_relative(return_level(as_fit(fit), 50), extRemes::return.level(fit, 50), 1e-10)
  }
  expect_refused(as_fit(extRemes::fevd(sea, method = "Lmoments")), "no estimate with a covariance")
  expect_refused(value_at_risk(extRemes::fevd(sea, method = "GMLE"), 0.9), "no model of a loss")
})

test_that("mle has the profile of its own function", {
  x <- cars$dist
  cost <- function(mean = 40, sd = 20) -sum(dnorm(x, mean, sd, log = TRUE))
  fit <- stats4::mle(cost, method = "L-BFGS-B", lower = c(0, 1))
  half <- sqrt(mean((x - mean(x))^2) * expm1(qchisq(0.95, 1) / 50))
  expect_relative(confint(as_fit(fit), "mean", method = "profile"), mean(x) + c(-half, half), 1e-6)
  known <- stats4::mle(cost, fixed = list(sd = 25))
  expect_relative(
    ends(known, mean_of, method = "profile"), mean(x) + qnorm(c(0.025, 0.975)) * 25 / sqrt(50), 1e-6
  )
  x <- 2 * x
  expect_refused(ends(fit, mean_of, method = "profile"), "no longer gives")
})
