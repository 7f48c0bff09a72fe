# Losses below the recording threshold.

#' Losses below the recording threshold
#'
#' The expected number, average and total of the losses between two amounts, over the period in
#' which the fitted ones were recorded. With \eqn{n} recorded losses, a threshold \eqn{t} and the
#' fitted survival function \eqn{S}, the number is \eqn{n (S(lower) - S(upper)) / S(t)}.
#'
#' [estimation_risk()] gives intervals for these expected values, with \eqn{n} fixed. They are not
#' prediction intervals: the actual number also varies by chance.
#'
#' @param model A result of [fit_severity()]. The shifted approach has no losses below its
#'   threshold, and is refused.
#' @param lower,upper The amounts. By default they run from 0 to the threshold.
#' @return A named vector of `count`, `average` and `total`. On the Pareto and zero-shape edges, the
#'   count from 0 is `Inf`.
#' @inherit fit_severity references
#' @examples
#' losses <- norwegian_fire$loss[norwegian_fire$year == 1989]
#' fit <- fit_severity(losses[losses > 1000], "lomax", threshold = 1000)
#' estimation_risk(fit, unrecorded_losses, lower = 600, upper = 800)
#' sum(losses > 600 & losses <= 800)
#' @export
unrecorded_losses <- function(model, lower = 0, upper = model$threshold) {
  if (
    rlang::is_missing(model) || !inherits(model, "estrisk_loss") || is.null(model[["approach"]])
  ) {
    abort_unknown_model(model, "a result of {.fn fit_severity}")
  }
  if (any(model$approach == "shifted", model$family == "pareto", model$threshold == 0)) {
    abort_input("This fit has no losses below its threshold.", "undefined")
  }
  check_numbers(lower, scalar = TRUE)
  check_numbers(upper, scalar = TRUE)
  check_each(lower, lower >= 0 && lower < upper, "from 0 up and below {.arg upper}")
  expected <- model$recorded * losses_between(law_of(model, NULL), model$threshold, c(lower, upper))
  count <- expected[, 1L]
  # Infinitely many losses crowd at 0.
  average <- ifelse(count == Inf, 0, expected[, 2L] / count)
  average[count == 0] <- NaN
  values <- cbind(count, average, total = expected[, 2L])
  if (!is_draw(model) && anyNA(values)) {
    abort_input("The fit expects no loss in that range, so there is no average.", "undefined")
  }
  if (nrow(values) == 1L) values[1L, ] else values
}
attr(unrecorded_losses, "all_draws") <- TRUE

# The probability and the total of the losses between two `ends`, for each one above the threshold.
losses_between <- function(law, threshold, ends) {
  if (!is_plain(law)) {
    law$above <- threshold
    return(losses_between_cpp(law, ends[[1L]], ends[[2L]], engine_settings()))
  }
  beyond <- exp(evaluate_law(law, "log_survival", c(ends, threshold)))
  below <- evaluate_law(law, "limited_mean", ends) - beyond[, 1:2] * rep(ends, each = nrow(beyond))
  cbind(beyond[, 1L] - beyond[, 2L], below[, 2L] - below[, 1L]) / beyond[, 3L]
}
