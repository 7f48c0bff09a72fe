# Simulating and plotting a compound loss.

#' Simulate and plot a compound loss
#'
#' `simulate()` draws totals, payment by payment. A fit too gives totals. `plot()` shows the
#' probability of exceeding each amount, down to 1 in 10,000, or the density.
#'
#' @param object A result of [compound_model()], with one parameter set.
#' @param nsim The number of totals. One call draws at most 100 billion payments, and at most 10
#'   million a total on average.
#' @param type What to plot. The density leaves out atoms, such as that of no loss at all.
#' @param ... Must be empty.
#' @inheritParams estimation_risk
#' @return A vector with the attribute `seed`, or a ggplot.
#' @examples
#' model <- compound_model(10, loss_model("lognormal", 0, 1), limit = 5)
#' value_at_risk(simulate(model, 1e5, seed = 1), 0.99)
#' value_at_risk(model, 0.99)
#' plot(model)
#' @export
simulate.estrisk_compound <- function(object, nsim = 1, seed = NULL, ...) {
  check_no_dots(...)
  check_compound(object)
  check_count(nsim, 1L, max_result_size)
  law <- compound_law(object)
  check_payments(law, nsim)
  seed <- resolve_seed(seed)
  totals <- simulate_compound_cpp(kernel_law(law), nsim, seed, engine_settings("Simulating"))
  attr(totals, "seed") <- seed
  totals
}

check_payments <- function(law, paths, call = caller_env()) {
  count <- c(claim_moments(law, 0L))
  if (count == Inf) {
    abort_input(c(
      "This model has infinitely many tiny losses, which cannot be drawn one by one.",
      i = "Leave them out with {.arg above} in {.fn compound_model}."
    ), "undefined", call)
  }
  check_limit(count * max(1, law$counts[[2L]]), 1e7, "The number of payments in a total", call)
  check_limit(count * paths, 1e11, "The number of payments to draw", call)
}

#' @rdname simulate.estrisk_compound
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_compound)
autoplot.estrisk_compound <- function(object, type = c("survival", "density"), ...) {
  check_no_dots(...)
  check_compound(object)
  type <- check_choice(type, c("survival", "density"))
  ends <- quantile(object, c(0.001, if (type == "density") 0.995 else 0.9999))
  if (!isTRUE(ends[[1L]] < ends[[2L]])) {
    abort_input("The total is nearly always {ends[[1]]}, which leaves no curve.", "undefined")
  }
  total <- ends[[1L]] + diff(ends) * midpoints(400L)
  # A point beside a jump may be missing.
  object$is_draw <- TRUE
  y <- if (type == "density") density(object, total) else cdf(object, total, lower_tail = FALSE)
  ggplot2::ggplot(data.frame(total, y), ggplot2::aes(.data$total, .data$y)) +
    ggplot2::geom_line(colour = palette[["blue"]], linewidth = 0.8, na.rm = TRUE) +
    ggplot2::scale_x_continuous(labels = amount_labels) +
    (if (type == "survival") ggplot2::scale_y_log10(labels = percent_labels)) +
    ggplot2::labs(
      title = object$title, x = "Total loss",
      y = if (type == "density") "Density" else "Probability of exceeding"
    ) +
    plot_theme()
}
