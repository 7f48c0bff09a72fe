# A reinsurer that may default.

#' A reinsurer that may default
#'
#' Chang and Chang's model under the pricing measure. The short rate follows Cox, Ingersoll and
#' Ross, with \eqn{\lambda} its market price of risk:
#' \deqn{dr = (\kappa m - (\kappa + \lambda) r) dt + v \sqrt{r} dZ.}
#' The assets, and the liabilities other than catastrophe cover, each follow
#' \deqn{dX / X = r dt + \phi v \sqrt{r} dZ + \sigma dW}
#' with an elasticity \eqn{\phi}, a volatility \eqn{\sigma} and an independent \eqn{W} of their own.
#' Catastrophe losses are independent of all three and carry no risk premium.
#'
#' The defaults are the paper's Table 1. If `losses` is a fit, so is the result, and everything else
#' is taken as known.
#'
#' @param losses A result of [compound_model()] for one year. Years are independent, contagion
#'   included. For a factor that lasts a whole contract, multiply `contagion` by the maturity.
#' @param assets,liabilities Their values today, in the unit of the losses.
#' @param asset_elasticity,liability_elasticity The \eqn{\phi} of each: minus a duration.
#' @param asset_volatility,liability_volatility The \eqn{\sigma} of each, a year.
#' @param rate The short rate today.
#' @param reversion,long_rate,rate_volatility \eqn{\kappa}, \eqn{m} and \eqn{v}. The rate may touch
#'   0.
#' @param lambda The market price of rate risk. `reversion + lambda` must be positive.
#' @return A model for [layer_price()] and [bond_price()].
#' @references Chang, C. W. and Chang, J. S. K. (2017). An integrated approach to pricing
#'   catastrophe reinsurance. *Risks* 5(3), 51. \doi{10.3390/risks5030051}
#' @examples
#' losses <- compound_model(0.5, loss_model("lognormal", meanlog = 2, sdlog = 0.5))
#' model <- reinsurer_model(losses, assets = 130, liabilities = 100)
#' model
#' bond_price(model, 3)
#' @export
reinsurer_model <- function(losses, assets, liabilities, asset_elasticity = -3,
                            liability_elasticity = -3, asset_volatility = 0.05,
                            liability_volatility = 0.02, rate = 0.02, reversion = 0.2,
                            long_rate = 0.05, rate_volatility = 0.1, lambda = -0.01) {
  check_class(losses, "estrisk_compound", "a result of {.fn compound_model}")
  check_positive(assets, scalar = TRUE)
  check_not_negative(liabilities, scalar = TRUE)
  check_numbers(asset_elasticity, scalar = TRUE)
  check_numbers(liability_elasticity, scalar = TRUE)
  check_decimal(asset_volatility)
  check_decimal(liability_volatility)
  check_decimal(rate)
  check_decimal(long_rate)
  check_decimal(rate_volatility)
  check_not_negative(reversion, scalar = TRUE)
  check_numbers(lambda, scalar = TRUE)
  check_each(lambda, reversion + lambda > 0, "above minus {.arg reversion}")
  arguments <- setdiff(names(formals(reinsurer_model)), "losses")
  market <- lapply(mget(arguments), as.double)
  new_joint("estrisk_reinsurer", "Reinsurer", list(losses = losses), market = market)
}

check_decimal <- function(x, arg = caller_arg(x), call = caller_env()) {
  check_not_negative(x, scalar = TRUE, arg, call)
  check_each(x, x <= 1, "at most 1", "Write 5% as 0.05.", arg, call)
}

describe_reinsurer <- function(model) {
  market <- model$market
  item <- function(title, value, elasticity, volatility) {
    sprintf(
      "%s %s, with elasticity %s and volatility %s", title, amount_labels(value),
      format_plain(elasticity), format_percent(volatility)
    )
  }
  c(
    describe_model(part_of(model, "losses")),
    item("Assets", market$assets, market$asset_elasticity, market$asset_volatility),
    item(
      "Liabilities", market$liabilities, market$liability_elasticity, market$liability_volatility
    ),
    sprintf(
      "Short rate %s, reverting at %s to %s, with volatility %s and lambda %s",
      format_percent(market$rate), format_plain(market$reversion), format_percent(market$long_rate),
      format_plain(market$rate_volatility), format_plain(market$lambda)
    )
  )
}

#' @rawNamespace S3method(ggplot2::autoplot, estrisk_reinsurer)
autoplot.estrisk_reinsurer <- function(object, ...) {
  autoplot(part_of(object, "losses"), ...) + ggplot2::labs(title = "One year's catastrophe losses")
}

#' @rdname reinsurer_model
#' @inheritParams bond_price
#' @param ... Must be empty.
#' @export
bond_price.estrisk_reinsurer <- function(model, maturity, ...) {
  check_no_dots(...)
  check_not_negative(maturity)
  prices <- cir_bond(model$market, c(maturity))
  shape_figure(
    matrix(prices, nrow(model$parameters), length(prices), byrow = TRUE),
    paste("maturity", maturity)
  )
}

# The usual closed form, arranged to hold down to a volatility of 0.
cir_bond <- function(market, maturity) {
  speed <- market$reversion + market$lambda
  variance <- market$rate_volatility^2
  root <- sqrt(speed^2 + 2 * variance)
  growth <- -expm1(-root * maturity)
  small <- -growth / (root * (root + speed))
  log_term <- if (variance > 0) log1p(variance * small) / variance else small
  exp(
    -2 * market$reversion * market$long_rate * (log_term + maturity / (root + speed)) -
      market$rate * growth / (root * (1 + variance * small))
  )
}

# The means of the discount factor, the last rate and the rate's integral.
cir_means <- function(market, maturity) {
  speed <- market$reversion + market$lambda
  level <- market$reversion * market$long_rate / speed
  gap <- market$rate - level
  c(
    cir_bond(market, maturity), level + gap * exp(-speed * maturity),
    level * maturity - gap * expm1(-speed * maturity) / speed
  )
}
