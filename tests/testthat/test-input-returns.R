days <- as.Date("2020-01-01") + 0:3
two_assets <- cbind(a = c(0.01, -0.02, 0.03, 0), b = c(-0.01, 0.02, 0.01, 0.04))

test_that("every form of returns gives the same matrix and dates", {
  dated <- list(values = two_assets, dates = days)
  expect_identical(as_returns(two_assets), list(values = two_assets, dates = NULL))
  expect_identical(as_returns(stats::ts(two_assets)), list(values = two_assets, dates = NULL))
  expect_identical(as_returns(data.frame(year = 2001:2004, two_assets))$values, two_assets)
  expect_identical(as_returns(data.frame(two_assets, day = days)), dated)
  expect_identical(as_returns(data.frame(day = format(days), two_assets)), dated)
  expect_identical(as_returns(data.frame(two_assets, row.names = format(days))), dated)
  expect_identical(as_returns(`rownames<-`(two_assets, format(days))), dated)
  expect_identical(as_returns(-1:1)$values, cbind("asset 1" = c(-1, 0, 1)))
  skip_if_not_installed("xts")
  expect_identical(as_returns(xts::xts(two_assets, days)), dated)
  expect_identical(as_returns(zoo::zoo(two_assets, days)), dated)
  monthly <- zoo::zoo(two_assets, zoo::as.yearmon(2019 + 10:13 / 12))
  expect_identical(format(as_returns(monthly)$dates[2:3]), c("2019-12-01", "2020-01-01"))
})

test_that("times within a day are not repeated dates", {
  hours <- as.POSIXct("2020-01-01 09:00", tz = "UTC") + 3600 * 0:3
  expect_identical(as_returns(data.frame(hours, two_assets))$dates, hours)
})

test_that("rows are put in the order of their dates, which must differ", {
  dated <- function(day) as_returns(data.frame(day, two_assets), "returns")
  expect_identical(dated(rev(days)), list(values = two_assets[4:1, ], dates = days))
  expect_identical(dated(days[c(1, 3, 2, 4)])$values, two_assets[c(1, 3, 2, 4), ])
  expect_refused(dated(days[c(1, 2, 2, 4)]), "repeats the date 2020-01-02")
  expect_refused(dated(days[c(1, NA, 3, 4)]), "dated in every row")
  expect_identical(as_returns(data.frame(year = 2004:2001, two_assets))$values, two_assets[4:1, ])
})

test_that("gaps and other shapes are refused by place", {
  gaps <- data.frame(days, replace(two_assets, 7L, NA))
  expect_refused(as_returns(gaps), "missing values in column \"b\" at row 3 \\(2020-01-03\\)")
  expect_refused(as_returns(c(0.1, -Inf)), "infinite values at row 2")
  expect_refused(as_returns(tech_prices), "Neither numbers nor dates: \"symbol\"")
  expect_refused(as_returns(cbind("{a}" = -1, "{a}" = 0)), "rename \"\\{a\\}\"")
  for (bad in list(NULL, numeric(), "a", list(0.1), array(0, c(2, 2, 2)), gaps[0L, ])) {
    expect_refused(as_returns(bad), "must be a numeric vector")
  }
})

test_that("prices are refused, and cash is not", {
  expect_refused(as_returns(dow_prices), "looks like prices")
  expect_refused(as_returns(1 + two_assets), "looks like prices")
  expect_refused(as_returns(cbind(two_assets, index = 101:104)), "In \"index\" the values")
  expect_identical(c(as_returns(fed_yields$y10)$values), fed_yields$y10)
  expect_identical(dim(as_dated_columns(dow_prices)$values), c(1259L, 30L))
})

test_that("returns in per cent get a warning, and are used as they stand", {
  returns <- expm1(diff(log(EuStockMarkets)))
  per_cent <- function(code, text = "per cent") {
    expect_warning(code, text, class = "estrisk_warning_per_cent")
  }
  per_cent(scaled <- omega_ratio(100 * returns))
  expect_equal(scaled$estimate, omega_ratio(returns)$estimate)
  per_cent(sharpe_ratio(c(5.1, 3.2, -0.4, 8.3)))
  per_cent(fit_returns(cbind(a = returns[, 1L], "{b}" = 100 * returns[, 2L])), "In \"\\{b\\}\" a")
  per_cent(fit <- fit_return_law(100 * returns[, 1L], "normal"))
  expect_no_warning(autoplot(fit))
  per_cent(return_law("t", 0.8, 4.5, df = 5))
  per_cent(returns_model(c(3, 7), diag(2)))
  per_cent(returns_model(c(0.3, 0.7), diag(c(4, 20))))

  expect_no_warning(omega_ratio(c(-1, 13, 0.4, -0.7, 1.2)))
  expect_no_warning(return_law("normal", 0, 1))
  expect_no_warning(as_returns(100 * returns))
})
