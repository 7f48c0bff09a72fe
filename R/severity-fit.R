# Fitting a law to losses recorded above a threshold.

#' Fit a law to losses recorded above a threshold
#'
#' Estimates the law of all losses by maximum likelihood, when only those from `threshold` up were
#' recorded. The approaches are those that Yu and Brazauskas compare:
#' * `"truncated"` is the right one: a recorded loss has the law's density divided by the
#'   probability of exceeding the threshold \eqn{t}, that is \eqn{f(x) / (1 - F(t))}.
#' * `"naive"` ignores the threshold.
#' * `"shifted"` fits the law to the excesses and adds the threshold back, so that no loss can lie
#'   below it.
#'
#' The last two overstate the value at risk. [value_at_risk()] of the losses themselves is the
#' empirical estimate, which does so too.
#'
#' @section Edges:
#' A truncated likelihood often has its maximum on an edge of the family. The fit is then that
#' limit, with a warning and a `status`, and resampling keeps such fits and reports their share.
#'
#' | `status` | Families | Meaning |
#' |---|---|---|
#' | `exponential edge` | Lomax | `alpha` and `theta` are infinite, and the law is exponential |
#' | `Pareto edge` | Lomax, GPD, lognormal, Weibull | recorded losses are Pareto |
#' | `zero-shape edge` | gamma | the shape is 0 |
#' | `exponential edge` | normal | the mean is `-Inf`, and excesses are exponential |
#'
#' On every edge but the first, infinitely many tiny losses go unrecorded and each value at risk of
#' all losses is 0, or `-Inf` for the normal. Figures with `above = threshold` stay sound. A GPD
#' shape up to -0.5 is treated as in [fit_pot()].
#'
#' @section Ties:
#' Losses may equal the threshold. Under the shifted approach they become zeros, which the gamma,
#' lognormal and Weibull laws refuse. Zeros leave the Lomax and GPD likelihoods without a bound, and
#' the estimate is then the highest local maximum.
#'
#' @param x The recorded losses. Missing ones are left out, with a warning.
#' @param family A family of [loss_model()] other than `"gev"` and `"constant"`, or a
#'   [model_family()] with a `cdf` or a `quantile`. A Pareto's scale is the threshold, so it has
#'   only the truncated approach and the coefficient `alpha`. The Burr law, a family of your own and
#'   a fit with `fixed` use the search of [fit_model()], and report its edges as that does.
#' @param threshold The recording threshold. 0 means that every loss was recorded, so it does not
#'   truncate the normal.
#' @param approach See above.
#' @param information Whether `vcov()` inverts the observed or the expected information. They differ
#'   for the Lomax and the GPD. The Weibull has only the observed one.
#' @param ... Must be empty.
#' @inheritParams fit_model
#' @return A fit for [value_at_risk()], the [other figures of a loss][loss_figures],
#'   [unrecorded_losses()], [goodness_of_fit()], [plot()][autoplot.estrisk_loss] and [the usual
#'   generics][estrisk_fit]. The default method of [estimation_risk()] is `"profile"`, whose
#'   intervals are conservative at an edge. The posterior has the prior of [capital_losses].
#' @references Yu, D. and Brazauskas, V. (2017). Model uncertainty in operational risk modeling due
#'   to data truncation: a single risk case. *Risks* 5(3), 49. \doi{10.3390/risks5030049}
#' @examples
#' losses <- norwegian_fire$loss[norwegian_fire$year == 1972]
#' fit <- fit_severity(losses, "lomax", threshold = 500)
#' fit
#' value_at_risk(fit, 0.995)
#' value_at_risk(fit_severity(losses, "lomax", 500, approach = "shifted"), 0.995)
#' estimation_risk(fit, value_at_risk, 0.995, above = 500)
#' @export
fit_severity <- function(x, family, threshold = 0, approach = c("truncated", "naive", "shifted"),
                         information = c("observed", "expected"), ..., fixed = NULL) {
  check_no_dots(...)
  x <- recorded_with_gaps(losses_with_gaps(x), threshold)
  family <- check_family(family, fitted_laws(), own = TRUE)
  approach <- check_choice(approach, c("truncated", "naive", "shifted"))
  expected <- check_choice(information, c("observed", "expected")) == "expected"
  if (!is.character(family) || is.null(builtin_law(family)[["kernel"]]) || !is.null(fixed)) {
    return(fit_plain_severity(x, family, threshold, approach, expected, fixed))
  }
  if (expected && family == "weibull") {
    abort_input("The Weibull family has only the observed {.arg information}.")
  }
  model <- new_severity(family, threshold, approach)
  check_recorded(x, model)
  model$parameters <- t(severity_fit_cpp(recorded_law(model), x, engine_settings("Fitting")))
  if (anyNA(model$parameters) || !is.finite(severity_log_lik(model, x))) {
    abort_input(c(
      "The {family} likelihood of these losses has no maximum.",
      i = "Too many of them are at the threshold, or they are too large to square."
    ), "fit")
  }
  model$recorded <- length(x)
  data <- list(values = x, coordinates = severity_context(model, x))
  if (expected) data$information <- "expected"
  warn_of_edge(new_fit(
    model, severity_estimates(model, data, expected),
    working = "working", methods = c("profile", "delta", "normal", "bootstrap"), data = data,
    log_lik = severity_log_lik(model, x), nobs = length(x)
  ))
}

