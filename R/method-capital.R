# Calibrated capital and the failure probability, for any fit that poses them.

#' Capital that holds at its stated level
#'
#' A capital computed as if the estimates were the truth, the plug-in capital, is exceeded more
#' often than its level says. `failure_probability()` measures how often, and `calibrated_capital()`
#' gives a capital that allows for it.
#'
#' The failure probability is \eqn{E\, P(L > C(X) \mid X)}: the chance that the next loss \eqn{L}
#' exceeds the capital \eqn{C} computed from a history \eqn{X}, averaged over histories. The fit
#' plays the truth, and each history is like its own data. The inner probability comes from the
#' truth's distribution function, so no breaches are counted. A calibrated capital holds on average
#' over histories, and is no bound for the one that you have.
#'
#' @section Estimators:
#' * `"exact"`: the model has a pivot, and the failure probability is `1 - level` whatever the
#'   truth.
#' * `"predictive"`: the quantile of the loss, mixed over the posterior.
#' * `"bootstrap"`: the plug-in capital at the stricter level that would hold if the fit were true.
#'
#' The last two are approximate, so `calibrated_capital()` measures what they attain on `paths`
#' histories. If that is clearly over 1.5 times `1 - level`, the data cannot support the level, and
#' the warning `estrisk_warning_unattained` says so. The measure takes the fit as the truth too.
#' `vignette("capital")` compares the estimators.
#'
#' @section Fits:
#' Each page says what the loss is, which arguments go in `...`, and which estimator is the default:
#' [capital_vasicek], [capital_losses], [capital_compound], [capital_chain_ladder] and
#' [capital_mortality].
#'
#' @param fit A fit of one of the kinds below.
#' @param ... What the fit's capital needs, such as `bonds`.
#' @param level The probability, from 0.5 up, with which the capital should cover the loss.
#' @param capital Which capital to test.
#' @param estimator How to calibrate. `NULL` is the best for the fit.
#' @param draws The number of refits or posterior draws behind one calibrated capital, from 100 to a
#'   million. `NULL` suits the fit.
#' @param paths The number of histories, at most 100 million. `NULL` suits the fit. In
#'   `calibrated_capital()`, 0 skips the measure of what is attained.
#' @inheritParams estimation_risk
#' @return `calibrated_capital()` gives a number, which arithmetic makes plain. `as.data.frame()`
#'   adds its `mc_se`, the `plugin` capital, the `loading` over that as a share of it, and the
#'   failure probability `attained` with its own Monte Carlo error.
#'
#'   `failure_probability()` gives a data frame with `capital`, `level`, `estimate` and `mc_se`. Its
#'   attributes are the `seed`, and the share of histories that have no fit, `undefined`. Those are
#'   left out, with a warning, which `calibrated_capital()` gives if they are over 5%.
#' @references Gerrard, R. and Tsanakas, A. (2011). Failure probability under parameter
#'   uncertainty. *Risk Analysis* 31(5), 727-744.
#' @examples
#' fit <- fit_vasicek(fed_yields$m3[1:320])
#' bonds <- zero_bonds(maturity = 10, price = 0.678)
#' failure_probability(fit, bonds, seed = 1)
#' calibrated_capital(fit, bonds, seed = 1)
#' @export
calibrated_capital <- function(fit, ..., level = 0.995, estimator = NULL, draws = NULL,
                               paths = NULL, seed = NULL) {
  call <- environment()
  problem <- pose_capital(fit, ..., level = level, estimator = estimator, draws = draws)
  if (!is.null(paths)) check_count(paths, 0L, max_draws)
  seed <- resolve_seed(seed)
  rule <- problem$estimator
  found <- problem$calibrate(rule, draws %||% problem$draws[["capital"]], seed)
  if (is.na(found[[1L]])) {
    abort_input("No capital can be calibrated: too few draws have a model.", "undefined", call)
  }
  attained <- if (rule == "exact" || !identical(as.double(paths), 0)) {
    # Its histories must be independent of the draws behind the capital.
    inner <- min(draws, problem$draws[["study"]])
    mean_failure(problem, rule, inner, paths, derive_seeds(seed, 1L))
  }
  capital <- new_estimate(found[[1L]], found[[2L]], "calibrated", problem$figure)
  attributes(capital) <- c(attributes(capital), list(
    level = level, plugin = problem$plugin, estimator = rule, attained = attained, seed = seed,
    fit_title = paste(fit$title, "fitted to", fit$data_title)
  ))
  class(capital) <- c("estrisk_capital", class(capital))
  if (is_unattained(capital)) {
    warn(c(
      "These data cannot support a level of {format_percent(level, 6L)}.",
      x = "The calibrated capital fails with probability {format_percent(attained$estimate, 2L)},
      not {format_percent(1 - level)}, if the fit is the truth."
    ), "unattained")
  }
  if (isTRUE(attained$undefined > 0.05)) warn_of_lost_histories(attained$undefined)
  capital
}

