# The Vasicek model of the short rate.

#' The Vasicek model of the short rate
#'
#' The short rate follows \deqn{dr = k (\theta - r) dt + \sigma dW.}
#' Rates may be negative. Every formula also holds without mean reversion, for `k <= 0`.
#'
#' @param k The speed of mean reversion, per year. At 0 the rate is a Brownian motion without
#'   drift, and `coef()` gives `NaN` for `theta`, which then has no meaning.
#' @param theta The long-run level.
#' @param sigma The volatility, per square root of a year.
#' @param r0 Today's short rate.
#' @param percent `TRUE` if `theta`, `sigma` and `r0` are percentages, and `FALSE` if they are
#'   decimals however large. `NULL` means decimals, and refuses an `r0` or a `sigma` above 1, or a
#'   `theta` above 1 with a drift `k * theta` above 0.1.
#' @return A model for [bond_price()], [market_price_of_risk()], [scr()],
#'   [simulate()][simulate.estrisk_vasicek] and [plot()][autoplot.estrisk_vasicek]. Vectors give
#'   one parameter set for each element. `coef()` returns `k`, `theta` and `sigma`, and the element
#'   `r0` holds today's rate.
#' @seealso [fit_vasicek()]
#' @references Vasicek, O. (1977). An equilibrium characterization of the term structure. *Journal
#'   of Financial Economics* 5(2), 177-188.
#' @examples
#' model <- vasicek_model(k = 0.2, theta = 0.03, sigma = 0.01, r0 = 0.05)
#' model
#' bond_price(model, maturity = c(1, 5, 10))
#' @export
vasicek_model <- function(k, theta, sigma, r0, percent = NULL) {
  check_numbers(k)
  check_numbers(theta)
  check_positive(sigma)
  check_numbers(r0)
  given <- lapply(list(k = k, theta = theta, sigma = sigma, r0 = r0), as.double)
  sets <- common_length(given)
  drift <- given$k * given$theta
  unit <- rate_unit(percent, c(
    r0 = any(abs(given$r0) > 1), sigma = any(given$sigma > 1),
    theta = any(abs(given$theta) > 1 & abs(drift) > 0.1)
  ))
  parameters <- cbind(k = rep_len(given$k, sets), a = drift / unit, sigma = given$sigma / unit)
  new_vasicek(parameters, given$r0 / unit)
}

# The kernels carry the drift a = k theta, which stays finite as k passes through 0.
new_vasicek <- function(parameters, r0) {
  new_model("estrisk_vasicek", "Vasicek model", parameters, r0 = r0)
}

check_vasicek <- function(model, call = caller_env()) {
  check_class(
    model, "estrisk_vasicek", "a result of {.fn vasicek_model} or {.fn fit_vasicek}",
    call = call
  )
}

vasicek_coefficients <- function(model) {
  values <- model$parameters
  values[, "a"] <- values[, "a"] / values[, "k"]
  colnames(values) <- c("k", "theta", "sigma")
  values
}

vasicek_boundaries <- function(model) {
  boundaries <- c("no mean reversion (k <= 0)", "no model (beta <= 0 or sigma <= 0)")
  stats::setNames(vasicek_status_cpp(model$parameters), boundaries)
}

describe_vasicek <- function(model) {
  paste("Today's rate r0:", paste(format_number(unique(range(model$r0))), collapse = " to "))
}

vasicek_with_coefficients <- function(model, values) {
  parameters <- cbind(k = values[, 1L], a = values[, 1L] * values[, 2L], sigma = values[, 3L])
  unless_invalid(parameters, values[, 3L] <= 0)
}

# B(t) = (1 - exp(-k t)) / k, for one k.
rate_loading <- function(k, time) if (k == 0) time else -expm1(-k * time) / k
