# The calibrated capital of a fit to recorded losses.

severity_capital_problem <- function(fit, ..., above = NULL, newdata = NULL, level, call) {
  check_no_dots(..., call = call)
  quantile_at <- function(log_failure) {
    loss_figure(fit, "quantile", log_failure, NULL, above, newdata, call)
  }
  plugin <- quantile_at(log1p(-level))
  lowest <- quantile_at(0)
  if (endsWith(fit$status, "edge") && plugin == lowest) {
    abort_input(c(
      "On the {fit$status}, unrecorded losses swamp the value at risk of all losses.",
      i = "Set {.code above = {fit$threshold}} for the capital of a recorded loss."
    ), "undefined", call)
  }
  whole <- fit$truncation == -Inf && lowest <= if (fit$family == "normal") -Inf else fit$shift
  pivot <- loss_pivot(fit$family, whole, fit$nobs, level)
  if (!is.null(pivot)) {
    return(list(
      figure = "Value at risk", plugin = plugin, estimators = "exact",
      exact = list(plugin = pivot$plugin, exact = 1 - level),
      draws = c(capital = 0, study = 0),
      calibrate = function(estimator, draws, seed) c(quantile_at(pivot$log_failure), 0)
    ))
  }
  setting <- loss_setting(
    fit$family, fit$parameters, fit$nobs, (above %||% -Inf) - fit$shift,
    truncation = fit$truncation
  )
  loss_problem(setting, fit$data$values, fit$shift, 1, level, plugin, call)
}

# The plug-in's failure probability, and the log of the nominal one at which it is exact.
loss_pivot <- function(family, whole, count, level) {
  if (family %in% c("exponential", "pareto")) {
    hazard <- -log1p(-level) / count
    list(plugin = exp(-count * log1p(hazard)), log_failure = -count * expm1(hazard))
  } else if (whole && family %in% c("normal", "lognormal")) {
    widening <- sqrt((count + 1) / (count - 1))
    list(
      plugin = stats::pt(-stats::qnorm(level) / widening, count - 1),
      log_failure = stats::pnorm(-stats::qt(level, count - 1) * widening, log.p = TRUE)
    )
  }
}
