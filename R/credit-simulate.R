# Simulating a firm's default and recovery.

#' Simulate a firm's default and recovery
#'
#' Follows the assets and the recovery value of a [credit_model()] to default or maturity, under the
#' risk-neutral law. It uses none of the closed forms, and so can check them.
#'
#' There is no time step, and so no error from one. Each path draws its assets \eqn{A_T} at
#' maturity. The Brownian bridge to them has met the barrier \eqn{K} with probability
#' \deqn{\min\{1, \exp(-2 \ln(A / K) \ln(A_T / K) / (\sigma^2 T))\}.}
#' If it has, the time \eqn{\tau} of that meeting is drawn from its exact law, under which
#' \eqn{\tau / (T - \tau)} is inverse Gaussian. The recovery value then follows from the assets'
#' noise and its own.
#'
#' @param object A result of [credit_model()] or [fit_credit()].
#' @param nsim The number of paths: at most 50 million, or 10 billion with `summary = TRUE`. A model
#'   of several firms gives one independent path for each, and `nsim` must be their number.
#' @inheritParams estimation_risk
#' @param maturity The time to maturity of the debt, in years.
#' @param recovery_volatility The volatility of the recovery value, at least
#'   `abs(gamma) * volatility`. It changes the spread of recoveries, and no price. `NULL` is the one
#'   given to [credit_model()], or else that least value, at which the assets alone drive recovery.
#' @param summary `TRUE` gives one firm's figures in place of its paths, in memory that does not
#'   grow with `nsim`.
#' @param ... Must be empty.
#' @return A data frame whose attribute `seed` records the seed. It has one row for each path:
#' * `default`: whether the firm defaults, at the barrier or at maturity.
#' * `time`: the time of default, or else the maturity.
#' * `assets`, `recovery`: their values at that time.
#' * `value`: the present value of what a zero-coupon bond pays.
#'
#' With `summary = TRUE` it has the `estimate` and Monte Carlo error `mc_se` of each `figure`:
#' `default_probability`, `loss_given_default`, `bond_price`, `credit_spread`, `annuity` (the value
#' of 1 a year until default or maturity) and `cds_premium` (paid continuously). With fewer than 10
#' defaults or 10 survivors there is a warning, and `mc_se` is missing.
#' @inherit credit_model references
#' @examples
#' firm <- credit_model(100, 60, face = 80, barrier = 60, rate = 0.05, volatility = 0.25, 0.6)
#' simulate(firm, nsim = 5, seed = 1, maturity = 5, recovery_volatility = 0.3)
#' simulate(firm, nsim = 1e6, seed = 1, maturity = 5, summary = TRUE)
#' bond_price(firm, maturity = 5)
#' @export
simulate.estrisk_credit <- function(object, nsim = 1, seed = NULL, maturity,
                                    recovery_volatility = NULL, summary = FALSE, ...) {
  check_no_dots(...)
  check_flag(summary)
  check_count(nsim, 1L, if (summary) 1e10 else max_result_size / 5)
  check_positive(maturity, scalar = TRUE)
  nsim <- as.double(nsim)
  maturity <- as.double(maturity)
  firms <- object$parameters[, simulated_columns, drop = FALSE]
  if (summary && nrow(firms) > 1L) {
    abort_input("{.code summary = TRUE} takes one firm, but the model has {nrow(firms)}.")
  }
  if (!nrow(firms) %in% c(1L, nsim)) {
    abort_input("{.arg nsim} must be {nrow(firms)}, one path for each firm.")
  }
  own <- own_recovery_volatility(firms, recovery_volatility %||% object[["recovery_volatility"]])
  firms <- cbind(firms, own)
  seed <- resolve_seed(seed)
  engine <- engine_settings("Simulating")
  result <- if (summary) {
    sums <- credit_path_sums_cpp(firms, maturity, nsim, seed, engine)
    check_simulated_defaults(sums)
    summarise_defaults(sums, nsim, firms, maturity)
  } else {
    paths <- credit_paths_cpp(firms, maturity, nsim, seed, engine)
    check_simulated_defaults(paths)
    list2DF(list(
      default = paths[, 1L] == 1, time = paths[, 2L], assets = paths[, 3L], recovery = paths[, 4L],
      value = paths[, 5L]
    ))
  }
  attr(result, "seed") <- seed
  as_table(result)
}

