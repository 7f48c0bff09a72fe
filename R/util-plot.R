# What all plots share.

# From Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
palette <- c(
  blue = "#0072B2", orange = "#D55E00", green = "#009E73", purple = "#CC79A7", grey = "#555555"
)

plot_theme <- function() {
  ggplot2::theme_minimal(base_size = 11) +
    ggplot2::theme(
      legend.position = "bottom", legend.title = ggplot2::element_blank(),
      legend.key.width = ggplot2::unit(2, "lines"), legend.margin = ggplot2::margin(),
      panel.grid.minor = ggplot2::element_blank(), plot.title.position = "plot",
      plot.background = ggplot2::element_rect(fill = "white", colour = NA),
      plot.caption = ggplot2::element_text(colour = palette[["grey"]]),
      panel.spacing = ggplot2::unit(1.5, "lines"), plot.margin = ggplot2::margin(6, 14, 6, 6)
    )
}

#' The look of the package's plots
#'
#' Gives a ggplot of your own the package's theme and its colours, which readers with any common
#' colour blindness can tell apart. Colour and fill must be discrete, with at most five values.
#'
#' @return A list of a theme and two scales, to add to a ggplot.
#' @references Okabe, M. and Ito, K. (2008). Color universal design: how to make figures and
#'   presentations that are friendly to colorblind people.
#' @examples
#' ggplot2::ggplot(port_pirie, ggplot2::aes(year, level)) +
#'   ggplot2::geom_point(ggplot2::aes(colour = "Annual maximum")) +
#'   theme_estrisk()
#' @export
theme_estrisk <- function() {
  list(
    plot_theme(), ggplot2::scale_colour_manual(values = unname(palette)),
    ggplot2::scale_fill_manual(values = unname(palette))
  )
}

percent_labels <- function(x) ifelse(is.na(x), NA, format_percent(x, 6L))

# plot() draws what autoplot() returns.
draw_plot <- function(x, ...) invisible(print(autoplot(x, ...)))

#' @export
plot.estrisk_model <- function(x, ...) draw_plot(x, ...)

amount_labels <- function(x) {
  format_plain(x, big.mark = ",", scientific = 9L, trim = TRUE, drop0trailing = TRUE)
}

# A line with a band from the columns `lower` and `upper`, which breaks where they are missing.
band_layers <- function(linetype = "solid") {
  stretches <- function(rows) cbind(rows, stretch = cumsum(is.na(rows$lower)))[!is.na(rows$lower), ]
  list(
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper, group = .data$stretch), stretches,
      fill = palette[["blue"]], alpha = 0.15
    ),
    ggplot2::geom_line(colour = palette[["blue"]], linetype = linetype)
  )
}

# The i-th smallest of `size` uniform values has the law beta(i, size + 1 - i), and `quantile` takes
# its central 95% to the scale of the plot. A smooth band needs few ranks, most in the tails.
order_band <- function(expected, quantile, rank = seq_along(expected), size = length(expected)) {
  count <- length(expected)
  kept <- seq_len(count)
  if (count > 500L) {
    ends <- round(exp(seq(0, log(count / 2), length.out = 250L)))
    kept <- sort(unique(c(ends, count + 1 - ends)))
  }
  rank <- rank[kept]
  end <- function(probability) quantile(stats::qbeta(probability, rank, size + 1 - rank))
  data.frame(rank, expected = expected[kept], lower = end(0.025), upper = end(0.975))
}

order_band_caption <- paste0(
  "Band: where each point falls 95% of the time if the model is right.\n",
  "It is pointwise, and takes the parameters as known."
)

# `band` comes from order_band(). In a heavy tail it reaches far beyond the points, so the view is
# set by those. With `flipped`, it is the band of the horizontal values.
qq_plot <- function(expected, observed, band, x, y, flipped = FALSE) {
  view <- range(expected, observed, finite = TRUE)
  ribbon <- if (flipped) {
    ggplot2::aes(y = .data$expected, xmin = .data$lower, xmax = .data$upper)
  } else {
    ggplot2::aes(x = .data$expected, ymin = .data$lower, ymax = .data$upper)
  }
  ggplot2::ggplot(data.frame(expected, observed), ggplot2::aes(.data$expected, .data$observed)) +
    ggplot2::geom_abline(colour = palette[["grey"]], linetype = "dashed") +
    ggplot2::geom_point(colour = palette[["blue"]], size = 1.2) +
    ggplot2::geom_ribbon(
      ribbon, band, fill = palette[["blue"]], alpha = 0.15, inherit.aes = FALSE
    ) +
    ggplot2::coord_cartesian(ylim = view) +
    ggplot2::labs(x = x, y = y, caption = order_band_caption) +
    plot_theme()
}

normal_qq_plot <- function(residuals, y) {
  observed <- sort(residuals)
  expected <- stats::qnorm(stats::ppoints(length(observed)))
  qq_plot(expected, observed, order_band(expected, stats::qnorm), "Normal quantile", y)
}
