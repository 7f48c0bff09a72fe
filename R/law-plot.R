# Plotting a model or a fit of losses.

#' Plot a model or a fit of losses
#'
#' @param object A model or a fit of a loss, with one parameter set.
#' @param type
#' * `"qq"`, the default for a fit: the ordered data against the fitted quantiles at
#'   \eqn{(i - 1/2) / n}. A severity fit has logarithmic axes, and a fit with covariates is shown
#'   on the standard exponential scale.
#' * `"pp"`: the same, as probabilities.
#' * `"return_level"`: [return_level()] with 95% profile intervals and the data.
#' * `"density"`, the default for a model: the density of its central 98%.
#' @param newdata For a fit with covariates, a data frame of one row that holds them.
#' @param ... Must be empty.
#' @section The band of a quantile plot:
#' If the model is right, each point of a `"qq"` or `"pp"` plot falls in the band 95% of the time.
#' The band comes from the beta law of the \eqn{i}-th smallest of \eqn{n} uniform values. It is
#' pointwise, so a few points outside it are no evidence against the model, and neighbours tend to
#' leave it together. It takes the parameters as known, which makes it too wide for the data that
#' were fitted. [goodness_of_fit()] gives a test that allows for both.
#' @return A ggplot. `plot()` takes the same arguments, draws it and returns it invisibly.
#' @examples
#' fit <- fit_gev(port_pirie$level)
#' plot(fit)
#' plot(fit, type = "return_level")
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_loss)
autoplot.estrisk_loss <- function(object, type = NULL, newdata = NULL, ...) {
  check_no_dots(...)
  if (nrow(object$parameters) > 1L) abort_input("A plot needs a model of one parameter set.")
  others <- family_of(object)$other_plots(object)
  types <- c(if (is.null(why_not(object, "residuals"))) c("qq", "pp"), "density", names(others))
  type <- check_choice(type %||% types, types, "type")
  plot <- switch(type,
    qq = loss_qq_plot(object),
    pp = {
      fitted <- sort(-expm1(data_log_survival(object)))
      even <- midpoints(object$nobs)
      qq_plot(
        fitted, even, order_band(even, identity), "Fitted probability", "Empirical probability",
        flipped = TRUE
      )
    },
    density = loss_density_plot(object, simulation_law(object, NULL, newdata)),
    others[[type]](object, newdata)
  )
  plot + ggplot2::labs(title = object$title)
}

midpoints <- function(count) (seq_len(count) - 0.5) / count

loss_qq_plot <- function(fit) {
  varies <- has_covariates(fit)
  quantile <- function(p) {
    if (varies) -log1p(-p) else c(evaluate_law(data_law(fit), "quantile", log1p(-p)))
  }
  expected <- quantile(midpoints(fit$nobs))
  band <- order_band(expected, quantile)
  if (varies) {
    residuals <- sort(residuals(fit))
    return(qq_plot(expected, residuals, band, "Exponential quantile", "Residual: -log survival"))
  }
  observed <- sort(fit$data$values)
  logarithmic <- !inherits(fit, "estrisk_extreme") && min(expected, observed) > 0
  # A logarithmic axis has no place for 0, so there the band ends below the view.
  if (logarithmic) band$lower[band$lower <= 0] <- min(expected, observed) * 1e-10
  plot <- qq_plot(expected, observed, band, "Fitted quantile", "Observed value")
  if (logarithmic) {
    plot <- plot +
      ggplot2::scale_x_log10(
        labels = amount_labels, guide = ggplot2::guide_axis(check.overlap = TRUE)
      ) +
      ggplot2::scale_y_log10(labels = amount_labels)
  }
  plot
}

loss_density_plot <- function(model, law, call = caller_env()) {
  ends <- evaluate_law(law, "quantile", log(c(0.99, 0.01)))
  if (!isTRUE(ends[[1L]] < ends[[2L]])) {
    abort_input(
      "On this edge of its family, the law of all losses has no density.", "undefined", call
    )
  }
  loss <- seq(ends[[1L]], ends[[2L]], length.out = 400L)
  if (isTRUE(law$plain$discrete)) loss <- unique(round(loss))
  curve <- data.frame(loss, density = exp(c(evaluate_law(law, "log_density", loss))))
  ggplot2::ggplot(curve, ggplot2::aes(.data$loss, .data$density)) +
    ggplot2::geom_line(colour = palette[["blue"]], linewidth = 0.8) +
    ggplot2::scale_x_continuous(labels = amount_labels) +
    ggplot2::labs(x = if (law$above > -Inf) "Loss above the threshold" else "Loss", y = "Density") +
    plot_theme()
}
