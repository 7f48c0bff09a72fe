#' Fit the Vasicek model
#'
#' Estimates the [Vasicek model][vasicek_model] by maximum likelihood, given the first
#' observation. The last observation becomes today's rate `r0`.
#'
#' Over a step `dt` the rate follows the autoregression
#' \deqn{r' = \alpha + \beta r + \sigma_1 Z,}
#' with \eqn{\beta = e^{-k dt}}, \eqn{\alpha = \theta (1 - \beta)}
#' and \eqn{\sigma_1^2 = \sigma^2 (1 - \beta^2) / (2 k)}.
#' The estimates are those of least squares, and `nobs()` counts the steps. An estimate of
#' \eqn{\beta \le 0} matches no `k` and is an error. One of \eqn{\beta \ge 1}
#' gives `k <= 0`, a warning and a `status`.
#'
#' @section Dates:
#' Rows are put in order of date. Calendar months, quarters and years count as equal steps. Five
#' days a week are trading days, 252 a year, with gaps of up to a week for holidays. Other steps are
#' days over 365.25. A numeric index, or a column `year`, is time in years, but whole numbers
#' outside 1600 to 2200 only count observations. Names such as `1982-01-31` are dates. Missing
#' values, repeated dates and any other unevenness give an error that says where they are.
#'
#' @section Parametrisations:
#' `coef()`, `vcov()` and [estimation_risk()] take a `parametrisation`:
#' * `"natural"`: `k`, `theta` and `sigma`.
#' * `"regression"`: `alpha`, `beta` and `sigma1`. Normal draws use it by default, because `theta`
#'   is far from normal when `beta` is near 1.
#' * `"paper"`: `beta`, `theta` and `sigma1`, that of Karam and Planchet's matrices.
#'
#' @section Estimation risk:
#' The default method is `"bootstrap"`, because `k` is biased upwards and only the bootstrap shows
#' it. Its default `interval` is `"studentised"`, which allows for that bias.
#' Each simulated history starts at the first observation, and every draw keeps the real `r0`.
#' The posterior has the prior `1 / sigma1`, flat in `alpha` and `beta`, and is sampled exactly.
#'
#' @section Coverage:
#' In [simulation][estimation_risk], the default 95% interval covered both `k` and a ten-year bond's
#' SCR 93% of the time with 320 months. The bootstrap's percentiles did so 81% and 79% of the time.
#' With 86 months no method reaches 93% for the SCR: the default gave 88% and the posterior 92%. The
#' default's upper end can then be far above any possible loss, so prefer the posterior for so short
#' a history.
#'
#' @param rates At least five short rates: a numeric vector (oldest first), a `ts`, a `zoo` or
#'   `xts` series, or a data frame with one column of dates and one of numbers.
#' @param dt The step in years. Dates, where there are any, take the place of the default, and a
#'   `dt` that you give must agree with them to 5%.
#' @param percent `TRUE` if the rates are percentages, and `FALSE` if they are decimals however
#'   large. `NULL` means decimals, and refuses a series with a rate above 1 or with most above 0.25.
#'   Percentages that are all close to 0 cannot be told from decimals.
#' @return A fit, which answers [the usual generics][estrisk_fit] and works wherever a
#'   [vasicek_model()] does. `residuals()` gives the estimates of \eqn{Z}.
#' @inherit prob_understated references
#' @examples
#' fit_vasicek(fed_yields$m3[1:320], dt = 1 / 12)
#'
#' fit <- fit_vasicek(fed_yields[235:320, c("date", "m3")])
#' coef(fit, parametrisation = "paper")
#' @export
fit_vasicek <- function(rates, dt = 1 / 12, percent = NULL) {
  series <- as_series(rates)
  dt <- resolve_step(series, dt, given = !missing(dt))
  values <- series$values / rate_unit(percent, c(rates = looks_like_percentages(series$values)))
  regression <- regress_rates(values)

  line <- unlist(regression[c("alpha", "beta", "sigma1")])
  parameters <- vasicek_convert_cpp(t(line), vasicek_form("regression"), dt, engine_settings())
  model <- new_vasicek(parameters, r0 = values[[length(values)]])
  fit <- new_fit(
    model, vasicek_estimates(regression, coef(model), dt),
    working = "regression", methods = c("bootstrap", "delta", "normal", "posterior"),
    data = list(values = values, time = series$time, dt = dt),
    log_lik = regression$log_lik, nobs = length(values) - 1L
  )
  if (fit$status != "regular") {
    warn(c(
      "The rates show no mean reversion: {.field k} is {signif(coef(fit)[['k']], 3)}.",
      i = "Prices and capital still exist, but {.field theta} is not a long-run level."
    ), "boundary")
  }
  fit
}

