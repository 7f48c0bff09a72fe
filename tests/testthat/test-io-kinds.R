# Invented files of the kinds that people have, with the values that they hold.
sample_file <- function(name) test_path("fixtures", "files", name)

expect_values <- function(values, count, first, last, total) {
  values <- values[!is.na(values)]
  found <- c(length(values), values[[1L]], values[[length(values)]], sum(values))
  expect_near(found, c(count, first, last, total), 1e-6)
}

test_that("each kind of file gives its values", {
  series <- function(name) quietly(read_series(sample_file(name)))[[2L]]
  expect_values(series("bank_english.csv"), 24, 1.24, 1.34, 28.98)
  expect_named(quietly(read_series(sample_file("bank_english.csv")))[2L], "xx.m.rate.a")
  expect_values(series("stacked_factors.csv"), 36, 0.51, 8.96, 68.06)
  expect_values(series("monthly_us.csv"), 30, 2994.52, 2718.48, 86195.64)
  records <- function(name) quietly(read_records(sample_file(name)))
  expect_values(records("edge_last_claim.csv")$paid, 15, 1036.64, 950000, 972571.44)
  expect_values(records("spaces_aligned.dat")$loss, 10, 3214.82, 1245.16, 15346.37)
  triangle <- function(name, ...) {
    cells <- quietly(read_triangle(sample_file(name), ...))
    c(nrow(cells), cells[[1L]], cells[nrow(cells), 1L], sum(cells, na.rm = TRUE))
  }
  expect_near(triangle("calendar_long.csv"), c(6, 1007, 1246, 43498), 0)
  expect_near(triangle("zeros_headed.csv"), c(6, 960, 1257, 44628), 0)
  expect_near(triangle("groups_lob.csv", where = list(lob = "motor")), c(6, 901, 1237, 44916), 0)
  expect_near(triangle("side_origins.csv", range = "A2:G7"), c(6, 960, 1378, 44383), 0)
})

test_that("a table that is not one triangle is refused with the cause", {
  refused <- function(path, cause) {
    expect_refused(read_triangle(path), cause, "estrisk_error_triangle")
  }
  refused(sample_file("side_origins.csv"), "side by side.*range = \"A2:G7\"")
  refused(sample_file("groups_lob.csv"), "where = list\\(lob = \"motor\"\\)")
  refused(sample_file("nontriangle_diagonal.csv"), "no triangle")
  refused(file_of("AY,Calendar year,Paid", paste0(2019:2022, ",2022,", 4:1)), "no triangle")
  rows <- c("2020,1,2,3,4", "2021,1,2,3,", "2022,1,2,,", "2023,1,,,")
  heads <- "AY,paid 1,paid 2,paid 3,paid 4,AY,inc 1,inc 2,inc 3,inc 4"
  refused(file_of(heads, paste(rows, rows, sep = ",")), "side by side")
})

test_that("a wide triangle may be by calendar period, turned, or one of several", {
  read <- function(...) c(quietly(read_triangle(...)))
  expected <- c(100, 110, 125, 160, 185, NA, 170, NA, NA)
  rows <- c("2021,100,160,170", "2022,,110,185", "2023,,,125")
  for (heading in c(
    "AY,2021,2022,2023", ",2021,2022,2023", "AY,31.12.2021,31.12.2022,31.12.2023"
  )) {
    expect_identical(read(file_of("Paid", heading, rows)), expected, label = heading)
  }
  quarters <- paste0("2021Q", 1:3, sub("^\\d+", "", rows))
  expect_identical(read(file_of(",2021Q1,2021Q2,2021Q3", quarters)), expected)
  expect_identical(
    read(file_of("Months,2021,2022,2023", "12,100,110,125", "24,160,185,", "36,170,,")), expected
  )
  aged <- c("2021,100,160,170", "2022,110,185,", "2023,125,,")
  expect_identical(read(file_of("AY,1,2,3", aged, "Factor,1.6,1.06,", ",1.7,1.06,")), expected)
  cells <- c(
    "2021,3,1,100", "2021,3,2,160", "2021,3,3,170", "2021,4,1,110", "2021,4,2,185", "2022,1,1,125"
  )
  expect_identical(read(file_of("accident_year,accident_quarter,lag,paid", cells)), expected)
  lines <- file_of("Line,AY,1,2,3", paste0("Fire,", sub(",1", ",2", aged)), paste0("Motor,", aged))
  expect_identical(read(lines, where = list(Line = "Motor")), expected)
  expect_refused(read_triangle(lines), "where = list\\(line = \"Fire\"\\)")
  increments <- file_of(
    "Incremental paid", "AY,1,2,3", "2021,100,60,10", "2022,110,75,", "2023,125,,"
  )
  expect_identical(read(increments), expected)
})

