# Backtesting the similar-day forecast.

#' Backtest the similar-day forecast
#'
#' Forecasts each of the last `days` closes from the prices before it, by the method of Nguyen
#' (2017), and trades on the forecasts. The result always stands beside three rules that need no
#' model. On the paper's own stocks, forecasting no change does better: see `vignette("nguyen")`.
#'
#' @section The forecast:
#' On day \eqn{T}, a [hidden Markov model][fit_hmm] is fitted to the latest `window` simple returns.
#' With those parameters, the log-likelihood of each earlier window is compared with today's. If the
#' similar window ends on day \eqn{S}, the return that followed it is the forecast:
#' \deqn{\hat P_{T+1} = P_T (1 + r_{S+1}).}
#' The paper leaves "similar" undefined, so the rule and its reach are arguments. Ties go to the
#' most recent window. A small change in the parameters can change the similar day, so try several
#' settings before you trust one result.
#'
#' @section The comparison:
#' * `hmm`: the similar-day forecast.
#' * `naive`: the paper's benchmark, that tomorrow's return is today's.
#' * `no_change`: tomorrow's price is today's. It never trades.
#' * `buy_and_hold`: holds the shares throughout, and forecasts no price.
#'
#' A forecast holds `shares` from one close to the next when its return is above 0. There are no
#' costs, dividends or interest. The error is
#' \deqn{MAPE = \frac{1}{n} \sum_t |P_t - \hat P_t| / P_t.}
#'
#' @param prices One stock's prices, a row for each trading day, oldest first if undated: a vector
#'   of closes, or a data frame, matrix, `ts`, `zoo` or `xts`. Columns are found by names such as
#'   `close`, `Close` or `AAPL.Close`, and others are ignored. It needs `days + window + lookback +
#'   1` rows. Returns, missing values and dates that are repeated or out of order are errors.
#' @param days The number of days to forecast. They end with the last row.
#' @param window The number of returns in each window.
#' @param sequences 1 for the close alone, or 4 for the open, high, low and close, as independent
#'   sequences that share one model. `NULL` is 4 if `prices` has those columns.
#' @param rule `"nearest"` takes the window whose log-likelihood is nearest to today's. `"first"`
#'   takes the most recent within `tolerance` of it, or the nearest if there is none.
#' @param lookback,min_lag The most and the fewest days by which the similar window may precede
#'   today's. `lookback = Inf` searches all earlier prices, and `min_lag = window` allows no
#'   overlap.
#' @param tolerance,relative For `rule = "first"`: a difference of log-likelihoods or, with
#'   `relative = TRUE`, a share of the size of today's. The first window within 1% is nearly always
#'   yesterday's, which gives the naive forecast.
#' @param refit `"fresh"` fits each day from `start`, with days in parallel. `"warm"` starts from
#'   the day before's fit, as the paper does. A probability that reaches 0 then stays 0, and the
#'   fits can be much worse. `"never"` holds `start` fixed.
#' @param start An [hmm_model()] or a fit, or `NULL` for the default start of [fit_hmm()]. There are
#'   no restarts. A fit must not have seen the days to forecast, and gives a warning if its dates
#'   show that it has.
#' @param shares The number of shares to trade.
#' @param max_iter The most iterations of each day's fit.
#' @param ... Must be empty, but for the arguments that [data.frame()] passes.
#' @inheritParams fit_hmm
#' @return A backtest. `as.data.frame()` gives a row for each `method`, with:
#' * `mape`; `excess`, which is that less the similar day's; and `excess_se`, its standard error
#'   over days, by Newey and West's estimator with lags up to the cube root of `days`, which is
#'   too small over a few days;
#' * `direction`, the share of rises and falls that were called rightly, a forecast of 0 counting
#'   as a fall;
#' * `days_held`; `investment`, the cost of the first purchase; `earning`; and `profit`, the
#'   earning over the investment.
#'
#' With `what = "days"` it gives a row for each day: its `time` (a date or a row of `prices`), the
#' `previous` close, its `close` and `return`, the `forecast` and `naive` returns, the `lag` and
#' log-likelihood `gap` of the similar window, and the fit's `loglik`, whether it `converged`, and
#' whether a standard deviation was `floored`. `print()` counts the fits that fell short.
#' @inherit hmm_model references
#' @examples
#' apple <- subset(tech_prices, symbol == "AAPL" & date <= "2017-08-11")
#' backtest <- backtest_hmm(apple)
#' backtest
#' plot(backtest)
#'
#' as.data.frame(backtest_hmm(apple$close, days = 100, rule = "first", tolerance = 0.1))
#' @order 1
#' @export
backtest_hmm <- function(prices, days = 252, window = 100, states = 2, sequences = NULL,
                         rule = c("nearest", "first"), lookback = 252, min_lag = 1,
                         tolerance = if (relative) 0.01 else 1,
                         refit = c("fresh", "warm", "never"), start = NULL, shares = 100,
                         max_iter = 1000, tol = 1e-8, min_sd = 0.01, relative = FALSE) {
  rule <- check_choice(rule, c("nearest", "first"))
  refit <- check_choice(refit, enumerations$DailyRefit)
  if (!is.null(start) || refit == "never") {
    check_hmm(start)
    if (missing(states)) states <- start$states
  }
  check_count(states, 1L, max_hmm_states)
  check_backtest_spans(days, window, lookback, min_lag)
  check_flag(relative)
  check_not_negative(tolerance, scalar = TRUE)
  if (rule == "nearest" && (relative || !missing(tolerance))) {
    unused <- if (relative) "relative" else "tolerance"
    abort_input("{.arg {unused}} applies only with {.code rule = \"first\"}.")
  }
  check_positive(shares, scalar = TRUE)
  control <- hmm_control(max_iter, tol, restarts = 0, min_sd)
  table <- as_backtest_prices(prices, sequences)
  settings <- c(control[c("max_iter", "tol", "min_sd")], list(
    days = days, window = window, states = states, sequences = ncol(table$values), rule = rule,
    lookback = lookback, min_lag = min_lag, tolerance = if (rule == "first") tolerance else 0,
    relative = relative, refit = refit, shares = shares
  ))
  # A number may come as a 1 by 1 matrix or a time series, and would not recycle.
  settings <- lapply(settings, as.vector)
  check_backtest_history(nrow(table$values), settings)
  daily <- forecast_similar_days(table, start, settings)
  methods <- score_backtest(daily, settings$shares)
  if (!all(is.finite(c(methods$investment, methods$earning)))) {
    abort_input("{.arg shares} times {.arg prices} overflows. Change their unit.")
  }
  warn_unless_prices(table$values[, settings$sequences])
  warn_of_hindsight(start, daily$time[[1L]])
  structure(
    list(methods = methods, days = daily, settings = settings),
    format = format_version, class = "estrisk_backtest"
  )
}

