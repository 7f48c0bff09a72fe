# Plotting a law of mortality.

#' Plot a law of mortality
#'
#' A fit is set against its data in bands of age, with exact 95% Poisson intervals. If its
#' covariates form at most six groups, each has a panel.
#'
#' @param object A result of [fit_mortality()], or of [mortality_model()] with one parameter set.
#' @param type `"log_hazard"`: the deaths in each band over its exposure, with the same for the
#'   expected deaths. `"actual_expected"`: the ratio of the two. A model has only its hazard.
#' @param width The width of a band, in years.
#' @param ... Must be empty.
#' @return A ggplot, whose `data` holds each band's `exposure` and its `actual` and `expected`
#'   deaths. `plot()` takes the same arguments, draws it and returns it invisibly.
#' @examples
#' fit <- fit_mortality(Surv(enter, exit, event) ~ sex, oldmort)
#' plot(fit)
#' plot(fit, "actual_expected", width = 5)
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_mortality)
autoplot.estrisk_mortality <- function(object, type = c("log_hazard", "actual_expected"), width = 2,
                                       ...) {
  check_no_dots(...)
  type <- check_choice(type, c("log_hazard", "actual_expected"))
  if (!inherits(object, "estrisk_fit")) {
    return(hazard_plot(object, type))
  }
  check_numbers(width, scalar = TRUE)
  check_each(width, width >= 0.1, "0.1 or more")
  bands <- age_bands(object, width)
  rates <- type == "log_hazard"
  divisor <- if (rates) bands$exposure else bands$expected
  bands$fitted <- bands$expected / divisor
  bands$observed <- bands$actual / divisor
  bands$lower <- stats::qgamma(0.025, bands$actual) / divisor
  bands$upper <- stats::qgamma(0.975, bands$actual + 1) / divisor
  # A log scale has no place for 0, and a band that expects no death says nothing of the ratio.
  shown <- bands[if (rates) bands$actual > 0 else bands$expected >= 1, ]
  ggplot2::ggplot(bands, ggplot2::aes(.data$age, .data$fitted)) +
    ggplot2::geom_line(colour = palette[["blue"]], linewidth = 0.8) +
    ggplot2::geom_pointrange(
      ggplot2::aes(y = .data$observed, ymin = .data$lower, ymax = .data$upper), shown,
      size = 0.15, linewidth = 0.4
    ) +
    (if (!is.null(object$data$labels)) ggplot2::facet_wrap("group")) +
    (if (rates) ggplot2::scale_y_log10(labels = amount_labels)) +
    ggplot2::labs(
      title = object$title, x = "Age in years",
      y = if (rates) "Deaths a year of exposure" else "Actual over expected deaths",
      caption = paste(
        "Line: fitted. Bars: 95% intervals. Bands",
        if (rates) "without a death" else "that expect under one death", "have no point."
      )
    ) +
    plot_theme()
}

hazard_plot <- function(model, type, call = caller_env()) {
  if (type != "log_hazard" || nrow(model$parameters) > 1L || has_covariates(model)) {
    abort_input("This plot needs a fit, or the hazard of one law without covariates.", call = call)
  }
  curve <- data.frame(age = 40:110, hazard = predict(model, age = 40:110))
  ggplot2::ggplot(curve, ggplot2::aes(.data$age, .data$hazard)) +
    ggplot2::geom_line(colour = palette[["blue"]], linewidth = 0.8) +
    ggplot2::scale_y_log10(labels = amount_labels) +
    ggplot2::labs(title = model$title, x = "Age in years", y = "Hazard a year") +
    plot_theme()
}

age_bands <- function(fit, width) {
  data <- fit$data
  records <- data$values
  labels <- data$labels %||% "all"
  starts <- width * seq(
    floor(min(records[, "enter"]) / width), ceiling(max(records[, "exit"]) / width)
  )
  do.call(rbind, Map(starts[-length(starts)], starts[-1L], f = function(start, end) {
    rows <- which(records[, "enter"] < end & records[, "exit"] > start)
    if (length(rows) == 0L) {
      return(NULL)
    }
    from <- pmax(records[rows, "enter"], start)
    to <- pmin(records[rows, "exit"], end)
    sums <- rowsum(cbind(
      exposure = to - from, actual = records[rows, "event"] * (records[rows, "exit"] <= end),
      expected = hazard_over(life_laws(fit, data, data$cell[rows]), from, to - from)
    ), pmin(data$cell[rows], length(labels)))
    data.frame(
      group = labels[as.integer(rownames(sums))], age = (start + end) / 2, sums, row.names = NULL
    )
  }))
}
