# Forecasts and risk measures of a hidden Markov model.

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
#' @param ... Must be empty.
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
  as_table(data.frame(
    horizon = rep(as.double(horizon), each = object$states), state = seq_len(object$states),
    weight = c(hmm_weights_cpp(hmm_given(object, newdata), horizon)),
    mean = object$mean, sd = object$sd
  ))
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
