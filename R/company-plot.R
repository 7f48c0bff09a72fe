# Plotting an allocation.

#' Plot an allocation
#'
#' @param object A result of [allocate_capital()].
#' @param type
#' * `"capital"`: each risk's standalone and allocated capital, both net of its mean, with two Monte
#'   Carlo errors on either side.
#' * `"levels"` and `"ess"`, for the SMC estimator: the threshold or the effective sample size of
#'   each stage, over the runs.
#' @param ... Must be empty.
#' @return A ggplot. `plot()` takes the same arguments, draws it and returns it invisibly.
#' @examples
#' company <- company_model(sst_company$parts[c("PY1", "PY2", "CYl2")])
#' capital <- allocate_capital(company, estimator = "smc", seed = 1)
#' plot(capital)
#' plot(capital, type = "levels")
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_allocation)
autoplot.estrisk_allocation <- function(object, type = c("capital", "levels", "ess"), ...) {
  check_no_dots(...)
  type <- check_choice(type, c("capital", "levels", "ess"))
  if (!is_whole_allocation(object)) abort_input("A plot needs the whole allocation.")
  plot <- if (type == "capital") capital_plot(object) else stages_plot(attr(object, "stages"), type)
  plot + ggplot2::labs(subtitle = allocation_method(object)) + plot_theme()
}

#' @export
plot.estrisk_allocation <- function(x, ...) draw_plot(x, ...)

capital_plot <- function(allocation) {
  rows <- as.data.frame(allocation)[-nrow(allocation), ]
  rows$risk <- factor(rows$risk, rev(rows$risk))
  ggplot2::ggplot(rows, ggplot2::aes(y = .data$risk)) +
    ggplot2::geom_col(
      ggplot2::aes(.data$standalone - .data$mean, fill = "Standalone"), width = 0.8
    ) +
    ggplot2::geom_col(ggplot2::aes(.data$scr, fill = "Allocated"), width = 0.5) +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$scr - 2 * .data$mc_se, xmax = .data$scr + 2 * .data$mc_se)
    ) +
    ggplot2::scale_fill_manual(values = c(Standalone = "grey80", Allocated = palette[["blue"]])) +
    ggplot2::scale_x_continuous(labels = amount_labels) +
    ggplot2::labs(
      title = paste("Capital at", format_percent(attr(allocation, "level"), 8L)),
      x = "Expected shortfall less the mean", y = NULL
    )
}

stages_plot <- function(stages, type, call = caller_env()) {
  if (is.null(stages)) abort_input("Only the SMC estimator has stages to plot.", call = call)
  labels <- format_percent(1 - tapply(stages$level, stages$stage, stats::median), 2L)
  stages$y <- stages[[if (type == "ess") "ess" else "threshold"]]
  ggplot2::ggplot(stages, ggplot2::aes(factor(.data$stage), .data$y)) +
    ggplot2::geom_boxplot(colour = palette[["blue"]], width = 0.5, outlier.size = 0.8) +
    ggplot2::scale_x_discrete(
      labels = unname(labels), guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::scale_y_continuous(labels = amount_labels, limits = if (type == "ess") c(0, NA)) +
    ggplot2::labs(
      title = "Stages of the sampler, over its runs", x = "Tail probability of the stage",
      y = if (type == "ess") "Effective sample size" else "Threshold of the total loss"
    )
}

#' @rawNamespace S3method(ggplot2::autoplot, estrisk_company)
autoplot.estrisk_company <- function(object, ...) {
  check_no_dots(...)
  labels <- rownames(object$copula)
  cells <- expand.grid(x = factor(labels, labels), y = factor(labels, rev(labels)))
  cells$correlation <- c(object$copula)
  ggplot2::ggplot(cells, ggplot2::aes(.data$x, .data$y, fill = .data$correlation)) +
    ggplot2::geom_tile() +
    ggplot2::scale_fill_gradient2(
      low = palette[["orange"]], high = palette[["blue"]], limits = c(-1, 1)
    ) +
    ggplot2::guides(x = ggplot2::guide_axis(angle = 90)) +
    ggplot2::labs(title = "Correlations of the copula", x = NULL, y = NULL) +
    plot_theme()
}
