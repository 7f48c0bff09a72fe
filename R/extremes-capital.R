# The calibrated capital of a fit to excesses or maxima.

extreme_capital_problem <- function(fit, ..., above = NULL, newdata = NULL, level, call) {
  check_no_dots(..., call = call)
  check_one_row(newdata, call)
  data <- fit$data
  plugin <- loss_figure(fit, "quantile", log1p(-level), NULL, above, newdata, call)
  setting <- loss_setting(
    if (data$maxima) "gev" else "gpd", extreme_estimate(fit), fit$nobs,
    ((above %||% -Inf) - data$origin) / data$unit
  )
  setting[c("location", "scale")] <- data[c("location", "scale")]
  setting$next_loss <- next_predictors(fit, newdata, call)
  if (!data$maxima) {
    setting$share <- fit$nobs / data$total
    if ("odds" %in% data$extra) setting$total <- data$total
  }
  loss_problem(setting, data$values, data$origin, data$unit, level, plugin, call)
}

# Two columns that turn working parameters into the working location and log scale at `newdata`.
next_predictors <- function(fit, newdata, call) {
  data <- fit$data
  fit$parameters <- t(data$to_natural)
  predictor <- function(role) unname(extreme_predictor(fit, role, newdata, call))
  cbind(if (data$maxima) predictor("location") / data$unit else 0, predictor("log_scale"))
}
