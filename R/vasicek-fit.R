# Fitting the Vasicek model.

#' Fit the Vasicek model
#'
#' Estimates the [Vasicek model][vasicek_model] by maximum likelihood, given the first
#' observation. The last observation becomes today's rate `r0`.
#'
#' Over a step `dt` the rate follows the autoregression
#' \deqn{r' = \alpha + \beta r + \sigma_1 Z,}
#' with \eqn{\beta = e^{-k dt}}, \eqn{\alpha = \theta (1 - \beta)}
#' and \eqn{\sigma_1^2 = \sigma^2 (1 - \beta^2) / (2 k)}.
#' For equal steps the estimates are those of least squares. For unequal ones each step has the
#' \eqn{\alpha}, \eqn{\beta} and \eqn{\sigma_1} of its own length, and the exact likelihood is
#' maximised. `nobs()` counts the steps. An estimate of
#' \eqn{\beta \le 0} matches no `k` and is an error. One of \eqn{\beta \ge 1}
#' gives `k <= 0`, a warning and a `status`.
#'
#' @section Dates:
#' Rows are put in order of date. A numeric index, or a column `year`, is time in years, but whole
#' numbers outside 1600 to 2200 only count observations. Distinct names and labels such as `1982`,
#' `1982Q1`, `1982-01` and `1982-01-31` are dates. So are columns `year` and `month`. A repeated
#' date is an error.
#'
#' Calendar months, quarters and years count as equal steps, and a gap counts as several. Five days
#' a week are trading days, 252 a year. A break of up to a week between them is one step, and a
#' longer one counts its weekdays. So does every break, if over a tenth of the weekdays are absent.
#' Other steps are days over 365.25. Missing values are left out with a warning, which leaves a
#' longer step. `dt` is then the usual step, and the `"regression"` and `"paper"` parameters belong
#' to it.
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
#' Each simulated history has the data's dates and starts at the first observation, and every draw
#' keeps the real `r0`. The posterior has the prior `1 / sigma1`, flat in `alpha` and `beta`. It is
#' sampled exactly for equal steps. For unequal ones, `beta` is positive and comes from a fine grid.
#'
#' @section Short histories:
#' With only a few years of rates, no interval of the SCR covers as often as it should. The
#' default's upper end can then be far above any possible loss, so prefer `method = "posterior"`.
#'
#' @param rates At least five short rates: a numeric vector (oldest first), a `ts`, a `zoo` or
#'   `xts` series, or a data frame with one column of dates and one of numbers.
#' @param dt The step in years. Dates, where there are any, take the place of the default, and a
#'   `dt` that you give must agree with them to 5%. Against names alone it holds, with a warning.
#' @param percent `TRUE` if the rates are percentages, and `FALSE` if they are decimals however
#'   large. `NULL` means decimals, and refuses a series with a rate above 1 or with most above 0.25.
#'   Percentages that are all close to 0 cannot be told from decimals.
#' @param from,to The first and last date or period to use, such as `"2008-08-31"`, `"2008-08"` or
#'   `2008`.
#' @param ... Must be empty.
#' @inheritParams fit_model
#' @return A fit, which answers [the usual generics][estrisk_fit] and works wherever a
#'   [vasicek_model()] does. `residuals()` gives the estimates of \eqn{Z}.
#' @inherit prob_understated references
#' @examples
#' fit_vasicek(fed_yields$m3[1:320], dt = 1 / 12)
#'
#' fit <- fit_vasicek(fed_yields[c("date", "m3")], from = "2001-07", to = "2008-08")
#' coef(fit, parametrisation = "paper")
#' @export
fit_vasicek <- function(rates, dt = 1 / 12, percent = NULL, from = NULL, to = NULL,
                        ..., fixed = NULL) {
  check_no_dots(...)
  if (!is.null(fixed)) {
    return(fit_with_fixed("fit_vasicek", fixed))
  }
  series <- as_gapped_series(rates, from, to)
  dt <- resolve_step(series, dt, given = !missing(dt))
  values <- series$values / rate_unit(percent, c(rates = looks_like_percentages(series$values)))
  data <- list(values = values, time = series$time, dt = dt)
  data$steps <- series$steps
  regression <- regress_rates(data)

  line <- unlist(regression[c("alpha", "beta", "sigma1")])
  parameters <- vasicek_convert_cpp(
    t(line), code_of("VasicekForm", "regression"), dt, engine_settings()
  )
  model <- new_vasicek(parameters, r0 = values[[length(values)]])
  fit <- new_fit(
    model, vasicek_estimates(regression, coef(model), dt),
    working = "regression", methods = c("bootstrap", "delta", "normal", "posterior"),
    data = data, log_lik = regression$log_lik, nobs = length(values) - 1L
  )
  if (fit$status != "regular") {
    warn(c(
      "The rates show no mean reversion: {.field k} is {signif(coef(fit)[['k']], 3)}.",
      i = "Prices and capital still exist, but {.field theta} is not a long-run level."
    ), "boundary")
  }
  fit
}

