# Plots of joint returns and of an optimal portfolio.

#' @rdname fit_returns
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_returns)
autoplot.estrisk_returns <- function(object, ...) {
  check_no_dots(...)
  table <- asset_table(object)
  fitted <- inherits(object, "estrisk_returns_fit")
  if (fitted) table$reach <- stats::qnorm(0.975) * table$sd / sqrt(object$nobs)
  ggplot2::ggplot(table, ggplot2::aes(.data$sd, .data$mean)) +
    (if (fitted) {
      ggplot2::geom_linerange(
        ggplot2::aes(ymin = .data$mean - .data$reach, ymax = .data$mean + .data$reach),
        colour = palette[["blue"]], alpha = 0.3
      )
    }) +
    ggplot2::geom_point(colour = palette[["blue"]]) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$asset),
      size = 3, vjust = -0.8, colour = palette[["grey"]], check_overlap = TRUE
    ) +
    ggplot2::scale_x_continuous(labels = percent_labels, expand = ggplot2::expansion(0.08)) +
    ggplot2::scale_y_continuous(labels = percent_labels, expand = ggplot2::expansion(0.08)) +
    ggplot2::labs(
      title = "Returns for one period", subtitle = object[["data_title"]], x = "Standard deviation",
      y = "Mean", caption = if (fitted) "Lines: 95% intervals of the means."
    ) +
    plot_theme()
}

# Assets from the top down, in the order given.
asset_axis <- function(labels) factor(labels, rev(labels))

#' @rdname optimal_portfolio
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_portfolio)
autoplot.estrisk_portfolio <- function(object, ...) {
  check_no_dots(...)
  held <- held_assets(object)
  table <- utils::head(held, 40L)
  table <- table[order(-table$weight), ]
  table$asset <- asset_axis(table$asset)
  ggplot2::ggplot(table, ggplot2::aes(.data$weight, .data$asset)) +
    ggplot2::geom_col(fill = palette[ifelse(table$weight > 0, "blue", "orange")], width = 0.7) +
    ggplot2::scale_x_continuous(labels = percent_labels) +
    ggplot2::labs(
      title = portfolio_title(object), subtitle = describe_holdings(object), x = "Weight", y = NULL,
      caption = if (nrow(held) > nrow(table)) paste("The", nrow(table), "largest positions.")
    ) +
    plot_theme()
}

#' @rdname optimal_portfolio
#' @export
plot.estrisk_portfolio <- function(x, ...) draw_plot(x, ...)

#' @rdname portfolio_risk
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_portfolio_risk)
autoplot.estrisk_portfolio_risk <- function(object, type = c("ratio", "weights"), ...) {
  check_no_dots(...)
  types <- c(if (!is.null(object$values)) "ratio", "weights")
  type <- check_choice(if (missing(type)) types else type, types, "type")
  plot <- if (type == "ratio") claimed_plot(object) else weights_plot(object)
  plot + ggplot2::labs(subtitle = method_title(object)) + plot_theme()
}

claimed_plot <- function(risk) {
  claimed <- nrow(risk$summary) - length(portfolio_figures) + 1L
  labels <- c("Claimed on the draw", "Delivered on the fit")
  curves <- do.call(rbind, lapply(1:2, function(j) {
    curve <- risk_curves(risk, claimed + j - 1L, "density")
    curve$curve <- rep(labels[[j]], nrow(curve))
    curve
  }))
  ggplot2::ggplot(curves, ggplot2::aes(.data$x, .data$y, colour = .data$curve)) +
    ggplot2::geom_vline(xintercept = risk$summary$estimate[[claimed]], colour = palette[["grey"]]) +
    ggplot2::geom_line(ggplot2::aes(linetype = .data$curve), linewidth = 0.8) +
    ggplot2::scale_colour_manual(values = stats::setNames(palette[c("orange", "blue")], labels)) +
    ggplot2::scale_linetype_manual(values = stats::setNames(c("dashed", "solid"), labels)) +
    ggplot2::labs(
      title = "What the optimiser claims, and what it delivers",
      x = paste(ratio_names[[risk$portfolio$objective]], "for one period"), y = "Density",
      caption = "Vertical line: the optimum of the fit."
    )
}

weights_plot <- function(risk) {
  weights <- portfolio_tables(risk)$weights
  table <- utils::head(weights, 30L)
  table$figure <- asset_axis(table$figure)
  ggplot2::ggplot(table, ggplot2::aes(.data$estimate, .data$figure)) +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper),
      colour = palette[["blue"]], alpha = 0.35, linewidth = 1.5
    ) +
    ggplot2::geom_point(colour = palette[["blue"]]) +
    ggplot2::scale_x_continuous(labels = percent_labels) +
    ggplot2::labs(
      title = "How far the optimal weights move", x = "Weight", y = NULL,
      caption = paste0(
        "Point: estimate. Bar: ", format_percent(risk$conf, 6L), " interval.",
        if (nrow(weights) > nrow(table)) paste(" The", nrow(table), "largest positions.")
      )
    )
}
