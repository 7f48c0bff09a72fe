# What estimation_risk() says of draws that have no figure, or that disagree with first order.

warn_of_undefined <- function(risk) {
  if (any(risk$undefined > 0)) {
    warn(c(
      "The figure does not exist for {format_percent(max(risk$undefined))} of the draws.",
      i = "The summary describes the others. {.fn as.matrix} has them all."
    ), "undefined")
  }
  if (!all(is.finite(risk$summary$bias)) && any(is.infinite(risk$values))) {
    warn(c(
      "The figure is infinite for {format_percent(max(colMeans(is.infinite(risk$values))))} of the
        draws.",
      i = "Its quantiles hold, but it has no finite bias or standard error."
    ), "infinite")
  }
}

# The values whose simulated and first-order answers are far apart.
disagreeing <- function(risk) {
  if (NROW(risk$values) < 100L) {
    return(character())
  }
  table <- risk$summary
  if (has_adjusted_interval(risk)) table[c("lower", "upper")] <- risk$percentiles
  se <- risk$first_order_se
  # Room for rounding, and for about three Monte Carlo errors of the mean.
  slack <- 1e-9 * abs(table$estimate) + 3 * se / sqrt(nrow(risk$values))
  half_width <- stats::qnorm((1 + risk$conf) / 2) * se
  shift <- pmax(
    abs(table$lower - table$estimate + half_width), abs(table$upper - table$estimate - half_width)
  )
  off_centre <- abs(risk$median - table$estimate) > stats::qnorm(0.75) * se + slack
  off_scale <- table$se > 2 * se + slack | table$se < se / 2 - slack
  table$figure[which(off_centre | off_scale | shift > 2 * se + 3 * slack)]
}

warn_of_disagreement <- function(risk) {
  if (length(disagreeing(risk)) > 0L) {
    warn(c(
      "The simulated and first-order answers for {.val {disagreeing(risk)}} disagree badly.",
      i = "Rely on quantiles, not on the standard error. See {.code ?estimation_risk}."
    ), "disagreement")
  }
}
