# The law of a count: its figures, simulation, residuals and plot.

# k P(N = k) is the mean times the probability of k - 1 under a law whose size is larger by one.
frequency_distribution <- function(model, ..., exposure = 1, call) {
  check_no_dots(..., call = call)
  check_positive(exposure, scalar = TRUE, call = call)
  mean <- model$parameters[, 1L] * exposure
  size <- 1 / model$parameters[, 2L]
  tail <- function(x, rows, side) {
    stats::pnbinom(x, size[rows], mu = mean[rows], lower.tail = side < 0)
  }
  list(
    mean = mean, variance = mean + mean^2 / size, tail = tail,
    point = function(p, rows, side) {
      stats::qnbinom(p, size[rows], mu = mean[rows], lower.tail = side < 0)
    },
    excess = function(x, rows, side) {
      biased <- mean[rows] * (1 + 1 / size[rows])
      beyond <- stats::pnbinom(x - 1, size[rows] + 1, mu = biased, lower.tail = FALSE)
      mean[rows] * beyond - x * tail(x, rows, 1)
    },
    log_density = function(x, rows) {
      ifelse(x == round(x), stats::dnbinom(round(x), size[rows], mu = mean[rows], log = TRUE), -Inf)
    }
  )
}

#' @export
predict.estrisk_frequency <- function(object, exposure = 1, ...) {
  check_no_dots(...)
  check_not_negative(exposure)
  shape_figure(outer(unname(object$parameters[, 1L]), c(exposure)), paste("exposure", exposure))
}

draw_counts <- function(fit, first, count, seed) {
  periods <- fit$nobs
  means <- rep(fit$parameters[[1L]] * fit$data$exposure, count)
  contagion <- fit$parameters[[2L]]
  if (contagion > 1e-15) {
    means <- means * contagion *
      draw_variates("gamma", length(means), derive_seeds(seed, 1L), 1 / contagion, first * periods)
  }
  matrix(draw_variates("poisson", length(means), seed, means, first * periods), periods)
}

#' @export
simulate.estrisk_frequency <- function(object, nsim = 1, seed = NULL, ...) {
  check_capability(object, "simulate")
  check_no_dots(...)
  check_count(nsim, 1L, max_result_size)
  check_result_size(object$nobs, nsim)
  seed <- resolve_seed(seed)
  structure(draw_counts(object, 0, nsim, seed), seed = seed)
}

#' @export
fitted.estrisk_frequency <- function(object, ...) {
  check_capability(object, "fitted")
  check_no_dots(...)
  object$parameters[[1L]] * object$data$exposure
}

#' @export
residuals.estrisk_frequency <- function(object, ...) {
  mean <- fitted(object, ...)
  (object$data$values - mean) / sqrt(mean + object$parameters[[2L]] * mean^2)
}

frequency_observations <- function(fit) {
  data <- fit$data
  data.frame(
    period = data$periods %||% seq_len(fit$nobs), count = data$values, exposure = data$exposure
  )
}

#' @rawNamespace S3method(ggplot2::autoplot, estrisk_frequency)
autoplot.estrisk_frequency <- function(object, ...) {
  check_capability(object, "plot")
  check_no_dots(...)
  data <- object$data
  mean <- fitted(object)
  end <- function(p) stats::qnbinom(p, size = 1 / object$parameters[[2L]], mu = mean)
  period <- suppressWarnings(as.double(data$periods))
  if (length(period) == 0L || anyNA(period)) period <- seq_along(mean)
  rows <- data.frame(period, mean, count = data$values, lower = end(0.025), upper = end(0.975))
  ggplot2::ggplot(rows, ggplot2::aes(.data$period, .data$mean)) +
    band_layers() +
    ggplot2::geom_point(ggplot2::aes(y = .data$count), size = 1.2) +
    ggplot2::labs(
      title = object$title, x = "Period", y = "Number of losses",
      caption = "Line: fitted mean. Band: central 95% of the fitted law."
    ) +
    plot_theme()
}
