# Figures that more than one family of models may answer.

#' Solvency capital requirement
#'
#' The capital for one year's loss at the level `level`: a value at risk for interest rates, and an
#' expected shortfall [for a company][company_figures].
#'
#' @param model A model or a fit.
#' @param ... Passed to the model's method.
#' @export
scr <- function(model, ...) UseMethod("scr")
attr(scr, "all_draws") <- TRUE

#' @export
scr.default <- function(model, ...) {
  abort_unknown_model(model, "a model with a capital requirement, such as {.fn fit_vasicek}")
}

#' Bond prices
#'
#' The price today of one unit paid at `maturity`, or for a [credit_model()] of a firm's debt.
#'
#' @inheritParams scr
#' @param maturity Times to maturity, in years.
#' @export
bond_price <- function(model, maturity, ...) UseMethod("bond_price")
attr(bond_price, "all_draws") <- TRUE

#' @export
bond_price.default <- function(model, maturity, ...) {
  abort_unknown_model(model, "a model that prices bonds, such as {.fn vasicek_model}")
}

#' Value at risk and expected shortfall
#'
#' The value at risk is the `level` quantile of a loss. The expected shortfall is the mean loss
#' beyond it, and is `Inf` if the tail has no mean. For a loss with distribution function \eqn{F},
#' \deqn{VaR_p = \inf\{x : F(x) \ge p\}, \quad ES_p = \frac{1}{1 - p} \int_p^1 VaR_u \, du.}{
#' VaR(p) = inf(x: F(x) >= p), ES(p) = integral of VaR(u) from p to 1, over 1 - p.}
#'
#' For a vector of losses they are the empirical estimates: the \eqn{\lceil n p \rceil}th smallest
#' of \eqn{n} losses at level \eqn{p}, and the mean of the empirical quantiles above \eqn{p}. If
#' small losses went unrecorded, these describe recorded losses only. A matrix or a data frame is
#' several series, and gives one value for each column.
#'
#' @param model A model, a fit or a vector of losses. The fit may be [another package's][as_fit].
#' @param level Levels, such as 0.995.
#' @param ... Passed to the model's method.
#' @references McNeil, A. J., Frey, R. and Embrechts, P. (2015). *Quantitative Risk Management*,
#'   revised edition, chapter 2. Princeton University Press.
#' @export
value_at_risk <- function(model, level, ...) UseMethod("value_at_risk")
attr(value_at_risk, "all_draws") <- TRUE

#' @rdname value_at_risk
#' @export
expected_shortfall <- function(model, level, ...) UseMethod("expected_shortfall")
attr(expected_shortfall, "all_draws") <- TRUE

#' @export
value_at_risk.default <- function(model, level, ...) {
  if (is_table_of_losses(model)) {
    return(by_series(model, value_at_risk.default, level, ...))
  }
  if (!is.numeric(model)) {
    model <- as_loss(model, losses_or_model)
    return(value_at_risk(model, level, ...))
  }
  ranked <- rank_losses(model, level, ...)
  ranked$sorted[ranked$rank]
}

#' @export
expected_shortfall.default <- function(model, level, ...) {
  if (is_table_of_losses(model)) {
    return(by_series(model, expected_shortfall.default, level, ...))
  }
  if (!is.numeric(model)) {
    model <- as_loss(model, losses_or_model)
    return(expected_shortfall(model, level, ...))
  }
  ranked <- rank_losses(model, level, ...)
  vapply(seq_along(level), function(i) {
    quantile <- ranked$sorted[[ranked$rank[[i]]]]
    quantile + mean(pmax(ranked$sorted - quantile, 0)) / (1 - level[[i]])
  }, numeric(1L))
}

is_table_of_losses <- function(x) is.data.frame(x) || (is.numeric(x) && NCOL(x) > 1L)

# One value for each column, or a matrix with a row for each column and a column for each level.
by_series <- function(table, figure, level, ..., call = caller_env()) {
  columns <- if (is.data.frame(table)) {
    table[vapply(time_columns(as.list(table)), is.null, NA)]
  } else {
    asplit(as.matrix(table), 2L)
  }
  numbers <- vapply(columns, is.numeric, NA)
  if (length(columns) == 0L || !all(numbers)) {
    abort_input(
      "Each column of {.arg model} must hold losses, apart from one of dates.", call = call
    )
  }
  values <- do.call(rbind, lapply(columns, function(x) figure(as.vector(x), level, ...)))
  if (length(level) == 1L) values[, 1L] else `colnames<-`(values, paste("level", level))
}

