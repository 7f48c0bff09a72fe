# The intervals that can be read from a bootstrap.

interval_titles <- c(
  percentile = "percentile", bias_corrected = "bias-corrected", studentised = "studentised"
)

studentising_step <- 2^-9

# The figure's values, and beside them each refit's first-order standard errors.
with_own_errors <- function(values, moved, at) {
  squares <- lapply(moved, function(parameters) (at(parameters) - values)^2)
  cbind(values, sqrt(Reduce(`+`, squares)) / studentising_step)
}

# `interval` belongs to a figure that names it, or that could take it and is given none of ours.
# The result is the list of arguments to pass on.
figure_interval <- function(figure, interval, given) {
  arguments <- names(formals(figure))
  open <- "..." %in% arguments && !takes_all_draws(figure)
  ours <- is.character(interval) && isTRUE(interval %in% names(interval_titles))
  if (given && ("interval" %in% arguments || (open && !ours))) list(interval = interval)
}

# `named` says whether the user named the method, and `taken` whether the figure took `interval`.
check_interval <- function(interval, fit, method, named, taken = FALSE, call = caller_env()) {
  if (taken) interval <- NULL
  if (method == "bootstrap") {
    offered <- family_of(fit)$bootstrap_intervals(fit)
    check_choice(interval %||% if (named) "percentile" else offered, offered, "interval", call)
  } else if (!is.null(interval)) {
    abort_input("{.arg interval} applies only to {.code method = \"bootstrap\"}.", call = call)
  }
}

# Results of other methods, and those saved by earlier versions, have no `interval`.
has_adjusted_interval <- function(risk) (risk[["interval"]] %||% "percentile") != "percentile"

# Each gives a matrix with a column for each value: the two ends, then their Monte Carlo errors.

bias_corrected_ends <- function(values, estimate, conf) {
  vapply(seq_along(estimate), function(j) {
    drawn <- values[, j, drop = FALSE]
    below <- mean((drawn < estimate[[j]]) + (drawn <= estimate[[j]]), na.rm = TRUE) / 2
    if (!isTRUE(below > 0 && below < 1)) {
      return(rep(NA_real_, 4L))
    }
    bias <- stats::qnorm(below)
    scores <- 2 * bias + stats::qnorm(interval_probabilities(conf))
    levels <- stats::pnorm(scores)
    ends <- lapply(levels, quantile_with_error, values = drawn)
    # The level is itself estimated, from the same draws, and moves by `gain` times `below`.
    gain <- 2 * stats::dnorm(scores) / stats::dnorm(bias)
    own <- levels * (1 - levels)
    shared <- pmin(levels, below) - levels * below
    widening <- sqrt((own + gain^2 * below * (1 - below) - 2 * gain * shared) / own)
    c(vapply(ends, `[[`, 1, "estimate"), widening * vapply(ends, `[[`, 1, "mc_se"))
  }, numeric(4L))
}

# `errors` are the draws' own standard errors, and `se` those of the estimate.
studentised_ends <- function(values, errors, estimate, se, conf) {
  vapply(seq_along(estimate), function(j) {
    pivot <- (values[, j, drop = FALSE] - estimate[[j]]) / errors[, j]
    ends <- lapply(rev(interval_probabilities(conf)), quantile_with_error, values = pivot)
    if (!isTRUE(se[[j]] > 0) || !all(is.finite(vapply(ends, `[[`, 1, "estimate")))) {
      return(rep(NA_real_, 4L))
    }
    c(
      estimate[[j]] - se[[j]] * vapply(ends, `[[`, 1, "estimate"),
      se[[j]] * vapply(ends, `[[`, 1, "mc_se")
    )
  }, numeric(4L))
}

# Puts another interval in the place of the percentiles. A value that has none, as when it moves in
# jumps or all draws fall on one side, keeps them and is listed in `unadjusted`.
adjust_interval <- function(result, se, conf) {
  if (!has_adjusted_interval(result)) {
    return(result)
  }
  estimate <- result$summary$estimate
  ends <- switch(result$interval,
    bias_corrected = bias_corrected_ends(result$values, estimate, conf),
    studentised = studentised_ends(result$values, result$errors, estimate, se, conf)
  )
  result$percentiles <- result$summary[c("lower", "upper")]
  found <- !is.na(ends[1L, ] + ends[2L, ])
  result$summary$lower[found] <- ends[1L, found]
  result$summary$upper[found] <- ends[2L, found]
  result$interval_mc_se <- list(lower = ends[3L, ], upper = ends[4L, ])
  result$unadjusted <- result$summary$figure[!found]
  result
}
