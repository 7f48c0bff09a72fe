# The premium of a credit default swap.

#' The premium of a credit default swap
#'
#' The premium a year, per unit of face value, at which a swap that pays \eqn{1 - R / N} at default
#' is worth nothing. In the notation of [credit_model()], with the time of default \eqn{\tau},
#' \deqn{P = \frac{M - (R / N) F_\gamma}{a + \alpha M}, \quad M = E(e^{-r \tau}; \tau \le T), \quad
#'   a = E \int_0^{\min(\tau, T)} e^{-rt} dt,}
#' where \eqn{\alpha} is `accrual`.
#'
#' A premium that is paid continuously leaves nothing to accrue, so `accrual` is 0 by default. Cohen
#' and Costanzino add half a year's premium at default, which is `accrual = 0.5`.
#'
#' With a finite `frequency` the premium is paid in arrears, on dates counted back from maturity,
#' and default pays exactly what has accrued. A contract may have up to 100,000 payments.
#'
#' The premium is negative if recovery is expected to exceed the face value. It is infinite for a
#' firm that has already defaulted, unless `accrual` is positive.
#'
#' @inheritParams default_probability
#' @param accrual The years of premium that are paid at default, on top of a continuous premium.
#' @param frequency Payments a year: 4 for quarterly, or `Inf` for a continuous premium.
#' @return Decimals, so 0.01 is 100 basis points: a numeric vector, or for several firms and
#'   several maturities a matrix with one row for each firm.
#' @inherit credit_model references
#' @seealso [implied_recovery()]
#' @examples
#' firm <- credit_model(100, 60, face = 80, barrier = 60, rate = 0.05, volatility = 0.25, 0.6)
#' cds_premium(firm, maturity = c(1, 5, 10))
#' cds_premium(firm, maturity = 5, frequency = 4)
#' @export
cds_premium <- function(model, maturity, accrual = 0, frequency = Inf) {
  check_swap(model, maturity, accrual, frequency)
  credit_figure("premium", model, maturity, accrual = accrual, frequency = frequency)
}
attr(cds_premium, "all_draws") <- TRUE

check_swap <- function(model, maturity, accrual, frequency, call = caller_env()) {
  check_credit_terms(model, maturity, call)
  check_not_negative(accrual, scalar = TRUE, call = call)
  if (identical(unname(frequency), Inf)) {
    return(invisible())
  }
  check_positive(frequency, scalar = TRUE, call = call)
  check_limit(ceiling(max(maturity) * frequency), 1e5, "The number of payments", call)
  check_each(accrual, accrual == 0, "0 with a finite {.arg frequency}",
    "A payment schedule already includes the accrued premium.",
    call = call
  )
}

#' Recovery implied by CDS quotes, and junior against senior debt
#'
#' `implied_recovery()` solves the formula of [cds_premium()] for the recovery rate:
#' \deqn{R / N = (M - P (a + \alpha M)) / F_\gamma.}
#' `implied_recovery_ratio()` divides the rate implied by a junior premium by that implied by a
#' senior one, which does not depend on `gamma`. `cds_premium_ratio()` goes the other way, from two
#' recoverable amounts to the junior premium over the senior:
#' \deqn{(M - R_j F_\gamma / N) / (M - R_s F_\gamma / N).}
#'
#' All three ignore the model's own `recovery`. The implied rate is today's recoverable value, not
#' the mean recovery at default. It may lie outside 0 to 1, and a negative one means that the model
#' cannot explain so high a quote.
#'
#' @inheritParams cds_premium
#' @param premium Quotes, as decimals a year: one number, one for each maturity, or one for each
#'   firm and maturity in the shape that [cds_premium()] returns.
#' @param junior,senior Premiums for `implied_recovery_ratio()`, and recoverable amounts in currency
#'   for `cds_premium_ratio()`. They take the same shapes as `premium`.
#' @param basis_points `TRUE` if the premiums are in basis points, and `FALSE` if they are decimals
#'   however large. `NULL` means decimals, and refuses any of 1 or more in size.
#' @return A numeric vector. Several firms and several maturities give a matrix with one row for
#'   each firm.
#' @inherit credit_model references
#' @examples
#' firm <- credit_model(100, 60, face = 80, barrier = 60, rate = 0.05, volatility = 0.25, 0.6)
#' implied_recovery(firm, premium = c(0.04, 0.03), maturity = c(5, 10))
#' implied_recovery_ratio(firm, junior = 600, senior = 400, maturity = 5, basis_points = TRUE)
#' cds_premium_ratio(firm, junior = 20, senior = 60, maturity = 5)
#' @export
implied_recovery <- function(model, premium, maturity, accrual = 0, frequency = Inf,
                             basis_points = NULL) {
  check_swap(model, maturity, accrual, frequency)
  quote <- premium_table(premium, model, maturity, basis_points)
  credit_figure(
    "implied_recovery", model, maturity, quote,
    accrual = accrual, frequency = frequency
  )
}
attr(implied_recovery, "all_draws") <- TRUE

#' @rdname implied_recovery
#' @export
implied_recovery_ratio <- function(model, junior, senior, maturity, accrual = 0, frequency = Inf,
                                   basis_points = NULL) {
  check_swap(model, maturity, accrual, frequency)
  quote <- premium_table(junior, model, maturity, basis_points)
  senior_quote <- premium_table(senior, model, maturity, basis_points)
  credit_figure("recovery_ratio", model, maturity, quote, senior_quote, accrual, frequency)
}
attr(implied_recovery_ratio, "all_draws") <- TRUE

#' @rdname implied_recovery
#' @export
cds_premium_ratio <- function(model, junior, senior, maturity) {
  check_credit_terms(model, maturity)
  check_not_negative(junior)
  check_not_negative(senior)
  quote <- quote_table(junior, model, maturity)
  senior_quote <- quote_table(senior, model, maturity)
  credit_figure("premium_ratio", model, maturity, quote, senior_quote)
}
attr(cds_premium_ratio, "all_draws") <- TRUE

# Premiums as decimals.
decimal_premiums <- function(x, basis_points, arg = caller_arg(x), call = caller_env()) {
  check_numbers(x, arg = arg, call = call)
  if (is.null(basis_points)) {
    check_each(x, abs(x) < 1, "a decimal below 1 in size", paste(
      "It looks like basis points. Write 150 as 0.015, or set {.code basis_points = TRUE}.",
      "Set {.code basis_points = FALSE} if 1.5 means 150% a year."
    ), arg, call)
  } else {
    check_flag(basis_points, call = call)
  }
  if (isTRUE(basis_points)) x / 1e4 else x
}

premium_table <- function(x, model, maturity, basis_points,
                          arg = caller_arg(x), call = caller_env()) {
  quote_table(decimal_premiums(x, basis_points, arg, call), model, maturity, arg, call)
}

# The matrix that credit_table() takes.
quote_table <- function(x, model, maturity, arg = caller_arg(x), call = caller_env()) {
  firms <- nrow(model$parameters)
  terms <- length(maturity)
  shape <- if (is.matrix(x)) dim(x) else if (terms == 1L) c(length(x), 1L) else c(1L, length(x))
  if (!shape[[1L]] %in% c(1L, firms) || !shape[[2L]] %in% c(1L, terms)) {
    abort_input(c(
      "{.arg {arg}} must be one number, one for each maturity, or a matrix of firms by maturities.",
      i = "It has {length(x)} value{?s}, for {firms} firm{?s} and {terms} maturit{?y/ies}."
    ), call = call)
  }
  matrix(as.double(x), shape[[1L]], shape[[2L]])
}
