# Recovery at default.

#' Recovery at default
#'
#' `recovery_at_default()` is the mean amount recovered if the assets touch the barrier at the time
#' \eqn{t}. In the notation of [credit_model()], with the drifts \eqn{\mu_A} and \eqn{\mu_R},
#' \deqn{E(R_t \mid A_t = K) = R (K / A)^\gamma
#'   \exp((\mu_R - \gamma \mu_A + \gamma (1 - \gamma) \sigma^2 / 2) t).}
#' It needs a barrier. A firm that has already defaulted recovers today's \eqn{R}.
#'
#' `recovery_bounds()` gives upper bounds on two probabilities under the pricing measure, by
#' Markov's inequality. With \eqn{g = \max(1, e^{rT})}:
#' * `above_barrier`: the barrier is touched before maturity and recovery then exceeds it. The bound
#'   is \eqn{\min(g R F_\gamma / K, 1)}, with \eqn{L = K} in \eqn{F_\gamma}.
#' * `above_face`: the recoverable amount exceeds the face value at that touch or at maturity,
#'   whichever comes first. The bound is \eqn{\min(g R / N, 1)}.
#'
#' These are Lemmas 4 and 5 of the paper. Its bounds have \eqn{g = e^{rT}}, and can fall below the
#' probabilities if \eqn{r < 0}.
#'
#' @inheritParams default_probability
#' @param time Times of default, in years.
#' @param asset_drift,recovery_drift Real-world drifts: one number, or one for each firm. Leave both
#'   `NULL` for the pricing measure, under which they are the risk-free rate.
#' @return A numeric vector, or a matrix with one row for each firm. The bounds are named.
#' @inherit credit_model references
#' @examples
#' firm <- credit_model(100, 40, face = 80, barrier = 60, rate = 0.05, volatility = 0.25, 0.6)
#' recovery_at_default(firm, time = c(1, 5))
#' recovery_bounds(firm, maturity = 5)
#' @export
recovery_at_default <- function(model, time, asset_drift = NULL, recovery_drift = NULL) {
  check_credit(model)
  check_not_negative(time)
  check_result_size(nrow(model$parameters), length(time))
  firm <- as.data.frame(model$parameters)
  if (!is_draw(model)) {
    check_each(firm$barrier, firm$barrier > 0, "positive",
      "Without one, default comes only at maturity: see {.fn loss_given_default}.",
      arg = "barrier"
    )
  }
  drift <- if (is.null(asset_drift) && is.null(recovery_drift)) {
    (1 - firm$gamma) * firm$rate
  } else {
    check_numbers(asset_drift)
    check_numbers(recovery_drift)
    c(per_firm(recovery_drift, model)) - firm$gamma * c(per_firm(asset_drift, model))
  }
  alive <- firm$assets > firm$barrier
  growth <- alive * (drift + firm$gamma * (1 - firm$gamma) * firm$volatility^2 / 2)
  fall <- alive * firm$gamma * (log(firm$barrier) - log(firm$assets))
  values <- exp(log(firm$recovery) + fall + outer(growth, as.double(time)))
  check_credit_values(values, model, environment())
  shape_figure(values, paste("time", time))
}
attr(recovery_at_default, "all_draws") <- TRUE

#' @rdname recovery_at_default
#' @export
recovery_bounds <- function(model, maturity) {
  check_credit_terms(model, maturity)
  check_result_size(nrow(model$parameters), 2 * length(maturity))
  bounds <- rlang::set_names(c("above_barrier", "above_face"))
  by_part(lapply(bounds, credit_table, model, maturity, call = environment()), maturity)
}
attr(recovery_bounds, "all_draws") <- TRUE
