# Plotting bounded Brownian motion.

#' Plot bounded Brownian motion
#'
#' @param object A result of [bounded_model()], with one parameter set, or of [fit_bounded()].
#' @param type `"forecast"` shows the data, if any, and then the median level with its central 95%
#'   range, which takes the parameters as known. `"density"` shows the law at each horizon. For a
#'   fit, `"qq"` sets the residuals against normal quantiles, with a [pointwise 95%
#'   band][autoplot.estrisk_loss], and `"residuals"` sets them against time.
#' @param horizon Years from today: one for a forecast, and up to five for densities. `NULL` is a
#'   quarter of the [critical time][critical_time] for a forecast, and 0.1, 0.5, 1 and 2 times it
#'   for densities.
#' @param ... Must be empty.
#' @return A ggplot. `plot()` takes the same arguments, draws it and returns it invisibly.
#' @examples
#' plot(fit_bounded(house_forecast))
#' plot(bounded_model(start = 3, volatility = 2, upper = 10), type = "density")
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_bounded)
autoplot.estrisk_bounded <- function(object, type = c("forecast", "density", "qq", "residuals"),
                                     horizon = NULL, ...) {
  check_no_dots(...)
  type <- check_choice(type, c("forecast", "density", "qq", "residuals"))
  if (nrow(object$parameters) > 1L) abort_input("A plot needs a model of one parameter set.")
  if (!is.null(horizon)) {
    check_positive(horizon, scalar = type == "forecast")
    check_limit(length(horizon), length(palette), "The number of horizons")
  }
  switch(type,
    forecast = band_forecast_plot(object, horizon %||% (critical_time(object) / 4)),
    density = band_density_plot(object, horizon %||% (critical_time(object) * c(0.1, 0.5, 1, 2))),
    qq = normal_qq_plot(residuals(object), "Standardised residual"),
    residuals = band_residual_plot(object)
  )
}

# Levels against their dates, or else years from today, with the title of that axis.
band_history <- function(model) {
  data <- model[["data"]]
  level <- data$values %||% mean(model)
  time <- data$time %||% ((data$dt %||% 0) * (seq_along(level) - length(level)))
  dated <- inherits(time, "Date")
  # The ticks of a short span name no year.
  axis <- if (dated) paste("Date, from", format(time[[1L]])) else "Year"
  list(
    rows = data.frame(time, level), year = if (dated) days_in_year else 1,
    axis = if (is.null(data$time)) "Years from today" else axis
  )
}

band_forecast_plot <- function(model, horizon) {
  history <- band_history(model)
  ahead <- horizon * seq(0, 1, length.out = 200L)^2
  at <- function(probability) c(mean(model), quantile(model, probability, ahead[-1L]))
  forecast <- data.frame(
    time = max(history$rows$time) + ahead * history$year,
    level = at(0.5), lower = at(0.025), upper = at(0.975)
  )
  ggplot2::ggplot(forecast, ggplot2::aes(.data$time, .data$level)) +
    ggplot2::geom_hline(
      yintercept = model$parameters[1L, c("lower", "upper")], colour = palette[["orange"]]
    ) +
    band_layers("dashed") +
    (if (nrow(history$rows) > 1L) ggplot2::geom_line(data = history$rows)) +
    ggplot2::labs(
      title = model$title, x = history$axis, y = "Level",
      caption = paste(
        "Straight lines: bounds. Dashed line: median.",
        "Shaded: central 95%, with the parameters taken as known."
      )
    ) +
    plot_theme()
}

band_density_plot <- function(model, horizon) {
  band <- bounded_cells(model)
  critical <- critical_time(model)
  horizon <- sort(unique(horizon))
  labels <- make.unique(paste("T =", signif(horizon, 3L)))
  # The density may be infinite at a bound. Quantiles resolve a narrow peak.
  even <- band$lower + band$width * seq(0.005, 0.995, length.out = 199L)
  curves <- do.call(rbind, Map(function(time, label) {
    level <- quantile(model, stats::pnorm(seq(-4, 4, by = 0.1)), time)
    level <- c(even, level[time < critical / 4 | (level > min(even) & level < max(even))])
    data.frame(level, density = density(model, level, time), horizon = factor(label, labels))
  }, horizon, labels))
  ggplot2::ggplot(curves, ggplot2::aes(
    .data$level, .data$density,
    colour = .data$horizon, linetype = .data$horizon
  )) +
    ggplot2::geom_line() +
    ggplot2::scale_colour_manual(values = unname(palette)) +
    ggplot2::labs(
      title = model$title, x = "Level", y = "Density",
      caption = paste0("T is in years. The critical time is ", signif(critical, 3L), ".")
    ) +
    plot_theme()
}

band_residual_plot <- function(fit) {
  shock <- residuals(fit)
  history <- band_history(fit)
  ggplot2::ggplot(
    data.frame(time = history$rows$time[-1L], shock), ggplot2::aes(.data$time, .data$shock)
  ) +
    ggplot2::geom_hline(
      yintercept = stats::qnorm(c(0.025, 0.975)), colour = palette[["grey"]], linetype = "dashed"
    ) +
    ggplot2::geom_point(colour = palette[["blue"]], size = 1.2) +
    ggplot2::labs(
      x = history$axis, y = "Standardised residual",
      caption = "Under the model, 95% lie between the dashed lines."
    ) +
    plot_theme()
}