regress_rates <- function(data, call = caller_env()) {
  rates <- data$values
  if (length(rates) < 5L) {
    abort_input("{.arg rates} needs at least 5 values, but has {length(rates)}.", "fit", call)
  }
  # Taken as equal, the steps show the faults that leave no estimate for any spacing.
  regression <- vasicek_regression_cpp(rates)
  rounding <- 100 * .Machine$double.eps * max(abs(rates))
  if (!is.finite(regression$lag_squares)) {
    abort_input("{.arg rates} are too large to square.", "fit", call)
  }
  if (sqrt(regression$lag_squares / regression$transitions) <= rounding) {
    abort_input("{.arg rates} is constant, at least up to its last value.", "fit", call)
  }
  if (regression$sigma1 > rounding && !is.null(data$steps)) {
    regression <- vasicek_regression_cpp(rates, data$steps)
    rounding <- 1e-7 * max(abs(diff(rates)))
  }
  if (!isTRUE(regression$sigma1 > rounding)) {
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
  # Three moves are uncorrelated: alpha alone, sigma1 alone, and beta with the other two following
  # it. Each Jacobian starts from these, so that no covariance is the difference of large terms.
  se <- sigma1 / sqrt(c(regression$weight, regression$lag_squares, 2 * regression$transitions))
  sigma1_gradient <- c(0, regression$sigma_slope, 1)
  estimate <- function(coef, ...) list(coef = coef, vcov = crossprod(se * cbind(...)))

  theta <- natural[["theta"]]
  theta_gradient <- c(1, theta - regression$lag_mean, 0) / (1 - beta)
  # d log(sigma) / d beta, with its series where the two terms cancel.
  x <- log(beta)
  sigma_slope <- if (abs(x) < 1e-4) -0.5 - x / 6 else 0.5 / x + 1 / expm1(-2 * x)
  list(
    natural = estimate(
      natural, c(0, -1 / (beta * dt), 0), theta_gradient,
      natural[["sigma"]] * (c(0, sigma_slope / beta, 0) + sigma1_gradient / sigma1)
    ),
    regression = estimate(
      c(alpha = alpha, beta = beta, sigma1 = sigma1),
      c(1, -regression$lag_mean, 0), c(0, 1, 0), sigma1_gradient
    ),
    paper = estimate(
      c(beta = beta, theta = theta, sigma1 = sigma1), c(0, 1, 0), theta_gradient, sigma1_gradient
    )
  )
}

vasicek_from_working <- function(fit, values, parametrisation) {
  vasicek_convert_cpp(
    values, code_of("VasicekForm", parametrisation), fit$data$dt, engine_settings()
  )
}

# Converting the draws in place halves the memory, and with it much of the time.
vasicek_normal_draws <- function(fit, first, count, seed, parametrisation, factor) {
  vasicek_normal_cpp(
    fit$estimates[[parametrisation]]$coef, factor, code_of("VasicekForm", parametrisation),
    fit$data$dt, first, count, seed, engine_settings("Drawing")
  )
}

vasicek_bootstrap <- function(fit, first, count, seed) {
  engine <- engine_settings("Refitting")
  vasicek_draws_cpp(fit$data, posterior = FALSE, first, count, seed, engine)
}

vasicek_intervals <- function(fit) {
  c("studentised", "percentile", "bias_corrected")
}

# The three uncorrelated directions of vasicek_estimates(), for each history.
vasicek_studentised <- function(fit, first, count, seed, step) {
  engine <- engine_settings("Refitting")
  refits <- vasicek_refits_cpp(fit$data, first, count, seed, engine)
  line <- refits$details[, 2:4, drop = FALSE]
  height <- step * line[, 3L] / sqrt(refits$details[, 7L])
  slope <- step * line[, 3L] / sqrt(refits$details[, 6L])
  moves <- list(
    cbind(height, 0, 0), cbind(-refits$details[, 5L] * slope, slope, refits$details[, 8L] * slope),
    cbind(0, 0, step * line[, 3L] / sqrt(fit$nobs) / sqrt(2))
  )
  moved <- lapply(moves, function(move) to_parameters(fit, line + move, "regression"))
  list(parameters = refits$parameters, moved = moved)
}

vasicek_posterior <- function(fit, first, count, seed) {
  engine <- engine_settings("Drawing")
  vasicek_draws_cpp(fit$data, posterior = TRUE, first, count, seed, engine)
}

describe_vasicek_data <- function(fit) {
  steps <- fit$data$steps
  others <- sum(abs(steps - 1) > 0.05)
  kind <- paste(c("longer", "shorter")[c(any(steps > 1.05), any(steps < 0.95))], collapse = " or ")
  paste0(
    format_count(length(fit$data$values)), " rates, ", if (others > length(steps) / 2) "typically ",
    describe_step(fit$data$dt),
    if (others > 0L) paste(", with", format_count(others), kind, "step"),
    if (others > 1L) "s"
  )
}
