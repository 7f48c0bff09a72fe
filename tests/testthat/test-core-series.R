dated <- function(date) data.frame(date = date, rate = long_rates[seq_along(date)])
step_of <- function(x, ...) fit_vasicek(x, ...)$data$dt
from_2001 <- function(by, size = 200) seq(as.Date("2001-01-01"), by = by, length.out = size)

test_that("every container gives the same fit", {
  frame <- fed_yields[1:320, c("date", "m3")]
  containers <- list(
    frame, frame[320:1, 2:1], frame["m3"], matrix(long_rates),
    transform(frame, date = format(date)), transform(frame, date = date - 1),
    transform(frame, date = as.POSIXct(format(date), tz = "Asia/Tokyo")),
    ts(long_rates, start = 1982, frequency = 12), ts(long_rates)
  )
  for (rates in containers) {
    expect_equal(coef(fit_vasicek(rates)), coef(long_fit), tolerance = 1e-12)
  }
})

test_that("zoo and xts series give their step", {
  skip_if_not_installed("xts")
  quarters <- from_2001("quarter", 320)
  expected <- coef(fit_vasicek(long_rates, dt = 1 / 4))
  for (index in list(quarters, zoo::as.yearqtr(quarters), zoo::as.yearmon(quarters))) {
    expect_equal(coef(fit_vasicek(zoo::zoo(long_rates, index))), expected)
    expect_equal(coef(fit_vasicek(xts::xts(long_rates, index))), expected)
  }
  expect_identical(step_of(zoo::zoo(long_rates)), 1 / 12)
  expect_refused(fit_vasicek(zoo::zoo(1:6 / 100, letters[1:6])), "index")
  expect_refused(fit_vasicek(xts::xts(cbind(long_rates, long_rates), quarters)), "2 columns")
})

test_that("dates give the step", {
  expect_equal(step_of(ts(long_rates, start = 1950, frequency = 4)), 1 / 4)
  expect_equal(step_of(ts(long_rates, start = 1700)), 1)
  steps <- c(
    day = 1 / 365.25, week = 7 / 365.25, "4 weeks" = 28 / 365.25, month = 1 / 12,
    "6 months" = 1 / 2, year = 1
  )
  for (by in names(steps)) expect_equal(step_of(dated(from_2001(by))), steps[[by]], label = by)
  days <- from_2001("day", 300)
  trading <- days[!as.POSIXlt(days)$wday %in% c(0, 6)][-c(11, 36)]
  expect_equal(step_of(dated(trading)), 1 / 252)
  expect_equal(step_of(dated(trading), dt = 1 / 250), 1 / 250)
})

test_that("gaps and uneven dates are located", {
  frame <- fed_yields[1:320, c("date", "m3")]
  expect_refused(fit_vasicek(frame[-c(14, 200), ]), "1983-01-01 to 1983-03-01, 1998-07-01 to")
  expect_refused(fit_vasicek(frame[c(1:20, 20), ]), "repeats the date 1983-08-01")
  expect_refused(fit_vasicek(replace(long_rates, c(4, 9), NA)), "missing values at positions 4, 9")
  expect_refused(fit_vasicek(replace(long_rates, 1:50, NA)), "4, 5 and 45 more")
  expect_refused(fit_vasicek(within(frame, m3[3] <- NA)), "position 3 \\(1982-03-01\\)")
  expect_refused(fit_vasicek(within(frame, date[7] <- NA)), "dated.*position 7")
  expect_refused(fit_vasicek(frame, dt = 1), "dates are 0.08333 years apart")
})

test_that("a data frame must say which columns to use, and its names stay text", {
  expect_refused(fit_vasicek(fed_yields), "Numeric: m3, m6")
  odd <- data.frame("{stop()}" = 1:9, "<b>" = 1:9, check.names = FALSE)
  expect_refused(fit_vasicek(odd), "\\{stop\\(\\)\\}, <b>")
  expect_refused(fit_vasicek(dated(format(from_2001("month"), "%d/%m/%Y"))), "like 1982-01-31")
})

test_that("a part of a default index still only counts, while years and names are dates", {
  skip_if_not_installed("zoo")
  expect_identical(step_of(zoo::zoo(long_rates)[2:320]), 1 / 12)
  expect_identical(step_of(window(ts(long_rates), start = 100), dt = 1 / 4), 1 / 4)
  expect_refused(fit_vasicek(zoo::zoo(long_rates)[-9]), "8 to 10")
  expect_identical(step_of(data.frame(Year = 1901:2000, rate = long_rates[1:100])), 1)
  named <- setNames(long_rates, fed_yields$date[1:320])
  expect_equal(coef(fit_vasicek(rev(named))), coef(long_fit))
  expect_refused(fit_vasicek(data.frame(named)[-(50:100), , drop = FALSE]), "uneven")
})

test_that("any five days a week are trading days, and four are not", {
  days <- from_2001("day", 300)
  expect_equal(step_of(dated(days[as.POSIXlt(days)$wday <= 4])), 1 / 252)
  expect_refused(fit_vasicek(dated(days[as.POSIXlt(days)$wday %in% 1:4])), "uneven")
})
