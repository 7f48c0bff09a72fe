# European options on bounded Brownian motion.

#' European options on bounded Brownian motion
#'
#' The mean payoff of a call or a put, and its derivative in today's level. Prices are not
#' discounted: the process is a forward price, so multiply by the discount factor to `maturity`.
#'
#' With \eqn{z_0} and \eqn{k} the probits of the start and the strike, and \eqn{c = e^{-g T}} for
#' the growth rate \eqn{g} of [bounded_model()], the call is worth
#' \deqn{H (\Phi(z_0) - \Phi_2(z_0, k; c)),}
#' and its delta is \eqn{\Phi((c z_0 - k) / \sqrt{1 - c^2})}. The put follows by parity. The time
#' value is computed as one positive integral, so a price far out of the money keeps about ten
#' digits. Carr gives the law, but not these prices.
#'
#' @inheritParams bounded_figures
#' @param model A result of [bounded_model()] or [fit_bounded()].
#' @param strike Strikes. They may lie outside the band.
#' @param maturity Times to maturity in years: one, or one for each strike. `Inf` gives the limit.
#'   A price, but not a delta, may have a maturity of 0.
#' @param type `"call"` or `"put"`.
#' @inherit cdf return
#' @inherit bounded_model references
#' @seealso [butterfly_price()]
#' @examples
#' model <- bounded_model(start = 3, volatility = 2, upper = 10)
#' option_price(model, strike = c(2, 3, 4), maturity = 1)
#' option_price(model, strike = 4, maturity = 1, type = "put", absorbed = TRUE)
#' option_delta(model, strike = 4, maturity = c(1, 10))
#' @export
option_price <- function(model, strike, maturity, type = c("call", "put"), absorbed = FALSE) {
  check_numbers(strike)
  check_extended(maturity)
  check_each(maturity, maturity >= 0, "0 or more")
  direction <- option_direction(type)
  cells <- bounded_cells(model, strike = strike, maturity = maturity, absorbed = absorbed)
  time_value <- bounded_time_value_cpp(
    cbind(cells$probit, band_probit(cells$strike, cells)), cells$growth * cells$maturity, absorbed,
    engine_settings("Pricing")
  )
  shape_cells(pmax(direction * (cells$start - cells$strike), 0) + cells$width * time_value, cells)
}
attr(option_price, "all_draws") <- TRUE

#' @rdname option_price
#' @export
option_delta <- function(model, strike, maturity, type = c("call", "put"), absorbed = FALSE) {
  check_numbers(strike)
  check_extended(maturity)
  check_each(maturity, maturity > 0, "positive")
  direction <- option_direction(type)
  cells <- bounded_cells(model, strike = strike, maturity = maturity, absorbed = absorbed)
  age <- cells$growth * cells$maturity
  k <- band_probit(cells$strike, cells)
  values <- direction * stats::pnorm(direction * probit_shock(k, cells$probit, age))
  if (absorbed) {
    side <- sign(cells$probit)
    mirror <- stats::pnorm(-side * probit_shock(-k, cells$probit, age))
    # A strike beyond the midpoint is never crossed.
    values <- ifelse(side * k > 0, values + side * mirror, direction * (direction == side))
  }
  shape_cells(values, cells)
}
attr(option_delta, "all_draws") <- TRUE

option_direction <- function(type, call = caller_env()) {
  if (check_choice(type, c("call", "put"), call = call) == "call") 1 else -1
}
