# Plotting a hidden Markov model.

#' Plot a hidden Markov model
#'
#' `autoplot()` returns a ggplot, and `plot()` draws it. A plot takes at most two million points,
#' which for the states are the returns times the states, and at most 100 sequences.
#'
#' @param object An [hmm_model()], or a fit from [fit_hmm()].
#' @param type
#' * `"states"`: the returns, coloured by the likeliest path, above the smoothed probabilities.
#' * `"filtered"`: the same with the filtered probabilities, and coloured by the likeliest state
#'   given the returns so far.
#' * `"forecast"`: the density of the next return, and each state's part of it.
#' * `"residuals"`: a normal quantile plot of a fit's residuals, with a [pointwise 95%
#'   band][autoplot.estrisk_loss].
#'
#'   `NULL` is `"states"`, or `"forecast"` where there are no returns.
#' @inheritParams hmm_states
#' @param ... Must be empty.
#' @return A ggplot.
#' @seealso [hmm_states()] for the numbers.
#' @examples
#' dax <- EuStockMarkets[, "DAX"]
#' plot(fit_hmm(diff(dax) / head(dax, -1)))
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_hmm)
autoplot.estrisk_hmm <- function(object, type = NULL, newdata = NULL, ...) {
  check_no_dots(...)
  fitted <- inherits(object, "estrisk_hmm_fit")
  default <- if (fitted || !is.null(newdata)) "states" else "forecast"
  types <- c("states", "filtered", "forecast", if (fitted && is.null(newdata)) "residuals")
  switch(check_choice(type %||% default, types, "type"),
    states = plot_hmm_states(object, newdata, "smoothed"),
    filtered = plot_hmm_states(object, newdata, "filtered"),
    forecast = plot_hmm_forecast(object, predict(object, newdata = newdata)),
    residuals = {
      check_plot_size(object$nobs)
      normal_qq_plot(residuals(object), "Residual")
    }
  )
}

# Drawing takes time and memory in proportion, and no page can show more.
check_plot_size <- function(points, call = caller_env()) {
  check_limit(points, 2e6, "The number of points to plot", call)
}

# Ticks for an axis that counts periods. Dates keep their own.
period_scale <- function(time) {
  whole <- function(limits) Filter(function(tick) tick == round(tick), round(pretty(limits), 6L))
  if (is.numeric(time)) ggplot2::scale_x_continuous(breaks = whole, labels = amount_labels)
}

hmm_state_labels <- function(model) {
  sprintf("State %d (sd %s)", seq_len(model$states), format_number(model$sd, 2L))
}

hmm_state_scale <- function(labels, aesthetics) {
  # More columns of such labels would run off the page.
  guide <- ggplot2::guide_legend(ncol = if (max(nchar(labels)) > 10L) 3L else 5L, byrow = TRUE)
  if (length(labels) > length(palette)) {
    return(ggplot2::scale_colour_viridis_d(limits = labels, aesthetics = aesthetics, guide = guide))
  }
  colours <- unname(palette[seq_along(labels)])
  ggplot2::scale_colour_manual(
    values = colours, limits = labels, aesthetics = aesthetics, guide = guide
  )
}

plot_hmm_states <- function(model, newdata, kind, call = caller_env()) {
  sizes <- lengths(hmm_data(model, newdata, call)$values)
  check_plot_size(sum(sizes) * model$states, call)
  check_limit(length(sizes), 100, "The number of sequences to plot", call)
  table <- hmm_states(model, newdata)
  labels <- hmm_state_labels(model)
  probabilities <- as.matrix(table[paste0(kind, seq_along(labels))])
  likeliest <- if (kind == "smoothed") table$state else max.col(probabilities, "first")
  panels <- c("Return", paste("Probability,", kind))
  panel <- function(number) factor(panels[[number]], panels)
  returns <- data.frame(
    table[c("sequence", "time", "value")],
    state = factor(labels[likeliest], labels), panel = panel(1L)
  )
  upper <- probabilities %*% upper.tri(diag(length(labels)), diag = TRUE)
  bands <- data.frame(
    sequence = table$sequence, time = table$time,
    upper = c(upper), lower = c(upper - probabilities),
    state = factor(rep(labels, each = nrow(table)), labels), panel = panel(2L)
  )
  columns <- if (nlevels(table$sequence) > 1L) ggplot2::vars(.data$sequence)
  ggplot2::ggplot(mapping = ggplot2::aes(.data$time)) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$time, y = 0, yend = .data$value, colour = .data$state), returns,
      linewidth = 0.35, show.legend = FALSE
    ) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data$state), bands
    ) +
    ggplot2::facet_grid(ggplot2::vars(.data$panel), columns, scales = "free", switch = "y") +
    hmm_state_scale(labels, c("colour", "fill")) +
    period_scale(table$time) +
    ggplot2::labs(x = if (is.numeric(table$time)) "Period", y = NULL) +
    plot_theme() +
    ggplot2::theme(strip.placement = "outside")
}

