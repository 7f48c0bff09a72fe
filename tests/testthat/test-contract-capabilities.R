cases <- every_fit()
fits <- lapply(cases, `[[`, "fit")

test_that("every fit with a likelihood has all five methods", {
  methods <- vapply(fits, function(fit) sum(capabilities(fit)$available[1:5]), 1L)
  expect_identical(methods[methods != 5L], c(volatility = 3L, supplied = 2L))
})

test_that("each likelihood peaks at the estimate, with the curvature of the fit's own covariance", {
  # The others are fitted by moments, or are made of such fits.
  for (name in setdiff(names(Filter(has_likelihood, fits)), c("asset", "fund", "returns"))) {
    working <- working_of(fits[[name]])
    size <- length(working$coef)
    moves <- 0.01 * cbind(0, working$factor, -working$factor)
    heights <- log_likelihood(fits[[name]])(t(working$coef + moves))
    rises <- matrix(heights[-1L] - heights[[1L]], size)
    expect_near((rises[, 1L] - rises[, 2L]) / 0.02, 0, 0.01, paste("The slope of", name))
    # A calibration's covariance leaves out the residuals' curvature, and divides by fewer quotes.
    expected <- if (name == "credit") 10 / 8 else 1
    tolerance <- if (name == "credit") 0.2 else 2e-3
    expect_near(-rowSums(rises) / 1e-4, expected, tolerance, paste("The curvature of", name))
  }
})

test_that("the profiles of fits by moments are those of their own densities", {
  returns <- fits$returns$scenarios[1:40, 1L]
  spread <- function(model) unname(sqrt(variance(model)))
  normal <- ends_by(fit_return_law(returns, "normal"), "profile", spread)
  expect_relative(ends_by(fit_returns(returns), "profile", spread), normal, 1e-6)
  shifted <- model_family(
    "Shifted", c(shift = "real", meanlog = "real", sdlog = "positive"),
    ~ dlnorm(x - shift, meanlog, sdlog, log = TRUE), c(-1, 0, 0.2)
  )
  history <- c(simulate(asset_model(0.1, 0.2, 1), years = 150, seed = 1))
  own <- ends_by(fit_model(shifted, history), "profile", function(model) {
    with(as.list(coef(model)), shift + exp(meanlog + sdlog * qnorm(0.01)))
  })
  expect_relative(ends_by(fit_asset(history), "profile", quantile, 0.01), own, 1e-6)
})

test_that("a verb is refused, with its reason, exactly if it is listed as absent", {
  objects <- c(
    fits, lapply(fits[c("vasicek", "gev", "frequency", "mortality", "hmm")], as_model),
    list(
      fit_model(own_line, cars), loss_model(own_burr, 2, 2, 1), optimal_portfolio(fits$returns),
      asset_model(0.1, 0.2, nobs = 30), as_fit(fits$vasicek, vcov(fits$vasicek))
    )
  )
  # Each stops at an unknown or a bad argument, if it gets that far.
  attempt <- function(x, name) {
    if (name %in% risk_methods) {
      estimation_risk(x, coef, method = name, conf = 2)
    } else if (name == "goodness_of_fit") {
      goodness_of_fit(x, draws = -1)
    } else if (name %in% c("anova", "logLik")) {
      do.call(name, list(quote(x)))
    } else {
      do.call(if (name == "plot") "autoplot" else name, list(quote(x), unknown = 1))
    }
  }
  for (x in objects) {
    table <- capabilities(x)
    expect_named(table, c("name", "kind", "available", "why_not"))
    refused <- vapply(table$name, function(name) {
      error <- tryCatch(attempt(x, name), estrisk_error = identity)
      inherits(error, "error") &&
        grepl("does not apply|must be a fit|must have a vector", conditionMessage(error))
    }, NA)
    expect_identical(table$name[refused], table$name[!table$available], label = toString(class(x)))
    expect_identical(is.na(table$why_not), table$available)
  }
})

test_that("the table in the help is current", {
  path <- test_path("..", "..", "tools", "capabilities.md")
  skip_if_not(file.exists(path))
  expect_identical(readLines(path), table_of_capabilities(cases))
})

test_that("a fit on a boundary says why it has no first-order methods", {
  edge <- muffled(fit_frequency(c(4, 5, 4, 5), family = "negative_binomial"))
  table <- capabilities(edge)
  expect_identical(table$available[1:5], c(FALSE, FALSE, TRUE, TRUE, TRUE))
  expect_refused(estimation_risk(edge, coef, method = "delta"), "positive definite.*bootstrap")
})

test_that("base R's capabilities() still answers", {
  expect_identical(capabilities("iconv"), base::capabilities("iconv"))
  expect_identical(capabilities(what = "NLS"), base::capabilities("NLS"))
  expect_identical(names(capabilities()), names(base::capabilities()))
})

test_that("a record with an unknown entry, and a fit with an unknown method, are stopped", {
  for (name in sub(
    "_record$", "", grep("^[a-z_]+_record$", names(asNamespace("estrisk")), value = TRUE)
  )) {
    if (name != "law") expect_true(is.function(merge_records(paste0("estrisk_", name))$coef_matrix))
  }
  expect_error(
    new_fit(as_model(normal_fit), list(), "natural", "banana", NULL, 0, 1), "risk_methods"
  )
})

