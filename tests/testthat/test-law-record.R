examples <- list(
  exponential = 3, gamma = c(0.6, 2), lognormal = c(1, 1.5), normal = c(-2, 3), weibull = c(0.7, 5),
  lomax = c(2.4, 10), pareto = c(2, 1.5, 50), gpd = c(2, -0.3), gev = c(1, 2, 0.3)
)

# The law's record as a user would write it, without its kernel.
plain_family <- function(name, drop = NULL) {
  record <- builtin_law(name)
  parts <- setdiff(c("name", "parameters", "log_density", "start", "cdf", "quantile"), drop)
  do.call(model_family, unclass(record)[parts])
}

figures_of <- function(model) {
  points <- quantile(model, c(0.01, 0.6, 0.999))
  c(
    points, density(model, points), cdf(model, points), mean(model), variance(model),
    expected_shortfall(model, c(0.2, 0.995)), limited_mean(model, points[-1L]),
    mean(model, above = points[[1L]]), variance(model, above = points[[2L]]),
    quantile(model, 0.9, above = points[[2L]])
  )
}

test_that("every law with a kernel has an example here", {
  compiled <- Filter(function(name) !is.null(builtin_law(name)$kernel), law_names())
  expect_setequal(compiled, c(names(examples), "constant"))
})

for (name in names(examples)) {
  test_that(paste("the kernel's figures are those derived from the record:", name), {
    fast <- figures_of(rlang::exec(loss_model, name, !!!examples[[name]]))
    for (drop in list(NULL, "cdf", "quantile")) {
      plain <- rlang::exec(loss_model, plain_family(name, drop), !!!examples[[name]])
      expect_relative(figures_of(plain), fast, 3e-7)
    }
  })
}

test_that("the kernels' fits, errors and profiles are those derived from the record", {
  x <- norwegian_fire$loss[norwegian_fire$year == 1976]
  pairs <- list(list(fit_gev(port_pirie$level), fit_model("gev", port_pirie$level)))
  for (name in c("exponential", "gamma", "lognormal", "normal", "weibull", "lomax", "gpd")) {
    values <- if (name %in% c("lomax", "gpd")) x else 40 * rev(port_pirie$level)^2
    fits <- lapply(list(name, plain_family(name)), fit_severity, x = values, threshold = 500)
    pairs <- c(pairs, list(fits))
  }
  for (fits in pairs) {
    expect_relative(coef(fits[[2L]]), coef(fits[[1L]]), 1e-5)
    expect_relative(vcov(fits[[2L]]), vcov(fits[[1L]]), 1e-4)
    ends <- lapply(fits, ends_by, "profile", value_at_risk, 0.99, above = fits[[1L]][["threshold"]])
    expect_relative(ends[[2L]], ends[[1L]], 1e-5)
  }
})

test_that("Vasicek's kernels give what is derived from its density", {
  rates <- fed_yields$m3[1:320]
  family <- model_family(
    "Autoregression", c(alpha = "real", beta = "real", sigma1 = "positive"),
    ~ sum(dnorm(x[-1L], alpha + beta * x[-length(x)], sigma1, log = TRUE))
  )
  own <- fit_model(family, rates)
  fast <- fit_vasicek(rates)
  expect_relative(vcov(own)[1:2, 1:2], vcov(fast, "regression")[1:2, 1:2], 1e-5)
  speed <- function(model) -12 * log(coef(model)[["beta"]])
  expect_near(ends_by(own, "profile", speed), confint(fast, "k", method = "profile"), 1e-6)
  exact <- ends_by(fast, "posterior", coef, draws = 1e5)[1L, ]
  expect_near(ends_by(own, "posterior", speed, draws = 4000), exact, 0.012)
})

test_that("variances have their closed forms, and are infinite where they should be", {
  of <- function(...) variance(loss_model(...))
  expect_relative(
    of("lognormal", 0, c(0.01, 1, 6)), expm1(c(1e-4, 1, 36)) * exp(c(1e-4, 1, 36)), 1e-9
  )
  expect_relative(of("gamma", c(0.05, 900), 2), c(0.05, 900) / 4, 1e-9)
  expect_relative(of("gpd", 2, c(-0.9, 0.499)), 4 / c(1.9, 0.501)^2 / c(2.8, 0.002), 1e-9)
  expect_relative(of("gev", 5, 2, 0), 4 * pi^2 / 6, 1e-9)
  expect_identical(c(of("constant", 2), of("gpd", 1, 0.5), of("lomax", 0.9, 1)), c(0, Inf, Inf))
})

test_that("heavy tails in plain R keep their digits up to where a moment ends", {
  moment <- function(k, a, b) 3^k * gamma(1 + k / b) * gamma(a - k / b) / gamma(a)
  for (b in c(0.5, 2, 10)) {
    a <- c(1.02, 1.5, 2.05, 9) / b
    for (model in list(loss_model(own_burr, a, b, 3), loss_model("burr", a, b, 3))) {
      expect_relative(mean(model), moment(1, a, b), 1e-6)
      expect_relative(variance(model)[3:4], (moment(2, a[3:4], b) - moment(1, a[3:4], b)^2), 1e-6)
      expect_identical(variance(model)[1:2], c(Inf, Inf))
    }
    expect_identical(
      expected_shortfall(loss_model(own_burr, c(0.5, 1) / b, b, 3), 0.9), c(Inf, Inf)
    )
  }
  wide <- loss_model(own_lognormal(), 0, 4)
  expect_relative(variance(wide), expm1(16) * exp(16), 1e-6)
  expect_relative(cdf(wide, exp(40), lower_tail = FALSE), pnorm(-10), 1e-7)
  expect_relative(quantile(wide, pnorm(-10), lower_tail = FALSE), exp(40), 1e-7)
})

