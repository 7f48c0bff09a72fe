# Calibrated capital for a compound loss.

#' Calibrated capital for a compound loss
#'
#' For a [compound_model()] built from fits, the loss in [calibrated_capital()] and
#' [failure_probability()] is the total paid in the next period, and the capital is its value at
#' risk. Nothing goes in `...`: the limit, deductible, exposure and contagion are the model's.
#'
#' The fits may come from [fit_frequency()], [fit_severity()] and, without covariates, [fit_pot()].
#' A history has as many periods and losses as they do, drawn independently, as in the bootstrap of
#' [estimation_risk()]. A part that was given as a number or a model is taken as known.
#'
#' @section Estimator:
#' The only one is `"predictive"`. The capital \eqn{C} solves
#' \eqn{\sum_i w_i P(L > C \mid \theta_i) = 1 - level}, where the \eqn{\theta_i} are `draws` points
#' of a randomly shifted lattice, and the weights make them the posterior. Each point has its own
#' Fourier transform, on a coarser grid than [value_at_risk()] uses. The default is 4,096 points for
#' a capital. It is tested on 200 histories, or fewer beyond 5,000 losses, with 100 points each.
#' More than 512 points are split into sets, whose capitals are averaged. The Monte Carlo error
#' leaves out that of the grids. This is largest for losses of nearly one size, where it can reach
#' a fraction of one loss.
#'
#' The mean count needs no points. Its posterior is a second random factor on the frequency, which
#' joins the contagion in one factor of the same variance. That is exact for Poisson counts. With
#' contagion it is an approximation, whose tail is lighter than the full posterior's.
#'
#' The capital errs on the safe side for a generalised Pareto tail, for a contagion estimated from a
#' few periods, and for totals that move in steps, such as counts. It can be many times the plug-in
#' figure if a heavy tail is fitted to few losses, or if the total includes unrecorded ones. A
#' `limit` or `above` restrains it. For a truncated fit on the Pareto edge of its family, it can be
#' under the plug-in figure and fail too often, because the whole posterior has lighter tails than
#' the estimate.
#'
#' A severity of your own, a Burr law and a fit with `fixed` have no lattice. They have the two
#' estimators of [a single loss][capital_losses], with 2,000 `draws`, and are tested on 20 histories
#' with 100 draws each.
#'
#' @section Priors:
#' * Frequency: \eqn{\lambda^{-1/2}}. An estimated contagion \eqn{c} has
#'   \eqn{1 / ((c + 1/m)(1 + c))}, where \eqn{m} is the mean count of a period.
#' * Generalised Pareto, Lomax and peaks over a threshold: flat in the log of the excesses' scale,
#'   and in the shape from -1 up, or from 0 for the Lomax.
#' * Other families: flat in `mean` or `meanlog`, and in the log of each other parameter.
#'
#' Under truncation the last would give no proper posterior. Its power of the shape, or of the
#' precision of a normal or lognormal law, is then replaced by the exponential that has the same
#' logarithmic slope at the moment estimate that ignores the truncation.
#'
#' @examples
#' claims <- secura[secura$year <= 2000 & secura$loss > 2.5e6, ]
#' fit <- compound_model(fit_frequency(table(claims$year)), fit_pot(claims$loss, 2.5e6))
#' failure_probability(fit, paths = 300, seed = 1)
#' calibrated_capital(fit, draws = 100, paths = 0, seed = 1)
#' @name capital_compound
NULL

compound_capital_problem <- function(fit, ..., level, call) {
  check_no_dots(..., call = call)
  tail <- grid_tail(level, call = call)
  plugin <- c(compound_figure(fit, "quantile", tail, "capital", call))
  if (plugin == Inf) {
    abort_input(c(
      "The total is infinite, because the fit implies infinitely many unrecorded losses.",
      i = "Set {.arg above} in {.fn compound_model} to the recording threshold."
    ), "undefined", call)
  }
  if (has_compiled_parts(fit)) {
    return(compound_problem(fit, tail, unname(plugin)))
  }
  effort <- list(draws = c(capital = 2000, study = 100), paths = c(plugin = 1000, calibrated = 20))
  efforts <- list(predictive = effort, bootstrap = effort)
  sampled_capital_problem(fit, level, plugin, total_curves, efforts)
}

has_compiled_parts <- function(fit) {
  plain <- vapply(given_parts(fit), inherits, NA, c("estrisk_custom", "estrisk_held"))
  !any(plain) && !isTRUE(fit[["thinned"]])
}

