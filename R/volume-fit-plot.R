# Plotting volatility against volume.

#' Plot volatility against volume
#'
#' A model shows its volatility against the total volume \eqn{x t}, with one curve for each term.
#' The curves coincide if time and volume diversify alike.
#'
#' @param object A result of [volume_model()] with one parameter set, or of [fit_volatility()].
#' @param volume The range of total volumes. `NULL` suits the model.
#' @param years The terms.
#' @param type For a fit:
#' * `"bands"`: the bands, the fit, and the best IM1 and power law.
#' * `"residuals"`: Res1 to Res4 of the large books by year.
#' * `"laws"`: histograms of Res1 and Res4, with the fitted laws.
#' * `"time"`: the bands of pooled years, by term.
#' @param ... Must be empty.
#' @return A ggplot. `plot()` takes the same arguments, draws it and returns it invisibly.
#' @seealso [estrisk_volatility] for the numbers behind each plot.
#' @examples
#' plot(volume_model("IM4", sigma2 = 800, tau2 = 0.02, contagion = 0.005))
#'
#' auto <- schedule_p[schedule_p$line == "ppauto", ]
#' plot(fit_volatility(auto, "loss", "premium", "company", "year"), type = "laws")
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_volume)
autoplot.estrisk_volume <- function(object, volume = NULL, years = c(1, 4, 12), ...) {
  check_no_dots(...)
  if (nrow(object$parameters) > 1L) abort_input("A plot needs a model of one parameter set.")
  volume <- volume %||% telling_volumes(object)
  check_positive(volume)
  if (min(volume) == max(volume)) abort_input("{.arg volume} must hold the two ends of a range.")
  check_positive(years)
  curves <- expand.grid(total = log_grid(volume), years = unique(years))
  curves$cv <- volatility(object, curves$total / curves$years, curves$years)
  curves$term <- term_factor(curves$years)
  ggplot2::ggplot(curves, ggplot2::aes(.data$total, .data$cv, colour = .data$term)) +
    ggplot2::geom_line(ggplot2::aes(linetype = .data$term), linewidth = 0.8) +
    series_colours(curves$term) +
    volatility_axes("Total volume over the term", logarithmic = all(curves$cv > 0)) +
    ggplot2::labs(title = object$title)
}

# Either side of the volume at which claims and the other risks weigh the same.
telling_volumes <- function(model) {
  limit <- volatility(model, Inf)^2
  middle <- model$parameters[[1L, "sigma2"]] / if (limit > 0) limit else 0.01
  (if (middle > 0) middle else 1) * c(0.01, 1000)
}

log_grid <- function(values) exp(seq(log(min(values)), log(max(values)), length.out = 200L))

term_factor <- function(years) {
  terms <- sort(unique(years))
  factor(years, terms, paste(terms, ifelse(terms == 1, "year", "years")))
}

series_colours <- function(series) {
  colours <- c(unname(palette), "#E69F00", "#56B4E9")
  ggplot2::scale_colour_manual(values = rep_len(colours, nlevels(series)))
}

volatility_axes <- function(x, logarithmic = TRUE) {
  y_scale <- if (logarithmic) ggplot2::scale_y_log10 else ggplot2::scale_y_continuous
  list(
    ggplot2::scale_x_log10(labels = amount_labels, expand = ggplot2::expansion(c(0.05, 0.08))),
    y_scale(labels = percent_labels),
    ggplot2::labs(x = x, y = "Volatility"), plot_theme()
  )
}

#' @rdname autoplot.estrisk_volume
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_volatility)
autoplot.estrisk_volatility <- function(object, type = c("bands", "residuals", "laws", "time"),
                                        ...) {
  check_no_dots(...)
  call <- environment()
  switch(check_choice(type, c("bands", "residuals", "laws", "time")),
    bands = band_plot(object),
    residuals = residual_plot(large_books(object, call), call),
    laws = law_plot(large_books(object, call), call),
    time = time_plot(pooled_table(object, call))
  )
}

