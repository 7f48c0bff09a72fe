# Calibrating a credit model to CDS quotes.

#' Calibrate a credit model to CDS quotes
#'
#' Finds the [credit_model()] whose [cds_premium()] is nearest to one firm's quotes, by least
#' squares from a grid of starts. Each parameter left at `NULL` is estimated, and the others are
#' held. By default these are the assets and their volatility, in units of the face value.
#'
#' The fit minimises \eqn{S = \sum_i w_i (q_i - P(T_i))^2} over the \eqn{n} quotes \eqn{q_i}. With
#' \eqn{p} parameters and the premiums' derivatives \eqn{J}, the covariance is
#' \deqn{s^2 (J' W J)^{-1}, \quad s^2 = S / (n - p).}
#' As for [nls()], `logLik()` counts \eqn{s} as a parameter, and `confint()` uses Student's t.
#' Its intervals are symmetric in the working parameters: `gamma`, and the logarithms of `recovery`,
#' `volatility` and \eqn{\ln(A / K)}. If the barrier is 0, the logarithm of `assets` takes the last
#' place, and if both are estimated, that of `barrier` joins them. The intervals of
#' [estimation_risk()] take \eqn{s} as known, and so are somewhat narrow.
#'
#' These errors take the gaps between quotes and model for independent noise. They leave out the
#' doubt about the held parameters and the model. A diffusion cannot default at once, so its
#' premiums vanish at short maturities, and the market's do not: look at `plot()`.
#'
#' @section Parameters that are not identified:
#' Quotes say little about more than two or three parameters, and one maturity cannot separate
#' `recovery` from `gamma`. There is a warning that names the parameters, and the `status` is
#' * `"not identified"` if some change to them leaves the premiums as they are, or the search finds
#'   no minimum. The estimate is then one of many, and has no errors.
#' * `"weakly identified"` if the standard error of a working parameter is above 1.
#'
#' With as many quotes as parameters nothing is left to measure the noise, and the `status` is
#' `"no spare quotes"`.
#'
#' @section Estimation risk:
#' The default method is `"bootstrap"`, which adds normal noise of variance \eqn{s^2 / w_i} to the
#' fitted premiums and calibrates again. Its default `interval` is `"studentised"`, because few
#' quotes leave \eqn{s} uncertain. The posterior allows for that too, with a prior that is flat in
#' the logarithms of \eqn{s}, the amounts and the volatility, and in `gamma`. The other methods do
#' not, so their intervals are too short with few quotes. The bootstrap of a
#' weakly identified fit is slow, so start with few `draws`. No method applies to a fit without
#' errors.
#'
#' @param premium Up to 1,000 quotes, as decimals a year: 0.016 for 160 basis points.
#' @param maturity Their maturities, in years.
#' @param rate One risk-free rate for all maturities, as a decimal.
#' @param assets,recovery,barrier,volatility,gamma One number each, as in [credit_model()], or
#'   `NULL` to estimate it.
#' @param face The face value of the debt, which sets the unit of the other amounts.
#' @param accrual,frequency As in [cds_premium()].
#' @param weights Positive weights, inversely proportional to the variances of the quotes.
#'   `1 / premium^2` fits relative errors.
#' @param basis_points `TRUE` if the quotes are in basis points, and `FALSE` if they are decimals
#'   however large. `NULL` means decimals, and refuses a quote of 1 or more. Results are decimals.
#' @return A fit, which answers [the usual generics][estrisk_fit] and works wherever a
#'   [credit_model()] does. `coef()` gives the estimated parameters, `fitted()` the model's premiums
#'   and `residuals()` the quotes less those. `predict(fit, maturity)` gives premiums at any
#'   maturities. `plot()` draws the quotes and the fitted curve, with a 95% band if the fit is
#'   regular. With a `type` it draws [the model's term structures][autoplot.estrisk_credit].
#' @inherit credit_model references
#' @examples
#' fit <- with(unicredit_cds, fit_credit(premium, maturity, rate = 0.0014))
#' fit
#' plot(fit)
#' estimation_risk(fit, default_probability, maturity = 5, draws = 200, seed = 1)
#' @export
fit_credit <- function(premium, maturity, rate, assets = NULL, recovery = 0.4 * face, face = 1,
                       barrier = face, volatility = NULL, gamma = 0, accrual = 0, frequency = Inf,
                       weights = 1, basis_points = NULL) {
  quotes <- as_quotes(premium, maturity, weights, basis_points)
  check_positive(face, scalar = TRUE)
  check_numbers(rate, scalar = TRUE)
  model <- calibration_model(list(
    assets = assets, recovery = recovery, face = face, barrier = barrier, rate = rate,
    volatility = volatility, gamma = gamma
  ))
  check_swap(model, maturity, accrual, frequency)
  quotes[c("accrual", "frequency")] <- list(accrual, frequency)

  curve <- weighted_curve(model, quotes)
  starts <- as.matrix(expand.grid(calibration_starts[model$free]))
  targets <- sqrt(quotes$weights) * quotes$values
  found <- fit_quotes(curve, starts, matrix(targets, nrow(starts), length(targets), byrow = TRUE))
  best <- which.min(found$squares)
  if (length(best) == 0L || !is.finite(found$squares[[best]])) {
    abort_input("The held parameters give no finite premium at these maturities.", "fit")
  }
  working <- found$values[best, , drop = FALSE]
  model$parameters <- calibrated_parameters(model, working)

  count <- length(targets)
  spare <- count - length(working)
  squares <- found$squares[[best]]
  quotes$noise <- if (spare > 0L) sqrt(squares / spare) else NA_real_
  errors <- calibration_errors(curve, working, quotes, found$converged[[best]])
  log_lik <- (sum(log(quotes$weights)) - count * (log(2 * pi * squares / count) + 1)) / 2
  natural <- function(values) calibrated_parameters(model, values)[, model$free, drop = FALSE]
  slopes <- do.call(rbind, curve_slopes(natural, working))
  fit <- new_fit(
    model,
    list(
      natural = list(coef = coef(model), vcov = crossprod(slopes, errors$vcov %*% slopes)),
      working = list(coef = stats::setNames(c(working), model$free), vcov = errors$vcov)
    ),
    working = "working", methods = c("bootstrap", "delta", "normal"), data = quotes,
    log_lik = if (spare > 0L) log_lik else NA_real_, nobs = count, class = "estrisk_credit_fit"
  )
  fit$status <- errors$status
  warn_of_identification(errors)
  fit
}

