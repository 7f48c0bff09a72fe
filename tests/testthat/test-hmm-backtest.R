# The model under which the reference values were computed.
held_model <- function() {
  hmm_model(c(0.5, 0.5), rbind(c(0.9, 0.1), c(0.2, 0.8)), c(0.001, -0.001), c(0.01, 0.02))
}

expect_same_days <- function(days, slow, tolerance = 1e-9) {
  expect_identical(days$lag, as.integer(slow$lag))
  expect_near(days$forecast, slow$forecast, 1e-14)
  expect_near(c(days$gap, days$loglik), c(slow$gap, slow$loglik), tolerance)
}

quiet_fit <- function(x, ...) {
  suppressWarnings(fit_hmm(x, restarts = 0, ...), classes = "estrisk_warning")
}

test_that("the paper's year gives the reference values", {
  reference <- read_reference("backtest")
  for (symbol in c("FB", "GOOG", "AAPL")) {
    rows <- as.data.frame(backtest_hmm(paper_year(symbol), start = held_model(), refit = "never"))
    computed <- c(
      "naive MAPE" = rows$mape[[2]], "no-change MAPE" = rows$mape[[3]],
      "naive investment" = rows$investment[[2]], "naive earning" = rows$earning[[2]],
      "buy-and-hold earning" = rows$earning[[4]]
    )
    wanted <- reference[reference$case == paste("test year", symbol), ]
    expect_near(computed[wanted$quantity], wanted$value, wanted$tolerance, symbol)
  }
  wanted <- reference[startsWith(reference$case, "M0 held fixed"), ]
  expect_near(rows[1, c("mape", "earning")], wanted$value, wanted$tolerance)
})

test_that("the search agrees with a plain loop under random models and rules", {
  withr::local_seed(1)
  for (case in 1:8) {
    states <- 1 + case %% 4
    columns <- if (case > 4) 4 else 1
    transition <- prop.table(matrix(stats::rexp(states^2), states), 1)
    model <- list(
      initial = prop.table(stats::rexp(states)), transition = transition,
      mean = stats::rnorm(states, 0, 0.005), sd = stats::runif(states, 0.005, 0.03)
    )
    prices <- apply(1 + matrix(0.01 * stats::rt(60 * columns, 3), 60), 2, cumprod)
    colnames(prices) <- utils::tail(c("open", "high", "low", "close"), columns)
    window <- sample(c(1, 5, 35), 1)
    min_lag <- sample(3, 1)
    lookback <- if (window == 35) Inf else sample(7:20, 1)
    rule <- if (case %% 3 == 0) list(rule = "first", tolerance = 0.5)
    days <- suppressWarnings(classes = "estrisk_warning_not_prices", rlang::exec(
      backtest_days, prices, 3, window,
      lookback = lookback, min_lag = min_lag, refit = "never", start = do.call(hmm_model, model),
      !!!rule
    ))
    lags <- min_lag:min(lookback, 60)
    tolerance <- max(0, rule$tolerance)
    expect_same_days(days, slow_backtest(prices, function(x) model, 3, window, lags, tolerance))
  }
})

test_that("a relative tolerance is a share of today's log-likelihood, of either sign", {
  prices <- as.matrix(utils::tail(paper_year("FB"), 60)["close"])
  for (sd in c(0.01, 0.001)) {
    model <- hmm_model(c(0.5, 0.5), rbind(c(0.9, 0.1), c(0.2, 0.8)), 0, c(sd, 2 * sd))
    backtest <- backtest_hmm(prices, 12, 15,
      rule = "first", lookback = 10, refit = "never", start = model, relative = TRUE
    )
    slow <- slow_backtest(prices, function(x) model, 12, 15, 1:10, share = 0.01)
    expect_same_days(as.data.frame(backtest, what = "days"), slow)
    expect_identical(unique(sign(slow$loglik)), if (sd == 0.01) 1 else -1)
    missed <- sum(abs(slow$gap / slow$loglik) > 0.01)
    expect_output(print(backtest), paste0("first within 1%.*nearest was taken: ", missed, " of 12"))
  }
  expect_refused(backtest_hmm(prices, relative = TRUE), "`relative` applies only")
  expect_refused(backtest_hmm(prices, rule = "first", relative = NA), "relative")
})

test_that("an outlier and impossible states leave the search exact", {
  prices <- as.matrix(utils::tail(paper_year("FB"), 45)["close"])
  prices[28:45] <- 3 * prices[28:45]
  for (transition in list(rbind(c(0.9, 0.1), c(0.2, 0.8)), rbind(c(1, 0), c(0.2, 0.8)))) {
    model <- list(initial = c(1, 0), transition = transition, mean = c(0, 0), sd = c(0.01, 0.05))
    days <- backtest_days(prices, 6, 15,
      lookback = 20, refit = "never", start = do.call(hmm_model, model)
    )
    expect_same_days(days, slow_backtest(prices, function(x) model, 6, 15, 1:20), 1e-8)
  }
})