# The losses that are not missing. A loss under the threshold is named by its place among all.
recorded_with_gaps <- function(x, threshold, call = caller_env()) {
  if (anyNA(x)) {
    check_not_negative(threshold, scalar = TRUE, call = call)
    if (threshold > 0) check_from_threshold(replace(x, is.na(x), threshold), threshold, call)
  }
  some_rows(x, complete_rows(x, call = call))
}

new_severity <- function(family, threshold, approach, call = caller_env()) {
  check_not_negative(threshold, scalar = TRUE, call = call)
  if (family == "pareto" && (approach != "truncated" || threshold == 0)) {
    abort_input(
      "A Pareto's scale is the threshold: it needs a positive one, and the truncated approach.",
      call = call
    )
  }
  rlang::exec(
    new_loss, "estrisk_severity", family, matrix(NaN, 1L, 3L), !!!recording(threshold, approach)
  )
}

fit_plain_severity <- function(x, family, threshold, approach, expected, fixed,
                               call = caller_env()) {
  if (expected) abort_input("This fit has only the observed {.arg information}.", call = call)
  if (identical(family, "pareto")) {
    abort_input(
      "A Pareto fit has only {.field alpha} to estimate, so it takes no {.arg fixed}.", call = call
    )
  }
  if (!is.character(family)) check_law_family(family, call)
  check_not_negative(threshold, scalar = TRUE, call = call)
  if (threshold > 0) check_from_threshold(x, threshold, call)
  fit_custom(family, x, fixed, call, c(recording(threshold, approach), recorded = length(x)))
}

check_recorded <- function(x, model, call = caller_env()) {
  threshold <- model$threshold
  if (min(x) < threshold && !(model$family == "normal" && threshold == 0)) {
    check_from_threshold(x, threshold, call)
  }
  if (min(x) == model$shift && model$family %in% c("gamma", "lognormal", "weibull")) {
    check_each(x, x > model$shift, "above the law's lower end",
      "This family allows no loss at 0, nor at the threshold of the shifted approach.",
      call = call
    )
  }
  fewest <- fewest_losses(model$family)
  if (length(x) < fewest) {
    abort_input("{.arg x} needs at least {fewest} losses, but has {length(x)}.", "fit", call)
  }
  # The gamma's shape would be near 1e10, where rounding takes its likelihood.
  resolution <- if (model$family == "gamma") 1e-4 * (max(x) - model$shift) else 0
  if (max(x) - min(x) <= resolution) {
    abort_input(
      "The losses are equal, or too nearly so: the likelihood has no maximum.", "fit", call
    )
  }
}

severity_log_lik <- function(model, x, engine = engine_settings()) {
  severity_log_lik_cpp(recorded_law(model), x, engine)
}

warn_of_edge <- function(fit) {
  if (!endsWith(fit$status, "edge")) {
    return(warn_of_shape(fit, caller_env()))
  }
  meaning <- if (fit$family == "lomax" && fit$status == "exponential edge") {
    "The tail is no heavier than an exponential's, and the fit is that law."
  } else {
    "It implies infinitely many tiny losses, which swamp every quantile of all losses. Figures with
      {.code above = {fit$threshold}} describe the recorded ones, and are sound."
  }
  warn(c("The likelihood is highest on the family's {fit$status}.", i = meaning), "boundary")
  fit
}

severity_boundaries <- function(model) {
  flags <- builtin_law(model$family)$kernel[["edges"]]
  edges <- if (!is.null(flags)) colSums(flags(model$parameters), na.rm = TRUE)
  c(edges, "no maximum" = if (anyNA(model$parameters)) sum(is.na(model$parameters[, 1L])) else 0)
}

# The laws that are an edge of each family, as ?fit_severity lists them.
severity_nesting <- function(larger, smaller) {
  truncated <- larger$truncation > 0
  edges <- c(
    exponential = larger$family == "lomax" || (larger$family == "normal" && truncated),
    pareto = truncated && larger$family %in% c("lomax", "gpd", "lognormal", "weibull")
  )
  if (isTRUE(edges[smaller[["family"]] %||% ""])) "edge" else "inside"
}

severity_coefficients <- function(model) {
  values <- loss_coefficients(model)
  if (model$family == "pareto") values[, "alpha", drop = FALSE] else values
}

severity_data_law <- function(fit) recorded_law(fit)

refit_severity <- function(fit, first, count, seed, statistics = FALSE) {
  engine <- engine_settings("Refitting")
  severity_bootstrap_cpp(recorded_law(fit), fit$data$values, statistics, first, count, seed, engine)
}

severity_bootstrap <- function(fit, first, count, seed) {
  refit_severity(fit, first, count, seed)
}

severity_log_survival <- function(fit) {
  law <- recorded_law(fit)
  values <- fit$data$values
  at_end <- values >= c(evaluate_law(law, "quantile", -Inf)) * (1 - 1e-12)
  ifelse(at_end, -Inf, c(evaluate_law(law, "log_survival", values)))
}

severity_statistics <- function(fit, count, seed) {
  refits <- refit_severity(fit, 0, count, seed, statistics = TRUE)
  list(parameters = refits[, 1:3], statistics = refits[, 4:5])
}

severity_arguments <- function(fit) {
  list(fitter = "fit_severity", given = list(
    x = fit$data$values, family = fit$family, threshold = fit$threshold, approach = fit$approach,
    information = fit$data[["information"]]
  ))
}
