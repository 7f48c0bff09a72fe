long_form <- function(cells) {
  stats::na.omit(data.frame(
    origin = rownames(cells)[row(cells)], dev = c(col(cells)), value = c(cells)
  ))
}
increments <- function(cells) cells - cbind(0, cells[, -ncol(cells)])

test_that("every layout gives the same triangle", {
  cells <- cells_of("RAA")
  long <- long_form(cells)
  wide <- data.frame(year = 1981:1990, cells, check.names = FALSE)
  expect_identical(as_triangle(cells), triangles$RAA)
  expect_identical(as_triangle(structure(cells, class = c("triangle", "matrix"))), triangles$RAA)
  expect_identical(as_triangle(long[rev(seq_len(nrow(long))), ]), triangles$RAA)
  expect_identical(as_triangle(wide), triangles$RAA)
  expect_identical(as_triangle(setNames(wide, c("X", 1:10))), triangles$RAA)
  expect_identical(as_triangle(wide[c(2:11, 1)], origin = "year"), triangles$RAA)
  expect_identical(as_triangle(as.data.frame(cells)), triangles$RAA)
  expect_identical(as_triangle(increments(cells), cumulative = FALSE), triangles$RAA)

  text <- data.frame(a = long$origin, b = paste("month", 12 * long$dev), c = long$value)
  named <- as_triangle(text, origin = "a", development = "b", value = "c")
  expect_identical(c(named), c(cells))
  expect_output(print(named), "month 120")
})

test_that("increments passed as cumulative are refused", {
  for (name in names(triangles)) {
    expect_refused(fit_chain_ladder(increments(cells_of(name))), "cumulative = FALSE")
  }
  falling <- as_triangle(increments(cells_of("GenIns")), allow_falling = TRUE)
  expect_s3_class(quiet_chain_ladder(falling), "estrisk_chain_ladder")
  # Incurred claims that are released a little each year.
  expect_silent(as_triangle(cells_of("GenIns")^-0.1))
  # Incurred claims that close for far less than was first reserved, and then rest.
  closing <- round(cells_of("GenIns")[, 1L] %o% c(1, 0.7, 0.4, 0.2, 0.1, 0.05, rep(0.04, 4L)))
  closing[is.na(cells_of("GenIns"))] <- NA
  expect_guess(as_triangle(closing), "taken as cumulative")
  expect_silent(as_triangle(closing, allow_falling = TRUE))
})

test_that("a payment reversed in parts leaves exactly 0", {
  paid <- ragged(c(0.1, 0.2, -0.3), c(1, 2), 1)
  expect_identical(as_triangle(paid, cumulative = FALSE)[1, 3], 0)
})

test_that("bad triangles are refused with their place", {
  cells <- cells_of("RAA")
  long <- long_form(cells)
  expect_refused(
    as_triangle(long[c(1:55, 12), ]), "\"1982\", development \"2\".*rows 12, 56",
    "estrisk_error_triangle"
  )
  expect_refused(as_triangle(cells[c(1, 1:10), ]), "\"1981\" are given twice")
  expect_refused(as_triangle(setNames(long, c("year", "lag", "paid"))), "name the columns")
  expect_refused(as_triangle(replace(cells, 2, Inf)), "\"1982\", development \"1\" is Inf")
  expect_refused(as_triangle(replace(cells, 10, NA)), "no amount at origin \"1990\"")
  expect_refused(as_triangle(replace(cells, 11, NA), cumulative = FALSE), "give it as 0")
  expect_refused(as_triangle(1:3), "matrix or a data frame")
  expect_refused(fit_chain_ladder(), "`triangle`.*missing")
  expect_refused(as_triangle(matrix("1", 2, 2)), "must hold numbers")
  expect_refused(as_triangle(cells[1, , drop = FALSE]), "at least 2 origins")
  expect_refused(as_triangle(data.frame()), "at least 2 origins")
  expect_refused(as_triangle(long[0, ]), "at least 2 origins")
  expect_refused(as_triangle(cells, origin = "a"), "only to a data frame")
  expect_refused(as_triangle(long, value = "paid"), "must name a column")
  expect_refused(as_triangle(transform(long, value = "1,000")), "must hold amounts")
  expect_refused(as_triangle(transform(long, dev = letters[dev])), "no clear order")
  expect_refused(as_triangle(transform(long, dev = replace(dev, 3, NA))), "missing in row 3")
  expect_refused(fit_chain_ladder(cells, cumulatve = TRUE), "Unknown argument")
})

