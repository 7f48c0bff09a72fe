# Calibrated capital for bonds.

#' Calibrated capital for bonds
#'
#' For a result of [fit_vasicek()], [calibrated_capital()] and [failure_probability()] take `bonds`
#' and `spot` as [scr()] does, and the capital is that SCR. The bonds, at most 100, must be all long
#' or all short.
#'
#' Each history starts at the first observed rate. It is valued at its own last rate and at the
#' prices that the truth gives there, under today's market price of risk. The loss is the fall in
#' the bonds' true value over the next year. It is discounted as the capital is, so `spot` moves the
#' capital but not its failure probability.
#'
#' An autoregression has no pivot. The default estimator is `"bootstrap"`, and `"predictive"` uses
#' the posterior of [fit_vasicek()]. Neither reaches 99.5% on a few years of rates.
#'
#' @examples
#' short <- fit_vasicek(fed_yields$m3[235:320])
#' failure_probability(short, zero_bonds(10, 0.678), capital = "calibrated", seed = 1)
#' @name capital_vasicek
NULL

vasicek_capital_problem <- function(fit, bonds, spot = NULL, ..., level, call) {
  check_no_dots(..., call = call)
  positions <- bond_positions(bonds, call)
  check_limit(nrow(positions), 100L, "The number of distinct bonds", call)
  if (is_long_and_short(positions)) {
    abort_input("{.arg bonds} must be all long or all short for a calibration.", call = call)
  }
  plugin <- scr(fit, bonds, level, spot)
  if (all(positions[, "maturity"] == 1)) {
    abort_input("All {.arg bonds} mature in a year, so they carry no risk.", "undefined", call)
  }
  vasicek_problem(fit, positions, as.double(spot), level, plugin)
}

vasicek_problem <- function(fit, positions, spot, level, plugin) {
  today <- list(data = fit$data, positions = positions)
  list(spot, level)
  rule_of <- function(name, draws) {
    code <- code_of("CapitalRule", name)
    list(code = code, failure = 1 - level, score = stats::qnorm(level), draws = draws)
  }
  list(
    figure = "SCR", plugin = plugin, estimators = c("bootstrap", "predictive"),
    draws = c(capital = 1e5, study = 1000), paths = c(plugin = 1e5, calibrated = 2000),
    calibrate = function(estimator, draws, seed) {
      check_result_size(draws, 5L * nrow(positions), NULL)
      engine <- engine_settings("Calibrating")
      found <- vasicek_calibrate_cpp(today, rule_of(estimator, draws), seed, engine)
      scores <- found[[1L]] + c(0, -1, 1) * found[[2L]]
      capital <- vasicek_scr_cpp(
        fit$parameters, fit$r0, positions, scores, spot, numeric(), FALSE, FALSE, engine
      )
      c(capital[[1L]], (capital[[3L]] - capital[[2L]]) / 2)
    },
    failures = function(rule, first, count, draws, seed) {
      check_result_size(draws, 5L * nrow(positions), NULL)
      engine <- engine_settings("Testing the capital")
      vasicek_failures_cpp(today, rule_of(rule, draws), first, count, seed, engine)
    }
  )
}
