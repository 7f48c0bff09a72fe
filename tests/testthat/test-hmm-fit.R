returns <- dax_returns()
fit <- fit_hmm(returns)

test_that("the default fit finds the maximum, counts its parameters and needs no seed", {
  withr::local_seed(1)
  before <- .Random.seed
  expect_near(logLik(fit), 6042.6309883, 1e-5)
  expect_equal(c(logLik(fit, returns)), c(logLik(fit)), tolerance = 1e-14)
  expect_equal(glance(fit)$BIC, -2 * fit$log_lik + 7 * log(1859))
  expect_identical(withr::with_options(list(estrisk.threads = 1L), fit_hmm(returns)), fit)
  expect_identical(.Random.seed, before)
  expect_output(print(summary(fit)), "2 states fitted to 1,859 returns")
  expect_equal(coef(fit_hmm(returns, start = fit)), coef(fit), tolerance = 1e-4)
})

test_that("one state is the normal law, and a change of unit changes nothing else", {
  normal <- fit_hmm(returns, states = 1)
  spread <- sqrt(mean((returns - mean(returns))^2))
  expect_relative(coef(normal), c(mean(returns), spread), 1e-12)
  expect_relative(diag(vcov(normal)), spread^2 / (1859 * 1:2), 1e-7)
  for (unit in c(1e-20, 100)) {
    scaled <- fit_hmm(unit * returns, restarts = 0)
    units <- rep(c(unit, 1), c(4L, 2L))
    expect_relative(unlist(tidy(scaled)[2:3]), units * unlist(tidy(fit)[2:3]), 1e-6)
  }
})

test_that("no iteration lowers the likelihood, and the states come out sorted", {
  withr::local_seed(3)
  for (states in 2:5) {
    x <- list(returns[1:150], returns[151:400])
    start <- random_hmm(states)
    fits <- without_hmm_status(lapply(1:6, function(i) fit_hmm(x, start = start, max_iter = i)))
    expect_gt(min(diff(c(logLik(start, x), vapply(fits, logLik, 1)))), 0)
    expect_equal(c(logLik(fits[[6L]], x)), fits[[6L]]$log_lik)
    expect_false(is.unsorted(fits[[6L]]$sd))
  }
})

test_that("vcov() is the inverse curvature of the log-likelihood", {
  truth <- hmm_model(c(1, 0, 0), 0.7 * diag(3) + 0.1, c(0.02, 0, -0.02), c(0.004, 0.008, 0.015))
  x <- c(simulate(truth, seed = 1, horizon = 600))
  three <- fit_hmm(x, 3, tol = 1e-12, restarts = 2)
  log_lik <- function(values) {
    moves <- diag(0, 3)
    moves[row(moves) != col(moves)] <- values[7:12]
    moves <- t(moves) + diag(1 - colSums(moves))
    logLik(hmm_model(three$initial, moves, values[1:3], values[4:6]), x)
  }
  se <- sqrt(diag(vcov(three)))
  curvature <- stats::optimHess(coef(three), log_lik, control = list(ndeps = 1e-3 * se))
  expect_near(solve(-curvature) / outer(se, se), cov2cor(vcov(three)), 1e-4)
  expect_lt(max(abs(coef(three) - coef(truth)) / se), 3.5)
})

test_that("restarts escape a poor start", {
  stuck <- hmm_model(c(0.5, 0.5), matrix(0.5, 2, 2), 0, 0.01)
  alone <- without_hmm_status(fit_hmm(returns, start = stuck))
  expect_equal(alone$log_lik, fit_hmm(returns, 1)$log_lik)
  expect_near(fit_hmm(returns, start = stuck, restarts = 2)$log_lik, fit$log_lik, 1e-5)
})

test_that("collapsing, empty and unfinished fits say so", {
  tied <- c(rep(0, 10), returns[1:10])
  expect_warning(collapsed <- fit_hmm(tied), "floor", class = "estrisk_warning_boundary")
  expect_equal(collapsed$sd[[1L]], 0.01 * 1.4826 * sort(abs(returns[1:10]))[[6L]])
  expect_true(all(is.na(vcov(collapsed))))

  expect_warning(wild <- fit_hmm(c(returns, 1e6, returns), 3, restarts = 2), "floor")
  expect_relative(wild$mean[[1L]], 1e6, 1e-12)

  far <- hmm_model(c(0.5, 0.5), matrix(0.5, 2, 2), c(0, 50), 0.02)
  expect_warning(empty <- fit_hmm(returns, start = far), "empty state")
  expect_equal(empty$log_lik, fit_hmm(returns, 1)$log_lik)
  expect_warning(fit_hmm(returns, max_iter = 2), class = "estrisk_warning_convergence")
  expect_warning(fit_hmm(sin(1:200) * rep(c(0.001, 0.02), each = 100)), "probability of 0")
})

