test_that("every reference value is matched", {
  reference <- read_reference("credit")
  short <- c(
    assets = "A", recovery = "R", face = "N", barrier = "K", rate = "r", volatility = "sigma",
    gamma = "gamma"
  )
  for (row in split(reference, seq_len(nrow(reference)))) {
    pairs <- strsplit(strsplit(row$case, " ")[[1L]][-1L], "=")
    given <- stats::setNames(lapply(pairs, function(x) as.double(x[[2]])), sapply(pairs, `[`, 1L))
    changed <- short[short %in% names(given)]
    firm <- do.call(base_firm, stats::setNames(given[changed], names(changed)))
    time <- given[["T"]] %||% 5
    annuity <- diff(bond_price(change_firms(firm, recovery = c(0, 0)), time, coupon = 0:1))
    value <- switch(row$quantity,
      price = bond_price(firm, time),
      pd = default_probability(firm, time),
      log_pd = default_probability(firm, time, log = TRUE),
      lgd = loss_given_default(firm, time),
      spread = credit_spread(firm, time),
      annuity = annuity,
      mgf = cds_premium(change_firms(firm, recovery = 0), time) * annuity,
      cds_premium_accrual_0 = cds_premium(firm, time),
      cds_premium_accrual_0.5 = cds_premium(firm, time, 0.5),
      dB_dR = bond_greeks(firm, time)[["recovery"]],
      dB_dgamma = bond_greeks(firm, time)[["gamma"]],
      dB_dA = bond_greeks(firm, time)[["assets"]],
      recovery_risk_price = recovery_risk_premium(firm, time, "price"),
      recovery_risk_spread = recovery_risk_premium(firm, time),
      implied_recovery_senior = implied_recovery(firm, 0.04, time, given$accrual),
      implied_recovery_junior = implied_recovery(firm, 0.06, time, given$accrual),
      junior_senior_recovery_ratio = implied_recovery_ratio(firm, 0.06, 0.04, time, given$accrual),
      junior_senior_premium_ratio = cds_premium_ratio(firm, 20, 60, time),
      coupon_bond = bond_price(firm, time, given$coupon),
      perpetual = bond_price(firm, Inf, given$coupon)
    )
    expect_near(value, row$value, row$tolerance, paste(row$case, row$quantity))
  }
})

test_that("gamma follows from the correlation and the recovery volatility", {
  model <- base_firm(gamma = NULL, correlation = c(-1, 0.5), recovery_volatility = 0.3)
  expect_equal(coef(model)[, "gamma"], c(-1.2, 0.6))
  expect_equal(bond_price(model, 5)[[2L]], bond_price(base_firm(), 5))
})

test_that("bad parameters are refused by name and place", {
  expect_refused(base_firm(volatility = c(0.2, 0)), "`volatility` must be positive.*position 2")
  expect_refused(base_firm(assets = c(100, NA)), "`assets` must be finite")
  expect_refused(base_firm(barrier = -1), "`barrier` must be 0 or more")
  expect_refused(base_firm(face = "80"), "`face` must be a numeric vector")
  expect_refused(base_firm(assets = 1:3, face = 1:2), "`face` has length 2")
  expect_refused(base_firm(gamma = NULL), "Give either")
  expect_refused(base_firm(correlation = 0.5, recovery_volatility = 0.3), "Give either")
  expect_refused(
    base_firm(gamma = NULL, correlation = 1.01, recovery_volatility = 0.3), "from -1 to 1"
  )
  expect_warning(base_firm(volatility = 25), class = "estrisk_warning_percent")
  expect_refused(credit_spread(base_firm(), c(1, 0)), "`maturity` must be positive")
  expect_refused(credit_spread(base_firm(), Inf), "`maturity` must be finite")
  expect_refused(bond_price(base_firm(), NA_real_), "`maturity` must be positive")
  expect_refused(bond_price(base_firm()), "`maturity` is missing")
  expect_refused(bond_price(base_firm(), 5, coupon = 1:2), "one for each firm")
  expect_refused(credit_spread(1, 5), "credit_model")
  expect_refused(bond_price(random_firms(1e4), rep(1, 1e5)), "limit", "estrisk_error_limit")
})

test_that("assets at or below the barrier mean default now", {
  model <- base_firm(assets = c(60, 30), recovery = 20)
  expect_identical(default_probability(model, 5), c(1, 1))
  expect_identical(c(bond_price(model, c(5, Inf), coupon = 4)), rep(20, 4))
  expect_identical(bond_price(model, 5), c(20, 20))
  expect_equal(credit_spread(model, 5), rep(log(4) / 5 - 0.05, 2))
  expect_identical(cds_premium(model, 5), c(Inf, Inf))
  expect_identical(cds_premium(model, 5, frequency = 4), c(Inf, Inf))
  expect_equal(cds_premium(model, 5, accrual = 0.5), c(1.5, 1.5))
  expect_equal(recovery_at_default(model, 5), c(20, 20))
  expect_refused(implied_recovery(model, 0.1, 5), "already defaulted", "estrisk_error_undefined")
  expect_output(print(model), "in default now \\(2\\)")
})