total_curves <- function(model) {
  law <- compound_law(model)
  # The tables are kept for all calls, unless they would take too much memory.
  if (is_plain(law) && nrow(law$counts) < 2^18 * law$table_step) law <- kernel_law(law)
  list(
    survival = function(x) compound_values(law, "survival", x),
    quantile = function(tail) compound_values(law, "quantile", tail)
  )
}

compound_lacks <- function(model, name) {
  if (name != "calibrated_capital") {
    return(joint_lacks(model, name))
  }
  severity <- fitted_parts(model)$severity
  if (!all(vapply(fitted_parts(model), has_data, NA))) {
    "A fit from `as_fit()` has no data to draw histories like."
  } else if (inherits(severity, "estrisk_gev") || has_covariates(severity)) {
    "Its severity is one of maxima or has covariates. Use `fit_severity()`, or `fit_pot()` without."
  } else if (!has_compiled_parts(model) && !has_histories(model)) {
    "Its counts have `fixed` parameters, which this severity's calibration would estimate again."
  } else {
    joint_lacks(model, "bootstrap")
  }
}

compound_problem <- function(fit, tail, plugin) {
  rule <- predictive_rule(fit, tail)
  # A history of many losses costs more, and its failure probability varies less.
  histories <- min(200, max(20, ceiling(1e6 / length(rule$losses))))
  list(
    figure = "Value at risk", plugin = plugin, estimators = "predictive",
    draws = c(capital = 4096, study = 100), paths = c(plugin = 4000, calibrated = histories),
    calibrate = function(estimator, draws, seed) predictive_capital(fit, rule, draws, seed),
    failures = function(name, first, count, draws, seed) {
      capitals <- if (name == "plugin") {
        refits <- as_model(fit)
        refits$parameters <- draw_bootstrap(fit, first, count, seed)
        compound_values(compound_law(refits), "quantile", tail)
      } else {
        history_capitals(fit, rule, first, count, draws, seed)
      }
      c(compound_values(rule$law, "survival", capitals))
    }
  )
}

# src/models/compound/predictive.h describes it.
predictive_rule <- function(fit, tail) {
  frequency <- fit$data$fits$frequency
  severity <- fit$data$fits$severity
  law <- compound_law(fit)
  fitted <- if (inherits(severity, "estrisk_pot")) {
    new_law("gpd", cbind(law$parameters[, 1:2, drop = FALSE], 0))
  } else if (!is.null(severity)) {
    recorded_law(severity)
  }
  list(
    law = law, tail = tail, exposure = fit$exposure, fitted = fitted %||% law,
    exposures = matrix(as.double(frequency$data$exposure)),
    contagious = identical(frequency$family, "negative_binomial"),
    losses = matrix(as.double(severity$data$values) - law$shift)
  )
}

# Every point of a set keeps its grids until the capital is found, so sets are kept small.
point_sets <- function(draws) {
  count <- ceiling(draws / 512)
  list(count = count, size = ceiling(draws / count))
}

# The spread of at least 8 sets gives the error, even if fewer give the capital.
predictive_capital <- function(fit, rule, draws, seed) {
  sets <- point_sets(draws)
  counts <- matrix(as.double(fit$data$fits$frequency$data$values))
  capitals <- predictive_capitals_cpp(
    rule, sets$size, counts, numeric(), 0, max(sets$count, 8), seed, engine_settings("Calibrating")
  )
  if (any(capitals == Inf, na.rm = TRUE)) {
    abort_input(c(
      "No finite capital holds: these data leave room for too heavy a tail.",
      i = "Set {.arg limit} or {.arg above} in {.fn compound_model}, or fit more losses."
    ), "undefined", NULL)
  }
  c(mean(capitals[seq_len(sets$count)]), stats::sd(capitals) / sqrt(sets$count))
}

# The histories are those of draw_bootstrap().
history_capitals <- function(fit, rule, first, count, draws, seed) {
  seeds <- part_seeds(fit, seed)
  frequency <- fit$data$fits$frequency
  sets <- point_sets(draws)
  engine <- engine_settings("Testing the capital")
  chunk <- ceiling(chunk_numbers / max(frequency$nobs, 1))
  c(in_parts(count, chunk, task = "Testing the capital", function(done, size) {
    from <- first + done
    counts <- matrix(0, 0L, size)
    if (!is.null(frequency)) counts <- draw_counts(frequency, from, size, seeds[["frequency"]])
    # The severity's seed is the last, and goes unused if that is not a fit.
    loss_seed <- seeds[[length(seeds)]]
    of_set <- function(own) {
      predictive_capitals_cpp(rule, sets$size, counts, loss_seed, from, size, own, engine)
    }
    cbind(Reduce(`+`, lapply(derive_seeds(seed, sets$count), of_set)) / sets$count)
  }))
}
