# Fitting a return law to a history.

#' Fit a return law to a history
#'
#' Gives an [asset_model()] the mean, standard deviation and skewness of yearly returns, the last
#' two with the usual small-sample factors. It matches moments because the likelihood of a shifted
#' lognormal has no global maximum.
#'
#' For \eqn{n} returns whose deviations from their mean are \eqn{d_t},
#' \deqn{sd^2 = \frac{\sum d_t^2}{n - 1}, \qquad
#'   skewness = \frac{n \sum d_t^3}{(n - 1) (n - 2) sd^3}.}
#'
#' A history with no positive skewness gives the normal law or the mirror image of a shifted
#' lognormal, as [asset_model()] describes. That is a regular fit with standard errors.
#'
#' `vcov()` is the large-sample covariance of the moments under the fitted law. `logLik()` is taken
#' at the estimates, so it is no maximum, and it is `-Inf` if the law rules out an observed return.
#' The profile and the posterior use the likelihood's local maximum near the estimates.
#'
#' @param returns From 5 to 1,000 simple yearly returns, as decimals: a vector, a time series or a
#'   data frame with a column of dates or years.
#' @return A fit for [fund_model()], [value_at_risk()], the [other figures of a
#'   return][outcome_figures] and [the usual generics][estrisk_fit]. The default method of
#'   [estimation_risk()] is `"bootstrap"`. `simulate()` gives histories like the data, one a column,
#'   and `plot()` shows the fitted density over a histogram.
#' @inherit gainsharing_cost references
#' @examples
#' history <- simulate(asset_model(0.12, 0.2, 0.3), years = 84, seed = 1)
#' fit <- fit_asset(history)
#' fit
#' plot(fit)
#' @export
fit_asset <- function(returns) {
  values <- check_yearly_returns(returns)$values
  count <- length(values)
  check_limit(count, max_history_years, "The number of returns")
  if (count < 5L) abort_input("{.arg returns} must hold at least 5 years, but has {count}.", "fit")
  if (diff(range(values)) < 1e-12) {
    abort_input(
      c("{.arg returns} do not vary.", i = "Give {.fn fund_model} that one number."), "fit"
    )
  }
  moments <- c(history_moments(matrix(values)))
  check_asset_moments(moments, decimal_return_hint)
  new_asset_fit(
    new_asset(moments), asset_moment_covariance(moments) / count,
    methods = c("bootstrap", "delta", "normal"), data = list(values = values),
    log_lik = sum(asset_log_density(moments, values)), nobs = count
  )
}

max_history_years <- 1000L

# Of the influence functions of the mean, the log of the sd and the skewness. The trapezoid rule is
# exact to rounding for smooth integrands under a normal density.
asset_moment_covariance <- function(moments) {
  scores <- seq(-20, 20, by = 0.25)
  skewness <- moments[[3L]]
  u <- standard_asset_return(skewness, scores)
  influence <- cbind(
    moments[[2L]] * u, (u^2 - 1) / 2, u^3 - 3 * u - skewness * (1.5 * u^2 - 0.5)
  )
  crossprod(influence * sqrt(0.25 * stats::dnorm(scores)))
}

# `vcov` is that of the working parameters, which have the log of the sd.
new_asset_fit <- function(model, vcov, ...) {
  estimate <- coef(model)
  slopes <- c(1, estimate[["sd"]], 1)[model$free]
  estimates <- list(
    natural = list(coef = estimate, vcov = vcov * tcrossprod(slopes)),
    working = list(coef = replace(estimate, 2L, log(estimate[["sd"]])), vcov = vcov)
  )
  new_fit(model, estimates, working = "working", ...)
}

asset_from_working <- function(fit, values, parametrisation) {
  parameters <- fit$parameters[rep(1L, nrow(values)), , drop = FALSE]
  parameters[, fit$free] <- values
  if (parametrisation == "working") parameters[, 2L] <- exp(values[, 2L])
  parameters
}

asset_bootstrap <- function(fit, first, count, seed) {
  fund <- lone_asset_fund(fit)
  moments <- in_parts(count, ceiling(chunk_numbers / fit$nobs), function(done, size) {
    history_moments(draw_fund_returns(fund, fit$nobs, size, seed, first + done))
  })
  # A law that is known to be normal was fitted by maximum likelihood.
  if (!3L %in% fit$free) moments[, 2:3] <- cbind(moments[, 2L] * sqrt(1 - 1 / fit$nobs), 0)
  moments
}

describe_asset_data <- function(fit) paste(format_count(fit$nobs), "yearly returns")
