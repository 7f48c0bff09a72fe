# Plotting the estimation risk of a figure.

#' Plot the estimation risk of a figure
#'
#' A figure whose values lie along an axis is drawn as a curve with its band. For any other, the
#' plot shows the law of the figure under the parameter draws, with its first-order normal
#' approximation, the estimate and the interval. That plot spans the central 99% of the draws, or
#' the interval if that is wider, so that a few extreme ones do not hide the rest.
#'
#' @section Curves:
#' An axis is an argument of the figure that has an element, or a row, for each value: levels,
#' periods, amounts, maturities, horizons, or the covariates in `newdata`. A function of your own
#' has one too, if you pass that argument through [estimation_risk()]. The band joins the intervals
#' of the single values, so the whole true curve lies inside it less often than each value does.
#'
#' Periods and far levels get a logarithmic scale. A factor gets points with bars, and so do rows
#' that differ in too many covariates for a line. A second axis gives the colours if it has up to
#' five values, and otherwise up to 30 panels.
#'
#' @param object,x A result of [estimation_risk()].
#' @param type `"curve"`, `"density"`, or `"ecdf"` for the distribution function. The last two have
#'   a panel for each value. The default is `"curve"` if the figure has an axis, and otherwise
#'   `"density"`.
#' @param relative Whether to show the relative difference from the estimate in place of the figure.
#' @param ... For `plot()`, the arguments of `autoplot()`.
#' @param along For a curve, the name of the argument or covariate on the horizontal axis. `NULL`
#'   prefers a numeric one with many values.
#' @return A ggplot. `plot()` draws it and returns it invisibly.
#' @examples
#' fit <- fit_vasicek(fed_yields$m3[1:320])
#' risk <- estimation_risk(fit, scr, zero_bonds(10, 0.678), seed = 1)
#' plot(risk)
#' plot(risk, type = "ecdf", relative = TRUE)
#'
#' trend <- fit_gev(port_pirie$level, location = ~year, data = port_pirie)
#' years <- data.frame(year = seq(1920, 2000, by = 20))
#' levels <- estimation_risk(trend, return_level, c(10, 30, 100), newdata = years)
#' plot(levels)
#' plot(levels, along = "period")
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_risk)
autoplot.estrisk_risk <- function(object, type = c("density", "ecdf", "curve"), relative = FALSE,
                                  ..., along = NULL) {
  check_no_dots(...)
  axes <- risk_axes(object)
  if (missing(type) || is.null(type)) {
    type <- if (is.null(axes) && is.null(along)) "density" else "curve"
  }
  type <- check_choice(type, c("density", "ecdf", "curve"))
  check_flag(relative)
  check_plot_options(object, type, relative, axes, along)
  if (type == "curve") {
    curve_plot(object, axes, along, relative)
  } else if (object$method == "profile") {
    profile_plot(object)
  } else {
    draws_plot(object, type, relative)
  }
}

check_plot_options <- function(risk, type, relative, axes, along, call = caller_env()) {
  estimate <- risk$summary$estimate
  if (type == "curve") {
    if (is.null(axes)) {
      abort_input(c(
        "The values of this figure lie along no axis, so it has no curve.",
        i = "Pass several levels, or several rows of covariates, through {.fn estimation_risk}."
      ), call = call)
    }
  } else if (!is.null(along)) {
    abort_input("{.arg along} applies only to {.code type = \"curve\"}.", call = call)
  } else if (risk$method == "profile" && (relative || type != "density")) {
    abort_input("A profile has only one kind of plot for each value.", call = call)
  }
  if (relative && !all(is.finite(1 / estimate) & is.finite(estimate))) {
    abort_input("A relative plot needs an estimate that is finite and not 0.", call = call)
  }
}

draws_plot <- function(object, type, relative) {
  table <- object$summary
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
