# The errors and the profits of a backtest's forecasts.

# One row a method. `days` has the closes before and after each day, and the forecast return.
score_backtest <- function(days, shares) {
  errors <- forecast_errors(days)
  moved <- days$return != 0
  right <- function(rises) if (any(moved)) mean((rises == (days$return > 0))[moved]) else NA_real_
  held <- backtest_holdings(days)
  investment <- vapply(held, function(x) if (any(x)) shares * days$previous[x][[1L]] else 0, 1)
  earning <- vapply(held, function(x) shares * sum((days$close - days$previous)[x]), 1)
  excess <- lapply(errors[-1L], `-`, errors$hmm)
  data.frame(
    method = names(held), mape = c(vapply(errors, mean, 1), NA),
    excess = c(NA, vapply(excess, mean, 1), NA),
    excess_se = c(NA, vapply(excess, newey_west_se, 1), NA),
    direction = c(right(held$hmm), right(held$naive), NA, right(held$buy_and_hold)),
    days_held = vapply(held, sum, 1L), investment, earning,
    profit = ifelse(investment > 0, earning / investment, NA_real_), row.names = NULL
  )
}

# Each day's absolute error as a share of the close.
forecast_errors <- function(days) {
  forecasts <- list(hmm = days$forecast, naive = days$naive, no_change = numeric(nrow(days)))
  lapply(forecasts, function(x) abs(days$close - days$previous * (1 + x)) / days$close)
}

# The days over which each method holds the shares.
backtest_holdings <- function(days) {
  list(
    hmm = days$forecast > 0, naive = days$naive > 0, no_change = logical(nrow(days)),
    buy_and_hold = !logical(nrow(days))
  )
}

# The standard error of the mean of a series whose neighbours are correlated, with Bartlett's
# weights up to the cube root of its length.
newey_west_se <- function(x) {
  n <- length(x)
  if (n < 2L) {
    return(NA_real_)
  }
  lags <- floor(n^(1 / 3) + 1e-9)
  centred <- x - mean(x)
  products <- vapply(0:lags, function(k) sum(centred[seq_len(n - k)] * centred[(k + 1L):n]), 1)
  sqrt(sum(c(1, 2 * (1 - seq_len(lags) / (lags + 1))) * products)) / n
}
