skip_if_not_installed("readr")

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
  for (path in c(long, wide)) expect_equal(c(report_data(path)$data), c(cells))
})

test_that("what cannot be told from the file is asked for", {
  two <- file_of("date,a,b", paste(months, yields, fires, sep = ","))
  expect_error(report_data(two), "Choose a column with `value`", class = "estrisk_error_ambiguous")
  expect_identical(report_data(two, value = "B")$data, fires)
  index <- file_of("date,index", paste(months, 100 * yields, sep = ","))
  expect_error(report_data(index), "Set `kind`", class = "estrisk_error_ambiguous")
  expect_length(report_data(index, kind = "prices")$data, 119L)
  expect_error(report_data(file_of("loss", 1:9)), "needs 10 values", class = "estrisk_error_fit")
  expect_error(report_data(file_of("name", letters)), class = "estrisk_error_file")
  expect_error(report_data(value = "a"), "need a file", class = "estrisk_error_input")
})
