months <- fed_yields$date[1:120]
yields <- round(100 * fed_yields$m3[1:120], 2L)
fires <- round(danish_fire$loss[1:120], 3L)

test_that("a FRED download is found to be rates in per cent, with its gaps counted", {
  found <- report_data(file_of("DATE,TB3MS", paste(months, c(yields[-120L], "."), sep = ",")))
  expect_identical(found$kind, "rates")
  expect_equal(found$data, data.frame(date = months[-120L], rate = yields[-120L] / 100))
  expect_output(print(found), "119 rates from 1982-01-01.*left out: 1.*percentages")
})

test_that("percent overrules the guess", {
  path <- file_of("date,rate", paste(months, yields / 100, sep = ","))
  expect_equal(report_data(path)$data$rate, yields / 100)
  expect_equal(report_data(path, percent = TRUE)$data$rate, yields / 1e4)
})

test_that("prices become falls, oldest first, from the adjusted close", {
  prices <- 100 * cumprod(rep(c(0.9, 1.25), 6L))
  rows <- paste(months[1:12], 1, 2, prices, 1000, sep = ",")
  found <- report_data(file_of("Date,Open,Close,Adj Close,Volume", rev(rows)))
  expect_identical(found$kind, "prices")
  expect_equal(found$data, rep_len(c(-0.25, 0.1), 11L))
})

test_that("losses are found with or without dates, and beside other numbers", {
  for (path in c(
    file_of("size", fires), file_of("date,size", paste(months, fires, sep = ",")),
    file_of("year,claim,limit", paste(1901:2020, fires, 500, sep = ","))
  )) {
    expect_identical(report_data(path)[c("kind", "data")], list(kind = "losses", data = fires))
  }
  path <- file_of("Loss", sort(fires))
  expect_identical(report_data(path)$data, sort(fires))
})

test_that("a triangle is found, wide or long", {
  cells <- unclass(as_triangle(triangles$MW2008))[, ]
  known <- which(!is.na(cells), arr.ind = TRUE)
  long <- file_of("origin,dev,paid", paste(known[, 1L], known[, 2L], cells[known], sep = ","))
  wide <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(cells, wide, na = "")
  for (path in c(long, wide)) {
    expect_guess(found <- report_data(path), "taken to be years.*origin_period")
    expect_equal(c(found$data), c(cells))
  }
})

test_that("what cannot be told from the file is asked for", {
  two <- file_of("date,a,b", paste(months, yields, fires, sep = ","))
  expect_error(report_data(two), "Choose a column with `value`", class = "estrisk_error_ambiguous")
  expect_guess(found <- report_data(two, value = "B"), "taken to be losses")
  expect_identical(found$data, fires)
  index <- file_of("date,acme", paste(months, 100 * yields, sep = ","))
  expect_guess(found <- report_data(index), "taken to be prices.*set `kind`")
  expect_identical(expect_silent(report_data(index, kind = "prices"))$data, found$data)
  expect_error(
    report_data(file_of("loss", (1:9)^2)), "needs 10 values", class = "estrisk_error_fit"
  )
  expect_error(report_data(file_of("name", letters)), class = "estrisk_error_file")
  expect_error(report_data(value = "a"), "would need a file", class = "estrisk_error_input")
})

sample_data <- function(name, ...) report_data(test_path("fixtures", "files", name), ...)
monthly <- function(heading, values, ..., frame = parent.frame()) {
  file_of(..., paste0("date,", heading), paste(months, values, sep = ","), frame = frame)
}
returns <- round(diff(dow_prices$KO[1:121]) / dow_prices$KO[1:120], 5L)