as_quotes <- function(premium, maturity, weights, basis_points, call = caller_env()) {
  values <- as.double(decimal_premiums(premium, basis_points, call = call))
  count <- length(values)
  check_limit(count, 1000L, "The number of quotes", call)
  if (all(values == 0)) {
    abort_input("Every {.arg premium} is 0, which fits any safe firm.", "fit", call)
  }
  check_positive(maturity, call = call)
  check_positive(weights, call = call)
  if (length(maturity) != count || !length(weights) %in% c(1L, count)) {
    abort_input(
      "{.arg {if (length(maturity) != count) 'maturity' else 'weights'}} must have one value for
      each of the {count} quote{?s}.",
      call = call
    )
  }
  list(
    values = values, maturity = as.double(maturity), weights = rep_len(as.double(weights), count)
  )
}

# The working parameters' covariance, the fit's status, and the `terms` that are to blame for it.
calibration_errors <- function(curve, working, quotes, converged) {
  size <- length(working)
  terms <- colnames(working)
  parts <- svd(t(do.call(rbind, curve_slopes(curve, working))), nu = 0L, nv = size)
  strength <- c(parts$d, numeric(size))[seq_len(size)]
  # Far above the error of the differences, and far below anything that a quote can show.
  flat <- strength <= 1e-7 * max(strength, sqrt(sum(quotes$weights * quotes$values^2)))
  flat[[size]] <- flat[[size]] || !converged
  if (any(flat)) {
    loose <- terms[rowSums(parts$v[, flat, drop = FALSE]^2) > 1e-4]
    return(list(vcov = matrix(NA_real_, size, size), status = "not identified", terms = loose))
  }
  vcov <- quotes$noise^2 * crossprod(t(parts$v) / strength)
  weak <- terms[which(diag(vcov) > 1)]
  status <- if (length(weak) > 0L) "weakly identified" else "regular"
  list(vcov = vcov, status = if (is.na(quotes$noise)) "no spare quotes" else status, terms = weak)
}

identification_remedy <-
  "Hold a parameter at a value that you know, or add quotes at other maturities."

warn_of_identification <- function(errors) {
  message <- switch(errors$status,
    "not identified" = "{.field {errors$terms}} {?is/are} not identified: other values fit the
      quotes as well, so the estimate is one of many and has no standard errors.",
    "weakly identified" = "{.field {errors$terms}} {?is/are} barely identified: very different
      values fit the quotes almost as well.",
    "no spare quotes" = "There are only as many quotes as parameters, so the fit has no standard
      errors."
  )
  if (!is.null(message)) warn(c(message, i = identification_remedy), "identification")
}
