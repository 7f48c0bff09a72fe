# Gainsharing on one path of returns.

#' Gainsharing on one path of returns
#'
#' Applies the rule of [gainsharing_cost()] to given returns, year by year. A payout never exceeds
#' what the fund has left. If the fund loses everything there is a warning, its geometric mean
#' return stays at -100%, and later years show what the rule would do with new money.
#'
#' A year with the return \eqn{R} and the smoothed return \eqn{S} pays
#' \eqn{P = \min(share \cdot \max(S - hurdle, 0), 1 + R)}, and leaves the return \eqn{R - P}.
#'
#' @param returns Simple yearly returns, as decimals: a vector, a time series or a data frame with a
#'   column of dates or years.
#' @param hurdle,share,smoothing One number each, as in [gainsharing_cost()].
#' @param start `"expanding"`, `"wait"` or earlier returns, as in [gainsharing_cost()].
#' @return A data frame with one row a year: the `year`, the return `before` sharing, the `smoothed`
#'   return (missing while waiting), the `payout` and the return `after` it. Then follow the
#'   geometric mean returns so far, `mean_before` and `mean_after`, and their difference, the
#'   `cost`. `plot()` shows the yearly returns.
#' @inherit gainsharing_cost references
#' @examples
#' returns <- c(0.1754, -0.1106, 0.0723, 0.2048, 0.1727)
#' gainsharing_path(returns, hurdle = 0.1, share = 0.5, smoothing = 5, start = "wait")
#' plot(gainsharing_path(returns, hurdle = 0.1, share = 0.5))
#' @export
gainsharing_path <- function(returns, hurdle, share, smoothing = 1, start = "expanding") {
  series <- check_yearly_returns(returns)
  check_sharing_rules(hurdle, share, smoothing, scalar = TRUE)
  start <- check_window_start(start, smoothing, enumerations$WindowStart[1:2])
  before <- series$values
  check_limit(length(before), max_history_years, "The number of returns")
  elapsed <- seq_along(before)
  earlier <- if (start$name == "given") rev(start$earlier) else rep(NA, smoothing - 1L)
  windows <- stats::embed(c(earlier, before), smoothing)
  smoothed <- rowMeans(windows, na.rm = start$name == "expanding")
  payout <- pmin(as.double(share) * pmax(smoothed - as.double(hurdle), 0, na.rm = TRUE), 1 + before)
  after <- ifelse(payout < 1 + before, before - payout, -1)
  if (any(after <= -1)) {
    warn("The fund loses everything in year {match(TRUE, after <= -1)} of the path.", "ruin")
  }
  geometric <- function(x) expm1(cumsum(log1p(x)) / elapsed)
  rows <- data.frame(
    year = series$time %||% elapsed, before, smoothed, payout, after,
    mean_before = geometric(before), mean_after = geometric(after)
  )
  rows$cost <- rows$mean_before - rows$mean_after
  structure(rows, hurdle = as.double(hurdle), class = table_class("estrisk_gainsharing_path"))
}
