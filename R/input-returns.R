# Returns as input.

# The result of as_dated_columns(), for values that look like returns.
# `is_series(values)` may clear a positive column of being prices.
as_returns <- function(x, arg = caller_arg(x), call = caller_env(), is_series = NULL, hint = NULL) {
  force(arg)
  returns <- as_dated_columns(x, arg, call)
  check_not_prices(returns$values, arg, call, is_series, hint)
  if (max(-min(returns$values), max(returns$values)) > max_return_size) {
    abort_input("{.arg {arg}} must be at most 1e50 in size. Change its unit.", call = call)
  }
  returns
}

# Within this size, no squared distance from a mean in standard deviations overflows.
max_return_size <- 1e50

check_return_range <- function(least, most, arg, call = caller_env()) {
  if (most - least < 1 / max_return_size) {
    abort_input("{.arg {arg}} varies by less than 1e-50. Change its unit.", "fit", call)
  }
}

# No asset gains in every period and by 50% on average, but nearly every price does so if it is read
# as a return. Cash, whose returns are positive and small, passes.
check_not_prices <- function(values, arg, call, is_series = NULL, hint = NULL) {
  opening <- values[seq_len(min(nrow(values), 64L)), , drop = FALSE]
  priced <- Filter(function(column) {
    series <- values[, column]
    min(series) > 0 && mean(series) > 0.5 && (is.null(is_series) || !is_series(series))
  }, which(colSums(opening <= 0) == 0))
  if (length(priced) > 0L) {
    abort_input(c(
      "{.arg {arg}} must hold returns, but looks like prices.",
      x = paste0(
        if (ncol(values) > 1L) "In {.val {names(priced)}} the" else "The",
        " values are all positive, and average more than 0.5."
      ),
      i = "Turn prices {.code p} into returns with {.code expm1(diff(log(p)))}.",
      i = decimal_return_hint, i = hint
    ), call = call)
  }
}
