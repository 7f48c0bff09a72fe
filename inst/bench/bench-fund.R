# The paper's fund, as code that a new process can run too.
fund_code <- quote(fund_model(list(
  stocks = asset_model(meanlog = 6.5876 - log(100), sdlog = 0.02834, shift = -7.1418, nobs = 84),
  bonds = asset_model(meanlog = 3.576 - log(100), sdlog = 0.24905, shift = -0.31033, nobs = 84),
  alternatives = list(like = "stocks", excess = 0.02, scale = 1.1), bills = 0
), c(0.6, 0.25, 0.1, 0.05)))
fund <- eval(fund_code)
hurdles <- 9:15 / 100
our_table <- function() gainsharing_cost(fund, hurdles, 0.5, 1:5, paths = 2e5, seed = 1)

# Vectorised over paths, in chunks that fit the cache, with running sums and products.
plain_table <- function(paths = 2e5, chunk = 5000) {
  stock_mean <- exp(6.5876 + 0.02834^2 / 2) / 100 - 7.1418
  offset <- -0.71 * 7.1418 - 0.25 * 0.31033 + 0.1 * (0.02 - 0.1 * stock_mean)
  sums <- 0
  for (part in seq_len(paths / chunk)) {
    returns <- lapply(1:30, function(year) {
      rlnorm(chunk, 6.5876 + log(0.006), 0.02834) + rlnorm(chunk, 3.576 + log(0.0025), 0.24905) +
        rlnorm(chunk, 6.5876 + log(0.0011), 0.02834) + offset
    })
    growth <- lapply(returns, `+`, 1)
    running <- Reduce(`+`, returns, accumulate = TRUE)
    before <- Reduce(`*`, growth)^(1 / 30)
    sums <- sums + do.call(cbind, lapply(1:5, function(k) {
      shared <- lapply(1:30, function(t) {
        (if (t > k) running[[t]] - running[[t - k]] else running[[t]]) * (0.5 / min(t, k))
      })
      vapply(0.5 * hurdles, FUN.VALUE = numeric(2L), function(level) {
        after <- 1
        for (t in 1:30) after <- after * (growth[[t]] - pmax.int(shared[[t]] - level, 0))
        cost <- before - after^(1 / 30)
        c(sum(cost), crossprod(cost))
      })
    }))
  }
  means <- sums / paths
  list(estimate = means[1L, ], mc_se = sqrt((means[2L, ] - means[1L, ]^2) / paths))
}

ours <- our_table()
plain <- plain_table()
check_agreement(ours$estimate, plain$estimate, 4 * sqrt(ours$mc_se^2 + plain$mc_se^2))
check_agreement(ours$mc_se, plain$mc_se, 0.03 * plain$mc_se)

memory <- vapply(c(2e5, 2e7), FUN.VALUE = 1, function(paths) {
  eval(bquote(peak_memory(gainsharing_cost(.(fund_code), 9:15 / 100, 0.5, 1:5, paths = .(paths)))))
})
growth <- memory[[2L]] / memory[[1L]]

draws <- function() {
  estimation_risk(fund, gainsharing_cost, 0.1, 0.5, 5, method = "normal", draws = 2000, seed = 1)
}

rbind(
  speed_row("Table 2, 200,000 paths", our_table, plain_table, "plain R in 40 chunks", 20,
    rounds = 3L
  ),
  result_row("100 times those paths", "memory ratio", growth, "under 1.1", growth < 1.1),
  speed_row(
    "A cost under 2,000 normal draws", draws, under_options(draws, estrisk.threads = 1L),
    "one thread", NA,
    rounds = 3L
  )
)