test_that("a long file with ages, calendar years and several amounts needs only a choice", {
  rows <- with(expand.grid(lag = 1:3, year = 2021:2023, code = c(86, 337)), {
    paste(code, year, year + lag - 1, lag, code * lag, code + lag, sep = ",")
  })
  path <- file_of("GRCODE,AccidentYear,DevelopmentYear,DevelopmentLag,IncurLoss,CumPaidLoss", rows)
  expect_refused(read_triangle(path), "incurloss.*cumpaidloss.*`value`", "estrisk_error_ambiguous")
  expect_refused(read_triangle(path, value = "IncurLoss"), "where = list\\(grcode")
  read <- quietly(read_triangle(
    path, value = "IncurLoss", where = c(GRCODE = 86), valuation = 2023
  ))
  expect_identical(c(read), 86 * c(1, 1, 1, 2, 2, NA, 3, NA, NA))
})

test_that("no row with a key and numbers is dropped", {
  rows <- paste0(1:12, ",2022-01-", 11:22, ",", 100 + (1:12)^2, ",5,fire")
  odd <- c("*,fire", "5,Total", "5,Note: see file", "5,#7", "**,Average", ",", "5,* estimate")
  for (ending in odd) {
    for (gap in list(NULL, "")) {
      row <- paste0("99,2022-02-01,950000,", ending)
      for (lines in list(c(rows, gap, row), c(row, gap, rows))) {
        read <- quietly(read_records(file_of("id,date,paid,open,kind", lines)))
        expect_identical(sum(read$paid), 951850, label = row)
      }
    }
  }
  expect_refused(
    read_records(file_of("id,date,paid,open,kind", rows, "", "13,soon,7,5,x")), "line 15"
  )
  named <- c("name,paid,open", "a,1,5", "b,2,5", "c,9,5", "Notes Ltd,70,tbc")
  expect_refused(read_records(file_of(named)), "line 5")
})

test_that("a preamble may hold dates and numbers", {
  table <- c("Date;Rate", "2021-01;1,5", "2021-02;2,5", "2021-03;3,5")
  below <- c("Einheit;Prozent", "Dezimalstellen;2", "Stand vom;04.01.2022 10:11:12")
  for (lines in list(
    c("As of;2022-01-04", table), c("2022-01-04", "", table), append(table, below, 1L)
  )) {
    expect_identical(quietly(read_series(file_of(lines)))$rate, c(1.5, 2.5, 3.5))
  }
  claims <- quietly(read_records(file_of("As of,2022-01-04", "name,loss", "a,1", "b,2")))
  expect_identical(claims, data.frame(name = c("a", "b"), loss = c(1, 2)))
})

test_that("a table below another, of any shape, is not mixed into it", {
  first <- c("Date,Rate", paste0("2021-01-1", 1:4, ",", 1:4))
  expect_message(read <- read_series(file_of(first, "", "Kind,Low,High", "a,1,2")), "line 7")
  expect_identical(read$rate, c(1, 2, 3, 4))
  longer <- file_of(first, "", "Yearly 2021", "Year,A,B", paste0(2001:2020, ",1,2"))
  expect_guess(read <- read_series(longer), "last_line = 5.*skip = 7")
  expect_identical(read$rate, c(1, 2, 3, 4))
})

