# A portfolio of zero-coupon bonds.

#' A portfolio of zero-coupon bonds
#'
#' Bonds that each pay an amount \eqn{a_i} at maturity and have the price \eqn{P_i}, so that they
#' are worth \eqn{V_0 = \sum_i a_i P_i} today.
#'
#' @param maturity Times to maturity, in years from today: at most 1,000.
#' @param price Today's market prices, per unit of `amount`: 0.678, not 67.8. Negative rates allow
#'   prices above 1, and up to 5 is accepted.
#' @param amount The amounts due at maturity, negative for short positions and liabilities.
#' @return A data frame of class `estrisk_bonds`, for [scr()] and [market_price_of_risk()]. These
#'   take up to 10,000 distinct bonds, or 500 if some are long and some short.
#' @inherit prob_understated references
#' @examples
#' zero_bonds(maturity = c(5, 10), price = c(0.854, 0.678), amount = c(100, -40))
#' @export
zero_bonds <- function(maturity, price, amount = 1) {
  check_bond_terms(maturity, price, amount)
  terms <- list(maturity = maturity, price = price, amount = amount)
  if (length(maturity) != length(price)) {
    abort_input("Each {.arg maturity} needs a {.arg price}, but there are {length(maturity)} of one
      and {length(price)} of the other.")
  }
  size <- common_length(terms)
  bonds <- list2DF(lapply(terms, function(term) rep_len(as.double(term), size)))
  structure(bonds, format = format_version, class = table_class("estrisk_bonds"))
}

check_bond_terms <- function(maturity, price, amount, call = caller_env()) {
  check_positive(maturity, call = call)
  check_each(maturity, maturity <= 1000, "at most 1,000",
    "Give the years from today, not days or a calendar year.",
    call = call
  )
  check_numbers(price, call = call)
  check_each(price, price > 0, "positive",
    "No market price of risk gives such a price. A short position has a negative {.arg amount}.",
    call = call
  )
  check_each(price, price <= 5, "per unit of amount", "Write 67.8 per 100 as 0.678.", call = call)
  check_numbers(amount, call = call)
}

# The matrix that the kernels take: maturity, log price and value, with equal bonds netted.
bond_positions <- function(bonds, call = caller_env()) {
  check_class(bonds, "data.frame", "a result of {.fn zero_bonds}", call = call)
  maturity <- bonds$maturity
  price <- bonds$price
  amount <- bonds$amount
  # A data frame may have been edited since it was made.
  check_bond_terms(maturity, price, amount, call)
  if (is.unsorted(maturity, strictly = TRUE)) {
    sorted <- order(maturity, price)
    distinct <- c(TRUE, diff(maturity[sorted]) != 0 | diff(price[sorted]) != 0)
    amount <- c(rowsum(amount[sorted], cumsum(distinct)))
    maturity <- maturity[sorted[distinct]]
    price <- price[sorted[distinct]]
  }
  held <- amount != 0
  if (!any(held)) abort_input("The amounts of {.arg bonds} net to nothing.", call = call)
  positions <- cbind(maturity, log_price = log(price), value = amount * price)[held, , drop = FALSE]
  most <- if (is_long_and_short(positions)) 500L else 10000L
  check_limit(nrow(positions), most, "The number of distinct bonds", call)
  positions
}

is_long_and_short <- function(positions) {
  any(positions[, "value"] > 0) && any(positions[, "value"] < 0)
}
