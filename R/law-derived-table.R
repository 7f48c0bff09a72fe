# A law of law-derived.R as a table of quantiles, which the kernels of a total can read.
# src/models/law/quantile_table.h describes the table.

# The log odds of the first and the last knot.
table_odds <- c(-16, 24)

# The law with a table for each parameter set. Other laws pass as they are.
kernel_law <- function(law) {
  if (!is_plain(law)) {
    return(law)
  }
  if (law$shift == 0 && law$above <= 0) {
    # Only positive losses pay, and without the others a jump at 0 leaves no corner in the table.
    law$counts[, 1L] <- law$counts[, 1L] * exp(c(evaluate_law(law, "log_survival", 0)))
  }
  law$parameters <- cbind(table_odds[[1L]], law$table_step, quantile_table(law, law$table_step))
  law$code <- code_of("Family", "table")
  law$plain <- NULL
  law
}

# One row for each parameter set: a unit, and then asinh(quantile / unit) at each knot.
quantile_table <- function(law, step) {
  odds <- seq(table_odds[[1L]], table_odds[[2L]], by = step)
  law[c("above", "shift")] <- list(if (law$shift == 0) 0 else -Inf, 0)
  # The far tail would be slow to refine, and is moved to where the rounded probabilities lie.
  law$plain$density <- "none"
  p <- stats::plogis(odds)
  values <- evaluate_law(law, "quantile", log1p(-p))
  unit <- values[, match(1, odds)] - values[, match(-1, odds)]
  unit <- ifelse(unit > 0, unit, pmax(abs(values[, length(odds)]), 1e-300))
  values <- asinh(values / unit)
  slopes <- (values - values[, c(1L, seq_along(odds)[-length(odds)]), drop = FALSE]) / step
  cbind(unit, values + slopes * rep(odds - log(p / (1 - p)), each = nrow(values)))
}

# The longest step at which cubics through the knots follow the first parameter set to a millionth.
table_step_for <- function(law, call) {
  if (law$plain$discrete) {
    abort_input(c(
      "A law of whole numbers cannot be the {.arg severity} of a total.",
      i = "That needs a continuous law or one fixed size. For the counts, use {.fn fit_frequency}."
    ), "undefined", call)
  }
  law$parameters <- law$parameters[1L, , drop = FALSE]
  for (step in 2^-(3:8)) {
    values <- quantile_table(law, step / 2)[1L, -1L]
    middle <- seq(4L, length(values) - 3L, by = 2L)
    cubic <- (9 *
      (values[middle - 1L] + values[middle + 1L]) -
      values[middle - 3L] -
      values[middle + 3L]) /
      16
    error <- mean(abs(cubic - values[middle]))
    if (isTRUE(error < 1e-6)) {
      return(step)
    }
  }
  if (!isTRUE(error < 1e-5)) {
    warn(
      "The severity's quantiles jump, so figures of the total may be off by
      {signif(10 * error, 1)} of their size.", "method"
    )
  }
  step
}
