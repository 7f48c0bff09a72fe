# Prices, default probabilities, spreads and sensitivities of bonds in the credit model.

#' @rdname bond_price
#' @section Credit model:
#' The price is that of the whole face value \eqn{N}. In the notation of [credit_model()],
#' \deqn{B = N e^{-rT} (1 - F_0) + R F_\gamma + C a,}
#' where \eqn{a} is the annuity of [cds_premium()]. `maturity = Inf` gives the perpetual bond,
#' \deqn{B = (C / r) (1 - (K / A)^{\max(2 r / \sigma^2, -1)}) + R (K / A)^{\max(\kappa_\gamma, 0)},}
#' for any rate and any \eqn{\gamma}. Without a barrier it never defaults, and is worth its coupons.
#' @param coupon The coupon \eqn{C} in currency a year, paid continuously until default: one
#'   number, or one for each firm.
#' @references Cohen and Costanzino (2017). Bond and CDS pricing via the stochastic recovery
#'   Black-Cox model. *Risks* 5(2), 26.
#' @examples
#'
#' firm <- credit_model(100, 60, face = 80, barrier = 60, rate = 0.05, volatility = 0.25, 0.6)
#' bond_price(firm, maturity = c(5, 30, Inf), coupon = 4)
#' @export
bond_price.estrisk_credit <- function(model, maturity, coupon = 0, ...) {
  check_no_dots(...)
  if (missing(maturity) || !is.numeric(maturity) || length(maturity) == 0L) check_numbers(maturity)
  check_each(maturity, !is.na(maturity) & maturity > 0, "positive")
  check_not_negative(coupon)
  by_maturity(credit_table("price", model, maturity, per_firm(coupon, model)), maturity)
}

#' Default probability, loss given default and credit spread
#'
#' Figures of a firm's zero-coupon bond, under the pricing measure. In the notation of
#' [credit_model()],
#' \deqn{PD = F_0, \quad LGD = 1 - e^{rT} \frac{R F_\gamma}{N F_0}, \quad
#'   S = -\ln(1 - PD \cdot LGD) / T.}
#' The recovery risk premium is the price or the spread less that of the Black-Cox model, in which
#' creditors recover the assets. In price it is \eqn{R F_\gamma - A F_1}.
#'
#' Recovery is not capped at the face value, and the loss given default carries it forward to
#' maturity. So that loss and the spread may be negative.
#'
#' Under a weak covenant each maturity is a different debt, and the default probability may fall as
#' the maturity rises. Only that of `event = "barrier"` is a distribution function in time.
#'
#' @param model A result of [credit_model()], or a fit of one.
#' @param maturity Times to maturity, in years.
#' @param event `"any"` default, or only a touch of the `"barrier"`.
#' @param log `TRUE` for the log of the probability, which does not underflow.
#' @param type Whether the premium is measured in `"spread"` or in `"price"`.
#' @return A numeric vector. Several firms and several maturities give a matrix with one row for
#'   each firm. Spreads are decimals a year.
#' @inherit credit_model references
#' @examples
#' firms <- credit_model(c(100, 150), 60, 80, barrier = 60, rate = 0.05, volatility = 0.25, 0.6)
#' default_probability(firms, maturity = c(1, 5))
#' loss_given_default(firms, maturity = 5)
#' credit_spread(firms, maturity = 5)
#' recovery_risk_premium(firms, maturity = 5)
#' @export
default_probability <- function(model, maturity, event = c("any", "barrier"), log = FALSE) {
  event <- check_choice(event, c("any", "barrier"))
  check_flag(log)
  figure <- paste0(if (log) "log_", if (event == "barrier") "barrier_", "probability")
  credit_figure(figure, model, maturity)
}
attr(default_probability, "all_draws") <- TRUE

#' @rdname default_probability
#' @export
loss_given_default <- function(model, maturity) credit_figure("loss_given_default", model, maturity)
attr(loss_given_default, "all_draws") <- TRUE

#' @rdname default_probability
#' @export
credit_spread <- function(model, maturity) credit_figure("spread", model, maturity)
attr(credit_spread, "all_draws") <- TRUE

#' @rdname default_probability
#' @export
recovery_risk_premium <- function(model, maturity, type = c("spread", "price")) {
  type <- check_choice(type, c("spread", "price"))
  credit_figure(paste0("risk_in_", type), model, maturity)
}
attr(recovery_risk_premium, "all_draws") <- TRUE

#' Sensitivities of a firm's bond
#'
#' The exact derivatives of the zero-coupon price \eqn{B = N e^{-rT} (1 - F_0) + R F_\gamma} of
#' [credit_model()]. For example, \eqn{\partial B / \partial R = F_\gamma}.
#'
#' Each holds the other elements of `coef(model)` fixed. So the derivative by `volatility` holds
#' `gamma` fixed, and that by `assets` holds `recovery` fixed. The classical Black-Cox delta, where
#' recovery is the assets, is the sum of those by `assets` and by `recovery`.
#'
#' @inheritParams default_probability
#' @return The derivatives by `assets`, `recovery`, `rate`, `volatility` and `gamma`, at each
#'   maturity. Those by `correlation` and `recovery_volatility` follow if the model was given them.
#'   One firm gives a named vector, and several a matrix with one row for each.
#' @inherit credit_model references
#' @examples
#' firm <- credit_model(100, 60, 80, 60, 0.05, 0.25, correlation = 0.5, recovery_volatility = 0.3)
#' bond_greeks(firm, maturity = 5)
#' @export
bond_greeks <- function(model, maturity) {
  call <- environment()
  check_credit_terms(model, maturity)
  check_result_size(nrow(model$parameters), 7 * length(maturity))
  parameters <- rlang::set_names(c("assets", "recovery", "rate", "volatility", "gamma"))
  greeks <- lapply(parameters, function(name) {
    credit_table(paste0("by_", name), model, maturity, call = call)
  })
  recovery_volatility <- model[["recovery_volatility"]]
  if (!is.null(recovery_volatility)) {
    greeks$correlation <- greeks$gamma * recovery_volatility / model$parameters[, "volatility"]
    greeks$recovery_volatility <- greeks$gamma * model$parameters[, "gamma"] / recovery_volatility
  }
  by_part(greeks, maturity)
}
attr(bond_greeks, "all_draws") <- TRUE
