dated <- function(date) data.frame(date = date, rate = long_rates[seq_along(date)])
step_of <- function(x, ...) fit_vasicek(x, ...)$data$dt
steps_of <- function(x, ...) fit_vasicek(x, ...)$data$steps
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

test_that("gaps become longer steps, and faulty dates are located", {
  frame <- fed_yields[1:320, c("date", "m3")]
  expect_identical(which(steps_of(frame[-c(14, 200, 201), ]) != 1), c(13L, 198L))
  expect_output(print(fit_vasicek(frame[-14, ])), "319 rates, one a month, with 1 longer")
  expect_refused(fit_vasicek(frame[c(1:20, 20), ]), "repeats the date 1983-08-01")
  expect_warning(
    steps <- steps_of(replace(long_rates, c(1, 4, 9, 10), NA)), "positions 1, 4, 9, 10"
  )
  expect_identical(steps[1:7], c(1, 2, 1, 1, 1, 3, 1))
  holed <- within(frame, m3[3] <- NA)
  expect_warning(fit <- fit_vasicek(holed), "3 \\(1982-03-01", class = "estrisk_warning_data")
  expect_identical(fit, fit_vasicek(frame[-3, ]))
  expect_refused(fit_bounded(holed), "position 3 \\(1982-03-01\\)")
  expect_refused(fit_bounded(frame[-14, ]), "1983-01-01 to 1983-03-01")
  expect_refused(fit_vasicek(within(frame, date[7] <- NA)), "dated.*position 7")
  expect_refused(fit_vasicek(frame, dt = 1), "dates are 0.08333 years apart")
})

test_that("a data frame must say which columns to use, and its names stay text", {
  expect_refused(fit_vasicek(fed_yields), "Numeric: m3, m6")
  odd <- data.frame("{stop()}" = 1:9, "<b>" = 1:9, check.names = FALSE)
  expect_refused(fit_vasicek(odd), "\\{stop\\(\\)\\}, <b>")
  expect_refused(fit_vasicek(dated(rep_len(letters, 50L))), "like 1982-01-31")
})

test_that("a part of a default index still only counts, while years and names are dates", {
  skip_if_not_installed("zoo")
  expect_identical(step_of(zoo::zoo(long_rates)[2:320]), 1 / 12)
  expect_identical(step_of(window(ts(long_rates), start = 100), dt = 1 / 4), 1 / 4)
  expect_identical(steps_of(zoo::zoo(long_rates)[-9])[7:9], c(1, 2, 1))
  expect_identical(step_of(data.frame(Year = 1901:2000, rate = long_rates[1:100])), 1)
  named <- setNames(long_rates, fed_yields$date[1:320])
  expect_equal(coef(fit_vasicek(rev(named))), coef(long_fit))
  expect_identical(steps_of(data.frame(named)[-(50:100), , drop = FALSE])[[49L]], 52)
})

test_that("any five days a week are trading days, and four are not", {
  days <- from_2001("day", 300)
  expect_equal(step_of(dated(days[as.POSIXlt(days)$wday <= 4])), 1 / 252)
  four <- dated(days[as.POSIXlt(days)$wday %in% 1:4])
  expect_equal(steps_of(four) * step_of(four), diff(as.double(four$date)) / 365.25)
})

test_that("a long holiday counts its weekdays, and a working Saturday is one more day", {
  days <- from_2001("day", 400)
  open <- !as.POSIXlt(days)$wday %in% c(0, 6)
  holiday <- dated(days[open & (days < "2001-10-01" | days > "2001-10-07")])
  expect_equal(step_of(holiday), 1 / 252)
  expect_identical(setdiff(steps_of(holiday), 1), 6)
  saturday <- dated(days[open | days == "2001-09-29"])
  expect_equal(coef(fit_vasicek(saturday)), coef(fit_vasicek(saturday$rate, dt = 1 / 252)))
  set.seed(1)
  sparse <- dated(days[open & runif(400L) < 0.7])
  years <- diff(range(as.double(sparse$date))) / 365.25
  expect_relative(sum(steps_of(sparse)) * step_of(sparse), years, 0.01)
})

test_that("names and labels give the period", {
  rates <- long_rates[1:120]
  quarters <- paste0(rep(1981:2010, each = 4L), "Q", 1:4)
  months <- from_2001("month", 120L)
  labels <- list(
    "1" = 1901:2020, "4" = quarters, "4" = sub("(.*)(Q.)", "\\2 \\1", quarters),
    "4" = 1981 + 0:119 / 4, "12" = format(months, "%Y-%m"), "12" = format(months, "%m/%d/%Y"),
    "12" = paste(month.abb, format(months, "%Y")), "2" = paste0(rep(1951:2010, each = 2L), "H", 1:2)
  )
  for (i in seq_along(labels)) {
    expected <- coef(fit_vasicek(rates, dt = 1 / as.double(names(labels)[[i]])))
    expect_equal(coef(fit_vasicek(rev(setNames(rates, labels[[i]])))), expected)
    expect_equal(coef(fit_vasicek(data.frame(period = labels[[i]], rates))), expected)
  }
  expect_identical(
    step_of(data.frame(Year = rep(1981:2010, each = 4L), Quarter = 1:4, rates)), 1 / 4
  )
  expect_identical(step_of(tapply(rates, 1901:2020, mean)), 1)
  expect_identical(step_of(setNames(rates, rep(2001:2010, each = 12L))), 1 / 12)
  expect_identical(step_of(setNames(rates, 1:120)), 1 / 12)
  expect_warning(
    dt <- step_of(setNames(rates, 1901:2020), dt = 0.5), class = "estrisk_warning_guess"
  )
  expect_identical(dt, 0.5)
})

test_that("from and to take whole periods", {
  frame <- fed_yields[c("date", "m3")]
  expected <- fit_vasicek(frame[25:120, ])
  expect_identical(fit_vasicek(frame, from = 1984, to = "1991"), expected)
  expect_identical(fit_vasicek(frame, from = as.Date("1983-12-02"), to = "1991Q4"), expected)
  monthly <- ts(frame$m3, start = 1982, frequency = 12)
  expect_equal(coef(fit_vasicek(monthly, from = "1984-01", to = "1991-12")), coef(expected))
  expect_refused(fit_vasicek(frame, from = 2050), "run from 1982-01-01")
  expect_refused(fit_vasicek(frame, to = "soon"), "a date or a period")
  expect_refused(fit_vasicek(frame$m3, to = 1990), "need data with dates")
})

test_that("a count of months gives its first day", {
  firsts <- seq(as.Date("1599-01-01"), as.Date("2401-12-01"), by = "month")
  expect_identical(month_start(month_count(firsts)), firsts)
})