test_that("update() gives the same fit again, and changes what it is asked to", {
  for (fit in Filter(function(fit) is.null(why_not(fit, "update")), fits)) {
    expect_equal(coef(update(unserialize(serialize(fit, NULL)))), coef(fit), label = fit$title)
  }
  expect_identical(update(fits$pot, threshold = 25), fit_pot(rainfall, 25, years = 48))
  expect_identical(
    coef(update(fits$severity, family = "gpd")),
    coef(fit_severity(fits$severity$data$values, "gpd", 500))
  )
  wider <- fit_mortality(Surv(enter, exit, event) ~ sex + high, oldmort[1:1500, ])
  expect_identical(coef(update(fits$mortality, ~ . + high)), coef(wider))
  expect_identical(
    update(fits$chain_ladder, prior_bound = NULL), fit_chain_ladder(triangles$MW2008, NULL)
  )
  expect_relative(mean(update(fits$compound, exposure = 2)), 2 * mean(fits$compound), 1e-12)
  gapped <- muffled(fit_vasicek(replace(fed_yields$m3[1:99], c(7, 20), NA)))
  expect_identical(coef(muffled(update(gapped))), coef(gapped))
  expect_refused(update(fits$gev, level = 1), "argument.*`level`")
  saved <- readRDS(test_path("fixtures", "format-1.rds"))$fits
  expect_refused(update(saved$pot, threshold = 25), "not kept `x`")
  expect_equal(coef(update(saved$pot, x = rainfall, threshold = 25)), coef(fit_pot(rainfall, 25)))
})

test_that("augment() and predict() follow each model's own formula", {
  rates <- fed_yields$m3[1:320]
  expect_equal(augment(fits$vasicek)$.fitted, unname(fitted(lm(rates[-1L] ~ rates[-320L]))))
  p <- as.list(coef(fits$vasicek))
  expect_equal(
    predict(fits$vasicek, c(0, 5)), p$theta + (rates[[320L]] - p$theta) * exp(-c(0, 5) * p$k)
  )
  ladder <- fits$chain_ladder
  expect_equal(sum(predict(ladder)[, 9L]) - sum(ladder$latest), reserve(ladder))
  links <- augment(ladder)
  # Each step's sigma is estimated from its own residuals.
  expect_equal(sum(links$.resid[links$development == links$development[[1L]]]^2), 7)
  trend <- fit_gev(port_pirie$level, ~year, data = port_pirie)
  expect_equal(
    predict(trend, port_pirie[c(1, 65), ], level = 0.9), predict(trend, level = 0.9)[c(1, 65)]
  )
  expect_equal(augment(trend)$.fitted[[3L]], mean(trend, newdata = port_pirie[3L, ]))
  sizes <- fit_pot(danish_fire$loss, 10, scale = ~date, data = danish_fire)
  expect_identical(augment(sizes)$x, augment(sizes)$loss)
  expect_equal(
    predict(sizes, level = 0.99)[[1L]], value_at_risk(sizes, 0.99, newdata = augment(sizes)[1L, ])
  )
})

test_that("a result gives quantiles, a covariance and intervals at any level", {
  ways <- c(lapply(risk_methods, function(method) list(method = method)), list(
    list(interval = "studentised"), list(interval = "bias_corrected")
  ))
  for (way in ways) {
    run <- function(conf) {
      muffled(rlang::exec(
        estimation_risk, fits$vasicek, bond_price, c(2, 9), !!!way, conf = conf, draws = 500,
        seed = 1
      ))
    }
    risk <- run(0.95)
    expect_equal(confint(risk, level = 0.8), confint(run(0.8)), tolerance = 1e-7)
    expect_equal(diag(vcov(risk)), tidy(risk)$se^2, ignore_attr = TRUE)
    if (!is.null(way$method)) {
      expect_equal(quantile(risk, c(0.025, 0.975)), confint(risk), ignore_attr = TRUE)
    }
  }
  expect_equal(
    vcov(estimation_risk(fits$gev, coef, method = "delta")), vcov(fits$gev), tolerance = 1e-8
  )
})

test_that("a pole inside the likelihood's region makes the profile infinite", {
  inverse <- function(model) 1 / coef(model)[["shape"]]
  expect_identical(c(confint(estimation_risk(fits$gev, inverse))), c(-Inf, Inf))
  counts <- estimation_risk(fits$frequency, function(model) 1 / (coef(model) - 2))
  expect_identical(c(confint(counts)), c(-Inf, Inf))
  heavy <- fit_pot(danish_fire$loss, 10)
  expect_equal(
    c(confint(estimation_risk(heavy, inverse))), rev(1 / c(confint(heavy, "shape"))),
    tolerance = 1e-6
  )
})

test_that("a figure's `f` reaches it, and `n` is not taken for `newdata`", {
  scaled <- function(model, f) f * coef(model)[[1L]]
  expect_equal(coef(estimation_risk(fits$gev, scaled, f = 2))[[1L]], 2 * coef(fits$gev)[[1L]])
  expect_refused(estimation_risk(fits$gev, return_level, 100, n = 400), "`draws`")
})