test_that("a start that collapses a state is passed over, and print() says so", {
  x <- c(returns[1:150], rep(0, 6), returns[151:300])
  chosen <- without_hmm_status(fit_hmm(x, start = hmm_model(
    c(0.5, 0.5), matrix(0.5, 2, 2), 0, c(1e-4, 0.01)
  ), restarts = 4, min_sd = 1e-6))
  expect_gt(chosen$starts$logLik[[1L]], chosen$log_lik)
  expect_gt(chosen$sd[[1L]], 1e-3)
  expect_output(print(chosen), "higher by collapsing")
})

test_that("the bootstrap refits the data that simulate() gives, on any number of threads", {
  risk <- estimation_risk(fit, coef, draws = 150, seed = 4)
  data <- simulate(fit, 3, seed = 4)
  for (i in 1:3) expect_equal(as.matrix(risk)[i, ], coef(fit_hmm(data[, i], start = fit)))
  expect_near(risk$summary$se / sqrt(diag(vcov(fit))), 1, 0.35)
  withr::local_options(estrisk.threads = 1L)
  fewer <- estimation_risk(fit, coef, draws = 5, seed = 4)
  expect_identical(as.matrix(fewer), as.matrix(risk)[1:5, ])
})

test_that("refits side by side make the iterations of a single fit, on every instruction set", {
  expect_refits <- function(x, count, ...) {
    fit <- without_hmm_status(fit_hmm(x, ..., restarts = 0))
    data <- hmm_simulate_cpp(fit$parameters, lengths(fit$data$values), count, 3, engine_settings())
    sequence <- rep(seq_along(fit$data$values), lengths(fit$data$values))
    at <- hmm_columns(fit$states)
    ordered <- function(row) {
      by_sd <- order(row[at$sd], row[at$mean])
      moves <- matrix(row[at$transition], fit$states)[by_sd, by_sd]
      unname(c(100 * row[at$mean][by_sd], 100 * row[at$sd][by_sd], moves, row[at$flags]))
    }
    single <- apply(data, 2L, function(values) {
      again <- without_hmm_status(fit_hmm(split(values, sequence), ..., start = fit))
      ordered(again$parameters[1L, ])
    })
    for (simd in engine_info()$simd_available) {
      withr::local_options(estrisk.simd = simd)
      drawn <- draw_bootstrap(fit, 0, count, 3)
      expect_near(apply(drawn, 1L, ordered), single, 1e-7)
      expect_identical(draw_bootstrap(fit, count - 1, 1, 3), drawn[count, , drop = FALSE])
    }
  }
  expect_refits(returns[1:100], 3, states = 1)
  expect_refits(list(returns[1:64], returns[65], returns[66:300]), 11, states = 2)
  expect_refits(returns[1:300], 11, states = 2, min_sd = 0.95)
  # Long runs of EM take some moves below 1e-90.
  for (states in 3:5) expect_refits(returns[1:150], 10, states = states, max_iter = 400, tol = 0)
  # Too long for a sample in each lane.
  expect_refits(rep(returns, 70), 2, states = 2, max_iter = 2)
})

test_that("the state after the data is that of the plain filter, in every parameter set", {
  withr::local_seed(2)
  x <- c(returns[1:40], 3, returns[41:70])
  for (states in 2:3) {
    models <- lapply(1:11, function(i) random_hmm(states, zeros = i %% 3L == 0L))
    plain <- vapply(models, function(model) {
      c(plain_hmm(model, x)$filtered[length(x), ] %*% model$transition)
    }, numeric(states))
    sets <- do.call(rbind, lapply(models, `[[`, "parameters"))
    for (simd in engine_info()$simd_available) {
      withr::local_options(estrisk.simd = simd)
      after <- hmm_after(sets, list(x))[, states * (states + 3L) + seq_len(states)]
      expect_near(t(after), plain, 1e-11)
    }
  }
})

test_that("the bootstrap does not mix up states that differ only in their means", {
  truth <- hmm_model(c(0.5, 0.5), 0.8 * diag(2) + 0.1, c(-0.02, 0.02), 0.01)
  level <- fit_hmm(simulate(truth, seed = 1, horizon = 500))
  risk <- estimation_risk(level, coef, draws = 100, seed = 1)
  expect_near(risk$summary$se / sqrt(diag(vcov(level))), 1, 0.35)
})

test_that("each draw infers today's state from the real returns", {
  rebuilt <- function(model) {
    plain <- hmm_model(model$initial, model$transition, model$mean, model$sd)
    value_at_risk(plain, 0.99, newdata = returns)
  }
  for (method in fit$methods) {
    run <- function(...) estimation_risk(fit, ..., method = method, draws = 10, seed = 1)$summary
    expect_equal(run(value_at_risk, 0.99)[-1L], run(rebuilt)[-1L], tolerance = 1e-7)
  }
})

