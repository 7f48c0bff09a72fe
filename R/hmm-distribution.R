# The law of a future return under a hidden Markov model: a mixture of the states' normal laws.

hmm_distribution <- function(model, ..., horizon = 1, newdata = NULL, call) {
  check_no_dots(..., call = call)
  check_hmm_horizon(horizon, call)
  parameters <- hmm_given(model, newdata, call)
  at <- hmm_columns(model$states)
  sets <- rep(seq_len(nrow(parameters)), length(horizon))
  check_result_size(length(sets), 3 * model$states, call)
  weight <- do.call(rbind, lapply(horizon, function(ahead) hmm_weights(parameters, ahead, at)))
  mean <- parameters[sets, at$mean, drop = FALSE]
  sd <- parameters[sets, at$sd, drop = FALSE]
  centre <- rowSums(weight * mean)
  mixed <- function(x, rows, side, f) {
    spread <- sd[rows, , drop = FALSE]
    rowSums(
      weight[rows, , drop = FALSE] * f(side * (x - mean[rows, , drop = FALSE]) / spread, spread)
    )
  }
  list(
    mean = centre, variance = rowSums(weight * (sd^2 + (mean - centre)^2)), gain = TRUE,
    labels = sprintf("horizon %.0f", horizon),
    tail = function(x, rows, side) mixed(x, rows, side, function(z, sd) stats::pnorm(-z)),
    log_density = function(x, rows) log(mixed(x, rows, 1, function(z, sd) stats::dnorm(z) / sd))
  )
}

# One row for each parameter set.
hmm_weights <- function(parameters, horizon, at) {
  weights <- parameters[, at$upcoming, drop = FALSE]
  for (row in if (horizon > 1) which(stats::complete.cases(parameters))) {
    weights[row, ] <- hmm_weights_cpp(parameters[row, , drop = FALSE], horizon)
  }
  weights
}
