# The maxima of calendar blocks.

blocks_in_year <- c(year = 1, quarter = 4, month = 12)

#' The largest loss of each year, quarter or month
#'
#' Takes \eqn{M = \max(X_1, \ldots, X_n)} of the \eqn{n} losses in each calendar block.
#'
#' @param x Dated losses: a data frame with one column of dates and one of numbers, or a `zoo`,
#'   `xts` or `ts` series. Dates may be uneven, repeated and in any order.
#' @param block The calendar period.
#' @return A data frame for [fit_gev()], with the `start` of each block, that `time` in years, the
#'   `maximum`, the `count` of losses and the `block`. Look at `count` for blocks that are
#'   incomplete. A block without a loss has no row, and a warning names it.
#' @inherit fit_gev references
#' @examples
#' block_maxima(danish_fire)
#' @export
block_maxima <- function(x, block = c("year", "quarter", "month")) {
  as_table(maxima_of(as_dated(x), check_choice(block, names(blocks_in_year)), environment()))
}

maxima_of <- function(series, block, call = caller_env()) {
  time <- series$time
  if (is.null(time) || is_counter(time) || (is.numeric(time) && any(time < 1 | time > 9999))) {
    abort_input("{.arg x} needs dates to be split into blocks.", call = call)
  }
  month <- if (is.numeric(time)) {
    floor(12 * time + 1e-6)
  } else {
    12 * (as.POSIXlt(time)$year + 1900) + as.POSIXlt(time)$mon
  }
  months <- 12 / blocks_in_year[[block]]
  runs <- rle(months * (month %/% months))
  start_of <- function(month) as.Date(sprintf("%04d-%02d-01", month %/% 12, month %% 12 + 1))
  empty <- setdiff(seq(min(runs$values), max(runs$values), by = months), runs$values)
  if (length(empty) > 0L) {
    warn(c(
      "There is no loss in the {describe_places(format(start_of(empty)), block)}.",
      i = "Leaving out blocks that were quiet, not unobserved, overstates the maxima."
    ), "data")
  }
  maximum <- vapply(split(series$values, rep(seq_along(runs$values), runs$lengths)), max, 0)
  data.frame(
    start = start_of(runs$values), time = runs$values / 12, maximum = unname(maximum),
    count = runs$lengths, block = block
  )
}