test_that("columns may be aligned by spaces or tabs", {
  expected <- data.frame(id = c(1, 2, 3), place = c("Ulm", "Bonn", "Kiel"), loss = c(12.5, 3, 700))
  saves <- list(
    c("id place loss", "1 Ulm 12.5", "2 Bonn 3", "3 Kiel 700"),
    c("Claims 2021", "", "id  place loss", " 1  Ulm   12,5", " 2  Bonn     3", " 3  Kiel   700"),
    c("id\tplace\tloss", "1\t\tUlm\t12.5", "2\tBonn\t\t3", "3\t\tKiel\t\t700"),
    c("id\t\tplace\t\tloss", "1\tUlm\t12.5", "2\tBonn\t3", "3\tKiel\t700")
  )
  for (lines in saves) expect_identical(quietly(read_records(file_of(lines))), expected)
  phrases <- c(
    "City name   Paid   Open", "New York      12      5", "Ulm                   6",
    "Bad Ems        7      1"
  )
  expect_identical(
    read_records(file_of(phrases)),
    data.frame(city_name = c("New York", "Ulm", "Bad Ems"), paid = c(12, NA, 7), open = c(5, 6, 1))
  )
  short_first <- file_of(
    "name  paid  open", "a              6", "b        7     1", "c        8     2"
  )
  expect_identical(read_records(short_first)$open, c(6, 1, 2))
  thousands <- file_of("id\tloss amount", paste0(1:12, "\t", 1:12, " 500"))
  expect_identical(read_records(thousands)$loss_amount, 1000 * 1:12 + 500)
  expect_identical(read_records(file_of("a\tb\tc", "1\t\t3", "4\t5\t6"))$b, c(NA, 5))
  for (write in list(write.table, function(x, path) capture.output(print(x), file = path))) {
    path <- withr::local_tempfile()
    write(longley[1:6], path)
    expect_equal(quietly(read_records(path))[-1L], longley[1:6], ignore_attr = TRUE)
  }
  shown <- file_of("       1    2    3", "2021 100  160  170", "2022 110  185", "2023 125")
  expect_identical(c(read_triangle(shown)), c(100, 110, 125, 160, 185, NA, 170, NA, NA))
})

test_that("a long file is read as a peer reads it, and its odd rows are found anywhere", {
  skip_if_not_installed("readr")
  withr::local_seed(1)
  size <- 6000L
  rows <- sprintf(
    "C%05d,%s,%s,%.2f,%.6g", 1:size, as.Date("2000-01-01") + sample(9000L, size, TRUE),
    sample(c("fire", "\"a, b\"", ""), size, TRUE), rlnorm(size, 8, 2), rnorm(size) * 10^(-9:10)
  )
  heading <- "id,date,kind,paid,x"
  path <- file_of(heading, rows)
  read <- expect_silent(read_records(path))
  peer <- readr::read_csv(path, col_types = "cDcdd", progress = FALSE)
  expect_equal(read, as.data.frame(peer), tolerance = 1e-14, ignore_attr = TRUE)
  expect_identical(read[4:5], utils::read.csv(path)[4:5])
  for (aside in list(heading, "Subtotal,,,5,5", c("", "* checked"))) {
    expect_identical(quietly(read_records(file_of(heading, append(rows, aside, 3000L)))), read)
  }
  expect_refused(
    read_records(file_of(heading, replace(rows, 2500L, "C,2001-01-01,x,tbc,1"))), "2501"
  )
})

test_that("dates may be in parts or in unusual forms, and tabs mixed with spaces", {
  days <- as.Date(c("1959-01-02", "1959-10-09", "1960-02-16"))
  expected <- function(dates) data.frame(date = dates, rate = c(2.67, 2.72, 3.5))
  read <- function(heading, dates) {
    quietly(read_series(file_of(heading, paste0(dates, c("2.67", "2.72", "3.5"))), "rate"))
  }
  expect_identical(read("year mon dd rate", format(days, "%Y %m %d   ")), expected(days))
  expect_identical(read("mon day year\trate", format(days, "%m %d %Y\t")), expected(days))
  expect_identical(read("date rate", format(days, "%Y%m%d     ")), expected(days))
  months <- as.Date(format(days, "%Y-%m-01"))
  expect_identical(read("Date,Rate", c("1959.01,", "1959.1,", "1960.02,")), expected(months))
  expect_guess(read_records(file_of("a b c", paste(1:9, 11:19, 21:29), "5 7", "1 2 3")), "line 11")
})

test_that("a second table may have one column's heading, or none", {
  first <- c(",Mom", paste0(202101:202112, ",", 1:12))
  yearly <- file_of(first, ",", "Annual Factors:,", ",Mom", "2020,5", "2021,6")
  expect_identical(quietly(read_series(yearly))$mom, as.double(1:12))
  expect_guess(
    read <- read_series(file_of(first, ",", first[4:9])), "second table starts on line 15"
  )
  expect_identical(read$mom, as.double(1:12))
})