test_that("each day's model is the fit to that day's window", {
  prices <- as.matrix(paper_year("AAPL")[c("open", "high", "low", "close")])
  slow <- slow_backtest(prices, quiet_fit, 3, 40, 1:10)
  expect_same_days(backtest_days(prices, 3, 40, lookback = 10), slow, 1e-6)

  last <- held_model()
  from_last <- function(x) {
    fit <- quiet_fit(x, start = last, max_iter = 3)
    last <<- hmm_model(fit$initial, fit$transition, fit$mean, fit$sd)
    last
  }
  warm <- backtest_days(prices, 3, 40, lookback = 10, refit = "warm", start = last, max_iter = 3)
  expect_same_days(warm, slow_backtest(prices, from_last, 3, 40, 1:10), 1e-6)
  expect_false(any(warm$converged))
})

test_that("no forecast sees the future", {
  withr::local_seed(2)
  prices <- utils::tail(paper_year("AAPL"), 120)
  fields <- c("open", "high", "low", "close")
  made <- c("time", "forecast", "naive", "lag", "gap", "loglik")
  readings <- list(
    list(lookback = 50), list(lookback = Inf, sequences = 1), list(lookback = 50, refit = "warm"),
    list(lookback = 50, rule = "first", refit = "never", start = held_model())
  )
  for (reading in readings) {
    run <- function(prices, days) rlang::exec(backtest_days, prices, days, 40, !!!reading)[made]
    whole <- run(prices, 12)
    for (day in 1:11) {
      # Every price from the forecast day on is replaced. Only later forecasts may notice.
      future <- (108 + day):120
      changed <- prices
      changed[future, fields] <- prices[future, fields] * stats::runif(4 * length(future), 0.9, 1.1)
      altered <- run(changed, 12)
      expect_identical(altered[1:day, ], whole[1:day, ])
      expect_true(altered$loglik[[day + 1]] != whole$loglik[[day + 1]])
    }
    expect_identical(as.list(run(prices[1:113, ], 5)), as.list(whole[1:5, ]))
  }
})

test_that("a repeated past is found, ties go to the most recent, and its sequel is forecast", {
  cycle <- c(1, 2, 4, 2, 8, 16, 4)
  model <- hmm_model(c(0.9, 0.1), rbind(c(0.7, 0.3), c(0.4, 0.6)), c(0, 1), c(1, 2))
  backtest <- backtest_hmm(rep(cycle, 7), 7, 10, lookback = 30, refit = "never", start = model)
  expect_identical(backtest$days$lag, rep(7L, 7))
  expect_near(as.data.frame(backtest)[1, c("mape", "direction")], c(0, 1), 1e-15)
})

test_that("the scores are those of a worked example", {
  backtest <- backtest_hmm(c(10, 11, 10, 12, 15, 12, 12), 3, 1,
    lookback = 2, min_lag = 2, refit = "never", start = held_model(), shares = 10
  )
  rows <- tidy(backtest)
  expect_identical(rows$method, c("hmm", "naive", "no_change", "buy_and_hold"))
  errors <- cbind(c(3 / 11, 1 / 2, 1 / 4), c(0.04, 0.5625, 0.2), c(0.2, 0.25, 0))
  expect_near(rows$mape[1:3], colMeans(errors), 1e-14)
  expect_near(rows$excess[2:3], colMeans(errors[, 2:3] - errors[, 1]), 1e-14)
  covariances <- stats::acf(errors[, 3] - errors[, 1], 1, "covariance", plot = FALSE)$acf
  expect_near(rows$excess_se[[3]], sqrt(sum(covariances) / 3), 1e-14)
  expect_identical(rows$direction, c(0, 0.5, NA, 0.5))
  expect_identical(rows$days_held, c(2L, 2L, 0L, 3L))
  expect_identical(rows$investment, c(150, 120, 0, 120))
  expect_identical(rows$earning, c(-30, 0, 0, 0))
  expect_identical(rows$profit, c(-0.2, 0, NA, 0))
})

test_that("threads, the currency unit and the form of the prices change nothing", {
  prices <- paper_year("GOOG")
  run <- function(prices, ...) backtest_days(prices, 20, lookback = 30, ...)
  four <- run(prices)
  expect_identical(withr::with_options(list(estrisk.threads = 1), run(prices)), four)
  quoted <- 1024 * as.matrix(prices[c("close", "low", "high", "open", "open")])
  dimnames(quoted) <- list(
    format(prices$date), c("GOOG.Close", "GOOG.Low", "High", "OPEN", "Adj Close")
  )
  expect_identical(run(quoted)[-(2:3)], four[-(2:3)])
  one <- run(prices, sequences = 1)
  expect_identical(run(data.frame(day = prices$date, value = prices$close)), one)
  expect_identical(run(stats::ts(prices$close))[-1], one[-1])
  expect_identical(run(prices$close)$time, utils::tail(seq_len(nrow(prices)), 20))
})

