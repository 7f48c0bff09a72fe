quarterly <- cumulated(made_increments(24, 0.12, seed = 3))
dimnames(quarterly) <- list(paste0(rep(2018:2023, each = 4), "Q", 1:4), seq(3, 72, 3))

# The first-order error of the development over so many steps (Merz and Wuthrich, 2014).
first_order_se <- function(cells, steps) {
  fitted <- plain_steps(cells)
  age <- max.col(!is.na(cells), "last")
  terms <- numeric(length(fitted))
  for (j in seq_along(fitted)) {
    step <- fitted[[j]]
    cells[age <= j, j + 1] <- cells[age <= j, j] * step$f
    terms[[j]] <- step$sigma^2 * (1 / sum(step$x) - 1 / sum(cells[age + steps > j, j]))
  }
  sum(cells[, ncol(cells)]) * sqrt(sum(terms))
}

# Each origin takes `steps` steps, and the chain ladder is run again. The factors are drawn from
# their posterior, or are those of `truth`.
plain_year <- function(cells, steps, paths, truth = NULL) {
  fitted <- plain_steps(cells)
  true_steps <- if (!is.null(truth)) plain_steps(truth)
  age <- max.col(!is.na(cells), "last")
  latest <- cells[cbind(seq_along(age), age)]
  amounts <- matrix(latest, paths, length(age), byrow = TRUE)
  for (j in seq_along(fitted)) {
    step <- fitted[[j]]
    v <- (true_steps[[j]] %||% step)$sigma^2
    phi <- if (is.null(truth)) rgamma(paths, 1 + sum(step$x) / v, sum(step$y) / v)
    moving <- which(age <= j & age + steps > j)
    before <- amounts[, moving, drop = FALSE]
    after <- before
    after[] <- if (v > 0) {
      rgamma(length(before), before / v, (phi %||% (1 / true_steps[[j]]$f)) / v)
    } else {
      before * step$f
    }
    factor <- (sum(step$y) + rowSums(after)) / (sum(step$x) + rowSums(before))
    amounts[, moving] <- after
    amounts[, age + steps <= j] <- amounts[, age + steps <= j] * factor
  }
  rowSums(amounts) - sum(latest)
}

test_that("one year is four quarters or twelve months", {
  fit <- quiet_chain_ladder(quarterly)
  expect_near(reserve_se(fit, sigma = "plugin"), 1813, 0.5)
  expect_relative(reserve_se(fit, sigma = "plugin"), first_order_se(quarterly, 4), 1e-10)
  expect_output(print(fit), "development is in quarters, up to 2023-12-31. One\\s+year is 4")
  plain <- unname(quarterly)
  for (period in names(period_months)) {
    fit <- quiet_chain_ladder(plain, development_period = period)
    steps <- 12 / period_months[[period]]
    expect_relative(reserve_se(fit, sigma = "plugin"), first_order_se(plain, steps), 1e-10, period)
  }
})

test_that("the errors are those of ChainLadder's CDR(), summed over the year's periods", {
  expected <- c(year = 1842.851, "half-year" = 2366.787, quarter = 2865.113, month = 3231.031)
  for (period in names(expected)) {
    fit <- quiet_chain_ladder(unname(cells_of("MW2014")), development_period = period)
    expect_near(reserve_se(fit, sigma = "plugin"), expected[[period]], 5e-4, period)
  }
})

test_that("yearly origins may develop by the quarter", {
  cells <- cumulated(made_increments(7, 0.1, seed = 2, columns = 28, lag = 4))[, 1:24]
  expected <- first_order_se(cells, 4)
  for (ages in list(1:24, 0:23, seq(3, 72, 3), paste0("Q", 1:24), 1:24 / 4)) {
    fit <- quiet_chain_ladder(`dimnames<-`(cells, list(2017:2023, ages)))
    expect_relative(reserve_se(fit, sigma = "plugin"), expected, 1e-10, toString(ages[1:2]))
    expect_identical(fit$calendar$valuation, as.Date("2023-12-31"))
  }
})

test_that("a year that reaches the last age has the ultimate's error, origin by origin", {
  fit <- quiet_chain_ladder(quarterly[13:24, 1:12], development_period = "month")
  for (sigma in c("posterior", "plugin")) {
    table <- function(horizon) tidy(fit, type = "origins", horizon = horizon, sigma = sigma)
    expect_equal(table("one_year"), table("ultimate"), tolerance = 1e-12)
  }
})

test_that("ages that widen from quarters to years each take their own year", {
  ends <- c(3, 6, 9, 12, 24, 36)
  calendar <- triangle_calendar(`dimnames<-`(matrix(1, 3L, 6L), list(1:3, ends)))
  expect_identical(ages_in_year(calendar), c(1, 2, 3, 1, 1))
})

test_that("the Bayesian error and the simulation agree with a plain simulation", {
  withr::local_seed(1)
  fit <- quiet_chain_ladder(quarterly, prior_bound = NULL)
  expect_moments(plain_year(quarterly, 4, 4e4), reserve(fit), reserve_se(fit)^2)
  expect_moments(simulate(fit, 4e5, seed = 1, type = "one_year"), reserve(fit), reserve_se(fit)^2)
  wide <- quiet_chain_ladder(quarterly)
  drawn <- simulate(wide, 4e5, seed = 1, type = "one_year")
  expect_moments(drawn, reserve(wide), reserve_se(wide)^2)
})

test_that("the plug-in capital is that of the whole year, for calm and for volatile triangles", {
  withr::local_seed(2)
  for (cells in list(quarterly, cells_of("GenIns"))) {
    fit <- quiet_chain_ladder(cells, development_period = "quarter")
    capital <- calibrated_capital(fit, draws = 1000, paths = 0, seed = 1)
    losses <- plain_year(cells, 4, 1e5, truth = cells) - reserve(fit)
    expect_relative(attr(capital, "plugin"), quantile(losses, 0.995), 0.02)
    expect_gt(as.double(capital), attr(capital, "plugin"))
  }
})

test_that("the failure probability counts a year's losses", {
  withr::local_seed(3)
  cells <- quarterly[15:24, 1:10]
  fit <- quiet_chain_ladder(cells)
  shares <- vapply(simulate(fit, 300, seed = 2), function(history) {
    again <- quiet_chain_ladder(history)
    capital <- chain_ladder_plugin_cpp(again$triangle, 0.1, year_of(again))
    mean(plain_year(again$triangle, 4, 200, truth = cells) - reserve(again) > capital)
  }, 1)
  found <- failure_probability(fit, level = 0.9, paths = 20000, seed = 1)
  expect_near(found$estimate, mean(shares), 4 * sd(shares) / sqrt(300))
  calibrated <- failure_probability(fit, level = 0.9, capital = "calibrated", paths = 300, seed = 1)
  expect_near(calibrated$estimate, 0.1, 4 * calibrated$mc_se)
})

test_that("a fit that was saved without a calendar reads it from its labels", {
  fit <- quiet_chain_ladder(quarterly)
  saved <- fit
  saved$calendar <- NULL
  expect_identical(reserve_se(saved), reserve_se(fit))
})
