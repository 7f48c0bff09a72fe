# Return levels and the largest loss of many years.

#' Return levels and the largest loss of many years
#'
#' * `return_level()` is the level exceeded once in `period` years on average. For block maxima it
#'   is the level exceeded by one block in that time.
#' * `largest_loss()` is the level that the largest loss of `years` years exceeds with probability
#'   `risk`.
#' * `exceedance_rate()` is the mean number of losses, or of block maxima, above `amount` in a year.
#'
#' For peaks over a threshold \eqn{u} with rate \eqn{\lambda}, scale \eqn{\sigma} and shape
#' \eqn{\xi}, both levels are \eqn{u + \sigma (m^\xi - 1) / \xi}. The first has
#' \eqn{m = \lambda \times period}, and the second \eqn{m = -\lambda \times years / \log(1 - risk)}.
#' They are close for a small risk, but not equal. For \eqn{b} blocks a year, whose maxima have the
#' distribution function \eqn{G}, the first solves \eqn{G(x) = 1 - 1 / (b \times period)} and the
#' second \eqn{G(x)^{b \times years} = 1 - risk}.
#'
#' @param model A peaks-over-threshold model that knows its yearly rate, a result of [fit_gev()], or
#'   a model of yearly maxima: a `"gev"` [loss_model()], or a law of your own from [model_family()].
#' @param period,years Numbers of years.
#' @param risk Probabilities, recycled against `years`.
#' @param amount Amounts, not below the threshold.
#' @inheritParams loss_figures
#' @inherit loss_figures return
#' @inherit fit_gev references
#' @examples
#' fit <- fit_pot(danish_fire$loss, threshold = 10, years = 11)
#' return_level(fit, period = c(10, 100))
#' largest_loss(fit, risk = 0.01, years = c(1, 5, 15))
#' estimation_risk(fit, exceedance_rate, amount = c(10, 100))
#'
#' trend <- fit_gev(port_pirie$level, location = ~year, data = port_pirie)
#' return_level(trend, c(10, 100), newdata = data.frame(year = c(1925, 1985)))
#' @export
return_level <- function(model, period, newdata = NULL) {
  model <- as_extremes(model)
  rate <- events_in_year(model)
  check_positive(period)
  level_of_events(model, -log(tcrossprod(rate, c(period))), paste("period", period), newdata)
}
attr(return_level, "all_draws") <- TRUE

#' @rdname return_level
#' @export
largest_loss <- function(model, risk, years = 1, newdata = NULL) {
  model <- as_extremes(model)
  rate <- events_in_year(model)
  check_level(risk)
  check_positive(years)
  common_length(list(risk = risk, years = years))
  hazard <- tcrossprod(1 / rate, -log1p(-c(risk)) / c(years))
  log_share <- if (inherits(model, "estrisk_pot")) log(hazard) else log_complement(-hazard)
  if (!inherits(model, "estrisk_pot") && max(hazard) > 700) {
    abort_input("{.arg years} is too small a part of one block. Ask for more.", "undefined")
  }
  level_of_events(model, log_share, paste0("risk ", risk, ", years ", years), newdata)
}
attr(largest_loss, "all_draws") <- TRUE

#' @rdname return_level
#' @export
exceedance_rate <- function(model, amount, newdata = NULL) {
  model <- as_extremes(model)
  rate <- events_in_year(model)
  check_numbers(amount)
  threshold <- if (inherits(model, "estrisk_pot")) model$threshold
  if (any(amount < threshold)) abort_undefined(model, environment())
  labels <- paste("amount", amount)
  rate * exp(loss_figure(model, "log_survival", as.double(amount), labels, threshold, newdata))
}
attr(exceedance_rate, "all_draws") <- TRUE

as_extremes <- function(model, call = caller_env()) {
  expected <- "a model of extremes, such as {.fn fit_pot} or {.fn fit_gev}"
  if (rlang::is_missing(model) || !inherits(model, "estrisk_model")) {
    model <- as_loss(model, expected, call)
  }
  of_maxima <- inherits(model, "estrisk_loss") && isTRUE(model[["family"]] %in% c("gev", "custom"))
  if (!of_maxima && !inherits(model, "estrisk_pot")) abort_unknown_model(model, expected, call)
  model
}

# Exceedances or blocks.
events_in_year <- function(model, call = caller_env()) {
  if (!inherits(model, "estrisk_pot")) {
    return(blocks_in_year[[model[["block"]] %||% "year"]])
  }
  rate <- yearly_rate(model)
  if (is.null(rate)) {
    abort_input(c(
      "The model does not know how many losses a year exceed its threshold.",
      i = "Give {.arg years} to {.fn fit_pot}, or {.arg rate} to {.fn pot_model}. For evd's
      {.fn fpot}, give {.arg npp}."
    ), call = call)
  }
  rate
}

# `log_share` is the log of the share of events that exceed the level.
level_of_events <- function(model, log_share, labels, newdata, call = caller_env()) {
  if (any(log_share > 0, na.rm = TRUE)) {
    if (!is_draw(model) && any(log_share > 1e-12)) {
      abort_input(c(
        "That level is exceeded more often than the model's threshold or than once a block.",
        i = "Ask for a longer period or a smaller risk."
      ), "undefined", call)
    }
    log_share <- ifelse(log_share > 1e-12, NaN, pmin(log_share, 0))
  }
  above <- if (inherits(model, "estrisk_pot")) model$threshold
  loss_figure(model, "quantile", log_share, labels, above, newdata, call)
}

return_level_plot <- function(fit, newdata, call = caller_env()) {
  check_one_row(newdata, call)
  rate <- events_in_year(fit, call)
  # From where nearly every plausible rate still reaches the threshold, to ten times the record.
  shortest <- if (inherits(fit, "estrisk_pot")) 1.25 + 5 / sqrt(fit$nobs) else 1.1
  period <- exp(seq(log(shortest), log(10 * fit$nobs), length.out = 16L)) / rate
  curve <- cbind(period, estimation_risk(fit, return_level, period, newdata)$summary)
  observed <- data.frame(
    period = 1 / (rate * rev(midpoints(fit$nobs))), estimate = sort(fit$data$values)
  )
  ggplot2::ggplot(curve, ggplot2::aes(.data$period, .data$estimate)) +
    band_layers() +
    (if (is.null(newdata)) ggplot2::geom_point(data = observed, size = 1)) +
    ggplot2::scale_x_log10(labels = amount_labels) +
    ggplot2::labs(
      x = "Return period in years", y = "Return level", caption = "Band: 95% profile intervals."
    ) +
    plot_theme()
}
