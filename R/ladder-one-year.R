# The one-year risk of a reserve.

#' The one-year risk of a reserve
#'
#' The value at risk and the expected shortfall of the next year's payments plus the reserve that
#' is then estimated. Subtract [reserve()] to get a capital. Both allow for the uncertain parameters
#' already.
#'
#' `"simulation"` draws the parameters from their posterior, then a year's diagonals, and applies
#' the chain ladder again. It is exact but for its Monte Carlo error. Where the msep is infinite,
#' both figures are still finite, but the `mc_se` of the expected shortfall is `Inf`.
#'
#' `"lognormal"` matches the reserve and its one-year msep, as the Swiss Solvency Test does. It
#' needs a positive reserve and a finite msep, and may err on either side. It is the estimator to
#' use in [estimation_risk()]. With the reserve \eqn{R}, \eqn{s^2 = \log(1 + msep / R^2)} and the
#' normal quantile \eqn{z} of the level \eqn{p},
#' \deqn{VaR = R \exp(s z - s^2 / 2), \qquad ES = R \Phi(s - z) / (1 - p).}
#'
#' @param model A result of [fit_chain_ladder()].
#' @param estimator How to find the law.
#' @param paths The number of simulations, at most 100 million.
#' @param ... Must be empty.
#' @inheritParams value_at_risk
#' @inheritParams estimation_risk
#' @return For `"simulation"`, a data frame with `level`, `estimate` and `mc_se`, and the attribute
#'   `seed`. The error is `NA`, with a warning, when too few paths lie beyond the level to judge it.
#'   For `"lognormal"`, a numeric vector.
#' @inherit fit_chain_ladder references
#' @examples
#' fit <- fit_chain_ladder(triangles$MW2008)
#' expected_shortfall(fit, 0.99, seed = 1)
#' expected_shortfall(fit, 0.99, estimator = "lognormal")
#' @export
value_at_risk.estrisk_chain_ladder <- function(model, level,
                                               estimator = c("simulation", "lognormal"),
                                               paths = 1e5, seed = NULL, ...) {
  check_no_dots(...)
  one_year_risk(model, level, estimator, paths, seed, shortfall = FALSE)
}

#' @rdname value_at_risk.estrisk_chain_ladder
#' @export
expected_shortfall.estrisk_chain_ladder <- function(model, level,
                                                    estimator = c("simulation", "lognormal"),
                                                    paths = 1e5, seed = NULL, ...) {
  check_no_dots(...)
  one_year_risk(model, level, estimator, paths, seed, shortfall = TRUE)
}

one_year_risk <- function(model, level, estimator, paths, seed, shortfall, call = caller_env()) {
  check_level(level, call = call)
  check_count(paths, 100L, max_draws, call = call)
  warn_of_supplied(model)
  if (check_choice(estimator, c("simulation", "lognormal"), call = call) == "lognormal") {
    if (!is.null(seed)) resolve_seed(seed, call)
    law <- lognormal_match(model, call)
    z <- stats::qnorm(level)
    values <- if (shortfall) {
      stats::pnorm(outer(law$sdlog, z, "-")) / rep(1 - level, each = length(law$sdlog))
    } else {
      exp(outer(law$sdlog, z) - law$sdlog^2 / 2)
    }
    return(shape_figure(law$mean * values, format_percent(level, 6L)))
  }
  seed <- resolve_seed(seed, call)
  outcomes <- draw_one_year(model, paths, seed, call)
  rows <- vapply(level, sampled_risk, numeric(2L), losses = outcomes, shortfall = shortfall)
  if (shortfall && one_year_moments(model)$variance == Inf) rows[2L, ] <- Inf
  if (anyNA(rows[2L, ])) {
    warn(c(
      "Too few paths lie beyond the level {level[is.na(rows[2L, ])]} to give an {.field mc_se}.",
      i = "Raise {.arg paths}."
    ), "accuracy")
  }
  table <- list2DF(list(level = c(level), estimate = rows[1L, ], mc_se = rows[2L, ]))
  structure(as_table(table), seed = seed)
}

lognormal_match <- function(model, call) {
  moments <- one_year_moments(model)
  matched <- moments$mean > 0 & moments$variance < Inf
  if (!is_draw(model) && !all(matched)) {
    abort_input(c(
      "No lognormal law has a mean of {format_number(moments$mean[!matched][1])} and a variance of
      {format_number(moments$variance[!matched][1])}.",
      i = "{.fn value_at_risk} and {.fn expected_shortfall} can simulate the exact law."
    ), "undefined", call)
  }
  sdlog <- sqrt(log1p(moments$variance / moments$mean^2))
  list(mean = moments$mean, sdlog = replace(sdlog, !matched %in% TRUE, NaN))
}

draw_one_year <- function(model, paths, seed, call) {
  if (is_draw(model) || nrow(model$parameters) > 1L) {
    abort_input(c(
      "The simulation draws its own parameters, so it cannot run under other draws.",
      i = "Use {.code estimator = \"lognormal\"}."
    ), call = call)
  }
  simulate_one_year_cpp(
    model$triangle, model$prior_bound, model$steps$due, year_of(model), paths, seed,
    engine_settings("Simulating")
  )
}