test_that("results do not depend on threads, neighbours or the instruction set", {
  withr::local_seed(1)
  firms <- random_firms(3001)
  prices <- bond_price(firms, c(1, 7))
  alone <- withr::with_options(list(estrisk.threads = 1), bond_price(firms, c(1, 7)))
  expect_identical(alone, prices)
  last <- do.call(credit_model, as.list(coef(firms)[3001, ]))
  expect_identical(bond_price(last, c(1, 7)), unname(prices[3001, ]))
  for (simd in engine_info()$simd_available) {
    other <- withr::with_options(list(estrisk.simd = simd), bond_price(firms, c(1, 7)))
    expect_relative(other, prices, 1e-12)
  }
})

test_that("every figure takes all draws at once", {
  fit <- as_fit(base_firm(), diag(c(0, 2, 0, 0, 0, 0.01, 0.1)^2))
  figures <- list(
    bond_price, default_probability, loss_given_default, credit_spread, cds_premium, bond_greeks,
    recovery_risk_premium, recovery_at_default, recovery_bounds
  )
  compare <- function(figure, ...) {
    together <- estimation_risk(fit, figure, ..., draws = 100, seed = 1)
    apart <- estimation_risk(fit, function(model) figure(model, ...), draws = 100, seed = 1)
    expect_equal(unname(as.matrix(together)), unname(as.matrix(apart)))
  }
  for (figure in figures) compare(figure, c(2, 5))
  compare(implied_recovery, c(0.04, 0.03), c(2, 5))
  compare(implied_recovery_ratio, 0.06, 0.04, 5)
  compare(cds_premium_ratio, 20, 40, 5)

  slopes <- bond_greeks(fit, 5)[c("recovery", "volatility", "gamma")]
  delta <- as.data.frame(estimation_risk(fit, bond_price, 5, method = "delta"))
  expect_relative(delta$se, sqrt(sum((slopes * c(2, 0.01, 0.1))^2)), 1e-5)
})

test_that("a draw outside the model has no figure", {
  model <- base_firm()
  draws <- rbind(coef(model), replace(coef(model), "volatility", -0.1))
  model$parameters <- with_coefficients(model, draws)
  model$is_draw <- TRUE
  for (figure in list(bond_price, default_probability, cds_premium, recovery_at_default)) {
    expect_identical(is.na(figure(model, 5)), c(FALSE, TRUE))
  }
})

test_that("the plot holds the model's curves", {
  firms <- base_firm(gamma = c(0, 1))
  curves <- autoplot(firms, c("cds", "price"), horizon = 5, labels = c("{a}", "b"))$data
  ends <- curves[curves$maturity == 5, ]
  expect_equal(ends$value, c(cds_premium(firms, 5), bond_price(firms, 5) / 80))
  expect_identical(as.character(ends$firm), c("{a}", "b", "{a}", "b"))
  expect_refused(autoplot(firms, "yield"), "`type` must be")
  expect_refused(autoplot(firms, labels = "a"), "name of its own")
  expect_refused(autoplot(base_firm(assets = 50)), "in default")
  expect_refused(autoplot(base_firm(gamma = 1:6)), "limit of 5")
})

test_that("a long book is copied whole, and one bad value at its end is refused", {
  assets <- seq(90, 200, length.out = 3e5)
  expect_identical(credit_model(assets, 60, 80, 60, 0, 0.25, 1)$parameters[, "assets"], assets)
  for (bad in c(NA, NaN, Inf, -Inf, 0)) {
    expect_refused(credit_model(c(assets, bad), 60, 80, 60, 0, 0.25, 1), "assets")
  }
  expect_refused(credit_model(100, 60, 80, 60, volatility = 0.25, gamma = 1), "rate")
})

test_that("the labels of firms stay text, and must be labels", {
  labels <- c("<b>", "a|b", "{x}", "$1$ %s", "Z\u00fcrich")
  plot <- autoplot(base_firm(gamma = 1:5 / 5), "spread", labels = labels)
  legend <- ggplot2::ggplot_build(plot)$plot$scales$get_scales("colour")
  expect_identical(legend$get_labels(), labels)
  expect_refused(autoplot(base_firm(), labels = NaN), "name of its own")
  expect_refused(autoplot(base_firm(), labels = list(list())), "must be text")
})
