test_that("the recursions equal a sum over every path, with zeros and outliers", {
  withr::local_seed(1)
  for (case in 1:40) {
    states <- 1L + case %% 5L
    model <- random_hmm(states, zeros = case %% 2L == 0L)
    x <- rnorm(sample(5L, 1L), 0, 0.02)
    if (case %% 3L == 0L) x[[sample(length(x), 1L)]] <- -2
    every <- hmm_paths(model, x)
    found <- hmm_states(model, x)
    expect_near(logLik(model, x), every$log_lik, 1e-13 * (10 + abs(every$log_lik)))
    expect_identical(found$state, every$paths[which.max(every$logs), ])
    expect_relative(attr(found, "log_density"), max(every$logs), 1e-12)
    weights <- exp(every$logs - every$log_lik)
    smoothed <- vapply(seq_len(states), function(i) colSums(weights * (every$paths == i)), x)
    expect_near(state_columns(found, "smoothed"), smoothed, 1e-10)
  }
})

test_that("long sequences and one update equal the plain recursions on each instruction set", {
  withr::local_seed(2)
  for (size in c(255L, 256L, 257L, 513L, 600L)) {
    model <- random_hmm(2L + size %% 4L + 3L * (size == 600L), zeros = size %% 2L == 1L)
    x <- c(simulate(model, seed = size, horizon = size))
    if (size > 256L) x[c(1L, 256L, size)] <- c(0.5, -0.9, 0.7)
    plain <- plain_hmm(model, x)
    sorted <- order(plain$sd)
    for (simd in engine_info()$simd_available) {
      withr::local_options(estrisk.simd = simd)
      found <- hmm_states(model, x)
      expect_relative(logLik(model, x), plain$log_lik, 1e-12)
      expect_near(state_columns(found, "filtered"), plain$filtered, 1e-10)
      expect_near(state_columns(found, "smoothed"), plain$smoothed, 1e-10)
      update <- without_hmm_status(fit_hmm(x, start = model, max_iter = 1))
      expect_near(update$transition, plain$transition[sorted, sorted], 1e-10)
      expect_near(c(update$mean, update$sd), c(plain$mean[sorted], plain$sd[sorted]), 1e-10)
    }
  }
})

test_that("a state that has become less likely than the smallest double can come back", {
  model <- hmm_model(c(0.5, 0.5), diag(2), 0, c(0.01, 0.1))
  x <- c(rep(0, 400), 1)
  each <- log(0.5) + c(sum(dnorm(x, 0, 0.01, log = TRUE)), sum(dnorm(x, 0, 0.1, log = TRUE)))
  expect_relative(logLik(model, x), log_sum(each), 1e-13)
  expect_near(hmm_states(model, x)$smoothed2, 1, 1e-10)

  start <- hmm_model(1:0, rbind(c(0.9, 0.1), 0:1), 0, c(0.1, 0.01))
  plain <- plain_hmm(start, c(x, x / 3, 0.01))
  update <- without_hmm_status(fit_hmm(c(x, x / 3, 0.01), start = start, max_iter = 1))
  expect_near(update$transition[2L, 2L], plain$transition[1L, 1L], 1e-10)
  expect_near(update$mean[[2L]], plain$mean[[1L]], 1e-10)
})

test_that("sequences keep their names and dates, and each starts afresh", {
  x <- dax_returns()
  dated <- list2DF(list(day = as.Date("2020-01-01") + 0:9, "{a}" = x[1:10], b = x[11:20]))
  found <- hmm_states(hmm_m0(), dated)
  expect_identical(levels(found$sequence), c("{a}", "b"))
  expect_identical(found$time, rep(dated$day, 2L))
  expect_identical(found$smoothed1[11:20], hmm_states(hmm_m0(), x[11:20])$smoothed1)
  uneven <- list(first = x[1:7], x[8:30])
  expect_identical(levels(hmm_states(hmm_m0(), uneven)$sequence), c("first", "sequence 2"))
  expect_equal(c(logLik(hmm_m0(), uneven)), sum(sapply(uneven, logLik, object = hmm_m0())))
})

