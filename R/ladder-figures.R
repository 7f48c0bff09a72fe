# A chain ladder's reserve and its standard error.

#' A chain ladder's reserve and its standard error
#'
#' `reserve()` is the projected ultimate claims less the latest amounts. `reserve_se()` is the root
#' of the total reserve's mean squared error of prediction (msep), which counts both the randomness
#' of future payments and the error in the factors.
#'
#' | `horizon` | `sigma = "posterior"` | `sigma = "plugin"` |
#' |---|---|---|
#' | `"one_year"` | eq. 45 of Peters, Targino and Wüthrich | Merz and Wüthrich |
#' | `"ultimate"` | the same model, run to the end | Mack |
#'
#' The one-year error is that of the next year's payments plus the reserve then estimated. In a
#' quarterly or monthly triangle, that year is four or twelve steps: see [the
#' calendar][as_triangle]. The plug-in formulas are first-order. The posterior ones can be `Inf`.
#' After a fit with `prior_bound = NULL`, the one-year error is the paper's eq. 44 at the estimates.
#'
#' @section Formulas:
#' An origin \eqn{i} whose latest amount \eqn{C_i} is about to take step \eqn{a} has the ultimate
#' \eqn{U_i = C_i \prod_{j \ge a} f_j} and the reserve \eqn{U_i - C_i}. Let \eqn{S_j} be the volume
#' of step \eqn{j} and \eqn{D_j} the amount that takes it next, with
#' \eqn{\beta_j = D_j / (S_j + D_j)}. Let \eqn{\Psi_j} be the posterior mean of
#' \eqn{\sigma_j^2 / (S_j - \sigma_j^2)}, and \eqn{P_a = \prod_{j > a} (1 + \beta_j \Psi_j)}. With
#' one origin of each age, the Bayesian one-year msep is
#' \deqn{\sum_i U_i^2 [(1 + \Psi_a / \beta_a) P_a - 1] +
#'   2 \sum_{i < k} U_i U_k [(1 + \Psi_a) P_a - 1],}
#' where \eqn{i} is open and older than \eqn{k}. Merz and Wüthrich's is its part of first order in
#' \eqn{\Psi_j = \hat\sigma_j^2 / S_j}.
#'
#' If the year has several steps, \eqn{D_j} is the sum of all amounts that take step \eqn{j} within
#' it. Most of those are not yet known, so \eqn{\beta_j} uses their expected values. The posterior
#' formulas are exact but for that.
#'
#' @param model,fit A result of [fit_chain_ladder()].
#' @param by Whether to give the total, or a value for each origin.
#' @param horizon The time over which the claims develop.
#' @param sigma Whether to average over the posterior of the variances, or to plug in estimates.
#' @param ... Must be empty.
#' @return A numeric vector. A standard error that rests on Metropolis-Hastings draws prints with
#'   its Monte Carlo error.
#' @seealso [tidy()][tidy.estrisk_chain_ladder_fit] for errors by origin and by source.
#' @inherit fit_chain_ladder references
#' @examples
#' fit <- fit_chain_ladder(triangles$MW2008)
#' reserve(fit, by = "origin")
#' reserve_se(fit)
#' reserve_se(fit, "ultimate", "plugin")
#' @export
reserve_se <- function(fit, horizon = c("one_year", "ultimate"), sigma = c("posterior", "plugin")) {
  check_class(fit, "estrisk_chain_ladder", "a result of {.fn fit_chain_ladder}")
  horizon <- check_choice(horizon, c("one_year", "ultimate"))
  sigma <- check_choice(sigma, c("posterior", "plugin"))
  warn_of_supplied(fit)
  se <- sqrt(predict_claims(fit, horizon, sigma)$msep)
  if (is.null(fit[["chains"]]) || sigma == "plugin" || !inherits(fit, "estrisk_fit")) {
    return(se)
  }
  new_estimate(se, chain_error(fit, horizon, se), "se", "Standard error of the reserve")
}
attr(reserve_se, "all_draws") <- TRUE

#' @rdname reserve_se
#' @export
reserve.estrisk_chain_ladder <- function(model, by = c("total", "origin"), ...) {
  check_no_dots(...)
  if (check_choice(by, c("total", "origin")) == "total") {
    return(predict_claims(model, "ultimate")$reserve)
  }
  origins <- rownames(model$triangle)
  reserves <- lapply(seq_along(origins), function(i) {
    predict_claims(model, "ultimate", origin = i)$reserve
  })
  values <- shape_figure(do.call(cbind, reserves), origins)
  if (is.matrix(values)) values else stats::setNames(values, origins)
}

# The reserve, its msep and the two parts of that, for each parameter set: in total, or for the
# origin in one row.
predict_claims <- function(model, horizon = "one_year", sigma = "posterior", origin = NULL) {
  due <- model$steps$due
  own <- due
  if (!is.null(origin)) own <- model$latest[[origin]] * (seq_along(due) == model$ages[[origin]])
  table <- chain_ladder_msep_cpp(
    model$parameters, model$steps$volume, due, own, year_of(model), horizon == "one_year",
    sigma == "plugin", engine_settings()
  )
  list(
    reserve = table[, 1L], msep = table[, 2L] + table[, 3L], process = table[, 2L],
    parameter = table[, 3L]
  )
}

# Of next year's payments plus the new reserve (eq. 46 and 47), for each parameter set.
one_year_moments <- function(model) {
  predicted <- predict_claims(model)
  list(mean = predicted$reserve, variance = predicted$msep)
}

# Eq. 44 under the sigmas that draw_posterior() gives for this seed, at the estimated factors.
conditional_variances <- function(fit, draws, seed) {
  conditional_variances_cpp(
    fit$triangle, fit$prior_bound, fit$steps$due, year_of(fit), draws, seed,
    engine_settings("Drawing")
  )
}
