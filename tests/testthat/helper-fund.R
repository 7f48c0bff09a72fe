without_ruin <- function(code) suppressWarnings(code, classes = "estrisk_warning_ruin")

exact_cost <- function(...) gainsharing_cost(..., estimator = "exact")

# The geometric mean returns before and after sharing, and the mean payout called for.
plain_sharing <- function(returns, hurdle, share, smoothing, start) {
  before <- after <- 1
  called <- 0
  for (t in seq_along(returns)) {
    known <- c(if (is.numeric(start)) start, returns[1:t])
    waiting <- identical(start, "wait") && t < smoothing
    payout <- if (waiting) 0 else share * max(mean(tail(known, smoothing)) - hurdle, 0)
    called <- called + payout
    before <- before * max(1 + returns[[t]], 0)
    after <- after * max(1 + returns[[t]] - payout, 0)
  }
  c(c(before, after)^(1 / length(returns)) - 1, called / length(returns))
}
