# Plots of gainsharing.

check_plot_columns <- function(object, columns, call = caller_env()) {
  if (!all(columns %in% names(object)) || nrow(object) == 0L) {
    abort_input("The plot needs a row or more, and the columns {.field {columns}}.", call = call)
  }
}

#' @rawNamespace S3method(ggplot2::autoplot, estrisk_gainsharing)
autoplot.estrisk_gainsharing <- function(object, ...) {
  check_no_dots(...)
  check_plot_columns(object, c("hurdle", "share", "smoothing", "estimate", "mc_se"))
  texts <- sharing_texts(object)
  varying <- names(varying_texts(texts))
  axis <- c(varying, "hurdle")[[1L]]
  in_order <- function(text) factor(text, unique(text))
  rows <- data.frame(
    x = if (axis == "allocation") in_order(object[[axis]]) else object[[axis]],
    cost = object$estimate, reach = 1.96 * object$mc_se,
    line = in_order(if (length(varying) > 1L) texts[[varying[[2L]]]] else "")
  )
  if (length(varying) > 2L) {
    rows$panel <- in_order(do.call(paste, c(texts[varying[-(1:2)]], sep = ", ")))
  }
  lines <- nlevels(rows$line)
  fixed <- vapply(texts[setdiff(names(texts), varying)], `[[`, "", 1L)
  titles <- c(
    hurdle = "Hurdle", share = "Share of gains", smoothing = "Years of smoothing",
    allocation = "Allocation"
  )
  ggplot2::ggplot(rows, ggplot2::aes(.data$x, .data$cost, colour = .data$line)) +
    list(
      if (axis != "allocation" && length(varying) > 0L) ggplot2::geom_line(),
      ggplot2::geom_linerange(
        ggplot2::aes(ymin = .data$cost - .data$reach, ymax = .data$cost + .data$reach)
      ),
      ggplot2::geom_point(size = 1.5),
      if (lines <= length(palette)) ggplot2::scale_colour_manual(values = unname(palette)),
      if (lines == 1L) ggplot2::guides(colour = "none"),
      if (axis %in% c("hurdle", "share")) ggplot2::scale_x_continuous(labels = percent_labels),
      if (axis == "smoothing") ggplot2::scale_x_continuous(breaks = unique(rows$x)),
      if (length(varying) > 2L) ggplot2::facet_wrap("panel")
    ) +
    ggplot2::scale_y_continuous(labels = percent_labels) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::labs(
      title = paste(c("Cost of gainsharing", fixed), collapse = ", "), x = titles[[axis]],
      y = "Fall in the mean yearly return",
      caption = if (any(rows$reach > 0)) "Bars, where wide enough to see: 95% Monte Carlo interval."
    ) +
    plot_theme()
}

#' @export
plot.estrisk_gainsharing <- function(x, ...) draw_plot(x, ...)

#' @rawNamespace S3method(ggplot2::autoplot, estrisk_gainsharing_path)
autoplot.estrisk_gainsharing_path <- function(object, ...) {
  check_no_dots(...)
  check_plot_columns(object, c("year", "before", "after"))
  series <- c("before sharing", "after sharing")
  rows <- data.frame(
    year = rep(object$year, 2L), value = c(object$before, object$after),
    series = factor(rep(series, each = nrow(object)), series)
  )
  hurdle <- attr(object, "hurdle")
  ggplot2::ggplot(rows, ggplot2::aes(.data$year, .data$value, colour = .data$series)) +
    ggplot2::geom_hline(
      yintercept = as.double(hurdle), colour = palette[["grey"]], linetype = "dashed"
    ) +
    ggplot2::geom_line() +
    ggplot2::geom_point(size = 1.2) +
    ggplot2::scale_colour_manual(values = unname(palette)) +
    ggplot2::scale_y_continuous(labels = percent_labels) +
    ggplot2::labs(
      title = "Yearly returns", x = "Year", y = "Return",
      caption = if (!is.null(hurdle)) "Dashed: the hurdle."
    ) +
    plot_theme()
}

#' @export
plot.estrisk_gainsharing_path <- function(x, ...) draw_plot(x, ...)