check_simulated_defaults <- function(values, call = caller_env()) {
  if (anyNA(values)) {
    abort_input(c(
      "The simulated paths overflow.",
      i = "Check the units of {.arg maturity}, the rate and the volatilities."
    ), "undefined", call)
  }
}

# In the order of CreditPathsJob in src/models/credit/paths.h.
simulated_columns <- c("assets", "recovery", "face", "barrier", "rate", "volatility", "gamma")

# sigma_R sqrt(1 - rho^2), where rho sigma_R = gamma sigma.
own_recovery_volatility <- function(firms, recovery_volatility, call = caller_env()) {
  if (is.null(recovery_volatility)) {
    return(0)
  }
  check_not_negative(recovery_volatility, call = call)
  if (!length(recovery_volatility) %in% c(1L, nrow(firms))) {
    abort_input("{.arg recovery_volatility} must be one number or one for each firm.", call = call)
  }
  total <- rep_len(recovery_volatility, nrow(firms))
  shared <- abs(firms[, "gamma"]) * firms[, "volatility"]
  # A correlation of 1 may have rounded either way.
  check_each(
    total, total >= shared * (1 - 1e-14), "at least {.code abs(gamma) * volatility}",
    "Anything less needs a correlation outside [-1, 1].", "recovery_volatility", call
  )
  sqrt(pmax(total^2 - shared^2, 0))
}

# `sums` are those of sum_credit_losses(). Each figure is a smooth function of the four means.
summarise_defaults <- function(sums, paths, firm, maturity, call = caller_env()) {
  moments <- matrix(sums, 4L) / paths
  means <- moments[1L, ]
  probability <- means[[1L]]
  loss <- means[[2L]]
  rate <- firm[[1L, "rate"]]
  safe_bond <- firm[[1L, "face"]] * exp(-rate * maturity)
  annuity <- (if (rate == 0) maturity else -expm1(-rate * maturity) / rate) - means[[3L]]
  at_once <- firm[[1L, "assets"]] <= firm[[1L, "barrier"]]
  if (at_once) annuity <- 0
  premium <- means[[4L]] / annuity
  estimate <- c(
    default_probability = probability, loss_given_default = loss / probability,
    bond_price = safe_bond * (1 - loss), credit_spread = -log1p(-loss) / maturity,
    annuity = annuity, cds_premium = premium
  )
  slopes <- rbind(
    c(1, 0, 0, 0), c(-loss / probability, 1, 0, 0) / probability, c(0, -safe_bond, 0, 0),
    c(0, 1 / (maturity * (1 - loss)), 0, 0), c(0, 0, -1, 0), c(0, 0, premium, 1) / annuity
  )
  variance <- rowSums(slopes %*% (moments - tcrossprod(means)) * slopes) / (paths - 1)
  defaults <- sums[[1L]]
  if (at_once) {
    variance[] <- 0
  } else if (min(defaults, paths - defaults) < 10) {
    warn(c(
      "{format_count(defaults)} of {format_count(paths)} paths defaulted. A Monte Carlo error needs
        at least 10 that do and 10 that do not.",
      i = "Raise {.arg nsim}, or use the closed forms, such as {.fn default_probability}."
    ), "undefined")
    variance[] <- NA
  } else {
    check_simulated_defaults(c(estimate, variance), call)
  }
  # A variance of 0 may round to either side.
  data.frame(figure = names(estimate), estimate, mc_se = sqrt(pmax(variance, 0)), row.names = NULL)
}
