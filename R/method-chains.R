# How many independent draws the draws of Markov chains are worth.

# The effective size as a share of the count, for the worst column.
chain_share <- function(values, chain) min(apply(values, 2L, column_share, chain))

# Geyer's initial positive sequence. Every chain is centred on the mean of all, so that chains which
# disagree count as highly correlated.
column_share <- function(values, chain) {
  if (!all(is.finite(values))) values <- rank(values, na.last = "keep")
  values <- values - mean(values, na.rm = TRUE)
  values[is.na(values)] <- 0
  if (all(values == 0)) {
    return(1)
  }
  chains <- split(values / max(abs(values)), chain)
  longest <- max(lengths(chains))
  products <- Reduce(`+`, lapply(chains, lagged_products, longest))
  pairs <- colSums(matrix(products[seq_len(longest - longest %% 2L)], 2L)) / products[[1L]]
  1 / max(1, 2 * sum(pairs[cumsum(pairs <= 0) == 0]) - 1)
}

# The sums of x[t] x[t + lag] for the first `count` lags from 0, up to a constant factor.
lagged_products <- function(x, count) {
  padded <- c(x, numeric(stats::nextn(2L * count) - length(x)))
  Re(stats::fft(Mod(stats::fft(padded))^2, inverse = TRUE))[seq_len(count)]
}
