# The figures of any model of one outcome, from the entry `distribution` of its record.
#
# That gives a list for all parameter sets, or for all pairs of a set and one of several outcomes
# with these `labels`, the sets running first. `mean` and `variance` have a number for each, and
# `gain` says if the outcome is a return. Its functions take the `rows` that their first argument
# belongs to, and a `side`, which is 1 for the upper tail and -1 for the lower:
# * `tail(x, rows, side)`: the probability of a value above x, or of one that is at most x;
# * `point(p, rows, side)`: its inverse, if that has a closed form;
# * `excess(x, rows, side)`: the mean of max(side (X - x), 0);
# * `log_density(x, rows)`.
# A law that can only be simulated has none of them. Its record has `draw_outcomes` instead.

#' Figures of a return, a count or another outcome
#'
#' The mean, variance, density, distribution function, quantiles, value at risk and expected
#' shortfall of a model's outcome. Each is a figure for [estimation_risk()].
#'
#' For a return, the loss is minus the return. So `value_at_risk(model, 0.99)` is minus the 1%
#' quantile of the return, and is positive if that return is a loss. The other figures are those of
#' the return itself.
#'
#' | Model | Outcome | Further arguments |
#' |---|---|---|
#' | [return_law()], [asset_model()] | one period's return | |
#' | [hmm_model()] | the return `horizon` periods ahead | `horizon = 1`, `newdata` |
#' | [returns_model()] | each asset's return, or a portfolio's, as normal | `weights` |
#' | [optimal_portfolio()] | its return, as normal | |
#' | [fund_model()] | one year's return under each allocation | `paths`, `seed` |
#' | [fit_frequency()] | the count of one period | `exposure = 1` |
#' | [fit_chain_ladder()] | next year's payments plus the new reserve | `paths`, `seed` |
#' | [company_model()] | the total loss | `paths`, `seed` |
#'
#' A fit has the figures of its model. The figures of [fit_returns()] use only its means and
#' covariances; for historical ones, give [value_at_risk()] the vector of past losses.
#'
#' Where the table names `paths`, the law has no closed form. Its mean and variance are still exact,
#' but the other figures are simulated from 100,000 paths unless you ask for more, and there is no
#' density. The value at risk and expected shortfall of [a chain
#' ladder][value_at_risk.estrisk_chain_ladder], [a company][company_figures] and [a hidden Markov
#' model][predict.estrisk_hmm] have their own pages.
#'
#' @param model,x A model or a fit in the table.
#' @param at Values of the outcome.
#' @param level Levels, such as 0.99.
#' @param ... The further arguments in the table.
#' @inheritParams loss_figures
#' @return A numeric vector, or a matrix with one row for each parameter set. A simulated figure is
#'   a data frame with `estimate` and `mc_se`, its Monte Carlo error.
#' @seealso [loss_figures] for a single loss, and [compound_figures] for a total.
#' @examples
#' law <- return_law("t", mean = 0.005, sd = 0.04, df = 4)
#' quantile(law, 0.01)
#' value_at_risk(law, 0.99)
#' expected_shortfall(law, 0.99)
#'
#' quantile(fit_frequency(c(3, 5, 2, 7, 4, 6)), 0.995)
#' @name outcome_figures
NULL

#' @rdname outcome_figures
#' @export
mean.estrisk_model <- function(x, ...) outcome_moment(x, "mean", ...)

#' @rdname outcome_figures
#' @export
variance.estrisk_model <- function(model, ...) outcome_moment(model, "variance", ...)

#' @rdname outcome_figures
#' @export
density.estrisk_model <- function(x, at, log = FALSE, ...) {
  check_outcome(x, "density")
  check_amounts(at)
  check_flag(log)
  outcome_figure(x, at, "at", ..., exact = function(law, at, rows) {
    (if (log) identity else exp)(ifelse(is.infinite(at), -Inf, law$log_density(at, rows)))
  })
}

