clean <- data.frame(
  date = as.Date(c("2021-01-15", "2021-02-15", "2021-03-15")), rate = c(1.5, NA, 2.25)
)
plain <- c("date,rate", "2021-01-15,1.5", "2021-02-15,", "2021-03-15,2.25")

test_that("encodings and line endings change nothing", {
  lines <- c("city;loss", "Z\u00fcrich;1,5 \u20ac", "\"Malm\u00f6; \"\"S\"\"\";2 \u20ac")
  expected <- data.frame(city = c("Z\u00fcrich", "Malm\u00f6; \"S\""), loss = c(1.5, 2))
  saves <- list(
    list(), list(mark = c(239, 187, 191), ending = "\r\n"), list(ending = "\r"),
    list(encoding = "UTF-16LE", mark = c(255, 254)), list(encoding = "UTF-16BE")
  )
  for (save in saves) {
    expect_identical(expect_silent(read_records(do.call(file_of, c(list(lines), save)))), expected)
  }
  path <- file_of(lines, encoding = "windows-1252")
  expect_message(read <- read_records(path), "Windows-1252", class = "estrisk_message_file")
  expect_identical(read, expected)
  path <- file_of("city,loss", "\u0141\u00f3d\u017a,1", encoding = "windows-1250")
  expect_identical(read_records(path, encoding = "windows-1250")$city, "\u0141\u00f3d\u017a")
})

test_that("titles, notes and totals are left out, and named", {
  path <- file_of(
    "sep=;", "Rates {x}, 2021", ";", ";DATE;;Rate ", ";;;per cent", ";15.03.2021;;2,25", "",
    ";15.02.2021;;ND", ";DATE;;Rate ", ";15.01.2021;;1,5", ";Total;;3,75", "Source: invented"
  )
  said <- expect_message(read <- read_series(path), class = "estrisk_message_file")
  expect_identical(read, clean)
  expect_match(gsub("\\s+", " ", conditionMessage(said)), "2 \\(Rates \\{x\\}.*5 .*9 .*11 .*12 ")
  expect_identical(expect_silent(read_series(file_of(plain))), clean)
  expect_identical(read_series(file_of("a,b", plain, "x,1"), skip = 1, last_line = 5), clean)
  expect_message(read <- read_series(file_of(plain[-1L])), "no headings")
  expect_identical(read$column_2, clean$rate)
})

test_that("a last row that sums the others is a total only if it lacks a label", {
  rows <- c("name,loss", "a,1", "b,2", "c,4")
  expect_message(expect_identical(read_records(file_of(rows, ",7"))$loss, c(1, 2, 4)), "Left out")
  expect_message(expect_identical(read_records(file_of(rows, "d,7"))$loss, c(1, 2, 4, 7)), "kept")
  expect_message(read <- read_records(file_of(rows, "Total,3", "e,5")), "Kept")
  expect_identical(read$name[[4L]], "Total")
})

test_that("a series is sorted, and fits as the shipped one does", {
  rates <- fed_yields[320:1, ]
  path <- file_of("Month;3M", paste0(format(rates$date, "%YM%m;"), 100 * rates$m3, "%"))
  expect_equal(coef(fit_vasicek(read_series(path))), coef(fit_vasicek(fed_yields$m3[1:320])))
  losses <- read_series(file_of("year,loss", "2002,4", "2001,3", "2001,1"))
  expect_identical(losses$loss, c(1, 3, 4))
  expect_identical(losses$date[[3L]], as.Date("2002-01-01"))
  two <- file_of("from,to,loss", "2021-01-01,2021-02-01,5")
  expect_refused(read_series(two), "date", "estrisk_error_ambiguous")
  expect_named(read_series(two, date = "To"), c("date", "from", "loss"))
  expect_refused(read_series(file_of(plain, ",7", plain[[2L]])), "no date on line 5")
  expect_refused(read_series(file_of("a,b", "1,2")), "holds dates")
  expect_refused(read_series(file_of(plain), "yield"), "among")
})

test_that("wide and long triangles are the same triangle", {
  cells <- matrix(c(100, 110, 125, 160, 185, NA, 170, NA, NA), 3L, dimnames = list(2021:2023, 1:3))
  expected <- as_triangle(cells)
  same <- function(..., cumulative = TRUE) {
    expect_identical(quietly(read_triangle(file_of(...), cumulative = cumulative)), expected)
  }
  rows <- c("2021,100,160,170", "2022,110,185", "2023,125,-,")
  same("Year,1,2,3", rows)
  same("Paid claims", ",Development year", ",1.0,2.0,3.0", rev(rows), "Total,335,345,170")
  same("AY,Premium,1,2,3", sub(",", ",900,", rows))
  long <- c("2021,1,100", "2021,2,60", "2021,3,10", "2022,1,110", "2022,2,75", "2023,1,125")
  same("a,b,c", long, cumulative = FALSE)
  same("Line,Accident Year,Dev Lag,Paid", paste0("motor,", rev(long)), cumulative = FALSE)
  unclear <- file_of("a,b,c,d", paste0(long, ",0"))
  expect_refused(read_triangle(unclear), "development", "estrisk_error_ambiguous")
  expect_identical(read_triangle(unclear, "A", "B", "C", cumulative = FALSE), expected)
  expect_refused(read_triangle(file_of("Year,1,2,3", sub("185", "l85", rows))), "line 3.*l85")
})

test_that("a workbook gives what its text would", {
  skip_if_not_installed("readxl")
  path <- test_path("fixtures", "rates.xlsx")
  expect_message(read <- read_series(path), "Rates")
  expect_identical(read, clean)
  expect_identical(quietly(read_series(path, sheet = 2, decimal = ",")), clean)
  expect_refused(read_series(path, sheet = "notes"), "no numbers")
  damaged <- file_of("")
  writeBin(readBin(path, "raw", 200L), damaged)
  expect_refused(read_series(damaged), "damaged", "estrisk_error_file")
})

test_that("a workbook of several tables needs its sheet named", {
  skip_if_not_installed("readxl")
  path <- readxl::readxl_example("datasets.xlsx")
  expect_refused(read_records(path), "Choose a `sheet`.*mtcars", "estrisk_error_ambiguous")
  expect_equal(read_records(path, sheet = "MTCARS"), mtcars, ignore_attr = "row.names")
})

test_that("files that cannot be read are refused with their cause", {
  refused <- function(path, pattern, ...) expect_refused(read_records(path, ...), pattern)
  refused(tempfile(), "no file")
  refused(tempdir(), "no file")
  refused(1, "path")
  refused(file_of(""), "empty")
  refused(file_of("a,b"), "no numbers")
  refused(file_of("a,b", "\"x,1", "y,2"), "line 2 is never closed")
  refused(file_of("a,b", "x,1", "y,1,234", "z,2"), "Line 3 has more cells")
  refused(file_of("a,b", "x,1", mark = c(97, 0, 10)), "zero byte")
  refused(file_of("a,b", "\u00fc,1", mark = c(252, 10)), "not line 1")
  refused(file_of(plain), "no-such", encoding = "no-such")
  refused(file_of(plain), "delimiter", delimiter = ";;")
  refused(file_of(plain), "decmal", decmal = ",")
  refused(file_of(strrep("1;", 5e4)), "columns")

  skip_on_os("windows")
  huge <- file_of("")
  connection <- file(huge, "wb")
  seek(connection, 2e8, rw = "write")
  writeBin(as.raw(1L), connection)
  close(connection)
  expect_refused(read_records(huge), "size", "estrisk_error_limit")
})
