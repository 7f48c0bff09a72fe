# The plot of a profile likelihood.

#' @rdname autoplot.estrisk_risk
#' @section Profile likelihoods:
#' For a result of `method = "profile"`, `type = "density"` draws the profile log-likelihood, beside
#' the parabola of the first-order approximation. `profile(fitted)` is that result for a fit's
#' parameters.
#' @param fitted A fit that has the method `"profile"`.
#' @export
profile.estrisk_fit <- function(fitted, ...) estimation_risk(fitted, coef, ..., method = "profile")

profile_plot <- function(risk) {
  table <- risk$summary
  table$figure <- factor(table$figure, table$figure)
  reach <- stats::qnorm((1 + risk$conf) / 2)
  score <- reach * c(-6:-1, 1:6) / 5
  ends <- profile_again(risk, score)
  centre <- profile_again(risk, 0)
  curves <- do.call(rbind, lapply(seq_len(nrow(table)), function(j) {
    profile_curves(c(ends[, j], centre[[j]]), c(score, 0), table[j, ])
  }))
  ggplot2::ggplot(curves) +
    risk_layers(table, "Profile") +
    ggplot2::geom_hline(
      yintercept = -reach^2 / 2, colour = palette[["grey"]], linetype = "dotted"
    ) +
    ggplot2::scale_x_continuous(labels = amount_labels) +
    risk_labels(risk, risk_axis(risk), "Relative log-likelihood")
}

# The figure is a monotone function of the score, which a spline fills in.
profile_curves <- function(values, score, row) {
  known <- is.finite(values)
  curves <- data.frame(curve = character(), x = numeric(), y = numeric())
  if (sum(known) > 1L) {
    grid <- seq(min(score[known]), max(score[known]), length.out = 200L)
    x <- stats::splinefun(score[known], values[known], method = "monoH.FC")(grid)
    curves <- data.frame(curve = "Profile", x = x, y = -grid^2 / 2)
  }
  if (isTRUE(row$se > 0)) {
    grid <- seq(min(score), max(score), length.out = 200L)
    x <- row$estimate + row$se * grid
    curves <- rbind(curves, data.frame(curve = "First order", x = x, y = -grid^2 / 2))
  }
  curves$figure <- rep(row$figure, nrow(curves))
  curves
}
