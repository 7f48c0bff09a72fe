expect_left_out <- function(code, pattern) {
  expect_warning(found <- code, pattern, class = "estrisk_warning_data")
  found
}

claims <- withr::with_seed(15, data.frame(
  loss = rexp(900, 0.2), line = gl(3, 300, labels = c("fire", "motor", "marine")), age = runif(900)
))

test_that("a fit with missing values is the fit without those rows", {
  gapped <- transform(claims, loss = replace(loss, c(3, 8), NA), age = replace(age, 5, NA))
  whole <- claims[-c(3, 5, 8), ]
  fits <- list(
    function(data) fit_pot(data$loss, 4, scale = ~age, data = data),
    function(data) fit_gev(data$loss, location = ~age, data = data)
  )
  for (fit_to in fits) {
    fit <- expect_left_out(fit_to(gapped), "3 rows.*3, 5, 8")
    expect_equal(fit$parameters, fit_to(whole)$parameters)
    expect_equal(coef(update(fit)), coef(fit))
  }
  fit <- expect_left_out(fit_severity(gapped$loss, "exponential"), "2 rows")
  expect_equal(coef(fit), c(scale = mean(gapped$loss, na.rm = TRUE)))
  fit <- expect_left_out(fit_frequency(c(2, NA, 7), exposure = c(1, 5, 2)), "row 2")
  expect_equal(coef(fit), c(lambda = 3))
  expect_refused(fit_severity(c(NA, 9, 2, 7, 8), "exponential", 5), "position 3")
  expect_refused(fit_pot(c(NA, 9, Inf), 5), "position 3")
})

test_that("a mortality fit leaves out missing values and survivors with no exposure", {
  records <- oldmort[1:1500, ]
  spoilt <- records
  survivor <- which(!records$event)[[9L]]
  spoilt$exit[[survivor]] <- spoilt$enter[[survivor]]
  fit_to <- function(data) fit_mortality(Surv(enter, exit, event) ~ sex, data)
  fit <- expect_left_out(fit_to(spoilt), "no exposure")
  expect_equal(logLik(fit), logLik(fit_to(records[-survivor, ])))
  spoilt <- transform(records, sex = replace(sex, 2, NA), exit = replace(exit, 4, NA))
  expect_equal(
    coef(expect_left_out(fit_to(spoilt), "rows 2, 4")), coef(fit_to(records[-c(2, 4), ]))
  )
  spoilt$exit[[7L]] <- 1
  expect_refused(muffled(fit_to(spoilt)), "row 7")
})

test_that("a level that no row has is dropped", {
  two <- claims[claims$line != "motor", ]
  expect_equal(
    coef(fit_pot(two$loss, 8, scale = ~line, data = two)),
    coef(fit_pot(two$loss, 8, scale = ~line, data = droplevels(two)))
  )
})

test_that("periods that a table skips had no loss", {
  year <- c(2001, 2001, 2004, 2007, 2007, 2007, 2012, 2015, 2015, 2020)
  expect_guess(fit <- fit_frequency(table(year)), "skips 14 periods")
  expect_equal(coef(fit), c(lambda = 0.5))
  expect_equal(coef(expect_silent(update(fit))), c(lambda = 0.5))
  expect_guess(
    fit <- fit_frequency(table(c("2020-11", "2021-02", "2021-03", "2021-03"))), "skips 2"
  )
  expect_equal(coef(fit), c(lambda = 4 / 5))
  expect_guess(fit <- fit_frequency(c("2001" = 2, "2003" = 4)), "unname")
  expect_equal(coef(fit), c(lambda = 3))
  expect_silent(fit_frequency(as.vector(table(year))))
})

test_that("a block that was only partly observed is left out", {
  days <- data.frame(date = seq(as.Date("1990-01-01"), as.Date("2020-01-02"), 1))
  days$rain <- withr::with_seed(1, rgamma(nrow(days), 0.4, 0.1))
  by_year <- tapply(days$rain, format(days$date, "%Y"), max)
  fit <- expect_left_out(fit_gev(days, block = "year"), "2020-01-01")
  expect_equal(coef(fit), coef(fit_gev(as.vector(by_year[-31L]))))
  expect_equal(block_maxima(days, partial = "keep")$maximum, as.vector(by_year))

  broken <- days[days$date < "2020-01-01" & (days$date < "1995-03-01" | days$date > "1995-09-01"), ]
  expect_equal(
    expect_left_out(block_maxima(broken), "1995")$maximum, as.vector(by_year[-c(6L, 31L)])
  )

  from_july <- expect_left_out(block_maxima(days, start_month = 7), "1989-07-01, 2019-07-01")
  expected <- tapply(days$rain, findInterval(days$date, as.Date(paste0(1990:2019, "-07-01"))), max)
  expect_equal(from_july$maximum, as.vector(expected[2:30]))

  months <- ts(days$rain[1:126], start = 2000, frequency = 12)
  expect_identical(nrow(expect_left_out(block_maxima(months), "2010")), 10L)
  expect_silent(block_maxima(danish_fire, "month"))
})