losses_or_model <- "a vector of losses or a model of one, such as {.fn loss_model}"

# Another package's fit as a model of a loss. Anything else is refused as not the `expected`.
as_loss <- function(model, expected, call = caller_env()) {
  if (rlang::is_missing(model)) abort_unknown_model(model, expected, call)
  foreign_loss(model, call) %||% abort_unknown_model(model, expected, call)
}

rank_losses <- function(model, level, ..., call = caller_env()) {
  if (!is.numeric(model)) abort_unknown_model(model, losses_or_model, call)
  check_no_dots(..., call = call)
  check_numbers(model, call = call)
  check_level(level, call = call)
  list(sorted = sort(as.double(model)), rank = quantile_rank(length(model), level))
}

# ceiling(n level), where a product that should be whole may have rounded up.
quantile_rank <- function(n, level) ceiling(n * level * (1 - 4 * .Machine$double.eps))

#' Distribution function
#'
#' The probability \eqn{F(x) = P(X \le x)} that a model's outcome is at most each value of `at`.
#'
#' @inheritParams scr
#' @param at The values at which to evaluate it.
#' @seealso [loss_figures] for a single loss, and [compound_figures] for a total.
#' @return A numeric vector, or a matrix with one row for each parameter set.
#' @references Klugman, S. A., Panjer, H. H. and Willmot, G. E. (2012). *Loss Models: From Data to
#'   Decisions*, 4th edition. Wiley.
#' @examples
#' cdf(loss_model("exponential", scale = 10), at = c(5, 10))
#' @export
cdf <- function(model, at, ...) UseMethod("cdf")
attr(cdf, "all_draws") <- TRUE

#' @export
cdf.default <- function(model, at, ...) {
  model <- as_loss(model, "a model with a distribution, such as {.fn loss_model}")
  cdf(model, at, ...)
}

#' Limited mean
#'
#' The mean of the smaller of a loss and `limit`, \eqn{E \min(X, u)}: what a policy with the limit
#' \eqn{u} expects to pay.
#'
#' @inheritParams scr
#' @param limit Amounts.
#' @seealso [loss_figures] for a single loss, and [compound_figures] for a total.
#' @inherit cdf return references
#' @examples
#' limited_mean(loss_model("exponential", scale = 10), limit = c(5, 10))
#' @export
limited_mean <- function(model, limit, ...) UseMethod("limited_mean")
attr(limited_mean, "all_draws") <- TRUE

#' @export
limited_mean.default <- function(model, limit, ...) {
  model <- as_loss(model, "a model of a loss, such as {.fn loss_model}")
  limited_mean(model, limit, ...)
}

#' Variance
#'
#' The exact variance \eqn{E (X - E X)^2} of a model's outcome, such as a loss or a future level, or
#' `Inf` if it has none.
#'
#' @inheritParams scr
#' @return A numeric vector, or a matrix with one row for each parameter set.
#' @inherit cdf references
#' @examples
#' variance(compound_model(10, loss_model("exponential", scale = 2)))
#' @export
variance <- function(model, ...) UseMethod("variance")
attr(variance, "all_draws") <- TRUE

#' @export
variance.default <- function(model, ...) {
  model <- as_loss(model, "a model with a variance, such as {.fn compound_model}")
  variance(model, ...)
}

#' Reserve
#'
#' The expected value \eqn{\sum_t v_t E(X_t)} of the payments \eqn{X_t} that are still to be made.
#' The discount factors \eqn{v_t} are 1 for a chain ladder.
#'
#' @inheritParams scr
#' @seealso [reserve_se()] for a chain ladder, and [reserve.estrisk_mortality()] for annuities.
#' @return A numeric vector, or a matrix with one row for each parameter set.
#' @inherit reserve_se references
#' @examples
#' reserve(fit_chain_ladder(triangles$MW2008))
#' @export
reserve <- function(model, ...) UseMethod("reserve")
attr(reserve, "all_draws") <- TRUE

#' @export
reserve.default <- function(model, ...) {
  abort_unknown_model(model, "a model with a reserve, such as {.fn fit_chain_ladder}")
}
