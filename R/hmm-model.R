# The Gaussian hidden Markov model.

#' The Gaussian hidden Markov model
#'
#' A hidden state \eqn{S_t} follows a Markov chain, with
#' \eqn{P(S_{t+1} = j \mid S_t = i) = A_{ij}}. In state \eqn{i} the return is normal:
#' \deqn{X_t = \mu_i + \sigma_i Z_t.}
#'
#' @param initial The probabilities of the states at the first observation. They must sum to 1.
#' @param transition The matrix \eqn{A}, with a row for the state left and a column for the state
#'   entered. Each row must sum to 1, within 1e-8.
#' @param mean,sd The mean and the standard deviation in each of at most 20 states. One number
#'   serves for all states.
#' @param object A model, or a fit from [fit_hmm()].
#' @param newdata Returns, in any form that [fit_hmm()] takes. Each sequence starts from `initial`.
#' @param ... Must be empty.
#' @return A model for [predict() and the risk measures][predict.estrisk_hmm], [hmm_states()],
#'   [simulate()][simulate.estrisk_hmm] and [plot()][autoplot.estrisk_hmm]. Its elements `initial`,
#'   `transition`, `mean` and `sd` can be read with `$`, but not set. `coef()` gives the means, the
#'   standard deviations and the probabilities of changing state, such as `p1_2` from state 1 to
#'   state 2.
#'
#'   `logLik()` gives the log-likelihood of `newdata`, or of a fit's own data. With \eqn{N} states
#'   it counts \eqn{N^2 + 2N - 1} parameters, the initial probabilities among them.
#' @references Nguyen (2017). An analysis and implementation of the hidden Markov model to
#'   technology stock prediction. *Risks* 5(4), 62.
#' @examples
#' model <- hmm_model(
#'   initial = c(0.5, 0.5), transition = rbind(c(0.9, 0.1), c(0.2, 0.8)),
#'   mean = c(0.001, -0.001), sd = c(0.01, 0.02)
#' )
#' model
#' logLik(model, newdata = c(0.01, -0.02, 0.005, 0.04, -0.03))
#' @export
hmm_model <- function(initial, transition, mean, sd) {
  check_not_negative(initial)
  states <- length(initial)
  check_limit(states, max_hmm_states, "The number of states")
  if (abs(sum(initial) - 1) > 1e-8) {
    abort_input("{.arg initial} must sum to 1, but sums to {format(sum(initial), digits = 10)}.")
  }
  check_transition(transition, states)
  check_numbers(mean)
  check_positive(sd)
  sizes <- c(mean = length(mean), sd = length(sd))
  for (name in names(which(sizes != 1L & sizes != states))) {
    abort_input(
      "{.arg {name}} has length {sizes[[name]]}, but {.arg initial} has {states} state{?s}."
    )
  }
  check_each(mean, abs(mean) <= max_return_size, "at most 1e50 in size")
  check_each(sd, sd >= 1 / max_return_size & sd <= max_return_size, "from 1e-50 to 1e50")
  initial <- initial / sum(initial)
  moves <- t(transition / rowSums(matrix(transition, states)))
  row <- c(initial, moves, rep_len(mean, states), rep_len(sd, states), initial, 0, 0, 0)
  new_hmm(t(row), states)
}

max_hmm_states <- 20L

check_transition <- function(transition, states, call = caller_env()) {
  check_not_negative(transition, call = call)
  if (NROW(transition) != states || NCOL(transition) != states || length(transition) != states^2) {
    abort_input(
      "{.arg transition} must be a {states} by {states} matrix, like the length of {.arg initial},
      but is {NROW(transition)} by {NCOL(transition)}.",
      call = call
    )
  }
  transition <- matrix(transition, states)
  sums <- rowSums(transition)
  wrong <- which(abs(sums - 1) > 1e-8)
  if (length(wrong) > 0L) {
    abort_input(c(
      "Each row of {.arg transition} must sum to 1: see {describe_places(wrong, 'row')}
      ({format(sums[[wrong[[1L]]]], digits = 10)}).",
      i = if (all(abs(colSums(transition) - 1) <= 1e-8)) {
        "Its columns sum to 1. Transpose it with {.fn t}, so that a row is the state left."
      } else {
        "If they were rounded, use {.code transition / rowSums(transition)}."
      }
    ), call = call)
  }
}

