paid <- made_increments(8, 0.35, seed = 1)
cells <- `dimnames<-`(cumulated(paid), list(2011:2018, 1:8))

rows_of <- function(x) {
  stats::na.omit(data.frame(origin = 2010 + c(row(x)), development = c(col(x)), value = c(x)))
}
made <- function(...) suppressMessages(as_triangle(...), classes = "estrisk_message_triangle")
periods_of <- function(origins, ages, ...) {
  calendar <- triangle_calendar(made(`dimnames<-`(cells, list(origins, ages)), ...))
  c(calendar$origin, calendar$development)
}

test_that("labels give the periods and the valuation date", {
  quarters <- seq(as.Date("2021-01-01"), by = "quarter", length.out = 9L)
  styles <- list(
    paste0(rep(2021:2022, each = 4), "Q", 1:4), format(quarters[-9L]), format(quarters[-1L] - 1),
    format(quarters[-1L] - 1, "%Y%m"), 2021 + 0:7 / 4, paste0(rep(2021:2022, each = 4), 1:4)
  )
  year <- rep(21:22, each = 4)
  forms <- c("%2$dQ%1$d", "Q%2$d-%1$d", "FY%d Q%d", "20%d.%d", "20%d-T%d", "20%d0%d", "20%d-%d")
  styles <- c(styles, lapply(forms, sprintf, year, 1:4), list(as.double(quarters[-9L]) + 25569))
  for (origins in styles) {
    for (ages in list(1:8, 0:7, 3 * 1:8)) {
      triangle <- as_triangle(`dimnames<-`(cells, list(origins, ages)))
      expect_output(print(triangle), "quarters, and development is in quarters, up to 2022-12-31")
    }
  }
  expect_equal(periods_of(paste(month.abb[1:8], 2021), 1:8), c(1, 1))
  expect_equal(periods_of(2021 + 5:12 / 100, 1:8), c(1, 1))
  numbered <- as_triangle(data.frame("Accident quarter" = 1:8, cells))
  expect_identical(fit_chain_ladder(numbered)$calendar$development, 3)
  expect_equal(periods_of(paste("AY", 2011:2018), 12 * 1:8), c(12, 12))
  expect_equal(periods_of(sprintf("%d/%d", 2011:2018, 12:19), 1:8), c(12, 12))
  expect_equal(periods_of(NULL, 6 * 1:8), c(6, 6))
  expect_equal(periods_of(NULL, paste("month", 1:8)), c(1, 1))
  expect_equal(periods_of(NULL, NULL, origin_period = "quarter"), c(3, 3))
  expect_output(print(as_triangle(unname(cells))), "taken to be years")
  long <- setNames(rows_of(cells), c("i", "dev_quarter", "paid"))
  long$i <- long$i - 2010
  headed <- as_triangle(long, origin = "i", development = "dev_quarter", value = "paid")
  expect_identical(fit_chain_ladder(headed)$calendar$development, 3)
})

test_that("labels that the shape belies are doubted, and so are very many years", {
  expect_guess(fit_chain_ladder(`colnames<-`(cells, 3 * 1:8)), "shape suggests years")
  expect_guess(quiet_chain_ladder(cumulated(made_increments(40, 0.05, 1))), "taken to be years")
})

test_that("development in calendar periods is counted from each origin", {
  long <- transform(rows_of(cells), development = origin + development - 1)
  expect_message(read <- as_triangle(long), "calendar", class = "estrisk_message_triangle")
  expect_identical(c(read), c(cells))
  wide <- tapply(long$value, long[1:2], sum)
  year_ends <- transform(long, development = as.Date(paste0(development, "-12-31")))
  for (x in list(wide, t(wide), xtabs(value ~ ., long), year_ends)) expect_identical(made(x), read)
  expect_guess(read <- as_triangle(t(cells)), "columns were taken as the origins")
  expect_identical(c(read), c(cells))

  late <- replace(cells, cbind(2, 7), NA)
  unreported <- made(transform(rows_of(late), development = origin + development - 1))
  expect_match(capture_warnings(fit <- fit_chain_ladder(unreported, 2))[[1L]], "stop before.*2012")
  expect_identical(reserve(fit), reserve(quiet_chain_ladder(unname(late))))
})

