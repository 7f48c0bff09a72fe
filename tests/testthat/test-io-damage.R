test_that("an unquoted 1,200 is refused, unless the delimiter is given", {
  spills <- list(
    c("name,loss,paid", "b,400,300", "a,1,200,", "c,500,100"),
    c("name,loss,paid", "b,400", "a,1,200", "c,500"),
    c("name,loss,note", "b,400,x", "a,1,200", "c,500,y")
  )
  for (lines in spills) {
    path <- file_of(lines)
    expect_refused(read_records(path), "line 3.*1,200.*delimiter", "estrisk_error_ambiguous")
    expect_message(read <- read_records(path, delimiter = ","), "two cells")
    expect_identical(read$loss, c(400, 1, 500))
  }
  expect_refused(read_records(file_of("a,b,c", "x,40", "y,45,000", "z,50")), "45,000")
  for (ends in list(c("", ""), c(",", ",,"), c("", ",,"))) {
    rows <- paste0(c("2022,850,1,200", "2023,900"), ends)
    expect_refused(read_triangle(file_of("AY,1,2,3", "2021,800,900,950", rows)), "line 3.*1,200")
  }
  expect_message(read_records(file_of("a,b,c", "x,1,5,", "y,2,3", "z,2,3")), "Check line 2")
  sound <- file_of("name,loss,paid", "b,400", "a,450,200", "c,500")
  expect_identical(expect_silent(read_records(sound))$paid, c(NA, 200, NA))
})

test_that("no shipped triangle is taken for a damaged one", {
  for (cells in lapply(Filter(is.matrix, triangles), unclass)) {
    amounts <- round(cbind(cells[, 1L], cells[, -1L] - cells[, -ncol(cells)]))
    lines <- apply(cbind(seq_len(nrow(cells)), amounts), 1L, function(row) {
      paste(sprintf("%.0f", row[!is.na(row)]), collapse = ",")
    })
    path <- file_of(paste(c("origin", seq_len(ncol(cells))), collapse = ","), lines)
    read <- expect_silent(read_triangle(path, cumulative = FALSE))
    expect_equal(c(read), c(t(apply(amounts, 1L, cumsum))))
  }
})

test_that("a damaged age is refused, and unusual ages are read", {
  rows <- c("2020,100,160,170,175", "2021,100,160,170,", "2022,110,185,,", "2023,125,,,")
  read <- function(ages) read_triangle(file_of("Paid", paste0("AY,", ages), rows))
  damaged <- c(
    "2A" = "12,2A,36,48", l2 = "l2,24,36,48", xx = "12,xx,36,48", "#REF!" = "12,24,36,#REF!",
    x = "x,24,36,48", "36" = "12,42,36,48", "36" = "48,36,24,12", "12,,36,48"
  )
  for (i in seq_along(damaged)) {
    said <- paste0("line 2, the heading \"", names(damaged)[[i]], "\"")
    expect_refused(read(damaged[[i]]), said, "estrisk_error_file")
  }
  expect_message(read("1,2,3,40"), "unevenly")
  for (ages in c("12,24,36,48+", "1st,2nd,3rd,4th", "1_year,2_years,3_years,4_years")) {
    expect_identical(colnames(quietly(read(ages))), strsplit(ages, ",")[[1L]])
  }
  expect_identical(colnames(quietly(read("1.2e+01,24,36,48"))), c("12", "24", "36", "48"))
})

test_that("a triangle's faults are named by the file's lines and headings", {
  long <- function(...) read_triangle(file_of("Claims", "", "AY,Dev,Paid", "2021,1,100", ...))
  expect_refused(long("2021,2,160", "2022,1,110", "2021,2,170"), "lines 5, 7")
  expect_refused(long("2021,,160", "2022,1,110"), "no development on line 5")
  expect_refused(long(",2,160", "2022,1,110"), "no origin on line 5")
  expect_refused(long("2021,2,x", "2022,1,110"), "line 5.*\"paid\"")
  wide <- file_of("Claims", "", "AY,1,2", "2021,1,100", "2021,2,160", "2022,1,")
  expect_refused(read_triangle(wide), "lines 4, 5")
})

test_that("stray quotation marks lose no row", {
  names <- c("5\" pipe", "6\" pipe", "\"Big\" loss", "The \"Big\" one", "BZh")
  path <- file_of("name,x", paste0(replace(names, 4L, "\"The \"Big\" one\""), ",", 1:5))
  expect_identical(expect_silent(read_records(path))$name, names)
  expect_refused(read_records(file_of("a,b", "\"x,1", "y,2", "\"z\",3")), "line 2 is never")
  dittos <- file_of("a,b", "x,1", "\",2", "\",3", "y,4")
  expect_message(read_records(dittos), "join.*line 3")
  broken <- c("\"a", "b\",x", "\"c", "", "d\",1", "e,2")
  expect_identical(read_records(file_of(broken))$a_b, c("c\n\nd", "e"))
  expect_refused(read_records(file_of(broken, "f,oops", "g,3")), "line 7")
})

test_that("quoted cells keep their columns", {
  both <- read_records(file_of("\"a\",\"b\"", "\"1\",\"5\"", "\"2\",\"25\""))
  expect_identical(both, data.frame(a = c(1, 2), b = c(5, 25)))
  expect_identical(read_records(file_of("\"a\"", "1,5", "2,25")), data.frame(a = c(1.5, 2.25)))
})

test_that("the user's text stays text in messages", {
  for (text in c("<b>", "{x}", "{", "%s", "$1$", "a|b", "z\u00fcrich")) {
    expect_text <- function(code, catch = expect_error, class = "estrisk_error") {
      caught <- catch(code, class = class)
      expect_match(conditionMessage(caught), text, fixed = TRUE)
    }
    row <- function(...) paste(..., sep = "\t")
    ones <- row(1:2, 3:4)
    expect_text(read_records(file_of(row("a", text), ones, "5\tx", ones)))
    expect_text(read_records(file_of("a\tb", ones, row(5, text), ones)))
    expect_text(read_series(file_of(row("a", text), ones)))
    expect_text(read_records(file_of("a\tb", ones), text = text))
    expect_text(read_records(file.path(tempdir(), text)))
    expect_text(read_triangle(file_of("AY\t1\t2", row(text, ones))))
    expect_text(read_triangle(file_of(row("AY", 1, text, 3), row(2021:2022, ones, 5))))
    for (lines in list(c(text, "", "a\tb", ones), c(row(text, text), ones))) {
      expect_text(read_records(file_of(lines)), expect_message, "estrisk_message_file")
    }
  }
})
