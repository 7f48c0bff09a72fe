# A result must not depend on how R is set to write numbers, or on the language of the computer.
results <- function() {
  fit <- fit_vasicek(fed_yields$m3[1:320])
  cells <- `colnames<-`(cells_of("GenIns"), NULL)
  long <- na.omit(data.frame(origin = c(row(cells)), dev = c(col(cells)) / 4, value = c(cells)))
  prices <- file_of(
    "DATE,PRICE,LISTED", "15 APRIL 2021,1.5,TRUE", "15 JUIN 2021,NIL,FALSE", "TOTAL,1.5,"
  )
  report <- summary(report_data(file_of("CLAIM,LIMIT", paste0(2^(1:20), ",1"))), draws = 100)
  list(
    ledgers = lapply(c("karam-planchet", "mildenhall", "carr"), replicate_paper),
    risk = as.data.frame(estimation_risk(fit, bond_price, c(0.5, 1e5 / 4e4), method = "delta")),
    printed = capture.output(summary(fit), fit_pot(danish_fire$loss, 10.5), report),
    year = reserve_se(fit_chain_ladder(long)), triangle = as_triangle(long),
    series = quietly(read_series(prices, na = "nil"))
  )
}
expected <- results()

test_that("results and prints are the same with a decimal comma", {
  withr::local_options(OutDec = ",", scipen = -3, digits = 3)
  expect_identical(results(), expected)
})

test_that("and in a Turkish locale, where I is not the capital of i", {
  suppressWarnings(withr::local_locale(c(LC_CTYPE = "tr_TR.UTF-8", LC_COLLATE = "tr_TR.UTF-8")))
  skip_if(tolower("I") == "i", "the Turkish locale is absent")
  expect_identical(results(), expected)
  expect_named(expected$series, c("date", "price", "listed"))
})

test_that("no code changes case or ignores it by the locale's rules", {
  functions <- Filter(is.function, as.list(asNamespace("estrisk")))
  code <- vapply(functions, function(f) paste(deparse(f), collapse = ""), "")
  users <- names(code)[grepl("tolower\\(|toupper\\(|ignore\\.case|\\(\\?i\\)", code)]
  expect_identical(users, "lower_case")
})

test_that("ggplot2 is loaded only for a plot, and autoplot() is its own", {
  skip_if_not_installed("callr")
  found <- callr::r(function() {
    library(estrisk)
    fit <- fit_gev(port_pirie$level)
    early <- isNamespaceLoaded("ggplot2")
    c(early, inherits(autoplot(fit), "ggplot"), identical(autoplot, ggplot2::autoplot))
  })
  expect_identical(found, c(FALSE, TRUE, TRUE))
})
