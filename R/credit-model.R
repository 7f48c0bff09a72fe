# The Black-Cox model with stochastic recovery.

#' The Black-Cox model with stochastic recovery
#'
#' A firm's assets \eqn{A} and the amount \eqn{R} that its creditors would recover are correlated
#' geometric Brownian motions. Under the pricing measure
#' \deqn{dA = r A dt + \sigma A dW, \quad dR = r R dt + \sigma_R R dW_R, \quad dW dW_R = \rho dt.}
#' The firm defaults when its assets touch the barrier \eqn{K}, or at maturity if they are then
#' below the face value \eqn{N}. Creditors get \eqn{R} at that moment, which may exceed \eqn{N}.
#' Prices depend on \eqn{\rho} and \eqn{\sigma_R} only through \eqn{\gamma = \rho \sigma_R /
#' \sigma}, the elasticity of recovery to the assets.
#'
#' @section Special cases:
#' * A strong covenant has `barrier >= face`, so that only the barrier matters. A weak one has
#'   `barrier < face`.
#' * Black-Cox: `recovery = assets` and `gamma = 1`. Merton: the same with `barrier = 0`.
#' * Leland, with the bankruptcy cost `alpha`: `recovery = (1 - alpha) * assets`, `gamma = 1` and a
#'   bond of infinite maturity.
#' * Assets at or below the barrier mean default now, and the bond is worth `recovery`.
#'
#' @section Notation:
#' For the maturity \eqn{T}, let \eqn{s = \sigma \sqrt{T}}, \eqn{L = \max(N, K)},
#' \eqn{\kappa_a = 2 r / \sigma^2 + 2 a - 1} and \eqn{d_a = \ln(A / L) / s + \kappa_a s / 2}. The
#' figures are built from
#' \deqn{F_a = \Phi(-d_a) + (K / A)^{\kappa_a} \Phi(d_a + 2 \ln(K / A) / s).}
#' They are computed in logs wherever this form would overflow or cancel. An \eqn{s} below 1e-150
#' is an error.
#'
#' @param assets The value of the firm's assets today.
#' @param recovery The amount that a default today would recover, in currency and not as a rate.
#' @param face The face value of the debt.
#' @param barrier The level of assets that triggers default, or 0 for none.
#' @param rate The risk-free rate, continuously compounded. It may be 0 or negative.
#' @param volatility The volatility of the assets, per square root of a year.
#' @param gamma The elasticity of recovery to the assets.
#' @param correlation,recovery_volatility \eqn{\rho} and \eqn{\sigma_R}, in place of `gamma`.
#' @return A model for [bond_price()], [default_probability()], [cds_premium()], [bond_greeks()],
#'   [recovery_at_default()] and [plot()][autoplot.estrisk_credit]. Vectors give one firm for each
#'   element. `coef()` returns the first seven arguments, and [as_fit()] joins them to a covariance
#'   for [estimation_risk()]. Each then varies on its own: `recovery` does not follow `assets`.
#' @references Cohen and Costanzino (2017). Bond and CDS pricing via the stochastic recovery
#'   Black-Cox model. *Risks* 5(2), 26.
#' @examples
#' firm <- credit_model(
#'   assets = 100, recovery = 60, face = 80, barrier = 60, rate = 0.05, volatility = 0.25,
#'   gamma = 0.6
#' )
#' firm
#' credit_spread(firm, maturity = c(1, 5, 10))
#'
#' # Standard errors of 0.02 on the volatility and 0.2 on gamma.
#' fit <- as_fit(firm, vcov = diag(c(0, 0, 0, 0, 0, 0.02, 0.2)^2))
#' estimation_risk(fit, cds_premium, maturity = 5, seed = 1)
#' @export
credit_model <- function(assets, recovery, face, barrier, rate, volatility, gamma = NULL,
                         correlation = NULL, recovery_volatility = NULL) {
  check_positive(assets)
  check_not_negative(recovery)
  check_positive(face)
  check_not_negative(barrier)
  check_numbers(rate)
  check_positive(volatility)
  columns <- list(
    assets = assets, recovery = recovery, face = face, barrier = barrier, rate = rate,
    volatility = volatility
  )
  link <- recovery_link(gamma, correlation, recovery_volatility)
  firms <- common_length(c(columns, link))
  check_result_size(firms, 7L)
  warn_of_per_cent(c(rate = max(rate) >= 1 || min(rate) <= -1, volatility = max(volatility) >= 5))
  columns$gamma <- gamma %||% (c(correlation) * c(recovery_volatility) / c(volatility))
  new_credit(credit_firms_cpp(columns, firms, engine_settings()), recovery_volatility)
}