test_that("the dates of maxima give their block", {
  x <- c(simulate(loss_model("gev", 10, 2, 0.1), 120, seed = 5))
  level_of <- function(blocks) value_at_risk(fit_gev(x), 1 - 1 / (100 * blocks))
  for (blocks in c(1, 2, 4, 12, 52, 365)) {
    expect_equal(
      return_level(fit_gev(ts(x, start = 2000, frequency = blocks)), 100), level_of(blocks)
    )
  }
  by_month <- stats::setNames(
    x, format(seq(as.Date("2000-01-01"), by = "month", length = 120L), "%Y-%m")
  )
  expect_equal(return_level(fit_gev(by_month), 100), level_of(12))
  expect_equal(return_level(update(fit_gev(x, block = "week")), 100), level_of(52))
  expect_guess(fit_gev(ts(x, start = 2000, frequency = 24)), "15 days")
})

test_that("a total of peaks is the same whichever claims are counted", {
  year <- rep(1:10, 90L)
  peaks <- fit_pot(claims$loss, 10)
  of_peaks <- compound_model(fit_frequency(tabulate(year[claims$loss > 10])), peaks)
  expect_message(of_all <- compound_model(fit_frequency(tabulate(year)), peaks), "900")
  for (total in list(of_all, update(of_all), compound_model(90, peaks, counted = "all"))) {
    expect_equal(value_at_risk(total, 0.99), value_at_risk(of_peaks, 0.99))
  }
  errors <- lapply(list(of_all, of_peaks), estimation_risk, mean, method = "delta")
  expect_equal(errors[[1L]]$summary, errors[[2L]]$summary, tolerance = 1e-6)
  capitals <- lapply(list(of_all, of_peaks), function(total) {
    muffled(calibrated_capital(total, level = 0.99, draws = 1000, paths = 0, seed = 1))
  })
  expect_relative(as.double(capitals[[1L]]), as.double(capitals[[2L]]), 0.02)
  expect_equal(mean(update(compound_model(7, peaks))), 7 * mean(peaks, above = 10))
})

test_that("a table of losses is several series", {
  losses <- cbind(motor = 1:100, fire = 100 * (1:100))
  expect_equal(value_at_risk(losses, 0.99), c(motor = 99, fire = 9900))
  dated <- data.frame(date = as.Date("2020-01-01") + 1:100, losses)
  expect_equal(
    expected_shortfall(dated, c(0.9, 0.99)),
    cbind("level 0.9" = c(motor = 95.5, fire = 9550), "level 0.99" = c(100, 1e4))
  )
  expect_refused(value_at_risk(claims, 0.9), "Each column")
})

test_that("a law on the edge of a larger family has half the chi-squared tail", {
  x <- c(simulate(loss_model("gpd", 1, 0.2), 400, seed = 13))
  share_of_tail <- function(smaller, larger, threshold) {
    fits <- lapply(c(smaller, larger), fit_severity, x = x[x > threshold], threshold = threshold)
    table <- anova(fits[[1L]], fits[[2L]])
    table[2L, "Pr(>Chisq)"] / pchisq(table$Chisq[[2L]], 1, lower.tail = FALSE)
  }
  expect_equal(share_of_tail("exponential", "lomax", 0), 0.5)
  expect_equal(share_of_tail("pareto", "lognormal", 0.5), 0.5)
  expect_equal(share_of_tail("exponential", "gpd", 0), 1)
})

test_that("a hidden Markov fit takes positive series that are not prices", {
  fit <- muffled(fit_hmm(faithful$waiting))
  expect_equal(logLik(fit), logLik(muffled(fit_hmm(faithful$waiting - 70))), tolerance = 1e-7)
  expect_length(c(logLik(fit, newdata = faithful$waiting[1:9])), 1L)
  prices <- EuStockMarkets[1:300, "DAX"]
  expect_refused(fit_hmm(prices), "as_is")
  expect_refused(fit_hmm(exp(diff(log(prices)))), "prices")
  levels <- muffled(fit_hmm(prices, as_is = TRUE))
  expect_equal(coef(muffled(update(levels))), coef(levels))
})
