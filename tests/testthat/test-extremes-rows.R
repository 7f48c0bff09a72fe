sea <- transform(port_pirie, era = factor(ifelse(year < 1955, "early", "late")))
maxima <- fit_gev(sea$level, location = ~ poly(year, 2), scale = ~era, data = sea)
peaks <- fit_pot(sea$level, 3.8, years = 65, scale = ~ year + era, data = sea)
rows <- sea[c(1, 30, 60), ]

test_that("every figure at several rows is that of one call a row, under draws too", {
  figures <- list(
    list(value_at_risk, c(0.9, 0.99)), list(quantile, c(0.9, NA)), list(cdf, c(4, 4.2)),
    list(density, c(4, 4.2)), list(expected_shortfall, 0.9), list(return_level, c(10, 100)),
    list(largest_loss, c(0.1, 0.01), 5), list(exceedance_rate, c(4, 4.2)), list(predict),
    list(predict, level = c(0.9, 0.99)), list(mean, above = 4), list(variance, above = 4),
    list(limited_mean, c(4.1, 4.3), above = 4)
  )
  for (fit in list(maxima, peaks)) {
    drawn <- under_draws(fit, draw_bootstrap(fit, 0, 4, 1))
    for (model in list(fit, drawn)) {
      for (figure in figures) {
        at <- function(i) rlang::exec(figure[[1L]], model, !!!figure[-1L], newdata = rows[i, ])
        sets <- nrow(model$parameters)
        alone <- array(unlist(lapply(1:3, at)), c(sets, length(at(1L)) / sets, 3L))
        expect_equal(unname(c(at(1:3))), c(aperm(alone, c(1L, 3L, 2L))), tolerance = 1e-12)
      }
    }
  }
})

test_that("parameter sets that are taken a few at a time keep their places", {
  drawn <- under_draws(peaks, draw_bootstrap(peaks, 0, 150, 1))
  many <- sea[rep(1:65, 20L), ]
  expect_equal(
    unname(return_level(drawn, c(10, 100), many)[, 1300 * 1:2]),
    unname(return_level(drawn, c(10, 100), sea[65L, ]))
  )
})

test_that("combinations are named by the covariates that differ", {
  expect_named(
    value_at_risk(maxima, c(0.9, 0.99), newdata = rows[1:2, ]),
    paste0("year ", c(1923, 1952), ", level ", rep(c(0.9, 0.99), each = 2L))
  )
  expect_named(mean(maxima, newdata = rows), NULL)
  twice <- return_level(maxima, c(10, 100), rows[c(1, 2, 1), ])
  expect_identical(names(twice)[[3L]], "row 3, year 1923, period 10")
  expect_identical(
    estimation_risk(maxima, predict, rows, method = "delta")$summary$figure[[3L]],
    "year 1982, era late"
  )
  expect_equal(unname(predict(peaks, level = c(0.9, 0.99))), c(
    predict(peaks, level = 0.9), predict(peaks, level = 0.99)
  ))
  plain <- fit_gev(sea$level)
  expect_identical(predict(plain, rows, c(0.5, 0.9))[["row 2, level 0.9"]], quantile(plain, 0.9))
})

test_that("a summary in a term keeps its fitted value, whichever rows are asked for", {
  knot <- 1950
  centred <- fit_gev(sea$level, ~ I(year - mean(year)) + pmax(year - knot, 0), data = sea)
  plain <- fit_gev(sea$level, ~ year + pmax(year - knot, 0), data = sea)
  expect_equal(predict(centred, rows), predict(plain, rows), tolerance = 1e-7)
  expect_equal(predict(centred, rows[1L, ]), fitted(centred)[[1L]])
})

test_that("a call that needs one law refuses several rows, and a figure names a bad row", {
  expect_refused(simulate(maxima, size = 3, newdata = rows), "one row")
  expect_refused(calibrated_capital(maxima, newdata = rows), "one row")
  expect_refused(failure_probability(peaks, newdata = rows), "one row")
  expect_refused(compound_model(2, peaks, newdata = rows), "one row")
  expect_refused(autoplot(maxima, "density", newdata = rows), "one row")
  expect_refused(autoplot(maxima, "return_level", newdata = rows), "one row")
  expect_refused(mean(maxima, newdata = rows[0L, ]), "at least one row")
  expect_refused(predict(peaks, transform(rows, year = c(1, NA, 3))), "row 2")
  expect_refused(mean(fit_gev(sea$level), newdata = rows), "no covariates")
})
