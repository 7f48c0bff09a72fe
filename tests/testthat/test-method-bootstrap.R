quiet_risk <- function(...) {
  suppressWarnings(estimation_risk(..., seed = 1), classes = "estrisk_warning_disagreement")
}
ends_of <- function(risk, row = 1L) unlist(risk$summary[row, c("lower", "upper")], FALSE, FALSE)
tails <- c(0.025, 0.975)

test_that("a named bootstrap keeps its percentiles, and no interval changes the draws", {
  named <- quiet_risk(long_fit, scr, one_bond, method = "bootstrap", draws = 2000)
  expect_equal(ends_of(named), quantile(as.matrix(named), tails, names = FALSE))
  for (interval in list(NULL, "bias_corrected")) {
    risk <- quiet_risk(long_fit, scr, one_bond, draws = 2000, interval = interval)
    expect_identical(risk$interval, interval %||% "studentised")
    expect_identical(as.matrix(risk), as.matrix(named))
    expect_identical(prob_understated(risk), prob_understated(named))
    expect_true(all(ends_of(risk) > ends_of(named)))
  }
})

test_that("the bias-corrected interval follows its formula, with ties counted as half", {
  risk <- quiet_risk(
    fit_frequency(c(1, 0, 3, 2)), coef,
    method = "bootstrap", interval = "bias_corrected", draws = 999
  )
  drawn <- c(as.matrix(risk))
  own <- risk$summary$estimate
  bias <- qnorm(mean(drawn < own) + mean(drawn == own) / 2)
  expect_equal(ends_of(risk), quantile(drawn, pnorm(2 * bias + qnorm(tails)), names = FALSE))
})

test_that("the studentised interval is that of refitting each history by hand", {
  start <- do.call(vasicek_model, c(as.list(coef(long_fit)), r0 = long_rates[[1L]]))
  histories <- simulate(start, 60, seed = 1, horizon = 319 / 12, dt = 1 / 12)
  refits <- apply(histories, 2L, fit_vasicek, percent = FALSE)
  errors <- function(fit) sqrt(diag(vcov(fit)))
  pivots <- vapply(refits, function(fit) (coef(fit) - coef(long_fit)) / errors(fit), numeric(3L))
  risk <- quiet_risk(long_fit, coef, draws = 60)
  for (j in 1:3) {
    by_hand <- coef(long_fit)[[j]] - errors(long_fit)[[j]] * quantile(pivots[j, ], rev(tails))
    expect_near(ends_of(risk, j), unname(by_hand), 0.01 * errors(long_fit)[[j]])
  }
})

test_that("a nearly linear calibration's studentised interval is Student's", {
  firm <- credit_model(1.6, 0.4, 1, 1, rate = 0.01, volatility = 0.15, gamma = 0)
  fit <- fit_credit(cds_premium(firm, 1:6) + 1e-6 * c(1, -2, 0, 2, -1, 1), 1:6, rate = 0.01)
  risk <- quiet_risk(fit, default_probability, 5, draws = 4000)
  scores <- (ends_of(risk) - risk$summary$estimate) / risk$first_order_se
  # Three Monte Carlo errors of that quantile.
  expect_near(scores, qt(tails, 4), 3 * sqrt(0.025 * 0.975 / 4000) / dt(qt(0.025, 4), 4))
  named <- quiet_risk(fit, default_probability, 5, draws = 50, method = "bootstrap")
  expect_identical(as.matrix(named), as.matrix(risk)[1:50, , drop = FALSE])
})

test_that("the Monte Carlo errors of the ends match their spread over seeds", {
  withr::local_seed(1)
  ends <- replicate(400, c(bias_corrected_ends(matrix(rnorm(2000)), 0.2, 0.9)))
  expect_near(rowMeans(ends[3:4, ]) / apply(ends[1:2, ], 1L, sd), c(1, 1), 0.15)
})

test_that("a figure that moves in jumps keeps its percentiles, and the print says so", {
  figure <- function(model) c(k = coef(model)[["k"]], steps = floor(10 * coef(model)[["k"]]))
  risk <- quiet_risk(long_fit, figure, draws = 200)
  expect_identical(risk$unadjusted, "steps")
  expect_equal(ends_of(risk, 2L), quantile(as.matrix(risk)[, 2L], tails, names = FALSE))
  expect_output(print(risk), "Only a percentile interval exists for: steps")
})

test_that("prints, plots and confint() show the interval that was asked for", {
  risk <- quiet_risk(long_fit, scr, one_bond, draws = 1000)
  expect_output(print(risk), "studentised interval")
  for (end in ends_of(risk)) expect_output(print(risk), format_number(end, 4L), fixed = TRUE)
  expect_gte(max(autoplot(risk)$data$x), risk$summary$upper)
  ends <- suppressWarnings(
    confint(long_fit, "k", method = "bootstrap", interval = "studentised", draws = 500, seed = 1),
    classes = "estrisk_warning_disagreement"
  )
  expect_equal(c(ends), ends_of(quiet_risk(long_fit, coef, draws = 500)))
})

test_that("a result saved without an interval prints as before", {
  risk <- quiet_risk(long_fit, scr, one_bond, method = "bootstrap", draws = 200)
  saved <- risk
  saved$interval <- NULL
  expect_identical(capture.output(saved), capture.output(risk))
})

test_that("a figure's own `interval` still reaches it", {
  named <- function(model, interval) interval * coef(model)[["k"]]
  open <- function(model, ...) named(model, ...)
  for (figure in list(named, open)) {
    risk <- estimation_risk(long_fit, figure, interval = 2, method = "delta")
    expect_equal(risk$summary$estimate, 2 * coef(long_fit)[["k"]])
  }
})

test_that("an interval that does not apply is refused", {
  refused <- function(code, text) expect_error(code, text, class = "estrisk_error_input")
  refused(estimation_risk(long_fit, coef, interval = "bca"), "bias_corrected")
  refused(estimation_risk(long_fit, coef, method = "delta", interval = "percentile"), "only to")
  refused(confint(long_fit, interval = "percentile"), "only to")
  counts <- fit_frequency(1:4)
  refused(estimation_risk(counts, coef, method = "bootstrap", interval = "studentised"), "percent")
})
