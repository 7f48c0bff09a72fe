# Bond prices in the Vasicek model, and the market price of risk that matches given ones.

#' @rdname bond_price
#' @section Vasicek model:
#' With \eqn{B = (1 - e^{-kT}) / k}, \eqn{C = (T - B) / k} and \eqn{D = (C - B^2 / 2) / k},
#' \deqn{\ln P = -B r_0 - (k \theta - \sigma \lambda) C + \sigma^2 D / 2.}
#' Series replace these forms where they would cancel, so prices keep their digits as `k` passes
#' through 0.
#' @param lambda The market price of risk: one number, or one for each parameter set. A negative
#'   value raises the risk-neutral drift.
#' @return A numeric vector. Several parameter sets and several maturities give a matrix with one
#'   row for each set.
#' @references Vasicek, O. (1977). An equilibrium characterization of the term structure. *Journal
#'   of Financial Economics* 5(2), 177-188.
#' @examples
#' model <- vasicek_model(k = c(0.2, 0, -0.05), theta = 0.03, sigma = 0.01, r0 = 0.05)
#' bond_price(model, maturity = c(5, 10))
#' @export
bond_price.estrisk_vasicek <- function(model, maturity, lambda = 0, ...) {
  check_no_dots(...)
  check_numbers(maturity)
  check_each(maturity, maturity >= 0, "0 or more")
  check_lambda(lambda, model)
  check_result_size(nrow(model$parameters), length(maturity))
  prices <- vasicek_prices_cpp(model$parameters, model$r0, maturity, lambda, engine_settings())
  if (!is_draw(model) && anyNA(prices)) {
    abort_input("The prices overflow. Check {.field k} and {.arg maturity}.", "undefined")
  }
  shape_figure(prices, paste("maturity", maturity))
}

check_lambda <- function(lambda, model, call = caller_env()) {
  # A draw may have no market price of risk, and then it has no price either.
  if (!(is_draw(model) && is.numeric(lambda))) check_numbers(lambda, call = call)
  if (!length(lambda) %in% c(1L, nrow(model$parameters))) {
    abort_input("{.arg lambda} must be one number, or one for each parameter set.", call = call)
  }
}

#' The market price of risk
#'
#' The constant \eqn{\lambda} at which a Vasicek model gives a portfolio its market value.
#' The risk-neutral drift is then \eqn{k (\theta - r) - \sigma \lambda}.
#'
#' One bond has a closed form, and positions that are all long or all short have one solution.
#' With both, there may be several or none. Then the solution is the one nearest to that for the
#' same bonds all held long, where their own prices fit best, and it is an error if there is none
#' within a factor of \eqn{e^{10}} in the longest bond's price. The value of a portfolio
#' hedged against the level of rates says little about \eqn{\lambda}: give the
#' long positions to [scr()] as its `lambda`.
#'
#' @param model A result of [vasicek_model()] or [fit_vasicek()].
#' @param bonds A result of [zero_bonds()].
#' @return One number for each parameter set.
#' @inherit prob_understated references
#' @examples
#' fit <- fit_vasicek(fed_yields$m3[1:320])
#' lambda <- market_price_of_risk(fit, zero_bonds(maturity = 10, price = 0.678))
#' lambda
#' bond_price(fit, maturity = 10, lambda = lambda)
#' @export
market_price_of_risk <- function(model, bonds) {
  check_vasicek(model)
  positions <- bond_positions(bonds)
  lambda <- shape_figure(
    vasicek_lambda_cpp(model$parameters, model$r0, positions, engine_settings("Calibrating"))
  )
  check_reachable(lambda, model, positions)
  lambda
}
attr(market_price_of_risk, "all_draws") <- TRUE

# `values` has a row of NaN for each parameter set that cannot match the market.
check_reachable <- function(values, model, positions, call = caller_env()) {
  if (is_draw(model) || !anyNA(values)) {
    return(invisible())
  }
  sets <- nrow(model$parameters)
  failed <- which(is.na(rowSums(matrix(values, sets))))
  where <- if (sets > 1L) " under {describe_places(failed, 'parameter set')}"
  hint <- if (is_long_and_short(positions)) {
    "The long and short positions offset each other. Check their prices, or give the long ones to
      {.fn scr} as its {.arg lambda}."
  } else {
    "The model's prices overflow. Check {.field k} and the maturities."
  }
  abort_input(c(
    paste0("No market price of risk gives {.arg bonds} their value of
      {signif(sum(positions[, 'value']))}", where, "."),
    i = hint
  ), "undefined", call)
}
