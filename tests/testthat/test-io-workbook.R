skip_if_not_installed("readxl")
skip_if(!nzchar(Sys.which(Sys.getenv("R_ZIPCMD", "zip"))), "zip is absent")

# The fixture's workbook with these numbers, named by their cells, on each of its sheets.
workbook_of <- function(values, frame = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = frame)
  utils::unzip(test_path("fixtures", "rates.xlsx"), exdir = folder)
  cells <- sprintf("<c r=\"%s\"><v>%g</v></c>", names(values), values)
  rows <- split(cells, as.integer(sub("\\D+", "", names(values))))
  rows <- sprintf("<row r=\"%s\">%s</row>", names(rows), vapply(rows, paste, "", collapse = ""))
  for (sheet in Sys.glob(file.path(folder, "xl", "worksheets", "*.xml"))) {
    writeLines(c("<worksheet><sheetData>", rows, "</sheetData></worksheet>"), sheet)
  }
  withr::with_dir(folder, utils::zip("book.xlsx", list.files(all.files = TRUE, no.. = TRUE), "-qr"))
  file.path(folder, "book.xlsx")
}

paid <- c(
  C3 = 12, D3 = 24, E3 = 36, B4 = 2021, C4 = 100, D4 = 160, E4 = 170, B5 = 2022, C5 = 110, D5 = 185,
  B6 = 2023, C6 = 125
)
amounts <- c(100, 110, 125, 160, 185, NA, 170, NA, NA)

test_that("a range picks a block of a sheet", {
  shifted <- function(from, to) stats::setNames(paid, chartr(from, to, names(paid)))
  path <- workbook_of(c(paid, shifted("BCDE", "GHIJ")))
  expect_refused(read_triangle(path, sheet = 1), "side by side.*B3:E6")
  for (range in c("B3:E6", "g:j", "$G$3:$J$6")) {
    expect_identical(c(read_triangle(path, sheet = 1, range = range)), amounts)
  }
  expect_identical(c(read_triangle(path, range = "'Rates'!B3:E6")), amounts)
  expect_refused(read_triangle(path, range = "3 to 6"), "B3:H12")
  expect_refused(read_triangle(path, sheet = 1, range = "X1:Z9"), "no numbers")
})

test_that("a stray cell past the limit is refused before loading, and a range passes it by", {
  path <- workbook_of(c(paid, XFD1048576 = 1))
  expect_refused(read_triangle(path, sheet = 1), "1,048,576.*XFD.*range", "estrisk_error_limit")
  expect_identical(c(read_triangle(path, sheet = 1, range = "A1:Z100")), amounts)
})

test_that("empty lines before a far cell are not loaded", {
  filled <- cbind(line = c(1:5, 1e6), column = c(rep(3, 5L), 40))
  blocks <- filled_blocks(filled, file_settings(), NULL)
  expect_equal(
    unname(lapply(blocks, unlist, use.names = FALSE)), list(c(1, 1, 5, 3), c(1e6, 1, 1e6, 40))
  )
})
