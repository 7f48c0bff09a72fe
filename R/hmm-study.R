# How a hidden Markov model takes part in simulation_study().

hmm_study <- function(model) {
  at <- hmm_columns(model$states)
  # A simulated series starts where the model stands.
  start <- model$parameters
  start[, at$initial] <- start[, at$upcoming]
  list(
    size = model[["nobs"]], draw = function(n, seed) c(simulate(model, 1, seed, horizon = n)),
    refit = function(x) refit_like(model, "fit_hmm", x = x, states = model$states),
    in_state = function(x) new_hmm(hmm_after(start, list(as.double(x))), model$states)
  )
}