test_that("compare_hmm() gives the criteria of fit_hmm(), whole or in windows", {
  whole <- compare_hmm(returns, 1:2)
  expect_equal(whole$BIC, c(BIC(fit_hmm(returns, 1)), BIC(fit)))
  expect_identical(whole$best_AIC, c(FALSE, TRUE))

  x <- data.frame(date = as.Date("2020-01-01") + 1:300, a = returns[1:300], b = returns[301:600])
  rolling <- without_hmm_status(compare_hmm(x, 2:1, window = 100, step = 90, restarts = 2))
  expect_identical(rolling$end, rep(x$date[c(120, 210, 300)], each = 2L))
  for (row in seq_len(nrow(rolling))) {
    days <- match(rolling$end[[row]], x$date) - 99:0
    one <- glance(without_hmm_status(fit_hmm(x[days, ], rolling$states[[row]], restarts = 2)))
    expect_equal(as.list(rolling[row, names(one)[-1L]]), as.list(one[-1L]))
  }
  expect_equal(rolling$BIC[rolling$best_BIC], apply(matrix(rolling$BIC, 2L), 2L, min))
  expect_equal(sum(ggplot2::layer_data(autoplot(rolling))$y == 0), 3L)

  expect_warning(tied <- compare_hmm(c(rep(0, 10), returns[1:10]), 1:2), "left out")
  expect_identical(tied$best_BIC, c(TRUE, FALSE))
})

test_that("bad data and settings are refused", {
  dated <- data.frame(date = as.Date("2020-01-01") + 1:50, x = returns[1:50])
  expect_refused(fit_hmm(c(returns, NA)), "missing values at row 1860")
  expect_refused(fit_hmm(list(returns, c(0, NA))), "x\\[\\[2\\]\\]")
  expect_refused(fit_hmm(EuStockMarkets), "looks like prices")
  expect_refused(fit_hmm(dated[c(1, 1:50), ]), "repeats")
  expect_refused(fit_hmm(dated[c(1, 1:50), ]), "repeats the date")
  expect_refused(fit_hmm(returns[1:20], 4), "23 parameters", "estrisk_error_fit")
  expect_refused(fit_hmm(as.list(returns[1:50])), "needs at least 57", "estrisk_error_fit")
  expect_refused(fit_hmm(rep(c(0, 0.01), 50)), "2 distinct values", "estrisk_error_fit")
  expect_refused(fit_hmm(c(returns, 1e200)), "at most 1e50")
  expect_refused(fit_hmm(returns, 2.5), "whole number")
  expect_refused(fit_hmm(returns, 3, start = fit), "`start` has 2 states")
  expect_refused(fit_hmm(returns, start = list()), "hmm_model")
  expect_refused(fit_hmm(returns, min_sd = 0), "at least 1e-8")
  expect_refused(anova(fit, fit), "not chi-squared")
  expect_refused(compare_hmm(returns, window = 2000), "at most the 1859")
  expect_refused(compare_hmm(returns, window = 10), "`window` has 10")
  expect_refused(compare_hmm(list(returns, returns[-1]), window = 100), "one length")
  expect_refused(compare_hmm(c(returns[1:20], rep(0, 20)), 1, window = 20), "ends at time 40")
})

test_that("logLik() never ignores the data that it is given", {
  x <- dax_returns()
  fit <- fit_hmm(x, restarts = 0)
  expect_refused(logLik(fit, new_data = x[1:9]), "new_data")
  supplied <- as_fit(fit, vcov(fit))
  expect_near(c(logLik(supplied, x[1:9])), plain_hmm(fit, x[1:9])$log_lik, 1e-10)
  expect_identical(c(logLik(supplied)), NA_real_)
})

test_that("a number may come as a matrix or a time series", {
  x <- dax_returns()[1:300]
  run <- function(as) {
    without_hmm_status(list(
      coef(fit_hmm(x, as(2), max_iter = as(20), restarts = as(0), min_sd = as(0.01))),
      compare_hmm(x, as(1), window = as(100), step = as(50)),
      backtest_hmm(cumprod(1 + x), as(3), as(30), as(2), as(1), "first", as(20), as(2), as(0.5),
        shares = as(10)
      )
    ))
  }
  expect_identical(run(matrix), run(identity))
  expect_identical(run(stats::ts), run(identity))
})

test_that("the plot of a comparison leaves a gap where a fit is at the floor", {
  x <- dax_returns()
  x <- c(x[101:160], rep(0, 12), x[161:260])
  table <- without_hmm_status(compare_hmm(x, 1:2, window = 50, step = 5, restarts = 0))
  floored <- table$states[table$status == "a standard deviation at its floor"]
  expect_gt(length(floored), 0)
  drawn <- ggplot2::layer_data(autoplot(table))
  expect_identical(unique(unlist(lapply(split(drawn$x, drawn$group), diff))), 5)
  expect_gt(max(drawn$group), 2)
})

test_that("a search that stops short of a maximum says why it has no errors", {
  daily <- diff(dow_prices$HD[1:301]) / dow_prices$HD[1:300]
  expect_warning(
    early <- fit_hmm(daily, tol = 1e9, restarts = 0), "no maximum",
    class = "estrisk_warning_convergence"
  )
  expect_true(anyNA(vcov(early)))
})

test_that("states, forecasts and comparisons are tables", {
  expect_s3_class(hmm_states(fit), "estrisk_table")
  expect_s3_class(predict(fit), "estrisk_table")
  compared <- compare_hmm(returns, 1:2, restarts = 0)
  expect_identical(tidy(compared), `class<-`(compared, "data.frame"))
})
