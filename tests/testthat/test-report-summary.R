text_of <- function(x) gsub("\\s+", " ", paste(utils::capture.output(print(x)), collapse = " "))

analysis <- function(path, ..., reading = list()) {
  input <- suppressWarnings(
    do.call(report_data, c(path, reading)), classes = "estrisk_warning_guess"
  )
  summary(input, ..., draws = 200)
}

test_that("the answer has the figure, its interval and the capital of the public functions", {
  report <- summary(report_data(kind = "losses"), level = 0.99, threshold = 10, currency = "DKK")
  fit <- fit_pot(danish_fire$loss, 10)
  risk <- as.data.frame(estimation_risk(fit, value_at_risk, 0.99))
  capital <- calibrated_capital(fit, level = 0.99, seed = 1)
  figures <- sprintf("DKK %.4g", c(risk$estimate, risk$lower, risk$upper, capital))
  expect_match(text_of(report), paste(figures, collapse = ".*"))
  expect_identical(report$warnings, character())
  expect_false(any(grepl("mc_se|\\bse\\b", vapply(report$sections, text_of, ""))))
  for (plot in report$plots) expect_gt(nrow(ggplot2::layer_data(plot, length(plot$layers))), 0L)
})

test_that("daily yields are thinned, priced by their own yield, and called long at the top", {
  days <- seq(as.Date("1999-01-01"), as.Date("2002-12-31"), by = "day")
  days <- days[!as.POSIXlt(days)$wday %in% c(0, 6)]
  yields <- withr::with_seed(
    1, round(4 + c(arima.sim(list(ar = 0.97), length(days), sd = 0.05)), 2)
  )
  gap <- format(days, "%Y-%m") == "2000-06"
  path <- file_of("DATE,DGS10", paste(days, replace(yields, gap, "."), sep = ","))
  report <- analysis(path)
  ends <- !duplicated(format(days, "%Y-%m"), fromLast = TRUE) & !gap
  fit <- fit_vasicek(data.frame(days, yields)[ends, ], percent = TRUE)
  bonds <- zero_bonds(10, exp(-yields[[length(yields)]] / 10))
  expect_equal(unname(coef(report$risk)), scr(fit, bonds))
  expect_match(report$warnings[[1L]], "10-year yield")
  expect_match(text_of(report), "thinned to the last of each month, which leaves 47")
  skip_on_cran()
  expect_identical(nobs(analysis(path, thin = FALSE)$fit), sum(!gap) - 1L)
})

test_that("a bond is priced between the file's terms, and never far from its rate in silence", {
  asked <- list(maturity = 7)
  collector <- warning_collector()
  curve <- data.frame(term = c(0.25, 5, 10), yield = c(0.01, 0.03, 0.04))
  expect_equal(priced_bond(long_fit, curve, asked, collector)$price, exp(-7 * 0.034))
  expect_equal(priced_bond(long_fit, curve[1L, ], asked, collector)$price, bond_price(long_fit, 7))
  expect_length(collector$texts(), 0L)
  rising <- vasicek_model(-0.3, 0.01, 0.01, r0 = 0.0388)
  expect_equal(priced_bond(rising, NULL, asked, collector)$price, exp(-7 * 0.0388))
  expect_match(collector$texts(), "`price`")
})

test_that("a quarterly triangle's answer is for four quarters, and its call repeats it", {
  cells <- cumulated(made_increments(10, 0.3, seed = 3))
  rownames(cells) <- paste0(rep(2021:2023, each = 4), "Q", 1:4)[1:10]
  withr::local_dir(withr::local_tempdir())
  utils::write.csv(`colnames<-`(cells, 1:10), "paid.csv", na = "")
  report <- analysis("paid.csv", reading = list(valuation = "2023Q1"))
  se <- reserve_se(
    suppressMessages(fit_chain_ladder(cells, valuation = "2023Q1")), sigma = "plugin"
  )
  expect_match(text_of(report), paste(rounded_text(se), "over one year (4 quarters)"), fixed = TRUE)
  expect_match(text_of(report$sections$record), tools::md5sum("paid.csv"), fixed = TRUE)
  call <- as.list(str2lang(paste(report$sections$record[[2L]]$lines, collapse = "")))[-1L]
  reading <- !names(call) %in% names(formals(summary.estrisk_report_data))
  again <- do.call(summary, c(list(do.call(report_data, call[reading])), call[!reading]))
  expect_identical(again[c("risk", "capital")], report[c("risk", "capital")])
})

test_that("what is wrong with the data is said in the answer, with what to do", {
  few <- analysis(file_of("loss", round(exp((1:14)^2 / 20), 2L)))
  expect_match(few$warnings, "only 14 values.*lower `level`", all = FALSE)
  expect_match(few$warnings, "almost nothing", all = FALSE)
  capped <- analysis(file_of("loss", pmin(round(danish_fire$loss[1:400], 2L), 12)))
  expect_match(capped$warnings, "capped at a limit", all = FALSE)
  returns <- round(diff(log(c(EuStockMarkets[, "DAX"]))), 5L)
  expect_match(analysis(file_of("return", returns))$warnings, "clusters", all = FALSE)
  shuffled <- withr::with_seed(1, sample(returns))
  expect_false(any(grepl("clusters", analysis(file_of("return", shuffled))$warnings)))
  square <- analysis(file_of("AY,1,2,3", paste(2021:2023, 1:3, 3:5, c(6, 8, 9), sep = ",")))
  expect_match(square$warnings, "reserve is 0.*`valuation`", all = FALSE)
  expect_null(square$capital)
})
