# Simulating a hidden Markov model.

#' Simulate a hidden Markov model
#'
#' Draws each hidden state \eqn{S_t} from the row of the transition matrix for the state before it,
#' and then its return \eqn{X_t = \mu_{S_t} + \sigma_{S_t} Z_t} for a standard normal \eqn{Z_t}.
#'
#' @param object An [hmm_model()], or a fit from [fit_hmm()].
#' @param nsim The number of paths.
#' @param seed A whole number, or `NULL` to take one from R's generator. See [engine_info()].
#' @param horizon The number of periods to simulate, from the end of a fit's data or from the start
#'   of a model. For a fit, `NULL` gives data sets like its own, with the sequences end to end:
#'   those that the bootstrap refits under the same seed.
#' @param ... Must be empty.
#' @return A matrix of returns with a column for each path. Its attribute `states` is a matrix of
#'   the hidden states, and `seed` is the seed.
#' @inherit hmm_model references
#' @examples
#' dax <- EuStockMarkets[, "DAX"]
#' fit <- fit_hmm(diff(dax) / head(dax, -1))
#'
#' # The value at risk of the next ten days together
#' paths <- simulate(fit, 10000, seed = 1, horizon = 10)
#' value_at_risk(1 - apply(1 + paths, 2, prod), 0.99)
#' @export
simulate.estrisk_hmm <- function(object, nsim = 1, seed = NULL, horizon = NULL, ...) {
  check_no_dots(...)
  check_count(nsim, 1L, max_result_size)
  parameters <- object$parameters
  if (is.null(horizon)) {
    if (!inherits(object, "estrisk_hmm_fit")) {
      abort_input("This model has no data to imitate, so give {.arg horizon}.")
    }
    sizes <- lengths(object$data$values)
  } else {
    check_count(horizon, 1L, max_result_size)
    at <- hmm_columns(object$states)
    parameters[, at$initial] <- parameters[, at$upcoming]
    sizes <- as.integer(horizon)
  }
  check_result_size(sum(sizes), 2 * nsim)
  seed <- resolve_seed(seed)
  paths <- hmm_simulate_cpp(parameters, sizes, nsim, seed, engine_settings("Simulating"))
  attr(paths, "seed") <- seed
  paths
}