band_plot <- function(fit) {
  bands <- fit$data$bands[fit$data$bands$used, ]
  forms <- rival_forms(bands)
  premium <- log_grid(bands$premium)
  # A least-squares line passes through the means.
  power <- geometric_mean(bands$cv) *
    (premium / geometric_mean(bands$premium))^forms$exponent[forms$form == "power law"]
  names <- c("IM3", "IM1", "power law")
  curves <- data.frame(
    premium,
    form = factor(rep(names, each = length(premium)), names),
    cv = c(volatility(fit, premium), sqrt(forms$sigma2[forms$form == "IM1"] / premium), power)
  )
  ggplot2::ggplot(curves, ggplot2::aes(.data$premium, .data$cv)) +
    ggplot2::geom_line(ggplot2::aes(colour = .data$form, linetype = .data$form), linewidth = 0.8) +
    ggplot2::geom_point(data = bands, size = 1.5) +
    series_colours(curves$form) +
    volatility_axes("Mean premium of the band") +
    ggplot2::labs(title = "Volatility of the loss ratio by premium")
}

time_plot <- function(cells) {
  cells <- cells[cells$used, ]
  cells$term <- term_factor(cells$years)
  joined <- cells[cells$years %in% cells$years[duplicated(cells$years)], ]
  ggplot2::ggplot(cells, ggplot2::aes(.data$premium, .data$cv, colour = .data$term)) +
    ggplot2::geom_line(data = joined, alpha = 0.4) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$term), size = 1.8) +
    ggplot2::scale_shape_manual(values = rep_len(c(16, 17, 15, 3, 4, 1), nlevels(cells$term))) +
    series_colours(cells$term) +
    volatility_axes("Mean premium over the term") +
    ggplot2::labs(title = "Volatility of pooled years")
}

residual_titles <- c(
  Res1 = "Res1: unadjusted", Res2 = "Res2: adjusted for year", Res3 = "Res3: adjusted for company",
  Res4 = "Res4: adjusted for both"
)

# The residuals that exist, of those in `types`.
stack_residuals <- function(rows, types, call) {
  stacked <- do.call(rbind, lapply(types, function(type) {
    value <- ratio_residuals(rows, type)
    if (!is.null(value)) data.frame(panel = residual_titles[[type]], year = rows$year, value)
  }))
  stacked %||% abort_input(c("There is no residual.", i = undefined_residuals), "undefined", call)
}

residual_plot <- function(rows, call) {
  stacked <- stack_residuals(rows, residual_types, call)
  ggplot2::ggplot(stacked, ggplot2::aes(.data$year, .data$value)) +
    ggplot2::geom_hline(yintercept = 1, colour = palette[["grey"]], linetype = "dashed") +
    ggplot2::geom_point(colour = palette[["blue"]], alpha = 0.5, size = 1) +
    ggplot2::facet_wrap("panel") +
    ggplot2::scale_x_continuous(breaks = function(ends) unique(round(pretty(ends)))) +
    ggplot2::labs(x = "Year", y = "Loss ratio over expected", title = "Residuals of large books") +
    plot_theme()
}

law_plot <- function(rows, call) {
  stacked <- stack_residuals(rows, c("Res1", "Res4"), call)
  laws <- law_table(rows)
  laws <- laws[laws$residual %in% c("Res1", "Res4") & !is.na(laws$logLik), ]
  if (nrow(laws) == 0L) {
    abort_input("The laws need 4 large books with different loss ratios.", "undefined", call)
  }
  grid <- seq(min(stacked$value), max(stacked$value), length.out = 400L)
  curves <- do.call(rbind, lapply(split(laws, seq_len(nrow(laws))), function(row) {
    law <- residual_laws[[row$law]]
    value <- grid[grid > 0 | !isTRUE(law$positive)]
    parameters <- row[names(formals(law$log_density))[-1L]]
    density <- exp(rlang::exec(law$log_density, value, !!!parameters))
    data.frame(panel = residual_titles[[row$residual]], law = row$law, value, density)
  }))
  curves$law <- factor(curves$law, names(residual_laws))
  ggplot2::ggplot(stacked, ggplot2::aes(.data$value)) +
    ggplot2::geom_histogram(
      ggplot2::aes(y = ggplot2::after_stat(.data$density)),
      bins = 30L, fill = "grey85"
    ) +
    ggplot2::geom_line(
      ggplot2::aes(y = .data$density, colour = .data$law, linetype = .data$law), curves,
      linewidth = 0.6
    ) +
    ggplot2::facet_wrap("panel") +
    series_colours(curves$law) +
    ggplot2::labs(x = "Loss ratio over expected", y = "Density", title = "Laws of the residuals") +
    plot_theme()
}
