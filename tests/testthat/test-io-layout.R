wide <- c("AY,12,24,36", "2021,100,160,170", "2022,110,185,", "2023,125,,")

test_that("of two tables the first is read, and the warning says how to choose", {
  first <- c("Date,Rate", "2021-01-01,1", "2021-01-02,2")
  second <- c("Date,Rate", "2021-01-01,100", "2021-01-02,200")
  for (between in list("", "Euro")) {
    path <- file_of(first, between, second)
    expect_guess(read <- read_series(path), "last_line = 3.*skip = 4")
    expect_identical(read$rate, c(1, 2))
    expect_identical(read_series(path, last_line = 3)$rate, c(1, 2))
    expect_identical(read_series(path, skip = 4)$rate, c(100, 200))
  }
  paged <- file_of(first, "", first[[1L]], "2021-01-03,3")
  expect_identical(quietly(read_series(paged))$rate, c(1, 2, 3))
  expect_guess(read_triangle(file_of(wide, "", "Incurred", wide)), "second table.*line 7")
  bare <- sub("^[^,]*,", "", wide)
  expect_guess(read_triangle(file_of(bare, "", bare)), "second table.*line 6")
  expect_refused(read_triangle(file_of(paste0(wide, ",,", wide))), "side by side")
})

test_that("units and data are not taken for headings, nor headings for data", {
  read <- function(...) quietly(read_records(file_of(...)))
  expect_named(read("Date,Rate", "yyyy-mm-dd,percent", "2021-01-01,1"), c("date", "rate"))
  expect_named(read("Loss", "EUR", "5", "6"), "loss")
  expect_identical(read("Date,Rate", "-,-", "2021-01-01,1")$rate, 1)
  expect_named(read("Claims,listed", "name,EUR", "A,5", "B,6"), c("name", "eur"))
  expect_named(read("firm,2019,2020", "A,1,2", "B,4,5"), c("firm", "2019", "2020"))
  expect_identical(read("name,a,b", "A,NA,NA", "B,6,1", "C,7,2")$a, c(NA, 6, 7))
  expect_refused(read("name,loss", "A,tbc", "B,tbc", "C,7", "D,8", "E,9"), "line 2.*tbc")
  expect_refused(read("name,loss", "a, b,3", "c,4", "d,5"), "Line 2 has more cells")
  expect_refused(read("name,loss,note", "a,1,200,x", "c,4,y", "d,5,z"), "Line 2 has more cells")
  expect_identical(nrow(read("Date,Rate", "2021-01-01,1", "2021-01-02,2", "", "2021-03-01")), 2L)
  expect_identical(nrow(read("id,loss", "a,5.01", "b,6.01", "c,8.01", ",19.02")), 3L)
})

test_that("what may surprise is said", {
  told <- function(code, text) expect_message(code, text, class = "estrisk_message_file")
  told(read_records(file_of("name,loss", "A,5", "A Total,5", "B,6")), "total: line 3")
  told(read_records(file_of("id,state", "1,ND", "2,NC")), "state")
  told(read <- read_series(file_of("Year,Month,Rate", "2020,Feb,1.5", "2020,Jan,1.6")), "made from")
  expect_identical(read$date, as.Date(c("2020-01-01", "2020-02-01")))
  expect_guess(read_series(file_of("Year,Month,Rate", "2020,x,1.5", "2020,y,1.6")), "1 January")
})

test_that("amounts, codes and financial years are not dates or numbers by accident", {
  for (heading in c("Paid to date", "Candidates", "Updates")) {
    expect_identical(column_of(c("12000", "1999"), heading = heading), c(12000, 1999))
  }
  years <- c("2009/10", "2010/11")
  expect_identical(column_of(years), years)
  expect_refused(read_series(file_of("y,x", paste0(years, ",1")), date = "y"), "two years")
  expect_identical(read_series(file_of("date,policy,loss", "2021-01-01,007,1"))$policy, "007")
  expect_refused(column_of("\u20ac1.234"), "decimal", "estrisk_error_ambiguous")
  expect_identical(column_of("Monday, January 4, 2021"), as.Date("2021-01-04"))
})

test_that("a wide triangle's origins and ages are told from its other columns", {
  read <- function(...) quietly(read_triangle(file_of(...)))
  expected <- read(wide)
  expect_identical(read(paste0(c("Line", rep("Motor", 3L)), ",", wide)), expected)
  expect_identical(read(paste0(wide, ",", c("Ultimate 2023", 170, 199, 220))), expected)
  expect_identical(rownames(read(sub("2021", "2021 & prior", wide)))[[1L]], "2021 & prior")
})

test_that("a remark beside a row is left out with a message, and the row is kept", {
  path <- file_of("id,loss", "1,10", "2,20,checked twice", "3,35")
  expect_message(read <- read_records(path), "remarks.*line 3")
  expect_identical(read, data.frame(id = c(1, 2, 3), loss = c(10, 20, 35)))
})