#' @rdname calibrated_capital
#' @export
failure_probability <- function(fit, ..., level = 0.995, capital = c("plugin", "calibrated"),
                                estimator = NULL, draws = NULL, paths = NULL, seed = NULL) {
  problem <- pose_capital(fit, ..., level = level, estimator = estimator, draws = draws)
  capital <- check_choice(capital, c("plugin", "calibrated"))
  if (capital == "plugin" && !is.null(estimator)) {
    abort_input("{.arg estimator} applies only to {.code capital = \"calibrated\"}.")
  }
  if (!is.null(paths)) check_count(paths, 2L, max_draws)
  seed <- resolve_seed(seed)
  rule <- if (capital == "plugin") "plugin" else problem$estimator
  found <- mean_failure(problem, rule, draws %||% problem$draws[["study"]], paths, seed)
  if (is.na(found$mc_se)) {
    abort_input("Fewer than two histories give a capital. Raise {.arg paths}.", "undefined")
  }
  if (found$undefined > 0) warn_of_lost_histories(found$undefined)
  structure(
    data.frame(capital, level, estimate = found$estimate, mc_se = found$mc_se),
    seed = seed, undefined = found$undefined, class = table_class(),
    heading = "Probability that the capital is exceeded"
  )
}

# The entry `capital_problem` of a fit's record checks the dots, and returns a list of:
# * `figure`, the capital's name, and `plugin`, its plug-in value;
# * `estimators`, the best first;
# * `calibrate(estimator, draws, seed)`: the calibrated capital and its Monte Carlo error;
# * `failures(rule, first, count, draws, seed)`: for those histories, the failure probability of
#   the capital by "plugin" or an estimator, or NaN where there is none;
# * optionally `exact`, a list of the failure probabilities that have a closed form, by rule;
# * the defaults `draws`, for a "capital" and within a "study", and `paths`, for a "plugin" and a
#   "calibrated" study; or `efforts`, which holds those two for each estimator.
pose_capital <- function(fit, ..., level, estimator, draws) {
  call <- caller_env()
  check_class(fit, "estrisk_fit", "a fit, such as one from {.fn fit_vasicek}", call = call)
  check_level(level, scalar = TRUE, call = call)
  check_each(level, level >= 0.5, "at least 0.5", "Write 99.5% as 0.995.", call = call)
  if (!is.null(draws)) check_count(draws, 100L, 1e6, call = call)
  check_capability(fit, "calibrated_capital", call)
  if (
    ...length() > 0L && !nzchar(c(...names(), "")[[1L]]) && is.numeric(..1) && length(..1) == 1L
  ) {
    abort_input("A level must be named, as in {.code level = 0.995}.", call = call)
  }
  problem <- family_of(fit)$capital_problem(fit, ..., level = as.double(level), call = call)
  choices <- problem$estimators
  problem$estimator <- check_choice(estimator %||% choices, choices, "estimator", call)
  c(problem, problem[["efforts"]][[problem$estimator]])
}

mean_failure <- function(problem, rule, draws, paths, seed) {
  exact <- problem[["exact"]][[rule]]
  if (!is.null(exact)) {
    return(list(estimate = exact, mc_se = 0, undefined = 0, paths = 0))
  }
  paths <- paths %||% problem$paths[[if (rule == "plugin") "plugin" else "calibrated"]]
  work <- failure_work(problem$failures, rule, draws, seed)
  sample <- summarise_columns(collect_ranges(paths, 2^16, work, "Testing the capital"), numeric())
  list(
    estimate = sample$mean, mc_se = sample$sd / sqrt(sample$count),
    undefined = 1 - sample$count / paths, paths = paths
  )
}

# Apart, so that a worker is sent nothing else.
failure_work <- function(failures, rule, draws, seed) {
  list(failures, rule, draws, seed)
  function(first, count) failures(rule, first, count, draws, seed)
}

warn_of_lost_histories <- function(share) {
  warn(
    "{format_percent(share)} of the histories give no capital, and are left out of the failure
    probability.", "undefined"
  )
}

is_unattained <- function(capital) {
  attained <- attr(capital, "attained")
  isTRUE(attained$estimate - 2 * attained$mc_se > 1.5 * (1 - attr(capital, "level")))
}