test_that("a ledger needs no row for a period in which nothing was paid", {
  withr::local_seed(1)
  for (lag in c(1, 4)) {
    for (run in 1:20) {
      x <- made_increments(6, 0.1, run, columns = 6 * lag, lag = lag)
      x[col(x) > 1 & row(x) > 1 & !is.na(x) & runif(length(x)) < 0.3] <- 0
      expect_identical(c(made(subset(rows_of(x), value != 0), cumulative = FALSE)), c(cumulated(x)))
    }
  }
  nil <- replace(paid, cbind(c(4, 4, 6), c(4, 5, 3)), 0)
  ledger <- subset(rows_of(nil), value != 0)
  expect_message(as_triangle(ledger, cumulative = FALSE), "2016.*and 2 more")
  late_start <- subset(rows_of(paid), origin + development > 2014)
  expect_refused(as_triangle(late_start, cumulative = FALSE), "later totals are unknown")
})

test_that("single payments are added up by the periods given", {
  rows <- rows_of(paid)[rep(1:36, 2L), ]
  day <- function(year, rest) as.Date(paste0(year, rep(rest, each = 36L)))
  payments <- with(rows, data.frame(
    origin = day(origin, c("-03-05", "-03-20")), value = value / 2,
    development = day(origin + development - 1, c("-04-01", "-12-30"))
  ))
  expect_identical(c(made(payments, cumulative = FALSE, origin_period = "year")), c(cells))
  expect_refused(as_triangle(payments, cumulative = FALSE), "origin_period")
})

test_that("zeros in the future are not observed, and other zeros are", {
  zeroed <- function(x) replace(x, is.na(x), 0)
  tall <- cells[, 1:5]
  steep <- cumulated(made_increments(5, 0.1, 1, columns = 20, lag = 4))
  for (x in list(cells, tall, cells[1:6, ], steep, replace(cells, cbind(8, 1), 0))) {
    expect_message(read <- as_triangle(zeroed(x)), "not yet observed")
    expect_identical(c(read), c(x))
  }
  nil <- replace(paid, cbind(c(2, 5), c(7, 4)), 0)
  expect_identical(c(made(zeroed(nil), cumulative = FALSE)), c(cumulated(nil)))
  square <- outer(c(1:7, 0), 1:8)
  expect_identical(c(expect_silent(as_triangle(square))), as.double(square))
})

test_that("a valuation date cuts a square back to its triangle", {
  square <- `dimnames<-`(outer(11:18, 1:8), dimnames(cells))
  expect_identical(c(made(square, valuation = 2018)), c(square + 0 * cells))
  expect_identical(dim(made(square, valuation = "2015-12-31")), c(5L, 5L))
  long <- transform(rows_of(cells), development = origin + development - 1)
  expect_identical(c(made(long, valuation = 2016)), c(made(cells, valuation = 2016)))
  expect_guess(midyear <- as_triangle(cells, valuation = "2018-06-30"), "only part of")
  expect_identical(c(midyear), c(cells))
  expect_output(print(made(square, valuation = "2016-06-30")), "up to 2015-12-31")
  ends <- as.Date(ifelse(
    long$development == 2018, "2018-09-30", paste0(long$development, "-12-31")
  ))
  expect_guess(partial <- as_triangle(transform(long, development = ends)), "only part of")
  expect_identical(c(partial), c(cells))
  expect_refused(as_triangle(square, valuation = 2000), "fewer than two")
})

test_that("where picks one triangle of many", {
  both <- rbind(cbind(rows_of(cells), lob = "Motor"), cbind(rows_of(2 * cells), lob = "fire"))
  expect_identical(as_triangle(both, where = list(lob = "motor")), as_triangle(cells))
  expect_identical(
    reserve(fit_chain_ladder(both, where = c(lob = "fire"))), 2 * reserve(fit_chain_ladder(cells))
  )
  expect_refused(as_triangle(both), "where = list\\(lob = \"Motor\"\\)")
  expect_refused(as_triangle(both, where = list(lob = "{x}")), "\\{x\\}.*Motor")
  expect_refused(as_triangle(both, where = list(line = "fire")), "must name a column")
  expect_refused(as_triangle(both, where = "fire"), "one value for each column")
})

test_that("increments with a long tail, and link ratios, are doubted", {
  expect_guess(as_triangle(made_increments(10, 0.06, seed = 1)), "taken as cumulative")
  ratios <- cells[1:7, -1L] / cells[1:7, -8L]
  expect_guess(as_triangle(ratios), "link ratios")
})

test_that("quarterly calendar columns may be taken by the year", {
  quarters <- made_increments(4, 0.1, seed = 1, columns = 16, lag = 4)
  yearly <- cumulated(quarters)[, 4L * 1:4]
  for (cumulative in c(TRUE, FALSE)) {
    rows <- rows_of(if (cumulative) cumulated(quarters) else quarters)
    rows$development <- rows$origin + (rows$development - 1) / 4
    expect_identical(c(made(rows, cumulative = cumulative, development_period = "year")), c(yearly))
  }
})