max_backtest_span <- 1e6

check_backtest_spans <- function(days, window, lookback, min_lag, call = caller_env()) {
  check_count(days, 1L, max_backtest_span, call = call)
  check_count(window, 1L, max_backtest_span, call = call)
  check_count(min_lag, 1L, max_backtest_span, call = call)
  if (!identical(lookback, Inf)) check_count(lookback, 1L, max_backtest_span, call = call)
  check_each(min_lag, min_lag <= lookback, "at most {.arg lookback}", call = call)
}

check_backtest_history <- function(rows, settings, call = caller_env()) {
  reach <- if (is.finite(settings$lookback)) "lookback" else "min_lag"
  needed <- settings$days + settings$window + settings[[reach]] + 1
  if (rows < needed) {
    abort_input(c(
      "{.arg prices} has {format_count(rows)} {cli::qty(rows)}row{?s}, but the backtest needs
      {format_count(needed)}: {.code days + window + {reach} + 1}.",
      i = "Give earlier prices, or lower one of those.",
      i = if (reach == "lookback") "{.code lookback = Inf} searches whatever history there is."
    ), call = call)
  }
  if (settings$refit != "never") {
    check_hmm_capacity(rep(settings$window, settings$sequences), settings$states, "window", call)
  }
  searched <- min(settings$lookback, rows - settings$window)
  check_limit(
    as.double(settings$days) * searched * settings$window * settings$sequences, 1e11,
    "The number of returns to compare (days by look-back by window by sequences)", call
  )
}

# One row for each day that is forecast.
forecast_similar_days <- function(table, start, settings, call = caller_env()) {
  returns <- simple_returns(table$values)
  if (max(returns) > max_return_size) {
    abort_input("{.arg prices} must not grow more than 1e50-fold in a day.", call = call)
  }
  opening <- hmm_opening(start, settings$states, call)
  if (settings$refit == "never") opening <- start$parameters
  found <- similar_days_cpp(
    returns[-nrow(returns), , drop = FALSE], opening, settings,
    code_of("DailyRefit", settings$refit), engine_settings("Backtesting")
  )
  # Return i leads from price i to price i + 1.
  target <- nrow(returns) - rev(seq_len(settings$days)) + 1L
  time <- table$dates[target + 1L] %||% (target + 1L)
  if (any(found$lag == 0L)) {
    places <- describe_places(time[found$lag == 0L], if (is.numeric(time)) "row" else "date", 3L)
    abort_input(c(
      "No model can be fitted for {places}: the returns in the window before do not vary.",
      i = "Use a longer {.arg window}, or drop that stretch of {.arg prices}."
    ), "fit", call)
  }
  close <- table$values[, settings$sequences]
  moves <- returns[, settings$sequences]
  list2DF(c(list(
    time = time, previous = close[target], close = close[target + 1L], return = moves[target],
    forecast = moves[target - found$lag], naive = moves[target - 1L]
  ), found))
}

warn_of_hindsight <- function(start, first) {
  if (!inherits(start, "estrisk_hmm_fit") || is.numeric(first)) {
    return(invisible())
  }
  seen <- function(dates) !is.null(dates) && as_time(max(dates)) >= as_time(first)
  if (any(vapply(start$data$dates, seen, NA))) {
    warn(c(
      "{.arg start} was fitted to days that the backtest forecasts, so it has seen the future.",
      i = "Fit it to returns before {format(first)}."
    ), "hindsight")
  }
}
