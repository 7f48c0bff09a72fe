# Plotting the estimation risk of a figure.

#' Plot the estimation risk of a figure
#'
#' Draws the law of the figure under the parameter draws, with its first-order normal
#' approximation, the estimate and the interval. The axis spans the central 99% of the draws, or
#' the interval if that is wider, so that a few extreme ones do not hide the rest.
#'
#' @param object,x A result of [estimation_risk()].
#' @param type `"density"`, or `"ecdf"` for the distribution function.
#' @param relative Whether to show the relative difference from the estimate in place of the figure.
#' @param ... For `plot()`, the arguments of `autoplot()`.
#' @return A ggplot. `plot()` draws it and returns it invisibly.
#' @examples
#' fit <- fit_vasicek(fed_yields$m3[1:320])
#' risk <- estimation_risk(fit, scr, zero_bonds(10, 0.678), seed = 1)
#' plot(risk)
#' plot(risk, type = "ecdf", relative = TRUE)
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_risk)
autoplot.estrisk_risk <- function(object, type = c("density", "ecdf"), relative = FALSE, ...) {
  check_no_dots(...)
  type <- check_choice(type, c("density", "ecdf"))
  check_flag(relative)
  if (object$method == "profile") {
    if (relative || type != "density") abort_input("A profile has only one kind of plot.")
    return(profile_plot(object))
  }
  table <- object$summary
  if (relative && !all(is.finite(1 / table$estimate) & is.finite(table$estimate))) {
    abort_input("A relative plot needs an estimate that is finite and not 0.")
  }
  table$figure <- factor(table$figure, table$figure)
  origin <- if (relative) table$estimate else rep(0, nrow(table))
  unit <- if (relative) abs(table$estimate) else rep(1, nrow(table))
  curves <- do.call(rbind, lapply(seq_len(nrow(table)), function(j) {
    curves <- risk_curves(object, j, type)
    curves$x <- (curves$x - origin[[j]]) / unit[[j]]
    if (type == "density") curves$y <- curves$y * unit[[j]]
    curves$figure <- rep(table$figure[[j]], nrow(curves))
    curves
  }))
  marks <- c("estimate", "lower", "upper")
  table[marks] <- (table[marks] - origin) / unit

  ggplot2::ggplot(curves) +
    risk_layers(table, "Draws") +
    ggplot2::scale_x_continuous(labels = if (relative) percent_labels else amount_labels) +
    risk_labels(
      object, paste0(risk_axis(object), if (relative) " relative to its estimate"),
      if (type == "density") "Density" else "Cumulative probability"
    )
}

risk_axis <- function(risk) if (nrow(risk$summary) == 1L) risk$summary$figure else risk$name

risk_labels <- function(risk, x, y) {
  list(
    if (nrow(risk$summary) > 1L) ggplot2::facet_wrap("figure", scales = "free"),
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE)),
    ggplot2::labs(
      title = paste("Estimation risk of", risk$name), subtitle = method_title(risk), x = x, y = y,
      caption = paste("Vertical line: estimate. Band:", format_percent(risk$conf, 6L), "interval.")
    ),
    plot_theme()
  )
}

#' @rdname autoplot.estrisk_risk
#' @export
plot.estrisk_risk <- function(x, ...) draw_plot(x, ...)

risk_layers <- function(table, main_curve) {
  curves <- c(main_curve, "First order")
  list(
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper, ymin = -Inf, ymax = Inf), table,
      fill = palette[["blue"]], alpha = 0.08
    ),
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$estimate), table, colour = palette[["grey"]]
    ),
    ggplot2::geom_line(
      ggplot2::aes(.data$x, .data$y, colour = .data$curve, linetype = .data$curve),
      linewidth = 0.8
    ),
    ggplot2::scale_colour_manual(values = stats::setNames(palette[c("blue", "orange")], curves)),
    ggplot2::scale_linetype_manual(values = stats::setNames(c("solid", "dashed"), curves))
  )
}

# The curves of value j on a grid, so that a plot is small however many draws there are.
risk_curves <- function(risk, j, type) {
  estimate <- risk$summary$estimate[[j]]
  se <- risk$first_order_se[[j]]
  drawn <- if (!is.null(risk$values)) stats::na.omit(risk$values[, j])
  finite <- drawn[is.finite(drawn)]
  central <- interval_probabilities(max(0.99, risk$conf))
  ends <- if (length(finite) > 1L) {
    range(stats::quantile(finite, central), estimate, finite = TRUE)
  } else {
    estimate + se * stats::qnorm(central)
  }
  if (has_adjusted_interval(risk)) {
    ends <- range(ends, unlist(risk$summary[j, c("lower", "upper")]), finite = TRUE)
  }
  curves <- data.frame(curve = character(), x = numeric(), y = numeric())
  if (!isTRUE(ends[[1L]] < ends[[2L]])) {
    return(curves)
  }
  x <- seq(ends[[1L]], ends[[2L]], length.out = 512L)
  if (length(finite) > 1L) {
    y <- if (type == "density") kernel_density(finite, x, length(drawn)) else stats::ecdf(drawn)(x)
    curves <- data.frame(curve = "Draws", x = x, y = y)
  }
  if (isTRUE(se > 0)) {
    normal <- if (type == "density") stats::dnorm else stats::pnorm
    curves <- rbind(curves, data.frame(curve = "First order", x = x, y = normal(x, estimate, se)))
  }
  curves
}

# Values far outside the grid would coarsen density()'s bins, so they count only in `total`.
kernel_density <- function(values, grid, total) {
  width <- max(stats::bw.nrd0(values), grid[[2L]] - grid[[1L]])
  near <- values[values > min(grid) - 4 * width & values < max(grid) + 4 * width]
  smooth <- stats::density(near, width, n = length(grid), from = min(grid), to = max(grid))
  smooth$y * length(near) / total
}
