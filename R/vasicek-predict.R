# What a Vasicek model expects of the next rate.

#' Forecasts, fitted values and residuals of a Vasicek model
#'
#' `predict()` gives the mean short rate at each `horizon`, from today's. `fitted()` gives the mean
#' of each rate after the first, given the one before. `residuals()` gives the difference from that
#' mean in standard deviations, which is standard normal if the model is right.
#'
#' @param object A result of [fit_vasicek()], or for `predict()` of [vasicek_model()].
#' @param horizon Times ahead, in years.
#' @param ... Must be empty.
#' @return A numeric vector. Several parameter sets give `predict()` one row for each.
#' @examples
#' fit <- fit_vasicek(fed_yields$m3[1:320])
#' predict(fit, horizon = c(1, 10))
#' estimation_risk(fit, predict, horizon = 10, method = "profile")
#' @export
predict.estrisk_vasicek <- function(object, horizon = 1, ...) {
  check_no_dots(...)
  check_not_negative(horizon)
  check_result_size(nrow(object$parameters), length(horizon))
  k <- object$parameters[, 1L]
  decay <- outer(k, c(horizon))
  loading <- ifelse(decay == 0, 1, -expm1(-decay) / decay) * rep(horizon, each = length(k))
  rates <- object$r0 * exp(-decay) + object$parameters[, 2L] * loading
  shape_figure(unname(rates), paste("horizon", horizon))
}

#' @rdname predict.estrisk_vasicek
#' @export
fitted.estrisk_vasicek <- function(object, ...) {
  check_capability(object, "fitted")
  check_no_dots(...)
  utils::head(object$data$values, -1L) + rate_changes(object, object$data)$mean
}

#' @rdname predict.estrisk_vasicek
#' @export
residuals.estrisk_vasicek <- function(object, ...) {
  check_capability(object, "residuals")
  law <- rate_changes(object, object$data)
  (diff(object$data$values) - law$mean) / law$sd
}

# The normal law of each change in the rate.
rate_changes <- function(model, data) {
  p <- model$parameters[1L, ]
  years <- data$dt * (data$steps %||% 1)
  list(
    mean = (p[[2L]] - p[[1L]] * utils::head(data$values, -1L)) * rate_loading(p[[1L]], years),
    sd = p[[3L]] * sqrt(rate_loading(2 * p[[1L]], years))
  )
}

vasicek_log_density <- function(model, data) {
  law <- rate_changes(model, data)
  stats::dnorm(diff(data$values), law$mean, law$sd, log = TRUE)
}

vasicek_arguments <- function(fit) {
  data <- fit$data
  rates <- data$values
  if (!is.null(data[["time"]])) {
    rates <- dated_frame(data$time, rates)
  } else if (!is.null(data$steps)) {
    rates <- replace(rep(NA, sum(data$steps) + 1), cumsum(c(1, data$steps)), rates)
  }
  percent <- if (looks_like_percentages(data$values)) FALSE
  list(fitter = "fit_vasicek", given = list(rates = rates, dt = data$dt, percent = percent))
}

vasicek_observations <- function(fit) later_rows(fit$data, "rate")