test_that("labels stay text in messages", {
  cells <- cells_of("GenIns")
  dimnames(cells) <- list(paste0("{x", 1:10, "}"), paste0("{y", 1:10, "}"))
  expect_refused(fit_chain_ladder(replace(cells, 10, -1)), "\\{x10\\}.*\\{y1\\}")
  expect_warning(fit_chain_ladder(replace(cells, 2, 0)), "{x2}", fixed = TRUE)
  expect_warning(fit_chain_ladder(cells, 100), "{y2}", fixed = TRUE)
})

test_that("increments are neither lost nor added twice", {
  cells <- unclass(triangles$GenIns)
  increments <- cbind(cells[, 1L], t(apply(cells, 1L, diff)))
  long <- na.omit(data.frame(origin = c(row(cells)), dev = c(col(cells)), value = c(increments)))
  expect_guess(as_triangle(long[long$dev != 4L, ], cumulative = FALSE), "development \"4\"")
  colnames(increments) <- 1:10
  expect_refused(as_triangle(increments[, -4L], cumulative = FALSE), "after development \"3\"")
  whole <- as_triangle(long, cumulative = FALSE)
  expect_refused(fit_chain_ladder(whole, cumulative = FALSE), "cumulative already")
})

test_that("totals, and amounts that would overflow, are refused", {
  cells <- cells_of("GenIns")
  expect_refused(as_triangle(rbind(cells, Total = colSums(cells, na.rm = TRUE))), "\"Total\"")
  expect_refused(as_triangle(cells * 1e300), "largest amount", "estrisk_error_limit")
  expect_refused(as_triangle(cells * 1e-300), "largest amount", "estrisk_error_limit")
  expect_refused(as_triangle(replace(cells, 2, 1e-300)), "origin \"2\"", "estrisk_error_limit")
  usual <- all_errors(fit_chain_ladder(cells))
  for (unit in c(1e-81, 1e68)) {
    expect_relative(all_errors(fit_chain_ladder(cells * unit)), unit * usual, 1e-8)
  }
})

test_that("a variance that underflows gives certain development", {
  draw <- function(sd) simulate_triangle(100, c(0.6, 0.3, 0.1), c(sd, sd), 0.1, seed = 1)
  expect_equal(draw(1e-300), draw(0))
})

test_that("a triangle and its results knit as tables, and their labels stay text", {
  skip_if_not_installed("knitr")
  cells <- cells_of("GenIns")[7:10, 1:4]
  dimnames(cells) <- list(c("<b>", "a|b", "$1$", "Z\u00fcrich"), c("{x}", "%s", "c", "d"))
  knitted <- knitr::knit_print(as_triangle(cells))
  expect_match(knitted, "|&#123;x&#125;|%s|c|d|", fixed = TRUE)
  expect_match(knitted, "|Z\u00fcrich|344,014||||", fixed = TRUE)
  fit <- fit_chain_ladder(cells, 2)
  expect_match(knitr::knit_print(fit), "|a&#124;b|2,864,498|", fixed = TRUE)
  expect_s3_class(knitr::knit_print(value_at_risk(fit, 0.9, paths = 1000, seed = 1)), "knit_asis")
  expect_refused(as_triangle(replace(cells, 1, Inf)), "\"<b>\", development \"\\{x\\}\"")
})
