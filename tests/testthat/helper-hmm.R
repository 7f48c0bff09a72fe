hmm_m0 <- function(initial = c(0.5, 0.5)) {
  hmm_model(initial, rbind(c(0.9, 0.1), c(0.2, 0.8)), c(0.001, -0.001), c(0.01, 0.02))
}

dax_returns <- function() {
  prices <- as.double(datasets::EuStockMarkets[, "DAX"])
  diff(prices) / utils::head(prices, -1L)
}

without_hmm_status <- function(code) {
  suppressWarnings(code, classes = c("estrisk_warning_boundary", "estrisk_warning_convergence"))
}

# With `zeros`, about a third of the moves are impossible, though every state can be reached.
random_hmm <- function(states, zeros = FALSE) {
  moves <- matrix(stats::runif(states^2), states)
  if (zeros) moves[stats::runif(states^2) < 1 / 3] <- 0
  moves <- moves + diag(states) + 0.1 * diag(states)[c(seq_len(states)[-1L], 1L), ]
  hmm_model(
    proportions(stats::runif(states)), moves / rowSums(moves),
    stats::rnorm(states, 0, 0.01), sort(stats::runif(states, 0.005, 0.03))
  )
}

log_sum <- function(x) if (max(x) == -Inf) -Inf else max(x) + log(sum(exp(x - max(x))))

# Every path of states, with its joint log-density.
hmm_paths <- function(model, x) {
  paths <- unname(as.matrix(expand.grid(rep(list(seq_along(model$sd)), length(x)))))
  logs <- log(model$initial[paths[, 1L]])
  for (t in seq_along(x)) {
    logs <- logs + stats::dnorm(x[[t]], model$mean[paths[, t]], model$sd[paths[, t]], log = TRUE)
    if (t > 1L) logs <- logs + log(model$transition[paths[, c(t - 1L, t), drop = FALSE]])
  }
  list(paths = paths, logs = logs, log_lik = log_sum(logs))
}

# The textbook recursions on the log scale, and one EM update.
plain_hmm <- function(model, x) {
  moves <- log(model$transition)
  density <- mapply(stats::dnorm, model$mean, model$sd, MoreArgs = list(x = x, log = TRUE))
  alpha <- beta <- 0 * density
  alpha[1L, ] <- log(model$initial) + density[1L, ]
  for (t in seq_along(x)[-1L]) {
    alpha[t, ] <- apply(alpha[t - 1L, ] + moves, 2L, log_sum) + density[t, ]
  }
  log_lik <- log_sum(alpha[length(x), ])
  counts <- 0
  for (t in rev(seq_along(x)[-1L])) {
    onward <- t(t(moves) + density[t, ] + beta[t, ])
    beta[t - 1L, ] <- apply(onward, 1L, log_sum)
    counts <- counts + exp(alpha[t - 1L, ] + onward - log_lik)
  }
  smoothed <- exp(alpha + beta - log_lik)
  weights <- proportions(smoothed, 2L)
  mean <- colSums(weights * x)
  list(
    log_lik = log_lik, smoothed = smoothed, filtered = exp(alpha - apply(alpha, 1L, log_sum)),
    transition = proportions(counts, 1L), mean = mean,
    sd = sqrt(colSums(weights * outer(x, mean, "-")^2))
  )
}

state_columns <- function(table, kind) as.matrix(table[startsWith(names(table), kind)])