#' @rdname outcome_figures
#' @export
cdf.estrisk_model <- function(model, at, lower_tail = TRUE, ...) {
  check_outcome(model, "cdf")
  check_amounts(at)
  check_flag(lower_tail)
  side <- if (lower_tail) -1 else 1
  outcome_figure(model, at, "at", ...,
    exact = function(law, at, rows) {
      ifelse(is.infinite(at), side * at < 0, law$tail(at, rows, side))
    },
    sampled = function(values, at) {
      share <- mean((values <= at) == lower_tail)
      c(share, sqrt(share * (1 - share) / length(values)))
    }
  )
}

#' @rdname outcome_figures
#' @export
quantile.estrisk_model <- function(x, probs, lower_tail = TRUE, ...) {
  check_outcome(x, "quantile")
  check_probabilities(probs)
  check_flag(lower_tail)
  outcome_figure(x, probs, "probability", ...,
    exact = function(law, p, rows) outcome_point(law, p, rows, if (lower_tail) -1 else 1),
    sampled = function(values, p) sampled_risk(values, if (lower_tail) p else 1 - p, FALSE)
  )
}

#' @rdname outcome_figures
#' @export
value_at_risk.estrisk_model <- function(model, level, ...) {
  outcome_risk(model, level, ..., shortfall = FALSE)
}

#' @rdname outcome_figures
#' @export
expected_shortfall.estrisk_model <- function(model, level, ...) {
  outcome_risk(model, level, ..., shortfall = TRUE)
}

check_outcome <- function(model, name, call = caller_env()) {
  family <- family_of(model)
  # Finding the reason is slow, and seldom needed.
  if (is.null(family$distribution) || !is.null(family$draw_outcomes)) {
    check_capability(model, name, call)
  }
}

outcome_moment <- function(model, name, ..., call = caller_env()) {
  check_outcome(model, name, call)
  law <- family_of(model)$distribution(model, ..., call = call)
  labels <- law[["labels"]]
  values <- unname(if (is.function(law[[name]])) law[[name]]() else law[[name]])
  shape_outcomes(
    matrix(values, ncol = max(length(labels), 1L)), labels,
    law[["named"]] %||% (length(labels) > 1L)
  )
}

# The values of several outcomes keep their names under one parameter set too.
shape_outcomes <- function(values, labels, named) {
  if (named && nrow(values) == 1L) {
    stats::setNames(c(values), labels)
  } else {
    shape_figure(values, labels)
  }
}

outcome_risk <- function(model, level, ..., shortfall, call = caller_env()) {
  check_outcome(model, if (shortfall) "expected_shortfall" else "value_at_risk", call)
  check_level(level, call = call)
  exact <- function(law, level, rows) {
    side <- if (isTRUE(law$gain)) -1 else 1
    point <- outcome_point(law, 1 - level, rows, side)
    side * point + if (shortfall) law$excess(point, rows, side) / (1 - level) else 0
  }
  sampled <- function(values, level) {
    sampled_risk(if (isTRUE(attr(values, "gain"))) -values else values, level, shortfall)
  }
  outcome_figure(model, level, "level", ..., exact = exact, sampled = sampled, call = call)
}

outcome_figure <- function(model, arguments, noun, ..., exact, sampled, call = caller_env()) {
  if (!is.null(family_of(model)$draw_outcomes)) {
    return(sampled_figure(model, as.double(arguments), noun, sampled, ..., call = call))
  }
  law <- family_of(model)$distribution(model, ..., call = call)
  count <- length(law$mean)
  check_result_size(count, length(arguments), call)
  values <- rep(as.double(arguments), each = count)
  rows <- rep(seq_len(count), length(arguments))
  values[is.na(law$mean[rows])] <- NaN
  known <- which(!is.na(values))
  if (length(known) > 0L) values[known] <- exact(law, values[known], rows[known])
  outcomes <- max(length(law[["labels"]]), 1L)
  labels <- outcome_labels(law[["labels"]], paste(noun, arguments))
  shape_outcomes(matrix(values, count / outcomes), labels, named = outcomes > 1L)
}