test_that("a formula gives the same for all sets at once as for each alone", {
  mixing <- own_lognormal(quantile = ~ qlnorm(p, meanlog, max(sdlog)), cdf = NULL)
  expect_identical(
    vapply(list(own_lognormal(), mixing), is_elementwise, NA, "quantile"), c(TRUE, FALSE)
  )
  for (family in list(own_lognormal(cdf = NULL), mixing)) {
    expect_relative(cdf(loss_model(family, 0, 1:20), 3), plnorm(3, 0, 1:20), 1e-10)
  }
})

test_that("a formula need not hold outside its support", {
  model <- loss_model(own_burr, 2, 2, 3)
  expect_identical(c(cdf(model, c(-Inf, -3, 0, Inf)), density(model, -3)), c(0, 0, 0, 1, 0))
  short <- model_family(
    "Short", c(s = "positive"), ~ -log(s) + 1.5 * log(1 - 0.4 * x / s),
    cdf = ~ 1 - (1 - 0.4 * x / s)^2.5
  )
  expect_identical(cdf(loss_model(short, 2), c(-1, 6)), c(0, 1))
  expect_relative(mean(loss_model(short, 2)), 2 / 1.4, 1e-7)
})

test_that("a law of whole numbers is recognised", {
  counts <- c(3, 5, 2, 7, 4, 6)
  fast <- fit_frequency(counts)
  for (parts in list(list(cdf = ~ ppois(x, rate)), list(quantile = ~ qpois(p, rate)))) {
    own <- fit_model(
      rlang::exec(
        model_family, "Poisson", c(rate = "positive"), ~ dpois(x, rate, log = TRUE), !!!parts
      ),
      counts
    )
    expect_identical(value_at_risk(own, c(0.1, 0.995)), qpois(c(0.1, 0.995), 4.5))
    expect_relative(c(mean(own), variance(own), cdf(own, 3.5)), c(4.5, 4.5, ppois(3, 4.5)), 1e-7)
    expect_relative(
      expected_shortfall(own, c(0.3, 0.99)), expected_shortfall(fast, c(0.3, 0.99)), 1e-7
    )
  }
  expect_refused(compound_model(2, own), "whole numbers")
})

test_that("censored data give the law of their losses, without its density", {
  censored <- model_family(
    "Censored", c(scale = "positive"), ~ -seen * log(scale) - loss / scale,
    quantile = ~ -scale * log(1 - p)
  )
  fit <- fit_model(censored, data.frame(loss = c(1, 4, 4, 2), seen = c(1, 0, 0, 1)))
  expect_relative(figures_of(fit), figures_of(loss_model("exponential", 5.5)), 1e-5)
  expect_error(goodness_of_fit(fit), class = "estrisk_error_undefined")
})

test_that("totals, layers and companies take a law in plain R", {
  counts <- fit_frequency(c(3, 5, 2, 7, 4, 6))
  of_total <- function(severity, ...) {
    total <- compound_model(counts, severity, ...)
    c(
      mean(total), variance(total), value_at_risk(total, c(0.5, 0.9999)),
      expected_shortfall(total, 0.99)
    )
  }
  x <- secura$loss
  fits <- lapply(
    list(own_lognormal(start = c(14, 1)), "lognormal"), fit_severity, x = x, threshold = 1.2e6
  )
  expect_relative(of_total(fits[[1L]]), of_total(fits[[2L]]), 1e-5)
  expect_relative(unrecorded_losses(fits[[1L]]), unrecorded_losses(fits[[2L]]), 1e-5)
  layer <- lapply(fits, of_total, limit = 1e6, deductible = 1.5e6, above = 1.7e6)
  expect_relative(layer[[1L]], layer[[2L]], 1e-5)
  for (name in c("gamma", "lomax", "pareto", "gpd")) {
    laws <- lapply(list(plain_family(name), name), function(family) {
      rlang::exec(loss_model, family, !!!examples[[name]])
    })
    expect_relative(of_total(laws[[1L]]), of_total(laws[[2L]]), 1e-5)
  }
  totals <- lapply(fits, function(fit) compound_model(counts, fit))
  expect_relative(ends_by(totals[[1L]], "delta", mean), ends_by(totals[[2L]], "delta", mean), 1e-4)
  expect_relative(
    c(simulate(totals[[1L]], 20, seed = 1)), c(simulate(totals[[2L]], 20, seed = 1)), 1e-5
  )
  companies <- Map(function(a, b) company_model(list(a = a, b = b), 0.3), fits, totals)
  paths <- lapply(companies, simulate, nsim = 50, seed = 1)
  expect_relative(c(paths[[1L]]), c(paths[[2L]]), 1e-4)
})

test_that("a total with a law in plain R has the built-in one's calibrated capital", {
  skip_on_cran()
  capitals <- lapply(list(own_lognormal(), "lognormal"), function(family) {
    total <- compound_model(fit_frequency(c(3, 5, 2)), fit_severity(secura$loss[1:20 * 9], family))
    calibrated_capital(total, level = 0.95, draws = 1000, paths = 2, seed = 1)
  })
  expect_near(c(capitals[[1L]]), c(capitals[[2L]]), 4 * attr(capitals[[1L]], "mc_se"))
  expect_gt(tidy(capitals[[1L]])$loading, 0.03)
})
