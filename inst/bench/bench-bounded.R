# Exact paths of bounded Brownian motion. The plain version is vectorised over paths, keeps the
# probit as its state and fills the result a step at a time in the order that is fastest for R.
model <- bounded_model(start = 3, volatility = 2, upper = 10)
steps <- 252L

our_paths <- function(count = 10000L) simulate(model, count, horizon = 1, dt = 1 / steps)

plain_paths <- function(count = 10000L) {
  slope <- exp(pi * (2 / 10)^2 / steps)
  spread <- sqrt(slope^2 - 1)
  paths <- matrix(3, count, steps + 1L)
  z <- stats::qnorm(3 / 10)
  for (step in seq_len(steps)) {
    z <- slope * z + stats::rnorm(count, sd = spread)
    paths[, step + 1L] <- 10 * stats::pnorm(z)
  }
  paths
}

# The mean, the standard deviation and a probability after a year, to four standard errors.
outline <- function(level) c(mean(level), stats::sd(level), mean(level <= 4))
set.seed(1)
check_agreement(
  outline(our_paths(40000L)[steps + 1L, ]), outline(plain_paths(40000L)[, steps + 1L]),
  c(0.048, 0.034, 0.013)
)

bare <- peak_memory(NULL)
extra <- c(
  peak_memory(paths <- simulate(bounded_model(3, 2, upper = 10), 1e5, dt = 1 / 252)),
  peak_memory(paths <- simulate(bounded_model(3, 2, upper = 10), 4e5, dt = 1 / 252))
) - bare
per_byte <- extra / (8e-6 * (steps + 1L) * c(1e5, 4e5))
growth_row <- function(job, ratio) {
  result_row(job, "memory over result", ratio, "under 1.2", ratio < 1.2)
}

rbind(
  # At the smaller size, most of our time is R's garbage collection.
  speed_row("10,000 paths of 252 steps", our_paths, plain_paths, "plain R", 10),
  speed_row(
    "100,000 paths of 252 steps", function() our_paths(1e5), function() plain_paths(1e5),
    "plain R", 10,
    rounds = 3L
  ),
  growth_row("100,000 paths", per_byte[[1L]]),
  growth_row("400,000 paths", per_byte[[2L]])
)
