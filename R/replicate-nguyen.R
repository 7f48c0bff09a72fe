# The ledger of Nguyen's paper.

# Nothing is simulated: each day's fit has a fixed start.
recompute_nguyen <- function(seed) {
  # The package has Alphabet's other share class only.
  symbols <- c(AAPL = "AAPL", FB = "FB", GOOGL = "GOOG")
  do.call(rbind, Map(nguyen_rows, names(symbols), symbols))
}

nguyen_rows <- function(label, symbol) {
  prices <- estrisk::tech_prices
  prices <- prices[prices$symbol == symbol & prices$date <= as.Date("2017-08-11"), ]
  tested <- prices$date >= as.Date("2014-10-01") & prices$date <= as.Date("2015-10-01")
  p_values <- apply(simple_returns(as.matrix(prices[tested, price_fields])), 2L, function(x) {
    stats::Box.test(x, lag = 1L, type = "Ljung-Box")$p.value
  })
  backtest <- backtest_hmm(prices)
  days <- as.data.frame(backtest, what = "days")
  methods <- as.data.frame(backtest)[1:2, ]
  item <- function(table, names) paste0("Table ", table, ": ", label, ", ", names)
  trading <- c("investment", "earning", "profit")
  rbind(
    ledger_rows(item(1L, price_fields), p_values),
    ledger_rows(item(2L, c("price SD", "return SD", "HMM MAPE", "naive MAPE", "efficiency")), c(
      stats::sd(c(days$previous[[1L]], days$close)), stats::sd(days$return), methods$mape,
      methods$mape[[2L]] / methods$mape[[1L]]
    )),
    ledger_rows(item(3L, paste(rep(c("HMM", "naive"), each = 3L), trading)), t(methods[trading]))
  )
}
