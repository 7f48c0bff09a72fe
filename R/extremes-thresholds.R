# Diagnostics for the choice of a threshold.

#' Diagnostics for the choice of a threshold
#'
#' If the excesses over some threshold are generalised Pareto, then above it the mean and the median
#' excess are linear in the threshold, and the shape and the modified scale,
#' `scale - shape * threshold`, are constant. Choose the lowest threshold from which that holds
#' within the intervals. With a scale \eqn{\sigma} at \eqn{u} and a shape \eqn{\xi < 1}, the mean
#' excess over a higher threshold \eqn{v} is \eqn{(\sigma + \xi (v - u)) / (1 - \xi)}.
#'
#' The intervals are normal ones for the mean excess and the parameters, and distribution-free for
#' the median. The mean's is too narrow when the shape is 0.5 or more. Fits on or near the boundary
#' are kept with their `status`, and have no interval.
#'
#' @param x Losses.
#' @param thresholds Up to 1,000 thresholds, each with at least three excesses. The default is up to
#'   50 losses, from the median to where ten excesses remain, evenly spaced in the log of that
#'   count.
#' @param conf The level of the intervals.
#' @return A data frame with one row for each `threshold` and `diagnostic`: the number of
#'   `excesses`, the `estimate`, `lower` and `upper`, and the fit's `status`. `plot()` and
#'   `autoplot()` draw it.
#' @inherit fit_pot references
#' @examples
#' plot(threshold_diagnostics(danish_fire$loss))
#' @export
threshold_diagnostics <- function(x, thresholds = NULL, conf = 0.95) {
  x <- sort(check_losses(x))
  check_level(conf, scalar = TRUE)
  thresholds <- thresholds %||% default_thresholds(x)
  check_numbers(thresholds)
  check_limit(length(thresholds), 1000L, "The number of thresholds")
  excesses <- length(x) - findInterval(thresholds, x)
  check_each(thresholds, excesses >= 3L, "below at least three losses")
  rows <- lapply(order(thresholds), function(i) {
    diagnose_threshold(utils::tail(x, excesses[[i]]), thresholds[[i]], conf)
  })
  structure(
    do.call(rbind, rows),
    format = format_version, conf = conf, class = table_class("estrisk_thresholds")
  )
}

default_thresholds <- function(sorted, call = caller_env()) {
  size <- length(sorted)
  counts <- if (size > 20L) round(exp(seq(log(size %/% 2L), log(10), length.out = 50L)))
  thresholds <- unique(sorted[size - counts])
  thresholds <- thresholds[size - findInterval(thresholds, sorted) >= 3L]
  if (length(thresholds) < 2L) {
    abort_input("{.arg x} has too few distinct losses to choose {.arg thresholds}.", "fit", call)
  }
  thresholds
}

diagnose_threshold <- function(sorted, threshold, conf) {
  count <- length(sorted)
  z <- stats::qnorm(interval_probabilities(conf))
  # In this unit no variance overflows or underflows.
  unit <- stats::median(sorted) - threshold
  excess <- (sorted - threshold) / unit
  fit <- suppressWarnings(fit_pot(excess, 0), classes = "estrisk_warning_boundary")
  combination <- function(weights) {
    se <- sqrt(sum(weights * (vcov(fit) %*% weights)))
    sum(weights * coef(fit)) + c(0, z * se)
  }
  rank <- stats::qbinom((1 - conf) / 2, count, 0.5)
  around_median <- if (rank > 0) sorted[c(rank, count + 1 - rank)] else c(NA, NA)
  values <- rbind(
    "mean excess" = unit * (mean(excess) + c(0, z * stats::sd(excess) / sqrt(count))),
    "median excess" = c(stats::median(sorted), around_median) - threshold,
    "shape" = combination(c(0, 1)), "modified scale" = unit * combination(c(1, -threshold / unit))
  )
  data.frame(
    threshold,
    diagnostic = rownames(values), excesses = count, estimate = values[, 1L], lower = values[, 2L],
    upper = values[, 3L], status = fit$status, row.names = NULL
  )
}

#' @rawNamespace S3method(ggplot2::autoplot, estrisk_thresholds)
autoplot.estrisk_thresholds <- function(object, ...) {
  check_no_dots(...)
  table <- as.data.frame(object)
  table$diagnostic <- factor(table$diagnostic, unique(table$diagnostic))
  table <- table[order(table$diagnostic), ]
  fitted <- table$diagnostic %in% c("shape", "modified scale")
  irregular <- table[fitted & table$status != "regular", ]
  ggplot2::ggplot(table, ggplot2::aes(.data$threshold, .data$estimate)) +
    band_layers() +
    ggplot2::geom_point(data = irregular, colour = palette[["orange"]], shape = 4L) +
    ggplot2::facet_wrap("diagnostic", scales = "free_y") +
    ggplot2::labs(x = "Threshold", y = NULL, caption = paste0(
      "Bands: ", format_percent(attr(object, "conf"), 6L), " intervals.",
      if (nrow(irregular) > 0L) " Crosses: boundary or non-regular fits."
    )) +
    plot_theme()
}

#' @export
plot.estrisk_thresholds <- function(x, ...) draw_plot(x, ...)
