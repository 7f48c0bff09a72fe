test_that("a schedule's premium is an integral over the time of default", {
  for (rate in c(-0.03125, 0, 0.05)) {
    firm <- base_firm(face = 55, recovery = 30, rate = rate)
    dates <- c(0, 0.1, 0.6, 1.1, 1.6, 2.1)
    leg <- sum(vapply(1:5, function(i) {
      start <- dates[[i]]
      end <- dates[[i + 1L]]
      (end - start) * exp(-rate * end) * (1 - over_hitting_time(firm, function(t) 1, 0, end)) +
        over_hitting_time(firm, function(t) (t - start) * exp(-rate * t), start, end)
    }, 0))
    loss <- function(t) exp(-rate * t) * (1 - recovery_at_default(firm, t) / 55)
    expected <- over_hitting_time(firm, loss, 0, 2.1) / leg
    expect_relative(cds_premium(firm, 2.1, frequency = 2), expected, 1e-11)
  }
})

test_that("schedules tend to the continuous premium", {
  premium <- function(frequency) 1e4 * cds_premium(base_firm(), 5, frequency = frequency)
  expect_near(sapply(c(1, 4, 12, 365), premium), c(336.61, 330.42, 329.05, 328.39), 0.005)
  # Paying half a period late loses half a period's interest.
  expect_relative(premium(1e4), premium(Inf) * (1 + 0.05 / 2e4), 1e-9)
})

test_that("a premium agrees with the log forms, and does not depend on the firms beside it", {
  withr::local_seed(2)
  spread <- function(lower, upper) exp(stats::runif(300, log(lower), log(upper)))
  firms <- credit_model(
    assets = 60 * exp(spread(1e-5, 1)), recovery = 10, face = c(50, 80, 70)[1 + 1:300 %% 3],
    barrier = ifelse(1:300 %% 7 == 0, 0, 60), rate = rep(c(-1, 0, 1, 1), 75) * spread(1e-8, 0.2),
    volatility = spread(0.1, 2), gamma = ifelse(1:300 %% 5 == 0, 0, stats::runif(300, -0.5, 0.5))
  )
  time <- c(0.5, 3, 20)
  some <- do.call(credit_model, as.data.frame(coef(firms)[c(17, 5, 294), ]))
  for (simd in engine_info()$simd_available) {
    withr::local_options(estrisk.simd = simd)
    for (terms in list(list(), list(accrual = 0.5), list(frequency = 4))) {
      premium <- do.call(cds_premium, c(list(firms, time), terms))
      quoted <- list(firms, premium, time, basis_points = FALSE)
      implied <- do.call(implied_recovery, c(quoted, terms))
      expect_relative(implied, rep(10 / coef(firms)[, "face"], 3L), 1e-9)
      expect_identical(do.call(cds_premium, c(list(some, time), terms)), premium[c(17, 5, 294), ])
    }
  }
})

test_that("implied recovery and the ratios undo the premium", {
  withr::local_seed(6)
  senior <- random_firms(50)
  recovery <- coef(senior)[, "recovery"]
  junior <- change_firms(senior, recovery = recovery / 4)
  time <- c(0.1, 5)
  for (terms in list(list(), list(accrual = 0.5), list(frequency = 4))) {
    on_terms <- function(f, ...) do.call(f, c(list(..., maturity = time), terms))
    low <- on_terms(cds_premium, senior)
    high <- on_terms(cds_premium, junior)
    implied <- on_terms(implied_recovery, junior, low, basis_points = FALSE)
    expect_relative(implied, rep(recovery / coef(senior)[, "face"], 2), 1e-10)
    ratio <- on_terms(implied_recovery_ratio, senior, 1e4 * high, 1e4 * low, basis_points = TRUE)
    expect_relative(ratio, 0.25, 1e-10)
    ratio <- cds_premium_ratio(senior, cbind(recovery / 4), cbind(recovery), time)
    expect_relative(ratio, high / low, 1e-10)
  }
})

test_that("bad contracts and quotes are refused", {
  firm <- base_firm()
  expect_refused(implied_recovery(firm, c(0.01, 150), 1:2), "position 2.*basis points")
  expect_refused(implied_recovery_ratio(firm, 0.06, 400, 5), "`senior`.*basis points")
  expect_refused(implied_recovery(firm, c(0.01, 0.02), 1:3), "2 values, for 1 firm and 3")
  expect_refused(cds_premium(firm, 5, accrual = -1), "`accrual` must be 0 or more")
  expect_refused(cds_premium(firm, 5, 0.5, frequency = 4), "already includes")
  expect_refused(cds_premium(firm, 5, frequency = 0), "`frequency` must be positive")
  expect_refused(cds_premium(firm, 5, frequency = 1e9), "payments", "estrisk_error_limit")
})