plot_hmm_forecast <- function(model, mixture) {
  labels <- hmm_state_labels(model)
  grid <- sort(outer(mixture$sd, seq(-4, 4, by = 0.05)) + mixture$mean)
  parts <- vapply(mixture$state, function(i) {
    mixture$weight[[i]] * stats::dnorm(grid, mixture$mean[[i]], mixture$sd[[i]])
  }, grid)
  states <- data.frame(value = grid, density = c(parts), state = rep(labels, each = length(grid)))
  ggplot2::ggplot(states, ggplot2::aes(.data$value, .data$density)) +
    ggplot2::geom_area(
      data = data.frame(value = grid, density = rowSums(parts)), stat = "identity",
      position = "identity", fill = palette[["grey"]], alpha = 0.2
    ) +
    ggplot2::geom_line(ggplot2::aes(colour = .data$state)) +
    hmm_state_scale(labels, "colour") +
    ggplot2::labs(x = "Next return", y = "Density", caption = "Shaded: all states together") +
    plot_theme()
}

#' @rdname compare_hmm
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_hmm_comparison)
autoplot.estrisk_hmm_comparison <- function(object, criterion = c("BIC", "AIC"), ...) {
  check_no_dots(...)
  criterion <- check_choice(criterion, c("BIC", "AIC"))
  needed <- c("end", "states", "status", criterion)
  if (!all(needed %in% names(object)) || all(object$status == hmm_boundaries[["floor"]])) {
    abort_input("The plot needs the columns {.field {needed}}, and a fit that is off the floor.")
  }
  check_plot_size(nrow(object))
  rows <- as.data.frame(object)[order(object$states, object$end), ]
  floored <- rows$status == hmm_boundaries[["floor"]]
  # A line breaks at a fit that is left out.
  rows$stretch <- cumsum(floored | !duplicated(rows$states))
  rows <- rows[!floored, ]
  rows$excess <- rows[[criterion]] - stats::ave(rows[[criterion]], as.double(rows$end), FUN = min)
  counts <- sort(unique(rows$states))
  labels <- paste(counts, ifelse(counts == 1L, "state", "states"))
  rows$label <- factor(labels[match(rows$states, counts)], labels)
  layers <- if (length(unique(rows$end)) == 1L) {
    list(
      ggplot2::geom_point(ggplot2::aes(.data$label), colour = palette[["blue"]], size = 3),
      ggplot2::labs(x = NULL)
    )
  } else {
    joined <- rows$stretch %in% rows$stretch[duplicated(rows$stretch)]
    list(
      ggplot2::aes(.data$end, colour = .data$label, group = .data$stretch),
      if (any(joined)) ggplot2::geom_line(data = rows[joined, ]),
      if (!all(joined)) ggplot2::geom_point(data = rows[!joined, ], size = 0.6),
      hmm_state_scale(labels, "colour"), period_scale(rows$end),
      ggplot2::labs(x = "End of the window")
    )
  }
  ggplot2::ggplot(rows, ggplot2::aes(y = .data$excess)) +
    layers +
    ggplot2::labs(y = paste(criterion, "above the lowest")) +
    plot_theme()
}

#' @export
plot.estrisk_hmm_comparison <- function(x, ...) draw_plot(x, ...)
