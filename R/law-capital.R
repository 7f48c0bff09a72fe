# What the calibrated capitals of all losses share.

#' Calibrated capital for a loss
#'
#' For a result of [fit_severity()], [fit_pot()] or [fit_gev()], the capital of
#' [calibrated_capital()] and [failure_probability()] is the value at risk of the next loss, or of
#' the next block's maximum. They take `above` as [value_at_risk()] does, and one row of `newdata`.
#'
#' A history has as many losses as the data, and keeps their covariates. Over a threshold the number
#' of excesses is binomial and their share is estimated, unless the fit has `exceedances = "fixed"`.
#' With covariates only the share varies. The naive and shifted approaches are taken at their word,
#' so the calibration does not remove their bias.
#'
#' @section Exact cases:
#' With \eqn{n} losses and \eqn{p} = `1 - level`:
#' * The normal law without truncation or `above` has the capital
#'   \eqn{\hat\mu + \hat\sigma t \sqrt{(n + 1) / (n - 1)}}, where Student's law with \eqn{n - 1}
#'   degrees of freedom exceeds \eqn{t} with probability \eqn{p}. So has the log of a lognormal
#'   loss.
#' * The exponential and Pareto laws, truncated or not, have the value at risk in which
#'   \eqn{n (p^{-1/n} - 1)} replaces \eqn{-\log p}. Their plug-in capital fails with probability
#'   \eqn{(1 - \log(p) / n)^{-n}}.
#'
#' @section Other cases:
#' The default is `"predictive"`, but for these cases, in which `"bootstrap"` comes closer to the
#' level on up to 2,000 fitted values:
#' * peaks over a threshold with an estimated share and no `above`, if the losses expected beyond
#'   the capital number from one to a fifth of the excesses;
#' * a truncated normal, lognormal or Weibull law, with `above` at the threshold or higher.
#'
#' A fit with covariates has only `"bootstrap"`. Where no level is strict enough, the bootstrap
#' gives the upper end of the fitted law, or no capital if there is no end.
#'
#' The predictive is found by quadrature, so it uses no `draws` and has no Monte Carlo error. These
#' are the priors, on the range of the family:
#'
#' | Law | Prior density |
#' |---|---|
#' | generalised Pareto, Lomax | `1 / scale` of the excesses, flat in the shape |
#' | share of excesses | beta(1/2, 1/2) |
#' | GEV | `1 / scale`, flat in the location and the shape |
#' | normal, lognormal | `1 / (v + 1 / d^2)^2` in `v = 1 / sd^2` and `v * mean` |
#' | Weibull | `1 / (shape + 1 / d)^2` in the shape and the log of `scale^-shape` |
#' | gamma | `1 / (rate * (shape + threshold / mean(x)))` |
#'
#' Here `d` is the mean excess over the threshold, in logarithms for the lognormal and the Weibull.
#' It keeps a truncated posterior proper, and is infinite without truncation. The generalised Pareto
#' and GEV shapes may go below -1. Ties at either end of the data make those two posteriors rise
#' without bound far from the estimate, and only the peak around the estimate counts.
#'
#' Near an [edge][fit_severity] of its family, the posterior lies to one side of the estimate. The
#' predictive capital is then too high at the Lomax's exponential edge. At the other edges it is too
#' low, and may be under the plug-in: compare what `"bootstrap"` attains.
#'
#' Truncated losses say little about those that went unrecorded, so the capital for all losses is
#' much harder to calibrate than that with `above` at the threshold.
#'
#' @section Families of your own:
#' A law from [model_family()], a Burr law and a fit with `fixed` parameters have the same two
#' estimators, from the posterior and the bootstrap of [estimation_risk()]. The default is
#' `"predictive"` with 20,000 draws, which has a Monte Carlo error. It is tested on 100 histories
#' with 200 draws each. If the posterior seems to be improper, as a flat prior often leaves a Burr
#' law's, the default is `"bootstrap"`, with 2,000 refits and 30 histories of 100.
#'
#' @examples
#' fit <- fit_pot(danish_fire$loss, threshold = 10)
#' failure_probability(fit, paths = 2000, seed = 1)
#' calibrated_capital(fit, draws = 2000, paths = 100, seed = 1)
#'
#' calibrated_capital(fit_severity(danish_fire$loss[1:30], "lognormal"))
#' @name capital_losses
NULL

# LossSetting and LossEstimate of src/models/severity/failure.h.
loss_setting <- function(family, parameters, count, above, truncation = -Inf) {
  none <- matrix(0, 0L, 0L)
  c(new_law(family, c(parameters), above = above), list(
    family = family, count = count, truncation = truncation, share = 1, total = 0,
    location = none, scale = none, next_loss = none
  ))
}

