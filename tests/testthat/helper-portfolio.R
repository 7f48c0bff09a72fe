simple_returns <- function(prices) {
  prices <- as.matrix(prices)
  prices[-1L, ] / prices[-nrow(prices), ] - 1
}

last_dow_returns <- function(dates) simple_returns(utils::tail(dow_prices[-1L], dates + 1L))

two_asset_cov <- matrix(c(0.04, 0.006, 0.006, 0.09), 2L)

# Few factors and little noise make assets redundant, so that the search must drop some.
random_market <- function(assets, factors = 3L, noise = 0.05) {
  loadings <- matrix(stats::rnorm(assets * factors), assets)
  cov <- tcrossprod(loadings) + diag(noise, assets)
  list(mean = stats::rnorm(assets, 0.2, 0.5) / 16, cov = cov / 16^2)
}

# The best of the feasible solutions on every set of assets.
enumerate_portfolios <- function(mean, cov) {
  size <- length(mean)
  best <- list(sharpe = -Inf)
  for (set in seq_len(2^size - 1)) {
    held <- bitwAnd(set, 2^(seq_len(size) - 1)) > 0
    amounts <- if (sum(held) == 1L) 1 else solve(cov[held, held], mean[held])
    if (all(amounts > 0)) {
      weights <- replace(numeric(size), held, amounts / sum(amounts))
      sharpe <- sum(weights * mean) / sqrt(sum(weights * cov %*% weights))
      if (sharpe > best$sharpe) best <- list(sharpe = sharpe, weights = weights)
    }
  }
  best
}

# The weights, with how many assets were dropped and how many blocks exchanged on the way.
traced_search <- function(market) {
  model <- returns_model(market$mean, market$cov)
  found <- portfolio_sharpe_cpp(model$parameters, length(market$mean), 0, FALSE, engine_settings())
  list(weights = c(found$weights), drops = found$report[[2L]], exchanges = found$report[[3L]])
}

# The Karush-Kuhn-Tucker conditions, which only the optimum meets, as one error.
optimality_gap <- function(weights, mean, cov) {
  risk <- c(cov %*% weights)
  slope <- (mean - risk * sum(weights * mean) / sum(weights * risk)) / max(abs(mean))
  max(slope, -slope[weights > 0], -weights, abs(sum(weights) - 1))
}

plain_omega <- function(excess) sum(pmax(excess, 0)) / sum(pmax(-excess, 0))
