# The backtest as the paper words it, one window at a time, on the log scale throughout.

log_sum <- function(x) if (all(x == -Inf)) -Inf else max(x) + log(sum(exp(x - max(x))))

# `model` is a list of initial, transition, mean and sd, and `x` has a column for each sequence.
slow_window_loglik <- function(model, x) {
  sum(apply(x, 2L, function(values) {
    prior <- log(model$initial)
    for (value in values) {
      alpha <- prior + stats::dnorm(value, model$mean, model$sd, log = TRUE)
      prior <- apply(alpha + log(model$transition), 2L, log_sum)
    }
    log_sum(alpha)
  }))
}

# `model_of` gives the parameters for a window of returns. `prices` is a matrix, the close last.
slow_backtest <- function(prices, model_of, days, window, lags, tolerance = 0, share = 0) {
  returns <- apply(prices, 2L, function(x) diff(x) / utils::head(x, -1L))
  rows <- lapply(nrow(returns) - days:1, function(today) {
    ending <- function(day) returns[day - (window - 1):0, , drop = FALSE]
    model <- model_of(ending(today))
    own <- slow_window_loglik(model, ending(today))
    lags <- lags[today - lags >= window]
    gaps <- vapply(today - lags, function(day) slow_window_loglik(model, ending(day)), 1) - own
    best <- c(which(abs(gaps) <= tolerance + share * abs(own)), which.min(abs(gaps)))[[1L]]
    data.frame(
      lag = lags[[best]], gap = gaps[[best]], loglik = own,
      forecast = returns[today - lags[[best]] + 1L, ncol(returns)]
    )
  })
  do.call(rbind, rows)
}

# A stock's prices up to the end of the paper's test year.
paper_year <- function(symbol) {
  tech_prices[tech_prices$symbol == symbol & tech_prices$date <= as.Date("2017-08-11"), ]
}

backtest_days <- function(...) as.data.frame(backtest_hmm(...), what = "days")