loss_problem <- function(setting, values, origin, unit, level, plugin, call) {
  estimators <- loss_estimators(setting, level)
  c(loss_effort(setting, estimators), list(
    figure = "Value at risk", plugin = plugin, estimators = estimators,
    calibrate = function(estimator, draws, seed) {
      rule <- loss_rule(estimator, level, draws)
      engine <- engine_settings("Calibrating")
      found <- loss_calibrate_cpp(setting, (values - origin) / unit, rule, seed, engine)
      if (!is.finite(found[[1L]])) abort_uncalibrated(estimator, estimators, call)
      c(origin, 0) + unit * found
    },
    failures = loss_failures(setting, level)
  ))
}

loss_rule <- function(name, level, draws) {
  code <- code_of("CapitalRule", name)
  list(code = code, failure = 1 - level, draws = draws)
}

# Apart, so that a worker is not sent the data.
loss_failures <- function(setting, level) {
  list(setting, level)
  function(rule, first, count, draws, seed) {
    engine <- engine_settings("Testing the capital")
    loss_failures_cpp(setting, loss_rule(rule, level, draws), first, count, seed, engine)
  }
}

abort_uncalibrated <- function(estimator, estimators, call) {
  reason <- if (estimator == "predictive") {
    "The losses are too few, too many are tied at an end, or the capital is below the threshold."
  } else {
    "Too many refits fall short of the loss at every level."
  }
  other <- setdiff(estimators, estimator)
  abort_input(c(
    "These data give no {estimator} capital.",
    x = reason, i = if (length(other) > 0L) "Try {.code estimator = \"{other}\"}."
  ), "undefined", call)
}

# The better first, as inst/bench/bench-failure-losses.R measures them.
loss_estimators <- function(setting, level) {
  if (ncol(setting$location) + ncol(setting$scale) > 0L) {
    return("bootstrap")
  }
  beyond <- setting$total * (1 - level)
  within_data <- setting$above == -Inf && beyond > 0.999 && beyond < setting$count / 4.999
  recorded <- setting$family %in% c("normal", "lognormal", "weibull") &&
    setting$truncation > 0 && setting$above >= setting$truncation
  both <- c("predictive", "bootstrap")
  if ((within_data || recorded) && setting$count <= 2000) rev(both) else both
}

# Defaults that shrink as a history gets dearer. `refits` take a second or two.
loss_effort <- function(setting, estimators) {
  slow <- length(estimators) == 1L || setting$family %in% c("gev", "gamma")
  budget <- if (slow) 6e5 else if (setting$family %in% c("gpd", "lomax")) 2e7 else 6e6
  refits <- budget / (setting$count + 50)
  study <- if (slow) 100 else 200
  each <- if (estimators[[1L]] == "bootstrap") study else if (slow) 20 else 100
  within <- function(x, lower, upper) signif(min(max(x, lower), upper), 1L)
  list(
    draws = c(capital = within(refits / 2, 200, 2e4), study = study),
    paths = c(plugin = within(refits, 200, 1e5), calibrated = within(refits / each, 20, 1000))
  )
}

describe_loss_prior <- function(fit) "that of ?capital_losses"

# For a fit whose refits and posterior the kernels do not know.
derived_loss_capital <- function(fit, ..., above = NULL, newdata = NULL, level, call) {
  check_no_dots(..., call = call)
  check_one_row(newdata, call)
  plugin <- loss_figure(fit, "quantile", log1p(-level), NULL, above, newdata, call)
  family_of(fit)$warn_of_method(fit, "bootstrap")
  sampled_capital_problem(
    fit, level, plugin, loss_curves(above, newdata),
    list(
      predictive = list(
        draws = c(capital = 2e4, study = 200), paths = c(plugin = 2000, calibrated = 100)
      ),
      bootstrap = list(
        draws = c(capital = 2000, study = 100), paths = c(plugin = 2000, calibrated = 30)
      )
    )
  )
}

loss_curves <- function(above, newdata) {
  list(above, newdata)
  function(model) {
    law <- law_of(model, newdata, NULL)
    law$above <- as.double(above %||% -Inf)
    # Probabilities so small that they need the density add nothing to a mean of them.
    if (is_plain(law) && is.null(above)) law$plain$density <- "none"
    list(
      survival = function(x) exp(evaluate_law(law, "log_survival", x)),
      quantile = function(tail) evaluate_law(law, "quantile", log(tail))
    )
  }
}
