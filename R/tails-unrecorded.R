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
  check_class(model, "estrisk_severity", "a result of {.fn fit_severity}")
  if (model$approach == "shifted" || model$family == "pareto" || model$threshold == 0) {
    abort_input("This fit has no losses below its threshold.", "undefined")
  }
  check_numbers(lower, scalar = TRUE)
  check_numbers(upper, scalar = TRUE)
  check_each(lower, lower >= 0 && lower < upper, "from 0 up and below {.arg upper}")
  law <- new_law(model$family, model$parameters, above = model$threshold)
  expected <- model$recorded * losses_between_cpp(law, lower, upper, engine_settings())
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