outcome_labels <- function(outcomes, arguments) {
  if (length(outcomes) <= 1L) {
    arguments
  } else if (length(arguments) == 1L) {
    outcomes
  } else {
    paste0(outcomes, ", ", rep(arguments, each = length(outcomes)))
  }
}

# Each tail is inverted on its own side, which keeps the digits of a small probability.
outcome_point <- function(law, p, rows, side) {
  if (!is.null(law[["point"]])) {
    return(law$point(p, rows, side))
  }
  sides <- ifelse(p > 0.5, -side, side)
  goal <- pmin(p, 1 - p)
  gap <- function(x, cells) {
    -sides[cells] * (log(law$tail(x, rows[cells], sides[cells])) - log(pmax(goal[cells], 1e-300)))
  }
  found <- find_roots(gap, law$mean[rows], sqrt(law$variance[rows]))
  ifelse(goal == 0, sides * Inf, found)
}

sampled_figure <- function(model, arguments, noun, read, ..., paths = 1e5, seed = NULL, call) {
  check_no_dots(..., call = call)
  check_count(paths, 100L, max_draws, call = call)
  seed <- resolve_seed(seed, call)
  samples <- family_of(model)$draw_outcomes(model, paths, seed, call)
  cases <- expand.grid(sample = seq_along(samples), argument = arguments)
  found <- mapply(cases$sample, cases$argument, FUN = function(i, at) {
    if (is.na(at)) c(NA, NA) else read(samples[[i]], at)
  })
  lost <- unique(cases$argument[is.na(found[2L, ]) & !is.na(cases$argument)])
  if (length(lost) > 0L) {
    warn(c(
      "Too few paths lie beyond the {noun} {lost} to give an {.field mc_se}.",
      i = "Raise {.arg paths}."
    ), "accuracy")
  }
  table <- c(
    if (length(samples) > 1L) list(outcome = names(samples)[cases$sample]),
    stats::setNames(list(cases$argument), noun), list(estimate = found[1L, ], mc_se = found[2L, ])
  )
  labels <- outcome_labels(names(samples), paste(noun, arguments))
  structure(as_table(list2DF(table)), seed = seed, labels = labels)
}

# The value at risk or the expected shortfall of simulated losses, and its Monte Carlo error.
sampled_risk <- function(losses, level, shortfall) {
  quantile <- quantile_with_error(matrix(losses), level)
  if (!shortfall) {
    return(c(quantile$estimate, quantile$mc_se))
  }
  # To first order, the error in the quantile does not move the shortfall.
  excess <- pmax(losses - quantile$estimate, 0) / (1 - level)
  mc_se <- if (is.na(quantile$mc_se)) NA else stats::sd(excess) / sqrt(length(losses))
  c(quantile$estimate + mean(excess), mc_se)
}

# The law of the return mean + scale Y, from that of a Y of mean 0. `standard` has the functions
# above for the upper tail of side Y, and `log_excess` need only work from 0 up.
scaled_returns <- function(mean, scale, standard, labels = NULL) {
  score <- function(x, rows, side) side * (x - mean[rows]) / scale[rows]
  list(
    mean = mean, variance = scale^2 * standard$variance, gain = TRUE, labels = labels,
    named = !is.null(labels),
    tail = function(x, rows, side) standard$tail(score(x, rows, side), rows, side),
    point = if (!is.null(standard[["point"]])) {
      function(p, rows, side) mean[rows] + side * scale[rows] * standard$point(p, rows, side)
    },
    excess = function(x, rows, side) {
      z <- score(x, rows, side)
      scale[rows] *
        (pmax(-z, 0) + exp(standard$log_excess(abs(z), rows, ifelse(z < 0, -side, side))))
    },
    log_density = function(x, rows) standard$log_density(score(x, rows, 1), rows) - log(scale[rows])
  )
}