test_that("files that could be misread give their values, and a warning where doubt remains", {
  expect_guess(low <- sample_data("lowrate_fred.csv"), "percentages.*percent = FALSE")
  expect_near(sum(low$data$rate), 0.1131, 1e-12)
  expect_near(sum(expect_silent(sample_data("returns_decimal.csv"))$data), 0.4032, 1e-12)
  expect_guess(share <- sample_data("kind_cheap_share.csv"), "prices")
  expect_near(sum(share$data), -0.388723, 1e-6)
  expect_guess(yield <- sample_data("kind_yield_as_price.csv"), "yield")
  expect_near(sum(yield$data$rate), 2.64675, 1e-12)
  expect_near(sum(sample_data("gap_one_month.csv")$data$rate), 1.6121, 1e-12)
  expect_identical(sample_data("calendar_long.csv")$kind, "triangle")
  expect_identical(
    sum(sample_data("groups_lob.csv", where = c(lob = "motor"))$data, na.rm = TRUE), 44916
  )
  for (name in c("groups_lob.csv", "side_origins.csv")) {
    expect_error(sample_data(name), class = "estrisk_error_triangle")
  }
})

test_that("returns are found in any unit, and become losses", {
  clear <- list(
    monthly("Return", returns), monthly("Return (%)", 100 * returns),
    monthly("ret", paste0(100 * returns, "%")), monthly("Return in bps", 1e4 * returns),
    monthly("KO", 100 * returns, "Daily returns in percent")
  )
  for (path in clear) expect_equal(expect_silent(report_data(path))$data, -returns)
  expect_guess(found <- report_data(monthly("KO", returns)), "both signs")
  expect_equal(found$data, -returns)
  expect_equal(report_data(monthly("P&L", 1e3 * returns))$data, -1e3 * returns)
  expect_guess(found <- report_data(monthly("Paid", -100 * fires)), "negative")
  expect_equal(found$data, 100 * fires)
  expect_guess(report_data(monthly("KO", returns), kind = "losses"), "taken as gains")
})

test_that("headings and series names tell a rate's unit and term", {
  low <- round(yields / 100, 3L)
  for (heading in c("DGS3MO", "FEDFUNDS", "Rate (%)", "RIFLGFCM03_N.B")) {
    expect_equal(expect_silent(report_data(monthly(heading, low)))$data$rate, low / 100)
  }
  expect_equal(
    report_data(monthly("Rate", paste0(yields, "%")), percent = TRUE)$data$rate, yields / 100
  )
  expect_guess(report_data(monthly("DGS10", yields)), "10-year yield.*short rate")
  expect_guess(report_data(monthly("Rate", yields, "Ten-year bonds")), "10-year yield")
  expect_guess(report_data(monthly("Price", yields)), "as low as a yield")
  expect_identical(report_data(monthly("Exchange rate", yields + 30))$kind, "prices")
  terms <- c(
    DGS10 = 10, DGS1MO = 1 / 12, TB3MS = 0.25, DTB1YR = 1, "3_mo" = 0.25, "30 Yr" = 30, y5 = 5,
    R_6M = 0.5, IRLTLT01DEM156N = 10, "^TNX" = 10, SOFR = 0, "40 years of data" = NA, rate = NA
  )
  expect_equal(vapply(names(terms), rate_term, 1), terms)
})

test_that("a yield curve gives its short rate, between from and to", {
  path <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(fed_yields, path, row.names = FALSE)
  found <- expect_silent(report_data(path, from = 1990, to = "2008-08"))
  expect_equal(found$data$rate, fed_yields$m3[97:320])
  expect_equal(found$yields$yield[found$yields$term == 10], fed_yields$y10[[320L]])
  expect_refused(sample_data("calendar_long.csv", to = 2020), "valuation")
})

test_that("several series, flags and rows without dates are not mistaken in silence", {
  prices <- round(dow_prices$KO[1:120], 2L)
  rows <- paste(months, rep(c("A", "B"), each = 120L), c(prices, 9 * prices), sep = ",")
  panel <- file_of("date,ticker,close", rows)
  expect_refused(report_data(panel), "where = list\\(ticker", "estrisk_error_ambiguous")
  expect_equal(report_data(panel, where = c(ticker = "B"))$data, relative_falls(prices))
  expect_guess(report_data(file_of("close", prices + 50)), "No dates were found")
  expect_guess(report_data(monthly("Rate", 1 + yields / 20)), "exchange rate")
  flagged <- file_of("policynum,noclaimcredit,y", paste(sample(120L), 0:1, fires, sep = ","))
  expect_guess(found <- report_data(flagged), "\"y\" was taken to be losses")
  expect_identical(found$data, fires)
})
