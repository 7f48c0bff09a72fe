# Plotting a chain ladder.

#' Plot a chain ladder
#'
#' * `"development"`: each origin's cumulative amounts, and their projection.
#' * `"posterior"`: the density of \eqn{\sigma_j}, with its estimate, and with a histogram of any
#'   Metropolis-Hastings draws.
#' * `"qq"`: quantiles of the simulated one-year result against those of its lognormal match, from
#'   0.1% to 99.9%. A pointwise 95% band shows how far the simulation alone would move a point.
#'
#' @param object A result of [fit_chain_ladder()].
#' @param type What to plot.
#' @param steps For `"posterior"`, the positions of the steps. `NULL` is up to nine uncertain ones,
#'   evenly spread.
#' @param paths,seed For `"qq"`, the number of simulations and their seed.
#' @param ... Must be empty.
#' @return A ggplot. `plot()` draws it.
#' @examples
#' fit <- fit_chain_ladder(triangles$GenIns)
#' plot(fit)
#' plot(fit, type = "posterior", steps = c(1, 5, 9))
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_chain_ladder)
autoplot.estrisk_chain_ladder <- function(object, type = c("development", "posterior", "qq"),
                                          steps = NULL, paths = 1e5, seed = 1, ...) {
  check_no_dots(...)
  call <- environment()
  type <- check_choice(type, c("development", "posterior", "qq"))
  if (!is.null(steps)) check_numbers(steps)
  check_count(paths, 1000L, max_draws)
  if (!is.null(seed)) resolve_seed(seed)
  switch(type,
    development = development_plot(object),
    posterior = sigma_plot(object, steps, call),
    qq = one_year_plot(object, paths, seed, call)
  )
}

development_plot <- function(model) {
  cells <- model$triangle
  projected <- replace(cells * NA, latest_places(cells, model$ages), model$latest)
  for (j in seq_along(model$steps$factor)) {
    open <- model$ages <= j
    projected[open, j + 1L] <- projected[open, j] * model$steps$factor[[j]]
  }
  rows_of <- function(amounts, kind) {
    stats::na.omit(data.frame(origin = c(row(cells)), age = c(col(cells)), y = c(amounts), kind))
  }
  observed <- rows_of(cells, "Observed")
  spread <- function(count, most) seq(1L, count, by = ceiling(count / most))
  ages <- spread(ncol(cells), 12L)
  origins <- spread(nrow(cells), 4L)
  rows <- rbind(observed, rows_of(projected, "Projected"))
  ggplot2::ggplot(rows, ggplot2::aes(.data$age, .data$y, colour = .data$origin)) +
    ggplot2::geom_line(
      ggplot2::aes(group = interaction(.data$origin, .data$kind), linetype = .data$kind)
    ) +
    ggplot2::geom_point(data = observed, size = 1) +
    ggplot2::scale_colour_viridis_c(
      end = 0.85, breaks = origins, labels = rownames(cells)[origins]
    ) +
    ggplot2::scale_x_continuous(breaks = ages, labels = colnames(cells)[ages]) +
    ggplot2::scale_y_continuous(labels = amount_labels) +
    ggplot2::labs(
      title = "Development by origin", x = "Development period", y = "Cumulative amount",
      caption = "Colour: the origin."
    ) +
    plot_theme()
}

plotted_steps <- function(model, steps, call) {
  uncertain <- which(model$steps$sigma > 0)
  if (length(model$prior_bound) == 0L || length(uncertain) == 0L) {
    abort_input("Every sigma of this fit is fixed, so it has no posterior.", "undefined", call)
  }
  if (is.null(steps)) {
    return(uncertain[unique(round(seq(1L, length(uncertain), length.out = 9L)))])
  }
  check_each(steps, steps %in% uncertain, "the position of an uncertain step", call = call)
  unique(steps)
}

sigma_plot <- function(model, steps, call) {
  steps <- plotted_steps(model, steps, call)
  labels <- paste("Step", step_labels(model)[steps])
  panels <- factor(labels, unique(labels))
  estimates <- data.frame(panel = panels, sigma = model$steps$sigma[steps])
  ends <- sigma_quantiles_cpp(model$triangle, model$prior_bound, c(1e-4, 1 - 1e-4))
  curves <- do.call(rbind, lapply(seq_along(steps), function(i) {
    j <- steps[[i]]
    width <- diff(ends[, j])
    sigma <- ends[1L, j] + width * midpoints(300L)
    logs <- sigma_log_posterior_cpp(model$triangle[, j + 0:1], sigma)
    height <- exp(logs - max(logs))
    data.frame(panel = panels[[i]], sigma, density = height / (width * mean(height)))
  }))
  draws <- model[["chains"]]$sigma
  histogram <- if (!is.null(draws)) {
    ggplot2::geom_histogram(
      ggplot2::aes(y = ggplot2::after_stat(density)),
      data.frame(panel = rep(panels, each = nrow(draws)), sigma = c(draws[, steps])),
      bins = 25L, fill = palette[["grey"]], alpha = 0.3
    )
  }
  ggplot2::ggplot(curves, ggplot2::aes(.data$sigma, .data$density)) +
    histogram +
    ggplot2::geom_line(colour = palette[["blue"]], linewidth = 0.8) +
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$sigma), estimates,
      colour = palette[["orange"]], linetype = "dashed"
    ) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::facet_wrap("panel", scales = "free") +
    ggplot2::scale_y_continuous(breaks = NULL) +
    ggplot2::labs(
      title = "Posterior of sigma", x = "Sigma", y = "Density",
      caption = paste("Dashed: the estimate.", describe_prior(model))
    ) +
    plot_theme()
}

one_year_plot <- function(model, paths, seed, call) {
  law <- lognormal_match(model, call)
  z <- stats::qnorm(0.999) * seq(-1, 1, length.out = 81L)
  outcomes <- draw_one_year(model, paths, resolve_seed(seed, call), call)
  lognormal <- function(z) law$mean * exp(law$sdlog * z - law$sdlog^2 / 2)
  band <- order_band(
    lognormal(z), function(p) lognormal(stats::qnorm(p)), 1 + (paths - 1) * stats::pnorm(z), paths
  )
  qq_plot(
    lognormal(z), stats::quantile(outcomes, stats::pnorm(z), names = FALSE), band,
    "Lognormal quantile", "Simulated quantile"
  ) +
    ggplot2::scale_x_continuous(labels = amount_labels) +
    ggplot2::scale_y_continuous(labels = amount_labels) +
    ggplot2::labs(
      title = "Next year's payments plus the new reserve",
      caption = paste0(
        "Levels: 0.1% to 99.9%. Dashed: equal quantiles.\nBand: where each point falls 95% of the ",
        "time if the result is lognormal (pointwise)."
      )
    )
}