regress_rates <- function(rates, call = caller_env()) {
  if (length(rates) < 5L) {
    abort_input("{.arg rates} needs at least 5 values, but has {length(rates)}.", "fit", call)
  }
  regression <- vasicek_regression_cpp(rates)
  rounding <- 100 * .Machine$double.eps * max(abs(rates))
  if (!is.finite(regression$lag_squares)) {
    abort_input("{.arg rates} are too large to square.", "fit", call)
  }
  if (sqrt(regression$lag_squares / regression$transitions) <= rounding) {
    abort_input("{.arg rates} is constant, at least up to its last value.", "fit", call)
  }
  if (regression$sigma1 <= rounding) {
    abort_input(
      "Each of {.arg rates} follows exactly from the one before, so there is no volatility.",
      "fit", call
    )
  }
  if (regression$beta <= 0) {
    abort_input(c(
      "Each rate's slope on the one before is beta = {signif(regression$beta, 3)}, but a Vasicek
        model needs beta > 0.",
      i = "Are these changes in rates, not their levels, or are they out of order?"
    ), "fit", call)
  }
  regression
}

# The estimates and the inverse observed information in each parametrisation.
vasicek_estimates <- function(regression, natural, dt) {
  alpha <- regression$alpha
  beta <- regression$beta
  sigma1 <- regression$sigma1
  # The line's height at the mean lag, its slope and sigma1 are uncorrelated. Each Jacobian starts
  # from these three, so that no covariance is the difference of large terms.
  se <- sigma1 / sqrt(c(regression$transitions, regression$lag_squares, 2 * regression$transitions))
  estimate <- function(coef, ...) list(coef = coef, vcov = crossprod(se * cbind(...)))

  theta <- natural[["theta"]]
  theta_gradient <- c(1, theta - regression$lag_mean, 0) / (1 - beta)
  # d log(sigma) / d beta, with its series where the two terms cancel.
  x <- log(beta)
  sigma_slope <- if (abs(x) < 1e-4) -0.5 - x / 6 else 0.5 / x + 1 / expm1(-2 * x)
  list(
    natural = estimate(
      natural, c(0, -1 / (beta * dt), 0), theta_gradient,
      natural[["sigma"]] * c(0, sigma_slope / beta, 1 / sigma1)
    ),
    regression = estimate(
      c(alpha = alpha, beta = beta, sigma1 = sigma1),
      c(1, -regression$lag_mean, 0), c(0, 1, 0), c(0, 0, 1)
    ),
    paper = estimate(
      c(beta = beta, theta = theta, sigma1 = sigma1), c(0, 1, 0), theta_gradient, c(0, 0, 1)
    )
  )
}

#' @export
to_parameters.estrisk_vasicek <- function(fit, values, parametrisation) {
  vasicek_convert_cpp(values, vasicek_form(parametrisation), fit$data$dt, engine_settings())
}

# In the order of VasicekForm in src/models/vasicek_sampling.h.
vasicek_form <- function(name) match(name, c("natural", "regression", "paper")) - 1L

# Converting the draws in place halves the memory, and with it much of the time.
#' @export
draw_normal.estrisk_vasicek <- function(fit, first, count, seed, parametrisation, factor) {
  vasicek_normal_cpp(
    fit$estimates[[parametrisation]]$coef, factor, vasicek_form(parametrisation),
    fit$data$dt, first, count, seed, engine_settings("Drawing")
  )
}

#' @export
draw_bootstrap.estrisk_vasicek <- function(fit, first, count, seed) {
  engine <- engine_settings("Refitting")
  vasicek_draws_cpp(fit$data$values, fit$data$dt, posterior = FALSE, first, count, seed, engine)
}

#' @export
bootstrap_intervals.estrisk_vasicek <- function(fit) {
  c("studentised", "percentile", "bias_corrected")
}

# The three uncorrelated directions of vasicek_estimates(), for each history.
#' @export
draw_studentised.estrisk_vasicek <- function(fit, first, count, seed, step) {
  engine <- engine_settings("Refitting")
  refits <- vasicek_refits_cpp(fit$data$values, fit$data$dt, first, count, seed, engine)
  line <- refits$details[, 2:4, drop = FALSE]
  height <- step * line[, 3L] / sqrt(fit$nobs)
  slope <- step * line[, 3L] / sqrt(refits$details[, 6L])
  moves <- list(
    cbind(height, 0, 0), cbind(-refits$details[, 5L] * slope, slope, 0),
    cbind(0, 0, height / sqrt(2))
  )
  moved <- lapply(moves, function(move) to_parameters(fit, line + move, "regression"))
  list(parameters = refits$parameters, moved = moved)
}

#' @export
draw_posterior.estrisk_vasicek <- function(fit, first, count, seed) {
  engine <- engine_settings("Drawing")
  vasicek_draws_cpp(fit$data$values, fit$data$dt, posterior = TRUE, first, count, seed, engine)
}

#' @export
describe_data.estrisk_vasicek <- function(fit) {
  paste0(format_count(length(fit$data$values)), " rates, ", describe_step(fit$data$dt))
}

#' @export
residuals.estrisk_vasicek <- function(object, ...) {
  check_class(object, "estrisk_fit", "a fit")
  line <- coef(object, "regression")
  rates <- object$data$values
  (rates[-1L] - line[["alpha"]] - line[["beta"]] * rates[-length(rates)]) / line[["sigma1"]]
}
