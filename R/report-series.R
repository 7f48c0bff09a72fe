# The tables and plots that the studies share.

series_table <- function(values, title, latest = FALSE) {
  shown <- c(
    Lowest = min(values), Median = stats::median(values), Mean = mean(values),
    Highest = max(values),
    if (latest) c(Latest = values[[length(values)]])
  )
  table_block(c(list(" " = title), as.list(stats::setNames(rounded_text(shown), names(shown)))))
}

# A line, or with `spikes` a stroke for each value. Without dates, the values are numbered.
series_plot <- function(dates, values, title, labels, spikes = FALSE) {
  rows <- data.frame(x = dates %||% seq_along(values), y = values)
  rows <- rows[!is.na(rows$x), ]
  # A page cannot show more strokes than the highest and lowest of each narrow strip.
  if (nrow(rows) > 20000L) {
    strip <- cut(as.double(rows$x), 2000L, labels = FALSE)
    ranked <- order(strip, rows$y)
    rows <- rows[ranked[!duplicated(strip[ranked]) | !duplicated(strip[ranked], fromLast = TRUE)], ]
  }
  layer <- if (spikes) {
    ggplot2::geom_linerange(ggplot2::aes(ymin = 0, ymax = .data$y), colour = palette[["blue"]])
  } else {
    ggplot2::geom_line(colour = palette[["blue"]])
  }
  ggplot2::ggplot(rows, ggplot2::aes(.data$x, .data$y)) +
    layer +
    ggplot2::scale_y_continuous(labels = labels) +
    ggplot2::labs(x = if (is.null(dates)) "Position in the file", y = title) +
    plot_theme()
}

# `rows` has `x`, `y` and a `panel`, and `lines` the `slope` that each panel should follow.
residual_panels <- function(rows, lines) {
  ggplot2::ggplot(rows, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_abline(
      ggplot2::aes(intercept = 0, slope = .data$slope), lines,
      colour = palette[["grey"]], linetype = "dashed"
    ) +
    ggplot2::geom_point(colour = palette[["blue"]], size = 1, alpha = 0.7) +
    ggplot2::facet_wrap("panel", scales = "free_x", nrow = 1L) +
    ggplot2::labs(x = NULL, y = "Residual") +
    plot_theme()
}

in_currency <- function(title, currency) paste(c(title, currency), collapse = ", in ")
