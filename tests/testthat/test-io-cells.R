test_that("numbers are read however they are written", {
  expected <- c(1234567.5, -1200, 0.25)
  forms <- list(
    c("1234567.5", "-1200", ".25"), c("1,234,567.50", "(1,200)", "0.25"),
    c("1.234.567,5", "1.200-", "0,25"), c("1 234 567,5", "\u22121\u00a0200", "+0,25"),
    c("1'234'567.5", "-1'200", "2.5E-1"), c("$1,234,567.50", "($1,200)", "$ 0.25"),
    c("1.234.567,50 \u20ac", "-1.200 \u20ac", "0,25\u20ac"),
    c("12,34,567.5", "-1,200", "=\"0.25\""),
    c("1234567.5", "-\uff11\uff12\uff10\uff10", "\uff10\uff0e25"),
    c("CHF 1234567.5", "CHF -1200", "'0.25")
  )
  for (form in forms) expect_identical(column_of(form), expected, label = form[[1L]])
  expect_identical(column_of(c("12.92%", "(1.5 %)", "0")), c(0.1292, -0.015, 0))
  expect_identical(column_of(c("1", ".", "ND", "#N/A", "", "-", "2")), c(1, rep(NA, 5L), 2))
  expect_identical(column_of(c("1", "-999", "2"), na = "-999"), c(1, NA, 2))
})

test_that("any number survives any style", {
  set.seed(1)
  values <- c(0.5, round(rnorm(200L) * 10^runif(200L, -1, 9), 2L))
  for (marks in list(c(",", "."), c(".", ","), c(" ", ","), c("", ","))) {
    cells <- formatC(values, 2L, format = "f", big.mark = marks[[1L]], decimal.mark = marks[[2L]])
    expect_equal(column_of(cells), values, tolerance = 1e-15)
  }
})

test_that("a number that could be two is refused, unless the file settles it", {
  expect_refused(column_of(c("1,234", "5")), "line 2.*1,234.*decimal", "estrisk_error_ambiguous")
  expect_identical(column_of("1,234", decimal = "."), 1234)
  expect_identical(column_of("1,234", decimal = ","), 1.234)
  expect_identical(read_records(file_of("a;b", "1.234;0,5"))$a, 1234)
  expect_identical(read_records(file_of("a,b", "1.234,5"))$a, 1.234)
  expect_refused(read_records(file_of("a;b", "1.234;5")), "decimal", "estrisk_error_ambiguous")
  expect_refused(read_records(file_of("1,5", "2,5")), "delimiter", "estrisk_error_ambiguous")
  expect_identical(read_records(file_of("loss", "1,5", "2,25"))$loss, c(1.5, 2.25))
  expect_identical(read_records(file_of("year,loss", "2001,5", "2002,25"))$loss, c(5, 25))
})

test_that("a cell that does not belong is an error that names its line", {
  refused <- function(cells, text) expect_refused(column_of(cells), text, "estrisk_error_file")
  refused(c("1.5", "2.5", "3,5"), "line 4.*3,5")
  refused(c("5%", "6"), "line 3.*per cent")
  refused(c("$5", "\u20ac6"), "line 3.*currency")
  refused(c("1", "1e999"), "line 3.*too large")
  for (row in 1:4) {
    for (cell in c("about 5", "#DIV/0!", "12\u20ac50")) {
      refused(replace(c("1", "2", "3", "5"), row, cell), paste("line", row + 1L))
    }
  }
  refused(c("2021-01-31", "2021-02-30"), "line 3.*not a date")
})

test_that("any date survives any style", {
  withr::local_locale(c(LC_TIME = "C"))
  set.seed(1)
  days <- as.Date("1930-01-01") + sample(36500L, 100L)
  styles <- c(
    "%F", "%Y/%m/%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%d.%m.%y", "%m/%d/%y", "%d-%b-%y",
    "%B %d, %Y", "%d %b %Y", "%F 16:00:00-05:00", "%FT00:00:00Z", "%m/%d/%Y 4:00 PM", "%Y%m%d"
  )
  for (style in styles) {
    expect_identical(column_of(format(days, style), heading = "Date"), days, label = style)
  }
  months <- as.Date(format(days, "%Y-%m-01"))
  for (style in c("%Y-%m", "%YM%m", "%b-%y", "%B %Y", "%m/%Y", "%Y%m")) {
    cells <- toupper(format(days, style))
    expect_identical(column_of(cells, heading = "date"), months, label = style)
  }
  expect_identical(column_of(c("1982Q1", "Q4 1982")), as.Date(c("1982-01-01", "1982-10-01")))
  expect_identical(column_of("44197", heading = "date"), as.Date("2021-01-01"))
  expect_identical(column_of("44197"), 44197)
})