# `recovery_volatility` is NULL if only gamma is known, and otherwise one number or one a firm.
new_credit <- function(parameters, recovery_volatility = NULL) {
  new_model(
    "estrisk_credit", "Black-Cox model with stochastic recovery", parameters,
    recovery_volatility = if (!is.null(recovery_volatility)) as.double(recovery_volatility)
  )
}

# The arguments that tie recovery to the assets, as a named list.
recovery_link <- function(gamma, correlation, recovery_volatility, call = caller_env()) {
  link <- Filter(Negate(is.null), list(
    gamma = gamma, correlation = correlation, recovery_volatility = recovery_volatility
  ))
  if (identical(names(link), "gamma")) {
    check_numbers(gamma, call = call)
  } else if (identical(names(link), c("correlation", "recovery_volatility"))) {
    check_numbers(correlation, call = call)
    check_each(correlation, abs(correlation) <= 1, "from -1 to 1", call = call)
    check_positive(recovery_volatility, call = call)
  } else {
    abort_input(c(
      "Give either {.arg gamma}, or both {.arg correlation} and {.arg recovery_volatility}.",
      i = "The classical Black-Cox model has {.code recovery = assets} and {.code gamma = 1}."
    ), call = call)
  }
  link
}

check_credit <- function(model, call = caller_env()) {
  check_class(model, "estrisk_credit", "a result of {.fn credit_model}", call = call)
}

firms_in_default <- function(model) model$parameters[, "assets"] <= model$parameters[, "barrier"]

credit_boundaries <- function(model) {
  c("default now (assets <= barrier)" = sum(firms_in_default(model), na.rm = TRUE))
}

describe_credit <- function(model) {
  firms <- model$parameters
  kinds <- c("weak covenant", "strong covenant", "no barrier", "in default now")
  kind <- 1L + (firms[, "barrier"] >= firms[, "face"]) + 2L * (firms[, "barrier"] == 0)
  counts <- tabulate(replace(kind, firms_in_default(model), 4L), 4L)
  if (nrow(firms) > 1L) kinds <- paste0(kinds, " (", vapply(counts, format_count, ""), ")")
  paste("Debt:", toString(kinds[counts > 0L]))
}

credit_with_coefficients <- function(model, values) {
  unless_invalid(replace_coefficients(model, values), cbind(
    values[, c("assets", "face", "volatility"), drop = FALSE] <= 0,
    values[, c("recovery", "barrier"), drop = FALSE] < 0
  ))
}

# A matrix of firms by maturities for a figure named in src/models/credit/figures.cpp. Quotes have
# one row or one a firm, and one column or one a maturity.
credit_table <- function(figure, model, maturity, quote = matrix(0), senior_quote = matrix(0),
                         accrual = 0, frequency = Inf, call = caller_env()) {
  check_result_size(nrow(model$parameters), length(maturity), call)
  values <- credit_table_cpp(
    figure, model$parameters, maturity, quote, senior_quote, accrual, frequency,
    engine_settings("Pricing")
  )
  check_credit_values(values, model, call)
  values
}

check_credit_values <- function(values, model, call) {
  if (is_draw(model) || !anyNA(values)) {
    return(invisible())
  }
  rows <- which(rowSums(is.na(values)) > 0)
  abort_input(c(
    "The figure is undefined for {describe_places(rows, 'firm')}.",
    i = if (any(firms_in_default(model)[rows])) {
      "A firm whose {.arg assets} are at or below its {.arg barrier} has already defaulted."
    } else {
      "It is 0 / 0 or overflows. Check the units of the parameters and of any quotes."
    }
  ), "undefined", call)
}

# The figure as users get it, once the model and the maturities have passed their checks.
credit_figure <- function(figure, model, maturity, ..., call = caller_env()) {
  check_credit_terms(model, maturity, call)
  by_maturity(credit_table(figure, model, maturity, ..., call = call), maturity)
}

check_credit_terms <- function(model, maturity, call = caller_env()) {
  check_credit(model, call)
  check_positive(maturity, call = call)
}

by_maturity <- function(values, maturity) shape_figure(values, paste("maturity", maturity))

# Several figures side by side, from a named list of tables. One firm gives a named vector.
by_part <- function(tables, maturity) {
  values <- do.call(cbind, unname(tables))
  labels <- rep(names(tables), each = length(maturity))
  colnames(values) <- if (length(maturity) > 1L) paste0(labels, ", maturity ", maturity) else labels
  if (nrow(values) == 1L) values[1L, ] else values
}

# One number, or one for each firm, as a matrix of one column.
per_firm <- function(x, model, arg = caller_arg(x), call = caller_env()) {
  firms <- nrow(model$parameters)
  if (!length(x) %in% c(1L, firms)) {
    abort_input(
      "{.arg {arg}} has length {length(x)}, but must be one number or one for each firm.",
      call = call
    )
  }
  matrix(as.double(x))
}
