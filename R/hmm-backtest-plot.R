# The plot of a backtest.

#' @rdname backtest_hmm
#' @param type `"scores"` for the running error and earning of each method, or `"prices"` for the
#'   closes and their forecasts. A plot takes at most two million points.
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_backtest)
autoplot.estrisk_backtest <- function(object, type = c("scores", "prices"), ...) {
  check_no_dots(...)
  days <- object$days
  rows <- if (check_choice(type, c("scores", "prices")) == "scores") {
    gain <- object$settings$shares * (days$close - days$previous)
    errors <- lapply(forecast_errors(days), function(x) 100 * cumsum(x) / seq_along(x))
    earnings <- lapply(backtest_holdings(days), function(held) cumsum(gain * held))
    rbind(
      backtest_lines(days$time, errors, "MAPE so far, in per cent"),
      backtest_lines(days$time, earnings, "Earning so far, in currency")
    )
  } else {
    prices <- lapply(list(hmm = days$forecast, naive = days$naive), function(x) {
      days$previous * (1 + x)
    })
    backtest_lines(days$time, c(prices, list(close = days$close)), "Prices, in currency")
  }
  check_plot_size(nrow(rows))
  colours <- stats::setNames(palette, levels(rows$line))
  ggplot2::ggplot(rows, ggplot2::aes(.data$time, .data$value, colour = .data$line)) +
    (if (nrow(days) > 1L) ggplot2::geom_line() else ggplot2::geom_point()) +
    ggplot2::facet_wrap("panel", scales = "free_y") +
    ggplot2::scale_colour_manual(values = colours[levels(droplevels(rows$line))]) +
    period_scale(days$time) +
    ggplot2::scale_y_continuous(labels = amount_labels) +
    ggplot2::labs(title = "Backtest of the similar-day forecast", x = NULL, y = NULL) +
    plot_theme()
}

backtest_lines <- function(time, lines, panel) {
  labels <- c(backtest_labels, close = "close")
  data.frame(
    time = rep(time, length(lines)), value = unlist(lines, use.names = FALSE),
    line = factor(rep(unname(labels[names(lines)]), each = length(time)), labels),
    panel = factor(panel)
  )
}

#' @export
plot.estrisk_backtest <- function(x, ...) draw_plot(x, ...)