test_that("bad prices are refused with their place", {
  prices <- paper_year("AAPL")
  gappy <- prices
  gappy$low[[7]] <- NA
  expect_refused(backtest_hmm(gappy), "missing values in column .low. at row 7 \\(2014-01-10")
  expect_refused(backtest_hmm(diff(log(prices$close))), "If these are returns")
  expect_identical(
    backtest_hmm(prices[rev(seq_len(nrow(prices))), ], days = 3), backtest_hmm(prices, days = 3)
  )
  expect_refused(backtest_hmm(tech_prices), "repeats the dates")
  expect_refused(backtest_hmm(transform(prices, date = format(date, "%d/%m/%Y"))), "Dates must")
  expect_refused(backtest_hmm(prices[1:604, ]), "604 rows, but the backtest needs 605")
  expect_refused(backtest_hmm(prices[1:353, ], lookback = Inf), "needs 354")
  expect_refused(backtest_hmm(prices$close, sequences = 4), "lacks open")
  expect_refused(backtest_hmm(prices[c("open", "high")]), "one series")
  expect_refused(backtest_hmm(cbind(a.close = 1, b.close = 1)), "more than one close")
  expect_refused(backtest_hmm(c(prices$close, rep(150, 102))), "do not vary")
  expect_refused(backtest_hmm(c(1e-60, prices$close)), "1e50")
  expect_refused(backtest_hmm(), "missing")
  growth <- exp(diff(log(prices$close)))
  expect_warning(backtest_hmm(growth, 2), class = "estrisk_warning_not_prices")
})

test_that("bad settings are refused, and a start that saw the future is reported", {
  prices <- paper_year("AAPL")
  expect_refused(backtest_hmm(prices, days = 0), "days")
  expect_refused(backtest_hmm(prices, sequences = 2), "1 or 4")
  expect_refused(backtest_hmm(prices, min_lag = 300), "at most `lookback`")
  expect_refused(backtest_hmm(prices, tolerance = 2), "applies only")
  expect_refused(backtest_hmm(prices, refit = "never"), "start")
  expect_refused(backtest_hmm(prices, states = 3, start = held_model()), "has 2 states")
  expect_refused(backtest_hmm(prices$close, window = 10, states = 3), "fewer states")
  expect_refused(backtest_hmm(1:1e5, 1e4, 1e4, lookback = 1e4), "limit", "estrisk_error_limit")

  returns <- data.frame(date = prices$date[-1], close = diff(log(prices$close)))
  run <- function(unseen) {
    backtest_hmm(prices, 5, start = quiet_fit(utils::head(returns, -unseen)), refit = "never")
  }
  expect_warning(run(4), class = "estrisk_warning_hindsight")
  expect_s3_class(run(5), "estrisk_backtest")
})

test_that("the print and the plots show every method", {
  backtest <- backtest_hmm(paper_year("AAPL"), start = held_model(), refit = "never")
  expect_snapshot(backtest)
  expect_refused(as.data.frame(backtest, "days"), "what = ")
  short <- backtest_hmm(paper_year("FB"), 2, rule = "first", tolerance = 0, max_iter = 1)
  expect_output(print(short), "nearest was taken: 2 of 2.*limit of iterations: 2 of 2")

  drawn <- ggplot2::layer_data(autoplot(backtest))
  rows <- as.data.frame(backtest)
  expect_near(drawn$y[drawn$x == max(drawn$x)], c(100 * rows$mape[1:3], rows$earning), 1e-9)
  drawn <- ggplot2::layer_data(autoplot(backtest, "prices"))
  expect_near(drawn$y[drawn$group == 3], utils::tail(paper_year("AAPL")$close, 252), 0)
})

test_that("a backtest refuses what it cannot answer", {
  backtest <- backtest_hmm(paper_year("AAPL"), 3)
  expect_identical(summary(backtest), backtest)
  for (generic in list(coef, fitted, residuals, predict, vcov, glance, mean, simulate, AIC)) {
    expect_refused(generic(backtest), "no single model", "estrisk_error_undefined")
  }
  expect_refused(backtest_hmm(paper_year("AAPL"), 3, shares = 1e308), "overflows")
})

test_that("Nguyen's ledger has the known verdicts", {
  ledger <- replicate_paper("nguyen")
  verdicts <- function(pattern) ledger$verdict[grepl(pattern, ledger$item)]
  expect_setequal(verdicts("(AAPL|FB), (high|low|close|.* SD)|AAPL, naive inv"), "reproduces")
  expect_setequal(verdicts("naive (MAPE|earning)|efficiency"), "differs")
})

test_that("a backtest has its heading with or without dates", {
  run <- function(prices) backtest_hmm(prices, days = 5, window = 30, lookback = 10)
  expect_output(print(run(dow_prices$HD[1:61])), "^Backtest of .* over 5 days\nModel")
  dated <- run(dow_prices[1:61, c("date", "HD")])
  expect_output(print(dated), paste("^Backtest of .* over 5 days,", dow_prices$date[[57L]]))
})
