# Plotting a Vasicek model or fit.

#' Plot a Vasicek model or fit
#'
#' @param object A result of [vasicek_model()], with one parameter set, or of [fit_vasicek()].
#' @param type `"forecast"` shows the data, if any, and then the mean of the short rate with its
#'   central 95% range. The range takes the parameters as known. `"qq"` sets a fit's residuals
#'   against normal quantiles, with a [pointwise 95% band][autoplot.estrisk_loss].
#' @param horizon The length of the forecast, in years.
#' @param ... Must be empty.
#' @return A ggplot. `plot()` takes the same arguments, draws it and returns it invisibly.
#' @examples
#' fit <- fit_vasicek(fed_yields[1:320, c("date", "m3")])
#' plot(fit)
#' plot(fit, type = "qq")
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_vasicek)
autoplot.estrisk_vasicek <- function(object, type = c("forecast", "qq"), horizon = 10, ...) {
  check_no_dots(...)
  if (check_choice(type, c("forecast", "qq")) == "qq") {
    return(normal_qq_plot(residuals(object), "Standardised residual"))
  }
  check_positive(horizon, scalar = TRUE)
  if (nrow(object$parameters) > 1L) abort_input("A plot needs a model of one parameter set.")
  history <- rate_history(object)
  forecast <- rate_forecast(object, seq(0, horizon, length.out = 200L))
  forecast$time <- forecast$time + history$time[[nrow(history)]]
  ggplot2::ggplot(forecast, ggplot2::aes(.data$time, .data$rate)) +
    band_layers("dashed") +
    (if (nrow(history) > 1L) ggplot2::geom_line(data = history)) +
    ggplot2::scale_y_continuous(labels = percent_labels) +
    ggplot2::labs(
      title = object$title, y = "Short rate",
      x = if (is.null(object[["data"]]$time)) "Years from today" else "Year",
      caption = "Dashed line: mean. Band: central 95%, with the parameters taken as known."
    ) +
    plot_theme()
}

# Rates against calendar years, or else years from today.
rate_history <- function(model) {
  data <- model[["data"]] %||% list(values = model$r0, dt = 0)
  steps <- data$steps %||% rep(1, length(data$values) - 1L)
  time <- data$time %||% (data$dt * (cumsum(c(0, steps)) - sum(steps)))
  if (inherits(time, "Date")) time <- 1970 + as.double(time) / days_in_year
  data.frame(time = time, rate = data$values)
}

rate_forecast <- function(model, time) {
  p <- as.list(model$parameters[1L, ])
  rate <- predict(model, time)
  half_width <- stats::qnorm(0.975) * p$sigma * sqrt(rate_loading(2 * p$k, time))
  data.frame(time = time, rate = rate, lower = rate - half_width, upper = rate + half_width)
}
