# Calibrated capital for a reserve.

#' Calibrated capital for a reserve
#'
#' For a result of [fit_chain_ladder()], the loss of [calibrated_capital()] and
#' [failure_probability()] is the one-year claims development: the next year's payments plus the
#' reserve that is then estimated, less today's [reserve()]. Nothing goes in `...`. The triangle may
#' have up to 10,000 link ratios.
#'
#' Each history is a triangle of [simulate()][simulate.estrisk_chain_ladder], with its own
#' estimates, reserve and latest amounts. Its next year follows the truth. Its failure
#' probability is the gamma tail of the step that matters most, averaged over draws of the others.
#' That has no bias, and its noise is part of `mc_se`. In a quarterly or monthly triangle, the
#' breaches are counted on simulated years instead.
#'
#' @section Capitals:
#' The plug-in capital takes the estimated factors and sigmas as the truth, so it holds process risk
#' alone. It is the quantile of a shifted gamma law with the loss's exact mean, variance and
#' skewness, in Wilson and Hilferty's form unless the shape is under a half. At 99.5% it is within
#' 1% of the simulated quantile for the [triangles] of this package. For an erratic triangle, whose
#' loss has a skewness over 2, it can be out by 15%. The failure probabilities are those of the
#' capital as it is computed. For a year of several steps, the three moments are right only to
#' their leading order.
#'
#' * `"bootstrap"`, the default, takes that quantile at a stricter level. It uses no prior, and
#'   gives each refit's loss such a law too. Refits whose amounts fall to 0 and lose a step are left
#'   out. It is an error if that is half of them.
#' * `"predictive"` is the Bayesian [value_at_risk()][value_at_risk.estrisk_chain_ladder] less the
#'   reserve, from ten paths for each of `draws`. It uses the fit's prior, so it depends on
#'   `prior_bound`.
#'
#' With the fit to `MW2008` as the truth, a 99.5% capital fails with probability 1.3% for the
#' plug-in, 0.46% for the bootstrap and 0.02% for the predictive, whose default prior is wide.
#' Neither estimator reaches 99.5% on the volatile `RAA`: the bootstrap fails with probability 1.1%
#' and the predictive 0.67%. There the predictive capital is below the plug-in one, because the
#' posterior of the first sigma lies well below Mack's estimate.
#'
#' @inherit fit_chain_ladder references
#' @examples
#' fit <- fit_chain_ladder(triangles$MW2008)
#' failure_probability(fit, paths = 10000, seed = 1)
#' calibrated_capital(fit, draws = 10000, paths = 100, seed = 1)
#' @name capital_chain_ladder
NULL

chain_ladder_capital_problem <- function(fit, ..., level, call) {
  check_no_dots(..., call = call)
  check_limit(sum(fit$steps$links), 10000L, "The number of link ratios", call)
  if (!any(fit$steps$sigma > 0 & taken_next_year(fit))) {
    abort_input(c(
      "Next year's development is certain, so it needs no capital.",
      i = "No open origin is about to take a step whose link ratios vary."
    ), "undefined", call)
  }
  warn_of_supplied(fit)
  chain_ladder_problem(fit, level)
}

chain_ladder_problem <- function(fit, level) {
  failure <- 1 - level
  year <- year_of(fit)
  # Stricter levels need more draws, and larger triangles afford fewer.
  inner <- min(max(500, round(2.5 / failure)), 1e5)
  afford <- function(links, least, most) {
    min(max(signif(links / sum(fit$steps$links), 1L), least), most)
  }
  list(
    figure = "One-year reserve capital",
    plugin = chain_ladder_plugin_cpp(fit$triangle, failure, year),
    estimators = c("bootstrap", "predictive"),
    draws = c(capital = max(afford(1e7, 2000, 1e5), inner), study = inner),
    paths = c(plugin = afford(4e6, 2000, 1e5), calibrated = afford(2e7 / inner, 20, 1000)),
    calibrate = function(estimator, draws, seed) {
      if (estimator == "predictive") {
        found <- value_at_risk(fit, level, paths = reserve_paths(draws, failure), seed = seed)
        return(c(found$estimate - one_year_moments(fit)$mean, found$mc_se))
      }
      bootstrap_reserve_capital(fit$triangle, year, failure, draws, seed)
    },
    failures = function(rule, first, count, draws, seed) {
      if (rule == "predictive") draws <- reserve_paths(draws, failure)
      code <- code_of("CapitalRule", rule)
      chain_ladder_failures_cpp(
        fit$triangle, year, fit$prior_bound, code, failure, draws, first, count, seed,
        engine_settings("Testing the capital")
      )
    }
  )
}

bootstrap_reserve_capital <- function(cells, year, failure, draws, seed) {
  engine <- engine_settings("Calibrating")
  found <- chain_ladder_calibrate_cpp(cells, year, failure, draws, seed, engine)
  if (is.na(found[[1L]])) {
    abort_input(c(
      "This triangle is too erratic for the bootstrap.",
      x = "Simulated amounts fall to 0 so often that most refits lose a step, or no level holds.",
      i = "{.code estimator = \"predictive\"} needs no refits."
    ), "undefined", NULL)
  }
  found
}

# A path costs far less than a refit, and tells less.
reserve_paths <- function(draws, failure) {
  needed <- ceiling(signif(0.5 / failure, 9L))
  if (draws < needed) {
    abort_input(c(
      "Too few predictive paths lie beyond this level.",
      i = "It needs {format_count(needed)} {.arg draws}, or {.code estimator = \"bootstrap\"}."
    ), call = NULL)
  }
  10 * draws
}
