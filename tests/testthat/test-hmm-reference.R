test_that("likelihoods, updates, fits, paths and forecasts match the reference values", {
  apple <- tech_prices[tech_prices$symbol == "AAPL", ]
  prices <- as.matrix(apple[c("open", "high", "low", "close")])
  returns <- diff(prices) / prices[-nrow(prices), ]
  w4 <- returns[apple$date[-1L] >= "2015-01-16" & apple$date[-1L] <= "2015-06-10", ]
  data <- list(
    "x=(0.01 -0.02 0.005 0.04 -0.03)" = c(0.01, -0.02, 0.005, 0.04, -0.03),
    "x=(0.01 -0.02 1 0.04 -0.03)" = c(0.01, -0.02, 1, 0.04, -0.03),
    DAX = dax_returns(), W1 = w4[, "close"], W4 = w4, "AAPL-all" = returns[, "close"]
  )
  figures <- function(method, x) {
    model <- without_hmm_status(switch(method,
      "M0" = hmm_m0(),
      "one EM update from M0" = fit_hmm(x, start = hmm_m0(), max_iter = 1),
      "EM to convergence from M0" = fit_hmm(x, start = hmm_m0(), tol = 1e-11),
      "EM to convergence from M0 with p=(1 0)" = fit_hmm(x, start = hmm_m0(1:0), tol = 1e-11)
    ))
    states <- hmm_states(model, x)
    c(
      loglik = if (method == "M0") logLik(model, x) else logLik(model), mu = model$mean,
      sd = model$sd, A11 = model$transition[1L, 1L], A22 = model$transition[2L, 2L],
      "next-day VaR 99%" = value_at_risk(model, 0.99),
      "next-day ES 99%" = expected_shortfall(model, 0.99),
      "Viterbi log probability" = attr(states, "log_density"),
      "Viterbi days in state 2" = sum(states$state == 2L)
    )
  }
  reference <- read_reference("hmm")
  for (rows in split(reference, reference$case)) {
    case <- strsplit(rows$case[[1L]], "; ")[[1L]]
    found <- figures(case[[1L]], data[[case[[2L]]]])
    expect_near(found[rows$quantity], rows$value, rows$tolerance, rows$case[[1L]])
  }
})
