#' Forecasts and risk measures of a hidden Markov model
#'
#' The return \eqn{h} periods ahead is a mixture of the states' normal laws, with weights
#' \deqn{w = f A^h,} where \eqn{f} holds the probabilities of the states at the last observation,
#' given the returns up to it. A model without data takes `initial` as the weights at \eqn{h = 1}.
#'
#' The loss is minus the return of that one period, not of all the periods up to it; for those, see
#' [simulate.estrisk_hmm()]. With \eqn{z_i = (v + \mu_i) / \sigma_i}, the value at risk \eqn{v} at
#' level \eqn{p} solves \eqn{\sum_i w_i \Phi(-z_i) = 1 - p}, and the expected shortfall is
#' \deqn{\sum_i w_i (\sigma_i \phi(z_i) - \mu_i \Phi(-z_i)) / (1 - p).}
#'
#' @param object,model An [hmm_model()], or a fit from [fit_hmm()].
#' @param horizon Whole numbers of periods ahead, at most 1e15. The risk measures pair them with
#'   `level`, and either may be one number.
#' @param newdata One sequence of returns to forecast from, with the parameters held fixed. It
#'   starts from `initial`, so to carry a fit forward, give the old returns and then the new.
#'   `NULL` is a fit's own last sequence.
#' @param level Levels, such as 0.99.
#' @param ... Not used.
#' @return `predict()` gives a data frame with `horizon`, `state`, `weight`, `mean` and `sd`. The
#'   risk measures give a numeric vector, and are figures for [estimation_risk()].
#' @source The model is that of Nguyen (2017): see [hmm_model()]. The formulas here follow from it,
#'   and are not in that paper.
#' @examples
#' dax <- EuStockMarkets[, "DAX"]
#' returns <- diff(dax) / head(dax, -1)
#' fit <- fit_hmm(returns)
#' predict(fit, horizon = c(1, 20))
#' value_at_risk(fit, 0.99, horizon = c(1, 20))
#'
#' # After ten more quiet days
#' expected_shortfall(fit, 0.99, newdata = c(returns, rep(0.001, 10)))
#' @export
predict.estrisk_hmm <- function(object, horizon = 1, newdata = NULL, ...) {
  check_no_dots(...)
  check_hmm_horizon(horizon)
  check_result_size(length(horizon), 5 * object$states)
  data.frame(
    horizon = rep(as.double(horizon), each = object$states), state = seq_len(object$states),
    weight = c(hmm_weights_cpp(hmm_given(object, newdata), horizon)),
    mean = object$mean, sd = object$sd
  )
}

#' @rdname predict.estrisk_hmm
#' @export
value_at_risk.estrisk_hmm <- function(model, level, horizon = 1, newdata = NULL, ...) {
  check_no_dots(...)
  hmm_risk(model, level, horizon, newdata, shortfall = FALSE)
}

#' @rdname predict.estrisk_hmm
#' @export
expected_shortfall.estrisk_hmm <- function(model, level, horizon = 1, newdata = NULL, ...) {
  check_no_dots(...)
  hmm_risk(model, level, horizon, newdata, shortfall = TRUE)
}

hmm_risk <- function(model, level, horizon, newdata, shortfall, call = caller_env()) {
  check_level(level, call = call)
  check_hmm_horizon(horizon, call)
  size <- common_length(list(level = level, horizon = horizon), call)
  check_result_size(nrow(model$parameters), size, call)
  values <- hmm_risk_cpp(
    hmm_given(model, newdata, call), rep_len(level, size), rep_len(horizon, size), shortfall,
    engine_settings()
  )
  ahead <- if (length(horizon) > 1L) sprintf(" at horizon %.0f", horizon)
  shape_figure(values, paste0(format_percent(level, 6L), ahead))
}

check_hmm_horizon <- function(horizon, call = caller_env()) {
  check_numbers(horizon, call = call)
  check_each(horizon, horizon >= 1 & horizon == round(horizon), "a whole number from 1 up",
    "It counts periods of the data.",
    call = call
  )
  check_limit(max(horizon), 1e15, cli::format_inline("{.arg horizon}"), call)
}

# The parameters, with the probabilities of the state that follows `newdata` if there is any.
hmm_given <- function(model, newdata, call = caller_env()) {
  if (is.null(newdata)) {
    return(model$parameters)
  }
  values <- hmm_data(model, newdata, call)$values
  if (length(values) > 1L) {
    abort_input(c(
      "{.arg newdata} must hold one sequence, but has {length(values)}.",
      i = "Select the one to forecast."
    ), call = call)
  }
  hmm_after(model$parameters, values)
}

#' Simulate a hidden Markov model
#'
#' Draws hidden states and their returns.
#'
#' @param object An [hmm_model()], or a fit from [fit_hmm()].
#' @param ... Not used.
#' @param nsim The number of paths.
#' @param seed A whole number, or `NULL` to take one from R's generator. See [engine_info()].
#' @param horizon The number of periods to simulate, from the end of a fit's data or from the start
#'   of a model. For a fit, `NULL` gives data sets like its own, with the sequences end to end:
#'   those that the bootstrap refits under the same seed.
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
