# Plotting Omega or the Sharpe ratio against the threshold.

#' Plot Omega or the Sharpe ratio against the threshold
#'
#' A sample's ratios at several thresholds are drawn as curves, with pointwise intervals from their
#' standard errors. At one threshold the assets are ranked instead. Omega is on a log scale, on
#' which its intervals are symmetric. Ratios of 0 or `Inf` have no place there, and the caption
#' counts them.
#'
#' A [return_law()] shows its exact Omega, and a fit of one adds that of its data.
#'
#' @param object A result of [omega_ratio()] or [sharpe_ratio()] for a sample, or a law of at most
#'   five parameter sets.
#' @param threshold The thresholds. `NULL` is two scales either side of the mean.
#' @param conf The level of the intervals.
#' @param ... Must be empty.
#' @return A ggplot. `plot()` draws it.
#' @examples
#' returns <- expm1(diff(log(EuStockMarkets)))
#' plot(omega_ratio(returns[, c("SMI", "FTSE")], threshold = seq(-0.01, 0.01, by = 0.001)))
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_ratio)
autoplot.estrisk_ratio <- function(object, conf = 0.95, ...) {
  check_no_dots(...)
  check_level(conf, scalar = TRUE)
  title <- attr(object, "title")
  if (is.null(title) || !all(c("asset", "threshold", "estimate", "se") %in% names(object))) {
    abort_input("{.arg object} has lost columns. Plot the result with all four.")
  }
  rows <- ratio_intervals(object, conf)
  if (nrow(rows) == 0L) abort_input("No ratio can be drawn: each is 0 or infinite.", "undefined")
  hidden <- nrow(object) - nrow(rows)
  caption <- paste0(
    format_percent(conf), " intervals, for independent returns",
    if (hidden > 0L) paste0(". Not shown, being 0 or infinite: ", format_count(hidden))
  )
  drawn <- if (length(unique(object$threshold)) == 1L) ranked_ratios(rows) else ratio_curves(rows)
  drawn + ratio_axis(title) + ggplot2::labs(caption = caption)
}

#' @export
plot.estrisk_ratio <- function(x, ...) draw_plot(x, ...)

#' @rdname autoplot.estrisk_ratio
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_return_law)
autoplot.estrisk_return_law <- function(object, threshold = NULL, conf = 0.95, ...) {
  check_no_dots(...)
  check_level(conf, scalar = TRUE)
  laws <- object$parameters
  check_limit(nrow(laws), length(palette), "The number of parameter sets to plot")
  ends <- range(laws[, 1L] - 2 * laws[, 2L], laws[, 1L] + 2 * laws[, 2L])
  threshold <- threshold %||% seq(ends[[1L]], ends[[2L]], length.out = 101L)
  check_numbers(threshold)
  if (length(threshold) < 2L) abort_input("{.arg threshold} needs 2 values or more for a curve.")
  labels <- make.unique(apply(signif(laws, 3L), 1L, function(law) toString(paste(names(law), law))))
  rows <- data.frame(
    asset = factor(labels, labels), threshold = rep(threshold, each = nrow(laws)),
    estimate = c(omega_ratio(object, threshold)), lower = NA_real_, upper = NA_real_
  )
  history <- object[["data"]]$values
  caption <- NULL
  if (!is.null(history)) {
    rows$asset <- factor("Fitted law")
    # The fit has already given any warning about the units.
    observed <- suppressWarnings(
      omega_ratio(cbind(Sample = history), threshold), "estrisk_warning_per_cent"
    )
    rows <- rbind(rows, ratio_intervals(observed, conf))
    caption <- paste(format_percent(conf), "intervals, for independent returns")
  }
  ratio_curves(rows[is.finite(log(rows$estimate)), ]) +
    ratio_axis("Omega") +
    ggplot2::guides(colour = ggplot2::guide_legend(ncol = 2L, byrow = TRUE)) +
    ggplot2::labs(title = object$title, caption = caption)
}

# The rows that can be drawn, with the ends of their intervals.
ratio_intervals <- function(ratios, conf) {
  reach <- outer(ratios$se, stats::qnorm(interval_probabilities(conf)))
  estimate <- ratios$estimate
  by_logs <- attr(ratios, "title") == "Omega"
  ends <- if (by_logs) estimate * exp(reach / estimate) else estimate + reach
  data.frame(
    asset = factor(ratios$asset, unique(ratios$asset)), threshold = ratios$threshold, estimate,
    lower = ends[, 1L], upper = ends[, 2L]
  )[!is.na(ratios$se), ]
}

# The line marks the ratio at which gains and losses balance.
ratio_axis <- function(title) {
  list(
    ggplot2::geom_hline(
      yintercept = as.double(title == "Omega"), colour = palette[["grey"]], linewidth = 0.3
    ),
    if (title == "Omega") ggplot2::scale_y_log10(breaks = omega_breaks, labels = amount_labels),
    ggplot2::labs(y = title),
    plot_theme()
  )
}

# ggplot2's own ticks leave most of a short log axis bare.
omega_breaks <- function(limits) {
  ends <- pmin(pmax(log10(limits), -300), 300)
  if (diff(ends) < 0.7) {
    return(pretty(limits))
  }
  powers <- 10^unique(round(pretty(ends + c(-0.5, 0.5))))
  if (diff(ends) < 2.5) c(outer(c(1, 2, 5), 10^(floor(ends[[1L]]) + 0:3))) else powers
}

ranked_ratios <- function(rows) {
  rows$asset <- stats::reorder(rows$asset, rows$estimate)
  ggplot2::ggplot(rows, ggplot2::aes(.data$asset, .data$estimate)) +
    ggplot2::geom_pointrange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      colour = palette[["blue"]], size = 0.25
    ) +
    ggplot2::coord_flip() +
    ggplot2::labs(x = NULL, subtitle = paste("Threshold", percent_labels(rows$threshold[[1L]])))
}

# More assets than colours get a panel each.
ratio_curves <- function(rows) {
  count <- nlevels(rows$asset)
  panels <- count > length(palette)
  colours <- unname(palette)[if (panels) rep(1L, count) else seq_len(count)]
  names(colours) <- levels(rows$asset)
  lines <- ggplot2::aes(colour = .data$asset)
  ggplot2::ggplot(rows, ggplot2::aes(.data$threshold, .data$estimate)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data$asset),
      rows[!is.na(rows$lower), ],
      alpha = 0.15, show.legend = FALSE
    ) +
    ggplot2::geom_line(lines, show.legend = !panels && count > 1L) +
    ggplot2::scale_discrete_manual(c("colour", "fill"), values = colours) +
    ggplot2::scale_x_continuous(labels = percent_labels, n.breaks = if (panels) 3L) +
    ggplot2::labs(x = "Threshold") +
    if (panels) ggplot2::facet_wrap(ggplot2::vars(.data$asset))
}