test_that("months are read in other languages, or the message says in which", {
  months <- as.Date(sprintf("2021-%d-1", 1:12))
  abbreviations <- c(
    "Jan Feb M\u00c4R Apr Mai Jun Jul Aug Sep Okt Nov Dez",
    "janv. f\u00e9vr. mars avr. mai juin juil. ao\u00fbt sept. oct. nov. d\u00e9c.",
    "ene feb mar abr may jun jul ago sep oct nov dic",
    "gen feb mar apr mag giu lug ago set ott nov dic",
    "jan fev mar abr mai jun jul ago set out nov dez",
    "jan feb mrt apr mei jun jul aug sep okt nov dec",
    "sty lut mar kwi maj cze lip sie wrz pa\u017a lis gru",
    "Oca \u015eub Mar Nis May Haz Tem A\u011fu Eyl Eki Kas Ara",
    "tammi helmi maalis huhti touko kes\u00e4 hein\u00e4 elo syys loka marras joulu"
  )
  for (names in strsplit(abbreviations, " ")) {
    expect_identical(column_of(paste0(names, "-21")), months)
  }
  firsts <- c("1 de enero de 2021", "1er f\u00e9vrier 2021", "1. M\u00e4rz 2021")
  firsts <- c(firsts, "1 kwietnia 2021", "1 \u043c\u0430\u044f 2021", "2021. j\u00fanius 1.")
  expect_identical(column_of(firsts), months[1:6])
  named_days <- c(
    "ven. 1 janv. 2021", "Mo, 01.02.2021", "Montag, 1. M\u00e4rz 2021", "Thu Apr 1 2021"
  )
  expect_identical(column_of(named_days), months[1:4])
  expect_identical(column_of(c("Mar 1, 2021", "March 1st 2021", "mar 2021")), months[rep(3L, 3L)])
  for (words in list(c("Set 10", "Set 11"), "jui 2021")) expect_identical(column_of(words), words)
  expect_refused(read_series(file_of("m;x", "sij 2021;1", "velj 2021;2")), "by name in English")
  expect_refused(column_of(c("mar 2021", "tra 2021", "maj 2021")), "line 3.*by name in English")
})

test_that("dates in an unknown order are refused, unless the file settles it", {
  open <- c("03/04/2021", "05/04/2021")
  expect_refused(column_of(open), "03/04/2021.*date_order", "estrisk_error_ambiguous")
  expect_refused(column_of(c("21-03-14", "21-03-15")), "ymd", "estrisk_error_ambiguous")
  expect_identical(column_of(open, date_order = "mdy"), as.Date(c("2021-03-04", "2021-05-04")))
  expect_identical(column_of("01/01/2021"), as.Date("2021-01-01"))
  both <- read_records(file_of("from,to", "03/04/2021,25/04/2021"))
  expect_identical(both$from, as.Date("2021-04-03"))
  expect_refused(column_of(c("13/04/2021", "14/04/2021", "04/15/2021")), "line 4")
})

test_that("monthly dates are read in the one order that spaces them evenly", {
  months <- seq(as.Date("2019-11-01"), by = "month", length.out = 30L)
  for (dates in list(months, rev(months)[-7L], months[seq(1L, 30L, 3L)], months + 4)) {
    for (style in c("%m/%d/%Y", "%d/%m/%Y", "%m/%d/%y")) {
      expect_identical(column_of(format(dates, style)), dates, label = style)
    }
  }
})

test_that("words and codes stay text", {
  words <- c("<b>", "a|b", "{x}", "$", "Z\u00fcrich", "ND")
  expect_identical(column_of(words), words)
  expect_identical(column_of(c("007", "12")), c("007", "12"))
  expect_identical(column_of(c("1", "2", "A3"), text = "X"), c("1", "2", "A3"))
  expect_identical(column_of(c("TRUE", "false", "")), c(TRUE, FALSE, NA))
})
