# The solvency capital of bonds under a Vasicek model.

#' @rdname scr
#' @section Vasicek model:
#' For bonds worth \eqn{V_0} today and \eqn{V_1} in a year,
#' \deqn{SCR = V_0 - e^{-R_1} q,}
#' where \eqn{q} is the `1 - level` quantile of \eqn{V_1} and \eqn{R_1} is `spot`. The bonds are
#' repriced under the [market price of risk][market_price_of_risk] that matches \eqn{V_0}. The SCR
#' is negative if even that quantile is a gain.
#'
#' \eqn{V_1} is a function of next year's short rate, which is normal. If the positions are all
#' long or all short, the function is monotone and the quantile has a closed form. Otherwise it is
#' split at its turning points and the distribution function is inverted, so the quantile is exact
#' there too.
#'
#' @param bonds A result of [zero_bonds()], with no maturity under one year.
#' @param level The probability that the capital suffices. It may be a vector.
#' @param spot The one-year rate for discounting, continuously compounded. `NULL` is the model's
#'   own under the market price of risk.
#' @param drift The drift of the short rate during the year. A value at risk needs
#'   `"real_world"`; Karam and Planchet use `"risk_neutral"`.
#' @param estimator `"exact"`, or `"fenton_wilkinson"` for the paper's lognormal approximation to
#'   \eqn{V_1}, which needs positions of one sign.
#' @param lambda Other [zero_bonds()] from which to take the market price of risk, or its value. A
#'   value stays fixed under [estimation_risk()], while bonds are matched anew for each draw. Any
#'   gap between the model's prices of `bonds` and the market's counts as a gain or loss.
#' @return A numeric vector, in the currency of the amounts. Several parameter sets and several
#'   levels give a matrix with one row for each set.
#' @inherit prob_understated references
#' @examples
#' fit <- fit_vasicek(fed_yields$m3[1:320])
#' bonds <- zero_bonds(maturity = c(5, 10), price = c(0.854, 0.678))
#' scr(fit, bonds)
#'
#' # As in the paper
#' scr(fit, bonds, spot = 0.0218, drift = "risk_neutral", estimator = "fenton_wilkinson")
#'
#' # A five-year asset against a ten-year liability
#' scr(fit, zero_bonds(c(5, 10), c(0.854, 0.678), amount = c(100, -100)))
#' @export
scr.estrisk_vasicek <- function(model, bonds, level = 0.995, spot = NULL,
                                drift = c("real_world", "risk_neutral"),
                                estimator = c("exact", "fenton_wilkinson"), lambda = NULL, ...) {
  check_no_dots(...)
  positions <- bond_positions(bonds)
  check_each(bonds$maturity, bonds$maturity >= 1, "at least the horizon of one year",
    "A bond that matures earlier is cash by then: leave it out.",
    arg = "maturity"
  )
  check_level(level)
  check_result_size(nrow(model$parameters), length(level))
  if (!is.null(spot)) check_spot(spot, model)
  if (is.data.frame(lambda)) lambda <- market_price_of_risk(model, lambda)
  if (!is.null(lambda)) check_lambda(lambda, model)
  drift <- check_choice(drift, c("real_world", "risk_neutral"))
  approximate <- check_choice(estimator, c("exact", "fenton_wilkinson")) == "fenton_wilkinson"
  if (approximate && is_long_and_short(positions)) {
    abort_input(c(
      "A lognormal cannot approximate long and short positions together.",
      i = "Use {.code estimator = \"exact\"}."
    ))
  }
  capital <- shape_figure(
    vasicek_scr_cpp(
      model$parameters, model$r0, positions, stats::qnorm(level), as.double(spot),
      as.double(lambda), drift == "risk_neutral", approximate, engine_settings("Computing the SCR")
    ),
    paste("level", level)
  )
  check_reachable(capital, model, positions)
  capital
}

check_spot <- function(spot, model, call = caller_env()) {
  check_numbers(spot, scalar = TRUE, call = call)
  check_each(spot, abs(spot) <= 0.25 + 2 * max(abs(model$r0)), "a decimal near the short rate",
    "It looks like a percentage. Write 2.18% as 0.0218.",
    call = call
  )
}