# `rare` is the probability of a move below which it counts as 0.
new_hmm <- function(parameters, states, rare = 0, ...) {
  title <- paste0("Hidden Markov model with ", states, " state", if (states > 1L) "s")
  new_model("estrisk_hmm", title, unname(parameters), states = as.integer(states), rare = rare, ...)
}

# Where each part lies in a row of parameters; see src/models/hmm/batches.h. `moves` is the part of
# `transition` off the diagonal, and `from` gives the state that each of those leaves.
hmm_columns <- function(states) {
  each <- seq_len(states)
  after <- function(blocks) states * (states + blocks)
  from <- rep(each, each = states)
  to <- rep(each, states)
  transition <- states + seq_len(states^2)
  list(
    initial = each, transition = transition, mean = after(1L) + each, sd = after(2L) + each,
    upcoming = after(3L) + each, flags = after(4L) + 1:3, stays = transition[from == to],
    moves = transition[from != to], from = from[from != to], to = to[from != to]
  )
}

hmm_df <- function(states) states * (states + 2L) - 1L

check_hmm <- function(model, arg = caller_arg(model), call = caller_env()) {
  check_class(model, "estrisk_hmm", "a result of {.fn hmm_model} or {.fn fit_hmm}", arg, call)
}

hmm_parts <- c("initial", "transition", "mean", "sd")

# Read from `parameters` on demand, so that they are right under each draw too.
#' @export
`$.estrisk_hmm` <- function(x, name) {
  if (!name %in% hmm_parts) {
    return(.subset2(x, name))
  }
  states <- .subset2(x, "states")
  part <- .subset2(x, "parameters")[1L, hmm_columns(states)[[name]]]
  if (name == "transition") matrix(part, states, byrow = TRUE) else part
}

#' @export
`$<-.estrisk_hmm` <- function(x, name, value) {
  if (name %in% hmm_parts) {
    abort_input(c(
      "The {.field {name}} of a hidden Markov model cannot be changed in place.",
      i = "Make a new model with {.fn hmm_model}."
    ), call = NULL)
  }
  NextMethod()
}

hmm_coefficients <- function(model) {
  at <- hmm_columns(model$states)
  values <- model$parameters[, c(at$mean, at$sd, at$moves), drop = FALSE]
  colnames(values) <- c(
    paste0("mean", at$initial), paste0("sd", at$initial), sprintf("p%d_%d", at$from, at$to)
  )
  values
}

hmm_with_coefficients <- function(model, values) {
  at <- hmm_columns(model$states)
  parameters <- model$parameters[rep(1L, nrow(values)), , drop = FALSE]
  parameters[, c(at$mean, at$sd, at$moves)] <- values
  parameters[, at$stays] <- 1 - parameters[, at$moves, drop = FALSE] %*% hmm_departures(at)
  parameters[, at$flags] <- 0
  unless_invalid(parameters, cbind(
    parameters[, at$transition, drop = FALSE] < 0, parameters[, at$sd, drop = FALSE] <= 0
  ))
}

# Sums moves by the state that they leave.
hmm_departures <- function(at) outer(at$from, at$initial, "==")

hmm_boundaries <- c(
  floor = "a standard deviation at its floor", empty = "an empty state",
  unfinished = "not converged", zero = "a transition probability of 0"
)

# A row for each parameter set, and a column for each boundary.
hmm_flags <- function(model) {
  at <- hmm_columns(model$states)
  zero <- rowSums(model$parameters[, at$transition, drop = FALSE] < model$rare)
  cbind(model$parameters[, at$flags, drop = FALSE], zero) > 0
}

hmm_status <- function(model) {
  unname(c(hmm_boundaries, "regular")[max.col(cbind(hmm_flags(model), TRUE), "first")])
}

count_hmm_boundaries <- function(model) {
  stats::setNames(colSums(hmm_flags(model), na.rm = TRUE), hmm_boundaries)
}

describe_hmm_states <- function(model) {
  upcoming <- model$parameters[1L, hmm_columns(model$states)$upcoming]
  paste("Probabilities of the next state:", toString(sprintf("%.3f", upcoming)))
}

#' @rdname hmm_model
#' @export
logLik.estrisk_hmm <- function(object, newdata = NULL, ...) {
  check_no_dots(...)
  values <- hmm_data(object, newdata)$values
  structure(
    hmm_log_lik_cpp(object$parameters, values, engine_settings()),
    df = hmm_df(object$states), nobs = sum(lengths(values)), class = "logLik"
  )
}