test_that("residuals and fitted values are those of the one-step forecasts", {
  x <- dax_returns()
  fit <- fit_hmm(x, restarts = 0)
  for (t in c(2L, 35L, 1000L)) {
    law <- predict(fit, newdata = x[seq_len(t - 1L)])
    expect_equal(fitted(fit)[[t]], sum(law$weight * law$mean))
    expect_equal(residuals(fit)[[t]], qnorm(sum(law$weight * pnorm(x[[t]], law$mean, law$sd))))
  }
})

test_that("plots show the states, the forecast and the residuals", {
  fit <- fit_hmm(dax_returns(), restarts = 0)
  states <- hmm_states(fit)
  for (type in c("states", "filtered")) {
    bands <- ggplot2::layer_data(autoplot(fit, type), 2L)
    shown <- if (type == "states") states$smoothed1 else states$filtered1
    expect_equal(bands$ymax[bands$group == 1L], shown)
  }
  curve <- ggplot2::layer_data(autoplot(hmm_m0()), 1L)
  expect_equal(curve$y, (dnorm(curve$x, 0.001, 0.01) + dnorm(curve$x, -0.001, 0.02)) / 2)
  expect_equal(ggplot2::layer_data(autoplot(fit, "residuals"), 2L)$y, sort(residuals(fit)))
  expect_refused(autoplot(hmm_m0(), "states"), "no data of its own")
})

test_that("a malformed model is refused", {
  moves <- rbind(c(0.9, 0.1), c(0.2, 0.8))
  expect_refused(hmm_model(c(0.5, 0.5), moves + c(0, 0.01), 0, 1), "sum to 1: see row 2 \\(1.02\\)")
  expect_refused(hmm_model(c(0.5, 0.5), t(moves), 0, 1), "Transpose")
  expect_refused(hmm_model(c(0.5, 0.5), c(moves), 0, 1), "2 by 2 matrix")
  expect_refused(hmm_model(c(0.5, 0.5), rbind(c(1.1, -0.1), 0.5), 0, 1), "0 or more")
  expect_refused(hmm_model(c(0.5, 0.6), moves, 0, 1), "`initial` must sum to 1")
  expect_refused(hmm_model(c(0.5, 0.5), moves, 1:3, 1), "`mean` has length 3")
  expect_refused(hmm_model(c(0.5, 0.5), moves, 0, 0:1), "`sd` must be positive")
  expect_refused(hmm_model(rep(1 / 21, 21), diag(21), 0, 1), "limit", "estrisk_error_limit")
  expect_refused(hmm_states(moves), "hmm_model")
})

test_that("a model's parts cannot be set in silence", {
  model <- hmm_m0()
  for (name in c("initial", "transition", "mean", "sd")) {
    expect_refused(do.call(`$<-`, list(model, name, 1)), "cannot be changed")
  }
  model$title <- "Mine"
  expect_output(print(model), "Mine")
})

test_that("a list's names lead those of its columns", {
  x <- matrix(dax_returns()[1:6], 3)
  states <- hmm_states(hmm_m0(), list(a = x, b = `colnames<-`(x, c("u", "v")), x, c = x[, 1]))
  expect_identical(
    levels(states$sequence), c("a 1", "a 2", "b u", "b v", "sequence 5", "sequence 6", "c")
  )
})

test_that("plots refuse too many points, and tick whole periods", {
  model <- hmm_m0()
  limit <- "estrisk_error_limit"
  expect_refused(autoplot(model, newdata = numeric(1e6 + 1)), "points to plot", limit)
  expect_refused(autoplot(model, newdata = matrix(0, 2, 101)), "sequences to plot", limit)
  fit <- fit_hmm(rep_len(dax_returns(), 2e6 + 1), 1)
  expect_refused(autoplot(fit, "residuals"), "points to plot", limit)
  ticks <- ggplot2::layer_scales(autoplot(model, newdata = c(0.01, -0.01)))$x$get_breaks()
  expect_identical(ticks, c(1, 2))
})
