# The probability of overestimating a value at risk.

#' The probability of overestimating a value at risk
#'
#' Yu and Brazauskas's \eqn{H(c)}: the probability that an estimate from losses recorded above a
#' threshold exceeds `factor` times the true value at risk \eqn{q} of all losses,
#' \deqn{H(c) = P(\hat q > c q).}
#'
#' `overestimation_probability()` has formulas for `n` recorded losses. The empirical estimate is an
#' order statistic, so for any law its exact \eqn{H} is binomial. The other approaches need an
#' exponential law, whose mean excess is gamma. The `"asymptotic"` estimator is the paper's normal
#' approximation, which is poor for the empirical estimate at high levels.
#'
#' `overestimation_study()` is a [simulation_study()] of any compiled family. Each run draws
#' `losses` losses, records those above the threshold, and fits the true family to them. Fits on an
#' edge are kept. Runs with too few recorded losses have no estimate, and a warning gives their
#' share.
#'
#' @param model The true law of all losses: a [loss_model()] with one parameter set.
#' @param level,factor The levels of the value at risk and the factors \eqn{c}, recycled together.
#' @param n The number of recorded losses.
#' @param threshold The recording threshold.
#' @param approach `"empirical"` or an approach of [fit_severity()]. A study takes several of the
#'   latter, on the same samples.
#' @param estimator `"exact"` or `"asymptotic"`.
#' @return `overestimation_probability()` gives a numeric vector. `overestimation_study()` gives a
#'   data frame of `approach`, `level`, `factor`, `estimate` and `mc_se`. Its attribute `boundary`
#'   holds the share of fits on each edge by approach, and `seed` the seed.
#' @inherit fit_severity references
#' @examples
#' truth <- loss_model("lomax", alpha = 3.5, theta = 890355)
#' overestimation_probability(truth, 0.995, factor = c(1, 1.5), n = 100, threshold = 195000)
#' overestimation_study(truth, 0.995, losses = 200, threshold = 195000, runs = 2000, seed = 1)
#' @export
overestimation_probability <- function(model, level, factor = 1, n, threshold = 0,
                                       approach = c("empirical", "truncated", "naive", "shifted"),
                                       estimator = c("exact", "asymptotic")) {
  case <- overestimation_cases(model, level, factor, threshold)
  check_count(n, 1L, 1e15)
  approach <- check_choice(approach, c("empirical", "truncated", "naive", "shifted"))
  exact <- check_choice(estimator, c("exact", "asymptotic")) == "exact"
  if (approach == "empirical") {
    return(empirical_overestimation(model, case, n, if (threshold > 0) threshold, exact))
  }
  if (model$family != "exponential") {
    abort_input(c(
      "The {approach} approach has a formula only for the exponential law.",
      i = "Use {.fn overestimation_study}."
    ))
  }
  # How many times its mean the mean excess must be for the estimate to reach the target.
  hazard <- -log1p(-case$level)
  offset <- switch(approach, truncated = 0, naive = threshold, shifted = threshold / hazard)
  needed <- case$factor - offset / mean(model)
  if (exact) {
    stats::pgamma(needed, n, n, lower.tail = FALSE)
  } else {
    stats::pnorm((1 - needed) * sqrt(n))
  }
}

overestimation_cases <- function(model, level, factor, threshold, call = caller_env()) {
  check_loss(model, call)
  if (inherits(model, "estrisk_extreme") || nrow(model$parameters) > 1L || model$shift != 0) {
    abort_input("{.arg model} must be a {.fn loss_model} with one parameter set.", call = call)
  }
  check_level(level, call = call)
  check_positive(factor, call = call)
  check_numbers(threshold, scalar = TRUE, call = call)
  possible <- threshold >= 0 && cdf(model, threshold, lower_tail = FALSE) > 0
  check_each(threshold, possible, "0 or more, and below some losses", call = call)
  size <- common_length(list(level = level, factor = factor), call)
  case <- list(level = rep_len(as.double(level), size), factor = rep_len(as.double(factor), size))
  case$target <- case$factor * value_at_risk(model, case$level)
  case
}

empirical_overestimation <- function(model, case, n, above, exact) {
  if (exact) {
    below <- cdf(model, case$target, above = above)
    return(stats::pbinom(quantile_rank(n, case$level) - 1, n, below))
  }
  centre <- value_at_risk(model, case$level, above = above)
  se <- sqrt(case$level * (1 - case$level) / n) / stats::density(model, centre, above = above)
  stats::pnorm((centre - case$target) / se)
}

#' @rdname overestimation_probability
#' @param losses The number of losses in a run, recorded or not: at most 10 million.
#' @param runs The number of runs, at most 10 million.
#' @inheritParams estimation_risk
#' @export
overestimation_study <- function(model, level, factor = 1, losses, threshold = 0,
                                 approach = c("truncated", "naive", "shifted"), runs = 10000,
                                 seed = NULL) {
  case <- overestimation_cases(model, level, factor, threshold)
  if (inherits(model, "estrisk_custom")) {
    abort_input(
      "This study needs a law of {.fn loss_model} that is compiled, such as the lognormal."
    )
  }
  check_family(model$family, fitted_laws())
  check_count(losses, fewest_losses(model$family), 1e7)
  check_count(runs, 2L, 1e7)
  check_class(approach, "character", "the names of approaches")
  known <- approach %in% c("truncated", "naive", "shifted")
  check_each(approach, known, "an approach of {.fn fit_severity}")
  estimators <- lapply(stats::setNames(nm = unique(approach)), function(name) {
    `[[<-`(new_severity(model$family, threshold, name, call = NULL), "parameters", model$parameters)
  })
  levels <- unique(case$level)
  truth <- new_loss(NULL, model$family, model$parameters)
  study <- hushed(simulation_study(truth, value_at_risk, levels,
    n = losses, fit = estimators, method = "none", runs = runs, seed = seed
  ))
  boundary <- matrix(
    study$boundary$share, length(estimators),
    byrow = TRUE, dimnames = list(names(estimators), unique(study$boundary$boundary))
  )
  if (any(boundary[, "no maximum"] > 0)) {
    warn(
      "{format_percent(max(boundary[, 'no maximum']))} of the runs have no estimate.", "undefined"
    )
  }
  columns <- outer(
    length(estimators) * (match(case$level, levels) - 1L), seq_along(estimators), `+`
  )
  usable <- runs - study$summary$failed[columns]
  share <- count_above(study$estimates, c(columns), case$target) / usable
  structure(
    list2DF(list(
      approach = rep(names(estimators), each = length(case$level)),
      level = rep(case$level, length(estimators)), factor = rep(case$factor, length(estimators)),
      estimate = share, mc_se = sqrt(share * (1 - share) / usable)
    )),
    format = format_version, boundary = boundary, seed = study$seed, class = table_class()
  )
}

count_above <- function(estimates, columns, targets) {
  columns <- lapply(seq_len(ncol(estimates)), function(j) estimates[, j])[columns]
  mapply(function(own, target) sum(own > target, na.rm = TRUE), columns, targets)
}
